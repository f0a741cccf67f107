//! One rule of a transducer or grammar.

use super::term;
use super::term::{Node, StateId};
use crate::text::Span;
use crate::tree::Label;

/// `state.left -> right # weight`. Every call on the right reads a variable of the left.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub state: StateId,
    pub left: Vec<Node>,
    pub right: Vec<Node>,
    /// Left out, it is the semiring's neutral weight.
    pub weight: Option<f64>,
    pub tie: Option<i64>,
    /// The variables as they were written; empty if they are `x0`, `x1` and so on.
    pub names: Vec<Label>,
    pub span: Span,
}

impl Rule {
    /// A rule that was made rather than read.
    pub fn new(state: StateId, left: Vec<Node>, right: Vec<Node>, weight: Option<f64>) -> Self {
        Self { state, left, right, weight, tie: None, names: Vec::new(), span: Span::default() }
    }

    /// Leads from a made-up start state to one of several initial states.
    pub fn opening(initial: StateId, span: Span) -> Self {
        Self {
            span,
            ..Self::new(StateId::new(0), vec![Node::Var(None)], vec![Node::Call(initial, 0)], None)
        }
    }

    pub fn variable_name(&self, var: usize) -> Label {
        self.names.get(var).cloned().unwrap_or_else(|| format!("x{var}").into())
    }

    /// How many calls read each variable.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; term::variables(&self.left).count()];
        term::calls(&self.right).for_each(|(_, var)| uses[var] += 1);
        uses
    }

    pub fn copied(&self) -> Option<usize> {
        self.uses().iter().position(|&uses| uses > 1)
    }

    pub fn deleted(&self) -> Option<usize> {
        self.uses().iter().position(|&uses| uses == 0)
    }

    /// Whether the rule reads no input.
    pub fn is_epsilon(&self) -> bool {
        matches!(self.left[0], Node::Var(_))
    }
}
