//! What the steps say on the way back down: each pick, each transfer, and the conclusion.

use super::run::Parsing;
use super::sums::added;
use crate::contract::code;
use crate::gncn::{Cover, RuleId, Sentence, Spot};
use crate::prose::{counted, listed, thousands};
use crate::tree::NodeId;

/// The annotation that `cover` has at `node`.
pub(super) fn picked(cover: &Cover, node: NodeId) -> Option<Spot> {
    Some(Spot { node, index: cover.places[node.index()].annotation? as usize })
}

impl Parsing {
    fn rule_id(&self, spot: Spot) -> RuleId {
        self.grammar().piece(self.chart.at(spot).piece).0.rule
    }

    pub(super) fn pick_caption(&self, cover: &Cover, number: usize) -> String {
        let group = &cover.groups()[number];
        let (rule, top) = (self.grammar().rule(group.rule), group.nodes()[0]);
        let above = self.tree.parent(top).and_then(|parent| picked(cover, parent));
        let reason = match (above, picked(cover, top)) {
            (Some(above), Some(own)) if self.grammar().is_written(self.rule_id(above)) => {
                let is_cheapest = self.sum(above).parts.iter().any(|part| part.0 == own);
                format!(
                    "What was picked at {} {} the {} of cost {} just below it",
                    self.at_node(above.node),
                    if is_cheapest { "needs" } else { "can also do with" },
                    self.name_at(own),
                    self.sum_as_picked(own).total,
                )
            }
            (Some(_), Some(own)) => {
                format!(
                    "The `otherwise` above takes any finished tree, and {} is one",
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
        let so_far = match number == 0 || self.grammar().otherwise.is_some() {
            true => String::new(),
            false => {
                format!(" So far that makes {before} + {} = {}.", rule.cost, before + rule.cost)
            }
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
        if !self.grammar().is_written(groups[host].rule) {
            return String::new();
        } else if host < number {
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
        let written = target
            .nodes()
            .filter(|&node| target.is_leaf(node) && target.label(node).group == number);
        let written =
            Vec::from_iter(written.take(MOST_WORDS).map(|node| target.label(node).label.as_str()));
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
        let written = cover.written(self.grammar()).map(|(_, group)| group);
        let others = groups.len() - written.clone().count();
        let sum = match groups.len() {
            all if others == all => {
                "with `otherwise` on every node: no rule of yours is used".into()
            }
            _ if others > 0 => format!(
                "for {}, with {} left to `otherwise`",
                listed(written.clone().map(|group| group.name())),
                counted(others, "node")
            ),
            1 => format!("for its one group, {names}"),
            2..=5 => format!("= {}, for its groups {names}", self.terms_of_cover(cover, " + ")),
            many => format!(
                "= {}, for its {}",
                self.terms_of_cover(cover, " + "),
                counted(many, "group")
            ),
        };
        let gaps = match groups.iter().filter(|group| !group.is_contiguous()).count() {
            _ if groups.len() == 1 || others == groups.len() => String::new(),
            0 => " No group has a gap in the tree.".into(),
            1 => " One group has a gap in the tree.".into(),
            gaps => format!(" Of the groups, {} have a gap in the tree.", thousands(gaps)),
        };
        let sentence = Sentence::of(&self.read);
        let apart =
            written.filter(|group| group.is_contiguous() && sentence.stand_apart(group.nodes()));
        let apart = match listed(apart.map(|group| code(&sentence.phrase(group.nodes()), 50))) {
            none if none.is_empty() => none,
            apart => {
                format!(" The words {apart} stand apart in the sentence, but their nodes touch.")
            }
        };
        let translation = self.target_order.as_ref().and_then(|order| order.sentence());
        let target = match (&self.target, translation) {
            (None, _) => String::new(),
            (_, Some(words)) => {
                format!(" The target reads {}.", code(words.trim_end_matches(" ."), 160))
            }
            _ if groups.len() == 1 => " Its right side is the target tree.".into(),
            _ => " Their right sides make the target tree.".into(),
        };
        format!("{which} cover costs {} {sum}.{gaps}{apart}{target}", cover.cost())
    }
}
