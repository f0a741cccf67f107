//! Reads a grammar: statements first, then each rule's trees, then the links between them.

mod elementary;
mod links;

use super::Cost;
use super::grammar::{Grammar, Kind, Pattern, Rule, RuleId};
use crate::collections::{HashMap, HashSet, IndexMap};
use crate::limits::{LimitReached, MAX_RULE_WORDS};
use crate::prose::nearest;
use crate::text::{Diagnostic, Parsed, Span, check_word_count, faults, read_rule_tree};
use crate::tree::NodeId;

const MOST_RULES: usize = 500_000;
const ARROWS: [&str; 3] = ["=>", "⇒", "→"];
pub(super) const OTHERWISE: &str = "otherwise";
const RULE_FORM: &str = "a rule is written α1 = (S A↓ c) @5";

struct Reader<'a> {
    text: &'a str,
    grammar: Grammar,
    lexicons: HashMap<&'a str, usize>,
    names: HashMap<&'a str, Span>,
    starts: Vec<&'a str>,
}

pub(super) fn read(text: &str) -> Parsed<Grammar> {
    let mut reader = Reader {
        text,
        grammar: Grammar::default(),
        lexicons: HashMap::default(),
        names: HashMap::default(),
        starts: Vec::new(),
    };
    let mut statements =
        match check_word_count(text, MAX_RULE_WORDS).and_then(|()| statements(text)) {
            Ok(statements) => statements,
            Err(limit) => return Parsed::new(reader.grammar, vec![limit]),
        };
    let mut diagnostics = Vec::new();
    if let [first, _, ..] = statements[..]
        && is_title(first)
    {
        diagnostics.push(faults::title(Span::of(first, text), "rule", '#'));
        statements.remove(0);
    }
    // Lexicons may stand after the rules that use them.
    let (lexicons, others): (Vec<_>, Vec<_>) =
        statements.into_iter().partition(|statement| statement.starts_with('$'));
    diagnostics.extend(
        lexicons
            .into_iter()
            .chain(others)
            .filter_map(|statement| reader.statement(statement).err()),
    );
    if diagnostics.iter().all(|diagnostic| !diagnostic.is_error()) {
        diagnostics.extend(reader.dead_ends().into_iter().chain(reader.bare_ellipses()));
    }
    Parsed::new(reader.grammar, diagnostics)
}

/// Whether one of the first lines reads `name = (` or `otherwise @`.
pub(crate) fn looks_like_grammar(text: &str) -> bool {
    let lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.take(20).any(|line| match definition(line) {
        Some((_, body)) => body.trim_start().starts_with(['(', '[']),
        None => after_keyword(OTHERWISE, line).is_some_and(|rest| rest.trim().starts_with('@')),
    })
}

/// The name and the rest of `name = ...`.
fn definition(line: &str) -> Option<(&str, &str)> {
    let (name, body) = line.split_once('=')?;
    let name = name.trim();
    (!name.is_empty()
        && !name.contains(|c: char| c.is_whitespace() || "()[]".contains(c))
        && !body.starts_with('>'))
    .then_some((name, body))
}

/// The rest of a line that starts with `keyword`.
fn after_keyword<'a>(keyword: &str, line: &'a str) -> Option<&'a str> {
    let (word, rest) = line.split_at_checked(keyword.len())?;
    let is_apart =
        rest.is_empty() || rest.starts_with(|c: char| c.is_whitespace() || ":@".contains(c));
    (word.eq_ignore_ascii_case(keyword) && is_apart && definition(line).is_none())
        .then(|| rest.trim_start_matches(':'))
}

fn is_declaration(line: &str) -> bool {
    ["start", OTHERWISE].iter().any(|keyword| after_keyword(keyword, line).is_some())
}

fn is_title(line: &str) -> bool {
    line.split(['(', '[']).next().is_some_and(|words| words.split_whitespace().count() > 1)
        && !line.contains(['=', '@', '↓', '*'])
        && !is_declaration(line)
}

