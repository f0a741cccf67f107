//! Prints an automaton as a regular tree grammar in Tiburon's format.

use std::fmt::Write;

use crate::automata::Automaton;
use crate::automata::read::grammar::needs_quotes;
use crate::collections::{HashSet, IndexSet};
use crate::prose::shortened;

/// A symbol that Tiburon's format has no way to write.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a grammar cannot hold the symbol `{0}`: it must not be empty or contain `%`, `\"` or `->`"
)]
pub struct Unwritable(String);

fn terminal(name: &str) -> Result<String, Unwritable> {
    let inside = name.strip_prefix('"').and_then(|name| name.strip_suffix('"'));
    let content = inside.unwrap_or(name);
    let is_faulty = content.is_empty() || content.contains(['%', '"', '\n']) || name.contains("->");
    if (is_faulty && name != "\"\"\"") || (inside.is_some() && needs_quotes(content)) {
        return Err(Unwritable(shortened(name, 40)));
    }
    Ok(if needs_quotes(name) { format!("\"{name}\"") } else { name.into() })
}

impl Automaton {
    /// A regular tree grammar for the same trees, in Tiburon's format. That of an unranked automaton
    /// is for their binary encodings.
    pub fn to_grammar(&self) -> Result<String, Unwritable> {
        let terminals: Vec<_> = self.symbols().map(|s| terminal(self.symbol_name(s))).collect();
        // A leaf is a state if it has rules, so states may not share a name with a terminal.
        let taken: HashSet<_> = terminals.iter().flatten().collect();
        let mut names = IndexSet::default();
        for name in self.states().map(|state| self.state_name(state)).chain(["start"]) {
            let is_unsafe = |c: char| c.is_whitespace() || "():.\"%#@→⟶⇒“”".contains(c);
            let mut name = name.replace(is_unsafe, "_").replace("->", "_");
            while name.is_empty() || taken.contains(&name) || names.contains(&name) {
                _ = write!(name, "_{}", names.len());
            }
            names.insert(name);
        }
        let finals: Vec<_> = self.final_states().collect();
        let start = &names[if let [only] = finals[..] { only.index() } else { self.state_count() }];
        let mut text = format!("% TYPE RTG\n{start}\n");
        for state in finals.iter().filter(|_| finals.len() > 1) {
            _ = writeln!(text, "{start} -> {}", names[state.index()]);
        }
        let mut has_rules = vec![false; self.state_count()];
        let mut rules: Vec<_> = self.rules().map(|(_, rule)| rule).collect();
        rules.sort_by_key(|rule| (!self.is_final(rule.target), rule.target));
        for rule in rules {
            has_rules[rule.target.index()] = true;
            let children: Vec<_> =
                rule.children.iter().map(|c| names[c.index()].as_str()).collect();
            let right =
                match rule.symbol.map(|symbol| terminals[symbol.index()].clone()).transpose()? {
                    None => children.concat(),
                    Some(leaf) if children.is_empty() => leaf,
                    Some(symbol) => format!("{symbol}({})", children.join(" ")),
                };
            // With a weight after it, a symbol cannot be taken for one.
            let weight = if right.contains(['#', '@']) { " # 1" } else { "" };
            _ = writeln!(text, "{} -> {right}{weight}", names[rule.target.index()]);
        }
        // A state with no rule would read back as a terminal; this rule derives nothing.
        let idle =
            self.states().filter(|state| !has_rules[state.index()]).map(|s| &names[s.index()]);
        for name in idle.chain(finals.is_empty().then_some(start)) {
            _ = writeln!(text, "{name} -> {name}");
        }
        Ok(text)
    }
}
