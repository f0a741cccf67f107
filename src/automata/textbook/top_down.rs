//! What statements mean when they are read from the root down: as a top-down automaton, or a grammar.

use super::bottom_up::is_variable;
use super::mistakes::changes_tree;
use super::rules::{Arrowed, Term};
use super::{Role, Statement, mistakes};
use crate::automata::grammar::{Productions, Written};
use crate::automata::timbuk::{MAX_MESSAGES, Token};
use crate::automata::{Formalism, Source};
use crate::collections::{HashSet, IndexSet};
use crate::prose::shortened;
use crate::text::{Diagnostic, Parsed, Span};
use crate::tree::{NodeId, Tree};

fn rules<'s, 'a>(statements: &'s [Statement<'a>]) -> impl Iterator<Item = &'s Arrowed<'a>> + Clone {
    statements
        .iter()
        .filter_map(|it| if let Statement::Rule(rule) = it { Some(rule) } else { None })
}

fn listed<'a>(statements: &[Statement<'a>], wanted: Role) -> Option<(Span, Vec<Token<'a>>)> {
    statements.iter().fold(None, |found, statement| match statement {
        Statement::List(role, span, list) if *role == wanted => {
            let (span, mut names) = found.unwrap_or((*span, Vec::new()));
            names.extend(list.iter().map(|it| it.name));
            Some((span, names))
        }
        _ => found,
    })
}

/// How many variables the rule has, if it looks like `q(f(x1, x2)) -> f(p(x1), r(x2))`. With only one
/// it looks like a bottom-up rule too.
fn variables_under_state(rule: &Arrowed) -> usize {
    let left = &rule.lefts[0];
    let &[symbol] = left.children() else { return 0 };
    let is_kept = rule.rights.iter().all(|it| it.head().text == left.tree.label(symbol).text);
    if is_kept { left.tree.children(symbol).len() } else { 0 }
}

/// Unlike `a -> q(a)`.
fn has_tree_on_right(rule: &Arrowed) -> bool {
    rule.rights.iter().any(|it| !it.is_bare() && it.leaves()[0].text != rule.lefts[0].head().text)
}

fn is_grammar(statements: &[Statement]) -> bool {
    rules(statements).all(|rule| rule.lefts[0].is_bare() && !rule.is_function)
}

pub(super) fn is_meant(statements: &[Statement]) -> bool {
    let has = |role| listed(statements, role).is_some();
    let variables = rules(statements).map(variables_under_state).max();
    let has_one_child = || rules(statements).all(|rule| rule.lefts[0].children().len() == 1);
    match variables {
        Some(2..) => true,
        _ if has(Role::Finals) => {
            is_grammar(statements) && rules(statements).any(has_tree_on_right)
        }
        Some(1) if has_one_child() => true,
        _ => has(Role::Initials) || variables.is_some() && is_grammar(statements),
    }
}

/// One right side of a state, and where it is written.
struct Production<'a> {
    state: Token<'a>,
    right: Tree<Token<'a>>,
    /// Whether the root is a symbol and its children are states. Otherwise the names decide.
    is_flat: bool,
    /// Whether the one node is a state.
    is_epsilon: bool,
    span: Span,
}

