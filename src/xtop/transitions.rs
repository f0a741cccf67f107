//! Rules as callers of the library see them: trees of names, rather than slices of numbers.

use super::term;
use super::term::{Node, StateId};
use super::{Rule, Size, Transducer};
use crate::collections::IndexSet;
use crate::limits::{LimitReached, MAX_RULE_DEPTH};
use crate::prose::{counted, shortened};
use crate::rules::{self, Marks};
use crate::tree::{Label, NodeId, Symbols, Tree};

/// A node on one side of a [`Transition`]. Names are spelled as in Tiburon's format, where quotes
/// belong to the name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Part {
    /// A symbol that is read or written.
    Symbol(Label),
    /// A leaf on the left: any subtree, or any with this label at its root.
    Variable(Option<Label>),
    /// A leaf on the right: a state, and the variable it reads, counted from the left and from 0.
    Call(Label, usize),
    /// The root of a right side that is a string. Its children are the words and calls.
    Words,
}

/// One rule of a [`Transducer`]: `state.left -> right # weight`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transition {
    /// The state in which the rule applies.
    pub state: Label,
    /// The pattern that it reads.
    pub left: Tree<Part>,
    /// What it writes.
    pub right: Tree<Part>,
    /// `None` stands for the semiring's neutral weight.
    pub weight: Option<f64>,
}

impl Transition {
    /// A rule without a weight. [`Transducer::from_transitions`] checks it.
    pub fn new(state: &str, left: Tree<Part>, right: Tree<Part>) -> Self {
        Self { state: state.into(), left, right, weight: None }
    }
}

/// Why some [`Transition`]s make no transducer. The message counts rules from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BuildError(String);

impl Transducer {
    /// The name of the start state.
    pub fn start_state(&self) -> &str {
        self.state_name(Self::START)
    }

    /// The rules in order, without their ties and the names of their variables.
    ///
    /// ```
    /// use treelab::tree::NodeId;
    /// use treelab::xtop::{Part, Transducer};
    ///
    /// let skip = Transducer::parse("q\n q.very(x0:) -> q.x0 # 0.5").into_result()?;
    /// let rule = skip.transitions().next().unwrap();
    /// assert_eq!(rule.left.label(NodeId::ROOT), &Part::Symbol("very".into()));
    /// assert_eq!(rule.right.label(NodeId::ROOT), &Part::Call("q".into(), 0));
    /// assert_eq!(rule.weight, Some(0.5));
    /// # Ok::<(), treelab::text::Diagnostic>(())
    /// ```
    pub fn transitions(&self) -> impl ExactSizeIterator<Item = Transition> {
        let part = move |_, node: &Node| match *node {
            Node::Symbol(symbol, _) => Part::Symbol(self.symbols.name(symbol).clone()),
            Node::Var(label) => {
                Part::Variable(label.map(|symbol| self.symbols.name(symbol).clone()))
            }
            Node::Call(state, var) => Part::Call(self.state_name(state).clone(), var as usize),
            Node::Words(_) => Part::Words,
        };
        self.rules.iter().map(move |rule| Transition {
            state: self.state_name(rule.state).clone(),
            left: term::to_tree(&rule.left).map(part),
            right: term::to_tree(&rule.right).map(part),
            weight: rule.weight,
        })
    }

