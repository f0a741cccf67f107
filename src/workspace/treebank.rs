//! The inputs with their results in their places.

use crate::contract::{Failure, Input, Program, Rewrite, Rewritten};
use crate::document::Workspace;
use crate::limits::Budget;
use crate::prose::{counted, listed};
use crate::text::{Diagnostic, Notation, Recognised, Span, start_of_comments};

const STAYS: &str = "this input stays as it was";

/// A workspace's inputs as they are laid out, each replaced by its best result.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Treebank {
    /// The whole text.
    pub text: String,
    /// The inputs that stay as they were, each with its number from 1 and the reason. That is a
    /// warning if the rules give it no result, and else an error or a limit.
    pub left_out: Vec<(usize, Diagnostic)>,
}

impl Treebank {
    /// Each input gets the `budget`.
    pub(crate) fn new(
        program: &dyn Program,
        workspace: &Workspace,
        inputs: &[Input],
        budget: &Budget,
    ) -> Result<Self, Failure> {
        let refusal =
            || Failure::refused("The results here are not trees, so they make no treebank");
        let rules = program.abilities().rewrite.ok_or_else(refusal)?;
        let (text, dialect) = (&workspace.input, workspace.dialect());
        let (mut out, mut copied, mut left_out) =
            (String::with_capacity(text.len()), 0, Vec::new());
        for (number, (span, mistake)) in (1..).zip(inputs) {
            if let Some(mistake) = mistake {
                left_out.push((number, mistake.clone()));
                continue;
            }
            let notation = || Recognised::at_start(&text[span.range()], dialect).notation;
            let comments = copied + start_of_comments(&text[copied..span.start]);
            let has_comments = comments < span.start && notation() == Some(Notation::Conllu);
            let start = if has_comments { comments } else { span.start };
            match result(rules, &text[start..span.end], &mut budget.clone()) {
                Ok(result) => {
                    out.extend([&text[copied..start], &result]);
                    copied = span.end;
                }
                Err(reason) => left_out.push((number, Diagnostic { span: *span, ..reason })),
            }
        }
        Ok(Self { text: out + &text[copied..], left_out })
    }

    /// About the inputs that are left out, as a sentence without its full stop.
    pub(crate) fn warning(&self) -> Option<String> {
        let (first, reason) = self.left_out.first()?;
        Some(match self.left_out.len() {
            1 => format!("Input {first} stays as it was: {}", reason.message),
            count => format!(
                "{} stay as they were, namely {}. In input {first}, {}",
                counted(count, "input"),
                listed(self.left_out.iter().map(|(number, _)| number)),
                reason.message
            ),
        })
    }
}

/// The error has no span yet.
fn result(rules: &dyn Rewrite, input: &str, budget: &mut Budget) -> Result<String, Diagnostic> {
    let error = |message: String| Diagnostic::error(Span::default(), message, STAYS);
    match rules.rewritten(input, budget) {
        Ok(Rewritten::InLayout(text)) => Ok(text),
        Ok(Rewritten::Tree(tree, dialect)) => {
            let tree = dialect.tree(&tree).map_err(|mistake| error(mistake.message))?;
            dialect.rewritten(input, input, &tree).map_err(error)
        }
        Ok(Rewritten::Lacking(words)) => {
            Err(Diagnostic::warning(Span::default(), format!("there is {words}"), STAYS))
        }
        Err(Failure::Limit(limit)) => {
            let reason = Diagnostic::limit(Span::default(), &limit, STAYS);
            Err(Diagnostic { message: format!("the run {limit}"), ..reason })
        }
        Err(failure) => Err(error(failure.to_string())),
    }
}
