//! Applying rules: steps, the three orders, and when to stop.

use std::ops::Range;

use super::cursor::Cursor;
use super::fingerprint::Fingerprint;
use super::index::{Agenda, Prefilter};
use super::matcher::may_match;
use super::pattern::Variable;
use super::rules::Rule;
use super::template::Replacement;
use super::{Ending, Error, Forest, Match, Options, Order, Outcome, Rewriter, Step, Term};
use crate::collections::HashSet;
use crate::limits::{Budget, LimitReached, MAX_TREE_NODES};
use crate::prose::counted;

const MAX_STEPS: usize = 3_000_000;
/// Recording stops once the recorded steps would cost this much to replay.
const MOST_RECORDED_WORK: usize = 4_000_000;

/// What came of asking a rule for one step.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stepped {
    No,
    ToNewTree,
    ToSeenTree,
}

struct Progress {
    options: Options,
    rules: Range<usize>,
    cursor: Cursor,
    seen: HashSet<Fingerprint>,
    outcome: Outcome,
    most_nodes: usize,
    most_steps: usize,
    recorded_work: usize,
    /// The depth of the highest node above the cursor whose match was passed over as it changed nothing.
    idle_depth: Option<usize>,
    /// The forest's load at which to drop the terms that are no longer in the tree.
    sweep_at: usize,
}

impl Rewriter {
    /// Applies the file's rules. This may drop other terms from the forest, unless steps are recorded.
    pub(crate) fn rewrite(
        &mut self,
        tree: Term,
        options: Options,
        budget: &mut Budget,
    ) -> Result<(Term, Outcome), Error> {
        self.run(0..self.set.main, tree, options, budget)
    }

    pub(super) fn rewrite_with(
        &mut self,
        rules: Range<usize>,
        tree: Term,
        budget: &mut Budget,
    ) -> Result<Term, Error> {
        let (tree, outcome) = self.run(rules, tree, Options::default(), budget)?;
        outcome
            .fired()
            .for_each(|(rule, count)| *self.fired_in_calls.entry(rule).or_default() += count);
        Ok(tree)
    }

    fn run(
        &mut self,
        rules: Range<usize>,
        tree: Term,
        options: Options,
        budget: &mut Budget,
    ) -> Result<(Term, Outcome), Error> {
        let cursor = Cursor::new(&self.forest, tree);
        let mut seen = HashSet::with_capacity_and_hasher(14, Default::default());
        seen.insert(cursor.fingerprint);
        let patience =
            |most: usize, limit: usize| if options.is_impatient { most.min(limit) } else { limit };
        let mut progress = Box::new(Progress {
            options,
            rules,
            seen,
            most_nodes: patience(5_000 + 20 * cursor.size, MAX_TREE_NODES),
            most_steps: patience(20_000 + 20 * cursor.size, MAX_STEPS),
            cursor,
            outcome: Outcome::default(),
            recorded_work: 0,
            idle_depth: None,
            sweep_at: if options.records > 0 || self.calls > 0 {
                usize::MAX
            } else {
                self.forest.load() + 20
            },
        });
        while self.pass(&mut progress, budget)? && progress.outcome.ending == Ending::Finished {}
        match progress.outcome.ending {
            Ending::Endless(_, limit) if !options.is_impatient => Err(limit.into()),
            _ => Ok((progress.cursor.rewind(&mut self.forest)?, progress.outcome)),
        }
    }

    /// The first rule in `rules` that is worth trying.
    #[inline(always)]
    pub(super) fn next_rule(&mut self, mut rules: Range<usize>) -> Option<usize> {
        loop {
            if self.shortcuts.index && rules.start < self.set.main {
                rules.start = self.agenda.next_awake(&self.set, &mut self.forest, rules.start)?;
            }
            match rules.next() {
                Some(rule) if self.switched_off.contains(&rule) => {}
                next => return next,
            }
        }
    }

