//! Finds where the trees of a treebank begin and end.

use super::notation::{Lexer, Token};
use crate::text::{Diagnostic, Span, TreeFormat, faults, is_space};

/// How input trees are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Dialect {
    #[default]
    ByContent,
    Only(TreeFormat),
    Lisp,
}

impl Dialect {
    pub(super) fn format(self) -> Option<TreeFormat> {
        if let Self::Only(format) = self { Some(format) } else { None }
    }
}

/// How far to look for the end of a tree once a later line has begun like another tree.
const LOOKAHEAD: usize = 8 << 20;
/// How many bytes are passed over at once.
const BLOCK: usize = 16;

pub(super) fn ends_word(byte: u8) -> bool {
    matches!(byte, b'(' | b')' | b' ' | b'\t'..=b'\r')
}

/// Finds where trees begin and end, in a text that may still be arriving.
pub(crate) struct Splitter {
    dialect: Dialect,
    seen_tree: bool,
    /// The last tree ended on the line that is being read.
    is_mid_line: bool,
    /// After a tree that was never closed, a bracket in the first column always starts a new one.
    is_recovering: bool,
}

impl Splitter {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, seen_tree: false, is_mid_line: false, is_recovering: false }
    }

    /// The next tree from `at` on, which it advances. `None` if more text is needed or there is none.
    pub fn next(
        &mut self,
        text: &str,
        at: &mut usize,
        is_whole: bool,
    ) -> Option<Result<Span, Diagnostic>> {
        loop {
            let rest = text[*at..].trim_start_matches(is_space);
            let start = text.len() - rest.len();
            self.is_mid_line &= !text[*at..start].contains('\n');
            *at = start;
            let first = *rest.as_bytes().first()?;
            if self.dialect == Dialect::Lisp {
                return self.lisp(text, at, is_whole);
            } else if first == b'(' {
                return self.bracketed(text, at, is_whole, *b"()");
            }
            let is_terms = self.dialect == Dialect::Only(TreeFormat::Terms);
            let after_name = rest.bytes().take(200).skip_while(|&it| it != b']' && it != b' ');
            if first == b'[' && !is_terms && !after_name.take(2).eq(*b"](") {
                return self.bracketed(text, at, is_whole, *b"[]");
            }
            let line = &rest[..rest.find('\n').or(is_whole.then_some(rest.len()))?];
            let follows = |mark| line.strip_prefix(mark).is_some_and(|it| !it.starts_with('('));
            if ["#", "%", ";", "//", "*x*"].into_iter().any(follows) {
                *at += line.len();
                continue;
            }
            return self.unbracketed(text, at, is_whole, line);
        }
    }

    fn bracketed(
        &mut self,
        text: &str,
        at: &mut usize,
        is_whole: bool,
        [open, close]: [u8; 2],
    ) -> Option<Result<Span, Diagnostic>> {
        let (start, bytes) = (*at, text.as_bytes());
        let (mut depth, mut next_tree) = (0_usize, None);
        let mut i = start;
        while let Some(&byte) = bytes.get(i) {
            depth = depth + usize::from(byte == open) - usize::from(byte == close);
            if depth == 0 {
                (*at, self.seen_tree, self.is_mid_line) = (i + 1, true, true);
                return Some(Ok(Span::new(start, i + 1)));
            } else if byte == b'\n' && next_tree.is_none() && bytes.get(i + 1) == Some(&open) {
                next_tree = Some((i, depth));
                if self.is_recovering {
                    break;
                }
            }
            i += 1;
            while (i - start).is_multiple_of(BLOCK)
                && let Some(after) = depth_after_block(&bytes[i..], depth, [open, close])
            {
                (i, depth) = (i + BLOCK, after);
            }
        }
        let gives_up = self.is_recovering || text.len() - start > LOOKAHEAD;
        let (end, missing) = if is_whole {
            next_tree.unwrap_or((text.len(), depth))
        } else {
            next_tree.filter(|_| gives_up)?
        };
        (*at, self.is_recovering) = (end, true);
        Some(Err(never_closed(text, start, missing, close.into())))
    }

    /// A word, a term, a sentence of CoNLL-U, or something that is no tree.
    fn unbracketed(
        &mut self,
        text: &str,
        at: &mut usize,
        is_whole: bool,
        line: &str,
    ) -> Option<Result<Span, Diagnostic>> {
        let (start, span) = (*at, Span::of(line.trim_end_matches(is_space), text));
        if line.starts_with([')', ']']) {
            *at += line.len() - line.trim_start_matches([')', ']']).len();
            return Some(Err(faults::closes_nothing(text, start)));
        }
        let is_row = line.starts_with(|c: char| c.is_ascii_digit())
            && line.split_whitespace().nth(6).is_some()
            && (line.contains('\t') || line.contains(" _ "));
        if is_row || self.dialect == Dialect::Only(TreeFormat::Conllu) {
            let is_blank = |row: &&str| row.ends_with('\n') && row.trim().is_empty();
            let blank = text[start..].split_inclusive('\n').find(is_blank);
            *at = blank.map(|row| Span::of(row, text).start).or(is_whole.then_some(text.len()))?;
            self.seen_tree = true;
            return Some(Ok(Span::of(text[start..*at].trim_end(), text)));
        }
        *at += line.len();
        let words = line.split(['(', '[']).next().unwrap_or(line).split_whitespace().count();
        Some(if self.is_mid_line {
            Err(faults::after_tree(text, &text[span.range()]))
        } else if !std::mem::replace(&mut self.seen_tree, true) && words > 1 {
            Err(faults::title(span, "tree", '#'))
        } else {
            Ok(span)
        })
    }

    fn lisp(&self, text: &str, at: &mut usize, is_whole: bool) -> Option<Result<Span, Diagnostic>> {
        let (mut lexer, mut depth, mut first) = (Lexer::new(text, *at), 0_usize, None);
        let mut next_tree = None;
        let fault = loop {
            let (token, span) = match lexer.next() {
                Some(Ok(token)) => token,
                Some(Err(fault)) => break fault,
                None => break never_closed(text, first?, depth.max(1), ')'),
            };
            let start = *first.get_or_insert(span.start);
            if token == Token::Open && depth > 0 && text[..span.start].ends_with('\n') {
                next_tree.get_or_insert(span.start);
                if self.is_recovering {
                    break never_closed(text, start, depth, ')');
                }
            }
            match token {
                Token::Open => depth += 1,
                Token::Close if depth == 0 => {
                    *at = span.end;
                    return Some(Err(faults::closes_nothing(text, span.start)));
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
        let next_line = || text[fault.span.start..].find("\n(").map(|it| fault.span.start + it);
        *at =
            next_tree.or_else(next_line).or(is_whole.then_some(text.len())).filter(|_| gives_up)?;
        Some(Err(fault))
    }
}

/// The depth after the first block of `text`, unless a tree may end or begin in it. Counting
/// without branches takes a few vector instructions.
#[inline]
fn depth_after_block(text: &[u8], depth: usize, [open, close]: [u8; 2]) -> Option<usize> {
    let (block, following) = (text.first_chunk::<BLOCK>()?, text.get(1..)?.first_chunk::<BLOCK>()?);
    let count = |wanted| usize::from(block.iter().map(|&it| u8::from(it == wanted)).sum::<u8>());
    let pairs = block.iter().zip(following);
    let begins = pairs.fold(false, |any, (&byte, &next)| any | (byte == b'\n') & (next == open));
    let closed = count(close);
    (closed < depth && !begins).then(|| depth + count(open) - closed)
}

fn never_closed(text: &str, start: usize, missing: usize, close: char) -> Diagnostic {
    let label = text[start..].split(is_space).next().unwrap_or_default();
    faults::never_closed(text, Span::of(label, text), missing, close)
}
