//! What the runs in both directions draw alike.

use super::Automata;
use super::machine::Machine;
use super::settings::Show;
use crate::automata::{RuleId, StateId};
use crate::contract::{At, Frame};
use crate::draw::{Figure, Fit, Graph, Note, Picture, Tone};
use crate::prose::thousands;

/// The lines on a node's card.
pub(super) const MOST_NOTES: usize = 4;

/// A card with a line for each state.
pub(super) fn state_notes(
    machine: &Machine,
    states: &[StateId],
    tone: impl Fn(Option<StateId>) -> Tone,
) -> Vec<Note> {
    let shown = if states.len() > MOST_NOTES { MOST_NOTES - 1 } else { states.len() };
    let note = |&state: &StateId| Note {
        tags: machine.state_tags(state),
        ..Note::new(machine.name(state), tone(Some(state)))
    };
    let mut notes: Vec<_> = states[..shown].iter().map(note).collect();
    if states.is_empty() {
        notes.push(Note::new("∅", tone(None)));
    } else if shown < states.len() {
        notes.push(Note::new(format!("{} more", thousands(states.len() - shown)), tone(None)));
    }
    notes
}

/// The tree, the graph or both, as the toolbar has it.
pub(super) fn arranged(
    program: &Automata,
    tree: Picture,
    graph: impl Fn() -> Option<Graph>,
) -> Figure {
    let graph = || program.first.graph_or_reason(graph());
    match program.show {
        Show::Graph if !program.first.automaton.is_unranked() => Figure::of(graph()),
        Show::Both if program.first.is_small() => {
            Figure { fit: Fit::Abreast, ..Figure::of(tree).row([graph()]) }
        }
        _ => Figure::of(tree),
    }
}

/// Completes a frame whose picture and current rules are known. A table with a current row comes first.
pub(super) fn top_down_frame(
    program: &Automata,
    at: &At,
    caption: String,
    picture: Picture,
    rules: &[RuleId],
) -> Frame {
    let machine = &program.first;
    let mut panels = vec![program.language(), machine.whole_table("Transitions", at, rules)];
    if !rules.is_empty() {
        panels.reverse();
    }
    Frame {
        caption,
        figure: arranged(program, picture, || machine.graph_with(rules, Tone::Current)),
        panels,
        rules: machine.numbers(rules),
        ..Frame::default()
    }
}
