//! Says what a line that cannot be read was meant to be. A guess counts only if the mended line reads as
//! a rule, and makes no states out of words that are none.

use std::borrow::Cow;

use super::declarations::{HEADERS, Header};
use super::{Cursor, Dialect, Kind, Reading, Statements, parser};
use crate::collections::HashSet;
use crate::prose::{counted, nearest, shortened};
use crate::text::{Diagnostic, Severity, Span};

type Known<'a> = HashSet<Cow<'a, str>>;
/// What is wrong with a line, and the line as it should be.
type Guess = Option<(String, String)>;

const FOR_ALL_KINDS: [fn(&str, &Known) -> Guess; 7] =
    [other_comment, backward_arrow, other_arrow, other_brackets, unbalanced, stray_comma, no_arrow];
const FOR_BOTTOM_UP: [fn(&str, &Known) -> Guess; 4] =
    [labelled_arrow, no_brackets, several_targets, chain];

fn mended(span: Span, (message, text): (String, String)) -> Diagnostic {
    let shown = shortened(&text.replace('\n', "` and `"), 80);
    Diagnostic::error(span, message, format!("write `{shown}`"))
        .with_repair("Mend it", [(span, text)])
}

pub(super) fn guess(read: &Statements, kind: Kind, span: Span) -> Option<Diagnostic> {
    // A larger text was written by a program, and each guess looks at all of it.
    (read.rules.len() <= 2_000)
        .then(|| guess_among(&read.vocabulary(), kind, span, read.written(span)))?
}

pub(super) fn guess_among(known: &Known, kind: Kind, span: Span, line: &str) -> Option<Diagnostic> {
    if line.contains(['"', '“']) {
        return None;
    } else if kind == Kind::BottomUp
        && let Some(fault) = missing_keyword(span, line)
    {
        return Some(fault);
    }
    let guesses = FOR_BOTTOM_UP.iter().filter(|_| kind.is_bottom_up()).chain(&FOR_ALL_KINDS);
    let mut guesses = guesses.filter_map(|guess| guess(line, known));
    guesses
        .find(|(_, text)| text.starts_with("# ") || is_rules(text, kind))
        .map(|guess| mended(span, guess))
}

/// For a line without a guess. `fault` is what the parser stumbled on.
pub(super) fn describe(kind: Kind, span: Span, line: &str, fault: Diagnostic) -> Diagnostic {
    let example = match kind {
        Kind::Grammar => "write a rule as `S -> f(A, b)`",
        Kind::StringGrammar => "write a rule as `S -> NP VP`",
        Kind::TopDown | Kind::Transducer => "write a rule as `q(f(x1, x2)) → f(p(x1), q(x2))`",
        _ if kind.is_one_statement() => "only the alphabet stands above an expression or a formula",
        _ => "write a rule as `f(p, q) -> r`, or as `a -> q` for a leaf",
    };
    let (message, hint) = match Cursor::sides(line) {
        _ if line.contains(['"', '“']) || fault.repair.is_some() => return fault,
        Some(("", _)) => ("this rule has nothing before its arrow", example),
        Some((_, "")) if kind.is_bottom_up() => {
            ("this rule does not say which state the node gets", "write a state after the arrow")
        }
        Some((_, "")) => ("this rule has no right side", example),
        Some((left, _)) if kind == Kind::Unranked && left.ends_with(['*', '+', '?']) => (
            "the last sign is outside the brackets of the children",
            "put it inside them, as in `ul((item note)+)`",
        ),
        Some(_) => return fault,
        None if super::declarations::starts_declaration(line) => return fault,
        None if line.ends_with(')') && line.matches('(').count() == line.matches(')').count() => {
            ("this is a tree, or a rule without its arrow", example)
        }
        None if line.contains('(') => ("this rule is unfinished", example),
        None if line.contains('=') => (
            "this is no set that rules have",
            "name their sets `Σ`, `Q`, `Qf` and `Δ`, or `N`, `S` and `P`, as in `Qf = {q1}`",
        ),
        None => return without_arrow(span, line),
    };
    Diagnostic::error(span, message, hint)
}

/// A line that belongs to a notation whose first line is not there.
fn missing_keyword(span: Span, line: &str) -> Option<Diagnostic> {
    let has_operator = |text: &str| {
        [")*", ")+", ")?", "* ", "+ ", "*)", "+)", "?)", " | "]
            .iter()
            .any(|sign| text.contains(sign))
    };
    let (message, hint) = match Cursor::sides(line) {
        Some((left, right))
            if has_operator(left) && left.ends_with(')')
                || right.ends_with(['*', '+', '?']) && right.contains(' ') =>
        {
            (
                "this rule has a regular expression for its children",
                "start with a line `Unranked`, and write such rules as `book(title author+) -> b`",
            )
        }
        None if line.contains(['∃', '∀']) => {
            ("this looks like a formula", "start with `Ops f:2 a:0` and a line `Formula`")
        }
        None if line.contains(['□', '*', '+'])
            && line.contains('(')
            && !line.contains(['>', '=', '/']) =>
        {
            ("this looks like an expression", "put a line `Expression` above it")
        }
        _ => return None,
    };
    Some(Diagnostic::error(span, message, hint))
}

