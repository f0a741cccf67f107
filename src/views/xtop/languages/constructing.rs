//! The image and the preimage: a step for each rule that the construction makes, if there are few.

use std::ops::Range;
use std::rc::Rc;

use super::super::loaded::{Loaded, failure};
use super::super::machine::Machine;
use super::super::settings::Command;
use super::super::sketch::{self, Pair, Sketch};
use crate::automata::{self, Automaton};
use crate::collections::HashSet;
use crate::contract::{
    Action, At, Block, CommandName, Entry, Failure, Frame, Panel, Run, code, current_if,
};
use crate::document::Workspace;
use crate::draw::{Figure, Graph, Hyperedge, Lens, Note, Part, Picture, Tone, Vertex};
use crate::limits::Budget;
use crate::prose::{capitalized, counted, listed};
use crate::text::{TreeFormat, write_tree};
use crate::tree::Tree;
use crate::xtop::RuleId;
use crate::xtop::algorithms::languages::{Image, Pairing, Preimage, Side};
use crate::xtop::term::Node;

const MOST_STEPS: usize = 80;
/// The most states, and the most rules, in a graph.
const MOST_DRAWN: (usize, usize) = (10, 24);
const SAMPLES: [&str; 3] = ["sample1", "sample2", "sample3"];
const LEGEND: &str = "These rules read a tree from the leaves up. The state `<q|p>` pairs the transducer's \
    state `q` with the language's state `p`, and `<q|p|f>` also has the label `f` that a look-ahead asks for. \
    A state such as `at_f` or `is_f` stands for a node `f` that one rule asks for, and `+` joins demands on the same subtree.";

/// A rule of the transducer with the given automaton's states on one of its sides.
struct Meeting {
    rule: RuleId,
    root: String,
    holes: Vec<String>,
}

struct Step {
    caption: String,
    meeting: Option<Meeting>,
    /// The rules of the result that it adds.
    made: Range<usize>,
}

pub(super) struct Constructing {
    machine: Machine,
    side: Side,
    automaton: Automaton,
    /// None if there would be too many.
    steps: Vec<Step>,
    smallest: Vec<Tree>,
    /// Symbols of the given language that no rule has, which often explain an empty result.
    foreign: Vec<String>,
}

fn meetings(pairing: &Pairing, given: &Automaton) -> impl Iterator<Item = Meeting> {
    let name = |&state: &automata::StateId| given.state_name(state).to_owned();
    pairing.uses.iter().map(move |used| Meeting {
        rule: used.rule,
        root: name(&pairing.pairs[used.pair].language),
        holes: used.holes.iter().map(name).collect(),
    })
}

impl Meeting {
    /// As in "the left side takes `c` if its variables take `a` and `b`".
    fn clause(&self, side: &str, holes: &str) -> String {
        let states = listed(self.holes.iter().map(|state| code(state, 20)));
        match self.holes.len() {
            0 => format!("this {side} side takes the state {}", code(&self.root, 20)),
            1 => format!(
                "this {side} side takes the state {} if its {holes} takes {states}",
                code(&self.root, 20)
            ),
            _ => format!(
                "this {side} side takes the state {} if its {holes}s take {states}",
                code(&self.root, 20)
            ),
        }
    }
}

fn rule_text(automaton: &Automaton, number: usize) -> String {
    let rule = automaton.rule(automata::RuleId::new(number));
    let children =
        Vec::from_iter(rule.children.iter().map(|&child| automaton.state_name(child))).join(", ");
    let left = match rule.symbol.map(|symbol| automaton.symbol_name(symbol)) {
        Some(symbol) if children.is_empty() => symbol.to_string(),
        Some(symbol) => format!("{symbol}({children})"),
        None => children,
    };
    code(&format!("{left} → {}", automaton.state_name(rule.target)), 120)
}

impl Constructing {
    pub fn image(
        loaded: Rc<Loaded>,
        from: &Automaton,
        budget: &mut Budget,
    ) -> Result<Self, Failure> {
        let machine = loaded.whole()?;
        let Image { pairing, automaton, rule_ends } =
            machine.transducer.image_with_steps(from, loaded.semiring, budget).map_err(failure)?;
        let step = |(number, meeting): (usize, Meeting)| {
            let made =
                number.checked_sub(1).map_or(0, |before| rule_ends[before])..rule_ends[number];
            let result = match made.is_empty() {
                true => "The image has that already.".into(),
                false => format!(
                    "So the image gets {}.",
                    listed(made.clone().map(|rule| rule_text(&automaton, rule)))
                ),
            };
            let pair = pairing.name(pairing.uses[number].pair, &machine.transducer, from);
            let caption = format!(
                "In the input language, {}. Then the right side is an output of the pair {}. {result}",
                meeting.clause("left", "variable"),
                code(&pair, 40)
            );
            Step { caption, meeting: Some(meeting), made }
        };
        let steps = meetings(&pairing, from)
            .enumerate()
            .filter(|_| pairing.uses.len() <= MOST_STEPS)
            .map(step)
            .collect();
        Self::new(machine, (Side::Input, from), automaton, steps, budget)
    }

