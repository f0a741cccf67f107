//! The inspector: which panels it has at a step, the node's annotations, and the derivations.

use super::figure::group_tags;
use super::run::{MOST_RANKED, Parsing, Step};
use super::settings::DERIVATION;
use super::sums::equation;
use super::why_not::Asked;
use super::wording::label_of;
use crate::contract::{Action, At, Block, Entry, Panel, current_if};
use crate::document::Editor;
use crate::draw::{Colour, Edge, Lens, Mark, Picture, Tone};
use crate::gncn::{Cover, Group, Spot, derivations_in_words};
use crate::prose::shortened;
use crate::tree::NodeId;

const KEY: &str = "The ringed annotation is drawn on the tree in colour, with * on its foot. Grey \
    is all that its cost includes, and what it was built on is ringed too. Point at another to draw that.";
const DERIVATION_KEY: &str =
    "Each rule hangs under the one that it goes into, at that place of that rule’s own tree.";
const AT_A_ROOT: &str = " One that is adjoined at a rule’s root ends up above it in the big tree.";

impl Parsing {
    /// The selected node, or else the one that the step is about.
    pub(super) fn inspected(&self, at: &At) -> NodeId {
        at.selected("input", &self.tree).unwrap_or_else(|| match self.steps[at.step] {
            // A word has no annotations to show, but the piece above it has the misfit.
            Step::Done if self.tree.is_leaf(self.blame.node) => {
                self.tree.parent(self.blame.node).unwrap_or_default()
            }
            step => self.node_of(step),
        })
    }

    pub(super) fn panels(&self, at: &At, asked: Option<&Asked>) -> Vec<Panel> {
        let mut panels = vec![self.set_panel(at), self.why_not_panel(at, asked)];
        if self.steps[at.step] == Step::Split
            && self.steps.len() > 2
            && asked.is_none()
            && at.selected("input", &self.tree).is_none()
        {
            return vec![self.pieces_panel(at), self.rules_panel(at)];
        }
        if let Some(cover) = self.cover().filter(|_| {
            matches!(self.steps[at.step], Step::Pick(_) | Step::Transfer(_) | Step::Done)
        }) {
            panels.splice(..0, self.maker_panel(cover, at).into_iter().chain(self.tie_panel()));
            panels.extend([self.derivation_panel(cover, at), self.ranking_panel(at)]);
        }
        if matches!(self.steps[at.step], Step::Annotate(_)) {
            panels.insert(1, self.pieces_panel(at));
            panels.extend([self.automaton_panel(at), self.rules_panel(at)]);
        } else {
            panels.extend([self.automaton_panel(at), self.rules_panel(at), self.pieces_panel(at)]);
        }
        panels
    }

    /// The rule that made the selected node of the target tree.
    fn maker_panel(&self, cover: &Cover, at: &At) -> Option<Panel> {
        let target = self.target.as_ref()?;
        let node = at.selected("target", target)?;
        let group = target.label(node).1;
        let rule = self.grammar().rule(cover.groups()[group].rule);
        let reveal = Entry::button(rule.name.as_str(), Action::reveal(Editor::Rules, rule.span));
        let entry = Entry { tags: group_tags(cover, group), ..reveal };
        Some(Panel::new("Made by", vec![Block::List(vec![entry])]).detail(target.describe(node)))
    }

    fn set_panel(&self, at: &At) -> Panel {
        let node = self.inspected(at);
        let (annotations, since) = (self.chart.annotations(node), self.annotated_at[node.index()]);
        let pruned_by = self.pruned_by(node);
        let is_picking =
            !matches!(self.steps[at.step], Step::Split | Step::Annotate(_) | Step::Prune(_));
        let choice = self
            .cover()
            .filter(|_| is_picking)
            .and_then(|cover| cover.places[node.index()].annotation);
        let ties = self.ties(node).concat();
        let entry = |index: usize| {
            let spot = Spot { node, index };
            let role = self.role_in_words(spot);
            let is_picked = choice == Some(index as u32);
            let sum = if is_picked { self.sum_as_picked(spot) } else { self.sum(spot) };
            let least = match self.cost(spot) {
                least if least == sum.total => String::new(),
                least => format!(", though it can be built for {least}"),
            };
            let (tone, standing) = match pruned_by[index].filter(|_| at.step > since) {
                _ if is_picked => (Tone::Current, format!("picked: {role}")),
                Some(by) => (
                    Tone::Struck,
                    format!(
                        "pruned: {} is cheaper, and also {role}",
                        self.name(node, &annotations[by])
                    ),
                ),
                None if ties.contains(&spot) => (Tone::Plain, format!("{role}, in a tie")),
                None => (Tone::Plain, role),
            };
            Entry {
                detail: format!("@{}", sum.total),
                note: format!("{standing}; {}{least}", self.sum_in_words(spot, &sum)),
                tone,
                colour: self.tint_at(spot).filter(|_| !is_picking),
                tags: self.tags_at(spot),
                ..Entry::new(self.names(node, self.chart.at(spot), 12).join("+"))
            }
        };
        let text = |text: &str| vec![Block::Text(text.into())];
        let mut blocks = match annotations {
            _ if since == usize::MAX => text("The parse ended before it came to this node."),
            [] if self.tree.is_leaf(node) => text("A word needs no annotation; its type is none."),
            _ if at.step < since => text("The parse has not come to this node yet."),
            [] => text("No piece of a rule fits here."),
            _ => at.list("set", annotations.len(), 12, choice.unwrap_or(0) as usize, entry),
        };
        blocks.extend(self.featured(at).map(|_| Block::Text(KEY.into())));
        Panel::new("Annotations", blocks).giving_nothing_away().detail(format!(
            "{} at {}",
            shortened(&label_of(&self.tree, node), 16),
            self.tree.describe(node)
        ))
    }

