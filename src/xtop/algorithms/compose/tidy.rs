//! Trimming useless states, and merging states and rules that say the same.

use super::steps::{Made, Step, Trace};
use crate::collections::{HashMap, IndexMap, Lists, productive_rules};
use crate::limits::{Budget, LimitReached};
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Semiring, Transducer};

pub(super) fn by_state(rules: &[Made], states: usize) -> Lists {
    Lists::new(states, rules.iter().enumerate().map(|(i, made)| (made.rule.state.index(), i)))
}

/// Whether each rule can be reached from the start, and all the states it calls can finish.
pub(super) fn useful(rules: &[Made], states: usize) -> Vec<bool> {
    let calls: Vec<_> = (rules.iter().enumerate())
        .flat_map(|(i, made)| term::calls(&made.rule.right).map(move |(to, _)| (to.index(), i)))
        .collect();
    let callers = Lists::new(states, calls.iter().copied());
    let state = |rule: usize| rules[rule].rule.state.index();
    let productive = productive_rules(rules.len(), &callers, state);
    let links =
        calls.iter().filter(|&&(_, rule)| productive[rule]).map(|&(to, rule)| (state(rule), to));
    let reached = Lists::new(states, links).reached_from([Transducer::START.index()]);
    (0..rules.len()).map(|rule| productive[rule] && reached[state(rule)].is_some()).collect()
}

pub(super) fn trim(rules: &mut Vec<Made>, states: usize, trace: &mut Trace) {
    let useful = useful(rules, states);
    let Some(example) = useful.iter().position(|useful| !useful) else { return };
    trace.record(|| {
        let (mut mentioned, mut kept) = (vec![false; states], vec![false; states]);
        for (Made { rule, .. }, &useful) in rules.iter().zip(&useful) {
            term::calls(&rule.right).for_each(|(to, _)| mentioned[to.index()] = true);
            mentioned[rule.state.index()] = true;
            kept[rule.state.index()] |= useful;
        }
        Step::Trim {
            states: (0..states).filter(|&i| mentioned[i] && !kept[i]).map(StateId::new).collect(),
            rules: useful.iter().filter(|useful| !**useful).count(),
            example: Box::new(rules[example].clone()),
        }
    });
    let mut useful = useful.into_iter();
    rules.retain(|_| useful.next() == Some(true));
}

/// Trims, then merges states with the same rules. Given a semiring, it also sums the rules that
/// differ only in weight.
pub(super) fn tidy(
    rules: &mut Vec<Made>,
    states: usize,
    sum_in: Option<Semiring>,
    trace: &mut Trace,
    budget: &mut Budget,
) -> Result<(), LimitReached> {
    trim(rules, states, trace);
    merge_states(rules, states, trace, budget)?;
    if let Some(semiring) = sum_in {
        merge_rules(rules, semiring, trace);
    }
    Ok(())
}

/// Partition refinement: states stay together while their rules are the same up to classes. Only
/// a state that calls one that has moved is looked at again, so a long chain costs linear time.
fn merge_states(
    rules: &mut Vec<Made>,
    states: usize,
    trace: &mut Trace,
    budget: &mut Budget,
) -> Result<(), LimitReached> {
    let own = by_state(rules, states);
    let links: Vec<_> = (rules.iter())
        .flat_map(|made| {
            term::calls(&made.rule.right).map(|(to, _)| (to.index(), made.rule.state.index()))
        })
        .collect();
    let callers = Lists::new(states, links.into_iter());
    let mut class = vec![0; states];
    let mut stale: Vec<_> = (0..states).filter(|&state| own.of(state).len() > 0).collect();
    let mut sizes = vec![stale.len()];
    while !stale.is_empty() {
        let mut groups = IndexMap::<usize, IndexMap<_, Vec<usize>>>::default();
        for &state in stale.iter().filter(|&&state| sizes[class[state]] > 1) {
            budget.spend(8 * own.of(state).len())?;
            let mut signature: Vec<_> = (own.of(state).map(|rule| &rules[rule].rule))
                .map(|rule| {
                    let call =
                        |to: StateId, var| Node::Call(StateId::new(class[to.index()]), var as u32);
                    (&rule.left, term::map_calls(&rule.right, call), rule.weight.map(f64::to_bits))
                })
                .collect();
            signature.sort_unstable();
            groups.entry(class[state]).or_default().entry(signature).or_default().push(state);
        }
        stale.clear();
        for (old, parts) in groups {
            // A stale state calls a class that is new, so it differs from those that are not
            // stale. If all are stale, the largest part keeps the class.
            let mut parts: Vec<_> = parts.into_values().collect();
            if parts.iter().map(Vec::len).sum::<usize>() == sizes[old] {
                parts.sort_by_cached_key(|part| part.len());
                parts.pop();
            }
            for part in parts {
                sizes[old] -= part.len();
                for &state in &part {
                    class[state] = sizes.len();
                    stale.extend(callers.of(state));
                }
                sizes.push(part.len());
            }
        }
        stale.sort_unstable();
        stale.dedup();
    }
    let members = (0..states).filter(|&state| own.of(state).len() > 0);
    let members = Lists::new(sizes.len(), members.map(|state| (class[state], state)));
    let kept = |state: StateId| members.of(class[state.index()]).next().map_or(state, StateId::new);
    for class in (0..sizes.len()).filter(|&class| sizes[class] > 1) {
        trace.record(|| {
            let mut dropped: Vec<_> = members.of(class).map(StateId::new).collect();
            let kept = dropped.remove(0);
            let first_rule = own.of(kept.index()).next().expect("only states with rules merge");
            let example = rules[first_rule].clone();
            Step::MergeStates { kept, dropped, example: Box::new(example) }
        });
    }
    rules.retain(|made| kept(made.rule.state) == made.rule.state);
    for node in rules.iter_mut().flat_map(|made| &mut made.rule.right) {
        if let Node::Call(to, _) = node {
            *to = kept(*to);
        }
    }
    Ok(())
}

pub(super) fn merge_rules(rules: &mut Vec<Made>, semiring: Semiring, trace: &mut Trace) {
    let mut seen = HashMap::with_capacity_and_hasher(rules.len(), Default::default());
    let firsts: Vec<usize> = (rules.iter().enumerate())
        .map(|(i, Made { rule, .. })| {
            *seen.entry((rule.state, &rule.left, &rule.right)).or_insert(i)
        })
        .collect();
    let mut counts = vec![1; rules.len()];
    for (i, &first) in firsts.iter().enumerate().filter(|&(i, &first)| first != i) {
        let (earlier, later) = rules.split_at_mut(i);
        let (kept, twin) = (&mut earlier[first], &later[0]);
        kept.rule.weight = kept.rule.weight.zip(twin.rule.weight).map(|(a, b)| semiring.plus(a, b));
        kept.origin.add(&twin.origin);
        counts[first] += 1;
    }
    for (made, &count) in rules.iter().zip(&counts).filter(|&(_, &count)| count > 1) {
        trace.record(|| Step::MergeRules { count, into: made.clone() });
    }
    let mut firsts = firsts.into_iter().enumerate();
    rules.retain(|_| firsts.next().is_some_and(|(i, first)| i == first));
}