pub(super) fn read(
    text: &str,
    statements: &[Statement],
    mut diagnostics: Vec<Diagnostic>,
) -> Parsed<Source> {
    let mut productions = Vec::new();
    for rule in rules(statements) {
        for (left, right) in
            rule.lefts.iter().flat_map(|left| rule.rights.iter().map(move |it| (left, it)))
        {
            let span = if rule.rights.len() > 1 { right.span } else { rule.span };
            match production(text, left, right, rule.is_function, span) {
                Ok(production) => productions.push(production),
                Err(fault) => diagnostics.push(fault),
            }
        }
    }
    let initials = initial_states(statements, productions.first(), &mut diagnostics);
    let declared = listed(statements, Role::States).unwrap_or_default().1;
    let mut states: IndexSet<_> = initials.iter().chain(&declared).map(Token::name).collect();
    for Production { state, right, is_flat, is_epsilon, .. } in &productions {
        states.insert(state.name());
        let called = right.nodes().skip(usize::from(!is_epsilon)).filter(|_| *is_flat);
        states.extend(called.map(|node| right.label(node).name()));
    }
    let mut made = Productions::new(states.iter().map(|name| &**name));
    for initial in &initials {
        let state = made.automaton.state(&initial.name());
        made.automaton.set_final(state);
    }
    for statement in statements {
        if let Statement::List(Role::Symbols, _, list) = statement {
            for (name, arity) in list.iter().filter_map(|it| Some((it.name, it.arity?))) {
                made.automaton.symbol(&name.name(), arity);
            }
        }
    }
    let mut leaves = Vec::new();
    for Production { state, right, is_flat, is_epsilon, span } in &productions {
        let node = |node: NodeId| {
            let (name, arity) = (right.label(node).name(), right.children(node).len());
            let is_symbol = arity > 0 || *is_flat && !is_epsilon && node == NodeId::ROOT;
            match made.automaton.find_state(&name).filter(|_| !is_symbol) {
                Some(state) => Written::State(state),
                None => {
                    leaves.extend((!is_symbol).then_some(*right.label(node)));
                    Written::Symbol(made.automaton.symbol(&name, arity))
                }
            }
        };
        let nodes: Vec<_> = right.nodes().map(node).collect();
        let target = made.automaton.state(&state.name());
        if let Err(fault) = made.add(target, &nodes, *span) {
            diagnostics.push(fault);
            break;
        }
    }
    if !diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.extend(without_rules(&productions, &initials, &leaves));
    }
    let formalism = if is_grammar(statements) { Formalism::Grammar } else { Formalism::TopDown };
    Parsed::new(made.source(formalism), diagnostics)
}

fn initial_states<'a>(
    statements: &[Statement<'a>],
    first: Option<&Production<'a>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Token<'a>> {
    let mut initials = listed(statements, Role::Initials).map(|it| it.1);
    for statement in statements {
        match statement {
            Statement::Lone(name) if initials.is_none() => initials = Some(vec![*name]),
            Statement::Lone(name) => {
                diagnostics.push(mistakes::without_arrow(name.span(), name.text))
            }
            _ => {}
        }
    }
    match (initials, listed(statements, Role::Finals), first) {
        (Some(initials), ..) => initials,
        (None, Some((header, finals)), _) => {
            let message = "these rules go from the root down, so they start from initial states";
            let fault = Diagnostic::error(header, message, "write `Initial States`");
            diagnostics.push(fault.with_repair("Mend it", [(header, "Initial States".into())]));
            finals
        }
        (None, None, Some(first)) => {
            if !is_grammar(statements) {
                let hint = format!(
                    "add a line such as `Initial States {}`",
                    shortened(first.state.text, 40)
                );
                diagnostics.push(Diagnostic::error(
                    first.span,
                    "the automaton does not say which states are initial",
                    hint,
                ));
            }
            vec![first.state]
        }
        (None, None, None) => Vec::new(),
    }
}

fn production<'a>(
    text: &str,
    left: &Term<'a>,
    right: &Term<'a>,
    is_function: bool,
    span: Span,
) -> Result<Production<'a>, Diagnostic> {
    let flat = |state, symbol, children: Vec<Token<'a>>| {
        let right = Tree::unfold(None, |child: Option<Token<'a>>| match child {
            Some(child) => (child, Vec::new()),
            None => (symbol, children.iter().copied().map(Some).collect()),
        });
        Production { state, right, is_flat: true, is_epsilon: false, span }
    };
    let inside: Vec<_> = left.children().iter().map(|&child| *left.tree.label(child)).collect();
    let (state, symbol) = match (left.index_of_function().filter(|_| is_function), &inside[..]) {
        (Some(symbol), &[state]) => (state, symbol),
        (None, &[state, symbol]) if is_function || left.head().text.is_empty() => (state, symbol),
        (None, &[symbol]) => (left.head(), symbol),
        (None, []) if !right.head().text.is_empty() => {
            let (state, right) = (left.head(), right.tree.clone());
            return Ok(Production { state, right, is_flat: false, is_epsilon: false, span });
        }
        _ if right.is_bare() => {
            let turned = format!("{} -> {}", &text[right.span.range()], &text[left.span.range()]);
            let hint = format!(
                "write `{}`, or name `Final States` to read all rules from the leaves up",
                shortened(&turned, 80)
            );
            let fault = Diagnostic::error(
                span,
                "this rule goes up, but the automaton starts at the root",
                hint,
            );
            return Err(fault.with_repair("Turn it round", [(left.span.to(right.span), turned)]));
        }
        _ => return Err(Diagnostic::error(span, "this is no top-down rule", HINT)),
    };
    let variables: Vec<_> = left.leaves().into_iter().map(|it| it.text).collect();
    let has_variables = left.tree.height() == 2;
    if is_variable(&symbol)
        && !has_variables
        && right.tree.node_count() == 2
        && right.leaves()[0].text == symbol.text
    {
        return Ok(Production { is_epsilon: true, ..flat(state, right.head(), Vec::new()) });
    }
    let children = right.children().iter().map(|&child| *right.tree.label(child)).collect();
    let has_size = |size| right.children().iter().all(|&child| right.tree.size(child) == size);
    let keeps_variables = right.leaves().iter().map(|it| it.text).eq(variables.iter().copied());
    match right.head().text {
        "ε" | "✓" | "accept" if right.is_bare() && !has_variables => {
            Ok(flat(state, symbol, Vec::new()))
        }
        head if head != symbol.text && right.is_bare() && !has_variables => {
            Ok(flat(state, symbol, vec![right.head()]))
        }
        head if !head.is_empty() && head != symbol.text => Err(changes_tree(right.span)),
        _ if has_size(1)
            && (!has_variables
                || right.children().len() == variables.len() && !keeps_variables) =>
        {
            Ok(flat(state, symbol, children))
        }
        _ if has_size(2) && keeps_variables => Ok(flat(state, symbol, children)),
        _ if keeps_variables => {
            Err(Diagnostic::error(right.span, "each variable needs a state", HINT))
        }
        _ => Err(changes_tree(right.span)),
    }
}

