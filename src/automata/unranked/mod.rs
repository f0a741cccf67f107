//! Unranked automata, whose rules read the states of a node's children as a word.
//!
//! Each is an ordinary automaton on an `encoding` of trees, in which a node takes its children one at
//! a time. Besides the states that are written it has one for each place in an expression:
//! `ul(item+) -> list` becomes `ul → start`, `@(start, item) → end`, `end → start` and `end → list`,
//! but for a few more epsilon rules. `syntax` and `dtd` read them, and `write` finds the expressions again.

mod dtd;
mod encoding;
mod syntax;
mod write;

use std::ops::Range;

pub(super) use dtd::read_dtd;
use encoding::JOIN;
pub(super) use encoding::{Encoded, decoded};
pub(super) use syntax::{lower, stepwise};

use super::{Automaton, Formalism, RuleId, Run, Source, StateId, Syntax};
use crate::text::{Diagnostic, Span};
use crate::tree::{Label, NodeId};

/// An operator of a regular expression over states.
#[derive(Clone, Copy, Debug)]
enum Regular {
    State(StateId),
    EmptyWord,
    Then,
    Or,
    Star,
    Plus,
    Optional,
}

/// A rule as it is written.
pub(crate) struct UnrankedRule {
    pub label: Label,
    /// The expression, or nothing for a leaf.
    pub children: String,
    /// The rules that encode it. The first reads the label, and the last leads to its state.
    encoding: Range<usize>,
}

pub(crate) struct Unranked {
    pub rules: Vec<UnrankedRule>,
    /// For each rule of the encoding that reads a child, where that state is written.
    places: Vec<Option<Span>>,
}

/// How far one rule's expression gets through the children of a node.
pub(crate) struct Reading<'a> {
    pub rule: &'a UnrankedRule,
    /// How many children it can read.
    pub children: usize,
    /// Whether the word may end there.
    pub may_end: bool,
    /// The states that may come next, each with where it is written.
    pub next: Vec<(StateId, Option<Span>)>,
}

impl UnrankedRule {
    /// The rule of the encoding that stands for it in a run.
    pub fn id(&self) -> RuleId {
        RuleId::new(self.encoding.end - 1)
    }
}

impl Unranked {
    pub fn rule(&self, id: RuleId) -> Option<&UnrankedRule> {
        self.rules.get(self.rules.partition_point(|rule| rule.id() < id))
    }

    /// A rule that fits, or else the one that gets furthest.
    pub fn best_reading<'a>(
        &'a self,
        automaton: &Automaton,
        run: &Run,
        node: NodeId,
    ) -> Option<Reading<'a>> {
        self.readings(automaton, run, node)
            .into_iter()
            .rev()
            .max_by_key(|reading| (reading.children, reading.may_end))
    }

    /// One for each rule with the label of `node`. `run` is one of `automaton`, which encodes these rules.
    pub fn readings<'a>(
        &'a self,
        automaton: &Automaton,
        run: &Run,
        node: NodeId,
    ) -> Vec<Reading<'a>> {
        let Some((encoded, inner)) = run.encoded.as_deref() else { return Vec::new() };
        let prefixes = encoded.prefixes(node);
        let label = encoded.tree.label(prefixes[0]);
        let reading = |rule: &'a UnrankedRule| {
            let encoding = &rule.encoding;
            let parts = || encoding.clone().map(|id| (id, automaton.rule(RuleId::new(id))));
            let is_at = |state, read: usize| inner.can_take(prefixes[read], state);
            let is_alive =
                |read| parts().any(|(id, part)| id + 1 < encoding.end && is_at(part.target, read));
            let children =
                Vec::from_iter(0..prefixes.len()).partition_point(|&read| is_alive(read)) - 1;
            let next = parts().filter_map(|(id, part)| match *part.children {
                [place, state] if is_at(place, children) => Some((state, self.places[id])),
                _ => None,
            });
            let may_end = is_at(automaton.rule(rule.id()).children[0], children);
            Reading { rule, children, may_end, next: next.collect() }
        };
        self.rules.iter().filter(|rule| rule.label == *label).map(reading).collect()
    }
}

/// A rule that is read, but not yet encoded.
struct Draft {
    label: Label,
    /// `None` for a leaf.
    expression: Option<Syntax<Regular>>,
    text: String,
    /// Where `text` starts, if the file has it as it is.
    offset: Option<usize>,
    target: StateId,
    span: Span,
}

/// `automaton` has all the written states, and no rules.
///
/// A part of an expression leads from one given place to another. It adds no way into the first
/// or out of the second, so alternatives can share both.
fn encode(mut automaton: Automaton, drafts: Vec<Draft>) -> Result<Source, Diagnostic> {
    let named_states = automaton.state_count();
    automaton.node_states = Some(named_states);
    let join = automaton.symbol(JOIN, 2);
    let (mut rules, mut places, mut spans) = (Vec::new(), Vec::new(), Vec::new());
    let place =
        |automaton: &mut Automaton| automaton.fresh_state(&format!("·{}", automaton.state_count()));
    for Draft { label, expression, text, offset, target, span } in drafts {
        let (first, start) = (automaton.rule_count(), place(&mut automaton));
        automaton.add_rule(&label, &[], start);
        let end = if expression.is_some() { place(&mut automaton) } else { start };
        let mut open =
            Vec::from_iter(expression.as_ref().map(|tree| (tree, NodeId::ROOT, start, end)));
        while let Some((syntax, part, from, to)) = open.pop() {
            let (parts, own) = (syntax.children(part), syntax.label(part));
            match own.operator {
                Regular::State(state) => {
                    places.resize(automaton.rule_count(), None);
                    places.push(
                        offset.map(|offset| {
                            Span::new(offset + own.span.start, offset + own.span.end)
                        }),
                    );
                    automaton.push(Some(join), [from, state], to);
                }
                Regular::Then => {
                    let middle = place(&mut automaton);
                    open.extend([(syntax, parts[1], middle, to), (syntax, parts[0], from, middle)]);
                }
                Regular::Or => {
                    open.extend(parts.iter().rev().map(|&node| (syntax, node, from, to)))
                }
                Regular::EmptyWord | Regular::Optional => {
                    automaton.add_epsilon(from, to);
                    open.extend(parts.iter().map(|&node| (syntax, node, from, to)));
                }
                Regular::Star | Regular::Plus => {
                    let (before, after) = (place(&mut automaton), place(&mut automaton));
                    let exit = if matches!(own.operator, Regular::Star) { before } else { after };
                    [(from, before), (after, before), (exit, to)]
                        .into_iter()
                        .for_each(|(a, b)| automaton.add_epsilon(a, b));
                    open.push((syntax, parts[0], before, after));
                }
            }
        }
        spans.resize(automaton.rule_count(), None);
        spans.push(Some(span));
        automaton.add_epsilon(end, target);
        automaton
            .check_size()
            .map_err(|limit| Diagnostic::limit(span, &limit, "use fewer or shorter rules"))?;
        rules.push(UnrankedRule { label, children: text, encoding: first..automaton.rule_count() });
    }
    Ok(Source {
        understanding: Default::default(),
        automaton,
        spans,
        named_states,
        formalism: Formalism::Unranked(Unranked { rules, places }),
    })
}
