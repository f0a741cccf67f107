//! Tells the reader that the target tree in view is not the only one of its cost.

use super::run::Parsing;
use super::settings::DERIVATION;
use crate::contract::{Block, Panel};
use crate::gncn::{Finding, Grammar, Tie};
use crate::prose::{capitalized, shortened};
use crate::text::{Diagnostic, TreeFormat, write_tree};
use crate::tree::Tree;

/// Follows the cost, in the heading and in the list of inputs.
pub(super) fn remark(tie: Option<&Tie>) -> &'static str {
    match tie.map(|tie| &tie.finding) {
        None => "",
        Some(Finding::Differs { .. }) => ", tied translations differ",
        Some(Finding::Unsettled { .. }) => ", too many ties to compare",
    }
}

/// It names no node, so that all inputs with the same tie share one warning.
pub(super) fn warning(grammar: &Grammar, tie: &Tie) -> Diagnostic {
    let [ours, theirs] = tie.rules.map(|rule| grammar.rule(rule));
    let message = match tie.finding {
        Finding::Differs { .. } => format!("for some trees, {}", tie.message()),
        Finding::Unsettled { .. } => {
            "some trees have too many cheapest derivations to compare their translations".into()
        }
    };
    let warning = Diagnostic::warning(ours.span, message, Tie::HINT);
    if ours.span == theirs.span {
        warning
    } else {
        warning.with_related(theirs.span, "another derivation has this rule there")
    }
}

impl Parsing {
    pub(super) fn tie_panel(&self) -> Option<Panel> {
        let tie = self.tie.as_ref()?;
        let mut blocks = vec![Block::Text(capitalized(&tie.message()) + ".")];
        if let Finding::Differs { rank, target } = &tie.finding {
            let [ours, theirs] = tie.rules.map(|rule| &self.grammar().rule(rule).name);
            let place = self.at_node(tie.node);
            blocks.push(Block::Text(if ours == theirs {
                format!("Two of them put different pieces of {ours} on {place}. The second gives:")
            } else {
                format!("The first has {ours} on {place}. Another has {theirs} there, and gives:")
            }));
            blocks.push(Block::Code(in_brief(target)));
            let (text, rank) =
                if self.chosen == *rank { ("Show the first", 0) } else { ("Show that one", *rank) };
            let show = Block::button(text, DERIVATION.set(rank));
            blocks.extend((rank < self.ranked.len()).then_some(show));
        }
        blocks.push(Block::Text(capitalized(Tie::HINT) + "."));
        Some(Panel::new("Tie", blocks))
    }
}

fn in_brief(tree: &Tree) -> String {
    shortened(&write_tree(tree, TreeFormat::Brackets), 400)
}
