//! A fusion: N's left sides slide onto M's right side, both vanish, and the rest is the new rule.

use super::super::sketch::{Drawn, MOST_PAIRS, Pair, Side, Sketch};
use super::super::wording::rules;
use super::steps::{MEETING_TINT, Told};
use super::stops::Fusion;
use super::{Composing, distinct, written_rules};
use crate::contract::code;
use crate::draw::Beat;
use crate::prose::{counted, listed};
use crate::xtop::algorithms::compose::{Made, Origin, choice_name, variable_numbers};
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Rule, RuleId, show_weight};

/// Positions of a left side, each with the position of the right side that it lies on.
type Lying = Vec<(usize, usize)>;

/// How `pattern` lies on `output` from position `site`, unless two symbols differ. What it wants
/// beyond a call is left out.
pub(super) fn lay(pattern: &[Node], output: &[Node], site: usize) -> Option<Lying> {
    let (mut lying, mut own, mut below) = (Lying::new(), 0, site);
    while own < pattern.len() {
        match (pattern[own], output[below]) {
            (Node::Var(_), _) => {
                lying.push((own, below));
                (own, below) = (own + 1, term::end(output, below));
            }
            (_, Node::Call(..)) => (own, below) = (term::end(pattern, own), below + 1),
            (wanted, found) if wanted == found => {
                lying.push((own, below));
                (own, below) = (own + 1, below + 1);
            }
            _ => return None,
        }
    }
    Some(lying)
}

/// Where each rule of N read `output`, if it did. They are in the order in which they were used.
fn replay<'a>(readers: impl Iterator<Item = &'a Rule>, output: &[Node]) -> Vec<Lying> {
    // The places that are still to be read, each by a known state but for the first.
    let mut waiting: Vec<(Option<StateId>, usize)> = vec![(None, 0)];
    let place = |rule: &Rule| {
        let (i, lying) = waiting.iter().enumerate().find_map(|(i, &(state, site))| {
            let is_its = state.is_none_or(|state| state == rule.state);
            Some((i, is_its.then(|| lay(&rule.left, output, site))??))
        })?;
        let numbers = variable_numbers(&rule.left);
        let below = |(state, var): (StateId, usize)| {
            let is_it = |it: &&(usize, usize)| {
                matches!(rule.left[it.0], Node::Var(_)) && numbers[it.0] as usize == var
            };
            let &(_, site) = lying.iter().find(is_it)?;
            matches!(output[site], Node::Symbol(..)).then_some((Some(state), site))
        };
        waiting.splice(i..=i, term::calls(&rule.right).filter_map(below));
        Some(lying)
    };
    readers.map(place).map(Option::unwrap_or_default).collect()
}

impl Composing {
    pub(super) fn draw_fusion(
        &self,
        made: &Made,
        choice: Option<usize>,
        sketch: &mut Sketch,
    ) -> Told {
        let Origin { first, second } = &made.origin;
        let commit = choice.and_then(|number| {
            let (piece, origin) = self.commitment(number)?;
            Some((self.choice(number, piece), origin))
        });
        // A choice state stands for the rules of M that it came with.
        let inherited = commit.as_ref().map_or(0, |(_, origin)| origin.inherited().len());
        let mut writers =
            Vec::from_iter(commit.iter().map(|(choice, _)| choice.pair("what M has chosen")));
        let next = match self.called_choice(made).filter(|_| choice.is_none() && first.len() == 2) {
            Some(called) => format!("M’s next rule: {}", choice_name(called)),
            None => "M’s next rule".into(),
        };
        for &id in first.iter().skip(inherited) {
            writers.push(self.first_pair(id, if writers.is_empty() { "rule of M" } else { &next }));
        }
        let Some(read) = writers.first().map(|writer| &writer.rule.right) else {
            debug_assert!(false, "a fusion without a rule of M");
            return Told::new("", "");
        };
        let names = &self.composed().prepared.transducer;
        let lyings = replay(second.iter().map(|&id| names.rule(id)), read);
        let meets = |below: usize| matches!(read[below], Node::Symbol(..));

        let room = (MOST_PAIRS - 1).saturating_sub(second.len().min(MOST_PAIRS / 2));
        let mut drawn: Vec<Drawn> = Vec::new();
        for (i, writer) in writers.iter().take(room).enumerate() {
            drawn.push(sketch.styled(&writer.clone().minor_if(i > 0), |side, at, mark| {
                let is_read = i == 0
                    && side == Side::Right
                    && meets(at)
                    && lyings.iter().flatten().any(|&(_, written)| written == at);
                mark.region = is_read.then_some(MEETING_TINT);
            }));
        }
        let (mut moved, mut covered) = (Vec::new(), Vec::new());
        let (mut gone, mut written) =
            (Vec::from_iter(drawn[0].right.iter().map(|&(_, key)| key)), Vec::new());
        let mut reads = Vec::from_iter(drawn.iter().flat_map(|drawn| drawn.left.clone()));
        let shown = second.len().min(MOST_PAIRS - 1 - drawn.len());
        for (&id, lying) in second.iter().zip(&lyings).take(shown) {
            let is_symbol = |at: usize| matches!(names.rule(id).left[at], Node::Symbol(..));
            let reader = self.draw_prepared(
                id,
                (self.part_of_n(id), !written.is_empty()),
                sketch,
                |side, at, mark| {
                    let reads = side == Side::Left
                        && is_symbol(at)
                        && lying.iter().any(|&(read, _)| read == at);
                    mark.region = reads.then_some(MEETING_TINT);
                },
            );
            for &(own, below) in lying {
                // A variable gives way to the next rule of N, which reads on from there.
                let key = reader.key(Side::Left, own);
                if is_symbol(own) || !meets(below) {
                    moved.push((key, drawn[0].key(Side::Right, below)));
                } else {
                    covered.push(key);
                }
            }
            gone.extend(reader.left.iter().skip(1).map(|&(_, key)| key));
            reads.push(reader.left[0].clone());
            written.extend(reader.right);
        }
        sketch.end_row().beat(Beat::of_rows(0..1));
        if !moved.is_empty() {
            sketch.beat(Beat { rows: 0..1, moved: moved.clone(), gone: covered });
            sketch.beat(Beat { rows: 0..1, moved, gone });
        }
        sketch.out_of([reads, written]).pair(&self.made_pair(made, "fused"));
        let mut told = self.tell_fusion(made, choice.is_some(), &writers);
        told.caption += &unseen(writers.len() + second.len() - drawn.len() - shown);
        told
    }

