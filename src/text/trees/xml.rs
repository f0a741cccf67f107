//! An XML document as a tree: an element is a node, and a stretch of text is a leaf in curly quotes.
//! Attributes, comments and blank text are left out. No entity is fetched, and only XML's own are expanded.

use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::Event;

use super::surroundings::{is_nested, starts_parse};
use super::{Nodes, foreign};
use crate::text::{Diagnostic, Span};
use crate::tree::Tree;

/// A document is told from a treebank between tags by this much of it.
pub(super) const LOOKED_AT: usize = 64 << 10;

/// Whether `label` is that of a stretch of text.
pub(crate) fn is_text(label: &str) -> bool {
    label.starts_with('“') && label.ends_with('”')
}

/// Whether markup is a document in its own right, and not the setting of trees in another notation.
pub(super) fn is_document(start: &str) -> bool {
    let is_declared = start.contains("<!ELEMENT");
    let holds_tree = |line: &str| {
        let is_category = line
            .strip_prefix('(')
            .and_then(|it| it.split_once(' '))
            .is_some_and(|it| !it.0.contains(char::is_lowercase));
        let mut texts = line.split('>').map(str::trim_start).filter(|text| starts_parse(text));
        line.starts_with("1\t") || texts.any(|text| is_category || is_nested(text)) && !is_declared
    };
    !start
        .lines()
        .any(|line| holds_tree(line) || foreign::refusal(start, line.trim_start()).is_some())
}

/// The length of the document that starts `text`, or `None` if it does not end. Mistakes are left to [`read`].
pub(super) fn length(text: &str) -> Option<usize> {
    let (mut reader, mut depth) = (Reader::from_str(text), 0_usize);
    reader.config_mut().allow_dangling_amp = true;
    loop {
        match reader.read_event().ok()? {
            Event::Start(_) => depth += 1,
            Event::End(_) if depth > 1 => depth -= 1,
            Event::Empty(_) if depth > 0 => {}
            Event::End(_) | Event::Empty(_) => return Some(reader.buffer_position() as usize),
            Event::Eof => return None,
            _ => {}
        }
    }
}

pub(super) fn read(text: &str, span: Span) -> Result<Tree, Diagnostic> {
    let (mut reader, mut nodes) = (Reader::from_str(&text[span.range()]), Nodes::default());
    let (mut words, mut is_kept, mut open) = (String::new(), false, Vec::new());
    loop {
        let start = span.start + reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| {
            let at = text.floor_char_boundary(span.start + reader.error_position() as usize);
            let tag = Span::new(
                at,
                text[at..span.end].find(['>', '\n']).map_or(span.end, |end| at + end + 1),
            );
            let hint = "close each element in order, and write `&amp;` and `&lt;` in text";
            Diagnostic::error(tag, format!("this is not well-formed XML ({error})"), hint)
        })?;
        let own = Span::new(start, span.start + reader.buffer_position() as usize);
        if matches!(event, Event::Start(_) | Event::Empty(_) | Event::End(_)) {
            let spaced = Vec::from_iter(words.split_ascii_whitespace()).join(" ");
            if (is_kept || !spaced.is_empty()) && !open.is_empty() {
                nodes.add(format!("“{spaced}”").into(), own, false)?;
            }
            (words, is_kept) = Default::default();
        }
        match event {
            Event::Start(tag) => {
                nodes.add(tag.name().0.into(), own, true)?;
                open.push(own);
            }
            Event::Empty(tag) => nodes.add(tag.name().0.into(), own, false)?,
            Event::End(_) => {
                nodes.builder.close();
                open.pop();
            }
            Event::Text(content) => words += &content,
            Event::CData(content) => (words, is_kept) = (words + &content, true),
            Event::GeneralRef(name) => match (name.resolve_char_ref(), resolve_xml_entity(&name)) {
                (Ok(Some(c)), _) => words.push(c),
                (_, known) => words += known.unwrap_or(&text[own.range()]),
            },
            Event::Eof => {
                return Err(match open.pop() {
                    Some(tag) => {
                        Diagnostic::error(tag, "this element is never closed", "add its end tag")
                    }
                    None => Diagnostic::error(
                        span,
                        "this XML has no element, and so no tree",
                        "a DTD goes with the rules of the Automata bench",
                    ),
                });
            }
            _ => {}
        }
        if open.is_empty() && nodes.builder.node_count() > 0 {
            return Ok(nodes.builder.finish());
        }
    }
}
