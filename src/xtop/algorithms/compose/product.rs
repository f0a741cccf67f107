//! Section 5: the composed states that can be reached, and their rules.
//!
//! A composed state is a state of N that reads either the output of a state of M, or a [`Piece`]
//! that M has already chosen. Pieces are the paper's states ρ, and the page's choice states.
//!
//! # Example
//!
//! M keeps its input: it has `p.f(x0: x1:) -> f(p.x0 p.x1)`, and the like for `g` and `a`. N is as
//! [`cut`](super::cut) left it. In the state `<q,p>`, M writes an `f`; the upper rule of N wants a `g`
//! below that, so M runs once more. With `@` for cells, the finished [`Draft`] is:
//!
//! ```text
//! known input    f(g(_ _) _)
//! positions      0 1 2 3  4
//! cells          0 1 3 4  2
//! right side     h(q' on g(p@3 p@4)  k(q/2 on g(p@3 p@4)  q on p@2))
//! ```
//!
//! The last reader needs only M's state p on an input that is still open, so it is `<q,p>`. The
//! other two wait on output that M has already chosen. Their *anchor* is position 1, the lowest
//! above the cells 3 and 4. The left side stops there, and what is known below moves into the
//! piece `choice1`: on the input `g(_ _)`, M writes `g(p p)`. Both readers get that one piece, which
//! is how two copies agree on one choice:
//!
//! ```text
//! <q,p>.f(x0: x1:) -> h(<q',choice1>.x0 k(<q/2,choice1>.x0 <q,p>.x1))
//! <q',choice1>.g(x0: x1:) -> <q,p>.x0
//! <q/2,choice1>.g(x0: x1:) -> <q,p>.x1
//! ```
//!
//! [`expand`](super::expand) then puts the last two rules into the first.
//!
//! # Invariants
//!
//! - A state's number is its place in `states`, which is also the worklist: the states before
//!   `next` have all their rules.
//! - A rule of M is paid for in the composed rule that chooses it. A state that reads a piece does
//!   not pay for that piece again.
//! - The calls of a piece hold positions in its own prefix, so equal pieces are one piece wherever
//!   in the input they were found.

use super::draft::{Draft, Item, Obstacle, Runner};
use super::input::{Input, variable_numbers};
use super::names::{Names, choice_name};
use super::steps::{Made, Origin, Piece, Step, Trace};
use crate::collections::{IndexMap, IndexSet};
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;
use crate::tree::NodeId;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Rule, Size, Transducer};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reads {
    /// Whatever this state of M will write.
    State(StateId),
    /// The piece at this index of `Product::pieces`.
    Piece(usize),
}

/// The node of a left side that a position of the known input falls on, or under.
#[derive(Clone, Copy)]
struct Owner {
    /// Its position in the known input.
    in_known: usize,
    /// Its position in the left side.
    in_left: usize,
}

#[derive(Default)]
pub(super) struct Product {
    /// A state of N, and what it reads.
    states: IndexSet<(StateId, Reads)>,
    /// Each piece, and the rules of M that first made it.
    pieces: IndexMap<Piece, Origin>,
    pub rules: Vec<Made>,
    /// The rules that are not exact, by their position.
    pub obstacles: Vec<(usize, Obstacle)>,
    /// The rules that are exact only on trees of M's input symbols.
    pub trusting: Vec<usize>,
    size: Size,
}

