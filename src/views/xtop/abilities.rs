//! What the bench can do besides the core of the contract.

use std::borrow::Cow;

use super::loaded::{Loaded, failure};
use super::settings::Mode;
use crate::contract::{
    Agreement, Classify, Compose, Equivalence, Examine, Failure, Model, Program, Report, Rewrite,
    Rewritten, Spelling, Traits, Typecheck, Verdict,
};
use crate::limits::Budget;
use crate::text::{TreeFormat, write_tree};
use crate::tree::Tree;
use crate::xtop::algorithms::equivalence::Comparison;
use crate::xtop::{self, Notation, Output, Property, term_text, tree_text};

/// So many outputs of one input are held against those of a model answer.
const MOST_COMPARED: usize = 100;

impl Rewrite for Loaded {
    fn rewritten(&self, input: &str, budget: &mut Budget) -> Result<Rewritten, Failure> {
        Ok(Rewritten::best(self.verdict(input, budget)?, self.dialect))
    }
}

impl Compose for Loaded {
    fn is_in_view(&self) -> bool {
        matches!(self.mode, Mode::Compose | Mode::Composed) && self.composed().outcome.is_ok()
    }

    fn composition(&self) -> Result<String, Failure> {
        if self.second.is_none() {
            return Err(Failure::refused("There is no second transducer to compose with"));
        }
        let finished = self.composed().outcome.as_ref().map_err(|error| failure(error.clone()))?;
        Ok(finished.composition.to_string())
    }
}

impl Typecheck for Loaded {
    fn typecheck(&self, budget: &mut Budget) -> Result<Verdict, Failure> {
        let languages =
            self.languages.as_ref().filter(|languages| languages.allows(Mode::Typecheck));
        languages
            .ok_or_else(|| Failure::refused("there is no output language to check against"))?
            .typecheck(self, budget)
    }
}

impl Classify for Loaded {
    fn traits(&self, budget: &mut Budget) -> Result<Traits, Failure> {
        let (transducer, mut properties) = (&self.first.transducer, Vec::new());
        for property in Property::ALL.into_iter().filter(|_| !transducer.is_grammar) {
            properties
                .extend(transducer.breach(property, budget)?.is_none().then_some(property.name()));
        }
        let notations: &[_] = match transducer.notation {
            _ if transducer.is_grammar => &["grammar"],
            Notation::Paper => &["paper", "transducer"],
            Notation::Tiburon => &["tiburon", "transducer"],
        };
        Ok(Traits { states: Some(transducer.written_size().0), notations, properties })
    }
}

impl Spelling for Loaded {
    fn as_read(&self, input: &str) -> Option<String> {
        Some(term_text(&self.reader().labelled(&self.input(input).ok()?)))
    }
}

impl Equivalence for Loaded {
    fn agreement_with(
        &self,
        model: Model,
        budget: &mut Budget,
    ) -> Result<Option<Agreement>, Failure> {
        let wanted = Self::new(model.source, &mut Report::default());
        let [theirs, ours] = [&wanted, self].map(|loaded| &*loaded.first.transducer);
        if theirs.is_grammar && ours.is_grammar {
            return self.agreement_of_grammars(&wanted, model.weighs, budget);
        } else if theirs.is_grammar || ours.is_grammar {
            return Ok(None);
        }
        let is_cascade = wanted.second.is_some() && !wanted.runs_first_only();
        let (spelled, mut operand) = (ours.spelled_like(theirs), self.operand(is_cascade));
        if let Cow::Owned(spelled) = &spelled {
            (operand.stages[0], operand.composition) = (spelled, None);
        }
        let inputs = model.inputs.iter().filter(|_| !wanted.backward);
        let inputs = Vec::from_iter(inputs.filter_map(|input| wanted.input(input).ok()));
        let language = wanted.languages.as_ref().and_then(|languages| languages.inputs());
        let mut comparison =
            Comparison::new([wanted.operand(is_cascade), operand], language, self.semiring);
        (comparison.task, comparison.weighs) =
            (Some(&inputs[..]), comparison.weighs && model.weighs);
        Ok(match comparison.decide(budget).map_err(failure)?.equivalence {
            // What shows the mistake has to be an input of the task, and so an output of the rules.
            xtop::Equivalence::Differs(input) if wanted.backward => {
                let outputs = comparison.difference_on(&input, budget).map_err(failure)?;
                let own =
                    outputs.into_iter().flatten().flatten().min_by_key(|given| given.is_shared);
                own.map(|given| Agreement::Differs(given.text))
            }
            xtop::Equivalence::Differs(input) => {
                Some(Agreement::Differs(tree_text(&ours.respelled(&input, theirs), ours.notation)))
            }
            other => self.agreement_of(&other),
        })
    }
}

