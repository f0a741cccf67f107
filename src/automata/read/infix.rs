//! Builds a syntax tree from operands and operators in reading order, by Dijkstra's shunting yard,
//! so that depth needs no recursion. An operator waits until one that binds more loosely arrives.
//!
//! In `a | b & c | d`, the second `|` finishes `b & c` and then `a | b & c`.

use crate::text::{Diagnostic, Span};
use crate::tree::Tree;

/// A node of a syntax tree.
#[derive(Clone, Debug)]
pub(crate) struct Part<O> {
    pub operator: O,
    /// Where the operator is written.
    pub sign: Span,
    /// Where it is written with its operands.
    pub span: Span,
}

pub(crate) type Syntax<O> = Tree<Part<O>>;

enum Waiting<O> {
    Operator {
        operator: O,
        sign: Span,
        power: u8,
        operands: usize,
    },
    /// With a head, as in `f(…)`, it collects the operands from `first` on.
    Bracket {
        head: Option<(O, Span)>,
        bracket: Span,
        first: usize,
    },
}

pub(in crate::automata) struct Infix<O> {
    nodes: Vec<(Part<O>, Vec<usize>)>,
    /// Finished nodes, each with its span and the brackets round it.
    operands: Vec<(usize, Span)>,
    waiting: Vec<Waiting<O>>,
    pub wants_operand: bool,
}

impl<O: Clone> Infix<O> {
    pub fn new() -> Self {
        Self { nodes: Vec::new(), operands: Vec::new(), waiting: Vec::new(), wants_operand: true }
    }

    /// Makes a node of the last `count` operands.
    fn apply(&mut self, operator: O, sign: Span, count: usize, end: usize) {
        let operands = self.operands.split_off(self.operands.len() - count);
        let start = operands.first().map_or(sign.start, |first| first.1.start.min(sign.start));
        let span = Span::new(start, operands.last().map_or(end, |last| last.1.end.max(end)));
        self.operands.push((self.nodes.len(), span));
        self.nodes.push((
            Part { operator, sign, span },
            operands.iter().map(|&(first, _)| first).collect(),
        ));
    }

    /// Applies the waiting operators of at least this power.
    fn reduce(&mut self, least: u8) {
        let is_due =
            |it: &mut Waiting<O>| matches!(*it, Waiting::Operator { power, .. } if power >= least);
        while let Some(Waiting::Operator { operator, sign, operands, .. }) =
            self.waiting.pop_if(is_due)
        {
            self.apply(operator, sign, operands, sign.end);
        }
    }

    pub fn atom(&mut self, operator: O, span: Span) {
        self.apply(operator, span, 0, span.end);
        self.wants_operand = false;
    }

    pub fn prefix(&mut self, operator: O, sign: Span, power: u8) {
        self.waiting.push(Waiting::Operator { operator, sign, power, operands: 1 });
    }

    /// It binds tighter than all others.
    pub fn postfix(&mut self, operator: O, sign: Span) {
        self.apply(operator, sign, 1, sign.end);
    }

    pub fn binary(&mut self, operator: O, sign: Span, power: u8, groups_right: bool) {
        self.reduce(power + u8::from(groups_right));
        self.waiting.push(Waiting::Operator { operator, sign, power, operands: 2 });
        self.wants_operand = true;
    }

    pub fn open(&mut self, head: Option<(O, Span)>, bracket: Span) {
        self.waiting.push(Waiting::Bracket { head, bracket, first: self.operands.len() });
    }

    /// Ends one child of a head. Says whether there is such a head.
    pub fn comma(&mut self) -> bool {
        self.reduce(0);
        self.wants_operand = true;
        matches!(self.waiting.last(), Some(Waiting::Bracket { head: Some(_), .. }))
    }

    pub fn close(&mut self, closer: Span) -> Result<(), Diagnostic> {
        self.reduce(0);
        match self.waiting.pop() {
            Some(Waiting::Bracket { head: Some((operator, sign)), first, .. }) => {
                self.apply(operator, sign, self.operands.len() - first, closer.end);
            }
            Some(Waiting::Bracket { bracket, first, .. }) => {
                self.operands[first].1 = bracket.to(closer);
            }
            _ => {
                let hint = "remove it, or add the `(` that it belongs to";
                return Err(Diagnostic::error(closer, "this `)` closes nothing", hint));
            }
        }
        Ok(())
    }

    /// No operand may be wanted.
    pub fn finish(mut self) -> Result<Syntax<O>, Diagnostic> {
        self.reduce(0);
        if let Some(&Waiting::Bracket { bracket, .. }) = self.waiting.last() {
            return Err(Diagnostic::error(bracket, "this `(` is never closed", "add its `)`"));
        }
        Ok(Tree::unfold(self.operands[0].0, |node| {
            (self.nodes[node].0.clone(), std::mem::take(&mut self.nodes[node].1))
        }))
    }
}
