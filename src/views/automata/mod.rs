//! The Automata bench. The option `mode` chooses what is shown, and each mode has its own file.

mod building;
mod climbing;
mod comparing;
mod converting;
mod deriving;
mod figure;
mod info;
mod language;
mod machine;
mod refining;
mod refusing;
#[cfg(test)]
mod step_laws;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::rc::Rc;

pub(crate) use info::INFO;
use machine::{Machine, term};

use crate::automata::{self, Automaton};
use crate::contract::{
    Action, Bench, Control, Entry, Failure, Field, Panel, Program, Report, Rule, Run, Source,
    Tally, Verdict,
};
use crate::document::{Editor, Settings};
use crate::limits::Budget;
use crate::prose::counted;
use crate::text::read_tree;

const MODES: &[(&str, &str)] = &[
    ("run", "Run"),
    ("determinize", "Determinize"),
    ("minimize", "Minimize"),
    ("compare", "Compare"),
    ("construct", "Construct"),
];
const DIRECTIONS: &[(&str, &str)] = &[("up", "bottom-up"), ("down", "top-down")];
const VIEWS: &[(&str, &str)] = &[("both", "both"), ("tree", "tree"), ("graph", "graph")];

/// A construction shows this many steps, and then its result.
const MOST_STEPS: usize = 5_000;

pub(crate) struct Engine;

impl Bench for Engine {
    fn recognises(&self, text: &str) -> bool {
        automata::Source::recognises(text)
    }

    fn load(&self, source: Source, report: &mut Report) -> Option<Rc<dyn Program>> {
        let mut rules = Vec::new();
        let mut read = |editor, text| {
            Machine::written(report.take(editor, automata::Source::read(text)), editor, &mut rules)
        };
        let first = read(Editor::Rules, source.rules);
        let second = source.has_second(&['#', '%']).then(|| read(Editor::Second, source.second));
        let options = source.options.clone();
        Some(Rc::new(Automata { first, second, rules, options, language: OnceCell::new() }))
    }

    fn difference(
        &self,
        attempt: Source,
        model: Source,
        budget: &mut Budget,
    ) -> Option<Result<Option<String>, Failure>> {
        let [attempt, model] = [attempt, model].map(|source| Automaton::parse(source.rules).value);
        let difference = attempt.difference(&model, budget).map_err(Failure::from);
        Some(difference.map(|difference| difference.map(|it| term(&it.tree))))
    }
}

/// The one or two automata of a workspace.
struct Automata {
    first: Machine,
    second: Option<Machine>,
    rules: Vec<Rule>,
    options: Settings,
    language: OnceCell<Panel>,
}

impl Automata {
    /// The value of an option; the first choice if it has no other.
    fn option(&self, key: &str, choices: &[(&'static str, &str)]) -> &'static str {
        choices.iter().find(|choice| choice.0 == self.options.text(key)).unwrap_or(&choices[0]).0
    }

    fn mode(&self) -> &'static str {
        self.option("mode", MODES)
    }

    fn operation(&self) -> &'static str {
        self.option("operation", converting::OPERATIONS)
    }

    fn uses_second(&self) -> bool {
        matches!(
            (self.mode(), self.operation()),
            ("compare", _) | ("construct", "product" | "union")
        )
    }

    fn direction(&self) -> &'static str {
        let unset = self.options.text("direction").is_empty();
        if unset && self.first.is_grammar { "down" } else { self.option("direction", DIRECTIONS) }
    }

    /// What is shown of a run: the tree, the graph, or both.
    fn view(&self) -> &'static str {
        self.option("show", VIEWS)
    }

    fn language(&self) -> Panel {
        self.language.get_or_init(|| language::panel(&self.first)).clone()
    }

    /// The first automaton, and the second if there is one.
    fn machines(&self) -> impl Iterator<Item = &Machine> {
        [&self.first].into_iter().chain(&self.second)
    }
}

impl Program for Automata {
    fn rules(&self) -> Vec<Rule> {
        self.rules.clone()
    }

    fn controls(&self) -> Vec<Control> {
        let choice =
            |key, label, value, choices| Control::option(key, label, Field::choice(value, choices));
        let mut controls = vec![choice("mode", "", self.mode(), MODES)];
        match self.mode() {
            "run" => controls.extend([
                choice("direction", "Read", self.direction(), DIRECTIONS),
                choice("show", "Show", self.view(), VIEWS),
            ]),
            "construct" => {
                controls.push(choice("operation", "Make", self.operation(), converting::OPERATIONS))
            }
            _ => {}
        }
        controls
    }

    fn on_choosing_input(&self) -> Option<Action> {
        // A comparison shows its counterexample until it is asked for the reader's tree.
        (self.mode() == "compare").then(comparing::show_input)
    }

    fn badges(&self) -> Vec<(Editor, Entry)> {
        let facts = |(machine, editor): (&Machine, Editor)| {
            let automaton = &machine.automaton;
            let kind = match machine.is_grammar {
                true => "grammar",
                false if automaton.is_deterministic() => "deterministic",
                false => "nondeterministic",
            };
            let rules = self.rules.iter().filter(|rule| rule.editor == editor).count();
            [counted(machine.named_states, "state"), counted(rules, "rule"), kind.into()]
                .map(|fact| (editor, Entry::new(fact)))
        };
        self.machines().zip([Editor::Rules, Editor::Second]).flat_map(facts).collect()
    }

    fn verdict(&self, input: &str, budget: &mut Budget) -> Result<Verdict, Failure> {
        let tree = read_tree(input)?;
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
        let fault = match runs[0].verdict() {
            automata::Verdict::Accepted(_) => String::new(),
            automata::Verdict::NotFinal => "no final state at the root".into(),
            automata::Verdict::Stuck(node) => {
                format!("no state at {}/{}", tree.label(node), tree.children(node).len())
            }
        };
        let accepted = runs[0].is_accepted();
        let second = runs.get(1).filter(|_| self.uses_second());
        let words = match (accepted, second.map(automata::Run::is_accepted)) {
            (true, None) => "accepted",
            (false, None) => "rejected",
            (true, Some(true)) => "both accept",
            (true, Some(false)) => "first only",
            (false, Some(true)) => "second only",
            (false, Some(false)) => "both reject",
        };
        // No results: the names of states are no part of the language, and a pin must outlive them.
        let fired = fired.counts();
        Ok(Verdict { accepted, words: words.into(), fault, fired, ..Verdict::default() })
    }

    fn run(
        self: Rc<Self>,
        input: Option<&str>,
        picks: &Settings,
        budget: &mut Budget,
    ) -> Result<Box<dyn Run>, Failure> {
        match (self.mode(), input) {
            ("determinize", _) => building::subsets(self, budget),
            ("minimize", _) => refining::run(self, budget),
            ("compare", _) => comparing::run(self, input, picks, budget),
            ("construct", _) if self.operation() == "product" => building::product(self, budget),
            ("construct", _) => converting::run(self, budget),
            (_, None) => Ok(converting::overview(
                self,
                "Type a tree, or click one under Language, to see it run.",
            )),
            (_, Some(input)) if self.direction() == "down" => {
                deriving::run(self, read_tree(input)?, budget)
            }
            (_, Some(input)) => climbing::run(self, read_tree(input)?, None, budget),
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
