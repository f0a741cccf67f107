//! Outputs with calls in them. Equal terms have the same number, so copying costs nothing.

use super::sets::{Input, Sets};
use super::table::{Call, Entry, State, Written, positions};
use crate::collections::{HashMap, HashSet, IndexSet, index_type};
use crate::limits::{Budget, LimitReached};

index_type!(pub(super) Term);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Top {
    Call(Call),
    /// By its place in `Table::outputs`.
    Symbol(usize, Vec<Term>),
}

#[derive(Default)]
pub(super) struct Terms {
    terms: IndexSet<Top>,
    has_calls: Vec<bool>,
    /// What each state makes of each input, with its cost. A checker makes nothing.
    values: HashMap<(State, Input), Option<Value>>,
}

#[derive(Clone, Copy)]
pub(super) struct Value {
    pub output: Option<Term>,
    pub cost: f64,
}

impl Terms {
    pub fn top(&self, term: Term) -> &Top {
        &self.terms[term.index()]
    }

    pub fn term(&mut self, top: Top) -> Term {
        let has_calls = match &top {
            Top::Call(_) => true,
            Top::Symbol(_, children) => children.iter().any(|child| self.has_calls[child.index()]),
        };
        let (number, is_new) = self.terms.insert_full(top);
        self.has_calls.extend(is_new.then_some(has_calls));
        Term::new(number)
    }

    /// The subterms that have calls in them, each once, and each after its children.
    fn open_parts(&self, term: Term, budget: &mut Budget) -> Result<Vec<Term>, LimitReached> {
        let (mut parts, mut done) =
            (IndexSet::from_iter(self.has_calls[term.index()].then_some(term)), 0);
        while let Some(&part) = parts.get_index(done) {
            budget.spend(16)?;
            if let Top::Symbol(_, children) = self.top(part) {
                parts.extend(children.iter().filter(|child| self.has_calls[child.index()]));
            }
            done += 1;
        }
        let mut parts = Vec::from_iter(parts);
        parts.sort_unstable();
        Ok(parts)
    }

    pub fn calls(&self, term: Term, budget: &mut Budget) -> Result<Vec<Call>, LimitReached> {
        let call = |part| if let Top::Call(call) = self.top(part) { Some(*call) } else { None };
        Ok(self.open_parts(term, budget)?.into_iter().filter_map(call).collect())
    }

    /// `values` has a term for each of the calls.
    pub fn substituted(
        &mut self,
        term: Term,
        values: &HashMap<Call, Term>,
        budget: &mut Budget,
    ) -> Result<Term, LimitReached> {
        let mut new = HashMap::default();
        for part in self.open_parts(term, budget)? {
            let made = match self.top(part).clone() {
                Top::Call(call) => values[&call],
                Top::Symbol(symbol, children) => self.term(Top::Symbol(
                    symbol,
                    children.iter().map(|child| *new.get(child).unwrap_or(child)).collect(),
                )),
            };
            new.insert(part, made);
        }
        Ok(*new.get(&term).unwrap_or(&term))
    }

    /// The right side of `entry`. `None` if it has none, or `value` has no term for one of its calls.
    pub fn written(
        &mut self,
        entry: &Entry,
        sets: &Sets,
        value: &mut dyn FnMut(&mut Self, Call) -> Option<Term>,
    ) -> Option<Term> {
        let mut waiting = Vec::new();
        for &written in entry.right.iter().rev() {
            let term = match written {
                Written::Call(call) => value(self, call)?,
                Written::Symbol(symbol) => {
                    let children = waiting
                        .drain(waiting.len() - sets.table.outputs[symbol].1..)
                        .rev()
                        .collect();
                    self.term(Top::Symbol(symbol, children))
                }
            };
            waiting.push(term);
        }
        waiting.pop()
    }

    /// Runs `state` on `input`, which it must accept.
    pub fn value(
        &mut self,
        state: State,
        input: Input,
        sets: &Sets,
        budget: &mut Budget,
    ) -> Result<Value, LimitReached> {
        let (table, mut wanted) = (sets.table, vec![(state, input)]);
        while let Some(&(state, input)) = wanted.last() {
            if self.values.contains_key(&(state, input)) {
                wanted.pop();
                continue;
            }
            let (shape, children) = sets.node(input);
            let down = |path| {
                positions(path).try_fold(input, |node, child| sets.node(node).1.get(child).copied())
            };
            let candidates = table.candidates(state, shape, &|path| Some(sets.node(down(path)?).0));
            let key = |(child, state): Call| (state, child.map_or(input, |child| children[child]));
            let mut value = None;
            for entry in candidates.into_iter().map(|entry| &table.entries[entry]) {
                budget.spend(8 * (1 + entry.demands.len() + entry.right.len()))?;
                let mut needs = entry.demands.iter().copied().chain(entry.calls()).map(key);
                match needs.find(|need| !matches!(self.values.get(need), Some(Some(_)))) {
                    Some(need) if self.values.contains_key(&need) => continue,
                    Some(_) => {
                        wanted.extend(entry.demands.iter().copied().chain(entry.calls()).map(key))
                    }
                    None => {
                        let cost = entry
                            .calls()
                            .filter_map(|call| self.values[&key(call)])
                            .fold(entry.cost, |sum, below| sum + below.cost);
                        let output = self.written(entry, sets, &mut |terms, call| {
                            terms.values[&key(call)]?.output
                        });
                        value = Some(Value { output, cost });
                    }
                }
                break;
            }
            if wanted.last() == Some(&(state, input)) {
                self.values.insert((state, input), value);
            }
        }
        Ok(self.values[&(state, input)].expect("the input is from a set that the state accepts"))
    }

    /// Lays two terms over each other, and gives each call of one with what the other has there. They must
    /// not clash. `known` may give a term to stand for a call, and hears of each new pair at once.
    pub fn overlay(
        &self,
        terms: [Term; 2],
        known: &mut dyn FnMut(Call, Option<Term>) -> Option<Term>,
        budget: &mut Budget,
    ) -> Result<Vec<(Call, Term)>, LimitReached> {
        let (mut open, mut seen, mut pairs) = (vec![terms], HashSet::default(), Vec::new());
        while let Some(mut pair) = open.pop() {
            for term in &mut pair {
                while let Top::Call(call) = self.top(*term)
                    && let Some(value) = known(*call, None)
                {
                    budget.spend(4)?;
                    *term = value;
                }
            }
            budget.spend(16)?;
            if pair[0] == pair[1] || !seen.insert(pair) {
                continue;
            }
            let (call, other) = match pair.map(|term| self.top(term)) {
                [Top::Symbol(_, ours), Top::Symbol(_, theirs)] => {
                    open.extend(
                        ours.iter().zip(theirs).rev().map(|(&ours, &theirs)| [ours, theirs]),
                    );
                    continue;
                }
                [Top::Call(call), _] => (*call, pair[1]),
                [_, Top::Call(call)] => (*call, pair[0]),
            };
            known(call, Some(other));
            pairs.push((call, other));
        }
        Ok(pairs)
    }
}
