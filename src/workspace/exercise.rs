//! Judges an attempt against an exercise's conditions and its model answer.

use serde::{Deserialize, Serialize};

use super::require::{self, Condition};
use super::{diff, expect, shrink};
use crate::collections::IndexSet;
use crate::contract::{Action, Bench, Block, Entry, Failure, Program, Report, Verdict};
use crate::document::{Editor, Workspace};
use crate::draw::{Figure, Lens, Picture};
use crate::limits::Budget;
use crate::prose::{counted, listed, shortened};
use crate::text::read_tree;

const SAMPLES: usize = 150;
const BUDGET_PER_SAMPLE: u64 = 2_000_000;
const MOST_SHRINKING_TRIES: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Grade {
    Right,
    Wrong,
    /// It meets the conditions, but there is no model answer to compare it with.
    Open,
}

pub(crate) struct Judgement {
    pub grade: Grade,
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
            reason: reason.into(),
            breaches: Vec::new(),
            counterexample: None,
            evidence: Vec::new(),
        }
    }
}

/// The conditions that the answer in `workspace` breaks, as clauses.
pub(super) fn breaches(workspace: &Workspace, budget: &mut Budget) -> Result<Vec<String>, Failure> {
    let (bench, attempt) = super::marking::load(workspace)?;
    breaches_of(bench, &*attempt, workspace, workspace.input.trim(), budget)
}

fn breaches_of(
    bench: &dyn Bench,
    attempt: &dyn Program,
    workspace: &Workspace,
    input: &str,
    budget: &mut Budget,
) -> Result<Vec<String>, Failure> {
    let conditions = require::parse(&workspace.require).into_result();
    let conditions = conditions.map_err(|mistake| {
        Failure::Refused(format!("This exercise cannot be judged, as {}", mistake.message))
    })?;
    let classify = attempt.abilities().classify.filter(|_| !conditions.is_empty());
    let traits = classify.map(|rules| rules.traits(budget)).transpose()?.unwrap_or_default();
    let mut breaches = Vec::new();
    for condition in conditions {
        breaches.extend(match condition {
            Condition::Rules(condition) => condition.breach(attempt, &traits),
            Condition::Tree(condition) => condition.breach(input, workspace, bench, budget)?,
        });
    }
    Ok(breaches)
}

/// Judges the rules of `workspace`, which are loaded as `attempt`, or else its first input.
pub(crate) fn judge(
    bench: &dyn Bench,
    attempt: &dyn Program,
    workspace: &Workspace,
    budget: &mut Budget,
) -> Result<Judgement, Failure> {
    let asks_for_tree = workspace.asks_for_tree();
    let inputs = if asks_for_tree {
        bench.inputs(&workspace.input, &workspace.options).into_result()?
    } else {
        Vec::new()
    };
    let input = match inputs[..] {
        [only] => &workspace.input[only.range()],
        _ if asks_for_tree => {
            return Ok(Judgement::new(
                Grade::Wrong,
                match inputs.len() {
                    0 => "Not yet. Your answer is empty.".into(),
                    count => format!(
                        "Not yet. Your answer must be one tree or sentence, but there are {count}."
                    ),
                },
            ));
        }
        _ => "",
    };
    let breaches = breaches_of(bench, attempt, workspace, input, budget)?;
    let mut judgement = if asks_for_tree {
        Judgement::new(Grade::Right, "Correct. Your answer meets every condition.")
    } else if workspace.answer.trim().is_empty() {
        Judgement::new(
            Grade::Open,
            "Your answer can be read and breaks no condition, but it may still be wrong. Only your teacher has the model answer.",
        )
    } else {
        compare(bench, attempt, workspace, budget)?
    };
    if !breaches.is_empty() {
        let sentence =
            format!("Your answer does not meet the conditions: {}.", breaches.join("; "));
        judgement.reason = if judgement.grade == Grade::Wrong {
            format!("{} {sentence}", judgement.reason)
        } else {
            format!("Not yet. {sentence}")
        };
        (judgement.grade, judgement.breaches) = (Grade::Wrong, breaches);
    }
    Ok(judgement)
}