impl Loaded {
    pub fn has_weights(&self) -> bool {
        let mut machines = [&self.first].into_iter().chain(&self.second);
        machines.any(|machine| machine.transducer.has_weights(self.semiring))
    }

    /// Their languages can be compared exactly, and their weights cannot.
    fn agreement_of_grammars(
        &self,
        model: &Self,
        weighs: bool,
        budget: &mut Budget,
    ) -> Result<Option<Agreement>, Failure> {
        let [theirs, ours] = [model, self].map(|loaded| &*loaded.first.transducer);
        if self.parses || theirs.to_string || ours.to_string {
            return Ok(None);
        }
        let [wanted, made] = [theirs, ours].map(|grammar| grammar.language(self.semiring));
        Ok(match made.difference(&wanted, budget)? {
            Some(found) => Some(Agreement::Differs(tree_text(
                &ours.spelling().named(&found.tree),
                ours.notation,
            ))),
            None if weighs && (self.has_weights() || model.has_weights()) => None,
            None => Some(Agreement::Proved),
        })
    }
}

impl Examine for Loaded {
    fn stretched(&self, reach: usize, _: &[Tree], random: &mut fastrand::Rng) -> Vec<String> {
        self.samples_within(reach, random, 6)
    }

    fn meaning(&self, input: &str, weighs: bool, budget: &mut Budget) -> Result<Verdict, Failure> {
        // What a context-free grammar derives is sentences, whether or not the task parses them.
        let is_sentence =
            self.mode == Mode::Grammar && self.makes_strings() && self.dialect.tree(input).is_err();
        let verdict = match is_sentence {
            true => self.membership(&self.reader().sentence(input)?, budget)?,
            false => self.verdict(input, budget)?,
        };
        let weighs = weighs && self.has_weights();
        let neutral = self.semiring.show(0.0);
        if self.mode == Mode::Grammar {
            let counts = |weight: &String| weighs && *weight != format!("weight {neutral}");
            return Ok(Verdict {
                results: verdict.results.iter().filter(|weight| counts(weight)).cloned().collect(),
                ..verdict
            });
        }
        let (machines, tree) = (self.machines()?, self.input(input)?);
        let cascade = self.cascade(&machines, budget)?;
        let forest = cascade.apply(&tree, budget).map_err(failure)?;
        let outputs = forest.distinct(MOST_COMPARED + 1, budget).map_err(failure)?.outputs;
        let is_partial = outputs.len() > MOST_COMPARED;
        let result = |output: &Output| {
            let tree = forest.tree(output).map(|tree| forest.transducer.labelled(&tree));
            let text = tree
                .map_or_else(|| output.text().into(), |tree| write_tree(&tree, TreeFormat::Terms));
            match output.shown_weight() {
                weight if weighs && weight != neutral => format!("{text} # {weight}"),
                _ => text,
            }
        };
        Ok(Verdict {
            accepted: !forest.is_empty(),
            is_partial,
            results: outputs.iter().map(result).collect(),
            ..verdict
        })
    }
}
