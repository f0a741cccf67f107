//! The matcher: a backtracking machine in the manner of Prolog's, with its stacks on the heap.
//!
//! A goal is a [`Task`] for a pattern on a [`Run`] of sibling trees. The machine takes the first of
//! a linked list of goals, which may put others in front, leave a [`Choice`] point, or fail. On
//! failure the newest choice point cuts the stacks back and supplies the goal to go on with.
//! Bindings go on a trail, so cutting it back undoes them. The match succeeds when no goal is left,
//! and fails when no choice point is.
//!
//! # Example
//!
//! `(_+. _+.)` asks for a list of two equal halves. On `(A B A B)`, the first part starts with all
//! that it can take, and leaves a choice point for one tree less:
//!
//! ```text
//! goal                           run
//! Match                          A B A
//! Bind                           A B A
//! Parts { index: 1 }             B
//! Match                          B         fails: the sticky variable is A B A
//! Part { index: 0, length: 2 }   A B A B   the choice point; the binding is undone
//! Match                          A B
//! Bind                           A B
//! Parts { index: 1 }             A B
//! Match                          A B
//! Bind                           A B       no goal is left
//! ```
//!
//! # Invariants
//!
//! - A goal's `next` is an earlier goal, so lists share their tails and a choice point saves its
//!   whole continuation as one number.
//! - No stack is ever shorter than the newest choice point remembers it.
//! - `latest` holds each variable's last entry on the trail, and each entry the one that it hides.
//!
//! # Memoisation
//!
//! Nothing outside a closed pattern (see `Pattern::is_closed`) depends on how it matches. So
//! [`Machine::attempt`] brackets it with a `Commit`, Prolog's cut, which drops its other ways once
//! it has matched, and a `Remember` choice point, which is reached only if it has no way at all.
//! Its failures are keyed by pattern, progress within the pattern and run, which keeps nested
//! iteration polynomial. The commonest patterns need none of this, and take the short cut in
//! `direct`.

mod constraints;
mod direct;
mod goals;
mod paths;
mod report;
mod runs;

use std::ops::Range;

use goals::{Binding, Choice, Goal, Run, Scope, Task};
pub(crate) use report::{Bound, Match, Miss, Reason};

use super::pattern::{Kind, Pattern, PatternId, Variable};
use super::rules::Predicate;
use super::{Forest, RuleSet, Term};
use crate::collections::{HashMap, HashSet};
use crate::limits::{Budget, LimitReached};

const NONE: u32 = u32::MAX;
const MAX_PENDING: usize = 1 << 22;
const MOST_REMEMBERED: usize = 3 << 20;

/// The shortcuts in use. None changes which match is first.
#[derive(Clone, Copy)]
pub(super) struct Shortcuts {
    pub index: bool,
    pub memo: bool,
}

#[derive(Default)]
pub(super) struct Matcher {
    goals: Vec<Goal>,
    /// The first goal of the list; `NONE` if it is empty.
    next: u32,
    choices: Vec<Choice>,
    trail: Vec<Binding>,
    /// For each variable, its last entry on the trail.
    latest: Vec<u32>,
    /// The lists that have been entered.
    places: Vec<Run>,
    scope: Scope,
    /// Pattern, state (see [`Machine::attempt`]), and the start and end of the run.
    failures: HashSet<(PatternId, u64, u32, u32)>,
    /// Numbers the states of nested path steps: outer context, step and its state.
    contexts: HashMap<(paths::Context, PatternId, u64), paths::Context>,
    /// What each predicate has said of each term.
    verdicts: HashMap<(usize, Term), bool>,
    /// While explaining: the furthest failure so far, with its rank.
    furthest: Option<(usize, Miss)>,
}

/// The matcher at work on one forest.
pub(super) struct Machine<'a> {
    set: &'a RuleSet,
    forest: &'a Forest,
    state: &'a mut Matcher,
    shortcuts: Shortcuts,
    explains: bool,
    /// Work not yet charged to the budget.
    work: usize,
    /// Plain patterns are matched without goals, until that once proves too much work.
    is_direct: bool,
}

