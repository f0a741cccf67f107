//! Prints an automaton as Timbuk text that reads back as the same automaton.

use std::fmt::{self, Display, Formatter};

use super::spelled;
use crate::automata::{Automaton, Rule};
use crate::limits::Budget;

impl Display for Automaton {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.is_unranked() {
            if let Ok(text) = self.to_unranked(&mut Budget::default()) {
                return f.write_str(&text);
            }
            f.write_str("Stepwise\n")?;
        }
        f.write_str("Ops")?;
        for symbol in self.symbols() {
            write!(f, " {}:{}", spelled(self.symbol_name(symbol)), self.arity(symbol))?;
        }
        write!(f, "\nAutomaton {}\nStates", spelled(&self.name))?;
        for state in self.states() {
            write!(f, " {}", spelled(self.state_name(state)))?;
        }
        f.write_str("\nFinal States")?;
        for state in self.final_states() {
            write!(f, " {}", spelled(self.state_name(state)))?;
        }
        f.write_str("\nTransitions\n")?;
        self.rules().try_for_each(|(_, rule)| writeln!(f, "{}", RuleText(self, rule)))
    }
}

/// One rule as a line of Timbuk.
struct RuleText<'a>(&'a Automaton, Rule<'a>);

impl Display for RuleText<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let &Self(automaton, rule) = self;
        let name = |state| spelled(automaton.state_name(state));
        if let Some(symbol) = rule.symbol {
            f.write_str(&spelled(automaton.symbol_name(symbol)))?;
        }
        // An epsilon rule keeps its brackets, so that it cannot be taken for a leaf's rule.
        for (position, &child) in rule.children.iter().enumerate() {
            write!(f, "{}{}", if position == 0 { "(" } else { "," }, name(child))?;
        }
        let close = if rule.children.is_empty() { "" } else { ")" };
        write!(f, "{close} -> {}", name(rule.target))
    }
}
