//! What takes one step: trimming, completing, complement, union and changes of notation. Also
//! the buttons with which any mode's result becomes the text in an editor.

use std::rc::Rc;

use super::machine::Machine;
use super::settings::{Command, MODE, Mode, Operation};
use super::{Automata, state_elimination, subsets_and_product};
use crate::automata::{Automaton, Source, StateId, Usefulness};
use crate::contract::{
    Action, At, Block, Choice, CommandName, Entry, Failure, Frame, Panel, Run, current_if,
};
use crate::document::Editor;
use crate::draw::Tone;
use crate::limits::{Budget, LimitReached, MAX_PAGE_BYTES};
use crate::prose::{capitalized, listed, shortened};

/// The buttons whose commands [`adopt`] carries out.
pub(super) fn result_panel(result: &Machine) -> Panel {
    let buttons = vec![Entry::command(Command::Adopt), Entry::command(Command::Compare)];
    Panel::new("Result", vec![Block::Buttons(buttons)]).detail(result.size())
}

pub(super) fn adopt(command: Command, text: String) -> Result<Action, Failure> {
    if text.len() > MAX_PAGE_BYTES {
        return Err(LimitReached::new(MAX_PAGE_BYTES >> 20, "MB in an editor").into());
    }
    Ok(match command {
        Command::Adopt => {
            Action::All(vec![Action::Replace { editor: Editor::Rules, text }, MODE.set(Mode::Run)])
        }
        Command::Compare => Action::FillSecond(text, MODE.set(Mode::Compare).into()),
    })
}

/// The automaton before, and then the result if there is one.
struct Conversion {
    program: Rc<Automata>,
    result: Option<Machine>,
    /// The result in another notation than Timbuk.
    text: Option<String>,
    /// The states to strike out before.
    useless: Vec<StateId>,
    /// How many of the result's states and rules are not new.
    kept: (usize, usize),
    before: String,
    after: String,
}

impl Conversion {
    fn new(program: Rc<Automata>, before: impl Into<String>) -> Self {
        let (before, after, kept) = (before.into(), String::new(), (usize::MAX, usize::MAX));
        Self { program, result: None, text: None, useless: Vec::new(), kept, before, after }
    }

    fn giving(self, result: Automaton, after: impl Into<String>) -> Self {
        if !result.is_unranked() {
            return Self { result: Some(Machine::made(result)), after: after.into(), ..self };
        }
        let text = result.to_string();
        let result = Machine::read(Source::read(&text, None, &mut Budget::default()).value);
        Self { result: Some(result), text: Some(text), after: after.into(), ..self }
    }
}

/// The first automaton alone, with a word on what is missing.
pub(super) fn overview(program: Rc<Automata>, caption: &str) -> Box<dyn Run> {
    Box::new(Conversion::new(program, caption))
}

/// Determinizes or minimizes. The steps would be those of the encoding, so there are none.
pub(super) fn unranked(
    program: Rc<Automata>,
    budget: &mut Budget,
) -> Result<Box<dyn Run>, Failure> {
    let automaton = &program.first.automaton;
    let (result, after) = match program.mode {
        Mode::Minimize => (
            automaton.minimized(budget)?,
            "No deterministic unranked automaton for these trees has fewer states. Its expressions may not be the shortest.",
        ),
        _ => (automaton.determinized(budget)?, "Now no tree gets more than one state."),
    };
    let before =
        "In a deterministic unranked automaton, no word of children fits two rules of one label.";
    Ok(Box::new(Conversion::new(program.clone(), before).giving(result, after)))
}

pub(super) fn run(program: Rc<Automata>, budget: &mut Budget) -> Result<Box<dyn Run>, Failure> {
    let automaton = &program.first.automaton;
    let sizes = (automaton.state_count(), automaton.rule_count());
    let start = |before: &str| Conversion::new(program.clone(), before);
    if program.operation.needs_ranks() {
        let lack = if program.operation == Operation::Complete {
            "cannot be completed"
        } else {
            "has no form in this notation"
        };
        if let Err(reason) = automaton.check_ranked(lack) {
            return Ok(overview(program, &(capitalized(&reason) + ".")));
        }
    }
    Ok(Box::new(match (program.operation, &program.second) {
        (Operation::Expression, _) => return state_elimination::run(program, budget),
        (Operation::Product, Some(second)) if automaton.is_unranked() || second.automaton.is_unranked() => {
            let after = "Each new state is a pair, and a word of children must fit a rule of each automaton.";
            start("The intersection runs both automata at once.").giving(automaton.intersection(&second.automaton, budget)?, after)
        }
        (Operation::Product, _) => return subsets_and_product::product(program, budget),
        (Operation::Trim, _) => trim(&program, budget)?,
        (Operation::Complete, _) => {
            let complete = automaton.completed(budget)?;
            let after = match complete.states().nth(sizes.0) {
                Some(sink) => format!(
                    "Every missing rule now leads to `{}`, which is not final.",
                    complete.state_name(sink)
                ),
                None => "No rule was missing, so nothing is added.".into(),
            };
            let before = "A complete automaton has a rule for every symbol over any states.";
            Conversion { kept: sizes, ..start(before).giving(complete, after) }
        }
        (Operation::Complement, _) => start(
            "To be complemented, an automaton must give every tree exactly one state.",
        )
        .giving(
            automaton.complement(budget)?,
            "With the automaton made deterministic and complete, the final states and the others change places.",
        ),
        (Operation::Union, None) => start("Type a second automaton to join this one with."),
        (Operation::Union, Some(second)) => {
            let union = automaton.union(&second.automaton, budget)?;
            let after = "The two automata stand side by side, and a run may use either.";
            Conversion {
                kept: sizes,
                ..start("The union keeps all of the first automaton.").giving(union, after)
            }
        }
        (Operation::Grammar, _) => {
            let text =
                automaton.to_grammar().map_err(|error| Failure::Refused(error.to_string()))?;
            let after = "Each rule is turned round, and derivations start from the final states.";
            let before = "A grammar has the same rules as an automaton, read from the root down.";
            Conversion { text: Some(text), ..start(before).giving(automaton.clone(), after) }
        }
        (Operation::Timbuk, _) => start("Timbuk's full form lists every symbol and state before the rules.")
            .giving(automaton.clone(), "Each rule reads one symbol, from the leaves up."),
    }))
}

