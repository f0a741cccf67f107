//! The controls, each offered only where the text in the editor calls for it.

use super::machine::Machine;
use super::settings::{
    DIRECTION, Direction, MODE, Mode, OPERATION, Operation, SHOW, SUBSETS, TIMES,
};
use super::{Automata, language};
use crate::automata::Formalism;
use crate::contract::{Choice, Control};

pub(super) fn modes(machine: &Machine) -> Vec<Mode> {
    let has_parts = matches!(machine.formalism, Formalism::Expression(_) | Formalism::Formula(_));
    let is_called_for = |mode: &Mode| match mode {
        Mode::Build => has_parts,
        Mode::Determinize => !has_parts && !machine.automaton.is_unranked(),
        Mode::Pump => language::is_infinite(&machine.automaton),
        _ => true,
    };
    Mode::VARIANTS.iter().copied().filter(is_called_for).collect()
}

pub(super) fn directions(machine: &Machine) -> &'static [Direction] {
    match machine.formalism {
        _ if machine.automaton.is_unranked() => &[Direction::Up],
        Formalism::Formula(_) => Direction::VARIANTS,
        _ => &[Direction::Up, Direction::Down],
    }
}

pub(super) fn controls(program: &Automata) -> Vec<Control> {
    let is_unranked = program.first.automaton.is_unranked();
    let mut controls = vec![MODE.control_among(program.mode, &program.modes)];
    match program.mode {
        Mode::Run if !is_unranked => {
            controls.push(DIRECTION.control_among(program.direction, directions(&program.first)));
            controls.extend(
                (program.direction != Direction::Formula).then(|| SHOW.control(program.show)),
            );
        }
        Mode::Determinize => controls.push(SUBSETS.control(program.subsets)),
        Mode::Construct => {
            let offered = Operation::VARIANTS
                .iter()
                .copied()
                .filter(|operation| !is_unranked || !operation.needs_ranks());
            controls.push(OPERATION.control_among(program.operation, &Vec::from_iter(offered)));
        }
        Mode::Pump => controls.push(TIMES.control(program.times)),
        _ => {}
    }
    controls
}
