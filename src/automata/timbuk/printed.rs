//! Reads lines such as `f(p,q) -> r` whole. Large files hold little else, and reading them is most
//! of the work of comparing two.

use super::tokens::{Kind, Token, Tokens, is_plain};

pub(super) struct PrintedRules<'a> {
    text: &'a str,
    /// The end of the last rule's line.
    at: usize,
}

impl<'a> PrintedRules<'a> {
    /// Beyond this many children a rule is read by tokens, where limits are checked for each.
    const MOST_CHILDREN: usize = 64;

    /// The symbol and the target of the next rule. Its children are put in `children`.
    #[inline]
    pub fn next(&mut self, children: &mut Vec<Token<'a>>) -> Option<(Token<'a>, Token<'a>)> {
        let mut at = self.at;
        self.skip(&mut at, b"\n");
        let head = self.word(&mut at)?;
        self.skip(&mut at, b"(")?;
        children.clear();
        loop {
            children.push(self.word(&mut at)?);
            if children.len() == Self::MOST_CHILDREN || self.skip(&mut at, b",").is_none() {
                break;
            }
            self.skip(&mut at, b" ");
        }
        self.skip(&mut at, b") -> ")?;
        let target = self.word(&mut at)?;
        self.skip(&mut at, b"\n")?;
        self.at = at - 1;
        Some((head, target))
    }

    #[inline(always)]
    fn skip<const N: usize>(&self, at: &mut usize, mark: &[u8; N]) -> Option<()> {
        (self.text.as_bytes()[*at..].first_chunk() == Some(mark)).then(|| *at += N)
    }

    #[inline(always)]
    fn word(&self, at: &mut usize) -> Option<Token<'a>> {
        let (start, rest) = (*at, &self.text.as_bytes()[*at..]);
        *at += rest.iter().position(|&byte| !is_plain(byte)).filter(|&length| length > 0)?;
        let text = &self.text[start..*at];
        Some(Token { kind: Kind::Word, text, start: start as u32, starts_line: false })
    }
}

impl<'a> Tokens<'a> {
    /// The rules from here on, for as long as they are spelled as programs print them.
    pub fn printed_rules(&self) -> PrintedRules<'a> {
        PrintedRules { text: self.text, at: self.this.span().start }
    }

    /// Goes on after the last rule that `rules` gave.
    pub fn resume(&mut self, rules: &PrintedRules) {
        if rules.at > self.this.span().start {
            *self = Self::starting_at(self.text, rules.at);
        }
    }
}
