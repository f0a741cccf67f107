//! Completes the name at an editor's caret, or finds its definition.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use crate::collections::IndexMap;
use crate::contract::Bench;
use crate::contract::names::{Mention, Role, Wording};
use crate::document::Editor;
use crate::text::Span;

const MOST_OFFERED: usize = 40;
/// Unless the reader asks, a name is completed from this many letters on.
const LEAST_TYPED: usize = 2;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lookup {
    pub wish: Wish,
    pub editor: Editor,
    /// The caret's line, on either side of it.
    pub before: String,
    pub after: String,
    /// The texts to look in, or the starts of long ones.
    pub texts: Vec<(Editor, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Wish {
    /// Completions that the reader has not asked for.
    Suggestions,
    Completions,
    Definition,
}

/// Positions and lengths are in UTF-16 units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Found {
    /// How much of a name is typed, and each name with its role, best first.
    Names(usize, Vec<(String, String)>),
    Definition(Editor, usize, usize),
    /// A name that the rules do not have.
    Undefined(String),
    Nothing,
}

pub(super) fn look_up(bench: &dyn Bench, lookup: &Lookup) -> Found {
    let found = match lookup.wish {
        Wish::Definition => definition(bench, lookup),
        Wish::Suggestions | Wish::Completions => completions(bench, lookup),
    };
    found.unwrap_or(Found::Nothing)
}

impl Lookup {
    fn own_text(&self) -> &str {
        self.texts.iter().find(|(editor, _)| *editor == self.editor).map_or("", |(_, text)| text)
    }
}

/// In a part of the text `whole`.
fn mentions<'a>(bench: &dyn Bench, editor: Editor, text: &'a str, whole: &str) -> Vec<Mention<'a>> {
    if editor.is_source() {
        return bench.mentions(text, whole);
    }
    Wording { separators: "()[],", comments: "" }.mentions(text, |word| {
        let is_comment = word.first.starts_with(['#', '%', ';'])
            && word.before.trim_start().chars().next().is_none_or(|c| c != '(');
        // Of a line of CoNLL-U, only the form is in the tree.
        let is_column = word.first.starts_with(|c: char| c.is_ascii_digit())
            && (word.before.ends_with('\t') || word.after.starts_with('\t'));
        (!is_comment && (!is_column || word.number == 1))
            .then(|| Mention::new(word.text, Role::Label, false))
    })
}

fn units(text: &str) -> usize {
    text.encode_utf16().count()
}

fn completions(bench: &dyn Bench, lookup: &Lookup) -> Option<Found> {
    // With one more letter, the bench says whether a name may stand here, and where it starts.
    let line = format!("{}a", lookup.before);
    let here = mentions(bench, lookup.editor, &line, lookup.own_text()).pop();
    let here = here.filter(|mention| Span::of(mention.name, &line).end == line.len())?;
    let typed = here.name.strip_suffix('a')?;
    let is_early = typed.chars().count() < LEAST_TYPED;
    if lookup.wish == Wish::Suggestions
        && (is_early || lookup.after.starts_with(char::is_alphanumeric))
    {
        return None;
    }
    let fits = |mention: &Mention| {
        let start = mention.stem.get(..typed.len()).filter(|_| mention.stem != typed);
        start.is_some_and(|start| start.eq_ignore_ascii_case(typed))
            && (lookup.editor.is_source() || mention.role == Role::Label)
    };
    // Each name with the mention that says most about it, and how often it occurs.
    let mut names: IndexMap<&str, (Mention, usize)> = IndexMap::default();
    let weight = |mention: &Mention| (mention.role != Role::Label, mention.defines);
    for (editor, text) in &lookup.texts {
        for mention in mentions(bench, *editor, text, text).into_iter().filter(fits) {
            let (best, count) = names.entry(mention.stem).or_insert((mention, 0));
            *count += 1;
            if weight(&mention) > weight(best) {
                *best = mention;
            }
        }
    }
    let mut names: Vec<_> = names.into_values().collect();
    names.sort_by_key(|(mention, count)| {
        let has_other_case = !mention.stem.starts_with(typed);
        let is_unexpected = here.role != Role::Label && mention.role != here.role;
        (has_other_case, is_unexpected, mention.role == Role::Label, Reverse(*count))
    });
    let offer = |(it, _): &(Mention, usize)| (it.stem.into(), it.role.name().into());
    Some(Found::Names(units(typed), names.iter().take(MOST_OFFERED).map(offer).collect()))
}

/// The first definition or rule, looked for in the caret's editor first. Without one, the first use.
fn definition(bench: &dyn Bench, lookup: &Lookup) -> Option<Found> {
    let (line, caret) = ([&*lookup.before, &lookup.after].concat(), lookup.before.len());
    let here =
        mentions(bench, lookup.editor, &line, lookup.own_text()).into_iter().rfind(|mention| {
            let span = Span::of(mention.name, &line);
            (span.start..=span.end).contains(&caret)
        })?;
    let has_any_case = matches!(here.role, Role::Predicate | Role::Function);
    let mut best = None;
    for (editor, text) in lookup.texts.iter().filter(|(editor, _)| editor.is_source()) {
        for it in bench.mentions(text, text) {
            let is_same = it.stem == here.stem
                || it.name == here.name
                || has_any_case && it.stem.eq_ignore_ascii_case(here.stem);
            let is_elsewhere = lookup.editor.is_source() && *editor != lookup.editor;
            // A label of a tree is not the state or rule that is spelled the same.
            let is_unlike = it.role != here.role;
            let is_foreign = is_unlike && !lookup.editor.is_source();
            let drawbacks = [is_foreign, is_elsewhere, !it.defines, is_unlike, it.name != it.stem];
            if is_same && best.is_none_or(|(least, _, _, _)| drawbacks < least) {
                best = Some((drawbacks, *editor, text, it.name));
            }
        }
    }
    let Some((_, editor, text, name)) = best else {
        return Some(Found::Undefined(here.name.into()));
    };
    let from = units(&text[..Span::of(name, text).start]);
    Some(Found::Definition(editor, from, from + units(name)))
}
