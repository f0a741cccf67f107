//! Section 6: a rule whose copies only share out one subtree is expanded by the rules of those
//! copies. Where the cuts of M and N overlap only so far, this makes it linear again.

use super::input::{Input, variable_numbers};
use super::product::flattened;
use super::steps::{Made, Origin, Step, Trace};
use super::tidy::by_state;
use crate::collections::{Components, Lists};
use crate::limits::{Budget, LimitReached};
use crate::xtop::term;
use crate::xtop::term::Node;
use crate::xtop::{Rule, Semiring, Size};

/// Past this many rules for one, the copying rule is the better of the two.
const MOST_RESULTS: usize = 256;

/// A rule partly expanded. Its calls refer to cells of `input`.
struct Partial {
    input: Input,
    right: Vec<Node>,
    weight: f64,
    origin: Origin,
}

struct Expander<'a> {
    rules: &'a [Made],
    own: Lists,
    committed: &'a [bool],
    /// The committed states that can lead to committed states for ever.
    endless: Vec<Option<usize>>,
    semiring: Semiring,
}

/// Rids as many rules as it can of their calls to `committed` states.
pub(super) fn expand(
    rules: &[Made],
    committed: &[bool],
    semiring: Semiring,
    trace: &mut Trace,
    budget: &mut Budget,
) -> Result<Vec<Made>, LimitReached> {
    let states = committed.len();
    let links: Vec<_> = (rules.iter())
        .flat_map(|made| {
            term::calls(&made.rule.right).map(|(to, _)| (to.index(), made.rule.state.index()))
        })
        .filter(|&(to, from)| committed[to] && committed[from])
        .collect();
    let callers = Lists::new(states, links.into_iter());
    let on_cycle = Components::new(&callers, 0..states).on_cycle;
    let endless = callers.reached_from((0..states).filter(|&state| on_cycle[state]));
    let expander = Expander { rules, own: by_state(rules, states), committed, endless, semiring };
    let (mut expanded, mut size) = (Vec::new(), Size::default());
    for made in rules {
        let before = expanded.len();
        if !term::calls(&made.rule.right).any(|(to, _)| committed[to.index()]) {
            expanded.push(made.clone());
        } else if let Some(into) = expander.expansions(made, budget)? {
            trace.record(|| Step::Expand { from: Box::new(made.clone()), into: into.clone() });
            expanded.extend(into);
        } else {
            trace.record(|| Step::StillCopies(made.clone()));
            expanded.push(made.clone());
        }
        if expanded[before..].iter().any(|made| size.add(&made.rule).is_err()) {
            // Linearity is a nicety, and not worth a refusal.
            return Ok(rules.to_vec());
        }
    }
    Ok(expanded)
}

impl Expander<'_> {
    fn expansions(
        &self,
        made: &Made,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Made>>, LimitReached> {
        let mut start = Partial {
            input: Input::unknown(),
            right: vec![Node::Call(made.rule.state, Input::ROOT)],
            weight: self.semiring.one(),
            origin: Origin::default(),
        };
        let mut pending = Vec::from_iter(self.apply(&start, 0, Input::ROOT, made));
        let mut results = Vec::new();
        for _ in 0..8 * MOST_RESULTS {
            let Some(partial) = pending.pop() else { return Ok(Some(results)) };
            start = partial;
            let next = start.right.iter().enumerate().find_map(|(at, &node)| match node {
                Node::Call(to, cell)
                    if self.committed[to.index()] || !start.input.is_open(cell as usize) =>
                {
                    Some((at, to.index(), cell))
                }
                _ => None,
            });
            match next {
                Some((_, to, _)) if self.endless[to].is_some() => break,
                Some((at, to, cell)) => {
                    budget.spend(
                        self.own.of(to).len() * (16 + start.right.len() + start.input.size()),
                    )?;
                    let before = pending.len();
                    let options = self.own.of(to).map(|rule| &self.rules[rule]);
                    pending.extend(options.filter_map(|made| self.apply(&start, at, cell, made)));
                    pending[before..].reverse();
                }
                None => results.push(finished(made, &start)),
            }
            if results.len() + pending.len() > MOST_RESULTS {
                break;
            }
        }
        Ok(None)
    }

    /// Replaces the call at `at`, which reads `cell`, by the right side of `made`.
    fn apply(&self, partial: &Partial, at: usize, cell: u32, made: &Made) -> Option<Partial> {
        let mut input = partial.input.clone();
        let cells = input.bind(cell, &made.rule.left)?;
        let output = term::map_calls(&made.rule.right, |to, var| Node::Call(to, cells[var]));
        let mut origin = partial.origin.clone();
        origin.add(&made.origin);
        let weight = made.rule.weight.expect("every composed rule has a weight");
        let weight = self.semiring.times(partial.weight, weight);
        Some(Partial { input, right: term::replaced(&partial.right, at, &output), weight, origin })
    }
}

fn finished(from: &Made, partial: &Partial) -> Made {
    let (left, positions) = partial.input.to_left();
    let numbers = variable_numbers(&left);
    let mut right =
        term::map_calls(&partial.right, |to, cell| Node::Call(to, numbers[positions[cell]]));
    if let Node::Words(_) = right[0] {
        right = flattened(right);
    }
    let rule = Rule::new(from.rule.state, left, right, Some(partial.weight));
    Made { rule, origin: partial.origin.clone() }
}
