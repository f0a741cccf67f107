//! Filling in templates.

use std::sync::Arc;

use super::pattern::{Kind, Variable};
use super::rules::Function;
use super::{Error, Forest, Rewriter, Sexp, Term};
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;
use crate::text::{Diagnostic, Span};
use crate::tree::Label;

/// Functions that are rule sets call one another on the call stack.
const MAX_CALL_DEPTH: usize = 100;

#[derive(Debug, Default)]
pub(super) struct Template {
    pub span: Span,
    pub instructions: Box<[Instruction]>,
}

/// A literal's spelling in a treebank and in a Lisp file.
#[derive(Debug)]
pub(super) struct Word {
    pub plain: Label,
    pub lisp: Label,
}

impl Word {
    fn atom(&self, forest: &mut Forest) -> Result<Term, LimitReached> {
        forest.atom(if forest.is_lisp { &self.lisp } else { &self.plain })
    }
}

#[derive(Debug)]
pub(super) enum Instruction {
    Word(Word),
    /// With the word that it stands for while unbound.
    Variable(Variable, Word),
    Open,
    /// Makes a list of what came since the `Open`.
    Close,
    /// Hands that to a function instead.
    Call(usize, Span),
}

/// What a match comes to.
pub(super) struct Replacement {
    /// From the matched node to the tree under the `/` form.
    pub site: Vec<u32>,
    pub filled: Term,
    /// The matched node with that in place.
    pub node: Term,
}

impl Rewriter {
    /// What the match that was just found at `node` comes to, if that is another tree.
    pub(super) fn change(
        &mut self,
        node: Term,
        budget: &mut Budget,
    ) -> Result<Option<Replacement>, Error> {
        let fresh_names = self.fresh_names;
        let change = self.replacement(node, budget)?;
        let change = change.filter(|new| !self.forest.equal(&[node], &[new.node]));
        if change.is_none() {
            self.fresh_names = fresh_names;
        }
        Ok(change)
    }

    /// Carries out the match that was just found at `node`, if it passed a `/` form.
    fn replacement(
        &mut self,
        node: Term,
        budget: &mut Budget,
    ) -> Result<Option<Replacement>, Error> {
        let set = Arc::clone(&self.set);
        let Some((by, site)) = self.matcher.site(&self.forest) else { return Ok(None) };
        let Kind::Rewrite(template) = &set.pattern(by).kind else {
            debug_assert!(false, "only a `/` form binds the site");
            return Ok(None);
        };
        let (mut stack, mut open) = std::mem::take(&mut self.spare_stacks);
        for instruction in &template.instructions {
            debug_assert!(
                !open.is_empty()
                    || !matches!(instruction, Instruction::Close | Instruction::Call(..)),
                "a template's brackets are balanced"
            );
            let before = stack.len();
            match instruction {
                Instruction::Variable(variable, word) => match self.matcher.value(*variable) {
                    Some(value) => {
                        stack.extend_from_slice(self.forest.slots(value));
                        LimitReached::check_tree(stack.len())?;
                    }
                    None => stack.push(word.atom(&mut self.forest)?),
                },
                Instruction::Word(word) => stack.push(word.atom(&mut self.forest)?),
                Instruction::Open => open.push(stack.len()),
                Instruction::Close => self.forest.close(&mut stack, open.pop().unwrap_or(0))?,
                Instruction::Call(function, span) => {
                    let arguments = stack.split_off(open.pop().unwrap_or(0));
                    stack.push(self.call(&set.functions[*function], &arguments, *span, budget)?);
                }
            }
            budget.spend(2 + stack.len().abs_diff(before) / 4)?;
        }
        let [filled] = stack[..] else {
            let message =
                format!("this template gives {} where one is needed", counted(stack.len(), "tree"));
            let hint = "to delete or splice, rewrite the parent list";
            return Err(Error::Template(Diagnostic::error(template.span, message, hint)));
        };
        stack.clear();
        self.spare_stacks = (stack, open);
        let mut list = node;
        for &position in &site {
            budget.spend(2 + self.forest.children(list).len() / 4)?;
            list = self.forest.children(list)[position as usize];
        }
        Ok(Some(Replacement { node: self.forest.replace(node, &site, filled)?, site, filled }))
    }

    pub(super) fn call(
        &mut self,
        function: &Function,
        arguments: &[Term],
        span: Span,
        budget: &mut Budget,
    ) -> Result<Term, Error> {
        if self.calls == MAX_CALL_DEPTH {
            return Err(LimitReached::new(MAX_CALL_DEPTH, "nested function calls").into());
        }
        self.calls += 1;
        let result = match function {
            Function::Builtin(builtin) => self.builtin(*builtin, arguments, span, budget),
            Function::Rules(rules) => self.call_rules(rules.clone(), arguments, budget),
            Function::Closure(build) => {
                budget.spend(
                    arguments
                        .iter()
                        .fold(0, |sum, &term| self.forest.size(term).saturating_add(sum)),
                )?;
                let arguments: Vec<Sexp> =
                    arguments.iter().map(|&term| self.forest.export(term)).collect();
                match build(&arguments) {
                    Ok(tree) => self.forest.import(&tree).map_err(Error::from),
                    Err(message) => Err(Error::Template(Diagnostic::error(
                        span,
                        message,
                        "check the arguments",
                    ))),
                }
            }
        };
        self.calls -= 1;
        result
    }

    /// Rewrites the one argument, or the list of all, with a function's rules.
    fn call_rules(
        &mut self,
        rules: std::ops::Range<usize>,
        arguments: &[Term],
        budget: &mut Budget,
    ) -> Result<Term, Error> {
        let tree = if let [only] = *arguments { only } else { self.forest.list(arguments)? };
        // The caller's bindings are still needed for the rest of its template.
        let caller = Box::new(std::mem::take(&mut self.matcher));
        let result = self.rewrite_with(rules, tree, budget);
        self.matcher = *caller;
        result
    }
}
