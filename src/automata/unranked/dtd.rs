//! A DTD's element declarations as an unranked automaton with one state for each element. Parameter
//! entities that the text itself defines are expanded. Nothing outside it is ever read.

use super::encoding::TEXT;
use super::syntax::{expression, finished};
use super::{Draft, encode};
use crate::automata::{Automaton, Source};
use crate::collections::{HashMap, IndexMap};
use crate::limits::{LimitReached, MAX_EXPANDED_BYTES};
use crate::prose::shortened;
use crate::rules::MAX_MESSAGES;
use crate::text::{Diagnostic, Parsed, Span, faults};

struct Element {
    content: String,
    /// Where the content stands, unless it comes from entities.
    offset: Option<usize>,
    span: Span,
}

struct Reader<'a> {
    text: &'a str,
    /// An external entity has no text.
    entities: HashMap<String, Option<String>>,
    elements: IndexMap<String, Element>,
    root: Option<&'a str>,
    /// The DOCTYPE, if it names a file with more declarations.
    external: Option<Span>,
    /// The declarations of attributes, which are not checked.
    skipped: Vec<Span>,
    expanded_bytes: usize,
    diagnostics: Vec<Diagnostic>,
}

/// The offset of the first of `ends` that is not in quotes.
fn unquoted_end(text: &str, ends: &[char]) -> Option<usize> {
    let mut quote = None;
    text.char_indices().find_map(|(at, c)| {
        if quote.is_none_or(|open| open == c) && matches!(c, '"' | '\'') {
            quote = quote.xor(Some(c));
        }
        (quote.is_none() && ends.contains(&c)).then_some(at)
    })
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let (word, rest) =
        text.split_at(text.find(|c: char| c.is_whitespace() || c == '(').unwrap_or(text.len()));
    (word, rest.trim())
}

/// XML allows less than a regular expression does. Gives a message and a hint.
fn fault_of_model(content: &str) -> Option<(&'static str, &'static str)> {
    let tight = String::from_iter(content.split_whitespace());
    if let Some(rest) = tight.strip_prefix("(#PCDATA").or(tight.contains('#').then_some("(")) {
        let names =
            rest.strip_suffix(")*").filter(|names| names.is_empty() || names.starts_with('|'));
        let is_legal = rest == ")"
            || names.is_some_and(|names| !names.contains(['(', ')', ',', '*', '+', '?', '#']));
        return (!is_legal).then_some((
            "this is no legal model of mixed content",
            "write `(#PCDATA)`, or `(#PCDATA | a | b)*` with its star",
        ));
    }
    // The sign that joins each open group.
    let (mut joins, mut previous) = (Vec::new(), '(');
    for (at, sign) in content.char_indices().filter(|(_, c)| !c.is_whitespace()) {
        let is_apart = content[..at].ends_with(char::is_whitespace);
        let is_after_part = !"(,|".contains(previous);
        let is_legal = match (sign, joins.last_mut()) {
            (',' | '|', Some(join)) => is_after_part && *Option::get_or_insert(join, sign) == sign,
            ('*' | '+' | '?', _) => is_after_part && !"*+?".contains(previous),
            (')', _) => is_after_part && joins.pop().is_some(),
            ('(', last) => !is_after_part && (last.is_some() || at == 0),
            _ if !content.starts_with('(') => true,
            (_, last) => {
                last.is_some() && (!is_after_part || !is_apart && !")*+?".contains(previous))
            }
        };
        if !is_legal {
            return Some((
                "this is no legal content model",
                "join the parts of one bracket either all by `,` or all by `|`",
            ));
        }
        joins.extend((sign == '(').then_some(None));
        previous = sign;
    }
    None
}

