//! Builds the automaton from what was written, and warns where the text contradicts itself.

use std::borrow::Cow;

use super::slips::{StandIns, state_warnings};
use super::{MAX_MESSAGES, Written};
use crate::automata::{Formalism, Source, StateId, SymbolId};
use crate::collections::{HashMap, HashSet};
use crate::prose::{counted, listed, shortened};
use crate::text::{Diagnostic, Parsed, Span};

pub(in crate::automata) fn resolve(mut written: Written) -> Parsed<Source> {
    let mut diagnostics = std::mem::take(&mut written.diagnostics);
    // A broken line hides states and rules, and warnings about their absence would mislead.
    let intact = !diagnostics.iter().any(Diagnostic::is_error);
    let finals = final_states(&mut written);
    let (first_uses, stand_ins) = add_rules(&mut written);
    diagnostics.extend(other_automata(&written));
    for &(state, _) in &finals {
        written.automaton.set_final(state);
    }
    if intact {
        diagnostics.extend(missing_finals(&written));
        diagnostics.extend(symbol_warnings(&written, &first_uses).take(MAX_MESSAGES));
        diagnostics.extend(state_warnings(&written, &finals, &stand_ins));
    }
    let spans = written.rules.iter().map(|rule| Some(rule.span)).collect();
    Parsed::new(
        Source { spans, ..Source::new(written.automaton, Formalism::BottomUp) },
        diagnostics,
    )
}

/// `Final States {q}` is a set of one, unless a state has braces in its name.
fn final_states(written: &mut Written) -> Vec<(StateId, Span)> {
    let mut names = written.final_names.as_mut().map(std::mem::take).unwrap_or_default();
    if let [only] = &mut names[..]
        && written.automaton.find_state(&only.text).is_none()
        && let Some(inside) = only.text.strip_prefix('{').and_then(|it| it.strip_suffix('}'))
    {
        only.text = inside.to_owned().into();
    }
    names.iter().map(|name| (written.state(name), name.span)).collect()
}

fn other_automata(written: &Written) -> Option<Diagnostic> {
    let ((second, _), count) = (written.others.first()?, written.others.len());
    let names =
        written.others.iter().take(8).map(|(name, _)| format!("`{}`", shortened(&name.text, 40)));
    let names = listed(
        names.chain((count > 8).then(|| counted(count - 8, "more automaton|more automata"))),
    );
    let first = shortened(&written.automaton.name, 40);
    let message = format!("only the first automaton, `{first}`, is read here, and not {names}");
    Some(Diagnostic::warning(
        second.span,
        message,
        "give each automaton a file or an editor of its own",
    ))
}

/// Returns where each symbol is first used, in the order of the text, and the leaves that are written as states.
fn add_rules(written: &mut Written) -> (Vec<(SymbolId, Span)>, StandIns) {
    let is_target = written.targets();
    let Written { automaton, ops, rules, children, mentions, .. } = written;
    let mut stand_ins = StandIns::default();
    for (name, arity) in &*ops {
        automaton.symbol(&name.text, *arity);
    }
    // `p -> q` is an epsilon rule if p is a state, unless p is shown to be a leaf by `Ops`, by
    // `p() -> q`, or by `p -> p`, which as an epsilon rule would say nothing. Nor would
    // one from a state that is neither listed nor reached.
    let mut leaves: HashSet<Cow<str>> =
        ops.iter().filter(|(_, arity)| *arity == 0).map(|(name, _)| name.text.clone()).collect();
    for rule in &*rules {
        let Some(head) = &rule.head else { continue };
        let names_itself = || head.name() == automaton.state_name(rule.target);
        if rule.children.as_ref().map_or_else(names_itself, |range| range.is_empty()) {
            leaves.insert(head.name());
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
            children.is_empty().then(|| automaton.find_state(&head.name())).flatten()
        {
            if !is_target[from.index()] && !mentions[from.index()].1 {
                stand_ins.entry(from).or_default().push(rule.target);
            } else if rule.children.is_none() && !leaves.contains(&head.name()) {
                automaton.add_epsilon(from, rule.target);
                continue;
            }
        }
        let symbol = automaton.symbol(&head.name(), children.len());
        automaton.push(Some(symbol), children.iter().copied(), rule.target);
        is_used.resize(automaton.symbols().len(), false);
        if !std::mem::replace(&mut is_used[symbol.index()], true) {
            first_uses.push((symbol, head.span()));
        }
    }
    (first_uses, stand_ins)
}

fn missing_finals(written: &Written) -> Option<Diagnostic> {
    if written.final_names.is_some() {
        return None;
    }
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
    first_uses: &[(SymbolId, Span)],
) -> impl Iterator<Item = Diagnostic> {
    let children = |count| counted(count, "child|children");
    let declared: HashMap<&str, _> =
        written.ops.iter().map(|(name, arity)| (&*name.text, (*arity, name.span))).collect();
    let exact: HashSet<_> = written.ops.iter().map(|(name, arity)| (&*name.text, *arity)).collect();
    let mut earlier: HashMap<&str, (usize, Span)> = HashMap::default();
    first_uses.iter().filter_map(move |&(symbol, span)| {
        let automaton = &written.automaton;
        let (name, arity) = (automaton.symbol_name(symbol).as_str(), automaton.arity(symbol));
        let before = earlier.insert(name, (arity, span));
        if exact.contains(&(name, arity)) {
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
            (None, None) if declared.is_empty() => None,
            (None, None) => Some(Diagnostic::warning(
                span,
                format!("the symbol `{shown}` is not declared"),
                format!("check its spelling, or add `{shown}:{arity}` to `Ops`"),
            )),
        }
    })
}
