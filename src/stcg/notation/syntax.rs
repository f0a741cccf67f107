//! From text to statements, with no name resolved yet.

use super::cursor::{Atom, Cursor, Name, Read, ReferenceStart, TILDES};
use crate::prose::shortened;
use crate::text::{Diagnostic, Span, check_word_count, faults};
use crate::tree::Tree;

#[derive(Default)]
pub(super) struct Statements {
    pub classes: Vec<(Name, Vec<Atom>)>,
    pub starts: Vec<Name>,
    pub rules: Vec<WrittenRule>,
    /// The names of rules that could not be read, so that references to them draw no second message.
    pub broken: Vec<Name>,
}

pub(super) struct WrittenRule {
    pub name: Name,
    pub string: Vec<Item>,
    pub tree: Tree<Atom>,
    pub clauses: Vec<Clause>,
    pub span: Span,
}

impl WrittenRule {
    pub fn call_count(&self) -> usize {
        let references = self.string.iter().filter(|item| matches!(item, Item::Reference { .. }));
        references.count() + self.clauses.len()
    }
}

pub(super) enum Item {
    Atom(Atom),
    Reference { link: Option<u32>, names: Vec<Name>, schema: Option<Tree<Atom>>, span: Span },
}

/// `where ?X ?Y ~ 5 by R(…) | …`
pub(super) struct Clause {
    pub unknowns: Vec<Name>,
    pub node: (u32, Span),
    pub ways: Vec<Way>,
    pub span: Span,
}

/// `R(2 ?X, 3 ?Y)`, or `R` alone for all of it.
pub(super) struct Way {
    pub name: Name,
    pub pieces: Option<Vec<Vec<Item>>>,
    pub span: Span,
}

/// With these a grammar fits in 1 GB of memory.
const MOST_WORDS: usize = 2_500_000;
const MOST_PARTS: usize = 400_000;

const RULE_HINT: &str = "write a rule as `Name: 1:word ~ (Label 1:word)`";
const CLAUSE_HINT: &str = "write it as `where ?X ?Y ~ 5 by R(1, 2)`";

#[derive(Clone, Copy, PartialEq)]
enum Opening {
    Class,
    Start,
    Rule,
}

/// What a line starts, if it does not just go on with the statement above.
fn opening(line: &str) -> Option<Opening> {
    let first = line.split_whitespace().next()?;
    match first.split_once(':') {
        Some(("start", _)) if !line.contains(TILDES) => Some(Opening::Start),
        Some((name, rest)) => {
            let is_name = !name.is_empty() && !name.contains(['(', '<', '"', '[', '|', '?', '$']);
            let is_link = name.bytes().all(|byte| byte.is_ascii_digit()) && !rest.is_empty();
            (is_name && !is_link).then_some(Opening::Rule)
        }
        None if line.trim_start()[first.len()..].trim_start().starts_with(": ") => {
            Some(Opening::Rule)
        }
        None if first == "class" && line.contains('=') => Some(Opening::Class),
        None if first == "start" && !line.contains(TILDES) => Some(Opening::Start),
        None => None,
    }
}

pub(crate) fn looks_like_grammar(text: &str) -> bool {
    let lines = text.lines().map(str::trim).filter(|line| !line.starts_with('#'));
    let mut in_rule = false;
    lines.take(200).any(|line| {
        in_rule = opening(line).map_or(in_rule, |opening| opening == Opening::Rule);
        in_rule && line.split_whitespace().any(|word| word.trim_matches(TILDES).is_empty())
    })
}

/// Each statement's kind and text, as far as the first that is one too many.
fn cut_up(text: &str) -> Vec<(Option<Opening>, Span)> {
    let mut statements: Vec<(Option<Opening>, Span)> = Vec::new();
    let (mut is_unfinished, mut indent) = (false, 0);
    for line in text.lines() {
        let content = line.trim();
        if content.is_empty() || content.starts_with('#') {
            continue;
        }
        let (kind, span) = (opening(content), Span::of(content, text));
        let depth = line.len() - line.trim_start().len();
        let first = content.split_whitespace().next().unwrap_or_default();
        let goes_on = is_unfinished
            || depth > indent
            || matches!(first, "where" | "by")
            || content.starts_with(['|', '(', ')', '<', '?', '$'])
            || content.starts_with(TILDES);
        match statements.last_mut() {
            Some((Some(_), last)) if kind.is_none() && goes_on => *last = last.to(span),
            _ => {
                statements.push((kind, span));
                indent = depth;
            }
        }
        is_unfinished = content.ends_with(['|', ':', '=']) || content.ends_with(TILDES);
        if statements.len() > MOST_PARTS {
            break;
        }
    }
    statements
}

