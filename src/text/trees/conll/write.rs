//! Writes a rewritten sentence back into its rows.
//!
//! Heads follow from the tree. Each word of it is matched with its old row, which gives the columns
//! that the tree does not hold. The words are then numbered afresh, and ranges, empty nodes, enhanced
//! dependencies and the comment `# text` follow them.

use super::super::{Dialect, ReadTree};
use super::enhanced::{Enhanced, Id, parse_id, write_id};
use super::order::Origins;
use super::rows::{Kind, Row, Table, comment};
use super::spacing::{Spacing, Token, with_gap};
use super::universal;
use super::words::{self, Word};
use crate::collections::HashMap;
use crate::prose::shortened;
use crate::text::{Span, normalize};
use crate::tree::Tree;

/// A row of the new sentence, with the old one whose spacing it takes.
struct Line<'a> {
    row: &'a Row<'a>,
    cells: Vec<String>,
}

/// A token of several words that still stand together.
struct Range<'a> {
    line: Line<'a>,
    words: usize,
}

/// `verbatim` changed to read as `new`, or else why it cannot be. `text` reads as `old`, and holds
/// the sentence's comments too.
pub(in crate::text::trees) fn rewritten(
    [text, verbatim]: [&str; 2],
    old: &ReadTree,
    new: &Tree,
    origins: Option<Origins>,
    dialect: Dialect,
) -> Result<String, String> {
    let no_sentence = |why: String| format!("the result is no sentence in CoNLL: {why}");
    let table = Table::read(text, old.span, dialect.columns).map_err(|error| error.message)?;
    let mut words =
        words::of(&table, old, new, origins, dialect.dependencies).map_err(no_sentence)?;
    let mut ranges = ranges(&table, &words);
    let comments = &text[..old.span.start];
    let wording = comment(comments, "text");
    let new_wording = respace(&table, wording, &mut words, &mut ranges);
    let lines = lines(&table, words, ranges);
    let lines = lines.iter().map(|line| line.written([text, verbatim]));
    let lines = lines.collect::<Result<Vec<_>, _>>().map_err(no_sentence)?;

    let line_end = ["\r\n", "\r"].into_iter().find(|end| verbatim.contains(end)).unwrap_or("\n");
    let rows = lines.join(line_end);
    let claims_ud = wording.is_some() && comment(comments, "sent_id").is_some();
    if claims_ud && dialect.columns.is_none() && !dialect.allows_any_labels {
        check_labels(&table, &normalize(&rows))?;
    }
    let mut out = verbatim[..old.span.start].to_owned();
    if let Some((wording, new)) = wording.zip(new_wording) {
        out.replace_range(Span::of(wording, text).range(), &new);
    }
    Ok(out + &rows + &verbatim[old.span.end..])
}

/// A sentence of Universal Dependencies must stay one.
fn check_labels(old: &Table, rows: &str) -> Result<(), String> {
    let new = Table::read(rows, Span::new(0, rows.len()), None).map_err(|error| error.message)?;
    let Some(fault) = universal::fault(&new).filter(|_| universal::fault(old).is_none()) else {
        return Ok(());
    };
    Err(format!(
        "{fault}; to write it all the same, switch on “Any labels” under the trees, or pass --any-labels"
    ))
}

/// By the position of their first words. A token that has lost or gained a word is that token no more.
fn ranges<'a>(table: &'a Table<'a>, words: &[Word]) -> HashMap<usize, Range<'a>> {
    let (rows, form) = (table.words(), table.columns.form);
    let places = words.iter().enumerate().filter_map(|(place, word)| Some((word.old?, place)));
    let places = HashMap::from_iter(places);
    let range = |first: usize, row: &'a Row<'a>| {
        let (place, old) = (*places.get(&first)?, rows.get(first..row.end_of_range()?)?);
        let new = words.get(place..place + old.len()).filter(|new| !new.is_empty())?;
        new.iter().zip(first..).all(|(word, old)| word.old == Some(old)).then_some(())?;
        let before = String::from_iter(old.iter().map(|(row, _)| row.cells[form]));
        let now = String::from_iter(new.iter().map(|word| word.cells[form].as_str()));
        let mut cells = row.owned_cells();
        if now != before {
            // Only a token that is spelt as its words are can follow a new spelling.
            let is_joined =
                |own: &&mut String| **own == before && !now.contains(char::is_whitespace);
            cells.get_mut(form).filter(is_joined)?.clone_from(&now);
        }
        cells[0] = format!("{}-{}", place + 1, place + new.len());
        Some((place, Range { line: Line { row, cells }, words: new.len() }))
    };
    let (mut ranges, mut before) = (HashMap::default(), 0);
    for row in &table.rows {
        before += usize::from(matches!(row.kind, Kind::Word(_)));
        ranges.extend(row.end_of_range().and_then(|_| range(before, row)));
    }
    ranges
}

