//! Draws nested lists as trees. A list that starts with an atom is a node with that label; any
//! other list is a node labelled `( )` over all its members.

use super::Loaded;
use crate::contract::Highlight;
use crate::document::Editor;
use crate::draw::{Colour, Lens, Mark, Picture, Region, Tags, Tone};
use crate::text::Span;
use crate::tree::{NodeId, Tree};
use crate::ttt::{Bound, Forest, Term};

/// A longer run is tinted only this far.
const MOST_TINTED: usize = 2_000;

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub term: Term,
    /// Its position in the preorder of all lists and atoms.
    pub offset: usize,
    /// Whether the list's head is drawn as its label.
    pub is_labelled: bool,
}

impl Cell {
    /// The offset of what the reader sees at this node.
    pub fn shown(self) -> usize {
        self.offset + usize::from(self.is_labelled)
    }
}

pub(super) struct Drawing {
    pub tree: Tree<Cell>,
}

/// Where a run lies in a drawing.
pub(super) struct Stretch {
    /// The node whose label is the run's first atom, if it is a head.
    pub head: Option<NodeId>,
    /// The first of the other nodes and the end of them all, which are adjacent in preorder.
    pub nodes: Option<(NodeId, usize)>,
}

impl Stretch {
    pub fn holds(&self, node: NodeId) -> bool {
        self.head == Some(node)
            || self.nodes.is_some_and(|(first, end)| (first.index()..end).contains(&node.index()))
    }

    pub fn first(&self) -> Option<NodeId> {
        self.head.or(self.nodes.map(|(first, _)| first))
    }

    fn size(&self) -> usize {
        usize::from(self.head.is_some()) + self.nodes.map_or(0, |(first, end)| end - first.index())
    }
}

impl Drawing {
    pub fn new(forest: &Forest, root: Term) -> Self {
        let tree = Tree::unfold((root, 0), |(term, offset): (Term, usize)| {
            let is_labelled =
                matches!(forest.children(term), &[head, _, ..] if !forest.is_list(head));
            let mut next = offset + 1;
            let members = forest.children(term).iter().map(move |&member| {
                let offset = next;
                next += forest.size(member);
                (member, offset)
            });
            (
                Cell { term, offset, is_labelled },
                members.skip(usize::from(is_labelled)).collect::<Vec<_>>(),
            )
        });
        Self { tree }
    }

    pub fn cell(&self, node: NodeId) -> Cell {
        *self.tree.label(node)
    }

    /// The node at `path` below `top`, and whether the path ends at its label.
    fn locate(&self, top: NodeId, path: &[u32]) -> (NodeId, bool) {
        path.iter().fold((top, false), |(node, _), &position| {
            let child = (position as usize).checked_sub(usize::from(self.cell(node).is_labelled));
            child
                .and_then(|position| self.tree.children(node).get(position))
                .map_or((node, true), |&node| (node, false))
        })
    }

    pub fn node(&self, path: &[u32]) -> NodeId {
        self.locate(NodeId::ROOT, path).0
    }

    pub fn path(&self, node: NodeId) -> Vec<u32> {
        let position = |node| {
            let parent = self.tree.parent(node)?;
            Some(self.tree.position(node) as u32 + u32::from(self.cell(parent).is_labelled))
        };
        let mut path: Vec<u32> = self.tree.ancestors(node).filter_map(position).collect();
        path.reverse();
        path
    }

    /// The `count` trees from `path` below `base` on.
    pub fn stretch(&self, base: &[u32], path: &[u32], count: usize) -> Stretch {
        if count == 0 {
            return Stretch { head: None, nodes: None };
        }
        let (node, is_head) = self.locate(NodeId::ROOT, &[base, path].concat());
        let members = match self.tree.parent(node) {
            _ if is_head => self.tree.children(node),
            Some(parent) => &self.tree.children(parent)[self.tree.position(node)..],
            None => &[node],
        };
        let members = &members[..members.len().min(count - usize::from(is_head)).min(MOST_TINTED)];
        let nodes = members
            .first()
            .zip(members.last())
            .map(|(&first, &last)| (first, last.index() + self.tree.size(last)));
        Stretch { head: is_head.then_some(node), nodes }
    }

    pub fn label<'a>(&self, forest: &'a Forest, node: NodeId) -> &'a str {
        let Cell { term, is_labelled, .. } = self.cell(node);
        forest.word(if is_labelled { forest.children(term)[0] } else { term }).unwrap_or("( )")
    }

    /// The tree with each binding of a match at `base` as a tinted region. `finish` may add to each mark.
    pub fn picture(
        &self,
        program: &Loaded,
        forest: &Forest,
        lens: Lens,
        (base, bindings): (&[u32], &[Bound]),
        mut finish: impl FnMut(NodeId, Mark) -> Mark,
    ) -> Picture {
        let mut stretches: Vec<(usize, Stretch)> = Vec::new();
        for (i, bound) in bindings.iter().enumerate() {
            let paths = bound.earlier_paths.iter().chain([&bound.path]);
            stretches.extend(paths.map(|path| (i, self.stretch(base, path, bound.trees.len()))));
        }
        let picture = Picture::of(&self.tree, lens, |node| {
            // A node inside several bindings shows the smallest.
            let holders = stretches.iter().rev().filter(|(_, stretch)| stretch.holds(node));
            let region = holders.min_by_key(|(_, stretch)| stretch.size()).map(|&(i, _)| i);
            let tags = region.map(binding_tags).unwrap_or_default();
            finish(node, Mark { region, tags, ..Mark::new(self.label(forest, node)) })
        });
        picture.with_regions(|i| Region {
            name: program.set.variable_name(bindings[i].variable).into(),
            detail: String::new(),
            colour: Colour::nth(i),
            tone: Tone::Plain,
            tags: binding_tags(i),
        })
    }
}

pub(super) fn binding_tags(binding: usize) -> Tags {
    Tags::of("binding", binding)
}

/// Every mention of a bound variable, in its binding's colour.
pub(super) fn tints(
    program: &Loaded,
    rule: usize,
    bindings: &[Bound],
) -> Vec<(Editor, Span, Highlight)> {
    let rule = &program.set.rules[rule];
    let mentions = bindings
        .iter()
        .enumerate()
        .flat_map(|(i, bound)| rule.mentions_of(bound.variable).map(move |span| (i, span)));
    mentions.map(|(i, span)| (Editor::Rules, span, Highlight::Tint(Colour::nth(i)))).collect()
}
