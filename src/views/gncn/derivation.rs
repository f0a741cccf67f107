//! The derivation tree, arranged like the picture.

use super::figure::group_tags;
use super::run::{Parsing, Step};
use crate::contract::{At, Block, Panel};
use crate::draw::{Edge, Lens, Mark, Picture, Tone};
use crate::gncn::Cover;
use crate::tree::{NodeId, Tree};

const KEY: &str =
    "Each rule hangs under the one that it goes into, at that place of that rule’s own tree.";
const STACKED: &str =
    " Trees that are stacked at one place hang side by side, the upper one first.";

impl Parsing {
    /// Where each group hangs. One that is adjoined at the root of an auxiliary tree lies above that
    /// in the picture, so it hangs beside it and not under it.
    fn hosts(&self, cover: &Cover) -> Vec<Option<(usize, NodeId)>> {
        let groups = cover.groups();
        let mut hosts = Vec::from_iter(groups.iter().map(|group| group.host));
        // Such a host starts further down, and so is settled first.
        for group in (0..groups.len()).rev() {
            if let Some((host, NodeId::ROOT)) = hosts[group]
                && self.grammar().rule(groups[host].rule).is_auxiliary
            {
                hosts[group] = hosts[host];
            }
        }
        hosts
    }

    pub(super) fn derivation_panel(&self, cover: &Cover, at: &At) -> Panel {
        let (groups, hosts) = (cover.groups(), self.hosts(cover));
        let rule = |group: usize| self.grammar().rule(groups[group].rule);
        // `otherwise` is left out, but for the way to a written rule.
        let (mut guests, mut is_shown) =
            (vec![Vec::new(); groups.len()], vec![false; groups.len()]);
        for (mut group, _) in cover.written(self.grammar()) {
            while let Some((host, at)) = hosts[group].filter(|_| !is_shown[group]) {
                guests[host].push((at, group));
                (is_shown[group], group) = (true, host);
            }
        }
        guests.iter_mut().for_each(|guests| guests.sort_unstable());
        let root = hosts.iter().position(Option::is_none).unwrap_or(0);
        let derivation =
            Tree::unfold(root, |group| (group, guests[group].iter().map(|&(_, guest)| guest)));

        let current = if let Step::Pick(group) = self.steps[at.step] { Some(group) } else { None };
        let in_view = cover.places[self.inspected(at).index()].group as usize;
        let centre =
            derivation.nodes().find(|&node| *derivation.label(node) == in_view).unwrap_or_default();
        let picture = Picture::of(&derivation, Lens { centre, ..Lens::THUMBNAIL }, |node| {
            let group = *derivation.label(node);
            let (is_picked, is_written) = (
                current.is_none_or(|current| group <= current),
                self.grammar().is_written(groups[group].rule),
            );
            let place =
                hosts[group].filter(|&(host, _)| self.grammar().is_written(groups[host].rule));
            let place = place.map(|(host, at)| match at {
                NodeId::ROOT => "at the root".into(),
                _ => format!("at {}.{}", rule(host).name, rule(host).source.last_steps(at, 6)),
            });
            Mark {
                colour: (is_picked && is_written).then(|| self.colours[group]),
                tone: match current {
                    Some(current) if current == group => Tone::Current,
                    _ if is_picked && is_written => Tone::Plain,
                    _ => Tone::Faded,
                },
                edge: if rule(group).is_auxiliary { Edge::Dashed } else { Edge::Solid },
                edge_label: place.unwrap_or_default(),
                tags: group_tags(cover, group),
                ..Mark::new(groups[group].name())
            }
        });
        let has_stack = groups.iter().zip(&hosts).any(|(group, &host)| group.host != host);
        let mut blocks = vec![Block::figure(picture)];
        let key = format!("{KEY}{}", if has_stack { STACKED } else { "" });
        blocks.extend((derivation.node_count() > 1).then_some(Block::Text(key)));
        let adjoins = (0..groups.len()).any(|group| rule(group).is_auxiliary);
        Panel::new("Derivation tree", blocks).detail(if adjoins { "dashed: adjoined" } else { "" })
    }
}
