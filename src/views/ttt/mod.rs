//! The TTT bench: rewriting step by step, searching, and the graph of all results.

mod abilities;
mod concordance;
mod exploring;
mod info;
mod inputs;
mod lineage;
mod names;
mod panels;
mod picture;
mod rewriting;
mod searching;
mod settings;
#[cfg(test)]
mod step_laws;
mod switches;
#[cfg(test)]
mod tests;
mod why_not;
mod wording;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

pub(crate) use info::INFO;
use settings::{COMPARE, LIMIT, LISP, MODE, Mode, OFF, ORDER, SHALLOW};
use switches::Switches;

use crate::collections::IndexSet;
use crate::contract::names::Mention;
use crate::contract::{
    Abilities, Bench, Examine, Failure, Program, Recognition, Report, Rule, RuleEditor, Run,
    Source, Surroundings, Verdict,
};
use crate::document::{Editor, Settings};
use crate::limits::Budget;
use crate::text::{Diagnostic, Dialect, LineIndex, Parsed, Span};
use crate::tree::Tree;
use crate::ttt::{Error, Options, Order, Rewriter, RuleSet, looks_like_rules, sample};

pub(crate) struct Engine;

fn dialect(options: &Settings) -> Dialect {
    if LISP.is_on(options) { Dialect::LISP } else { crate::contract::dialect(options) }
}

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
        looks_like_rules(text).into()
    }

    fn inputs(&self, text: &str, options: &Settings) -> Parsed<Vec<Span>> {
        inputs::cut_up(text, dialect(options))
    }

    fn preview(&self, input: &str, dialect: Dialect) -> Option<String> {
        inputs::preview(input, dialect)
    }

    fn load(&self, source: Source, report: &mut Report) -> Option<Rc<dyn Program>> {
        let (set, options) =
            (report.take(Editor::Rules, RuleSet::parse(source.rules())), source.options);
        let only_patterns = set.main > 0 && set.rules[..set.main].iter().all(|rule| !rule.rewrites);
        let usual_mode = if only_patterns { Mode::Search } else { Mode::Rewrite };
        let mode = MODE.get(options).unwrap_or(usual_mode);
        if mode != Mode::Search {
            set.idle_patterns().for_each(|warning| report.add(Editor::Rules, warning));
        }
        stray_arrows(&set, source.rules()).for_each(|warning| report.add(Editor::Rules, warning));
        let keys: Vec<String> = set.rules.iter().map(|rule| short_name(&rule.name)).collect();
        let switches =
            Switches::new(&set, source.rules(), &keys, &OFF.get(options).unwrap_or_default());
        let titles = set.rules.iter().map(|rule| rule.title()).collect();
        let set = Arc::new(set);
        let mut rewriter = Rewriter::new(Arc::clone(&set));
        rewriter.switched_off = (0..keys.len()).filter(|&rule| switches.is_off(rule)).collect();
        let (text, options) = (source.rules().into(), options.clone());
        let dialect = Dialect { columns: source.columns, ..dialect(&options) };
        Some(Rc::new(Loaded {
            set,
            text,
            keys,
            titles,
            switches,
            mode,
            options,
            dialect,
            rewriter: rewriter.into(),
        }))
    }
}

/// A rule in another bench's notation reads as a row of patterns here, one of them an arrow.
fn stray_arrows(set: &RuleSet, text: &str) -> impl Iterator<Item = Diagnostic> {
    let spans = set.rules.iter().map(|rule| rule.span);
    spans.filter(|span| matches!(&text[span.range()], "->" | "=>" | "→")).map(|span| {
        let hint = "write a rule as `(/ PATTERN TEMPLATE)`, for example `(/ NP N)`";
        Diagnostic::warning(span, "an arrow is only a word to search for here", hint)
    })
}

/// A rule's name as one word, or its number if it has none.
fn short_name(name: &str) -> String {
    name.strip_prefix("rule ").unwrap_or(name).replace(char::is_whitespace, "_")
}

struct Loaded {
    set: Arc<RuleSet>,
    /// The rules as they were typed.
    text: String,
    /// The [`short_name`] of each rule.
    keys: Vec<String>,
    titles: Vec<String>,
    switches: Switches,
    mode: Mode,
    options: Settings,
    dialect: Dialect,
    /// Shared by all verdicts. A run has its own, since it keeps its terms.
    rewriter: RefCell<Rewriter>,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Limit(limit) => Self::Limit(limit),
            Error::Template(fault) => Self::Refused(crate::prose::capitalized(&fault.to_string())),
        }
    }
}

