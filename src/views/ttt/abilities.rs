//! What the bench can do besides the core of the contract.

use super::settings::OFF;
use super::{Loaded, concordance};
use crate::contract::{
    Failure, Hits, LabelCheck, Rewrite, Rewritten, Rule, Search, Switches, preview,
};
use crate::limits::Budget;
use crate::text::{Diagnostic, Notation, Recognised, misleading_label};
use crate::ttt::Ending;

impl Search for Loaded {
    fn hits(
        &self,
        input: &str,
        wanted: &dyn Fn(usize) -> bool,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Hits, Failure> {
        let rewriter = &mut *self.rewriter.borrow_mut();
        let tree = rewriter.read_single(input, self.dialect)?;
        let order = preview::word_order(input, self.dialect);
        Ok(concordance::hits(rewriter, (tree, &order), wanted, most, budget)?)
    }

    fn variable_name(&self, variable: usize) -> &str {
        self.set.variable_name(variable)
    }
}

impl Rewrite for Loaded {
    fn rewritten(&self, input: &str, budget: &mut Budget) -> Result<Rewritten, Failure> {
        let (rewriter, dialect) = (&mut *self.rewriter.borrow_mut(), self.dialect);
        let tree = rewriter.read_single(input, dialect)?;
        let (tree, outcome) = rewriter.rewrite(tree, self.rewrite_options(), budget)?;
        if let Ending::Endless(_, limit) = outcome.ending {
            return Err(limit.into());
        } else if outcome.steps() == 0 {
            return Ok(Rewritten::InLayout(input.into()));
        }
        let text = rewriter.forest.in_layout(tree, input, input, dialect);
        text.map(Rewritten::InLayout).map_err(Failure::Refused)
    }
}

impl Switches for Loaded {
    fn restated(&self, before: &[Rule]) -> Option<(&'static str, String)> {
        let value = self.switches.following(before);
        (value != OFF.get(&self.options).unwrap_or_default())
            .then_some((OFF.declaration.key, value))
    }
}

impl LabelCheck for Loaded {
    fn misleading_label(&self, inputs: &str) -> Option<Diagnostic> {
        let warning = misleading_label(&self.text, self.dialect.dependencies)?;
        (Recognised::in_text(inputs, self.dialect).notation == Some(Notation::Conllu))
            .then_some(warning)
    }
}
