//! One composed rule in the making: N runs over a piece of M's output (Definition 7), and M is
//! run further wherever N wants more than is there (section 4.2).

use std::rc::Rc;

use super::cut::{Prepared, Role};
use super::first::First;
use super::input::Input;
use super::overlay::{Overlay, meetings, overlay};
use super::steps::Origin;
use crate::collections::{Components, Lists};
use crate::limits::{Budget, LimitReached};
use crate::xtop::algorithms::sieve::look;
use crate::xtop::read::MAX_RULE_NODES;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Rule, RuleId, Semiring};

/// A node of the right side being written.
#[derive(Clone)]
pub(super) enum Item {
    Written(Node),
    /// A state of N on a piece of M's output, whose calls refer to cells of the input. If it
    /// `waits`, it is left for a later rule.
    Reading {
        state: StateId,
        piece: Rc<[Node]>,
        waits: bool,
    },
}

/// Why a rule would not be exact.
#[derive(Clone, Copy, Debug)]
pub(super) enum Obstacle {
    /// The rule of N copies or deletes `var`, and this state of M objects.
    Reads { rule: RuleId, var: usize, objector: StateId },
    /// This rule of M can go on for ever without producing what the rule of N waits for.
    Silent { first: RuleId, second: RuleId },
}

#[derive(Clone)]
pub(super) struct Draft {
    pub input: Input,
    /// The right side so far, in preorder. Every reading in it waits.
    pub done: Vec<Item>,
    /// The rest of the right side, last item first.
    todo: Vec<Item>,
    pub weight: f64,
    pub origin: Origin,
    pub obstacle: Option<Obstacle>,
    /// It leaves a subtree unread, trusting that it is made of M's input symbols.
    pub trusts_alphabet: bool,
}

impl Draft {
    pub fn new(input: Input, weight: f64, origin: Origin) -> Self {
        Self {
            input,
            done: Vec::new(),
            todo: Vec::new(),
            weight,
            origin,
            obstacle: None,
            trusts_alphabet: false,
        }
    }

    fn size(&self) -> usize {
        16 + self.input.size() + 2 * (self.done.len() + self.todo.len())
    }
}

/// A draft whose piece is being grown to fit a rule of N.
struct Fitting {
    draft: Draft,
    piece: Vec<Node>,
    /// Which nodes of the piece were added; empty if none were.
    added: Vec<bool>,
    /// The calls that were replaced by another call since M last produced a symbol.
    silent: Vec<(usize, StateId)>,
}

pub(super) struct Runner<'a> {
    pub first: First<'a>,
    pub second: &'a Prepared,
    pub semiring: Semiring,
    /// The states of N on a cycle of epsilon rules. They take one step in each composed rule.
    looping: Vec<bool>,
}

impl<'a> Runner<'a> {
    pub fn new(first: First<'a>, second: &'a Prepared, semiring: Semiring) -> Self {
        let count = second.transducer.state_count();
        let epsilon = second.transducer.rules.iter().filter(|rule| rule.is_epsilon());
        let links: Vec<_> = epsilon
            .flat_map(|rule| {
                term::calls(&rule.right).map(|(to, _)| (rule.state.index(), to.index()))
            })
            .collect();
        let looping = Components::new(&Lists::new(count, links.into_iter()), 0..count).on_cycle;
        Self { first, second, semiring, looping }
    }

    /// Applies a rule of M in `state` at `cell`, and gives its output.
    pub fn run_first(
        &self,
        draft: &mut Draft,
        (state, cell): (StateId, u32),
        (id, rule): (RuleId, &Rule),
    ) -> Option<Vec<Node>> {
        let cells = draft.input.bind(cell, &rule.left)?;
        draft.weight = self.semiring.times(draft.weight, self.first.weight(state, rule));
        draft.origin.first.push(id);
        let free = self.first.is_free(state);
        let call =
            |to, var: usize| Node::Call(if free { self.first.free(to) } else { to }, cells[var]);
        Some(term::map_calls(&rule.right, call))
    }

    /// Hands `finish` every way for `state` to read `piece` as far as it goes.
    pub fn run_second(
        &self,
        mut draft: Draft,
        state: StateId,
        piece: &[Node],
        budget: &mut Budget,
        finish: &mut impl FnMut(Draft) -> Result<(), LimitReached>,
    ) -> Result<(), LimitReached> {
        let mut drafts = Vec::new();
        if let [Node::Call(..)] = piece {
            draft.done.push(Item::Reading { state, piece: piece.into(), waits: true });
            return finish(draft);
        }
        self.step(&draft, state, piece, &mut drafts, budget)?;
        while let Some(mut draft) = drafts.pop() {
            loop {
                match draft.todo.pop() {
                    Some(Item::Reading { state, piece, waits: false }) => {
                        break self.step(&draft, state, &piece, &mut drafts, budget)?;
                    }
                    Some(item) => draft.done.push(item),
                    None => break finish(draft)?,
                }
            }
        }
        Ok(())
    }

