//! Regular tree grammars, to and from automata. `q -> f(p r)` is `f(p,r) -> q` read from the top,
//! and the start state is the final state.

use std::fmt::Write;

use super::timbuk::is_header_line;
use super::{Automaton, Formalism, Source, StateId, SymbolId};
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::prose::shortened;
use crate::text::{Diagnostic, Parsed, Span};
use crate::tiburon::term::Node;
use crate::tiburon::{self, FileKind};

/// Whether a text has no Timbuk header, and starts with a state or has trees on the right.
pub(super) fn is_grammar(text: &str) -> bool {
    if text.starts_with("% TYPE ") {
        return true;
    }
    let lines = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(['%', '#']));
    let mut rules = lines.clone().filter_map(|line| line.split_once("->").or(line.split_once('→')));
    let has_start = lines.clone().next().is_some_and(|first| !first.contains([' ', '(', '>', '→']));
    !lines.clone().any(is_header_line)
        && rules.clone().next().is_some_and(|(left, _)| !left.contains('('))
        && (rules.clone().any(|(_, right)| right.contains('('))
            || (has_start && rules.all(|(left, _)| !left.contains('('))))
}

/// Tiburon's quotes belong to the name, but a tree loses the quotes that it cannot do without.
fn unquoted(name: &str) -> &str {
    let inside = name.strip_prefix('"').and_then(|name| name.strip_suffix('"'));
    inside.filter(|inside| needs_quotes(inside)).unwrap_or(name)
}

fn needs_quotes(name: &str) -> bool {
    name.contains(|c: char| c.is_whitespace() || c == '(' || c == ')')
}

/// A node of a right side.
#[derive(Clone, Copy)]
pub(super) enum Written {
    State(StateId),
    Symbol(SymbolId),
}

/// Makes an automaton of rules that are read from the top.
pub(super) struct Productions {
    pub automaton: Automaton,
    named_states: usize,
    spans: Vec<Option<Span>>,
    /// A nested right side needs a state for each inner node. Equal subtrees share theirs.
    inner: HashMap<(SymbolId, Vec<StateId>), StateId>,
}

impl Productions {
    pub fn new<'a>(states: impl Iterator<Item = &'a str>) -> Self {
        let mut automaton = Automaton::new("Grammar");
        let named_states = states.map(|name| automaton.fresh_state(name)).count();
        Self { automaton, named_states, spans: Vec::new(), inner: HashMap::default() }
    }

    /// `right` is in preorder.
    pub fn add(
        &mut self,
        target: StateId,
        right: &[Written],
        span: Span,
    ) -> Result<(), Diagnostic> {
        let Self { automaton, spans, inner, .. } = self;
        let mut below = Vec::new();
        for (at, &node) in right.iter().enumerate().rev() {
            let symbol = match node {
                Written::Symbol(symbol) => symbol,
                Written::State(state) => {
                    below.push(state);
                    continue;
                }
            };
            let children =
                Vec::from_iter(below.drain(below.len() - automaton.arity(symbol)..).rev());
            if at == 0 {
                automaton.push(Some(symbol), children, target);
                spans.push(Some(span));
                continue;
            }
            below.push(*inner.entry((symbol, children)).or_insert_with_key(|(_, children)| {
                let state = automaton.fresh_state(&format!("<{}>", automaton.symbol_name(symbol)));
                automaton.push(Some(symbol), children.iter().copied(), state);
                spans.push(None);
                state
            }));
        }
        if let [from] = below[..] {
            automaton.add_epsilon(from, target);
            spans.push(Some(span));
        }
        automaton
            .check_size()
            .map_err(|limit| Diagnostic::limit(span, &limit, "use a smaller grammar"))
    }

    pub fn source(self, formalism: Formalism) -> Source {
        let Self { automaton, named_states, spans, .. } = self;
        Source { automaton, spans, named_states, formalism }
    }
}

