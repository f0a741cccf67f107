//! Lowers the productions of a grammar.

use super::{Rule, RuleFile, check_size, hash_as_word, odd_weights, spelt};
use crate::collections::HashSet;
use crate::rules::{Dialect, Item, Kind, MAX_MESSAGES, Marks, Production, Productions, Reading};
use crate::text::{Diagnostic, Parsed, Span};
use crate::xtop::term::{Node, StateId};

pub(crate) fn lower_grammar(reading: &Reading) -> Parsed<RuleFile> {
    let mut file = RuleFile::default();
    let diagnostics = lower(reading, &mut file).unwrap_or_else(|fatal| vec![fatal]);
    file.join_starts(&[]);
    reading.finish(file, diagnostics)
}

fn lower(reading: &Reading, file: &mut RuleFile) -> Result<Vec<Diagnostic>, Diagnostic> {
    let (read, kind) = (&reading.statements, reading.kind());
    let is_blank = read.rules.is_empty() && read.lists.is_empty() && read.keyword.is_none();
    if !reading.is_grammar() && kind != Kind::TopDown && !is_blank {
        return Err(reading.is_no("grammar", "a rule looks like `q -> A(q b)`"));
    } else if read.rules.is_empty() && read.start.is_none() {
        return Err(reading.has_no_rules());
    }
    check_size(read)?;
    let Productions { states, initials, all, items, mut diagnostics } = Productions::of(reading);
    diagnostics.extend(odd_weights(read));
    let name = |&name| spelt(name, read.dialect, Marks::Neither);
    let names =
        states.values().map(|state| name(state).map(Into::into)).collect::<Result<_, _>>()?;
    let (to_string, mut rules) = (kind == Kind::StringGrammar, Vec::with_capacity(all.len()));
    let hashes = items.iter().filter(|_| to_string).filter_map(|item| match *item {
        Item::Symbol(word, _) => word.text.starts_with('#').then(|| hash_as_word(word)),
        Item::State(_) => None,
    });
    diagnostics.extend(hashes.take(MAX_MESSAGES));
    if read.dialect == Dialect::Nltk && all.iter().any(|production| production.weight.is_some()) {
        let unweighted = all.iter().filter(|production| production.weight.is_none());
        let message = "this has no weight, though others have, so it weighs 1";
        let warn = |production: &Production| {
            Diagnostic::warning(production.span, message, "add one, as in `[0.5]`")
        };
        diagnostics.extend(unweighted.map(warn).take(MAX_MESSAGES));
    }
    for production in all {
        let items = &items[production.items];
        let mut right = Vec::with_capacity(items.len() + usize::from(to_string));
        right.extend(to_string.then_some(Node::Words(items.len() as u32)));
        for item in items {
            right.push(match item {
                Item::State(state) => Node::Call(StateId::new(*state), 0),
                Item::Symbol(symbol, arity) => {
                    Node::Symbol(file.symbols.intern(&name(symbol)?), *arity as u32)
                }
            });
        }
        let rule = Rule::new(
            StateId::new(production.state),
            vec![Node::Var(None)],
            right,
            production.weight,
        );
        rules.push(Rule { tie: production.tie, span: production.span, ..rule });
    }
    (file.states, file.rules, file.to_string) = (names, rules, to_string);
    // A leaf that is spelt as a state is would be read back as that state.
    let nodes =
        file.rules.iter().filter(|_| !read.dialect.is_tiburon()).flat_map(|rule| &rule.right);
    let leaves = HashSet::from_iter(nodes.filter(|node| matches!(node, Node::Symbol(_, 0))));
    for state in &mut file.states {
        if file.symbols.get(state).is_some_and(|symbol| leaves.contains(&Node::Symbol(symbol, 0))) {
            *state = format!("{state}'").into();
        }
    }
    file.join_starts(&Vec::<Span>::from_iter(
        states.values().take(initials).map(|name| name.span()),
    ));
    file.has_several_starts = false;
    Ok(diagnostics)
}
