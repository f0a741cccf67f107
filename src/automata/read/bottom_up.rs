//! What statements mean in an automaton that reads from the leaves up.

use super::written::Written;
use super::{Source, resolve};
use crate::collections::HashSet;
use crate::prose::{counted, shortened};
use crate::rules::{
    Holds, MAX_MESSAGES, Name, Reading, Rule, Side, Statements, Term, changes_tree,
    looks_like_variable,
};
use crate::text::{Diagnostic, Parsed, Span};

/// The symbol, unless it is an epsilon rule, and the children, if there are brackets.
type LeftSide<'a> = (Option<Name<'a>>, Option<Vec<Name<'a>>>);

pub(super) fn lower(reading: &Reading) -> Parsed<Source> {
    let (read, mut written) = (&reading.statements, Written::new(reading.statements.text));
    // After a subset or product construction, `{p, q}` and `p|q` are the names of states.
    let children = read.rules.iter().flat_map(|rule| &read.left(rule).0[1..]).map(|node| node.name);
    let listed = read.lists.iter().flat_map(|list| &list.members).map(|member| member.name);
    let bare = children.chain(listed).filter(|name| !name.is_quoted).map(|name| name.text);
    let odd_names = bare.filter(|name| name.contains(['{', '|', '∅']));
    let odd_names = HashSet::from_iter(odd_names);
    let sets_are_states = odd_names.iter().any(|name| name.starts_with('{'));
    declare(&mut written, read, sets_are_states);
    for rule in &read.rules {
        let right = read.written(rule.right);
        let is_one_state = odd_names.contains(right)
            || sets_are_states && right.starts_with('{') && !right.starts_with("{{");
        let state = is_one_state.then(|| Name::at(read.text, rule.right));
        if let Err(fault) = add_rule(&mut written, read, rule, state) {
            written.diagnostics.push(reading.explain(rule.span, fault));
        }
        if let Some(limit) = too_large(&written, rule.span) {
            written.diagnostics.push(limit);
            break;
        } else if written.diagnostics.len() >= 2 * MAX_MESSAGES
            && written.diagnostics.last().is_some_and(Diagnostic::is_error)
        {
            break;
        }
    }
    resolve::resolve(written, reading)
}

pub(super) fn declare<'a>(written: &mut Written<'a>, read: &Statements<'a>, sets_are_states: bool) {
    let is_timbuk = read.text.starts_with("Ops") && read.title.is_some();
    let is_name = |name: Name| {
        sets_are_states && !name.text.contains(", ") || is_timbuk && !name.text.contains(',')
    };
    for list in &read.lists {
        let names = list.members.iter().map(|member| member.name);
        match (list.holds, list.braces) {
            (Holds::States, Some(name)) if is_name(name) => written.list_state(name),
            (Holds::States, _) => names.for_each(|name| written.list_state(name)),
            (Holds::Initials, _) => written.diagnostics.push(Diagnostic::warning(
                list.header.span(),
                "an automaton that reads from the leaves up has no initial states, so these are ignored",
                "its rules for leaves, such as `a -> q`, start every run",
            )),
            (Holds::Symbols | Holds::Finals, _) => {}
        }
    }
    written.diagnostics.extend(too_large(written, Span::default()));
}

fn too_large(written: &Written, span: Span) -> Option<Diagnostic> {
    let limit = written.check_size().err()?;
    Some(Diagnostic::limit(span, &limit, "split the automaton into smaller ones"))
}

/// `state` is all of the right side, if that is one name.
fn add_rule<'a>(
    written: &mut Written<'a>,
    read: &Statements<'a>,
    rule: &Rule,
    state: Option<Name<'a>>,
) -> Result<(), Diagnostic> {
    let (is_function, mut parts) = (read.is_function(rule), Vec::new());
    if rule.is_equation && !is_function {
        return Err(Diagnostic::error(
            rule.span,
            "this is an equation, not a rule",
            "write `->` for `=`",
        ));
    }
    for left in read.lefts(rule) {
        let term = Term(read.nodes(left));
        let side = |right| match is_function {
            true => Ok(of_function(read, term)),
            false => left_side(read, left, right),
        };
        if let Some(state) = state {
            parts.push((side(None)?, state));
            continue;
        }
        for right in read.rights(rule) {
            let hint = "write only the state that the node gets";
            let words = || {
                Diagnostic::error(
                    right.span,
                    "after the arrow comes one state, not several words",
                    hint,
                )
            };
            let target = read.term(right).ok_or_else(words)?;
            parts.push((side(Some((target, right.span)))?, target.head()));
        }
    }
    if parts.len() > 1 && !is_function && written.diagnostics.len() < MAX_MESSAGES {
        let line = |(left, right): (&Side, &Side)| {
            format!("{} -> {}", read.written(left.span), read.written(right.span))
        };
        let lines = Vec::from_iter(read.pairs(rule).map(line));
        let message = format!("this stands for {}", counted(parts.len(), "rule"));
        let hint =
            format!("they are `{}`", shortened(&lines.join("`, `"), 80).trim_end_matches('`'));
        let warning = Diagnostic::warning(rule.span, message, hint);
        let is_whole = rule.span.end == rule.right.end && state.is_none();
        written.diagnostics.push(
            warning.with_repair("Write them out", is_whole.then(|| (rule.span, lines.join("\n")))),
        );
    }
    for ((symbol, children), target) in parts {
        written.add_rule(symbol, children.as_deref(), target, rule.span);
    }
    Ok(())
}

