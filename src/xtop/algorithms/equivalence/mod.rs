//! Whether two transducers give the same outputs, with the same weights, on every input.
//!
//! For deterministic ones this is decided: `domains` compares where they are defined, and `claims` what they
//! write there. Both work on the `table` of their rules. For others it is undecidable, so only their domains are
//! compared exactly, and their outputs on `inputs` that are made from the rules of both.
//!
//! ```
//! use treelab::limits::Budget;
//! use treelab::xtop::{Equivalence, Semiring, Transducer};
//!
//! let early = Transducer::parse("p\n p.g(x0:) -> g(p.x0)\n p.a -> g(a)").into_result()?;
//! let late = Transducer::parse("q\n q.x0: -> g(r.x0)\n r.g(x0:) -> g(r.x0)\n r.a -> a").into_result()?;
//! let found = early.equivalence(&late, None, Semiring::Real, &mut Budget::default())?;
//! assert!(matches!(found, Equivalence::Proved));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod claims;
mod domains;
mod inputs;
mod running;
mod sets;
mod steps;
mod table;
mod terms;

use claims::Prover;
use inputs::Maker;
pub(crate) use running::{Given, Operand};
use sets::Sets;
use steps::Recorder;
pub(crate) use steps::{Equation, Part, Step};
use table::{State, Table};

use crate::automata::Automaton;
use crate::collections::IndexSet;
use crate::limits::{Budget, LimitReached};
use crate::prose::{counted, shortened};
use crate::tree::{Label, Tree, shrinking};
use crate::xtop::{Error, Semiring, Transducer};

/// What one test may spend.
const TEST_WORK: u64 = 2_000_000;

/// The labels of the inputs, each with a number of children.
type Alphabet = IndexSet<(Label, usize)>;

/// What comparing two transducers found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Equivalence {
    /// They agree on every input.
    Proved,
    /// They agree on the inputs that were tried, and may differ on others.
    #[non_exhaustive]
    Tested {
        /// How many were tried.
        inputs: usize,
        /// Why there is no proof, as a clause.
        reason: String,
        /// Whether it is proved that the same inputs have an output.
        has_same_domain: bool,
    },
    /// They differ on this small input, which is spelled as in the rules of the first.
    Differs(Tree),
}

impl Transducer {
    /// Compares the outputs and weights of two transducers, on the trees of `inputs`, or else on all trees
    /// over the symbols that either reads.
    pub fn equivalence(
        &self,
        other: &Self,
        inputs: Option<&Automaton>,
        semiring: Semiring,
        budget: &mut Budget,
    ) -> Result<Equivalence, Error> {
        let other = other.spelled_like(self);
        Ok(Comparison::new([Operand::of(self), Operand::of(&other)], inputs, semiring)
            .decide(budget)?
            .equivalence)
    }
}

pub(crate) struct Comparison<'a> {
    /// The second is spelled like the first.
    operands: [Operand<'a>; 2],
    language: Option<&'a Automaton>,
    semiring: Semiring,
    pub weighs: bool,
    /// If there are any, inputs keep to their symbols and to those that the first operand reads.
    pub task: Option<&'a [Tree]>,
    pub wants_steps: bool,
}

pub(crate) struct Finding {
    pub equivalence: Equivalence,
    /// Of the attempt to prove the outputs equal, if that was short.
    pub steps: Vec<Step>,
    /// What one input is, as in "tree of the input language".
    pub inputs: String,
    /// Whether they are equivalent only because no input has an output.
    pub is_vacuous: bool,
}

/// How far the proof got.
enum Proof {
    Holds,
    /// No input has an output.
    Vacuous,
    Fails(Tree),
    /// With the reason, as a clause.
    Impossible(String),
}

/// The trees that count as inputs.
struct Universe {
    alphabet: Alphabet,
    /// The language, with its label for each shape.
    language: Option<(Automaton, Vec<Label>)>,
}

