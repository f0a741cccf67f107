//! Builds the automaton from what was written, and warns where the text contradicts itself.

use std::borrow::Cow;
use std::ops::Range;

use super::add_unused_symbols;
use super::slips::{StandIns, state_warnings};
use super::written::Written;
use crate::automata::{Formalism, Source, StateId, SymbolId};
use crate::collections::{HashMap, HashSet};
use crate::prose::{counted, listed, shortened};
use crate::rules::{Holds, MAX_MESSAGES, Member, Reading, Statements};
use crate::text::{Diagnostic, Parsed, Span};
use crate::tree::Label;

pub(super) fn resolve<'a>(mut written: Written<'a>, reading: &Reading<'a>) -> Parsed<Source> {
    let (read, mut diagnostics) = (&reading.statements, std::mem::take(&mut written.diagnostics));
    // A broken line hides states and rules, and warnings about their absence would mislead.
    let intact = !reading.is_broken() && !diagnostics.iter().any(Diagnostic::is_error);
    written.automaton.name = read.title.map_or("A".into(), |title| title.value().into());
    let finals = final_states(&mut written, read);
    let (first_uses, stand_ins) = add_rules(&mut written, read);
    let unused = add_unused_symbols(&mut written.automaton, read);
    diagnostics.extend(other_automata(&written, read));
    for &(state, _) in &finals {
        written.automaton.set_final(state);
    }
    if intact {
        diagnostics.extend(unused.into_iter().take(MAX_MESSAGES));
        diagnostics.extend(missing_finals(&written).filter(|_| read.list(Holds::Finals).is_none()));
        diagnostics.extend(symbol_warnings(&written, read, &first_uses).take(MAX_MESSAGES));
        diagnostics.extend(state_warnings(&written, &finals, &stand_ins));
    }
    let spans = written.rules.iter().map(|rule| Some(rule.span)).collect();
    Parsed::new(
        Source { spans, ..Source::new(written.automaton, Formalism::BottomUp) },
        diagnostics,
    )
}

/// They become states last, so that states are numbered in the order of the rules. `Final States {q}` is a
/// set of one, unless a state has that name.
fn final_states(written: &mut Written, read: &Statements) -> Vec<(StateId, Span)> {
    let mut names = Vec::new();
    for list in read.lists.iter().filter(|list| list.holds == Holds::Finals) {
        match list.braces.filter(|name| written.automaton.find_state(name.text).is_some()) {
            Some(name) => names.push(name),
            None => names.extend(list.members.iter().map(|member| member.name)),
        }
    }
    names.into_iter().map(|name| (written.state(name), name.span())).collect()
}

fn other_automata(written: &Written, read: &Statements) -> Option<Diagnostic> {
    let ((second, _), count) = (read.others.first()?, read.others.len());
    let names = read.others.iter().take(8).map(|(name, _)| format!("`{}`", name.shown()));
    let names = listed(
        names.chain((count > 8).then(|| counted(count - 8, "more automaton|more automata"))),
    );
    let first = shortened(&written.automaton.name, 40);
    let message = format!("only the first automaton, `{first}`, is read here, and not {names}");
    Some(Diagnostic::warning(
        second.span(),
        message,
        "give each automaton a file or an editor of its own",
    ))
}

