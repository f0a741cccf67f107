//! Folds a picture until it fits a box, keeping what matters in view.
//!
//! Any set of nodes with the root in it can be drawn. A drawn node hangs from the nearest drawn node
//! above it, by a dashed edge if that is not its parent. Each stretch of the preorder that is left out
//! is drawn as its words, so every word is in the picture exactly once.
//!
//! The set starts as the root, and grows by moves that are kept only if the picture still fits: first
//! the nodes that matter with the paths down to them, then those whose path is too long by themselves,
//! then the children of whatever is nearest. In `(S (NP (D the) (N dog)) (VP (V sees) (NP cats)))` with
//! `V` current, the moves reach `V`, open `VP` and `S`, and last of all the subject, if room is left.
//!
//! Trying a set costs a layout. So moves are tried many at once, and halved when they fail.

use std::collections::VecDeque;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::figure::{Edge, Mark, Note, Picture, Shown, Tone, Triangle};
use super::scene::Point;
use super::triangles::Column;
use super::words::{self, Positions};
use super::{paint, place, triangles};
use crate::collections::HashMap;
use crate::tree::{NodeId, Tree};

/// The room for a triangle's words while the nodes are chosen.
const NARROW: Column = Column { width: 90, lines: 3 };
/// Widths and numbers of lines. The words get the first of them that still fits.
const COLUMNS: [(u16, u8); 7] =
    [(240, 9), (170, 9), (125, 9), (90, 9), (240, 3), (125, 4), (90, 5)];
/// Height that is left over goes to the edges.
const SPREADS: [f32; 3] = [1.5, 1.3, 1.15];
/// Each kind of move is given up after so many layouts that did not fit.
const MOST_FAILURES: usize = 14;
const MOST_REVEALED: usize = 24;

/// A node that the reader has folded or unfolded.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fold {
    pub picture: String,
    pub identity: u64,
    pub is_open: bool,
}

#[derive(Clone, Copy)]
enum Move {
    Show(NodeId),
    /// Shows it with all the nodes above it.
    Reach(NodeId),
    /// Shows its children, if it is shown itself.
    Open(NodeId),
}

enum Seed {
    Node(NodeId),
    /// A stretch of the preorder beside drawn nodes.
    Gap(Range<usize>),
}

pub(super) struct Folder<'a> {
    picture: &'a Picture,
    positions: Positions,
    words_on_baseline: bool,
    /// What the reader has unfolded, the latest first.
    unfolded: Vec<NodeId>,
    selected: Option<NodeId>,
    /// For each node, whether it lies under one that the reader has folded.
    is_shut_in: Vec<bool>,
    triangles: HashMap<(Range<usize>, Column), Triangle>,
}

pub(super) struct Folded {
    pub picture: Picture,
    /// How much it shows, for choosing between arrangements.
    pub worth: usize,
}

impl<'a> Folder<'a> {
    /// `folds` are in the order in which they were made. `selected` is an index in the whole tree.
    pub fn new(
        picture: &'a Picture,
        folds: &[Fold],
        selected: Option<usize>,
        words_on_baseline: bool,
    ) -> Self {
        let nodes = &picture.nodes;
        let real = || nodes.nodes().filter(|&node| nodes.label(node).address.is_some());
        let selected = real().find(|&node| Some(nodes.label(node).node.index()) == selected);
        let (mut unfolded, mut is_shut_in) = (Vec::new(), vec![false; nodes.node_count()]);
        for fold in folds.iter().rev().filter(|fold| fold.picture == picture.name) {
            let Some(node) = real().find(|&node| nodes.label(node).identity() == fold.identity)
            else {
                continue;
            };
            let holds = |inner: &NodeId| *inner != node && nodes.contains(node, *inner);
            if fold.is_open {
                unfolded.extend((!is_shut_in[node.index()]).then_some(node));
            } else if !unfolded.iter().chain(&selected).any(holds) {
                is_shut_in[node.index() + 1..node.index() + nodes.size(node)].fill(true);
            }
        }
        let (positions, triangles) = (Positions::of(picture), HashMap::default());
        Self { picture, positions, words_on_baseline, unfolded, selected, is_shut_in, triangles }
    }

