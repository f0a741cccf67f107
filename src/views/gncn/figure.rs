//! The tree with its annotation sets and groups, and the target tree beside it.

use super::run::{Parsing, Step};
use crate::collections::sort_by_number;
use crate::contract::At;
use crate::draw::{Colour, Figure, Form, Lens, Mark, Note, Part, Picture, Region, Tags, Tone};
use crate::gncn::{Cover, Kind, Node, Pattern, StackId};
use crate::tree::{NodeId, Tree};

const LINES_ON_CARD: usize = 7;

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
        let asked = self
            .steps
            .get(at.step + 1)
            .filter(|_| at.predicts)
            .and_then(|next| if let Step::Annotate(node) = next { Some(*node) } else { None });
        let source = Picture::of(&self.tree, at.lens("input", &self.tree, current), |node| {
            let group = cover.map(|cover| cover.places[node.index()].group as usize);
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
            let mut notes = if shows_sets { self.card(node, at.step, choice) } else { Vec::new() };
            if asked == Some(node) {
                notes.splice(..notes.len().min(1), [Note::new("?", Tone::Current)]);
            }
            Mark {
                tone,
                region: group,
                notes,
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
            colour: Colour::nth(group),
            tone: match step {
                _ if group >= shown => Tone::Hidden,
                Step::Pick(current) | Step::Transfer(current) if current == group => Tone::Current,
                _ => Tone::Plain,
            },
            tags: group_tags(cover, group),
        };
        let source = source.with_regions(|group| region(group, picked, true));
        let Some(target) = self.target.as_ref().filter(|_| picked == usize::MAX) else {
            return Figure::of(source);
        };

        let built = if let Step::Transfer(group) = step { group + 1 } else { usize::MAX };
        let centre =
            target.nodes().find(|&node| target.label(node).1 + 1 == built).unwrap_or_default();
        let target = Picture::of(target, at.lens("target", target, centre), |node| {
            let (label, group) = target.label(node);
            let tone = if *group < built { Tone::Plain } else { Tone::Hidden };
            Mark {
                tone,
                region: Some(*group),
                tags: group_tags(cover, *group),
                ..Mark::new(label.as_str())
            }
        });
        let target = target
            .named("target")
            .titled("Target")
            .with_regions(|group| region(group, built, false));
        Figure::default().row([
            source.titled("Source").into(),
            Part::Sign("→".into()),
            target.into(),
        ])
    }

    /// The annotation set as it looks at `step`, with `choice` picked.
    fn card(&self, node: NodeId, step: usize, choice: Option<u32>) -> Vec<Note> {
        let (annotations, since) = (self.chart.annotations(node), self.annotated_at[node.index()]);
        let pruned_by = self.chart.pruned_by(self.grammar(), node);
        let note = |i: usize| {
            let tone = match choice {
                _ if step < since => Tone::Hidden,
                Some(choice) if choice as usize == i => Tone::Current,
                _ if step > since && pruned_by[i].is_some() => Tone::Struck,
                Some(_) => Tone::Faded,
                None => Tone::Plain,
            };
            let (detail, tags) = (
                format!("@{}", self.chart.cost(node, &annotations[i])),
                Tags::rule(self.rule_of(&annotations[i]).0),
            );
            Note { text: self.name(node, &annotations[i]), detail, tone, tags }
        };
        if let [only] = annotations
            && only.stack != StackId::EMPTY
        {
            // A lone annotation has room to show its stack as one, an entry on each line.
            let (top, names) = (note(0), self.names(node, only, LINES_ON_CARD - 1));
            if names.len() > 2 || self.grammar().piece(only.piece).0.node != NodeId::ROOT {
                let entry = |name: &String| {
                    Note::new(
                        format!("+{name}"),
                        if top.tone == Tone::Hidden { Tone::Hidden } else { Tone::Faded },
                    )
                };
                return [Note { text: names[0].clone(), ..top.clone() }]
                    .into_iter()
                    .chain(names[1..].iter().map(entry))
                    .collect();
            }
        }
        let mut order: Vec<usize> = (0..annotations.len()).collect();
        if order.len() > LINES_ON_CARD {
            sort_by_number(&mut order, |&i| {
                if choice == Some(i as u32) { -1 } else { pruned_by[i].is_some().into() }
            });
            order.truncate(LINES_ON_CARD - 1);
        }
        let mut notes: Vec<Note> = order.into_iter().map(note).collect();
        let more = annotations.len() - notes.len();
        notes.extend((more > 0).then(|| {
            Note::new(format!("{more} more"), if step < since { Tone::Hidden } else { Tone::Faded })
        }));
        notes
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
