//! Reads a text whose rules are all spelt as programs print them, such as `f(p,q) -> r`. Large files hold
//! little else, and reading them is most of the work of comparing two. Only the headers are parsed.

use super::written::Written;
use super::{Source, bottom_up, resolve};
use crate::rules::{self, Holds, Kind, Name, is_plain};
use crate::text::{Parsed, Span};

/// `None` if any line is spelt otherwise.
pub(super) fn read(text: &str) -> Option<Parsed<Source>> {
    let head = &text[..=text[..text.find("->")?].rfind('\n')?];
    let reading = rules::read(head, None);
    let (read, understanding) = (&reading.statements, &reading.understanding);
    let is_usual = reading.kind() == Kind::BottomUp && understanding.skipped.is_empty();
    read.list(Holds::Finals)
        .filter(|_| is_usual && read.rules.is_empty() && !reading.is_broken())?;
    let has_any_names = head.starts_with("Ops") && head.trim_end().ends_with("\nTransitions");
    let (mut lines, mut children) = (Lines { text, at: head.len(), has_any_names }, Vec::new());
    let mut written = Written::new(text);
    bottom_up::declare(&mut written, read, false);
    while lines.at < text.len() {
        if lines.skip(b"\n").is_none() {
            lines.rule(&mut written, &mut children)?;
            written.check_size().ok()?;
        }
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
    #[inline]
    fn rule(&mut self, written: &mut Written<'a>, children: &mut Vec<Name<'a>>) -> Option<()> {
        let (start, head) = (self.at, self.word());
        children.clear();
        let has_brackets = self.skip(b"(").is_some();
        while has_brackets && self.skip(b")").is_none() {
            if !children.is_empty() {
                self.skip(b",")?;
                self.skip(b" ");
            }
            children.push(self.word()?);
        }
        self.skip(b" -> ").filter(|()| head.is_some() || children.len() == 1)?;
        let target = self.word()?;
        written.add_rule(head, has_brackets.then_some(children), target, Span::new(start, self.at));
        self.skip(b"\n").or((self.at == self.text.len()).then_some(()))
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
