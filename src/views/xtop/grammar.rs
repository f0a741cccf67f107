//! What is offered for a weighted grammar besides its derivations: random trees, and an intersection.

use super::loaded::{Loaded, failure};
use super::settings::{Command, DRAW, RANK};
use crate::contract::{Action, Block, Entry, Failure, Panel, Report};
use crate::document::{Editor, Workspace};
use crate::limits::Budget;
use crate::text::{Diagnostic, Span};
use crate::tree::Tree;
use crate::xtop::{Grammar, Semiring};

/// A tree that was drawn at random.
#[derive(Clone, Copy)]
pub(super) struct Draw {
    pub seed: usize,
    pub is_by_weight: bool,
}

/// The second editor, beside a grammar. Nothing in it keeps the first from running.
pub(super) fn read_second(text: &str, report: &mut Report) -> Option<Grammar> {
    let reading = report.read(Editor::Second, text);
    let warning = if reading.is_grammar() {
        match Grammar::lower(&reading).into_result() {
            Ok(grammar) => return Some(grammar),
            Err(it) => Diagnostic::warning(it.span, it.message, it.hint),
        }
    } else {
        Diagnostic::warning(
            Span::default(),
            "M is a grammar, so this transducer is not used",
            "for the outputs of the grammar's trees, make this M, press “Check all inputs…”, and give the grammar as the input language",
        )
    };
    report.add(Editor::Second, warning);
    None
}

/// `None` if the grammar derives no tree.
pub(super) fn draw(
    loaded: &Loaded,
    seed: usize,
    budget: &mut Budget,
) -> Result<Option<(Tree, Draw)>, Failure> {
    let nothing = Tree::leaf("".into());
    let forest =
        loaded.first.transducer.apply(&nothing, loaded.semiring, budget).map_err(failure)?;
    let mut sampler = forest.sampler(seed as u64, budget).map_err(failure)?;
    let tree = sampler.draw(budget)?.and_then(|output| forest.tree(&output));
    Ok(tree.map(|tree| (tree, Draw { seed, is_by_weight: sampler.is_by_weight() })))
}

pub(super) fn panel(loaded: &Loaded, drawn: Option<Draw>) -> Option<Panel> {
    let next = Action::All(vec![
        RANK.unset(),
        DRAW.set(drawn.map_or(1, |drawn| drawn.seed.saturating_add(1))),
    ]);
    let can_draw = loaded.semiring == Semiring::Real && !loaded.first.transducer.to_string;
    let mut buttons = Vec::from_iter(can_draw.then(|| Entry::button("Draw a random tree", next)));
    buttons.extend(loaded.second_grammar.as_ref().map(|_| Entry::command(Command::Intersect)));
    let chance = drawn.map(|drawn| match drawn.is_by_weight {
        true => "Each tree comes up with a chance in proportion to its weight.",
        false => "The weights of all trees have no finite sum, so each state chooses by the weights of its own rules.",
    });
    (!buttons.is_empty()).then(|| {
        let chance = chance.map(|text| Block::Text(text.into()));
        Panel::new("Grammar", [Block::Buttons(buttons)].into_iter().chain(chance).collect())
    })
}

pub(super) fn open_intersection(
    loaded: &Loaded,
    second: &Grammar,
    budget: &mut Budget,
) -> Result<Action, Failure> {
    let first = Grammar((*loaded.first.transducer).clone());
    let both = first.intersection(second, loaded.semiring, budget).map_err(failure)?;
    if both.rule_count() == 0 {
        return Err(Failure::refused("The two grammars have no tree in common"));
    }
    let mut workspace = Workspace::new("xtop", "The intersection of two grammars");
    workspace.rules = both.to_string();
    let is_tropical = loaded.semiring == Semiring::Tropical;
    workspace.notes = format!(
        "A tree's weight here is the {} of its weights in the two grammars. A state such as `<q,p>` pairs a state of each.",
        if is_tropical { "sum" } else { "product" }
    );
    if is_tropical {
        workspace.options.set("semiring", "tropical");
    }
    Ok(Action::Open(Box::new(workspace)))
}
