//! Lowers statements to the rules of a transducer or a grammar, with names as Tiburon spells them.

mod grammar;
pub(super) mod sentence;
mod transducer;

pub(crate) use grammar::lower_grammar;
pub(crate) use transducer::lower_transducer;

use std::borrow::Cow;

use super::{Rule, term};
use crate::prose::shortened;
use crate::rules::{
    Cursor, Dialect, Marks, Name, Place, Statements, is_numbered_variable, is_tiburon_name,
};
use crate::text::{Diagnostic, Span, faults};
use crate::tree::{Label, Symbols};

/// The most rules in a transducer or grammar, read or made.
pub(crate) const MAX_RULES: usize = 500_000;
/// The most nodes in all the rules of a transducer or grammar together.
pub(crate) const MAX_RULE_NODES: usize = 8_000_000;

#[derive(Default)]
pub(crate) struct RuleFile {
    pub symbols: Symbols,
    /// The names of the states. The first is the start state.
    pub states: Vec<Label>,
    /// In a grammar, every left side is one variable.
    pub rules: Vec<Rule>,
    /// Whether every right side is a [`term::Node::Words`].
    pub to_string: bool,
    /// Whether the start state was made up, to lead to several initial states.
    pub has_several_starts: bool,
}

impl RuleFile {
    /// Puts a new start state before `initials`, the first states, unless that is one.
    fn join_starts(&mut self, initials: &[Span]) {
        self.states.extend(self.states.is_empty().then(|| "q".into()));
        if initials.len() < 2 {
            return;
        }
        let mut start = String::from("start");
        while self.states.iter().any(|name| *name == start) || self.symbols.get(&start).is_some() {
            start.push('\'');
        }
        self.states.insert(0, start.into());
        let moved = |state: term::StateId| term::StateId::new(state.index() + 1);
        for rule in &mut self.rules {
            rule.state = moved(rule.state);
            rule.right = term::map_calls(&rule.right, |state, var| {
                term::Node::Call(moved(state), var as u32)
            });
        }
        let openings = (1..).zip(initials).map(|(state, &span)| {
            let mut rule = Rule::opening(term::StateId::new(state), span);
            rule.right.splice(..0, self.to_string.then_some(term::Node::Words(1)));
            rule
        });
        self.rules.splice(..0, openings);
        self.has_several_starts = true;
    }
}

/// Fails if the rules are more than any construction takes.
fn check_size(read: &Statements) -> Result<(), Diagnostic> {
    let (mut rules, mut nodes) = (0, 0);
    for (rule, (left, right)) in
        read.rules.iter().flat_map(|rule| read.pairs(rule).map(move |pair| (rule, pair)))
    {
        (rules, nodes) = (rules + 1, nodes + read.nodes(left).len() + read.nodes(right).len());
        if rules > MAX_RULES {
            return Err(faults::too_many(rule.span, MAX_RULES, "rules"));
        } else if nodes > MAX_RULE_NODES {
            return Err(faults::too_many(rule.span, MAX_RULE_NODES, "nodes in all rules"));
        }
    }
    Ok(())
}

/// Where weights count, `# 0,5` must not pass for a comment.
fn odd_weights(read: &Statements) -> impl Iterator<Item = Diagnostic> {
    let hint = "write a number, as in `# 0.5`; a comment after a rule starts with `%`";
    read.odd_weights.iter().map(move |&span| Diagnostic::error(span, "this is not a weight", hint))
}

fn hash_as_word(word: Name) -> Diagnostic {
    let hint = "a weight is a number, as in `# 0.5`; comments start with `%`";
    Diagnostic::warning(word.span(), "this `#` is read as a word", hint)
}

/// The name in Tiburon's spelling, with quotes if it needs them among `marks`.
#[inline]
fn spelt<'a>(name: Name<'a>, dialect: Dialect, marks: Marks) -> Result<Cow<'a, str>, Diagnostic> {
    let value = name.value();
    // In a transducer, quotes stay as they were written.
    let keeps_quotes = name.is_quoted && marks != Marks::Neither;
    if dialect.is_tiburon() || !keeps_quotes && is_tiburon_name(&value, marks) {
        return Ok(value);
    }
    let quoted = format!("\"{value}\"");
    // The words of NLTK's grammars are never printed as Tiburon's.
    if is_tiburon_name(&quoted, marks) || dialect == Dialect::Nltk {
        return Ok(quoted.into());
    }
    let message = format!("`{}` cannot be a name here", shortened(&value, 30));
    Err(Diagnostic::error(
        name.span(),
        message,
        "Tiburon's format has no way to write `%`, a quote in a name, or an empty name",
    ))
}

/// A name of Tiburon's, in quotes if the paper's notation would read it as something else.
pub(crate) fn spelled_for_paper(name: &Label) -> Label {
    let read = Cursor::new(name, 0).name_at(Place::Root);
    let is_plain = matches!(read, Ok(Some(read)) if read.text == *name)
        && !name.starts_with(['{', '[', '|', '=', '@', '#', '.', '∅'])
        && !name.contains([':', '#'])
        && !is_numbered_variable(name);
    if is_plain || name.starts_with('"') { name.clone() } else { format!("\"{name}\"").into() }
}

/// The words of a string, each with its quotes. `None` if it is not written as Tiburon would.
pub(crate) fn words(line: &str) -> Option<Vec<Label>> {
    let (mut cursor, mut words) =
        (Cursor { dialect: Dialect::TiburonGrammar, ..Cursor::new(line, 0) }, Vec::new());
    while !cursor.is_at_line_end() && line != "*e*" {
        words.push(cursor.tiburon_name(Marks::Neither).ok()??.text.into());
    }
    Some(words)
}
