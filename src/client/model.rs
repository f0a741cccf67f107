//! The open workspace, what is known about it, and what to ask the worker next.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::contract::glossary::Term;
use crate::contract::{
    Block, INTRODUCE, Info, Moment, PAGE_PREFIX, Route, Slot, are_same_for_bench,
};
use crate::document::{Editor, Place, Settings, Workspace};
use crate::draw::Fold;
use crate::draw::scene::Point;
use crate::session::protocol::{
    Answer, Before, Done, Filter, Guess, Halt, Job, Listing, Outline, Problem, Query, Request,
    Staging, Survey, Task, Understood, View, WrittenRule,
};
use crate::views;
use crate::workspace::exercise::Grade;

/// After a pause this long, typing counts as a new edit.
const PAUSE_MS: f64 = 2_000.0;
const FEW_INPUTS: usize = 25;

#[derive(Default)]
pub(crate) struct Model {
    pub workspace: Workspace,
    pub listing: Listing,

    pub problems: Rc<Vec<Problem>>,
    pub understandings: Rc<Vec<Understood>>,
    /// These three are the last good ones; they stay while the text is broken.
    pub outline: Rc<Outline>,
    pub view: Option<Rc<View>>,
    pub survey: Rc<Survey>,
    pub halt: Option<Halt>,
    pub has_program: bool,
    pub guess: Option<Guess>,
    pub input_extent: Option<(usize, usize)>,
    pub judgement: Option<(Grade, Vec<Block>)>,
    /// Why nothing runs until the reader edits or asks again.
    pub paused: Option<String>,
    pub progress: f64,
    /// Empty until the worker has sent it.
    pub glossary: Rc<[Term]>,
    pub staging: Staging,
    /// The size of the canvas, which `staging` follows only when it must.
    room: Option<Point>,
    /// Whether to go to the list's first input, if it turns out to lack the one in view.
    wants_listed_input: bool,

    /// Tells the worker when to forget what it holds.
    document: u32,
    /// Goes up with each change of a text or option. An answer to an earlier one is dropped.
    revision: u32,
    /// The revision that the latest answer was about.
    answered: u32,
    unsent: Vec<Editor>,
    tasks: VecDeque<Task>,
    caret: Option<usize>,
    wants_view: bool,
    wants_survey: bool,
    /// The rules before the latest edit. Every worker needs them, to tell what the edit has changed.
    before: Option<Before>,
    is_before_sent: bool,
    /// Whether an option has been set since, so that more typing is another edit.
    is_edit_over: bool,
    last_edit: f64,
    flight: Option<Flight>,
}

/// The request that the worker is busy with.
struct Flight {
    revision: u32,
    input: usize,
    /// An export is still wanted after an edit.
    is_export: bool,
}

