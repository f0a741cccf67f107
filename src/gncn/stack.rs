//! The stacks of section 4.3: what waits under the feet of unfinished auxiliary trees.
//!
//! Equal stacks have one id, so a forced stack costs the same at any depth. Where one role sits on
//! many stacks, they go into a [`Fork`] and travel as one, which keeps ambiguous grammars polynomial.

use super::grammar::Role;
use super::{Cost, Count};
use crate::collections::{HashMap, index_type};
use crate::tree::NodeId;

index_type!(pub(crate) StackId);
index_type!(pub(crate) ForkId);

impl StackId {
    pub(crate) const EMPTY: Self = Self::new(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Below {
    Stack(StackId),
    Fork(ForkId),
}

/// The stacks that one role had at one node, when it went under a foot.
#[derive(Debug)]
pub(crate) struct Fork {
    pub node: NodeId,
    pub branches: Vec<Branch>,
}

#[derive(Debug)]
pub(crate) struct Branch {
    /// Which item of the fork's node.
    pub item: usize,
    pub stack: StackId,
    /// What it costs above the cheapest branch, which is paid in advance.
    pub extra: Cost,
    pub count: Count,
}

#[derive(Debug)]
struct Cell {
    top: Role,
    below: Below,
    /// A fork counts as infinitely deep, which keeps it out of the automaton's states.
    depth: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Stacks {
    /// The stack with id `n` is cell `n - 1`, since 0 is the empty stack.
    cells: Vec<Cell>,
    ids: HashMap<(Role, Below), StackId>,
}

impl Stacks {
    /// The deepest stack that the automaton's states hold.
    pub const SHALLOW: u32 = 4;

    pub fn push(&mut self, top: Role, below: Below) -> StackId {
        let depth = match below {
            Below::Stack(stack) => self.depth(stack).saturating_add(1),
            Below::Fork(_) => u32::MAX,
        };
        *self.ids.entry((top, below)).or_insert_with(|| {
            self.cells.push(Cell { top, below, depth });
            StackId::new(self.cells.len())
        })
    }

    fn cell(&self, stack: StackId) -> Option<&Cell> {
        stack.index().checked_sub(1).map(|cell| &self.cells[cell])
    }

    pub fn pop(&self, stack: StackId) -> Option<(Role, Below)> {
        self.cell(stack).map(|cell| (cell.top, cell.below))
    }

    pub fn depth(&self, stack: StackId) -> u32 {
        self.cell(stack).map_or(0, |cell| cell.depth)
    }

    pub fn size(&self) -> usize {
        self.cells.len()
    }
}
