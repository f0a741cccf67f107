//! What matters about a subtree when rules copy it: its profile.
//!
//! A profile tells, for each state of the transducer, the sets of states that the output automaton gives
//! to that state's outputs on the subtree. Every copy chooses among those by itself, but all are of
//! the one subtree. Only least sets are kept, as a smaller set is rejected wherever a larger one is.
//! For deep left sides it also tells which of their parts match, and what their calls can give there.
//!
//! This is the deterministic automaton for the preimage of the complement. Its size is doubly
//! exponential at worst, so it is only ever built along a search.
//!
//! # Example
//!
//! The rules `q.s(x0:) -> f(r.x0 r.x0)`, `r.a -> a` and `r.b -> b` should give only `f(a a)` and
//! `f(b b)`. The profile of `a` says that r gives the state of `a`, and nothing else. So `s(a)` has q giving a
//! final state, and likewise `s(b)`. No profile has r giving both, so `f(a b)` never comes up.

use crate::automata::{Automaton, LeastSets, Matcher, Pattern, Profiler};
use crate::collections::{HashMap, HashSet};
use crate::limits::{Budget, LimitReached};
use crate::tree::{Label, Symbol};
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{RuleId, Semiring, Transducer};

/// A symbol of a left side, with so many of its children matched.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Site {
    rule: RuleId,
    at: u32,
    matched: u32,
}

/// What each call below a site can give, in the order of their variables.
type Bound = Vec<LeastSets>;

/// Both lists are sorted by their keys.
#[derive(Default)]
pub(super) struct Profile {
    /// The label at the root, if a rule looks ahead to it.
    label: Option<Symbol>,
    gives: Vec<(StateId, LeastSets)>,
    matches: Vec<(Site, Bound)>,
}

fn find<K: Ord, V>(sorted: &[(K, V)], key: K) -> Option<&V> {
    Some(&sorted[sorted.binary_search_by(|(other, _)| other.cmp(&key)).ok()?].1)
}

pub(super) struct Copies<'a> {
    transducer: &'a Transducer,
    outputs: Matcher<'a>,
    right_sides: Vec<Pattern>,
    /// Where each label stands in left sides.
    sites: HashMap<&'a Label, Vec<Site>>,
    looked_for: HashMap<&'a Label, Symbol>,
    epsilon_rules: Vec<RuleId>,
    initial: HashSet<StateId>,
}

impl<'a> Copies<'a> {
    pub fn new(transducer: &'a Transducer, outputs: &'a Automaton, semiring: Semiring) -> Self {
        let outputs = Matcher::new(outputs);
        let mut copies = Self {
            transducer,
            right_sides: transducer
                .rules
                .iter()
                .map(|rule| transducer.pattern(&rule.right, &outputs))
                .collect(),
            outputs,
            sites: HashMap::default(),
            looked_for: HashMap::default(),
            epsilon_rules: Vec::new(),
            initial: transducer.initial_states().into_iter().collect(),
        };
        let label = |symbol| transducer.spelling().label(symbol);
        for (id, rule) in
            transducer.numbered_rules().filter(|(_, rule)| !semiring.is_zero(rule.weight))
        {
            copies.epsilon_rules.extend(rule.is_epsilon().then_some(id));
            for (at, &node) in (0..).zip(&rule.left) {
                match node {
                    Node::Symbol(symbol, _) => copies
                        .sites
                        .entry(label(symbol))
                        .or_default()
                        .push(Site { rule: id, at, matched: 0 }),
                    Node::Var(Some(symbol)) => _ = copies.looked_for.insert(label(symbol), symbol),
                    _ => {}
                }
            }
        }
        copies
    }

    /// What the calls below position `at` of a left side can give, if `subtree` fits there.
    fn bind(&self, id: RuleId, at: usize, subtree: &Profile) -> Option<Bound> {
        let rule = self.transducer.rule(id);
        let Node::Var(label) = rule.left[at] else {
            let whole = Site { rule: id, at: at as u32, matched: rule.left[at].arity() as u32 };
            return find(&subtree.matches, whole).cloned();
        };
        let var = term::variables(&rule.left[..at]).count();
        let readers = term::calls(&rule.right).filter(|&(_, read)| read == var);
        label.is_none_or(|label| subtree.label == Some(label)).then_some(())?;
        readers.map(|(state, _)| find(&subtree.gives, state).cloned()).collect()
    }

