//! Sets the costs from how often each rule is used, which the paper leaves open.
//!
//! A rule costs the bits that it takes to name it: −log₂ of its share of all uses in the cheapest
//! covers, after one is added to each count. `otherwise` has to name the node's label too, and pays
//! log₂ of the number of labels that it covered. Without that it would be the cheapest rule by far.

use super::{Cover, Grammar};
use crate::collections::HashSet;
use crate::text::Span;
use crate::tree::{Label, Tree};

pub(crate) struct Usage<'a> {
    grammar: &'a Grammar,
    uses: Vec<usize>,
    other_labels: HashSet<Label>,
    /// How many covers have been counted.
    pub trees: usize,
}

impl<'a> Usage<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let uses = vec![0; grammar.rules.len()];
        Self { grammar, uses, other_labels: HashSet::default(), trees: 0 }
    }

    pub fn add(&mut self, tree: &Tree, cover: &Cover) {
        self.trees += 1;
        for group in cover.groups() {
            self.uses[group.rule.index()] += 1;
            if !self.grammar.is_written(group.rule) {
                self.other_labels.insert(tree.label(group.nodes()[0]).clone());
            }
        }
    }

    /// `text`, which the grammar was read from, with the new costs and nothing else changed.
    pub fn rules(&self, text: &str) -> String {
        let total = (self.uses.iter().sum::<usize>() + self.uses.len()) as f64;
        let (mut out, mut copied) = (String::with_capacity(text.len()), 0);
        for (number, (rule, uses)) in self.grammar.rules.iter().zip(&self.uses).enumerate() {
            let is_otherwise = self.grammar.otherwise.is_some_and(|own| own.index() == number);
            let choices = if is_otherwise { self.other_labels.len().max(1) } else { 1 };
            let bits = (total * choices as f64 / (uses + 1) as f64).log2();
            let place = rule.cost_span.unwrap_or(Span::new(rule.span.end, rule.span.end));
            out += &text[copied..place.start];
            out.extend(rule.cost_span.is_none().then_some(' '));
            out += &format!("@{}", super::Cost::from_f64((bits * 100.0).round() / 100.0));
            copied = place.end;
        }
        out + &text[copied..]
    }
}
