//! What each step says, up to the picking.

use super::run::{Parsing, Step};
use super::wording::{label_of, local_tree};
use crate::collections::IndexMap;
use crate::contract::{At, code};
use crate::gncn::{Annotation, Kind, Role, Spot};
use crate::prose::{capitalized, counted, listed};
use crate::tree::NodeId;

impl Parsing {
    pub fn at_node(&self, node: NodeId) -> String {
        if node == NodeId::ROOT {
            format!("the root {}", label_of(&self.tree, node))
        } else {
            format!("the {} at {}", label_of(&self.tree, node), self.tree.last_steps(node, 12))
        }
    }

    pub fn caption(&self, at: &At) -> String {
        let grammar = self.grammar();
        match (self.steps[at.step], self.cover()) {
            _ if grammar.rules.is_empty() => {
                "There are no rules yet; type one such as `α = (S a b)` under Rules, or make one from nodes of this tree.".into()
            }
            (Step::Split, _) => format!(
                "The task is to cover this tree with the trees of the rules, as cheaply as possible. \
                 A rule costs the number after its @, or else 1. \
                 First the {} split into {} one level deep, to be matched from the leaves up.{}{}",
                counted(grammar.rules.len(), "rule is|rules are"),
                counted(grammar.pieces.len(), "piece"),
                match grammar.rules.iter().any(|rule| rule.source.nodes().any(|node| rule.source.label(node).kind == Kind::Site)) {
                    true => " At ↓, a rule takes the whole tree of another. Node 1.2 is the second child of the root’s first.",
                    false => " Node 1.2 is the second child of the root’s first.",
                },
                grammar.otherwise.map_or("", |_| " The nodes that only `otherwise` fits are passed over.")
            ),
            (Step::Annotate(node), _) => self.annotation_caption(node, self.featured(at)),
            (Step::Prune(node), _) => self.pruning_caption(node),
            (Step::Pick(group), Some(cover)) => self.pick_caption(cover, group),
            (Step::Transfer(group), Some(cover)) => self.transfer_caption(cover, group),
            (_, Some(cover)) => self.conclusion(cover),
            (_, None) => format!("There is no cover: {}.", self.why_no_cover()),
        }
    }

    /// What the node above sees of an annotation.
    pub(super) fn role_in_words(&self, spot: Spot) -> String {
        match self.chart.role(spot) {
            Role::Finished => format!("a finished {}", label_of(&self.tree, spot.node)),
            Role::Unfinished(piece) => {
                format!("an unfinished {}", self.grammar().piece_name(piece))
            }
        }
    }

    /// The sets of two or more annotations that are equally cheap and look the same from above.
    pub(super) fn ties(&self, node: NodeId) -> Vec<Vec<Spot>> {
        let (pruned_by, mut alike) = (self.pruned_by(node), IndexMap::<_, Vec<_>>::default());
        for spot in self.spots(node).filter(|spot| pruned_by[spot.index].is_none()) {
            let Annotation { item, piece, .. } = *self.chart.at(spot);
            alike
                .entry((item, self.grammar().piece(piece).0.takes_adjunction))
                .or_default()
                .push(spot);
        }
        alike.into_values().filter(|spots| spots.len() > 1).collect()
    }

    fn tie_sentence(&self, node: NodeId) -> Option<String> {
        let ties = self.ties(node);
        let tied = ties.first()?;
        let others = match ties.len() - 1 {
            0 => String::new(),
            others => format!(" {} like it.", counted(others, "other tie is|other ties are")),
        };
        Some(format!(
            "Note that {} tie: each is {} of cost {}, so all stay, and any will do.{others}",
            listed(tied.iter().map(|&spot| self.name_at(spot))),
            self.role_in_words(tied[0]),
            self.cost(tied[0]),
        ))
    }

    fn pruning_caption(&self, node: NodeId) -> String {
        let mut beaten = IndexMap::<usize, Vec<Spot>>::default();
        for (spot, winner) in self.spots(node).zip(self.pruned_by(node)) {
            if let Some(winner) = winner {
                beaten.entry(winner).or_default().push(spot);
            }
        }
        let priced = |&spot: &Spot| {
            let sum = self.sum(spot);
            format!("{} ({})", self.name_at(spot), sum.written().replace('@', "cost "))
        };
        let mut sentences = Vec::new();
        for (&index, losers) in beaten.iter().take(2) {
            let winner = Spot { node, index };
            let (is, it, them) =
                if losers.len() == 1 { ("is", "it", "it") } else { ("are", "each", "them") };
            let (losers, role) = (listed(losers.iter().map(priced)), self.role_in_words(winner));
            let reason = format!(
                ", so whatever can be built on {them} can be built on {} for less.",
                self.name_at(winner)
            );
            let ending = match node {
                NodeId::ROOT if self.chart.role(winner) == Role::Finished => {
                    ", which covers the whole tree, but it costs more."
                }
                _ if sentences.is_empty() => &reason,
                _ => ".",
            };
            sentences.push(format!(
                "{losers} {is} pruned. Like {}, {it} is {role}{ending}",
                priced(&winner)
            ));
        }
        let more: usize = beaten.values().skip(2).map(Vec::len).sum();
        sentences.extend(
            (more > 0).then(|| format!("{} pruned likewise.", counted(more, "more is|more are"))),
        );
        sentences.join(" ")
    }

