//! What an exercise can ask about an automaton besides its language.

use super::machine::Machine;
use crate::automata::{Automaton, Formalism, HOLE};
use crate::collections::HashSet;
use crate::contract::{Failure, Traits, code};
use crate::limits::Budget;
use crate::tree::Tree;

pub(super) fn traits(machine: &Machine, budget: &mut Budget) -> Result<Traits, Failure> {
    let automaton = &machine.automaton;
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

fn has_no_choice_from_the_top(automaton: &Automaton) -> bool {
    let (mut rules, mut heads) = (HashSet::default(), HashSet::default());
    automaton.final_states().count() <= 1
        && automaton.rules().all(|(_, rule)| {
            rule.symbol.is_some()
                && (!rules.insert(rule) || heads.insert((rule.target, rule.symbol)))
        })
}

pub(super) fn accepts_in_hole(
    automaton: &Automaton,
    context: &Tree,
    states: [&str; 2],
    budget: &mut Budget,
) -> Result<[bool; 2], Failure> {
    let is_hole =
        |node| context.is_leaf(node) && [HOLE, "_"].contains(&context.label(node).as_str());
    if context.nodes().filter(|&node| is_hole(node)).count() != 1 {
        return Err(Failure::Refused("a context has exactly one hole, written `□` or `_`".into()));
    }
    let tree = context.map(|node, label| if is_hole(node) { HOLE.into() } else { label.clone() });
    let mut accepts = |name: &str| {
        let state = automaton
            .find_state(name)
            .ok_or_else(|| Failure::Refused(format!("there is no state {}", code(name, 30))))?;
        let mut filled = automaton.clone();
        filled.add_rule(HOLE, &[], state);
        Ok::<_, Failure>(filled.run(&tree, budget)?.is_accepted())
    };
    Ok([accepts(states[0])?, accepts(states[1])?])
}
