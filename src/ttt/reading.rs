//! Reads one input tree into the forest. In brackets, every run of characters without a space or
//! bracket is a word.

use super::notation::{Lexer, Token};
use super::treebank::ends_word;
use super::{Dialect, Forest, Splitter, Term};
use crate::limits::LimitReached;
use crate::text::{Diagnostic, Span, TreeFormat, is_space, read_trees};
use crate::tree::{NodeId, Tree, Visit};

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

/// Whether `tree` is a word or in round brackets, and so needs none of the common readers.
pub(super) fn is_read_literally(tree: &str, dialect: Dialect) -> bool {
    let is_word =
        || !tree.starts_with('[') && !tree.contains(|c| is_space(c) || c == '(' || c == ')');
    dialect.format().is_none_or(|it| it == TreeFormat::Brackets)
        && (tree.starts_with('(') || is_word())
}

impl Forest {
    /// Reads a text that holds one tree.
    pub(super) fn read_single(&mut self, text: &str, dialect: Dialect) -> Result<Term, Diagnostic> {
        let (mut splitter, mut at) = (Splitter::new(dialect), 0);
        let missing = || {
            let hint = "write one such as (S (NP she) (VP runs))";
            Diagnostic::error(Span::new(0, text.len()), "there is no tree here", hint)
        };
        let span = splitter.next(text, &mut at, true).ok_or_else(missing)??;
        match splitter.next(text, &mut at, true).transpose()? {
            Some(second) => {
                Err(Diagnostic::error(second, "a second tree starts here", "give one tree only"))
            }
            None => self.read(text, span, dialect),
        }
    }

    /// Reads the tree that a [`Splitter`] found at `span`.
    pub(super) fn read(
        &mut self,
        text: &str,
        span: Span,
        dialect: Dialect,
    ) -> Result<Term, Diagnostic> {
        let own = &text[span.range()];
        self.is_lisp = dialect == Dialect::Lisp;
        let read = if self.is_lisp {
            self.read_lisp(own)
        } else if is_read_literally(own, dialect) {
            self.read_brackets(own)
        } else {
            let read =
                read_trees(own).with_format(dialect.format()).single().map_err(|mut fault| {
                    let places = fault.related.iter_mut().map(|(place, _)| place);
                    for place in places.chain([&mut fault.span]) {
                        *place = Span::new(span.start + place.start, span.start + place.end);
                    }
                    fault
                })?;
            self.read_labelled(&read.tree)
        };
        read.map_err(|limit| Diagnostic::limit(span, &limit, "split it into smaller trees"))
    }

    fn read_brackets(&mut self, text: &str) -> Result<Term, LimitReached> {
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
                let run = &text[start..at];
                if run.is_ascii() || !run.contains(is_space) {
                    stack.push(self.atom(run)?);
                } else {
                    tidy_from = at;
                    for word in run.split(is_space).filter(|it| !it.is_empty()) {
                        stack.push(self.atom(word)?);
                    }
                }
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
                    if !tree.label(node).is_empty() {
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
