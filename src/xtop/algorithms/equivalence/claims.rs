//! Proves that two deterministic transducers write the same wherever both are defined.
//!
//! A *claim* says that on every tree of some set, one state writes a term over what others write. The first
//! claim is that the two start states write the same. A claim is split by the rules that can read the root.
//! What those write is laid together and cancelled, and what is left are claims about the children. Such a
//! claim holds the output that one transducer has written *earlier* than the other, which is what
//! Engelfriet, Maneth and Seidl (2009) remove by making both write as early as they can.
//!
//! Take `p.g(x) -> g(p.x)`, `p.a -> g(a)` and `q.g(x) -> g(g(r.x))`, `q.a -> g(a)`, `r.g(x) -> g(r.x)`,
//! `r.a -> a`. At `g`, the claim p = q leaves p = g(r) for the child. At `g`, that one leaves itself.
//! Both hold at `a`, so the two are equivalent.
//!
//! Invariants:
//! - Every claim holds on the smallest tree of its set, since each case is first tried on its smallest tree.
//! - If a claim fails on a tree, the first claim fails on that tree in the claim's frames. Children are
//!   independent, so a call can equal a term over another child only if that child's calls are constant.
//!   That is claimed too.
//! - A claim is dropped if it follows from those already split for its set. Any other binds one more state,
//!   so a set has at most as many claims as there are states.
//!
//! Weights go the same way. A claim on them says that a sum of the states' costs is constant, and is dropped
//! if it is a linear combination of earlier ones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::sets::{Case, Frame, Input, Set, Sets};
use super::steps::Recorder;
use super::table::{Call, State};
use super::terms::{Term, Terms, Top};
use crate::collections::{HashMap, IndexMap};
use crate::limits::{Budget, LimitReached};

/// Weights count as equal if their logarithms differ by less than this share.
pub(super) const TOLERANCE: f64 = 1e-9;

/// States in ascending order, each with a factor that is not 0.
type Sum = Vec<(State, i64)>;

#[derive(Clone)]
enum Claim {
    /// The calls in the term are at the node itself.
    Output(State, Term),
    Cost(Sum, f64),
    /// The claim above fails on this tree.
    Refuted(Input),
}

#[derive(Clone)]
struct Placed {
    claim: Claim,
    set: Set,
    frame: Option<usize>,
    /// The number of nodes in its frames.
    around: u64,
}

pub(super) struct Prover<'s, 'a> {
    sets: &'s mut Sets<'a>,
    terms: Terms,
    claims: Vec<Placed>,
    frames: Vec<Frame>,
    /// The claims by the size of the smallest input that they are about.
    agenda: BinaryHeap<Reverse<(u64, usize, usize)>>,
    /// What the claims that have been split say of each state, as a substitution.
    bound: HashMap<(Set, Call), Term>,
    /// The sums that have been split, in echelon form, each under its last state.
    sums: HashMap<(Set, State), Sum>,
    pub recorder: Recorder,
}

impl<'s, 'a> Prover<'s, 'a> {
    pub fn new(sets: &'s mut Sets<'a>, recorder: Recorder) -> Self {
        let (terms, bound, sums) = Default::default();
        Self {
            sets,
            terms,
            claims: Vec::new(),
            frames: Vec::new(),
            agenda: BinaryHeap::new(),
            bound,
            sums,
            recorder,
        }
    }

    /// A small tree of `domain` on which the outputs differ, or with `weighs` their weights.
    pub fn difference(
        &mut self,
        domain: Set,
        weighs: bool,
        budget: &mut Budget,
    ) -> Result<Option<Input>, LimitReached> {
        let [first, second] = [0, 1].map(|side| self.sets.table.start(side));
        let other = self.terms.term(Top::Call((None, second)));
        let weights = weighs.then(|| Claim::Cost(vec![(first, 1), (second, -1)], 0.0));
        for claim in [Claim::Output(first, other)].into_iter().chain(weights) {
            self.push(Placed { claim, set: domain, frame: None, around: 0 }, 0);
        }
        while let Some(Reverse((_, _, number))) = self.agenda.pop() {
            let placed = self.claims[number].clone();
            match &placed.claim {
                Claim::Refuted(input) => {
                    return Ok(Some(self.sets.filled(*input, placed.frame, &self.frames)));
                }
                Claim::Output(state, term) => self.split_output(&placed, *state, *term, budget)?,
                Claim::Cost(sum, constant) => self.split_cost(&placed, sum, *constant, budget)?,
            }
        }
        Ok(None)
    }