impl<'a> Reader<'a> {
    fn read(&mut self) -> Result<(), Diagnostic> {
        let (text, mut at, mut sections) = (self.text, 0, 0_usize);
        // The `[` of a DOCTYPE, until its `]>`.
        let mut subset = None;
        while let Some(next) =
            text[at..].find(['<', '%', ']']).filter(|_| self.diagnostics.len() < MAX_MESSAGES)
        {
            let (start, rest) = (at + next, &text[at + next..]);
            self.check_between(&text[at..start]);
            let unclosed = |end| {
                Diagnostic::error(
                    Span::new(start, start + 1),
                    "this is never closed",
                    format!("end it with `{end}`"),
                )
            };
            let through = |end: &'static str| {
                rest.find(end).map(|at| at + end.len()).ok_or_else(|| unclosed(end))
            };
            let length = if rest.starts_with("<!--") {
                through("-->")?
            } else if rest.starts_with("<?") {
                through("?>")?
            } else if let Some((condition, _)) =
                rest.strip_prefix("<![").and_then(|inside| inside.split_once('['))
            {
                let is_ignored =
                    self.expanded(condition, Span::of(condition, text))?.trim() == "IGNORE";
                sections += usize::from(!is_ignored);
                if is_ignored {
                    Self::section_length(rest).ok_or_else(|| unclosed("]]>"))?
                } else {
                    condition.len() + 4
                }
            } else if rest.starts_with("]]>") && sections > 0 {
                sections -= 1;
                3
            } else if rest.starts_with("<!") {
                let end = unquoted_end(&rest[1..], &['>', '[', '<'])
                    .map(|end| end + 1)
                    .filter(|&end| !rest[end..].starts_with('<'));
                let length = end.ok_or_else(|| unclosed(">"))? + 1;
                self.declaration(&rest[2..length - 1], Span::new(start, start + length))?;
                subset = subset.or(rest[..length].ends_with('[').then_some(start + length - 1));
                length
            } else if self.root.is_some()
                && let Some(end) =
                    rest.strip_prefix(']').and_then(|rest| rest.trim_start().strip_prefix('>'))
            {
                subset = None;
                rest.len() - end.len()
            } else if let Some(reference) = Self::reference(rest) {
                self.inclusion(reference)?;
                reference.len()
            } else if self.root.is_some()
                && !rest.contains("<!ELEMENT")
                && !rest.starts_with("<ELEMENT")
            {
                // The document itself starts here.
                at = text.len();
                break;
            } else {
                let line = rest.lines().next().unwrap_or(rest);
                self.check_between(line);
                line.len()
            };
            at = start + length;
        }
        self.check_between(&text[at..]);
        subset.filter(|_| self.diagnostics.len() < MAX_MESSAGES).map_or(Ok(()), |at| {
            Err(Diagnostic::error(
                Span::new(at, at + 1),
                "this is never closed",
                "end it with `]>`",
            ))
        })
    }

    /// Only blanks stand between declarations, but for a title.
    fn check_between(&mut self, stretch: &str) {
        let stray = stretch.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let span = Span::of(stray.lines().next().unwrap_or(stray), self.text);
        if Span::of(stretch, self.text).start == 0
            && !stray.is_empty()
            && !stray.contains(['>', '<'])
        {
            self.diagnostics.push(Diagnostic::warning(
                span,
                "this line declares nothing, so it is taken for a title",
                "put it between `<!--` and `-->`",
            ));
        } else if !stray.is_empty() && self.diagnostics.len() < MAX_MESSAGES {
            self.diagnostics.push(Diagnostic::error(
                span,
                "this is no declaration",
                "write `<!ELEMENT list (item+)>`",
            ));
        }
    }

    fn section_length(text: &str) -> Option<usize> {
        let mut depth = 0;
        text.match_indices(['<', ']']).find_map(|(at, _)| {
            depth +=
                i32::from(text[at..].starts_with("<![")) - i32::from(text[at..].starts_with("]]>"));
            (depth == 0).then_some(at + 3)
        })
    }

    /// The `%name;` that starts `text`.
    fn reference(text: &str) -> Option<&str> {
        let end = text.strip_prefix('%')?.find(|c: char| c.is_whitespace() || "%;".contains(c))?;
        (end > 0 && text[end + 1..].starts_with(';')).then(|| &text[..end + 2])
    }

    /// An entity that stands between declarations.
    fn inclusion(&mut self, reference: &'a str) -> Result<(), Diagnostic> {
        let span = Span::of(reference, self.text);
        if let Some(None) = self.entities.get(&reference[1..reference.len() - 1]) {
            let message =
                format!("`{}` is in another file, which is not read", shortened(reference, 40));
            return Err(Diagnostic::error(
                span,
                message,
                "half a DTD gives no verdict, so paste that file in here",
            ));
        }
        let text = self.expanded(reference, span)?;
        let declarations =
            text.split("<!").skip(1).filter_map(|rest| Some(&rest[..unquoted_end(rest, &['>'])?]));
        declarations
            .filter(|declaration| declaration.starts_with("ELEMENT"))
            .try_for_each(|declaration| self.element(&declaration["ELEMENT".len()..], false, span))
    }

    /// Entities are expanded as they are defined, so one pass is enough.
    fn expanded(&mut self, text: &str, span: Span) -> Result<String, Diagnostic> {
        let (mut expanded, mut rest) = (String::new(), text);
        while let Some(at) = rest.find('%') {
            let reference = Self::reference(&rest[at..]);
            let value = match reference
                .map(|reference| (reference, self.entities.get(&reference[1..reference.len() - 1])))
            {
                None => "%",
                Some((_, Some(Some(value)))) => value,
                Some((reference, _)) => {
                    let message =
                        format!("`{}` is not defined above in this file", shortened(reference, 40));
                    return Err(Diagnostic::error(
                        span,
                        message,
                        "other files are never read, so paste its definition in",
                    ));
                }
            };
            self.expanded_bytes += value.len();
            if self.expanded_bytes > MAX_EXPANDED_BYTES {
                return Err(faults::too_many_entities(span));
            }
            expanded.extend([&rest[..at], value]);
            rest = &rest[at + reference.map_or(1, str::len)..];
        }
        Ok(expanded + rest)
    }

    fn declaration(&mut self, inside: &'a str, span: Span) -> Result<(), Diagnostic> {
        match first_word(inside) {
            ("DOCTYPE", rest) => {
                self.root = Some(first_word(rest).0);
                self.external = rest.contains(['"', '\'']).then_some(span);
            }
            ("ELEMENT", rest) if rest.contains('%') => {
                let expanded = self.expanded(rest, span)?;
                self.element(&expanded, false, span)?;
            }
            ("ELEMENT", rest) => self.element(rest, true, span)?,
            ("ATTLIST", _) => self.skipped.push(span),
            ("ENTITY", rest) if rest.starts_with('%') => {
                let (name, value) = first_word(&rest[1..]);
                let quoted = value
                    .strip_prefix(['"', '\''])
                    .and_then(|inside| inside.strip_suffix(['"', '\'']));
                // One that is made of what is not here can be defined, but not used.
                let value = match quoted.map(|inside| self.expanded(inside, span)) {
                    Some(Err(limit)) if self.expanded_bytes > MAX_EXPANDED_BYTES => {
                        return Err(limit);
                    }
                    value => value.and_then(Result::ok),
                };
                self.entities.entry(name.into()).or_insert(value);
            }
            ("ENTITY" | "NOTATION", _) => {}
            (word, _) => {
                let message = format!("`{}` declares nothing", shortened(word, 40));
                self.diagnostics.push(Diagnostic::error(
                    span,
                    message,
                    "write `<!ELEMENT list (item+)>`, in capitals",
                ));
            }
        }
        Ok(())
    }

    /// `is_written` says whether `declared` is a slice of the text.
    fn element(&mut self, declared: &str, is_written: bool, span: Span) -> Result<(), Diagnostic> {
        let (name, content) = first_word(declared);
        if !content.starts_with('(') && !matches!(content, "EMPTY" | "ANY") {
            let hint = "after the name comes `EMPTY`, `ANY`, or children in brackets such as `(title, item*)`";
            return Err(Diagnostic::error(
                span,
                "this does not say what the element may hold",
                hint,
            ));
        }
        if let Some((message, hint)) = fault_of_model(content) {
            return Err(Diagnostic::error(span, message, hint));
        }
        if let Some(first) = self.elements.get(name) {
            let warning = Diagnostic::warning(
                span,
                format!("`{}` is declared twice", shortened(name, 40)),
                "only the first declaration counts",
            );
            self.diagnostics.push(warning.with_related(first.span, "first declared here"));
            return Ok(());
        }
        let offset = is_written.then(|| Span::of(content, self.text).start);
        self.elements.insert(name.into(), Element { content: content.into(), offset, span });
        Ok(())
    }

    fn source(&mut self) -> Result<Source, Diagnostic> {
        let Some(first) = self.elements.values().next().map(|element| element.span) else {
            let hint = "a DTD has lines such as `<!ELEMENT list (item+)>`; one that a document only names is not fetched";
            return Err(Diagnostic::error(Span::default(), "no element is declared here", hint));
        };
        let mut automaton = Automaton::new("DTD");
        for name in self.elements.keys() {
            let state = automaton.state(name);
            if self.root.is_none_or(|root| root == name) {
                automaton.set_final(state);
            }
        }
        let (target, mut drafts) = (automaton.state(TEXT), Vec::new());
        let anything = format!(
            "({})*",
            Vec::from_iter(automaton.states().map(|state| automaton.state_name(state))).join(" | ")
        );
        for (name, Element { content, offset, span }) in &self.elements {
            let (text, offset) = match content.as_str() {
                "EMPTY" => (String::new(), None),
                "ANY" => (anything.clone(), None),
                // Text may always be empty.
                text if text.contains(TEXT) && !text.ends_with('*') => {
                    (format!("{text}*"), *offset)
                }
                text => (text.into(), *offset),
            };
            self.expanded_bytes += if content == "ANY" { text.len() } else { 0 };
            if self.expanded_bytes > MAX_EXPANDED_BYTES {
                let limit =
                    LimitReached::new(MAX_EXPANDED_BYTES >> 20, "MB of expanded declarations");
                return Err(Diagnostic::limit(*span, &limit, "use `ANY` less often"));
            }
            let mut state = |child: &str, _| {
                if automaton.find_state(child).is_none() && self.diagnostics.len() < MAX_MESSAGES {
                    let message = format!("the element `{}` is not declared", shortened(child, 40));
                    self.diagnostics.push(Diagnostic::warning(
                        *span,
                        message,
                        "no valid document can have it",
                    ));
                }
                automaton.state(child)
            };
            let expression = expression(&text, &mut state)
                .map_err(|fault| Diagnostic { span: *span, ..fault })?;
            let target = automaton.state(name);
            drafts.push(Draft {
                label: name.into(),
                expression,
                text,
                offset,
                target,
                span: *span,
            });
        }
        let is_whole = self.elements.len() + 1 == automaton.state_count()
            && self.elements.values().all(|element| element.content != "ANY")
            && self.root.is_none_or(|root| self.elements.contains_key(root));
        if let Some(doctype) = self.external.filter(|_| !is_whole) {
            let message = "the rest of this DTD is in another file, which is not read";
            self.diagnostics.clear();
            return Err(Diagnostic::error(
                doctype,
                message,
                "half a DTD gives no verdict, so paste that file in here",
            ));
        }
        let text = String::new();
        drafts.push(Draft {
            label: TEXT.into(),
            expression: None,
            text,
            offset: None,
            target,
            span: first,
        });
        let mut source = encode(automaton, drafts)?;
        // The rule for text is written nowhere.
        source.spans.last_mut().map(Option::take);
        Ok(source)
    }
}

pub(in crate::automata) fn read_dtd(text: &str) -> Parsed<Source> {
    let mut reader = Reader {
        text,
        entities: HashMap::default(),
        elements: IndexMap::default(),
        root: None,
        external: None,
        skipped: Vec::new(),
        expanded_bytes: 0,
        diagnostics: Vec::new(),
    };
    let mut source = reader.read().and_then(|()| reader.source());
    if let Ok(source) = &mut source {
        source.understanding.skipped = reader.skipped;
    }
    finished(source, reader.diagnostics)
}
