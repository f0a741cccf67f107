//! An XML document as a tree: an element is a node, and a stretch of text is a leaf in curly quotes.
//! Attributes, comments and blank text are left out. No entity is fetched.

use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesStart, Event};

use super::surroundings::{is_nested, starts_parse};
use super::{Nodes, foreign};
use crate::collections::HashMap;
use crate::limits::MAX_EXPANDED_BYTES;
use crate::prose::shortened;
use crate::text::{Diagnostic, Span, faults};
use crate::tree::{NodeId, Tree};

/// A document is told from a treebank between tags by this much of it.
pub(super) const LOOKED_AT: usize = 64 << 10;
const MAX_ENTITY_DEPTH: usize = 64;
const DOCTYPE: &str = "!DOCTYPE ";

/// Whether `label` is that of a stretch of text.
pub(crate) fn is_text(label: &str) -> bool {
    label.starts_with('“') && label.ends_with('”')
}

/// A document whose root is not the one that it names gets a node `!DOCTYPE name` on top, which no DTD
/// accepts. This is that name.
pub(crate) fn root_wanted(label: &str) -> Option<&str> {
    label.strip_prefix(DOCTYPE)
}

/// The line of `node`, counted from 1 in `document`, if that is XML.
pub(crate) fn line_of(document: &str, node: NodeId) -> Option<usize> {
    if !document.starts_with('<') {
        return None;
    }
    let mut nodes = Nodes::keeping_spans();
    read(document, Span::new(0, document.len()), &mut nodes).ok()?;
    Some(1 + document[..nodes.spans?.get(node.index())?.start].matches('\n').count())
}

/// Whether markup is a document in its own right, and not the setting of trees in another notation. In a
/// well-formed one, that takes an element whose whole text is a parse tree or a sentence in CoNLL.
pub(super) fn is_document(start: &str) -> bool {
    let tree = read(start, Span::new(0, start.len()), &mut Nodes::default());
    let is_parse = |text: &str| {
        let categories = text
            .match_indices('(')
            .filter(|&(at, _)| text[at + 1..].starts_with(char::is_uppercase));
        text.starts_with('(')
            && text.ends_with(')')
            && categories.count() > usize::from(text.contains(") "))
            && text
                .rsplit('(')
                .next()
                .is_some_and(|last| last.split(')').next().unwrap_or(last).trim().contains(' '))
            && text[1..]
                .trim_start()
                .split(' ')
                .next()
                .is_some_and(|root| !root.contains(char::is_lowercase))
    };
    let is_parse =
        |text: &str| is_parse(text) && (is_nested(text) || text.matches(' ').count() == 1);
    let is_foreign = |line: &str| foreign::refusal(start, line.trim_start()).is_some();
    match tree {
        _ if start.contains("<!ELEMENT") => true,
        Ok(tree) => {
            let mut texts = tree.nodes().map(|node| tree.label(node).trim_matches(['“', '”']));
            let has_rows =
                start.lines().any(|line| line.starts_with("1\t") && line.matches('\t').count() > 2);
            let mut tags = start.lines().filter(|line| line.trim_start().starts_with('<'));
            !has_rows
                && !tags.any(is_foreign)
                && (start.contains("<!DOCTYPE") || !texts.any(is_parse))
        }
        Err(_) => {
            let holds_tree = |line: &str| {
                let is_category = line
                    .strip_prefix('(')
                    .and_then(|line| line.split_once(' '))
                    .is_some_and(|(root, _)| !root.contains(char::is_lowercase));
                let mut texts =
                    line.split('>').map(str::trim_start).filter(|text| starts_parse(text));
                line.starts_with("1\t")
                    || texts.any(|text| {
                        is_category || is_nested(text) && !text[1..].starts_with(char::is_lowercase)
                    })
            };
            !start.lines().any(|line| holds_tree(line) || is_foreign(line))
        }
    }
}

