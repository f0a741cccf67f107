//! Accounts for the text that was no statement. It is skipped as prose only where it cannot be a damaged
//! rule or declaration, which would start or end with a name that the statements have.

use std::borrow::Cow;

use super::statements::Leftover;
use super::{Cursor, Holds, Kind, MAX_MESSAGES, Statements, mistakes};
use crate::collections::HashSet;
use crate::text::{Diagnostic, Span, faults};

#[derive(Clone, Copy, PartialEq)]
enum Prose {
    /// A few words that the statements do not have.
    Words,
    /// Too many of those for a rule, whatever else it has.
    Sentence,
}

fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split(|c: char| !c.is_alphanumeric() && !"_'’".contains(c)).filter(|word| !word.is_empty())
}

fn as_prose(line: &str, known: &HashSet<Cow<str>>, kind: Kind) -> Option<Prose> {
    let is_foreign = |word: &str| {
        word.chars().count() > 1
            && word.chars().all(|c| c.is_alphabetic() || "'’".contains(c))
            && !known.contains(word)
    };
    let is_known = |word: &str| known.contains(word) || known.contains(word.trim_matches('\''));
    let (first, last) = (words(line).next()?, words(line).last()?);
    let foreign = words(line).filter(|word| is_foreign(word)).count();
    let has_signs =
        line.contains(['=', '>', '<', '|', '{', '}', '←']) || Cursor::find_arrow(line).is_some();
    let has_term =
        line.match_indices('(').any(|(at, _)| line[..at].ends_with(char::is_alphanumeric));
    let is_article = matches!(first, "A" | "I")
        && foreign > 0
        && kind != Kind::StringGrammar
        && !line.contains(" - ");
    let is_closed = line.ends_with(['.', ':', '?']);
    if has_signs || is_known(first) && !is_article {
        None
    } else if foreign > 2 && is_closed || foreign > 3 && !has_term {
        Some(Prose::Sentence)
    } else {
        (foreign > 0 && !has_term && (!is_known(last) || line.ends_with(':')))
            .then_some(Prose::Words)
    }
}

/// A sentence such as "we start from S" would change the meaning, if nothing else names a start.
fn names_start(read: &Statements, line: &str, known: &HashSet<Cow<str>>, kind: Kind) -> bool {
    let is_telling = |word: &str| {
        ["start", "axiom", "initial"].iter().any(|sign| word.to_lowercase().starts_with(sign))
    };
    let first = read.rules.first().map_or("", |rule| read.left(rule).head().text);
    !kind.is_bottom_up()
        && read.start.is_none()
        && read.list(Holds::Initials).is_none()
        && words(line).any(is_telling)
        && words(line).any(|word| known.contains(word))
        && words(line).all(|word| word != first)
}

pub(super) fn account_for(read: &mut Statements, kind: Kind, diagnostics: &mut Vec<Diagnostic>) {
    let mut leftovers = std::mem::take(&mut read.leftovers);
    if read.dialect.is_tiburon() {
        return diagnostics
            .extend(leftovers.into_iter().map(|leftover| leftover.fault).take(MAX_MESSAGES));
    }
    // A start state belongs only to what goes from the root down, and only if none is declared.
    let is_wanted =
        !kind.is_bottom_up() && !kind.is_one_statement() && read.list(Holds::Initials).is_none()
            || read.rules.is_empty() && read.lists.is_empty();
    let is_listed =
        |name: &str| read.members(Holds::Initials).any(|member| member.name.text == name);
    if let Some(name) = read.start.filter(|name| !is_wanted && !is_listed(name.text)) {
        leftovers.push(Leftover {
            span: name.span(),
            fault: mistakes::without_arrow(name.span(), name.text),
        });
        read.start = None;
    }
    if leftovers.is_empty() {
        return;
    }
    let (known, mut top) = (read.vocabulary(), Cursor::new(read.text, 0));
    top.skip_lines();
    let mut errors = 0;
    for Leftover { span, fault } in leftovers {
        let line = read.written(span);
        let misspelt = mistakes::misspelt_header(span, line, &known);
        let prose = as_prose(line, &known, kind)
            .filter(|&prose| prose == Prose::Sentence || misspelt.is_none());
        let is_title = span.start == top.at && line.starts_with(char::is_uppercase);
        let said = match prose {
            Some(_) if names_start(read, line, &known, kind) => {
                let hint = "name it on a line such as `Start: S`, or start this line with `#`";
                Diagnostic::error(
                    span,
                    "this sentence seems to name the start, but sentences are not read",
                    hint,
                )
            }
            Some(_) if read.has_sets => {
                read.skipped.push(span);
                continue;
            }
            Some(_) if is_title => faults::title(span, "rule", '#'),
            Some(Prose::Sentence) => {
                let (message, hint) = (
                    "this line has no arrow, so it is skipped as prose",
                    "if it is a remark, start it with `#`",
                );
                Diagnostic::warning(span, message, hint).with_repair(
                    "Make it a remark",
                    [(Span::new(span.start, span.start), "# ".into())],
                )
            }
            _ if errors == MAX_MESSAGES => continue,
            _ => misspelt
                .or_else(|| mistakes::guess_among(&known, kind, span, line))
                .unwrap_or_else(|| mistakes::describe(kind, span, line, fault)),
        };
        errors += usize::from(said.is_error());
        read.skipped.extend((!said.is_error()).then_some(span));
        diagnostics.push(said);
    }
}