    pub fn preimage(
        loaded: Rc<Loaded>,
        to: &Automaton,
        budget: &mut Budget,
    ) -> Result<Self, Failure> {
        let machine = loaded.whole()?;
        let Preimage { pairing, restricted, automaton, is_from_leaves } =
            machine.transducer.preimage_with_steps(to, loaded.semiring, budget).map_err(failure)?;
        let pair = |(meeting, rule): (Meeting, _)| {
            let (clause, rule) =
                (meeting.clause("right", "call"), code(&restricted.rule_text(rule), 120));
            let caption = format!(
                "In the output language, {clause}. So each state is paired with what its output must take: {rule}."
            );
            Step { caption, meeting: Some(meeting), made: 0..0 }
        };
        let read = |number: usize| {
            let rule = automaton.rule(automata::RuleId::new(number));
            let target = automaton.state_name(rule.target);
            let why = match target {
                _ if is_from_leaves => "Subtrees get the same state if the same pairs can read them, or if no context tells them apart".into(),
                "any" => "A subtree that is deleted may be any tree".into(),
                _ if target.contains(">+") => format!(
                    "Several copies read this subtree, so all of {} must have a rule for it",
                    code(target, 80)
                ),
                _ if target.starts_with('<') => {
                    format!("The pair {} has a rule that reads this symbol", code(target, 60))
                }
                _ => "A deep left side, or a look-ahead, asks for this symbol here".into(),
            };
            Step {
                caption: format!("{why}. So the preimage gets {}.", rule_text(&automaton, number)),
                meeting: None,
                made: number..number + 1,
            }
        };
        let mut steps = Vec::new();
        if pairing.uses.len() + automaton.rule_count() <= MOST_STEPS {
            steps.extend(meetings(&pairing, to).zip(&restricted.rules).map(pair));
            steps.extend((0..automaton.rule_count()).map(read));
        }
        Self::new(machine, (Side::Output, to), automaton, steps, budget)
    }

    fn new(
        machine: &Machine,
        (side, given): (Side, &Automaton),
        automaton: Automaton,
        steps: Vec<Step>,
        budget: &mut Budget,
    ) -> Result<Self, Failure> {
        // The samples are no reason to withhold the automaton.
        let smallest = automaton.smallest_trees(6, budget).unwrap_or_default();
        let known =
            HashSet::from_iter(machine.transducer.spelling().labels().map(|label| label.as_str()));
        let labels = given.symbols().map(|symbol| given.symbol_name(symbol).as_str());
        let foreign = labels.filter(|label| !known.contains(label) && !given.is_unranked());
        let foreign = foreign.take(3).map(|label| code(label, 30)).collect();
        Ok(Self { machine: machine.clone(), side, automaton, steps, smallest, foreign })
    }

