//! Where each cost comes from.

use super::picking::picked;
use super::run::Parsing;
use crate::collections::IndexMap;
use crate::gncn::{Cost, Cover, Spot};
use crate::prose::{counted, listed, thousands};
use crate::tree::NodeId;

/// More terms than this are added up before they are shown.
const MOST_TERMS: usize = 4;

/// The cost of an annotation, as `own` + `parts` + `detour` = `total`.
pub(super) struct Sum {
    /// A rule costs where its top is. Its lower pieces are free.
    own: Cost,
    pub parts: Vec<(Spot, Cost)>,
    /// A stack may stand for several. This is what the one in use costs more than the cheapest.
    detour: Cost,
    pub total: Cost,
}

impl Sum {
    fn below(&self) -> Vec<Cost> {
        let costs = self.parts.iter().map(|part| part.1);
        if self.parts.len() > MOST_TERMS { vec![added(costs)] } else { costs.collect() }
    }

    /// As in `3+6`, or empty if there is only one term.
    pub fn terms(&self) -> String {
        let detour = Some(self.detour).filter(|&cost| cost != Cost::ZERO);
        let terms: Vec<_> = [self.own].into_iter().chain(self.below()).chain(detour).collect();
        if terms.len() > 1 {
            Vec::from_iter(terms.iter().map(Cost::to_string)).join("+")
        } else {
            String::new()
        }
    }

    /// As in `@9 = 3+6`, so that on a card the total follows the name.
    pub fn total_first(&self) -> String {
        format!("@{} = {}", self.total, self.terms()).trim_end_matches([' ', '=']).into()
    }

    /// As in `3+6 = @9`.
    pub fn written(&self) -> String {
        equation(&self.terms(), self.total)
    }
}

pub(super) fn equation(terms: &str, total: Cost) -> String {
    if terms.contains(['+', '×']) { format!("{terms} = @{total}") } else { format!("@{total}") }
}

pub(super) fn added(costs: impl IntoIterator<Item = Cost>) -> Cost {
    costs.into_iter().fold(Cost::ZERO, |sum, cost| sum + cost)
}

impl Parsing {
    pub(super) fn cost(&self, spot: Spot) -> Cost {
        self.chart.cost(spot.node, self.chart.at(spot))
    }

    pub(super) fn sum(&self, spot: Spot) -> Sum {
        let (piece, rule) = self.grammar().piece(self.chart.at(spot).piece);
        let own = if piece.node == NodeId::ROOT { rule.cost } else { Cost::ZERO };
        let sources = self.chart.sources(&self.parser, &self.tree, spot).into_iter().flatten();
        let parts: Vec<_> = sources.map(|source| (source, self.cost(source))).collect();
        let (total, known) = (self.cost(spot), own + added(parts.iter().map(|part| part.1)));
        debug_assert!(known <= total, "an annotation costs less than its parts");
        Sum { own, parts, detour: total - known.min(total), total }
    }

    /// What the cover in view pays for an annotation that it picks. The chart has only the least cost.
    pub(super) fn sum_as_picked(&self, spot: Spot) -> Sum {
        let least = self.sum(spot);
        let Some(cover) = self.cover().filter(|_| self.chosen > 0) else { return least };
        let paid = |node| {
            let below =
                cover.groups().iter().filter(|group| self.tree.contains(node, group.nodes()[0]));
            added(below.map(|group| self.grammar().rule(group.rule).cost))
        };
        if paid(spot.node) == least.total {
            return least;
        }
        let children = self.tree.children(spot.node).iter();
        let parts = children.filter_map(|&child| Some((picked(cover, child)?, paid(child))));
        Sum { own: least.own, parts: parts.collect(), detour: Cost::ZERO, total: paid(spot.node) }
    }

    /// As in "α1 costs 4, and the β1+α1.1 below has cost 6, which makes 10 in all".
    pub(super) fn sum_in_words(&self, spot: Spot, sum: &Sum) -> String {
        let id = self.chart.at(spot).piece;
        let (name, (piece, rule)) = (self.grammar().piece_name(id), self.grammar().piece(id));
        let own = match (piece.node, sum.parts.is_empty()) {
            (NodeId::ROOT, true) => return format!("{name} fits whole, and costs {}", sum.own),
            (NodeId::ROOT, false) => format!("{name} costs {}", sum.own),
            (_, true) => {
                let rule = &rule.name;
                return format!(
                    "{name} is a lower piece of {rule}, and costs 0 until the top of {rule} is found"
                );
            }
            (_, false) => format!("{name} costs 0, as only the top of a rule has its cost"),
        };
        let names = listed(sum.parts.iter().map(|part| self.name_at(part.0)));
        let costs = listed(sum.below());
        let below = match sum.parts.len() {
            1 => format!("the {names} below has cost {costs}"),
            2..=MOST_TERMS => format!("the {names} below have costs {costs}"),
            many => format!("the {} below cost {costs} together", counted(many, "annotation")),
        };
        let detour = match sum.detour {
            Cost::ZERO => String::new(),
            detour => format!(", or {detour} more with the stack that is needed here"),
        };
        format!("{own}, and {below}{detour}, which makes {} in all", sum.total)
    }

    /// The costs of a cover's groups, joined by `plus`. Equal ones are counted if there are many.
    pub(super) fn terms_of_cover(&self, cover: &Cover, plus: &str) -> String {
        let costs = cover.groups().iter().map(|group| self.grammar().rule(group.rule).cost);
        if cover.groups().len() <= MOST_TERMS + 2 {
            return Vec::from_iter(costs.map(|cost| cost.to_string())).join(plus);
        }
        let mut alike = IndexMap::<Cost, Vec<Cost>>::default();
        costs.for_each(|cost| alike.entry(cost).or_default().push(cost));
        let term = |(cost, all): (&Cost, &Vec<Cost>)| match all.len() {
            1 => cost.to_string(),
            count => format!("{}×{cost}", thousands(count)),
        };
        let mut terms: Vec<_> = alike.iter().take(MOST_TERMS).map(term).collect();
        let rest = alike.values().skip(MOST_TERMS).flatten().copied();
        terms.extend((alike.len() > MOST_TERMS).then(|| added(rest).to_string()));
        terms.join(plus)
    }
}
