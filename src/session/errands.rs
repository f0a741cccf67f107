//! Files, exports, completion, judging and shrinking, which need more code than any one bench's download holds.

use super::protocol::{Answer, Done, Errand, File, Found, Halt, Job, Request};
use super::survey::GLANCE_BUDGET;
use super::{Host, Session, lookup, open, reading};
use crate::contract::{Action, Block, Failure};
use crate::document::sheet::Sheet;
use crate::limits::Budget;
use crate::text::{Diagnostic, Span};
use crate::workspace::exercise::{self, Judgement};
use crate::workspace::expect::{self, Wanted};
use crate::workspace::handout::{Typeset, handout};
use crate::workspace::marking::Marked;
use crate::workspace::review::Review;
use crate::workspace::shrink::Symptom;
use crate::workspace::{Format, Outcome, Treebank, archive, export};

/// For one answer, so that a class is marked in seconds whatever is handed in.
const MARKING_BUDGET: u64 = Budget::DEFAULT / 10;

impl Session {
    /// Like [`Session::answer`], but runs errands too.
    pub fn answer_any(&mut self, mut request: Request) -> Answer {
        match std::mem::take(&mut request.job) {
            Job::Errand(errand) => {
                let done = run(errand, request, self.host).unwrap_or_else(Done::from);
                Answer { done: Some(done), ..Answer::default() }
            }
            job => self.answer(Request { job, ..request }),
        }
    }

    /// Knows the workspace of `request` and nothing else.
    fn of(mut request: Request, host: Host) -> Self {
        let mut session = Self::new(host);
        session.catch_up(&mut request);
        session
    }

    fn judge(&self) -> Result<Done, Halt> {
        let (bench, program) = (self.bench().ok_or(Halt::Mistake)?, self.program()?);
        let Judgement { grade, reason, evidence, .. } =
            exercise::judge(bench, program, &self.workspace, &mut self.host.budget())?;
        Ok(Done::Judged(grade, [vec![Block::Text(reason)], evidence].concat()))
    }

    fn shrink(&self, expectation: Option<usize>) -> Result<Done, Halt> {
        let expectation =
            expectation.and_then(|expectation| self.surveyor.expectations().get(expectation));
        let input =
            expectation.map_or_else(|| self.some_input(), |expectation| Ok(&expectation.input))?;
        let (program, input) =
            (self.program()?, &expect::one_line(input, self.workspace.dialect()));
        let should_reject = expectation.is_some_and(|it| it.wanted == Wanted::Reject);
        let symptom = Symptom::of(program, input, GLANCE_BUDGET)
            .filter(|symptom| should_reject || *symptom != Symptom::Accepted)
            .ok_or_else(|| {
                Halt::Refused(
                    "Only an input that is rejected, or that should be, can be shrunk".into(),
                )
            })?;
        let deadline = (self.host.clock)() + 10_000.0;
        let shrunk =
            symptom.shrink(program, input, GLANCE_BUDGET, || (self.host.clock)() < deadline);
        let remark = match (shrunk.is_minimal, shrunk.text == *input) {
            (true, true) => "Nothing can be cut from this input without changing how it fails.",
            (true, false) => {
                "This smaller input fails in the same way, and nothing more can be cut from it."
            }
            (false, _) => "This is as small as it got in ten seconds. Shrink it again to go on.",
        };
        Ok(Done::Act(Action::ShowInput(shrunk.text), remark.into()))
    }

    fn export(&mut self, format: Format, typeset: &Typeset) -> Result<Done, Halt> {
        let file = |text| Done::File(format, text, None);
        if format.is_of_results() {
            let (program, dialect) = (self.program()?, self.workspace.dialect());
            // An input with a mistake keeps its row, so that the numbers are those of the list.
            let outcome = |(span, mistake): &(Span, Option<Diagnostic>)| {
                let input = &self.workspace.input[span.range()];
                match mistake {
                    Some(mistake) => Outcome::failed(input, dialect, mistake),
                    None => Outcome::of(program, input, dialect, &mut self.host.budget()),
                }
            };
            return Ok(file(export::results(
                format,
                &Vec::from_iter(self.inputs.iter().map(outcome)),
            )));
        }
        if format == Format::Treebank {
            let budget = &self.host.budget();
            let treebank = Treebank::new(self.program()?, &self.workspace, &self.inputs, budget)?;
            let warning = treebank.warning();
            return Ok(Done::File(format, treebank.text, warning));
        } else if format == Format::Composition {
            return Ok(file(self.program()?.composition()?));
        }
        let order = &self.workspace.word_order(self.current_input().ok().flatten());
        let text = match (format, self.current_run()) {
            (Format::Handout, Err(_)) if self.workspace.is_exercise() => {
                handout(&self.workspace, typeset, None)
            }
            (Format::Handout, run) => handout(&self.workspace, typeset, Some((&*run?, order))),
            (_, run) => export::figure(format, &self.workspace, &*run?, order),
        };
        Ok(file(text.map_err(Failure::from)?))
    }
}

fn run(errand: Errand, request: Request, host: Host) -> Result<Done, Halt> {
    match errand {
        Errand::Export { format, title, notes, task, typeset } => {
            let mut session = Session::of(request, host);
            let workspace = &mut session.workspace;
            (workspace.title, workspace.notes, workspace.task) = (title, notes, task);
            session.export(format, &typeset)
        }
        Errand::Shrink(expectation) => Session::of(request, host).shrink(expectation),
        Errand::Judge { model, require } => {
            let mut session = Session::of(request, host);
            (session.workspace.answer, session.workspace.require) = (model, require);
            session.judge()
        }
        // The rules in view are not even read, so that nothing in them can keep a file from opening.
        Errand::Open { files, onto } => {
            let mut current = request.about.unwrap_or_default();
            for (editor, text) in request.texts {
                *current.text_mut(editor) = text;
            }
            open::open(files, onto, &current).map_err(Halt::Refused)
        }
        Errand::Read(files) => {
            let read = reading::read_texts(files, &request.bench).map_err(Halt::Refused)?;
            Ok(Done::Read(read.0, read.1))
        }
        Errand::Lookup(asked) => {
            let found = (host.engines)(&request.bench).map(|bench| lookup::look_up(bench, &asked));
            Ok(Done::Found(found.unwrap_or(Found::Nothing)))
        }
        Errand::Mark(teacher, files) => {
            let teacher = Sheet::parse(&teacher).map_err(Failure::from)?;
            let unpack = |File { name, bytes }| archive::files_in(name, bytes);
            let mark = |(name, bytes): archive::Member| match bytes
                .and_then(|bytes| reading::read(File { name: name.clone(), bytes }))
            {
                Ok(read) => Marked::new(&teacher, &name, &read.text, &Budget::new(MARKING_BUDGET)),
                Err(fault) => Marked::unreadable(&name, fault),
            };
            Ok(Done::Marked(files.into_iter().flat_map(unpack).map(mark).collect()))
        }
        Errand::Review(tasks) => {
            let review = |task| Review::of(task, &Budget::new(MARKING_BUDGET));
            Ok(Done::Reviewed(tasks.iter().map(review).collect()))
        }
    }
}
