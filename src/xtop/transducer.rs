//! Transducers, grammars and their rules.

use std::sync::{Arc, OnceLock};

use super::Rule;
use super::algorithms::reverse::Reversal;
use super::algorithms::sieve::{Seen, Sieve};
use super::read;
use super::read::{MAX_RULE_NODES, MAX_RULES, RuleFile};
use super::spelling::Spelling;
use super::term;
use super::term::{Node, StateId};
use super::{Notation, Semiring};
use crate::blame::Acceptor;
use crate::collections::{HashMap, index_type};
use crate::limits::LimitReached;
use crate::rules::{self, Reading};
use crate::text::Parsed;
use crate::tree::{Label, Symbol, Symbols};

index_type!(
    /// A rule's position in its transducer or grammar.
    pub(crate) RuleId
);

/// Counts the rules that a construction makes, to stop it at the limits.
#[derive(Default)]
pub(super) struct Size {
    rules: usize,
    nodes: usize,
}

impl Size {
    pub fn add(&mut self, rule: &Rule) -> Result<(), LimitReached> {
        self.rules += 1;
        self.add_nodes(rule.left.len() + rule.right.len())
    }

    pub fn add_nodes(&mut self, nodes: usize) -> Result<(), LimitReached> {
        self.nodes += nodes;
        if self.rules > MAX_RULES {
            Err(LimitReached::new(MAX_RULES, "rules"))
        } else if self.nodes > MAX_RULE_NODES {
            Err(LimitReached::new(MAX_RULE_NODES, "nodes in all rules"))
        } else {
            Ok(())
        }
    }
}

/// A weighted extended top-down transducer, from trees to trees or to strings.
#[derive(Clone, Debug)]
pub struct Transducer {
    pub(crate) symbols: Symbols,
    /// The names of the states. The first is the start state.
    pub(crate) states: Vec<Label>,
    pub(crate) rules: Vec<Rule>,
    /// Whether every right side is a [`Node::Words`].
    pub(crate) to_string: bool,
    /// Whether its rules were written as a grammar's, and should be quoted that way.
    pub(crate) is_grammar: bool,
    /// For rules that were made and so all carry a weight: the one that is not worth showing.
    pub(crate) neutral_weight: Option<f64>,
    /// The notation that it was written in, and that its rules are quoted in.
    pub(crate) notation: Notation,
    /// Whether the start state was made up, with an epsilon rule to each of several initial states.
    pub(crate) has_several_starts: bool,
    index: OnceLock<Index>,
    spelling: OnceLock<Spelling>,
    /// One for each semiring, as they differ in the rules that are never used.
    acceptors: [OnceLock<Arc<Acceptor>>; 2],
    pub(super) reversal: OnceLock<Box<Reversal>>,
}

#[derive(Clone, Debug, Default)]
struct Index {
    by_state: Vec<Vec<RuleId>>,
    epsilon: Vec<Vec<RuleId>>,
    by_root: HashMap<(StateId, Symbol, u32), Sieve<RuleId>>,
}

impl Transducer {
    pub(crate) const START: StateId = StateId::new(0);

    pub(crate) fn new(
        symbols: Symbols,
        states: Vec<Label>,
        rules: Vec<Rule>,
        to_string: bool,
    ) -> Self {
        Self {
            symbols,
            states,
            rules,
            to_string,
            is_grammar: false,
            neutral_weight: None,
            notation: Notation::Tiburon,
            has_several_starts: false,
            index: OnceLock::new(),
            spelling: OnceLock::new(),
            acceptors: Default::default(),
            reversal: OnceLock::new(),
        }
    }

    /// Reads a tree-to-tree or tree-to-string transducer in either [`Notation`], or a homomorphism.
    pub fn parse(text: &str) -> Parsed<Self> {
        Self::lower(&rules::read(text, None))
    }

    pub(crate) fn lower(reading: &Reading) -> Parsed<Self> {
        Self::of(read::lower_transducer(reading), reading, false)
    }