impl Model {
    pub fn info(&self) -> &'static Info {
        views::info(&self.workspace.bench).unwrap_or(views::ALL[0])
    }

    pub fn open(&mut self, workspace: Workspace) {
        *self = Self {
            workspace,
            document: self.document,
            revision: self.revision + 1,
            flight: self.flight.take(),
            staging: Staging { room: self.staging.room, ..Staging::default() },
            room: self.room,
            ..Self::default()
        };
        self.send_everything();
    }

    /// The worker is gone, and with it all that it knew.
    pub fn lose_worker(&mut self) {
        self.flight = None;
        self.send_everything();
    }

    fn send_everything(&mut self) {
        self.document += 1;
        self.unsent = Editor::ALL.into();
        (self.wants_view, self.is_before_sent) = (true, false);
    }

    pub fn pause(&mut self, why: impl Into<String>) {
        self.tasks.clear();
        self.paused = Some(why.into());
    }

    pub fn edit(&mut self, editor: Editor, text: String, now: f64) {
        if let Some((_, position)) =
            self.listing.query.rule.as_mut().filter(|(within, _)| *within == editor)
        {
            *position = moved(*position, self.workspace.text(editor), &text);
        }
        if editor.is_source() {
            let is_new =
                self.before.is_none() || self.is_edit_over || now - self.last_edit > PAUSE_MS;
            if is_new && (self.has_program || !self.is_current()) {
                (self.before, self.is_before_sent) = (Some(Before::of(&self.workspace)), false);
            }
            (self.last_edit, self.is_edit_over) = (now, false);
        }
        *self.workspace.text_mut(editor) = text;
        self.changed(editor);
        if editor != Editor::Expect {
            // These were chosen among the results as they were.
            (self.workspace.place.picks, self.listing.query.value) = (Settings::default(), None);
        }
        if editor.is_source() {
            self.judgement = None;
        } else if editor == Editor::Input {
            self.leave_aside();
            self.workspace.place.selection = None;
            self.staging.folds.clear();
            self.judgement.take_if(|_| self.workspace.asks_for_tree());
        }
        self.refresh();
    }

    /// Asks for the view again.
    pub fn refresh(&mut self) {
        (self.wants_view, self.paused) = (true, None);
    }

    pub fn set(&mut self, slot: Slot, key: &str, value: &str) {
        let Workspace { options, place, .. } = &mut self.workspace;
        match slot {
            Slot::Option => {
                let before = options.clone();
                options.set(key, value);
                if !are_same_for_bench(options, &before) {
                    *place = Place {
                        input: place.input,
                        aside: place.aside.clone(),
                        ..Place::default()
                    };
                }
                self.options_changed(&before);
            }
            Slot::Pick => {
                place.picks.set(key, value);
                (place.step, place.selection, self.staging.compares) = (None, None, None);
            }
            Slot::Focus => place.focus.set(key, value),
        }
        self.refresh();
    }

    pub fn options_changed(&mut self, before: &Settings) {
        if !are_same_for_bench(&self.workspace.options, before) {
            // With the rules sent again the worker reads them again, even if this change is undone before it looks.
            self.changed(Editor::Rules);
            (self.is_edit_over, self.listing.query.value) = (true, None);
        }
    }

    fn changed(&mut self, editor: Editor) {
        if !self.unsent.contains(&editor) {
            self.unsent.push(editor);
        }
        self.revision += 1;
    }

    pub fn route(&self) -> Route<'_> {
        self.view.as_ref().map_or(Route { steps: 1, stops: &[] }, |view| view.route())
    }

    /// What is asked for, which the view may not show yet.
    pub fn moment(&self) -> Moment {
        self.route().moment_of(&self.workspace.place)
    }

    pub fn go_to(&mut self, Moment { step, is_introduction }: Moment, with_beats: bool) {
        let is_last = step >= self.route().steps - 1 && !self.wants_view && self.flight.is_none();
        let place = &mut self.workspace.place;
        // At the last step the view stays on the last step, however an edit changes their number.
        place.step = (!is_last && step != usize::MAX).then_some(step);
        place.selection = None;
        place.focus.retain(|key| !key.starts_with(PAGE_PREFIX) && key != INTRODUCE.declaration.key);
        if is_introduction {
            INTRODUCE.write(&mut place.focus, step + 1);
        }
        (self.staging.probe, self.staging.with_beats) = (None, with_beats);
        self.refresh();
    }

    pub fn probe(&mut self, probe: Option<(usize, usize)>) {
        self.wants_view |= std::mem::replace(&mut self.staging.probe, probe) != probe;
    }

    /// A small change is let be, so that a longer caption does not rearrange the figure.
    pub fn resize(&mut self, room: Point) {
        let differs = |new: f32, old: f32| !(0.85..1.18).contains(&(new / old));
        let (old, is_first) = (self.staging.room, self.room.replace(room).is_none());
        if is_first || differs(room.0, old.0) || differs(room.1, old.1) {
            self.staging.room = room;
        }
        self.refit();
    }

    fn refit(&mut self) {
        let (Some(view), Some(room), None) = (&self.view, self.room, &self.halt) else { return };
        let is_cramped = room.0 < view.least_room.0 || room.1 < view.least_room.1;
        if is_cramped {
            self.staging.room = room;
        }
        self.wants_view |= (is_cramped || view.is_arranged) && view.room != self.staging.room;
    }

    pub fn fold(&mut self, fold: Fold) {
        let folds = &mut self.staging.folds;
        folds.retain(|other| (&other.picture, other.identity) != (&fold.picture, fold.identity));
        folds.push(fold);
        self.refresh();
    }

    /// Forgets the reader's own folds.
    pub fn unfold_all(&mut self, is_unfolded: bool) {
        (self.staging.folds, self.staging.is_unfolded) = (Vec::new(), is_unfolded);
        self.refresh();
    }

    pub fn compare(&mut self, compares: bool) {
        self.staging.compares = Some(compares);
        self.go_to(Moment::at(usize::MAX), false);
    }

    pub fn hides_result(&self) -> bool {
        self.view.as_ref().is_some_and(|view| view.hides_result)
    }

    /// Shows an input that is in no editor.
    pub fn show_aside(&mut self, aside: String) {
        self.workspace.place =
            Place { input: self.workspace.place.input, aside, ..Place::default() };
        (self.staging.folds, self.staging.compares) = (Vec::new(), None);
        self.refresh();
    }

    pub fn leave_aside(&mut self) {
        if self.workspace.place.aside().is_some() {
            self.show_aside(String::new());
        }
    }

    pub fn show_input(&mut self, input: usize) {
        self.leave_aside();
        self.go_to_input(input);
        self.refresh();
    }

    fn go_to_input(&mut self, input: usize) {
        if input != self.workspace.place.input {
            self.workspace.place.go_to(Some(input), None);
            (self.staging.folds, self.staging.compares) = (Vec::new(), None);
            self.listing.first_row = None;
        }
    }

    /// Shows the input at a position of the input editor.
    pub fn follow_caret(&mut self, caret: usize) {
        self.leave_aside();
        (self.caret, self.listing.first_row) = (Some(caret), None);
        self.refresh();
    }

    pub fn close_table(&mut self) {
        self.list(Query { is_table: false, ..self.listing.query.clone() });
    }

    pub fn list(&mut self, query: Query) {
        let old = std::mem::replace(&mut self.listing, Listing { query, first_row: None }).query;
        let new = &self.listing.query;
        let lists_changes = new.filter == Filter::Changed && old.filter != Filter::Changed;
        self.wants_listed_input = lists_changes || new.rule.is_some() && new.rule != old.rule;
        self.wants_survey = true;
        if lists_changes {
            self.workspace.place.step = None;
        }
        if lists_changes || old.filter == Filter::Changed && new.filter != old.filter {
            self.staging.compares = None;
            self.refresh();
        }
    }

    pub fn scroll_list(&mut self, first_row: usize) {
        self.wants_survey |= self.listing.first_row.replace(first_row) != Some(first_row);
    }

    pub fn ask(&mut self, task: Task) {
        self.tasks.push_back(task);
        self.paused = None;
    }

    pub fn is_busy(&self) -> bool {
        self.flight.is_some()
    }

    /// Whether the worker is busy with something that nobody wants any more.
    pub fn is_busy_in_vain(&self) -> bool {
        self.flight.as_ref().is_some_and(|flight| {
            let is_stale =
                flight.revision != self.revision || flight.input != self.workspace.place.input;
            is_stale && !flight.is_export
        })
    }

    /// Whether positions from the worker still fit the editors' texts.
    pub fn is_current(&self) -> bool {
        self.answered == self.revision
    }

    /// None while the text has errors, since their positions are from the last text that had none.
    pub fn rules(&self) -> &[WrittenRule] {
        if self.has_program { &self.outline.rules } else { &[] }
    }

    fn has_errors(&self) -> bool {
        self.problems.iter().any(|problem| {
            problem.severity != crate::text::Severity::Warning && problem.editor != Editor::Expect
        })
    }

    /// For `data-status`.
    pub fn status(&self) -> &'static str {
        match &self.halt {
            _ if self.paused.is_some() => "stopped",
            _ if self.is_busy() || self.wants_view => "running",
            Some(Halt::Limit(_)) => "stopped",
            Some(_) => "error",
            None if self.has_errors() => "error",
            None if self.view.as_ref().is_some_and(|view| view.stopped) => "stopped",
            None => "ready",
        }
    }

    /// Tasks come before the view, so that Help opens while the rules in view never end.
    pub fn next_job(&mut self) -> Option<Job> {
        match self.tasks.front() {
            _ if self.is_busy() || self.paused.is_some() => None,
            Some(_) => self.tasks.pop_front().map(Job::Task),
            None if self.wants_view => Some(Job::Show),
            None => self.wants_survey.then_some(Job::Survey),
        }
    }

    pub fn request(&mut self, job: Job) -> Request {
        let is_export = matches!(job, Job::Task(Task::Export { .. }));
        self.wants_view &= job != Job::Show;
        self.wants_survey &= !matches!(job, Job::Show | Job::Survey);
        self.progress = 0.0;
        let input = self.workspace.place.input;
        self.flight = Some(Flight { revision: self.revision, input, is_export });
        let editors = std::mem::take(&mut self.unsent);
        let staging = self.staging.clone();
        self.staging.with_beats &= job != Job::Show;
        let sends_before = !std::mem::replace(&mut self.is_before_sent, true);
        let text = |editor| (editor, self.workspace.text(editor).to_owned());
        Request {
            document: self.document,
            bench: self.workspace.bench.clone(),
            options: self.workspace.options.clone(),
            files: self.workspace.files.clone(),
            texts: editors.into_iter().map(text).collect(),
            before: self.before.as_ref().filter(|_| sends_before).cloned(),
            place: self.workspace.place.clone(),
            caret: self.caret.take_if(|_| job == Job::Show),
            listing: self.listing.clone(),
            staging,
            wants_glossary: job == Job::Show && self.glossary.is_empty(),
            job,
        }
    }

    /// Takes in an answer, and hands on what a task came to.
    pub fn receive(&mut self, answer: Answer) -> Option<Done> {
        let flight = self.flight.take()?;
        if flight.revision != self.revision {
            // What changes a text must not be applied to a newer one, but an export is still made.
            return answer.done.filter(|done| !matches!(done, Done::Act(..) | Done::Judged(..)));
        }
        self.answered = self.revision;
        if let Some(mut reading) = answer.reading {
            // Not to have started is no mistake.
            let is_blank = self.workspace.rules.is_empty();
            reading.problems.retain(|problem| !is_blank || problem.editor != Editor::Rules);
            self.understandings = reading.understandings.into();
            (self.problems, self.guess) = (reading.problems.into(), reading.trees);
            self.has_program = reading.program.is_some();
            self.outline = reading.program.map_or_else(|| self.outline.clone(), Rc::new);
        }
        if let Some(glossary) = answer.glossary {
            self.glossary = glossary.into();
        }
        let has_picture = answer.shown.is_some();
        if let Some(shown) = answer.shown {
            if flight.input == self.workspace.place.input {
                self.go_to_input(shown.input);
            }
            self.input_extent = shown.extent;
            (self.view, self.halt) = match shown.view {
                Ok(view) => (Some(view.into()), None),
                Err(halt) => (self.view.take(), Some(halt)),
            };
            self.refit();
        }
        if let Some(survey) = answer.survey {
            self.wants_survey |= !survey.is_complete;
            let list = Some(&survey.list).filter(|list| list.query == self.listing.query);
            if let Some((list, first)) = list.and_then(|list| Some((list, list.rows.first()?)))
                && std::mem::take(&mut self.wants_listed_input)
                && list.current.1.is_none()
            {
                self.show_input(first.input);
            }
            // A short list is done a moment after the picture, and would only flicker if it were emptied first.
            let follows_at_once = has_picture
                && !survey.is_complete
                && survey.inputs <= FEW_INPUTS
                && survey.inputs == self.survey.inputs;
            if !follows_at_once && survey != *self.survey {
                self.survey = survey.into();
            }
        }
        answer.done
    }
}

/// Where a position in UTF-16 units is after an edit from `old` to `new`.
fn moved(position: usize, old: &str, new: &str) -> usize {
    let units = |text: &str| text.encode_utf16().count();
    let same_end = old.chars().rev().zip(new.chars().rev()).take_while(|(a, b)| a == b);
    let same_end: usize = same_end.map(|(c, _)| c.len_utf16()).sum();
    let same_start = old.encode_utf16().zip(new.encode_utf16()).take_while(|(a, b)| a == b).count();
    match units(old).checked_sub(position) {
        Some(from_end) if from_end <= same_end => units(new) - from_end,
        _ => position.min(same_start),
    }
}
