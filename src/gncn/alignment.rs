//! Which child of a piece stands for which child of a node.
//!
//! With at most one `...↓` among the piece's children, their numbers settle it. With more, the
//! alignments are summed in a table, as for an edit distance. Its cell (i, j) holds the weight of
//! all ways in which the first i children of the piece take exactly the first j of the node. So a
//! node costs time in proportion to its children, however many alignments there are.
//!
//! # Example
//!
//! These are the counts for `(A ...↓ b ...↓)` on `(A b c b)`, if every child is a finished tree too.
//!
//! ```text
//!         -  b  c  b
//! -       1  0  0  0
//! ...↓    1  1  1  1     the cell above, plus the one to the left
//! b       0  1  0  1     the cell above and to the left, if the child fits
//! ...↓    0  1  1  2
//! ```
//!
//! The child towards a foot brings its own stacks, so each place for it makes annotations of its
//! own. Their weights are the products of two tables, one for each side of that child.

use smallvec::{SmallVec, smallvec};

use super::annotate::{Annotation, Child, State};
use super::grammar::{Grammar, Pattern, PieceId};
use super::{Cost, Count};
use crate::limits::{Budget, LimitReached};

const MOST_CELLS: usize = 10_000_000;

/// A semiring. Alternatives are added, and the parts of one are multiplied.
pub(super) trait Weight: Clone + PartialEq {
    const ZERO: Self;
    const ONE: Self;

    fn add(&mut self, other: &Self, budget: &mut Budget) -> Result<(), LimitReached>;
    fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, LimitReached>;
}

impl Weight for Count {
    const ZERO: Self = Count::ZERO;
    const ONE: Self = Count::ONE;

    fn add(&mut self, other: &Self, budget: &mut Budget) -> Result<(), LimitReached> {
        Count::add(self, other, budget)
    }

    fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, LimitReached> {
        Count::times(self, other, budget)
    }
}

/// The least cost, if there is any way at all.
impl Weight for Option<Cost> {
    const ZERO: Self = None;
    const ONE: Self = Some(Cost::ZERO);

    fn add(&mut self, other: &Self, _: &mut Budget) -> Result<(), LimitReached> {
        *self = (*self).into_iter().chain(*other).min();
        Ok(())
    }

    fn times(&self, other: &Self, _: &mut Budget) -> Result<Self, LimitReached> {
        Ok(self.zip(*other).map(|(first, second)| first + second))
    }
}

fn size_of_table(wanted: usize, children: usize) -> Result<usize, LimitReached> {
    let size = Some((wanted + 1).saturating_mul(children + 1)).filter(|&size| size <= MOST_CELLS);
    size.ok_or_else(|| LimitReached::new(MOST_CELLS, "pairs of a rule's child and a node's"))
}

pub(super) struct Table<W, F> {
    /// For each child of the piece, whether it is `...↓`.
    ellipses: Vec<bool>,
    /// Of a child of the piece on a child of the node.
    weight: F,
    cells: Vec<W>,
    width: usize,
}

impl<W: Weight, F: Fn(usize, usize) -> W> Table<W, F> {
    pub fn new(
        ellipses: Vec<bool>,
        children: usize,
        weight: F,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        let (width, size) = (children + 1, size_of_table(ellipses.len(), children)?);
        budget.spend(size)?;
        let mut cells = vec![W::ZERO; size];
        cells[0] = W::ONE;
        for (wanted, &is_ellipsis) in ellipses.iter().enumerate() {
            let (above, row) = (wanted * width, (wanted + 1) * width);
            for taken in 0..width {
                let mut sum = if is_ellipsis { cells[above + taken].clone() } else { W::ZERO };
                if let Some(last) = taken.checked_sub(1) {
                    let before = &cells[if is_ellipsis { row } else { above } + last];
                    if *before != W::ZERO {
                        sum.add(&before.times(&weight(wanted, last), budget)?, budget)?;
                    }
                }
                cells[row + taken] = sum;
            }
        }
        Ok(Self { ellipses, weight, cells, width })
    }