    fn of(parsed: Parsed<RuleFile>, reading: &Reading, is_grammar: bool) -> Parsed<Self> {
        let RuleFile { symbols, states, rules, to_string, has_several_starts } = parsed.value;
        let is_tiburon = reading.statements.dialect.is_tiburon();
        let notation = if is_tiburon { Notation::Tiburon } else { Notation::Paper };
        let bare = Self::new(symbols, states, rules, to_string);
        Parsed::new(Self { is_grammar, notation, has_several_starts, ..bare }, parsed.diagnostics)
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The number of rules.
    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    /// Whether the outputs are strings rather than trees.
    pub fn makes_strings(&self) -> bool {
        self.to_string
    }

    /// Whether `rule` only leads from a made-up start state to an initial state.
    pub(crate) fn is_opening(&self, rule: &Rule) -> bool {
        self.has_several_starts && rule.state == Self::START
    }

    /// The numbers of states and rules, without those that were made up.
    pub(crate) fn written_size(&self) -> (usize, usize) {
        let rules = self.rules.iter().filter(|rule| !self.is_opening(rule)).count();
        (self.state_count() - usize::from(self.has_several_starts), rules)
    }

    pub(crate) fn initial_states(&self) -> Vec<StateId> {
        if !self.has_several_starts {
            return vec![Self::START];
        }
        let calls =
            self.rules_of(Self::START).iter().flat_map(|&id| term::calls(&self.rule(id).right));
        calls.map(|(state, _)| state).collect()
    }

    pub(crate) fn spelling(&self) -> &Spelling {
        self.spelling.get_or_init(|| Spelling::new(self))
    }

    pub(crate) fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }

    pub(crate) fn numbered_rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        self.rules.iter().enumerate().map(|(i, rule)| (RuleId::new(i), rule))
    }

    /// The weight of `rule` for people, unless it goes without saying.
    pub(crate) fn shown_weight(&self, rule: &Rule) -> Option<String> {
        rule.weight.filter(|_| rule.weight != self.neutral_weight).map(super::show_weight)
    }

    pub(crate) fn state_name(&self, state: StateId) -> &Label {
        &self.states[state.index()]
    }

    pub(crate) fn rules_of(&self, state: StateId) -> &[RuleId] {
        &self.index().by_state[state.index()]
    }

    /// The rules of `state` that may match a node with this symbol and number of children.
    /// `look` tells what lies at the end of a path below the node.
    pub(crate) fn rules_at(
        &self,
        state: StateId,
        (symbol, arity): (Option<Symbol>, usize),
        look: impl FnOnce(&[u32]) -> Seen,
    ) -> impl Iterator<Item = RuleId> {
        let index = self.index();
        let sieve = symbol.and_then(|symbol| index.by_root.get(&(state, symbol, arity as u32)));
        let [some, more] = sieve.map(|sieve| sieve.candidates(look)).unwrap_or_default();
        some.iter().chain(more).chain(&index.epsilon[state.index()]).copied()
    }

    pub(super) fn acceptor(&self, semiring: Semiring) -> &Acceptor {
        self.acceptors[usize::from(semiring == Semiring::Real)]
            .get_or_init(|| Arc::new(self.to_acceptor(semiring)))
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let empty = vec![Vec::new(); self.states.len()];
            let mut index = Index { by_state: empty.clone(), epsilon: empty, ..Index::default() };
            let mut by_root = HashMap::<_, Vec<_>>::default();
            for (id, rule) in self.numbered_rules() {
                index.by_state[rule.state.index()].push(id);
                match rule.left[0] {
                    Node::Symbol(symbol, arity) => {
                        by_root.entry((rule.state, symbol, arity)).or_default().push(id);
                    }
                    _ => index.epsilon[rule.state.index()].push(id),
                }
            }
            let sieve = |rules| Sieve::new(rules, |id| &self.rule(id).left);
            index.by_root = by_root.into_iter().map(|(root, rules)| (root, sieve(rules))).collect();
            index
        })
    }
}

/// A weighted regular tree grammar, or a context-free grammar if its right sides are flat.
#[derive(Clone, Debug)]
pub struct Grammar(
    /// A grammar is a transducer that never looks at its input: every left side is one variable.
    pub(crate) Transducer,
);

impl Grammar {
    /// Reads a weighted grammar as Tiburon, NLTK or a textbook writes it.
    pub fn parse(text: &str) -> Parsed<Self> {
        Self::lower(&rules::read(text, None))
    }

    pub(crate) fn lower(reading: &Reading) -> Parsed<Self> {
        let Parsed { value, diagnostics } =
            Transducer::of(read::lower_grammar(reading), reading, true);
        Parsed::new(Self(value), diagnostics)
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.0.state_count()
    }

    /// The number of rules.
    pub fn rule_count(&self) -> usize {
        self.0.rule_count()
    }
}
