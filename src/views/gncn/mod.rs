//! The gNCN bench.

mod adjunction;
mod automaton;
mod captions;
mod cards;
mod concordance;
mod derivation;
mod editing;
mod examining;
mod figure;
mod galleries;
mod info;
mod names;
mod panels;
mod picking;
mod questions;
mod run;
mod settings;
#[cfg(test)]
mod step_laws;
mod sums;
#[cfg(test)]
mod tests;
mod ties;
mod tracing;
mod why_not;
mod wording;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

pub(crate) use info::INFO;
use settings::{DERIVATION, SETS};

use crate::collections::IndexSet;
use crate::contract::names::Mention;
use crate::contract::{
    Abilities, Bench, Cause, Failure, Program, Recognition, Report, Rewrite, Rewritten, Rule,
    RuleEditor, Run, Source, Surroundings, Tally, Verdict,
};
use crate::document::{Editor, Settings};
use crate::gncn::{Grammar, Keep, Parser, Pattern, looks_like_grammar, sample, translate};
use crate::limits::Budget;
use crate::prose::counted;
use crate::text::{Dialect, TreeFormat, write_tree};
use crate::tree::Label;

pub(crate) struct Engine;

impl Bench for Engine {
    fn editors(&self) -> &'static [RuleEditor] {
        INFO.editors
    }

    fn glossary(&self) -> &'static str {
        include_str!("glossary.txt")
    }

    fn mentions<'a>(&self, rules: &'a str, _: &str) -> Vec<Mention<'a>> {
        names::mentions(rules)
    }

    fn recognises(&self, text: &str) -> Recognition {
        // A textbook's automaton starts with `A = (Q, Σ, Qf, Δ)`, and goes on with sets.
        (looks_like_grammar(text) && !text.contains("= {")).into()
    }

    fn load(&self, source: Source, report: &mut Report) -> Option<Rc<dyn Program>> {
        let grammar = Arc::new(report.take(Editor::Rules, Grammar::parse(source.rules())));
        let keeps_sets = SETS.is_on(source.options);
        let written = grammar.rules.iter().filter(|_| grammar.is_open).map(|rule| &rule.source);
        let nodes = written.flat_map(|tree| tree.nodes().map(|node| tree.label(node)));
        let slots = nodes.filter(|node| matches!(node.pattern, Pattern::Slot(_)));
        Some(Rc::new(Loaded {
            slots: slots.map(|node| node.label.clone()).collect(),
            text: source.rules().into(),
            parser: Parser::new(grammar.clone()).into(),
            grammar,
            keeps_sets,
            dialect: source.dialect(),
        }))
    }
}

struct Loaded {
    grammar: Arc<Grammar>,
    text: String,
    /// The variables of a concordance.
    slots: IndexSet<Label>,
    /// Shared by all verdicts, so that the automaton pays off.
    parser: RefCell<Parser>,
    /// Whether the finished picture still shows the annotation sets.
    keeps_sets: bool,
    dialect: Dialect,
}

impl Rewrite for Loaded {
    fn rewritten(&self, input: &str, budget: &mut Budget) -> Result<Rewritten, Failure> {
        let tree = self.dialect.tree(input)?;
        let Some(found) = self.parser.borrow_mut().transfer(&tree, budget)? else {
            return Ok(Rewritten::Lacking("no cover".into()));
        };
        let text = self.dialect.rewritten_with([input; 2], &found.target, Some(&found.origins));
        text.map(Rewritten::InLayout).map_err(Failure::Refused)
    }
}

impl Program for Loaded {
    fn rules(&self) -> Vec<Rule> {
        self.grammar
            .rules
            .iter()
            .map(|rule| Rule::new(Editor::Rules, rule.span, rule.name.as_str()))
            .collect()
    }

    fn surroundings(&self) -> Surroundings {
        Surroundings { controls: vec![SETS.control(self.keeps_sets)], ..Surroundings::default() }
    }

    fn verdict(&self, input: &str, budget: &mut Budget) -> Result<Verdict, Failure> {
        let read = self.dialect.input(input)?;
        let (grammar, tree) = (&*self.grammar, &read.tree);
        let chart = self.parser.borrow_mut().chart(tree, Keep::for_translating(grammar), budget)?;
        let found = if grammar.translates {
            translate(grammar, &chart, tree, budget)?
                .map(|translation| (translation.cover, Some(translation.target), translation.tie))
        } else {
            chart.cheapest(grammar, tree).map(|cover| (cover, None, None))
        };
        let Some((cover, target, tie)) = found else {
            return Ok(Verdict { words: "no cover".into(), ..Verdict::default() });
        };
        let fired = Tally::of(cover.groups().iter().map(|group| group.rule.index()));
        let cost = format!("cost {}", cover.cost());
        let result =
            target.map_or_else(|| cost.clone(), |tree| write_tree(&tree, TreeFormat::Brackets));
        // With `otherwise`, the cost says little more than how long the input is.
        let groups = grammar.otherwise.map(|_| match cover.written(grammar).count() {
            0 => "no group".into(),
            groups => counted(groups, "group"),
        });
        Ok(Verdict {
            accepted: true,
            words: groups.unwrap_or(cost) + ties::remark(tie.as_ref()),
            is_remark: !grammar.translates,
            hits: self.found(&read, &cover),
            results: vec![result],
            fired: fired.counts(),
            warnings: Vec::from_iter(tie.map(|tie| (Editor::Rules, ties::warning(grammar, &tie)))),
            ..Verdict::default()
        })
    }

    fn cause(&self, input: &str, budget: &mut Budget) -> Result<Cause, Failure> {
        let tree = self.dialect.tree(input)?;
        let chart = self.parser.borrow_mut().chart(&tree, Keep::Cheapest, budget)?;
        Ok(self.grammar.blame(&chart, &tree).cause(&tree))
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            rewrite: self.grammar.translates.then_some(self),
            search: self.grammar.is_open.then_some(self),
            train: Some(self),
            examine: Some(self),
            ..Abilities::default()
        }
    }

    fn run(
        self: Rc<Self>,
        input: Option<&str>,
        picks: &Settings,
        budget: &mut Budget,
    ) -> Result<Box<dyn Run>, Failure> {
        let input = input.ok_or_else(|| {
            Failure::refused("Type a tree such as (S (A a b) c) under Trees to see its groups")
        })?;
        let read = self.dialect.input(input)?;
        Ok(Box::new(run::Parsing::new(self, read, DERIVATION.get(picks).unwrap_or(0), budget)?))
    }

    fn samples(&self, random: &mut fastrand::Rng, count: usize) -> Vec<String> {
        let trees = (0..4 * count).filter_map(|_| sample(&self.grammar, 0, random));
        trees
            .map(|tree| write_tree(&tree, TreeFormat::Brackets))
            .collect::<IndexSet<_>>()
            .into_iter()
            .take(count)
            .collect()
    }
}
