//! One derivation as a series of sentential forms.

use super::machine::Machine;
use super::sketch::{code, tree_of};
use crate::draw::{Colour, Figure, Form, Mark, Note, Part, Picture, Sentence, Tags, Tone};
use crate::text::{capitalized, listed};
use crate::tree::{NodeId, Tree};
use crate::workspace::view::{At, Question};
use crate::xtop::term::{self, Node, StateId};
use crate::xtop::{Rule, RuleId, Stuck, Transducer, nearest, show_weight};

/// Past this many nodes in a form, the input under a state is shown by its root alone.
const MOST_NODES: usize = 100_000;

pub(super) struct Replay {
    pub machine: Machine,
    pub input: Tree,
    calls: Vec<Call>,
    moves: Vec<Move>,
    /// The call that no rule fits.
    stuck: Option<usize>,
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

#[derive(Clone, Copy)]
enum Shown {
    /// The root of a string.
    Row,
    Written {
        by: usize,
        at: usize,
    },
    State(usize),
    Input {
        call: usize,
        node: NodeId,
        folded: bool,
    },
}

/// Keeps the keys of different things apart.
enum Kind {
    Row,
    Written,
    State,
    Input,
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
        Self { machine, input, calls: vec![first], moves: Vec::new(), stuck: None }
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
        Self { stuck: Some(last), ..replay }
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
        let here =
            self.moves.iter().enumerate().filter(move |(_, it)| self.calls[it.call].node == node);
        here.map(|(i, it)| (i + 1, it.rule))
    }

    fn rule(&self, number: usize) -> &Rule {
        self.machine.transducer.rule(self.moves[number].rule)
    }

