//! The gallery of small accepted and rejected trees. It is redone at every keystroke, so each
//! search gets little work and gives up quietly.

use super::machine::{Machine, term};
use super::settings::{MODE, Mode};
use crate::automata::Automaton;
use crate::contract::{Action, Block, Entry, Panel};
use crate::draw::{Figure, Lens, Picture, Tone};
use crate::limits::{Budget, LimitReached};
use crate::prose::{counted, shortened};
use crate::tree::Tree;

/// Few enough to leave the transition table in view.
const SHOWN: usize = 3;
/// If the complement is too large, rejected trees are looked for among this many smallest trees.
const TRIED: usize = 200;

fn budget(automaton: &Automaton, trees: usize) -> Budget {
    Budget::new(200_000 + 50 * automaton.rule_count() as u64 + 5_000 * trees as u64)
}

pub(super) fn accepted(automaton: &Automaton, count: usize) -> Result<Vec<Tree>, LimitReached> {
    automaton.smallest_trees(count, &mut budget(automaton, count))
}

/// The smallest rejected trees over the automaton's symbols. An empty list means there are none.
pub(super) fn rejected(automaton: &Automaton, count: usize) -> Result<Vec<Tree>, LimitReached> {
    let trees = accepted(&automaton.universal()?, TRIED)?;
    let (tried_all, budget) = (trees.len() < TRIED, &mut budget(automaton, count));
    let mut found = Vec::new();
    for tree in trees {
        if found.len() < count && !automaton.run(&tree, budget)?.is_accepted() {
            found.push(tree);
        }
    }
    if found.len() == count || tried_all {
        return Ok(found);
    }
    let exact = automaton.complement(budget).and_then(|complement| accepted(&complement, count));
    exact.or_else(|limit| if found.is_empty() { Err(limit) } else { Ok(found) })
}

pub(super) fn is_infinite(automaton: &Automaton) -> bool {
    automaton.is_finite(&mut budget(automaton, 0)) == Ok(false)
}

pub(super) fn panel(machine: &Machine) -> Panel {
    let automaton = &machine.automaton;
    let accepted = accepted(automaton, SHOWN + 1);
    let (size, reason) = match (automaton.pumping_rule(&mut budget(automaton, 0)), &accepted) {
        (Ok(Some(_)), _) if automaton.is_unranked() => ("infinite".into(), None),
        (Ok(Some(rule)), _) => {
            let rule = machine.rule_text(rule);
            (
                "infinite".into(),
                Some(format!("There is no largest accepted tree, as `{rule}` can repeat.")),
            )
        }
        (_, Ok(trees)) if trees.is_empty() => ("empty".into(), None),
        (_, Ok(trees)) if trees.len() <= SHOWN => (counted(trees.len(), "tree"), None),
        (Ok(None), _) => ("finite".into(), None),
        (Err(_), _) => (String::new(), None),
    };
    let none_rejected = match accepted.as_ref().is_ok_and(Vec::is_empty) {
        true => "Without a rule for a leaf, these symbols make no tree at all.",
        false => "Every tree over these symbols is accepted.",
    };
    let mut blocks = gallery(
        accepted,
        "accepted",
        Tone::Good,
        "No tree is accepted: none reaches a final state.",
    );
    blocks.extend(gallery(rejected(automaton, SHOWN), "rejected", Tone::Bad, none_rejected));
    blocks.extend(reason.map(Block::Text));
    Panel::new("Language", blocks).detail(size)
}

pub(super) fn gallery(
    trees: Result<Vec<Tree>, LimitReached>,
    kind: &str,
    tone: Tone,
    if_none: &str,
) -> Vec<Block> {
    let tile = |tree: &Tree| {
        let text = term(tree);
        let run = Action::All(vec![MODE.set(Mode::Run), Action::ShowInput(text.clone())]);
        let scene = Figure::of(Picture::plain(tree, Lens::THUMBNAIL)).scene();
        Entry { tone, scene: Some(scene), ..Entry::button(shortened(&text, 40), run) }
    };
    match trees {
        Err(_) => vec![Block::Text(format!("A quick search found no small {kind} tree."))],
        Ok(trees) if trees.is_empty() => vec![Block::Text(if_none.into())],
        Ok(trees) => vec![
            Block::Text(format!("Smallest {kind} trees")),
            Block::Gallery(trees.iter().take(SHOWN).map(tile).collect()),
        ],
    }
}
