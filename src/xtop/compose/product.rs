//! Section 5: the composed states that can be reached, and their rules.
//!
//! A composed state is a state of N that reads either the output of a state of M, or a [`Piece`]
//! that M has already chosen. Pieces are the paper's states ρ.

use super::draft::{Draft, Item, Obstacle, Runner};
use super::input::{Input, variable_numbers};
use super::names::Names;
use super::steps::{Made, Origin, Piece, Step, Trace};
use crate::collections::{IndexMap, IndexSet};
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;
use crate::tiburon::term::{self, Node, StateId};
use crate::tree::NodeId;
use crate::xtop::{Rule, Size, Transducer};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reads {
    State(StateId),
    Piece(usize),
}

#[derive(Default)]
pub(super) struct Product {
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
            let is_committed = matches!(product.states[made.rule.state.index()].1, Reads::Piece(_));
            trace.record(|| Step::Fuse { made: made.clone(), is_committed });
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
                let Some((piece, origin)) = self.pieces.get_index(number) else { return Ok(()) };
                let (input, cells) = Input::of(&piece.prefix);
                let origin = Origin {
                    first: origin.first.iter().rev().take(4).rev().copied().collect(),
                    ..Origin::default()
                };
                let output = term::map_calls(&piece.output, |to, at| Node::Call(to, cells[at]));
                (Draft::new(input, one, origin), output)
            }
        };
        let mut finish = |draft| self.finish(state, draft, runner.second.transducer.to_string);
        let [Node::Call(first, Input::ROOT)] = piece[..] else {
            return runner.run_second(draft, reader, &piece, budget, &mut finish);
        };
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
        let (known, positions) = draft.input.to_left();
        let is_plain = |piece: &[Node]| matches!(*piece, [Node::Call(_, cell)] if draft.input.is_open(cell as usize));
        let mut shape = None;
        let mut anchor = |piece: &[Node]| match *piece {
            [Node::Call(_, cell)] => positions[cell as usize],
            _ => common_ancestor(
                shape.get_or_insert_with(|| term::to_tree(&known)),
                piece,
                &positions,
            ),
        };
        let mut stops = vec![false; known.len()];
        for item in &draft.done {
            match item {
                Item::Reading { piece, .. } if !is_plain(piece) => stops[anchor(piece)] = true,
                _ => {}
            }
        }
        // For each position, the position that the left side ends at or above it, and its own there.
        let (mut left, mut owners) =
            (Vec::with_capacity(known.len()), Vec::with_capacity(known.len()));
        while let Some(&node) = known.get(owners.len()) {
            let at = owners.len();
            let stop = stops[at] && matches!(node, Node::Symbol(..));
            owners.resize(if stop { term::end(&known, at) } else { at + 1 }, (at, left.len()));
            left.push(if stop { Node::Var(None) } else { node });
        }
        let numbers = variable_numbers(&left);
        let mut right = Vec::with_capacity(draft.done.len());
        for item in &draft.done {
            right.push(match item {
                Item::Written(node) => *node,
                Item::Reading { state, piece, .. } => {
                    let (top, position) = owners[anchor(piece)];
                    let reads = match (&piece[..], known[top]) {
                        (&[Node::Call(first, _)], Node::Var(_)) => Reads::State(first),
                        _ => {
                            let prefix = term::subterm(&known, top).to_vec();
                            let output = term::map_calls(piece, |to, cell| {
                                Node::Call(to, (positions[cell] - top) as u32)
                            });
                            self.piece(Piece { prefix, output }, &draft.origin)?
                        }
                    };
                    Node::Call(
                        StateId::new(self.states.insert_full((*state, reads)).0),
                        numbers[position],
                    )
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

    /// `<q,p>` for q on the output of p, and `<q,ρ3>` for q on the third piece.
    pub fn names(&self, runner: &Runner) -> Names {
        let mut names = Names::default();
        for &(reader, reads) in &self.states {
            let reader = runner.second.transducer.state_name(reader);
            names.add(&match reads {
                Reads::State(first) => format!("<{reader},{}>", runner.first.name(first)),
                Reads::Piece(number) => format!("<{reader},ρ{}>", number + 1),
            });
        }
        names
    }

    /// Whether each state reads a piece.
    pub fn committed(&self) -> Vec<bool> {
        self.states.iter().map(|(_, reads)| matches!(reads, Reads::Piece(_))).collect()
    }
}

/// The lowest position above all the input that `piece` still needs. If it needs none, a leaf.
fn common_ancestor(input: &crate::tree::Shape, piece: &[Node], positions: &[usize]) -> usize {
    let needed = || term::calls(piece).map(|(_, cell)| NodeId::new(positions[cell]));
    let Some((first, last)) = needed().min().zip(needed().max()) else {
        return input.node_count() - 1;
    };
    input.ancestors(first).find(|&above| input.contains(above, last)).unwrap_or_default().index()
}

/// A string's right side, without the nesting that substitution left in it.
pub(super) fn flattened(mut right: Vec<Node>) -> Vec<Node> {
    right.retain(|node| !matches!(node, Node::Words(_)));
    right.insert(0, Node::Words(right.len() as u32));
    right
}
