//! Finds where each tree of a text is and in which notation, and passes over all else. The text
//! may still be arriving.

use std::ops::ControlFlow::{self, Break, Continue};

use super::brackets::{Extent, Search, Style};
use super::labels::Spelling;
use super::surroundings::{self, Wrapper};
use super::{
    Columns, Dialect, Notation, TreeFormat, conll, foreign, latex, nltk, plausibility, terms, xml,
};
use crate::text::{Diagnostic, Span, faults, heading, is_space};

/// A line is recognised by this much of it, so that many trees on one line are no slower.
const HEAD: usize = 2 << 10;

/// A tree that is not read yet.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    pub span: Span,
    pub notation: Notation,
    /// Of a tree in round or square brackets.
    pub style: Style,
    /// Whether all its brackets are brackets, and all its words end at ASCII space.
    pub is_plain: bool,
    /// Of a sentence in CoNLL, if they are declared.
    pub columns: Option<Columns>,
}

impl Found {
    pub fn new(span: Span, notation: Notation) -> Self {
        let format =
            if notation == Notation::Square { TreeFormat::Square } else { TreeFormat::Brackets };
        Self {
            span,
            notation,
            style: Style::new(format, Spelling::Usual),
            is_plain: false,
            columns: None,
        }
    }
}

/// What has been recognised in one file.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Recognised {
    /// Of the latest tree.
    pub notation: Option<Notation>,
    pub wrapper: Option<Wrapper>,
    pub has_ids: bool,
    /// Whether it is in a format that is not read.
    pub is_foreign: bool,
    has_error: bool,
    /// Whether a document of XML has begun with `<?xml`, so that only the like starts another.
    has_prolog: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Scanner {
    dialect: Dialect,
    pub file: Recognised,
    /// What came last on the line that is being read.
    after: After,
    indent: usize,
    /// Set after a tree that was never closed.
    is_recovering: bool,
    /// Whether the first tree of each file must be plausible.
    is_wary: bool,
    has_had_trees: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum After {
    Nothing,
    Tree,
    Other,
}

/// What stands at a place, with the offset after it.
enum Item {
    Tree(Found),
    Fault(Diagnostic, usize),
    Other(usize),
}

/// A place in a text. Its methods give `None` if they need more of it.
#[derive(Clone, Copy)]
struct Spot<'a> {
    text: &'a str,
    start: usize,
    is_whole: bool,
}

impl<'a> Spot<'a> {
    fn rest(self) -> &'a str {
        &self.text[self.start..]
    }

    fn line(self) -> Option<&'a str> {
        self.rest().split_once('\n').map(|(line, _)| line).or(self.is_whole.then(|| self.rest()))
    }

    fn head(self) -> Option<&'a str> {
        let (rest, end) = (self.rest(), self.rest().floor_char_boundary(HEAD));
        let text = &self.text[..self.start + end];
        Self { text, is_whole: self.is_whole || end < rest.len(), ..self }.line().map(str::trim_end)
    }

    fn line_end(self) -> Option<usize> {
        Some(self.start + self.line()?.len())
    }

    /// The head of the next line that is not blank.
    fn next_head(self) -> Option<&'a str> {
        let rest = self.text[self.line_end()?..].trim_start();
        Self { start: self.text.len() - rest.len(), ..self }.head()
    }
}

impl Scanner {
    pub fn new(dialect: Dialect) -> Self {
        let file = Recognised::default();
        Self {
            dialect,
            file,
            after: After::Nothing,
            indent: 0,
            is_recovering: false,
            is_wary: false,
            has_had_trees: false,
        }
    }

    /// For a text that may be anything.
    pub fn for_file(dialect: Dialect) -> Self {
        Self { is_wary: dialect.notation.is_none(), ..Self::new(dialect) }
    }

