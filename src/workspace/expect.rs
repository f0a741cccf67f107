//! Expectations: `accept INPUT`, `reject INPUT`, `given INPUT` followed by `gives RESULT`,
//! `typecheck holds` or `fails`, and `equivalence holds`, `tested` or `fails`.

use super::diff;
use crate::contract::{Action, Agreement, Block, Entry, Failure, Program, Verdict};
use crate::document::Editor;
use crate::draw::Tone;
use crate::limits::Budget;
use crate::prose::shortened;
use crate::text::{
    Diagnostic, Dialect, Notation, Parsed, Recognised, Span, TreeFormat, read_tree, write_tree,
};

pub(crate) const KEYWORDS: [&str; 6] =
    ["accept", "reject", "given", "gives", "typecheck", "equivalence"];
const MOST_LISTED: usize = 40;
const MOST_DIFFS: usize = 5;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expectation {
    pub span: Span,
    pub input: String,
    pub wanted: Wanted,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Wanted {
    Accept,
    Reject,
    Gives(String),
    /// Whether the type check holds. There is no input.
    Typecheck(bool),
    /// One of [`AGREEMENTS`]. There is no input.
    Equivalence(&'static str),
}

/// Proved, at least not refuted, and refuted.
const AGREEMENTS: [&str; 3] = ["holds", "tested", "fails"];

impl Wanted {
    fn is_of_all_inputs(&self) -> bool {
        matches!(self, Self::Typecheck(_) | Self::Equivalence(_))
    }
}

pub(crate) struct Checked {
    /// What happened instead.
    pub failure: Option<String>,
    /// The best result, if it is the wrong one; or the counterexample to a type check.
    got: Option<String>,
    pub error: Option<Failure>,
}

pub(crate) fn parse(text: &str) -> Parsed<Vec<Expectation>> {
    let (mut expectations, mut diagnostics) = (Vec::new(), Vec::new());
    let lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let split = |line| -> (Span, String, &str) {
        let (keyword, rest) = str::split_once(line, char::is_whitespace).unwrap_or((line, ""));
        (Span::of(line, text), keyword.trim_end_matches(':').to_lowercase(), rest.trim())
    };
    let mut lines = lines.map(split).peekable();
    while let Some((span, keyword, input)) = lines.next() {
        let mistake = |message, hint| Diagnostic::error(span, message, hint);
        let found = match keyword.as_str() {
            "accept" => Ok((span, Wanted::Accept)),
            "reject" => Ok((span, Wanted::Reject)),
            "given" => match lines.next_if(|(_, keyword, _)| keyword == "gives") {
                Some((end, _, result)) => Ok((span.to(end), Wanted::Gives(result.into()))),
                None => {
                    Err(mistake("this input has no result", "add a line that starts with `gives`"))
                }
            },
            "typecheck" => match input.to_lowercase().as_str() {
                "" | "holds" => Ok((span, Wanted::Typecheck(true))),
                "fails" => Ok((span, Wanted::Typecheck(false))),
                _ => Err(mistake(
                    "a type check holds or fails",
                    "write `typecheck holds` or `typecheck fails`",
                )),
            },
            "equivalence" => {
                match AGREEMENTS.into_iter().find(|word| word.eq_ignore_ascii_case(input)) {
                    Some(word) => Ok((span, Wanted::Equivalence(word))),
                    None => Err(mistake(
                        "an equivalence holds, is tested or fails",
                        "write `equivalence holds`, `equivalence tested` or `equivalence fails`",
                    )),
                }
            }
            "gives" => Err(mistake(
                "this result has no input",
                "put a line that starts with `given` above it",
            )),
            _ => Err(mistake(
                "this is not an expectation",
                "start the line with accept, reject, given or gives",
            )),
        };
        match found {
            Ok((span, wanted)) => {
                let input = if wanted.is_of_all_inputs() { "" } else { input };
                expectations.push(Expectation { span, input: input.into(), wanted })
            }
            Err(diagnostic) => diagnostics.push(diagnostic),
        }
    }
    Parsed::new(expectations, diagnostics)
}

impl Expectation {
    pub fn verdict(&self, program: &dyn Program, budget: &mut Budget) -> Result<Verdict, Failure> {
        match self.wanted {
            Wanted::Typecheck(_) => {
                let refusal = || {
                    Failure::refused(
                        "only a transducer with an output language can be type checked",
                    )
                };
                program.abilities().typecheck.ok_or_else(refusal)?.typecheck(budget)
            }
            Wanted::Equivalence(wanted) => {
                let compare = program
                    .abilities()
                    .compare
                    .ok_or_else(|| Failure::refused("only transducers can be compared"))?;
                let (accepted, words, input) = match compare.agreement(budget)? {
                    Agreement::Proved => {
                        (wanted != "fails", "they are proved equivalent".into(), None)
                    }
                    Agreement::Tested(_, reason) => (
                        wanted == "tested",
                        format!("no difference was found, and there is no proof: {reason}"),
                        None,
                    ),
                    Agreement::Differs(input) => (
                        wanted == "fails",
                        format!("they differ on {}", shortened(&input, 300)),
                        Some(input),
                    ),
                };
                Ok(Verdict {
                    accepted,
                    words,
                    results: Vec::from_iter(input),
                    ..Verdict::default()
                })
            }
            _ => program.verdict(&self.input, budget),
        }
    }

    pub fn judge(&self, verdict: Result<Verdict, Failure>) -> Checked {
        let verdict = match verdict.and_then(Verdict::finished) {
            Ok(verdict) => verdict,
            Err(error) => {
                return Checked { failure: Some(error.to_string()), got: None, error: Some(error) };
            }
        };
        let best = verdict.results.first().unwrap_or(&verdict.words);
        let (failure, got) = match &self.wanted {
            Wanted::Accept if !verdict.accepted => {
                (Some(format!("it is rejected ({})", verdict.words)), None)
            }
            Wanted::Reject if verdict.accepted => {
                (Some(format!("it is accepted ({})", verdict.words)), None)
            }
            Wanted::Gives(wanted) if !is_same(wanted, best) => (
                Some(format!("it gives {}", shortened(best, 300))),
                verdict.results.first().cloned(),
            ),
            // With no outputs at all, it neither holds nor has a counterexample.
            Wanted::Typecheck(holds)
                if *holds != verdict.accepted || !holds && verdict.results.is_empty() =>
            {
                (Some(verdict.words.clone()), verdict.results.first().cloned())
            }
            Wanted::Equivalence(_) if !verdict.accepted => {
                (Some(verdict.words.clone()), verdict.results.first().cloned())
            }
            _ => (None, None),
        };
        Checked { failure, got, error: None }
    }

    /// On one line, as in `accept (S a)`.
    pub fn in_words(&self) -> String {
        match &self.wanted {
            Wanted::Accept => format!("accept {}", shortened(&self.input, 100)),
            Wanted::Reject => format!("reject {}", shortened(&self.input, 100)),
            Wanted::Typecheck(holds) => {
                format!("typecheck {}", if *holds { "holds" } else { "fails" })
            }
            Wanted::Equivalence(word) => format!("equivalence {word}"),
            Wanted::Gives(result) => {
                format!("given {} gives {}", shortened(&self.input, 100), shortened(result, 100))
            }
        }
    }
}

/// Equal but for spacing, or the same tree in two notations.
fn is_same(a: &str, b: &str) -> bool {
    crate::tree::composed(a).split_whitespace().eq(crate::tree::composed(b).split_whitespace())
        || read_tree(a).is_ok_and(|a| read_tree(b).is_ok_and(|b| a == b))
}

/// An input on one line. CoNLL, and LaTeX with its comments, need another notation for that.
pub(crate) fn one_line(input: &str, dialect: Dialect) -> String {
    let notation = (!input.starts_with('(')).then(|| Recognised::at_start(input, dialect).notation);
    let needs_brackets = matches!(
        notation.flatten(),
        Some(Notation::Conllu | Notation::Forest | Notation::Qtree | Notation::Xml)
    );
    match needs_brackets.then(|| dialect.tree(input)) {
        Some(Ok(tree)) => write_tree(&tree, TreeFormat::Brackets),
        _ => input.lines().map(str::trim).collect::<Vec<_>>().join(" "),
    }
}

/// `text` with the verdict as the expectation for `input`, which is one line, in place of any earlier one.
pub(crate) fn pin(text: &str, input: &str, verdict: &Verdict) -> String {
    let pinned = match verdict.results.first() {
        _ if !verdict.accepted => format!("reject {input}"),
        Some(result) => format!("given {input}\ngives {result}"),
        None => format!("accept {input}"),
    };
    match parse(text).value.iter().find(|earlier| earlier.input == input) {
        Some(earlier) => [&text[..earlier.span.start], &pinned, &text[earlier.span.end..]].concat(),
        None => {
            format!("{}{}{pinned}", text.trim_end(), if text.trim().is_empty() { "" } else { "\n" })
        }
    }
}

/// `text` without the expectations and the comments that `other` has.
pub(crate) fn without(text: &str, other: &str) -> String {
    let theirs = parse(other).value;
    let is_theirs = |own: &&Expectation| {
        theirs.iter().any(|their| (&their.input, &their.wanted) == (&own.input, &own.wanted))
    };
    let spans = Vec::from_iter(parse(text).value.iter().filter(is_theirs).map(|own| own.span));
    let is_kept = |line: &&str| match line.trim() {
        comment if comment.starts_with('#') => other.lines().all(|their| their.trim() != comment),
        line => !spans.iter().any(|span| span.range().contains(&Span::of(line, text).start)),
    };
    Vec::from_iter(text.lines().filter(is_kept)).join("\n").trim().into()
}

/// The failures for the page, the first few with the two trees side by side.
pub(crate) fn blocks(expectations: &[Expectation], checked: &[Checked]) -> Vec<Block> {
    let failures =
        expectations.iter().zip(checked).enumerate().filter_map(|(i, (expectation, checked))| {
            Some((i, expectation, checked, checked.failure.as_ref()?))
        });
    let mut blocks = Vec::new();
    for (listed, (i, expectation, checked, failure)) in failures.take(MOST_LISTED).enumerate() {
        let entry =
            Entry::button(expectation.in_words(), Action::reveal(Editor::Expect, expectation.span));
        blocks.push(Block::List(vec![Entry {
            tone: Tone::Bad,
            note: format!("But {failure}."),
            ..entry
        }]));
        if let (Wanted::Gives(wanted), Some(got), true) =
            (&expectation.wanted, &checked.got, listed < MOST_DIFFS)
        {
            blocks
                .extend(diff::side_by_side(("Expected", wanted), ("Got", got)).map(Block::Figure));
        }
        if expectation.wanted.is_of_all_inputs() {
            blocks.extend(
                checked.got.clone().map(|input| Block::button("Show", Action::ShowInput(input))),
            );
            continue;
        }
        let mut buttons = vec![Entry::button("Show", Action::ShowInput(expectation.input.clone()))];
        buttons.extend(checked.got.is_none().then(|| Entry::button("Shrink", Action::Shrink(i))));
        blocks.push(Block::Buttons(buttons));
    }
    blocks
}
