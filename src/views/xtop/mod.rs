//! The XTOP bench: derivations as sentential forms, composition phase by phase, parsing, and languages.

mod abilities;
mod badges;
mod comparing;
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

use crate::contract::{
    Bench, Implied, Program, Recognition, Report, RuleEditor, Source, dialect, tree_spans,
};
use crate::document::Settings;
use crate::rules::{self, Kind, check_type};
use crate::text::{Parsed, Span};
use crate::xtop::sentences;

const TREE_SIGNS: [char; 4] = ['(', '[', '\t', '<'];

fn is_sentence(line: &str) -> bool {
    line.contains(' ') && !line.contains(TREE_SIGNS)
}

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
        // A grammar without weights is at home on the Automata bench, unless Tiburon wrote it.
        let read = &reading.statements;
        let has_weights =
            read.rules.iter().flat_map(|rule| read.rights(rule)).any(|side| side.weight.is_some());
        match reading.kind() {
            _ if !reading.is_plausible() => Recognition::No,
            Kind::Transducer => Recognition::Sure,
            Kind::Grammar => (has_weights || read.start.is_some()).into(),
            kind => (kind == Kind::StringGrammar).into(),
        }
    }

    fn implied_by(&self, rules: &str, inputs: Option<&str>) -> Implied {
        let Some(inputs) = inputs else { return Implied::default() };
        let lines = || sentences(inputs).take(50).map(|line| &inputs[line.range()]);
        let are_sentences =
            lines().any(is_sentence) && !lines().any(|line| line.contains(TREE_SIGNS));
        let parses = are_sentences && rules::read_start(rules).statements.makes_strings();
        Implied {
            options: vec![(PARSE.declaration.key, if parses { "on" } else { "" })],
            second: None,
        }
    }

    fn inputs(&self, text: &str, options: &Settings) -> Parsed<Vec<Span>> {
        if PARSE.is_on(options) {
            return Parsed::new(sentences(text).collect(), Vec::from_iter(check_type(text)));
        }
        let mut spans = tree_spans(dialect(options).in_tiburon_spelling().trees(text));
        for fault in spans.diagnostics.iter_mut().filter(|fault| fault.is_error()) {
            let start = text[..fault.span.start].rfind('\n').map_or(0, |end| end + 1);
            if text[start..].lines().next().is_some_and(is_sentence) {
                fault.hint += "; if it is a sentence, switch on Parse sentences";
            }
        }
        spans.diagnostics.splice(..0, check_type(text));
        spans
    }

    fn load(&self, source: Source, report: &mut Report) -> Option<Rc<dyn Program>> {
        Some(Rc::new(Loaded::new(source, report)))
    }
}