impl Matcher {
    /// Forgets what it knows about terms.
    pub fn clear(&mut self) {
        self.failures.clear();
        self.failures.shrink_to(1 << 8);
        self.verdicts.clear();
        self.verdicts.shrink_to(1 << 8);
        self.contexts.clear();
    }

    pub fn on<'a>(
        &'a mut self,
        set: &'a RuleSet,
        forest: &'a Forest,
        shortcuts: Shortcuts,
    ) -> Machine<'a> {
        let is_direct = shortcuts.index && shortcuts.memo;
        Machine { set, forest, state: self, shortcuts, explains: false, work: 0, is_direct }
    }

    fn binding(&self, variable: Variable) -> Option<&Binding> {
        let latest = self.latest[variable.index()];
        self.trail.get(latest as usize).filter(|_| latest >= self.scope.floor)
    }

    /// After a match, the slots that hold a variable's value.
    pub fn value(&self, variable: Variable) -> Option<Range<u32>> {
        self.binding(variable).map(|binding| binding.run.slots())
    }

    #[inline]
    fn unwind(&mut self, length: u32) {
        while self.trail.len() > length as usize
            && let Some(binding) = self.trail.pop()
        {
            self.latest[binding.variable.index()] = binding.previous;
        }
    }
}

/// A quick test that never refuses a tree that `pattern` matches.
#[inline(always)]
pub(super) fn may_match(set: &RuleSet, forest: &Forest, pattern: &Pattern, term: Term) -> bool {
    forest.lead(term) & pattern.lead == pattern.lead && {
        let pattern = pattern.core(&set.patterns);
        match pattern.kind {
            Kind::Literal(literal, _) => forest.is(term, literal),
            Kind::List => {
                forest.summary(term).covers(pattern.needs)
                    && forest.is_list(term)
                    && pattern.rest[0].admit(forest.child_slots(term).len() as u32)
            }
            _ => true,
        }
    }
}

impl<'a> Machine<'a> {
    /// Finds the first way in which `pattern` matches `term`.
    pub fn first(
        &mut self,
        pattern: PatternId,
        term: Term,
        budget: &mut Budget,
    ) -> Result<bool, LimitReached> {
        let is_alive = self.begin(pattern, term);
        self.solve(is_alive, budget)
    }

    /// Empties the stacks and starts on `pattern`. False if that fails at once.
    #[inline(always)]
    fn begin(&mut self, pattern: PatternId, term: Term) -> bool {
        let state = &mut *self.state;
        state.unwind(0);
        state.latest.resize(self.set.variables.len(), NONE);
        state.goals.clear();
        state.choices.clear();
        state.places.clear();
        (state.next, state.scope) = (NONE, Scope::default());
        // The slot after a term's children holds the term itself, which makes it a run of one.
        let own = self.forest.child_slots(term).end;
        self.start(pattern, Run { start: own, end: own + 1, place: NONE })
    }

    /// Finds the next way. With the memo on, ways that only bind differently are passed over.
    pub fn again(&mut self, budget: &mut Budget) -> Result<bool, LimitReached> {
        self.solve(false, budget)
    }

    fn solve(&mut self, mut is_alive: bool, budget: &mut Budget) -> Result<bool, LimitReached> {
        while let Some(goal) = if is_alive { self.next_goal() } else { self.backtrack() } {
            self.state.next = goal.next;
            is_alive = self.pursue(goal);
            self.work += 1;
            if self.work > 256 {
                budget.spend(std::mem::take(&mut self.work))?;
                let Matcher { goals, choices, trail, .. } = &*self.state;
                if goals.len().max(choices.len()).max(trail.len() / 2) > MAX_PENDING - 1024 {
                    return Err(LimitReached::new(MAX_PENDING, "open choices in one match"));
                }
            }
        }
        budget.spend(std::mem::take(&mut self.work))?;
        Ok(is_alive)
    }