/// A statement goes on while a bracket is open, or if a line ends or the next begins with `=>`, `@` or `|`.
fn statements(text: &str) -> Result<Vec<&str>, Diagnostic> {
    let mut spans: Vec<Span> = Vec::new();
    let mut depth = 0usize;
    let is_joint = |has: &dyn Fn(&str) -> bool| ARROWS.iter().chain(&["|"]).any(|joint| has(joint));
    for line in
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let begins = definition(line).is_some() || (depth == 0 && is_declaration(line));
        let continues = spans.last().is_some_and(|last| {
            let before = &text[last.range()];
            !begins
                && (depth > 0
                    || line.starts_with('@')
                    || before.ends_with('=')
                    || is_joint(&|joint| line.starts_with(joint) || before.ends_with(joint)))
        });
        depth = if continues { depth } else { 0 };
        let span = Span::of(without_comment(line, &mut depth), text);
        match spans.last_mut() {
            Some(last) if continues => last.end = span.end,
            _ => spans.push(span),
        }
        if spans.len() > MOST_RULES {
            return Err(faults::too_many(span, MOST_RULES, "rules"));
        }
    }
    Ok(spans.into_iter().map(|span| &text[span.range()]).collect())
}

/// Inside brackets `#` is a label, as it is in the Penn Treebank.
fn without_comment<'a>(line: &'a str, depth: &mut usize) -> &'a str {
    let (mut quoted, mut previous) = (false, ' ');
    for (at, c) in line.char_indices() {
        match c {
            '"' | '“' | '”' if previous != '\\' => {
                quoted = !quoted && line[at + c.len_utf8()..].contains(['"', '”'])
            }
            _ if quoted || previous == '\\' => {}
            '(' | '[' => *depth += 1,
            ')' | ']' => *depth = depth.saturating_sub(1),
            '#' if *depth == 0 => return line[..at].trim_end(),
            _ => {}
        }
        // A backslash that is escaped escapes nothing.
        previous = if previous == '\\' { ' ' } else { c };
    }
    line
}

/// Skips space, and comments between the lines of a statement.
fn skip_blank(mut rest: &str) -> &str {
    loop {
        rest = rest.trim_start();
        match rest.strip_prefix('#') {
            Some(comment) => rest = &comment[comment.find('\n').unwrap_or(comment.len())..],
            None => return rest,
        }
    }
}

