//! "Open as automaton": section 4.2's automaton on the Automata bench.

use super::wording::state_in_words;
use crate::automata::Automaton;
use crate::gncn::{Grammar, compile};
use crate::limits::{Budget, LimitReached};
use crate::text::{TreeFormat, write_tree};
use crate::tree::Tree;
use crate::workspace::Workspace;

const STATES_EXPLAINED: usize = 12;

pub(super) fn as_automaton(
    grammar: &Grammar,
    tree: &Tree,
    budget: &mut Budget,
) -> Result<Workspace, LimitReached> {
    let compiled = compile(grammar, budget)?;
    let parser = &compiled.parser;
    let mut automaton = Automaton::new("Precompiled");
    let states: Vec<_> =
        (0..parser.states.len()).map(|i| automaton.state(&format!("q{i}"))).collect();
    for (i, _) in
        parser.states.iter().enumerate().filter(|(_, state)| parser.accepting_item(state).is_some())
    {
        automaton.set_final(states[i]);
    }
    for ((label, children), transition) in &parser.transitions {
        if let (Some(label), Some(target)) = (label, transition.state_number) {
            let children: Vec<_> = children.iter().map(|&child| states[child as usize]).collect();
            automaton.add_rule(grammar.symbols.name(*label), &children, states[target as usize]);
        }
    }
    let about = match (compiled.is_complete, compiled.has_costs) {
        (true, true) => {
            "This accepts exactly the trees that the gNCN grammar covers. Each state is an annotation set, less its least cost."
        }
        (true, false) => {
            "This accepts exactly the trees that the gNCN grammar covers. The costs are left out, since with them the states do not end."
        }
        (false, _) => {
            "This accepts only some of the trees that the gNCN grammar covers: the rest need a deeper stack, more states, or a word that only a slot takes."
        }
    };
    let meanings =
        parser.states.iter().take(STATES_EXPLAINED).enumerate().filter(|(_, state)| !state.is_leaf);
    let meanings: Vec<String> =
        meanings.map(|(i, state)| format!("`q{i}`: {}.", state_in_words(parser, state))).collect();
    Ok(Workspace {
        notes: format!("{about}\n\n{}", meanings.join(" ")),
        rules: automaton.to_string(),
        input: write_tree(tree, TreeFormat::Brackets),
        ..Workspace::new("automata", "A gNCN grammar's automaton")
    })
}
