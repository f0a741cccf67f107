//! What the reader asks for with a click.

use super::Session;
use crate::contract::{Action, Bench, Program};
use crate::document::{Editor, Workspace};
use crate::prose::{capitalized, shortened};
use crate::session::protocol::{Done, Halt, Task};
use crate::workspace::{Outcome, expect};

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
                let result = |example: Option<Workspace>| example.map(|it| try_out(&it, bench));
                Done::Help(examples.into_iter().map(|it| result(it).unwrap_or_default()).collect())
            }
        })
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
