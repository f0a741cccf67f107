//! Tests an answer against a model answer, where nothing can be proved.
//!
//! Inputs come from the task and from both sets of rules, until every rule has been used. Small changes to
//! them give near misses. Then they are stretched, until they are deeper, wider or longer than any number
//! or count of rules in either text. The first that shows a difference is shrunk.

use fastrand::Rng;

use super::fairness::Fairness;
use crate::collections::{HashSet, IndexSet};
use crate::contract::{Agreement, Examine, Failure, Model, Program, Verdict};
use crate::limits::{Budget, LimitReached};
use crate::prose::{counted, shortened};
use crate::text::{Dialect, TreeFormat, write_tree};
use crate::tree::{NodeId, Tree, shrinking, variation};

const SAMPLES: usize = 100;
const NEAR_MISSES: usize = 500;
/// Nothing is stretched further, whatever the texts say.
const MOST_REACH: usize = 1_000;
const MODEL_WORK: u64 = 2_000_000;
/// An answer may well be slower than the model.
const ANSWER_WORK: u64 = 20 * MODEL_WORK;
/// After this much on one lot of inputs, the next lot gets its turn.
const ROUND_WORK: u64 = 3_000_000;
const MOST_SHRINKING_TRIES: usize = 5_000;

pub(super) fn meaning(
    program: &dyn Program,
    input: &str,
    weighs: bool,
    budget: &mut Budget,
) -> Result<Verdict, Failure> {
    let mut verdict = match program.abilities().examine {
        Some(examine) => examine.meaning(input, weighs, budget)?,
        None => program.verdict(input, budget)?,
    };
    verdict.results.sort_unstable();
    verdict.results.dedup();
    Ok(verdict)
}

/// The results that `one` has and `other` is known to lack.
pub(super) fn only_in<'a>(one: &'a Verdict, other: &Verdict) -> Vec<&'a String> {
    let is_lacking =
        |result: &&String| !other.is_partial && other.results.binary_search(result).is_err();
    one.results.iter().filter(is_lacking).collect()
}

#[derive(PartialEq)]
pub(super) enum Outcome {
    Same,
    Differs,
    /// The model gives out, which proves nothing.
    Skipped,
    Unfinished(LimitReached),
}

pub(super) struct Tester<'a> {
    /// The model answer, and the answer.
    programs: [&'a dyn Program; 2],
    model: Model<'a>,
    dialect: Dialect,
    /// For each of them, the rules that have been used.
    used: [HashSet<usize>; 2],
    seen: IndexSet<String>,
    passed: usize,
    /// Whether the model has succeeded on any input. If not, the tests have shown nothing.
    has_success: bool,
    /// The number of nodes or words in the largest input that has passed.
    largest: usize,
}

impl<'a> Tester<'a> {
    pub fn new(programs: [&'a dyn Program; 2], model: Model<'a>) -> Self {
        Self {
            programs,
            model,
            dialect: model.source.dialect(),
            used: Default::default(),
            seen: IndexSet::default(),
            passed: 0,
            has_success: false,
            largest: 0,
        }
    }

    pub fn test(&mut self, input: &str, budget: &mut Budget) -> Outcome {
        let mut run = |side: usize, work| {
            budget.within(work, |budget| {
                meaning(self.programs[side], input, self.model.weighs, budget)
            })
        };
        let Ok(wanted) = run(0, MODEL_WORK).and_then(Verdict::finished) else {
            return Outcome::Skipped;
        };
        let got = match run(1, ANSWER_WORK) {
            Ok(got) => got,
            Err(Failure::Limit(limit)) => return Outcome::Unfinished(limit),
            Err(_) => return Outcome::Differs,
        };
        for (used, verdict) in self.used.iter_mut().zip([&wanted, &got]) {
            used.extend(verdict.fired.iter().map(|&(rule, _)| rule));
        }
        self.has_success |= wanted.accepted;
        let is_same = got.stopped.is_none()
            && got.accepted == wanted.accepted
            && only_in(&got, &wanted).is_empty()
            && only_in(&wanted, &got).is_empty();
        if is_same { Outcome::Same } else { Outcome::Differs }
    }

    /// A sentence is a row of leaves under a root without a label.
    fn tree(&self, input: &str) -> Tree {
        self.dialect.tree(input).ok().filter(|_| input.contains(['(', '['])).unwrap_or_else(|| {
            Tree::unfold(None, |word: Option<&str>| match word {
                Some(word) => (word.into(), Vec::new()),
                None => (SENTENCE.into(), input.split_whitespace().map(Some).collect()),
            })
        })
    }

    fn trees(&self, inputs: Vec<String>) -> Vec<Tree> {
        inputs.iter().map(|input| self.tree(input)).collect()
    }

    /// How far inputs have to be stretched.
    fn reach(&self, answer: &str) -> usize {
        let reach_of = |text: &str| {
            let numbers =
                text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok());
            numbers.chain([text.split_whitespace().count()]).max().unwrap_or(0)
        };
        (reach_of(answer).max(reach_of(self.model.source.rules())).max(30) + 2).min(MOST_REACH)
    }

