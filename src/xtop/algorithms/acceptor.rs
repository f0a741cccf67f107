//! The trees that a transducer can read, or a grammar derive, in the form that blame is worked out on.

use crate::blame::{Acceptor, Blame, State};
use crate::tree::Tree;
use crate::xtop::term;
use crate::xtop::term::Node;
use crate::xtop::{Semiring, Transducer};

impl Transducer {
    /// Why a transducer cannot read `tree`, or a grammar of trees cannot derive it.
    pub(crate) fn blame(&self, tree: &Tree, semiring: Semiring) -> Option<Blame> {
        let is_of_trees = !(self.is_grammar && self.to_string);
        is_of_trees.then(|| self.acceptor(semiring).blame(tree))?
    }

    /// A variable stands for the trees that have its label and every state that is called on it.
    pub(in crate::xtop) fn to_acceptor(&self, semiring: Semiring) -> Acceptor {
        let mut acceptor = Acceptor::new();
        let states: Vec<_> = self.states.iter().map(|_| acceptor.state()).collect();
        states.iter().take(1).for_each(|&start| acceptor.imply(start, State::START));
        // A rule of weight 0 is never used, but its labels are known.
        let unused = acceptor.state();
        let name = |symbol| Some(self.symbols.name(symbol).as_str());
        for rule in &self.rules {
            let side = if self.is_grammar { &rule.right } else { &rule.left };
            let mut readers = vec![Vec::new(); term::variables(&rule.left).count()];
            term::calls(&rule.right)
                .for_each(|(state, var)| readers[var].push(states[state.index()]));
            let target =
                if semiring.is_zero(rule.weight) { unused } else { states[rule.state.index()] };
            // Going backwards, a node finds the states of its children on top, the first uppermost.
            let mut below: Vec<State> = Vec::new();
            for (at, &node) in side.iter().enumerate().rev() {
                let state = match node {
                    Node::Symbol(symbol, arity) => {
                        let children: Vec<_> = (0..arity).filter_map(|_| below.pop()).collect();
                        if at == 0 {
                            acceptor.add(name(symbol), Some(&children), target);
                            break;
                        }
                        acceptor.part(name(symbol), Some(&children))
                    }
                    Node::Var(label) => {
                        let mut all = readers.pop().unwrap_or_default();
                        all.sort_unstable();
                        all.dedup();
                        all.splice(..0, label.map(|label| acceptor.part(name(label), None)));
                        acceptor.all_of(&all)
                    }
                    Node::Call(state, _) => states[state.index()],
                    Node::Words(_) => State::ANY,
                };
                below.push(state);
            }
            below.into_iter().for_each(|epsilon| acceptor.imply(epsilon, target));
        }
        acceptor
    }
}
