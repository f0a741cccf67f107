//! Reads a text that has nothing below its headers but rules such as `f(p,q) -> r` and comments. Large files
//! hold little else, and reading them is most of the work of comparing two. Only the headers are parsed.

use super::written::Written;
use super::{Source, bottom_up, resolve};
use crate::rules::{self, Cursor, Holds, Kind, Name, is_plain};
use crate::text::{Parsed, Span};

/// `None` if any line is spelt otherwise.
pub(super) fn read(text: &str) -> Option<Parsed<Source>> {
    let head = &text[..=text[..memchr::memmem::find(text.as_bytes(), b"->")?].rfind('\n')?];
    let reading = rules::read(head, None);
    let (read, understanding) = (&reading.statements, &reading.understanding);
    let is_usual = reading.kind() == Kind::BottomUp && understanding.skipped.is_empty();
    read.list(Holds::Finals)
        .filter(|_| is_usual && read.rules.is_empty() && !reading.is_broken())?;
    let has_any_names = head.starts_with("Ops") && head.trim_end().ends_with("\nTransitions");
    let (mut lines, mut children) = (Lines { text, at: head.len() - 1, has_any_names }, Vec::new());
    let mut written = Written::new(text);
    bottom_up::declare(&mut written, read, false);
    while lines.skip_to_next()? {
        lines.rule(&mut written, &mut children)?;
        written.check_size().ok()?;
    }
    let Parsed { value, diagnostics } = resolve::resolve(written, &reading);
    Some(reading.finish(Source { understanding: understanding.clone(), ..value }, diagnostics))
}

struct Lines<'a> {
    text: &'a str,
    at: usize,
    /// Timbuk's names may have signs that mean something to a textbook, as `{p|q}` has.
    has_any_names: bool,
}

impl<'a> Lines<'a> {
    /// Passes the end of a line, and says whether more follows. A `#` after a rule may start a weight.
    #[inline]
    fn skip_to_next(&mut self) -> Option<bool> {
        self.skip_spaces();
        let is_apart = self.text[..self.at].ends_with(' ');
        let may_end = match self.text.as_bytes().get(self.at) {
            None | Some(b'\n') => true,
            Some(&sign) => is_apart && sign != b'#',
        };
        let mut cursor = Cursor::new(self.text, self.at);
        let has_more = (may_end && cursor.is_at_line_end()).then(|| cursor.skip_lines());
        self.at = cursor.at;
        has_more
    }

    #[inline(always)]
    fn skip_spaces(&mut self) {
        while self.skip(b" ").is_some() {}
    }

    #[inline]
    fn rule(&mut self, written: &mut Written<'a>, children: &mut Vec<Name<'a>>) -> Option<()> {
        let (start, head) = (self.at, self.word());
        children.clear();
        let has_brackets = self.skip(b"(").is_some();
        while has_brackets && self.skip(b")").is_none() {
            if !children.is_empty() {
                self.skip(b",")?;
                self.skip_spaces();
            }
            children.push(self.word()?);
        }
        self.skip_spaces();
        self.skip(b"->").filter(|()| head.is_some() || children.len() == 1)?;
        self.skip_spaces();
        let target = self.word()?;
        written.add_rule(head, has_brackets.then_some(children), target, Span::new(start, self.at));
        Some(())
    }

    #[inline(always)]
    fn skip<const N: usize>(&mut self, mark: &[u8; N]) -> Option<()> {
        (self.text.as_bytes()[self.at..].first_chunk() == Some(mark)).then(|| self.at += N)
    }

    #[inline(always)]
    fn word(&mut self) -> Option<Name<'a>> {
        let rest = &self.text[self.at..];
        let mut length = rest.bytes().take_while(|&byte| is_plain(byte)).count();
        if self.has_any_names
            && !matches!(rest.as_bytes().get(length), Some(b'(' | b')' | b',' | b' ' | b'\n'))
        {
            let is_letter =
                |c: char| c.is_alphanumeric() || c.is_ascii_graphic() && !"(),;\"#%".contains(c);
            length = rest.find(|c| !is_letter(c)).unwrap_or(rest.len());
            length *= usize::from(!rest[..length].contains("->"));
        }
        self.at += length;
        (length > 0).then(|| Name::at(self.text, Span::new(self.at - length, self.at)))
    }
}