    /// With nothing folded but what the reader has folded.
    pub fn whole(mut self) -> Picture {
        let shown: Vec<bool> = self.is_shut_in.iter().map(|is_shut_in| !is_shut_in).collect();
        self.drawn(&shown, Column { width: 170, lines: 4 })
    }

    pub fn within(mut self, room: Point) -> Folded {
        let notable = self.notable();
        let mut shown = self.choose(room, &notable);
        // Selecting a node that is in view must not move the others.
        if let Some(selected) = self.selected.filter(|node| !shown[node.index()]) {
            self.unfolded.insert(0, selected);
            shown = self.choose(room, &notable);
        }
        let mut columns = COLUMNS.map(|(width, lines)| Column { width, lines }).into_iter();
        let column = columns.find(|&column| self.fits(&shown, column, room)).unwrap_or(NARROW);
        let mut picture = self.drawn(&shown, column);
        let fits_with = |&spread: &f32| {
            picture.spread = spread;
            self.is_within(&picture, room)
        };
        picture.spread = SPREADS.into_iter().find(fits_with).unwrap_or(1.0);
        let worth = shown.iter().filter(|&&is_shown| is_shown).count()
            + 4 * notable.iter().filter(|node| shown[node.index()]).count();
        Folded { picture, worth }
    }