    fn part_of_n(&self, id: RuleId) -> &'static str {
        let (written, rule) =
            (&self.loaded.last().transducer, self.composed().prepared.transducer.rule(id));
        match (id.index() < written.rule_count(), rule.state.index() < written.state_count()) {
            (true, _) => "rule of N",
            (false, true) => "N, above the cut",
            (false, false) => "N, below the cut",
        }
    }

    fn tell_fusion(&self, made: &Made, is_chosen: bool, writers: &[Pair]) -> Told {
        let (prepared, readers) = (&self.composed().prepared, &made.origin.second);
        let (state, output) =
            (code(self.state(made.rule.state), 40), Self::right_side(&writers[0]));
        let weight = self.composed().working.shown_weight(&made.rule);
        let weight = weight.map(|weight| format!(", with weight {weight}")).unwrap_or_default();
        let fuse = format!("fuse into one rule{weight}");
        let result = "It reads what M reads, and writes what N writes.";
        let called = self.called_choice(made);
        let calls_choice = called.is_some();
        let caption = match Fusion::of(made, is_chosen, prepared, &self.loaded.last().transducer) {
            _ if readers.is_empty() => {
                format!(
                    "This rule of M writes no symbol, so N waits, and state {state} only moves down{weight}."
                )
            }
            Fusion::Plain => format!(
                "M writes {output}, and N’s rule reads just that. The tinted parts cancel, so the two {fuse}. {result}"
            ),
            Fusion::AboveCut => format!(
                "M writes {output}, which the upper part of the cut rule can read. The tinted parts cancel, so the two {fuse}. {result}"
            ),
            Fusion::BelowCut => format!(
                "The part that was cut off meets the later rule of M, which writes {output}. The tinted parts cancel, so they {fuse}."
            ),
            Fusion::SeveralReaders => format!(
                "M writes {output}, and it takes {} of N to read all of that: the first reads the top, and the others read on below. The tinted parts cancel, so they all {fuse}.",
                rules(readers.len())
            ),
            Fusion::Ahead if calls_choice => format!(
                "N reads M’s {output}, and then several of its calls read one subtree, which M has yet to write. So M’s rule for that subtree \
                 is chosen now, and each of those calls remembers it as `{}`. The first rule of M and those of N {fuse}.",
                called.map(choice_name).unwrap_or_default()
            ),
            Fusion::Ahead => format!(
                "N reads M’s {output}, but must also know what M writes below it. So M’s next rule is chosen now, and they all {fuse}."
            ),
            Fusion::Chosen { is_projection } => format!(
                "In state {state}, M has already chosen to write {output}. {}. The tinted parts cancel, and they {fuse}.",
                match readers.len() {
                    _ if is_projection => "The projection steps into that".into(),
                    1 => "N reads that".into(),
                    count =>
                        format!("It takes {} of N to read that, one below the other", rules(count)),
                }
            ),
        };
        let mut why = String::from(
            "Where a variable of N lands on a call of M, N’s state and M’s state work on the same subtree, and become a pair. \
             N’s state comes first in its name. The fused rule has the variables of M’s left side.",
        );
        if readers.len() > 1 {
            why += " N’s first rule reads the top, and each further one reads on where a call of the one before it lands.";
        }
        if calls_choice || is_chosen {
            why += " A pair with a choice state in it remembers which rule of M was chosen.";
        }
        if !weight.is_empty() {
            let read = readers.iter().map(|&id| prepared.transducer.rule(id));
            let weights =
                writers.iter().map(|pair| pair.rule).chain(read).filter_map(|rule| rule.weight);
            let weights = Vec::from_iter(weights.take(MOST_PAIRS).map(show_weight));
            why += &format!(
                " Its weight combines those of the rules that went into it: {}.",
                listed(weights)
            );
        }
        Told::new(caption, why)
    }

    /// The written rules behind `origin`, in one row. Gives a sentence about those that had no room.
    pub(super) fn draw_sources(&self, origin: &Origin, sketch: &mut Sketch) -> String {
        let first = distinct(origin.first.iter().copied());
        let second = written_rules(origin, &self.composed().prepared);
        let of_second = second.len().min(MOST_PAIRS / 2);
        let of_first = first.len().min(MOST_PAIRS - 1 - of_second);
        for &id in &first[..of_first] {
            sketch.pair(&self.first_pair(id, "from M").minor_if(id != first[0]));
        }
        for &id in &second[..of_second] {
            sketch.pair(&self.written_pair(id, "from N").minor_if(id != second[0]));
        }
        sketch.end_row();
        unseen(first.len() + second.len() - of_first - of_second)
    }
}

/// A sentence about the rules that the figure has no room for, if there are any.
fn unseen(count: usize) -> String {
    match count {
        0 => String::new(),
        _ => format!(
            " The picture has no room for {}; “Comes from” lists them.",
            counted(count, "more rule")
        ),
    }
}
