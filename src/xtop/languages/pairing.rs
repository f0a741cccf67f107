//! Pairs a transducer's states with an automaton's, by running the automaton over one side of each rule.
//!
//! The pair (q, p) stands for q at work on an input that takes p, or for q writing an output that takes p.
//! A pass from the leaves finds the pairs that can be met at all. A pass from the root then lists
//! their rules, and so never tries the many combinations that lead nowhere.
//!
//! # Example
//!
//! The rule `q.f(x0: x1:) -> g(r.x1)` meets the automaton's `f(a, b) -> c` on its input side. That
//! gives the pair (q, c) a use of the rule, with the holes a and b, which calls the pair (r, b).

use crate::automata::{self, Automaton, Matcher, Pattern, SetId, Size, Witnesses};
use crate::collections::{IndexMap, IndexSet, Lists, productive_rules};
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;
use crate::tiburon::term::{self, Node, StateId};
use crate::tree::Symbol;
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
    matcher: Matcher<'a>,
    /// For each rule that is ever used.
    patterns: Vec<Option<Pattern>>,
    /// For each state of the transducer, the automaton's states that it can be paired with. It takes no
    /// account of look-ahead, or of copies having to agree.
    partners: Vec<SetId>,
    /// The states that some tree takes.
    inhabited: SetId,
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
        let mut matcher = Matcher::new(automaton);
        let pattern = |rule: &Rule| {
            let nodes = if side == Side::Input { &rule.left } else { &rule.right };
            (!semiring.is_zero(rule.weight)).then(|| transducer.pattern(nodes, &matcher))
        };
        let patterns = transducer.rules.iter().map(pattern).collect();
        let smallest = Witnesses::new(automaton, None, budget)?;
        let inhabited =
            matcher.set(automaton.states().filter(|&it| smallest.size(it).is_some()).collect())?;
        let mut builder = Builder {
            transducer,
            side,
            automaton,
            matcher,
            patterns,
            partners: vec![Matcher::NO_STATES; transducer.state_count()],
            inhabited,
            witnesses: IndexMap::from_iter([(None, smallest)]),
            pairing: Self { pairs: IndexSet::default(), starts: 0, uses: Vec::new() },
            size: xtop::Size::default(),
            at_work: None,
        };
        match builder.find_partners(budget).and_then(|()| builder.list_uses(budget)) {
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
        let calls = |(number, it): (usize, &Use)| {
            it.calls.clone().into_iter().map(move |pair| (pair, number))
        };
        let callers = Vec::from_iter(self.uses.iter().enumerate().flat_map(calls));
        let users = Lists::new(self.pairs.len(), callers.iter().copied());
        let mut is_kept = productive_rules(self.uses.len(), &users, |it| self.uses[it].pair);
        let links =
            callers.iter().filter(|it| is_kept[it.1]).map(|&(pair, it)| (self.uses[it].pair, pair));
        let reached = Lists::new(self.pairs.len(), links).reached_from(0..self.starts);
        is_kept.reverse();
        self.uses.retain(|it| is_kept.pop() == Some(true) && reached[it.pair].is_some());
        self
    }

    /// As in `q|p`, with a look-ahead after a second bar.
    pub fn name(&self, pair: usize, transducer: &Transducer, automaton: &Automaton) -> String {
        let Pair { state, language, label, .. } = self.pairs[pair];
        let label = label.map(|label| format!("|{}", transducer.spelling().label(label)));
        let (state, language) = (transducer.state_name(state), automaton.state_name(language));
        // A grammar has its inner parts in angle brackets already.
        let language =
            language.strip_prefix('<').and_then(|it| it.strip_suffix('>')).unwrap_or(language);
        format!("<{state}|{language}{}>", label.unwrap_or_default()).replace('"', "")
    }
}

