//! Reads one input tree into the forest. Round brackets are lists; in any other notation a node
//! becomes a list with its label first.

use super::notation::{Lexer, Token};
use super::{Forest, Splitter, Term};
use crate::limits::LimitReached;
use crate::text::{self, Diagnostic, Dialect, Found, Notation, is_space};
use crate::tree::{NodeId, Tree, Visit};

fn ends_word(byte: u8) -> bool {
    matches!(byte, b'(' | b')' | b' ' | b'\t'..=b'\r')
}

/// The bytes, lowest first, and the length of the word that `text` starts with, if it is short and
/// plain ASCII. Most are, and looking at eight bytes at once spares a branch for each.
#[inline]
fn short_word(text: &[u8]) -> Option<(u64, usize)> {
    const EACH: u64 = u64::MAX / 255;
    let bytes = u64::from_le_bytes(*text.first_chunk()?);
    // The lowest bit that is set marks the first byte up to `)` or beyond ASCII.
    let marks = (bytes.wrapping_sub(EACH * u64::from(b')' + 1)) | bytes) & (EACH * 0x80);
    let length = marks.trailing_zeros() as usize / 8;
    (length < 8 && ends_word(text[length])).then(|| (bytes & ((1 << (8 * length)) - 1), length))
}

/// The one tree of `text`. Those that Treelab makes itself are in brackets, whatever notation is named.
pub(super) fn find_single(text: &str, dialect: Dialect) -> Result<Found, Diagnostic> {
    let is_own = text.starts_with('(') && !dialect.is_lisp();
    let (mut splitter, mut at) =
        (Splitter::new(if is_own { dialect.by_content() } else { dialect }), 0);
    text::only(text, std::iter::from_fn(|| splitter.next(text, &mut at, true)), |found| found.span)
}

impl Forest {
    /// Reads a text that holds one tree.
    pub(super) fn read_single(&mut self, text: &str, dialect: Dialect) -> Result<Term, Diagnostic> {
        self.read(text, find_single(text, dialect)?, dialect)
    }

    /// Reads a tree that a [`Splitter`] has found.
    pub(super) fn read(
        &mut self,
        text: &str,
        found: Found,
        dialect: Dialect,
    ) -> Result<Term, Diagnostic> {
        let own = &text[found.span.range()];
        self.is_lisp = found.notation == Notation::Lisp;
        let read = match found.notation {
            Notation::Lisp => self.read_lisp(own),
            Notation::Brackets if found.is_plain => self.read_plain(own),
            Notation::Brackets => self.read_styled(text, found),
            notation => match dialect.read(text, found) {
                Ok(read) if read.tree.node_count() > 1 || notation != Notation::Terms => {
                    self.read_labelled(&read.tree)
                }
                Ok(read) => {
                    self.typed_atom(read.tree.label(NodeId::ROOT), &text[read.span.range()])
                }
                // A word such as `1,214` is no term.
                Err(_) if !own.contains(|c| is_space(c) || c == '(' || c == ')') => {
                    self.typed_atom(own, own)
                }
                Err(fault) => return Err(fault),
            },
        };
        read.map_err(|limit| Diagnostic::limit(found.span, &limit, "split it into smaller trees"))
    }

    /// Brackets in which some word is quoted, escaped or otherwise odd.
    fn read_styled(
        &mut self,
        text: &str,
        Found { span, style, .. }: Found,
    ) -> Result<Term, LimitReached> {
        let (mut stack, mut open) = (Vec::new(), Vec::new());
        for token in text::Lexer::new(&text[..span.end], span.start, style) {
            match token {
                text::Token::Open(_) => open.push(stack.len()),
                text::Token::Word(word, typed) => {
                    stack.push(self.typed_atom(&word, &text[typed.range()])?)
                }
                text::Token::Close(_) => self.close(&mut stack, open.pop().unwrap_or(0))?,
            }
            LimitReached::check_tree(open.len() + stack.len())?;
        }
        Ok(stack[0])
    }

