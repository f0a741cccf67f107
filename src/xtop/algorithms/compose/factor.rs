//! Local determinism spells out every combination of M's choices. This puts them back together:
//! rules that differ in one call become one rule that calls the union of those states. It is exact
//! because each call is rewritten on its own, so sums distribute over it.

use super::names::Names;
use super::steps::{Made, Step, Trace};
use super::tidy::{by_state, merge_rules, tidy};
use crate::collections::{HashMap, IndexMap};
use crate::limits::{Budget, LimitReached};
use crate::xtop::Semiring;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};

/// Nobody reads a larger transducer, so it is not worth the time.
const MOST_RULES: usize = 2_000;
/// Unions of unions need not come to an end.
const ROUNDS: usize = 3;

struct Factoring {
    rules: Vec<Made>,
    names: Names,
    unions: HashMap<Vec<StateId>, StateId>,
    trace: Trace,
}

/// Leaves everything as it is unless the result has fewer rules.
pub(super) fn factor(
    rules: &mut Vec<Made>,
    names: &mut Names,
    semiring: Semiring,
    trace: &mut Trace,
    budget: &mut Budget,
) -> Result<(), LimitReached> {
    if rules.len() > MOST_RULES {
        return Ok(());
    }
    let (unions, fork) = (HashMap::default(), trace.fork());
    let mut trial = Factoring { rules: rules.clone(), names: names.clone(), unions, trace: fork };
    let widest = rules.iter().map(|made| term::calls(&made.rule.right).count()).max().unwrap_or(0);
    for call in (0..ROUNDS).flat_map(|_| 0..widest.min(16)) {
        budget.spend(trial.rules.iter().map(|made| 16 + made.rule.right.len()).sum())?;
        if !trial.join(call) {
            return Ok(());
        }
        merge_rules(&mut trial.rules, semiring, &mut trial.trace);
    }
    tidy(&mut trial.rules, trial.names.all.len(), Some(semiring), &mut trial.trace, budget)?;
    if trial.rules.len() < rules.len() {
        (*rules, *names) = (trial.rules, trial.names);
        trial.trace.steps.into_iter().for_each(|step| trace.record(|| step));
    }
    Ok(())
}

impl Factoring {
    /// Joins the rules that differ only in the state of their call number `call`. Gives up, with
    /// `false`, if the unions grow too large.
    fn join(&mut self, call: usize) -> bool {
        let old = std::mem::take(&mut self.rules);
        let own = by_state(&old, self.names.all.len());
        let mut groups = IndexMap::<_, Vec<(&Made, StateId)>>::default();
        for made in &old {
            let (rule, mut right) = (&made.rule, made.rule.right.clone());
            let at = (0..right.len()).filter(|&at| matches!(right[at], Node::Call(..))).nth(call);
            let mut called = rule.state;
            if let Some(Node::Call(to, _)) = at.map(|at| &mut right[at]) {
                std::mem::swap(to, &mut called);
            }
            let key = (rule.state, &rule.left, right, rule.weight.map(f64::to_bits), at);
            groups.entry(key).or_default().push((made, called));
        }
        let mut new_unions = Vec::new();
        for ((.., at), group) in groups {
            let (Some(at), [(first, _), _, ..]) = (at, &group[..]) else {
                self.rules.extend(group.into_iter().map(|(made, _)| made.clone()));
                continue;
            };
            let mut members: Vec<_> = group.iter().map(|&(_, called)| called).collect();
            members.sort_unstable();
            let union = *self.unions.entry(members).or_insert_with_key(|members| {
                let union = self.names.add(&union_name(&self.names, members));
                new_unions.push((union, members.clone()));
                union
            });
            let mut into = (*first).clone();
            group.iter().for_each(|(made, _)| into.origin.add(&made.origin));
            if let Node::Call(to, _) = &mut into.rule.right[at] {
                *to = union;
            }
            self.trace.record(|| {
                let from = group.iter().map(|&(made, _)| made.clone()).collect();
                Step::Factor { from, into: Box::new(into.clone()), union }
            });
            self.rules.push(into);
        }
        for (union, members) in new_unions {
            for rule in members.iter().flat_map(|member| own.of(member.index())) {
                let mut made = old[rule].clone();
                made.rule.state = union;
                self.rules.push(made);
            }
            if self.rules.len() > 4 * MOST_RULES {
                return false;
            }
        }
        true
    }
}

/// `<i,pa>` and `<i,pb>` make `<i,pa|pb>`.
fn union_name(names: &Names, members: &[StateId]) -> String {
    let halves = |&state: &StateId| {
        let name = names.of(state).trim_start_matches('<').trim_end_matches('>');
        name.split_once(',').unwrap_or((name, ""))
    };
    let joined = |parts: Vec<&str>| {
        let distinct: crate::collections::IndexSet<_> =
            parts.iter().flat_map(|part| part.split('|')).collect();
        let more = if distinct.len() > 3 { "|…" } else { "" };
        distinct.into_iter().take(3).collect::<Vec<_>>().join("|") + more
    };
    let (readers, read) = members.iter().map(halves).unzip();
    format!("<{},{}>", joined(readers), joined(read))
}
