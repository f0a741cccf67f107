//! The rows and columns of one sentence.

use crate::limits::LimitReached;
use crate::prose::shortened;
use crate::text::{Diagnostic, Span};

const MOST_COLUMNS: usize = 64;

/// Which column holds what.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Columns {
    pub(super) count: usize,
    /// Whether the first holds the word's number.
    pub is_numbered: bool,
    pub form: usize,
    pub lemma: Option<usize>,
    pub tag: Option<usize>,
    pub xpos: Option<usize>,
    pub features: Option<usize>,
    pub head: usize,
    pub relation: Option<usize>,
    /// CoNLL-U's second layer of dependencies.
    pub enhanced: Option<usize>,
    pub misc: Option<usize>,
}

const CONLLU: &str = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC";

impl Columns {
    /// What a line `# global.columns = ID FORM …` of CoNLL-U Plus says, unless that is just CoNLL-U's.
    /// The error is a clause.
    pub(in crate::text) fn declared(line: &str) -> Option<Result<Option<Self>, &'static str>> {
        let names = Vec::from_iter(comment(line, "global.columns")?.split_whitespace());
        let column = |wanted: &[&str]| names.iter().position(|name| wanted.contains(name));
        let (Some(0), Some(form), Some(head)) =
            (column(&["ID"]), column(&["FORM"]), column(&["HEAD"]))
        else {
            return Some(Err("a tree needs the columns ID, FORM and HEAD, with ID first"));
        };
        let columns = Self {
            count: names.len(),
            is_numbered: true,
            form,
            lemma: column(&["LEMMA"]),
            tag: column(&["UPOS", "UPOSTAG"]),
            xpos: column(&["XPOS", "XPOSTAG"]),
            features: column(&["FEATS"]),
            head,
            relation: column(&["DEPREL"]),
            enhanced: column(&["DEPS"]),
            misc: column(&["MISC"]),
        };
        let is_usual = names.iter().copied().take(10).eq(CONLLU.split(' '));
        Some(if names.len() > MOST_COLUMNS {
            Err("there are more than 64 columns")
        } else {
            Ok((!is_usual).then_some(columns))
        })
    }

    /// Those that the first line of a text declares.
    pub fn in_text(text: &str) -> Option<Self> {
        let first = Some(text.trim_start()).filter(|text| text.starts_with('#'))?.lines().next()?;
        Self::declared(first)?.ok()?
    }

    /// CoNLL-U has the head in the seventh. The shorter formats end with it, or with it and the
    /// relation: Malt-TAB has a form and a tag before, and CoreNLP a number, form, lemma, tag and entity.
    fn of(cells: &[&str], is_numbered: bool) -> Option<Self> {
        let (count, form) = (cells.len(), usize::from(is_numbered));
        let ends_with_head = count == 3 || cells.last().is_some_and(|cell| is_number(cell));
        let head =
            if count >= 8 { 6 } else { count.checked_sub(if ends_with_head { 1 } else { 2 })? };
        let between = head.checked_sub(form + 1).filter(|&count| is_numbered || count == 1)?;
        let column = |is_there: bool, column| is_there.then_some(column);
        Some(Self {
            count,
            is_numbered,
            form,
            lemma: column(between > 1, form + 1),
            tag: column(between > 0, form + between.min(2)),
            xpos: column(between == 4, 4),
            features: column(between == 4, 5),
            head,
            relation: column(head + 1 < count, head + 1),
            enhanced: column(count > 8, 8),
            misc: column(count > 9, 9),
        })
    }
}

/// A relation without its subtypes.
pub(super) fn main_relation(relation: &str) -> &str {
    relation.split(':').next().unwrap_or(relation)
}

pub(super) enum Kind {
    /// With the number of its head.
    Word(usize),
    /// A token of several words, `1-2`.
    Range,
    /// `3.1`
    Empty,
    Comment,
}

pub(super) struct Row<'a> {
    pub kind: Kind,
    pub line: &'a str,
    pub cells: Vec<&'a str>,
}

impl<'a> Row<'a> {
    /// `None` if the column is missing or empty.
    pub fn cell(&self, column: Option<usize>) -> Option<&'a str> {
        self.cells.get(column?).copied().filter(|&cell| cell != "_" && !cell.is_empty())
    }
}

pub(super) struct Table<'a> {
    pub columns: Columns,
    pub rows: Vec<Row<'a>>,
}

