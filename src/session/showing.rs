//! The view of the input and the step that the reader is at.

use super::Session;
use super::protocol::{Shown, Staging, View};
use crate::contract::{At, Block, Moment, PREDICT, Panel, Route, Run};
use crate::document::Editor;
use crate::draw::{Fit, Tone};

/// A tree of more nodes than this is folded.
const NODES_IN_VIEW: usize = 400;

impl Session {
    pub(super) fn shown(&mut self, staging: Staging) -> Shown {
        let view = self.current_run().map(|run| Box::new(self.view(&*run, staging)));
        let input = self.workspace.place.input;
        let extent = self.inputs.get(input).map(|(span, _)| self.extent(Editor::Input, *span));
        Shown { input, extent, view }
    }

    fn view(&self, run: &dyn Run, Staging { room, probe, with_beats }: Staging) -> View {
        let (steps, stops) = (run.steps(), run.stops());
        let at = At { probe, ..At::new(run, &self.workspace.place, NODES_IN_VIEW) };
        let At { step, is_introduction, .. } = at;
        let next = Route { steps, stops: &stops }.next(Moment { step, is_introduction });
        let next = next.filter(|_| PREDICT.is_on(&self.workspace.options));
        let frame = self.workspace.frame(run, &At { predicts: next.is_some(), ..at });
        let question = next.filter(|it| !it.is_introduction).and_then(|it| run.question(it.step));
        let mut staged = frame.figure.staged(room, with_beats);
        if let Some((picture, node)) = question.as_ref().and_then(|it| it.node.as_ref()) {
            staged.scene.ask_about(picture, *node);
        }
        let highlight = |(editor, span, kind)| {
            let (from, to) = self.extent(editor, span);
            (editor, from, to, kind)
        };
        let mut view = View {
            summary: run.summary(),
            stopped: run.stopped(),
            step,
            is_introduction,
            steps,
            stops,
            phases: run.phases(),
            caption: frame.caption,
            lead_in: staged.lead_in,
            scene: staged.scene,
            fitted_to: (frame.figure.fit != Fit::Fixed).then_some(room),
            is_folded: frame.figure.largest_tree() > NODES_IN_VIEW,
            panels: frame.panels,
            rules: frame.rules,
            highlights: frame.highlights.into_iter().map(highlight).collect(),
            question,
            hides_result: next.is_some(),
        };
        if view.hides_result {
            hide_result(&mut view);
        }
        view
    }
}

fn hide_result(view: &mut View) {
    view.summary = (Tone::Plain, "predicting: the result comes last".into());
    view.panels.retain(|panel| panel.gives_nothing_away);
    let text = "Whatever would give an answer away is hidden until the last step.";
    view.panels.push(Panel::new("Predicting", vec![Block::Text(text.into())]));
}
