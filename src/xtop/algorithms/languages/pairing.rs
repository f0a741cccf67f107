//! Pairs a transducer's states with an automaton's, by running the automaton over one side of each rule.
//!
//! The pair (q, p) stands for q at work on an input that takes p, or for q writing an output that takes p.
//! First `partners` finds, from the leaves, the pairs that can be met at all. This file then goes down from
//! the root and lists their rules, and so never tries the many combinations that lead nowhere.
//!
//! # Example
//!
//! The rule `q.f(x0: x1:) -> g(r.x1)` meets the automaton's `f(a, b) -> c` on its input side. That
//! gives the pair (q, c) a use of the rule, with the holes a and b, which calls the pair (r, b). The subtree
//! `x0` is deleted, so the use costs one node for `f`, and those of a smallest tree that takes a.
//!
//! # Invariants
//!
//! - A pair is listed only if it joins an initial state with a final one, or a listed use calls it.
//! - The pairs are worked on in the order in which they were listed, so their uses are in that order too.

use super::partners::Partners;
use crate::automata::{self, Automaton, Size, Witnesses};
use crate::collections::{IndexMap, IndexSet, Lists, productive_rules};
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;
use crate::tree::Symbol;
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{self, Rule, RuleId, Semiring, Transducer};

/// The side of the rules that the automaton reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Input,
    Output,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Pair {
    pub state: StateId,
    pub language: automata::StateId,
    /// What a look-ahead demands at the root of the input.
    pub label: Option<Symbol>,
    /// Whether it reads a further copy of an input, which the first copy has paid for.
    pub is_copy: bool,
}

/// One way for a pair to use a rule.
pub(crate) struct Use {
    pub pair: usize,
    pub rule: RuleId,
    /// The automaton's state for each variable on the input side, or for each call on the output side.
    pub holes: Vec<automata::StateId>,
    /// The pair of each call.
    pub calls: Vec<usize>,
    /// On the input side: the nodes that the rule reads, and the fewest that it can delete.
    pub price: Size,
}

pub(crate) struct Pairing {
    pub pairs: IndexSet<Pair>,
    /// So many of the first pairs join an initial state with a final one.
    pub starts: usize,
    /// In the order of their pairs. Each is part of some whole derivation.
    pub uses: Vec<Use>,
}

struct Builder<'a> {
    transducer: &'a Transducer,
    side: Side,
    automaton: &'a Automaton,
    /// For deleted subtrees, by the label that they must have.
    witnesses: IndexMap<Option<Symbol>, Witnesses<'a>>,
    pairing: Pairing,
    size: xtop::Size,
    /// The rule whose uses are being listed.
    at_work: Option<RuleId>,
}

