//! Judges an attempt against an exercise's conditions and its model answer.

use serde::{Deserialize, Serialize};

use super::require::{self, Condition, Terms};
use super::testing::{self, Outcome, Tester, only_in};
use super::{diff, expect};
use crate::contract::{
    Action, Agreement, Bench, Block, Entry, Failure, Model, Program, Report, Verdict, code,
};
use crate::document::{Editor, Workspace};
use crate::draw::{Figure, Lens, Picture};
use crate::limits::Budget;
use crate::prose::{counted, listed};
use crate::text::read_tree;

/// So many of a task's own inputs are tried.
const MOST_GIVEN: usize = 200;
/// So many results that only one side has are named.
const MOST_NAMED: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Grade {
    Right,
    Wrong,
    /// It meets the conditions, but there is no model answer to compare it with.
    Open,
}

pub(crate) struct Judgement {
    pub grade: Grade,
    /// False if it rests on tests alone.
    pub is_proved: bool,
    pub points: usize,
    /// A sentence or two.
    pub reason: String,
    /// The conditions that it breaks, as clauses. The reason has them too.
    pub breaches: Vec<String>,
    /// An input that shows the answer to be wrong.
    pub counterexample: Option<String>,
    /// What the page shows below the reason.
    pub evidence: Vec<Block>,
}

impl Judgement {
    pub fn new(grade: Grade, reason: impl Into<String>) -> Self {
        Self {
            grade,
            is_proved: grade != Grade::Open,
            points: 0,
            reason: reason.into(),
            breaches: Vec::new(),
            counterexample: None,
            evidence: Vec::new(),
        }
    }
}

fn terms_of(workspace: &Workspace) -> Result<Terms<'_>, Failure> {
    let terms = require::parse(&workspace.require).into_result();
    terms.map_err(|mistake| {
        Failure::Refused(format!("This exercise cannot be judged, as {}", mistake.message))
    })
}

/// An answer with its task.
struct Attempt<'a> {
    bench: &'a dyn Bench,
    program: &'a dyn Program,
    workspace: &'a Workspace,
    terms: Terms<'a>,
    /// The task's, each on one line.
    inputs: Vec<String>,
}

/// The conditions that the answer in `workspace` breaks, as clauses.
pub(super) fn breaches(workspace: &Workspace, budget: &mut Budget) -> Result<Vec<String>, Failure> {
    let (bench, program, _) = super::marking::load(workspace)?;
    Ok(Attempt::new(bench, &*program, workspace)?.conditions(workspace.input.trim(), budget)?.0)
}

/// Judges the rules of `workspace`, which are loaded as `program`, or else its first input.
pub(crate) fn judge(
    bench: &dyn Bench,
    program: &dyn Program,
    workspace: &Workspace,
    budget: &mut Budget,
) -> Result<Judgement, Failure> {
    let (attempt, asks_for_tree) =
        (Attempt::new(bench, program, workspace)?, workspace.asks_for_tree());
    let inputs = if asks_for_tree {
        bench.inputs(&workspace.input, &workspace.options).into_result()?
    } else {
        Vec::new()
    };
    let wrong =
        |reason: &str| Ok(Judgement::new(Grade::Wrong, format!("Not yet. Your answer {reason}.")));
    let input = match inputs[..] {
        [only] => &workspace.input[only.range()],
        [] if asks_for_tree => return wrong("is empty"),
        [] => "",
        _ => {
            return wrong(&format!("must be one tree or sentence, but there are {}", inputs.len()));
        }
    };
    let (breaches, points) = attempt.conditions(input, budget)?;
    let compared = if asks_for_tree {
        Ok(Judgement::new(Grade::Right, "Correct. Your answer meets every condition."))
    } else if workspace.answer.trim().is_empty() {
        let reason = "Your answer can be read and breaks no condition, but it may still be wrong. Only your teacher has the model answer.";
        Ok(Judgement::new(Grade::Open, reason))
    } else {
        attempt.against_model(budget)
    };
    let mut judgement = match compared {
        // A broken condition settles it, even if the comparison could not be finished.
        Err(Failure::Limit(_)) if !breaches.is_empty() => Judgement::new(Grade::Open, ""),
        compared => compared?,
    };
    if !breaches.is_empty() {
        let opening = if judgement.grade == Grade::Wrong { &judgement.reason } else { "Not yet." };
        judgement.reason =
            format!("{opening} Your answer does not meet the conditions: {}.", breaches.join("; "));
        (judgement.grade, judgement.is_proved, judgement.breaches) = (Grade::Wrong, true, breaches);
    }
    let worth = attempt.terms.worth;
    judgement.points =
        if judgement.grade == Grade::Right { worth } else { judgement.points + points };
    if worth > 1
        && judgement.grade != Grade::Open
        && (asks_for_tree || !workspace.answer.trim().is_empty())
    {
        judgement.reason += &format!(" That earns {} of {worth} points.", judgement.points);
    }
    Ok(judgement)
}