    fn derivation_panel(&self, cover: &Cover, at: &At) -> Panel {
        let derivation = cover.derivation();
        let (picked, current) = if let Step::Pick(group) = self.steps[at.step] {
            (group, Some(group))
        } else {
            (usize::MAX, None)
        };
        let in_view = cover.places[self.inspected(at).index()].group as usize;
        let centre =
            derivation.nodes().find(|&node| *derivation.label(node) == in_view).unwrap_or_default();
        let picture = Picture::of(&derivation, Lens { centre, ..Lens::THUMBNAIL }, |node| {
            let (i, group) = (*derivation.label(node), &cover.groups()[*derivation.label(node)]);
            let address = group.host.map(|(host, at)| {
                self.grammar().rule(cover.groups()[host].rule).source.last_steps(at, 6)
            });
            Mark {
                colour: (i <= picked).then(|| Colour::nth(i)),
                tone: if current == Some(i) {
                    Tone::Current
                } else if i > picked {
                    Tone::Faded
                } else {
                    Tone::Plain
                },
                edge: if self.grammar().rule(group.rule).is_auxiliary {
                    Edge::Dashed
                } else {
                    Edge::Solid
                },
                edge_label: address.map_or(String::new(), |address| {
                    if address.is_empty() {
                        "at its root".into()
                    } else {
                        format!("at its {address}")
                    }
                }),
                tags: group_tags(cover, i),
                ..Mark::new(group.name())
            }
        });
        let adjoins =
            cover.groups().iter().any(|group| self.grammar().rule(group.rule).is_auxiliary);
        let is_at_a_root = |group: &Group| group.host.is_some_and(|(_, at)| at == NodeId::ROOT);
        let more = if cover.groups().iter().any(is_at_a_root) { AT_A_ROOT } else { "" };
        let mut blocks = vec![Block::figure(picture)];
        blocks.extend(
            (cover.groups().len() > 1).then(|| Block::Text(format!("{DERIVATION_KEY}{more}"))),
        );
        Panel::new("Derivation tree", blocks).detail(if adjoins { "dashed: adjoined" } else { "" })
    }

    /// Tells a cover from another with the same rules in the same order, by a group that starts elsewhere.
    fn where_it_differs(&self, rank: usize) -> String {
        let ours = self.ranked[rank].groups();
        let is_twin = |cover: &Cover| {
            cover.groups().iter().map(|group| group.rule).eq(ours.iter().map(|group| group.rule))
        };
        let mut twins = self.ranked.iter().filter(|cover| is_twin(cover));
        let moved = twins.find_map(|twin| {
            ours.iter().zip(twin.groups()).find(|(a, b)| a.nodes()[0] != b.nodes()[0])
        });
        moved.map_or(String::new(), |(group, _)| {
            format!("{} at {}", group.name(), self.tree.describe(group.nodes()[0]))
        })
    }

    fn ranking_panel(&self, at: &At) -> Panel {
        let names = |i: usize| {
            let names: Vec<&str> =
                self.ranked[i].groups().iter().take(30).map(|group| group.name()).collect();
            shortened(&names.join(" "), 70)
        };
        let entry = |i: usize| Entry {
            detail: equation(&self.terms_of_cover(&self.ranked[i], "+"), self.ranked[i].cost()),
            note: self.where_it_differs(i),
            tone: current_if(i == self.chosen),
            ..Entry::button(names(i), DERIVATION.set(i))
        };
        let mut blocks = at.list("derivations", self.ranked.len(), 8, self.chosen, entry);
        match self.ranked.len() {
            listed if self.chart.derivations.to_u64() == Some(listed as u64) => {}
            MOST_RANKED => {
                blocks.push(Block::Text(format!("These are the {MOST_RANKED} cheapest.")))
            }
            _ => blocks.push(Block::Text("This parse is too large to list the others.".into())),
        }
        Panel::new("By cost", blocks).detail(derivations_in_words(&self.chart.derivations))
    }
}
