//! Shows one adjunction with the reader's own rules, before the parse first meets a foot.

use super::figure::elementary_mark;
use super::run::{Parsing, Step};
use crate::contract::{Frame, Stop};
use crate::draw::{Figure, Fit, Lens, Mark, Part, Picture, Region, Tags, Tone};
use crate::gncn::{Kind, PieceId, Rule};
use crate::tree::{NodeId, Tree};

/// Every step of a route is sent with each picture.
const MOST_STEPS: usize = 200;

impl Parsing {
    /// A host, the node of it, and the auxiliary tree that the cover adjoins there.
    fn first_adjunction(&self) -> Option<(&Rule, NodeId, &Rule)> {
        let groups = self.ranked.first()?.groups();
        let adjunctions = groups.iter().filter_map(|group| {
            let (host, at) = group.host?;
            Some((self.grammar().rule(groups[host].rule), at, self.grammar().rule(group.rule)))
        });
        let adjunctions = adjunctions.filter(|(.., guest)| guest.is_auxiliary);
        adjunctions.min_by_key(|(host, at, _)| (*at == NodeId::ROOT, host.is_auxiliary))
    }

    pub(super) fn stops_with_adjunction(&self) -> Vec<Stop> {
        let has_foot = |step: &Step| {
            matches!(*step, Step::Annotate(node)
                if self.chart.annotations(node).iter().any(|own| own.towards_foot().is_some()))
        };
        let first = (self.steps.len() <= MOST_STEPS).then(|| self.steps.iter().position(has_foot));
        let Some((first, _)) = first.flatten().zip(self.first_adjunction()) else {
            return Vec::new();
        };
        let mut stops = Vec::from_iter((0..self.steps.len()).map(|step| Stop::Steps(vec![step])));
        stops.insert(first, Stop::Introduction(first));
        stops
    }

    pub(super) fn adjunction_frame(&self) -> Option<Frame> {
        let (host, at, guest) = self.first_adjunction()?;
        let rules = [host, guest];
        // Each node is of the host, which is 0, or of the guest.
        let joined = Tree::unfold((0, NodeId::ROOT), |seed| {
            let (side, node) = match seed {
                (0, node) if node == at => (1, NodeId::ROOT),
                (1, node) if guest.source.label(node).kind == Kind::Foot => (0, at),
                other => other,
            };
            (
                (side, node),
                rules[side].source.children(node).iter().map(move |&child| (side, child)),
            )
        });
        // As the steps that follow have them, unless a rule is adjoined into itself.
        let colours = [0, 1].map(|side| {
            let depth = if side == 1 && std::ptr::eq(host, guest) { 2 } else { 0 };
            self.colour_of(rules[side].pieces[0].unwrap_or(PieceId::new(0)), depth)
        });
        let picture = |tree: &Tree<(usize, NodeId)>, name, title: &str| {
            let mark = |node| {
                let (side, own) = *tree.label(node);
                let tone = if (side, own) == (0, at) { Tone::Current } else { Tone::Plain };
                Mark { region: Some(side), tone, ..elementary_mark(rules[side].source.label(own)) }
            };
            let picture = Picture::of(tree, Lens::THUMBNAIL, mark).named(name).titled(title);
            Part::from(picture.with_regions(|side| Region {
                name: rules[side].name.to_string(),
                detail: String::new(),
                colour: colours[side],
                tone: Tone::Plain,
                tags: Tags::default(),
            }))
        };
        let alone = |side: usize| rules[side].source.map(|node, _| (side, node));
        let figure = Figure { fit: Fit::Wrap, ..Figure::default() }.row([
            picture(&alone(0), "host", "a rule"),
            Part::Sign("+".into()),
            picture(&alone(1), "guest", "one with a foot"),
            Part::Sign("=".into()),
            picture(&joined, "joined", "adjoined"),
        ]);
        let (label, host, guest) = (&host.source.label(at).label, &host.name, &guest.name);
        let caption = format!(
            "{guest} has a foot, marked *, so it can be adjoined: it goes into the middle of {host}, and the ringed {label} moves \
             down to the foot. That leaves a gap in {host}. From the leaves, the parse meets the lower part of {host} first, and \
             has to carry it up past {guest}."
        );
        Some(Frame { caption, figure, ..Frame::default() })
    }
}
