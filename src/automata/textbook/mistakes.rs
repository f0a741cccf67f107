//! Says what a line that cannot be read was meant to be. A guess counts only if the mended line
//! reads as a rule, and only then is it offered as a repair.

use super::rules::RULE_HINT;
use super::{Sheet, Statement, telling_lines};
use crate::automata::reading::Cursor;
use crate::prose::{nearest, shortened};
use crate::text::{Diagnostic, Span, faults};

/// What is wrong with a line, and the line as it should be.
type Guess = Option<(String, String)>;

const GUESSES: [fn(&str) -> Guess; 10] = [
    labelled_arrow,
    backward_arrow,
    other_arrow,
    other_brackets,
    unbalanced,
    stray_comma,
    no_brackets,
    no_arrow,
    several_targets,
    chain,
];

/// `start` is where the statement starts, and `fault` is what the reader stumbled on.
pub(super) fn explain(start: Cursor, fault: Diagnostic) -> Diagnostic {
    let line = start.line();
    let span = Span::of(line, start.text);
    let mended = |message: String, text: String| {
        let shown = shortened(&text.replace('\n', "` and `"), 80);
        Diagnostic::error(span, message, format!("write `{shown}`"))
            .with_repair("Mend it", [(span, text)])
    };
    if line.contains(['"', '“']) || line.is_empty() {
        return fault;
    }
    if let Some((message, text)) = other_comment(line).or_else(|| misspelt_header(line)) {
        return mended(message, text);
    }
    let mut first = Cursor::new(start.text, 0);
    let is_wordy = line
        .split([' ', ':'])
        .next()
        .is_some_and(|word| word.len() > 1 && word.starts_with(char::is_uppercase));
    if first.skip_lines()
        && first.at == span.start
        && is_wordy
        && !line.contains(['(', '=', '>', '→'])
    {
        return faults::title(span, "rule", '#');
    }
    if let Some(fault) = missing_keyword(span, line) {
        return fault;
    }
    let guesses = GUESSES.iter().filter_map(|guess| guess(line));
    let mut guesses = phrase_structure(line, start.text).into_iter().chain(guesses);
    if let Some((message, text)) = guesses.find(|(_, text)| is_rules(text)) {
        return mended(message, text);
    }
    let (message, hint) = match sides(line) {
        Some(("", _)) => (
            "this rule has nothing before its arrow",
            "a tree automaton starts at the leaves: write `a -> q` for each leaf `a`",
        ),
        Some((_, "")) => {
            ("this rule does not say which state the node gets", "write a state after the arrow")
        }
        Some(_) => return fault,
        None if line.ends_with(')') && line.matches('(').count() == line.matches(')').count() => (
            "this is a tree, or a rule without its arrow",
            "add `-> q` to make it a rule, or move it to the trees",
        ),
        None if line.contains('(') => ("this rule is unfinished", RULE_HINT),
        None if line.contains('=') => (
            "this is no set that an automaton has",
            "name its sets `Σ`, `Q`, `Qf` and `Δ`, as in `Qf = {q1}`",
        ),
        None => return without_arrow(span, line),
    };
    Diagnostic::error(span, message, hint)
}

/// A line that belongs to a notation whose first line is not there.
pub(super) fn missing_keyword(span: Span, line: &str) -> Option<Diagnostic> {
    let has_operator = |text: &str| {
        [")*", ")+", ")?", "* ", "+ ", "*)", "+)", "?)", " | "].iter().any(|it| text.contains(it))
    };
    let (message, hint) = match sides(line) {
        _ if line.contains(['∃', '∀']) => {
            ("this looks like a formula", "start with `Ops f:2 a:0` and a line `Formula`")
        }
        Some((left, right))
            if has_operator(left) && left.ends_with(')')
                || right.ends_with(['*', '+', '?']) && right.contains(' ') =>
        {
            (
                "this rule has a regular expression for its children",
                "start with a line `Unranked`, and write such rules as `book(title author+) -> b`",
            )
        }
        None if line.contains(['□', '*', '+']) && line.contains('(') => {
            ("this looks like an expression", "put a line `Expression` above it")
        }
        _ => return None,
    };
    Some(Diagnostic::error(span, message, hint))
}

