//! Composition, after Lagoutte, Braune, Quernheim and Maletti (2012): cut N until it is compatible
//! with M, make M locally deterministic, run N over M's right sides, and restore linearity.
//!
//! Beyond the paper, weights are paid once where a choice is made, M may copy and delete, both may
//! have epsilon rules, and N may copy and delete wherever [`first`] shows that to be exact.
//!
//! M is the first transducer and N the second. The stages, in order:
//!
//! | stage | what holds afterwards |
//! |---|---|
//! | [`cut`] | no linear left side of N looks past the end of a right side of M |
//! | [`product`](mod@product), one [`draft`] at a time | the rules do what M and then N do, but may copy |
//! | [`tidy`] | every rule is useful, and no two states have the same rules |
//! | [`expand`] | the copies that cutting brought in are gone, unless they overlap without end |
//! | [`factor`] | rules that differ only in a choice of M are one again |
//!
//! Three kinds of number point into trees here, and a [`Node::Call`] may hold any of them:
//!
//! - a *position* is an index into one side of a rule, which is a slice in preorder;
//! - a *variable* is counted from the left of a left side; calls in finished rules hold these;
//! - a *cell* is a node of an [`Input`](input::Input). It keeps its number as the input grows,
//!   which positions and variables would not; calls in drafts hold these.

mod cut;
mod draft;
mod expand;
mod factor;
mod first;
mod input;
mod names;
mod overlay;
mod product;
mod refusal;
mod sites;
mod steps;
#[cfg(test)]
mod tests;
mod tidy;

pub(crate) use cut::Prepared;
use cut::Role;
use draft::Runner;
use first::First;
pub(crate) use input::variable_numbers;
pub(super) use names::Names;
pub(crate) use names::choice_name;
pub(crate) use overlay::{Meeting, meetings};
use product::Product;
pub(crate) use steps::{Made, Origin, Piece, Site, Step, Trace};

use crate::limits::{Budget, LimitReached, MAX_RULE_DEPTH};
use crate::prose::counted;
use crate::tree::Label;
use crate::xtop::error::Source;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Error, Rule, Semiring, Transducer};

/// One transducer that gives what two give in turn, with the same total weight for each output.
#[derive(Clone, Debug)]
pub struct Composition {
    transducer: Transducer,
    trusts_alphabet: bool,
    /// For each rule.
    pub(crate) origins: Vec<Origin>,
}

impl Composition {
    /// The composed transducer.
    pub fn transducer(&self) -> &Transducer {
        &self.transducer
    }

    /// The text of a file, with the proviso as a comment if there is one.
    pub(crate) fn written(&self, notation: crate::xtop::Notation) -> String {
        let comment = self.proviso().map(|proviso| format!("% This is {proviso}.\n"));
        comment.unwrap_or_default() + &self.transducer.written(notation)
    }

    /// A condition on the inputs for which the result is exact, if there is one.
    pub fn proviso(&self) -> Option<&'static str> {
        self.trusts_alphabet.then_some(
            "exact for trees made of the symbols that the first transducer reads; \
             a subtree that the second deletes is not checked for other symbols",
        )
    }
}

/// The transducer in Tiburon's format, after a comment with the proviso if there is one.
impl std::fmt::Display for Composition {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.written(crate::xtop::Notation::Tiburon))
    }
}

/// How a composition went, even if it did not end well.
#[derive(Default)]
pub(crate) struct Record {
    pub trace: Trace,
    pub prepared: Option<Prepared>,
    /// The composed states as the steps number them.
    pub states: Vec<Label>,
}

