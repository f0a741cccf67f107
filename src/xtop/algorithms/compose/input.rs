//! What a composed rule knows of its input so far. Left sides are unified into it.

use crate::tree::Symbol;
use crate::xtop::term::Node;

#[derive(Clone, Copy)]
enum Cell {
    /// Any tree, or any tree with this label at its root.
    Open(Option<Symbol>),
    /// The children are the cells from `first` on.
    Known { symbol: Symbol, arity: u32, first: u32 },
}

/// A prefix of the input. Its cells keep their numbers as it grows, so calls can refer to them.
#[derive(Clone)]
pub(super) struct Input(Vec<Cell>);

impl Input {
    pub const ROOT: u32 = 0;

    pub fn unknown() -> Self {
        Self(vec![Cell::Open(None)])
    }

    /// The input that `pattern` describes, and the cell of each of its nodes.
    pub fn of(pattern: &[Node]) -> (Self, Vec<u32>) {
        let mut input = Self::unknown();
        let cells = input.unify(Self::ROOT, pattern).expect("anything fits an unknown input");
        (input, cells)
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn is_open(&self, cell: usize) -> bool {
        matches!(self.0[cell], Cell::Open(_))
    }

    /// Demands that `left` match at `top`, and gives the cell of each of its variables. After a
    /// failure the input is of no further use.
    pub fn bind(&mut self, top: u32, left: &[Node]) -> Option<Vec<u32>> {
        let mut cells = self.unify(top, left)?;
        let mut nodes = left.iter();
        cells.retain(|_| matches!(nodes.next(), Some(Node::Var(_))));
        Some(cells)
    }

    fn unify(&mut self, top: u32, pattern: &[Node]) -> Option<Vec<u32>> {
        let mut cells = Vec::with_capacity(pattern.len());
        let mut pending = smallvec::SmallVec::<[u32; 8]>::from_elem(top, 1);
        for &node in pattern {
            let at = pending.pop().expect("a pattern is one term");
            cells.push(at);
            let (Node::Symbol(label, _) | Node::Var(Some(label))) = node else { continue };
            let next = self.0.len() as u32;
            let cell = &mut self.0[at as usize];
            match (*cell, node) {
                (Cell::Open(Some(symbol)) | Cell::Known { symbol, .. }, _) if symbol != label => {
                    return None;
                }
                (Cell::Open(_), Node::Symbol(symbol, arity)) => {
                    *cell = Cell::Known { symbol, arity, first: next };
                    self.0.resize((next + arity) as usize, Cell::Open(None));
                    pending.extend((next..next + arity).rev());
                }
                (Cell::Open(_), _) => *cell = Cell::Open(Some(label)),
                (Cell::Known { arity, first, .. }, Node::Symbol(_, wanted)) => {
                    if arity != wanted {
                        return None;
                    }
                    pending.extend((first..first + arity).rev());
                }
                (Cell::Known { .. }, _) => {}
            }
        }
        Some(cells)
    }

    /// The input as a left side, and the position of each cell in it.
    pub fn to_left(&self) -> (Vec<Node>, Vec<usize>) {
        let (mut left, mut positions) = (Vec::with_capacity(self.0.len()), vec![0; self.0.len()]);
        let mut pending = smallvec::SmallVec::<[u32; 8]>::from_elem(Self::ROOT, 1);
        while let Some(cell) = pending.pop() {
            positions[cell as usize] = left.len();
            left.push(match self.0[cell as usize] {
                Cell::Open(label) => Node::Var(label),
                Cell::Known { symbol, arity, first } => {
                    pending.extend((first..first + arity).rev());
                    Node::Symbol(symbol, arity)
                }
            });
        }
        (left, positions)
    }
}

/// For each position of `left`, how many variables come before it.
pub(crate) fn variable_numbers(left: &[Node]) -> Vec<u32> {
    let mut numbers = Vec::with_capacity(left.len());
    let mut seen = 0;
    for node in left {
        numbers.push(seen);
        seen += u32::from(matches!(node, Node::Var(_)));
    }
    numbers
}