    /// The next tree from `at` on, which it advances. `None` if more text is needed or there is none.
    pub fn next(
        &mut self,
        text: &str,
        at: &mut usize,
        is_whole: bool,
    ) -> Option<Result<Found, Diagnostic>> {
        loop {
            self.skip_space(text, at);
            if *at == text.len() {
                return self
                    .lack_of_trees(text)
                    .filter(|_| is_whole)
                    .map(|problem| self.report(problem));
            }
            let item = self.item(Spot { text, start: *at, is_whole })?;
            match self.if_plausible(item, text, *at) {
                Item::Tree(found) => {
                    self.has_had_trees = true;
                    (*at, self.after) = (found.span.end, After::Tree);
                    self.file.notation = Some(found.notation);
                    return Some(Ok(found));
                }
                Item::Fault(fault, end) => {
                    *at = end;
                    if text[..end].ends_with('\n') {
                        (self.after, self.indent) = (After::Nothing, 0);
                    }
                    return Some(self.report(fault));
                }
                Item::Other(end) => (*at, self.after) = (end, After::Other),
            }
        }
    }

    /// A file whose first tree is not plausible gets one message, and gives no trees.
    fn if_plausible(&mut self, item: Item, text: &str, start: usize) -> Item {
        let is_first = self.is_wary && self.file.notation.is_none() && !self.file.is_foreign;
        let (notation, end) = match &item {
            Item::Tree(found) if is_first => (found.notation, found.span.end),
            Item::Fault(fault, end) if is_first && fault.is_error() && !self.file.has_error => {
                (Notation::of(&text[start..*end]), *end)
            }
            _ => return item,
        };
        let Some(refusal) = plausibility::check(text, start, notation) else { return item };
        self.file.is_foreign = true;
        Item::Fault(refusal, end)
    }

    /// Takes in a line `# global.columns`. An input is read apart from its file, so all have the same.
    fn declare_columns(&mut self, line: &str, text: &str) -> Option<Item> {
        let declared = Columns::declared(line)?.and_then(|columns| match self.has_had_trees {
            true if columns != self.dialect.columns => {
                Err("these columns are not those of the sentences before")
            }
            _ => Ok(columns),
        });
        let span = Span::of(line, text);
        self.file.is_foreign = declared.is_err();
        self.dialect.columns = declared.unwrap_or(self.dialect.columns);
        let hint =
            "name the columns in the first line of the file, and open such files one at a time";
        declared.err().map(|message| Item::Fault(Diagnostic::error(span, message, hint), span.end))
    }

    fn report(&mut self, fault: Diagnostic) -> Result<Found, Diagnostic> {
        self.file.has_error |= fault.is_error();
        Err(fault)
    }

    fn skip_space(&mut self, text: &str, at: &mut usize) {
        let end = text.len() - text[*at..].trim_start_matches(is_space).len();
        if let Some(line_end) = text[*at..end].rfind('\n') {
            (self.after, self.indent, *at) = (After::Nothing, 0, *at + line_end + 1);
        }
        self.indent += if self.after == After::Nothing { end - *at } else { 0 };
        *at = end;
    }

    fn lack_of_trees(&self, text: &str) -> Option<Diagnostic> {
        let Recognised { notation, wrapper, has_error, .. } = self.file;
        let wrapper = wrapper.filter(|_| notation.is_none() && !has_error)?;
        let line = text.lines().find(|line| !line.trim().is_empty()).unwrap_or(text);
        let hint = format!("the text was searched for trees {}", wrapper.description());
        Some(Diagnostic { hint, ..faults::no_tree(Span::of(line, text)) })
    }

