//! The steps of a small proof, for the page.

use super::sets::{Case, Sets};
use super::table::{Call, Table};
use super::terms::{Term, Terms, Top};
use crate::tree::{Label, Tree};
use crate::xtop::RuleId;

const MOST_STEPS: usize = 60;
const MOST_NODES: usize = 80;

/// A node of an output that is not finished.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Part {
    Symbol(Label),
    /// A state of the first or the second transducer, with the way from the tree in question to the one that it reads.
    Call {
        side: usize,
        state: Label,
        path: Vec<usize>,
    },
}

/// Two outputs that are to be equal.
pub(crate) type Equation = [Tree<Part>; 2];

/// One case of one claim.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub claim: Equation,
    /// The label at the root of the input, and its number of children.
    pub root: (Label, usize),
    /// Those that read it, each with its transducer.
    pub rules: Vec<(usize, RuleId)>,
    /// The claim after those rules.
    pub written: Equation,
    /// The claims that are left, each with the child that it is about. `None` if the two sides differ.
    pub left: Option<Vec<(usize, Equation)>>,
}

/// `None` if no steps are wanted, or the proof has turned out too large to follow.
pub(super) struct Recorder(pub Option<Vec<Step>>);

impl Recorder {
    pub fn record(
        &mut self,
        sets: &Sets,
        terms: &Terms,
        claim: [Term; 2],
        case: &Case,
        written: [Term; 2],
        left: Option<&Vec<(Call, Term)>>,
    ) {
        let Some(mut steps) = self.0.take().filter(|steps| steps.len() < MOST_STEPS) else {
            return;
        };
        let table = sets.table;
        let tree = |top: &Top| {
            let mut nodes = 0;
            let tree = Tree::unfold(top, |top| {
                nodes += 1;
                match top {
                    Top::Call(call) => (table.part(*call), Vec::new()),
                    Top::Symbol(symbol, children) => {
                        let children = children
                            .iter()
                            .filter(|_| nodes <= MOST_NODES)
                            .map(|&child| terms.top(child));
                        (
                            Part::Symbol(table.outputs[*symbol].0.clone().unwrap_or("·".into())),
                            children.collect(),
                        )
                    }
                }
            });
            (nodes <= MOST_NODES).then_some(tree)
        };
        let equation =
            |[left, right]: [Term; 2]| Some([tree(terms.top(left))?, tree(terms.top(right))?]);
        // The first transducer's side stays on the left.
        let is_swapped = |[left, right]: &Equation| {
            let side = |output: &Tree<Part>| {
                output.nodes().find_map(|node| {
                    if let Part::Call { side, .. } = output.label(node) {
                        Some(*side)
                    } else {
                        None
                    }
                })
            };
            side(left) == Some(1) && side(right) != Some(1)
        };
        let turned = |[left, right]: Equation, is_swapped| {
            if is_swapped { [right, left] } else { [left, right] }
        };
        let step = || {
            let claim = equation(claim)?;
            let swaps = is_swapped(&claim);
            let mut claims = Vec::new();
            for &((child, state), term) in left.into_iter().flatten() {
                let claim = [tree(&Top::Call((None, state)))?, tree(terms.top(term))?];
                let swaps = is_swapped(&claim);
                claims.push((child?, turned(claim, swaps)));
            }
            let mut rules = Vec::from_iter(
                case.entries.iter().filter_map(|&entry| table.entries[entry].origin),
            );
            rules.sort_unstable();
            Some(Step {
                claim: turned(claim, swaps),
                root: table.alphabet[case.shape].clone(),
                rules,
                written: turned(equation(written)?, swaps),
                left: left.map(|_| claims),
            })
        };
        self.0 = step().map(|step| {
            steps.push(step);
            steps
        });
    }
}

impl Table<'_> {
    fn part(&self, (child, mut state): Call) -> Part {
        let mut path = Vec::from_iter(child);
        while let Some((child, next)) = self.states[state.index()].walk {
            path.push(child);
            state = next;
        }
        let (side, state) = self.written_state(state);
        Part::Call { side, state: self.transducers[side].state_name(state).clone(), path }
    }
}
