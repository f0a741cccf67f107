//! The automaton of each subformula, from those of its parts.
//!
//! An atom checks the node that bears a mark. A connective runs its parts side by side. `∃x` erases
//! the marks of x, so that the automaton has to guess them, and `∀x` is `¬∃x¬`.

use smallvec::SmallVec;

use super::marking::{Marking, Memory, Node};
use super::{Atom, Compiled, Connective, Formula, Variable};
use crate::automata::{Automaton, StateId};
use crate::collections::HashMap;
use crate::limits::{Budget, LimitReached};
use crate::tree::NodeId;

impl Connective {
    /// Its truth, given that of its parts. `Not` looks at the first.
    pub(super) fn holds(&self, [a, b]: [bool; 2]) -> bool {
        match self {
            Self::And => a && b,
            Self::Or => a || b,
            Self::Implies => !a || b,
            Self::Iff => a == b,
            _ => !a,
        }
    }
}

impl Formula {
    /// Fails with the subformula whose automaton reached a limit.
    pub(super) fn compile(&mut self, budget: &mut Budget) -> Result<(), (NodeId, LimitReached)> {
        let blank = |_| Compiled { marking: Marking::default(), automaton: Automaton::new("") };
        self.compiled = self.syntax.nodes().map(blank).collect();
        for part in Vec::from_iter(self.syntax.postorder()) {
            let mut compiled =
                self.compiled_from_parts(part, budget).map_err(|limit| (part, limit))?;
            compiled.automaton.number_states();
            self.compiled[part.index()] = compiled;
        }
        Ok(())
    }

    fn compiled_from_parts(
        &self,
        part: NodeId,
        budget: &mut Budget,
    ) -> Result<Compiled, LimitReached> {
        let parts = Vec::from_iter(
            self.syntax.children(part).iter().map(|node| &self.compiled[node.index()]),
        );
        let exists = |body: &Compiled, variable, budget: &mut Budget| {
            let Compiled { marking, automaton } = self.guessing(body, variable, budget)?;
            Ok(Compiled { marking, automaton: automaton.minimized(budget)? })
        };
        match self.syntax.label(part).operator {
            Connective::Atom(ref atom) => self.atom(atom, budget),
            Connective::Exists(variable) => exists(parts[0], variable, budget),
            Connective::Forall(variable) => {
                let counterexample = exists(&self.negated(parts[0], budget)?, variable, budget)?;
                self.negated(&counterexample, budget)
            }
            ref connective => self.combined(connective, &parts, budget),
        }
    }

    fn atom(&self, atom: &Atom, budget: &mut Budget) -> Result<Compiled, LimitReached> {
        let marking = Marking::new(self, atom.variables())?;
        let mut remember = |node: &Node| {
            let is_here = |variable| node.marks & marking.bit(variable) != 0;
            let is_below = |variable| node.below & marking.bit(variable) != 0;
            let holds = match *atom {
                Atom::Constant(truth) => truth,
                Atom::Symbol(ref name, x) => !is_here(x) || self.symbols[node.symbol].0 == *name,
                Atom::Root(x) => !is_below(x),
                Atom::Leaf(x) => !is_here(x) || node.children.is_empty(),
                Atom::Equal(x, y) => is_here(x) == is_here(y),
                Atom::Within(x, y) => !is_here(x) || is_here(y),
                Atom::Ancestor(x, y) => !is_here(x) || is_below(y),
                Atom::AncestorOrSelf(x, y) => !is_here(x) || is_below(y) || is_here(y),
                // A subtree remembers whether its root is y.
                Atom::Child(x, y, wanted) => {
                    let position = node.children.iter().position(|child| child[0] == 1);
                    let holds = is_here(x) == position.is_some()
                        && wanted.zip(position).is_none_or(|(a, b)| a == b);
                    return holds.then_some([u32::from(is_here(y)), 0]);
                }
            };
            holds.then_some([0, 0])
        };
        let automaton = marking.automaton(self, &mut remember, &|_| true, budget)?;
        Ok(Compiled { marking, automaton })
    }

    pub(super) fn negated(
        &self,
        body: &Compiled,
        budget: &mut Budget,
    ) -> Result<Compiled, LimitReached> {
        self.combined(&Connective::Not, &[body], budget)
    }

    /// Remembers for each part its state plus 1, or 0 once it has none and so is false for good.
    fn combined(
        &self,
        connective: &Connective,
        parts: &[&Compiled],
        budget: &mut Budget,
    ) -> Result<Compiled, LimitReached> {
        let marking = Marking::new(
            self,
            parts.iter().flat_map(|compiled| compiled.marking.variables.iter().copied()),
        )?;
        let tables = Vec::from_iter(parts.iter().map(|part| {
            let rules =
                part.automaton.rules().map(|(_, rule)| ((rule.symbol, rule.children), rule.target));
            (part, marking.translation(&part.marking), rules.collect::<HashMap<_, _>>())
        }));
        budget.spend(parts.iter().map(|compiled| 2 * compiled.automaton.rule_count()).sum())?;
        let state = |memory: u32| Some(StateId::new(memory.checked_sub(1)? as usize));
        let can_hold = |[a, b]: [bool; 2]| {
            [[a, b], [a, false], [false, b], [false; 2]]
                .into_iter()
                .any(|values| connective.holds(values))
        };
        let mut remember = |node: &Node| {
            let mut memory: Memory = [0; 2];
            for (side, (part, translation, rules)) in tables.iter().enumerate() {
                let children: Option<SmallVec<[_; 4]>> =
                    node.children.iter().map(|pair| state(pair[side])).collect();
                let letter = part.marking.letter(node.symbol, translation[node.marks]);
                let target = children
                    .and_then(|children| rules.get(&(Some(letter), &children[..])).copied());
                memory[side] = target.map_or(0, |target| target.index() as u32 + 1);
            }
            can_hold(memory.map(|count| count > 0)).then_some(memory)
        };
        let accepts = |memory: Memory| {
            let is_true = |side: usize| {
                state(memory[side]).is_some_and(|state| parts[side].automaton.is_final(state))
            };
            connective.holds([0, 1].map(is_true))
        };
        let automaton = marking.automaton(self, &mut remember, &accepts, budget)?;
        Ok(Compiled { marking, automaton })
    }

    /// The states and rules of `body`, in their order, without the marks of `variable`.
    pub(super) fn guessing(
        &self,
        body: &Compiled,
        variable: Variable,
        budget: &mut Budget,
    ) -> Result<Compiled, LimitReached> {
        let marking = Marking::new(
            self,
            body.marking.variables.iter().copied().filter(|&other| other != variable),
        )?;
        let (mut automaton, translation) =
            (marking.blank(self, budget)?, body.marking.translation(&marking));
        body.automaton
            .states()
            .for_each(|state| _ = automaton.state(body.automaton.state_name(state)));
        body.automaton.final_states().for_each(|state| automaton.set_final(state));
        for (_, rule) in body.automaton.rules() {
            let parts = rule.symbol.map(|letter| body.marking.symbol_and_marks(letter));
            let letter = parts.map(|(symbol, marks)| marking.letter(symbol, translation[marks]));
            automaton.push(letter, rule.children.iter().copied(), rule.target);
        }
        Ok(Compiled { marking, automaton })
    }
}
