//! Minimization by partition refinement, in O(m log m) for a deterministic automaton with m
//! children in its rules.
//!
//! A rule with a hole at one child, such as `f(□, q)`, acts on states as a letter does in a word
//! automaton. Hopcroft's algorithm over those letters finds the coarsest congruence. The
//! automaton is trimmed first, so a missing rule differs from every state and no sink is needed.

use super::construction::Steps;
use super::partition::Partition;
use crate::automata::{Automaton, RuleId, StateId};
use crate::collections::{HashMap, HashSet};
use crate::limits::{Budget, LimitReached};

/// One block falling in two.
pub(crate) struct Split {
    /// The block that was split. The part that left is block n + 1 for the nth split, from 0.
    pub block: usize,
    /// The states that left.
    pub moved: Vec<StateId>,
    /// Two states that were parted. The first is final, or is in the hole of `rule`.
    pub parted: (StateId, StateId),
    /// The rule and the position of the hole; `None` for the split into final and other states.
    pub rule: Option<(RuleId, usize)>,
}

/// A minimal automaton and how it was found.
pub(crate) struct Refinement {
    /// The deterministic, trimmed automaton whose states were partitioned.
    pub start: Automaton,
    pub splits: Vec<Split>,
    /// The blocks at the end.
    pub block_count: usize,
    pub minimal: Automaton,
}

impl Automaton {
    /// The deterministic automaton with the fewest states for the same trees. It has no state
    /// that only rejects, so it need not be complete.
    pub fn minimized(&self, budget: &mut Budget) -> Result<Self, LimitReached> {
        Ok(self.refinement(Steps::Skip, budget)?.minimal)
    }

    /// The same for an automaton that is known to be deterministic.
    pub(in crate::automata) fn minimized_deterministic(
        &self,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        let start = self.trimmed(budget)?;
        Ok(quotient(&start, &refine(&start, Steps::Skip, budget)?.0))
    }

    pub(crate) fn refinement(
        &self,
        steps: Steps,
        budget: &mut Budget,
    ) -> Result<Refinement, LimitReached> {
        let mut start = self.trimmed(budget)?;
        if !start.is_deterministic() {
            // Every set of useful states is useful, so the result needs no trimming.
            start = start.determinized(budget)?;
        }
        let (partition, splits) =
            refine(&start, steps, budget).map_err(|limit| start.stopped(limit))?;
        let minimal = quotient(&start, &partition);
        Ok(Refinement { start, splits, block_count: partition.block_count(), minimal })
    }
}

/// A state in the hole of a rule.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    /// Numbers for the symbol with the children before the hole, and for the children after it.
    letter: (u32, u32),
    from: StateId,
    rule: RuleId,
    position: u32,
}

/// The edges into each state. Numbering prefixes and suffixes keeps a wide rule linear.
fn edges(automaton: &Automaton) -> Vec<Vec<Edge>> {
    let mut numbers: HashMap<(u32, StateId), u32> = HashMap::default();
    let empty_suffix = automaton.symbols().len() as u32;
    let mut extend = |sequence: &mut u32, state| {
        let fresh = empty_suffix + 1 + numbers.len() as u32;
        std::mem::replace(sequence, *numbers.entry((*sequence, state)).or_insert(fresh))
    };
    let mut into = vec![Vec::new(); automaton.state_count()];
    let mut suffixes = Vec::new();
    for (id, rule) in automaton.rules() {
        let Some((symbol, (&last, others))) = rule.symbol.zip(rule.children.split_last()) else {
            continue;
        };
        let (mut prefix, mut suffix) = (symbol.index() as u32, empty_suffix);
        suffixes.extend(rule.children[1..].iter().rev().map(|&child| extend(&mut suffix, child)));
        let edges = &mut into[rule.target.index()];
        for (position, &from) in (0..).zip(others) {
            edges.push(Edge {
                letter: (extend(&mut prefix, from), suffix),
                from,
                rule: id,
                position,
            });
            suffix = suffixes.pop().expect("each child but the first left a suffix");
        }
        edges.push(Edge {
            letter: (prefix, suffix),
            from: last,
            rule: id,
            position: others.len() as u32,
        });
    }
    into
}

fn refine(
    automaton: &Automaton,
    steps: Steps,
    budget: &mut Budget,
) -> Result<(Partition, Vec<Split>), LimitReached> {
    let into = edges(automaton);
    let mut partition = Partition::new(automaton.state_count());
    let mut splits = Vec::new();
    let mut split = |partition: &mut Partition,
                     rule_of: &dyn Fn(StateId) -> Option<(RuleId, usize)>| {
        partition.split_marked(|block, moved, parted| {
            if steps.wants(splits.len()) {
                splits.push(Split {
                    block,
                    moved: moved.to_vec(),
                    parted,
                    rule: rule_of(parted.0),
                });
            }
        });
    };
    automaton.final_states().for_each(|state| partition.mark(state));
    split(&mut partition, &|_| None);
    // The part that leaves a block is the smaller and gets the next number, so to take blocks in
    // order is Hopcroft's worklist.
    let mut splitter = 0;
    while splitter < partition.block_count() {
        let members = partition.members(splitter).iter();
        let mut edges: Vec<Edge> =
            members.flat_map(|state| &into[state.index()]).copied().collect();
        budget.spend(1 + 2 * edges.len())?;
        edges.sort_unstable();
        for letter in edges.chunk_by(|a, b| a.letter == b.letter) {
            letter.iter().for_each(|edge| partition.mark(edge.from));
            split(&mut partition, &|state| {
                let edge = letter[letter.partition_point(|edge| edge.from < state)];
                Some((edge.rule, edge.position as usize))
            });
        }
        splitter += 1;
    }
    Ok((partition, splits))
}

/// One state for each block, named after its first member.
fn quotient(automaton: &Automaton, partition: &Partition) -> Automaton {
    let mut minimal = automaton.blank_copy();
    let mut of_block = vec![None; partition.block_count()];
    let mut is_first = Vec::new();
    let mut merged = Vec::new();
    for state in automaton.states() {
        let slot = &mut of_block[partition.block_of(state)];
        is_first.push(slot.is_none());
        merged.push(*slot.get_or_insert_with(|| minimal.state(automaton.state_name(state))));
    }
    automaton.final_states().for_each(|state| minimal.set_final(merged[state.index()]));
    let mut seen = HashSet::default();
    for (_, rule) in automaton.rules() {
        if rule.children.iter().all(|child| is_first[child.index()]) && seen.insert(rule) {
            let children = rule.children.iter().map(|child| merged[child.index()]);
            minimal.push(rule.symbol, children, merged[rule.target.index()]);
        }
    }
    minimal
}