/// Sets `SpaceAfter`, and gives the new text of the sentence, if its tokens are other ones now.
fn respace(
    table: &Table,
    text: Option<&str>,
    words: &mut [Word],
    ranges: &mut HashMap<usize, Range>,
) -> Option<String> {
    let (rows, columns) = (table.words(), table.columns);
    let is_as_before = |(place, word): (usize, &Word)| {
        word.old == Some(place) && word.cells[columns.form] == rows[place].0.cells[columns.form]
    };
    if words.len() == rows.len() && words.iter().enumerate().all(is_as_before) {
        return None;
    }
    let length = |place: usize| ranges.get(&place).map_or(1, |range| range.words);
    let next = |&place: &usize| Some(place + length(place)).filter(|&next| next < words.len());
    let places = Vec::from_iter(std::iter::successors(Some(0), next));
    let token = |&place: &usize| {
        let cells = ranges.get(&place).map_or(&words[place].cells, |range| &range.line.cells);
        let old = words[place].old.map(|first| first..=first + length(place) - 1);
        Token { form: cells.get(columns.form).map_or("", String::as_str), old }
    };
    let tokens = Vec::from_iter(places.iter().map(token));
    let gaps = Spacing::of(table, text).gaps(&tokens);
    let text =
        String::from_iter(tokens.iter().zip(&gaps).flat_map(|(token, gap)| [token.form, gap]));
    for (place, gap) in places.into_iter().zip(gaps) {
        let cells =
            ranges.get_mut(&place).map_or(&mut words[place].cells, |range| &mut range.line.cells);
        if let Some(misc) = columns.misc.and_then(|column| cells.get_mut(column)) {
            *misc = with_gap(misc, gap);
        }
    }
    Some(text.trim_end().into())
}

/// All the rows in their order, with their new numbers.
fn lines<'a>(
    table: &'a Table<'a>,
    words: Vec<Word>,
    mut ranges: HashMap<usize, Range<'a>>,
) -> Vec<Line<'a>> {
    let (rows, columns, enhanced) = (table.words(), table.columns, Enhanced::new(table, &words));
    let mut ids: HashMap<Id, Id> =
        enhanced.nodes.iter().copied().zip((1..).map(|new| (new, 0))).collect();
    ids.insert((0, 0), (0, 0));
    // The comments and empty nodes after each new word. They follow the latest word that is left.
    let (mut others, mut old, mut new) = (vec![Vec::<&Row>::new(); words.len() + 1], 0, 0);
    let mut empty_nodes = vec![0; words.len() + 1];
    for row in &table.rows {
        match (&row.kind, parse_id(row.cells[0])) {
            (Kind::Word(_), _) => {
                old += 1;
                new = ids.get(&(old, 0)).map_or(new, |id| id.0);
            }
            (Kind::Range, _) => {}
            (Kind::Empty, Some(id)) if enhanced.dropped.contains(&id) => {}
            (Kind::Empty, Some(id)) => {
                empty_nodes[new] += 1;
                ids.insert(id, (new, empty_nodes[new]));
                others[new].push(row);
            }
            _ => others[new].push(row),
        }
    }
    let numbered = |row, mut cells: Vec<String>, node: Option<Id>| {
        if let Some(node) = node.filter(|_| columns.is_numbered) {
            cells[0] = write_id(ids[&node]);
            if let Some(cell) = columns.enhanced.and_then(|column| cells.get_mut(column)) {
                *cell = enhanced.cell(node, cell, &ids);
            }
        }
        Line { row, cells }
    };
    let other = |&row: &&'a Row<'a>| numbered(row, row.owned_cells(), parse_id(row.cells[0]));
    let mut lines = Vec::from_iter(others[0].iter().map(other));
    for (place, Word { old, head, mut cells }) in words.into_iter().enumerate() {
        lines.extend(ranges.remove(&place).map(|range| range.line));
        cells[columns.head] = head.to_string();
        lines.push(numbered(rows[old.unwrap_or(0)].0, cells, Some(enhanced.nodes[place])));
        lines.extend(others[place + 1].iter().map(other));
    }
    lines
}

impl Line<'_> {
    /// The old row as it was typed, with the cells that differ.
    fn written(&self, [text, verbatim]: [&str; 2]) -> Result<String, String> {
        let (Span { start: mut copied, end }, mut line) =
            (Span::of(self.row.line, text), String::new());
        let has_tabs = self.row.line.contains('\t');
        let ends_cell = |c: char| matches!(c, '\t' | '\n' | '\r') || !has_tabs && c.is_whitespace();
        for (old, new) in self.row.cells.iter().zip(&self.cells).filter(|(old, new)| *old != new) {
            if new.is_empty() || new.trim_ascii() != new || new.contains(ends_cell) {
                return Err(format!("a column cannot hold `{}`", shortened(new, 24)));
            }
            let place = Span::of(old, text);
            line.extend([&verbatim[copied..place.start], new]);
            copied = place.end;
        }
        Ok(line + &verbatim[copied..end])
    }
}
