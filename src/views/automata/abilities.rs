//! What an exercise can ask about an automaton besides its verdicts.

use super::machine::term;
use super::{Automata, context};
use crate::automata::{Automaton, Formalism};
use crate::collections::HashSet;
use crate::contract::{Agreement, Classify, Contexts, Equivalence, Failure, Model, Traits, code};
use crate::limits::Budget;

impl Equivalence for Automata {
    fn finds_smallest(&self) -> bool {
        true
    }

    fn agreement_with(
        &self,
        model: Model,
        budget: &mut Budget,
    ) -> Result<Option<Agreement>, Failure> {
        let difference = self
            .first
            .automaton
            .difference(&Automaton::parse(model.source.rules()).value, budget)?;
        Ok(Some(
            difference.map_or(Agreement::Proved, |found| Agreement::Differs(term(&found.tree))),
        ))
    }
}

impl Classify for Automata {
    fn traits(&self, budget: &mut Budget) -> Result<Traits, Failure> {
        let (machine, automaton) = (&self.first, &self.first.automaton);
        let (all, named) = (Some(automaton.state_count()), Some(machine.named_states));
        // What an expression or a formula is compiled to says nothing about what was written.
        let (notations, states, is_deterministic): (&[_], _, _) = match machine.formalism {
            Formalism::Expression(_) => (&["expression"], None, false),
            Formalism::Formula(_) => (&["formula"], None, false),
            Formalism::Grammar => (&["grammar"], named, false),
            Formalism::TopDown => {
                (&["top-down", "automaton"], all, has_no_choice_from_the_top(automaton))
            }
            _ if automaton.is_unranked() => {
                (&["unranked", "automaton"], named, automaton.gives_one_state(budget)?)
            }
            _ => (&["bottom-up", "automaton"], all, automaton.is_deterministic()),
        };
        Ok(Traits {
            states,
            notations,
            properties: Vec::from_iter(is_deterministic.then_some("deterministic")),
        })
    }
}

fn has_no_choice_from_the_top(automaton: &Automaton) -> bool {
    let (mut rules, mut heads) = (HashSet::default(), HashSet::default());
    automaton.final_states().count() <= 1
        && automaton.rules().all(|(_, rule)| {
            rule.symbol.is_some()
                && (!rules.insert(rule) || heads.insert((rule.target, rule.symbol)))
        })
}

impl Contexts for Automata {
    fn accepts_in_hole(
        &self,
        context: &str,
        states: [&str; 2],
        budget: &mut Budget,
    ) -> Result<[bool; 2], Failure> {
        let (automaton, context) = (&self.first.automaton, &self.dialect.tree(context)?);
        let hole = context::hole_of(context).ok_or_else(|| {
            Failure::refused("a context has exactly one hole, written `□` or `_`")
        })?;
        let mut accepts = |name: &str| {
            let state = automaton
                .find_state(name)
                .ok_or_else(|| Failure::Refused(format!("there is no state {}", code(name, 30))))?;
            Ok::<_, Failure>(
                context::run_with(automaton, (context, hole), state, budget)?.is_accepted(),
            )
        };
        Ok([accepts(states[0])?, accepts(states[1])?])
    }
}
