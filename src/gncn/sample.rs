//! Random trees that a grammar derives.

use super::grammar::{Grammar, Kind, Pattern, Rule};
use crate::tree::{Label, NodeId, Tree};

const MOST_NODES: usize = 60;

#[derive(Clone, Copy)]
struct Seed<'a> {
    rule: &'a Rule,
    node: NodeId,
    /// Where the foot leads, in the list of suspended seeds.
    foot: usize,
    may_adjoin: bool,
}

/// `None` if this try met a site that nothing fills, or grew too large. From a random point on, it makes
/// `rounds` choices that keep the derivation growing, and then ends it.
pub(crate) fn sample(
    grammar: &Grammar,
    mut rounds: usize,
    random: &mut fastrand::Rng,
) -> Option<Tree> {
    let largest = grammar.rules.iter().map(|rule| rule.source.node_count()).max()?;
    let (most_work, is_stretched) = (2 * MOST_NODES + 3 * largest * (1 + rounds), rounds > 0);
    let (mut delay, mut last) = (random.u8(..6), None::<&Rule>);
    let repeats = random.bool();
    let has_site =
        |rule: &Rule| rule.source.nodes().any(|node| rule.source.label(node).kind == Kind::Site);
    let root = |rule: &Rule| rule.source.label(NodeId::ROOT).pattern;
    let pick = |random: &mut fastrand::Rng, suits: &dyn Fn(&Rule) -> bool| {
        let suitable: Vec<_> = grammar.rules.iter().filter(|rule| suits(rule)).collect();
        (!suitable.is_empty()).then(|| suitable[random.u32(..suitable.len() as u32) as usize])
    };
    let top = |rule, foot| Seed { rule, node: NodeId::ROOT, foot, may_adjoin: true };
    let may_start = |rule: &Rule| {
        grammar.start.is_empty()
            || grammar.start.iter().any(|&label| grammar.matches(root(rule), Some(label)))
    };
    let first = pick(random, &|rule| !rule.is_auxiliary && may_start(rule))?;
    let (mut suspended, mut work, mut is_whole) = (Vec::new(), 0, true);
    let tree = Tree::unfold(top(first, 0), |mut seed| {
        loop {
            work += 1;
            let node = seed.rule.source.label(seed.node);
            let is_open = seed.rule.pieces[seed.node.index()]
                .is_some_and(|piece| grammar.piece(piece).0.takes_adjunction);
            let is_growing = rounds > 0 && delay == 0;
            delay = delay.saturating_sub(u8::from(is_open || node.kind == Kind::Site));
            let fits = |rule: &Rule, is_auxiliary| {
                rule.is_auxiliary == is_auxiliary
                    && (root(rule) == node.pattern || node.pattern == Pattern::Ellipsis)
            };
            let mut growing = |random: &mut fastrand::Rng, is_auxiliary: bool| {
                let again = last.filter(|rule| repeats && fits(rule, is_auxiliary));
                let rule = again.or_else(|| {
                    pick(random, &|rule| {
                        fits(rule, is_auxiliary) && (is_auxiliary || has_site(rule))
                    })
                })?;
                (last, rounds) = (Some(rule), rounds - 1);
                Some(rule)
            };
            if work > most_work {
                is_whole = false;
                return (Label::default(), Vec::new());
            } else if node.kind == Kind::Foot {
                seed = suspended[seed.foot];
            } else if node.kind == Kind::Site {
                let wanted = match is_growing {
                    true => growing(random, false),
                    false => {
                        pick(random, &|rule| is_stretched && fits(rule, false) && !has_site(rule))
                    }
                };
                match wanted.or_else(|| pick(random, &|rule| fits(rule, false))) {
                    Some(rule) => seed = top(rule, 0),
                    None if grammar.otherwise.is_some() => {
                        return (word_for(grammar, node.pattern, random), Vec::new());
                    }
                    // Nothing fills this site, so the try is given up.
                    None => work = usize::MAX / 2,
                }
            } else if let Some(rule) = match seed.may_adjoin && is_open {
                true if is_growing => growing(random, true),
                true if !is_stretched && random.u8(..5) < 2 => {
                    pick(random, &|rule| fits(rule, true))
                }
                _ => None,
            } {
                suspended.push(Seed { may_adjoin: false, ..seed });
                seed = top(rule, suspended.len() - 1);
            } else {
                let mut children = Vec::new();
                for &node in seed.rule.source.children(seed.node) {
                    let times = match seed.rule.source.label(node).pattern {
                        Pattern::Ellipsis if work < MOST_NODES / 2 => random.usize(..5) / 2,
                        Pattern::Ellipsis => 0,
                        _ => 1,
                    };
                    children.extend(vec![Seed { node, may_adjoin: true, ..seed }; times]);
                }
                return (word_for(grammar, node.pattern, random), children);
            }
        }
    });
    is_whole.then_some(tree)
}

fn word_for(grammar: &Grammar, pattern: Pattern, random: &mut fastrand::Rng) -> Label {
    match pattern {
        Pattern::Exact(symbol) => grammar.symbols.name(symbol).clone(),
        Pattern::Slot(None) | Pattern::Ellipsis => {
            ["word", "other", "third"][usize::from(random.u8(..3))].into()
        }
        Pattern::Slot(Some(lexicon)) => {
            let words = &grammar.lexicons[lexicon];
            grammar.symbols.name(words.keys()[random.u32(..words.len() as u32) as usize]).clone()
        }
    }
}