    /// The transducer with these rules. They must all make trees or all make strings, and be such
    /// as a file could hold.
    ///
    /// ```
    /// use treelab::tree::{Tree, TreeBuilder};
    /// use treelab::xtop::{Part, Transducer, Transition};
    ///
    /// let mut left = TreeBuilder::new();
    /// left.open(Part::Symbol("very".into()));
    /// left.leaf(Part::Variable(None));
    /// let mut rule = Transition::new("q", left.finish(), Tree::leaf(Part::Call("q".into(), 0)));
    /// let skip = Transducer::from_transitions("q", [rule.clone()])?;
    /// assert_eq!(skip.to_string(), "q\nq.very(x0:) -> q.x0\n");
    ///
    /// rule.right = Tree::leaf(Part::Call("q".into(), 1));
    /// let error = Transducer::from_transitions("q", [rule]).unwrap_err();
    /// assert_eq!(error.to_string(), "rule 1: it calls x1, but its left side has 1 variable");
    /// # Ok::<(), treelab::xtop::BuildError>(())
    /// ```
    pub fn from_transitions(
        start: &str,
        transitions: impl IntoIterator<Item = Transition>,
    ) -> Result<Self, BuildError> {
        let mut builder = Builder::default();
        builder.state(start, Marks::Dot).map_err(BuildError)?;
        let in_rule = |index: usize, fault| BuildError(format!("rule {}: {fault}", index + 1));
        for (index, transition) in transitions.into_iter().enumerate() {
            builder.add(&transition).map_err(|fault| in_rule(index, fault))?;
        }
        let Builder { symbols, states, rules, to_string, .. } = builder;
        let transducer = Self::new(symbols, states.into_iter().collect(), rules, to_string);
        for (index, rule) in transducer.rules.iter().enumerate() {
            let mut right = String::new();
            transducer.write_side(&mut right, rule, &rule.right, 0);
            if !rules::stays_whole(&right, rule.weight.is_some()) {
                let fault = "part of its right side would be read as an arrow, a weight or a tie";
                return Err(in_rule(index, fault.into()));
            }
        }
        Ok(transducer)
    }
}

#[derive(Default)]
struct Builder {
    symbols: Symbols,
    states: IndexSet<Label>,
    rules: Vec<Rule>,
    /// The first rule decides.
    to_string: bool,
    size: Size,
}

impl Builder {
    fn add(
        &mut self,
        Transition { state, left, right, weight }: &Transition,
    ) -> Result<(), String> {
        let to_string = *right.label(NodeId::ROOT) == Part::Words;
        if self.rules.is_empty() {
            self.to_string = to_string;
        }
        if to_string != self.to_string {
            return Err("the rules must all make trees, or all make strings".into());
        } else if to_string && right.height() > 1 {
            return Err("the words of a string cannot have children".into());
        } else if left.height().max(right.height()) > MAX_RULE_DEPTH {
            return Err(LimitReached::rule_depth().to_string());
        } else if weight.is_some_and(|weight| !weight.is_finite()) {
            return Err("its weight is not a finite number".into());
        }
        let state = self.state(state, Marks::Dot)?;
        let left = self.left(left)?;
        let right = self.right(right, term::variables(&left).count())?;
        let rule = Rule::new(state, left, right, *weight);
        self.size.add(&rule).map_err(|limit| limit.to_string())?;
        self.rules.push(rule);
        Ok(())
    }

    fn left(&mut self, side: &Tree<Part>) -> Result<Vec<Node>, String> {
        let mut symbol =
            |name: &str| checked(name, Marks::Both).map(|()| self.symbols.intern(name));
        let convert = |node| match (side.label(node), side.children(node).len() as u32) {
            (Part::Symbol(name), arity) => Ok(Node::Symbol(symbol(name)?, arity)),
            (Part::Variable(None), 0) => Ok(Node::Var(None)),
            (Part::Variable(Some(label)), 0) => Ok(Node::Var(Some(symbol(label)?))),
            (Part::Variable(_), _) => Err("a variable cannot have children".into()),
            _ => Err("a left side holds only symbols and variables".into()),
        };
        side.nodes().map(convert).collect()
    }

