//! Regular tree expressions. `syntax` reads one, this file makes its automaton, and `elimination`
//! goes back from an automaton.
//!
//! As in Thompson's construction for words, each part has one state, which exactly its trees take.
//! A hole is a leaf whose rule is still open. To fill it is to replace that rule by an epsilon rule
//! from the state of the filling. So the automaton is as large as the expression.
//!
//! `g(□)` has `□ → q1` and `g(q1) → q2`. Its star adds `□ → q3` and `q2 → q3`, and turns the first
//! rule into `q3 → q1`. Then `.□ a` adds `a → q4`, and turns the open rule into `q4 → q3`.

mod elimination;
mod syntax;

pub(crate) use elimination::Elimination;

use super::automaton::check_size;
use super::{Automaton, Formalism, HOLE, Source, StateId, Syntax, read};
use crate::collections::{HashMap, HashSet};
use crate::prose::{counted, shortened};
use crate::rules::{MAX_MESSAGES, Statements};
use crate::text::{Diagnostic, Parsed, Span};
use crate::tree::{Label, NodeId, Visit};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    /// `∅`.
    Nothing,
    Symbol(Label),
    Hole(Label),
    Union,
    /// Each has the leaf that it fills, which is mostly a hole.
    Fill(Label),
    Star(Label),
}

pub(crate) struct Expression {
    pub syntax: Syntax<Operator>,
    /// For each part, its state's number. A filling has the state of what it fills.
    numbers: Vec<usize>,
}

/// The automaton of a part.
pub(crate) struct Built {
    pub automaton: Automaton,
    /// For each rule, the part that added it or last changed it.
    pub makers: Vec<NodeId>,
}

struct Draft<'a> {
    symbol: Option<&'a Label>,
    children: Vec<StateId>,
    target: StateId,
    maker: NodeId,
}

impl Expression {
    fn new(syntax: Syntax<Operator>) -> Self {
        let (mut numbers, mut count) = (vec![0; syntax.node_count()], 0);
        for part in syntax.postorder() {
            numbers[part.index()] = match syntax.label(part).operator {
                Operator::Fill(_) => numbers[syntax.children(part)[0].index()],
                _ => {
                    count += 1;
                    count
                }
            };
        }
        Self { syntax, numbers }
    }

    /// The name of the state that exactly the trees of `part` take.
    pub fn state_name(&self, part: NodeId) -> String {
        format!("q{}", self.numbers[part.index()])
    }

    pub fn automaton_of(&self, top: NodeId) -> Built {
        let (syntax, mut automaton) = (&self.syntax, Automaton::new("Expression"));
        let mut drafts: Vec<Draft> = Vec::new();
        // For each leaf, its open rules in the order of the drafts. A part's drafts lie together.
        let mut open: HashMap<&Label, Vec<usize>> = HashMap::default();
        let mut first_draft = vec![0; syntax.node_count()];
        for visit in syntax.walk(top) {
            let maker = match visit {
                Visit::Enter(part) => {
                    first_draft[part.index()] = drafts.len();
                    continue;
                }
                Visit::Leave(part) => part,
            };
            let (parts, operator) = (syntax.children(maker), &syntax.label(maker).operator);
            let states =
                Vec::from_iter(parts.iter().map(|&node| automaton.state(&self.state_name(node))));
            let target = automaton.state(&self.state_name(maker));
            if let Operator::Fill(leaf) | Operator::Star(leaf) = operator {
                let end = parts.get(1).map_or(drafts.len(), |node| first_draft[node.index()]);
                let rules = open.entry(leaf).or_default();
                let [from, to] = [first_draft[maker.index()], end]
                    .map(|at| rules.partition_point(|&rule| rule < at));
                for rule in rules.drain(from..to) {
                    let children = vec![*states.get(1).unwrap_or(&target)];
                    drafts[rule] = Draft { symbol: None, children, maker, ..drafts[rule] };
                }
            }
            if let Operator::Union | Operator::Star(_) = operator {
                drafts.extend(states.iter().map(|&state| Draft {
                    symbol: None,
                    children: vec![state],
                    target,
                    maker,
                }));
            }
            if let Operator::Symbol(name) | Operator::Hole(name) | Operator::Star(name) = operator {
                let children = if let Operator::Symbol(_) = operator { states } else { Vec::new() };
                open.entry(name).or_default().extend(children.is_empty().then_some(drafts.len()));
                drafts.push(Draft { symbol: Some(name), children, target, maker });
            }
        }
        for Draft { symbol, children, target, .. } in &drafts {
            match symbol {
                Some(symbol) => automaton.add_rule(symbol, children, *target),
                None => automaton.add_epsilon(children[0], *target),
            }
        }
        let whole = automaton.state(&self.state_name(top));
        automaton.set_final(whole);
        Built { automaton, makers: drafts.iter().map(|draft| draft.maker).collect() }
    }
}

pub(super) fn read(statements: &Statements, keyword: Span) -> Parsed<Source> {
    let Parsed { value: alphabet, mut diagnostics } = read::alphabet(statements);
    let syntax = syntax::parse(statements.text, keyword).and_then(|syntax| {
        let parts = syntax.node_count();
        let fits = check_size(parts, parts, parts);
        fits.map(|()| syntax)
            .map_err(|limit| Diagnostic::limit(keyword, &limit, "shorten the expression"))
    });
    let expression = match syntax {
        Ok(syntax) => Expression::new(syntax),
        Err(fault) => {
            diagnostics.push(fault);
            return Source::failed(diagnostics);
        }
    };
    let Built { mut automaton, makers } = expression.automaton_of(NodeId::ROOT);
    let declared: HashSet<_> =
        alphabet.iter().map(|(name, arity)| automaton.symbol(&name.value(), *arity)).collect();
    let mut seen = declared.clone();
    for ((_, rule), &maker) in automaton.rules().zip(&makers) {
        let span = expression.syntax.label(maker).sign;
        let Some(symbol) = rule.symbol.filter(|&symbol| seen.insert(symbol)) else { continue };
        let (name, arity) = (shortened(automaton.symbol_name(symbol), 40), rule.children.len());
        if name.starts_with(HOLE) {
            let message = format!("nothing fills the hole `{name}`, so it stays in the trees");
            diagnostics.push(Diagnostic::warning(
                span,
                message,
                format!("fill it, as in `(…) .{name} a`"),
            ));
        } else if !declared.is_empty() {
            let message =
                format!("the alphabet has no `{name}` with {}", counted(arity, "child|children"));
            diagnostics.push(Diagnostic::warning(
                span,
                message,
                format!("check it, or add `{name}:{arity}` to `Ops`"),
            ));
        }
    }
    diagnostics.truncate(MAX_MESSAGES);
    Parsed::new(Source::new(automaton, Formalism::Expression(expression)), diagnostics)
}
