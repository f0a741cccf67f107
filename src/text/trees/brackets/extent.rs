//! Where a tree in brackets ends.
//!
//! Most trees are *plain*: counting their brackets is enough. Others have a bracket that may be a
//! word, and no file says how it spells those. `(SYM \)` is a backslash in a treebank, but `(SYM \))`
//! an escaped bracket; `(A ())` has an empty list, but `(-LRB- ()` a bare bracket. So each style is
//! tried, and the first wins in which the tree fills its *block*: its own line and those indented under it.

use super::super::labels::Spelling;
use super::super::{Nodes, TreeFormat};
use super::{Lexer, Style, Token, bare_preterminal, pair};
use crate::text::Diagnostic;

/// Styles are first tried within this many bytes, so that many trees on one line are no slower.
const NEAR: usize = 16 << 10;
/// How much more of a stream is waited for, once a later line has begun like another tree.
const LOOKAHEAD: usize = 8 << 20;
/// How many bytes are counted at once.
const STRIDE: usize = 16;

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
        self.plain_end().map(Extent::Plain).or_else(|| self.styled()).unwrap_or(Extent::Unknown)
    }

    fn plain_end(&self) -> Option<usize> {
        let (bytes, (open, close)) = (&self.text.as_bytes()[self.start..], pair(self.style.format));
        let [open, close] = [open as u8, close as u8];
        let (mut depth, mut at, mut checked) = (0_usize, 0, 0);
        while let Some(&byte) = bytes.get(at) {
            depth = depth + usize::from(byte == open) - usize::from(byte == close);
            at += 1;
            if depth == 0 {
                return is_plain(&bytes[checked..at]).then_some(self.start + at);
            } else if byte == b'\n' && bytes.get(at) == Some(&open) || at - checked > NEAR / 4 {
                if byte == b'\n' && self.stays_in_block || !is_plain(&bytes[checked..at]) {
                    return None;
                }
                checked = at.saturating_sub(2);
            }
            while at.is_multiple_of(STRIDE)
                && at - checked < NEAR / 4
                && let Some(after) = depth_after_stride(&bytes[at..], depth, [open, close])
            {
                (at, depth) = (at + STRIDE, after);
            }
        }
        None
    }

    /// `None` if more text is needed.
    fn styled(&self) -> Option<Extent> {
        let (text, near) = (self.text, self.text.floor_char_boundary(self.start + NEAR));
        let near_end = self.block_end(&text[..near]);
        let has_enough = self.is_whole || near_end.is_some() || near < text.len();
        if let Some(extent) = has_enough.then(|| self.within(near_end.unwrap_or(near)))? {
            return Some(extent);
        }
        let block_end = self.block_end(text);
        let is_late = self.stays_in_block || text.len() - self.start > LOOKAHEAD;
        let end = block_end.unwrap_or(text.len());
        let in_block = near_end.is_none().then(|| self.within(end)).flatten();
        let beyond = || {
            let styles = self.styles(end).into_iter().filter(|it| !it.has_bare_brackets);
            let mut styles = styles.filter(|_| !self.stays_in_block && end < text.len());
            styles.find_map(|it| Some(Extent::Styled(self.end_in(text.len(), it)?, it)))
        };
        in_block.or_else(beyond).or_else(|| {
            let read = || super::read(&text[..end], self.start, self.style, &mut Nodes::default());
            let gives_up = self.is_whole || is_late && block_end.is_some();
            Some(Extent::Unclosed(end, gives_up.then(read)?.err()?))
        })
    }

    /// Where the next line begins that is not indented under the tree, and does not only close it.
    fn block_end(&self, text: &str) -> Option<usize> {
        let starts_other = |at: &usize| {
            let line = text[*at..].trim_start_matches([' ', '\t']);
            let close = pair(self.style.format).1;
            text.len() - line.len() - at <= self.indent
                && line.starts_with(|c: char| !c.is_whitespace() && c != close)
        };
        text[self.start..].match_indices('\n').map(|it| self.start + it.0 + 1).find(starts_other)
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
        for token in self.tokens(limit, self.style).map(|it| it.0) {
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
        Lexer::new(&self.text[..limit], self.start, style).scan(None, |depth, token| {
            let before = Some(depth.unwrap_or(0)).filter(|_| *depth != Some(0))?;
            let after = match token {
                Token::Open(_) => before + 1,
                Token::Close(_) => before - 1,
                Token::Word(..) => before,
            };
            *depth = Some(after);
            Some((token, after))
        })
    }

    fn end_in(&self, limit: usize, style: Style) -> Option<usize> {
        match self.tokens(limit, style).last()? {
            (Token::Close(end), 0) => Some(end),
            _ => None,
        }
    }
}

/// Whether every bracket is one, and every word ends at ASCII space. It may say no in vain.
fn is_plain(bytes: &[u8]) -> bool {
    /// Two bytes in a row are odd if they are in the two halves of one of these.
    const PAIRS: [(&[u8], &[u8]); 8] = [
        (b" ", b")"),
        (b"\\", b"()[]"),
        (b"(", b")"),
        (b"$", b"("),
        (b"([ \t\n", b"\"{|"),
        (b")]", b"\""),
        (b"\xc2", b"\x85\xa0"),
        (b"\xe1\xe2\xe3", b"\x80\x81\x9a"),
    ];
    const HALVES: [[u8; 2]; 256] = {
        let (mut halves, mut i) = ([[0; 2]; 256], 0);
        while i < 2 * PAIRS.len() {
            let mut bytes = if i % 2 == 0 { PAIRS[i / 2].0 } else { PAIRS[i / 2].1 };
            while let [byte, rest @ ..] = bytes {
                halves[*byte as usize][i % 2] |= 1 << (i / 2);
                bytes = rest;
            }
            i += 1;
        }
        halves
    };
    let (odd, _) = bytes.iter().fold((0, 0), |(odd, before), &byte| {
        let [first, second] = HALVES[usize::from(byte)];
        (odd | before & second, first)
    });
    // The first pair is common, and odd only after a word.
    let follows_word = |it: &[u8]| it[1..] == *b" )" && it[0] != b')' && it[0] > b' ';
    odd == 0 || odd == 1 && !bytes.windows(3).any(follows_word)
}

/// The depth after the first stride of `text`, unless a tree may end or begin in it. Counting
/// without branches takes a few vector instructions.
#[inline]
fn depth_after_stride(text: &[u8], depth: usize, [open, close]: [u8; 2]) -> Option<usize> {
    let (own, following) = (text.first_chunk::<STRIDE>()?, text.get(1..)?.first_chunk::<STRIDE>()?);
    let count = |wanted| usize::from(own.iter().map(|&it| u8::from(it == wanted)).sum::<u8>());
    let pairs = own.iter().zip(following);
    let begins = pairs.fold(false, |any, (&byte, &next)| any | (byte == b'\n') & (next == open));
    let closed = count(close);
    (closed < depth && !begins).then(|| depth + count(open) - closed)
}
