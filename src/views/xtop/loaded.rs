//! The rules and options of a workspace, ready to run.

use std::cell::OnceCell;
use std::rc::Rc;

use super::comparing::Compared;
use super::composing::Composed;
use super::grammar;
use super::info::OTHER;
use super::languages::{Languages, Review};
use super::machine::Machine;
use super::settings::{BACKWARD, K, MODE, Mode, PARSE, SEMIRING, UNIQUE};
use crate::contract::{Action, Choice, Failure, Report, Rule, Source};
use crate::document::{Editor, Workspace};
use crate::limits::Budget;
use crate::prose::{capitalized, shortened};
use crate::text::{Diagnostic, Dialect, Span, TreeFormat, write_tree};
use crate::tree::Tree;
use crate::xtop::{Cascade, Error, Grammar, Semiring, Transducer};

pub(super) struct Loaded {
    pub first: Machine,
    pub second: Option<Machine>,
    /// What the others are compared with.
    pub other: Option<Machine>,
    /// Set only beside a grammar, which can be intersected with it.
    pub second_grammar: Option<Grammar>,
    pub rules: Vec<Rule>,
    pub languages: Option<Languages>,
    pub mode: Mode,
    /// Those that the texts allow. The first is the default.
    pub modes: Vec<Mode>,
    pub semiring: Semiring,
    pub backward: bool,
    /// Whether the inputs are sentences. They then run backward.
    pub parses: bool,
    pub unique: bool,
    pub k: usize,
    pub dialect: Dialect,
    composed: OnceCell<Composed>,
    pub compared: OnceCell<Rc<Compared>>,
    pub spelled_rival: OnceCell<Transducer>,
}

pub(super) fn failure(error: Error) -> Failure {
    match error {
        Error::Limit(limit) => limit.into(),
        refusal => Failure::Refused(capitalized(&refusal.to_string())),
    }
}

impl Loaded {
    pub fn new(source: Source, report: &mut Report) -> Self {
        let (rules, second, options) =
            (source.rules(), source.content(Editor::Second, &['%']), source.options);
        let reading = report.read(Editor::Rules, rules);
        let is_grammar = reading.is_grammar();
        let first = if is_grammar {
            Machine::written(
                "the grammar",
                report.take(Editor::Rules, Grammar::lower(&reading)).0,
                Editor::Rules,
                0,
            )
        } else {
            Machine::written(
                "M",
                report.take(Editor::Rules, Transducer::lower(&reading)),
                Editor::Rules,
                0,
            )
        };
        let second_grammar =
            second.filter(|_| is_grammar).and_then(|second| grammar::read_second(second, report));
        let second = second.filter(|_| !is_grammar).map(|second| {
            let reading = report.read(Editor::Second, second);
            let transducer = report.take(Editor::Second, Transducer::lower(&reading));
            Machine::written("N", transducer, Editor::Second, first.transducer.rule_count())
        });
        let other = source.content(OTHER, &['%']).and_then(|other| {
            if is_grammar {
                let hint = "to compare two grammars, open them on the Automata bench";
                report.add(
                    OTHER,
                    Diagnostic::warning(
                        Span::default(),
                        "the first editor holds a grammar, so this is not used",
                        hint,
                    ),
                );
                return None;
            }
            let reading = report.read(OTHER, other);
            let offset = [&first]
                .into_iter()
                .chain(&second)
                .map(|machine| machine.transducer.rule_count())
                .sum();
            Some(Machine::written(
                "R",
                report.take(OTHER, Transducer::lower(&reading)),
                OTHER,
                offset,
            ))
        });
        let ends = [&first, second.as_ref().unwrap_or(&first)].map(|machine| &*machine.transducer);
        let languages = Languages::read(source, ends, report);
        if is_grammar && languages.is_some() {
            let hint = "to compare a grammar with another language, open it on the Automata bench";
            report.add(
                Editor::Rules,
                Diagnostic::warning(
                    Span::default(),
                    "a grammar reads no input, so the languages are not used",
                    hint,
                ),
            );
        }
        let languages = languages.filter(|_| !is_grammar);
        let is_allowed = |mode: &Mode| match mode {
            _ if mode.is_of_languages() => {
                languages.as_ref().is_some_and(|languages| languages.allows(*mode))
            }
            Mode::Compare => second.is_some() || other.is_some(),
            _ => *mode == Mode::First || second.is_some(),
        };
        let modes = Vec::from_iter(Mode::VARIANTS.iter().copied().filter(is_allowed));
        let chosen = MODE.get(options).filter(|mode| modes.contains(mode));
        let mode = if is_grammar {
            Mode::Grammar
        } else {
            chosen.or(other.as_ref().map(|_| Mode::Compare)).unwrap_or(modes[0])
        };
        let mut rules = Vec::new();
        for (machine, editor) in [
            (Some(&first), Editor::Rules),
            (second.as_ref(), Editor::Second),
            (other.as_ref(), OTHER),
        ] {
            let Some(machine) = machine else { continue };
            let text = |rule| shortened(&machine.transducer.rule_text(rule), 60);
            rules.extend(
                machine
                    .transducer
                    .rules
                    .iter()
                    .map(|rule| Rule::new(editor, rule.span, text(rule))),
            );
        }
        source.name_by_line(&mut rules);
        let mut loaded = Self {
            first,
            second,
            other,
            second_grammar,
            rules,
            languages,
            mode,
            modes,
            semiring: SEMIRING.get(options).unwrap_or_default(),
            backward: false,
            parses: PARSE.is_on(options),
            unique: UNIQUE.is_on(options),
            k: K.get(options).unwrap_or(10),
            dialect: source.dialect(),
            composed: OnceCell::new(),
            compared: OnceCell::new(),
            spelled_rival: OnceCell::new(),
        };
        loaded.backward = loaded.parses || loaded.can_run_backward() && BACKWARD.is_on(options);
        loaded.dialect = loaded.reader().dialect(loaded.dialect);
        loaded
    }