/// `δ_f(p, q)`, `δ(f, p, q)`, `δ(f(p, q))`, or with the symbol last if the alphabet shows it to be.
fn of_function<'a>(read: &Statements, left: Term<'_, 'a>) -> LeftSide<'a> {
    let names = left.0[1..].iter().map(|node| node.name);
    let mut names = Vec::from_iter(names.filter(|name| !name.text.is_empty()));
    let is_symbol = |name: &Name| {
        read.members(Holds::Symbols).any(|symbol| symbol.name.value() == name.value())
    };
    if names.last().is_some_and(is_symbol) && !names.first().is_some_and(is_symbol) {
        names.rotate_right(1);
    }
    let symbol = left.index_of_function().or_else(|| (!names.is_empty()).then(|| names.remove(0)));
    (Some(symbol.unwrap_or(left.head())), Some(names))
}

fn left_side<'a>(
    read: &Statements<'a>,
    side: &Side,
    right: Option<(Term<'_, 'a>, Span)>,
) -> Result<LeftSide<'a>, Diagnostic> {
    let left = Term(read.nodes(side));
    let (head, children) = (left.head(), Vec::from_iter(left.children().map(Term::head)));
    if head.text.is_empty() && children.len() != 1 {
        let hint = format!("put it first, as in `f{}`", shortened(read.written(side.span), 40));
        return Err(Diagnostic::error(side.span, "this rule has no symbol", hint));
    }
    let Some((right, right_span)) = right.filter(|(right, _)| !right.is_bare()) else {
        let is_state = |child: &Term| {
            child.is_bare()
                || child.size() == 2
                    && child.leaves().all(looks_like_variable)
                    && !child.head().text.is_empty()
        };
        if let Some(inner) = left.children().find(|child| !is_state(child)) {
            let hint = format!(
                "give `{0}` a rule of its own, `{0}(…) -> p`, and write `p` here",
                inner.head().shown()
            );
            return Err(Diagnostic::error(
                inner.head().span(),
                "the children in a rule are states, not trees",
                hint,
            ));
        }
        return Ok((
            Some(head).filter(|head| !head.text.is_empty()),
            (!left.is_bare()).then_some(children),
        ));
    };
    // What the state on the right holds must be the left side without its states.
    let (held, has_states) =
        (right.child().filter(|_| !right.head().text.is_empty()), left.has_children_of(2));
    let is_kept = |held: Term| {
        held.head().text == head.text && held.arity() == left.arity() && held.has_children_of(1)
    };
    match held.filter(|held| held.leaves().eq(left.leaves())) {
        Some(held) if left.size() == 2 && held.size() == 1 => Ok((None, Some(vec![head]))),
        Some(held) if has_states && is_kept(held) => Ok((Some(head), Some(children))),
        _ if left.is_bare()
            && right.size() == 2
            && read.rules.iter().any(|rule| !read.left(rule).has_children_of(1)) =>
        {
            Err(changes_tree(right_span))
        }
        _ if left.is_bare() => {
            let (span, turned) = (
                side.span.to(right_span),
                format!("{} -> {}", read.written(right_span), head.text),
            );
            let hint = format!(
                "with final states, rules go from the leaves up: write `{}`",
                shortened(&turned, 80)
            );
            let fault = Diagnostic::error(span, "this rule is the wrong way round", hint);
            Err(fault
                .with_repair("Turn it round", right.has_children_of(1).then_some((span, turned))))
        }
        _ if has_states => Err(changes_tree(right_span)),
        _ => {
            let hint = "write only the state that the node gets";
            Err(Diagnostic::error(right_span, "after the arrow comes a state, not a tree", hint))
        }
    }
}
