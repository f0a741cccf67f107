//! Summaries, captions and questions.

use std::ops::Range;

use super::MOST_ANSWERS;
use super::inputs::Direction::{self, Analysis, Generation};
use super::run::{Derivation, Step};
use crate::collections::IndexSet;
use crate::contract::{Question, code};
use crate::prose::{counted, listed, shortened, thousands};
use crate::stcg::{Answers, Call, Rule};
use crate::text::sentence::EMPTY;
use crate::tree::{Label, NodeId};

const MOST_QUOTED_WORDS: usize = 12;

fn noun(direction: Direction) -> &'static str {
    if direction == Analysis { "analysis" } else { "sentence" }
}

/// "no analysis", "2 sentences", "over 20 analyses".
pub(super) fn count(answers: &Answers, direction: Direction) -> String {
    let nouns = if direction == Analysis { "analysis|analyses" } else { "sentence" };
    match answers.found().len() {
        0 => format!("no {}", noun(direction)),
        count if count > MOST_ANSWERS => format!("over {}", counted(MOST_ANSWERS, nouns)),
        count if answers.limit().is_some() => format!("at least {}", counted(count, nouns)),
        count => counted(count, nouns),
    }
}

pub(super) fn summary(run: &Derivation) -> String {
    let count = count(&run.answers, run.direction);
    match (run.answers.limit(), run.direction) {
        (Some(limit), _) => format!("{count}; the search {limit}"),
        (None, Analysis) => count,
        (None, Generation) => {
            let join = if run.answers.found().len() == 1 { ":" } else { ", such as:" };
            format!("{count}{join} {}", shortened(&Generation.result(run.answer()), 80))
        }
    }
}

/// Stretches of a sentence in quotes, with an ellipsis for each gap.
pub(super) fn quoted(words: &[Label], stretches: impl IntoIterator<Item = Range<usize>>) -> String {
    let stretch = |range: Range<usize>| match &words[range] {
        all @ [first, .., last] if all.len() > MOST_QUOTED_WORDS => {
            format!("{first} ({} more) {last}", all.len() - 2)
        }
        all => all.join(" "),
    };
    let stretches: Vec<String> =
        stretches.into_iter().take(MOST_QUOTED_WORDS).map(stretch).collect();
    if stretches.is_empty() {
        "no words".into()
    } else {
        format!("“{}”", shortened(&stretches.join(" … "), 70))
    }
}

/// The same for ascending positions.
pub(super) fn quoted_words(words: &[Label], positions: &[usize]) -> String {
    quoted(words, positions.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()))
}

pub(super) fn kind_of(call: &Call) -> &'static str {
    if call.target.is_some() { "subreference" } else { "reference" }
}

pub(super) fn words_of(run: &Derivation, at: NodeId) -> String {
    quoted(run.answer().words(), run.stretches(at))
}

fn top_of(run: &Derivation, at: NodeId) -> String {
    let tree = run.answer().tree();
    match run.used(at).top {
        Some(NodeId::ROOT) => format!("the {} at the root", tree.label(NodeId::ROOT)),
        Some(node) => format!("the {} at {}", tree.label(node), tree.last_steps(node, 8)),
        None => match run.rule(at).tree.label(NodeId::ROOT) {
            root if root.forest().is_some() => "its tree".into(),
            root => format!("its {}", root.text),
        },
    }
}

/// "2 references and its subreference"
fn calls_of(run: &Derivation, at: NodeId) -> String {
    let of_kind =
        |kind| match run.rule(at).calls.iter().filter(|call| kind_of(call) == kind).count() {
            0 => None,
            1 => Some(format!("its {kind}")),
            count => Some(format!("its {}", counted(count, kind))),
        };
    listed(["reference", "subreference"].into_iter().filter_map(of_kind))
}

pub(super) fn caption(run: &Derivation, step: Step) -> String {
    match (step, run.direction) {
        (Step::Start, Analysis) => {
            "Analysis starts from the words and looks for a start rule that derives them all."
                .into()
        }
        (Step::Start, Generation) => {
            "Generation starts from the tree and looks for a start rule whose tree fits it.".into()
        }
        (Step::Open(at), _) => opening(run, at),
        (Step::Close(at), direction) => {
            let features = run.used(at).features.iter().map(|(variable, value)| {
                format!("`{}` = {value}", run.rule(at).variables[*variable])
            });
            let features = Some(listed(features))
                .filter(|list| !list.is_empty())
                .map(|list| format!(", where {list}"));
            let result = match direction {
                Analysis => format!("pairs {} with {}", words_of(run, at), top_of(run, at)),
                Generation => format!("puts together {}", words_of(run, at)),
            };
            format!(
                "With {} solved, rule {} {result}{}.",
                calls_of(run, at),
                run.rule(at).name,
                features.unwrap_or_default()
            )
        }
        (Step::Done, _) => conclusion(run),
    }
}

/// The call that a use answers: "the subreference of S", or "reference 2 of S" if there are several.
fn purpose(run: &Derivation, at: NodeId) -> Option<String> {
    let (caller, call) = run.caller(at)?;
    let (kind, name) = (kind_of(call), &caller.name);
    let alike = |calls: &[Call]| calls.iter().filter(|other| kind_of(other) == kind).count();
    Some(match alike(&caller.calls) {
        1 => format!("the {kind} of {name}"),
        _ => {
            format!("{kind} {} of {name}", alike(&caller.calls[..=run.answer().uses.position(at)]))
        }
    })
}