/// Editors often turn the tabs into spaces.
fn cells(line: &str) -> Vec<&str> {
    if line.contains('\t') {
        line.split('\t').take(MOST_COLUMNS).map(str::trim_ascii).collect()
    } else {
        line.split_whitespace().take(MOST_COLUMNS).collect()
    }
}

fn is_number(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_id(cell: &str) -> bool {
    cell.split(['-', '.']).all(is_number)
}

fn first_cell(line: &str) -> &str {
    line.split(char::is_whitespace).next().unwrap_or_default()
}

/// Whether it looks like a row of CoNLL-U, whatever mistakes it has.
pub(in crate::text::trees) fn is_numbered_row(line: &str) -> bool {
    let is_term = line
        .split_whitespace()
        .nth(1)
        .is_some_and(|second| second.len() > 1 && second.starts_with('('));
    is_id(first_cell(line))
        && if line.contains('\t') {
            cells(line).len() >= 3
        } else {
            cells(line).len() >= 7 && !is_term
        }
}

/// `owls NNS 2 nsubj`
fn is_unnumbered_row(line: &str) -> bool {
    let is_tag = |tag: &str| {
        !tag.contains(['>', '→', ' ']) && (line.contains('\t') || !tag.contains(char::is_lowercase))
    };
    matches!(cells(line)[..], [_, tag, head] | [_, tag, head, _] if is_number(head) && is_tag(tag))
}

/// Whether `line` is a sound row. Without tabs, a short one is believed only if the `next` is one
/// too; `None` if that is not known yet.
pub(in crate::text::trees) fn starts_sentence<'a>(
    line: &str,
    next: impl FnOnce() -> Option<&'a str>,
) -> Option<bool> {
    if !line.contains(|c: char| c.is_ascii_digit()) || line.starts_with("# ") {
        return Some(false);
    } else if is_numbered_row(line) {
        let cells = cells(line);
        if Columns::of(&cells, true).is_some_and(|columns| is_number(cells[columns.head])) {
            return Some(true);
        }
    }
    let has_tag = || {
        line.split_whitespace().nth(1).is_some_and(|second| second.starts_with(char::is_uppercase))
    };
    Some(
        is_unnumbered_row(line)
            && (line.contains('\t')
                || has_tag() && !line.contains('(') && is_unnumbered_row(next()?)),
    )
}

/// CoNLL-2008 and 2009 have more columns before the head, which is the ninth.
pub(in crate::text::trees) fn has_predicted_columns(line: &str) -> bool {
    let is_head = |cell: &str| is_number(cell) || cell == "_";
    first_cell(line) == "1" && {
        let cells = cells(line);
        let is_conllu = || is_number(cells[6]) && cells[7].starts_with(char::is_lowercase);
        cells.len() >= 11
            && is_head(cells[8])
            && (is_number(cells[8]) || is_number(cells[9]))
            && !is_conllu()
    }
}

/// Whether the rows start with their numbers. In a short table a first word `1` might be either.
fn is_numbered(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim);
    let first = lines.next().unwrap_or_default();
    let (id, second) = (first_cell(first), lines.next().map(first_cell).unwrap_or_default());
    let starts_count = id == "1" && (second.is_empty() || is_id(second)) || id.starts_with("1-");
    is_id(id) && (cells(first).len() > 4 || starts_count) || !is_unnumbered_row(first)
}

/// Of the sentence that starts `text`; `None` if more text is needed. Numbered rows end before a
/// comment or a word numbered 1, so blank lines, missing or doubled, do them no harm.
pub(in crate::text::trees) fn sentence_length(text: &str, is_whole: bool) -> Option<usize> {
    let (is_numbered, mut end, mut words, mut after_blank) = (is_numbered(text), 0, 0, false);
    for line in text.split_inclusive('\n').filter(|line| is_whole || line.ends_with('\n')) {
        let (line, id) = (line.trim_ascii(), first_cell(line.trim_start()));
        let is_other = line.starts_with(['<', '#']) && !line.contains('\t');
        let is_over = if is_numbered {
            let restarts = id == "1" || id.starts_with("1-") || id.starts_with("0.");
            let is_stray = after_blank && !line.trim().is_empty() && !is_numbered_row(line);
            words > 0 && restarts || is_stray || is_other && line.starts_with('<')
        } else {
            line.trim().is_empty() || is_other && !is_unnumbered_row(line)
        };
        if is_over && end > 0 {
            return Some(end);
        }
        after_blank = line.trim().is_empty();
        if !after_blank && (end == 0 || !is_numbered || !line.starts_with('#')) {
            end = Span::of(line, text).end;
            words += usize::from(!id.contains(['-', '.']));
        }
    }
    is_whole.then_some(end)
}