    /// The nodes that the step is about, the most important first.
    fn notable(&self) -> Vec<NodeId> {
        let (picture, nodes) = (self.picture, &self.picture.nodes);
        let tone = |node: NodeId| nodes.label(node).mark.tone;
        let has_current = nodes.nodes().any(|node| tone(node) == Tone::Current);
        // Regions that cover the whole tree pick nothing out.
        let are_picks = nodes.nodes().any(|node| picture.region_of(node).is_none());
        let rank = |node: NodeId| {
            let (parent, region) = (nodes.parent(node), picture.region_of(node));
            let is_top = parent.is_none_or(|parent| tone(parent) != tone(node));
            let starts_region = parent.is_none_or(|parent| picture.region_of(parent) != region);
            match (tone(node), region.map(|region| picture.regions[region].tone)) {
                _ if self.is_shut_in[node.index()] => None,
                (Tone::Bad, _) => Some(if is_top { 0 } else { 4 }),
                (Tone::Current, _) => Some(if is_top { 1 } else { 4 }),
                (_, Some(Tone::Current)) if !has_current => Some(if starts_region { 1 } else { 4 }),
                (_, Some(Tone::Plain)) if are_picks && starts_region => Some(3),
                (Tone::Good | Tone::Struck, _) if is_top => Some(2),
                (Tone::Good, _) => Some(4),
                _ => None,
            }
        };
        let mut ranked: Vec<_> =
            nodes.nodes().filter_map(|node| Some((rank(node)?, node))).collect();
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, node)| node).collect()
    }

    /// For each node, whether it is drawn.
    fn choose(&mut self, room: Point, notable: &[NodeId]) -> Vec<bool> {
        let nodes = &self.picture.nodes;
        let mut shown = vec![false; nodes.node_count()];
        let (latest, earlier) = self.unfolded.split_at(self.unfolded.len().min(1));
        let first = latest.iter().chain(notable).next().copied().unwrap_or_default();
        self.make(&[Move::Show(NodeId::ROOT), Move::Show(first)], &mut shown);

        let revealing = |&node: &NodeId| {
            let siblings = nodes.parent(node).map_or(&[][..], |parent| nodes.children(parent));
            let later = siblings.iter().skip(nodes.position(node) + 1).take(MOST_REVEALED);
            let children = nodes.children(node).iter().take(MOST_REVEALED);
            Vec::from_iter([node].into_iter().chain(children.chain(later).copied()).map(Move::Show))
        };
        let mut is_above = vec![false; nodes.node_count()];
        for &node in self.unfolded.iter().chain(notable) {
            let path = nodes.ancestors(node).skip(1);
            path.take_while(|node| !std::mem::replace(&mut is_above[node.index()], true))
                .for_each(drop);
        }
        let nearest = self.by_distance(if latest.is_empty() { notable } else { latest });
        let paths = || nearest.iter().copied().filter(|node| is_above[node.index()]);
        let is_built = |node: &NodeId| nodes.label(*node).mark.tone != Tone::Hidden;
        let kinds: [Vec<Move>; 7] = [
            latest.iter().flat_map(revealing).collect(),
            [first].iter().chain(notable).copied().map(Move::Reach).collect(),
            notable.iter().copied().map(Move::Show).collect(),
            paths().map(Move::Show).collect(),
            paths().chain([first]).map(Move::Open).collect(),
            earlier.iter().flat_map(revealing).collect(),
            nearest.iter().copied().filter(is_built).map(Move::Open).collect(),
        ];
        for moves in &kinds {
            self.make_what_fits(moves, &mut shown, room);
        }
        shown
    }

    /// All nodes, by their distance from the nearest of `centres` or else from the root.
    fn by_distance(&self, centres: &[NodeId]) -> Vec<NodeId> {
        let nodes = &self.picture.nodes;
        let mut queue = VecDeque::from_iter(centres.iter().copied());
        queue.extend(centres.is_empty().then_some(NodeId::ROOT));
        let (mut order, mut is_seen) = (Vec::new(), vec![false; nodes.node_count()]);
        while let Some(node) = queue.pop_front() {
            if !std::mem::replace(&mut is_seen[node.index()], true) {
                order.push(node);
                queue.extend(nodes.children(node).iter().copied().chain(nodes.parent(node)));
            }
        }
        order
    }

    fn make_what_fits(&mut self, moves: &[Move], shown: &mut Vec<bool>, room: Point) {
        let (mut batches, mut failures) = (vec![moves], 0);
        while let Some(batch) = batches.pop().filter(|_| failures < MOST_FAILURES) {
            let mut tried = shown.clone();
            self.make(batch, &mut tried);
            if tried == *shown || self.fits(&tried, NARROW, room) {
                *shown = tried;
            } else if let [_] = batch {
                failures += 1;
            } else {
                let (first, second) = batch.split_at(batch.len() / 2);
                batches.extend([second, first]);
            }
        }
    }

    fn make(&self, moves: &[Move], shown: &mut [bool]) {
        let nodes = &self.picture.nodes;
        for step in moves {
            let wanted = match *step {
                Move::Show(node) => vec![node],
                Move::Reach(node) => nodes.ancestors(node).collect(),
                Move::Open(node) if shown[node.index()] => nodes.children(node).to_vec(),
                Move::Open(_) => Vec::new(),
            };
            for node in wanted {
                // A triangle over one word would take more room than the word.
                let with_word = if nodes.size(node) == 2 { 2 } else { 1 };
                for node in nodes.descendants(node).take(with_word) {
                    shown[node.index()] = !self.is_shut_in[node.index()];
                }
            }
        }
    }

    fn fits(&mut self, shown: &[bool], column: Column, room: Point) -> bool {
        // Not even the smallest labels could be packed closer.
        if shown.iter().filter(|&&is_shown| is_shown).count() as f32 > room.0 * room.1 / 1_300.0 {
            return false;
        }
        let picture = self.drawn(shown, column);
        self.is_within(&picture, room)
    }

    fn is_within(&self, picture: &Picture, room: Point) -> bool {
        // Only painting tells how far a sentence, or the bridge over a gap, reaches.
        let is_plain = picture.sentence.is_none()
            && picture.pieces().iter().all(|piece| piece.above.is_none());
        let (width, height) = if is_plain {
            let (_, width, height) = place::place(picture, self.words_on_baseline);
            (width, height)
        } else {
            let scene = paint::picture(picture, self.words_on_baseline);
            (scene.width, scene.height)
        };
        width <= room.0 && height <= room.1
    }

    fn drawn(&mut self, shown: &[bool], column: Column) -> Picture {
        let whole = &self.picture.nodes;
        let nodes = Tree::unfold(Seed::Node(NodeId::ROOT), |seed| match seed {
            Seed::Gap(gap) => (self.stand_in(gap, column), Vec::new()),
            Seed::Node(node) => {
                let (mut drawn, mut below) = (whole.label(node).clone(), self.below(node, shown));
                if whole.parent(node).is_some_and(|parent| !shown[parent.index()]) {
                    drawn.mark.edge = Edge::Dashed;
                }
                if let [Seed::Gap(gap)] = &below[..] {
                    drawn.triangle = Some(self.triangle(gap.clone(), column));
                    below.clear();
                }
                (drawn, below)
            }
        });
        let Picture { name, whole_size, starts_line, has_groups, print, spread, .. } =
            *self.picture;
        let Picture { title, regions, sentence, .. } = self.picture;
        let (title, regions, sentence) = (title.clone(), regions.clone(), sentence.clone());
        Picture {
            name,
            title,
            nodes,
            whole_size,
            regions,
            sentence,
            starts_line,
            print,
            spread,
            has_groups,
            as_text: None,
            is_minor: false,
            words: None,
            arcs: None,
            order: None,
        }
    }

    /// What hangs from `top`: the highest drawn nodes under it, and the gaps between them that have words.
    fn below(&self, top: NodeId, shown: &[bool]) -> Vec<Seed> {
        let nodes = &self.picture.nodes;
        let (mut seeds, mut at, end) = (Vec::new(), top.index() + 1, top.index() + nodes.size(top));
        while at < end {
            let next = (at..end).find(|&i| shown[i]).unwrap_or(end);
            if !self.positions.among((at..next).map(NodeId::new)).is_empty() {
                seeds.push(Seed::Gap(at..next));
            }
            if next == end {
                break;
            }
            seeds.push(Seed::Node(NodeId::new(next)));
            at = next + nodes.size(NodeId::new(next));
        }
        seeds
    }

    fn stand_in(&mut self, gap: Range<usize>, column: Column) -> Shown {
        let nodes = &self.picture.nodes;
        let members = || gap.clone().map(|i| nodes.label(NodeId::new(i)));
        let (first, last) =
            (nodes.label(NodeId::new(gap.start)), nodes.label(NodeId::new(gap.end - 1)));
        let is_alike = members().all(|shown| shown.mark.region == first.mark.region);
        let is_hidden = members().all(|shown| shown.mark.tone == Tone::Hidden);
        let mark = Mark {
            tone: if is_hidden { Tone::Hidden } else { Tone::Plain },
            region: first.mark.region.filter(|_| is_alike),
            edge: Edge::Dashed,
            key: first.mark.key,
            ..Mark::default()
        };
        let is_cut_short = !nodes.is_leaf(NodeId::new(gap.end - 1));
        let until =
            if is_cut_short { nodes.label(NodeId::new(gap.end)).node.index() } else { last.until };
        let node = first.node;
        Shown { mark, node, address: None, until, triangle: Some(self.triangle(gap, column)) }
    }

    fn triangle(&mut self, gap: Range<usize>, column: Column) -> Triangle {
        let (picture, positions) = (self.picture, &self.positions);
        let members = || gap.clone().map(NodeId::new);
        let tone = |node| picture.nodes.label(node).mark.tone;
        let make = || {
            let said = positions.among(members().filter(|&node| tone(node) != Tone::Hidden));
            let said: Vec<&str> = said.into_iter().map(|node| words::text(picture, node)).collect();
            let mut tones = [Tone::Bad, Tone::Current, Tone::Good].into_iter();
            Triangle {
                nodes: gap.len(),
                lines: triangles::lines(&said, column),
                tone: tones
                    .find(|&wanted| members().any(|node| tone(node) == wanted))
                    .unwrap_or_default(),
            }
        };
        self.triangles.entry((gap.clone(), column)).or_insert_with(make).clone()
    }
}

impl Picture {
    /// Cuts each tall card down to a count, except at the nodes that the step is about and their children.
    pub(super) fn shorten_cards(&mut self) {
        let is_subject = |shown: &Shown| matches!(shown.mark.tone, Tone::Current | Tone::Bad);
        for node in self.nodes.nodes() {
            let is_near =
                self.nodes.ancestors(node).take(2).any(|node| is_subject(self.nodes.label(node)));
            let notes = &mut self.nodes.label_mut(node).mark.notes;
            notes.retain(|note| note.tone != Tone::Hidden);
            if notes.len() > 1 && !is_near {
                *notes = vec![Note::new(format!("{}…", notes.len()), Tone::Faded)];
            }
        }
    }
}