    fn next_goal(&mut self) -> Option<Goal> {
        let Matcher { goals, next, choices, .. } = &mut *self.state;
        let goal = *goals.get(*next as usize)?;
        // Goals point only at earlier ones, so all that no choice needs can go.
        goals.truncate((*next).max(choices.last().map_or(0, |choice| choice.goals)) as usize);
        Some(goal)
    }

    fn backtrack(&mut self) -> Option<Goal> {
        let choice = self.state.choices.pop()?;
        debug_assert!(
            choice.goals as usize <= self.state.goals.len()
                && choice.trail as usize <= self.state.trail.len()
                && choice.places as usize <= self.state.places.len(),
            "what a choice point needs is still on the stacks"
        );
        self.state.goals.truncate(choice.goals as usize);
        self.state.places.truncate(choice.places as usize);
        self.state.unwind(choice.trail);
        self.state.scope = choice.scope;
        Some(choice.goal)
    }

    /// Puts a goal in front of the others. So goals are added last first.
    fn then(&mut self, task: Task, pattern: PatternId, run: Run) {
        let Matcher { goals, next, .. } = &mut *self.state;
        debug_assert!(*next == NONE || (*next as usize) < goals.len(), "goals point backwards");
        goals.push(Goal { task, pattern, run, next: *next });
        *next = goals.len() as u32 - 1;
    }

    /// Leaves a choice, and says how many there were before it.
    fn or_else(&mut self, task: Task, pattern: PatternId, run: Run) -> u32 {
        let Matcher { goals, next, choices, trail, places, scope, .. } = &mut *self.state;
        choices.push(Choice {
            goal: Goal { task, pattern, run, next: *next },
            goals: goals.len() as u32,
            trail: trail.len() as u32,
            places: places.len() as u32,
            scope: *scope,
        });
        choices.len() as u32 - 1
    }

    #[inline]
    fn bind(&mut self, variable: Variable, by: PatternId, run: Run) {
        let Matcher { trail, latest, .. } = &mut *self.state;
        let previous = std::mem::replace(&mut latest[variable.index()], trail.len() as u32);
        trail.push(Binding { variable, run, by, previous });
    }

    fn remembers(&self, id: PatternId) -> bool {
        let pattern = self.set.pattern(id);
        self.shortcuts.memo && pattern.is_closed && pattern.choices > 1
    }

    fn has_failed(&self, id: PatternId, state: u64, run: Run) -> bool {
        self.remembers(id) && self.state.failures.contains(&(id, state, run.start, run.end))
    }

    /// Starts a goal that completes the pattern `id` from `state` on. False if that is known to fail.
    ///
    /// `state` is how far the pattern has got: the next part of a list, the count of rounds, the
    /// set of parts that a permutation has used, or the depth of a descent.
    fn attempt(&mut self, id: PatternId, state: u64, run: Run) -> bool {
        if self.has_failed(id, state, run) {
            return false;
        } else if self.remembers(id) {
            let choices = self.or_else(Task::Remember { state }, id, run);
            self.then(Task::Commit { choices }, id, run);
        }
        true
    }

    /// The children of the one tree of `run`.
    #[inline]
    fn enter(&mut self, run: Run) -> Run {
        let Range { start, end } = self.forest.child_slots(self.forest.slot(run.start));
        self.state.places.push(run);
        Run { start, end, place: self.state.places.len() as u32 - 1 }
    }

    /// Adds the goals that `part` matches `run`, and before it that none of `id`'s negations does.
    fn match_unless_negated(&mut self, id: PatternId, part: PatternId, run: Run) {
        self.then(Task::Match, part, run);
        for &negated in &self.set.pattern(id).negated {
            self.then(Task::Not, negated, run);
        }
    }