    fn push(&mut self, placed: Placed, size: u64) {
        let rank = usize::from(!matches!(placed.claim, Claim::Refuted(_)));
        self.agenda.push(Reverse((size, rank, self.claims.len())));
        self.claims.push(placed);
    }

    fn refute(&mut self, placed: &Placed, input: Input) {
        let size = placed.around.saturating_add(self.sets.size(input));
        self.push(Placed { claim: Claim::Refuted(input), ..placed.clone() }, size);
    }

    /// Makes a claim about a child. `input` is the smallest tree of `case`.
    fn push_below(
        &mut self,
        placed: &Placed,
        (case, input): &(Case, Input),
        child: usize,
        claim: Claim,
    ) {
        let size = placed.around.saturating_add(self.sets.size(*input));
        let around = size - self.sets.size(self.sets.node(*input).1[child]);
        self.frames.push(Frame { node: *input, hole: child, above: placed.frame });
        self.push(
            Placed { claim, set: case.children[child], frame: Some(self.frames.len() - 1), around },
            size,
        );
    }

    fn split_output(
        &mut self,
        placed: &Placed,
        state: State,
        term: Term,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let claimed = [self.terms.term(Top::Call((None, state))), term];
        let known = &mut |call, value| match value {
            Some(value) => self.bound.insert((placed.set, call), value),
            None => self.bound.get(&(placed.set, call)).copied(),
        };
        if self.terms.overlay(claimed, known, budget)?.is_empty() {
            return Ok(());
        }
        let others = self.terms.calls(term, budget)?.into_iter().map(|(_, other)| other);
        let states = Vec::from_iter(others.chain([state]));
        for taken in self.sets.cases(placed.set, &states, budget)? {
            let (case, input) = &taken;
            let written = self.written_in(case, budget)?;
            let sides = [written[&(None, state)], self.terms.substituted(term, &written, budget)?];
            let mut values = HashMap::default();
            for call @ (child, called) in
                [self.terms.calls(sides[0], budget)?, self.terms.calls(sides[1], budget)?].concat()
            {
                let below =
                    self.sets.node(*input).1[child.expect("no call is left at the node itself")];
                values.extend(
                    self.terms
                        .value(called, below, self.sets, budget)?
                        .output
                        .map(|output| (call, output)),
                );
            }
            let holds = self.terms.substituted(sides[0], &values, budget)?
                == self.terms.substituted(sides[1], &values, budget)?;
            let mut left = Vec::new();
            if holds {
                for ((child, called), other) in
                    self.terms.overlay(sides, &mut |_, _| None, budget)?
                {
                    let mut own = HashMap::default();
                    for call in self.terms.calls(other, budget)? {
                        let is_own = call.0 == child;
                        own.insert(
                            call,
                            if is_own {
                                self.terms.term(Top::Call((None, call.1)))
                            } else {
                                values[&call]
                            },
                        );
                        left.extend((!is_own).then(|| (call, values[&call])));
                    }
                    left.push(((child, called), self.terms.substituted(other, &own, budget)?));
                }
            } else {
                self.refute(placed, *input);
            }
            self.recorder.record(
                self.sets,
                &self.terms,
                claimed,
                case,
                sides,
                holds.then_some(&left),
            );
            for ((child, called), term) in left {
                self.push_below(
                    placed,
                    &taken,
                    child.unwrap_or_default(),
                    Claim::Output(called, term),
                );
            }
        }
        Ok(())
    }