fn trim(program: &Rc<Automata>, budget: &mut Budget) -> Result<Conversion, LimitReached> {
    let (machine, automaton) = (&program.first, &program.first.automaton);
    let usefulness = automaton.usefulness(budget)?;
    let of_kind = |kind| {
        automaton
            .states()
            .filter(|&s| {
                usefulness[s.index()] == kind && (!automaton.is_unranked() || machine.is_named(s))
            })
            .collect::<Vec<_>>()
    };
    let (unreachable, dead) = (of_kind(Usefulness::Unreachable), of_kind(Usefulness::Dead));
    let names = |states: &[StateId]| {
        listed(states.iter().map(|&state| format!("`{}`", machine.name(state))))
    };
    let before = match (unreachable.is_empty(), dead.is_empty()) {
        (true, true) => "Every state is used by some accepting run.".into(),
        (false, true) => format!("No tree reaches {}.", names(&unreachable)),
        (true, false) => format!("No accepted tree passes through {}.", names(&dead)),
        _ => format!(
            "No tree reaches {}, and no accepted tree passes through {}.",
            names(&unreachable),
            names(&dead)
        ),
    };
    let useless = [unreachable, dead].concat();
    let after = match &useless[..] {
        [] => "Every state is used by some accepting run, so there is nothing to trim.".into(),
        useless => format!(
            "Without {}, which no accepting run uses, the language is the same.",
            names(useless)
        ),
    };
    Ok(Conversion {
        useless,
        ..Conversion::new(program.clone(), before).giving(automaton.trimmed(budget)?, after)
    })
}

impl Conversion {
    fn result_text(&self) -> String {
        let timbuk = || self.result.as_ref().unwrap_or(&self.program.first).automaton.to_string();
        self.text.clone().unwrap_or_else(timbuk)
    }
}

impl Run for Conversion {
    fn summary(&self) -> (Tone, String) {
        let before = self.program.first.size();
        match &self.result {
            Some(result) => {
                let made = match self.program.mode {
                    Mode::Minimize => "minimal",
                    Mode::Determinize => "deterministic",
                    _ => self.program.operation.label(),
                };
                let from = if result.size() == before {
                    String::new()
                } else {
                    format!(", from {before}")
                };
                (Tone::Plain, format!("{made}: {}{from}", result.size()))
            }
            None => (Tone::Plain, before),
        }
    }

    fn steps(&self) -> usize {
        1 + usize::from(self.result.is_some())
    }

    fn frame(&self, at: &At) -> Frame {
        let Some(result) = self.result.as_ref().filter(|_| at.step > 0) else {
            let machine = &self.program.first;
            let tone = |struck| if struck { Tone::Struck } else { Tone::Plain };
            let graph = machine.graph(
                |state| tone(self.useless.contains(&state)),
                |id| {
                    let rule = machine.automaton.rule(id);
                    tone(
                        rule.children
                            .iter()
                            .chain([&rule.target])
                            .any(|state| self.useless.contains(state)),
                    )
                },
            );
            let panels = vec![self.program.language(), machine.whole_table("Transitions", at, &[])];
            return Frame {
                caption: self.before.clone(),
                figure: machine.figure(graph),
                panels,
                ..Frame::default()
            };
        };
        let tone = |index, kept| current_if(index >= kept);
        let graph = result.graph(
            |state| tone(state.index(), self.kept.0),
            |rule| tone(rule.index(), self.kept.1),
        );
        let mut panel = result_panel(result);
        if self.text.is_some() || result.automaton.rule_count() <= 100 {
            panel.blocks.push(Block::Code(shortened(self.result_text().trim_end(), 3_000)));
        }
        let panels = vec![panel, result.whole_table("New transitions", at, &[])];
        Frame {
            caption: self.after.clone(),
            figure: result.figure(graph),
            panels,
            ..Frame::default()
        }
    }

    fn command(&self, name: &CommandName, _: &mut Budget) -> Result<Action, Failure> {
        adopt(name.command()?, self.result_text())
    }
}