impl Product {
    pub fn build(
        runner: &Runner,
        trace: &mut Trace,
        budget: &mut Budget,
    ) -> (Self, Result<(), LimitReached>) {
        let mut product = Self::default();
        product.states.insert((Transducer::START, Reads::State(Transducer::START)));
        let mut next = 0;
        let mut outcome = Ok(());
        while next < product.states.len() && outcome.is_ok() {
            outcome = product.add_rules(StateId::new(next), runner, budget);
            next += 1;
        }
        trace.begin_phase();
        for (number, (piece, origin)) in product.pieces.iter().enumerate() {
            trace.record(|| Step::Commit { number, piece: piece.clone(), origin: origin.clone() });
        }
        trace.begin_phase();
        for made in &product.rules {
            let choice = match product.states[made.rule.state.index()].1 {
                Reads::Piece(number) => Some(number),
                Reads::State(_) => None,
            };
            trace.record(|| Step::Fuse { made: made.clone(), choice });
        }
        let progress = format!(
            "composing had made {} and finished {} of the {} found so far",
            counted(product.rules.len(), "rule"),
            crate::prose::thousands(next - 1),
            counted(product.states.len(), "state"),
        );
        (product, outcome.map_err(|limit| limit.after(progress)))
    }

    fn add_rules(
        &mut self,
        state: StateId,
        runner: &Runner,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let (reader, reads) = self.states[state.index()];
        let one = runner.semiring.one();
        let (draft, piece) = match reads {
            Reads::State(first) => (
                Draft::new(Input::unknown(), one, Origin::default()),
                vec![Node::Call(first, Input::ROOT)],
            ),
            Reads::Piece(number) => {
                let (piece, origin) =
                    self.pieces.get_index(number).expect("pieces are never removed");
                let (input, cells) = Input::of(&piece.prefix);
                let origin = Origin { first: origin.inherited().into(), ..Origin::default() };
                let output = term::map_calls(&piece.output, |to, at| Node::Call(to, cells[at]));
                (Draft::new(input, one, origin), output)
            }
        };
        let mut finish = |draft| self.finish(state, draft, runner.second.transducer.to_string);
        let [Node::Call(first, Input::ROOT)] = piece[..] else {
            return runner.run_second(draft, reader, &piece, budget, &mut finish);
        };
        // M has written nothing yet, so it takes one step before N reads.
        for rule in runner.first.rules(first) {
            budget.spend(8 + rule.1.left.len() + rule.1.right.len())?;
            let mut draft = draft.clone();
            if let Some(output) = runner.run_first(&mut draft, (first, Input::ROOT), rule) {
                runner.run_second(draft, reader, &output, budget, &mut finish)?;
            }
        }
        Ok(())
    }

    /// Turns a draft into a rule. Its left side stops above each piece that still waits, so that
    /// every reader of a piece can walk down the committed input to its own part.
    fn finish(
        &mut self,
        state: StateId,
        draft: Draft,
        to_string: bool,
    ) -> Result<(), LimitReached> {
        // `positions` takes a cell to its position in `known`.
        let (known, positions) = draft.input.to_left();
        // A lone call on open input commits M to nothing.
        let is_plain = |piece: &[Node]| match *piece {
            [Node::Call(_, cell)] => draft.input.is_open(cell as usize),
            _ => false,
        };
        // Most drafts have only lone calls, and never need the tree.
        let mut shape = None;
        let mut anchor = |piece: &[Node]| match *piece {
            [Node::Call(_, cell)] => positions[cell as usize],
            _ => {
                let shape = shape.get_or_insert_with(|| term::to_tree(&known));
                common_ancestor(shape, piece, &positions)
            }
        };
        let mut stops = vec![false; known.len()];
        for item in &draft.done {
            if let Item::Reading { piece, .. } = item
                && !is_plain(piece)
            {
                stops[anchor(piece)] = true;
            }
        }
        let (left, owners) = left_side(&known, &stops);
        let variables = variable_numbers(&left);
        let mut right = Vec::with_capacity(draft.done.len());
        for item in &draft.done {
            right.push(match item {
                Item::Written(node) => *node,
                Item::Reading { state: reader, piece, .. } => {
                    // Another piece may have stopped the left side above this one's anchor.
                    let Owner { in_known: top, in_left } = owners[anchor(piece)];
                    debug_assert!(matches!(left[in_left], Node::Var(_)), "a call reads a variable");
                    let reads = match (&piece[..], known[top]) {
                        (&[Node::Call(first, _)], Node::Var(_)) => Reads::State(first),
                        _ => {
                            let prefix = term::subterm(&known, top).to_vec();
                            let output = term::map_calls(piece, |to, cell| {
                                debug_assert!((top..top + prefix.len()).contains(&positions[cell]));
                                Node::Call(to, (positions[cell] - top) as u32)
                            });
                            self.piece(Piece { prefix, output }, &draft.origin)?
                        }
                    };
                    let (called, _) = self.states.insert_full((*reader, reads));
                    Node::Call(StateId::new(called), variables[in_left])
                }
            });
        }
        if to_string {
            right = flattened(right);
        }
        let rule = Rule::new(state, left, right, Some(draft.weight));
        self.size.add(&rule)?;
        self.obstacles.extend(draft.obstacle.map(|obstacle| (self.rules.len(), obstacle)));
        self.trusting.extend(draft.trusts_alphabet.then_some(self.rules.len()));
        self.rules.push(Made { rule, origin: draft.origin });
        Ok(())
    }