pub(super) fn read(text: &str) -> Parsed<Source> {
    let Parsed { value: grammar, mut diagnostics } = tiburon::read(text, FileKind::Grammar);
    let mut made = Productions::new(grammar.states.iter().map(|name| &**name));
    made.automaton.set_final(StateId::new(0));
    for rule in &grammar.rules {
        let node = |node: &Node| match *node {
            Node::Call(state, _) => Some(Written::State(StateId::new(state.index()))),
            Node::Symbol(name, arity) => {
                let name = unquoted(grammar.symbols.name(name));
                Some(Written::Symbol(made.automaton.symbol(name, arity as usize)))
            }
            Node::Words(_) | Node::Var(_) => None,
        };
        let right: Vec<_> = rule.right.iter().map(node).collect::<Option<_>>().unwrap_or_default();
        if let Err(fault) = made.add(StateId::new(rule.state.index()), &right, rule.span) {
            diagnostics.push(fault);
            break;
        }
    }
    if grammar.to_string {
        let flat = grammar.rules.iter().find(|rule| rule.right.len() != 2);
        diagnostics.push(Diagnostic::error(
            flat.map_or(Span::default(), |rule| rule.span),
            "this grammar makes strings, not trees",
            "put a symbol over each right side, as in `s -> S(np vp)`",
        ));
    }
    Parsed::new(made.source(Formalism::Grammar), diagnostics)
}

/// A symbol that Tiburon's format has no way to write.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a grammar cannot hold the symbol `{0}`: it must not be empty or contain `%`, `\"` or `->`"
)]
pub struct Unwritable(String);

fn terminal(name: &str) -> Result<String, Unwritable> {
    let inside = name.strip_prefix('"').and_then(|name| name.strip_suffix('"'));
    let content = inside.unwrap_or(name);
    let is_faulty = content.is_empty() || content.contains(['%', '"', '\n']) || name.contains("->");
    if (is_faulty && name != "\"\"\"") || (inside.is_some() && needs_quotes(content)) {
        return Err(Unwritable(shortened(name, 40)));
    }
    Ok(if needs_quotes(name) { format!("\"{name}\"") } else { name.into() })
}

impl Automaton {
    /// A regular tree grammar for the same trees, in Tiburon's format. That of an unranked automaton
    /// is for their binary encodings.
    pub fn to_grammar(&self) -> Result<String, Unwritable> {
        let terminals: Vec<_> = self.symbols().map(|s| terminal(self.symbol_name(s))).collect();
        // A leaf is a state if it has rules, so states may not share a name with a terminal.
        let taken: HashSet<_> = terminals.iter().flatten().collect();
        let mut names = IndexSet::default();
        for name in self.states().map(|state| self.state_name(state)).chain(["start"]) {
            let is_unsafe = |c: char| c.is_whitespace() || "():.\"%#@→⟶⇒“”".contains(c);
            let mut name = name.replace(is_unsafe, "_").replace("->", "_");
            while name.is_empty() || taken.contains(&name) || names.contains(&name) {
                _ = write!(name, "_{}", names.len());
            }
            names.insert(name);
        }
        let finals: Vec<_> = self.final_states().collect();
        let start = &names[if let [only] = finals[..] { only.index() } else { self.state_count() }];
        let mut text = format!("% TYPE RTG\n{start}\n");
        for state in finals.iter().filter(|_| finals.len() > 1) {
            _ = writeln!(text, "{start} -> {}", names[state.index()]);
        }
        let mut has_rules = vec![false; self.state_count()];
        let mut rules: Vec<_> = self.rules().map(|(_, rule)| rule).collect();
        rules.sort_by_key(|rule| (!self.is_final(rule.target), rule.target));
        for rule in rules {
            has_rules[rule.target.index()] = true;
            let children: Vec<_> =
                rule.children.iter().map(|c| names[c.index()].as_str()).collect();
            let right =
                match rule.symbol.map(|symbol| terminals[symbol.index()].clone()).transpose()? {
                    None => children.concat(),
                    Some(leaf) if children.is_empty() => leaf,
                    Some(symbol) => format!("{symbol}({})", children.join(" ")),
                };
            // With a weight after it, a symbol cannot be taken for one.
            let weight = if right.contains(['#', '@']) { " # 1" } else { "" };
            _ = writeln!(text, "{} -> {right}{weight}", names[rule.target.index()]);
        }
        // A state with no rule would read back as a terminal; this rule derives nothing.
        let idle =
            self.states().filter(|state| !has_rules[state.index()]).map(|s| &names[s.index()]);
        for name in idle.chain(finals.is_empty().then_some(start)) {
            _ = writeln!(text, "{name} -> {name}");
        }
        Ok(text)
    }
}