    fn item(&mut self, spot: Spot) -> Option<Item> {
        let named = self
            .dialect
            .notation
            .map(|notation| if notation == Notation::Lisp { Notation::Brackets } else { notation });
        let is_usual = self.file.wrapper.is_none() && !self.file.is_foreign;
        if is_usual
            && named.is_none_or(|notation| notation == Notation::Brackets)
            && let [b'(', b' ' | b'(' | b'A'..=b'Z', ..] = spot.rest().as_bytes()
        {
            return self.bracketed(spot, TreeFormat::Brackets);
        }
        let head = spot.head()?;
        if heading::name_in(head).is_some() {
            self.file = Recognised::default();
        }
        let may_be_row = self.after == After::Nothing
            && named.is_none_or(|notation| notation == Notation::Conllu);
        if self.file.is_foreign {
            return Some(Item::Other(spot.line_end()?));
        } else if let Some(fault) =
            head.starts_with('#').then(|| self.declare_columns(head, spot.text)).flatten()
        {
            return Some(fault);
        } else if may_be_row && self.dialect.columns.is_some() && conll::is_numbered_row(head) {
            return self.tree(spot, Notation::Conllu);
        } else if may_be_row && self.dialect.columns.is_some() && head.starts_with(char::is_numeric)
        {
            let (message, hint) = (
                "this line does not have the columns that are declared",
                "separate them with tabs",
            );
            return Some(Item::Fault(
                Diagnostic::error(Span::of(head, spot.text), message, hint),
                spot.line_end()?,
            ));
        } else if let Some(refusal) = foreign::refusal(spot.text, head).filter(|_| named.is_none())
        {
            let end = spot.line_end()?;
            self.file.is_foreign = true;
            return Some(Item::Fault(refusal, end));
        } else if may_be_row && conll::starts_sentence(head, || spot.next_head())? {
            return self.tree(spot, Notation::Conllu);
        } else if let Some(end) = surroundings::end_of_comment(head) {
            return block_comment(spot, end);
        } else if surroundings::starts_comment(head) {
            return Some(Item::Other(spot.line_end()?));
        }
        if self.starts_xml(spot, head)? {
            return self.document(spot, head);
        }
        if named != Some(Notation::Terms)
            && let Break(other) = self.surrounding(spot, head)?
        {
            return Some(other);
        }
        let is_broken_row = may_be_row && conll::is_numbered_row(head);
        let usual = if is_broken_row { Notation::Conllu } else { Notation::of(head) };
        self.tree(spot, named.unwrap_or(usual))
    }

    fn document(&mut self, spot: Spot, head: &str) -> Option<Item> {
        let (item, has_prolog) = (self.tree(spot, Notation::Xml)?, head.starts_with("<?xml "));
        self.file.has_prolog |= has_prolog;
        Some(match item {
            Item::Tree(Found { span, .. }) if self.file.has_prolog && !has_prolog => {
                let hint = "put one element round both, or start each document with `<?xml …?>`";
                Item::Fault(
                    Diagnostic::error(span, "this is a second root of one document", hint),
                    span.end,
                )
            }
            item => item,
        })
    }

    fn starts_xml(&self, spot: Spot, head: &str) -> Option<bool> {
        let starts_tag = head.starts_with('<')
            && (Wrapper::of(head).is_some()
                || head.starts_with("<!DOCTYPE")
                || head.starts_with("<?"));
        let known = self
            .dialect
            .notation
            .or(self.file.notation.filter(|&notation| notation == Notation::Xml));
        if !starts_tag || self.file.wrapper.is_some() || known.or(self.file.notation).is_some() {
            return Some(head.starts_with('<') && known == Some(Notation::Xml));
        }
        let rest = spot.rest();
        let near = &rest[..rest.floor_char_boundary(xml::LOOKED_AT)];
        let first = xml::length(near).map(|length| &near[..length]);
        // `<s>` alone is a label.
        let is_marked_up = near.contains("</") || near.contains("/>");
        let is_decided = spot.is_whole || near.len() < rest.len();
        is_decided.then(|| {
            is_marked_up
                && xml::is_document(first.filter(|line| line.contains("</")).unwrap_or(near))
        })
    }