pub(super) fn changes_tree(span: Span) -> Diagnostic {
    let hint = "keep the symbol and its variables in their order; rules that rewrite belong on the XTOP bench";
    Diagnostic::error(span, "this rule changes the tree, which an automaton cannot do", hint)
}

/// Words that are no rule.
pub(super) fn without_arrow(span: Span, line: &str) -> Diagnostic {
    if !line.contains(' ') {
        let shown = shortened(line, 40);
        let hint = format!(
            "write `{shown} -> q` if it is a leaf, or `Final States {shown}` if it is a final state"
        );
        return Diagnostic::error(span, format!("`{shown}` stands alone"), hint);
    }
    let hint = "if it is a remark, start it with `#`";
    Diagnostic::error(span, "this line has no arrow, so it is no rule", hint)
        .with_repair("Make it a remark", [(span, format!("# {line}"))])
}

fn is_rules(text: &str) -> bool {
    let (mut sheet, mut rules) = (Sheet::new(text, 0), 0);
    while sheet.cursor.skip_lines() {
        if sheet.cursor.eat(&[",", ";", "}"]).is_none() {
            let Ok(Statement::Rule(rule)) = sheet.rule() else { return false };
            let has_brackets =
                |term: &super::Term| term.leaves().iter().any(|it| it.text.contains(['[', ']']));
            if rule.lefts.len() > 1 || rule.lefts.iter().any(has_brackets) {
                return false;
            }
            rules += 1;
        }
    }
    rules > 0
}

fn sides(line: &str) -> Option<(&str, &str)> {
    Cursor::find_arrow(line).map(|arrow| (line[..arrow.start].trim(), line[arrow.end..].trim()))
}

fn words(text: &str) -> Vec<&str> {
    text.split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect()
}

fn other_comment(line: &str) -> Guess {
    let (at, sign) = ["//", "-- ", "/*"].iter().find_map(|sign| Some((line.find(sign)?, sign)))?;
    let (before, remark) = (&line[..at], line[at + sign.len()..].trim_end_matches("*/").trim());
    let message = format!("a remark starts with `#`, not with `{}`", sign.trim());
    (before.is_empty() || is_rules(before)).then(|| (message, format!("{before}# {remark}")))
}

fn misspelt_header(line: &str) -> Guess {
    let words = words(line);
    let headers = ["Final States", "Initial States", "Transitions", "States"];
    (1..=2.min(words.len()))
        .rev()
        .filter(|_| sides(line).is_none() && !line.contains('('))
        .find_map(|count| {
            let typed = words[..count].join(" ");
            let meant = nearest(typed.trim_end_matches(':'), headers)?;
            let text = [&[meant], &words[count..]].concat().join(" ");
            Some((format!("`{typed}` is no header"), text))
        })
}

/// `p -g-> q`, as in a word automaton.
fn labelled_arrow(line: &str) -> Guess {
    let (left, target) = sides(line)?;
    let (state, symbol) = left.split_once('-')?;
    let (state, symbol) = (state.trim(), symbol.trim_matches(['-', ' ']));
    let symbol = if matches!(symbol, "ε" | "eps") { "" } else { symbol };
    let message = "the symbol stands before the states of its children, not on the arrow";
    Some((message.into(), format!("{symbol}({state}) -> {target}"))).filter(|_| !left.contains('('))
}

fn backward_arrow(line: &str) -> Guess {
    let (target, left) = line.split_once("<-").or(line.split_once('←'))?;
    Some(("this arrow points backward".into(), format!("{} -> {}", left.trim(), target.trim())))
}