impl<'a> Attempt<'a> {
    fn new(
        bench: &'a dyn Bench,
        program: &'a dyn Program,
        workspace: &'a Workspace,
    ) -> Result<Self, Failure> {
        let spans =
            bench.inputs(&workspace.input, &workspace.options).value.into_iter().take(MOST_GIVEN);
        let inputs = spans
            .map(|span| expect::one_line(&workspace.input[span.range()], workspace.dialect()))
            .collect();
        Ok(Self { bench, program, workspace, terms: terms_of(workspace)?, inputs })
    }

    /// Those that are broken, as clauses, and the points for those that are met.
    fn conditions(
        &self,
        input: &str,
        budget: &mut Budget,
    ) -> Result<(Vec<String>, usize), Failure> {
        let classify =
            self.program.abilities().classify.filter(|_| !self.terms.conditions.is_empty());
        let traits = classify.map(|rules| rules.traits(budget)).transpose()?.unwrap_or_default();
        let (mut breaches, mut earned) = (Vec::new(), 0);
        for &(condition, points) in &self.terms.conditions {
            let breach = match condition {
                Condition::Rules(condition) => {
                    condition.breach(self.program, &traits, &self.inputs, budget)?
                }
                Condition::Tree(condition) => {
                    condition.breach(input, self.workspace, self.bench, budget)?
                }
                Condition::Part(_) => continue,
            };
            earned += if breach.is_none() { points } else { 0 };
            breaches.extend(breach);
        }
        Ok((breaches, earned))
    }

    /// Its points are those for the parts that are solved.
    fn against_model(&self, budget: &mut Budget) -> Result<Judgement, Failure> {
        let (source, mut report) = (
            self.workspace.source().with(Editor::Rules, &self.workspace.answer),
            Report::default(),
        );
        let wanted = self.bench.load(source, &mut report).filter(|_| !report.has_errors());
        let wanted = wanted.ok_or_else(|| {
            Failure::refused("this exercise's model answer has a mistake, so it cannot judge yours")
        })?;
        let programs = [&*wanted, self.program];
        let parts =
            Vec::from_iter(self.terms.conditions.iter().filter_map(|&(condition, points)| {
                match condition {
                    Condition::Part(inputs) => {
                        Some((Vec::from_iter(inputs.split(" ; ").map(String::from)), points))
                    }
                    _ => None,
                }
            }));
        let mut inputs = self.inputs.clone();
        inputs.extend(parts.iter().flat_map(|(inputs, _)| inputs).cloned());
        // A comma is a letter in one of XTOP's notations, and separates children in the other.
        let as_read =
            |input: &str| programs.map(|program| program.abilities().spelling?.as_read(input));
        let is_read_alike =
            |input: &String| matches!(as_read(input), [theirs, ours] if theirs == ours);
        let exact = self.program.abilities().equivalence;
        let model = Model { source, inputs: &inputs, weighs: self.terms.weighs };
        let agreement =
            exact.map(|exact| exact.agreement_with(model, budget)).transpose()?.flatten();
        let alike = Vec::from_iter(inputs.iter().filter(|input| is_read_alike(input)).cloned());
        let mut tester = Tester::new(programs, Model { inputs: &alike, ..model });
        let mut judgement = match agreement
            .map_or_else(|| tester.agreement(&self.workspace.rules, budget), Ok)?
        {
            Agreement::Proved => Judgement::new(
                Grade::Right,
                "Correct. Your answer is equivalent to the model answer: it is proved that they agree on every input of the task.",
            ),
            Agreement::Tested(count, remark) => {
                let reason = format!(
                    "Correct on the {} tried; {remark}. This is a test and not a proof.",
                    counted(count, "input")
                );
                Judgement { is_proved: false, ..Judgement::new(Grade::Right, reason) }
            }
            Agreement::Differs(input) => self.refutation(programs, input, budget),
        };
        for (inputs, points) in parts {
            let is_solved = inputs.iter().all(|input| tester.test(input, budget) == Outcome::Same);
            judgement.points += if is_solved { points } else { 0 };
        }
        Ok(judgement)
    }

