//! Minimization. Step 0 has all states in one block, each later step splits one block and shows
//! a context that tells its parts apart, and the last shows the minimal automaton.

use std::rc::Rc;

use super::conversion::{adopt, result_panel};
use super::machine::{Machine, ROWS_PER_PAGE, term};
use super::{Automata, MOST_STEPS};
use crate::automata::{Context, HOLE, Refinement, RuleId, Split, StateId, Steps};
use crate::contract::{
    Action, At, Block, CommandName, Entry, Failure, Frame, Panel, Question, Run, code, current_if,
};
use crate::draw::{Colour, Figure, Form, Lens, Mark, Part, Picture, Tags, Tone};
use crate::limits::Budget;
use crate::prose::{capitalized, counted, shortened, thousands};
use crate::tree::NodeId;

struct Minimization {
    program: Rc<Automata>,
    refinement: Refinement,
    start: Machine,
    minimal: Machine,
}

pub(super) fn run(program: Rc<Automata>, budget: &mut Budget) -> Result<Box<dyn Run>, Failure> {
    let refinement = program.first.automaton.refinement(Steps::First(MOST_STEPS), budget)?;
    let [start, minimal] =
        [&refinement.start, &refinement.minimal].map(|automaton| Machine::made(automaton.clone()));
    Ok(Box::new(Minimization { program, refinement, start, minimal }))
}

/// A, B, and so on; after Z, numbers.
fn block_name(block: usize) -> String {
    ('A'..='Z').nth(block).map_or_else(|| format!("B{}", block + 1), String::from)
}

impl Minimization {
    fn split_at(&self, step: usize) -> Option<&Split> {
        self.refinement.splits.get(step.checked_sub(1)?)
    }

    /// The one rule of a split with a hole in it, as in `f(□, q)`.
    fn letter(&self, split: &Split) -> Option<String> {
        let (rule, hole) = split.rule?;
        let children = self.start.automaton.rule(rule).children.iter().enumerate();
        let names: Vec<_> = children
            .map(|(at, &s)| if at == hole { HOLE.into() } else { self.start.name(s) })
            .collect();
        Some(shortened(&format!("{}({})", self.start.symbol(rule), names.join(", ")), 80))
    }

    /// Why a split parts its two states, as a clause.
    fn reason(&self, step: usize, split: &Split) -> String {
        let (p, q) = (self.start.name(split.parted.0), self.start.name(split.parted.1));
        let Some((letter, step_up)) = self.letter(split).zip(split.rule) else {
            return format!("`{p}` is final and `{q}` is not");
        };
        let blocks = self.refinement.blocks_after(step - 1);
        let place = |state| match self.refinement.fill(step_up, state) {
            Some(target) => format!("into block {}", block_name(blocks[target.index()])),
            None => "nowhere".into(),
        };
        format!(
            "`{letter}` takes `{p}` {} but `{q}` {}",
            place(split.parted.0),
            place(split.parted.1)
        )
    }

    fn caption(&self, step: usize) -> String {
        let (first, states) = (&self.program.first.automaton, self.start.automaton.state_count());
        if let Some(split) = self.split_at(step) {
            let (old, moved) = (block_name(split.block), self.start.names(&split.moved));

            return format!(
                "{}, so block {old} gives up `{moved}` to the new block {}.",
                self.reason(step, split),
                block_name(step)
            );
        }
        let all = if states == 1 {
            "the one state starts".into()
        } else {
            format!("all {} states start", thousands(states))
        };
        let is_deterministic = first.is_deterministic();
        match step {
            _ if states == 0 => {
                "No tree is accepted, so the minimal automaton has no states.".into()
            }
            0 if is_deterministic && states == first.state_count() => {
                format!("{} in one block.", capitalized(&all))
            }
            0 if is_deterministic => {
                format!("With the useless states trimmed away, {all} in one block.")
            }
            0 => format!("With the automaton trimmed and made deterministic, {all} in one block."),
            _ if states == self.refinement.block_count => {
                "Every state ends in a block of its own, so none can be merged.".into()
            }
            _ => "No context splits a block any further, so each block becomes one state, \
                  named after its first member."
                .into(),
        }
    }

