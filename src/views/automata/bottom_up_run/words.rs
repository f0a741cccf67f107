//! In an unranked automaton the states of a node's children are a word. This shows that word, and how
//! far a rule's expression gets through it.

use super::super::machine::Machine;
use super::{BottomUpRun, Side};
use crate::automata::{Reading, StateId};
use crate::collections::IndexSet;
use crate::contract::{Frame, Highlight, code};
use crate::document::Editor;
use crate::draw::{Form, Mark, Part, Sentence, Tone};
use crate::prose::shortened;
use crate::tree::NodeId;

/// A longer word is shown round the place where it fails.
const MOST_LETTERS: usize = 10;

impl BottomUpRun {
    /// A rule that fits, or else the one that gets furthest. `None` in a ranked automaton.
    fn best_reading<'a>(
        &self,
        machine: &'a Machine,
        side: &Side,
        node: NodeId,
    ) -> Option<Reading<'a>> {
        machine.unranked()?.best_reading(&machine.automaton, &side.run, node)
    }

    fn letter(machine: &Machine, side: &Side, child: NodeId) -> String {
        match side.run.states(child) {
            &[state] => machine.name(state),
            states => machine.set(states),
        }
    }

    /// The last of `children`, as a word.
    fn word(machine: &Machine, side: &Side, children: &[NodeId]) -> String {
        let (cut, shown) = children.split_at(children.len().saturating_sub(MOST_LETTERS));
        let letters = shown.iter().map(|&child| Self::letter(machine, side, child));
        code(
            &Vec::from_iter((!cut.is_empty()).then(|| "…".into()).into_iter().chain(letters))
                .join(" "),
            200,
        )
    }

    /// Ends the clause on how a node got its states.
    pub(super) fn word_remark(&self, machine: &Machine, side: &Side, node: NodeId) -> String {
        match self.tree.children(node) {
            children @ [_, ..] if machine.unranked().is_some() => {
                format!(", as its children's states spell {}", Self::word(machine, side, children))
            }
            _ => String::new(),
        }
    }

    /// Why no expression matches, as a clause.
    pub(super) fn why_unmatched(
        &self,
        machine: &Machine,
        side: &Side,
        node: NodeId,
    ) -> Option<String> {
        if let Some(root) = crate::text::xml_root_wanted(self.tree.label(node)) {
            return Some(format!("the document names `{root}` as its root, but has another"));
        }
        let (reading, children) =
            (self.best_reading(machine, side, node)?, self.tree.children(node));
        let (read, rest) = children.split_at(reading.children);
        let next: IndexSet<StateId> = reading.next.iter().map(|&(state, _)| state).collect();
        let wanted = match Vec::from_iter(next)[..] {
            [] => "no more children".into(),
            [state] => format!("`{}`", machine.name(state)),
            ref states => format!("one of `{}`", machine.set(states)),
        };
        let end = if reading.may_end && !reading.next.is_empty() { " or the end" } else { "" };
        let place = if read.is_empty() {
            "first".into()
        } else {
            format!("after {}", Self::word(machine, side, read))
        };
        let found = match rest.first() {
            Some(&child) => {
                format!("child {} is {}", read.len() + 1, Self::word(machine, side, &[child]))
            }
            None if read.is_empty() => "there are no children".into(),
            None => "the children end there".into(),
        };
        let rule = code(&machine.left_side(reading.rule.id()), 80);
        Some(match read.is_empty() && reading.next.is_empty() {
            true => format!("its only rule is for a leaf, and {found}"),
            false => format!("{rule} wants {wanted}{end} {place}, but {found}"),
        })
    }

    /// Puts the word of `node` under the tree, and marks in the editor what its rule wanted.
    pub(super) fn show_word(
        &self,
        machine: &Machine,
        side: &Side,
        node: NodeId,
        frame: &mut Frame,
    ) {
        let children = self.tree.children(node);
        let Some(reading) = self.best_reading(machine, side, node).filter(|_| !children.is_empty())
        else {
            return;
        };
        let fits = !side.run.states(node).is_empty();
        let first = (reading.children + 2).min(children.len()).saturating_sub(MOST_LETTERS);
        let letter = |(position, &child): (usize, &NodeId)| {
            let tone = match position.cmp(&reading.children) {
                std::cmp::Ordering::Less => Tone::Good,
                std::cmp::Ordering::Equal => Tone::Bad,
                std::cmp::Ordering::Greater => Tone::Faded,
            };
            Mark { form: Form::State, tone, ..Mark::new(Self::letter(machine, side, child)) }
        };
        let mut words = Vec::from_iter((first > 0).then(|| Mark::new("…")));
        words.extend(children.iter().enumerate().skip(first).take(MOST_LETTERS).map(letter));
        words.extend((first + MOST_LETTERS < children.len()).then(|| Mark::new("…")));
        if !fits && reading.children == children.len() {
            words.push(Mark { form: Form::Variable, tone: Tone::Bad, ..Mark::new("?") });
        }
        let expression = shortened(&machine.children_text(reading.rule.id()), 60);
        let sign =
            Part::Sign(format!("{} {expression}", if fits { "matches" } else { "does not match" }));
        frame.figure.rows.push(vec![Part::Words(Sentence { words, ..Sentence::default() }), sign]);
        if !fits {
            frame.rules.extend(machine.number(reading.rule.id()));
            let wanted = reading.next.iter().filter_map(|&(_, label)| label).take(50);
            frame.highlights.extend(wanted.map(|span| (Editor::Rules, span, Highlight::Failed)));
        }
    }
}