/// The length of the document that starts `text`, or `None` if it does not end. Mistakes are left to [`read`].
pub(super) fn length(text: &str) -> Option<usize> {
    let (mut reader, mut depth, mut end) = (Reader::from_str(text), 0_usize, None);
    reader.config_mut().allow_dangling_amp = true;
    loop {
        match (reader.read_event(), end) {
            (Ok(Event::Text(blank)), Some(_)) if blank.trim().is_empty() => continue,
            (Ok(Event::PI(_)), Some(_)) => {}
            (_, Some(_)) | (Ok(Event::Eof) | Err(_), None) => return end,
            (Ok(Event::Start(_)), _) => {
                depth += 1;
                continue;
            }
            (Ok(Event::End(_)), _) if depth > 1 => {
                depth -= 1;
                continue;
            }
            (Ok(Event::End(_)), _) => {}
            (Ok(Event::Empty(_)), _) if depth == 0 => {}
            _ => continue,
        }
        end = Some(reader.buffer_position() as usize);
    }
}

/// What a `<!DOCTYPE …>` says.
#[derive(Default)]
struct Doctype<'a> {
    root: Option<&'a str>,
    /// An external one has no text.
    entities: HashMap<&'a str, Option<&'a str>>,
    /// Whether more may be declared in other files.
    is_partial: bool,
}

impl<'a> Doctype<'a> {
    fn of(declaration: &'a str) -> Self {
        let head = declaration.split(['[', '>']).next().unwrap_or_default();
        let mut entities = HashMap::default();
        for entity in declaration
            .split("<!--")
            .enumerate()
            .map(
                |(at, part)| {
                    if at == 0 { part } else { part.split_once("-->").unwrap_or_default().1 }
                },
            )
            .flat_map(|part| part.split("<!ENTITY").skip(1))
        {
            let (name, rest) =
                entity.trim_start().split_once(char::is_whitespace).unwrap_or_default();
            let quoted = |quote| rest.trim_start().strip_prefix(quote)?.split(quote).next();
            entities.entry(name).or_insert(quoted('"').or(quoted('\'')));
        }
        let is_partial = head.contains(['"', '\'']) || entities.contains_key("%");
        Self { root: head.split_whitespace().nth(1), entities, is_partial }
    }
}

fn is_name(name: &str) -> bool {
    let is_letter =
        |c: char| c.is_alphanumeric() || "_:.-".contains(c) || !c.is_ascii() && !c.is_whitespace();
    name.starts_with(|c: char| !c.is_ascii_digit() && !".-".contains(c))
        && name.chars().all(is_letter)
}

/// What is wrong with a tag.
fn fault_of(tag: &BytesStart) -> Option<String> {
    let of_attribute =
        |attribute: Result<quick_xml::events::attributes::Attribute, _>| match attribute {
            Ok(attribute) if !is_name(attribute.key.0) || attribute.value.contains('<') => {
                Some(format!("the attribute `{}` is not allowed", shortened(attribute.key.0, 30)))
            }
            Ok(_) => None,
            Err::<_, quick_xml::events::attributes::AttrError>(_) => {
                Some("an attribute is given twice, or lacks its quoted value".into())
            }
        };
    let name = tag.name().0;
    (!is_name(name))
        .then(|| format!("`{}` is no name", shortened(name, 30)))
        .or_else(|| tag.attributes().find_map(of_attribute))
}

fn ill_formed(span: Span, why: impl std::fmt::Display) -> Diagnostic {
    let hint = "close each element in order, and write `&amp;` and `&lt;` in text";
    Diagnostic::error(span, format!("this is not well-formed XML ({why})"), hint)
}