impl Loaded {
    fn order(&self) -> Order {
        ORDER.get(&self.options).unwrap_or_default()
    }

    fn rewrite_options(&self) -> Options {
        let options = Options { is_impatient: true, ..Options::default() }.order(self.order());
        options.shallow(self.is_shallow()).max_steps(LIMIT.get(&self.options))
    }

    fn is_shallow(&self) -> bool {
        SHALLOW.is_on(&self.options)
    }

    fn is_off(&self, rule: usize) -> bool {
        self.switches.is_off(rule)
    }
}

impl Examine for Loaded {
    fn meaning(&self, input: &str, _: bool, budget: &mut Budget) -> Result<Verdict, Failure> {
        self.verdict(input, budget)
    }

    fn stretched(&self, reach: usize, like: &[Tree], random: &mut fastrand::Rng) -> Vec<String> {
        (0..8 + 4 * self.set.main).filter_map(|_| sample(&self.set, reach, like, random)).collect()
    }

    fn takes_any_tree(&self) -> bool {
        true
    }
}

impl Program for Loaded {
    fn rules(&self) -> Vec<Rule> {
        let rule = |i: usize| Rule {
            off: self.is_off(i),
            toggle: Some(OFF.set(self.switches.toggled(i))),
            digest: self.switches.digest(i),
            ..Rule::new(Editor::Rules, self.set.rules[i].span, self.name(i))
        };
        (0..self.set.rules.len()).map(rule).collect()
    }

    fn surroundings(&self) -> Surroundings {
        let mut controls = vec![MODE.control(self.mode)];
        if self.mode == Mode::Rewrite {
            controls.push(COMPARE.control(COMPARE.is_on(&self.options)));
        }
        Surroundings { controls, ..Surroundings::default() }
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            search: Some(self),
            rewrite: (self.mode == Mode::Rewrite).then_some(self),
            switches: Some(self),
            label_check: Some(self),
            examine: Some(self),
            ..Abilities::default()
        }
    }

    fn verdict(&self, input: &str, budget: &mut Budget) -> Result<Verdict, Failure> {
        let rewriter = &mut *self.rewriter.borrow_mut();
        let tree = rewriter.read_single(input, self.dialect)?;
        Ok(match self.mode {
            Mode::Rewrite => rewriting::verdict(self, rewriter, tree, budget)?,
            Mode::Search => searching::verdict(rewriter, tree, budget)?,
            Mode::Explore => exploring::verdict(rewriter, tree, budget)?,
        })
    }

    fn run(
        self: Rc<Self>,
        input: Option<&str>,
        _: &Settings,
        budget: &mut Budget,
    ) -> Result<Box<dyn Run>, Failure> {
        let missing = || {
            Failure::refused(
                "Type a tree such as (S (NP she) (VP runs)) under Trees, or drop a treebank here",
            )
        };
        let mut rewriter = Rewriter::new(Arc::clone(&self.set));
        rewriter.switched_off = self.rewriter.borrow().switched_off.clone();
        let tree = rewriter.read_single(input.ok_or_else(missing)?, self.dialect)?;
        let located = |error| match error {
            Error::Template(Diagnostic { span, message, hint, .. }) => {
                let line = LineIndex::new(&self.text).line_and_column(&self.text, span.start).0;
                Failure::Refused(format!("On line {line} of the rules, {message}; {hint}"))
            }
            other => other.into(),
        };
        let program = Rc::clone(&self);
        Ok(match self.mode {
            Mode::Rewrite => Box::new(
                rewriting::Rewriting::new(program, rewriter, tree, budget).map_err(located)?,
            ),
            Mode::Search => Box::new(searching::Searching::new(program, rewriter, tree, budget)?),
            Mode::Explore => Box::new(
                exploring::Exploring::new(program, rewriter, tree, budget).map_err(located)?,
            ),
        })
    }

    fn samples(&self, random: &mut fastrand::Rng, count: usize) -> Vec<String> {
        let trees: IndexSet<String> =
            (0..4 * count).filter_map(|_| sample(&self.set, 0, &[], random)).collect();
        trees.into_iter().take(count).collect()
    }
}
