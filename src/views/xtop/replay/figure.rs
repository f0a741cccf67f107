//! A sentential form, drawn beside the input. Keys let a state ride down, and a copy split off.

use super::super::machine::with_rules;
use super::super::sketch::tree_of;
use super::{Call, Move, Replay};
use crate::contract::{At, current_if};
use crate::draw::{Colour, Figure, Form, Mark, Note, Part, Picture, Sentence, Tags, Tone};
use crate::tree::{Label, NodeId, Tree};
use crate::xtop::RuleId;
use crate::xtop::term::Node;

/// Past this many nodes in a form, the input under a state is shown by its root alone.
const MOST_NODES: usize = 100_000;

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
    /// The input beside the form after `form` moves. With `at_end`, no move is picked out.
    pub fn figure(&self, form: usize, at_end: bool, at: &At) -> Figure {
        let current = form.checked_sub(1).filter(|_| !at_end);
        let stuck = self.stuck.filter(|_| at_end);
        let title = if at_end && stuck.is_none() { self.sides().1 } else { "sentential form" };
        let right = self.form_part(form, at_end, ("form", title), at);
        if self.machine.transducer.is_grammar {
            return Figure::of(right);
        }
        Figure::default().row([
            self.input_picture(form, current, stuck, at).into(),
            Part::Sign("⇒".into()),
            right,
        ])
    }

    /// The form after `form` moves, as a picture with this name and title.
    pub fn form_part(
        &self,
        form: usize,
        at_end: bool,
        (name, title): (&'static str, &str),
        at: &At,
    ) -> Part {
        let current = form.checked_sub(1).filter(|_| !at_end);
        let stuck = self.stuck.filter(|_| at_end);
        let shown = self.form(form);
        let ending = self.ending.as_ref().filter(|_| at_end && stuck.is_none());
        let fault = ending.and_then(|ending| ending.fault);
        let mark = |node: NodeId| {
            let mark = self.mark(*shown.label(node), current, stuck);
            let notes = ending
                .and_then(|ending| ending.notes.get(node.index()))
                .cloned()
                .unwrap_or_default();
            if Some(node) == fault {
                Mark { tone: Tone::Bad, colour: None, notes, ..mark }
            } else {
                Mark { notes, ..mark }
            }
        };
        let is_focus = |&node: &NodeId| match *shown.label(node) {
            Shown::Written { by, .. } => Some(by) == current,
            Shown::State(call) => {
                Some(call) == stuck || current.is_some_and(|by| call >= self.moves[by].first_call)
            }
            _ => false,
        };
        let finished = at_end && stuck.is_none();
        if finished && self.machine.transducer.to_string && (2..200).contains(&shown.node_count()) {
            Part::Words(Sentence {
                words: shown.nodes().skip(1).map(mark).collect(),
                ..Sentence::default()
            })
        } else {
            let lens = at.lens(
                name,
                &shown,
                fault.or_else(|| shown.nodes().find(is_focus)).unwrap_or_default(),
            );
            Picture::of(&shown, lens, mark).named(name).titled(title).into()
        }
    }

    /// The node that is selected in form number `form`, if a rule wrote it: its address, the rule,
    /// and the form in which it first stood.
    pub fn selected_maker(&self, form: usize, at: &At) -> Option<(String, RuleId, usize)> {
        at.place.selection.as_ref().filter(|selection| selection.picture == "form")?;
        let shown = self.form(form);
        let node = at.selected("form", &shown)?;
        let Shown::Written { by, .. } = *shown.label(node) else { return None };
        Some((shown.describe(node), self.moves[by].rule, by + 1))
    }

    /// For each node or word of the output: the rule that wrote it, the node of the input where that
    /// applied, and the form in which it first stood.
    pub fn makers(&self) -> Vec<(RuleId, NodeId, usize)> {
        let shown = self.form(self.len());
        let maker = |node| match *shown.label(node) {
            Shown::Written { by, .. } => {
                Some((self.moves[by].rule, self.calls[self.moves[by].call].node, by + 1))
            }
            _ => None,
        };
        shown.nodes().filter_map(maker).collect()
    }

    /// The label of each node or word of the output, with its number of children.
    pub fn written(&self) -> Vec<(Label, usize)> {
        let shown = self.form(self.len());
        let written =
            shown.nodes().filter(|&node| matches!(shown.label(node), Shown::Written { .. }));
        written
            .map(|node| {
                (self.mark(*shown.label(node), None, None).label.into(), shown.children(node).len())
            })
            .collect()
    }

    /// The titles of what is read and of what is written.
    fn sides(&self) -> (&'static str, &'static str) {
        if self.machine.is_reversed { ("output", "input") } else { ("input", "output") }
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
        let stage = u64::from(matches!(self.machine.name, "N" | "R"));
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
                    tone: current_if(Some(by) == current),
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
                    tone: match (Some(number) == stuck, is_new) {
                        (true, _) => Tone::Bad,
                        (_, true) => Tone::Current,
                        _ => Tone::Plain,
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
        with_rules(node, self.machine.sources(rule))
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
        let stuck = stuck.map(|_| self.blamed);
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
            let tags = with_rules(Tags::of("node", node.index()), rules);
            Mark {
                tone,
                notes: here.map(name).collect(),
                tags,
                ..Mark::new(input.label(node).as_str())
            }
        };
        Picture::of(input, at.lens("input", input, centre), mark).titled(self.sides().0)
    }
}
