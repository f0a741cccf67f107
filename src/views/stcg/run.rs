//! One answer's derivation as a timeline: each use of a rule is opened, and closed after its calls.

use std::ops::Range;
use std::rc::Rc;

use super::emphasis::{broken_nodes, differences};
use super::inputs::Direction;
use super::settings::{AGAINST, ANSWER, Command};
use super::{Loaded, MOST_ANSWERS, figure, panels, wording};
use crate::collections::HashSet;
use crate::contract::{Action, At, CommandName, Failure, Frame, Highlight, Question, Run, Setting};
use crate::document::{Editor, Settings};
use crate::draw::{Colour, Tone};
use crate::limits::Budget;
use crate::stcg::{Answer, Answers, Call, Rule, Use};
use crate::tree::{NodeId, Visit};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Step {
    Start,
    /// A rule is applied. If it has no calls, that is all there is to it.
    Open(NodeId),
    Close(NodeId),
    Done,
}

impl Step {
    /// The use of a rule that the step is about.
    pub fn place(self) -> Option<NodeId> {
        if let Self::Open(at) | Self::Close(at) = self { Some(at) } else { None }
    }
}

pub(super) struct Derivation {
    pub program: Rc<Loaded>,
    pub direction: Direction,
    pub answers: Answers,
    pub shown: usize,
    /// The answer that the shown one is compared with.
    pub against: Option<usize>,
    /// In analysis the nodes, and in generation the words, that the other answer lacks.
    pub differences: HashSet<usize>,
    pub timeline: Vec<Step>,
    /// For each use, the steps that open and close it.
    pub spans: Vec<(usize, usize)>,
    /// For each word, the use that has it on its string side.
    pub spellers: Vec<NodeId>,
    /// Each word with each node that owns it, in order.
    pub owners: Vec<(usize, NodeId)>,
    /// The first few nodes whose words are not adjacent.
    pub broken: Vec<NodeId>,
}

impl Derivation {
    pub fn new(
        program: Rc<Loaded>,
        direction: Direction,
        answers: Answers,
        picks: &Settings,
    ) -> Self {
        let count = answers.found().len().min(MOST_ANSWERS);
        let pick = |setting: Setting<usize>| setting.get(picks).filter(|&number| number < count);
        let shown = pick(ANSWER).unwrap_or(0);
        let neighbour = (count > 1).then(|| shown.checked_sub(1).unwrap_or(1));
        let against = pick(AGAINST).filter(|&other| other != shown).or(neighbour);
        let answer = &answers.found()[shown];
        let (mut timeline, mut spans) = (vec![Step::Start], vec![(0, 0); answer.uses.node_count()]);
        for visit in answer.uses.walk(NodeId::ROOT) {
            match visit {
                Visit::Enter(at) => {
                    spans[at.index()].0 = timeline.len();
                    timeline.push(Step::Open(at));
                }
                Visit::Leave(at) => {
                    timeline.extend((!answer.uses.is_leaf(at)).then_some(Step::Close(at)));
                    spans[at.index()].1 = timeline.len() - 1;
                }
            }
        }
        timeline.push(Step::Done);
        let mut spellers = vec![NodeId::ROOT; answer.words().len()];
        for at in answer.uses.nodes() {
            let used = answer.uses.label(at);
            for (element, _) in program.grammar.rules[used.rule].words() {
                used.places_of(element).for_each(|place| spellers[place.start] = at);
            }
        }
        let mut owners: Vec<_> = answer.links.iter().map(|&(node, word)| (word, node)).collect();
        owners.sort_unstable();
        let differences = against
            .map(|other| differences(answer, &answers.found()[other], direction))
            .unwrap_or_default();
        let broken = broken_nodes(answer);
        Self {
            program,
            direction,
            answers,
            shown,
            against,
            differences,
            timeline,
            spans,
            spellers,
            owners,
            broken,
        }
    }

    pub fn answer(&self) -> &Answer {
        &self.answers.found()[self.shown]
    }

    pub fn used(&self, at: NodeId) -> &Use {
        self.answer().uses.label(at)
    }

    pub fn rule(&self, at: NodeId) -> &Rule {
        &self.program.grammar.rules[self.used(at).rule]
    }

    /// The rule that asked for this use, and its call.
    pub fn caller(&self, at: NodeId) -> Option<(&Rule, &Call)> {
        let uses = &self.answer().uses;
        uses.parent(at)
            .map(|parent| (self.rule(parent), &self.rule(parent).calls[uses.position(at)]))
    }

    /// The stretches of the sentence that a use derives, from left to right. Where a rule above
    /// repeats them, these are the first copy.
    pub fn stretches(&self, at: NodeId) -> Vec<Range<usize>> {
        let elements = 0..self.rule(at).string.len();
        let firsts = elements.filter_map(|element| self.used(at).places_of(element).next());
        let mut places: Vec<_> = firsts.map(|words| (words.start, words.end)).collect();
        places.sort_unstable();
        places.chunk_by(|a, b| a.1 == b.0).map(|run| run[0].0..run[run.len() - 1].1).collect()
    }
}

impl Run for Derivation {
    fn summary(&self) -> (Tone, String) {
        (Tone::Good, wording::summary(self))
    }

    fn stopped(&self) -> bool {
        self.answers.limit().is_some()
    }

    fn steps(&self) -> usize {
        self.timeline.len()
    }

    fn frame(&self, at: &At) -> Frame {
        let (step, mut highlights) = (self.timeline[at.step], Vec::new());
        if let Some(place) = step.place() {
            let calls = self.rule(place).calls.iter().enumerate();
            highlights.extend(
                calls.map(|(i, call)| (Editor::Rules, call.span, Highlight::Tint(Colour::nth(i)))),
            );
        }
        Frame {
            caption: wording::caption(self, step),
            figure: figure::correspondence(self, at),
            panels: panels::all(self, at),
            rules: step.place().map(|place| self.used(place).rule).into_iter().collect(),
            highlights,
            ..Frame::default()
        }
    }

    fn question(&self, step: usize) -> Option<Question> {
        let &Step::Open(at) = self.timeline.get(step)? else { return None };
        wording::question(self, at)
    }

    fn command(&self, name: &CommandName, _: &mut Budget) -> Result<Action, Failure> {
        let result = self.direction.result(self.answer());
        Ok(match name.command()? {
            Command::Generate => Action::EditInput(result),
            Command::Analyse => Action::ShowInput(result),
        })
    }
}
