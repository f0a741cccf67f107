//! The syntactic properties of a transducer, each with a rule that breaks it.

use crate::limits::{Budget, LimitReached};
use crate::text::Diagnostic;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{RuleId, Transducer};

/// A property that every rule, or every pair of rules, may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// No rule uses a variable twice.
    Linear,
    /// Every rule uses all its variables.
    Nondeleting,
    /// No two rules of one state match the same tree.
    Deterministic,
    /// Every rule reads some input.
    EpsilonFree,
}

impl Property {
    pub(crate) const ALL: [Self; 4] =
        [Self::Linear, Self::Nondeleting, Self::Deterministic, Self::EpsilonFree];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Linear => "linear",
            Self::Nondeleting => "nondeleting",
            Self::Deterministic => "deterministic",
            Self::EpsilonFree => "epsilon-free",
        }
    }
}

impl Transducer {
    /// Points at a rule that breaks `property`, if one does.
    pub fn breach(
        &self,
        property: Property,
        budget: &mut Budget,
    ) -> Result<Option<Diagnostic>, LimitReached> {
        let quote = |id| self.quote(self.rule(id));
        let breach = |id, complaint: String| {
            let hint = format!("so the transducer is not {}", property.name());
            Diagnostic::warning(self.rule(id).span, format!("`{}` {complaint}", quote(id)), hint)
        };
        let mut rules = self.numbered_rules();
        Ok(match property {
            Property::Linear => rules.find_map(|(id, rule)| {
                Some(breach(id, format!("copies {}", rule.variable_name(rule.copied()?))))
            }),
            Property::Nondeleting => rules.find_map(|(id, rule)| {
                Some(breach(id, format!("deletes {}", rule.variable_name(rule.deleted()?))))
            }),
            Property::EpsilonFree => rules
                .find(|(_, rule)| rule.is_epsilon() && !self.is_opening(rule))
                .map(|(id, _)| breach(id, "reads no input".into())),
            Property::Deterministic => (0..self.states.len())
                .find_map(|state| self.rivals(StateId::new(state), budget).transpose())
                .transpose()?
                .map(|(first, second)| {
                    breach(second, format!("matches a tree that `{}` matches too", quote(first)))
                        .with_related(self.rule(first).span, "the other rule")
                }),
        })
    }

    /// False for a state that writes the same whatever subtree it is given.
    pub(crate) fn looks_at_input(&self, state: StateId) -> bool {
        self.rules_of(state).iter().map(|&id| self.rule(id)).any(|rule| {
            rule.left != [Node::Var(None)]
                || term::calls(&rule.right).any(|(called, _)| called != state)
        })
    }

    /// Whether some rule gives one subtree to two calls that both look at it.
    ///
    /// Translation models insert a word by `q.x0: -> i.x0 r.x0`, where all rules of `i` are like
    /// `i.x0: -> word`. That copies, but `i` is content with whatever tree `r` reads.
    pub(super) fn copies_can_disagree(&self) -> bool {
        let states = (0..self.states.len()).map(StateId::new);
        let looks = Vec::from_iter(states.map(|state| self.looks_at_input(state)));
        self.rules.iter().any(|rule| {
            let mut is_read = vec![false; rule.uses().len()];
            term::calls(&rule.right)
                .filter(|(state, _)| looks[state.index()])
                .any(|(_, var)| std::mem::replace(&mut is_read[var], true))
        })
    }

    /// Two rules of `state` that match the same tree, the earlier first.
    ///
    /// Rules are split by what they demand at each position in turn, so that thousands of rules
    /// that differ in one word are never compared in pairs.
    pub(super) fn rivals(
        &self,
        state: StateId,
        budget: &mut Budget,
    ) -> Result<Option<(RuleId, RuleId)>, LimitReached> {
        let left = |id: RuleId| &self.rule(id).left[..];
        let mut groups = vec![(self.rules_of(state).to_vec(), 0)];
        while let Some((mut group, at)) = groups.pop() {
            budget.spend(group.len())?;
            if group.len() < 2 {
                continue;
            }
            // The rules of a group agree before `at`, so `at` is the same place in all of them.
            let node = |id: &RuleId| left(*id).get(at).copied();
            let all = |test: fn(Node) -> bool| group.iter().all(|id| node(id).is_some_and(test));
            if all(|node| matches!(node, Node::Symbol(..)))
                || all(|node| matches!(node, Node::Var(Some(_))))
                || all(|node| node == Node::Var(None))
            {
                group.sort_by_key(node);
                let parts = group.chunk_by(|a, b| node(a) == node(b)).rev();
                groups.extend(parts.map(|part| (part.to_vec(), at + 1)));
                continue;
            }
            for (later, &second) in group.iter().enumerate() {
                budget.spend(later * (1 + left(second).len() / 8))?;
                if let Some(&first) =
                    group[..later].iter().find(|&&id| overlap(left(id), left(second)))
                {
                    return Ok(Some((first, second)));
                }
            }
        }
        Ok(None)
    }
}

/// Whether some tree matches both left sides.
fn overlap(a: &[Node], b: &[Node]) -> bool {
    let label = |node| match node {
        Node::Symbol(label, _) | Node::Var(Some(label)) => Some(label),
        _ => None,
    };
    let (mut i, mut j) = (0, 0);
    while i < a.len() {
        match (a[i], b[j]) {
            (Node::Symbol(..), Node::Symbol(..)) if a[i] == b[j] => (i, j) = (i + 1, j + 1),
            (Node::Symbol(..), Node::Symbol(..)) => return false,
            (x, y) if label(x).zip(label(y)).is_some_and(|(x, y)| x != y) => return false,
            _ => (i, j) = (term::end(a, i), term::end(b, j)),
        }
    }
    true
}