impl Builder<'_> {
    /// The states that each piece of a rule's side can take.
    fn climb(
        &mut self,
        id: RuleId,
        budget: &mut Budget,
    ) -> Result<Option<Vec<SetId>>, LimitReached> {
        let (rule, Some(pattern)) = (self.transducer.rule(id), &self.patterns[id.index()]) else {
            return Ok(None);
        };
        let calls =
            term::calls(&rule.right).map(|(state, var)| (self.partners[state.index()], var));
        let mut holes = Vec::new();
        if self.side == Side::Output {
            holes.extend(calls.map(|(set, _)| set));
        } else {
            holes.resize(term::variables(&rule.left).count(), self.inhabited);
            for (set, var) in calls {
                holes[var] = if holes[var] == self.inhabited {
                    set
                } else {
                    let states = self.matcher.states(set);
                    budget.spend(states.len())?;
                    let shared =
                        states.iter().copied().filter(|&it| self.matcher.contains(holes[var], it));
                    self.matcher.set(shared.collect())?
                };
            }
        }
        self.matcher.climb(pattern, &holes, budget).map(Some)
    }

    fn find_partners(&mut self, budget: &mut Budget) -> Result<(), LimitReached> {
        let transducer = self.transducer;
        let calls = transducer.numbered_rules().flat_map(|(id, rule)| {
            term::calls(&rule.right).map(move |(state, _)| (state.index(), id.index()))
        });
        let callers = Lists::new(transducer.state_count(), Vec::from_iter(calls).into_iter());
        let mut stale = IndexSet::from_iter(0..transducer.rule_count());
        while !stale.is_empty() {
            let mut gains = IndexMap::<StateId, IndexSet<SetId>>::default();
            for id in std::mem::take(&mut stale).into_iter().map(RuleId::new) {
                let (state, sets) = (transducer.rule(id).state, self.climb(id, budget)?);
                let gain = sets
                    .filter(|sets| !self.matcher.is_subset(sets[0], self.partners[state.index()]));
                gain.inspect(|sets| _ = gains.entry(state).or_default().insert(sets[0]));
            }
            for (state, mut sets) in gains {
                sets.insert(self.partners[state.index()]);
                let mut states = Vec::from_iter(
                    sets.into_iter().flat_map(|set| self.matcher.states(set)).copied(),
                );
                budget.spend(2 * states.len())?;
                states.sort_unstable();
                states.dedup();
                self.partners[state.index()] = self.matcher.set(states)?;
                stale.extend(callers.of(state.index()));
            }
        }
        Ok(())
    }

    fn list_uses(&mut self, budget: &mut Budget) -> Result<(), LimitReached> {
        let transducer = self.transducer;
        // For each state of both, the rules whose side can take the automaton's at its root.
        let (mut climbs, mut fitting) = (Vec::new(), IndexMap::<_, Vec<_>>::default());
        for (id, rule) in transducer.numbered_rules() {
            let sets = self.climb(id, budget)?.unwrap_or(vec![Matcher::NO_STATES]);
            let at_root = self.matcher.states(sets[0]);
            budget.spend(4 * at_root.len())?;
            at_root
                .iter()
                .for_each(|&language| fitting.entry((rule.state, language)).or_default().push(id));
            climbs.push(sets);
        }
        for state in transducer.initial_states() {
            let finals =
                self.automaton.final_states().filter(|&it| fitting.contains_key(&(state, it)));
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
            for &id in fitting.get(&(state, language)).into_iter().flatten() {
                let is_barred = matches!((transducer.rule(id).left[0], label),
                    (Node::Symbol(root, _) | Node::Var(Some(root)), Some(label)) if root != label);
                let Some(pattern) = self.patterns[id.index()].as_ref().filter(|_| !is_barred)
                else {
                    continue;
                };
                self.at_work = Some(id);
                for holes in
                    self.matcher.fillings(pattern, &climbs[id.index()], language, budget)?
                {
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
        let (rule, is_input) = (self.transducer.rule(id), self.side == Side::Input);
        budget.spend(16 + 2 * (rule.left.len() + rule.right.len()))?;
        let labels = rule.labels_ahead(self.pairing.pairs[pair].label);
        let mut price = (rule.left.len() - labels.len()) as Size;
        for (var, _) in
            rule.uses().into_iter().enumerate().filter(|&(_, uses)| is_input && uses == 0)
        {
            if !self.witnesses.contains_key(&labels[var]) {
                let label = labels[var].map(|label| self.transducer.spelling().label(label));
                self.witnesses.insert(labels[var], Witnesses::new(self.automaton, label, budget)?);
            }
            let Some(size) = self.witnesses[&labels[var]].size(holes[var]) else { return Ok(()) };
            price = price.saturating_add(size);
        }
        let is_copy = self.pairing.pairs[pair].is_copy;
        let mut is_paid = vec![is_copy; labels.len()];
        let calls = term::calls(&rule.right).enumerate().map(|(call, (state, var))| {
            let (language, label) =
                if is_input { (holes[var], labels[var]) } else { (holes[call], None) };
            let is_copy = is_input && std::mem::replace(&mut is_paid[var], true);
            self.pairing.pairs.insert_full(Pair { state, language, label, is_copy }).0
        });
        let calls = calls.collect();
        self.pairing.uses.push(Use {
            pair,
            rule: id,
            holes,
            calls,
            price: if is_copy { 0 } else { price },
        });
        self.size.add(rule)
    }
}
