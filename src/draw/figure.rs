//! What a bench wants shown, with no coordinates.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Graph, Lens, lens};
use crate::tree::{Dependent, NodeId, Shape, Tree};

/// Rows of parts, each row centred under the one before.
#[derive(Clone, Debug, Default)]
pub(crate) struct Figure {
    pub rows: Vec<Vec<Part>>,
    pub links: Vec<Link>,
    /// Puts every tree's leaves on one line. The reader chooses this, not the bench.
    pub words_on_baseline: bool,
    pub fit: Fit,
    /// What is played before the figure itself, when the reader steps forward to it.
    pub beats: Vec<Beat>,
    /// A longer row of bare words is broken into lines.
    pub line_width: Option<f32>,
    /// Whether its trees are drawn as arcs over words, if they can be.
    pub has_arcs: Option<bool>,
}

/// How a figure may be rearranged to be larger on the canvas. Exports keep its rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Fit {
    #[default]
    Fixed,
    /// A row may break before a picture that [`Picture::starts_line`].
    Wrap,
    /// Its two trees may go one under the other.
    Stack,
    /// Its rows may go side by side.
    Abreast,
}

/// A passing state of a figure. When the reader steps forward, the page plays a figure's beats in order,
/// and then shows the figure itself. Nodes are named by their [`Mark::key`].
///
/// When XTOP fuses two rules, those are in the first row and the fused rule is in the second. The first
/// beat has only the first row. In the second, one rule's left side lies on the other's right side. In
/// the third, both sides are gone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Beat {
    /// The rows that are drawn.
    pub rows: Range<usize>,
    /// Nodes, each with the one that it lies on.
    pub moved: Vec<(u64, u64)>,
    pub gone: Vec<u64>,
}

impl Beat {
    pub fn of_rows(rows: Range<usize>) -> Self {
        Self { rows, ..Self::default() }
    }
}

impl Figure {
    pub fn of(part: impl Into<Part>) -> Self {
        Self::default().row([part.into()])
    }

    pub fn row(mut self, parts: impl IntoIterator<Item = Part>) -> Self {
        self.rows.push(parts.into_iter().collect());
        self
    }

    /// How many nodes its trees have, in view or not.
    pub fn node_count(&self) -> usize {
        self.pictures().map(|picture| picture.whole_size).sum()
    }

    /// The node count of its largest tree.
    pub fn largest_tree(&self) -> usize {
        self.pictures().map(|picture| picture.whole_size).max().unwrap_or(0)
    }

    pub(super) fn pictures(&self) -> impl Iterator<Item = &Picture> {
        self.rows.iter().flatten().filter_map(|part| match part {
            Part::Tree(picture) => Some(&**picture),
            _ => None,
        })
    }