    fn refutation(
        &self,
        programs: [&dyn Program; 2],
        input: String,
        budget: &mut Budget,
    ) -> Judgement {
        // The model answer may be in another notation, and brackets mean the same in all.
        let tree = self
            .program
            .abilities()
            .spelling
            .and_then(|spelling| spelling.as_read(&input))
            .unwrap_or(input.clone());
        let texts = [&tree, &input];
        let [wanted, got] = [0, 1].map(|side| {
            budget.within(Budget::DEFAULT / 10, |budget| {
                testing::meaning(programs[side], texts[side], self.terms.weighs, budget)
            })
        });
        let is_smallest =
            self.program.abilities().equivalence.is_some_and(|exact| exact.finds_smallest());
        let which = if is_smallest { "a smallest" } else { "an" };
        let reason =
            format!("Not yet. Here is {which} input that shows why: {}.", contrast(&got, &wanted));
        let mut evidence = vec![read_tree(&tree).map_or_else(
            |_| Block::Code(input.clone()),
            |tree| Block::Figure(Figure::of(Picture::plain(&tree, Lens::THUMBNAIL)).scene()),
        )];
        if let (Ok(got), Ok(wanted)) = (&got, &wanted) {
            let [got, wanted] = [only_in(got, wanted), only_in(wanted, got)]
                .map(|results| results.into_iter().find(|result| read_tree(result).is_ok()));
            evidence.extend(
                got.zip(wanted)
                    .and_then(|(got, wanted)| diff::side_by_side(("Model", wanted), ("Yours", got)))
                    .map(Block::Figure),
            );
        }
        evidence.push(Block::Buttons(vec![Entry::button(
            "Run my answer on it",
            Action::ShowInput(input.clone()),
        )]));
        Judgement { counterexample: Some(input), evidence, ..Judgement::new(Grade::Wrong, reason) }
    }
}

/// How the two differ on one input, as a clause. Results that both have are left out.
fn contrast(got: &Result<Verdict, Failure>, wanted: &Result<Verdict, Failure>) -> String {
    let named = |results: &[&String]| {
        let more = results
            .len()
            .checked_sub(MOST_NAMED)
            .filter(|&more| more > 0)
            .map(|more| format!("{more} more"));
        listed(results.iter().take(MOST_NAMED).map(|result| code(result, 120)).chain(more))
    };
    let in_words = |verdict: &Result<Verdict, Failure>| match verdict {
        Ok(Verdict { stopped: Some(_), .. }) => {
            "never stops, as a rule keeps applying to its own result".into()
        }
        Ok(verdict) if !verdict.results.is_empty() => {
            format!("gives {}", named(&Vec::from_iter(&verdict.results)))
        }
        Ok(verdict) => if verdict.accepted { "accepts it" } else { "rejects it" }.into(),
        Err(Failure::Limit(_)) => "gives too much to show".into(),
        Err(failure) => format!("fails ({failure})"),
    };
    match (got, wanted) {
        (Ok(got), Ok(wanted)) if !got.results.is_empty() && !wanted.results.is_empty() => {
            match (&only_in(got, wanted)[..], &only_in(wanted, got)[..]) {
                ([], []) if got.accepted == wanted.accepted => {
                    "your answer and the model answer differ among their many results".into()
                }
                ([], []) => format!(
                    "your answer says “{}”, but the model answer says “{}”",
                    got.words, wanted.words
                ),
                (extra, []) => format!(
                    "your answer also gives {}, and the model answer does not",
                    named(extra)
                ),
                ([], lacking) => {
                    format!("your answer lacks {}, which the model answer gives", named(lacking))
                }
                (extra, lacking) => format!(
                    "your answer gives {}, but the model answer gives {}",
                    named(extra),
                    named(lacking)
                ),
            }
        }
        _ => format!("your answer {}, but the model answer {}", in_words(got), in_words(wanted)),
    }
}
