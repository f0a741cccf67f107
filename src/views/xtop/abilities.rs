//! What the bench can do besides the core of the contract.

use super::loaded::{Loaded, failure};
use super::settings::Mode;
use crate::contract::{
    Classify, Compose, Failure, Program, Rewrite, Rewritten, Spelling, Traits, Typecheck, Verdict,
};
use crate::limits::Budget;
use crate::xtop::{Notation, Property, term_text};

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
