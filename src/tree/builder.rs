use super::{NodeId, Shape, Tree, Visit};

/// Builds a [`Tree`] in reading order: open a node, add its children, close it.
#[derive(Clone, Debug)]
pub struct TreeBuilder<L = super::Label> {
    labels: Vec<L>,
    parents: Vec<NodeId>,
    open: Vec<NodeId>,
}

impl<L> Default for TreeBuilder<L> {
    fn default() -> Self {
        Self { labels: Vec::new(), parents: Vec::new(), open: Vec::new() }
    }
}

impl<L> TreeBuilder<L> {
    /// A builder with no nodes.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a node; later nodes are its children until it is closed.
    pub fn open(&mut self, label: L) -> NodeId {
        let node = self.leaf(label);
        self.open.push(node);
        node
    }

    /// Adds a node without children.
    pub fn leaf(&mut self, label: L) -> NodeId {
        debug_assert!(self.labels.is_empty() || !self.open.is_empty(), "a tree has one root");
        self.parents.push(self.open.last().copied().unwrap_or(NodeId::ROOT));
        self.labels.push(label);
        NodeId::new(self.labels.len() - 1)
    }

    /// Closes the innermost open node.
    pub fn close(&mut self) {
        self.open.pop();
    }

    /// Adds a copy of the subtree at `node`.
    pub fn graft(&mut self, tree: &Tree<L>, node: NodeId) -> NodeId
    where
        L: Clone,
    {
        let top = NodeId::new(self.labels.len());
        for visit in tree.walk(node) {
            match visit {
                Visit::Enter(node) => _ = self.open(tree.label(node).clone()),
                Visit::Leave(_) => self.close(),
            }
        }
        top
    }

    /// How many nodes have been added.
    pub fn node_count(&self) -> usize {
        self.labels.len()
    }

    /// How many nodes are open.
    pub(crate) fn depth(&self) -> usize {
        self.open.len()
    }

    /// Closes whatever is open and returns the tree.
    ///
    /// # Panics
    /// If no node was added.
    pub fn finish(mut self) -> Tree<L> {
        assert!(!self.labels.is_empty(), "a tree has at least one node");
        // A grammar keeps many small trees, and their spare room would outweigh them.
        self.labels.shrink_to_fit();
        Tree { shape: Shape::from_parents(self.parents), labels: self.labels }
    }
}