    fn right(&mut self, side: &Tree<Part>, variables: usize) -> Result<Vec<Node>, String> {
        let marks = if self.to_string { Marks::Dot } else { Marks::Both };
        let convert = |node| match (side.label(node), side.children(node).len() as u32) {
            (Part::Symbol(name), _) if self.to_string && name == "*e*" => {
                Err("the empty string is `Words` without children, not the word `*e*`".into())
            }
            (Part::Symbol(name), arity) => {
                checked(name, marks)?;
                Ok(Node::Symbol(self.symbols.intern(name), arity))
            }
            (Part::Call(_, var), _) if *var >= variables => Err(format!(
                "it calls x{var}, but its left side has {}",
                counted(variables, "variable")
            )),
            (Part::Call(state, var), 0) => Ok(Node::Call(self.state(state, marks)?, *var as u32)),
            (Part::Call(..), _) => Err("a call cannot have children".into()),
            (Part::Words, count) if node == NodeId::ROOT => Ok(Node::Words(count)),
            (Part::Words, _) => Err("`Words` can only be the root of a right side".into()),
            (Part::Variable(_), _) => {
                Err("a variable on the right needs a state: use a call".into())
            }
        };
        side.nodes().map(convert).collect()
    }

    fn state(&mut self, name: &str, marks: Marks) -> Result<StateId, String> {
        if name.contains('.') {
            return Err(format!("the state `{}` has a dot in its name", shortened(name, 30)));
        }
        checked(name, marks)?;
        Ok(StateId::new(self.states.insert_full(name.into()).0))
    }
}

fn checked(name: &str, marks: Marks) -> Result<(), String> {
    if rules::is_tiburon_name(name, marks) {
        return Ok(());
    }
    Err(format!(
        "`{}` is not a name in Tiburon's format; quote spaces, brackets, `.` and `:`, and avoid `%`",
        shortened(name, 30)
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> Transducer {
        Transducer::parse(text).into_result().unwrap()
    }

    #[test]
    fn the_listed_rules_build_the_same_transducer() {
        for text in [
            "q\nq.S(x0:NP \"a b\"(x1:)) -> S(r.x1 q.x0 q.x0) # 0.5\nr.x0: -> \".\"\n",
            "q\nq.S(x0: x1:) -> q.x1 at 10:30 q.x0\nq.a -> *e* # 2\n",
        ] {
            let read = parsed(text);
            let built = Transducer::from_transitions(read.start_state(), read.transitions());
            assert_eq!(built.unwrap().to_string(), text);
        }
    }

    #[test]
    fn a_malformed_rule_is_refused_by_number() {
        let good = parsed("q\nq.f(x0:) -> g(q.x0)").transitions().next().unwrap();
        let symbol = |name: &str| Part::Symbol(name.into());
        let chain = |parts: &[Part]| {
            Tree::unfold(0, |at| (parts[at].clone(), (at + 1 < parts.len()).then_some(at + 1)))
        };
        let left = |parts: &[Part]| Transition { left: chain(parts), ..good.clone() };
        let right = |parts: &[Part]| Transition { right: chain(parts), ..good.clone() };
        let call = Part::Call("q".into(), 0);
        for (bad, fault) in [
            (left(&[symbol("a")]), "it calls x0, but its left side has 0 variables"),
            (left(&[Part::Variable(None), symbol("a")]), "a variable cannot have children"),
            (left(&[symbol("f"), call.clone()]), "only symbols and variables"),
            (right(&[call, symbol("a")]), "a call cannot have children"),
            (right(&[Part::Variable(None)]), "needs a state"),
            (right(&[Part::Words, symbol("a")]), "all make trees"),
            (right(&[symbol("f"), Part::Words]), "only be the root"),
            (right(&[symbol("a b")]), "not a name"),
            (right(&[symbol("")]), "not a name"),
            (right(&[symbol("a#1")]), "would be read as"),
            (right(&vec![symbol("f"); 100_000]), "levels of nesting"),
            (Transition { state: "q.r".into(), ..good.clone() }, "has a dot"),
            (Transition { weight: Some(f64::NAN), ..good.clone() }, "not a finite number"),
        ] {
            let error = Transducer::from_transitions("q", [good.clone(), bad]).unwrap_err();
            assert!(error.0.starts_with("rule 2: ") && error.0.contains(fault), "{error}");
        }
    }
}
