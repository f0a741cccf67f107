//! What analysis and generation give.

use std::ops::Range;

use smallvec::SmallVec;

use crate::limits::LimitReached;
use crate::tree::{Label, NodeId, Tree};

/// The first few analyses of a sentence, or sentences of a tree.
#[derive(Clone, Debug, Default)]
pub struct Answers {
    pub(super) found: Vec<Answer>,
    pub(super) limit: Option<LimitReached>,
}

impl Answers {
    /// All distinct, the smallest first and equals in the order of their text.
    pub fn found(&self) -> &[Answer] {
        &self.found
    }

    /// The limit that ended the search after some answers, but fewer than were asked for.
    pub fn limit(&self) -> Option<&LimitReached> {
        self.limit.as_ref()
    }
}

/// A sentence, a tree, and the correspondence between them.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(super) tree: Tree,
    pub(super) words: Vec<Label>,
    /// Each node with each of its own words, in order. The root has those that no other node has.
    pub(crate) links: Vec<(NodeId, usize)>,
    /// The words that the root has only because no other node does, ascending.
    pub(crate) loose: Vec<usize>,
    pub(crate) uses: Tree<Use>,
    /// For each node of the tree, the use that first made it.
    pub(crate) makers: Vec<NodeId>,
}

/// One use of a rule. Its children are the uses that fill its calls.
#[derive(Clone, Debug)]
pub(crate) struct Use {
    pub rule: usize,
    pub name: Label,
    /// Where each element of the string side is in the sentence; in several places if it is copied.
    pub places: SmallVec<[(u32, Range<u32>); 2]>,
    /// The node that the root of the rule's tree became, unless a rule above took it apart.
    pub top: Option<NodeId>,
    /// The values of the rule's feature variables, by their number.
    pub features: Box<[(usize, Label)]>,
}

impl Use {
    pub fn places_of(&self, element: usize) -> impl Iterator<Item = Range<usize>> {
        let first = self.places.partition_point(|place| (place.0 as usize) < element);
        let places =
            self.places[first..].iter().take_while(move |place| place.0 as usize == element);
        places.map(|(_, words)| words.start as usize..words.end as usize)
    }
}

impl Answer {
    /// The tree. A label has its features after it, as in `NP[num=sg]`.
    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    /// The words, as the grammar spells them.
    pub fn words(&self) -> &[Label] {
        &self.words
    }

    /// The words with single spaces between them.
    pub fn sentence(&self) -> String {
        self.words.join(" ")
    }

    /// The positions, from 0 and ascending, of the words that are linked to `node` itself.
    pub fn own_words(&self, node: NodeId) -> Vec<usize> {
        self.linked(node.index()..node.index() + 1)
    }

    /// The positions, from 0 and ascending, of the words of `node` and its descendants.
    pub fn words_of(&self, node: NodeId) -> Vec<usize> {
        self.linked(node.index()..node.index() + self.tree.size(node))
    }

    /// The name of each rule used, with its references and then its subreferences as children.
    pub fn derivation(&self) -> Tree {
        self.uses.map(|_, used| used.name.clone())
    }

    fn linked(&self, nodes: Range<usize>) -> Vec<usize> {
        let from = |node| self.links.partition_point(|link| link.0.index() < node);
        let mut words: Vec<_> =
            self.links[from(nodes.start)..from(nodes.end)].iter().map(|link| link.1).collect();
        words.sort_unstable();
        words.dedup();
        words
    }
}