    /// Does one goal. False if it fails.
    fn pursue(&mut self, Goal { task, pattern: id, run, .. }: Goal) -> bool {
        match task {
            Task::Match => return self.start(id, run),
            Task::Bind => self.bind(self.set.pattern(id).binds(), id, run),
            Task::Parts { index } => return self.parts(id, index, run),
            Task::Part { index, length } => return self.part(id, index, length, run),
            Task::Rounds { count } => return self.rounds(id, count, run),
            Task::Round { count, options, length } => {
                return self.round(id, count, options, length, run);
            }
            Task::Pieces { used } => return self.pieces(id, used, run),
            Task::Piece { used, options, length } => {
                return self.piece(id, used, options, length, run);
            }
            Task::Descend { depth } => {
                return self.attempt(id, depth.into(), run) && self.visit(id, depth, 0, run);
            }
            Task::Visit { depth, index } => return self.visit(id, depth, index, run),
            Task::Children { depth } => return self.children(id, depth, run),
            Task::Path(task) => return self.follow(task, id, run),
            Task::Not => {
                // Negation as failure: a match reaches `Refute`, which cuts `Succeed` away.
                let choices = self.or_else(Task::Succeed, id, run);
                self.then(Task::Refute { choices }, id, run);
                self.then(Task::Match, id, run);
                self.state.scope.is_muted = true;
            }
            Task::Refute { choices } => {
                self.state.scope = self.state.choices[choices as usize].scope;
                self.state.choices.truncate(choices as usize);
                return self.miss(Reason::Forbidden, id, run);
            }
            Task::Succeed => {}
            Task::Commit { choices } => self.state.choices.truncate(choices as usize),
            Task::Remember { state } => {
                if self.state.failures.len() == MOST_REMEMBERED {
                    self.state.failures.clear();
                }
                self.state.failures.insert((id, state, run.start, run.end));
                self.work += 2;
                return false;
            }
            Task::Holds { choices } => {
                let before = self.state.choices[choices as usize];
                self.state.choices.truncate(choices as usize);
                self.state.unwind(before.trail);
                self.state.scope = before.scope;
                return self.conclude(id, run, true);
            }
            Task::Lacks => return self.conclude(id, run, false),
            Task::Constrain => return self.constrain(id, run),
        }
        true
    }

    /// The value that a sticky pattern is held to.
    fn held_to(&self, pattern: &Pattern) -> Option<Run> {
        let variable = pattern.variable.filter(|_| pattern.is_sticky)?;
        self.state.binding(variable).map(|binding| binding.run)
    }

    fn recall(&mut self, id: PatternId, value: Run, run: Run) -> bool {
        self.work += value.len().min(run.len()) as usize / 16;
        self.then(Task::Bind, id, run);
        self.forest.equal(self.forest.slots(value.slots()), self.forest.slots(run.slots()))
            || self.miss(Reason::Differs, id, run)
    }

    /// Does what can be done at once to match `id`, and adds goals for the rest.
    fn start(&mut self, id: PatternId, run: Run) -> bool {
        let pattern = self.set.pattern(id);
        if let Some(matches) = self.match_directly(id, run) {
            return matches;
        } else if let Some(value) = self.held_to(pattern) {
            return self.recall(id, value, run);
        }
        let width = match pattern.kind {
            Kind::Any(bounds) => bounds,
            Kind::Descend(_) | Kind::Path => super::pattern::Bounds::ONE,
            _ => pattern.width,
        };
        if !width.admit(run.len()) {
            return self.miss(Reason::Mismatch, id, run);
        }
        if pattern.variable.is_some() || matches!(pattern.kind, Kind::Rewrite(_)) {
            self.then(Task::Bind, id, run);
        }
        let (forest, is_one) = (self.forest, run.len() == 1);
        let term = || forest.slot(run.start);
        if is_one && self.shortcuts.index && !forest.summary(term()).covers(pattern.needs) {
            return false;
        }
        match pattern.kind {
            Kind::Literal(literal, _) => {
                forest.is(term(), literal) || self.miss(Reason::Mismatch, id, run)
            }
            Kind::Any(_) => true,
            Kind::Recall => self.miss(Reason::Unbound, id, run),
            Kind::List if forest.is_list(term()) => {
                let children = self.enter(run);
                self.parts(id, 0, children)
            }
            Kind::List => self.miss(Reason::Mismatch, id, run),
            Kind::Sequence => self.parts(id, 0, run),
            Kind::Permutation => self.pieces(id, 0, run),
            Kind::Repeat(_) => self.rounds(id, 0, run),
            Kind::Descend(_) => {
                // Noted in advance, since a descent ends by running out of choices.
                self.miss(Reason::Absent, id, run);
                self.then(Task::Descend { depth: 0 }, id, run);
                true
            }
            Kind::Path => self.path(id, run),
            Kind::Predicate(predicate) => self.ask(id, predicate, run),
            Kind::Rewrite(_) | Kind::All | Kind::Where(_) => {
                if matches!(pattern.kind, Kind::Where(_)) {
                    self.then(Task::Constrain, id, run);
                } else if !self.attempt(id, 0, run) {
                    return false;
                }
                pattern.parts.iter().rev().for_each(|&part| self.then(Task::Match, part, run));
                true
            }
        }
    }