/// Words that are no rule.
pub(super) fn without_arrow(span: Span, line: &str) -> Diagnostic {
    if !line.contains(' ') {
        let message = format!("`{}` stands alone", shortened(line, 40));
        return Diagnostic::error(
            span,
            message,
            "a rule needs an arrow, and a state a header such as `Final States`",
        );
    }
    let hint = "if it is a remark, start it with `#`";
    Diagnostic::error(span, "this line has no arrow, so it is no rule", hint)
}

/// A line that starts with nearly a header, and goes on with names.
pub(super) fn misspelt_header(span: Span, line: &str, known: &Known) -> Option<Diagnostic> {
    let words = words(line);
    let lists = HEADERS.iter().filter(|(header, _)| *header != Header::Title);
    let headers =
        lists.flat_map(|(_, spellings)| spellings.split('|')).filter(|header| header.len() > 4);
    let counts = (1..=2.min(words.len()))
        .rev()
        .filter(|_| Cursor::sides(line).is_none() && !line.contains('('));
    counts.filter(|_| !known.contains(words[0])).find_map(|count| {
        let typed = words[..count].join(" ");
        let meant = nearest(
            typed.trim_end_matches(':'),
            headers.clone().filter(|header| header.split(' ').count() == count || count == 1),
        )?;
        let meant = Vec::from_iter(meant.split(' ').map(crate::prose::capitalized));
        let rest = &line[Span::of(words[count - 1], line).end..];
        let is_list =
            words[count..].iter().any(|word| known.contains(word.trim_matches(['{', '}'])))
                || rest.is_empty() && !line.ends_with(':')
                || count == 2;
        is_list.then(|| mended(span, (format!("`{typed}` is no header"), meant.join(" ") + rest)))
    })
}

/// One message for a text that is mostly not understood, with one repair if all its lines have one mistake.
pub(super) fn condensed(reading: &Reading, diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let read = &reading.statements;
    let errors =
        Vec::from_iter(diagnostics.iter().filter(|fault| fault.severity == Severity::Error));
    let is_sound = |span: Span| {
        !errors.iter().any(|error| span.start <= error.span.start && error.span.end <= span.end)
    };
    let sound = read.rules.iter().filter(|rule| is_sound(rule.span)).take(errors.len()).count();
    let is_limited = diagnostics.iter().any(|fault| fault.severity == Severity::Limit);
    let [first, _, ..] = errors[..] else { return diagnostics };
    if sound >= errors.len() || is_limited && sound > 0 {
        return diagnostics;
    }
    let is_capped = errors.len() >= super::MAX_MESSAGES;
    let lines = if is_capped { "most lines".into() } else { counted(errors.len(), "line") };
    if errors.iter().any(|error| error.message != first.message) {
        let message = match reading.understanding.format {
            Some(_) => {
                format!("{lines} cannot be read as {}, which you chose", reading.kind().name())
            }
            None => format!("{lines} cannot be read, so these may be the rules of another tool"),
        };
        let hint = format!(
            "here, {}; {}",
            first.message,
            if first.repair.is_some() { "Help has the notations" } else { &first.hint }
        );
        return vec![Diagnostic::error(first.span, message, hint)];
    }
    let repairs = errors.iter().map(|error| Some(error.repair.as_ref()?.edits.clone()));
    let edits = repairs.collect::<Option<Vec<_>>>().unwrap_or_default().concat();
    let all = Diagnostic::error(
        first.span,
        &first.message,
        format!("{}; that goes for {lines}", first.hint),
    );
    vec![all.with_repair("Mend them all", edits)]
}

fn is_rules(text: &str, kind: Kind) -> bool {
    let read = parser::parse(text, Dialect::Plain);
    let is_sound = |rule| {
        let (left, rights) = (read.left(rule), read.rights(rule));
        let fits = match kind {
            _ if kind.is_grammar() => left.is_bare(),
            Kind::TopDown | Kind::Transducer => !left.is_bare(),
            _ => left.0.iter().skip(1).all(|node| !node.name.text.is_empty()),
        };
        fits && read.lefts(rule).len() == 1
            && !rule.is_equation
            && !left.leaves().any(|leaf| leaf.contains(['[', ']']))
            && (rights.iter().all(|side| side.terms == 1) || kind == Kind::StringGrammar)
    };
    read.leftovers.is_empty()
        && read.start.is_none()
        && !read.rules.is_empty()
        && read.rules.iter().all(is_sound)
}

fn words(text: &str) -> Vec<&str> {
    text.split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect()
}

fn other_comment(line: &str, _: &Known) -> Guess {
    let (at, sign) = ["//", "-- ", "/*"].iter().find_map(|sign| Some((line.find(sign)?, sign)))?;
    let (before, remark) = (&line[..at], line[at + sign.len()..].trim_end_matches("*/").trim());
    let message = format!("a remark starts with `#`, not with `{}`", sign.trim());
    Some((message, format!("{before}# {remark}")))
}

