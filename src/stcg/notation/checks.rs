//! Variables that cannot be bound, links without a partner, and rules that can never be used.

use crate::collections::{HashSet, IndexMap};
use crate::prose::listed;
use crate::stcg::grammar::{Call, Grammar, Head, Rule, Variable, patterns};
use crate::text::{Diagnostic, Span};
use crate::tree::NodeId;

/// `productive` says of each rule whether it derives any sentence.
pub(super) fn warn(grammar: &Grammar, productive: &[bool], diagnostics: &mut Vec<Diagnostic>) {
    let reached = reached(grammar);
    let mut is_cut = vec![false; grammar.rules.len()];
    grammar.cuts[grammar.rules.len()..].iter().for_each(|cut| is_cut[cut.rule] = true);
    for (i, rule) in grammar.rules.iter().enumerate() {
        check_links(rule, is_cut[i], diagnostics);
        let unused = |span, why: &str, hint: &str| {
            Diagnostic::warning(span, format!("{} can never be used: {why}", rule.name), hint)
        };
        let name = Span::new(rule.span.start, rule.span.start + rule.name.len());
        if let Some(call) = rule.calls.iter().find(|call| !can_fit(grammar, call)) {
            let wanted = &call.schema.label(NodeId::ROOT).text;
            let why = format!("the tree of {} never has the root `{wanted}`", listed(&call.names));
            diagnostics.push(unused(call.span, &why, "change the label, or name another rule"));
        } else if !productive[i] {
            let hint = "let one of its references name a rule that needs no other";
            diagnostics.push(unused(name, "its references never come to an end", hint));
        } else if !reached[i] {
            diagnostics.push(unused(
                name,
                "no start rule leads to it",
                "refer to it, or name it after `start`",
            ));
        }
    }
}

fn reached(grammar: &Grammar) -> Vec<bool> {
    let mut reached = vec![false; grammar.rules.len()];
    let (mut seen, mut pending) = (HashSet::default(), vec![Grammar::START]);
    while let Some(choice) = pending.pop() {
        for &cut in &grammar.choices[choice.index()].cuts {
            reached[grammar.cuts[cut.index()].rule] = true;
            let calls = grammar.rule_of(cut).calls.iter().map(|call| call.choice);
            pending.extend(calls.filter(|&choice| seen.insert(choice)));
        }
    }
    reached
}

fn can_fit(grammar: &Grammar, call: &Call) -> bool {
    let wanted = call.schema.label(NodeId::ROOT).head;
    grammar.choices[call.choice.index()].cuts.iter().any(|&cut| {
        match (wanted, grammar.rule_of(cut).tree.label(NodeId::ROOT).head) {
            (Head::Forest(_), _) | (_, Head::Forest(_)) | (Head::Class(..), Head::Class(..)) => {
                true
            }
            (Head::Fixed(label), other) | (other, Head::Fixed(label)) => {
                grammar.allows(other, label)
            }
        }
    })
}

/// In a rule that subreferences cut, a number may serve only to name a word in their pieces.
fn check_links(rule: &Rule, is_cut: bool, diagnostics: &mut Vec<Diagnostic>) {
    let in_schemas = rule.calls.iter().flat_map(|call| {
        patterns(&call.schema).take(if call.target.is_some() { 1 } else { usize::MAX })
    });
    let in_string = rule.string.iter().map(|element| (element.link, element.span));
    let left: Vec<_> = in_string.chain(in_schemas.map(|node| (node.link, node.span))).collect();
    let right: Vec<_> = patterns(&rule.tree).map(|node| (node.link, node.span)).collect();
    let mut compare =
        |ours: &[(Option<u32>, Span)], theirs: &[(Option<u32>, Span)], side, other| {
            let theirs: HashSet<u32> = theirs.iter().filter_map(|&(link, _)| link).collect();
            for &(link, span) in ours {
                if let Some(link) = link.filter(|link| !theirs.contains(link)) {
                    let message = format!("link {link} is only on the {side} side");
                    let hint =
                        format!("write `{link}:` before a {other} too, or remove the number");
                    diagnostics.push(Diagnostic::warning(span, message, hint));
                }
            }
        };
    compare(&right, &left, "tree", "word");
    if !is_cut {
        compare(&left, &right, "string", "node");
    }
}

pub(super) fn check_forests(rule: &Rule, diagnostics: &mut Vec<Diagnostic>) {
    let forests =
        |tree| patterns(tree).filter_map(|pattern| Some((pattern.forest()?, pattern.span)));
    let called: IndexMap<_, _> = rule.calls.iter().flat_map(|call| forests(&call.schema)).collect();
    let built: IndexMap<_, _> = forests(&rule.tree).collect();
    let name = |variable: &Variable| &rule.variables[variable.index()];
    for (variable, &span) in built.iter().filter(|(variable, _)| !called.contains_key(*variable)) {
        let message =
            format!("analysis can never bind `{}`: it is only in the tree", name(variable));
        let hint = "use it in a reference too, or under a node that a `where` derives";
        diagnostics.push(Diagnostic::error(span, message, hint));
    }
    for (variable, &span) in called.iter().filter(|(variable, _)| !built.contains_key(*variable)) {
        if !name(variable).is_empty() {
            let message =
                format!("generation can never bind `{}`: it is not in the tree", name(variable));
            let hint = "put it in the tree, or generation will try every value";
            diagnostics.push(Diagnostic::warning(span, message, hint));
        }
    }
}
