//! CoNLL-U: a word on each line, with its head's number in the seventh column.

use super::ReadTree;
use crate::limits::LimitReached;
use crate::prose::shortened;
use crate::text::{Diagnostic, Span};
use crate::tree::{Label, Tree};

struct Word<'a> {
    form: &'a str,
    head: usize,
    head_span: Span,
    relation: &'a str,
}

/// Editors often turn the tabs into spaces.
fn columns(line: &str) -> Vec<&str> {
    if line.contains('\t') {
        line.split('\t').take(10).map(str::trim).collect()
    } else {
        line.split_whitespace().take(10).collect()
    }
}

pub(super) fn is_word_line(line: &str) -> bool {
    let is_id = |id: &str| {
        id.starts_with(|c: char| c.is_ascii_digit())
            && id.chars().all(|c| c.is_ascii_digit() || c == '-' || c == '.')
    };
    line.split_whitespace().next().is_some_and(is_id)
        && columns(line).len() >= if line.contains('\t') { 3 } else { 8 }
        && !line.split_whitespace().nth(1).is_some_and(|second| {
            second.len() > 1 && second.starts_with('(') && !line.contains('\t')
        })
}

/// A sentence ends before a comment or a word numbered 1, so blank lines, missing or doubled, do no harm.
pub(super) fn sentence_end(text: &str, start: usize) -> usize {
    let (mut end, mut words, mut after_blank) = (start, 0, false);
    for line in text[start..].split('\n').map(str::trim) {
        let id = line.split_whitespace().next().unwrap_or_default();
        let restarts = id == "1" || id.starts_with("1-") || id.starts_with("0.");
        if (words > 0 && restarts) || (after_blank && !line.is_empty() && !is_word_line(line)) {
            break;
        }
        after_blank = line.is_empty();
        if !line.is_empty() && !line.starts_with('#') {
            end = Span::of(line, text).end;
            words += usize::from(!id.contains(['-', '.']));
        }
    }
    end
}

pub(super) fn read(text: &str, span: Span) -> Result<ReadTree, Diagnostic> {
    let words = read_words(text, span)?;
    let mut dependents = vec![Vec::new(); words.len() + 1];
    for (i, word) in words.iter().enumerate() {
        let no_such_word = || {
            Diagnostic::error(
                word.head_span,
                format!("there is no word {} to be the head", word.head),
                format!("use 0 for the root, or a number up to {}", words.len()),
            )
        };
        dependents.get_mut(word.head).ok_or_else(no_such_word)?.push(i + 1);
    }
    let root = if let [only] = dependents[0][..] { only } else { 0 };
    let mut dependencies = Vec::with_capacity(words.len());
    let mut reached = vec![false; words.len() + 1];
    let tree = Tree::unfold(root, |position| {
        reached[position] = true;
        let (form, relation) =
            position.checked_sub(1).map_or(("", ""), |i| (words[i].form, words[i].relation));
        dependencies.push((position, Label::from(if relation == "_" { "" } else { relation })));
        (Label::from(form), dependents[position].iter().copied())
    });
    match words.iter().zip(&reached[1..]).find(|(_, reached)| !**reached) {
        Some((word, _)) => {
            let message =
                format!("the heads above `{}` go round in a circle", shortened(word.form, 24));
            Err(Diagnostic::error(
                word.head_span,
                message,
                "give one of these words the head 0, or a head outside the circle",
            ))
        }
        None => Ok(ReadTree { tree, span, dependencies }),
    }
}

/// `verbatim` with the labels of `new` as its forms, if that has the shape of `old`.
pub(super) fn relabelled(text: &str, verbatim: &str, old: &ReadTree, new: &Tree) -> Option<String> {
    let words = read_words(text, old.span).ok().filter(|_| *old.tree == **new)?;
    let mut forms = vec![""; words.len() + 1];
    new.nodes().for_each(|node| forms[old.dependencies[node.index()].0] = new.label(node));
    let (mut out, mut copied) = (String::new(), 0);
    for (word, form) in words.iter().zip(&forms[1..]) {
        let place = Span::of(word.form, text);
        out.extend([&verbatim[copied..place.start], form]);
        copied = place.end;
    }
    Some(out + &verbatim[copied..])
}

fn read_words(text: &str, span: Span) -> Result<Vec<Word<'_>>, Diagnostic> {
    let mut words = Vec::new();
    for line in text[span.range()]
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let error =
            |part, message: String, hint| Diagnostic::error(Span::of(part, text), message, hint);
        let [id, form, _, _, _, _, head, relation, ..] = columns(line)[..] else {
            let message = format!("this line has {} of CoNLL-U's 10 columns", columns(line).len());
            return Err(error(
                line,
                message,
                "separate the columns with tabs, and write _ for an empty one",
            ));
        };
        if id.contains(['-', '.']) {
            continue;
        } else if id.parse() != Ok(words.len() + 1) {
            return Err(error(
                id,
                format!("word {} should come next", words.len() + 1),
                "number the words of each sentence from 1",
            ));
        }
        let not_a_number = |_| {
            error(
                head,
                format!("the head `{}` is not a number", shortened(head, 24)),
                "column 7 holds the head's number, or 0 for the root",
            )
        };
        LimitReached::check_tree(words.len() + 2)
            .map_err(|limit| Diagnostic::limit(Span::of(id, text), &limit, "split the sentence"))?;
        words.push(Word {
            form,
            head: head.parse().map_err(not_a_number)?,
            head_span: Span::of(head, text),
            relation,
        });
    }
    if words.is_empty() {
        return Err(Diagnostic::error(
            span,
            "this sentence has no words",
            "add a line for each word of the range",
        ));
    }
    Ok(words)
}