fn compare(
    bench: &dyn Bench,
    attempt: &dyn Program,
    workspace: &Workspace,
    budget: &mut Budget,
) -> Result<Judgement, Failure> {
    let (source, mut report) =
        (workspace.source().with(Editor::Rules, &workspace.answer), Report::default());
    let model = bench.load(source, &mut report).filter(|_| !report.has_errors());
    let model = model.ok_or_else(|| {
        Failure::refused("this exercise's model answer has a mistake, so it cannot judge yours")
    })?;
    let verdict = |program: &dyn Program, input: &str| {
        let mut verdict =
            program.verdict(input, &mut Budget::new(BUDGET_PER_SAMPLE)).ok()?.finished().ok()?;
        verdict.results.sort();
        verdict.results.dedup();
        Some(verdict)
    };
    // An input on which the model itself gives out proves nothing.
    let differs = |input: &str| {
        verdict(&*model, input).is_some_and(|wanted| {
            verdict(attempt, input)
                .is_none_or(|got| (got.accepted, got.results) != (wanted.accepted, wanted.results))
        })
    };
    let right = |text: String| Ok(Judgement::new(Grade::Right, text));

    let (input, which) = match attempt.abilities().equivalence {
        Some(exact) => match exact.difference(source, budget)? {
            Some(input) => (input, "a smallest input"),
            None => return right(
                "Correct. Your answer is equivalent to the model answer: they agree on every tree."
                    .into(),
            ),
        },
        None => {
            let mut random = fastrand::Rng::with_seed(1);
            let given =
                bench.inputs(&workspace.input, &workspace.options).value.into_iter().map(|span| {
                    expect::one_line(&workspace.input[span.range()], workspace.dialect())
                });
            // A comma is a letter in one of XTOP's notations, and separates children in the other.
            let as_read =
                |program: &dyn Program, input: &str| program.abilities().spelling?.as_read(input);
            let given = given
                .take(SAMPLES)
                .filter(|input| as_read(&*model, input) == as_read(attempt, input));
            let generated =
                [model.samples(&mut random, SAMPLES), attempt.samples(&mut random, SAMPLES)]
                    .concat();
            let inputs: IndexSet<String> = given.chain(generated).collect();
            let Some(input) =
                inputs.iter().filter(|input| differs(input)).min_by_key(|input| input.len())
            else {
                let tried = counted(inputs.len(), "input");
                return right(format!(
                    "Correct on all {tried} that were tried, most of them generated. This is a test and not a proof."
                ));
            };
            let mut tries = 0..MOST_SHRINKING_TRIES;
            (
                shrink::shrink(input, |candidate| tries.next().map(|_| differs(candidate))).text,
                "an input",
            )
        }
    };
    let (got, wanted) = (verdict(attempt, &input), verdict(&*model, &input));
    let reason = format!(
        "Not yet. Here is {which} that shows why: your answer {}, but the model answer {}.",
        in_words(got.as_ref()),
        in_words(wanted.as_ref())
    );
    let mut blocks = Vec::new();
    blocks.push(read_tree(&input).map_or_else(
        |_| Block::Code(input.clone()),
        |tree| Block::Figure(Figure::of(Picture::plain(&tree, Lens::THUMBNAIL)).scene()),
    ));
    if let (Some([got]), Some([wanted])) = (
        got.as_ref().map(|got| &got.results[..]),
        wanted.as_ref().map(|wanted| &wanted.results[..]),
    ) {
        blocks.extend(diff::side_by_side(("Model", wanted), ("Yours", got)).map(Block::Figure));
    }
    blocks.push(Block::Buttons(vec![Entry::button(
        "Run my answer on it",
        Action::ShowInput(input.clone()),
    )]));
    Ok(Judgement {
        counterexample: Some(input),
        evidence: blocks,
        ..Judgement::new(Grade::Wrong, reason)
    })
}

fn in_words(verdict: Option<&Verdict>) -> String {
    match verdict {
        None => "fails or does not finish".into(),
        Some(verdict) if !verdict.results.is_empty() => format!(
            "gives {}",
            listed(verdict.results.iter().map(|result| format!("`{}`", shortened(result, 80))))
        ),
        Some(verdict) => if verdict.accepted { "accepts it" } else { "rejects it" }.into(),
    }
}