    /// What stands at `spot`, if it belongs to the document round the trees or names the next one.
    fn surrounding(&mut self, spot: Spot, head: &str) -> Option<ControlFlow<Item>> {
        let (starts_line, other) =
            (self.after == After::Nothing, |length| Some(Break(Item::Other(spot.start + length))));
        self.file.wrapper = match self.file.wrapper.ok_or_else(|| Wrapper::of(head)) {
            // Among terms, or as the last line, `<s>` is a tree of one node.
            Err(Some(Wrapper::Markup)) if self.file.notation == Some(Notation::Terms) => None,
            Err(Some(Wrapper::Markup))
                if !head.contains([' ', '/']) && spot.next_head()?.is_empty() =>
            {
                None
            }
            known => known.map_or_else(|new| new, Some),
        };
        if let Some(wrapper) = self.file.wrapper {
            return match wrapper.passed_over(head, starts_line) {
                Some(0) => Some(Continue(())),
                Some(length) => other(length),
                None => other(spot.line()?.len()),
            };
        }
        let follows_brackets = self.file.notation == Some(Notation::Brackets);
        if !starts_line {
            // NLTK's parsers print a probability after each tree, and a table may have more columns.
            let is_column = self.file.has_ids && spot.text[..spot.start].ends_with('\t');
            let is_remark = self.after == After::Tree && (head.starts_with("(p=") || is_column);
            return if is_remark { other(spot.line()?.len()) } else { Some(Continue(())) };
        } else if let Some(length) = surroundings::after_id(spot.line().unwrap_or(head)) {
            self.file.has_ids = true;
            return other(length);
        } else if self.dialect.notation.is_some() {
            return Some(Continue(()));
        } else if surroundings::may_be_id_line(head)
            && surroundings::is_id_line(head, spot.next_head()?, self.file.has_ids)
        {
            self.file.has_ids = true;
            return other(head.len());
        } else if foreign::is_typed_dependency(head) {
            let near = &spot.rest()[..spot.rest().floor_char_boundary(HEAD)];
            if near.contains("(ROOT-0, ") && follows_brackets {
                self.file.wrapper = Some(Wrapper::Report);
                return other(head.len());
            } else if near.contains("(ROOT-0, ") {
                self.file.is_foreign = true;
                let span = Span::of(head, spot.text);
                return Some(Break(Item::Fault(foreign::typed_dependencies(span), span.end)));
            }
        }
        Some(Continue(()))
    }

    fn tree(&mut self, spot: Spot, notation: Notation) -> Option<Item> {
        let rest = spot.rest();
        let length = match notation {
            Notation::Brackets if rest.starts_with('(') => {
                return self.bracketed(spot, TreeFormat::Brackets);
            }
            Notation::Square if rest.starts_with('[') => {
                return self.bracketed(spot, TreeFormat::Square);
            }
            Notation::Conllu => Some(conll::sentence_length(rest, spot.is_whole)?),
            Notation::Xml if rest.starts_with('<') => {
                Some(xml::length(rest).or(spot.is_whole.then_some(rest.trim_end().len()))?)
            }
            Notation::Nltk if nltk::starts(rest) => nltk::length(rest),
            Notation::Forest | Notation::Qtree
                if rest.starts_with('[') || latex::opening(rest).is_some() =>
            {
                latex::length(rest)
            }
            _ => return self.term(spot),
        };
        let Some(length) = length else { return self.unclosed(spot, notation) };
        Some(Item::Tree(self.found(Span::new(spot.start, spot.start + length), notation)))
    }

    fn found(&self, span: Span, notation: Notation) -> Found {
        let found = Found { columns: self.dialect.columns, ..Found::new(span, notation) };
        Found { style: Style { keeps_quotes: self.dialect.is_tiburon, ..found.style }, ..found }
    }

    /// A tree in Python or LaTeX that does not end before the next one begins.
    fn unclosed(&mut self, spot: Spot, notation: Notation) -> Option<Item> {
        let next = if notation == Notation::Nltk { nltk::next_tree } else { latex::next_tree };
        let length = next(spot.rest()).or(spot.is_whole.then_some(spot.rest().len()))?;
        let message = format!("this tree in {} is never closed", notation.name());
        let hint = "give each bracket and brace its partner";
        let fault = Diagnostic::error(Span::of(spot.head()?, spot.text), message, hint);
        Some(Item::Fault(fault, spot.start + length))
    }

    fn bracketed(
        &mut self,
        Spot { text, start, is_whole }: Spot,
        format: TreeFormat,
    ) -> Option<Item> {
        let found = self.found(Span::default(), format.into());
        let (indent, stays_in_block) = (self.indent, self.is_recovering);
        let until = |end| Found { span: Span::new(start, end), ..found };
        match (Search { text, start, style: found.style, indent, is_whole, stays_in_block })
            .extent()
        {
            Extent::Plain(end) => Some(Item::Tree(Found { is_plain: true, ..until(end) })),
            Extent::Styled(end, style) => Some(Item::Tree(Found { style, ..until(end) })),
            Extent::Unclosed(end, fault) => {
                self.is_recovering = true;
                Some(Item::Fault(fault, end))
            }
            Extent::Unknown => None,
        }
    }

