//! Reads a grammar: statements, then each rule by itself, then the calls between rules, then the checks.

mod calls;
mod checks;
mod cursor;
mod heirs;
mod rule;
mod syntax;

pub(crate) use syntax::looks_like_grammar;

use super::grammar::{Class, ClassId, Grammar};
use super::profile;
use crate::collections::{IndexMap, IndexSet};
use crate::text::{Diagnostic, Parsed};
use crate::tree::{Label, Symbol};
use syntax::{Item, Statements};

/// What the rules share while they are resolved.
#[derive(Default)]
struct Scope {
    grammar: Grammar,
    classes: IndexMap<Label, ClassId>,
    features: IndexSet<Symbol>,
    diagnostics: Vec<Diagnostic>,
}

pub(super) fn read(text: &str) -> Parsed<Grammar> {
    let mut scope = Scope::default();
    let statements = syntax::read(text, &mut scope.diagnostics);
    scope.declare(&statements);
    for written in &statements.rules {
        let rule = rule::resolve(written, &mut scope);
        scope.grammar.rules.push(rule);
    }
    let Scope { mut grammar, mut diagnostics, .. } = scope;
    calls::resolve(&statements, &mut grammar, &mut diagnostics);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Parsed::new(Grammar::default(), diagnostics);
    }
    let productive = profile::prepare(&mut grammar);
    checks::warn(&grammar, &productive, &mut diagnostics);
    Parsed::new(grammar, diagnostics)
}

impl Scope {
    /// Classes and feature names hold for the whole file, wherever they first come.
    fn declare(&mut self, statements: &Statements) {
        let Grammar { symbols, classes, .. } = &mut self.grammar;
        for (name, words) in &statements.classes {
            let id = *self.classes.entry(name.text.clone()).or_insert_with(|| {
                classes.push(Class::default());
                ClassId::new(classes.len() - 1)
            });
            for word in words {
                let mut features = Vec::new();
                for (name, value) in
                    word.features.iter().filter(|pair| !pair.1.text.starts_with('$'))
                {
                    features.push((symbols.intern(&name.text), symbols.intern(&value.text)));
                }
                features.sort();
                let class = &mut classes[id.index()];
                class.has_features |= !features.is_empty();
                class.members.entry(symbols.intern(&word.text)).or_default().push(features.into());
            }
        }
        for rule in &statements.rules {
            let schemas = rule.string.iter().filter_map(|item| match item {
                Item::Reference { schema, .. } => schema.as_ref(),
                Item::Atom(_) => None,
            });
            for tree in schemas.chain([&rule.tree]) {
                let features = tree.nodes().flat_map(|node| &tree.label(node).features);
                self.features.extend(features.map(|(name, _)| symbols.intern(&name.text)));
            }
        }
    }
}