/// Where the comment lines begin that `text` ends with, or else its length.
pub(crate) fn start_of_comments(text: &str) -> usize {
    let lines = text.rsplit('\n').map(str::trim).filter(|line| !line.is_empty());
    let first = lines.take_while(|line| line.starts_with('#')).last();
    first.map_or(text.len(), |line| Span::of(line, text).start)
}

/// The value of the last comment `# key = value` in `comments`.
pub(super) fn comment<'a>(comments: &'a str, key: &str) -> Option<&'a str> {
    comments.lines().rev().find_map(|line| {
        let (name, value) = line.trim_start().strip_prefix('#')?.split_once('=')?;
        (name.trim() == key).then(|| value.trim())
    })
}

impl<'a> Table<'a> {
    /// Without `declared` columns, their number tells what they are.
    pub fn read(text: &'a str, span: Span, declared: Option<Columns>) -> Result<Self, Diagnostic> {
        let error = |part, message: String, hint: &str| {
            Diagnostic::error(Span::of(part, text), message, hint)
        };
        let is_numbered = declared.is_some() || is_numbered(&text[span.range()]);
        let row = |line: &'a str| {
            let kind = match first_cell(line) {
                id if is_numbered && id.starts_with('#') => Kind::Comment,
                id if is_numbered && id.contains('-') => Kind::Range,
                id if is_numbered && id.contains('.') => Kind::Empty,
                _ => Kind::Word(0),
            };
            Row { kind, line, cells: cells(line) }
        };
        let lines =
            text[span.range()].lines().map(str::trim_ascii).filter(|line| !line.trim().is_empty());
        let mut rows: Vec<Row> = Vec::new();
        for line in lines {
            LimitReached::check_tree(rows.len() + 2).map_err(|limit| {
                Diagnostic::limit(Span::of(line, text), &limit, "split the sentence")
            })?;
            rows.push(row(line));
        }
        let is_word = |row: &Row| matches!(row.kind, Kind::Word(_));
        let Some(widest) =
            rows.iter().rev().filter(|row| is_word(row)).max_by_key(|row| row.cells.len())
        else {
            let hint = "add a line for each word of the range";
            return Err(Diagnostic::error(span, "this sentence has no words", hint));
        };
        let count = declared.map_or(widest.cells.len(), |columns| columns.count);
        let columns = declared.or_else(|| Columns::of(&widest.cells, is_numbered));
        for (number, row) in (1..).zip(rows.iter_mut().filter(|row| is_word(row))) {
            let own = row.cells.len();
            let Some(columns) = columns.filter(|columns| {
                if declared.is_some() {
                    own == count
                } else {
                    own > if count < 8 { columns.head } else { 7 }
                }
            }) else {
                let wanted = if (3..8).contains(&count) || declared.is_some() {
                    format!("the {count}")
                } else {
                    "CoNLL-U's 10".into()
                };
                let hint = "separate the columns with tabs, and write _ for an empty one";
                return Err(error(
                    row.line,
                    format!("this line has {own} of {wanted} columns"),
                    hint,
                ));
            };
            if is_numbered && row.cells[0].parse() != Ok(number) {
                let hint = "number the words of each sentence from 1";
                return Err(error(row.cells[0], format!("word {number} should come next"), hint));
            }
            let head = row.cells[columns.head];
            row.kind = Kind::Word(head.parse::<usize>().map_err(|_| {
                let hint = format!(
                    "column {} holds the head's number, or 0 for the root",
                    columns.head + 1
                );
                error(head, format!("the head `{}` is not a number", shortened(head, 24)), &hint)
            })?);
        }
        Ok(Self { columns: columns.expect("there is a word, and it has its columns"), rows })
    }

    /// In the order of the sentence, each with the number of its head.
    pub fn words(&self) -> Vec<(&Row<'a>, usize)> {
        let word = |row| {
            if let &Row { kind: Kind::Word(head), .. } = row { Some((row, head)) } else { None }
        };
        self.rows.iter().filter_map(word).collect()
    }
}
