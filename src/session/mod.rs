//! Answers the page's requests, redoing only what an edit has made stale.

mod baseline;
mod carrying;
mod concordance;
mod finding;
pub(crate) mod listing;
mod lookup;
mod open;
mod problems;
pub(crate) mod protocol;
mod reading;
mod showing;
pub(crate) mod standalone;
mod survey;
mod tasks;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::rc::Rc;

use crate::collections::wide_digest;
use crate::contract::{
    Action, Bench, Failure, Input, Program, Report, Rule, Run, are_same_for_bench, glossary,
    with_mistakes,
};
use crate::document::{Editor, Settings, Workspace};
use crate::limits::{Budget, LimitReached, MAX_INPUT_BYTES, MAX_PAGE_BYTES};
use crate::prose::capitalized;
use crate::session::protocol::{
    Answer, Before, Done, Guess, Halt, Job, Outline, Reading, Request, WrittenRule,
};
use crate::text::{Columns, Diagnostic, Notation, Parsed, Recognised, Span, WordOrder};
use baseline::Baseline;
use listing::Lister;
use problems::Positions;
use survey::Surveyor;

/// What showing a step leaves of this time goes to the other inputs, so that a small workspace needs one answer.
const GLANCE_MS: f64 = 6.0;
const SURVEY_MS: f64 = 40.0;

/// What the session needs from its surroundings.
#[derive(Clone, Copy)]
pub(crate) struct Host {
    pub engines: fn(&str) -> Option<&'static dyn Bench>,
    /// Milliseconds.
    pub clock: fn() -> f64,
    pub progress: fn(f64),
}

impl Host {
    fn budget(&self) -> Budget {
        Budget::default().reporting(self.progress)
    }
}

pub(crate) struct Session {
    host: Host,
    document: Option<u32>,
    workspace: Workspace,
    positions: Positions,
    loaded: Option<Loaded>,
    /// While the rules have errors, those from when they last had none.
    last_rules: Vec<Rule>,
    restated: Option<Restated>,
    rule_report: Report,
    inputs: Vec<Input>,
    input_warnings: Vec<Diagnostic>,
    run: Option<Ran>,
    surveyor: Surveyor,
    lister: Lister,
}

/// A run, with the input and the picks that it was made from.
struct Ran {
    input: Option<String>,
    picks: Settings,
    order: WordOrder,
    outcome: Result<Rc<dyn Run>, Failure>,
    /// The best result, once it has been needed for a comparison.
    result: OnceCell<Option<Rc<String>>>,
}

struct Loaded {
    program: Rc<dyn Program>,
    rules: Vec<Rule>,
    /// The same rules under the options from before the last edit, if the survey asks for them.
    with_earlier_options: OnceCell<Option<Rc<dyn Program>>>,
}

/// An option that the program has restated. The page drops answers to older texts, so it is told
/// until it sends another value.
struct Restated {
    key: &'static str,
    on_page: String,
}

impl Session {
    pub fn new(host: Host) -> Self {
        Self {
            host,
            document: None,
            workspace: Workspace::default(),
            positions: Positions::default(),
            loaded: None,
            last_rules: Vec::new(),
            restated: None,
            rule_report: Report::default(),
            inputs: Vec::new(),
            input_warnings: Vec::new(),
            run: None,
            surveyor: Surveyor::default(),
            lister: Lister::default(),
        }
    }

    fn show(&mut self, mut request: Request) -> Answer {
        let start = (self.host.clock)();
        let reading = self.catch_up(&mut request);
        let shown = (request.job == Job::Show)
            .then(|| self.shown(&request.staging, request.listing.query.filter));
        let glossary = self.bench().filter(|_| request.wants_glossary);
        let is_glance = request.job != Job::Survey;
        let deadline = if is_glance { start + GLANCE_MS } else { (self.host.clock)() + SURVEY_MS };
        Answer {
            reading,
            shown,
            glossary: glossary.map(|bench| glossary::read(bench.glossary())),
            survey: self.survey(deadline, is_glance, &request.listing),
            done: self.restated.as_ref().map(|&Restated { key, .. }| {
                let value = self.workspace.options.text(key).into();
                Done::Act(Action::Restate { key: key.into(), value }, String::new())
            }),
        }
    }

    pub fn answer(&mut self, mut request: Request) -> Answer {
        match std::mem::take(&mut request.job) {
            Job::Task(task) => {
                let reading = self.catch_up(&mut request);
                let done = self.carry_out(task).unwrap_or_else(Done::from);
                Answer { reading, done: Some(done), ..Answer::default() }
            }
            job => self.show(Request { job, ..request }),
        }
    }

