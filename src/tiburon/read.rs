//! Reads transducers and grammars. A broken line is reported and the others are kept.

use super::lines::{self, FileKind, RuleLine};
use super::side::{Cursor, Item, Marks};
use super::term::{Node, StateId};
use super::{MAX_RULE_NODES, MAX_RULES, Rule};
use crate::collections::{HashSet, IndexMap, IndexSet};
use crate::prose::shortened;
use crate::text::{Diagnostic, Parsed, Span, faults};
use crate::tree::{Label, Symbols};

/// Past this many, more messages would not help anyone.
const MAX_MESSAGES: usize = 200;

pub(crate) struct RuleFile {
    pub symbols: Symbols,
    /// The names of the states. The first is the start state.
    pub states: Vec<Label>,
    /// In a grammar, every left side is one variable.
    pub rules: Vec<Rule>,
    /// Whether every right side is a [`Node::Words`].
    pub to_string: bool,
}

pub(crate) fn read(text: &str, kind: FileKind) -> Parsed<RuleFile> {
    Reader::new(text, kind).read()
}

struct Reader<'a> {
    text: &'a str,
    is_grammar: bool,
    to_string: bool,
    symbols: Symbols,
    /// Each state, as it is first mentioned.
    states: IndexSet<&'a str>,
    /// The states that have a rule, even a broken one.
    defined: HashSet<&'a str>,
    items: Vec<Item<'a>>,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, kind: FileKind) -> Self {
        Self {
            text,
            is_grammar: kind == FileKind::Grammar,
            to_string: false,
            symbols: Symbols::default(),
            states: IndexSet::default(),
            defined: HashSet::default(),
            items: Vec::new(),
            diagnostics: Vec::from_iter(lines::check_type(text)),
        }
    }

    fn read(mut self) -> Parsed<RuleFile> {
        let rules = self.rules().unwrap_or_else(|fatal| {
            self.diagnostics.push(fatal);
            Vec::new()
        });
        let mut states: Vec<_> = self.states.iter().map(|&name| name.into()).collect();
        if states.is_empty() {
            states.push("q".into());
        }
        let file = RuleFile { symbols: self.symbols, states, rules, to_string: self.to_string };
        Parsed::new(file, self.diagnostics)
    }

    fn rules(&mut self) -> Result<Vec<Rule>, Diagnostic> {
        let lines = self.rule_lines()?;
        self.to_string = lines::have_flat_right_sides(self.text, &lines, self.is_grammar);
        self.defined = lines.iter().map(|line| self.state_of(line)).collect();
        let (mut rules, mut nodes) = (Vec::with_capacity(lines.len()), 0);
        for line in &lines {
            self.check_characters(line.whole);
            match self.rule(line) {
                Ok(rule) => {
                    nodes += rule.left.len() + rule.right.len();
                    rules.push(rule);
                }
                Err(error) => self.report(error),
            }
            if nodes > MAX_RULE_NODES {
                return Err(self.too_many(line.whole, MAX_RULE_NODES, "nodes in all rules"));
            }
        }
        for state in self.states.clone() {
            if !self.defined.contains(state) {
                self.report(no_rules(state, self.text));
            }
        }
        Ok(rules)
    }

    /// Reads the start state and splits the other lines.
    fn rule_lines(&mut self) -> Result<Vec<RuleLine<'a>>, Diagnostic> {
        let mut content = lines::content(self.text).peekable();
        let Some(&first) = content.peek() else {
            let hint = "write the start state on the first line, then one rule on each line";
            return Err(Diagnostic::error(Span::default(), "there are no rules", hint));
        };
        super::paper::check_lookalikes(self.text)?;
        self.check_kind(first)?;
        if let Some(line) = RuleLine::split(first) {
            let state = self.state_of(&line);
            self.state(state);
            let hint = format!("put `{}` on a line of its own above", shortened(state, 30));
            self.report(self.error(first, "the start state is missing", hint));
        } else {
            content.next();
            self.start(first);
        }
        let mut lines = Vec::new();
        for line in content {
            if lines.len() == MAX_RULES {
                return Err(self.too_many(line, MAX_RULES, "rules"));
            }
            match RuleLine::split(line) {
                Some(line) => lines.push(line),
                // The first file's start state is the rule set's.
                None if lines::starts_file(self.text, line) && self.one_name(line).is_ok() => {}
                None => self.report(self.error(
                    line,
                    "this line has no `->`",
                    "after the one start state, each line is a rule; comments start with `%`",
                )),
            }
        }
        Ok(lines)
    }

    fn check_kind(&self, first: &str) -> Result<(), Diagnostic> {
        let (message, hint) = match (lines::file_kind(self.text), self.is_grammar) {
            (FileKind::Grammar, false) => {
                ("this is a grammar, not a transducer", "a rule looks like `q.A(x0:) -> B(q.x0)`")
            }
            (FileKind::Transducer, true) => {
                ("this is a transducer, not a grammar", "a rule looks like `q -> A(q b)`")
            }
            (FileKind::Trees, _) if first.contains('(') => {
                ("these are trees, not rules", "the rules come first, then the trees")
            }
            _ => return Ok(()),
        };
        Err(self.error(first, message, hint))
    }

    fn start(&mut self, line: &'a str) {
        self.check_characters(line);
        if let Err(error) = self.one_name(line) {
            let hint = "it holds the one start state; a title or comment starts with `%`";
            self.report(Diagnostic::error(error.span, "the first line is not a state", hint));
        } else {
            self.state(line);
        }
    }

    fn one_name(&self, state: &'a str) -> Result<(), Diagnostic> {
        let mut cursor = Cursor::new(self.text, state, Marks::Neither);
        if cursor.name()?.is_some() && cursor.rest().is_empty() {
            return Ok(());
        }
        let example = if self.is_grammar { "q -> A(q b)" } else { "q.A(x0:) -> B(q.x0)" };
        Err(self.error(state, "a rule starts with one state", format!("write it like `{example}`")))
    }

    fn state_of(&self, line: &RuleLine<'a>) -> &'a str {
        match line.left.split_once('.') {
            Some((state, _)) if !self.is_grammar => state.trim_ascii(),
            _ => line.left,
        }
    }

    fn rule(&mut self, line: &RuleLine<'a>) -> Result<Rule, Diagnostic> {
        let state = self.state_of(line);
        self.one_name(state)?;
        let state = self.state(state);
        let mut variables = IndexMap::default();
        let left =
            if self.is_grammar { vec![Node::Var(None)] } else { self.left(line, &mut variables)? };
        let right = self.right(line, &variables)?;
        let usual = |(name, var): (&&str, &u32)| name.strip_prefix('x') == Some(&var.to_string());
        let names = if variables.iter().all(usual) {
            Vec::new()
        } else {
            variables.keys().map(|&name| name.into()).collect()
        };
        let span = Span::of(line.whole, self.text);
        Ok(Rule { state, left, right, weight: line.weight, tie: line.tie, names, span })
    }

    fn left(
        &mut self,
        line: &RuleLine<'a>,
        variables: &mut IndexMap<&'a str, u32>,
    ) -> Result<Vec<Node>, Diagnostic> {
        let Some((_, pattern)) = line.left.split_once('.') else {
            let hint = "write the state, a dot and a pattern, as in `q.A(x0:)`";
            return Err(self.error(line.left, "this left side has no state", hint));
        };
        let mut cursor = Cursor::new(self.text, pattern, Marks::Both);
        self.items.clear();
        cursor.tree(&mut self.items)?;
        cursor.finish()?;
        let mut left = Vec::with_capacity(self.items.len());
        for &item in &self.items {
            left.push(match item {
                Item::Symbol(name, arity) => Node::Symbol(self.symbols.intern(name), arity),
                Item::Variable(name, label) => {
                    if let Some((first, _)) = variables.get_key_value(name) {
                        let message = format!("`{}` is bound twice", shortened(name, 30));
                        let error = self.error(name, message, "give each variable its own name");
                        return Err(error.with_related(Span::of(first, self.text), "first here"));
                    }
                    variables.insert(name, variables.len() as u32);
                    if let Some(label) = label.filter(|label| label.starts_with(',')) {
                        let message = "this comma is read as the label that the variable demands";
                        let hint = "separate children with spaces";
                        let span = Span::of(label, self.text);
                        if self.diagnostics.len() < MAX_MESSAGES {
                            self.diagnostics.push(Diagnostic::warning(span, message, hint));
                        }
                    }
                    Node::Var(label.map(|label| self.symbols.intern(label)))
                }
                Item::Call(name, _) => {
                    let hint = "states go on the right; put a symbol that has a dot in quotes";
                    return Err(self.error(name, "there is a dot inside this pattern", hint));
                }
            });
        }
        Ok(left)
    }

    fn right(
        &mut self,
        line: &RuleLine<'a>,
        variables: &IndexMap<&'a str, u32>,
    ) -> Result<Vec<Node>, Diagnostic> {
        let mut items = std::mem::take(&mut self.items);
        items.clear();
        if line.right.is_empty() {
            let hint = "write a tree after the arrow, or `*e*` for the empty string";
            return Err(self.error(line.whole, "this rule has no right side", hint));
        }
        let marks = match (self.is_grammar, self.to_string) {
            (true, _) => Marks::Neither,
            (false, true) => Marks::Dot,
            (false, false) => Marks::Both,
        };
        let mut cursor = Cursor::new(self.text, line.right, marks);
        let mut right = Vec::new();
        if !self.to_string {
            cursor.tree(&mut items)?;
            cursor.finish()?;
        } else if line.right == "*e*" {
            right.push(Node::Words(0));
        } else {
            while !cursor.rest().is_empty() {
                cursor.tree(&mut items)?;
            }
            right.push(Node::Words(items.len() as u32));
        }
        right.reserve_exact(items.len());
        for &item in &items {
            right.push(self.output_node(item, variables)?);
        }
        self.items = items;
        Ok(right)
    }

    fn output_node(
        &mut self,
        item: Item<'a>,
        variables: &IndexMap<&'a str, u32>,
    ) -> Result<Node, Diagnostic> {
        match item {
            Item::Symbol(name, 0) if self.is_grammar && self.defined.contains(name) => {
                Ok(Node::Call(self.state(name), 0))
            }
            Item::Symbol(name, 1..) if self.to_string => Err(self.error(
                name,
                "this is a tree, but most rules here make strings",
                "make all right sides trees, or all flat lists",
            )),
            Item::Symbol(name @ "*e*", _) if self.to_string => {
                Err(self.error(name, "`*e*` is the empty string", "it must stand alone"))
            }
            Item::Symbol(name, arity) => {
                let span = Span::of(name, self.text);
                if variables.contains_key(name) {
                    let message = format!("`{name}` has no state, so it is an ordinary symbol");
                    let hint = format!("write `q.{name}` to go on with that subtree");
                    self.report(Diagnostic::warning(span, message, hint));
                } else if self.to_string && name.starts_with('#') {
                    let hint = "a weight is a number, as in `# 0.5`; comments start with `%`";
                    self.report(Diagnostic::warning(span, "this `#` is read as a word", hint));
                }
                Ok(Node::Symbol(self.symbols.intern(name), arity))
            }
            Item::Call(state, name) => match variables.get(name) {
                Some(&var) => Ok(Node::Call(self.state(state), var)),
                None => {
                    let shown = shortened(name, 30);
                    let hint = if name.ends_with(',') {
                        "separate children with spaces, not commas".into()
                    } else {
                        format!("write `{shown}:` on the left, or quote a symbol that has a dot")
                    };
                    Err(self.error(name, format!("`{shown}` is not a variable of this rule"), hint))
                }
            },
            Item::Variable(name, _) => Err(self.error(
                name,
                "there is a colon on the right side",
                "call a variable like `q.x0`, or put a symbol that has a colon in quotes",
            )),
        }
    }

    fn check_characters(&mut self, line: &str) {
        if let Some(warning) = lines::odd_character(self.text, line) {
            self.report(warning);
        }
    }

    fn state(&mut self, name: &'a str) -> StateId {
        StateId::new(self.states.insert_full(name).0)
    }

    fn error(&self, part: &str, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Span::of(part, self.text), message, hint)
    }

    fn too_many(&self, line: &str, limit: usize, unit: &'static str) -> Diagnostic {
        faults::too_many(Span::of(line, self.text), limit, unit)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        report(&mut self.diagnostics, diagnostic);
    }
}

pub(super) fn report(all: &mut Vec<Diagnostic>, diagnostic: Diagnostic) {
    // Errors have room of their own, so that a flood of warnings cannot hide one.
    let room = if diagnostic.is_error() { 2 * MAX_MESSAGES } else { MAX_MESSAGES };
    if all.len() < room {
        all.push(diagnostic);
    }
}

pub(super) fn no_rules(state: &str, text: &str) -> Diagnostic {
    let message = format!("state `{}` has no rules", shortened(state, 30));
    let hint = "nothing can be derived from it: give it a rule, or check its spelling";
    Diagnostic::warning(Span::of(state, text), message, hint)
}
