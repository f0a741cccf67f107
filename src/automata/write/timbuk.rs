//! Prints an automaton as Timbuk text that reads back as the same automaton.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};

use crate::automata::{Automaton, Rule};
use crate::limits::Budget;
use crate::rules::{Cursor, Place, TIMBUK_HEADERS};

/// `name` as it must be written: bare if possible, otherwise in quotes.
pub(in crate::automata) fn spelled(name: &str) -> Cow<'_, str> {
    spelled_among(name, "")
}

/// The same in a notation where `signs` end a name.
pub(in crate::automata) fn spelled_among<'a>(name: &'a str, signs: &str) -> Cow<'a, str> {
    let is_read_back = || {
        let words = [Cursor::new(name, 0).name(":"), Cursor::new(name, 0).name_at(Place::Root)];
        words
            .iter()
            .all(|word| matches!(word, Ok(Some(word)) if word.text == name && !word.is_quoted))
    };
    let is_odd = name
        .contains(|c: char| signs.contains(c) || c.is_whitespace() || "(),;\"“".contains(c))
        || name.starts_with(['#', '%', '\\', '|'])
        || ["{}", "[]", "<>"]
            .iter()
            .any(|pair| name.matches(&pair[..1]).count() > name.matches(&pair[1..]).count())
        || matches!(name, "=" | "∅")
        || TIMBUK_HEADERS.contains(&name);
    if !is_odd && is_read_back() {
        return name.into();
    }
    let escaped = name.replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", escaped.replace('\n', "\\n").replace('\r', "\\r")).into()
}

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
