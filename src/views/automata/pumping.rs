//! The pumping lemma on one tree: its run, a state that repeats on a path, the three parts that this
//! cuts the tree into, and the tree with the middle part any number of times.

use std::rc::Rc;

use super::figure::state_notes;
use super::machine::term;
use super::{Automata, conversion, language};
use crate::automata::{self, HOLE, Pump};
use crate::contract::{Action, At, Block, Entry, Failure, Frame, Panel, Question, Run, code};
use crate::draw::{Colour, Figure, Form, Mark, Note, Part, Picture, Region, Tags, Tone};
use crate::limits::{Budget, LimitReached};
use crate::prose::{capitalized, counted};
use crate::tree::{NodeId, Tree};

const PARTS: [&str; 3] = ["outer", "loop", "inner"];
/// A tree to suggest is looked for among this many smallest ones.
const TRIED: usize = 40;

struct Pumping {
    program: Rc<Automata>,
    tree: Tree,
    run: automata::Run,
    pump: Option<Pump>,
    /// A tree that can be pumped, if this one cannot.
    suggestion: Option<String>,
}

pub(super) fn run(
    program: Rc<Automata>,
    input: Option<&str>,
    budget: &mut Budget,
) -> Result<Box<dyn Run>, Failure> {
    let automaton = &program.first.automaton;
    let mut attempt = |tree: Tree| {
        let run = automaton.run(&tree, budget)?;
        Ok::<_, LimitReached>((automaton.pump_in(&tree, &run, budget)?, tree, run))
    };
    let own = input
        .map(|input| program.dialect.tree(input))
        .transpose()?
        .map(&mut attempt)
        .transpose()?;
    let mut other = None;
    if own.as_ref().is_none_or(|own| own.0.is_none()) {
        let trees = language::accepted(automaton, TRIED).unwrap_or_default();
        other = trees
            .into_iter()
            .map_while(|tree| attempt(tree).ok())
            .find(|(pump, _, _)| pump.is_some());
    }
    let suggestion = other.as_ref().filter(|_| own.is_some()).map(|(_, tree, _)| term(tree));
    let Some((pump, tree, run)) = own.or(other) else {
        return Ok(conversion::overview(
            program,
            "Type an accepted tree with a long path, to see it pumped.",
        ));
    };
    LimitReached::check_tree(
        tree.node_count() + pump.map_or(0, |pump| program.times * tree.size(pump.upper)),
    )?;
    Ok(Box::new(Pumping { program, tree, run, pump, suggestion }))
}

fn times(count: usize) -> String {
    match count {
        0 => "left out".into(),
        1 => "once".into(),
        2 => "twice".into(),
        _ => format!("{count} times"),
    }
}

impl Pumping {
    fn state_note(&self, pump: Pump) -> Vec<Note> {
        state_notes(&self.program.first, &[pump.state], |_| Tone::Current)
    }

    /// The run, with the path of `pump` picked out.
    fn run_picture(&self, at: &At, pump: Option<Pump>) -> Picture {
        let mark = |node| {
            let is_end = pump.is_some_and(|pump| node == pump.upper || node == pump.lower);
            let tone = match pump {
                _ if is_end => Tone::Current,
                Some(pump) if !self.tree.contains(node, pump.lower) => Tone::Faded,
                _ => Tone::Plain,
            };
            let note_tone = |state| match pump {
                Some(pump) if is_end && state == Some(pump.state) => Tone::Current,
                Some(_) => Tone::Faded,
                None if at.predicts => Tone::Hidden,
                None => Tone::Plain,
            };
            let notes = state_notes(&self.program.first, self.run.states(node), note_tone);
            Mark {
                tone,
                notes,
                key: Some(node.index() as u64),
                ..Mark::new(self.tree.label(node).as_str())
            }
        };
        Picture::of(
            &self.tree,
            at.lens("input", &self.tree, pump.map_or(NodeId::ROOT, |pump| pump.lower)),
            mark,
        )
    }

    fn region(part: usize) -> Region {
        let (name, colour) = (PARTS[part].into(), Colour::nth(part));
        Region {
            name,
            detail: String::new(),
            colour,
            tone: Tone::Plain,
            tags: Tags::of("piece", part),
        }
    }

    fn parts_figure(&self, at: &At, pump: Pump) -> Figure {
        let (tops, holes) =
            ([NodeId::ROOT, pump.upper, pump.lower], [Some(pump.upper), Some(pump.lower), None]);
        let picture = |(part, tree): (usize, Tree)| {
            let hole = holes[part].map(|hole| hole.index() - tops[part].index());
            let mark = |node: NodeId| {
                // A node after the hole comes after all that was cut out.
                let cut = holes[part]
                    .filter(|_| hole < Some(node.index()))
                    .map_or(0, |node| self.tree.size(node) - 1);
                let is_hole = hole == Some(node.index());
                let has_state = is_hole || part > 0 && node == NodeId::ROOT;
                Mark {
                    form: if is_hole { Form::Variable } else { Form::Symbol },
                    region: Some(part),
                    notes: if has_state { self.state_note(pump) } else { Vec::new() },
                    key: (!is_hole).then_some((tops[part].index() + node.index() + cut) as u64),
                    ..Mark::new(tree.label(node).as_str())
                }
            };
            let lens = at.lens(PARTS[part], &tree, NodeId::ROOT);
            Part::from(Picture::of(&tree, lens, mark).with_regions(Self::region).named(PARTS[part]))
        };
        Figure::default().row(pump.parts(&self.tree).into_iter().enumerate().map(picture))
    }