    /// The place of a rule in `Program::rules`, unless it came from determinizing.
    fn written(&self, rule: RuleId) -> Option<usize> {
        let (first, start) = (&self.program.first.automaton, &self.start.automaton);
        let rule = start.rule(rule);
        let own = |&state: &StateId| first.find_state(start.state_name(state));
        let children: Vec<_> = rule.children.iter().map(own).collect::<Option<_>>()?;
        let wanted = (rule.symbol, &children[..], own(&rule.target)?);
        let (id, _) =
            first.rules().find(|(_, rule)| (rule.symbol, rule.children, rule.target) == wanted)?;
        self.program.first.number(id)
    }

    /// The context twice, with each of the two states in its hole.
    fn context_pictures(&self, context: &Context) -> [Part; 2] {
        let sides =
            [("accepted", context.accepted, Tone::Good), ("rejected", context.rejected, Tone::Bad)];
        sides.map(|(verdict, state, tone)| {
            let mark = |node: NodeId| match node == context.hole {
                true => Mark {
                    form: Form::State,
                    tone,
                    tags: self.start.state_tags(state),
                    ..Mark::new(self.start.name(state))
                },
                false => Mark::new(context.tree.label(node).as_str()),
            };
            let lens = Lens { centre: context.hole, ..Lens::THUMBNAIL };
            Picture::of(&context.tree, lens, mark)
                .named(verdict)
                .titled(format!("With {}: {verdict}", self.start.name(state)))
                .into()
        })
    }

    fn blocks_panel(&self, at: &At, blocks: &[usize]) -> Panel {
        let mut members = vec![Vec::new(); blocks.iter().max().map_or(0, |last| last + 1)];
        self.start.automaton.states().for_each(|state| members[blocks[state.index()]].push(state));
        let split = self.split_at(at.step);

        let entry = |block: usize| {
            let is_current = split.is_some_and(|split| block == split.block || block == at.step);
            let states: &[StateId] = &members[block];
            Entry {
                colour: Some(Colour::nth(block)),
                tone: current_if(is_current),
                tags: Tags::of("block", block),
                ..Entry::new(format!("{}: `{}`", block_name(block), self.start.names(states)))
            }
        };
        let current = split.map_or(0, |_| at.step);
        Panel::new("Blocks", at.list("blocks", members.len(), ROWS_PER_PAGE, current, entry))
            .detail(thousands(members.len()))
    }
}

impl Run for Minimization {
    fn summary(&self) -> (Tone, String) {
        let [before, start, after] = [&self.program.first, &self.start, &self.minimal]
            .map(|machine| machine.automaton.state_count());
        let via = if start > before {
            format!(", by way of {}", thousands(start))
        } else {
            String::new()
        };
        (
            Tone::Plain,
            format!("minimal: {}, from {}{via}", counted(after, "state"), thousands(before)),
        )
    }

    fn steps(&self) -> usize {
        self.refinement.splits.len() + 2
    }

