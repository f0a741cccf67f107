//! The first k answers in either direction.

use super::analysis::{self, Analysis};
use super::answer::{Answer, Answers};
use super::chart::Chart;
use super::generation::{self, Generation};
use super::grammar::Grammar;
use super::matching::Matcher;
use super::replay::replay;
use super::store::{Node, Store, TreeId};
use super::values::{self, Beam};
use crate::collections::HashSet;
use crate::limits::{Budget, LimitReached};
use crate::text::{TreeFormat, write_tree};
use crate::tree::{Label, Tree};

const FIRST_SIGNATURES: usize = 8;
/// How many values one goal may keep beyond those asked for.
const WIDEST_BEAM: usize = 20_000;
const MOST_OUTPUT: usize = 6_000_000;

impl Grammar {
    pub(super) fn readings(&self, text: &str) -> Result<Vec<Vec<Label>>, LimitReached> {
        crate::text::sentence::readings(
            text,
            &|word| self.word(word).is_some(),
            super::replay::MOST_WORDS,
        )
    }

    /// Up to `k` distinct trees for `sentence`. Where the words as typed have none, a capital first
    /// letter and a final full stop are forgiven.
    pub fn analyse(
        &self,
        sentence: &str,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Answers, LimitReached> {
        for words in self.readings(sentence)? {
            if self.rules.is_empty() || words.iter().any(|word| self.word(word).is_none()) {
                continue;
            }
            let (mut chart, goal) = (Chart::default(), analysis::goal(Self::START, 0..words.len()));
            let root = chart.solve(goal, &mut Analysis::new(self, &words), budget)?;
            let answers = Search::new(&chart, root, k).run(&mut Matcher::new(
                self,
                &mut Store::default(),
                budget,
            ))?;
            if !answers.found.is_empty() {
                return Ok(answers);
            }
        }
        Ok(Answers::default())
    }

    /// Up to `k` distinct sentences for `tree`. Features that the tree leaves out may have any value.
    pub fn generate(
        &self,
        tree: &Tree,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Answers, LimitReached> {
        let mut direction = Generation::new(self);
        match direction.store_input(tree, budget)? {
            Some(subtrees) => self.generate_from(direction, subtrees[0], k, budget),
            None => Ok(Answers::default()),
        }
    }

    /// Up to `k` short sentences of the grammar, which vary with `seed`.
    pub(crate) fn examples(
        &self,
        k: usize,
        seed: u64,
        budget: &mut Budget,
    ) -> Result<Answers, LimitReached> {
        let mut direction = Generation::new(self);
        direction.sampler = Some(fastrand::Rng::with_seed(seed));
        let anything = direction.store.add(Node::default())?;
        self.generate_from(direction, anything, k, budget)
    }

    fn generate_from(
        &self,
        mut direction: Generation,
        tree: TreeId,
        k: usize,
        budget: &mut Budget,
    ) -> Result<Answers, LimitReached> {
        if self.rules.is_empty() {
            return Ok(Answers::default());
        }
        let mut chart = Chart::default();
        let root = chart.solve(generation::goal(Self::START, tree), &mut direction, budget)?;
        let search = Search { wanted: Some(tree), ..Search::new(&chart, root, k) };
        search.run(&mut Matcher::new(self, &mut direction.store, budget))
    }
}

struct Search<'a> {
    chart: &'a Chart,
    root: usize,
    k: usize,
    /// The input, in generation.
    wanted: Option<TreeId>,
    /// Each answer after its size and its text.
    found: Vec<(usize, Label, Answer)>,
    texts: HashSet<Label>,
    output: usize,
}

impl<'a> Search<'a> {
    fn new(chart: &'a Chart, root: usize, k: usize) -> Self {
        Self {
            chart,
            root,
            k,
            wanted: None,
            found: Vec::new(),
            texts: HashSet::default(),
            output: 0,
        }
    }

    fn run(mut self, matcher: &mut Matcher) -> Result<Answers, LimitReached> {
        let limit = match self.widen(matcher) {
            Err(limit) if self.found.is_empty() => return Err(limit),
            outcome => outcome.err(),
        };
        self.found.sort_by(|a, b| (a.0, &a.1).cmp(&(b.0, &b.1)));
        Ok(Answers { found: self.found.into_iter().map(|(.., answer)| answer).collect(), limit })
    }

    /// Widens the beam until there are `k` answers or provably no more.
    fn widen(&mut self, matcher: &mut Matcher) -> Result<(), LimitReached> {
        let mut beam = Beam { signatures: FIRST_SIGNATURES, values_per_signature: self.k };
        while self.found.len() < self.k {
            let values =
                values::build(self.chart, &[self.root], beam, self.wanted.is_some(), matcher)?;
            let mut candidates: Vec<usize> = values.of_goal(self.root).collect();
            candidates.sort_by_key(|&value| matcher.store.facts(values.all[value].tree).size);
            let (mut spelled, mut any_disagrees) = (HashSet::default(), false);
            for value in candidates {
                let spelling = values.all[value].pieces.first().map(|run| run.print);
                if self.found.len() == self.k {
                    return Ok(());
                } else if spelled.contains(&spelling) {
                    continue;
                }
                match replay(self.chart, &values, value, self.wanted, matcher)? {
                    Some(answer) => {
                        spelled.extend(spelling.map(Some));
                        self.add(answer)?;
                    }
                    None => any_disagrees = true,
                }
            }
            if self.found.len() == self.k {
                break;
            } else if values.lacks_signatures {
                beam.signatures *= 4;
            } else if values.is_unsure
                || values.has_more(self.root)
                || (any_disagrees && values.is_partial())
            {
                beam.values_per_signature = beam.values_per_signature.saturating_mul(4);
            } else {
                return values.too_large.map_or(Ok(()), Err);
            }
            if beam.signatures.max(beam.values_per_signature - self.k) > WIDEST_BEAM {
                return Err(LimitReached::new(WIDEST_BEAM, "readings of one phrase"));
            }
        }
        Ok(())
    }

    fn add(&mut self, answer: Answer) -> Result<(), LimitReached> {
        let (size, text) = match self.wanted {
            Some(_) => (answer.words.len(), Label::from(answer.sentence())),
            None => {
                (answer.tree.node_count(), write_tree(&answer.tree, TreeFormat::Brackets).into())
            }
        };
        if self.texts.insert(text.clone()) {
            self.output +=
                answer.tree.node_count() + answer.words.len() + 2 * answer.uses.node_count();
            self.found.push((size, text, answer));
        }
        if self.output > MOST_OUTPUT && self.found.len() < self.k {
            return Err(LimitReached::new(MOST_OUTPUT, "nodes and words in all answers"));
        }
        Ok(())
    }
}