fn other_arrow(line: &str) -> Guess {
    let signs = ["==>", "=>", "⇒", "⊢", "- >", "~>", ":=", "=", ">", ":", " - "];
    let sign =
        signs.into_iter().find(|sign| line.contains(sign)).filter(|_| sides(line).is_none())?;
    let (left, right) = line.split_once(sign)?;
    let message = format!("a rule's arrow is `->`, not `{}`", sign.trim());
    Some((message, format!("{} -> {}", left.trim(), right.trim()))).filter(|_| !right.contains('{'))
}

fn other_brackets(line: &str) -> Guess {
    let (left, right) = sides(line)?;
    let round = left.replace(['[', '{', '<'], "(").replace([']', '}', '>'], ")");
    (round != left)
        .then(|| ("children stand in round brackets".into(), format!("{round} -> {right}")))
}

fn unbalanced(line: &str) -> Guess {
    let (left, right) = sides(line)?;
    let (message, left) = match (left.matches('(').count(), left.matches(')').count()) {
        (0, 1) => ("a `(` is missing", left.replacen(' ', "(", 1)),
        (opened, closed) if opened == closed + 1 && left.contains("((") => {
            ("a `(` is doubled", left.replacen("((", "(", 1))
        }
        (opened, closed) if opened == closed + 1 => ("a `)` is missing", format!("{left})")),
        (opened, closed) if opened + 1 == closed => {
            ("a `)` closes nothing", left.strip_suffix(')')?.into())
        }
        _ => return None,
    };
    Some((message.into(), format!("{left} -> {right}")))
}

fn stray_comma(line: &str) -> Guess {
    let (left, right) = sides(line)?;
    let (symbol, inside) = left.strip_suffix(')')?.split_once('(')?;
    let text = format!("{symbol}({}) -> {right}", words(inside).join(", "));
    inside
        .split(',')
        .any(|it| it.trim().is_empty())
        .then(|| ("a comma has no state beside it".into(), text))
}

fn no_brackets(line: &str) -> Guess {
    let (left, right) = sides(line).filter(|it| !it.0.contains(['(', ')']))?;
    let words = words(left);
    let (symbol, children) = words.split_first().filter(|it| !it.1.is_empty())?;
    Some((
        "the states of the children go in brackets".into(),
        format!("{symbol}({}) -> {right}", children.join(", ")),
    ))
}

/// Two bare words may as well be a remark, unless the second looks like a state.
fn no_arrow(line: &str) -> Guess {
    let (left, right) = line.rsplit_once(' ').filter(|_| sides(line).is_none())?;
    let is_state = right.len() <= 3 && right.starts_with(['q', 'p']);
    (left.ends_with(')') || is_state)
        .then(|| ("the arrow is missing".into(), format!("{} -> {right}", left.trim())))
}

/// `S -> NP VP`, where `NP` or `VP` has rules of its own.
fn phrase_structure(line: &str, text: &str) -> Guess {
    let (left, right) =
        sides(line).filter(|it| !line.contains(['(', ',']) && !it.0.contains(' '))?;
    let mut lefts = telling_lines(text).filter_map(|line| Some(sides(line.line())?.0));
    let is_grammar = lefts.any(|left| words(right).contains(&left)) && !text.contains("Final ");
    let node = |side: &str| format!("{left}({})", words(side).join(", "));
    let rule = format!("{left} -> {}", Vec::from_iter(right.split('|').map(node)).join(" | "));
    is_grammar
        .then(|| ("this rule makes a string, but a tree grammar names the node too".into(), rule))
}

fn several_targets(line: &str) -> Guess {
    let (left, right) =
        sides(line).filter(|it| !it.1.contains(['(', ')', '>', '→', '*', '+', '?']))?;
    let rules = Vec::from_iter(words(right).iter().map(|target| format!("{left} -> {target}")));
    let is_short = (2..=4).contains(&rules.len());
    is_short.then(|| ("a rule leads to one state, so each needs its own".into(), rules.join("\n")))
}

fn chain(line: &str) -> Guess {
    let (left, right) = sides(line)?;
    let (middle, last) = sides(right)?;
    Some(("a rule has one arrow".into(), format!("{left} -> {middle}\n({middle}) -> {last}")))
}
