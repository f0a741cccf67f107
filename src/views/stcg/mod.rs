//! The STCG bench. An input's own look decides the direction: a tree generates, a sentence is analysed.

mod emphasis;
mod examining;
mod figure;
mod info;
mod inputs;
mod names;
mod panels;
mod rejection;
mod rule_figure;
mod run;
mod settings;
#[cfg(test)]
mod step_laws;
#[cfg(test)]
mod tests;
mod wording;

use std::rc::Rc;

pub(crate) use info::INFO;

use crate::collections::IndexSet;
use crate::contract::names::Mention;
use crate::contract::{
    Abilities, Bench, Cause, Failure, Program, Recognition, Report, Rule, RuleEditor, Run, Source,
    Tally, Verdict, dialect, preview,
};
use crate::document::{Editor, Settings};
use crate::limits::Budget;
use crate::stcg::{Answer, Answers, Grammar, looks_like_grammar};
use crate::text::{Dialect, Parsed, Span, TreeFormat, write_tree};
use inputs::{Direction, Input};

/// How many answers are listed. One more is sought, to know whether there are more.
const MOST_ANSWERS: usize = 20;
const SAMPLING_BUDGET: u64 = 5_000_000;
const MOST_SAMPLE_WORDS: usize = 24;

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
        looks_like_grammar(text).into()
    }

    fn inputs(&self, text: &str, options: &Settings) -> Parsed<Vec<Span>> {
        inputs::cut_up(text, dialect(options))
    }

    /// A tree listed by its words would pass for a sentence, so CoNLL-U is listed in brackets.
    fn preview(&self, input: &str, dialect: Dialect) -> Option<String> {
        let read = preview::read(input, dialect).filter(|read| read.order.sentence().is_some())?;
        Some(write_tree(&read.tree, TreeFormat::Brackets))
    }

    fn load(&self, source: Source, report: &mut Report) -> Option<Rc<dyn Program>> {
        let grammar = report.take(Editor::Rules, Grammar::parse(source.rules()));
        Some(Rc::new(Loaded { grammar, dialect: source.dialect() }))
    }
}

struct Loaded {
    grammar: Grammar,
    dialect: Dialect,
}

impl Loaded {
    fn answers(&self, input: &Input, budget: &mut Budget) -> Result<Answers, Failure> {
        Ok(match input {
            Input::Sentence(sentence) => {
                self.grammar.analyse(sentence, MOST_ANSWERS + 1, budget)?
            }
            Input::Tree(tree) => self.grammar.generate(tree, MOST_ANSWERS + 1, budget)?,
        })
    }

    fn verdict_of(&self, answers: &Answers, direction: Direction) -> Verdict {
        let mut fired = Tally::default();
        for Answer { uses, .. } in answers.found() {
            fired.add(uses.nodes().map(|at| uses.label(at).rule));
        }
        Verdict {
            accepted: !answers.found().is_empty(),
            words: wording::count(answers, direction),
            results: answers
                .found()
                .iter()
                .take(MOST_ANSWERS)
                .map(|answer| direction.result(answer))
                .collect(),
            fired: fired.counts(),
            ..Verdict::default()
        }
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

    fn verdict(&self, input: &str, budget: &mut Budget) -> Result<Verdict, Failure> {
        let input = Input::read(input, self.dialect)?;
        Ok(self.verdict_of(&self.answers(&input, budget)?, input.direction()))
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities { examine: Some(self), ..Abilities::default() }
    }

    fn cause(&self, input: &str, _: &mut Budget) -> Result<Cause, Failure> {
        Ok(match Input::read(input, self.dialect)? {
            Input::Sentence(sentence) => self.grammar.explain_sentence(sentence).cause,
            Input::Tree(tree) => self.grammar.explain_tree(&tree).cause,
        })
    }

    fn run(
        self: Rc<Self>,
        input: Option<&str>,
        picks: &Settings,
        budget: &mut Budget,
    ) -> Result<Box<dyn Run>, Failure> {
        if self.grammar.rules.is_empty() {
            return Err(Failure::refused("Type a rule such as R: 1:dog ~ (NP 1:dog) under Rules"));
        }
        let input = Input::read(input.ok_or_else(|| {
            let example = self.samples(&mut fastrand::Rng::with_seed(0), 1).pop();
            let such_as =
                example.map(|sentence| format!(", such as “{sentence}”,")).unwrap_or_default();
            Failure::Refused(format!(
                "Type a sentence{such_as} to analyse it, or a tree in brackets to generate from it"
            ))
        })?, self.dialect)?;
        let answers = self.answers(&input, budget)?;
        Ok(match answers.found() {
            [] => Box::new(rejection::Rejection::new(self, input)),
            _ => Box::new(run::Derivation::new(self, input.direction(), answers, picks)),
        })
    }

    fn samples(&self, random: &mut fastrand::Rng, count: usize) -> Vec<String> {
        let (mut samples, budget) = (IndexSet::default(), &mut Budget::new(SAMPLING_BUDGET));
        for _ in 0..count {
            let Ok(answers) = self.grammar.examples(4, random.u64(..), budget) else { break };
            let is_short = |answer: &&Answer| answer.words().len() <= MOST_SAMPLE_WORDS;
            for answer in answers.found().iter().filter(is_short) {
                if samples.insert(Direction::Generation.result(answer)) && answer.words().len() > 1
                {
                    // A near miss: one word doubled, dropped or swapped with another.
                    let mut words = answer.words().to_vec();
                    let [a, b] = [(); 2].map(|()| random.u32(..words.len() as u32) as usize);
                    match random.u8(..6) {
                        0 => words.insert(a, words[a].clone()),
                        1 => _ = words.remove(a),
                        2 => words.swap(a, b),
                        _ => {}
                    }
                    samples.insert(words.join(" "));
                }
            }
            if samples.len() >= count {
                break;
            }
        }
        samples.into_iter().take(count).collect()
    }
}
