//! `Tree('S', [Tree('NP', ['owls']), Tree('VP', ['hoot'])])`, as Python shows a tree of NLTK.

use super::Nodes;
use crate::prose::shortened;
use crate::text::{Diagnostic, Span, is_space};
use crate::tree::{Label, NodeId, Tree, Visit};

const QUOTES: [(char, char); 4] = [('\'', '\''), ('"', '"'), ('‘', '’'), ('“', '”')];

struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Cursor<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start_matches(is_space);
        self.at = self.text.len() - rest.len();
        rest
    }

    fn take(&mut self, sign: char) -> bool {
        let is_next = self.rest().starts_with(sign);
        self.at += usize::from(is_next);
        is_next
    }

    /// A string or a number.
    fn value(&mut self) -> Option<(Label, Span)> {
        let (rest, start) = (self.rest(), self.at);
        let (label, length) = string(rest).or_else(|| {
            let length = rest.find(|c: char| !c.is_alphanumeric() && !"-._".contains(c))?;
            (length > 0).then(|| (rest[..length].into(), length))
        })?;
        self.at += length;
        Some((label.into(), Span::new(start, self.at)))
    }

    /// `Tree('S', [`, with any of NLTK's classes.
    fn opening(&mut self) -> Option<(Label, Span)> {
        let rest = self.rest();
        let class = rest.find(|c: char| !c.is_ascii_alphabetic() && c != '.')?;
        let mut after = Self { at: self.at + class, ..*self };
        let label =
            (rest[..class].ends_with("Tree") && after.take('(')).then(|| after.value())??;
        (after.take(',') && after.take('[')).then(|| self.at = after.at)?;
        Some(label)
    }

    /// `('owls', 'NNS')`, as a chunker has its words.
    fn tagged_word(&mut self) -> Option<[(Label, Span); 2]> {
        let word = self.take('(').then(|| self.value())??;
        let tag = self.take(',').then(|| self.value())??;
        self.take(')').then_some([tag, word])
    }

    /// `])`, with the probability that a parser may have added.
    fn closing(&mut self) -> Option<usize> {
        let end = (self.take(']') && self.take(')')).then_some(self.at)?;
        if self.rest().starts_with("(p=") {
            self.at += self.rest().find(')')? + 1;
        }
        Some(end)
    }

    fn fault(&mut self) -> Diagnostic {
        let word = self.rest().split(is_space).next().unwrap_or_default();
        let message = format!("`{}` does not belong in a tree of NLTK", shortened(word, 20));
        let hint = "write it as in Tree('NP', [Tree('N', ['owls']), 'hoot'])";
        Diagnostic::error(Span::of(word, self.text), message, hint)
    }
}

/// The Python string that starts `text`, and its length there.
fn string(text: &str) -> Option<(String, usize)> {
    let unmarked = text.strip_prefix('u').unwrap_or(text);
    let (opening, closing) =
        QUOTES.into_iter().find(|&(opening, _)| unmarked.starts_with(opening))?;
    let (mut chars, mut value) = (unmarked[opening.len_utf8()..].chars(), String::new());
    loop {
        value.push(match chars.next().filter(|&c| c != '\n')? {
            c if c == closing => return Some((value, text.len() - chars.as_str().len())),
            '\\' => match chars.next()? {
                'n' | 't' | 'r' => ' ',
                kind @ ('x' | 'u' | 'U') => {
                    let length = if kind == 'x' {
                        2
                    } else if kind == 'u' {
                        4
                    } else {
                        8
                    };
                    let digits: String = chars.by_ref().take(length).collect();
                    char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?
                }
                c => c,
            },
            c => c,
        });
    }
}

pub(super) fn starts(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && Cursor { text, at: 0 }.opening().is_some()
}

/// Where the first tree of `line` starts.
pub(super) fn find(line: &str) -> Option<usize> {
    let class =
        |at| line[..at].trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '.').len();
    line.match_indices("Tree(").map(|(at, _)| class(at)).find(|&at| starts(&line[at..]))
}

/// Where the next line begins that starts with a tree.
pub(super) fn next_tree(text: &str) -> Option<usize> {
    text.match_indices('\n').map(|(at, _)| at + 1).find(|&at| starts(&text[at..]))
}

/// Of the tree that starts `text`, if it ends before the next one.
pub(super) fn length(text: &str) -> Option<usize> {
    let (mut at, mut depth) = (0, 0_usize);
    while let Some(c) = text[at..].chars().next() {
        at += string(&text[at..]).map_or(c.len_utf8(), |(_, length)| length);
        match c {
            '(' => depth += 1,
            ')' if depth <= 1 => return Some(at),
            ')' => depth -= 1,
            '\n' if starts(&text[at..]) && !text[..at].trim_end().ends_with([',', '[']) => break,
            _ => {}
        }
    }
    None
}

pub(super) fn read(text: &str, span: Span) -> Result<Tree, Diagnostic> {
    let (mut cursor, mut nodes) =
        (Cursor { text: &text[..span.end], at: span.start }, Nodes::default());
    loop {
        if let Some((label, span)) = cursor.opening() {
            nodes.add(label, span, true)?;
            continue;
        } else if cursor.rest().starts_with(']') {
            cursor.closing().ok_or_else(|| cursor.fault())?;
            nodes.builder.close();
        } else if cursor.rest().starts_with('(') {
            let [tag, word] = cursor.tagged_word().ok_or_else(|| cursor.fault())?;
            nodes.add(tag.0, tag.1, true)?;
            nodes.add(word.0, word.1, false)?;
            nodes.builder.close();
        } else {
            let (label, span) = cursor.value().ok_or_else(|| cursor.fault())?;
            nodes.add(label, span, false)?;
        }
        if nodes.builder.depth() == 0 {
            return Ok(nodes.builder.finish());
        } else if !cursor.take(',') && !cursor.rest().starts_with(']') {
            return Err(cursor.fault());
        }
    }
}

pub(super) fn write(tree: &Tree) -> String {
    let mut out = String::new();
    let is_call = |node| node == NodeId::ROOT || !tree.is_leaf(node);
    for visit in tree.walk(NodeId::ROOT) {
        match visit {
            Visit::Enter(node) => {
                out.extend((node != NodeId::ROOT && tree.position(node) > 0).then_some(", "));
                let label = tree.label(node).replace('\\', "\\\\").replace('\'', "\\'");
                out += &if is_call(node) {
                    format!("Tree('{label}', [")
                } else {
                    format!("'{label}'")
                };
            }
            Visit::Leave(node) => out.extend(is_call(node).then_some("])")),
        }
    }
    out
}
