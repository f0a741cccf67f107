//! One derivation as a series of sentential forms.

mod figure;
mod frame;

use super::machine::Machine;
use super::wording::side_text;
use crate::contract::{Question, code};
use crate::draw::Note;
use crate::prose::{capitalized, listed};
use crate::tree::{NodeId, Tree};
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Rule, RuleId, Semiring, Stuck, Transducer, nearest};

pub(super) struct Replay {
    pub machine: Machine,
    pub input: Tree,
    calls: Vec<Call>,
    moves: Vec<Move>,
    /// The call that no rule fits.
    stuck: Option<usize>,
    /// The node of the input that is the reason.
    blamed: NodeId,
    pub ending: Option<Ending>,
}

/// What is added to the finished output.
pub(super) struct Ending {
    /// For each node.
    pub notes: Vec<Vec<Note>>,
    pub fault: Option<NodeId>,
}

/// A state that has a node of the input to read.
struct Call {
    state: StateId,
    node: NodeId,
    /// The move that rewrites it.
    rewritten: Option<usize>,
    /// Which copy of the input it reads, and which copy that was split from.
    copy: (usize, usize),
    /// Its identity as it rides down, and the identity that it was split from.
    rider: (usize, usize),
}

struct Move {
    rule: RuleId,
    call: usize,
    /// The calls that it makes are numbered from here.
    first_call: usize,
}

impl Replay {
    fn start(machine: Machine, input: Tree) -> Self {
        let first = Call {
            state: Transducer::START,
            node: NodeId::ROOT,
            rewritten: None,
            copy: (0, 0),
            rider: (0, 0),
        };
        Self {
            machine,
            input,
            calls: vec![first],
            moves: Vec::new(),
            stuck: None,
            blamed: NodeId::ROOT,
            ending: None,
        }
    }

    pub fn leftmost(machine: Machine, input: Tree, rules: &[RuleId]) -> Self {
        let (mut replay, mut pending) = (Self::start(machine, input), vec![0]);
        for &rule in rules {
            let Some(call) = pending.pop() else { break };
            let first = replay.apply(rule, call);
            pending.extend((first..replay.calls.len()).rev());
        }
        replay
    }

    pub fn until(machine: Machine, input: Tree, stuck: &Stuck) -> Self {
        let mut replay = Self::start(machine, input);
        let last =
            stuck.path.iter().fold(0, |call, &(rule, follow)| replay.apply(rule, call) + follow);
        Self { stuck: Some(last), blamed: stuck.blame.node, ..replay }
    }

    fn apply(&mut self, id: RuleId, call: usize) -> usize {
        let (rule, first_call) = (self.machine.transducer.rule(id), self.calls.len());
        let Call { node, copy, rider, .. } = self.calls[call];
        let matched = self.matched(rule, node);
        let mut bound: Vec<_> =
            term::variables(&rule.left).map(|(at, _)| (matched[at], false)).collect();
        for (state, var) in term::calls(&rule.right) {
            let own = self.calls.len();
            let is_copy = std::mem::replace(&mut bound[var].1, true);
            self.calls.push(Call {
                state,
                node: bound[var].0,
                rewritten: None,
                copy: if is_copy { (own, copy.0) } else { copy },
                rider: if own == first_call { rider } else { (own, rider.0) },
            });
        }
        self.calls[call].rewritten = Some(self.moves.len());
        self.moves.push(Move { rule: id, call, first_call });
        first_call
    }

    /// The node of the input at each position of a left side that matches at `top`.
    fn matched(&self, rule: &Rule, top: NodeId) -> Vec<NodeId> {
        let next = |at: &mut usize, wanted: &Node| {
            let node = NodeId::new(*at);
            *at += if matches!(wanted, Node::Var(_)) { self.input.size(node) } else { 1 };
            Some(node)
        };
        rule.left.iter().scan(top.index(), next).collect()
    }

    /// The number of rules applied. There is one form more than that.
    pub fn len(&self) -> usize {
        self.moves.len()
    }

    /// The rule that led to form number `form`.
    pub fn rule_before(&self, form: usize) -> Option<RuleId> {
        Some(self.moves.get(form.checked_sub(1)?)?.rule)
    }

    /// Each rule that was applied at `node`, with the form that it led to.
    pub fn rules_at(&self, node: NodeId) -> impl Iterator<Item = (usize, RuleId)> {
        let here = self
            .moves
            .iter()
            .enumerate()
            .filter(move |(_, step)| self.calls[step.call].node == node);
        here.map(|(i, step)| (i + 1, step.rule))
    }