    fn piece(&mut self, piece: Piece, origin: &Origin) -> Result<Reads, LimitReached> {
        if let Some(number) = self.pieces.get_index_of(&piece) {
            return Ok(Reads::Piece(number));
        }
        self.size.add_nodes(piece.prefix.len() + piece.output.len())?;
        self.pieces.insert(piece, origin.clone());
        Ok(Reads::Piece(self.pieces.len() - 1))
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// `<q,p>` for q on the output of p, and `<q,choice3>` for q on the third piece.
    pub fn names(&self, runner: &Runner) -> Names {
        let mut names = Names::default();
        for &(reader, reads) in &self.states {
            let reader = runner.second.transducer.state_name(reader);
            names.add(&match reads {
                Reads::State(first) => format!("<{reader},{}>", runner.first.name(first)),
                Reads::Piece(number) => format!("<{reader},{}>", choice_name(number)),
            });
        }
        names
    }

    /// Whether each state reads a piece.
    pub fn committed(&self) -> Vec<bool> {
        self.states.iter().map(|(_, reads)| matches!(reads, Reads::Piece(_))).collect()
    }
}

/// `known` with a variable for each topmost subtree that `stops` marks, and the owner of each
/// position of `known`.
fn left_side(known: &[Node], stops: &[bool]) -> (Vec<Node>, Vec<Owner>) {
    let mut left = Vec::with_capacity(known.len());
    let mut owners = Vec::with_capacity(known.len());
    let mut at = 0;
    while at < known.len() {
        let owner = Owner { in_known: at, in_left: left.len() };
        // A variable that is there already keeps the label that it demands.
        if stops[at] && matches!(known[at], Node::Symbol(..)) {
            left.push(Node::Var(None));
            at = term::end(known, at);
        } else {
            left.push(known[at]);
            at += 1;
        }
        owners.resize(at, owner);
    }
    (left, owners)
}

/// The lowest position above all the input that `piece` still needs. If it needs none, a leaf.
fn common_ancestor(input: &crate::tree::Shape, piece: &[Node], positions: &[usize]) -> usize {
    let needed = || term::calls(piece).map(|(_, cell)| NodeId::new(positions[cell]));
    let Some((first, last)) = needed().min().zip(needed().max()) else {
        return input.node_count() - 1;
    };
    // A subtree is a range of positions, so one that holds the first and the last holds them all.
    let lowest = input.ancestors(first).find(|&above| input.contains(above, last));
    lowest.expect("the root is above every position").index()
}

/// A string's right side, without the nesting that substitution left in it.
pub(super) fn flattened(mut right: Vec<Node>) -> Vec<Node> {
    right.retain(|node| !matches!(node, Node::Words(_)));
    right.insert(0, Node::Words(right.len() as u32));
    right
}
