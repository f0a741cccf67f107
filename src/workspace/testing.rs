//! Tests an answer against a model answer, where nothing can be proved.
//!
//! Inputs come from the task and from both sets of rules, until every rule has been used. Small changes to
//! them give near misses. Then they are stretched, until they are deeper, wider or longer than any number
//! or count of rules in either text. The first that shows a difference is shrunk.

use fastrand::Rng;

use super::fairness::Fairness;
use super::shrink::{sentence, text_of};
use crate::collections::HashSet;
use crate::contract::{Agreement, Examine, Failure, Model, Program, Verdict};
use crate::limits::{Budget, LimitReached};
use crate::prose::{counted, shortened};
use crate::text::{Dialect, TreeFormat};
use crate::tree::{Tree, shrinking, variation};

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
    /// Whether the model has succeeded on any input. If not, the tests have shown nothing.
    has_success: bool,
}

impl<'a> Tester<'a> {
    pub fn new(programs: [&'a dyn Program; 2], model: Model<'a>) -> Self {
        Self {
            programs,
            model,
            dialect: model.source.dialect(),
            used: Default::default(),
            has_success: false,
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

    fn trees(&self, inputs: impl IntoIterator<Item = String>) -> Vec<Tree> {
        let tree = |input: String| {
            let tree = self.dialect.tree(&input).ok().filter(|_| input.contains(['(', '[']));
            tree.unwrap_or_else(|| sentence(&input))
        };
        inputs.into_iter().map(tree).collect()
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
        let reach = self.reach(answer);
        let mut search = Search::new(self, budget);
        let mut found = search.among(search.given.clone(), u64::MAX).or_else(|| search.by_rules());
        if let Some((input, limit)) = search.unfinished.take().filter(|_| found.is_none()) {
            let place = format!("the answer had not finished on {}", shortened(&input, 80));
            return Err(limit.after(place).into());
        }
        found = found.or_else(|| search.by_near_misses()).or_else(|| search.by_stretching(reach));
        if let Some(input) = found {
            return Ok(Agreement::Differs(input));
        } else if !search.tester.has_success {
            return Err(Failure::refused(
                "the model answer succeeds on none of the inputs that were tried, so the task needs one on which it does",
            ));
        }
        let mut remark = format!("the largest has {}", counted(search.largest, "symbol"));
        if !search.left_out.is_empty() {
            let others = counted(search.left_out.len(), "other was|others were");
            remark += &format!(", and {others} left out, as the work ran out");
        }
        Ok(Agreement::Tested(search.passed, remark))
    }
}

/// Each of its `by_` phases gives a small input on which the two differ, if it finds one.
struct Search<'s, 'a> {
    tester: &'s mut Tester<'a>,
    fairness: Fairness,
    /// The task's own inputs.
    given: Vec<Tree>,
    /// The inputs that further ones are made from.
    seeds: Vec<Tree>,
    /// How many samples are enough to meet every word of a lexicon.
    samples: usize,
    tried: HashSet<String>,
    /// Those that were made, but have no outcome.
    left_out: HashSet<String>,
    passed: usize,
    /// The number of nodes or words in the largest input that has passed.
    largest: usize,
    /// The first input on which the answer ran into a limit, though the model did not.
    unfinished: Option<(String, LimitReached)>,
    random: Rng,
    budget: &'s mut Budget,
}

impl<'s, 'a> Search<'s, 'a> {
    fn new(tester: &'s mut Tester<'a>, budget: &'s mut Budget) -> Self {
        let (model, words) = (tester.programs[0], tester.model.source.rules().split_whitespace());
        let mut search = Self {
            fairness: Fairness::of_language(&[]),
            given: tester.trees(tester.model.inputs.to_vec()),
            seeds: Vec::new(),
            samples: SAMPLES + words.count().min(2_000),
            tried: HashSet::default(),
            left_out: HashSet::default(),
            passed: 0,
            largest: 0,
            unfinished: None,
            random: Rng::with_seed(1),
            tester,
            budget,
        };
        let samples = search.sampled(0);
        let small = Vec::from_iter((0..12).flat_map(|round| search.stretched(0, round % 4)));
        search.seeds = [&search.given[..], &samples, &small].concat();
        let takes_any_tree = model.abilities().examine.is_some_and(Examine::takes_any_tree);
        search.fairness = match takes_any_tree && !search.given.is_empty() {
            true => Fairness::of_patterns(&search.given, &small, &samples),
            false => Fairness::of_language(&search.seeds),
        };
        search
    }

    /// Inputs from the rules of the model, which is side 0, or of the answer.
    fn sampled(&mut self, side: usize) -> Vec<Tree> {
        self.tester.trees(self.tester.programs[side].samples(&mut self.random, self.samples))
    }

    fn stretched(&mut self, side: usize, reach: usize) -> Vec<Tree> {
        let examine = self.tester.programs[side].abilities().examine;
        let made = examine.map(|examine| examine.stretched(reach, &self.given, &mut self.random));
        self.tester.trees(made.unwrap_or_default())
    }

    /// Draws inputs from both sets of rules, until every rule has been used.
    fn by_rules(&mut self) -> Option<String> {
        for round in 0..6 {
            let made = [self.sampled(1), self.stretched(1, round % 4), self.stretched(1, 0)];
            self.seeds.extend(made.concat());
            self.seeds.retain(|tree| self.fairness.allows(tree));
            if let Some(input) = self.among(self.seeds.clone(), ROUND_WORK) {
                return Some(input);
            }
            let Tester { used, programs, .. } = &*self.tester;
            if round > 0 && (0..2).all(|side| used[side].len() >= programs[side].rules().len()) {
                break;
            }
            let made = [self.sampled(0), self.stretched(0, 2)];
            self.seeds.extend(made.concat());
        }
        None
    }

    fn by_near_misses(&mut self) -> Option<String> {
        self.seeds.retain(|tree| self.fairness.allows(tree) && tree.node_count() <= 60);
        let given = self.given.iter().cycle().take(self.seeds.len() / 3);
        self.seeds.extend(given.filter(|tree| tree.node_count() <= 200).cloned());
        (0..2).find_map(|_| {
            let misses =
                (0..NEAR_MISSES).filter_map(|_| variation::changed(&self.seeds, &mut self.random));
            let misses = Vec::from_iter(misses.filter(|tree| self.fairness.allows(tree)));
            self.seeds.extend(misses.iter().step_by(3).cloned());
            self.among(misses, ROUND_WORK)
        })
    }

    fn by_stretching(&mut self, most: usize) -> Option<String> {
        let rising = std::iter::successors(Some(2), |reach| Some(reach + 1 + reach / 3));
        // Only the last rounds are past every bound.
        for reach in rising.take_while(|&reach| reach < most).chain([most; 6]) {
            let mut long = [self.stretched(0, reach), self.stretched(1, reach)].concat();
            let random = &mut self.random;
            long.extend(
                (0..12 + 200 / reach)
                    .filter_map(|_| variation::stretched(&self.seeds, reach, random)),
            );
            long.extend(Vec::from_iter((0..6).filter_map(|_| variation::changed(&long, random))));
            let has_time = self.unfinished.is_none() && self.budget.left() >= ANSWER_WORK;
            if let Some(input) = self.among(long, if has_time { ROUND_WORK } else { 0 }) {
                return Some(input);
            }
        }
        None
    }

    /// Tries `trees` in their order, for as long as `work` lasts.
    fn among(&mut self, mut trees: Vec<Tree>, work: u64) -> Option<String> {
        trees.retain(|tree| self.fairness.allows(tree));
        let mut end = self.budget.spent().saturating_add(work);
        for tree in trees {
            let text = text_of(&tree, TreeFormat::Brackets);
            if text.is_empty() || self.tried.contains(&text) {
                continue;
            }
            let is_tried = self.budget.spent() < end && self.tried.insert(text.clone());
            match if is_tried { self.tester.test(&text, self.budget) } else { Outcome::Skipped } {
                Outcome::Same => {
                    self.left_out.remove(&text);
                    self.passed += 1;
                    self.largest = self.largest.max(tree.node_count());
                }
                Outcome::Differs => return Some(self.shrunk(&tree)),
                Outcome::Skipped => _ = self.left_out.insert(text),
                Outcome::Unfinished(limit) => {
                    self.left_out.insert(text.clone());
                    self.unfinished.get_or_insert((text, limit));
                    end = 0;
                }
            }
        }
        None
    }

    fn shrunk(&mut self, tree: &Tree) -> String {
        let mut tries = 0..MOST_SHRINKING_TRIES;
        let still_differs = &mut |smaller: &Tree| {
            let (text, _) = (text_of(smaller, TreeFormat::Brackets), tries.next()?);
            Some(
                !text.is_empty()
                    && self.fairness.allows(smaller)
                    && self.tester.test(&text, self.budget) == Outcome::Differs,
            )
        };
        text_of(&shrinking::shrink(tree, &[], still_differs).0, TreeFormat::Brackets)
    }
}