    /// For each node of the input, the last move whose left side has it.
    pub fn readers(&self) -> Vec<Option<usize>> {
        let mut readers = vec![None; self.input.node_count()];
        for (number, step) in self.moves.iter().enumerate() {
            let rule = self.rule(number);
            let matched = rule.left.iter().zip(self.matched(rule, self.calls[step.call].node));
            for (_, node) in matched.filter(|(wanted, _)| matches!(wanted, Node::Symbol(..))) {
                readers[node.index()] = Some(number);
            }
        }
        readers
    }

    /// For each call that shares its subtree with a later call of the same rule: its move, that subtree, and the states of both.
    pub fn copies(&self) -> impl Iterator<Item = (usize, NodeId, [StateId; 2])> {
        let made = self.moves.iter().enumerate().map(|(number, step)| {
            &self.calls[step.first_call..][..term::calls(&self.rule(number).right).count()]
        });
        made.flat_map(|calls| {
            calls.iter().enumerate().filter_map(move |(at, call)| {
                let later = calls[at + 1..].iter().find(|later| later.node == call.node)?;
                Some((call.rewritten?, call.node, [call.state, later.state]))
            })
        })
    }

    fn rule(&self, number: usize) -> &Rule {
        self.machine.transducer.rule(self.moves[number].rule)
    }

    /// A further sentence, if the derivation ends at a call that no rule fits.
    pub fn why_stuck(&self) -> Option<String> {
        let Call { state, node, .. } = self.calls[self.stuck?];
        Some(format!(
            " No rule of its state `{}` fits at {}.",
            self.machine.transducer.state_name(state),
            self.input.describe(node)
        ))
    }

    pub fn caption(&self, form: usize) -> String {
        let names = &self.machine.transducer;
        let Some(number) = form.checked_sub(1) else {
            let place = if names.is_grammar { "" } else { " at the root of the tree" };
            let state = names.state_name(Transducer::START);
            let reversed = if self.machine.is_reversed { ", with its rules reversed," } else { "" };
            let state = if names.has_several_starts {
                "one of its initial states".into()
            } else {
                format!("state `{state}`")
            };
            return format!(
                "{}{reversed} starts in {state}{place}.",
                capitalized(self.machine.name)
            );
        };
        let (rule, call) = (self.rule(number), &self.calls[self.moves[number].call]);
        if let Some((initial, _)) =
            term::calls(&rule.right).next().filter(|_| names.is_opening(rule))
        {
            return format!("Of the initial states, `{}` is chosen.", names.state_name(initial));
        }
        let side = |side: &[Node]| code(&side_text(names, rule, side, 0), 60);
        let state = names.state_name(call.state);
        let mut parts = if names.is_grammar {
            vec![format!("becomes {}", side(&rule.right))]
        } else {
            let read = if rule.is_epsilon() { "nothing".into() } else { side(&rule.left) };
            let uses = rule.uses();
            let having = |test: fn(usize) -> bool| {
                listed(
                    uses.iter()
                        .enumerate()
                        .filter(|&(_, used)| test(*used))
                        .map(|(var, _)| code(&rule.variable_name(var), 20)),
                )
            };
            let mut parts = vec![format!("reads {read} at {}", self.input.describe(call.node))];
            parts.extend(rule.copied().map(|_| format!("copies {}", having(|uses| uses > 1))));
            parts.extend(rule.deleted().map(|_| format!("deletes {}", having(|uses| uses == 0))));
            parts.push(format!("writes {}", side(&rule.right)));
            parts
        };
        if let (Some(last), Some(weight)) = (parts.last_mut(), names.shown_weight(rule)) {
            *last += &format!(", with weight {weight}");
        }
        format!("State `{state}` {}.", listed(parts))
    }

    /// Asks for the rule that leads to form number `form`.
    pub fn question(&self, form: usize, semiring: Semiring) -> Option<Question> {
        let (number, names) = (form.checked_sub(1)?, &self.machine.transducer);
        let call = &self.calls[self.moves.get(number)?.call];
        let text = |rule| code(&names.rule_text(rule), 100);
        let right = text(self.rule(number));
        let wrong =
            nearest(names, semiring, call.state, &self.input, call.node).into_iter().map(|miss| {
                (text(names.rule(miss.rule)), format!("It {}.", miss.describe(names, &self.input)))
            });
        let (state, place) = (names.state_name(call.state), self.input.describe(call.node));
        let prompt = format!("State `{state}` is at {place}. Which of these rules applies?");
        Question::new(prompt, right, wrong).map(|question| question.about("input", call.node))
    }
}