impl Pairing {
    /// Copies of one subtree are paired each by itself, with the same state of the automaton.
    pub fn new(
        transducer: &Transducer,
        side: Side,
        automaton: &Automaton,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Self, LimitReached> {
        let smallest = Witnesses::new(automaton, None, budget)?;
        let partners = Partners::find(transducer, side, (automaton, &smallest), semiring, budget);
        let mut builder = Builder {
            transducer,
            side,
            automaton,
            witnesses: IndexMap::from_iter([(None, smallest)]),
            pairing: Self { pairs: IndexSet::default(), starts: 0, uses: Vec::new() },
            size: xtop::Size::default(),
            at_work: None,
        };
        match partners.and_then(|partners| builder.list_uses(partners, budget)) {
            Ok(()) => Ok(builder.pairing.trimmed()),
            Err(limit) => {
                let Self { pairs, uses, .. } = builder.pairing;
                let (pairs, uses) = (counted(pairs.len(), "pair"), counted(uses.len(), "rule"));
                let at = builder.at_work.map(|id| transducer.quote(transducer.rule(id)));
                let at = at.map(|rule| format!(", at `{rule}`")).unwrap_or_default();
                Err(limit.after(format!("{pairs} of states and {uses} so far{at}")))
            }
        }
    }

    /// Without the uses that a look-ahead has made useless.
    fn trimmed(mut self) -> Self {
        let calls = self
            .uses
            .iter()
            .enumerate()
            .flat_map(|(number, used)| used.calls.iter().map(move |&called| (called, number)));
        let calls = Vec::from_iter(calls);
        let callers = Lists::new(self.pairs.len(), calls.iter().copied());
        let is_productive =
            productive_rules(self.uses.len(), &callers, |number| self.uses[number].pair);
        let links = calls
            .iter()
            .filter(|&&(_, number)| is_productive[number])
            .map(|&(called, number)| (self.uses[number].pair, called));
        let reached = Lists::new(self.pairs.len(), links).reached_from(0..self.starts);
        let uses = self.uses.into_iter().zip(is_productive);
        self.uses = uses
            .filter(|(used, is_productive)| *is_productive && reached[used.pair].is_some())
            .map(|(used, _)| used)
            .collect();
        self
    }

    /// As in `q|p`, with a look-ahead after a second bar.
    pub fn name(&self, pair: usize, transducer: &Transducer, automaton: &Automaton) -> String {
        let Pair { state, language, label, .. } = self.pairs[pair];
        let label = label.map(|label| format!("|{}", transducer.spelling().label(label)));
        let (state, language) = (transducer.state_name(state), automaton.state_name(language));
        // A grammar has its inner parts in angle brackets already.
        let language = language
            .strip_prefix('<')
            .and_then(|inside| inside.strip_suffix('>'))
            .unwrap_or(language);
        format!("<{state}|{language}{}>", label.unwrap_or_default()).replace('"', "")
    }
}

impl Builder<'_> {
    fn list_uses(
        &mut self,
        mut partners: Partners,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let transducer = self.transducer;
        // For each state of both, the rules whose side can take the automaton's at its root.
        let mut fitting = IndexMap::<_, Vec<_>>::default();
        for (id, rule) in transducer.numbered_rules() {
            budget.spend(4 * partners.at_root(id).len())?;
            for &language in partners.at_root(id) {
                fitting.entry((rule.state, language)).or_default().push(id);
            }
        }
        for state in transducer.initial_states() {
            let finals = self
                .automaton
                .final_states()
                .filter(|&language| fitting.contains_key(&(state, language)));
            self.pairing.pairs.extend(finals.map(|language| Pair {
                state,
                language,
                label: None,
                is_copy: false,
            }));
        }
        self.pairing.starts = self.pairing.pairs.len();
        let mut next = 0;
        while let Some(&Pair { state, language, label, .. }) = self.pairing.pairs.get_index(next) {
            let has_label = |id: &&RuleId| match transducer.rule(**id).left[0] {
                Node::Symbol(root, _) | Node::Var(Some(root)) => {
                    label.is_none_or(|label| label == root)
                }
                _ => true,
            };
            for &id in fitting.get(&(state, language)).into_iter().flatten().filter(has_label) {
                self.at_work = Some(id);
                for holes in partners.fillings(id, language, budget)? {
                    self.add_use(next, id, holes, budget)?;
                }
            }
            next += 1;
        }
        Ok(())
    }

    fn add_use(
        &mut self,
        pair: usize,
        id: RuleId,
        holes: Vec<automata::StateId>,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let (rule, Pair { label, is_copy, .. }) =
            (self.transducer.rule(id), self.pairing.pairs[pair]);
        budget.spend(16 + 2 * (rule.left.len() + rule.right.len()))?;
        let labels = rule.labels_ahead(label);
        let Some(price) = self.price(rule, &labels, &holes, budget)? else { return Ok(()) };
        let mut is_read = vec![is_copy; labels.len()];
        let calls = term::calls(&rule.right).enumerate().map(|(call, (state, var))| {
            let called = match self.side {
                Side::Input => Pair {
                    state,
                    language: holes[var],
                    label: labels[var],
                    is_copy: std::mem::replace(&mut is_read[var], true),
                },
                Side::Output => Pair { state, language: holes[call], label: None, is_copy: false },
            };
            self.pairing.pairs.insert_full(called).0
        });
        let (calls, price) = (calls.collect(), if is_copy { 0 } else { price });
        self.pairing.uses.push(Use { pair, rule: id, holes, calls, price });
        self.size.add(rule)
    }

    /// `None` if no tree can stand for a deleted variable, with both its label and its state.
    fn price(
        &mut self,
        rule: &Rule,
        labels: &[Option<Symbol>],
        holes: &[automata::StateId],
        budget: &mut Budget,
    ) -> Result<Option<Size>, LimitReached> {
        let (mut price, uses) = ((rule.left.len() - labels.len()) as Size, rule.uses());
        for var in (0..uses.len()).filter(|&var| self.side == Side::Input && uses[var] == 0) {
            if !self.witnesses.contains_key(&labels[var]) {
                let label = labels[var].map(|label| self.transducer.spelling().label(label));
                self.witnesses.insert(labels[var], Witnesses::new(self.automaton, label, budget)?);
            }
            let Some(size) = self.witnesses[&labels[var]].size(holes[var]) else { return Ok(None) };
            price = price.saturating_add(size);
        }
        Ok(Some(price))
    }
}
