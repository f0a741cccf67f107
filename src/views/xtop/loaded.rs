//! The rules and options of a workspace, ready to run.

use std::cell::OnceCell;

use super::composing::Composed;
use super::machine::Machine;
use super::settings::{BACKWARD, K, MODE, Mode, SEMIRING, UNIQUE};
use crate::contract::{Action, Failure, Report, Rule, Source};
use crate::document::{Editor, Workspace};
use crate::limits::Budget;
use crate::prose::{capitalized, shortened};
use crate::text::Dialect;
use crate::text::{TreeFormat, write_tree};
use crate::tiburon::{FileKind, file_kind};
use crate::tree::Tree;
use crate::xtop::{Cascade, Error, Grammar, Semiring, Transducer};

pub(super) struct Loaded {
    pub first: Machine,
    pub second: Option<Machine>,
    pub rules: Vec<Rule>,
    pub mode: Mode,
    pub semiring: Semiring,
    pub backward: bool,
    pub unique: bool,
    pub k: usize,
    pub dialect: Dialect,
    composed: OnceCell<Composed>,
}

pub(super) fn failure(error: Error) -> Failure {
    match error {
        Error::Limit(limit) => limit.into(),
        refusal => Failure::Refused(capitalized(&refusal.to_string())),
    }
}

impl Loaded {
    pub fn new(source: Source, report: &mut Report) -> Self {
        let Source { rules, second, options } = source;
        let is_grammar = file_kind(rules) == FileKind::Grammar;
        let first = if is_grammar {
            Machine::written(
                "the grammar",
                report.take(Editor::Rules, Grammar::parse(rules)).0,
                Editor::Rules,
                0,
            )
        } else {
            Machine::written(
                "M",
                report.take(Editor::Rules, Transducer::parse(rules)),
                Editor::Rules,
                0,
            )
        };
        let second = (source.has_second(&['%']) && !is_grammar).then(|| {
            let transducer = report.take(Editor::Second, Transducer::parse(second));
            Machine::written("N", transducer, Editor::Second, first.transducer.rule_count())
        });
        let mode = match MODE.get(options) {
            _ if is_grammar => Mode::Grammar,
            _ if second.is_none() => Mode::First,
            chosen => chosen.unwrap_or(Mode::Compose),
        };
        let mut rules = Vec::new();
        for (machine, editor) in
            [&first].into_iter().chain(&second).zip([Editor::Rules, Editor::Second])
        {
            let text = |rule| shortened(&machine.transducer.rule_text(rule), 60);
            rules.extend(
                machine.transducer.rules.iter().map(|it| Rule::new(editor, it.span, text(it))),
            );
        }
        source.name_by_line(&mut rules);
        let mut loaded = Self {
            first,
            second,
            rules,
            mode,
            semiring: SEMIRING.get(options).unwrap_or_default(),
            backward: false,
            unique: UNIQUE.is_on(options),
            k: K.get(options).unwrap_or(10),
            dialect: crate::contract::dialect(options).in_tiburon_spelling(),
            composed: OnceCell::new(),
        };
        loaded.backward = loaded.can_run_backward() && BACKWARD.is_on(options);
        loaded
    }

    pub fn can_run_backward(&self) -> bool {
        match self.mode {
            Mode::First => !self.first.transducer.to_string,
            Mode::Second | Mode::Composed => {
                self.second.as_ref().is_some_and(|it| !it.transducer.to_string)
            }
            _ => false,
        }
    }

    /// M and N composed, once. With no N, M is composed with itself, but nothing asks for that.
    pub fn composed(&self) -> &Composed {
        self.composed.get_or_init(|| Composed::new(&self.first, self.last(), self.semiring))
    }

    /// N, if there is one.
    pub fn last(&self) -> &Machine {
        self.second.as_ref().unwrap_or(&self.first)
    }

    /// What a tree goes through in this mode.
    pub fn machines(&self) -> Result<Vec<Machine>, Failure> {
        Ok(match self.mode {
            Mode::First | Mode::Grammar => vec![self.first.clone()],
            Mode::Second => vec![self.last().clone()],
            Mode::Compose | Mode::Cascade => vec![self.first.clone(), self.last().clone()],
            Mode::Composed => vec![
                self.composed()
                    .outcome
                    .as_ref()
                    .map_err(|error| failure(error.clone()))?
                    .machine
                    .clone(),
            ],
        })
    }

    pub fn cascade<'a>(
        &self,
        machines: &'a [Machine],
        budget: &mut Budget,
    ) -> Result<Cascade<'a>, Failure> {
        let (first, rest) =
            (&*machines[0].transducer, machines[1..].iter().map(|it| &*it.transducer));
        if self.backward {
            Cascade::backward(first, rest, self.semiring, budget).map_err(failure)
        } else {
            Cascade::forward(first, rest, self.semiring).map_err(failure)
        }
    }

    pub fn open_domain(
        &self,
        machine: &Machine,
        input: Option<&Tree>,
        budget: &mut Budget,
    ) -> Result<Action, Failure> {
        let samples = Vec::from_iter(input.cloned());
        let mut workspace = Workspace::new("automata", format!("The domain of {}", machine.name));
        workspace.rules = machine.transducer.domain(&samples, self.semiring, budget)?.to_string();
        workspace.notes = format!(
            "This automaton accepts the trees on which {} gives an output. A state such as `q+r` \
             stands for a subtree that both q and r must read, and `any` for one that is deleted.",
            machine.name
        );
        let unquoted = |tree: &Tree| tree.map(|_, label| crate::xtop::unquoted(label));
        workspace.input = input
            .map(|tree| write_tree(&unquoted(tree), TreeFormat::Brackets))
            .unwrap_or_default()
            .into();
        Ok(Action::Open(Box::new(workspace)))
    }
}