    /// Adds what a rule gives once its whole left side matches. Says whether that is news.
    fn apply(
        &mut self,
        id: RuleId,
        bound: &Bound,
        profile: &mut Profile,
        budget: &mut Budget,
    ) -> Result<bool, LimitReached> {
        let rule = self.transducer.rule(id);
        let mut by_variable = Vec::from_iter(term::calls(&rule.right).map(|(_, var)| var).zip(0..));
        by_variable.sort_unstable();
        let mut choices = Vec::from_iter(bound);
        by_variable.into_iter().zip(bound).for_each(|((_, call), sets)| choices[call] = sets);
        let outcomes = self.outputs.outcomes(&self.right_sides[id.index()], &choices, budget)?;
        let place = profile
            .gives
            .binary_search_by_key(&rule.state, |&(state, _)| state)
            .unwrap_or_else(|place| {
                profile.gives.insert(place, (rule.state, LeastSets::new()));
                place
            });
        let sets = &mut profile.gives[place].1;
        Ok(outcomes.into_iter().filter(|&set| self.outputs.add_least(sets, set)).count() > 0)
    }

    fn profile(
        &mut self,
        label: Option<Symbol>,
        matches: Vec<(Site, Bound)>,
        budget: &mut Budget,
    ) -> Result<Profile, LimitReached> {
        let mut profile = Profile { label, ..Profile::default() };
        for (site, bound) in matches {
            budget.spend(4 + bound.len())?;
            if site.at == 0
                && site.matched as usize == self.transducer.rule(site.rule).left[0].arity()
            {
                self.apply(site.rule, &bound, &mut profile, budget)?;
            } else {
                profile.matches.push((site, bound));
            }
        }
        let mut has_news = true;
        while std::mem::take(&mut has_news) {
            budget.spend(4 * self.epsilon_rules.len())?;
            for id in self.epsilon_rules.clone() {
                if let Some(bound) = self.bind(id, 0, &profile) {
                    has_news |= self.apply(id, &bound, &mut profile, budget)?;
                }
            }
        }
        Ok(profile)
    }

    fn covers_sets(&self, old: &LeastSets, new: &LeastSets) -> bool {
        new.iter().all(|&new| old.iter().any(|&old| self.outputs.is_subset(old, new)))
    }
}

impl Profiler for Copies<'_> {
    type Profile = Profile;

    fn leaf(&mut self, label: &Label, budget: &mut Budget) -> Result<Profile, LimitReached> {
        let matches = self.sites.get(label).into_iter().flatten().map(|&site| (site, Bound::new()));
        self.profile(self.looked_for.get(label).copied(), matches.collect(), budget)
    }

    fn with_child(
        &mut self,
        node: &Profile,
        child: &Profile,
        budget: &mut Budget,
    ) -> Result<Profile, LimitReached> {
        budget.spend(4 * node.matches.len())?;
        let extend = |(site, bound): &(Site, Bound)| {
            let left = &self.transducer.rule(site.rule).left;
            let next = term::children(left, site.at as usize).nth(site.matched as usize)?;
            let more = self.bind(site.rule, next, child)?;
            Some((Site { matched: site.matched + 1, ..*site }, [&bound[..], &more].concat()))
        };
        self.profile(node.label, node.matches.iter().filter_map(extend).collect(), budget)
    }

    fn covers(&self, old: &Profile, new: &Profile) -> bool {
        let covers_bound = |old: &Bound, new: &Bound| {
            old.iter().zip(new).all(|(old, new)| self.covers_sets(old, new))
        };
        (new.label.is_none() || new.label == old.label)
            && new.gives.iter().all(|(state, new)| {
                find(&old.gives, *state).is_some_and(|old| self.covers_sets(old, new))
            })
            && new.matches.iter().all(|(site, new)| {
                find(&old.matches, *site).is_some_and(|old| covers_bound(old, new))
            })
    }

    fn is_wanted(&self, profile: &Profile) -> bool {
        let at_start = profile.gives.iter().filter(|(state, _)| self.initial.contains(state));
        at_start.flat_map(|(_, sets)| sets).any(|&set| !self.outputs.accepts(set))
    }

    fn facts(profile: &Profile) -> usize {
        2 + profile.gives.len()
            + profile.matches.iter().map(|(_, bound)| 1 + bound.len()).sum::<usize>()
    }
}