    /// Brackets in which every word ends at a bracket or at ASCII space.
    fn read_plain(&mut self, text: &str) -> Result<Term, LimitReached> {
        // Each open list's place on the stack and in the text.
        let (mut stack, mut open) = (Vec::with_capacity(64), Vec::with_capacity(32));
        let (bytes, kept, mut at) = (text.as_bytes(), self.keep(text)?, 0);
        // From here on, the text is spaced as it would be printed.
        let mut tidy_from = 0;
        while let Some(&byte) = bytes.get(at) {
            let start = at;
            at += 1;
            if byte == b'(' {
                open.push((stack.len(), start));
                LimitReached::check_tree(open.len() + stack.len())?;
                continue;
            } else if byte == b')' {
                debug_assert!(!open.is_empty(), "the splitter has checked the brackets");
                let (from, start) = open.pop().unwrap_or_default();
                self.close(&mut stack, from)?;
                if start >= tidy_from {
                    self.spell(stack[from], kept + start..kept + at);
                }
            } else if ends_word(byte) {
                tidy_from = at;
                continue;
            } else if let Some((word, length)) = short_word(&bytes[start..]) {
                at = start + length;
                stack.push(self.short_atom(word, kept + start..kept + at)?);
            } else {
                at += bytes[at..].iter().take_while(|&&byte| !ends_word(byte)).count();
                stack.push(self.atom(&text[start..at])?);
            }
            LimitReached::check_tree(stack.len())?;
            match bytes[at..] {
                [b')', ..] => {}
                [b' ', next, ..] if next != b')' => at += 1,
                _ => tidy_from = at,
            }
        }
        Ok(stack[0])
    }

    fn read_lisp(&mut self, text: &str) -> Result<Term, LimitReached> {
        // Each open list, with whether it is a quotation, which closes after one form.
        let (mut stack, mut open) = (Vec::new(), Vec::new());
        for (token, span) in Lexer::new(text, 0).map_while(Result::ok) {
            match token {
                Token::Open => open.push((stack.len(), false)),
                Token::Prefix(name) => {
                    open.push((stack.len(), true));
                    stack.push(self.atom(name)?);
                }
                Token::Close => {
                    while let Some((from, is_quotation)) = open.pop() {
                        self.close(&mut stack, from)?;
                        if !is_quotation {
                            break;
                        }
                    }
                }
                Token::Atom if text[span.range()].eq_ignore_ascii_case("nil") => {
                    stack.push(self.list(&[])?)
                }
                Token::Atom => stack.push(self.atom(&text[span.range()])?),
            }
            LimitReached::check_tree(open.len() + stack.len())?;
            while let Some((from, _)) =
                open.pop_if(|&mut (from, quotes)| quotes && stack.len() == from + 2)
            {
                self.close(&mut stack, from)?;
            }
        }
        Ok(stack[0])
    }

    /// A labelled node becomes a list with the label as its head.
    fn read_labelled(&mut self, tree: &Tree) -> Result<Term, LimitReached> {
        let (mut stack, mut open) = (Vec::new(), Vec::new());
        for visit in tree.walk(NodeId::ROOT) {
            match visit {
                Visit::Enter(node) => {
                    open.push(stack.len());
                    let is_before_word =
                        tree.children(node).first().is_some_and(|&node| tree.is_leaf(node));
                    if !tree.label(node).is_empty() || is_before_word {
                        stack.push(self.atom(tree.label(node))?);
                    }
                }
                Visit::Leave(node) => {
                    debug_assert!(!open.is_empty(), "a walk enters a node before it leaves it");
                    let from = open.pop().unwrap_or(0);
                    if !tree.is_leaf(node) || tree.label(node).is_empty() {
                        self.close(&mut stack, from)?;
                    }
                }
            }
        }
        Ok(stack[0])
    }
}