    /// What each state writes in `case`, with calls on the children only.
    fn written_in(
        &mut self,
        case: &Case,
        budget: &mut Budget,
    ) -> Result<HashMap<Call, Term>, LimitReached> {
        let mut open =
            Vec::from_iter(case.entries.iter().rev().map(|&entry| &self.sets.table.entries[entry]));
        open.retain(|entry| !entry.right.is_empty());
        let mut written = HashMap::default();
        // An epsilon rule waits for the states that it calls. There is no cycle, so each round writes one.
        while !open.is_empty() {
            budget.spend(open.iter().map(|entry| 16 * entry.right.len()).sum())?;
            open.retain(|entry| {
                let term = self.terms.written(entry, self.sets, &mut |terms, call| match call.0 {
                    Some(_) => Some(terms.term(Top::Call(call))),
                    None => written.get(&call).copied(),
                });
                written.extend(term.map(|term| ((None, entry.state), term)));
                term.is_none()
            });
        }
        Ok(written)
    }

    fn split_cost(
        &mut self,
        placed: &Placed,
        sum: &Sum,
        constant: f64,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        if !self.is_new_sum(placed.set, sum.clone(), budget)? {
            return Ok(());
        }
        let (table, states) =
            (self.sets.table, Vec::from_iter(sum.iter().map(|&(state, _)| state)));
        for taken in self.sets.cases(placed.set, &states, budget)? {
            let (case, input) = &taken;
            let (cost, scale) = self.cost_on(sum, *input, budget)?;
            if (cost - constant).abs() > TOLERANCE * (1.0 + scale) {
                self.refute(placed, *input);
                continue;
            }
            let (mut open, mut below) = (sum.clone(), IndexMap::<usize, Sum>::default());
            while let Some((state, factor)) = open.pop() {
                let entries = case.entries.iter().map(|&entry| &table.entries[entry]);
                for (child, called) in
                    entries.filter(|entry| entry.state == state).flat_map(|entry| entry.calls())
                {
                    budget.spend(16 + case.entries.len())?;
                    child
                        .map_or(&mut open, |child| below.entry(child).or_default())
                        .push((called, factor));
                }
            }
            for (child, terms) in below {
                let sum = collected(terms)?;
                let (constant, _) = self.cost_on(&sum, self.sets.node(*input).1[child], budget)?;
                self.push_below(placed, &taken, child, Claim::Cost(sum, constant));
            }
        }
        Ok(())
    }

    /// The sum on `input`, and the size of the numbers that went into it.
    fn cost_on(
        &mut self,
        sum: &Sum,
        input: Input,
        budget: &mut Budget,
    ) -> Result<(f64, f64), LimitReached> {
        let (mut total, mut scale) = (0.0, 0.0);
        for &(state, factor) in sum {
            let cost = factor as f64 * self.terms.value(state, input, self.sets, budget)?.cost;
            (total, scale) = (total + cost, scale + cost.abs());
        }
        Ok((total, scale))
    }

    /// Gaussian elimination in whole numbers. A sum that is new is kept.
    fn is_new_sum(
        &mut self,
        set: Set,
        mut sum: Sum,
        budget: &mut Budget,
    ) -> Result<bool, LimitReached> {
        while let Some(&(last, factor)) = sum.last() {
            let Some(row) = self.sums.get(&(set, last)) else {
                self.sums.insert((set, last), sum);
                return Ok(true);
            };
            budget.spend(16 * (sum.len() + row.len()))?;
            let pivot = row[row.len() - 1].1;
            let times = |sum: &Sum, by: i64| {
                Vec::from_iter(sum.iter().map(|&(state, factor)| (state, factor * by)))
            };
            sum = collected([times(&sum, pivot), times(row, -factor)].concat())?;
        }
        Ok(false)
    }
}

/// Adds up the factors of each state, and divides them by their greatest common divisor.
fn collected(mut terms: Sum) -> Result<Sum, LimitReached> {
    const MAX_FACTOR: usize = 1 << 24;
    terms.sort_unstable();
    let mut sum = Vec::from_iter(
        terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|term| term.1).sum::<i64>())),
    );
    sum.retain(|&(_, factor)| factor != 0);
    let mut divisor = 0;
    for &(_, mut factor) in &sum {
        while factor != 0 {
            (divisor, factor) = (factor.abs(), divisor % factor);
        }
    }
    sum.iter_mut().for_each(|(_, factor)| *factor /= divisor);
    match sum.iter().any(|(_, factor)| factor.unsigned_abs() > MAX_FACTOR as u64) {
        true => Err(LimitReached::new(MAX_FACTOR, "copies of one weight")),
        false => Ok(sum),
    }
}