    /// Says whether the pass had a new step.
    fn pass(&mut self, progress: &mut Progress, budget: &mut Budget) -> Result<bool, Error> {
        let (mut rules, mut had_new) = (progress.rules.clone(), false);
        while let Some(rule) = self.next_rule(rules.clone()) {
            rules.start = rule + 1;
            budget.spend(1)?;
            if progress.cursor.depth() > 0 {
                budget.spend(progress.cursor.rewind_cost(&self.forest))?;
                progress.cursor.rewind(&mut self.forest)?;
            }
            progress.idle_depth = None;
            if !self.may_hold(rule, progress.cursor.focus()) {
                continue;
            }
            loop {
                let is_new = match self.step(rule, progress, budget)? {
                    Stepped::No => break,
                    stepped => stepped == Stepped::ToNewTree,
                };
                had_new |= is_new;
                match progress.options.order {
                    Order::EarliestFirst => return Ok(is_new),
                    Order::SlowForward if is_new => self.back_up(rule, progress, budget)?,
                    _ => break,
                }
            }
        }
        Ok(had_new)
    }

    /// After a step, goes up to the highest node at which the rule may apply because of it.
    /// Everything before that node has been searched in vain.
    fn back_up(
        &mut self,
        rule: usize,
        Progress { cursor, idle_depth, .. }: &mut Progress,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let pattern = self.set.pattern(self.set.rules[rule].root).core(&self.set.patterns);
        let reach = cursor.depth().min(pattern.reach as usize);
        let fits = |head: Option<Term>| {
            head.zip(pattern.head).is_none_or(|(head, literal)| self.forest.is(head, literal))
        };
        let levels = if self.shortcuts.index {
            cursor.heads(&self.forest, reach).rposition(fits).map_or(0, |level| level + 1)
        } else {
            cursor.depth()
        };
        // Whether a match changes anything depends on all that it bound, however deep.
        let levels = levels.max(idle_depth.take().map_or(0, |depth| cursor.depth() - depth));
        budget.spend(reach / 4)?;
        for _ in 0..levels {
            cursor.up(&mut self.forest)?;
            budget.spend(2 + self.forest.children(cursor.focus()).len() / 4)?;
        }
        Ok(())
    }

    /// Whether the rule's literals are all in `term`, as far as its summary shows.
    #[inline]
    pub(super) fn may_hold(&self, rule: usize, term: Term) -> bool {
        !self.shortcuts.index || self.set.rules[rule].prefilter.passes(self.forest.summary(term))
    }

    #[inline]
    pub(super) fn matches_at(
        &mut self,
        rule: usize,
        term: Term,
        budget: &mut Budget,
    ) -> Result<bool, LimitReached> {
        let root = self.set.rules[rule].root;
        if self.shortcuts.index && !may_match(&self.set, &self.forest, self.set.pattern(root), term)
        {
            return Ok(false);
        }
        self.machine().first(root, term, budget)
    }

    /// Moves the cursor on to the next node that the rule matches, and leaves the match in the matcher.
    #[inline(never)]
    fn seek(
        &mut self,
        rule: usize,
        Progress { cursor, options, idle_depth, .. }: &mut Progress,
        mut passes_over_focus: bool,
        budget: &mut Budget,
    ) -> Result<bool, LimitReached> {
        let is_shallow = options.is_shallow;
        let Self { set, forest, agenda, matcher, shortcuts, .. } = self;
        let (number, Rule { root, prefilter, .. }) = (agenda.number(rule), &set.rules[rule]);
        let (pattern, any) = (set.pattern(*root), Prefilter::default());
        let prefilter = if shortcuts.index { prefilter } else { &any };
        let is_wanted = |forest: &Forest, agenda: &Agenda, term| {
            prefilter.passes(forest.summary(term)) && !agenda.has_failed(number, term)
        };
        // A list is charged for on the way down, by its length: its members are looked at or copied.
        let cost = |forest: &Forest, term| 1 + forest.child_slots(term).len() / 4;
        let mut is_worth_a_look = is_wanted(forest, agenda, cursor.focus());
        loop {
            if std::mem::replace(&mut is_worth_a_look, true) {
                let term = cursor.focus();
                budget.spend(cost(forest, term))?;
                let matches = !std::mem::take(&mut passes_over_focus)
                    && (!shortcuts.index || may_match(set, forest, pattern, term))
                    && matcher.on(set, forest, *shortcuts).first(*root, term, budget)?
                    && matcher.value(Variable::SITE).is_some();
                if matches {
                    // A word that is spared is no failure to remember, as it may be a label elsewhere.
                    if !set.spares(rule, forest, term) || cursor.is_at_label(forest) {
                        return Ok(true);
                    }
                } else if !is_shallow
                    && cursor.down_to(forest, |term| is_wanted(forest, agenda, term))
                {
                    continue;
                } else if !is_shallow && shortcuts.index {
                    agenda.note_failure(number, term);
                }
            }
            while !cursor.right_to(forest, |term| is_wanted(forest, agenda, term)) {
                if !cursor.up(forest)? {
                    return Ok(false);
                } else if shortcuts.index {
                    agenda.note_failure(number, cursor.focus());
                }
            }
            idle_depth.take_if(|depth| *depth >= cursor.depth());
        }
    }