impl<'a> Reader<'a> {
    fn error(&self, part: &str, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Span::of(part, self.text), message, hint)
    }

    fn statement(&mut self, statement: &'a str) -> Result<(), Diagnostic> {
        if let Some(labels) = after_keyword("start", statement) {
            let before = self.starts.len();
            self.starts.extend(
                labels
                    .split(|c: char| c.is_whitespace() || c == ',')
                    .filter(|label| !label.is_empty()),
            );
            self.grammar.start.extend(
                self.starts[before..].iter().map(|label| self.grammar.symbols.intern(label)),
            );
            return if self.starts.len() > before {
                Ok(())
            } else {
                Err(self.error(statement, "`start` names no label", "write start S"))
            };
        }
        let first_line = statement.lines().next().unwrap_or(statement);
        if let Some(rest) = after_keyword(OTHERWISE, statement) {
            self.name(OTHERWISE, first_line, "keep one of them")?;
            return self.otherwise(statement, skip_blank(rest));
        }
        let (name, body) = definition(statement).ok_or_else(|| {
            let word = first_line.split([' ', '@']).next().unwrap_or_default();
            let hint =
                nearest(word, [OTHERWISE]).map_or(RULE_FORM, |_| "did you mean `otherwise`?");
            self.error(first_line, "a rule starts with its name and `=`", hint)
        })?;
        self.name(name, name, "give this one another name")?;
        if name.starts_with('$') {
            self.lexicon(name, body)
        } else {
            self.rule(statement, name, body)
        }
    }

    /// Takes a name that is defined at `place`.
    fn name(&mut self, name: &'a str, place: &str, hint: &str) -> Result<(), Diagnostic> {
        if let Some(&first) = self.names.get(name) {
            let error = self.error(place, format!("`{name}` is defined twice"), hint);
            return Err(error.with_related(first, "first defined here"));
        }
        self.names.insert(name, Span::of(place, self.text));
        Ok(())
    }

    fn otherwise(&mut self, statement: &str, mut rest: &'a str) -> Result<(), Diagnostic> {
        let cost = rest.starts_with('@').then(|| self.cost(&mut rest)).transpose()?;
        if !rest.is_empty() {
            return Err(self.error(
                rest,
                "only a cost can follow `otherwise`",
                "write otherwise @5",
            ));
        }
        let span = Span::of(statement, self.text);
        self.grammar.otherwise = Some(RuleId::new(self.grammar.rules.len()));
        self.grammar.add(Rule {
            name: OTHERWISE.into(),
            span,
            cost: cost.map_or(Cost::ONE, |(cost, _)| cost),
            cost_span: cost.map(|(_, span)| span),
            source: elementary::any_node(span),
            target: None,
            is_auxiliary: false,
            pieces: Vec::new(),
        });
        Ok(())
    }

    /// `$A = cakayo => small | khuta => big`
    fn lexicon(&mut self, name: &'a str, body: &'a str) -> Result<(), Diagnostic> {
        let mut words = IndexMap::default();
        let lines = body.lines().map(|line| without_comment(line.trim(), &mut 0));
        for entry in
            lines.flat_map(|line| line.split('|')).map(str::trim).filter(|entry| !entry.is_empty())
        {
            let (word, translation) =
                ARROWS.iter().find_map(|arrow| entry.split_once(arrow)).unwrap_or((entry, entry));
            let [word, translation] = [word, translation].map(|side| {
                let side = side.trim();
                let quoted =
                    side.strip_prefix(['"', '“']).and_then(|rest| rest.strip_suffix(['"', '”']));
                quoted.or((!side.is_empty() && !side.contains(char::is_whitespace)).then_some(side))
            });
            let (Some(word), Some(translation)) = (word, translation) else {
                return Err(self.error(
                    entry,
                    "an entry is one word, or a word and its translation",
                    "write $A = cakayo => small | khuta => big",
                ));
            };
            if words.insert(self.grammar.symbols.intern(word), translation.into()).is_some() {
                return Err(self.error(
                    entry,
                    format!("`{word}` is in `{name}` twice"),
                    "for a second translation, write a rule of its own",
                ));
            }
        }
        if words.is_empty() {
            return Err(self.error(
                name,
                format!("`{name}` has no words"),
                "write $A = cakayo => small | khuta => big",
            ));
        }
        self.lexicons.insert(name, self.grammar.lexicons.len());
        self.grammar.lexicons.push(words);
        Ok(())
    }

    fn rule(&mut self, statement: &'a str, name: &str, body: &'a str) -> Result<(), Diagnostic> {
        let mut rest = body;
        let source = self.tree(&mut rest)?;
        let (mut cost, mut target) = (None, None);
        while !rest.is_empty() {
            if let Some(after) = ARROWS
                .iter()
                .find_map(|arrow| rest.strip_prefix(arrow))
                .filter(|_| target.is_none())
            {
                rest = after;
                target = Some(self.tree(&mut rest)?);
            } else if rest.starts_with('@') && cost.is_none() {
                cost = Some(self.cost(&mut rest)?);
            } else if rest.starts_with([')', ']']) {
                return Err(faults::closes_nothing(self.text, Span::of(rest, self.text).start));
            } else {
                let stray = rest.lines().next().unwrap_or(rest);
                return Err(faults::outside_tree(self.text, stray, RULE_FORM));
            }
        }
        let is_pair = target.is_some();
        let mut marked = |tree| {
            elementary::mark(tree, self.text, is_pair, &mut self.grammar.symbols, &self.lexicons)
        };
        let (mut source, mut target) =
            (marked(&source)?, target.as_ref().map(&mut marked).transpose()?);
        let is_auxiliary = elementary::check_source(&source)?;
        if let Some(target) = &mut target {
            links::connect(&mut source, target, is_auxiliary)?;
        }
        self.grammar.add(Rule {
            name: name.into(),
            span: Span::of(statement, self.text),
            cost: cost.map_or(Cost::ONE, |(cost, _)| cost),
            cost_span: cost.map(|(_, span)| span),
            source,
            target,
            is_auxiliary,
            pieces: Vec::new(),
        });
        Ok(())
    }

    fn tree(&self, rest: &mut &'a str) -> Result<elementary::Typed, Diagnostic> {
        let within = Span::of(skip_blank(rest), self.text);
        if within.start == within.end || self.text[within.range()].starts_with('@') {
            let sign = self.text[..Span::of(rest, self.text).start]
                .char_indices()
                .next_back()
                .map_or(0, |(at, _)| at);
            return Err(Diagnostic::error(
                Span::new(sign, Span::of(rest, self.text).start),
                "a tree is missing after this",
                RULE_FORM,
            ));
        }
        let (tree, end) = read_rule_tree(self.text, within)?;
        *rest = skip_blank(&self.text[end..within.end]);
        Ok(tree)
    }

    fn cost(&self, rest: &mut &'a str) -> Result<(Cost, Span), Diagnostic> {
        let after = rest[1..].trim_start();
        let number =
            after.split(|c: char| c.is_whitespace() || "=⇒→#".contains(c)).next().unwrap_or(after);
        let whole = &rest[..rest.len() - after.len() + number.len()];
        *rest = skip_blank(&after[number.len()..]);
        match number.replace(['−', '–'], "-").parse::<f64>() {
            Ok(cost) if cost < 0.0 => Err(self.error(
                whole,
                "a cost cannot be negative",
                "use 0 or more; to favour a rule, make the others dearer",
            )),
            Ok(cost) if cost > Cost::MOST as f64 => Err(Diagnostic::limit(
                Span::of(whole, self.text),
                &LimitReached::new(Cost::MOST, "for the cost of a rule"),
                "scale all the costs down",
            )),
            Ok(cost) if !cost.is_nan() => Ok((Cost::from_f64(cost), Span::of(whole, self.text))),
            _ => Err(self.error(
                whole,
                "a number must follow `@`",
                "write the cost as in @3 or @0.5, with a point and not a comma",
            )),
        }
    }

    /// Three dots with no arrow are a word of the Penn Treebank, where they stand alone under a tag.
    fn bare_ellipses(&self) -> impl Iterator<Item = Diagnostic> {
        let trees = self
            .grammar
            .rules
            .iter()
            .flat_map(|rule| [&rule.source].into_iter().chain(&rule.target));
        let leaves = trees.flat_map(|tree| {
            let is_tagged =
                |node: NodeId| tree.label(node).label == ":" || tree.label(node).label == "PUNCT";
            let untagged =
                tree.nodes().filter(move |&node| !tree.parent(node).is_some_and(is_tagged));
            untagged.map(|node| tree.label(node).span)
        });
        let hint = "write ...↓ for any other children, or put it in quotes if it is a word";
        let bare = leaves.filter(|span| elementary::is_ellipsis(&self.text[span.range()]));
        bare.take(50).map(move |span| Diagnostic::warning(span, "`...` is read as a word", hint))
    }

    /// Sites and start labels that no initial tree can fill.
    fn dead_ends(&self) -> Vec<Diagnostic> {
        let initial = self
            .grammar
            .rules
            .iter()
            .filter(|rule| !rule.is_auxiliary)
            .map(|rule| rule.source.label(NodeId::ROOT));
        if initial.clone().any(|root| matches!(root.pattern, Pattern::Slot(_))) {
            return Vec::new();
        }
        let mut known: HashSet<&str> = initial.clone().map(|root| root.label.as_str()).collect();
        let sites = self
            .grammar
            .rules
            .iter()
            .flat_map(|rule| rule.source.nodes().map(|node| rule.source.label(node)));
        let sites = sites
            .filter(|node| node.kind == Kind::Site && node.pattern != Pattern::Ellipsis)
            .map(|node| (node.label.as_str(), node.span));
        let wanted =
            self.starts.iter().map(|label| (*label, Span::of(label, self.text))).chain(sites);
        let warn = |(label, span)| {
            let hint = nearest(
                label,
                initial.clone().map(|root| root.label.as_str()).filter(|_| label.len() > 1),
            )
            .map_or_else(
                || format!("add a rule whose tree starts ({label} …)"),
                |other| format!("did you mean `{other}`?"),
            );
            Diagnostic::warning(span, format!("no initial tree has the root `{label}`"), hint)
        };
        wanted.filter(|(label, _)| known.insert(label)).take(50).map(warn).collect()
    }
}

/// `label` as a rule has to write it, so that none of its signs is taken for a marker.
pub(super) fn spelled(label: &str) -> String {
    let is_plain = |c: char| !c.is_whitespace() && !"()[]\"“”„\\*∗!↓/$@#=|".contains(c);
    let has_link = label.rsplit_once(':').is_some_and(|(_, end)| end.parse::<u32>().is_ok());
    if !label.is_empty()
        && label.chars().all(is_plain)
        && !has_link
        && !elementary::is_ellipsis(label)
    {
        return label.into();
    }
    let escaped =
        label.chars().flat_map(|c| "\"“”\\".contains(c).then_some('\\').into_iter().chain([c]));
    format!("\"{}\"", String::from_iter(escaped))
}
