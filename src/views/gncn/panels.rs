//! The inspector: which panels it has at a step, the node's annotations, and the derivations.

use super::figure::group_tags;
use super::run::{MOST_RANKED, Parsing, Step};
use super::settings::DERIVATION;
use super::sums::equation;
use super::why_not::Asked;
use super::wording::label_of;
use crate::contract::{Action, At, Block, Entry, Panel, current_if};
use crate::document::Editor;
use crate::draw::Tone;
use crate::gncn::{Cover, Spot, derivations_in_words};
use crate::prose::shortened;
use crate::tree::NodeId;

const KEY: &str = "The ringed annotation is drawn on the tree in colour, with * on its foot. Grey \
    is all that its cost includes, and what it was built on is ringed too. Point at another to draw that.";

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
        let step = self.steps[at.step];
        let is_selected = at.selected("input", &self.tree).is_some();
        let is_inquiring =
            is_selected || asked.is_some() || step == Step::Done && self.cover().is_none();
        let is_annotating = matches!(step, Step::Annotate(_) | Step::Prune(_));
        if step == Step::Split && self.steps.len() > 2 && !is_inquiring {
            return vec![self.pieces_panel(at), self.rules_panel(at).closed()];
        }
        // Only what the step is about is open.
        let mut panels = vec![
            self.set_panel(at)
                .open_if(is_inquiring || is_annotating || matches!(step, Step::Pick(_))),
            self.why_not_panel(at, asked).open_if(is_inquiring),
        ];
        if let Some(cover) = self.cover().filter(|_| step != Step::Split && !is_annotating) {
            let derivation = self.derivation_panel(cover, at);
            panels.insert(if panels[0].open { panels.len() } else { 0 }, derivation);
            panels.splice(..0, self.maker_panel(cover, at).into_iter().chain(self.tie_panel()));
            panels.push(self.ranking_panel(at).open_if(self.chosen > 0));
        }
        let pieces = self.pieces_panel(at).open_if(matches!(step, Step::Annotate(_)));
        panels.insert(if pieces.open { 1 } else { panels.len() }, pieces);
        panels.extend([self.rules_panel(at).closed(), self.automaton_panel(at).closed()]);
        panels.extend((step == Step::Done).then(|| self.editing_panel(at)));
        panels
    }

    /// The rule that made the selected node of the target tree.
    fn maker_panel(&self, cover: &Cover, at: &At) -> Option<Panel> {
        let target = self.target.as_ref()?;
        let node = at.selected("target", target)?;
        let group = target.label(node).group;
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
            let written = self.ranked[i].written(self.grammar()).take(30);
            let names = Vec::from_iter(written.map(|(_, group)| group.name())).join(" ");
            if names.is_empty() { "only otherwise".into() } else { shortened(&names, 70) }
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