pub(super) fn read(text: &str, span: Span, nodes: &mut Nodes) -> Result<Tree, Diagnostic> {
    let reader = |source| {
        let mut reader = Reader::from_str(source);
        reader.config_mut().check_comments = true;
        reader
    };
    // The document, and each entity that is being read, with how many elements were open before it.
    let mut readers = vec![(reader(&text[span.range()]), 0)];
    let (mut words, mut is_kept, mut open) = (String::new(), false, Vec::new());
    let (mut doctype, mut own, mut expanded) = (Doctype::default(), span, 0);
    loop {
        let (is_in_entity, last) = (readers.len() > 1, readers.len() - 1);
        let (current, open_before) = &mut readers[last];
        let (start, event) =
            (span.start + current.buffer_position() as usize, current.read_event());
        let event = event.map_err(|error| {
            let at = if is_in_entity {
                own.start
            } else {
                text.floor_char_boundary(span.start + current.error_position() as usize)
            };
            ill_formed(
                Span::new(
                    at,
                    text[at..span.end].find(['>', '\n']).map_or(span.end, |end| at + end + 1),
                ),
                error,
            )
        })?;
        if !is_in_entity {
            own = Span::new(start, span.start + current.buffer_position() as usize);
        }
        if matches!(event, Event::Start(_) | Event::Empty(_) | Event::End(_)) {
            let spaced = Vec::from_iter(words.split_ascii_whitespace()).join(" ");
            if (is_kept || !spaced.is_empty()) && open.is_empty() {
                return Err(ill_formed(own, "there is text before the root"));
            } else if is_kept || !spaced.is_empty() {
                nodes.add(format!("“{spaced}”").into(), own, false)?;
            }
            (words, is_kept) = (String::new(), false);
        }
        match event {
            Event::Start(ref tag) | Event::Empty(ref tag) => {
                if let Some(why) = fault_of(tag) {
                    return Err(ill_formed(own, why));
                } else if let Some(root) = doctype.root.take().filter(|&root| root != tag.name().0)
                {
                    nodes.add(format!("{DOCTYPE}{root}").into(), own, true)?;
                }
                let is_open = matches!(event, Event::Start(_));
                nodes.add(tag.name().0.into(), own, is_open)?;
                open.extend(is_open.then_some(own));
            }
            Event::End(_) => {
                nodes.builder.close();
                open.pop();
            }
            Event::DocType(_) => doctype = Doctype::of(&text[own.range()]),
            Event::Text(content) if content.contains("]]>") => {
                return Err(ill_formed(own, "`]]>` stands in text"));
            }
            Event::Text(content) => words += &content,
            Event::CData(content) => (words, is_kept) = (words + &content, true),
            Event::GeneralRef(name) => match (
                name.resolve_char_ref(),
                resolve_xml_entity(&name),
                doctype.entities.get(&*name),
            ) {
                (Err(error), ..) => return Err(ill_formed(own, error)),
                (Ok(Some(c)), ..) => words.push(c),
                (_, Some(known), _) => words += known,
                (.., Some(&Some(value))) => {
                    expanded += value.len() + 1;
                    if expanded > MAX_EXPANDED_BYTES {
                        return Err(faults::too_many_entities(own));
                    } else if readers.len() > MAX_ENTITY_DEPTH {
                        return Err(ill_formed(own, "an entity holds itself"));
                    }
                    readers.push((reader(value), open.len()));
                }
                (.., Some(None)) => {
                    let message = format!(
                        "`&{};` is in another file, which is not read",
                        shortened(&name, 30)
                    );
                    return Err(Diagnostic::error(own, message, "paste it in here"));
                }
                // Such as `&nbsp;`, from the DTD that the document names.
                (.., None) if doctype.is_partial => words.extend(["&", &name, ";"]),
                (.., None) => {
                    return Err(ill_formed(
                        own,
                        format!("the entity `&{};` is not declared", shortened(&name, 30)),
                    ));
                }
            },
            Event::Eof if is_in_entity && open.len() == *open_before => _ = readers.pop(),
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
            if nodes.builder.depth() > 0 {
                nodes.builder.close();
            }
            return Ok(std::mem::take(&mut nodes.builder).finish());
        }
    }
}