    fn frame(&self, at: &At) -> Frame {
        let splits = self.refinement.splits.len();
        let blocks = self.refinement.blocks_after(at.step.min(splits));
        let mut frame = Frame {
            caption: self.caption(at.step),
            panels: vec![result_panel(&self.minimal)],
            ..Frame::default()
        };
        if at.step > splits {
            let is_whole = splits + 1 >= self.refinement.block_count;
            let mut graph = self.minimal.plain_graph();
            for (vertex, state) in graph
                .iter_mut()
                .flat_map(|graph| &mut graph.vertices)
                .zip(self.minimal.automaton.states())
            {
                let first_member =
                    self.start.automaton.find_state(self.minimal.automaton.state_name(state));
                debug_assert!(first_member.is_some(), "a block is named after its first member");
                let block = first_member.map_or(0, |member| blocks[member.index()]);
                (vertex.colour, vertex.tags) =
                    (Some(Colour::nth(block)), vertex.tags.clone().and("block", block));
            }
            frame.figure = Figure::of(self.minimal.graph_or_reason(graph));
            frame.panels.extend(is_whole.then(|| self.blocks_panel(at, &blocks)));
            frame.panels.push(self.minimal.whole_table("New transitions", at, &[]));
            return frame;
        }
        let split = self.split_at(at.step);
        let rule = split.and_then(|split| split.rule).map(|(rule, _)| rule);
        frame.rules.extend(rule.and_then(|rule| self.written(rule)));

        let is_parted =
            |state| split.is_some_and(|split| split.parted.0 == state || split.parted.1 == state);
        let mut graph = self
            .start
            .graph(|state| current_if(is_parted(state)), |id| current_if(Some(id) == rule));
        for (vertex, &block) in graph.iter_mut().flat_map(|graph| &mut graph.vertices).zip(&blocks)
        {
            vertex.label = format!("{}: {}", block_name(block), vertex.label);
            (vertex.colour, vertex.tags) =
                (Some(Colour::nth(block)), vertex.tags.clone().and("block", block));
        }
        let context =
            split.and_then(|_| self.refinement.context(at.step - 1, &mut Budget::default()).ok());
        if context.is_none() || self.start.is_small() {
            frame.figure = Figure::of(self.start.graph_or_reason(graph));
        }
        frame.panels.push(self.blocks_panel(at, &blocks));
        if let Some(context) = context {
            frame.figure = frame.figure.row(self.context_pictures(&context));
            let (yes, no) = (self.start.name(context.accepted), self.start.name(context.rejected));
            let words = match context.tree.node_count() {
                1 => format!(
                    "No context is needed: a tree that takes `{yes}` is accepted as it is, and one that takes `{no}` is not."
                ),
                _ => format!(
                    "Fill the hole in {} with a tree that takes `{yes}`, and it is accepted. With one that takes `{no}` it is rejected.",
                    code(&term(&context.tree), 120)
                ),
            };
            frame.panels.push(Panel::new("Context", vec![Block::Text(words)]));
        }
        frame.panels.push(self.start.whole_table("Transitions", at, rule.as_slice()));
        frame
    }

    fn question(&self, step: usize) -> Option<Question> {
        let split = self.split_at(step)?;
        let (before, after) =
            (self.refinement.blocks_after(step - 1), self.refinement.blocks_after(step));
        let block: Vec<_> =
            self.start.automaton.states().filter(|s| before[s.index()] == split.block).collect();
        let parts = |is_first: &dyn Fn(StateId) -> bool| {
            let (with, without): (Vec<_>, Vec<_>) =
                block.iter().partition(|&&state| is_first(state) == is_first(block[0]));
            format!("{} and {}", self.start.set(&with), self.start.set(&without))
        };
        let why = format!("They part because {}.", self.reason(step, split));
        let (p, q) = split.parted;
        // Any answer that keeps the two parted states together is surely wrong.
        let others = block.iter().filter(|&&state| state != p && state != q).take(2);
        let wrong =
            others.map(|&alone| parts(&|state| state == alone)).chain(["It does not split".into()]);
        let by = self.letter(split).map_or("being final".into(), |letter| format!("`{letter}`"));
        let prompt = format!("How is block {} split next, by {by}?", block_name(split.block));
        Question::new(
            prompt,
            parts(&|state| after[state.index()] == step),
            wrong.map(|answer| (answer, why.clone())),
        )
    }

    fn command(&self, name: &CommandName, _: &mut Budget) -> Result<Action, Failure> {
        adopt(name.command()?, self.minimal.automaton.to_string())
    }
}
