//! What a text says, whatever it means. Terms lie in one list, in preorder, so that nothing recurses.

use std::borrow::Cow;
use std::ops::Range;

use super::lexer::after_delta;
use super::{Dialect, Kind, Name};
use crate::collections::HashSet;
use crate::text::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    Bare,
    /// `f(…)`, also with no children. A tuple has an empty name.
    Bracketed,
    /// Tiburon's `q.x0` and `q.S(…)`. What follows the dot is its child.
    Dotted,
    /// Tiburon's `x0:`. The label that it demands, if any, is its child.
    Variable,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node<'a> {
    pub name: Name<'a>,
    pub arity: u32,
    pub form: Form,
}

/// One side of a rule: a term, or a string of any number.
#[derive(Clone)]
pub(crate) struct Side {
    pub(super) nodes: Range<u32>,
    pub terms: u32,
    pub span: Span,
    pub weight: Option<f64>,
}

#[derive(Clone)]
pub(crate) struct Rule {
    pub span: Span,
    /// Several left sides in `a, b -> q`, and several right ones in `a -> {p, q}` and `S -> a | b`.
    pub(super) lefts: Range<u32>,
    pub(super) rights: Range<u32>,
    /// All that follows the arrow, which may be the name of one state after all.
    pub right: Span,
    pub is_equation: bool,
    pub tie: Option<i64>,
}

/// What the members of a list are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holds {
    Symbols,
    States,
    Finals,
    Initials,
}

#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    pub name: Name<'a>,
    pub arity: Option<usize>,
}

pub(crate) struct List<'a> {
    pub holds: Holds,
    pub header: Name<'a>,
    pub members: Vec<Member<'a>>,
    /// The braces in `States {p, q}`, which may be the name of one state after all.
    pub braces: Option<Name<'a>>,
}

/// The `for all p, q in Q` after a rule.
pub(super) struct Schema<'a> {
    pub rule: usize,
    pub variables: Vec<(Name<'a>, Domain<'a>)>,
}

#[derive(Clone)]
pub(super) enum Domain<'a> {
    Declared(Holds),
    Listed(Vec<Name<'a>>),
}

/// Text that is no statement, with what the parser stumbled on.
pub(super) struct Leftover {
    pub span: Span,
    pub fault: Diagnostic,
}

#[derive(Default)]
pub(crate) struct Statements<'a> {
    pub text: &'a str,
    pub dialect: Dialect,
    pub rules: Vec<Rule>,
    pub lists: Vec<List<'a>>,
    /// A name alone on its line before all rules.
    pub start: Option<Name<'a>>,
    /// After `Automaton`.
    pub title: Option<Name<'a>>,
    /// Such as `Formula`. An expression or a formula is all that follows it.
    pub keyword: Option<(Kind, Span)>,
    /// Further automata, each with where it starts.
    pub others: Vec<(Name<'a>, usize)>,
    /// Comments after a rule that look like a weight, but are no number.
    pub odd_weights: Vec<Span>,
    /// Whether it is written as sets, between which sentences are usual.
    pub(super) has_sets: bool,
    /// The names in a line such as `G = (N, Σ, P, S)`.
    pub(super) tuple: Vec<Name<'a>>,
    pub(super) schemas: Vec<Schema<'a>>,
    pub(super) leftovers: Vec<Leftover>,
    pub(super) skipped: Vec<Span>,
    pub(super) faults: Vec<Diagnostic>,
    pub(super) sides: Vec<Side>,
    pub(super) nodes: Vec<Node<'a>>,
}

impl<'a> Statements<'a> {
    pub fn lefts(&self, rule: &Rule) -> &[Side] {
        &self.sides[rule.lefts.start as usize..rule.lefts.end as usize]
    }

    pub fn rights(&self, rule: &Rule) -> &[Side] {
        &self.sides[rule.rights.start as usize..rule.rights.end as usize]
    }

