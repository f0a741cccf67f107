//! Counts the derivations of one node's items, along with the pass that annotates it.

use super::Count;
use super::annotate::{Annotation, Child, Spine};
use super::grammar::Grammar;
use super::stack::Fork;
use crate::limits::{Budget, LimitReached};

/// The number of derivations of an item: all, and those that can still take an adjunction.
#[derive(Clone, Debug)]
pub(super) struct Counts {
    pub all: Count,
    pub open: Count,
}

/// The derivations of each of `items` items, from those of the children.
pub(super) fn count(
    grammar: &Grammar,
    forks: &[Fork],
    annotations: &[Annotation],
    items: usize,
    children: &[Child],
    budget: &mut Budget,
) -> Result<Vec<Counts>, LimitReached> {
    let mut counts = vec![Counts { all: Count::ZERO, open: Count::ZERO }; items];
    for same_piece in annotations.chunk_by(|a, b| a.piece == b.piece) {
        let (piece, _) = grammar.piece(same_piece[0].piece);
        let all = |child: &Child, item: usize| child.counts[item].all.clone();
        let besides = grammar.beside_spine(same_piece[0].piece, children, all, budget)?;
        for annotation in same_piece {
            let child = annotation.towards_foot();
            let is_before = |(own, _): &(Option<u32>, _)| own.map(|own| own as usize) < child;
            let beside = &besides[besides.partition_point(is_before)].1;
            let towards_foot = child.map_or(&[][..], |child| children[child].counts);
            let mut ways = match annotation.spine {
                Spine::None => beside.clone(),
                Spine::Through(item) => beside.times(&towards_foot[item as usize].all, budget)?,
                Spine::UnderFoot(item) => {
                    beside.times(&towards_foot[item as usize].open, budget)?
                }
            };
            if let Some((fork, branch)) = annotation.branch {
                ways = ways.times(&forks[fork.index()].branches[branch as usize].count, budget)?;
            }
            // The closed ones gather in `all`, and the open ones are added to them once, below.
            let item = &mut counts[annotation.item as usize];
            let sum = if piece.takes_adjunction { &mut item.open } else { &mut item.all };
            sum.add(&ways, budget)?;
        }
    }
    for item in &mut counts {
        item.all.add(&item.open, budget)?;
    }
    Ok(counts)
}