/// Fails only if the file is too large.
pub(super) fn read(text: &str, diagnostics: &mut Vec<Diagnostic>) -> Read<Statements> {
    check_word_count(text, MOST_WORDS)?;
    let (mut statements, spans, mut parts) = (Statements::default(), cut_up(text), 0);
    for (i, &(kind, span)) in spans.iter().enumerate() {
        let mut cursor = Cursor::new(text, span);
        let outcome = match kind {
            Some(Opening::Class) => class(&mut cursor).map(|class| statements.classes.push(class)),
            Some(Opening::Start) => start(&mut cursor).map(|names| statements.starts.extend(names)),
            Some(Opening::Rule) => cursor.name(":", "a rule's name").and_then(|name| {
                let rule = rule(&mut cursor, name.clone());
                statements.broken.extend(rule.is_err().then_some(name));
                parts += rule.as_ref().map_or(0, WrittenRule::call_count);
                rule.map(|rule| statements.rules.push(rule))
            }),
            None => Err(stray_line(&text[span.range()], span, i == 0 && spans.len() > 1)),
        };
        diagnostics.extend(outcome.err());
        parts += 1;
        if parts > MOST_PARTS {
            return Err(faults::too_many(span, MOST_PARTS, "rules and references"));
        }
    }
    Ok(statements)
}

fn stray_line(line: &str, span: Span, may_be_title: bool) -> Diagnostic {
    if line.contains(TILDES) {
        Diagnostic::error(span, "this rule has no name", "start it with a name and a colon: `R1:`")
    } else if line.starts_with("class ") {
        Diagnostic::error(span, "this class has no `=`", "write it as `class noun = dog cat`")
    } else if may_be_title {
        faults::title(span, "rule", '#')
    } else {
        Diagnostic::error(span, format!("`{}` is not a rule", shortened(line, 24)), RULE_HINT)
    }
}

fn class(cursor: &mut Cursor) -> Read<(Name, Vec<Atom>)> {
    const HINT: &str = "write it as `class noun = dog cat`";
    cursor.keyword("class");
    let name = cursor.name("=", "a class's name")?;
    cursor.expect(&['='], "`=`", HINT)?;
    let mut words = Vec::new();
    while cursor.peek().is_some() {
        words.push(cursor.word("")?);
    }
    // Commas after every word but the last, or bars between them, only separate.
    if let Some((_, listed)) = words.split_last_mut()
        && listed.iter().all(|word| !word.is_quoted && word.text.len() > 1)
        && listed.iter().all(|word| word.text.ends_with(','))
    {
        listed.iter_mut().for_each(|word| word.text = word.text[..word.text.len() - 1].into());
    }
    words.retain(|word| !word.is_bare("|"));
    if words.is_empty() {
        return Err(Diagnostic::error(name.span, "this class has no words", HINT));
    }
    Ok((name, words))
}

fn start(cursor: &mut Cursor) -> Read<Vec<Name>> {
    cursor.name(":", "`start`")?;
    cursor.eat(&[':', '=']);
    let mut names = Vec::new();
    while names.is_empty() || cursor.peek().is_some() {
        names.push(cursor.name("|,", "a rule's name")?);
        cursor.eat(&['|', ',']);
    }
    Ok(names)
}

