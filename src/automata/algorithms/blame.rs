//! Which node is to blame for a rejection.

use crate::automata::{Automaton, Verdict};
use crate::blame::{Acceptor, Blame, State};
use crate::tree::{NodeId, Tree};

impl Automaton {
    /// `None` if the automaton is unranked, or too large to copy.
    pub(crate) fn acceptor(&self) -> Option<Acceptor> {
        let mut acceptor = (self.rule_count() <= Acceptor::MOST_RULES && !self.is_unranked())
            .then(Acceptor::new)?;
        let states: Vec<_> = self.states().map(|_| acceptor.state()).collect();
        self.final_states().for_each(|state| acceptor.imply(states[state.index()], State::START));
        for rule in self.transitions() {
            let children: Vec<_> =
                rule.children.iter().map(|state| states[state.index()]).collect();
            match rule.symbol {
                Some(_) => acceptor.add(rule.symbol, Some(&children), states[rule.target.index()]),
                None => acceptor.imply(children[0], states[rule.target.index()]),
            }
        }
        Some(acceptor)
    }
}

impl Verdict {
    /// Where a run from the leaves up fails.
    pub(crate) fn failure(self) -> Option<NodeId> {
        match self {
            Self::Accepted(_) => None,
            Self::Stuck(node) => Some(node),
            Self::NotFinal => Some(NodeId::ROOT),
        }
    }

    /// `acceptor` gives that of the automaton which gave this verdict on `tree`.
    pub(crate) fn blame<'a>(
        self,
        tree: &Tree,
        acceptor: impl FnOnce() -> &'a Option<Acceptor>,
    ) -> Option<Blame> {
        let end = self.failure()?;
        let found = acceptor().as_ref().and_then(|acceptor| acceptor.blame(tree));
        Some(found.map_or_else(|| Blame::at(end), |blame| blame.raised_to(end, tree)))
    }
}