    fn bench(&self) -> Option<&'static dyn Bench> {
        (self.host.engines)(&self.workspace.bench)
    }

    fn catch_up(&mut self, request: &mut Request) -> Option<Reading> {
        let is_new = self.document != Some(request.document);
        if is_new {
            *self = Self {
                document: Some(request.document),
                workspace: Workspace::new(&request.bench, ""),
                ..Self::new(self.host)
            };
        }
        self.restated.take_if(|restated| request.options.text(restated.key) != restated.on_page);
        if let Some(Restated { key, .. }) = self.restated {
            request.options.set(key, self.workspace.options.text(key));
        }
        let declares_other_columns = |(editor, text): &(Editor, _)| {
            *editor == Editor::Input
                && Columns::in_text(AsRef::<str>::as_ref(text)) != self.workspace.source().columns
        };
        let has_new_options = is_new
            || request.texts.iter().any(declares_other_columns)
            || !are_same_for_bench(&self.workspace.options, &request.options);
        let changed =
            |editor| has_new_options || request.texts.iter().any(|(changed, _)| *changed == editor);
        let (rules, inputs, expectations) =
            (Editor::sources().any(changed), changed(Editor::Input), changed(Editor::Expect));
        // The page also sends the rules again, unchanged, with a new option.
        let edits_rules = request
            .texts
            .iter()
            .any(|(editor, text)| editor.is_source() && text != self.workspace.text(*editor));
        if let Some(before) = request.before.take() {
            self.compare_with(before);
        } else if request.texts.iter().any(|(editor, _)| *editor == Editor::Input) {
            self.note_earlier_inputs();
        }
        // What the last edit changed stays, unless the survey finds that the options change results too.
        if edits_rules || has_new_options {
            self.surveyor.latest.clear();
        }
        self.workspace.options = std::mem::take(&mut request.options);
        self.workspace.files = std::mem::take(&mut request.files);
        self.workspace.place = std::mem::take(&mut request.place);
        for (editor, text) in request.texts.drain(..) {
            self.positions.update(editor, &text);
            *self.workspace.text_mut(editor) = text;
        }
        if has_new_options {
            (self.loaded, self.last_rules) = (None, Vec::new());
        }
        if rules {
            if let Some(loaded) = self.loaded.take() {
                self.last_rules = loaded.rules;
            }
            self.load_rules();
            self.restate();
        }
        if inputs {
            self.split_inputs();
            self.lister = Lister::default();
        }
        if rules || inputs || expectations {
            self.lister.forget_results();
            self.surveyor.restart(self.inputs.len(), &self.workspace.expect);
        }
        self.choose_input(request.caret);
        (rules || inputs || expectations).then(|| self.reading())
    }

    /// Rules with a mistake have no results, so the comparison then stays with those before them.
    fn compare_with(&mut self, before: Before) {
        let baseline = match &self.loaded {
            Some(loaded) if before == Before::of(&self.workspace) => {
                let known = std::mem::take(&mut self.surveyor.latest);
                Some(Baseline::new(loaded.program.clone(), before.options, known))
            }
            _ => self
                .bench()
                .and_then(|bench| Baseline::load(bench, before, self.workspace.source().columns)),
        };
        self.surveyor.baseline = baseline.or(self.surveyor.baseline.take());
    }

    fn note_earlier_inputs(&mut self) {
        let texts = self.inputs.iter().map(|(span, _)| &self.workspace.input[span.range()]);
        if let Some(baseline) = &mut self.surveyor.baseline {
            baseline.inputs.get_or_insert_with(|| texts.map(wide_digest).collect());
        }
    }

    fn too_long(&self, editor: Editor) -> Option<Diagnostic> {
        let most = if editor == Editor::Input { MAX_INPUT_BYTES } else { MAX_PAGE_BYTES };
        let limit = LimitReached::new(most >> 20, "MB in an editor");
        (self.workspace.text(editor).len() > most).then(|| {
            Diagnostic::limit(Span::default(), &limit, "split it, or use the command line")
        })
    }

    fn load_rules(&mut self) {
        (self.loaded, self.run) = (None, None);
        let mut report = Report::default();
        report
            .diagnostics
            .extend(Editor::sources().filter_map(|editor| Some((editor, self.too_long(editor)?))));
        if let Some(bench) = self.bench().filter(|_| !report.has_errors()) {
            let program =
                bench.load(self.workspace.source(), &mut report).filter(|_| !report.has_errors());
            self.loaded = program.map(|program| Loaded {
                rules: program.rules(),
                program,
                with_earlier_options: OnceCell::new(),
            });
        }
        self.rule_report = report;
    }

    /// Keeps an option that points at rules on the same ones.
    fn restate(&mut self) {
        let Some(loaded) = &self.loaded else { return };
        let before = std::mem::take(&mut self.last_rules);
        let Some((key, value)) =
            loaded.program.abilities().switches.and_then(|switches| switches.restated(&before))
        else {
            return;
        };
        let old = self.workspace.options.text(key).to_owned();
        self.surveyor.restate(key, &old, &value);
        self.workspace.options.set(key, value);
        self.restated.get_or_insert(Restated { key, on_page: old });
        self.restated.take_if(|restated| restated.on_page == self.workspace.options.text(key));
        self.load_rules();
    }

    fn split_inputs(&mut self) {
        let Some(bench) = self.bench() else { return };
        let parsed = match self.too_long(Editor::Input) {
            Some(limit) => Parsed::new(Vec::new(), vec![limit]),
            None => bench.inputs(&self.workspace.input, &self.workspace.options),
        };
        (self.inputs, self.input_warnings) = with_mistakes(parsed);
    }

    fn choose_input(&mut self, caret: Option<usize>) {
        let place = &mut self.workspace.place;
        let before_caret = caret.map(|caret| {
            self.inputs.partition_point(|(span, _)| {
                self.positions.utf16(Editor::Input, &self.workspace.input, span.start) <= caret
            })
        });
        let input = before_caret
            .map_or(place.input, |count| count.saturating_sub(1))
            .min(self.inputs.len().saturating_sub(1));
        place.go_to(Some(input).filter(|&input| input != place.input), None);
    }

    fn reading(&self) -> Reading {
        let check = self.program().ok().and_then(|program| program.abilities().label_check);
        let misleading = check.and_then(|check| check.misleading_label(&self.workspace.input));
        let input_problems = self
            .inputs
            .iter()
            .filter_map(|(_, error)| error.as_ref())
            .chain(&self.input_warnings)
            .map(|problem| (Editor::Input, problem));
        let rule_problems =
            self.rule_report.diagnostics.iter().map(|(editor, problem)| (*editor, problem));
        let all = rule_problems
            .chain(misleading.iter().map(|warning| (Editor::Rules, warning)))
            .chain(input_problems)
            .chain(self.surveyor.mistakes().map(|problem| (Editor::Expect, problem)));
        let outline = |loaded: &Loaded| {
            let rule = |rule: &Rule| {
                let (from, to) = self.extent(rule.editor, rule.span);
                WrittenRule {
                    editor: rule.editor,
                    from,
                    to,
                    is_off: rule.toggle.as_ref().map(|_| rule.off),
                }
            };
            Outline {
                rules: loaded.rules.iter().map(rule).collect(),
                surroundings: loaded.program.surroundings(),
                products: loaded.program.abilities().products(),
            }
        };
        Reading {
            problems: self.problems(all),
            understandings: self.understandings(),
            program: self.loaded.as_ref().map(outline),
            trees: self.guess(),
        }
    }

    /// Brackets and terms speak for themselves, unless they come from a file or the reader has named a notation.
    fn guess(&self) -> Option<Guess> {
        let (workspace, dialect) = (&self.workspace, self.workspace.dialect());
        let file = Recognised::in_text(&workspace.input, dialect.by_content());
        let is_from_file = workspace.files_in(Editor::Input).next().is_some()
            && file.notation.is_some_and(|notation| notation != Notation::Terms);
        let is_worth_saying =
            dialect.notation.is_some() || file.is_unmistakable() || file.has_ids || is_from_file;
        let has_dependencies = dialect.notation.or(file.notation) == Some(Notation::Conllu);
        let description = file.description().or(dialect.notation.map(|_| "by content".into()))?;
        let takes_lines = dialect.notation.is_none() && !file.is_unmistakable();
        is_worth_saying.then_some(Guess { description, has_dependencies, takes_lines })
    }

    /// The text of the input in view; `Err` if it has a mistake, `None` if there are no inputs.
    fn current_input(&self) -> Result<Option<&str>, Halt> {
        let place = &self.workspace.place;
        match self.inputs.get(place.input) {
            _ if place.aside().is_some() => Ok(place.aside()),
            Some((_, Some(_))) => Err(Halt::Mistake),
            input => Ok(input.map(|(span, _)| &self.workspace.input[span.range()])),
        }
    }

    fn current_run(&mut self) -> Result<Rc<dyn Run>, Halt> {
        let (program, input) = (
            self.loaded.as_ref().ok_or(Halt::Mistake)?.program.clone(),
            self.current_input()?.map(str::to_owned),
        );
        let picks = &self.workspace.place.picks;
        self.run.take_if(|ran| ran.input != input || ran.picks != *picks);
        let ran = self.run.get_or_insert_with(|| {
            let outcome =
                program.run(input.as_deref(), picks, &mut self.host.budget()).map(Rc::from);
            let order = self.workspace.word_order(input.as_deref());
            Ran { input, picks: picks.clone(), order, outcome, result: OnceCell::new() }
        });
        ran.outcome.clone().map_err(Halt::from)
    }
}

impl From<Failure> for Halt {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Limit(limit) => Self::Limit(format!("The run {limit}")),
            failure => Self::Refused(capitalized(&failure.to_string())),
        }
    }
}
