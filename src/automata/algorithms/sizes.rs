//! For each state, the smallest tree that takes it and the smallest context that makes it
//! accepted. Both are Knuth's generalization of Dijkstra's algorithm, in O(m log m).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::automata::{Automaton, Rule, RuleId, StateId};
use crate::limits::{Budget, LimitReached};

/// A count of nodes. It saturates, as n states can need a tree of 2ⁿ nodes.
pub(crate) type Size = u64;

/// What each rule adds to the size of a tree, if that is not one for each node.
#[derive(Clone, Copy, Default)]
pub(super) struct Prices<'a>(pub Option<&'a [Size]>);

impl Prices<'_> {
    pub fn of(self, automaton: &Automaton, rule: RuleId) -> Size {
        self.0.map_or_else(|| automaton.rule(rule).size_over([]), |prices| prices[rule.index()])
    }
}

impl Rule<'_> {
    /// The size of the tree that this rule makes from children of these sizes.
    pub(super) fn size_over(&self, children: impl IntoIterator<Item = Size>) -> Size {
        children.into_iter().fold(self.symbol.is_some().into(), Size::saturating_add)
    }
}

/// The last rule of a smallest tree.
#[derive(Clone, Copy)]
pub(super) struct Smallest {
    pub size: Size,
    pub rule: RuleId,
}

/// The innermost rule of a smallest context.
#[derive(Clone, Copy)]
pub(super) struct Above {
    /// The nodes around the hole.
    pub size: Size,
    /// The rule and the position of the hole in it; `None` at a final state.
    pub step: Option<(RuleId, usize)>,
}

pub(super) struct Sizes {
    /// `None` if no tree takes the state.
    pub trees: Vec<Option<Smallest>>,
    /// The last rules of those trees, children before their parents.
    pub order: Vec<RuleId>,
    /// `None` unless some accepting run uses the state.
    pub contexts: Vec<Option<Above>>,
}

impl Sizes {
    pub fn new(automaton: &Automaton, budget: &mut Budget) -> Result<Self, LimitReached> {
        Self::priced(automaton, Prices::default(), budget)
    }

    pub fn priced(
        automaton: &Automaton,
        prices: Prices,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        let (index, price) = (automaton.index(), |rule| prices.of(automaton, rule));
        budget.spend(4 * automaton.rule_count())?;
        let (mut trees, mut order) = (vec![None; automaton.state_count()], Vec::new());
        // For each state, the rules into it whose children all have trees, with their sizes.
        let mut into = vec![Vec::new(); automaton.state_count()];
        let mut missing: Vec<_> = automaton.rules().map(|(_, rule)| rule.children.len()).collect();
        let mut queue: BinaryHeap<_> =
            index.leaves().iter().map(|leaf| Reverse((price(leaf.rule), leaf.rule))).collect();
        for leaf in index.leaves() {
            into[automaton.rule(leaf.rule).target.index()].push((leaf.rule, price(leaf.rule)));
        }
        let mut queued = vec![None; automaton.state_count()];
        while let Some(Reverse((size, rule))) = queue.pop() {
            let state = automaton.rule(rule).target;
            if trees[state.index()].is_some() {
                continue;
            }
            trees[state.index()] = Some(Smallest { size, rule });
            order.push(rule);
            for used in index.uses(state) {
                missing[used.rule.index()] -= 1;
                if missing[used.rule.index()] == 0 {
                    let rule = automaton.rule(used.rule);
                    let below = rule.children.iter().map(|&child| size_of(&trees, child));
                    let size = below.fold(price(used.rule), Size::saturating_add);
                    into[rule.target.index()].push((used.rule, size));
                    let best = &mut queued[rule.target.index()];
                    if best.is_none_or(|best| size < best) {
                        *best = Some(size);
                        queue.push(Reverse((size, used.rule)));
                    }
                }
            }
        }
        let contexts = contexts(automaton, &trees, &into);
        Ok(Self { trees, order, contexts })
    }

    pub fn is_useful(&self, state: StateId) -> bool {
        self.contexts[state.index()].is_some()
    }

    /// Whether some accepting run uses `rule`.
    pub fn uses(&self, rule: Rule) -> bool {
        self.is_useful(rule.target) && rule.children.iter().all(|&child| self.is_useful(child))
    }

    /// The size of the smallest accepted tree around a subtree of `size` nodes in `state`.
    pub fn completed(&self, state: StateId, size: Size) -> Option<Size> {
        self.contexts[state.index()].map(|above| above.size.saturating_add(size))
    }
}

fn size_of(trees: &[Option<Smallest>], state: StateId) -> Size {
    trees[state.index()].expect("a rule is used only once its children have trees").size
}

fn contexts(
    automaton: &Automaton,
    trees: &[Option<Smallest>],
    into: &[Vec<(RuleId, Size)>],
) -> Vec<Option<Above>> {
    let mut contexts = vec![None; automaton.state_count()];
    let roots = automaton.final_states().filter(|state| trees[state.index()].is_some());
    let mut queue: BinaryHeap<_> = roots.map(|state| Reverse((0, None, state))).collect();
    let mut queued = vec![None; automaton.state_count()];
    while let Some(Reverse((size, step, state))) = queue.pop() {
        if contexts[state.index()].is_some() {
            continue;
        }
        contexts[state.index()] = Some(Above { size, step });
        for &(rule, whole) in &into[state.index()] {
            for (position, &child) in automaton.rule(rule).children.iter().enumerate() {
                let around = size.saturating_add(whole - size_of(trees, child));
                if queued[child.index()].is_none_or(|best| around < best) {
                    queued[child.index()] = Some(around);
                    queue.push(Reverse((around, Some((rule, position)), child)));
                }
            }
        }
    }
    contexts
}