    fn noun(&self) -> &'static str {
        if self.side == Side::Input { "image" } else { "preimage" }
    }

    fn size(&self) -> String {
        format!(
            "{} and {}",
            counted(self.automaton.state_count(), "state"),
            counted(self.automaton.rule_count(), "rule")
        )
    }

    fn meaning(&self) -> String {
        let name = self.machine.name;
        match self.side {
            Side::Input => {
                format!("everything that {name} gives for the trees of the input language")
            }
            Side::Output => {
                format!("the trees for which {name} gives some output in the output language")
            }
        }
    }

    /// The result with the rules up to the end of `made`, if it is small.
    fn graph(&self, made: &Range<usize>) -> Option<Part> {
        let automaton = &self.automaton;
        let is_small = automaton.state_count() <= MOST_DRAWN.0
            && (1..=MOST_DRAWN.1).contains(&automaton.rule_count());
        is_small.then_some(())?;
        let is_there = |state| {
            automaton
                .rules()
                .take(made.end)
                .any(|(_, rule)| rule.target == state || rule.children.contains(&state))
        };
        let vertex = |state| Vertex {
            label: automaton.state_name(state).into(),
            accepting: automaton.is_final(state),
            tone: if is_there(state) { Tone::Plain } else { Tone::Hidden },
            ..Vertex::default()
        };
        let edge = |(number, rule): (usize, automata::Transition)| Hyperedge {
            sources: rule.children.iter().map(|child| child.index()).collect(),
            target: rule.target.index(),
            label: rule.symbol.unwrap_or("ε").into(),
            tone: if number < made.end { current_if(made.contains(&number)) } else { Tone::Hidden },
            ..Hyperedge::default()
        };
        Some(
            Graph {
                vertices: automaton.states().map(vertex).collect(),
                edges: automaton.transitions().enumerate().map(edge).collect(),
            }
            .into(),
        )
    }

    fn meeting_figure(&self, Meeting { rule, root, holes }: &Meeting, step: usize) -> Figure {
        let (names, mut sketch) = (&self.machine.transducer, Sketch::new(step));
        let (read, rule_tags) = (
            if self.side == Side::Input { sketch::Side::Left } else { sketch::Side::Right },
            self.machine.tags(*rule),
        );
        let pair = Pair::new(names, names.rule(*rule), "").tagged(rule_tags);
        let is_hole = |node: &&Node| !matches!(node, Node::Symbol(..));
        sketch.styled(&pair, |side, at, mark| {
            let nodes = read.of(pair.rule);
            if side == read && is_hole(&&nodes[at]) {
                mark.notes = vec![Note::new(
                    &holes[nodes[..at].iter().filter(is_hole).count()],
                    Tone::Current,
                )];
            } else if side == read && at == 0 {
                mark.notes = vec![Note::new(root, Tone::Current)];
            }
        });
        sketch.finish()
    }

    fn rules_panel(&self, made: &Range<usize>, at: &At) -> Panel {
        let entry = |number| Entry {
            tone: current_if(made.contains(&number)),
            ..Entry::new(rule_text(&self.automaton, number))
        };
        let current = if made.is_empty() { 0 } else { made.start };
        let mut blocks = at.list("rules", made.end, 12, current, entry);
        blocks.push(Block::Text(LEGEND.into()));
        Panel::new("Rules", blocks).detail(made.end.to_string())
    }

    fn last_frame(&self, at: &At) -> Frame {
        let (noun, all) = (self.noun(), self.automaton.rule_count()..self.automaton.rule_count());
        let sample = |(tree, name): (&Tree, &'static str)| {
            Part::from(
                Picture::plain(tree, Lens::THUMBNAIL)
                    .named(name)
                    .titled(counted(tree.node_count(), "node")),
            )
        };
        let (figure, drawn) = match self.graph(&all) {
            Some(graph) => (Figure::of(graph), ""),
            None if self.smallest.is_empty() => (Figure::of(Part::Sign("no trees".into())), ""),
            None => (
                Figure::default().row(self.smallest.iter().zip(SAMPLES).map(sample)),
                " It is too large to draw here, so these are its smallest trees.",
            ),
        };
        let caption = match all.end {
            0 if self.foreign.is_empty() => {
                format!("The {noun} is {}. It is empty.", self.meaning())
            }
            0 => format!(
                "The {noun} is {}. It is empty. The language has {}, which no rule has.",
                self.meaning(),
                listed(&self.foreign)
            ),
            _ => format!(
                "The {noun} is {}. This automaton with {} accepts exactly that.{drawn}",
                self.meaning(),
                self.size()
            ),
        };
        let trees = self
            .smallest
            .iter()
            .map(|tree| Entry::new(code(&write_tree(tree, TreeFormat::Terms), 100)));
        let open = Block::Buttons(vec![Entry::command(Command::ToAutomata)]);
        let mut panels = vec![Panel::new(capitalized(noun), vec![open])];
        if all.end > 0 {
            panels.extend([
                Panel::new("Smallest trees", vec![Block::List(trees.collect())]),
                self.rules_panel(&all, at),
            ]);
        }
        Frame { caption, figure, panels, ..Frame::default() }
    }
}

impl Run for Constructing {
    fn summary(&self) -> (Tone, String) {
        match self.automaton.rule_count() {
            0 => (Tone::Plain, format!("the {} is empty", self.noun())),
            _ => (Tone::Good, format!("the {} has {}", self.noun(), self.size())),
        }
    }

    fn steps(&self) -> usize {
        self.steps.len() + 1
    }

    fn phases(&self) -> Vec<(String, usize)> {
        let reading = self.steps.iter().position(|step| step.meeting.is_none());
        reading.map_or(Vec::new(), |first| {
            vec![("Pair the states".into(), 0), ("Read the inputs".into(), first)]
        })
    }

    fn frame(&self, at: &At) -> Frame {
        let Some(Step { caption, meeting, made }) = self.steps.get(at.step) else {
            return self.last_frame(at);
        };
        let mut figure = meeting
            .as_ref()
            .map(|meeting| self.meeting_figure(meeting, at.step))
            .unwrap_or_default();
        let written = || {
            Part::Sign(
                Vec::from_iter(
                    made.clone().map(|rule| rule_text(&self.automaton, rule).replace('`', "")),
                )
                .join("\n"),
            )
        };
        if made.end > 0 {
            figure = figure.row([self.graph(made).unwrap_or_else(written)]);
        }
        Frame {
            caption: caption.clone(),
            figure,
            panels: Vec::from_iter((made.end > 0).then(|| self.rules_panel(made, at))),
            rules: meeting.iter().flat_map(|meeting| self.machine.sources(meeting.rule)).collect(),
            ..Frame::default()
        }
    }

    fn command(&self, name: &CommandName, _: &mut Budget) -> Result<Action, Failure> {
        if name.command::<Command>()? != Command::ToAutomata {
            return Err(name.refusal());
        }
        let mut workspace =
            Workspace::new("automata", format!("The {} under {}", self.noun(), self.machine.name));
        workspace.rules = self.automaton.to_string();
        workspace.notes = format!(
            "This automaton accepts {}. A state such as `<q|p>` pairs the transducer's state q with the language's state p.",
            self.meaning()
        );
        workspace.input =
            Vec::from_iter(self.smallest.iter().map(|tree| write_tree(tree, TreeFormat::Terms)))
                .join("\n")
                .into();
        Ok(Action::Open(Box::new(workspace)))
    }
}
