//! The TTT engine and its command line.

#[cfg(feature = "cli")]
mod commands;
#[cfg(feature = "cli")]
#[path = "../common/mod.rs"]
mod common;
mod departures;
mod language;
#[cfg(feature = "cli")]
mod layout;
mod limits;

use treelab::limits::Budget;
use treelab::ttt::{Error, Hit, Options, Rewriter, RuleSet, Sexp};

fn rewriter(rules: &str) -> Rewriter {
    Rewriter::new(RuleSet::parse(rules).into_result().unwrap_or_else(|it| panic!("{rules}: {it}")))
}

fn tree(text: &str) -> Sexp {
    Sexp::parse(text).unwrap()
}

fn spelled(hit: &Hit) -> Vec<String> {
    let run = |trees: &[Sexp]| trees.iter().map(Sexp::to_string).collect::<Vec<_>>().join(" ");
    let mut all: Vec<_> =
        hit.bindings.iter().map(|(name, trees)| format!("{name}={}", run(trees))).collect();
    all.sort();
    all
}

/// The bindings at the root, sorted, as in "_!=A; _*=B C".
fn bindings(pattern: &str, input: &str) -> Option<String> {
    let hit = rewriter(pattern).matches(&tree(input), &mut Budget::default()).unwrap();
    hit.map(|hit| spelled(&hit).join("; "))
}

fn matches(pattern: &str, input: &str) -> bool {
    bindings(pattern, input).is_some()
}

fn try_apply(rules: &str, input: &str, options: Options) -> Result<String, Error> {
    Ok(rewriter(rules).apply(&tree(input), options, &mut Budget::default())?.0.to_string())
}

fn apply(rules: &str, input: &str) -> String {
    try_apply(rules, input, Options::default()).unwrap()
}

/// All that reading `rules` has to say.
fn complaints(rules: &str) -> String {
    RuleSet::parse(rules)
        .diagnostics
        .iter()
        .map(|it| format!("{:?}: {it}\n", it.severity))
        .collect()
}