    pub fn row(&self, wanted: usize) -> &[W] {
        &self.cells[wanted * self.width..][..self.width]
    }

    pub fn last_row(&self) -> &[W] {
        self.row(self.ellipses.len())
    }

    pub fn total(&self) -> &W {
        &self.cells[self.cells.len() - 1]
    }
}

/// Picks one of two ways to go on, by its position. Each has its least cost, if it is possible.
pub(super) trait Chooser: FnMut([Option<Cost>; 2]) -> usize {}
impl<F: FnMut([Option<Cost>; 2]) -> usize> Chooser for F {}

pub(super) fn cheaper([first, second]: [Option<Cost>; 2]) -> usize {
    usize::from(first.is_none() || second.is_some() && second < first)
}

impl<F: Fn(usize, usize) -> Option<Cost>> Table<Option<Cost>, F> {
    /// For each child of the node, the child of the piece that takes it. From the right, `choose` says
    /// whether an ellipsis takes one more, or ends.
    pub fn alignment(&self, mut choose: impl Chooser) -> Option<Alignment> {
        self.total().as_ref()?;
        let (mut alignment, mut wanted) = (smallvec![0; self.width - 1], self.ellipses.len());
        for child in (0..self.width - 1).rev() {
            while self.ellipses[wanted - 1] {
                let taking = self.row(wanted)[child].zip((self.weight)(wanted - 1, child));
                let taking = taking.map(|(before, own)| before + own);
                if choose([taking, self.row(wanted - 1)[child + 1]]) == 0 {
                    break;
                }
                wanted -= 1;
            }
            alignment[child] = wanted - 1;
            wanted -= usize::from(!self.ellipses[wanted - 1]);
        }
        Some(alignment)
    }
}

/// For each child of a node, a position among the children of a piece.
pub(crate) type Alignment = SmallVec<[usize; 8]>;

/// For each child that may lead to the foot, or for none, the weight of all the other children.
type BesideSpine<W> = SmallVec<[(Option<u32>, W); 1]>;

impl Grammar {
    pub(super) fn ellipses(&self, id: PieceId) -> Vec<bool> {
        self.needs(id).map(|(node, _)| node.pattern == Pattern::Ellipsis).collect()
    }

    /// For a piece with at most one ellipsis. `None` if the number of `children` rules it out.
    fn only_alignment(&self, id: PieceId, children: usize) -> Option<impl Iterator<Item = usize>> {
        let (piece, rule) = self.piece(id);
        let (own, ellipsis) = (rule.source.children(piece.node).len(), piece.ellipses.first());
        let taker = move |child: usize| match ellipsis {
            Some(&at) if child >= at => (child + own).saturating_sub(children).max(at),
            _ => child,
        };
        (own == children || ellipsis.is_some() && own <= children + 1)
            .then(|| (0..children).map(taker))
    }

    /// What a subtree in `state` weighs as the piece's child at `position`. `of_item` weighs its items.
    fn weight_at<W: Weight>(
        &self,
        id: PieceId,
        position: usize,
        state: &State,
        of_item: impl Fn(usize) -> W,
    ) -> W {
        let (node, role) = self.need(id, position);
        if !self.fits(node, role, state) {
            return W::ZERO;
        }
        let role = role.filter(|_| self.piece(id).0.spine != Some(position));
        role.and_then(|role| state.only(role)).map_or(W::ONE, of_item)
    }

