//! Prints rules so that both we and Tiburon read them back.

use std::fmt::{self, Write};

use crate::tiburon::term::Node;
use crate::xtop::{Rule, Transducer};

/// Writes a term as `S(a b)` or `a b`; `label` writes each node but a [`Node::Words`].
pub(crate) fn write_term(
    out: &mut String,
    term: impl IntoIterator<Item = Node>,
    mut label: impl FnMut(&mut String, Node),
) {
    let start = out.len();
    let mut missing: Vec<usize> = Vec::new();
    let mut needs_space = false;
    for node in term.into_iter().filter(|node| !matches!(node, Node::Words(_))) {
        if needs_space {
            out.push(' ');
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
        let mut next_var = first_var;
        write_term(out, side.iter().copied(), |out, node| match node {
            Node::Symbol(symbol, _) => out.push_str(self.symbols.name(symbol)),
            Node::Var(label) => {
                out.push_str(&rule.variable_name(next_var));
                out.push(':');
                out.push_str(label.map_or("", |label| self.symbols.name(label)));
                next_var += 1;
            }
            Node::Call(state, _) if self.is_grammar => out.push_str(self.state_name(state)),
            Node::Call(state, var) => {
                out.push_str(self.state_name(state));
                out.push('.');
                out.push_str(&rule.variable_name(var as usize));
            }
            Node::Words(_) => {}
        });
    }

    /// The rule without its weight.
    pub(crate) fn rule_text(&self, rule: &Rule) -> String {
        let mut text = String::with_capacity(64);
        text.push_str(self.state_name(rule.state));
        if !self.is_grammar {
            text.push('.');
            self.write_side(&mut text, rule, &rule.left, 0);
        }
        text.push_str(" -> ");
        self.write_side(&mut text, rule, &rule.right, 0);
        text
    }
}

/// Tiburon's format, with weights at full precision.
impl fmt::Display for Transducer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.state_name(Self::START))?;
        // Readers tell the kind of a file from its first rules.
        let shows_kind = |rule: &Rule| !self.to_string || rule.right.len() > 2;
        if !self.rules.iter().take(20).any(shows_kind) {
            let mut state = String::from("unused");
            while self.states.iter().any(|name| *name == state) {
                state.push('\'');
            }
            writeln!(f, "% The next rule is never used: it only shows what kind of file this is.")?;
            writeln!(f, "{state}.a -> a{} # 1", if self.to_string { " a" } else { "" })?;
        }
        for rule in &self.rules {
            f.write_str(&self.rule_text(rule))?;
            match rule.weight {
                Some(weight) if weight.fract() == 0.0 && weight.abs() < 1e15 => {
                    write!(f, " # {weight}")?;
                }
                Some(weight) => write!(f, " # {weight:?}")?,
                None => {}
            }
            if let Some(tie) = rule.tie {
                write!(f, " @ {tie}")?;
            }
            f.write_char('\n')?;
        }
        Ok(())
    }
}
