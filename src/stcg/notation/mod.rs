//! Reads a grammar: statements, then each rule by itself, then the calls between rules, then the checks.

mod calls;
mod checks;
mod counterparts;
mod cursor;
mod rule;
mod syntax;

pub(crate) use syntax::looks_like_grammar;

use super::grammar::{Class, ClassId, Grammar};
use super::profile;
use crate::collections::{HashSet, IndexMap, IndexSet};
use crate::text::{Diagnostic, Parsed};
use crate::tree::{Label, Symbol, Tree};
use cursor::Atom;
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
    let mut statements = match syntax::read(text, &mut scope.diagnostics) {
        Ok(statements) => statements,
        Err(limit) => return Parsed::new(Grammar::default(), vec![limit]),
    };
    mark_categories(&mut statements);
    scope.declare(&statements);
    scope.grammar.rules.reserve_exact(statements.rules.len());
    for written in &statements.rules {
        let rule = rule::resolve(written, &mut scope);
        scope.grammar.rules.push(rule);
    }
    let Scope { mut grammar, mut diagnostics, .. } = scope;
    calls::resolve(&statements, &mut grammar, &mut diagnostics);
    drop(statements);
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Parsed::new(Grammar::default(), diagnostics);
    }
    let productive = profile::prepare(&mut grammar);
    checks::warn(&grammar, &productive, &mut diagnostics);
    Parsed::new(grammar, diagnostics)
}

/// Whoever writes `(V 1:V)` for a class V means the inner node as a plain label. That then holds
/// for every inner V without a number, in all rules.
fn mark_categories(statements: &mut Statements) {
    let is_plain_inner =
        |tree: &Tree<Atom>, node| !tree.is_leaf(node) && tree.label(node).link.is_none();
    let mut categories = HashSet::default();
    for tree in statements.rules.iter().map(|rule| &rule.tree) {
        let (inner, others): (Vec<_>, Vec<_>) =
            tree.nodes().partition(|&node| is_plain_inner(tree, node));
        let others: HashSet<_> = others.into_iter().map(|node| &tree.label(node).text).collect();
        categories.extend(
            inner
                .into_iter()
                .map(|node| &tree.label(node).text)
                .filter(|text| others.contains(text) && !text.starts_with(['$', '?']))
                .cloned(),
        );
    }
    for rule in &mut statements.rules {
        let schemas = rule.string.iter_mut().filter_map(|item| match item {
            Item::Reference { schema, .. } => schema.as_mut(),
            Item::Atom(_) => None,
        });
        for tree in schemas.chain([&mut rule.tree]) {
            for node in tree.nodes() {
                let is_category =
                    is_plain_inner(tree, node) && categories.contains(&tree.label(node).text);
                tree.label_mut(node).is_quoted |= is_category;
            }
        }
    }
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
