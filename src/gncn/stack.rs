//! The stacks of section 4.3: what waits under the feet of unfinished auxiliary trees.
//!
//! Going up the tree, a foot pushes the [`Role`] of the subtree under it, and the root of that
//! auxiliary tree pops the role and carries on in it.
//!
//! # Example
//!
//! With `α = (S (A e))` and `β = (A a (A A* b))`, adjoin β into α, and β again at the inner node of
//! the first. The nodes above `e` then have one item each, with the top of its stack on the left:
//!
//! ```text
//! node       role      stack
//! (A e)      α.1
//! (A … b)    β.2       α.1        a foot pushes α.1
//! (A … b)    β.2       β.2 α.1    a foot pushes β.2
//! (A a …)    β.2       α.1        a root of β pops β.2
//! (A a …)    α.1                  a root of β pops α.1
//! (S …)      finished
//! ```
//!
//! Add `γ = (A A* b)`, and each `b` may or may not push. After n of them β.2 has n stacks, and with
//! two kinds of push it would have exponentially many. So where a role with many or deep stacks
//! goes under a foot, they go into a [`Fork`] and travel as one, as in the graph-structured stack
//! of GLR parsing. Here that happens at the fifth `b`. They come apart again when the role is
//! popped.
//!
//! # Invariants
//!
//! - Stacks are hash-consed: equal stacks have one id, so a forced stack costs the same at any
//!   depth.
//! - An item's stack is empty exactly if its role has no foot below it.
//! - A fork has at least two branches. The cheapest is paid for at the push, and the `extra` of the
//!   one that is taken at the pop, so items in between compete on their true least costs.
//! - A fork belongs to one node of one tree, so no state or transition of the automaton holds one.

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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gncn::{Chart, Grammar, Keep, Parser};
    use crate::limits::Budget;
    use crate::text::read_tree;

    const RULES: &str = "α = (S (A e))\nβ = (A a (A A* b))\n";

    fn chart(rules: &str, tree: &str) -> (Parser, Chart) {
        let mut parser = Parser::new(Grammar::parse(rules).into_result().unwrap());
        let chart = parser.chart(&read_tree(tree).unwrap(), Keep::All, &mut Budget::default());
        (parser, chart.unwrap())
    }

    #[test]
    fn feet_push_and_roots_pop() {
        let (parser, chart) = chart(RULES, "(S (A a (A a (A (A (A e) b) b))))");
        let name = |role| match role {
            Role::Finished => "finished".into(),
            Role::Unfinished(piece) => parser.grammar.piece_name(piece),
        };
        let mut items = Vec::new();
        for item in chart.rows.iter().rev().flatten().flat_map(|(row, _)| &row.state.items) {
            let (mut text, mut stack) = (name(item.role) + ":", item.stack);
            while let Some((top, Below::Stack(rest))) = parser.stacks.pop(stack) {
                text = format!("{text} {}", name(top));
                stack = rest;
            }
            items.push(text);
        }
        assert_eq!(items, ["α.1:", "β.2: α.1", "β.2: β.2 α.1", "β.2: α.1", "α.1:", "finished:"]);
    }

    #[test]
    fn the_fifth_b_forks_four_stacks() {
        let rules = format!("{RULES}γ = (A A* b)");
        let branches = |count| -> Vec<usize> {
            let tree = format!("{}(A e){}", "(A ".repeat(count), " b)".repeat(count));
            chart(&rules, &tree).1.forks.iter().map(|fork| fork.branches.len()).collect()
        };
        assert!(branches(4).is_empty());
        assert_eq!(branches(5), [4]);
    }
}
