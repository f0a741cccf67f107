//! What the steps say on the way back down: each pick, each transfer, and the conclusion.

use super::run::Parsing;
use super::sums::added;
use crate::contract::code;
use crate::gncn::{Cover, Spot};
use crate::prose::{counted, listed, thousands};
use crate::tree::NodeId;

/// The annotation that `cover` has at `node`.
pub(super) fn picked(cover: &Cover, node: NodeId) -> Option<Spot> {
    Some(Spot { node, index: cover.places[node.index()].annotation? as usize })
}

impl Parsing {
    pub(super) fn pick_caption(&self, cover: &Cover, number: usize) -> String {
        let group = &cover.groups()[number];
        let (rule, top) = (self.grammar().rule(group.rule), group.nodes()[0]);
        let above = self.tree.parent(top).and_then(|parent| picked(cover, parent));
        let reason = match (above, picked(cover, top)) {
            (Some(above), Some(own)) => {
                let is_cheapest = self.sum(above).parts.iter().any(|part| part.0 == own);
                let built = if is_cheapest { "was built" } else { "can also be built" };
                format!(
                    "The {} above {built} on the {} here",
                    self.name_at(above),
                    self.name_at(own)
                )
            }
            (None, Some(own)) if cover.cost() == self.ranked[0].cost() => {
                format!(
                    "Now the way leads back down. No finished annotation of the root is cheaper than {}",
                    self.name_at(own)
                )
            }
            _ => "Now the way leads back down. This is not the cheapest cover".into(),
        };
        let gap = if group.is_contiguous() { "" } else { " in all, with a gap between them," };
        let cost_of = |i: usize| self.grammar().rule(cover.groups()[i].rule).cost;
        let before = added((0..number).map(cost_of));
        let so_far = match number {
            0 => String::new(),
            _ => format!(" So far that makes {before} + {} = {}.", rule.cost, before + rule.cost),
        };
        format!(
            "{reason}, so {} is picked at {}{}; it takes {}{gap} and costs {}.{so_far}",
            rule.name,
            self.at_node(top),
            self.attachment(cover, number),
            counted(group.nodes().len(), "node"),
            rule.cost
        )
    }

    /// Where a group goes, in terms of those that have been picked before it.
    fn attachment(&self, cover: &Cover, number: usize) -> String {
        let groups = cover.groups();
        let is_auxiliary = |i: usize| self.grammar().rule(groups[i].rule).is_auxiliary;
        let Some((host, _)) = groups[number].host else { return String::new() };
        if host < number {
            let how = if is_auxiliary(number) { "adjoined" } else { "substituted" };
            return format!(", {how} into {}", groups[host].name());
        }
        // It is adjoined at the root of a group that starts further down.
        let mut hosts =
            std::iter::successors(Some(host), |&i| groups[i].host.map(|(host, _)| host));
        match hosts.find(|&i| i < number || !is_auxiliary(i)).filter(|&i| i < number) {
            Some(outer) => format!(", in the gap of {}", groups[outer].name()),
            None => ", on top of a group that is still to come".into(),
        }
    }

    pub(super) fn transfer_caption(&self, cover: &Cover, number: usize) -> String {
        const MOST_WORDS: usize = 20;
        let group = &cover.groups()[number];
        let (rule, place) = (self.grammar().rule(group.rule), self.at_node(group.nodes()[0]));
        let start = format!("For the group from {place}, {}", rule.name);
        let Some(target) = self.target.as_ref().filter(|_| rule.target.is_some()) else {
            return format!("{start} has no right side, so its own tree goes into the target.");
        };
        let read = group.nodes().iter().filter(|&&node| self.tree.is_leaf(node));
        let read =
            Vec::from_iter(read.take(MOST_WORDS).map(|&node| self.tree.label(node).as_str()));
        let written =
            target.nodes().filter(|&node| target.is_leaf(node) && target.label(node).1 == number);
        let written =
            Vec::from_iter(written.take(MOST_WORDS).map(|node| target.label(node).0.as_str()));
        let words = match [read, written].map(|words| words.join(" ")) {
            [read, written] if read.is_empty() || written.is_empty() => String::new(),
            [read, written] => format!(": {} becomes {}", code(&read, 50), code(&written, 50)),
        };
        format!("{start} puts its right side into the target tree{words}.")
    }

    pub(super) fn conclusion(&self, cover: &Cover) -> String {
        let groups = cover.groups();
        let which =
            if cover.cost() == self.ranked[0].cost() { "The cheapest" } else { "This dearer" };
        let names = listed(groups.iter().map(|group| group.name()));
        let sum = match groups.len() {
            1 => format!("for its one group, {names}"),
            2..=5 => format!("= {}, for its groups {names}", self.terms_of_cover(cover, " + ")),
            many => format!(
                "= {}, for its {}",
                self.terms_of_cover(cover, " + "),
                counted(many, "group")
            ),
        };
        let gaps = match groups.iter().filter(|group| !group.is_contiguous()).count() {
            _ if groups.len() == 1 => String::new(),
            0 => " None has a gap.".into(),
            1 => " One has a gap.".into(),
            gaps => format!(" Of these, {} have a gap.", thousands(gaps)),
        };
        let target = match (&self.target, groups.len()) {
            (None, _) => "",
            (_, 1) => " Its right side is the target tree.",
            _ => " Their right sides make the target tree.",
        };
        format!("{which} cover costs {} {sum}.{gaps}{target}", cover.cost())
    }
}
