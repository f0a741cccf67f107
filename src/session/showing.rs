//! The view of the input and the step that the reader is at.

use super::Session;
use super::listing::CORPUS;
use super::protocol::{Filter, Shown, Staging, View};
use super::survey::Outcome;
use crate::collections::IndexSet;
use crate::contract::{At, Block, Frame, Moment, PREDICT, Panel, Route, Run, chosen_nodes};
use crate::document::Editor;
use crate::draw::{Figure, Fitted, Scene, Tags, Tone, Viewing};
use crate::limits::Budget;
use crate::workspace::diff::{self, Side};

/// Of a tree of more nodes than this, only a part becomes a picture.
const NODES_IN_VIEW: usize = 1_200;
/// A shorter sentence can be read off its tree.
const LONG_SENTENCE: usize = 12;

/// The figure of two titled results, and where they differ. `first` marks the first one's differences.
fn compared(results: [(&str, &str); 2], nouns: [&str; 2], first: Tone) -> (Figure, String) {
    let side = |name, i: usize, tone| Side {
        name,
        title: results[i].0,
        noun: nouns[i],
        text: results[i].1,
        tone,
    };
    let sides = [side("old", 0, first), side("new", 1, Tone::Good)];
    diff::comparison(sides, NODES_IN_VIEW)
}

impl Session {
    pub(super) fn shown(&mut self, staging: &Staging, filter: Filter) -> Shown {
        let view = self.current_run().map(|run| Box::new(self.view(&*run, staging, filter)));
        let input = self.workspace.place.input;
        let listed = self.inputs.get(input).filter(|_| self.workspace.place.aside().is_none());
        let extent = listed.map(|(span, _)| self.extent(Editor::Input, *span));
        Shown { input, extent, view }
    }

    /// The best result of the input in view against that from before the last edit, if they differ.
    fn change(&self) -> Option<(Figure, String)> {
        let (ran, workspace, program) = (self.run.as_ref()?, &self.workspace, self.program().ok()?);
        let input = ran.input.as_ref().filter(|_| workspace.place.aside().is_none())?;
        let old = self.surveyor.earlier_result(workspace.place.input, input, &workspace.options)?;
        let verdict = || program.verdict(input, &mut self.host.budget());
        let best = || Outcome::of(verdict(), Budget::DEFAULT).given.result;
        let new = ran.result.get_or_init(best).as_ref().filter(|new| **new != old)?;
        Some(compared(
            [("Before this edit", &old), ("Now", new)],
            ["the old result", "the new one"],
            Tone::Bad,
        ))
    }

    /// Puts two results in the place of the last step's figure, if they are wanted. Says whether it did.
    fn compare(&self, frame: &mut Frame, wanted: Option<bool>, filter: Filter) -> bool {
        let (figure, caption) =
            if let Some([best, chosen]) = frame.rivals.as_ref().filter(|_| wanted != Some(false)) {
                let (figure, difference) = compared(
                    [(&best.0, &best.1), (&chosen.0, &chosen.1)],
                    ["the best", "this one"],
                    Tone::Good,
                );
                (figure, format!("{} {difference}", frame.caption))
            } else if wanted.unwrap_or(filter == Filter::Changed)
                && let Some((figure, difference)) = self.change()
            {
                (figure, format!("Your last edit changed this result. {difference}"))
            } else {
                return false;
            };
        frame.figure = Figure { words_on_baseline: frame.figure.words_on_baseline, ..figure };
        frame.caption = caption;
        true
    }

    fn rule_names(&self, scene: &Scene) -> Vec<(usize, String)> {
        let nodes = scene.items.iter().filter(|item| item.node.is_some());
        let rules: IndexSet<usize> =
            nodes.flat_map(|item| Tags::rules_in(item.tags.as_str())).collect();
        let name =
            |rule| Some((rule, self.loaded.as_ref()?.rules.get::<usize>(rule)?.name.clone()));
        rules.into_iter().filter_map(name).collect()
    }

    fn view(&self, run: &dyn Run, staging: &Staging, filter: Filter) -> View {
        let Staging { room, probe, with_beats, is_unfolded, .. } = *staging;
        let (steps, stops) = (run.steps(), run.stops());
        let at = At { probe, ..At::new(run, &self.workspace.place, NODES_IN_VIEW) };
        let At { step, is_introduction, .. } = at;
        let next = Route { steps, stops: &stops }.next(Moment { step, is_introduction });
        let next = next.filter(|_| PREDICT.is_on(&self.workspace.options));
        let mut frame = run.frame(&At { predicts: next.is_some(), ..at });
        let question = next
            .filter(|moment| !moment.is_introduction)
            .and_then(|moment| run.question(moment.step));
        let compares = step + 1 == steps
            && !is_introduction
            && self.compare(&mut frame, staging.compares, filter);
        let is_partial = frame.figure.largest_tree() > NODES_IN_VIEW;
        if let Some(ran) = &self.run {
            self.workspace.style(&mut frame.figure, &ran.order);
        }
        let arcs = frame.figure.has_arcs;
        let selected = self
            .workspace
            .place
            .selection
            .as_ref()
            .map(|selection| (&*selection.picture, selection.node));
        let asked = question
            .as_ref()
            .and_then(|question| question.node.as_ref())
            .map(|(picture, node)| (picture.as_str(), *node));
        let selected = selected.or(asked);
        let viewing = Viewing { room, folds: &staging.folds, is_unfolded, selected, with_beats };
        let Fitted { mut staged, line, is_arranged, least_room } = frame.figure.fitted(&viewing);
        if let Some((picture, node)) = asked {
            staged.scene.ask_about(picture, node);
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
            rule_names: self.rule_names(&staged.scene),
            lead_in: staged.lead_in,
            scene: staged.scene,
            room,
            is_arranged,
            least_room,
            is_partial,
            sentence: line
                .filter(|line| line.words.len() >= LONG_SENTENCE || self.inputs.len() >= CORPUS),
            arcs,
            has_rival: frame.rivals.is_some(),
            choosing: frame.can_choose.then(|| chosen_nodes(at.focus()).is_some()),
            compares,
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