    pub(super) fn pictures_mut(&mut self) -> impl Iterator<Item = &mut Picture> {
        self.rows.iter_mut().flatten().filter_map(|part| match part {
            Part::Tree(picture) => Some(&mut **picture),
            _ => None,
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Part {
    Tree(Box<Picture>),
    /// It brings its layout along, so that a download without graphs has none of that code.
    Graph(Graph, fn(&Graph) -> super::Scene),
    /// A row of words with no tree above it.
    Words(Sentence),
    /// A sign or a few words between parts, such as `→`. Several lines are set flush left.
    Sign(String),
}

impl From<Picture> for Part {
    fn from(picture: Picture) -> Self {
        Self::Tree(Box::new(picture))
    }
}

impl From<Graph> for Part {
    fn from(graph: Graph) -> Self {
        Self::Graph(graph, super::graph::lay_out)
    }
}

/// A dashed curve between nodes of two named pictures.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub from: (&'static str, NodeId),
    pub to: (&'static str, NodeId),
    pub colour: Option<Colour>,
    pub tags: Tags,
}

/// The part of a tree that is in view, and how its nodes look.
#[derive(Clone, Debug)]
pub(crate) struct Picture {
    /// Names the picture in selections and links. Unique within a figure.
    pub name: &'static str,
    pub title: String,
    pub(super) nodes: Tree<Shown>,
    /// How many nodes the tree has, in view or not.
    pub whole_size: usize,
    pub regions: Vec<Region>,
    /// Whether a region that is cut in two has a gap. Bindings lie inside each other without one.
    pub(super) has_groups: bool,
    pub sentence: Option<Sentence>,
    /// Whether it may, under [`Fit::Wrap`].
    pub starts_line: bool,
    /// A line that can stand for it and the rest of its stretch, where there is no room to draw them.
    pub as_text: Option<String>,
    /// Whether that stretch is the first to give way, and does so in any figure of many.
    pub is_minor: bool,
    pub(super) print: Print,
    /// How many times further apart than usual its levels are.
    pub(super) spread: f32,
    /// For a dependency tree, the nodes that are words, in the order of the sentence.
    pub(super) words: Option<Vec<NodeId>>,
    pub(super) arcs: Option<Arcs>,
    /// The order of its words, if that is not the input's.
    pub order: Option<crate::text::WordOrder>,
}

/// How a dependency tree is drawn over its words.
#[derive(Clone, Debug)]
pub(super) struct Arcs {
    /// In the order of the sentence.
    pub words: Vec<Dependent>,
    /// The relations whose phrases are drawn as boxes.
    pub folded: Vec<NodeId>,
    pub line_width: f32,
}

/// How a picture is set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Print {
    #[default]
    Roomy,
    /// Close together, and with no small print, so that it stays legible when it is scaled down.
    Tight,
}

/// A node of a picture: a real one, or a stand-in for some that are out of view.
#[derive(Clone, Debug)]
pub(super) struct Shown {
    pub mark: Mark,
    /// The node in the whole tree; for a stand-in, the one that a click brings into view.
    pub node: NodeId,
    /// `None` for a stand-in.
    pub address: Option<String>,
    /// In the whole tree's preorder, the end of the nodes that it stands for.
    pub until: usize,
    pub triangle: Option<Triangle>,
}

impl Shown {
    /// The same from step to step, within its picture.
    pub fn identity(&self) -> u64 {
        self.mark.key.unwrap_or(self.node.index() as u64)
    }
}

/// Stands for the nodes that are folded away.
#[derive(Clone, Debug, Default)]
pub(super) struct Triangle {
    pub nodes: usize,
    /// Their words, or else their number.
    pub lines: Vec<String>,
    /// `Current`, `Good` or `Bad` if one of them is.
    pub tone: Tone,
}

impl Picture {
    /// Calls `mark` only for the nodes that `lens` keeps in view, so the cost does not grow with the tree.
    pub fn of(shape: &Shape, lens: Lens, mark: impl FnMut(NodeId) -> Mark) -> Self {
        let nodes = lens::in_view(shape, lens, mark);
        Self {
            name: "input",
            title: String::new(),
            nodes,
            whole_size: shape.node_count(),
            regions: Vec::new(),
            has_groups: false,
            sentence: None,
            starts_line: false,
            as_text: None,
            is_minor: false,
            print: Print::Roomy,
            spread: 1.0,
            words: None,
            arcs: None,
            order: None,
        }
    }

    pub fn plain(tree: &Tree, lens: Lens) -> Self {
        Self::of(tree, lens, |node| Mark::new(tree.label(node).as_str()))
    }

    /// With a dependency tree's relations on its edges.
    pub fn as_read(read: &crate::text::ReadTree, lens: Lens) -> Self {
        Self::of(&read.tree, lens, |node| {
            let relation = read.relations.get(node.index()).map(|label| label.to_string());
            Mark {
                edge_label: relation.unwrap_or_default(),
                ..Mark::new(read.tree.label(node).as_str())
            }
        })
    }

    /// A smaller tree is a textbook figure, which is never folded.
    pub(super) fn is_large(&self) -> bool {
        self.whole_size > 16
    }

    pub fn named(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    pub fn over(self, sentence: Sentence) -> Self {
        Self { sentence: Some(sentence), ..self }
    }

    pub fn with_groups(self, describe: impl FnMut(usize) -> Region) -> Self {
        Self { has_groups: true, ..self }.with_regions(describe)
    }

    /// Describes each region that a mark in view belongs to.
    pub fn with_regions(mut self, mut describe: impl FnMut(usize) -> Region) -> Self {
        let mut numbers = crate::collections::IndexSet::default();
        for node in self.nodes.nodes() {
            if let Some(region) = &mut self.nodes.label_mut(node).mark.region {
                *region = numbers.insert_full(*region).0;
            }
        }
        self.regions = numbers.into_iter().map(&mut describe).collect();
        self
    }
}

/// How one node or word looks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Mark {
    pub label: String,
    pub form: Form,
    pub tone: Tone,
    /// Tints this node alone. For several that belong together, use a region.
    pub colour: Option<Colour>,
    /// Nodes with the same number form one tinted region; see [`Picture::with_regions`].
    pub region: Option<usize>,
    /// Lines on a card beside the node.
    pub notes: Vec<Note>,
    /// The edge up to the parent.
    pub edge: Edge,
    pub edge_label: String,
    /// Identity from step to step, across pictures: a node glides to where its key is next.
    /// Without one, the picture's name and the node's number serve.
    pub key: Option<u64>,
    /// The key of the node that this one slides out of when it first appears, as a copy does.
    pub born_from: Option<u64>,
    pub overlay: Option<Overlay>,
    pub tags: Tags,
}

/// Shades a node, and draws a part of a small tree on it. It takes no room, so it can come and go
/// under the pointer.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Overlay {
    pub node: Option<Colour>,
    /// Of the edge up to the parent.
    pub edge: Option<Colour>,
    /// Whether that edge only crosses a gap in the small tree.
    pub is_gap: bool,
    /// Set after the label, as the star of a foot is.
    pub marker: &'static str,
}

impl Mark {
    pub fn new(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    /// The label with its overlay's marker.
    pub(super) fn text(&self) -> String {
        format!("{}{}", self.label, self.overlay.map_or("", |overlay| overlay.marker))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Form {
    /// Bare text, in italics on a leaf.
    #[default]
    Symbol,
    /// In a pill.
    State,
    /// In a box.
    Variable,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Edge {
    #[default]
    Solid,
    Dashed,
    /// Crossed by a cut line.
    Cut,
}

/// Emphasis, in figures and panels alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Tone {
    #[default]
    Plain,
    /// What this step is about. The canvas keeps it in view.
    Current,
    Faded,
    Good,
    Bad,
    /// Faded and struck out.
    Struck,
    /// Not drawn yet, but given its room so that nothing shifts when it comes.
    Hidden,
}

/// One of eight tints that colour-blind readers can tell apart. Any number will do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Colour(u8);

impl Colour {
    pub const COUNT: usize = 8;

    pub fn nth(number: usize) -> Self {
        Self((number % Self::COUNT) as u8)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A line of a node's card, with an optional figure such as a cost set flush right.
#[derive(Clone, Debug, Default)]
pub(crate) struct Note {
    pub text: String,
    pub detail: String,
    pub tone: Tone,
    pub colour: Option<Colour>,
    pub is_ringed: bool,
    /// The key of a node and a line of its card, which this line slides out of.
    pub born_from: Option<(u64, usize)>,
    pub tags: Tags,
}

impl Note {
    pub fn new(text: impl Into<String>, tone: Tone) -> Self {
        Self { text: text.into(), tone, ..Self::default() }
    }
}

/// A tinted group of nodes. Its pieces, if it has a gap, are bridged by a dashed line.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    /// Goes into `data-group`.
    pub name: String,
    /// Shown on the region's tab after the name.
    pub detail: String,
    pub colour: Colour,
    /// `Hidden` keeps the tab's room; `Current` outlines the tab.
    pub tone: Tone,
    pub tags: Tags,
}

/// Words in a row, with links from the tree above and underlines below.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sentence {
    pub words: Vec<Mark>,
    pub links: Vec<WordLink>,
    pub underlines: Vec<Underline>,
}

#[derive(Clone, Debug)]
pub(crate) struct WordLink {
    pub node: NodeId,
    /// From 0.
    pub word: usize,
    pub colour: Option<Colour>,
    pub tags: Tags,
}

/// Underlines some words, with dots across those that it skips. Underlines that overlap stack downwards.
#[derive(Clone, Debug)]
pub(crate) struct Underline {
    /// Ascending, from 0.
    pub words: Vec<usize>,
    pub label: String,
    pub colour: Colour,
    pub tags: Tags,
}

/// What ties things together on the page. Pointing at a thing lights everything that has its
/// *first* tag, and every rule among its tags lights up in the editor.
///
/// If gNCN made group 2 with rule 0, that group's nodes and its entry in a panel have `group:2 rule:0`.
/// Pointing at one of them lights the others and rule 0, but no other group of that rule. Pointing at
/// the rule in the editor lights all that has `rule:0`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tags(String);

impl Tags {
    /// `kind` is one word; `rule` is reserved for positions in `Program::rules`.
    pub fn of(kind: &str, number: usize) -> Self {
        Self::default().and(kind, number)
    }

    pub fn rule(number: usize) -> Self {
        Self::of("rule", number)
    }

    /// While this is pointed at, the frame is made again with these two numbers as its `At::probe`.
    /// It is for a view that must draw something new. gNCN tags annotation 1 of node 4 with `probe(4, 1)`,
    /// and then shades the nodes that the annotation covers.
    pub fn probe(first: usize, second: usize) -> Self {
        Self::of(&format!("probe-{first}"), second)
    }

    /// The numbers of the [`Tags::probe`] that `tags` starts with.
    pub fn probed(tags: &str) -> Option<(usize, usize)> {
        let (first, second) = tags.split(' ').next()?.strip_prefix("probe-")?.split_once(':')?;
        first.parse().ok().zip(second.parse().ok())
    }

    pub fn rules_in(tags: &str) -> impl Iterator<Item = usize> {
        tags.split(' ').filter_map(|tag| tag.strip_prefix("rule:")?.parse().ok())
    }

    pub fn and(mut self, kind: &str, number: usize) -> Self {
        use std::fmt::Write;
        _ = write!(self.0, "{}{kind}:{number}", if self.0.is_empty() { "" } else { " " });
        self
    }

    pub fn and_rule(self, number: usize) -> Self {
        self.and("rule", number)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }
}
