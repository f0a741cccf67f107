//! Finds where the trees of a treebank begin and end.

use super::notation::{Lexer, Token};
use crate::text::{Diagnostic, Dialect, Found, Notation, Scanner, Span, faults, is_space};

/// How far to look for the end of a tree in Lisp once a later line has begun like another tree.
const LOOKAHEAD: usize = 8 << 20;

/// The common [`Scanner`], or else Lisp's reader, on a text that may still be arriving.
pub(crate) struct Splitter {
    /// `None` for Lisp.
    scanner: Option<Scanner>,
    /// A tree with a name in bars, which is handed out after the warning about it.
    held: Option<Found>,
    has_warned: bool,
}

impl Splitter {
    pub fn new(dialect: Dialect) -> Self {
        let scanner = (!dialect.is_lisp()).then(|| Scanner::new(dialect));
        Self { scanner, held: None, has_warned: dialect.notation.is_some() }
    }

    /// For a text that may be anything.
    pub fn for_file(dialect: Dialect) -> Self {
        Self {
            scanner: (!dialect.is_lisp()).then(|| Scanner::for_file(dialect)),
            ..Self::new(dialect)
        }
    }

    /// The next tree from `at` on, which it advances. `None` if more text is needed or there is none.
    pub fn next(
        &mut self,
        text: &str,
        at: &mut usize,
        is_whole: bool,
    ) -> Option<Result<Found, Diagnostic>> {
        let Some(scanner) = &mut self.scanner else {
            *at = text.len() - text[*at..].trim_start_matches(is_space).len();
            return Some(lisp(text, at, is_whole)?.map(|span| Found::new(span, Notation::Lisp)));
        };
        let next = self.held.take().map(Ok).or_else(|| scanner.next(text, at, is_whole))?;
        if let Ok(found) = next
            && !self.has_warned
            && let Some(warning) = name_in_bars(text, found)
        {
            (self.held, self.has_warned) = (Some(found), true);
            return Some(Err(warning));
        }
        Some(next)
    }
}

fn name_in_bars(text: &str, found: Found) -> Option<Diagnostic> {
    let own = &text[..found.span.end];
    let may_have_one = !found.is_plain
        && found.notation == Notation::Brackets
        && own[found.span.start..].contains('|');
    let mut tokens =
        may_have_one.then(|| crate::text::Lexer::new(own, found.span.start, found.style))?;
    let span = tokens.find_map(|token| match token {
        crate::text::Token::Word(word, span) => super::words::in_bars(&word).map(|_| span),
        _ => None,
    })?;
    let hint = "to read and write all of Lisp's quoting, use --tree-format lisp, or “Trees use Lisp's quoting” in the page";
    Some(Diagnostic::warning(span, "the trees have names in bars, as Lisp writes them", hint))
}

fn lisp(text: &str, at: &mut usize, is_whole: bool) -> Option<Result<Span, Diagnostic>> {
    let (mut lexer, mut depth, mut first) = (Lexer::new(text, *at), 0_usize, None);
    let mut next_tree = None;
    let fault = loop {
        let (token, span) = match lexer.next() {
            Some(Ok(token)) => token,
            Some(Err(fault)) => break fault,
            None => break never_closed(text, first?, depth.max(1)),
        };
        let start = *first.get_or_insert(span.start);
        if token == Token::Open && depth > 0 && text[..span.start].ends_with('\n') {
            next_tree.get_or_insert(span.start);
        }
        match token {
            Token::Open => depth += 1,
            Token::Close if depth == 0 => {
                *at = span.end;
                return Some(Err(faults::closes_nothing(text, span.start).leftover()));
            }
            Token::Close => depth -= 1,
            Token::Atom if span.end == text.len() && !is_whole => return None,
            Token::Atom => {}
            Token::Prefix(_) => continue,
        }
        if depth == 0 {
            *at = span.end;
            return Some(Ok(Span::new(start, span.end)));
        }
    };
    let gives_up = is_whole || text.len() - *at > LOOKAHEAD;
    let next_line = || text[fault.span.start..].find("\n(").map(|at| fault.span.start + at);
    *at = next_tree.or_else(next_line).or(is_whole.then_some(text.len())).filter(|_| gives_up)?;
    Some(Err(fault))
}

fn never_closed(text: &str, start: usize, missing: usize) -> Diagnostic {
    let label = text[start..].split(is_space).next().unwrap_or_default();
    faults::never_closed(text, Span::of(label, text), missing, ')')
}