    /// A line that is nothing else.
    fn term(&self, spot: Spot) -> Option<Item> {
        let (text, line) = (spot.text, spot.line()?.trim_end_matches(is_space));
        let span = Span::of(line, text);
        let fault = if line.starts_with([')', ']']) {
            let end = span.end - line.trim_start_matches([')', ']']).len();
            return Some(Item::Fault(faults::closes_nothing(text, span.start).leftover(), end));
        } else if self.after == After::Tree
            || self.file.notation == Some(Notation::Xml) && !line.contains('(')
        {
            faults::after_tree(text, line).leftover()
        } else if surroundings::is_title(line) && self.is_title(spot, line)? {
            faults::title(span, "tree", '#')
        } else {
            return Some(Item::Tree(self.found(span, Notation::Terms)));
        };
        Some(Item::Fault(fault, span.end))
    }

    /// Prose is forgiven at the top, and just above a tree in brackets.
    fn is_title(&self, spot: Spot, line: &str) -> Option<bool> {
        if terms::read(line, 0, self.dialect.spelling()).is_ok() {
            return Some(false);
        }
        let next = spot.next_head()?;
        let is_above_tree =
            next.starts_with(['(', '[']) || self.file.has_ids && surroundings::may_be_id_line(next);
        Some(is_above_tree || !next.is_empty() && self.file.notation.is_none())
    }
}

fn block_comment(spot: Spot, end: &str) -> Option<Item> {
    let (start, rest) = (spot.start, spot.rest());
    match rest[2..].find(end) {
        Some(at) => Some(Item::Other(start + 2 + at + end.len())),
        None => spot.is_whole.then(|| {
            let span = Span::new(start, start + 2);
            let fault = Diagnostic::error(span, "this comment never ends", format!("add `{end}`"));
            Item::Fault(fault, spot.text.len())
        }),
    }
}

impl Recognised {
    /// Looks at the start of `text`, as far as its first tree.
    pub fn in_text(text: &str, dialect: Dialect) -> Self {
        const LOOKED_AT: usize = 256 << 10;
        let text = &text[..text.floor_char_boundary(LOOKED_AT)];
        let (mut scanner, mut at) = (Scanner::new(dialect), 0);
        while scanner
            .next(text, &mut at, true)
            .is_some_and(|found| found.is_err_and(|problem| !problem.is_error()))
        {}
        scanner.file
    }

    /// Looks only at what the first line of `text` starts.
    pub fn at_start(text: &str, dialect: Dialect) -> Self {
        let lines = text.split_inclusive('\n').take(2).map(str::len).sum();
        let (mut scanner, mut at) = (Scanner::new(dialect.by_content()), 0);
        let start = scanner
            .next(&text[..lines], &mut at, true)
            .map(|found| found.map_or_else(|problem| problem.span, |found| found.span).start);
        let first = text.lines().next().unwrap_or_default();
        let notation = Some(Notation::of(first)).filter(|_| start == Some(0));
        let is_on_it = start.is_some_and(|start| start < first.len());
        if is_on_it {
            Self { notation: scanner.file.notation.or(notation), ..scanner.file }
        } else {
            Self::default()
        }
    }

    /// Whether the text can be nothing but a file of trees. Rules and sentences can look like
    /// brackets or terms.
    pub fn is_unmistakable(self) -> bool {
        use Notation::*;
        let is_set_in = self.wrapper.is_some() && self.notation.is_some();
        self.is_foreign
            || is_set_in
            || matches!(self.notation, Some(Conllu | Nltk | Forest | Qtree | Xml))
    }

    /// As in "brackets, between SGML tags".
    pub fn description(self) -> Option<String> {
        let setting =
            self.wrapper.map(Wrapper::description).or(self.has_ids.then_some("each after its id"));
        let parts = [self.notation?.name()].into_iter().chain(setting);
        Some(Vec::from_iter(parts).join(", "))
    }
}
