//! The tree with its annotation sets and groups, and the target tree beside it.

use super::cards::Cards;
use super::run::{Parsing, Step};
use crate::collections::HashMap;
use crate::contract::At;
use crate::draw::{Figure, Fit, Form, Lens, Mark, Part, Picture, Region, Tags, Tone};
use crate::gncn::{Cover, Group, Kind, Made, Node, Pattern};
use crate::tree::{NodeId, Tree};
use std::collections::hash_map::Entry::Vacant;

/// A larger group would not be animated anyway.
const MOST_MOVING: usize = 150;

pub(super) fn group_tags(cover: &Cover, group: usize) -> Tags {
    Tags::of("group", group).and_rule(cover.groups()[group].rule.index())
}

impl Parsing {
    pub(super) fn figure(&self, at: &At, misfit: Option<NodeId>) -> Figure {
        let step = self.steps[at.step];
        let current = self.node_of(step);
        let picked = match step {
            Step::Split | Step::Annotate(_) | Step::Prune(_) => 0,
            Step::Pick(group) => group + 1,
            Step::Transfer(_) | Step::Done => usize::MAX,
        };
        let cover = self.cover().filter(|_| picked > 0);
        let shows_sets = picked < usize::MAX || cover.is_none() || self.program.keeps_sets;
        let probed = self.probed(at);
        let trace = probed.or_else(|| self.featured(at)).map(|spot| self.trace(spot));
        let has_tints = cover.is_none() || probed.is_some();
        let cards = Cards { parsing: self, step: at.step, has_tints, trace: trace.as_ref() };
        let is_written = |&group: &usize| {
            cover.is_some_and(|cover| self.grammar().is_written(cover.groups()[group].rule))
        };
        let source = Picture::of(&self.tree, at.lens("input", &self.tree, current), |node| {
            let group = cover.map(|cover| cover.places[node.index()].group as usize);
            let group = group.filter(is_written);
            let has_failed =
                self.cover().is_none() && (step == Step::Done || self.chart.dead_end == Some(node));
            let tone = match step {
                _ if misfit == Some(node) => Tone::Bad,
                _ if node != current => Tone::Plain,
                Step::Annotate(_) | Step::Done if has_failed => Tone::Bad,
                Step::Annotate(_) | Step::Prune(_) | Step::Pick(_) => Tone::Current,
                _ => Tone::Plain,
            };
            let is_picked = group.is_some_and(|group| group < picked);
            let choice =
                cover.filter(|_| is_picked).and_then(|cover| cover.places[node.index()].annotation);
            Mark {
                tone,
                region: group,
                notes: if shows_sets { cards.of(node, choice) } else { Vec::new() },
                key: Some(node.index() as u64),
                overlay: trace.as_ref().and_then(|trace| trace.overlay(&self.tree, node)),
                tags: cover
                    .zip(group)
                    .filter(|_| is_picked)
                    .map(|(cover, group)| group_tags(cover, group))
                    .unwrap_or_default(),
                ..Mark::new(self.tree.label(node).as_str())
            }
        });
        let Some(cover) = cover else { return Figure::of(source) };
        let region = |group: usize, shown: usize, with_cost: bool| Region {
            name: cover.groups()[group].name().into(),
            detail: if with_cost {
                format!("@{}", self.grammar().rule(cover.groups()[group].rule).cost)
            } else {
                String::new()
            },
            colour: self.colours[group],
            tone: match step {
                _ if group >= shown => Tone::Hidden,
                Step::Pick(current) | Step::Transfer(current) if current == group => Tone::Current,
                _ => Tone::Plain,
            },
            tags: group_tags(cover, group),
        };
        // The groups make way for an annotation that is pointed at.
        let shown = if probed.is_some() { 0 } else { picked };
        let source = source.with_groups(|group| region(group, shown, true));
        let Some(target) = self.target.as_ref().filter(|_| picked == usize::MAX) else {
            return Figure::of(source);
        };

        let built = if let Step::Transfer(group) = step { group + 1 } else { usize::MAX };
        let centre =
            target.nodes().find(|&node| target.label(node).group + 1 == built).unwrap_or_default();
        let origins = self.origins(cover, target, built - 1);
        let target = Picture::of(target, at.lens("target", target, centre), |node| {
            let Made { label, group, .. } = target.label(node);
            let tone =
                if *group < built || !is_written(group) { Tone::Plain } else { Tone::Hidden };
            Mark {
                tone,
                region: Some(*group).filter(is_written),
                key: Some((self.tree.node_count() + node.index()) as u64),
                born_from: origins.get(&node).map(|origin| origin.index() as u64),
                tags: group_tags(cover, *group),
                ..Mark::new(label.as_str())
            }
        });
        let mut target = target
            .named("target")
            .titled("Target")
            .with_groups(|group| region(group, built, false));
        target.order.clone_from(&self.target_order);
        let parts = [source.titled("Source").into(), Part::Sign("→".into()), target.into()];
        Figure { fit: Fit::Stack, ..Figure::default() }.row(parts)
    }

    /// For each target node of `group`, the source node that it sets out from: one with its label, or
    /// else the next leaf or inner node that is left, or else the top.
    fn origins(&self, cover: &Cover, target: &Tree<Made>, group: usize) -> HashMap<NodeId, NodeId> {
        let Some(sources) = cover.groups().get(group).map(Group::nodes) else {
            return HashMap::default();
        };
        let own: Vec<_> = target
            .nodes()
            .filter(|&node| target.label(node).group == group)
            .take(MOST_MOVING)
            .collect();
        let (mut left, mut origins) =
            (Vec::from_iter(sources.iter().take(MOST_MOVING)), HashMap::default());
        for by_label in [true, false] {
            for &node in &own {
                let is_like = |&&source: &&NodeId| match by_label {
                    true => *self.tree.label(source) == target.label(node).label,
                    false => self.tree.is_leaf(source) == target.is_leaf(node),
                };
                if let (Vacant(origin), Some(i)) =
                    (origins.entry(node), left.iter().position(is_like))
                {
                    origin.insert(*left.remove(i));
                }
            }
        }
        own.into_iter()
            .map(|node| (node, origins.get(&node).copied().unwrap_or(sources[0])))
            .collect()
    }
}

/// A node of an elementary tree.
pub(super) fn elementary_mark(node: &Node) -> Mark {
    let is_variable = matches!(node.pattern, Pattern::Slot(_));
    let form = if is_variable {
        Form::Variable
    } else if matches!(node.kind, Kind::Site | Kind::Foot) {
        Form::State
    } else {
        Form::Symbol
    };
    Mark { form, ..Mark::new(node.marked()) }
}

pub(super) fn elementary(tree: &Tree<Node>, failed: Option<NodeId>) -> Picture {
    let lens = Lens { centre: failed.unwrap_or_default(), ..Lens::THUMBNAIL };
    Picture::of(tree, lens, |node| Mark {
        tone: if failed == Some(node) { Tone::Bad } else { Tone::Plain },
        ..elementary_mark(tree.label(node))
    })
}
