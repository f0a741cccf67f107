//! What the reader asks for with a click.

use super::protocol::{Done, Halt, Task};
use super::survey::GLANCE_BUDGET;
use super::{Session, lookup};
use crate::contract::{Action, Bench, Block, Failure, Program};
use crate::document::{Editor, Workspace};
use crate::prose::{capitalized, shortened};
use crate::text::{Diagnostic, Span};
use crate::workspace::exercise::{self, Judgement};
use crate::workspace::expect::{self, Wanted};
use crate::workspace::handout::{Typeset, handout};
use crate::workspace::shrink::Symptom;
use crate::workspace::{Format, Outcome, Treebank, export};

impl From<Halt> for Done {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::Mistake => Self::Refused("Mend the underlined mistake first".into()),
            Halt::Refused(reason) | Halt::Limit(reason) => Self::Refused(reason),
        }
    }
}

impl Session {
    pub(super) fn program(&self) -> Result<&dyn Program, Halt> {
        Ok(&*self.loaded.as_ref().ok_or(Halt::Mistake)?.program)
    }

    pub(super) fn some_input(&self) -> Result<&str, Halt> {
        self.current_input()?.ok_or_else(|| Halt::Refused("There is no input yet".into()))
    }

    pub(super) fn carry_out(&mut self, task: Task) -> Result<Done, Halt> {
        let budget = &mut self.host.budget();
        Ok(match task {
            Task::Command(name) => {
                Done::Act(self.current_run()?.command(&name, budget)?, String::new())
            }
            Task::Train => {
                let train = self.program()?.abilities().train.ok_or(Halt::Mistake)?;
                let inputs = Vec::from_iter((0..self.inputs.len()).map(|input| self.text(input)));
                let (text, remark) = train.trained(&inputs, budget)?;
                Done::Act(Action::Replace { editor: Editor::Rules, text }, remark)
            }
            Task::ToggleRule(rule) => {
                let toggle =
                    self.loaded.as_ref().and_then(|loaded| loaded.rules.get(rule)?.toggle.clone());
                Done::Act(toggle.ok_or(Halt::Mistake)?, String::new())
            }
            Task::Pin => {
                let input = self.some_input()?;
                let text = expect::pin(
                    &self.workspace.expect,
                    &expect::one_line(input, self.workspace.dialect()),
                    &self.program()?.verdict(input, budget)?.finished()?,
                );
                Done::Act(Action::Replace { editor: Editor::Expect, text }, String::new())
            }
            Task::Help(examples) => {
                let bench = self.bench().ok_or(Halt::Mistake)?;
                let result = |example: Option<Workspace>| {
                    example.map(|workspace| try_out(&workspace, bench))
                };
                Done::Help(
                    examples
                        .into_iter()
                        .map(|example| result(example).unwrap_or_default())
                        .collect(),
                )
            }
            Task::Export { format, title, notes, task, typeset } => {
                let workspace = &mut self.workspace;
                (workspace.title, workspace.notes, workspace.task) = (title, notes, task);
                self.export(format, &typeset)?
            }
            Task::Shrink(expectation) => self.shrink(expectation)?,
            Task::Judge { model, require } => {
                (self.workspace.answer, self.workspace.require) = (model, require);
                self.judge()?
            }
            Task::Lookup(asked) => {
                Done::Found(lookup::look_up(self.bench().ok_or(Halt::Mistake)?, &asked))
            }
        })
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
        let should_reject =
            expectation.is_some_and(|expectation| expectation.wanted == Wanted::Reject);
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
            return Ok(file(self.program()?.abilities().composition()?));
        }
        let editors = self.bench().ok_or(Halt::Mistake)?.editors();
        let order = &self.workspace.word_order(self.current_input().ok().flatten());
        let text = match (format, self.current_run()) {
            (Format::Handout, Err(_)) if self.workspace.is_exercise() => {
                handout(&self.workspace, editors, typeset, None)
            }
            (Format::Handout, run) => {
                handout(&self.workspace, editors, typeset, Some((&*run?, order)))
            }
            (_, run) => export::figure(format, &self.workspace, &*run?, order),
        };
        Ok(file(text.map_err(Failure::from)?))
    }
}

/// What a help entry's example gives, in a few words.
fn try_out(example: &Workspace, bench: &dyn Bench) -> String {
    let in_words = |outcome: &Outcome| outcome.results.first().unwrap_or(&outcome.summary).clone();
    match example.outcomes_on(bench) {
        Ok(outcomes) => shortened(&Vec::from_iter(outcomes.iter().map(in_words)).join("; "), 120),
        Err(error) => capitalized(&error.to_string()),
    }
}
