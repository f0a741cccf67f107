//! The XTOP bench: derivations as sentential forms, composition phase by phase, parsing, and languages.

mod badges;
mod composing;
mod derivation;
mod grammar;
mod info;
#[cfg(test)]
mod language_tests;
mod languages;
mod listing;
mod loaded;
mod machine;
mod names;
mod parsing;
mod program;
mod replay;
mod samples;
mod settings;
mod sketch;
#[cfg(test)]
mod step_laws;
#[cfg(test)]
mod tests;
mod weighing;
mod wording;

use std::rc::Rc;

pub(crate) use info::INFO;
use loaded::Loaded;
use settings::PARSE;

use crate::contract::names::Mention;
use crate::contract::{Bench, Program, Report, Source, dialect, tree_spans};
use crate::document::Settings;
use crate::text::{Parsed, Span};
use crate::tiburon::{FileKind, check_type, file_kind, paper};
use crate::xtop::{Transducer, sentences};

pub(crate) struct Engine;

impl Bench for Engine {
    fn glossary(&self) -> &'static str {
        include_str!("glossary.txt")
    }

    fn mentions<'a>(&self, rules: &'a str) -> Vec<Mention<'a>> {
        names::mentions(rules)
    }

    /// Timbuk's rules have arrows too, but its first line is more than one word, or a keyword.
    fn recognises(&self, text: &str) -> bool {
        let mut lines = text.lines().map(|line| line.split('%').next().unwrap_or("").trim());
        let first = lines.find(|line| !line.is_empty()).unwrap_or("");
        let is_state = |word: &str| {
            let is_quoted = word.len() > 2 && word.starts_with('"') && word.ends_with('"');
            is_quoted || !word.is_empty() && !word.contains([' ', '(', '#', ';', '='])
        };
        let starts_like_a_rule =
            first.contains("->") && first.split_once('.').is_some_and(|(state, _)| is_state(state));
        let is_timbuk =
            lines.take(50).any(|line| line.starts_with("Final ") || line == "Transitions");
        (is_state(first) || starts_like_a_rule) && !is_timbuk && file_kind(text) != FileKind::Trees
            || self.claims(text)
    }

    fn claims(&self, text: &str) -> bool {
        paper::rewrites(text)
    }

    fn suit_options(&self, rules: &str, inputs: &str, options: &mut Settings) {
        let lines = || sentences(inputs).take(50).map(|line| &inputs[line.range()]);
        let are_sentences = lines().any(|line| line.contains(' '))
            && !lines().any(|line| line.contains(['(', '[', '\t', '<']));
        let parses = are_sentences && Transducer::parse(rules).value.makes_strings();
        options.set(PARSE.declaration.key, if parses { "on" } else { "" });
    }

    fn inputs(&self, text: &str, options: &Settings) -> Parsed<Vec<Span>> {
        if PARSE.is_on(options) {
            return Parsed::new(sentences(text).collect(), Vec::from_iter(check_type(text)));
        }
        let mut spans = tree_spans(dialect(options).in_tiburon_spelling().trees(text));
        spans.diagnostics.splice(..0, check_type(text));
        spans
    }

    fn load(&self, source: Source, report: &mut Report) -> Option<Rc<dyn Program>> {
        Some(Rc::new(Loaded::new(source, languages::read, report)))
    }
}

/// For the first download, which the notations of languages would make a tenth larger. The page gives
/// a workspace that has languages to the engine with all benches.
#[cfg(feature = "js")]
pub(crate) struct WithoutLanguages;

#[cfg(feature = "js")]
impl Bench for WithoutLanguages {
    fn glossary(&self) -> &'static str {
        Engine.glossary()
    }

    fn mentions<'a>(&self, rules: &'a str) -> Vec<Mention<'a>> {
        Engine.mentions(rules)
    }

    fn recognises(&self, text: &str) -> bool {
        Engine.recognises(text)
    }

    fn inputs(&self, text: &str, options: &Settings) -> Parsed<Vec<Span>> {
        Engine.inputs(text, options)
    }

    fn load(&self, source: Source, report: &mut Report) -> Option<Rc<dyn Program>> {
        Some(Rc::new(Loaded::new(source, |_, _, _| None, report)))
    }
}