    /// Each left side of `rule` with each right side.
    pub fn pairs<'s>(&'s self, rule: &'s Rule) -> impl Iterator<Item = (&'s Side, &'s Side)> {
        let with_rights = move |left| self.rights(rule).iter().map(move |right| (left, right));
        self.lefts(rule).iter().flat_map(with_rights)
    }

    pub fn nodes(&self, side: &Side) -> &[Node<'a>] {
        &self.nodes[side.nodes.start as usize..side.nodes.end as usize]
    }

    /// `None` for a string.
    pub fn term(&self, side: &Side) -> Option<Term<'_, 'a>> {
        (side.terms == 1).then(|| Term(self.nodes(side)))
    }

    /// The first left side.
    pub fn left(&self, rule: &Rule) -> Term<'_, 'a> {
        Term(self.nodes(&self.lefts(rule)[0]))
    }

    pub fn written(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    pub fn list(&self, holds: Holds) -> Option<&List<'a>> {
        self.lists.iter().find(|list| list.holds == holds)
    }

    /// Of all the lists that hold such.
    pub fn members(&self, holds: Holds) -> impl Iterator<Item = &Member<'a>> + Clone {
        self.lists.iter().filter(move |list| list.holds == holds).flat_map(|list| &list.members)
    }

    /// Whether `rule` is written as `δ(…) = …`.
    pub fn is_function(&self, rule: &Rule) -> bool {
        rule.is_equation && after_delta(self.left(rule).head().text).is_some()
    }

    /// Every name in a rule or a list.
    pub(super) fn vocabulary(&self) -> HashSet<Cow<'a, str>> {
        let members = self.lists.iter().flat_map(|list| &list.members).map(|member| member.name);
        self.nodes.iter().map(|node| node.name).chain(members).map(|name| name.value()).collect()
    }
}

/// How many of `nodes` make up the first term.
pub(super) fn size_of_first(nodes: &[Node]) -> Option<usize> {
    let mut missing = 1;
    let last = nodes.iter().position(|node| {
        missing = missing + node.arity - 1;
        missing == 0
    })?;
    Some(last + 1)
}

/// The nodes of one term.
#[derive(Clone, Copy)]
pub(crate) struct Term<'s, 'a>(pub &'s [Node<'a>]);

impl<'s, 'a> Term<'s, 'a> {
    pub fn head(self) -> Name<'a> {
        self.0[0].name
    }

    pub fn arity(self) -> usize {
        self.0[0].arity as usize
    }

    pub fn size(self) -> usize {
        self.0.len()
    }

    /// Whether it is one name.
    pub fn is_bare(self) -> bool {
        self.0[0].form == Form::Bare
    }

    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let mut rest = &self.0[1..];
        std::iter::from_fn(move || rest.split_off(..size_of_first(rest)?).map(Self))
    }

    /// The only child.
    pub fn child(self) -> Option<Self> {
        (self.arity() == 1).then(|| Self(&self.0[1..]))
    }

    /// From left to right.
    pub fn leaves(self) -> impl Iterator<Item = &'a str> + Clone + use<'s, 'a> {
        self.0.iter().filter(|node| node.arity == 0).map(|node| node.name.text)
    }

    /// Whether all its children have `size` nodes.
    pub fn has_children_of(self, size: usize) -> bool {
        self.children().all(|child| child.size() == size)
    }

    /// The symbol, if this is `δ_f` or `δ_f(…)`.
    pub fn index_of_function(self) -> Option<Name<'a>> {
        let index = after_delta(self.head().text)?;
        let index = index.trim_start_matches(['_', '^']).trim_matches(['{', '}']);
        (!index.is_empty()).then(|| self.head().part(index))
    }
}

/// `x1`, `x_1`, `x₁` or `x_{1}`.
pub(crate) fn is_numbered_variable(name: &str) -> bool {
    name.starts_with('x')
        && name.ends_with(|c: char| c.is_numeric() || c == '}')
        && looks_like_variable(name)
}

/// Also `x`, `y₂`, `t_1` or `X1`, which may as well be leaves.
pub(crate) fn looks_like_variable(name: &str) -> bool {
    let index = name.strip_prefix(['x', 'y', 'z', 't', 'u', 'X']);
    index.is_some_and(|index| index.chars().all(|c| c.is_numeric() || "_{}'".contains(c)))
}