    fn ask(&mut self, id: PatternId, predicate: usize, run: Run) -> bool {
        let (forest, term) = (self.forest, self.forest.slot(run.start));
        let holds =
            match (self.state.verdicts.get(&(predicate, term)), &self.set.predicates[predicate]) {
                (Some(&holds), _) => holds,
                (_, Predicate::Words(words)) => {
                    forest.literals(term).iter().any(|literal| words.contains_key(literal))
                }
                (_, Predicate::Regex(regex)) => forest.name(term).is_some_and(|word| {
                    self.work += word.len();
                    regex.is_match(&word)
                }),
                (_, Predicate::Closure(test)) => {
                    self.work += forest.size(term);
                    test(&forest.export(term))
                }
                (_, &Predicate::Pattern(body)) => {
                    let choices = self.or_else(Task::Lacks, id, run);
                    self.then(Task::Holds { choices }, id, run);
                    self.then(Task::Match, body, run);
                    self.state.scope =
                        Scope { floor: self.state.trail.len() as u32, is_muted: true };
                    return true;
                }
            };
        self.conclude(id, run, holds)
    }

    fn conclude(&mut self, id: PatternId, run: Run, holds: bool) -> bool {
        debug_assert!(matches!(self.set.pattern(id).kind, Kind::Predicate(_)));
        if let Kind::Predicate(predicate) = self.set.pattern(id).kind
            && self.state.verdicts.len() < MOST_REMEMBERED
        {
            self.state.verdicts.insert((predicate, self.forest.slot(run.start)), holds);
        }
        holds || self.miss(Reason::Mismatch, id, run)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Dialect;
    use crate::ttt::Rewriter;

    #[test]
    fn two_equal_halves_are_found_by_backtracking() {
        let mut rewriter = Rewriter::new(RuleSet::parse("(_+. _+.)").into_result().unwrap());
        let term = rewriter.read_single("(A B A B)", Dialect::LISP).unwrap();
        let root = rewriter.set.rules[0].root;
        let mut machine = rewriter.machine();
        let forest = machine.forest;

        let (mut is_alive, mut trace) = (machine.begin(root, term), Vec::new());
        while let Some(goal) = if is_alive { machine.next_goal() } else { machine.backtrack() } {
            machine.state.next = goal.next;
            is_alive = machine.pursue(goal);
            let run: String = forest
                .slots(goal.run.slots())
                .iter()
                .filter_map(|&member| forest.word(member))
                .collect();
            trace.push(format!("{:?} {run}{}", goal.task, if is_alive { "" } else { " fails" }));
        }
        let expected = [
            "Match ABA",
            "Bind ABA",
            "Parts { index: 1 } B",
            "Match B fails",
            "Part { index: 0, length: 2 } ABAB",
            "Match AB",
            "Bind AB",
            "Parts { index: 1 } AB",
            "Match AB",
            "Bind AB",
        ];
        assert_eq!(trace, expected);
        assert!(is_alive);
    }
}