    /// Moves the cursor on to the next node that the rule would change.
    fn next_change(
        &mut self,
        rule: usize,
        progress: &mut Progress,
        budget: &mut Budget,
    ) -> Result<Option<Replacement>, Error> {
        let mut is_idle = false;
        while self.seek(rule, progress, is_idle, budget)? {
            let change = self.change(progress.cursor.focus(), budget)?;
            if change.is_some() {
                return Ok(change);
            }
            progress.idle_depth.get_or_insert(progress.cursor.depth());
            (is_idle, progress.outcome.has_idle_match) = (true, true);
        }
        Ok(None)
    }

    /// Makes one step of the rule, if it applies.
    fn step(
        &mut self,
        rule: usize,
        progress: &mut Progress,
        budget: &mut Budget,
    ) -> Result<Stepped, Error> {
        if progress.outcome.steps > 0 && self.forest.load() > progress.sweep_at {
            self.sweep(progress, budget)?;
        }
        if progress.outcome.ending != Ending::Finished || !self.set.rules[rule].rewrites {
            return Ok(Stepped::No);
        }
        let is_at_limit = progress.options.max_steps == Some(progress.outcome.steps);
        let replacement = match self.next_change(rule, progress, budget) {
            Ok(None) => return Ok(Stepped::No),
            Ok(Some(_)) | Err(Error::Template(_)) if is_at_limit => {
                progress.outcome.ending = Ending::MaxSteps;
                return Ok(Stepped::No);
            }
            Ok(Some(replacement)) => replacement,
            Err(error) => return Err(error),
        };
        let Progress { options, cursor, outcome, .. } = progress;
        let old = cursor.focus();
        let records =
            outcome.steps < options.records && progress.recorded_work < MOST_RECORDED_WORK;
        let found = records.then(|| Match {
            rule,
            path: cursor.path(),
            bindings: self.machine().bindings(),
        });
        cursor.replace(&self.forest, replacement.node);
        let is_new = progress.seen.insert(cursor.fingerprint);
        outcome.steps += 1;
        *outcome.fired.entry(rule).or_default() += 1;
        if !is_new {
            outcome.repeats.insert(rule);
        }
        if let Some(found) = found {
            let site = [&found.path[..], &replacement.site].concat();
            progress.recorded_work += 4 * site.len() + self.forest.size(old) + cursor.size / 8;
            outcome.recorded.push(Step { found, site, filled: replacement.filled, is_new });
        }
        self.check_growth(rule, progress);
        Ok(if is_new { Stepped::ToNewTree } else { Stepped::ToSeenTree })
    }

    fn check_growth(&self, rule: usize, progress: &mut Progress) {
        let limit = if progress.cursor.size > progress.most_nodes {
            LimitReached::new(progress.most_nodes, "nodes in one tree")
        } else if progress.outcome.steps > progress.most_steps {
            LimitReached::new(progress.most_steps, "steps")
        } else {
            return;
        };
        let (name, steps) =
            (self.set.rules[rule].mention(), counted(progress.outcome.steps, "step"));
        progress.outcome.ending =
            Ending::Endless(rule, limit.after(format!("{name} was still firing after {steps}")));
    }

    /// Starts the forest afresh with only the present tree in it.
    #[cold]
    fn sweep(&mut self, progress: &mut Progress, budget: &mut Budget) -> Result<(), LimitReached> {
        budget.spend(4 * progress.cursor.size)?;
        let root = progress.cursor.rewind(&mut self.forest)?;
        let tree = self.forest.export(root);
        self.forget_terms();
        let root = self.forest.import(&tree)?;
        (progress.cursor, progress.idle_depth) = (Cursor::new(&self.forest, root), None);
        progress.sweep_at = self.forest.load() + 20;
        Ok(())
    }
}
