//! What a picture says, for the formats that lay it out themselves.

use crate::draw::pieces::Piece;
use crate::draw::scene::Ink;
use crate::draw::{Colour, Form, Link, Mark, Part, Picture, Tone};
use crate::prose::counted;
use crate::tree::NodeId;

/// A line of small print under a node's label.
pub(super) enum Line {
    /// The name of the group that starts here.
    Tab(String),
    Note(String, Tone),
}

pub(super) fn visible_pieces(picture: &Picture) -> Vec<Piece<'_>> {
    let mut pieces = picture.pieces();
    pieces.retain(|piece| piece.region.tone != Tone::Hidden);
    pieces
}

pub(super) fn lines(picture: &Picture, pieces: &[Piece], node: NodeId) -> Vec<Line> {
    let shown = picture.nodes.label(node);
    let piece = pieces.binary_search_by_key(&node, |piece| piece.top).ok();
    let tab = piece.map(|piece| pieces[piece].tab()).filter(|tab| !tab.is_empty());
    let mut lines = Vec::from_iter(tab.map(Line::Tab));
    for note in shown.mark.notes.iter().filter(|note| note.tone != Tone::Hidden) {
        lines.push(Line::Note(format!("{} {}", note.text, note.detail).trim().into(), note.tone));
    }
    if let Some(triangle) = &shown.triangle {
        lines.push(Line::Note(format!("{} below", counted(triangle.nodes, "node")), Tone::Faded));
    }
    lines
}

pub(super) fn is_hidden(picture: &Picture, node: NodeId) -> bool {
    picture.nodes.label(node).mark.tone == Tone::Hidden
}

/// How a node, word, state or transition looks.
#[derive(Default)]
pub(super) struct Look {
    pub fill: Option<Ink>,
    pub outline: Option<Ink>,
    pub text: Option<Ink>,
}

impl Look {
    pub fn new(tone: Tone, tint: Option<Colour>) -> Self {
        let tint = tint.map(Ink::Soft);
        let (fill, outline) = match tone {
            Tone::Current => (tint.or(Some(Ink::AccentSoft)), Some(Ink::Accent)),
            Tone::Good => (tint.or(Some(Ink::GoodSoft)), Some(Ink::Good)),
            Tone::Bad => (Some(Ink::BadSoft), Some(Ink::Bad)),
            _ => (tint, None),
        };
        let text = matches!(tone, Tone::Faded | Tone::Struck).then_some(Ink::Muted);
        Self { fill, outline, text }
    }

    pub fn of_word(mark: &Mark) -> Self {
        Self::new(mark.tone, mark.colour)
    }

    pub fn of_node(picture: &Picture, node: NodeId) -> Self {
        let mark = &picture.nodes.label(node).mark;
        let region = picture.region_of(node).map(|region| &picture.regions[region]);
        let tint = region.filter(|region| region.tone != Tone::Hidden).map(|region| region.colour);
        let look = Self::new(
            mark.tone,
            tint.or(mark.colour).or(mark.overlay.and_then(|overlay| overlay.node)),
        );
        Self { outline: look.outline.or((mark.form != Form::Symbol).then_some(Ink::Line)), ..look }
    }
}

/// Neither format can strike text out, so a cross stands before it.
pub(super) fn crossed(text: &str, tone: Tone) -> String {
    format!("{}{text}", if tone == Tone::Struck { "✗ " } else { "" })
}

pub(super) fn link_ink(colour: Option<Colour>) -> Ink {
    colour.map_or(Ink::Line, Ink::Strong)
}

/// Where a node of the whole tree is in its picture.
pub(super) fn shown_as(picture: &Picture, node: NodeId) -> Option<NodeId> {
    picture.nodes.nodes().find(|&shown| {
        let shown = picture.nodes.label(shown);
        shown.node == node && shown.address.is_some()
    })
}

/// The name that both formats give to a node of the figure's part with this number.
pub(super) fn node_name(part: usize, shown: NodeId) -> String {
    format!("p{part}n{}", shown.index())
}

/// The names of a link's two ends, if both are in view among these numbered parts.
pub(super) fn ends(parts: &[(usize, &Part)], link: &Link) -> Option<(String, String)> {
    let end = |(name, node): (&str, NodeId)| {
        parts.iter().find_map(|&(i, part)| match part {
            Part::Tree(picture) if picture.name == name => {
                let shown = shown_as(picture, node).filter(|&shown| !is_hidden(picture, shown))?;
                Some(node_name(i, shown))
            }
            _ => None,
        })
    };
    end(link.from).zip(end(link.to))
}
