//! Abstracts a tree to its signature: all that the rules' STRUCTUREs can test of it. That is its
//! top levels, down to the deepest that a STRUCTURE names, with the labels that none names made
//! alike.
//!
//! Trees with one signature fit the same schemas, so a goal needs only a few of each, however many
//! it has. For most rules they also give results with one signature, which makes this a congruence,
//! as the states of a tree automaton are. A rule that is not like that is marked as inexact. Nor
//! does a signature settle whether two forests are equal: it has only their leaves, and the matcher
//! reports when that was too little.

use crate::collections::{HashMap, HashSet};
use crate::limits::{Budget, LimitReached};
use crate::stcg::grammar::{Grammar, Head, Pattern, Rule, Term, Variable, patterns};
use crate::stcg::store::{Store, TreeId, mix};
use crate::tree::{Symbol, Tree};

#[derive(Default)]
pub(super) struct Abstraction {
    /// How many levels the deepest STRUCTURE names.
    depth: usize,
    labels: HashSet<Symbol>,
    /// Whether some rule compares forests, which makes their leaves part of the signature.
    pub compares: bool,
    traits: HashMap<usize, RuleTraits>,
    /// Whether nothing but its signature is ever asked of a tree.
    pub is_exact: bool,
}

#[derive(Default)]
pub(super) struct RuleTraits {
    /// Trees with one signature may give this rule results with different ones.
    pub is_inexact: bool,
    /// For each call, whether any forest of its tree gets into the rule's tree.
    pub keeps: Vec<bool>,
    /// Feature variables that come twice in the rule's tree.
    pub reentrancies: Vec<Variable>,
}

/// Each node with its level, the root's being 1.
fn levels(tree: &Tree<Pattern>) -> impl Iterator<Item = (&Pattern, usize)> {
    tree.nodes().map(|node| (tree.label(node), tree.ancestors(node).count()))
}

fn forests(tree: &Tree<Pattern>) -> impl Iterator<Item = Variable> {
    patterns(tree).filter_map(Pattern::forest)
}

fn repeated(variables: impl Iterator<Item = Variable>) -> Vec<Variable> {
    let mut seen = HashSet::default();
    variables.filter(|&variable| !seen.insert(variable)).collect()
}

impl Abstraction {
    /// For the rules with these numbers, which are all that the chart uses.
    pub fn of(grammar: &Grammar, used: &[usize]) -> Self {
        let mut abstraction = Self { depth: 1, ..Self::default() };
        let mut classes = HashSet::default();
        for rule in used.iter().map(|&rule| &grammar.rules[rule]) {
            let schemas = || rule.calls.iter().map(|call| &call.schema);
            abstraction.compares |= !repeated(schemas().flat_map(forests)).is_empty();
            for (pattern, level) in schemas().flat_map(levels) {
                match pattern.head {
                    Head::Forest(_) => continue,
                    Head::Fixed(label) => {
                        abstraction.labels.insert(label);
                    }
                    Head::Class(class, _) if classes.insert(class) => {
                        abstraction.labels.extend(grammar.classes[class.index()].members.keys());
                    }
                    Head::Class(..) => {}
                }
                abstraction.depth = abstraction.depth.max(level);
            }
        }
        abstraction.traits =
            used.iter().map(|&rule| (rule, abstraction.traits_of(&grammar.rules[rule]))).collect();
        let is_plain = |&rule: &usize| {
            !abstraction.traits[&rule].is_inexact && grammar.rules[rule].lookups.is_empty()
        };
        abstraction.is_exact = !abstraction.compares && used.iter().all(is_plain);
        abstraction
    }

    fn traits_of(&self, rule: &Rule) -> RuleTraits {
        // For each forest, the level nearest the root at which the rule's tree has it.
        let mut highest: HashMap<Variable, usize> = HashMap::default();
        for (pattern, level) in levels(&rule.tree) {
            if let Some(variable) = pattern.forest() {
                highest
                    .entry(variable)
                    .and_modify(|known| *known = level.min(*known))
                    .or_insert(level);
            }
        }
        let is_inexact = |schema: &Tree<Pattern>| {
            // Lifting a forest brings nodes from below the signature's depth into it.
            let is_lifted = |(pattern, level): (&Pattern, usize)| {
                pattern
                    .forest()
                    .and_then(|variable| highest.get(&variable))
                    .is_some_and(|&to| to < level)
            };
            // Two forests side by side can divide the children in ways that it does not record.
            let is_split = |node| {
                schema
                    .children(node)
                    .iter()
                    .filter_map(|&child| schema.label(child).forest())
                    .count()
                    > 1
            };
            levels(schema).any(is_lifted)
                || schema.nodes().any(is_split)
                || (self.compares && forests(schema).count() > 1)
        };
        let terms = patterns(&rule.tree).flat_map(|pattern| &pattern.features);
        RuleTraits {
            is_inexact: rule.calls.iter().any(|call| is_inexact(&call.schema)),
            keeps: rule
                .calls
                .iter()
                .map(|call| forests(&call.schema).any(|v| highest.contains_key(&v)))
                .collect(),
            reentrancies: repeated(terms.filter_map(|&(_, term)| match term {
                Term::Variable(variable) => Some(variable),
                Term::Value(_) => None,
            })),
        }
    }

    pub fn traits(&self, rule: usize) -> &RuleTraits {
        &self.traits[&rule]
    }

    /// A fingerprint of all that the rules can test of `tree`.
    pub fn signature(
        &self,
        store: &Store,
        tree: TreeId,
        budget: &mut Budget,
    ) -> Result<u64, LimitReached> {
        let leaves = if self.compares { store.facts(tree).leaves.print } else { 0 };
        self.fold(store, tree, self.depth, leaves, budget)
    }

    fn fold(
        &self,
        store: &Store,
        tree: TreeId,
        depth: usize,
        mut print: u64,
        budget: &mut Budget,
    ) -> Result<u64, LimitReached> {
        budget.spend(1)?;
        let (node, children) = (store.node(tree), store.children(tree));
        if let Some(label) = node.label.filter(|label| self.labels.contains(label)) {
            let features = node.features.iter().flat_map(|&(name, value)| [name, value]);
            print = features
                .chain([label])
                .fold(print, |print, symbol| mix(print, symbol.index() as u64));
        }
        // On the last level, a schema can ask only whether there are children.
        let width = if depth == 1 { children.len().min(1) } else { children.len() };
        print = mix(print, !(width as u64));
        if depth > 1 {
            for &child in children.iter().take_while(|_| depth > 1) {
                print = self.fold(store, child, depth - 1, print, budget)?;
            }
        }
        Ok(print)
    }
}