    /// Adds to `drafts` each way to apply one rule of `state` to `piece`, the first way last.
    fn step(
        &self,
        draft: &Draft,
        state: StateId,
        piece: &[Node],
        drafts: &mut Vec<Draft>,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let Node::Symbol(symbol, arity) = piece[0] else {
            debug_assert!(false, "M makes trees, and a lone call waits");
            return Ok(());
        };
        let before = drafts.len();
        let root = (Some(symbol), arity as usize);
        for id in self.second.transducer.rules_at(state, root, |path| look(piece, path)) {
            let note = &self.second.notes[id.index()];
            budget.spend(2 + piece.len() / 2)?;
            if note.role == Role::Replaced || overlay(piece, &note.wanted) == Overlay::Differs {
                continue;
            }
            let mut pending = vec![Fitting {
                draft: draft.clone(),
                piece: piece.to_vec(),
                added: Vec::new(),
                silent: Vec::new(),
            }];
            while let Some(mut fitting) = pending.pop() {
                let size = fitting.draft.size() + fitting.piece.len();
                budget.spend(size)?;
                if size.saturating_mul(drafts.len() + pending.len() + 1) > 2 * MAX_RULE_NODES {
                    return Err(LimitReached::new(2 * MAX_RULE_NODES, "nodes in unfinished rules"));
                }
                let grow_at = match overlay(&fitting.piece, &note.wanted) {
                    Overlay::Differs => continue,
                    Overlay::Overhangs(meeting) => Some(meeting.output),
                    Overlay::Fits if note.role == Role::Whole => self.unsettled(&mut fitting, id),
                    Overlay::Fits => None,
                };
                match grow_at {
                    Some(at) => self.grow(fitting, at, id, &mut pending, drafts),
                    None => drafts.push(self.fire(fitting, id)),
                }
            }
        }
        drafts[before..].reverse();
        Ok(())
    }

    /// A call that the rule would copy or delete, and whose choices must first be spelled out.
    /// Where that would never end, the draft is marked as not exact.
    fn unsettled(&self, fitting: &mut Fitting, id: RuleId) -> Option<usize> {
        let (rule, piece) = (self.second.transducer.rule(id), &fitting.piece);
        for (var, (meeting, reads)) in meetings(piece, &rule.left).zip(rule.uses()).enumerate() {
            for (at, &node) in (meeting.output..).zip(term::subterm(piece, meeting.output)) {
                let Node::Call(state, _) = node else { continue };
                match self.first.objection(state, reads) {
                    Some(_) if !self.first.is_recursive(state) => return Some(at),
                    Some(objector) => {
                        fitting.draft.obstacle.get_or_insert(Obstacle::Reads {
                            rule: id,
                            var,
                            objector,
                        });
                    }
                    None => {
                        fitting.draft.trusts_alphabet |= reads == 0 && !self.first.is_free(state)
                    }
                }
            }
        }
        None
    }

    /// Replaces the call at `at` by the output of each rule of M in turn, paying for it here.
    fn grow(
        &self,
        fitting: Fitting,
        at: usize,
        second: RuleId,
        pending: &mut Vec<Fitting>,
        drafts: &mut Vec<Draft>,
    ) {
        let Node::Call(state, cell) = fitting.piece[at] else {
            debug_assert!(false, "a piece grows only at a call");
            return;
        };
        if fitting.silent.contains(&(at, state)) {
            let first = *fitting.draft.origin.first.last().expect("a rule of M was silent here");
            // The draft ends here, with a stand-in for its output: it only carries the refusal.
            let mut draft =
                Draft::new(Input::unknown(), fitting.draft.weight, fitting.draft.origin);
            draft.done.push(Item::Written(Node::Words(0)));
            draft.obstacle = Some(Obstacle::Silent { first, second });
            return drafts.push(draft);
        }
        for rule in self.first.rules(state).rev() {
            let mut draft = fitting.draft.clone();
            let Some(output) = self.run_first(&mut draft, (state, cell), rule) else { continue };
            let mut added = fitting.added.clone();
            added.resize(fitting.piece.len(), false);
            added.splice(at..=at, std::iter::repeat_n(true, output.len()));
            let silent = match output[..] {
                [Node::Call(..)] => [&fitting.silent[..], &[(at, state)]].concat(),
                _ => Vec::new(),
            };
            pending.push(Fitting {
                draft,
                piece: term::replaced(&fitting.piece, at, &output),
                added,
                silent,
            });
        }
    }

    /// Applies a rule of N that fits.
    fn fire(&self, Fitting { mut draft, piece, added, .. }: Fitting, id: RuleId) -> Draft {
        let rule = self.second.transducer.rule(id);
        let whole = self.second.notes[id.index()].role == Role::Whole;
        draft.weight =
            self.semiring.times(draft.weight, rule.weight.unwrap_or(self.semiring.one()));
        draft.origin.second.push(id);
        // For each variable, where its part of the piece starts, and whether a copy has paid for it.
        let mut bound: smallvec::SmallVec<[_; 4]> =
            meetings(&piece, &rule.left).map(|meeting| (meeting.output, false)).collect();
        let before = draft.todo.len();
        for &node in &rule.right {
            let Node::Call(state, var) = node else {
                draft.todo.push(Item::Written(node));
                continue;
            };
            let (start, paid) = &mut bound[var as usize];
            let range = *start..term::end(&piece, *start);
            let part = &piece[range.clone()];
            // Reading on in what was just added could want more again, and so on for ever.
            let is_new = added.get(range).is_some_and(|added| added.contains(&true));
            let waits = matches!(part, [Node::Call(..)])
                || self.looping[state.index()]
                || is_new && term::calls(part).next().is_some();
            let piece = if std::mem::replace(paid, true) && whole {
                term::map_calls(part, |to, cell| Node::Call(self.first.free(to), cell as u32))
                    .into()
            } else {
                part.into()
            };
            draft.todo.push(Item::Reading { state, piece, waits });
        }
        draft.todo[before..].reverse();
        draft
    }
}