    pub fn caption(&self, form: usize) -> String {
        let names = &self.machine.transducer;
        let Some(number) = form.checked_sub(1) else {
            let place = if names.is_grammar { "" } else { " at the root of the tree" };
            let state = names.state_name(Transducer::START);
            return format!("{} starts in state {state}{place}.", capitalized(self.machine.name));
        };
        let (rule, call) = (self.rule(number), &self.calls[self.moves[number].call]);
        let side = |side: &[Node]| {
            let mut text = String::new();
            names.write_side(&mut text, rule, side, 0);
            code(&text, 60)
        };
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
                        .filter(|it| test(*it.1))
                        .map(|(var, _)| rule.variable_name(var)),
                )
            };
            let mut parts = vec![format!("reads {read} at {}", self.input.describe(call.node))];
            parts.extend(rule.copied().map(|_| format!("copies {}", having(|uses| uses > 1))));
            parts.extend(rule.deleted().map(|_| format!("deletes {}", having(|uses| uses == 0))));
            parts.push(format!("writes {}", side(&rule.right)));
            parts
        };
        if let (Some(last), Some(weight)) =
            (parts.last_mut(), rule.weight.filter(|&weight| weight != 1.0))
        {
            *last += &format!(", with weight {}", show_weight(weight));
        }
        format!("State {state} {}.", listed(parts))
    }

    /// Asks for the rule that leads to form number `form`.
    pub fn question(&self, form: usize) -> Option<Question> {
        let (number, names) = (form.checked_sub(1)?, &self.machine.transducer);
        let call = &self.calls[self.moves.get(number)?.call];
        let text = |rule| code(&names.rule_text(rule), 100);
        let right = text(self.rule(number));
        let mut wrong: Vec<_> = (nearest(names, call.state, &self.input, call.node).iter())
            .map(|miss| {
                (text(names.rule(miss.rule)), format!("It {}.", miss.describe(names, &self.input)))
            })
            .collect();
        wrong.retain(|(choice, _)| *choice != right);
        let (state, place) = (names.state_name(call.state), self.input.describe(call.node));
        let prompt = format!("State {state} is at {place}. Which of these rules applies?");
        (!wrong.is_empty()).then_some(Question { prompt, right, wrong })
    }

    /// The input beside the form after `form` moves. With `at_end`, no move is picked out.
    pub fn figure(&self, form: usize, at_end: bool, at: &At) -> Figure {
        let current = form.checked_sub(1).filter(|_| !at_end);
        let stuck = self.stuck.filter(|_| at_end);
        let shown = self.form(form);
        let mark = |node| self.mark(*shown.label(node), current, stuck);
        let is_focus = |&node: &NodeId| match *shown.label(node) {
            Shown::Written { by, .. } => Some(by) == current,
            Shown::State(call) => {
                Some(call) == stuck || current.is_some_and(|by| call >= self.moves[by].first_call)
            }
            _ => false,
        };
        let finished = at_end && stuck.is_none();
        let right = if finished
            && self.machine.transducer.to_string
            && (2..200).contains(&shown.node_count())
        {
            Part::Words(Sentence {
                words: shown.nodes().skip(1).map(mark).collect(),
                ..Sentence::default()
            })
        } else {
            let lens = at.lens("form", &shown, shown.nodes().find(is_focus).unwrap_or_default());
            Picture::of(&shown, lens, mark)
                .named("form")
                .titled(if finished { "output" } else { "sentential form" })
                .into()
        };
        if self.machine.transducer.is_grammar {
            return Figure::of(right);
        }
        Figure::default().row([
            self.input_picture(form, current, stuck, at).into(),
            Part::Sign("⇒".into()),
            right,
        ])
    }

    fn form(&self, moves: usize) -> Tree<Shown> {
        let names = &self.machine.transducer;
        let mut nodes = Vec::from_iter(names.to_string.then_some((Shown::Row, 0)));
        let mut items = 0;
        // For each rule being written out: its move, the next position and the next call.
        let mut open: Vec<(usize, usize, usize)> = Vec::new();
        let mut entering = Some(0);
        loop {
            if let Some(call) = entering.take() {
                let Call { node: top, rewritten, .. } = self.calls[call];
                if let Some(by) = rewritten.filter(|&by| by < moves) {
                    open.push((by, 0, self.moves[by].first_call));
                    continue;
                }
                items += 1;
                nodes.push((Shown::State(call), usize::from(!names.is_grammar)));
                if nodes.len() + self.input.size(top) > MOST_NODES && !names.is_grammar {
                    nodes.push((
                        Shown::Input { call, node: top, folded: !self.input.is_leaf(top) },
                        0,
                    ));
                } else if !names.is_grammar {
                    let shown = |node| {
                        (
                            Shown::Input { call, node, folded: false },
                            self.input.children(node).len(),
                        )
                    };
                    nodes.extend(self.input.descendants(top).map(shown));
                }
            }
            let Some((by, at, next_call)) = open.last_mut() else { break };
            match self.rule(*by).right.get(*at) {
                None => {
                    open.pop();
                    continue;
                }
                Some(Node::Call(..)) => {
                    entering = Some(std::mem::replace(next_call, *next_call + 1))
                }
                Some(symbol @ Node::Symbol(..)) => {
                    items += 1;
                    nodes.push((Shown::Written { by: *by, at: *at }, symbol.arity()));
                }
                Some(_) => {}
            }
            *at += 1;
        }
        if names.to_string {
            nodes[0].1 = items;
        }
        tree_of(nodes)
    }

    fn key(&self, kind: Kind, a: usize, b: usize) -> u64 {
        let stage = u64::from(self.machine.name == "N");
        stage << 62 | (kind as u64) << 56 | (a as u64) << 28 | b as u64
    }

    fn mark(&self, shown: Shown, current: Option<usize>, stuck: Option<usize>) -> Mark {
        let names = &self.machine.transducer;
        match shown {
            Shown::Row => Mark { key: Some(self.key(Kind::Row, 0, 0)), ..Mark::default() },
            Shown::Written { by, at } => {
                let label = match self.rule(by).right[at] {
                    Node::Symbol(symbol, _) => names.symbols.name(symbol).as_str(),
                    _ => "",
                };
                let call = &self.calls[self.moves[by].call];
                Mark {
                    tone: if Some(by) == current { Tone::Current } else { Tone::Plain },
                    colour: (Some(by) != current).then_some(Colour::nth(2)),
                    key: Some(self.key(Kind::Written, by, at)),
                    born_from: Some(self.key(Kind::State, call.rider.0, 0)),
                    tags: self.tags(by),
                    ..Mark::new(label)
                }
            }
            Shown::State(number) => {
                let call = &self.calls[number];
                let is_new = current.is_some_and(|by| number >= self.moves[by].first_call);
                Mark {
                    form: Form::State,
                    tone: match () {
                        () if Some(number) == stuck => Tone::Bad,
                        () if is_new => Tone::Current,
                        () => Tone::Plain,
                    },
                    key: Some(self.key(Kind::State, call.rider.0, 0)),
                    born_from: Some(self.key(Kind::State, call.rider.1, 0)),
                    tags: Tags::of("node", call.node.index()),
                    ..Mark::new(names.state_name(call.state).as_str())
                }
            }
            Shown::Input { call, node, folded } => {
                let (copy, original) = self.calls[call].copy;
                Mark {
                    key: Some(self.key(Kind::Input, copy, node.index())),
                    born_from: Some(self.key(Kind::Input, original, node.index())),
                    tags: Tags::of("node", node.index()),
                    ..Mark::new(format!(
                        "{}{}",
                        self.input.label(node),
                        if folded { "(…)" } else { "" }
                    ))
                }
            }
        }
    }

    /// Ties what a move reads to what it writes, and to its rule.
    fn tags(&self, by: usize) -> Tags {
        let Move { rule, call, .. } = self.moves[by];
        let node = Tags::of("node", self.calls[call].node.index());
        self.machine.sources(rule).into_iter().take(12).fold(node, Tags::and_rule)
    }

    /// The whole input: read nodes fade, and those that were deleted unread are struck out.
    fn input_picture(
        &self,
        form: usize,
        current: Option<usize>,
        stuck: Option<usize>,
        at: &At,
    ) -> Picture {
        let input = &self.input;
        let mut readers = vec![None; input.node_count()];
        for by in 0..form {
            let rule = self.rule(by);
            for (node, wanted) in
                self.matched(rule, self.calls[self.moves[by].call].node).into_iter().zip(&rule.left)
            {
                if let Node::Symbol(..) = wanted {
                    readers[node.index()] = Some(by);
                }
            }
        }
        let made = self.moves.get(form).map_or(self.calls.len(), |next| next.first_call);
        let waiting: Vec<_> = self.calls[..made]
            .iter()
            .filter(|call| call.rewritten.is_none_or(|by| by >= form))
            .collect();
        let mut ahead = vec![false; input.node_count()];
        waiting.iter().for_each(|call| ahead[call.node.index()] = true);
        for node in input.nodes() {
            ahead[node.index()] |= input.parent(node).is_some_and(|parent| ahead[parent.index()]);
        }
        let stuck = stuck.map(|call| self.calls[call].node);
        let centre =
            stuck.or(current.map(|by| self.calls[self.moves[by].call].node)).unwrap_or_default();
        let mark = |node: NodeId| {
            let reader = readers[node.index()];
            let tone = match (reader, ahead[node.index()]) {
                _ if Some(node) == stuck => Tone::Bad,
                (Some(by), _) if Some(by) == current => Tone::Current,
                (None, false) => Tone::Struck,
                (Some(_), false) if !waiting.is_empty() => Tone::Faded,
                _ => Tone::Plain,
            };
            let here = waiting.iter().filter(|call| call.node == node).take(3);
            let name = |call: &&Call| {
                Note::new(self.machine.transducer.state_name(call.state).as_str(), Tone::Plain)
            };
            let rules =
                reader.map(|by| self.machine.sources(self.moves[by].rule)).unwrap_or_default();
            let tags =
                rules.into_iter().take(12).fold(Tags::of("node", node.index()), Tags::and_rule);
            Mark {
                tone,
                notes: here.map(name).collect(),
                tags,
                ..Mark::new(input.label(node).as_str())
            }
        };
        Picture::of(input, at.lens("input", input, centre), mark).titled("input")
    }
}
