//! Where a tree in brackets ends.
//!
//! Most trees are `plain`: counting their brackets is enough. Others have a bracket that may be a
//! word, and no file says how it spells those. `(SYM \)` is a backslash in a treebank, but `(SYM \))`
//! an escaped bracket; `(A ())` has an empty list, but `(-LRB- ()` a bare bracket. So each style is
//! tried, and the first wins in which the tree fills its *block*: its own line and those indented under it.
//!
//! # Example
//!
//! In `(S (SYM \) (N a))`, the usual style takes `\)` for a word, so the tree does not close. The literal style
//! takes `\` for the word, and the tree closes with no bracket left in its block. So that style is taken.
//! A stream that has not brought the whole block yet gets [`Extent::Unknown`], and asks again with more.

use super::super::labels::Spelling;
use super::super::{Nodes, TreeFormat};
use super::{Lexer, Style, Token, bare_preterminal, pair, plain};
use crate::text::Diagnostic;

/// Styles are first tried within this many bytes, so that many trees on one line are no slower.
const NEAR: usize = 16 << 10;
/// How much more of a stream is waited for, once a later line has begun like another tree.
const LOOKAHEAD: usize = 8 << 20;

pub(in crate::text::trees) enum Extent {
    Plain(usize),
    Styled(usize, Style),
    /// With the offset at which to go on.
    Unclosed(usize, Diagnostic),
    /// The stream has not brought enough.
    Unknown,
}

pub(in crate::text::trees) struct Search<'a> {
    pub text: &'a str,
    pub start: usize,
    pub style: Style,
    /// Of the line on which the tree starts.
    pub indent: usize,
    pub is_whole: bool,
    /// Set after a tree that was never closed, so that many of those do not each scan to the end.
    pub stays_in_block: bool,
}

impl Search<'_> {
    pub fn extent(&self) -> Extent {
        let (bytes, (open, close)) = (&self.text.as_bytes()[self.start..], pair(self.style.format));
        match plain::length(bytes, [open as u8, close as u8], self.stays_in_block) {
            Some(length) => Extent::Plain(self.start + length),
            None => self.styled(),
        }
    }

    /// Looks further and further: near the start, in the whole block, and beyond it.
    fn styled(&self) -> Extent {
        let (text, near) = (self.text, self.text.floor_char_boundary(self.start + NEAR));
        let near_end = self.block_end(&text[..near]);
        if !self.is_whole && near_end.is_none() && near == text.len() {
            return Extent::Unknown;
        } else if let Some(extent) = self.within(near_end.unwrap_or(near)) {
            return extent;
        }
        let block_end = self.block_end(text);
        let end = block_end.unwrap_or(text.len());
        let in_block = near_end.is_none().then(|| self.within(end)).flatten();
        in_block.or_else(|| self.beyond(end)).unwrap_or_else(|| self.unclosed(block_end))
    }

    /// A tree need not be indented. Bare brackets are not tried here, as they could close it anywhere.
    fn beyond(&self, block_end: usize) -> Option<Extent> {
        if self.stays_in_block || block_end == self.text.len() {
            return None;
        }
        let mut styles =
            self.styles(block_end).into_iter().filter(|style| !style.has_bare_brackets);
        styles.find_map(|style| Some(Extent::Styled(self.end_in(self.text.len(), style)?, style)))
    }

    /// A stream may still close the tree, until another has begun and it has had its time.
    fn unclosed(&self, block_end: Option<usize>) -> Extent {
        let is_late = self.stays_in_block || self.text.len() - self.start > LOOKAHEAD;
        if !(self.is_whole || is_late && block_end.is_some()) {
            return Extent::Unknown;
        }
        let end = block_end.unwrap_or(self.text.len());
        match super::read(&self.text[..end], self.start, self.style, &mut Nodes::default()) {
            Err(mistake) => Extent::Unclosed(end, mistake),
            Ok(_) => Extent::Unknown,
        }
    }

    /// Where the next line begins that is not indented under the tree, and does not only close it.
    fn block_end(&self, text: &str) -> Option<usize> {
        let starts_other = |at: &usize| {
            let line = text[*at..].trim_start_matches([' ', '\t']);
            let close = pair(self.style.format).1;
            text.len() - line.len() - at <= self.indent
                && line.starts_with(|c: char| !c.is_whitespace() && c != close)
        };
        text[self.start..].match_indices('\n').map(|(at, _)| self.start + at + 1).find(starts_other)
    }

    /// The first style that leaves no bracket before `limit`, or else the first that closes the tree.
    fn within(&self, limit: usize) -> Option<Extent> {
        let (open, close) = pair(self.style.format);
        let mut first = None;
        for style in self.styles(limit) {
            let Some(end) = self.end_in(limit, style) else { continue };
            if !self.text[end..limit].contains([open, close]) {
                return Some(Extent::Styled(end, style));
            }
            first.get_or_insert(Extent::Styled(end, style));
        }
        first
    }

    /// The likeliest first. An opening and a closing bracket that are both bare balance each other,
    /// so that the tree would seem sound without them.
    fn styles(&self, limit: usize) -> Vec<Style> {
        let (mut opens, mut closes) = (false, false);
        for (token, _) in self.tokens(limit, self.style) {
            if let Token::Open(at) = token
                && let Some([tag, word]) = bare_preterminal(&self.text[at..limit])
            {
                (opens, closes) = (opens || word == "(" || tag == "$(", closes || word == ")");
            }
        }
        let bare: &[bool] = match (opens, closes) {
            _ if self.style.format == TreeFormat::Square => &[false],
            (true, true) => &[true, false],
            _ => &[false, true],
        };
        let styles = |&has_bare_brackets: &bool| {
            [Spelling::Usual, Spelling::Literal].map(|spelling| Style {
                spelling,
                has_bare_brackets,
                ..self.style
            })
        };
        bare.iter().flat_map(styles).collect()
    }

    /// The tree's tokens, each with the depth after it.
    fn tokens(&self, limit: usize, style: Style) -> impl Iterator<Item = (Token, usize)> {
        let (mut lexer, mut depth, mut is_closed) =
            (Lexer::new(&self.text[..limit], self.start, style), 0, false);
        std::iter::from_fn(move || {
            let token = if is_closed { return None } else { lexer.next()? };
            match token {
                Token::Open(_) => depth += 1,
                Token::Close(_) => depth -= 1,
                Token::Word(..) => {}
            }
            is_closed = depth == 0;
            Some((token, depth))
        })
    }

    fn end_in(&self, limit: usize, style: Style) -> Option<usize> {
        match self.tokens(limit, style).last()? {
            (Token::Close(end), 0) => Some(end),
            _ => None,
        }
    }
}
