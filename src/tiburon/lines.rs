//! A file's lines: comments, the `% TYPE` line, arrows and endings, and what kind of file it is.

use super::side::{Cursor, Marks};
use crate::prose::shortened;
use crate::text::{Diagnostic, Span, heading};

/// What a file in Tiburon's formats holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FileKind {
    Transducer,
    Grammar,
    Trees,
}

/// The kind that the first line declares, or else the kind that most rules look like.
pub(crate) fn file_kind(text: &str) -> FileKind {
    match declared_type(text) {
        Some("RTG" | "CFG") => return FileKind::Grammar,
        Some("TREE" | "TREEBATCH" | "STRING" | "STRINGBATCH") => return FileKind::Trees,
        _ => {}
    }
    let (mut dotted, mut plain) = (0, 0);
    for line in content(text).filter_map(RuleLine::split).take(200) {
        let quoted_state = line.left.starts_with('"') && line.left.matches('"').count() == 2;
        let is_state = quoted_state && line.left.ends_with('"');
        if !is_state && line.left.contains(['.', '(']) { dotted += 1 } else { plain += 1 }
    }
    match (dotted, plain) {
        (0, 0) => FileKind::Trees,
        _ if dotted >= plain => FileKind::Transducer,
        _ => FileKind::Grammar,
    }
}

fn declared_type(text: &str) -> Option<&str> {
    text.lines().next()?.strip_prefix("% TYPE ").map(str::trim_ascii)
}

/// The error in the `% TYPE` line, if it names no type.
pub(crate) fn check_type(text: &str) -> Option<Diagnostic> {
    let name = declared_type(text)?;
    let known = ["RTG", "CFG", "TREE", "STRING", "TREEBATCH", "STRINGBATCH"];
    (!known.contains(&name)).then(|| {
        Diagnostic::error(
            Span::of(name, text),
            format!("`{}` is not a file type", shortened(name, 30)),
            "write RTG, CFG, TREE, TREEBATCH, STRING or STRINGBATCH, or remove the line: \
             transducers have none",
        )
    })
}

/// The lines that are not blank, without comments and indentation.
pub(super) fn content(text: &str) -> impl Iterator<Item = &str> {
    text.lines()
        .map(|line| line.split_once('%').map_or(line, |(before, _)| before).trim_ascii())
        .filter(|line| !line.trim().is_empty())
}

/// Whether only blanks and comments lie between `line` and the heading of a further file.
pub(super) fn starts_file(text: &str, line: &str) -> bool {
    let above = text[..Span::of(line, text).start].rsplit('\n');
    let mut remarks = above.take_while(|line| content(line).next().is_none());
    remarks.any(|line| heading::name_in(line).is_some())
}

/// `left -> right # weight @ tie`, not yet looked into.
pub(super) struct RuleLine<'a> {
    pub whole: &'a str,
    pub left: &'a str,
    pub right: &'a str,
    pub weight: Option<f64>,
    pub tie: Option<i64>,
}

impl<'a> RuleLine<'a> {
    /// Splits at the last arrow, if there is one.
    pub fn split(whole: &'a str) -> Option<Self> {
        let (left, right) =
            whole.rsplit_once("->").or_else(|| whole.split_once(['→', '⟶', '⇒']))?;
        Some(Self::of_sides(whole, left, right))
    }

    pub fn of_sides(whole: &'a str, left: &'a str, right: &'a str) -> Self {
        let (right, tie) = ending(right, '@', |tie| tie.parse().ok());
        let (right, weight) = ending(right, '#', number);
        Self { whole, left: left.trim_ascii(), right: right.trim_ascii(), weight, tie }
    }
}

/// Whether a line with this right side would be split so as to give it back.
pub(crate) fn stays_whole(right: &str, has_weight: bool) -> bool {
    let line = format!("-> {right}{}", if has_weight { " # 1" } else { "" });
    RuleLine::split(&line).is_some_and(|line| line.right == right)
}

/// Takes `marker value` off the end of `text`, if it ends that way.
fn ending<T>(text: &str, marker: char, read: impl Fn(&str) -> Option<T>) -> (&str, Option<T>) {
    text.rsplit_once(marker)
        .and_then(|(rest, value)| Some((rest, Some(read(value.trim())?))))
        .unwrap_or((text, None))
}

/// A finite Java floating-point literal.
fn number(text: &str) -> Option<f64> {
    let digits = text.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(text);
    digits.parse().ok().filter(|number: &f64| number.is_finite())
}

/// Goes by the majority, so that one typing mistake cannot turn trees into strings.
pub(super) fn have_flat_right_sides(text: &str, lines: &[RuleLine], is_grammar: bool) -> bool {
    match declared_type(text) {
        Some("RTG") => return false,
        Some("CFG") => return true,
        _ => {}
    }
    let mut lead = 0isize;
    for line in lines {
        let marks = if is_grammar { Marks::Neither } else { Marks::Dot };
        let mut cursor = Cursor::new(text, line.right, marks);
        let mut names = 0;
        while cursor.item().is_ok() {
            names += 1;
            if cursor.rest().is_empty() || cursor.rest().starts_with(['(', '#', '@']) {
                break;
            }
        }
        if cursor.rest().starts_with('(') {
            lead -= 1;
        } else if names > 1 {
            lead += 1;
        }
    }
    lead > 0
}

/// Warns of a character that looks like syntax but, to Tiburon, is part of a symbol.
pub(super) fn odd_character(text: &str, line: &str) -> Option<Diagnostic> {
    if line.is_ascii() {
        return None;
    }
    let odd = |c: char| !c.is_ascii() && c.is_whitespace() || "“”\u{200b}\u{feff}".contains(c);
    let found = line.split('"').step_by(2).flat_map(|unquoted| unquoted.matches(odd)).next()?;
    let (message, hint) = if found.contains(['“', '”']) {
        ("this curly quote is read as part of a symbol", "quote with a straight `\"`")
    } else {
        ("this no-break or unusual space is read as part of a symbol", "type a plain space")
    };
    Some(Diagnostic::warning(Span::of(found, text), message, hint))
}