    fn annotation_caption(&self, node: NodeId, featured: Option<Spot>) -> String {
        let place = self.at_node(node);
        let Some(featured) = featured else {
            return format!(
                "No piece of a rule fits {place} and its children, so the parse ends here."
            );
        };
        let names = listed(self.spots(node).map(|spot| self.name_at(spot)));
        let (noun, which) = match self.chart.annotations(node).len() {
            1 => ("annotation", "Here"),
            _ => ("annotations", "In the ringed one,"),
        };
        let mut sentences = vec![
            format!("{} gets the {noun} {names}.", capitalized(&place)),
            format!("{which} {}.", self.sum_in_words(featured, &self.sum(featured))),
        ];
        let carrying = self.carrying(featured);
        let has_room = carrying.is_none();
        sentences.extend(self.completing(featured).into_iter().chain(carrying));
        let finished_first =
            |&spot: &Spot| (self.chart.role(spot) != Role::Finished, self.cost(spot));
        let other = self.spots(node).filter(|&spot| spot != featured).min_by_key(finished_first);
        let other = other
            .filter(|_| has_room)
            .map(|spot| format!("By comparison, {}.", self.sum_in_words(spot, &self.sum(spot))));
        sentences.extend(self.tie_sentence(node).or(other));
        sentences.join(" ")
    }

    /// What an annotation does with an unfinished piece under its foot.
    fn carrying(&self, spot: Spot) -> Option<String> {
        let annotation = self.chart.at(spot);
        let (Role::Unfinished(waiting), _) = self.parser.stacks.pop(annotation.stack)? else {
            return None;
        };
        let (waiting, (piece, rule)) =
            (self.grammar().piece_name(waiting), self.grammar().piece(annotation.piece));
        let below = rule.source.children(piece.node)[piece.spine?];
        let lower = rule.pieces[below.index()].map(|piece| self.grammar().piece_name(piece));
        let source =
            self.chart.sources(&self.parser, &self.tree, spot)[annotation.towards_foot()?];
        let between = source.map(|source| self.grammar().piece(self.chart.at(source).piece));
        let between =
            between.filter(|(piece, _)| piece.node == NodeId::ROOT).map(|(_, rule)| &rule.name);
        let rule = &rule.name;
        Some(match (piece.node == NodeId::ROOT, lower) {
            (true, None) if between.is_some() => format!(
                "This {rule} is stacked on the {} below. That lower one is whole and paid for, so the name leaves it out, \
                 and keeps {waiting}, which is still unfinished.",
                between?
            ),
            (true, None) => {
                format!("The unfinished {waiting} under its foot is carried up past {rule}.")
            }
            (true, Some(lower)) => format!(
                "This {rule} uses up that {lower} and is whole, so the {waiting} that waited under it is now on top of the stack."
            ),
            (false, None) => format!(
                "The unfinished {waiting} under its foot waits on the stack until this {rule} is whole."
            ),
            (false, Some(_)) => format!("The unfinished {waiting} still waits on the stack."),
        })
    }

    /// Says so if an annotation takes up a piece of its own rule that was carried to it.
    fn completing(&self, spot: Spot) -> Option<String> {
        let (_, rule) = self.grammar().piece(self.chart.at(spot).piece);
        let lower = self.alignment(spot).map(|own| rule.pieces[own.index()]);
        let sources = self.chart.sources(&self.parser, &self.tree, spot);
        let mut needs = lower.zip(sources).filter_map(|(lower, source)| lower.zip(source));
        let (carried, _) = needs.find(|&(lower, source)| self.chart.at(source).piece != lower)?;
        let [own, carried] =
            [self.chart.at(spot).piece, carried].map(|piece| self.grammar().piece_name(piece));
        Some(format!(
            "It is the carried {carried} that {own} needs; the dashes cross the gap between them."
        ))
    }

    fn why_no_cover(&self) -> String {
        let (blame, tree) = (&self.blame, &self.tree);
        let why = match self.chart.dead_end.unwrap_or(NodeId::ROOT) == blame.node {
            true => self.how_it_ends(),
            false => {
                let local = code(&local_tree(tree, blame.node), 80);
                format!("{local} does not fit at {}", tree.describe(blame.node))
            }
        };
        let lacks_otherwise =
            (self.grammar().is_open || self.read.is_conll()) && self.grammar().otherwise.is_none();
        blame.advised(why, tree, |label| code(label, 32))
            + if lacks_otherwise {
                "; a line `otherwise @5` would cover what no rule is about"
            } else {
                ""
            }
    }

    fn how_it_ends(&self) -> String {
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
