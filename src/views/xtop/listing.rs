//! The best results for one tree, in the one order that the page and the expectations share.

use super::loaded::Loaded;
use super::settings::{K, RANK, UNIQUE};
use super::wording::{shared_start, telling_part};
use crate::contract::{At, Block, Entry, Panel, current_if};
use crate::limits::Budget;
use crate::prose::thousands;
use crate::tree::Tree;
use crate::xtop::{Error, Forest, Output};

/// The most derivations times input nodes in a forest that may be listed whole.
const FEW: f64 = 4000.0;

pub(super) struct Listing {
    /// Best first, and equals in the order of their text.
    pub outputs: Vec<Output>,
    pub proved_best: bool,
    /// Whether another output, listed or not, is as good as the first.
    pub has_tie: bool,
    count: f64,
    /// Whether there are more than `count`.
    is_pruned: bool,
}

pub(super) fn is_few(forest: &Forest, input: &Tree) -> bool {
    forest.derivation_count() * input.node_count() as f64 <= FEW
}

/// A cost without the noise of its logarithms.
fn rank(output: &Output) -> f64 {
    (output.cost * 1e9).round() + 0.0
}

/// Whether `output` is as good as the first of `outputs`.
fn ties(outputs: &[Output], output: &Output) -> bool {
    rank(output) == rank(&outputs[0])
}

fn has_tie(outputs: &[Output]) -> bool {
    outputs.iter().any(|output| ties(outputs, output) && output.text() != outputs[0].text())
}

impl Listing {
    /// The `k` best derivations on `input`, or with `unique` the `k` best outputs.
    pub fn new(
        forest: &Forest,
        input: &Tree,
        k: usize,
        unique: bool,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let mut best = |k| match unique {
            true => {
                forest.distinct(k, budget).map(|distinct| (distinct.outputs, distinct.proved_best))
            }
            false => forest.best(k, budget).map(|outputs| (outputs, true)),
        };
        // It takes two to see a tie.
        let (mut outputs, mut proved_best) = best(k.max(2))?;
        let is_cut_in_tie =
            outputs.len() == k.max(2) && ties(&outputs, &outputs[outputs.len() - 1]);
        if is_cut_in_tie && is_few(forest, input) {
            (outputs, proved_best) = best(usize::MAX)?;
        }
        outputs.sort_by(|a, b| rank(a).total_cmp(&rank(b)).then_with(|| a.text().cmp(b.text())));
        // One output may fill the list with its derivations, and so hide its rival.
        let has_tie =
            has_tie(&outputs) || is_cut_in_tie && has_tie(&forest.first_distinct(2, budget)?);
        outputs.truncate(k);
        Ok(Self {
            outputs,
            proved_best,
            has_tie,
            count: forest.derivation_count(),
            is_pruned: forest.is_pruned(),
        })
    }

    /// Whether `output` is one of several that are best.
    pub fn is_tied(&self, output: &Output) -> bool {
        self.has_tie && ties(&self.outputs, output)
    }

    /// As in "3 derivations, best weight 0.5".
    pub fn summary(&self, noun: &str) -> String {
        let (weight, best) =
            (if self.is_single() { "weight" } else { "best weight" }, self.outputs.first());
        let tie =
            if self.has_tie { format!(", a tie between different {noun}s") } else { String::new() };
        format!(
            "{}, {weight} {}{tie}",
            self.derivations(),
            best.map(Output::shown_weight).unwrap_or_default()
        )
    }

    /// The best result and the chosen one, if that is another.
    pub fn rivals(&self, chosen: usize) -> Option<[(String, String); 2]> {
        let side = |name: String, output: &Output| {
            (format!("{name}, weight {}", output.shown_weight()), output.text().to_owned())
        };
        let other = self.outputs.get(chosen).filter(|_| chosen > 0)?;
        Some([
            side("The best".into(), &self.outputs[0]),
            side(format!("Result {}", chosen + 1), other),
        ])
    }

    pub fn panel(&self, loaded: &Loaded, chosen: Option<usize>, at: &At) -> Option<Panel> {
        let (outputs, best) = (&self.outputs, self.outputs.first()?);
        // A result is told apart from the one before it that is most like it.
        let text = |rank: usize| {
            let own = outputs[rank].text();
            let earlier = outputs[..rank].iter().map(Output::text).filter(|other| *other != own);
            let nearest = earlier.max_by_key(|other| shared_start(other, own));
            telling_part(own, nearest.unwrap_or(best.text()))
        };
        let entry = |rank: usize| Entry {
            detail: outputs[rank].shown_weight(),
            tone: current_if(Some(rank) == chosen),
            ..Entry::button(text(rank), RANK.set(rank + 1))
        };
        let mut blocks = at.list("results", outputs.len(), 10, chosen.unwrap_or(0), entry);
        blocks.extend([K.control(loaded.k), UNIQUE.control(loaded.unique)].map(Block::Control));
        if !self.proved_best {
            blocks.push(Block::Text("These weights are exact, but an output with very many poor derivations may be missing.".into()));
        }
        Some(Panel::new("Best results", blocks).detail(outputs.len().to_string()))
    }

    fn is_single(&self) -> bool {
        self.count == 1.0
    }

    pub fn derivations(&self) -> String {
        match self.count {
            f64::INFINITY => "infinitely many derivations".into(),
            _ if self.is_pruned => "very many derivations".into(),
            f64::MAX => "over 1e308 derivations".into(),
            1e15.. => format!("about {:.1e} derivations", self.count),
            1.0 => "1 derivation".into(),
            count => format!("{} derivations", thousands(count)),
        }
    }
}
