//! The rules drawn small, whole and in their pieces.

use super::figure::{elementary, elementary_mark};
use super::run::{Parsing, Step};
use crate::contract::{Action, At, Block, Entry, Panel, current_if};
use crate::document::Editor;
use crate::draw::{Figure, Lens, Mark, Part, Picture, Tags};
use crate::gncn::{Kind, PieceId};
use crate::prose::{counted, thousands};
use crate::tree::{NodeId, Tree};

impl Parsing {
    pub(super) fn rules_panel(&self, at: &At) -> Panel {
        let rules = &self.grammar().rules;
        let tile = |i: usize| {
            let rule = &rules[i];
            let mut parts = vec![elementary(&rule.source, None).into()];
            parts.extend(rule.target.iter().flat_map(|target| {
                [Part::Sign("→".into()), elementary(target, None).named("target").into()]
            }));
            let (detail, scene) =
                (format!("@{}", rule.cost), Some(Figure::default().row(parts).scene()));
            Entry {
                detail,
                scene,
                tags: Tags::rule(i),
                ..Entry::button(rule.name.as_str(), Action::reveal(Editor::Rules, rule.span))
            }
        };
        let (shown, pager) = at.page("rules", rules.len(), 12, 0);
        Panel::new("Elementary trees", vec![Block::Gallery(shown.map(tile).collect()), pager])
            .detail(thousands(rules.len()))
            .giving_nothing_away()
    }

    pub(super) fn pieces_panel(&self, at: &At) -> Panel {
        let grammar = self.grammar();
        let in_use = match self.steps[at.step] {
            Step::Annotate(node) | Step::Prune(node) => self.chart.annotations(node),
            _ => &[],
        };
        // The paper's types are about adjunction, so they wait until the parse has shown that.
        let has_types =
            !matches!(self.steps[at.step], Step::Split | Step::Annotate(_) | Step::Prune(_));
        let tile = |id: PieceId| {
            let (piece, rule) = grammar.piece(id);
            let one_level = Tree::unfold(piece.node, |node| {
                (
                    node,
                    if node == piece.node {
                        rule.source.children(node).to_vec()
                    } else {
                        Vec::new()
                    },
                )
            });
            let picture = Picture::of(&one_level, Lens::THUMBNAIL, |shown| {
                let (id, node) =
                    (*one_level.label(shown), rule.source.label(*one_level.label(shown)));
                let child_type = match (node.kind, rule.pieces[id.index()]) {
                    _ if shown == NodeId::ROOT => String::new(),
                    (_, Some(lower)) => grammar.piece_name(lower),
                    _ if !has_types => String::new(),
                    (Kind::Site, _) => "sub".into(),
                    (Kind::Foot, _) => "adj".into(),
                    _ => "none".into(),
                };
                Mark { edge_label: child_type, ..elementary_mark(node) }
            });
            let tone = current_if(in_use.iter().any(|annotation| annotation.piece == id));
            let detail = if piece.node == NodeId::ROOT && has_types {
                grammar.piece_type(id)
            } else {
                String::new()
            };
            Entry {
                detail,
                tone,
                scene: Some(Figure::of(picture).scene()),
                tags: Tags::rule(piece.rule.index()),
                ..Entry::new(grammar.piece_name(id))
            }
        };
        let (shown, pager) = at.page(
            "pieces",
            grammar.pieces.len(),
            12,
            in_use.first().map_or(0, |annotation| annotation.piece.index()),
        );
        let legend = Block::Text(format!(
            "A lower piece is named after its rule and its place there. {}",
            match has_types {
                true =>
                    "Each edge has the type that its child must have, and the corner says where a whole rule can be used.",
                false => "That name also stands on the edge where the piece belongs.",
            }
        ));
        let tiles = Block::Gallery(shown.map(PieceId::new).map(tile).collect());
        Panel::new("Split tree set", vec![legend, tiles, pager])
            .detail(counted(grammar.pieces.len(), "piece"))
            .giving_nothing_away()
    }
}
