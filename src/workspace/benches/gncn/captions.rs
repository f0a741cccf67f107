//! A sentence for each step.

use super::run::{Parsing, Step};
use super::wording::local_tree;
use crate::gncn::{Annotation, Cover, Kind, StackId};
use crate::text::{capitalized, counted, listed};
use crate::tree::NodeId;

impl Parsing {
    pub fn at_node(&self, node: NodeId) -> String {
        if node == NodeId::ROOT {
            format!("the root {}", self.tree.label(node))
        } else {
            format!("the {} at {}", self.tree.label(node), self.tree.last_steps(node, 12))
        }
    }

    pub fn caption(&self, step: Step) -> String {
        let grammar = self.grammar();
        match (step, self.cover()) {
            (Step::Split, _) => format!(
                "The {} split into {} one level deep, to be matched from the leaves up.",
                counted(grammar.rules.len(), "rule is|rules are"),
                counted(grammar.pieces.len(), "piece")
            ),
            (Step::Annotate(node), _) => self.annotation_caption(node),
            (Step::Prune(node), _) => {
                let annotations = self.chart.annotations(node);
                let pruned: Vec<_> = self
                    .chart
                    .pruned_by(grammar, node)
                    .into_iter()
                    .enumerate()
                    .filter_map(|(i, by)| Some((i, by?)))
                    .collect();
                let priced = |i: usize| {
                    format!(
                        "{} at {}",
                        self.name(node, &annotations[i]),
                        self.chart.cost(node, &annotations[i])
                    )
                };
                let winners: crate::collections::IndexSet<usize> =
                    pruned.iter().map(|&(_, by)| by).collect();
                let (is, does) = (
                    if pruned.len() == 1 { "is" } else { "are" },
                    if winners.len() == 1 { "does" } else { "do" },
                );
                format!(
                    "{} {is} pruned, because {} {does} the same job for less.",
                    listed(pruned.iter().map(|&(i, _)| priced(i))),
                    listed(winners.iter().map(|&i| priced(i)))
                )
            }
            (Step::Pick(group), Some(cover)) => self.pick_caption(cover, group),
            (Step::Transfer(group), Some(cover)) => {
                let rule = grammar.rule(cover.groups()[group].rule);
                let what = if rule.target.is_some() {
                    "puts its right side into the target tree"
                } else {
                    "has no right side, so its own tree goes into the target"
                };
                format!("{} {what}.", rule.name)
            }
            (_, Some(cover)) => {
                let gaps = cover.groups().iter().filter(|group| !group.is_contiguous()).count();
                let gaps = if gaps == 0 {
                    "none with a gap".into()
                } else {
                    format!("{} with a gap", crate::text::thousands(gaps))
                };
                let which = if cover.cost() == self.ranked[0].cost() {
                    "The cheapest cover"
                } else {
                    "This dearer cover"
                };
                format!(
                    "{which} costs {} and has {}, {gaps}.",
                    cover.cost(),
                    counted(cover.groups().len(), "group")
                )
            }
            (_, None) => format!("There is no cover: {}.", self.why_no_cover()),
        }
    }

    fn annotation_caption(&self, node: NodeId) -> String {
        let annotations = self.chart.annotations(node);
        let place = self.at_node(node);
        if annotations.is_empty() {
            return format!(
                "No piece fits {place} with the sets of its children, so the parse ends here."
            );
        }
        let fit = if annotations.len() == 1 { "fits" } else { "fit" };
        let all = capitalized(&format!(
            "at {place}, {} {fit}",
            listed(annotations.iter().map(|annotation| self.name(node, annotation)))
        ));
        let carries = |annotation: &&Annotation| {
            annotation.stack != StackId::EMPTY && self.names(node, annotation, 3)[1].contains('.')
        };
        let Some(carrier) = annotations.iter().take(20).find(carries) else {
            return format!("{all}.");
        };
        let (names, (piece, rule)) =
            (self.names(node, carrier, 3), self.grammar().piece(carrier.piece));
        let foot_is_child = piece.spine.is_some_and(|spine| {
            rule.source.label(rule.source.children(piece.node)[spine]).kind == Kind::Foot
        });
        match (piece.node == NodeId::ROOT, foot_is_child) {
            (true, true) => {
                format!("{all}, and the unfinished {} is carried up past {}.", names[1], rule.name)
            }
            (true, false) => format!(
                "{all}, and as {} is now whole, the {} that waited under its foot can go on.",
                rule.name, names[1]
            ),
            (false, true) => format!(
                "{all}, and the unfinished {} is pushed on the stack until {} is whole.",
                names[1], rule.name
            ),
            (false, false) => format!("{all}, and {} still waits on the stack.", names[1]),
        }
    }

    fn pick_caption(&self, cover: &Cover, group: usize) -> String {
        let group = &cover.groups()[group];
        let (rule, place) = (self.grammar().rule(group.rule), self.at_node(group.nodes()[0]));
        let how = match group.host.map(|(host, _)| cover.groups()[host].name()) {
            None => format!("Going down from the top, {} is picked at {place}", rule.name),
            Some(host) if rule.is_auxiliary => {
                format!("{} is picked at {place}, adjoined into {host}", rule.name)
            }
            Some(host) => format!("{} is picked at {place}, substituted into {host}", rule.name),
        };
        let gap = if group.is_contiguous() { "" } else { " on both sides of a gap" };
        format!(
            "{how}; it takes {}{gap} and costs {}.",
            counted(group.nodes().len(), "node"),
            rule.cost
        )
    }

    fn why_no_cover(&self) -> String {
        let root = self.tree.label(NodeId::ROOT);
        match self.chart.dead_end {
            Some(node) => format!(
                "no piece fits `{}` at {}",
                local_tree(&self.tree, node),
                self.tree.describe(node)
            ),
            None if !self.grammar().may_start(self.grammar().symbols.get(root)) => {
                format!("the root is `{root}`, which `start` does not allow")
            }
            None if self.chart.annotations(NodeId::ROOT).is_empty() => {
                format!("no initial tree is the single node `{root}`")
            }
            None => "the root has only unfinished pieces, which still need their tops".into(),
        }
    }
}