impl Universe {
    fn holds(&self, tree: &Tree, budget: &mut Budget) -> Result<bool, LimitReached> {
        let shape = |node| {
            self.alphabet.get_index_of(&(tree.label(node).clone(), tree.children(node).len()))
        };
        let Some(shapes) = tree.nodes().map(shape).collect::<Option<Vec<_>>>() else {
            return Ok(false);
        };
        let Some((language, labels)) = &self.language else { return Ok(true) };
        Ok(language
            .run(&tree.map(|node, _| labels[shapes[node.index()]].clone()), budget)?
            .is_accepted())
    }

    fn add_to(&self, table: &mut Table, budget: &mut Budget) -> Result<Vec<State>, LimitReached> {
        let language = self
            .language
            .as_ref()
            .map(|(language, labels)| table.add_language(language, labels, budget));
        Ok(Vec::from_iter(language.transpose()?))
    }
}

impl<'a> Comparison<'a> {
    pub fn new(
        operands: [Operand<'a>; 2],
        language: Option<&'a Automaton>,
        semiring: Semiring,
    ) -> Self {
        let mut stages = operands.iter().flat_map(|operand| &operand.stages);
        let weighs = stages.any(|stage| stage.has_weights(semiring));
        Self { operands, language, semiring, weighs, task: None, wants_steps: false }
    }

    pub fn decide(&self, budget: &mut Budget) -> Result<Finding, Error> {
        self.operands[0].check_weights(0, self.semiring)?;
        self.operands[1].check_weights(self.operands[0].stages.len(), self.semiring)?;
        let (universe, mut steps) = (self.universe(budget)?, Vec::new());
        let proof =
            budget.within(budget.left() / 2, |budget| self.prove(&universe, &mut steps, budget));
        let proof = proof.unwrap_or_else(|limit| Proof::Impossible(format!("the proof {limit}")));
        let makes_strings = self.operands.iter().any(|operand| operand.last().to_string);
        let is_vacuous = matches!(proof, Proof::Vacuous);
        let equivalence = match proof {
            Proof::Holds | Proof::Vacuous if self.language.is_some_and(Automaton::is_unranked) => {
                self.test(&universe, "the input language is unranked, and only some numbers of children were covered".into(), budget)?
            }
            Proof::Holds | Proof::Vacuous => Equivalence::Proved,
            // Two derivations may build one string in different ways.
            Proof::Fails(input) if makes_strings && !self.differs_on(&input, budget) => {
                steps.clear();
                self.test(&universe, "they make strings, and build them in different ways".into(), budget)?
            }
            Proof::Fails(input) => Equivalence::Differs(input),
            Proof::Impossible(reason) => self.test(&universe, reason, budget)?,
        };
        let labels: IndexSet<&Label> = universe.alphabet.iter().map(|(label, _)| label).collect();
        let inputs = match self.language {
            Some(_) => "tree of the input language".into(),
            None => format!("tree over the {} that they read", counted(labels.len(), "label")),
        };
        Ok(Finding { equivalence, steps, inputs, is_vacuous })
    }

    fn universe(&self, budget: &mut Budget) -> Result<Universe, LimitReached> {
        let readers = self.operands.each_ref().map(|operand| operand.stages[0]);
        let (spelling, mut named) = (readers[0].spelling(), Vec::new());
        let language = self.language.map(|language| readers[0].adapted(language).into_owned());
        let mut trees = Vec::new();
        if let Some(language) = &language {
            named.extend(language.shapes().map(|(label, arity)| (spelling.name(label), arity)));
            if language.is_unranked() {
                trees.extend(
                    language.smallest_trees(200, budget)?.iter().map(|tree| spelling.named(tree)),
                );
            }
        }
        for tree in trees.iter().chain(self.task.unwrap_or_default()) {
            named.extend(
                tree.nodes().map(|node| (tree.label(node).clone(), tree.children(node).len())),
            );
        }
        let readers = &readers[..if self.task.is_some() { 1 } else { 2 }];
        let given = named.len();
        for reader in readers {
            let read = reader.shapes_read();
            let known: IndexSet<Label> =
                read.iter().chain(&named[..given]).map(|(label, _)| label.clone()).collect();
            // Of a label that is only looked ahead at, nothing says whether it has children.
            let labels = reader
                .alphabet(std::iter::empty())
                .into_keys()
                .filter(|label| !known.contains(label));
            named.extend(labels.flat_map(|label| [(label.clone(), 0), (label, 1)]).chain(read));
        }
        if language.is_none() && named.iter().all(|&(_, arity)| arity > 0) {
            named.push(("leaf".into(), 0));
        }
        let alphabet = Alphabet::from_iter(named);
        let labels = || alphabet.iter().map(|(name, _)| readers[0].label_of(name)).collect();
        Ok(Universe { language: language.map(|language| (language, labels())), alphabet })
    }

    /// Each operand as one transducer, if that is exact on these inputs.
    fn wholes(&self, universe: &Universe) -> Option<[&'a Transducer; 2]> {
        Some([
            self.operands[0].whole(&universe.alphabet)?,
            self.operands[1].whole(&universe.alphabet)?,
        ])
    }

    fn prove(
        &self,
        universe: &Universe,
        steps: &mut Vec<Step>,
        budget: &mut Budget,
    ) -> Result<Proof, LimitReached> {
        let Some(transducers) = self.wholes(universe) else {
            return Ok(Proof::Impossible("the cascade cannot be made into one transducer".into()));
        };
        let mut table = Table::new(transducers, &universe.alphabet);
        if table.has_epsilon_cycle(self.semiring) {
            return Ok(Proof::Impossible("rules that read no input can repeat for ever".into()));
        }
        let missed = table.find_total_states(self.semiring, budget)?;
        table.add_rules(self.semiring, budget)?;
        let (rivals, language) = (table.add_rivals(budget)?, universe.add_to(&mut table, budget)?);
        let failing = rivals
            .is_empty()
            .then(|| table.add_failing(missed, self.semiring, budget))
            .transpose()?;
        table.index();
        let mut sets = Sets::new(&table);
        if let Some([first, second]) = domains::ambiguity(&rivals, &mut sets, budget)? {
            let transducer = transducers[first.side];
            let [first, second] = [first, second]
                .map(|rival| shortened(&transducer.quote(transducer.rule(rival.rule)), 60));
            return Ok(Proof::Impossible(format!(
                "`{first}` and `{second}` apply to the same tree, and only deterministic transducers can be compared exactly"
            )));
        }
        let mut found = Vec::new();
        if let Some(failing) = failing {
            for side in [0, 1] {
                let set =
                    sets.of([&language[..], &[table.start(side), failing[1 - side]]].concat());
                found
                    .extend(sets.smallest(set, budget)?.map(|input| sets.tree(input)).transpose()?);
            }
        } else {
            found.extend(self.outside_one_domain(universe, transducers, budget)?);
        }
        let both = sets.of([&language[..], &[table.start(0), table.start(1)]].concat());
        let mut prover =
            Prover::new(&mut sets, Recorder((self.wants_steps && found.is_empty()).then(Vec::new)));
        let difference = prover.difference(both, self.weighs, budget);
        *steps = prover.recorder.0.filter(|_| difference.is_ok()).unwrap_or_default();
        steps.truncate(
            steps
                .iter()
                .position(|step| step.left.is_none())
                .map_or(steps.len(), |failed| failed + 1),
        );
        match difference {
            Ok(input) => found.extend(input.map(|input| sets.tree(input)).transpose()?),
            Err(limit) if found.is_empty() => return Err(limit),
            Err(_) => {}
        }
        Ok(match found.into_iter().min_by_key(|tree| tree.node_count()) {
            Some(input) => Proof::Fails(input),
            None if sets.smallest(both, budget)?.is_none() => Proof::Vacuous,
            None => Proof::Holds,
        })
    }

    /// A smallest input that has an output under one transducer only. They need not be deterministic.
    fn outside_one_domain(
        &self,
        universe: &Universe,
        transducers: [&Transducer; 2],
        budget: &mut Budget,
    ) -> Result<Option<Tree>, LimitReached> {
        let mut all = Automaton::new("");
        let any = all.state("any");
        all.set_final(any);
        let mut names = super::domain::Alphabet::default();
        for (name, arity) in &universe.alphabet {
            names.entry(name.clone()).or_default().insert(*arity);
            all.add_rule(&crate::xtop::unquoted(name), &vec![any; *arity], any);
        }
        if let Some((language, _)) = &universe.language {
            all = all.intersection(language, budget)?;
        }
        let [first, second] = transducers.map(|transducer| {
            transducer
                .domain_over(names.clone(), "", self.semiring, budget)?
                .intersection(&all, budget)
        });
        let Some(difference) = first?.difference(&second?, budget)? else { return Ok(None) };
        let name = |label: &Label| {
            names.keys().find(|name| crate::xtop::unquoted(name) == *label).unwrap_or(label).clone()
        };
        Ok(Some(difference.tree.map(|_, label| name(label))))
    }

    fn differs_on(&self, input: &Tree, budget: &mut Budget) -> bool {
        matches!(budget.within(TEST_WORK, |budget| self.difference_on(input, budget)), Ok(Some(_)))
    }

    fn test(
        &self,
        universe: &Universe,
        reason: String,
        budget: &mut Budget,
    ) -> Result<Equivalence, Error> {
        let domains = self.wholes(universe).map(|transducers| {
            budget.within(budget.left() / 4, |budget| {
                self.outside_one_domain(universe, transducers, budget)
            })
        });
        let is_ranked = !self.language.is_some_and(Automaton::is_unranked);
        let has_same_domain = is_ranked && matches!(domains, Some(Ok(None)));
        let mut inputs = Vec::from_iter(domains.and_then(Result::ok).flatten());
        inputs.extend(self.task.unwrap_or_default().iter().cloned());
        let mut make = |follows_copies| {
            budget.within(budget.left() / 4, |budget| {
                self.make_inputs(universe, follows_copies, &mut inputs, budget)
            })
        };
        let mut failure = make(true).or_else(|_| make(false)).err().map(Error::from);
        inputs.sort_by_cached_key(|tree| tree.node_count());
        let mut tried = 0;
        for input in &inputs {
            if budget.left() < TEST_WORK && tried > 0 {
                break;
            } else if !universe.holds(input, budget)? {
                continue;
            }
            match budget.within(TEST_WORK, |budget| self.difference_on(input, budget)) {
                Ok(None) => tried += 1,
                Err(error) => failure = failure.or(Some(error)),
                Ok(Some(_)) => {
                    let still_differs = &mut |smaller: &Tree| {
                        Some(
                            universe.holds(smaller, budget).ok()?
                                && self.differs_on(smaller, budget),
                        )
                    };
                    return Ok(Equivalence::Differs(
                        shrinking::shrink(input, &[], still_differs).0,
                    ));
                }
            }
        }
        match failure {
            Some(error) if tried == 0 => Err(error),
            _ => Ok(Equivalence::Tested { inputs: tried, reason, has_same_domain }),
        }
    }

    /// Keeps those that were made before a limit was reached.
    fn make_inputs(
        &self,
        universe: &Universe,
        follows_copies: bool,
        inputs: &mut Vec<Tree>,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let firsts = self.operands.each_ref().map(|operand| operand.stages[0]);
        let mut table = Table::new(self.wholes(universe).unwrap_or(firsts), &universe.alphabet);
        if !table.has_epsilon_cycle(self.semiring) {
            table.find_total_states(self.semiring, budget)?;
        }
        table.add_rules(self.semiring, budget)?;
        let language = universe.add_to(&mut table, budget)?;
        table.index();
        let (mut sets, random) = (Sets::new(&table), &mut fastrand::Rng::with_seed(1));
        sets.follows_copies = follows_copies;
        let mut maker = Maker { sets: &mut sets, found: IndexSet::default() };
        let made = [0, 1].into_iter().try_for_each(|side| {
            let start =
                (table.start(side), maker.sets.of([&language[..], &[table.start(side)]].concat()));
            maker.cover(start, budget)?;
            maker.walk(start, random, budget)
        });
        let small = maker.found.iter().filter(|&&input| maker.sets.size(input) <= 5_000);
        inputs.extend(small.filter_map(|&input| maker.sets.tree(input).ok()));
        made
    }
}
