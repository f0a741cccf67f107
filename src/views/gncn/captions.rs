//! A sentence for each step.

use super::run::{Parsing, Step};
use super::wording::{label_of, local_tree};
use crate::collections::IndexSet;
use crate::contract::code;
use crate::gncn::{Annotation, Cover, Kind, Role};
use crate::prose::{capitalized, counted, listed, thousands};
use crate::tree::NodeId;

impl Parsing {
    pub fn at_node(&self, node: NodeId) -> String {
        if node == NodeId::ROOT {
            format!("the root {}", label_of(&self.tree, node))
        } else {
            format!("the {} at {}", label_of(&self.tree, node), self.tree.last_steps(node, 12))
        }
    }

    pub fn caption(&self, step: Step) -> String {
        let grammar = self.grammar();
        match (step, self.cover()) {
            _ if grammar.rules.is_empty() => {
                "There are no rules yet; type one such as `α = (S a b)` under Rules.".into()
            }
            (Step::Split, _) => format!(
                "The {} split into {} one level deep, to be matched from the leaves up.",
                counted(grammar.rules.len(), "rule is|rules are"),
                counted(grammar.pieces.len(), "piece")
            ),
            (Step::Annotate(node), _) => self.annotation_caption(node),
            (Step::Prune(node), _) => self.pruning_caption(node),
            (Step::Pick(group), Some(cover)) => self.pick_caption(cover, group),
            (Step::Transfer(group), Some(cover)) => {
                let group = &cover.groups()[group];
                let rule = grammar.rule(group.rule);
                let what = if rule.target.is_some() {
                    "puts its right side into the target tree"
                } else {
                    "has no right side, so its own tree goes into the target"
                };
                format!(
                    "For the group from {}, {} {what}.",
                    self.at_node(group.nodes()[0]),
                    rule.name
                )
            }
            (_, Some(cover)) => self.conclusion(cover),
            (_, None) => format!("There is no cover: {}.", self.why_no_cover()),
        }
    }

    fn conclusion(&self, cover: &Cover) -> String {
        let groups = cover.groups().len();
        let gaps = match cover.groups().iter().filter(|group| !group.is_contiguous()).count() {
            _ if groups == 1 => String::new(),
            0 => ", none with a gap".into(),
            gaps => format!(", {} with a gap", thousands(gaps)),
        };
        let which = if cover.cost() == self.ranked[0].cost() {
            "The cheapest cover"
        } else {
            "This dearer cover"
        };
        let target = match (&self.target, groups) {
            (None, _) => "",
            (_, 1) => "; its right side is the target tree",
            _ => "; their right sides make the target tree",
        };
        format!(
            "{which} costs {} and has {}{gaps}{target}.",
            cover.cost(),
            counted(groups, "group")
        )
    }

    fn pruning_caption(&self, node: NodeId) -> String {
        let annotations = self.chart.annotations(node);
        let pruned_by = self.chart.pruned_by(self.grammar(), node);
        let losers: Vec<usize> = (0..pruned_by.len()).filter(|&i| pruned_by[i].is_some()).collect();
        let winners: IndexSet<usize> = pruned_by.into_iter().flatten().collect();
        let priced = |&i: &usize| {
            format!(
                "{} (cost {})",
                self.name(node, &annotations[i]),
                self.chart.cost(node, &annotations[i])
            )
        };
        let is = if losers.len() == 1 { "is" } else { "are" };
        let does = if winners.len() == 1 { "does" } else { "do" };
        format!(
            "{} {is} pruned, because {} {does} the same job for less.",
            listed(losers.iter().map(priced)),
            listed(winners.iter().map(priced))
        )
    }

    fn annotation_caption(&self, node: NodeId) -> String {
        let annotations = self.chart.annotations(node);
        let place = self.at_node(node);
        if annotations.is_empty() {
            return format!(
                "No piece of a rule fits {place} and its children, so the parse ends here."
            );
        }
        let names = listed(annotations.iter().map(|annotation| self.name(node, annotation)));
        let all = match annotations {
            [_] => format!("At {place}, {names} fits"),
            _ => format!("{} gets {names}", capitalized(&place)),
        };
        let carries = |annotation: &&Annotation| {
            matches!(self.parser.stacks.pop(annotation.stack), Some((Role::Unfinished(_), _)))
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
                format!("{all}; the unfinished {} is carried up past {}.", names[1], rule.name)
            }
            (true, false) => format!(
                "{all}; as {} is now whole, the {} that waited under its foot can go on.",
                rule.name, names[1]
            ),
            (false, true) => format!(
                "{all}; the unfinished {} is pushed on the stack until {} is whole.",
                names[1], rule.name
            ),
            (false, false) => format!("{all}; {} still waits on the stack.", names[1]),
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
                "no piece of a rule fits {} at {}",
                code(&local_tree(&self.tree, node), 80),
                self.tree.describe(node)
            ),
            None if !self.grammar().may_start(self.grammar().symbols.get(root)) => {
                format!("the root is {}, which `start` does not allow", code(root, 32))
            }
            None if self.chart.annotations(NodeId::ROOT).is_empty() => {
                format!("no initial tree is the single node {}", code(root, 32))
            }
            None => "the root has only unfinished pieces, which still need their tops".into(),
        }
    }
}
