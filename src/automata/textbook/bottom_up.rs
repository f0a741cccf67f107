//! What statements mean in an automaton that reads from the leaves up.

use super::rules::{Arrowed, Term};
use super::{Declared, Role, Statement, mistakes};
use crate::automata::timbuk::{Token, Written};
use crate::prose::{counted, shortened};
use crate::text::{Diagnostic, Span};
use crate::tree::NodeId;

/// The symbol, unless it is an epsilon rule, and the children, if there are brackets.
type LeftSide<'a> = (Option<Token<'a>>, Option<Vec<Token<'a>>>);

pub(in crate::automata) fn add_statement<'a>(written: &mut Written<'a>, statement: Statement<'a>) {
    match statement {
        Statement::List(role, span, list) => add_list(written, role, span, list),
        Statement::Rule(rule) => {
            if let Err(fault) = add_rule(written, &rule) {
                let line = &written.text[rule.span.range()];
                written
                    .diagnostics
                    .push(mistakes::missing_keyword(rule.span, line).unwrap_or(fault));
            }
        }
        Statement::Lone(name) => {
            written.diagnostics.push(mistakes::without_arrow(name.span(), name.text))
        }
        Statement::Nothing => {}
    }
}

fn add_list<'a>(written: &mut Written<'a>, role: Role, span: Span, list: Vec<Declared<'a>>) {
    match role {
        Role::Symbols => {
            // In `{f(,), a}` a bare name is a leaf. In `{f, a}` the rules tell.
            let bare = list.iter().any(|it| it.arity.is_some()).then_some(0);
            written.ops.extend(list.iter().filter_map(|it| Some((it.name.into(), it.arity.or(bare)?))));
        }
        Role::States => list.iter().for_each(|it| written.list_state(&it.name.into())),
        Role::Finals | Role::SymbolsOrFinals => {
            written.final_names.get_or_insert_default().extend(list.iter().map(|it| it.name.into()));
        }
        Role::Initials => written.diagnostics.push(Diagnostic::warning(
            span,
            "an automaton that reads from the leaves up has no initial states, so these are ignored",
            "its rules for leaves, such as `a -> q`, start every run",
        )),
        Role::Rules | Role::Title => {}
    }
}

fn add_rule<'a>(written: &mut Written<'a>, rule: &Arrowed<'a>) -> Result<(), Diagnostic> {
    let text = |term: &Term| &written.text[term.span.range()];
    let mut parts = Vec::new();
    for left in &rule.lefts {
        for right in &rule.rights {
            let side = match rule.is_function {
                true => of_function(written, left),
                false => left_side(written.text, left, right)?,
            };
            parts.push((side, right.head(), format!("{} -> {}", text(left), text(right))));
        }
    }
    if parts.len() > 1 && !rule.is_function {
        let lines = Vec::from_iter(parts.iter().map(|it| it.2.as_str()));
        let message = format!("this stands for {}", counted(parts.len(), "rule"));
        let hint =
            format!("they are `{}`", shortened(&lines.join("`, `"), 80).trim_end_matches('`'));
        let warning = Diagnostic::warning(rule.span, message, hint);
        written
            .diagnostics
            .push(warning.with_repair("Write them out", [(rule.span, lines.join("\n"))]));
    }
    for ((symbol, children), target, _) in parts {
        written.add_rule(symbol, children.as_deref(), target, rule.span);
    }
    Ok(())
}

/// `δ_f(p, q)`, `δ(f, p, q)`, `δ(f(p, q))`, or with the symbol last if the alphabet shows it to be.
fn of_function<'a>(written: &Written, left: &Term<'a>) -> LeftSide<'a> {
    let labels = left.tree.nodes().skip(1).map(|node| *left.tree.label(node));
    let mut names: Vec<_> = labels.filter(|name| !name.text.is_empty()).collect();
    let is_symbol = |name: &Token| written.ops.iter().any(|op| op.0.text == name.name());
    if names.last().is_some_and(is_symbol) && !names.first().is_some_and(is_symbol) {
        names.rotate_right(1);
    }
    let symbol = left.index_of_function().or_else(|| (!names.is_empty()).then(|| names.remove(0)));
    (Some(symbol.unwrap_or(left.head())), Some(names))
}

fn left_side<'a>(
    text: &str,
    left: &Term<'a>,
    right: &Term<'a>,
) -> Result<LeftSide<'a>, Diagnostic> {
    let (head, span) = (left.head(), left.span.to(right.span));
    let children: Vec<_> = left.children().iter().map(|&child| *left.tree.label(child)).collect();
    let written = |term: &Term| &text[term.span.range()];
    if head.text.is_empty() && children.len() != 1 {
        let hint = format!("put it first, as in `f{}`", shortened(written(left), 40));
        return Err(Diagnostic::error(left.span, "this rule has no symbol", hint));
    }
    if right.is_bare() {
        let is_variable = |node| {
            left.tree.size(node) == 2 && is_variable(left.tree.label(left.tree.children(node)[0]))
        };
        if let Some(&inner) =
            left.children().iter().find(|&&it| !left.tree.is_leaf(it) && !is_variable(it))
        {
            let symbol = left.tree.label(inner);
            let hint = format!(
                "give `{0}` a rule of its own, `{0}(…) -> p`, and write `p` here",
                shortened(symbol.text, 40)
            );
            return Err(Diagnostic::error(
                symbol.span(),
                "the children in a rule are states, not trees",
                hint,
            ));
        }
        return Ok((
            Some(head).filter(|it| !it.text.is_empty()),
            (!left.is_bare()).then_some(children),
        ));
    }
    // What the state on the right holds must be the left side without its states.
    let held = Vec::from_iter(right.tree.nodes().skip(1).map(|node| right.tree.label(node).text));
    let is_wrapper = right.children().len() == 1;
    let variables = Vec::from_iter(left.leaves().into_iter().map(|leaf| leaf.text));
    let has_states = left.children().iter().all(|&child| left.tree.size(child) == 2);
    if is_wrapper && left.tree.node_count() == 2 && held == variables {
        Ok((None, Some(vec![head])))
    } else if is_wrapper
        && held[0] == head.text
        && has_states
        && (left.tree.is_leaf(NodeId::ROOT) && held.len() == 1
            || held[1..] == variables && right.tree.height() == 2)
    {
        Ok((Some(head), Some(children)))
    } else if left.is_bare() {
        let turned = format!("{} -> {}", written(right), written(left));
        let hint = format!(
            "with final states, rules go from the leaves up: write `{}`",
            shortened(&turned, 80)
        );
        let fault = Diagnostic::error(span, "this rule is the wrong way round", hint);
        Err(fault.with_repair("Turn it round", [(span, turned)]))
    } else if has_states {
        Err(mistakes::changes_tree(right.span))
    } else {
        let hint = "write only the state that the node gets";
        Err(Diagnostic::error(right.span, "after the arrow comes a state, not a tree", hint))
    }
}

/// `x`, `x1`, `y₂` or `t_1`.
pub(super) fn is_variable(name: &Token) -> bool {
    let index = name.text.strip_prefix(['x', 'y', 'z', 't', 'u', 'X']);
    index.is_some_and(|it| it.chars().all(|c| c.is_numeric() || "_{}'".contains(c)))
}