    /// Empty if the piece does not fit these children.
    pub(super) fn beside_spine<W: Weight>(
        &self,
        id: PieceId,
        children: &[Child],
        of_item: impl Fn(&Child, usize) -> W,
        budget: &mut Budget,
    ) -> Result<BesideSpine<W>, LimitReached> {
        let (piece, count) = (self.piece(id).0, children.len());
        let weight = |position: usize, child: usize| {
            let child = &children[child];
            self.weight_at(id, position, child.state, |item| of_item(child, item))
        };
        let mut ways = BesideSpine::new();
        if piece.ellipses.len() < 2 {
            let Some(alignment) = self.only_alignment(id, count) else { return Ok(ways) };
            let (mut towards_foot, mut product) = (None, W::ONE);
            for (child, position) in alignment.enumerate() {
                product = product.times(&weight(position, child), budget)?;
                if product == W::ZERO {
                    return Ok(ways);
                } else if piece.spine == Some(position) {
                    towards_foot = Some(child as u32);
                }
            }
            return Ok(smallvec![(towards_foot, product)]);
        }
        // Most pieces lack one of the children that they name, and need no table.
        let mut rest = children.iter();
        let mut named = self.needs(id).filter(|(node, _)| node.pattern != Pattern::Ellipsis);
        if !named.all(|(node, role)| rest.any(|child| self.fits(node, role, child.state))) {
            return Ok(ways);
        }
        let mut ellipses = self.ellipses(id);
        // Picking an alignment will take one table for both sides of the spine.
        size_of_table(ellipses.len(), count)?;
        if let Some(spine) = piece.spine {
            let last = ellipses.len() - 1;
            let after = ellipses.drain(spine..).skip(1).rev().collect();
            let mirrored = |position, child| weight(last - position, count - 1 - child);
            let left = Table::new(ellipses, count, weight, budget)?;
            let right = Table::new(after, count, mirrored, budget)?;
            for child in (0..count).filter(|&child| weight(spine, child) != W::ZERO) {
                let product =
                    left.last_row()[child].times(&right.last_row()[count - 1 - child], budget)?;
                ways.push((Some(child as u32), product));
            }
        } else {
            ways.push((None, Table::new(ellipses, count, weight, budget)?.total().clone()));
        }
        ways.retain(|(_, weight)| *weight != W::ZERO);
        Ok(ways)
    }

    /// One way for `annotation` to sit on its node, whose `children` have these states.
    pub(super) fn alignment<'a>(
        &self,
        annotation: &Annotation,
        children: usize,
        state: impl Fn(usize) -> &'a State,
        choose: impl Chooser,
    ) -> Alignment {
        let (id, piece) = (annotation.piece, self.piece(annotation.piece).0);
        let weight = |position: usize, child: usize| {
            let is_allowed =
                piece.spine != Some(position) || annotation.towards_foot() == Some(child);
            let least = |item: usize| Some(state(child).items[item].least);
            self.weight_at(id, position, state(child), least).filter(|_| is_allowed)
        };
        let alignment = match piece.ellipses.len() {
            0 | 1 => self.only_alignment(id, children).map(Iterator::collect),
            // The table was paid for when the node was annotated.
            _ => Table::new(self.ellipses(id), children, weight, &mut Budget::new(u64::MAX))
                .ok()
                .and_then(|table| table.alignment(choose)),
        };
        alignment.expect("an annotation fits its node")
    }
}

#[test]
fn counts_and_costs_of_the_example() {
    let (ellipses, budget) = (vec![true, false, true], &mut Budget::default());
    let fits = |position, child| position != 1 || child != 1;
    let count = |position, child| if fits(position, child) { Count::ONE } else { Count::ZERO };
    let table = Table::new(ellipses.clone(), 3, count, budget).unwrap();
    assert_eq!(Vec::from_iter(table.last_row().iter().map(Count::to_string)), ["0", "1", "1", "2"]);

    let is_dear = |position, child| position != 1 && child == 2;
    let cost = |position, child| {
        fits(position, child).then(|| Cost::from_f64(is_dear(position, child).into()))
    };
    let table = Table::new(ellipses, 3, cost, budget).unwrap();
    assert_eq!(table.alignment(cheaper).unwrap()[..], [0, 0, 1]);
}
