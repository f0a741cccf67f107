//! What stands on the line, what joins it, and the room that each takes.

use super::super::figure::{Arcs, Colour, Picture, Print, Tone};
use super::super::labels::{LABEL_SIZE, SMALL_SIZE};
use super::super::metrics::Subscripts;
use super::super::scene::{Ink, Text};
use super::super::triangles::{self, Column};
use crate::tree::{Dependent, NodeId};

/// Between a label's text and its box.
pub(super) const INSET: f32 = 4.0;
const PHRASE: Column = Column { width: 130, lines: 2 };

/// A word, or a folded phrase.
pub(super) struct Unit {
    /// Of a phrase, its head.
    pub word: Dependent,
    /// The words of a phrase, in lines.
    pub phrase: Option<Vec<String>>,
    /// Those features of a word that the step picks out, each with its text.
    pub features: Vec<(NodeId, String)>,
    pub width: f32,
}

pub(super) struct Link {
    /// Units. The root has no head.
    pub head: Option<usize>,
    pub dependent: usize,
    /// With a name and a colour, it is no relation but bridges the gap in that group.
    pub gap: Option<(String, Colour)>,
    pub label_width: f32,
    /// How far from the middle of its head it sets out, so that a head's arcs stay apart.
    pub offset: f32,
}

impl Link {
    /// The leftmost unit and the rightmost.
    pub fn ends(&self) -> (usize, usize) {
        let head = self.head.unwrap_or(self.dependent);
        (head.min(self.dependent), head.max(self.dependent))
    }
}

pub(super) fn small_size(print: Print) -> f32 {
    print.size(SMALL_SIZE + 0.5)
}

/// The lines of a node's card, which here stand after its label.
pub(super) fn remark(picture: &Picture, node: NodeId, with_hidden: bool) -> Text {
    let notes = picture.nodes.label(node).mark.notes.iter();
    let notes = Vec::from_iter(notes.filter(|note| with_hidden || note.tone != Tone::Hidden));
    let ink = match notes
        .iter()
        .map(|note| note.tone)
        .find(|tone| matches!(tone, Tone::Good | Tone::Bad))
    {
        Some(Tone::Good) => Ink::Good,
        Some(_) => Ink::Bad,
        None => Ink::Accent,
    };
    let text = Vec::from_iter(notes.iter().map(|note| note.text.as_str())).join(" ");
    Text { subscripts: Subscripts::AfterLetter, ..Text::new(text, small_size(picture.print), ink) }
}

/// Of a node that is written as `text`, with its remark.
pub(super) fn width(picture: &Picture, node: NodeId, text: &str, size: f32) -> f32 {
    let remark = remark(picture, node, true).width();
    Text::new(text, size, Ink::Text).width()
        + 2.0 * INSET
        + if remark > 0.0 { remark + INSET } else { 0.0 }
}

fn features(picture: &Picture, word: Dependent) -> Vec<(NodeId, String)> {
    let nodes = &picture.nodes;
    let is_picked = |node: NodeId| {
        matches!(nodes.label(node).mark.tone, Tone::Current | Tone::Good | Tone::Bad)
            || picture
                .region_of(node)
                .is_some_and(|region| Some(region) != picture.region_of(word.tag))
    };
    let feature = |&name: &NodeId| {
        let labels = nodes.descendants(name).map(|node| nodes.label(node).mark.label.as_str());
        Some((
            nodes.descendants(name).find(|&node| is_picked(node))?,
            Vec::from_iter(labels).join("="),
        ))
    };
    nodes.children(word.tag).iter().skip(1).filter_map(feature).collect()
}