fn rule(cursor: &mut Cursor, name: Name) -> Read<WrittenRule> {
    cursor.expect(&[':'], "`:`", RULE_HINT)?;
    let mut string = Vec::new();
    while !cursor.eat(&TILDES) {
        if cursor.peek().is_none() {
            let message = format!("{} has no `~` between its words and its tree", name.text);
            return Err(Diagnostic::error(cursor.since(name.span.start), message, RULE_HINT));
        }
        string.extend(item(cursor, "~∼˜～<")?);
    }
    string.shrink_to_fit();
    let tree = cursor.tree("")?;
    let mut clauses = Vec::new();
    while let Some(next) = cursor.peek() {
        let start = cursor.offset();
        let joined = !clauses.is_empty() && (cursor.eat(&[';', ',']) || cursor.keyword("and"));
        if cursor.keyword("where") || joined || (next == '?' && !clauses.is_empty()) {
            clauses.push(clause(cursor, start)?);
        } else if next == ')' {
            return Err(cursor.mistake("this `)` closes nothing", "remove it"));
        } else {
            let hint = "a rule has one tree, and only `where` may follow it";
            return Err(cursor.mistake("this stands after the end of the rule", hint));
        }
    }
    Ok(WrittenRule { span: cursor.since(name.span.start), name, string, tree, clauses })
}

/// A word, an unknown or a reference; `None` for `ε`.
fn item(cursor: &mut Cursor, stops: &str) -> Read<Option<Item>> {
    let start = cursor.offset();
    let Some(ReferenceStart { link }) = cursor.opens_reference() else {
        let atom = cursor.atom(stops)?;
        let is_nothing = atom.is_bare("ε") || atom.text.is_empty();
        return Ok((!is_nothing).then_some(Item::Atom(atom)));
    };
    let mut names = Vec::new();
    while names.is_empty() || cursor.eat(&['|']) {
        names.push(cursor.name("|()>⟩", "a rule's name")?);
    }
    names.shrink_to_fit();
    let has_schema = cursor.peek().is_some_and(|c| !matches!(c, '>' | '⟩') && !TILDES.contains(&c));
    let schema = has_schema.then(|| cursor.tree(">⟩")).transpose()?;
    if !cursor.eat(&['>', '⟩']) {
        let hint = "write a reference as `<R1|R2 (NP $F)>`";
        return Err(Diagnostic::error(cursor.since(start), "this reference has no `>`", hint));
    }
    Ok(Some(Item::Reference { link, names, schema, span: cursor.since(start) }))
}

fn clause(cursor: &mut Cursor, start: usize) -> Read<Clause> {
    let mut unknowns = Vec::new();
    while cursor.peek() == Some('?') {
        unknowns.push(cursor.name(",~∼˜～", "an unknown")?);
        cursor.eat(&[',']);
    }
    if unknowns.is_empty() {
        return Err(cursor.mistake("an unknown such as `?X` is missing here", CLAUSE_HINT));
    }
    cursor.expect(&TILDES, "`~`", CLAUSE_HINT)?;
    let number = cursor.name("", "a node's number")?;
    let not_a_number = |_| Diagnostic::error(number.span, "this is not a number", CLAUSE_HINT);
    let node = (number.text.parse().map_err(not_a_number)?, number.span);
    if !cursor.keyword("by") {
        return Err(cursor.mistake("`by` is missing here", CLAUSE_HINT));
    }
    let mut ways = Vec::new();
    while ways.is_empty() || cursor.eat(&['|']) {
        let name = cursor.name("(|,;", "a rule's name")?;
        let pieces = cursor.eat(&['(']).then(|| pieces(cursor)).transpose()?;
        ways.push(Way { span: cursor.since(name.span.start), name, pieces });
    }
    Ok(Clause { unknowns, node, ways, span: cursor.since(start) })
}

fn pieces(cursor: &mut Cursor) -> Read<Vec<Vec<Item>>> {
    let (mut pieces, mut piece) = (Vec::new(), Vec::new());
    while !cursor.eat(&[')']) {
        if cursor.peek().is_none() {
            return Err(cursor.mistake("these pieces are never closed", "add a `)`"));
        } else if cursor.eat(&[',']) {
            pieces.push(std::mem::take(&mut piece));
        } else {
            piece.extend(item(cursor, ",)<")?);
        }
    }
    pieces.push(piece);
    Ok(pieces)
}