fn opening(run: &Derivation, at: NodeId) -> String {
    let (rule, used, words) = (run.rule(at), run.used(at), run.answer().words());
    let subject = purpose(run, at).map_or("Rule".into(), |call| format!("For {call}, rule"));
    let mut own: Vec<usize> = rule
        .words()
        .filter_map(|(element, _)| used.places_of(element).next())
        .map(|place| place.start)
        .collect();
    own.sort_unstable();
    let takes = |verb| {
        if own.is_empty() {
            String::new()
        } else {
            format!("{verb} {} and ", quoted_words(words, &own))
        }
    };
    let action = match (run.direction, rule.calls.is_empty()) {
        (Analysis, true) => format!("pairs {} with {}", words_of(run, at), top_of(run, at)),
        (Generation, true) => format!("fits {} and writes {}", top_of(run, at), words_of(run, at)),
        (Analysis, false) => {
            let left = run.answer().uses.children(at).iter().map(|&child| words_of(run, child));
            format!("{}leaves {} to {}", takes("takes"), listed(left), calls_of(run, at))
        }
        (Generation, false) => {
            let comma = if own.is_empty() { " and" } else { "," };
            format!(
                "fits {}{comma} {}leaves room for {}",
                top_of(run, at),
                takes("writes"),
                calls_of(run, at)
            )
        }
    };
    format!("{subject} {} {action}.", rule.name)
}

fn conclusion(run: &Derivation) -> String {
    let (answer, noun) = (run.answer(), noun(run.direction));
    if let Some(other) = run.against {
        let marked = format!("; what is outlined differs from {noun} {}", other + 1);
        let more = match run.answers.limit() {
            _ if run.answers.found().len() > MOST_ANSWERS => "over ",
            Some(_) => "at least ",
            None => "",
        };
        let count = format!("{more}{}", run.answers.found().len().min(MOST_ANSWERS));
        return format!(
            "This is {noun} {} of {count}{}.",
            run.shown + 1,
            if run.differences.is_empty() { "" } else { &marked }
        );
    }
    let whole = match run.direction {
        Analysis => "The sentence has this tree".into(),
        Generation => format!("The tree gives {}", words_of(run, NodeId::ROOT)),
    };
    let Some(&node) = run.broken.first() else {
        return match answer.uses.node_count() {
            1 => format!("{whole}, by one rule."),
            count => format!("{whole}, by applying rules {} times.", thousands(count)),
        };
    };
    let (tree, words) = (answer.tree(), quoted_words(answer.words(), &answer.words_of(node)));
    format!(
        "{whole}; the {} at {} has the words {words}, which are not adjacent.",
        tree.label(node),
        tree.last_steps(node, 8)
    )
}

/// Why no rule called `name` can take the place of a use; `None` if one may do just as well.
fn objection(run: &Derivation, at: NodeId, name: &Label) -> Option<String> {
    let (grammar, answer) = (&run.program.grammar, run.answer());
    let rules: Vec<_> = grammar.rules.iter().filter(|rule| rule.name == *name).collect();
    match (run.caller(at), run.direction) {
        (Some((caller, call)), _) if !call.names.contains(name) => {
            Some(format!("The {} of {} does not name {name}.", kind_of(call), caller.name))
        }
        (None, _) if !grammar.may_start(name) => Some(format!("{name} is not a start rule.")),
        (_, Analysis) => {
            let stretches = run.stretches(at).into_iter();
            let words: Vec<_> = stretches.flat_map(|stretch| &answer.words()[stretch]).collect();
            let string = |rule: &&Rule| {
                let texts: Vec<_> =
                    rule.string.iter().map(|element| element.text.as_str()).collect();
                code(&if texts.is_empty() { EMPTY.into() } else { texts.join(" ") }, 50)
            };
            (!rules.iter().any(|rule| grammar.may_spell(rule, &words))).then(|| {
                let strings = listed(rules.iter().map(string));
                format!(
                    "{name} derives {strings}, and this derivation needs {} here.",
                    words_of(run, at)
                )
            })
        }
        (_, Generation) => (!grammar.may_fit(&rules, answer.tree(), run.used(at).top?))
            .then(|| format!("No tree of {name} fits {}.", top_of(run, at))),
    }
}

pub(super) fn question(run: &Derivation, at: NodeId) -> Option<Question> {
    let (right, rules, caller) = (&run.rule(at).name, &run.program.grammar.rules, run.caller(at));
    let named = caller.iter().flat_map(|(_, call)| &call.names).take(40);
    let others: IndexSet<&Label> = named
        .chain(rules.iter().take(40).map(|rule| &rule.name))
        .filter(|&name| name != right)
        .collect();
    let wrong = others
        .into_iter()
        .filter_map(|name| Some((name.to_string(), objection(run, at, name)?)))
        .take(3);
    let subject = if run.direction == Analysis { words_of(run, at) } else { top_of(run, at) };
    let purpose = purpose(run, at).map_or(" first".into(), |call| format!(" for {call}"));
    let prompt = format!("Which rule is applied to {subject}{purpose}?");
    let question = Question::new(prompt, right.to_string(), wrong)?;
    Some(match run.used(at).top {
        Some(top) => question.about(super::figure::TREE, top),
        None => question,
    })
}