impl Transducer {
    /// The transducer that does this one and then `second`.
    ///
    /// Where no exact result can be made, the error names the rule; a [`Cascade`](crate::xtop::Cascade)
    /// still runs the two in turn.
    pub fn compose(
        &self,
        second: &Self,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Composition, Error> {
        compose(self, second, semiring, &mut Record::default(), budget)
    }

    /// The same, with its steps.
    pub(crate) fn compose_recorded(
        &self,
        second: &Self,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> (Result<Composition, Error>, Record) {
        let mut record = Record { trace: Trace::new(true), ..Record::default() };
        (compose(self, second, semiring, &mut record, budget), record)
    }
}

fn sources<'a>(first: &'a Transducer, second: &'a Transducer) -> [Source<'a>; 2] {
    [(first, 0), (second, 1)].map(|(transducer, place)| Source { transducer, place })
}

/// Fails for two transducers that cannot be run as a cascade either.
pub(crate) fn check_pair(
    first: &Transducer,
    second: &Transducer,
    semiring: Semiring,
) -> Result<(), Error> {
    let pair = sources(first, second);
    pair[0].check_makes_trees("the second transducer needs trees to read")?;
    check_weights(pair, semiring)
}

fn check_weights(pair: [Source; 2], semiring: Semiring) -> Result<(), Error> {
    let check = |source: Source| {
        source.transducer.rules.iter().try_for_each(|rule| source.check_weight(rule, semiring))
    };
    pair.into_iter().try_for_each(check)
}

fn compose(
    first: &Transducer,
    second: &Transducer,
    semiring: Semiring,
    record: &mut Record,
    budget: &mut Budget,
) -> Result<Composition, Error> {
    check_pair(first, second, semiring)?;
    let pair = sources(first, second);
    let Raw { mut rules, mut names, committed, trusts_alphabet, symbols } =
        product(pair, refusal::Task::Compose, semiring, record, budget)?;
    let made = rules.len();
    let stopped = |limit: LimitReached| {
        limit.after(format!("while tidying {}", counted(made, "composed rule")))
    };
    let (states, trace) = (committed.len(), &mut record.trace);
    trace.begin_phase();
    // Where nothing was cut this is the classical product. It keeps one derivation for each pair,
    // as Tiburon does, so that its k best are the cascade's.
    let was_cut =
        record.prepared.as_ref().is_some_and(|prepared| prepared.notes.len() > second.rule_count());
    let sum_in = (was_cut || committed.contains(&true)).then_some(semiring);
    tidy::tidy(&mut rules, states, sum_in, trace, budget).map_err(stopped)?;
    if rules.iter().any(|made| committed[made.rule.state.index()]) {
        rules = expand::expand(&rules, &committed, semiring, trace, budget).map_err(stopped)?;
        tidy::tidy(&mut rules, states, sum_in, trace, budget).map_err(stopped)?;
        factor::factor(&mut rules, &mut names, semiring, trace, budget).map_err(stopped)?;
        record.states.clone_from(&names.all);
    }
    rules.iter().try_for_each(|made| check_writable(&made.rule, semiring))?;

    rules.sort_by_cached_key(|made| made.rule.state.index());
    let mut numbers = vec![Transducer::START; names.all.len()];
    let mut kept = vec![names.of(Transducer::START).clone()];
    for own in rules.chunk_by(|a, b| a.rule.state == b.rule.state) {
        let state = own[0].rule.state;
        if state != Transducer::START {
            numbers[state.index()] = StateId::new(kept.len());
            kept.push(names.of(state).clone());
        }
    }
    let renumbered = |Made { mut rule, origin }| {
        rule.state = numbers[rule.state.index()];
        for node in &mut rule.right {
            if let Node::Call(to, _) = node {
                *to = numbers[to.index()];
            }
        }
        (rule, origin)
    };
    let (rules, origins) = rules.into_iter().map(renumbered).unzip();
    let mut transducer = Transducer::new(symbols, kept, rules, second.to_string);
    transducer.neutral_weight = Some(semiring.one());
    Ok(Composition { transducer, trusts_alphabet, origins })
}

/// What `second` makes of the trees of a grammar, with one derivation for each pair of theirs.
pub(super) fn image(
    grammar: Source,
    second: Source,
    semiring: Semiring,
    budget: &mut Budget,
) -> Result<Transducer, Error> {
    check_weights([grammar, second], semiring)?;
    let mut record = Record::default();
    let raw = product([grammar, second], refusal::Task::Cascade, semiring, &mut record, budget)?;
    let prepared = record.prepared.expect("a product comes after the cuts").transducer;
    let with_span = |Made { rule, origin }| {
        // An epsilon rule of the grammar uses no rule of `second`.
        let span = origin.second.first().map(|&id| prepared.rule(id).span).unwrap_or_default();
        Rule { span, ..rule }
    };
    let rules = raw.rules.into_iter().map(with_span).collect();
    Ok(Transducer::new(raw.symbols, raw.names.all, rules, second.transducer.to_string))
}

/// The product before any tidying.
struct Raw {
    rules: Vec<Made>,
    names: names::Names,
    symbols: crate::tree::Symbols,
    committed: Vec<bool>,
    trusts_alphabet: bool,
}

fn product(
    pair: [Source; 2],
    task: refusal::Task,
    semiring: Semiring,
    record: &mut Record,
    budget: &mut Budget,
) -> Result<Raw, Error> {
    let [first, second] = pair.map(|source| source.transducer);
    let usable = |rule: &Rule| !semiring.is_zero(rule.weight);
    let prepared = cut::prepare(first, second, usable, &mut record.trace, budget)
        .map_err(|limit| limit.after("while cutting the second transducer's rules"))?;
    let prepared = &*record.prepared.insert(prepared);
    let copies_or_deletes = prepared.notes.iter().any(|note| note.role == Role::Whole);
    let runner =
        Runner::new(First::new(first, semiring, copies_or_deletes, budget)?, prepared, semiring);
    let (product, outcome) = Product::build(&runner, &mut record.trace, budget);
    let names = product.names(&runner);
    record.states.clone_from(&names.all);
    outcome?;
    let mut trusts_alphabet = false;
    if !(product.obstacles.is_empty() && product.trusting.is_empty()) {
        // A rule that no derivation can use does no harm.
        let useful = tidy::useful(&product.rules, product.state_count());
        if let Some(&(_, obstacle)) = product.obstacles.iter().find(|&&(rule, _)| useful[rule]) {
            return Err(refusal::explain(obstacle, pair, prepared, task, budget));
        }
        trusts_alphabet = product.trusting.iter().any(|&rule| useful[rule]);
    }
    let (committed, symbols) = (product.committed(), prepared.transducer.symbols.clone());
    Ok(Raw { rules: product.rules, names, symbols, committed, trusts_alphabet })
}

/// Fails if the rule could not be read back as it is meant.
fn check_writable(rule: &Rule, semiring: Semiring) -> Result<(), LimitReached> {
    let too_deep = |side: &[Node]| {
        side.len() > MAX_RULE_DEPTH && term::to_tree(side).height() > MAX_RULE_DEPTH
    };
    if too_deep(&rule.left) || too_deep(&rule.right) {
        return Err(LimitReached::rule_depth().after("in a composed rule"));
    }
    let in_range =
        |weight: f64| weight.is_normal() || semiring == Semiring::Tropical && weight.is_finite();
    if !rule.weight.is_none_or(in_range) {
        return Err(LimitReached::new(308, "powers of ten in a weight").after("in a composed rule"));
    }
    Ok(())
}
