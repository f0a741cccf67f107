//! The product of two weighted tree grammars.
//!
//! Both are first cut into rules of one symbol. Where both have epsilon rules, those of the first are
//! taken before those of the second, so that each pair of derivations is counted once.

use super::compose::Names;
use crate::collections::{HashMap, IndexMap, IndexSet, Lists, productive_rules};
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;
use crate::tree::{Label, Symbols};
use crate::xtop::error::Source;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Error, Grammar, Rule, Semiring, Size, Transducer};

/// `None` in an epsilon rule, which has one child.
type Top = Option<(Label, usize)>;

/// The children of a rule, and its weight.
type Below = (Vec<usize>, f64);

/// A grammar whose rules have at most one symbol each.
struct Shallow {
    names: Vec<Label>,
    /// For each state.
    rules: Vec<IndexMap<Top, Vec<Below>>>,
}

impl Shallow {
    fn new(source: Source, semiring: Semiring) -> Result<Self, Error> {
        source.check_makes_trees(
            "two context-free languages need not have a context-free intersection",
        )?;
        let grammar = source.transducer;
        let mut shallow = Self {
            names: grammar.states.clone(),
            rules: vec![IndexMap::default(); grammar.state_count()],
        };
        let mut parts = HashMap::default();
        for rule in grammar.rules.iter().filter(|rule| !semiring.is_zero(rule.weight)) {
            source.check_weight(rule, semiring)?;
            // Going backwards, a node finds the states of its children on top, the first uppermost.
            let (mut below, mut top) = (Vec::new(), None);
            for (at, &node) in rule.right.iter().enumerate().rev() {
                let Node::Symbol(symbol, _) = node else {
                    below.extend(term::calls(&[node]).map(|(state, _)| state.index()));
                    continue;
                };
                let (name, children) =
                    (grammar.symbols.name(symbol), below.drain(below.len() - node.arity()..).rev());
                let (own, children) =
                    (Some((name.clone(), node.arity())), Vec::from_iter(children));
                if at == 0 {
                    (top, below) = (own, children);
                    break;
                }
                below.push(*parts.entry((symbol, children.clone())).or_insert_with(|| {
                    shallow.names.push(format!("at_{name}").into());
                    shallow
                        .rules
                        .push(IndexMap::from_iter([(own, vec![(children, semiring.one())])]));
                    shallow.names.len() - 1
                }));
            }
            shallow.rules[rule.state.index()]
                .entry(top)
                .or_default()
                .push((below, rule.weight.unwrap_or(semiring.one())));
        }
        Ok(shallow)
    }
}

#[derive(Default)]
struct Product {
    /// A state of each, and whether the second has begun its epsilon rules.
    pairs: IndexSet<(usize, usize, bool)>,
    symbols: Symbols,
    rules: Vec<Rule>,
    size: Size,
}

impl Grammar {
    /// The grammar in which a tree's weight is the product of its weights here and in `other`.
    pub fn intersection(
        &self,
        other: &Self,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let first = Shallow::new(Source { transducer: &self.0, place: 0 }, semiring)?;
        let second = Shallow::new(Source { transducer: &other.0, place: 1 }, semiring)?;
        let mut product =
            Product { pairs: IndexSet::from_iter([(0, 0, false)]), ..Product::default() };
        product.build([&first, &second], semiring, budget).map_err(|limit| {
            let (pairs, rules) =
                (counted(product.pairs.len(), "pair"), counted(product.rules.len(), "rule"));
            limit.after(format!("{pairs} of states and {rules} so far"))
        })?;
        let name =
            |&(a, b, _): &(usize, usize, bool)| format!("<{},{}>", first.names[a], second.names[b]);
        let mut grammar = product.trimmed(name);
        (grammar.is_grammar, grammar.neutral_weight) = (true, Some(semiring.one()));
        Ok(Self(grammar))
    }
}

impl Product {
    fn build(
        &mut self,
        [first, second]: [&Shallow; 2],
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let mut next = 0;
        while let Some(&(a, b, is_seconds_turn)) = self.pairs.get_index(next) {
            let (ours, theirs) = (&first.rules[a], &second.rules[b]);
            for (child, weight) in
                ours.get(&None).into_iter().flatten().filter(|_| !is_seconds_turn)
            {
                self.add(next, &None, [(child[0], b, false)].into_iter(), *weight, budget)?;
            }
            for (child, weight) in theirs.get(&None).into_iter().flatten() {
                self.add(next, &None, [(a, child[0], true)].into_iter(), *weight, budget)?;
            }
            let fewer = if ours.len() < theirs.len() { ours } else { theirs };
            budget.spend(4 + fewer.len())?;
            for top in fewer.keys().filter(|top| top.is_some()) {
                for (left, v) in ours.get(top).into_iter().flatten() {
                    for (right, w) in theirs.get(top).into_iter().flatten() {
                        let children = left.iter().zip(right).map(|(&a, &b)| (a, b, false));
                        self.add(next, top, children, semiring.times(*v, *w), budget)?;
                    }
                }
            }
            next += 1;
        }
        Ok(())
    }

    fn add(
        &mut self,
        pair: usize,
        top: &Top,
        children: impl Iterator<Item = (usize, usize, bool)>,
        weight: f64,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let root = top
            .as_ref()
            .map(|(name, arity)| Node::Symbol(self.symbols.intern(name), *arity as u32));
        let calls =
            children.map(|pair| Node::Call(StateId::new(self.pairs.insert_full(pair).0), 0));
        let rule = Rule::new(
            StateId::new(pair),
            vec![Node::Var(None)],
            root.into_iter().chain(calls).collect(),
            Some(weight),
        );
        budget.spend(16 + 4 * rule.right.len())?;
        self.size.add(&rule)?;
        self.rules.push(rule);
        Ok(())
    }

    /// In a file, a state without rules would be read as a leaf, and a leaf with a state's name as the state.
    fn trimmed(&self, name: impl Fn(&(usize, usize, bool)) -> String) -> Transducer {
        let calls = self.rules.iter().enumerate().flat_map(|(number, rule)| {
            term::calls(&rule.right).map(move |(state, _)| (state.index(), number))
        });
        let users = Lists::new(self.pairs.len(), Vec::from_iter(calls).into_iter());
        let is_productive =
            productive_rules(self.rules.len(), &users, |rule| self.rules[rule].state.index());
        let productive = (0..self.rules.len()).filter(|&rule| is_productive[rule]);
        let by_state = Lists::new(
            self.pairs.len(),
            productive.map(|rule| (self.rules[rule].state.index(), rule)),
        );
        let mut names = Names::keeping(&Vec::from_iter(self.symbols.names().cloned()));
        let (mut kept, mut states, mut rules) = (IndexSet::from_iter([0]), Vec::new(), Vec::new());
        while let Some(&pair) = kept.get_index(states.len()) {
            for rule in by_state.of(pair).map(|rule| &self.rules[rule]) {
                let right = term::map_calls(&rule.right, |state, _| {
                    Node::Call(StateId::new(kept.insert_full(state.index()).0), 0)
                });
                rules.push(Rule { state: StateId::new(states.len()), right, ..rule.clone() });
            }
            let new = names.add(&name(&self.pairs[pair]));
            states.push(names.of(new).clone());
        }
        Transducer::new(self.symbols.clone(), states, rules, false)
    }
}
