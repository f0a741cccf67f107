//! Are two automata the same language? If not, a smallest tree that differs runs through both.

use std::rc::Rc;

use super::bottom_up_run::{self, SIDES};
use super::machine::term;
use super::settings::{Compared, TREE};
use super::{Automata, conversion};
use crate::contract::{Action, Block, Entry, Failure, Panel, Run, code, current_if};
use crate::document::Settings;
use crate::draw::Tone;
use crate::limits::Budget;
use crate::prose::{counted, shortened};
use crate::tree::Tree;

const PICKS: [Compared; 2] = [Compared::First, Compared::Second];

/// For each side, a smallest tree that only it accepts.
pub(super) struct Comparison {
    only: [Option<Found>; 2],
    /// Whose tree is on the canvas; `None` for one of the reader's own.
    shown: Option<usize>,
    has_input: bool,
}

struct Found {
    term: String,
    nodes: usize,
}

pub(super) fn run(
    program: Rc<Automata>,
    input: Option<&str>,
    picks: &Settings,
    budget: &mut Budget,
) -> Result<Box<dyn Run>, Failure> {
    let Some(second) = &program.second else {
        return Ok(conversion::overview(
            program,
            "Type a second automaton to compare this one with.",
        ));
    };
    let (a, b) = (&program.first.automaton, &second.automaton);
    let mut trees = [a.counterexample(b, budget)?, b.counterexample(a, budget)?];
    let found = |tree: &Tree| Found { term: term(tree), nodes: tree.node_count() };
    let only = trees.each_ref().map(|tree| tree.as_ref().map(found));
    let mut comparison = Comparison { only, shown: None, has_input: input.is_some() };
    comparison.shown = match TREE.get(picks) {
        Some(Compared::Input) if input.is_some() => None,
        pick => (0..2)
            .find(|&side| pick == Some(PICKS[side]) && trees[side].is_some())
            .or(comparison.smaller()),
    };
    let tree = match (comparison.shown.and_then(|side| trees[side].take()), input) {
        (Some(tree), _) => Some(tree),
        (None, Some(input)) => Some(program.dialect.tree(input)?),
        (None, None) => a.witness(budget)?,
    };
    match tree {
        Some(tree) => bottom_up_run::run(program, tree, Some(comparison), budget),
        None => Ok(conversion::overview(
            program,
            "The two automata are equivalent: neither accepts any tree.",
        )),
    }
}

pub(super) fn show_input() -> Action {
    TREE.set(Compared::Input)
}

impl Comparison {
    fn smaller(&self) -> Option<usize> {
        (0..2)
            .filter_map(|side| Some((self.only[side].as_ref()?.nodes, side)))
            .min()
            .map(|(_, side)| side)
    }

    /// "first" or "second", if the tree in view is one that only that automaton accepts.
    pub fn shown_side(&self) -> Option<&'static str> {
        self.shown.map(|side| SIDES[side])
    }

    pub fn summary(&self) -> (Tone, String) {
        match self.smaller().and_then(|side| Some((SIDES[side], self.only[side].as_ref()?))) {
            Some((side, found)) => (
                Tone::Bad,
                format!("not equivalent: only the {side} accepts {}", shortened(&found.term, 50)),
            ),
            None => (Tone::Good, "equivalent: they accept the same trees".into()),
        }
    }

    pub fn panel(&self) -> Panel {
        let tone = |shown| current_if(self.shown == shown);
        let entry = |side: usize| {
            let (this, other) = (SIDES[side], SIDES[1 - side]);
            match &self.only[side] {
                Some(found) => Entry {
                    detail: counted(found.nodes, "node"),
                    note: format!("A smallest tree that only the {this} accepts."),
                    tone: tone(Some(side)),
                    ..Entry::button(code(&found.term, 80), TREE.set(PICKS[side]))
                },
                None => Entry {
                    note: format!("The {other} accepts every tree that the {this} does."),
                    tone: Tone::Good,
                    ..Entry::new(format!("{this} ⊆ {other}"))
                },
            }
        };
        let mut entries = vec![entry(0), entry(1)];
        if self.has_input && self.smaller().is_some() {
            entries.push(Entry {
                tone: tone(None),
                ..Entry::button("Run the tree from my list instead", show_input())
            });
        }
        let keep = self.shown.and_then(|side| self.only[side].as_ref()).map(|found| {
            Block::button("Add this tree to my list", Action::AddInput(found.term.clone()))
        });
        Panel::new("Comparison", [Block::List(entries)].into_iter().chain(keep).collect())
    }
}