/// Returns where each symbol is first used, in the order of the text, and the leaves that are written as states.
fn add_rules<'a>(
    written: &mut Written<'a>,
    read: &Statements<'a>,
) -> (Vec<(SymbolId, Span)>, StandIns) {
    let is_target = written.targets();
    let Written { automaton, rules, children, mentions, .. } = written;
    let mut stand_ins = StandIns::default();
    let ops = read.members(Holds::Symbols);
    for symbol in ops.clone() {
        symbol.arity.map(|arity| automaton.symbol(&symbol.name.value(), arity));
    }
    // `p -> q` is an epsilon rule if p is a state, unless p is shown to be a leaf by `Ops`, by
    // `p() -> q`, or by `p -> p`, which as an epsilon rule would say nothing. Nor would
    // one from a state that is neither listed nor reached.
    let mut leaves: HashSet<Cow<str>> = ops
        .filter(|symbol| symbol.arity.unwrap_or(0) == 0)
        .map(|symbol| symbol.name.value())
        .collect();
    for rule in rules.iter().filter(|rule| rule.children.as_ref().is_none_or(Range::is_empty)) {
        let Some(head) = &rule.head else { continue };
        if rule.children.is_some() || head.value() == automaton.state_name(rule.target) {
            leaves.insert(head.value());
        }
    }
    automaton.reserve(rules.len(), children.len());
    let (mut is_used, mut first_uses) = (Vec::new(), Vec::new());
    for rule in &*rules {
        let range = rule.children.clone().unwrap_or_default();
        let children = &children[range.start as usize..range.end as usize];
        let Some(head) = &rule.head else {
            automaton.add_epsilon(children[0], rule.target);
            continue;
        };
        if let Some(from) =
            children.is_empty().then(|| automaton.find_state(&head.value())).flatten()
        {
            if !is_target[from.index()] && !mentions[from.index()].1 {
                stand_ins.entry(from).or_default().push(rule.target);
            } else if rule.children.is_none() && !leaves.contains(&head.value()) {
                automaton.add_epsilon(from, rule.target);
                continue;
            }
        }
        let symbol = automaton.symbol(&head.value(), children.len());
        automaton.push(Some(symbol), children.iter().copied(), rule.target);
        is_used.resize(automaton.symbols().len(), false);
        if !std::mem::replace(&mut is_used[symbol.index()], true) {
            first_uses.push((symbol, head.span()));
        }
    }
    (first_uses, stand_ins)
}

fn missing_finals(written: &Written) -> Option<Diagnostic> {
    Some(match written.rules.last() {
        Some(rule) => Diagnostic::error(
            written.rules[0].span,
            "the automaton does not say which states are final",
            format!("add a line such as `Final States {}`", written.name(rule.target)),
        ),
        None => Diagnostic::error(
            Span::default(),
            "there is no automaton here",
            "start with a line `Final States q` and a rule such as `a -> q`",
        ),
    })
}

fn symbol_warnings(
    written: &Written,
    read: &Statements,
    first_uses: &[(SymbolId, Span)],
) -> impl Iterator<Item = Diagnostic> {
    let children = |count| counted(count, "child|children");
    let ops = read
        .members(Holds::Symbols)
        .map(|&Member { name, arity }| (Label::from(name.value()), arity, name.span()));
    let declared = HashMap::from_iter(
        ops.clone().filter_map(|(name, arity, span)| Some((name, (arity?, span)))),
    );
    let exact = HashSet::from_iter(ops.map(|(name, arity, _)| (name, arity)));
    let mut earlier: HashMap<&str, (usize, Span)> = HashMap::default();
    first_uses.iter().filter_map(move |&(symbol, span)| {
        let automaton = &written.automaton;
        let (name, arity) = (automaton.symbol_name(symbol).as_str(), automaton.arity(symbol));
        let before = earlier.insert(name, (arity, span));
        let is_declared = |arity| exact.contains(&(name.into(), arity));
        if is_declared(Some(arity)) {
            return None;
        }
        let shown = shortened(name, 40);
        let clash = |other, place, how| {
            let message = format!("`{shown}` has {} here, but is {how} with {}", children(arity), children(other));
            let hint = format!(
                "these count as two symbols; if you mean that, list `{shown}:{other} {shown}:{arity}` under `Ops`"
            );
            Diagnostic::warning(span, message, hint)
                .with_related(place, format!("{how} with {} here", children(other)))
        };
        match (before, declared.get(name)) {
            (Some((other, place)), _) => Some(clash(other, place, "also used")),
            (None, Some(&(other, place))) => Some(clash(other, place, "declared")),
            (None, None) if exact.is_empty() || is_declared(None) => None,
            (None, None) => Some(Diagnostic::warning(
                span,
                format!("the symbol `{shown}` is not declared"),
                format!("check its spelling, or add `{shown}:{arity}` to `Ops`"),
            )),
        }
    })
}