    fn pumped_picture(&self, at: &At, pump: Pump) -> Picture {
        let (count, pumped) = (self.program.times, pump.copies(&self.tree, self.program.times));
        let is_loop = |copy| (1..=count).contains(&copy);
        let mark = |node| {
            let (original, copy) = *pumped.label(node);
            let is_joint =
                copy > 0 && pumped.parent(node).is_none_or(|parent| pumped.label(parent).1 != copy);
            let key = |copy: usize| (original.index() + copy * self.tree.node_count()) as u64;
            Mark {
                region: Some(copy),
                notes: if is_joint { self.state_note(pump) } else { Vec::new() },
                key: Some(key(if is_loop(copy) { copy - 1 } else { 0 })),
                born_from: (is_loop(copy) && copy > 1).then(|| key(0)),
                ..Mark::new(self.tree.label(original).as_str())
            }
        };
        let region = |copy| match copy {
            0 => Self::region(0),
            _ if is_loop(copy) => Region { name: format!("loop {copy}"), ..Self::region(1) },
            _ => Self::region(2),
        };
        Picture::of(&pumped, at.lens("pumped", &pumped, NodeId::ROOT), mark)
            .with_regions(region)
            .named("pumped")
    }

    fn parts_panel(&self, pump: Pump) -> Panel {
        let entry = |(part, tree): (usize, &Tree)| Entry {
            detail: PARTS[part].into(),
            colour: Some(Colour::nth(part)),
            tags: Tags::of("piece", part),
            ..Entry::new(code(&term(tree), 80))
        };
        let pumped = pump.pumped(&self.tree, self.program.times);
        let keep = Block::button("Add the pumped tree to my list", Action::AddInput(term(&pumped)));
        Panel::new(
            "Parts",
            vec![Block::List(pump.parts(&self.tree).iter().enumerate().map(entry).collect()), keep],
        )
    }

    fn without_pump(&self, at: &At) -> Frame {
        let states = self.program.first.named_states;
        let caption = match self.run.is_accepted() {
            true => format!(
                "No accepting run of this tree has a state twice on one path. With {}, a path of {} would have to.",
                counted(states, "state"),
                counted(states + 1, "node")
            ),
            false => "This tree is rejected, and only an accepted tree can be pumped.".into(),
        };
        let suggestion = self.suggestion.iter().map(|tree| {
            let button =
                Block::button(format!("Pump {}", code(tree, 60)), Action::ShowInput(tree.clone()));
            Panel::new("A tree that can be pumped", vec![button])
        });
        let panels = suggestion.chain([self.program.language()]).collect();
        Frame {
            caption,
            figure: Figure::of(self.run_picture(at, None)),
            panels,
            ..Frame::default()
        }
    }
}

impl Run for Pumping {
    fn summary(&self) -> (Tone, String) {
        match self.pump {
            Some(pump) => (
                Tone::Good,
                format!(
                    "{} repeats on a path, so the tree can be pumped",
                    self.program.first.name(pump.state)
                ),
            ),
            None if self.run.is_accepted() => {
                (Tone::Plain, "accepted, but no state repeats on a path".into())
            }
            None => (Tone::Bad, "rejected, so there is nothing to pump".into()),
        }
    }

    fn steps(&self) -> usize {
        if self.pump.is_some() { 4 } else { 1 }
    }

    fn frame(&self, at: &At) -> Frame {
        let Some(pump) = self.pump else { return self.without_pump(at) };
        let (state, states) =
            (self.program.first.name(pump.state), self.program.first.named_states);
        let [upper, lower] = [pump.upper, pump.lower].map(|node| self.tree.describe(node));
        let (caption, figure) = match at.step {
            0 => (
                format!(
                    "This tree is accepted. The automaton has only {}, so on a long path some state must come again.",
                    counted(states, "state")
                ),
                Figure::of(self.run_picture(at, None)),
            ),
            1 => (
                format!(
                    "{} and, below it, {lower} both have the state `{state}` in an accepting run.",
                    capitalized(&upper)
                ),
                Figure::of(self.run_picture(at, Some(pump))),
            ),
            2 => (
                format!(
                    "Cut at both nodes. The part between is a loop: with `{state}` in its hole `{HOLE}`, it gets `{state}` again."
                ),
                self.parts_figure(at, pump),
            ),
            _ => (
                format!(
                    "With the loop {}, the outer part still finds `{state}` in its hole. So the tree is accepted, and it is for any number of loops.",
                    times(self.program.times)
                ),
                Figure::of(self.pumped_picture(at, pump)),
            ),
        };
        Frame {
            caption,
            figure,
            panels: vec![self.parts_panel(pump), self.program.language()],
            ..Frame::default()
        }
    }

    fn question(&self, step: usize) -> Option<Question> {
        let (machine, pump) = (&self.program.first, self.pump?);
        let (state, ends) = (machine.name(pump.state), [pump.upper, pump.lower]);
        if step == 1 {
            let lacking = |other| ends.into_iter().find(|&node| !self.run.can_take(node, other));
            let others =
                machine.automaton.states().filter(|&state| machine.is_named(state)).filter_map(
                    |other| {
                        let why = format!(
                            "{} cannot take `{}`.",
                            capitalized(&self.tree.describe(lacking(other)?)),
                            machine.name(other)
                        );
                        Some((machine.name(other), why))
                    },
                );
            let [upper, lower] = ends.map(|node| self.tree.describe(node));
            return Question::new(
                format!("Which state do {upper} and {lower} share?"),
                state,
                others,
            )
            .map(|question| question.about("input", pump.lower));
        }
        let why = format!(
            "Each loop takes `{state}` to `{state}`, and the outer part sees only that state."
        );
        let wrong = ["only with one loop", "only with one loop or more"]
            .map(|answer| (answer.into(), why.clone()));
        Question::new(
            "With how many loops is the tree accepted?",
            "with any number, even none".into(),
            wrong,
        )
        .filter(|_| step == 3)
    }
}
