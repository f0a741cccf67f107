//! Finds the steps behind a result, or behind the lack of one.

use super::super::listing::is_few;
use super::super::loaded::Loaded;
use super::super::machine::Machine;
use super::super::replay::Replay;
use crate::limits::Budget;
use crate::tree::Tree;
use crate::xtop::{Error, Forest, Output, Semiring, Stuck};

/// How many of M's derivations are tried to find the tree in between.
const MOST_MIDDLES: usize = 200;

/// The derivation of `output` by one transducer, or else the way to where it sticks.
pub(super) fn alone(
    machine: &Machine,
    forest: &Forest,
    input: &Tree,
    output: Option<&Output>,
    backward: bool,
) -> (Vec<Replay>, Option<Stuck>) {
    let running = || {
        if backward {
            machine.reversed(forest.transducer.as_ref().clone())
        } else {
            machine.clone()
        }
    };
    let Some(output) = output else {
        let stuck = forest.stuck(input);
        return (
            Vec::from_iter(
                stuck.as_ref().map(|stuck| Replay::until(running(), input.clone(), stuck)),
            ),
            stuck,
        );
    };
    // Copies cannot be shown merging, so such a derivation is shown forward from the input found.
    let replay = match forest.forward_derivation(output).zip(forest.tree(output)) {
        Some((rules, found)) => Replay::leftmost(machine.clone(), found, &rules),
        None => Replay::leftmost(running(), input.clone(), &output.rules),
    };
    (vec![replay], None)
}

/// The two derivations behind `wanted`, or else the way to where M or N sticks.
pub(super) fn in_turn(
    [first, second]: [&Machine; 2],
    input: &Tree,
    wanted: Option<&Output>,
    loaded: &Loaded,
    budget: &mut Budget,
) -> Result<(Vec<Replay>, Option<Stuck>), Error> {
    let middles = first.transducer.apply(input, loaded.semiring, budget)?;
    if middles.is_empty() {
        return Ok(alone(first, &middles, input, None, false));
    }
    for middle in middles.best(MOST_MIDDLES.min(1 + 200_000 / input.node_count()), budget)? {
        let Some(tree) = middles.tree(&middle) else { break };
        let forest = second.transducer.apply(&tree, loaded.semiring, budget)?;
        // Among equals, the wanted output may come after the first k.
        let outputs = forest
            .best(if is_few(&forest, input) { usize::MAX } else { loaded.k.max(2) }, budget)?;
        let is_it = |output: &&Output| {
            wanted.is_some_and(|wanted| {
                let same_cost = (middle.cost + output.cost - wanted.cost).abs()
                    < 1e-9 * (1.0 + wanted.cost.abs());
                output.text() == wanted.text()
                    && (same_cost || loaded.unique && loaded.semiring == Semiring::Real)
            })
        };
        let output = outputs.iter().find(is_it);
        if output.is_some() || wanted.is_none() {
            let (mut replays, stuck) = alone(second, &forest, &tree, output, false);
            replays.insert(0, Replay::leftmost(first.clone(), input.clone(), &middle.rules));
            return Ok((replays, stuck));
        }
    }
    Ok((Vec::new(), None))
}
