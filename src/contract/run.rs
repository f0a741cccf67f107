//! The steps for the input in view, and the frame of each.

use serde::{Deserialize, Serialize};

use super::{ARCS, Action, BASELINE, CommandName, Failure, Moment, Panel, Route, Stop};
use crate::document::{Editor, Place, Settings, Workspace};
use crate::draw::{Colour, Figure, Lens, Scene, Tone};
use crate::limits::Budget;
use crate::text::{Span, WordOrder};
use crate::tree::{NodeId, Shape};

pub(crate) trait Run {
    /// The result in one line, with `Good`, `Bad` or `Plain`. It does not depend on the step.
    fn summary(&self) -> (Tone, String);

    /// Whether the run ended at a limit, and shows only the steps until then.
    fn stopped(&self) -> bool {
        false
    }

    /// At least 1. The page opens on the last step, so that one shows the finished result.
    fn steps(&self) -> usize;

    /// Named stretches of the timeline, each with its first step.
    fn phases(&self) -> Vec<(String, usize)> {
        Vec::new()
    }

    /// Where Play and Next halt, if not at every step. A long run is short to watch if steps of one kind
    /// share a stop. Each step is in exactly one stop, and the last one is the last stop.
    fn stops(&self) -> Vec<Stop> {
        Vec::new()
    }

    /// It is called on every step, click and keystroke: page long lists, and draw through `at.lens`.
    fn frame(&self, at: &At) -> Frame;

    /// In predict mode, what to ask before `step` is shown.
    fn question(&self, _step: usize) -> Option<Question> {
        None
    }

    /// Carries out an [`Action::Command`], for work too costly to do for every frame.
    fn command(&self, name: &CommandName, _budget: &mut Budget) -> Result<Action, Failure> {
        Err(name.refusal())
    }
}

/// What the reader is looking at within a run.
pub(crate) struct At<'a> {
    /// Less than `Run::steps`.
    pub step: usize,
    /// Whether the introduction to the step's phase is in view instead.
    pub is_introduction: bool,
    /// Whether the reader is predicting, so that nothing may give later steps away.
    pub predicts: bool,
    /// The numbers of the [`crate::draw::Tags::probe`] that is pointed at. They may be stale.
    pub probe: Option<(usize, usize)>,
    pub(crate) place: &'a Place,
    pub(crate) nodes_in_view: usize,
}

impl<'a> At<'a> {
    pub(crate) fn new(run: &dyn Run, place: &'a Place, nodes_in_view: usize) -> Self {
        let route = Route { steps: run.steps(), stops: &run.stops() };
        let Moment { step, is_introduction } = route.moment_of(place);
        Self { step, is_introduction, predicts: false, probe: None, place, nodes_in_view }
    }

    /// Values set by `Slot::Focus`. They may be stale or come from a link, so check them.
    pub fn focus(&self) -> &Settings {
        &self.place.focus
    }

    /// The selected node, if it is in the picture called `picture`, whose tree is `shape`.
    pub fn selected(&self, picture: &str, shape: &Shape) -> Option<NodeId> {
        self.place
            .selection
            .as_ref()
            .filter(|selection| selection.picture == picture)
            .and_then(|selection| shape.node(selection.node))
    }

    /// Centres a large tree on the selected node, or else on `current`.
    pub fn lens(&self, picture: &str, shape: &Shape, current: NodeId) -> Lens {
        Lens { centre: self.selected(picture, shape).unwrap_or(current), nodes: self.nodes_in_view }
    }
}

#[derive(Default)]
pub(crate) struct Frame {
    /// A few plain sentences, made from the step's data, that a student could read aloud.
    pub caption: String,
    pub figure: Figure,
    /// The inspector, from the top. Put what matters at this step or node first.
    pub panels: Vec<Panel>,
    /// The rules that this step uses, marked in the editor.
    pub rules: Vec<usize>,
    /// Other stretches of rule text to mark, such as a variable in its colour or the part that failed.
    pub highlights: Vec<(Editor, Span, Highlight)>,
    /// If the reader has chosen another result than the best: the title and text of the best, and of that one.
    pub rivals: Option<[(String, String); 2]>,
    /// Whether nodes of the input can be [`super::CHOSEN`].
    pub can_choose: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Highlight {
    Current,
    Failed,
    Tint(Colour),
}

/// The shell shuffles the choices.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Question {
    pub prompt: String,
    pub right: String,
    /// One to four plausible mistakes, each with a sentence on why it is wrong.
    pub wrong: Vec<(String, String)>,
    /// The picture and the number of the node that it is about.
    pub node: Option<(String, usize)>,
    /// What it is about, if that is not on the canvas.
    pub scene: Option<Scene>,
}

impl Question {
    /// Keeps the first four wrong answers that read differently from the right one and from each
    /// other. With none of those there is nothing to ask.
    pub fn new(
        prompt: impl Into<String>,
        right: String,
        answers: impl IntoIterator<Item = (String, String)>,
    ) -> Option<Self> {
        let mut wrong: Vec<(String, String)> = Vec::new();
        for (answer, why) in answers {
            if answer != right && wrong.iter().all(|other| other.0 != answer) {
                wrong.push((answer, why));
            }
            if wrong.len() == 4 {
                break;
            }
        }
        (!wrong.is_empty()).then(|| Self {
            prompt: prompt.into(),
            right,
            wrong,
            node: None,
            scene: None,
        })
    }

    pub fn about(self, picture: &str, node: NodeId) -> Self {
        Self { node: Some((picture.into(), node.index())), ..self }
    }
}

/// The tone of a thing that may be what the step is about.
pub(crate) fn current_if(is_current: bool) -> Tone {
    if is_current { Tone::Current } else { Tone::Plain }
}

impl Workspace {
    /// The bench's frame, drawn as the reader likes it. `order` is that of the run's input.
    pub(crate) fn frame(&self, run: &dyn Run, at: &At, order: &WordOrder) -> Frame {
        let mut frame = run.frame(at);
        self.style(&mut frame.figure, order);
        frame
    }

    pub(crate) fn style(&self, figure: &mut Figure, order: &WordOrder) {
        figure.words_on_baseline |= BASELINE.is_on(&self.options);
        figure.order_words(order, ARCS.get(&self.options) != Some(false));
    }
}
