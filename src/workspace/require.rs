//! The conditions of an exercise's `require` section.

use crate::contract::{Bench, Failure, Program, Report, Traits, code, lesson_mistake};
use crate::document::{Editor, Workspace};
use crate::limits::Budget;
use crate::prose::{counted, shortened};
use crate::text::{Diagnostic, Parsed, Span};
use crate::views;

const PROPERTIES: [&str; 4] = ["deterministic", "linear", "nondeleting", "epsilon-free"];
const NOTATIONS: [&str; 10] = [
    "automaton",
    "bottom-up",
    "top-down",
    "unranked",
    "grammar",
    "expression",
    "formula",
    "transducer",
    "paper",
    "tiburon",
];
const HINT: &str = "write a property such as `deterministic`, or `states <= 2`, `rules <= 5`, `notation grammar`, \
    `typecheck holds`, `a group has a gap`, `ignore weights`, `worth 3 points` or `part INPUT (1 point)`; \
    of a tree, `accepted`, `rejected by second`, `nodes <= 7` or `separates p q`";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Condition<'a> {
    Rules(OfRules),
    Tree(OfTree<'a>),
    /// The answer does as the model does on these inputs, which have ` ; ` between them.
    Part(&'a str),
}

/// A whole `require` section.
pub(crate) struct Terms<'a> {
    /// Each with the points that it earns by itself.
    pub conditions: Vec<(Condition<'a>, usize)>,
    /// The points for a right answer.
    pub worth: usize,
    pub weighs: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OfRules {
    Property(&'static str),
    Notation(&'static str),
    MostStates(usize),
    MostRules(usize),
    Typecheck,
    Gap,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OfTree<'a> {
    Verdict { is_accepted: bool, by_second: bool },
    MostNodes(usize),
    Separates([&'a str; 2]),
}

fn condition(line: &str) -> Option<Condition<'_>> {
    let (line, _) = without_points(line);
    if let Some((word, inputs)) = line.split_once(char::is_whitespace)
        && word.trim_end_matches(':').eq_ignore_ascii_case("part")
    {
        return Some(Condition::Part(inputs.trim()));
    }
    let lower = line.to_lowercase();
    if let Some((what, most)) = lower.split_once("<=").or(lower.split_once('≤')) {
        let most = most.trim().parse().ok()?;
        return match what.trim() {
            "states" => Some(Condition::Rules(OfRules::MostStates(most))),
            "rules" => Some(Condition::Rules(OfRules::MostRules(most))),
            "nodes" => Some(Condition::Tree(OfTree::MostNodes(most))),
            _ => None,
        };
    }
    fn words(text: &str) -> Vec<&str> {
        text.split([' ', '\t', ':', ',']).filter(|word| !word.is_empty()).collect()
    }
    let known = |names: &[&'static str], word| names.iter().copied().find(|name| *name == word);
    let (typed, lower) = (words(line), words(&lower));
    Some(match lower[..] {
        [verdict @ ("accepted" | "rejected"), ref by @ ..]
            if matches!(by, [] | ["by", "first" | "second"]) =>
        {
            Condition::Tree(OfTree::Verdict {
                is_accepted: verdict == "accepted",
                by_second: by.contains(&"second"),
            })
        }
        ["separates", _, _] => Condition::Tree(OfTree::Separates([typed[1], typed[2]])),
        ["typecheck", "holds"] => Condition::Rules(OfRules::Typecheck),
        ["gap"] | ["group", "has", "a", "gap"] | ["a", "group", "has", "a", "gap"] => {
            Condition::Rules(OfRules::Gap)
        }
        ["notation", name] => Condition::Rules(OfRules::Notation(known(&NOTATIONS, name)?)),
        [name] => Condition::Rules(OfRules::Property(known(&PROPERTIES, name)?)),
        _ => return None,
    })
}

/// The number in `3 points`.
fn points(text: &str) -> Option<usize> {
    let number = text.trim().trim_end_matches('s').strip_suffix("point")?;
    number.trim().parse::<u16>().ok().map(usize::from)
}

/// Takes `(2 points)` off the end of a line.
fn without_points(line: &str) -> (&str, usize) {
    let split = line.strip_suffix(')').and_then(|line| line.rsplit_once('('));
    split.and_then(|(rest, last)| Some((rest.trim_end(), points(last)?))).unwrap_or((line, 0))
}

pub(crate) fn parse(text: &str) -> Parsed<Terms<'_>> {
    let (mut conditions, mut diagnostics, mut worth, mut weighs) =
        (Vec::new(), Vec::new(), None, true);
    for line in
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let (lower, span) = (line.to_lowercase(), Span::of(line, text));
        if let Some(points) =
            lower.strip_prefix("worth").and_then(points).filter(|&points| points > 0)
        {
            if worth.replace((points, span)).is_some() {
                diagnostics.push(Diagnostic::error(
                    span,
                    "the task's points are given twice",
                    "delete one of the lines",
                ));
            }
        } else if matches!(lower.split_once(' '), Some(("ignore", "weights" | "costs"))) {
            weighs = false;
        } else if let Some(condition) = condition(line) {
            conditions.push((condition, without_points(line).1));
        } else {
            diagnostics.push(Diagnostic::error(
                span,
                format!("`{}` is not a condition", shortened(line, 40)),
                HINT,
            ));
        }
    }
    // A wrong answer must not get all the points.
    let is_all_there_is = conditions
        .iter()
        .all(|&(condition, points)| matches!(condition, Condition::Tree(_)) && points > 0);
    let least = (conditions.iter().map(|(_, points)| points).sum::<usize>()
        + usize::from(!is_all_there_is))
    .max(1);
    if let Some((_, span)) = worth.filter(|&(points, _)| points < least) {
        let hint = format!("make it worth at least {least}, or give the conditions fewer points");
        diagnostics.push(Diagnostic::error(
            span,
            "a wrong answer could earn all that the task is worth",
            hint,
        ));
    }
    Parsed::new(
        Terms { conditions, worth: worth.map_or(least, |(points, _)| points), weighs },
        diagnostics,
    )
}

impl Workspace {
    /// What its author should mend in the lesson or the conditions, as a sentence without its full stop.
    pub(crate) fn teaching_mistake(&self) -> Option<String> {
        let of_conditions = || {
            parse(&self.require)
                .into_result()
                .err()
                .map(|problem| format!("Among the conditions, {problem}"))
        };
        lesson_mistake(self, views::info(&self.bench)?.settings).or_else(of_conditions)
    }

    /// Whether the answer to its task is the first input, rather than the rules.
    pub(crate) fn asks_for_tree(&self) -> bool {
        self.require.lines().any(|line| matches!(condition(line.trim()), Some(Condition::Tree(_))))
    }
}

impl OfRules {
    /// How `rules` fall short, as a clause. `inputs` are the task's.
    pub fn breach(
        self,
        rules: &dyn Program,
        traits: &Traits,
        inputs: &[String],
        budget: &mut Budget,
    ) -> Result<Option<String>, Failure> {
        let too_many = |count: usize, most, noun| {
            (count > most)
                .then(|| format!("it has {}, and at most {most} are allowed", counted(count, noun)))
        };
        Ok(match (self, traits.states) {
            (Self::Typecheck, _) => {
                let typecheck = rules
                    .abilities()
                    .typecheck
                    .ok_or_else(|| Failure::refused("only a transducer can be type checked"))?;
                let verdict = typecheck.typecheck(budget)?;
                (!verdict.accepted)
                    .then(|| format!("the type check does not hold, as {}", verdict.words))
            }
            (Self::Gap, _) => {
                let no_groups = || Failure::refused("only a gNCN grammar has groups with gaps");
                let examine = rules.abilities().examine.ok_or_else(no_groups)?;
                let samples = if inputs.is_empty() {
                    rules.samples(&mut fastrand::Rng::with_seed(1), 100)
                } else {
                    Vec::new()
                };
                for input in inputs.iter().chain(&samples) {
                    if examine.has_gap(input, budget)?.ok_or_else(no_groups)? {
                        return Ok(None);
                    }
                }
                Some("no group of a cheapest cover has a gap".into())
            }
            (Self::Property(name), _) => {
                (!traits.properties.contains(&name)).then(|| format!("it is not {name}"))
            }
            (Self::Notation(name), _) => (!traits.notations.contains(&name)).then(|| {
                format!(
                    "its notation is {}, and the task asks for {name}",
                    traits.notations.first().unwrap_or(&"another")
                )
            }),
            (Self::MostStates(most), Some(states)) => too_many(states, most, "state"),
            (Self::MostStates(_), None) => Some("its notation has no states to count".into()),
            (Self::MostRules(most), _) => too_many(rules.rules().len(), most, "rule"),
        })
    }
}

impl OfTree<'_> {
    /// How `input` falls short under the rules of `task`, as a clause.
    pub fn breach(
        self,
        input: &str,
        task: &Workspace,
        bench: &dyn Bench,
        budget: &mut Budget,
    ) -> Result<Option<String>, Failure> {
        let load = |rules| {
            let mut report = Report::default();
            let program = bench.load(
                task.source().with(Editor::Rules, rules).with(Editor::Second, ""),
                &mut report,
            );
            program
                .filter(|_| !report.has_errors())
                .ok_or_else(|| Failure::refused("the rules of this task have a mistake"))
        };
        let verdict = |is_accepted| if is_accepted { "accepted" } else { "rejected" };
        Ok(match self {
            Self::Verdict { is_accepted, by_second } => {
                let (rules, which) = if by_second {
                    (&task.second, " by the second")
                } else {
                    (&task.rules, if task.second.is_empty() { "" } else { " by the first" })
                };
                (load(rules)?.verdict(input, budget)?.finished()?.accepted != is_accepted)
                    .then(|| format!("it is {}{which}", verdict(!is_accepted)))
            }
            Self::MostNodes(most) => {
                let nodes = task.dialect().tree(input)?.node_count();
                (nodes > most).then(|| {
                    format!("it has {}, and at most {most} are allowed", counted(nodes, "node"))
                })
            }
            Self::Separates(states) => {
                let program = load(&task.rules)?;
                let Some(automaton) = program.abilities().contexts else {
                    return Ok(Some(
                        "only an automaton has states that a context can tell apart".into(),
                    ));
                };
                match automaton.accepts_in_hole(input, states, budget) {
                    Ok([first, second]) => (first == second).then(|| {
                        format!(
                            "it is {} both with {} and with {} in its hole",
                            verdict(first),
                            code(states[0], 30),
                            code(states[1], 30)
                        )
                    }),
                    Err(Failure::Refused(reason)) => Some(reason),
                    Err(failure) => return Err(failure),
                }
            }
        })
    }
}
