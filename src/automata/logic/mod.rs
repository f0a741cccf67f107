//! Monadic second-order logic on trees, after Thatcher and Wright, and Doner.
//!
//! A subformula with free variables is true of a tree together with their values, and the values
//! can be written on the tree as marks: `f[x][X]` is a node `f` that is x and is in X. Each subformula
//! gets the minimal automaton of the marked trees that satisfy it. Only trees that have each node
//! variable on exactly one node count, which keeps the rules few.
//!
//! `syntax` reads a formula, `compile` makes the automata, and `findings` says why a tree satisfies it or not.

mod compile;
mod findings;
mod marking;
mod syntax;

pub(crate) use findings::Finding;
use marking::Marking;

use super::{Automaton, Formalism, Source, Syntax, read};
use crate::limits::Budget;
use crate::prose::shortened;
use crate::rules::Statements;
use crate::text::{Diagnostic, Parsed, Span};
use crate::tree::{Label, NodeId};

/// A place in [`Formula::variables`].
pub(crate) type Variable = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Connective {
    Atom(Atom),
    Not,
    And,
    Or,
    Implies,
    Iff,
    Exists(Variable),
    Forall(Variable),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Atom {
    Constant(bool),
    Symbol(Label, Variable),
    Root(Variable),
    Leaf(Variable),
    /// Both are nodes, or both are sets.
    Equal(Variable, Variable),
    /// A member of a set, or a subset.
    Within(Variable, Variable),
    /// The second is a child of the first: any, or the one at this position from 0.
    Child(Variable, Variable, Option<usize>),
    Ancestor(Variable, Variable),
    AncestorOrSelf(Variable, Variable),
}

pub(crate) struct Formula {
    pub syntax: Syntax<Connective>,
    /// Their names. Two variables of one name are one here, as they are never free together.
    pub variables: Vec<Label>,
    symbols: Vec<(Label, usize)>,
    /// For each subformula.
    compiled: Vec<Compiled>,
}

struct Compiled {
    marking: Marking,
    automaton: Automaton,
}

fn is_set(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

impl Formula {
    pub fn automaton_of(&self, part: NodeId) -> &Automaton {
        &self.compiled[part.index()].automaton
    }

    pub fn free_variables(&self, part: NodeId) -> &[Variable] {
        &self.compiled[part.index()].marking.variables
    }

    pub fn is_set(&self, variable: Variable) -> bool {
        is_set(&self.variables[variable])
    }
}

/// A symbol that has a quantifier's name is followed by a bracket or an arrow.
pub(super) fn read(statements: &Statements, keyword: Span, budget: &mut Budget) -> Parsed<Source> {
    let (text, Parsed { value: alphabet, mut diagnostics }) =
        (statements.text, read::alphabet(statements));
    let mut automaton = Automaton::new("Formula");
    for (name, arity) in &alphabet {
        automaton.symbol(&name.value(), *arity);
        if name.text.contains(marking::OPEN) {
            let message = format!("a symbol cannot hold `{}` here", marking::OPEN);
            diagnostics.push(Diagnostic::error(
                name.span(),
                message,
                "that sign sets off the variables on a node",
            ));
        }
    }
    if alphabet.is_empty() && diagnostics.is_empty() {
        let hint = "put a line such as `Ops f:2 a:0 b:0` above it";
        diagnostics.push(Diagnostic::error(
            keyword,
            "a formula needs the symbols that its trees are made of",
            hint,
        ));
    }
    if diagnostics.iter().any(Diagnostic::is_error) {
        return Source::failed(diagnostics);
    }
    let symbols = Vec::from_iter(
        automaton
            .symbols()
            .map(|symbol| (automaton.symbol_name(symbol).clone(), automaton.arity(symbol))),
    );
    let formula = syntax::parse(text, keyword, &symbols, &mut diagnostics).and_then(|(syntax, variables)| {
        let mut formula = Formula { syntax, variables, symbols, compiled: Vec::new() };
        formula.compile(budget).map_err(|(part, limit)| {
            let span = formula.syntax.label(part).span;
            let hint = "move each quantifier as far inward as it can go, so that fewer variables are free at once";
            let message = format!("the automaton of `{}` {limit}", shortened(&text[span.range()], 60));
            Diagnostic { message, ..Diagnostic::limit(span, &limit, hint) }
        })?;
        Ok(formula)
    });
    match formula {
        Ok(formula) => {
            let mut automaton = formula.automaton_of(NodeId::ROOT).clone();
            automaton.name = "Formula".into();
            Parsed::new(Source::new(automaton, Formalism::Formula(formula)), diagnostics)
        }
        Err(fault) => {
            diagnostics.push(fault);
            Source::failed(diagnostics)
        }
    }
}