const HINT: &str =
    "write a rule as `q(f(x1, x2)) -> f(p(x1), r(x2))`, or as `q(a) -> a` for a leaf";

/// Warns of initial states without rules, and of leaves that are named as the nonterminals are.
fn without_rules<'a>(
    productions: &[Production<'a>],
    initials: &[Token<'a>],
    leaves: &[Token<'a>],
) -> Vec<Diagnostic> {
    let style = |name: &str| match name.trim_end_matches(char::is_numeric) {
        stem if stem.len() < name.len() && !stem.is_empty() => Some(stem.to_owned()),
        stem => (stem.len() == 1 && stem.starts_with(char::is_uppercase)).then(String::new),
    };
    let mut known: HashSet<_> = productions.iter().map(|it| it.state.text).collect();
    let styles: HashSet<_> = known.iter().filter_map(|name| style(name)).collect();
    // `list` for `List`, unless the rule `List -> list` shows that it is meant.
    let mut lower_case: HashSet<_> =
        known.iter().filter(|it| it.len() > 2).map(|it| it.to_lowercase()).collect();
    for production in productions
        .iter()
        .filter(|it| it.right.label(NodeId::ROOT).text.eq_ignore_ascii_case(it.state.text))
    {
        lower_case.remove(&production.state.text.to_lowercase());
    }
    let leaves = leaves.iter().filter(move |leaf| {
        style(leaf.text).is_some_and(|it| styles.contains(&it)) || lower_case.contains(leaf.text)
    });
    let initials = initials.iter().map(|name| (name, "no tree comes from it"));
    let names = initials.chain(leaves.map(|name| (name, "it is taken for a leaf")));
    names
        .filter(move |it| known.insert(it.0.text))
        .map(|(name, effect)| {
            let message = format!("`{}` has no rule, so {effect}", shortened(name.text, 40));
            Diagnostic::warning(name.span(), message, "check its spelling, or give it a rule")
        })
        .take(MAX_MESSAGES)
        .collect()
}
