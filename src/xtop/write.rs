//! Prints rules so that they are read back, by Tiburon too unless they are in the paper's notation.

use std::fmt::{self, Write};

use super::read::spelled_for_paper;
use super::term::{Node, StateId};
use crate::prose::shortened;
use crate::rules::is_numbered_variable;
use crate::tree::{Label, Symbols, Tree};
use crate::xtop::{Grammar, Rule, Transducer};

/// How the rules of a transducer are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `q.f(x0: x1:) -> g(p.x1 q.x0)`, after a line with the start state.
    Tiburon,
    /// `q(f(x0, x1)) → g(p(x1), q(x0))`, after `Initial States q`.
    Paper,
}

/// A tree in Tiburon's spelling, where labels carry their own quotes.
pub(crate) fn term_text(tree: &Tree) -> String {
    tree_text(tree, Notation::Tiburon)
}

/// The same, with commas in the paper's notation.
pub(crate) fn tree_text(tree: &Tree, notation: Notation) -> String {
    let (mut text, mut nodes, any) = (String::new(), tree.nodes(), Symbols::default().intern(""));
    let term = tree.nodes().map(|node| Node::Symbol(any, tree.children(node).len() as u32));
    write_term_in(notation, &mut text, term, |text, _| {
        text.extend(nodes.next().map(|node| tree.label(node).as_str()))
    });
    text
}

/// Writes a term as `S(a b)` or `a b`; `label` writes each node but a [`Node::Words`].
pub(crate) fn write_term(
    out: &mut String,
    term: impl IntoIterator<Item = Node>,
    label: impl FnMut(&mut String, Node),
) {
    write_term_in(Notation::Tiburon, out, term, label);
}

fn write_term_in(
    notation: Notation,
    out: &mut String,
    term: impl IntoIterator<Item = Node>,
    mut label: impl FnMut(&mut String, Node),
) {
    let start = out.len();
    let mut missing: Vec<usize> = Vec::new();
    let mut needs_space = false;
    for node in term.into_iter().filter(|node| !matches!(node, Node::Words(_))) {
        if needs_space {
            out.push_str(if notation == Notation::Paper && !missing.is_empty() {
                ", "
            } else {
                " "
            });
        }
        label(out, node);
        needs_space = node.arity() == 0;
        if let Some(missing) = missing.last_mut() {
            *missing -= 1;
        }
        if node.arity() > 0 {
            out.push('(');
            missing.push(node.arity());
        }
        while missing.pop_if(|missing| *missing == 0).is_some() {
            out.push(')');
        }
    }
    if out.len() == start {
        out.push_str("*e*");
    }
}

impl Transducer {
    /// A side of `rule`, or a part of one whose first variable is number `first_var`.
    pub(crate) fn write_side(
        &self,
        out: &mut String,
        rule: &Rule,
        side: &[Node],
        first_var: usize,
    ) {
        self.write_side_in(self.notation, out, rule, side, first_var);
    }

    fn write_side_in(
        &self,
        notation: Notation,
        out: &mut String,
        rule: &Rule,
        side: &[Node],
        first_var: usize,
    ) {
        let (mut next_var, is_paper) = (first_var, notation == Notation::Paper);
        let symbol = |symbol| match self.symbols.name(symbol) {
            name if is_paper => spelled_for_paper(name),
            name => name.clone(),
        };
        let is_renamed = is_paper && !rule.names.iter().all(|name| is_numbered_variable(name));
        let variable = |var: usize| -> Label {
            if is_renamed { format!("x{}", var + 1).into() } else { rule.variable_name(var) }
        };
        write_term_in(notation, out, side.iter().copied(), |out, node| match node {
            Node::Symbol(name, _) => out.push_str(&symbol(name)),
            Node::Var(label) => {
                out.push_str(&variable(next_var));
                out.extend((label.is_some() || !is_paper).then_some(':'));
                out.push_str(&label.map(symbol).unwrap_or_default());
                next_var += 1;
            }
            Node::Call(state, _) if self.is_grammar => out.push_str(self.state_name(state)),
            Node::Call(state, var) => {
                let (open, close) = if is_paper { ("(", ")") } else { (".", "") };
                out.extend([
                    self.state_in(notation, state).as_str(),
                    open,
                    &variable(var as usize),
                    close,
                ]);
            }
            Node::Words(_) => {}
        });
    }

    fn state_in(&self, notation: Notation, state: StateId) -> Label {
        let name = self.state_name(state);
        if notation == Notation::Paper { spelled_for_paper(name) } else { name.clone() }
    }

    /// The rule without its weight.
    pub(crate) fn rule_text(&self, rule: &Rule) -> String {
        self.rule_text_in(self.notation, rule)
    }

    /// The rule, cut short to fit in a message.
    pub(super) fn quote(&self, rule: &Rule) -> String {
        shortened(&self.rule_text(rule), 90)
    }

    fn rule_text_in(&self, notation: Notation, rule: &Rule) -> String {
        let is_paper = notation == Notation::Paper && !self.is_grammar;
        let (open, arrow) = if is_paper { ('(', ") → ") } else { ('.', " -> ") };
        let mut text = String::with_capacity(64);
        text.push_str(&self.state_in(notation, rule.state));
        if !self.is_grammar {
            text.push(open);
            self.write_side_in(notation, &mut text, rule, &rule.left, 0);
        }
        text.push_str(arrow);
        self.write_side_in(notation, &mut text, rule, &rule.right, 0);
        text
    }

    /// The text of a file, with weights at full precision.
    pub fn written(&self, notation: Notation) -> String {
        let is_paper = notation == Notation::Paper;
        let mut text = if is_paper {
            let states = self
                .initial_states()
                .into_iter()
                .map(|state| self.state_in(notation, state).to_string());
            format!("Initial States {}\n", Vec::from_iter(states).join(", "))
        } else {
            format!("{}\n", self.state_name(Self::START))
        };
        // Readers tell the kind of a file from its first rules.
        let shows_kind = |rule: &Rule| !self.to_string || rule.right.len() > 2;
        if !self.is_grammar && !self.rules.iter().take(20).any(shows_kind) {
            let mut state = String::from("unused");
            while self.states.iter().any(|name| *name == state) {
                state.push('\'');
            }
            text += "% The next rule is never used: it only shows what kind of file this is.\n";
            let (rule, more) = (
                if is_paper { "(a) → a" } else { ".a -> a" },
                if self.to_string { " a" } else { "" },
            );
            _ = writeln!(text, "{state}{rule}{more} # 1");
        }
        for rule in self.rules.iter().filter(|rule| !(is_paper && self.is_opening(rule))) {
            text += &self.rule_text_in(notation, rule);
            _ = match rule.weight {
                Some(weight) if weight.fract() == 0.0 && weight.abs() < 1e15 => {
                    write!(text, " # {weight}")
                }
                Some(weight) => write!(text, " # {weight:?}"),
                None => Ok(()),
            };
            _ = rule.tie.map_or(Ok(()), |tie| write!(text, " @ {tie}"));
            text.push('\n');
        }
        text
    }
}

/// Tiburon's format, with weights at full precision.
impl fmt::Display for Transducer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(Notation::Tiburon))
    }
}

/// Tiburon's format, with weights at full precision.
impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "% TYPE {}\n{}", if self.0.to_string { "CFG" } else { "RTG" }, self.0)
    }
}
