//! Chooses a column for every state and hyperedge. States take the odd columns and hyperedges
//! the even ones, so no line runs within a column.

use std::collections::VecDeque;

use super::{Graph, Hyperedge};

/// Up to this many, states that a hyperedge joins get different columns, which crosses fewest
/// lines. More would make the graph too wide, and each only follows the states it is reached from.
const FEW_STATES: usize = 4;

/// The columns of the states, then those of the hyperedges.
pub(super) fn assign(graph: &Graph) -> Vec<usize> {
    let (states, edges) = (graph.vertices.len(), &graph.edges);
    let mut neighbours = vec![Vec::new(); states];
    for edge in edges {
        for &source in &edge.sources {
            neighbours[source].push(edge.target);
            neighbours[edge.target].push(source);
        }
    }
    let mut columns = vec![0; states];
    for (state, sources) in reaching_order(states, edges) {
        let left_of_it = if states <= FEW_STATES { &neighbours[state] } else { sources };
        let placed = left_of_it.iter().map(|&other| columns[other]).filter(|&column| column > 0);
        columns[state] = placed.max().map_or(1, |column| column + 2);
    }
    let mut load = vec![0usize; columns.iter().max().map_or(0, |last| last + 2)];
    let mut of_edges: Vec<_> = edges.iter().map(|edge| between(edge, &columns)).collect();
    of_edges.iter().flatten().for_each(|&column| load[column] += 1);
    // One whose ends share a column goes on whichever side has more room.
    for (edge, column) in edges.iter().zip(&mut of_edges).filter(|(_, column)| column.is_none()) {
        let own = columns[edge.target];
        let side = if load[own - 1] < load[own + 1] { own - 1 } else { own + 1 };
        load[side] += 1;
        *column = Some(side);
    }
    columns.extend(of_edges.into_iter().flatten());
    columns
}

/// The column among a hyperedge's ends that keeps its lines shortest; `None` if they share one.
fn between(edge: &Hyperedge, columns: &[usize]) -> Option<usize> {
    let target = columns[edge.target];
    if edge.sources.is_empty() {
        return Some(target - 1);
    }
    let mut ends: Vec<_> =
        edge.sources.iter().map(|&source| columns[source]).chain([target]).collect();
    ends.sort_unstable();
    ends.dedup();
    // Beside the middle end, on the side of the target.
    let (low, high) = (ends[(ends.len() - 1) / 2], ends[ends.len() / 2]);
    match ends[..] {
        [_] => None,
        _ if target > high => Some(high + 1),
        _ if target < low => Some(low - 1),
        _ if target == high => Some(high - 1),
        _ => Some(low + 1),
    }
}

/// The states in the order that trees reach them from the leaves, then any others. Each comes with
/// the sources of the hyperedge that reaches it.
fn reaching_order(states: usize, edges: &[Hyperedge]) -> Vec<(usize, &[usize])> {
    let mut missing: Vec<_> = edges.iter().map(|edge| edge.sources.len()).collect();
    let mut uses = vec![Vec::new(); states];
    for (number, edge) in edges.iter().enumerate() {
        edge.sources.iter().for_each(|&source| uses[source].push(number));
    }
    let leaves = edges.iter().filter(|edge| edge.sources.is_empty());
    let mut queue: VecDeque<_> = leaves.map(|edge| (edge.target, &edge.sources[..])).collect();
    let (mut order, mut seen, mut others) = (Vec::new(), vec![false; states], 0..states);
    while let Some((state, sources)) = queue.pop_front().or_else(|| Some((others.next()?, &[]))) {
        if std::mem::replace(&mut seen[state], true) {
            continue;
        }
        order.push((state, sources));
        for &edge in &uses[state] {
            missing[edge] -= 1;
            if missing[edge] == 0 {
                queue.push_back((edges[edge].target, &edges[edge].sources));
            }
        }
    }
    order
}
