//! What the shell asks of loaded rules: controls, badges, verdicts and runs.

use std::rc::Rc;

use super::comparing::Comparing;
use super::composing::Composing;
use super::derivation::{Derivation, Subject};
use super::info::{OTHER, TO};
use super::listing::{Listing, is_few};
use super::loaded::{Loaded, failure};
use super::machine::Machine;
use super::parsing::{self, Parsing};
use super::settings::{BACKWARD, DRAW, MODE, Mode, PARSE, RANK, SEMIRING};
use super::weighing::Weights;
use super::{badges, grammar, samples};
use crate::collections::IndexSet;
use crate::contract::{
    Abilities, Action, Cause, Control, Entry, Failure, Program, Rule, Run, Surroundings, Tally,
    Verdict,
};
use crate::document::{Editor, Settings};
use crate::limits::Budget;
use crate::prose::counted;
use crate::tree::Tree;
use crate::xtop::{Forest, Output, Semiring};

/// So many of a tree's outputs are held against the output language.
const MOST_REVIEWED: usize = 100;
/// What may be spent on finding a sample that has a result.
const SAMPLING: u64 = 5_000_000;

impl Loaded {
    /// What a result is called.
    pub fn noun(&self) -> &'static str {
        match (self.parses, self.backward) {
            (true, _) => "tree",
            (_, true) => "input",
            _ => "output",
        }
    }

    fn controls(&self) -> Vec<Control> {
        let mut controls = Vec::from_iter(
            (self.modes.len() > 1).then(|| MODE.control_among(self.mode, &self.modes)),
        );
        // Without weights, a composition is the same in either semiring but for its counts.
        let is_idle =
            self.mode == Mode::Compose && self.semiring == Semiring::Real && !self.has_weights();
        controls.extend(
            (!self.mode.is_of_languages() && !is_idle).then(|| SEMIRING.control(self.semiring)),
        );
        let can_parse =
            self.makes_strings() && self.mode != Mode::Compose && !self.mode.is_of_all_inputs();
        if self.parses || can_parse {
            controls.push(PARSE.control(self.parses));
        } else if self.can_run_backward() {
            controls.push(BACKWARD.control(self.backward));
        }
        controls
    }

    fn badges(&self) -> Vec<(Editor, Entry)> {
        let editors = [
            (Some(&self.first).filter(|_| self.mode != Mode::Grammar), Editor::Rules),
            (self.second.as_ref(), Editor::Second),
            (self.other.as_ref(), OTHER),
        ];
        let mut all = Vec::new();
        for (machine, editor) in editors {
            let Some(machine) = machine else { continue };
            all.extend(
                badges::of(machine, |span| Some(Action::reveal(editor, span)))
                    .into_iter()
                    .map(|badge| (editor, badge)),
            );
        }
        all.extend(
            self.languages
                .iter()
                .flat_map(|languages| languages.badge(self))
                .map(|entry| (TO, entry)),
        );
        all
    }

    /// A grammar has no input, so a tree is judged by whether the grammar derives it.
    pub fn membership(&self, tree: &Tree, budget: &mut Budget) -> Result<Verdict, Failure> {
        let forest = self
            .first
            .transducer
            .apply(&Tree::leaf("".into()), self.semiring, budget)
            .map_err(failure)?;
        let weight =
            forest.weigh(tree, budget).map_err(failure)?.map(|weight| format!("weight {weight}"));
        let weights = weight.as_ref().filter(|_| !forest.makes_strings());
        let weights = weights.and_then(|_| Weights::new(&forest, tree, self.semiring, budget));
        let used = weights.iter().flat_map(Weights::rules);
        let mut fired = Tally::of(used.flat_map(|rule| self.first.sources(rule)));
        if forest.makes_strings() {
            Self::count_rules(&self.first, &forest, &mut fired);
        }
        let words = weight.clone().unwrap_or_else(|| "not derived".into());
        Ok(Verdict {
            accepted: weight.is_some(),
            words,
            results: Vec::from_iter(weight),
            fired: fired.counts(),
            ..Verdict::default()
        })
    }

    pub fn samples_within(
        &self,
        reach: usize,
        random: &mut fastrand::Rng,
        count: usize,
    ) -> Vec<String> {
        let machine = if self.mode == Mode::Second { self.last() } else { &self.first };
        let machine = if self.backward && !self.runs_first_only() { self.last() } else { machine };
        samples::trees(
            &machine.transducer,
            self.backward || self.mode == Mode::Grammar,
            reach,
            random,
            count,
        )
    }

    /// With no tree to read, one that the rules can read shows them at work.
    fn sample(&self) -> Result<Tree, Failure> {
        let (samples, mut budget) =
            (self.samples(&mut fastrand::Rng::with_seed(1), 10), Budget::new(SAMPLING));
        let works =
            |text: &&String| self.verdict(text, &mut budget).is_ok_and(|verdict| verdict.accepted);
        match samples.iter().find(works).or(samples.first()) {
            Some(text) => self.input(text),
            None => Err(Failure::refused(
                "Type a tree such as S(NP(she) VP(runs)) under Trees to run it",
            )),
        }
    }

    /// How often each written rule is used in `forest`, which `machine` made.
    pub fn count_rules(machine: &Machine, forest: &Forest, fired: &mut Tally) {
        let is_own = std::ptr::eq(&*forest.transducer, &*machine.transducer);
        for id in forest.used_rules() {
            let sources = if is_own {
                machine.sources(id)
            } else {
                Vec::from_iter(machine.number(forest.transducer.rule(id)))
            };
            fired.add(sources);
        }
    }
}