/// Also gives, for each node, the unit that it belongs to.
pub(super) fn units(picture: &Picture, arcs: &Arcs) -> (Vec<Unit>, Vec<usize>) {
    let (nodes, small) = (&picture.nodes, small_size(picture.print));
    let label = |node| nodes.label(node).mark.label.as_str();
    let outermost = |word: &Dependent| {
        arcs.folded.iter().copied().filter(|&node| nodes.contains(node, word.relation)).min()
    };
    let (mut units, mut owners) = (Vec::new(), vec![None; nodes.node_count()]);
    for words in arcs.words.chunk_by(|a, b| outermost(a).is_some() && outermost(a) == outermost(b))
    {
        words.iter().for_each(|word| owners[word.relation.index()] = Some(units.len()));
        let word = *words.iter().min_by_key(|word| word.relation).expect("a chunk is not empty");
        let phrase = (words.len() > 1).then(|| {
            triangles::lines(
                &Vec::from_iter(words.iter().map(|dependent| label(dependent.form))),
                PHRASE,
            )
        });
        let features = if phrase.is_some() { Vec::new() } else { features(picture, word) };
        let mut widths =
            Vec::from_iter(features.iter().map(|(node, text)| width(picture, *node, text, small)));
        match &phrase {
            Some(lines) => widths.extend(
                lines.iter().map(|line| Text::new(line, small, Ink::Text).width() + 3.0 * INSET),
            ),
            None => widths.extend(
                [(word.form, LABEL_SIZE), (word.tag, small)]
                    .map(|(node, size)| width(picture, node, label(node), size)),
            ),
        }
        widths.extend(
            word.head.is_none().then(|| width(picture, word.relation, label(word.relation), small)),
        );
        units.push(Unit { word, phrase, features, width: widths.into_iter().fold(18.0, f32::max) });
    }
    let mut of_node = vec![0; nodes.node_count()];
    for node in nodes.nodes() {
        let inherited = nodes.parent(node).map_or(0, |parent| of_node[parent.index()]);
        of_node[node.index()] = owners[node.index()].unwrap_or(inherited);
    }
    (units, of_node)
}

pub(super) fn links(picture: &Picture, units: &[Unit], owners: &[usize]) -> Vec<Link> {
    let (nodes, small) = (&picture.nodes, small_size(picture.print));
    let relation = |(dependent, unit): (usize, &Unit)| {
        let node = unit.word.relation;
        let head = nodes
            .parent(node)
            .filter(|_| unit.word.head.is_some())
            .map(|node| owners[node.index()]);
        let label_width = width(picture, node, &nodes.label(node).mark.label, small);
        Link { head, dependent, gap: None, label_width, offset: 0.0 }
    };
    let mut links = Vec::from_iter(units.iter().enumerate().map(relation));
    for piece in picture.pieces().iter().filter(|piece| piece.region.tone != Tone::Hidden) {
        let Some(above) = piece.above else { continue };
        let (head, dependent) = (owners[above.index()], owners[piece.top.index()]);
        let name = format!("gap in {}", piece.region.name);
        let label_width = Text::new(&name, small, Ink::Text).width() + 2.0 * INSET;
        let link = Link {
            head: Some(head),
            dependent,
            gap: Some((name, piece.region.colour)),
            label_width,
            offset: 0.0,
        };
        links.extend((head != dependent && picture.has_groups).then_some(link));
    }
    // The shorter of two arcs to one side is the lower, so it sets out further to that side.
    links.sort_by_key(|link| match link.head {
        Some(head) => head.abs_diff(link.dependent) as i128,
        None => i128::MAX,
    });
    let mut taken = vec![[0.0_f32; 2]; units.len()];
    for link in links.iter_mut().rev() {
        let Some(head) = link.head else { continue };
        let is_right = link.dependent > head;
        let distance = &mut taken[head][usize::from(is_right)];
        *distance =
            (*distance + if *distance == 0.0 { 7.0 } else { 4.0 }).min(units[head].width / 2.0);
        link.offset = if is_right { *distance } else { -*distance };
    }
    // An arc that crosses a shorter one must not pass behind its label.
    for shorter in 0..links.len() {
        let Link { head: Some(head), dependent, .. } = links[shorter] else { continue };
        let is_crossing = |it: &&Link| {
            it.head == Some(dependent) && (it.dependent > dependent) == (head > dependent)
        };
        let clearance = links[shorter + 1..]
            .iter()
            .filter(is_crossing)
            .map(|link| link.offset.abs())
            .fold(0.0, f32::max);
        links[shorter].label_width += 2.0 * clearance;
    }
    links
}
