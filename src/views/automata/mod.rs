//! The Automata bench. The option `mode` chooses what is shown, and each mode has its own file.

mod abilities;
mod bottom_up_run;
mod compilation;
mod context;
mod conversion;
mod equivalence;
mod figure;
mod info;
mod language;
mod machine;
mod minimization;
mod parts;
mod pumping;
mod satisfaction;
mod settings;
mod state_elimination;
#[cfg(test)]
mod step_laws;
mod subsets_and_product;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod theorem_tests;
mod toolbar;
mod top_down_rejection;
mod top_down_run;
mod top_down_subsets;

use std::cell::OnceCell;
use std::rc::Rc;

pub(crate) use info::{INFO, SYNTAX};
use machine::{Machine, term};
use settings::{
    DIRECTION, Direction, MODE, Mode, OPERATION, Operation, SHOW, SUBSETS, Show, Subsets, TIMES,
};

use crate::automata::{self, Formalism};
use crate::contract::{
    Abilities, Bench, Cause, Entry, Failure, Implied, Panel, Program, Recognition, Report, Rule,
    RuleEditor, Run, Source, Surroundings, Tally, Verdict,
};
use crate::document::{Editor, Settings};
use crate::limits::Budget;
use crate::prose::counted;
use crate::rules::{self, Kind};
use crate::text::Dialect;

/// A construction shows this many steps, and then its result.
const MOST_STEPS: usize = 5_000;
/// What a formula may take to compile, which happens at every keystroke.
const READING_BUDGET: u64 = Budget::DEFAULT / 10;

pub(crate) struct Engine;

impl Bench for Engine {
    fn editors(&self) -> &'static [RuleEditor] {
        INFO.editors
    }

    fn glossary(&self) -> &'static str {
        include_str!("glossary.txt")
    }

    fn recognises(&self, text: &str) -> Recognition {
        let reading = rules::read_start(text);
        Recognition::from(match reading.kind() {
            Kind::Dtd => text.contains("<!ELEMENT") && !text.contains("</"),
            Kind::StringGrammar => false,
            _ => {
                reading.is_plausible()
                    && reading.statements.dialect != rules::Dialect::TiburonTransducer
            }
        })
    }

    fn implied_by(&self, rules: &str, _: Option<&str>) -> Implied {
        Implied { second: automata::Source::second_in(rules), ..Implied::default() }
    }

    fn load(&self, source: Source, report: &mut Report) -> Option<Rc<dyn Program>> {
        let mut rules = Vec::new();
        let mut read = |editor, text| {
            let parsed = automata::Source::read(text, None, &mut Budget::new(READING_BUDGET));
            report.understandings.push((editor, parsed.value.understanding.clone()));
            Machine::written(report.take(editor, parsed), editor, &mut rules)
        };
        let first = read(Editor::Rules, source.rules());
        let second =
            source.content(Editor::Second, &['#', '%']).map(|text| read(Editor::Second, text));
        source.name_by_line(&mut rules);
        let (modes, directions) = (toolbar::modes(&first), toolbar::directions(&first));
        let usual_direction = if first.is_top_down { Direction::Down } else { directions[0] };
        let has_parts = modes.contains(&Mode::Build);
        Some(Rc::new(Automata {
            first,
            second,
            rules,
            text: if has_parts { source.rules().into() } else { String::new() },
            mode: MODE
                .get(source.options)
                .filter(|&mode| has_parts || mode != Mode::Build)
                .unwrap_or(Mode::Run),
            modes,
            direction: DIRECTION
                .get(source.options)
                .filter(|direction| directions.contains(direction))
                .unwrap_or(usual_direction),
            subsets: SUBSETS.get(source.options).unwrap_or(Subsets::Up),
            times: TIMES.get(source.options).unwrap_or(2),
            show: SHOW.get(source.options).unwrap_or(Show::Both),
            operation: OPERATION.get(source.options).unwrap_or(Operation::Complement),
            dialect: source.dialect(),
            language: OnceCell::new(),
        }))
    }
}

/// The one or two automata of a workspace.
struct Automata {
    first: Machine,
    second: Option<Machine>,
    rules: Vec<Rule>,
    /// Of the first, if it is an expression or a formula.
    text: String,
    mode: Mode,
    /// Those that the first calls for.
    modes: Vec<Mode>,
    direction: Direction,
    subsets: Subsets,
    times: usize,
    show: Show,
    operation: Operation,
    dialect: Dialect,
    language: OnceCell<Panel>,
}

impl Automata {
    fn uses_second(&self) -> bool {
        matches!(
            (self.mode, self.operation),
            (Mode::Compare, _) | (Mode::Construct, Operation::Product | Operation::Union)
        )
    }

    fn language(&self) -> Panel {
        self.language.get_or_init(|| language::panel(&self.first)).clone()
    }

    /// The first automaton, and the second if there is one.
    fn machines(&self) -> impl Iterator<Item = &Machine> {
        [&self.first].into_iter().chain(&self.second)
    }