impl Program for Loaded {
    fn rules(&self) -> Vec<Rule> {
        self.rules.clone()
    }

    fn surroundings(&self) -> Surroundings {
        let run = if self.second.is_some() && !self.runs_first_only() {
            Mode::Cascade
        } else {
            Mode::First
        };
        Surroundings {
            controls: self.controls(),
            badges: self.badges(),
            input_title: self.parses.then(|| "Sentences".into()),
            on_choosing_input: self.mode.is_of_all_inputs().then(|| MODE.set(run)),
            ..Surroundings::default()
        }
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            rewrite: (self.mode != Mode::Grammar && !self.makes_strings()).then_some(self),
            compose: Some(self),
            typecheck: Some(self),
            compare: Some(self),
            examine: Some(self),
            equivalence: Some(self),
            classify: Some(self),
            spelling: Some(self),
            ..Abilities::default()
        }
    }

    fn verdict(&self, input: &str, budget: &mut Budget) -> Result<Verdict, Failure> {
        let tree = self.input(input)?;
        if self.mode == Mode::Grammar {
            return self.membership(&tree, budget);
        }
        let machines = self.machines()?;
        let cascade = self.cascade(&machines, budget)?;
        let forest = cascade.apply(&tree, budget).map_err(failure)?;
        // A short list is given whole, so that ties at the cut-off cannot make two equal sets differ.
        let is_few = is_few(&forest, &tree);
        let k = if is_few { usize::MAX } else { self.k };
        let listing = Listing::new(&forest, &tree, k, self.unique, budget).map_err(failure)?;
        let distinct: IndexSet<_> = listing.outputs.iter().map(Output::text).collect();
        let noun = self.noun();
        let mut words = match distinct.len() {
            0 => format!("no {noun}"),
            count if is_few => counted(count, noun),
            _ => listing.derivations(),
        };
        let mut fired = Tally::default();
        Self::count_rules(
            &machines[if self.backward { 0 } else { machines.len() - 1 }],
            &forest,
            &mut fired,
        );
        if machines.len() == 2 && !self.backward {
            let middles =
                self.first.transducer.apply(&tree, self.semiring, budget).map_err(failure)?;
            Self::count_rules(&self.first, &middles, &mut fired);
        }
        if self.mode == Mode::Compose
            && !self.parses
            && let Some(Ok(comparison)) =
                self.composed().compare(&forest, &tree, self.semiring, budget)
        {
            words += if comparison.agrees() { " either way" } else { ", but the two ways differ" };
        }
        let compares = self.mode == Mode::Compare && !self.parses;
        let rival = compares.then(|| self.against_rival(&tree, &mut fired, budget)).transpose()?;
        if let Some((name, differs)) = rival {
            words += &format!(", {name} {}", if differs { "differs" } else { "agrees" });
        }
        if listing.has_tie {
            words += ", tie for best";
        }
        let mut faulty = IndexSet::default();
        for output in
            listing.outputs.iter().take(MOST_REVIEWED).filter(|_| self.languages.is_some())
        {
            let review =
                forest.tree(output).map(|tree| self.review(&tree, budget)).transpose()?.flatten();
            faulty.extend(review.and_then(|review| review.fault).map(|_| output.text()));
        }
        match (faulty.len(), distinct.len()) {
            (0, _) => {}
            (_, 1) => words += ", ill formed",
            (count, _) => words += &format!(", {count} ill formed"),
        }
        Ok(Verdict {
            accepted: !forest.is_empty() && faulty.is_empty() && !matches!(rival, Some((_, true))),
            words,
            results: distinct.into_iter().map(String::from).collect(),
            fired: fired.counts(),
            ..Verdict::default()
        })
    }

    fn cause(&self, input: &str, budget: &mut Budget) -> Result<Cause, Failure> {
        let (tree, machines) = (self.input(input)?, self.machines()?);
        let blame = if self.parses {
            return parsing::cause(self, &tree, budget);
        } else if self.mode == Mode::Grammar {
            self.first.transducer.blame(&tree, self.semiring)
        } else {
            let first = self.cascade(&machines[..1], budget)?;
            first.apply(&tree, budget).map_err(failure)?.stuck(&tree).map(|stuck| stuck.blame)
        };
        Ok(blame.map(|blame| blame.cause(&tree)).unwrap_or_default())
    }

    fn run(
        self: Rc<Self>,
        input: Option<&str>,
        picks: &Settings,
        budget: &mut Budget,
    ) -> Result<Box<dyn Run>, Failure> {
        if let Some(languages) = self.languages.as_ref().filter(|_| self.mode.is_of_languages()) {
            return languages.run(self.clone(), budget);
        }
        if self.mode == Mode::Compare {
            return Ok(Box::new(Comparing::new(self, budget)?));
        }
        let input = input.map(|input| self.input(input)).transpose()?;
        let rank = RANK.get(picks).map(|rank| rank.saturating_sub(1));
        if self.parses && self.mode != Mode::Grammar {
            let sentence = input.map_or_else(|| self.sample(), Ok)?;
            return Ok(Box::new(Parsing::new(self, sentence, rank.unwrap_or(0), budget)?));
        }
        if self.mode == Mode::Compose {
            return Ok(Box::new(Composing::new(self, input, budget)));
        }
        let seed = DRAW.get(picks).filter(|_| self.mode == Mode::Grammar && rank.is_none());
        if let Some((tree, draw)) =
            seed.map(|seed| grammar::draw(&self, seed, budget)).transpose()?.flatten()
        {
            return Ok(Box::new(Derivation::new(self, Subject::Drawn(tree, draw), rank, budget)?));
        }
        let subject = match (self.mode, input) {
            (Mode::Grammar, tree) => Subject::Candidate(tree),
            (_, Some(tree)) => Subject::Input(tree),
            (_, None) => Subject::Sample(self.sample()?),
        };
        Ok(Box::new(Derivation::new(self, subject, rank, budget)?))
    }

    fn samples(&self, random: &mut fastrand::Rng, count: usize) -> Vec<String> {
        self.samples_within(0, random, count)
    }
}
