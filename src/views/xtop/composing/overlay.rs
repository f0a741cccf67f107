//! A left side of N laid over a right side of M, and their most general unifier.

use super::super::sketch::{Sketch, tree_of};
use super::Composing;
use crate::contract::{Block, Entry, Panel, code};
use crate::draw::{Colour, Figure, Form, Mark, Note, Tone};
use crate::tiburon::term::{self, Node};
use crate::tree::Tree;
use crate::xtop::compose::{Meeting, Site, meetings, variable_numbers};
use crate::xtop::{RuleId, write_term};

/// One of the two trees. As in the paper, M's variables are y and N's are z.
struct Layer<'a> {
    term: &'a [Node],
    letter: char,
    colour: Colour,
    /// For each position, the number of the variable there.
    numbers: Vec<u32>,
}

pub(super) struct Overlaid<'a> {
    composing: &'a Composing,
    output: Layer<'a>,
    pattern: Layer<'a>,
    overhang: Option<Meeting>,
}

impl Composing {
    pub(super) fn overlaid(
        &self,
        rule: RuleId,
        site: Site,
        overhang: Option<Meeting>,
    ) -> Overlaid<'_> {
        let output = term::subterm(&self.loaded.first.transducer.rule(site.rule).right, site.at);
        let pattern = &self.composed().prepared.transducer.rule(rule).left;
        let read = output.iter().map(|node| if let Node::Call(_, var) = node { *var } else { 0 });
        Overlaid {
            composing: self,
            output: Layer {
                term: output,
                letter: 'y',
                colour: Colour::nth(0),
                numbers: read.collect(),
            },
            pattern: Layer {
                term: pattern,
                letter: 'z',
                colour: Colour::nth(1),
                numbers: variable_numbers(pattern),
            },
            overhang,
        }
    }
}

impl Overlaid<'_> {
    fn label(&self, layer: &Layer, at: usize) -> String {
        let symbols = &self.composing.composed().prepared.transducer.symbols;
        match layer.term[at] {
            Node::Symbol(symbol, _) => symbols.name(symbol).to_string(),
            Node::Var(Some(label)) => {
                format!("{}{}:{}", layer.letter, layer.numbers[at], symbols.name(label))
            }
            _ => format!("{}{}", layer.letter, layer.numbers[at]),
        }
    }

    fn text(&self, layer: &Layer, top: usize) -> String {
        let (mut text, mut at) = (String::new(), top..);
        write_term(&mut text, term::subterm(layer.term, top).iter().copied(), |text, _| {
            text.extend(at.next().map(|at| self.label(layer, at)));
        });
        text
    }

    fn marks(&self, layer: &Layer, top: usize) -> Vec<(Mark, usize)> {
        let mark = |at: usize| {
            let form = if matches!(layer.term[at], Node::Symbol(..)) {
                Form::Symbol
            } else {
                Form::Variable
            };
            (
                Mark { form, colour: Some(layer.colour), ..Mark::new(self.label(layer, at)) },
                layer.term[at].arity(),
            )
        };
        (top..term::end(layer.term, top)).map(mark).collect()
    }

    /// The variable that the unifier binds at a meeting, and the layer and place of its value.
    fn binding(&self, meeting: Meeting) -> (String, &Layer<'_>, usize) {
        let looks_further = self.pattern.term[meeting.pattern] != Node::Var(None);
        if looks_further && matches!(self.output.term[meeting.output], Node::Call(..)) {
            (self.label(&self.output, meeting.output), &self.pattern, meeting.pattern)
        } else {
            (self.label(&self.pattern, meeting.pattern), &self.output, meeting.output)
        }
    }

    /// What both trees become under the unifier. Nodes that they share have no tint.
    fn unified(&self) -> Tree<Mark> {
        let (mut nodes, mut at) = (Vec::new(), 0);
        let shared =
            |at: usize| (Mark::new(self.label(&self.output, at)), self.output.term[at].arity());
        for meeting in meetings(self.output.term, self.pattern.term) {
            nodes.extend((at..meeting.output).map(shared));
            let (variable, layer, top) = self.binding(meeting);
            let mut marks = self.marks(layer, top);
            let tone = if Some(meeting) == self.overhang { Tone::Bad } else { Tone::Plain };
            marks[0].0.tone = tone;
            marks[0].0.notes.push(Note::new(format!("= {variable}"), tone));
            nodes.extend(marks);
            at = term::end(self.output.term, meeting.output);
        }
        nodes.extend((at..self.output.term.len()).map(shared));
        tree_of(nodes)
    }

    pub fn figure(&self, step: usize) -> Figure {
        let mut sketch = Sketch::new(step);
        sketch.tree(&tree_of(self.marks(&self.output, 0)), "M writes");
        sketch.sign("+").tree(&tree_of(self.marks(&self.pattern, 0)), "N reads");
        sketch.sign("=").tree(&self.unified(), "overlaid");
        sketch.finish()
    }

    pub fn caption(&self) -> String {
        let (output, pattern) =
            (code(&self.text(&self.output, 0), 50), code(&self.text(&self.pattern, 0), 50));
        match self.overhang {
            Some(Meeting { output: at, pattern: wanted }) => format!(
                "N’s {pattern} clashes with M’s {output}: it wants {} where M has only {}, which a later rule will write.",
                code(&self.text(&self.pattern, wanted), 40),
                code(&self.label(&self.output, at), 10),
            ),
            None => format!(
                "N’s {pattern} is compatible: it fits M’s {output}, and never looks deeper than a rule of M writes."
            ),
        }
    }

    pub fn panel(&self) -> Panel {
        let entry = |meeting| {
            let (variable, layer, top) = self.binding(meeting);
            let overhangs = layer.letter == self.pattern.letter;
            Entry {
                tone: if overhangs { Tone::Bad } else { Tone::Plain },
                note: if overhangs {
                    "A variable of M gets more than a variable.".into()
                } else {
                    String::new()
                },
                ..Entry::new(code(&format!("{variable} ↦ {}", self.text(layer, top)), 80))
            }
        };
        let entries: Vec<_> =
            meetings(self.output.term, self.pattern.term).take(20).map(entry).collect();
        let block = if entries.is_empty() {
            Block::Text("The trees are equal already.".into())
        } else {
            Block::List(entries)
        };
        Panel::new("Most general unifier", vec![block])
    }
}
