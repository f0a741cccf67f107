//! A left side of N laid over a right side of M, and their most general unifier.

use super::super::sketch::{Pair, Side, Sketch, tree_of};
use super::super::wording::side_text;
use super::Composing;
use super::steps::{FIRST_TINT, SECOND_TINT, Told};
use crate::contract::{Block, Entry, Panel, code};
use crate::draw::{Beat, Colour, Form, Mark, Note, Tone};
use crate::tree::Tree;
use crate::xtop::algorithms::compose::{Meeting, Site, meetings, variable_numbers};
use crate::xtop::term;
use crate::xtop::term::Node;
use crate::xtop::{Rule, RuleId, Transducer};

/// One of the two trees. Each keeps the names that its rule gives its variables.
struct Layer<'a> {
    owner: char,
    names: &'a Transducer,
    rule: &'a Rule,
    term: &'a [Node],
    colour: Colour,
    /// For each position, the number of the first variable from there on.
    numbers: Vec<u32>,
}

impl Layer<'_> {
    fn text(&self, top: usize) -> String {
        side_text(self.names, self.rule, term::subterm(self.term, top), self.numbers[top] as usize)
    }

    fn label(&self, at: usize) -> String {
        match self.term[at] {
            Node::Symbol(symbol, _) => self.names.symbols.name(symbol).to_string(),
            _ => self.text(at).trim_end_matches(':').into(),
        }
    }

    fn marks(&self, top: usize) -> Vec<(Mark, usize)> {
        let mark = |at: usize| {
            let form = match self.term[at] {
                Node::Var(_) => Form::Variable,
                Node::Call(..) => Form::State,
                _ => Form::Symbol,
            };
            (
                Mark { form, colour: Some(self.colour), ..Mark::new(self.label(at)) },
                self.term[at].arity(),
            )
        };
        (top..term::end(self.term, top)).map(mark).collect()
    }
}

pub(super) struct Overlaid<'a> {
    output: Layer<'a>,
    pattern: Layer<'a>,
    overhang: Option<Meeting>,
    /// Whether N's rule is a part of one that was cut.
    is_part: bool,
}

impl Composing {
    pub(super) fn overlaid(
        &self,
        id: RuleId,
        site: Site,
        overhang: Option<Meeting>,
    ) -> Overlaid<'_> {
        let (first, second) =
            (&*self.loaded.first.transducer, &self.composed().prepared.transducer);
        let layer = |owner, names, rule, term, tint| Layer {
            owner,
            names,
            rule,
            term,
            colour: Colour::nth(tint),
            numbers: variable_numbers(term),
        };
        let (writer, reader) = (first.rule(site.rule), second.rule(id));
        Overlaid {
            output: layer('M', first, writer, term::subterm(&writer.right, site.at), FIRST_TINT),
            pattern: layer('N', second, reader, &reader.left, SECOND_TINT),
            overhang,
            is_part: id.index() >= self.loaded.last().transducer.rule_count(),
        }
    }
}

impl Overlaid<'_> {
    /// The variable or call that the unifier binds at a meeting, and its value, each in its layer.
    fn binding(&self, meeting: Meeting) -> [(&Layer<'_>, usize); 2] {
        let (output, pattern) = ((&self.output, meeting.output), (&self.pattern, meeting.pattern));
        let looks_further = self.pattern.term[meeting.pattern] != Node::Var(None);
        let is_open = matches!(self.output.term[meeting.output], Node::Call(..));
        if looks_further && is_open { [output, pattern] } else { [pattern, output] }
    }

    /// What both trees become under the unifier. Nodes that they share have no tint.
    fn unified(&self) -> Tree<Mark> {
        let (mut nodes, mut at) = (Vec::new(), 0);
        let shared = |at: usize| (Mark::new(self.output.label(at)), self.output.term[at].arity());
        for meeting in meetings(self.output.term, self.pattern.term) {
            nodes.extend((at..meeting.output).map(shared));
            let [(bound, place), (layer, top)] = self.binding(meeting);
            let mut marks = layer.marks(top);
            let tone = if Some(meeting) == self.overhang { Tone::Bad } else { Tone::Plain };
            marks[0].0.tone = tone;
            marks[0]
                .0
                .notes
                .push(Note::new(format!("{}’s {}", bound.owner, bound.label(place)), tone));
            nodes.extend(marks);
            at = term::end(self.output.term, meeting.output);
        }
        nodes.extend((at..self.output.term.len()).map(shared));
        tree_of(nodes)
    }

    pub fn draw(&self, sketch: &mut Sketch) -> Told {
        let Layer { names, rule, .. } = self.output;
        let written = if rule.uses().iter().all(|&uses| uses == 1) {
            let reversed = rule.reversed(|state, _| state);
            let tint = |side, _, mark: &mut Mark| {
                mark.colour =
                    mark.colour.or((side == Side::Left && mark.form == Form::Symbol)
                        .then_some(self.output.colour));
            };
            sketch.styled(&Pair::new(names, &reversed, "found: a reversed rule of M"), tint).left
        } else {
            sketch.tree(&tree_of(self.output.marks(0)), "a right side of M")
        };
        let read = sketch.sign(" ").tree(&tree_of(self.pattern.marks(0)), "a left side of N");
        sketch.end_row().beat(Beat::of_rows(0..1)).out_of([[read, written].concat()]);
        sketch.tree(&self.unified(), "one laid over the other");
        let [output, pattern] = [&self.output, &self.pattern].map(|layer| code(&layer.text(0), 50));
        let key = "Pink is what M writes, and violet what N reads. The reversed rule is found by the symbols on its left side. Below, each of its variables has its state back.";
        let again = if self.is_part { "The parts of a cut rule are checked too. " } else { "" };
        match self.overhang {
            Some(Meeting { output: at, pattern: wanted }) => Told::new(
                format!(
                    "{again}N’s {pattern} clashes with M’s {output}: it wants to see {} where M has only the call {}, which a later rule will fill.",
                    code(&self.pattern.text(wanted), 40),
                    code(&self.output.label(at), 30),
                ),
                format!(
                    "{key} From this rule of M alone, nobody can tell whether N’s rule will apply. So N’s rule will be cut at the red node."
                ),
            ),
            None => Told::new(
                format!(
                    "{again}N’s {pattern} is compatible: it fits M’s {output}, and never looks deeper than a rule of M writes."
                ),
                format!(
                    "{key} Wherever M has a call, N has only a variable, which takes anything. So this rule of N can be fused as it is."
                ),
            ),
        }
    }

    pub fn panel(&self) -> Panel {
        let entry = |meeting| {
            let [(bound, place), (layer, top)] = self.binding(meeting);
            let overhangs = layer.owner == self.pattern.owner;
            let (name, value) = (code(&bound.label(place), 30), code(&layer.text(top), 60));
            Entry {
                tone: if overhangs { Tone::Bad } else { Tone::Plain },
                note: if overhangs { "M has not written this yet." } else { "" }.into(),
                ..Entry::new(format!("{}’s {name} ↦ {}’s {value}", bound.owner, layer.owner))
            }
        };
        let entries: Vec<_> =
            meetings(self.output.term, self.pattern.term).take(20).map(entry).collect();
        let blocks = if entries.is_empty() {
            vec![Block::Text("The trees are equal already, so the unifier is empty.".into())]
        } else {
            let text = "The unifier makes the two trees equal, by putting what follows each ↦ for what precedes it. M and N each number their own variables.";
            vec![Block::Text(text.into()), Block::List(entries)]
        };
        Panel::new("Most general unifier", blocks).giving_nothing_away()
    }
}