    fn badges(&self) -> Vec<(Editor, Entry)> {
        let facts = |(machine, editor): (&Machine, Editor)| {
            let is_plain = matches!(machine.formalism, Formalism::BottomUp)
                && !machine.automaton.is_unranked();
            let determinism = is_plain.then(|| match machine.automaton.is_deterministic() {
                true => "deterministic".into(),
                false => "nondeterministic".into(),
            });
            let rules = match self.rules.iter().filter(|rule| rule.editor == editor).count() {
                0 => machine.rule_count(),
                written => written,
            };
            [counted(machine.named_states, "state"), counted(rules, "rule")]
                .into_iter()
                .chain(determinism)
                .map(move |fact| (editor, Entry::new(fact)))
        };
        self.machines().zip([Editor::Rules, Editor::Second]).flat_map(facts).collect()
    }
}

impl Program for Automata {
    fn rules(&self) -> Vec<Rule> {
        self.rules.clone()
    }

    fn surroundings(&self) -> Surroundings {
        Surroundings {
            controls: toolbar::controls(self),
            badges: self.badges(),
            // A comparison shows its counterexample until it is asked for the reader's tree.
            on_choosing_input: (self.mode == Mode::Compare).then(equivalence::show_input),
            idle: Vec::from_iter(
                (self.second.is_some() && !self.uses_second()).then_some(Editor::Second),
            ),
            ..Surroundings::default()
        }
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            equivalence: Some(self),
            classify: Some(self),
            contexts: Some(self),
            ..Abilities::default()
        }
    }

    fn verdict(&self, input: &str, budget: &mut Budget) -> Result<Verdict, Failure> {
        let tree = self.dialect.tree(input)?;
        let mut fired = Tally::default();
        let mut runs = Vec::new();
        for machine in self.machines() {
            let run = machine.automaton.run(&tree, budget)?;
            for node in tree.nodes() {
                let rules = machine.automaton.rules_at(&tree, &run, node);
                budget.spend(4 + rules.len())?;
                fired.add(rules.into_iter().filter_map(|rule| machine.number(rule)));
            }
            runs.push(run);
        }
        let accepted = runs[0].is_accepted();
        let second = runs.get(1).filter(|_| self.uses_second());
        let by_second = second.map(automata::Run::is_accepted);
        let failure = runs[0].verdict().failure().filter(|_| by_second.is_none());
        let line = failure.and_then(|node| crate::text::line_in_xml(input, node));
        let at_line = line.map(|line| format!("rejected at its line {line}"));
        let words = match (accepted, by_second) {
            (true, None) => "accepted",
            (false, None) if context::hole_for(&self.first, &tree).is_some() => "a context",
            (false, None) => at_line.as_deref().unwrap_or("rejected"),
            (true, Some(true)) => "both accept",
            (true, Some(false)) => "first only",
            (false, Some(true)) => "second only",
            (false, Some(false)) => "both reject",
        };
        // No results: the names of states are no part of the language, and a pin must outlive them.
        let fired = fired.counts();
        Ok(Verdict { accepted, words: words.into(), by_second, fired, ..Verdict::default() })
    }

    fn cause(&self, input: &str, budget: &mut Budget) -> Result<Cause, Failure> {
        let tree = self.dialect.tree(input)?;
        let blame = self.first.blame(&tree, &self.first.automaton.run(&tree, budget)?);
        Ok(blame.map(|blame| blame.cause(&tree)).unwrap_or_default())
    }

    fn run(
        self: Rc<Self>,
        input: Option<&str>,
        picks: &Settings,
        budget: &mut Budget,
    ) -> Result<Box<dyn Run>, Failure> {
        if let Some(parts) = parts::of(&self).filter(|_| self.mode == Mode::Build) {
            return Ok(compilation::run(self.clone(), &parts));
        }
        let is_unranked = self.first.automaton.is_unranked();
        match (self.mode, input) {
            (Mode::Determinize, _) if self.subsets == Subsets::Down => {
                top_down_subsets::run(self, budget)
            }
            (Mode::Determinize | Mode::Minimize, _) if is_unranked => {
                conversion::unranked(self, budget)
            }
            (Mode::Pump, _) => pumping::run(self, input, budget),
            (Mode::Determinize, _) => subsets_and_product::subsets(self, budget),
            (Mode::Minimize, _) => minimization::run(self, budget),
            (Mode::Compare, _) => equivalence::run(self, input, picks, budget),
            (Mode::Construct, _) => conversion::run(self, budget),
            (_, None) => Ok(conversion::overview(self, "Type a tree to see it run.")),
            (_, Some(input)) if self.direction == Direction::Formula => {
                satisfaction::run(self.clone(), self.dialect.tree(input)?, budget)
            }
            (_, Some(input)) if self.direction == Direction::Down => {
                top_down_run::run(self.clone(), self.dialect.tree(input)?, budget)
            }
            (_, Some(input)) => {
                let tree = self.dialect.tree(input)?;
                match context::hole_for(&self.first, &tree) {
                    Some(hole) => context::run(self, tree, hole, budget),
                    None => bottom_up_run::run(self, tree, None, budget),
                }
            }
        }
    }

    fn samples(&self, random: &mut fastrand::Rng, count: usize) -> Vec<String> {
        let automaton = &self.first.automaton;
        let mut trees = language::accepted(automaton, 3 * count).unwrap_or_default();
        random.shuffle(&mut trees);
        trees.truncate(count - count / 4);
        trees.extend(language::rejected(automaton, count / 4).unwrap_or_default());
        trees.iter().map(term).collect()
    }
}
