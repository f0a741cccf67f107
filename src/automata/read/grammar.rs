//! Lowers a regular tree grammar. `q -> f(p r)` is `f(p,r) -> q` read from the top,
//! and the start state is the final state.

use crate::automata::read::add_unused_symbols;
use crate::automata::{Automaton, Formalism, Source, StateId, SymbolId};
use crate::collections::HashMap;
use crate::rules::{Holds, Item, Kind, Productions, Reading, Statements};
use crate::text::{Diagnostic, Parsed, Span};

/// Tiburon's quotes belong to the name, but a tree loses the quotes that it cannot do without.
fn unquoted(name: &str) -> &str {
    let inside = name.strip_prefix('"').and_then(|name| name.strip_suffix('"'));
    inside.filter(|inside| needs_quotes(inside)).unwrap_or(name)
}

pub(in crate::automata) fn needs_quotes(name: &str) -> bool {
    name.contains(|c: char| c.is_whitespace() || c == '(' || c == ')')
}

/// A node of a right side.
#[derive(Clone, Copy)]
enum Written {
    State(StateId),
    Symbol(SymbolId),
}

/// Makes an automaton of rules that are read from the top.
struct Builder {
    automaton: Automaton,
    spans: Vec<Option<Span>>,
    /// A nested right side needs a state for each inner node. Equal subtrees share theirs.
    inner: HashMap<(SymbolId, Vec<StateId>), StateId>,
}

impl Builder {
    /// `right` is in preorder.
    fn add(&mut self, target: StateId, right: &[Written], span: Span) -> Result<(), Diagnostic> {
        let Self { automaton, spans, inner } = self;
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
}

/// Lowers a grammar, or a top-down automaton.
pub(super) fn lower(reading: &Reading) -> Parsed<Source> {
    let read = &reading.statements;
    if reading.kind() == Kind::StringGrammar {
        return Source::failed(vec![makes_strings(read)]);
    }
    let Productions { states, initials, all, items, mut diagnostics } = Productions::of(reading);
    let mut automaton = Automaton::new("Grammar");
    let states = Vec::from_iter(states.keys().map(|name| automaton.state(name)));
    states[..initials].iter().for_each(|&state| automaton.set_final(state));
    for symbol in read.members(Holds::Symbols) {
        symbol.arity.map(|arity| automaton.symbol(&symbol.name.value(), arity));
    }
    let named_states = automaton.state_count();
    let mut made = Builder { automaton, spans: Vec::new(), inner: HashMap::default() };
    for production in all {
        let node = |item: &Item| match *item {
            Item::State(state) => Written::State(states[state]),
            Item::Symbol(name, arity) if read.dialect.is_tiburon() => {
                Written::Symbol(made.automaton.symbol(unquoted(name.text), arity))
            }
            Item::Symbol(name, arity) => {
                Written::Symbol(made.automaton.symbol(&name.value(), arity))
            }
        };
        let right = Vec::from_iter(items[production.items].iter().map(node));
        if let Err(fault) = made.add(states[production.state], &right, production.span) {
            diagnostics.push(fault);
            break;
        }
    }
    let Builder { mut automaton, spans, .. } = made;
    diagnostics.extend(add_unused_symbols(&mut automaton, read));
    let formalism =
        if reading.kind().is_grammar() { Formalism::Grammar } else { Formalism::TopDown };
    Parsed::new(Source { spans, named_states, ..Source::new(automaton, formalism) }, diagnostics)
}

/// With the repair that gives the grammar of its parse trees.
fn makes_strings(read: &Statements) -> Diagnostic {
    let flat = read.rules.iter().find(|rule| read.rights(rule).iter().any(|side| side.terms != 1));
    let fault = Diagnostic::error(
        flat.or(read.rules.first()).map_or(Span::default(), |rule| rule.span),
        "this grammar makes strings, not trees",
        "open it on the XTOP bench, or put a symbol over each right side, as in `S -> S(NP, VP)`",
    );
    let separator = if read.dialect.is_tiburon() { " " } else { ", " };
    let sides = read.rules.iter().flat_map(|rule| read.pairs(rule));
    let edits = sides.map(|(left, right)| {
        let is_plain = |word: &str| !word.is_empty() && word.chars().all(char::is_alphanumeric);
        // NLTK's quotes also keep a word apart from a nonterminal.
        let word = |node: &crate::rules::Node| match node.name.value() {
            word if node.name.is_quoted => {
                Some(format!("\"{word}\"")).filter(|_| !word.contains(['"', '\\']))
            }
            word => is_plain(&word).then(|| word.into()),
        };
        let words = read
            .nodes(right)
            .iter()
            .map(word)
            .collect::<Option<Vec<_>>>()
            .filter(|words| words.len() == right.terms as usize && !words.is_empty())?;
        Some((right.span, format!("{}({})", read.written(left.span), words.join(separator))))
    });
    let edits = edits.collect::<Option<Vec<_>>>().filter(|_| !read.text.starts_with("% TYPE"));
    fault.with_repair("Make it a grammar of parse trees", edits.unwrap_or_default())
}