/// `p -g-> q`, as in a word automaton.
fn labelled_arrow(line: &str, _: &Known) -> Guess {
    let (left, target) = Cursor::sides(line)?;
    let (state, symbol) = left.split_once('-')?;
    let (state, symbol) = (state.trim(), symbol.trim_matches(['-', ' ']));
    let symbol = if matches!(symbol, "ε" | "eps") { "" } else { symbol };
    let message = "the symbol stands before the states of its children, not on the arrow";
    Some((message.into(), format!("{symbol}({state}) -> {target}"))).filter(|_| !left.contains('('))
}

fn backward_arrow(line: &str, _: &Known) -> Guess {
    let (target, left) = line.split_once("<-").or(line.split_once('←'))?;
    Some(("this arrow points backward".into(), format!("{} -> {}", left.trim(), target.trim())))
}

fn other_arrow(line: &str, _: &Known) -> Guess {
    let signs = ["==>", "=>", "⊢", "- >", "~>", ":=", "=", ">", ":", " - ", " – ", "-"];
    let sign = signs.into_iter().find(|sign| line.contains(sign));
    let sign = sign.filter(|_| Cursor::sides(line).is_none())?;
    let (left, right) = line.split_once(sign)?;
    let message = format!("a rule's arrow is `->`, not `{}`", sign.trim());
    Some((message, format!("{} -> {}", left.trim(), right.trim()))).filter(|_| !right.contains('{'))
}

fn other_brackets(line: &str, _: &Known) -> Guess {
    let (left, right) = Cursor::sides(line)?;
    let round = left.replace(['[', '{', '<'], "(").replace([']', '}', '>'], ")");
    (round != left)
        .then(|| ("children stand in round brackets".into(), format!("{round} -> {right}")))
}

/// With one opening bracket there is only one place for its partner.
fn unbalanced(line: &str, _: &Known) -> Guess {
    let (left, right) = Cursor::sides(line)?;
    let (message, left) = match (left.matches('(').count(), left.matches(')').count()) {
        (0, 1) => ("a `(` is missing", left.replacen(' ', "(", 1)),
        (2, 1) if left.contains("((") => ("a `(` is doubled", left.replacen("((", "(", 1)),
        (1, 0) => ("a `)` is missing", format!("{left})")),
        (1, 2) => ("a `)` closes nothing", left.strip_suffix(')')?.into()),
        _ => return None,
    };
    Some((message.into(), format!("{left} -> {right}")))
}

fn stray_comma(line: &str, _: &Known) -> Guess {
    let (left, right) = Cursor::sides(line)?;
    let (symbol, inside) =
        left.strip_suffix(')')?.split_once('(').filter(|(_, inside)| !inside.contains('('))?;
    let text = format!("{symbol}({}) -> {right}", words(inside).join(", "));
    let has_gap = inside.split(',').any(|child| child.trim().is_empty());
    has_gap.then(|| ("a comma has no state beside it".into(), text))
}

fn no_brackets(line: &str, known: &Known) -> Guess {
    let (left, right) = Cursor::sides(line).filter(|(left, _)| !left.contains(['(', ')']))?;
    let words = words(left);
    let (symbol, children) = words.split_first()?;
    let text = format!("{symbol}({}) -> {right}", children.join(", "));
    let are_states = !children.is_empty() && children.iter().all(|child| known.contains(*child));
    are_states.then(|| ("the states of the children go in brackets".into(), text))
}

/// Two bare words may as well be a remark, unless the rules have one of them.
fn no_arrow(line: &str, known: &Known) -> Guess {
    let mut depth = 0;
    let (left, right) = line.split_once(|c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ' ' && depth == 0
    })?;
    let is_meant = left.ends_with(')') || known.contains(left) || known.contains(right.trim());
    let text = format!("{left} -> {}", right.trim());
    (is_meant && Cursor::sides(line).is_none()).then(|| ("the arrow is missing".into(), text))
}

fn several_targets(line: &str, known: &Known) -> Guess {
    let (left, right) = Cursor::sides(line)?;
    let rules = Vec::from_iter(words(right).iter().map(|target| format!("{left} -> {target}")));
    // The words of this very line are known too, if it was read as a string.
    let is_state =
        |word: &&str| known.contains(*word) && (word.len() < 3 || word.ends_with(char::is_numeric));
    let are_states =
        rules.len() > 1 && words(right).iter().all(is_state) && !words(right).contains(&"if");
    are_states
        .then(|| ("a rule leads to one state, so each needs its own".into(), rules.join("\n")))
}

fn chain(line: &str, _: &Known) -> Guess {
    let (left, right) = Cursor::sides(line)?;
    let (middle, last) = Cursor::sides(right)?;
    Some(("a rule has one arrow".into(), format!("{left} -> {middle}\n({middle}) -> {last}")))
}
