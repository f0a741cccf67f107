//! Prints the terms of a forest.

use super::{Forest, Term};
use crate::collections::wide_digest;
use crate::text::{Position, TreeFormat, is_space, write_label};

/// It may say yes in vain.
pub(super) fn may_need_quotes(word: &str) -> bool {
    let is_odd = |c| matches!(c, '(' | ')' | '"' | '“' | '”' | '„' | '\\' | '|') || is_space(c);
    word.is_empty() || word.contains(is_odd)
}

/// Of the member at `position` of a list of `length`.
pub(super) fn position_in_list(position: usize, length: usize) -> Position {
    match (position, length) {
        (0, _) => Position::Head,
        (1, 2) => Position::OnlyChild,
        _ => Position::Child,
    }
}

impl Forest {
    /// As the input had it, unless it stood bare there and could not here.
    fn write_word(&self, atom: Term, position: Position, out: &mut String) {
        let word = self.spelling(atom);
        let fits = |typed: &&crate::tree::Label| match position {
            _ if **typed != *word => true,
            Position::Child => {
                !matches!(word, "(" | ")") && (word.starts_with('|') || !word.contains(is_space))
            }
            _ => true,
        };
        match self.typed.get(&atom).filter(fits) {
            Some(typed) => out.push_str(typed),
            None => write_label(word, TreeFormat::Brackets, position, out),
        }
    }

    /// Prints on one line with single spaces, and breaks off with `…` after about `most` bytes.
    pub fn write(&self, term: Term, most: usize, out: &mut String) {
        let end = out.len().saturating_add(most);
        let mut open: smallvec::SmallVec<[(usize, std::slice::Iter<Term>); 32]> =
            Default::default();
        let mut next = Some(term);
        while let Some(term) = next.take() {
            if out.len() > end {
                return out.push('…');
            }
            let (text, mut is_first) = (self.spelling(term), false);
            if !self.is_list(term) && self.has_odd_word {
                let position = open.last().map_or(Position::Child, |(length, rest)| {
                    position_in_list(length - rest.len() - 1, *length)
                });
                self.write_word(term, position, out);
            } else if !self.is_list(term) || (1..=end - out.len()).contains(&text.len()) {
                out.push_str(text);
            } else {
                out.push('(');
                open.push((self.children(term).len(), self.children(term).iter()));
                is_first = true;
            }
            while let Some((_, members)) = open.last_mut() {
                next = members.next().copied();
                if next.is_some() {
                    if !is_first {
                        out.push(' ');
                    }
                    break;
                }
                out.push(')');
                open.pop();
                is_first = false;
            }
        }
    }

    pub fn text(&self, term: Term) -> String {
        self.excerpt(&[term], usize::MAX)
    }

    /// The same for runs that print alike, and at a cost that does not grow with their depth.
    pub fn digest(&self, run: &[Term]) -> u64 {
        let mut digest = 0;
        for &term in run {
            // Names are equal in any case in Lisp, but a word is counted as it is spelt.
            let spelling = self.word(term).unwrap_or_default();
            digest = wide_digest((digest, self.fingerprint(term), spelling));
        }
        digest
    }

    /// A run of trees in about `most` bytes.
    pub fn excerpt(&self, run: &[Term], most: usize) -> String {
        let mut text = String::new();
        for (i, &term) in run.iter().enumerate() {
            text.extend((i > 0).then_some(' '));
            let Some(room) = most.checked_sub(text.len()) else {
                return if text.ends_with("… ") { text.trim_end().into() } else { text + "…" };
            };
            self.write(term, room, &mut text);
        }
        text
    }
}