    pub fn can_run_backward(&self) -> bool {
        match self.mode {
            Mode::First => !self.first.transducer.to_string,
            Mode::Second | Mode::Composed => {
                self.second.as_ref().is_some_and(|machine| !machine.transducer.to_string)
            }
            _ => false,
        }
    }

    /// Whether an input goes through M alone. Without R, N is what M is compared with.
    pub fn runs_first_only(&self) -> bool {
        self.mode == Mode::First || self.mode == Mode::Compare && self.other.is_none()
    }

    /// Whether the outputs of this mode are strings.
    pub fn makes_strings(&self) -> bool {
        let last = if self.runs_first_only() { &self.first } else { self.last() };
        last.transducer.to_string
    }

    /// The rules whose spelling the inputs have.
    pub fn reader(&self) -> &Transducer {
        let is_last = self.mode == Mode::Second || self.backward && !self.runs_first_only();
        &if is_last { self.last() } else { &self.first }.transducer
    }

    /// A tree as the rules spell it, or a sentence.
    pub fn input(&self, text: &str) -> Result<Tree, Failure> {
        if !self.parses {
            return Ok(self.reader().as_input(&self.dialect.tree(text)?).into_owned());
        }
        if !self.makes_strings() {
            return Err(Failure::refused(
                "These rules make trees, not sentences: switch off Parse sentences",
            ));
        }
        Ok(self.reader().sentence(text)?)
    }

    /// The one transducer that the languages are about: M, or else the composition.
    pub fn whole(&self) -> Result<&Machine, Failure> {
        if self.second.is_none() {
            return Ok(&self.first);
        }
        Ok(&self.composed().outcome.as_ref().map_err(|error| failure(error.clone()))?.machine)
    }

    /// What the output language says of a final output.
    pub fn review(&self, output: &Tree, budget: &mut Budget) -> Result<Option<Review>, Failure> {
        let is_final = !self.backward && (self.second.is_none() || !self.runs_first_only());
        let Some(languages) = self.languages.as_ref().filter(|_| is_final) else { return Ok(None) };
        Ok(languages.review(&self.last().transducer.labelled(output), budget)?)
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
            _ if self.runs_first_only() || self.mode == Mode::Grammar => vec![self.first.clone()],
            Mode::Second => vec![self.last().clone()],
            Mode::Composed => vec![self.whole()?.clone()],
            _ => std::iter::once(&self.first).chain(&self.second).cloned().collect(),
        })
    }

    pub fn cascade<'a>(
        &self,
        machines: &'a [Machine],
        budget: &mut Budget,
    ) -> Result<Cascade<'a>, Failure> {
        let (first, rest) =
            (&*machines[0].transducer, machines[1..].iter().map(|machine| &*machine.transducer));
        if self.backward {
            Ok(Cascade::backward(first, rest, self.semiring, budget)
                .map_err(failure)?
                .for_best(self.k))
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
