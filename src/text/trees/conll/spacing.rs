//! The spaces between the tokens of a rewritten sentence, for `# text` and `SpaceAfter=No`.
//!
//! A space belongs to two tokens, so it stays only where they stay neighbours. Between new neighbours
//! there is one, unless a punctuation mark stood close to its old neighbour on that side. Without its
//! comma `Oh, we` is `Oh we`, and without its verb `Dogs bark.` is `Dogs.`

use std::ops::RangeInclusive;

use super::rows::{Kind, Row, Table};

const NO_SPACE: &str = "SpaceAfter=No";

/// A token of the new sentence.
pub(super) struct Token<'a> {
    pub form: &'a str,
    /// The positions of the old words that it is made of.
    pub old: Option<RangeInclusive<usize>>,
}

/// How the old sentence was spaced.
pub(super) struct Spacing<'a> {
    forms: Vec<&'a str>,
    /// After each word. It is `None` within a token of several.
    gaps: Vec<Option<&'a str>>,
    /// Whether its script does without spaces.
    is_unspaced: bool,
}

impl Row<'_> {
    /// The number of the last word of a range.
    pub fn end_of_range(&self) -> Option<usize> {
        self.cells[0].split_once('-').filter(|_| matches!(self.kind, Kind::Range))?.1.parse().ok()
    }
}

impl<'a> Spacing<'a> {
    /// It follows `text` as far as that has the forms, and else MISC.
    pub fn of(table: &Table<'a>, mut text: Option<&'a str>) -> Self {
        let (form, misc) = (table.columns.form, table.columns.misc);
        let forms = Vec::from_iter(table.words().iter().map(|(row, _)| row.cells[form]));
        let (mut gaps, mut words, mut covered) = (vec![None; forms.len()], 0, 0);
        for row in &table.rows {
            words += usize::from(matches!(row.kind, Kind::Word(_)));
            let last = row.end_of_range().unwrap_or(words).min(forms.len());
            if last <= covered || matches!(row.kind, Kind::Empty | Kind::Comment) {
                continue;
            }
            let rest =
                text.zip(row.cells.get(form)).and_then(|(text, form)| text.strip_prefix(form));
            text = rest.map(str::trim_start);
            let is_close =
                row.cell(misc).is_some_and(|misc| misc.split('|').any(|entry| entry == NO_SPACE));
            gaps[last - 1] = Some(match rest.zip(text) {
                Some((rest, next)) if !next.is_empty() => &rest[..rest.len() - next.len()],
                _ if is_close => "",
                _ => " ",
            });
            covered = last;
        }
        let pairs =
            forms.windows(2).zip(&gaps).filter(|(pair, _)| pair.iter().all(|form| is_word(form)));
        let is_close =
            |(pair, gap): (&[&str], &Option<&str>)| *gap == Some("") && !pair[1].is_ascii();
        let is_unspaced = 2 * pairs.clone().filter(|&pair| is_close(pair)).count() > pairs.count();
        Self { forms, gaps, is_unspaced }
    }

    fn is_close_after(&self, word: usize) -> bool {
        word + 1 < self.forms.len() && self.gaps[word] == Some("")
    }

    /// Like a comma, but unlike a hyphen.
    fn closes(&self, word: usize) -> bool {
        let joins = self.is_close_after(word) && is_word(self.forms[word + 1]);
        word > 0 && !is_word(self.forms[word]) && self.is_close_after(word - 1) && !joins
    }

    fn opens(&self, word: usize) -> bool {
        let follows_space = word == 0 || !self.is_close_after(word - 1);
        !is_word(self.forms[word]) && self.is_close_after(word) && follows_space
    }

    /// What follows each token. What follows the last is as before, since the next sentence counts on it.
    pub fn gaps(&self, tokens: &[Token]) -> Vec<&'a str> {
        let between = |pair: &[Token]| {
            let left = pair[0].old.as_ref().map(|words| *words.end());
            let right = pair[1].old.as_ref().map(|words| *words.start());
            match left.filter(|left| right == Some(left + 1)) {
                Some(left) => self.gaps[left].unwrap_or(" "),
                None if self.is_unspaced => "",
                None if left.is_some_and(|left| self.opens(left)) => "",
                None if right.is_some_and(|right| self.closes(right)) => "",
                None => " ",
            }
        };
        let last = self.gaps.last().copied().flatten().unwrap_or(" ");
        tokens.windows(2).map(between).chain([last]).collect()
    }
}

fn is_word(form: &str) -> bool {
    form.contains(char::is_alphanumeric)
}

/// `misc` for a token that is followed by `gap`.
pub(super) fn with_gap(misc: &str, gap: &str) -> String {
    let mut parts = Vec::from_iter(misc.split('|').filter(|part| !["", "_"].contains(part)));
    if parts.contains(&NO_SPACE) == gap.is_empty() {
        return misc.into();
    }
    parts.retain(|part| !part.starts_with("SpaceAfter=") && !part.starts_with("SpacesAfter="));
    if gap.is_empty() {
        let place = parts.iter().position(|&part| part > NO_SPACE).unwrap_or(parts.len());
        parts.insert(place, NO_SPACE);
    }
    if parts.is_empty() { "_".into() } else { parts.join("|") }
}