    pub fn agreement(&mut self, answer: &str, budget: &mut Budget) -> Result<Agreement, Failure> {
        let (programs, random) = (self.programs, &mut Rng::with_seed(1));
        let examiners = programs.map(|program| program.abilities().examine);
        let given = self.trees(self.model.inputs.to_vec());
        let stretched = |examine: Option<&dyn Examine>, reach, random: &mut Rng| {
            examine.map_or(Vec::new(), |examine| examine.stretched(reach, &given, random))
        };
        // Enough to meet every word of a lexicon.
        let count = SAMPLES + self.model.source.rules().split_whitespace().count().min(2_000);
        let samples = self.trees(programs[0].samples(random, count));
        let small = self
            .trees((0..12).flat_map(|round| stretched(examiners[0], round % 4, random)).collect());
        let fairness = match examiners[0].is_some_and(Examine::takes_any_tree) && !given.is_empty()
        {
            true => Fairness::of_patterns(&given, &small, &samples),
            false => Fairness::of_language(&[&given[..], &samples, &small].concat()),
        };
        let mut search = Search { tester: self, fairness, unfinished: None, budget };

        let mut seeds = [given.clone(), samples, small].concat();
        for round in 0..6 {
            let inputs = [
                programs[1].samples(random, count),
                stretched(examiners[1], round % 4, random),
                stretched(examiners[1], 0, random),
            ];
            seeds.extend(search.tester.trees(inputs.concat()));
            seeds.retain(|tree| search.fairness.allows(tree));
            if let Some(input) = search.among(seeds.clone()) {
                return Ok(Agreement::Differs(input));
            }
            let has_used_all =
                |side: usize| search.tester.used[side].len() >= programs[side].rules().len();
            if round > 0 && has_used_all(0) && has_used_all(1) {
                break;
            }
            seeds.extend(search.tester.trees(
                [programs[0].samples(random, count), stretched(examiners[0], 2, random)].concat(),
            ));
        }
        if let Some((input, limit)) = search.unfinished.take() {
            return Err(limit
                .after(format!("the answer had not finished on {}", shortened(&input, 80)))
                .into());
        }
        seeds.retain(|tree| search.fairness.allows(tree) && tree.node_count() <= 60);
        seeds.extend(
            given
                .iter()
                .cycle()
                .take(seeds.len() / 3)
                .filter(|tree| tree.node_count() <= 200)
                .cloned(),
        );
        for _ in 0..2 {
            let misses = Vec::from_iter(
                (0..NEAR_MISSES)
                    .filter_map(|_| variation::changed(&seeds, random))
                    .filter(|tree| search.fairness.allows(tree)),
            );
            if let Some(input) = search.among(misses.clone()) {
                return Ok(Agreement::Differs(input));
            }
            seeds.extend(misses.into_iter().step_by(3));
        }
        let (most, mut is_cut_short) = (search.tester.reach(answer), false);
        let rising = std::iter::successors(Some(2), |reach| Some(reach + 1 + reach / 3))
            .take_while(|&reach| reach < most);
        // Only the last rounds are past every bound.
        for reach in rising.chain([most; 6]) {
            let mut long = search.tester.trees(
                examiners.iter().flat_map(|&examine| stretched(examine, reach, random)).collect(),
            );
            long.extend(
                (0..12 + 200 / reach).filter_map(|_| variation::stretched(&seeds, reach, random)),
            );
            long.extend(Vec::from_iter((0..6).filter_map(|_| variation::changed(&long, random))));
            if let Some(input) = search.among(long) {
                return Ok(Agreement::Differs(input));
            }
            is_cut_short = search.unfinished.is_some() || search.budget.left() < ANSWER_WORK;
            if is_cut_short {
                break;
            }
        }
        if !self.has_success {
            return Err(Failure::refused(
                "the model answer succeeds on none of the inputs that were tried, so the task needs one on which it does",
            ));
        }
        let rest = if is_cut_short { ", and larger ones took too long" } else { "" };
        Ok(Agreement::Tested(
            self.passed,
            format!("the largest has {}{rest}", counted(self.largest, "symbol")),
        ))
    }
}

const SENTENCE: &str = " ";

fn text_of(tree: &Tree) -> String {
    match tree.label(NodeId::ROOT) == SENTENCE {
        true => Vec::from_iter(
            tree.nodes()
                .filter(|&node| tree.label(node) != SENTENCE)
                .map(|word| tree.label(word).as_str()),
        )
        .join(" "),
        false => write_tree(tree, TreeFormat::Brackets),
    }
}

struct Search<'s, 'a> {
    tester: &'s mut Tester<'a>,
    fairness: Fairness,
    /// The first input on which the answer ran into a limit, though the model did not.
    unfinished: Option<(String, LimitReached)>,
    budget: &'s mut Budget,
}

impl Search<'_, '_> {
    /// A small input on which the two differ, if they do on one of `trees`. The most telling come first.
    fn among(&mut self, mut trees: Vec<Tree>) -> Option<String> {
        trees.retain(|tree| self.fairness.allows(tree));
        let end = self.budget.spent() + ROUND_WORK;
        for tree in trees {
            if self.budget.spent() > end {
                break;
            }
            let text = text_of(&tree);
            if text.is_empty() || !self.tester.seen.insert(text.clone()) {
                continue;
            }
            match self.tester.test(&text, self.budget) {
                Outcome::Same => {
                    (self.tester.passed, self.tester.largest) =
                        (self.tester.passed + 1, self.tester.largest.max(tree.node_count()))
                }
                Outcome::Skipped => {}
                Outcome::Differs => return Some(self.shrunk(&tree)),
                Outcome::Unfinished(limit) => {
                    self.unfinished.get_or_insert((text, limit));
                    break;
                }
            }
        }
        None
    }

    fn shrunk(&mut self, tree: &Tree) -> String {
        let mut tries = 0..MOST_SHRINKING_TRIES;
        let still_differs = &mut |smaller: &Tree| {
            let (text, _) = (text_of(smaller), tries.next()?);
            Some(
                !text.is_empty()
                    && self.fairness.allows(smaller)
                    && self.tester.test(&text, self.budget) == Outcome::Differs,
            )
        };
        text_of(&shrinking::shrink(tree, &[], still_differs).0)
    }
}
