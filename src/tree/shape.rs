use std::fmt::Write;

/// A node's position in its tree's preorder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    /// The root of every tree.
    pub const ROOT: Self = Self(0);

    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// The position in preorder, for side tables.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One event of a depth-first walk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit {
    /// Before the node's children.
    Enter(NodeId),
    /// After the node's children.
    Leave(NodeId),
}

/// A tree without its labels. Nodes are numbered in preorder, so a subtree is a range and
/// `nodes().rev()` meets children before their parent.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    /// The root is its own parent.
    parents: Vec<NodeId>,
    sizes: Vec<u32>,
    /// Node `n` has the children `children[child_starts[n]..child_starts[n + 1]]`.
    child_starts: Vec<u32>,
    children: Vec<NodeId>,
}

impl Shape {
    pub(super) fn from_parents(parents: Vec<NodeId>) -> Self {
        let count = parents.len();
        let mut sizes = vec![1; count];
        let mut child_starts = vec![0u32; count + 1];
        for (node, parent) in parents.iter().enumerate().skip(1).rev() {
            sizes[parent.index()] += sizes[node];
            child_starts[parent.index()] += 1;
        }
        for node in 0..count {
            child_starts[node + 1] += child_starts[node];
        }
        // Each entry now marks the end of its range; filling backwards leaves it at the start.
        let mut children = vec![NodeId::ROOT; count - 1];
        for (node, parent) in parents.iter().enumerate().skip(1).rev() {
            child_starts[parent.index()] -= 1;
            children[child_starts[parent.index()] as usize] = NodeId::new(node);
        }
        Self { parents, sizes, child_starts, children }
    }

    /// The number of nodes, which is never zero.
    pub fn node_count(&self) -> usize {
        self.parents.len()
    }

    /// The node at `index` in preorder, if there is one.
    pub(crate) fn node(&self, index: usize) -> Option<NodeId> {
        (index < self.node_count()).then(|| NodeId::new(index))
    }

    /// All nodes in preorder.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        self.descendants(NodeId::ROOT)
    }

    /// `node` and all below it, in preorder.
    pub fn descendants(
        &self,
        node: NodeId,
    ) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        (node.0..node.0 + self.sizes[node.index()]).map(NodeId)
    }

    /// All nodes, children before their parent and left to right.
    pub fn postorder(&self) -> impl Iterator<Item = NodeId> {
        self.walk(NodeId::ROOT).filter_map(|visit| match visit {
            Visit::Leave(node) => Some(node),
            Visit::Enter(_) => None,
        })
    }

    /// The depth-first walk of the subtree at `top`.
    pub fn walk(&self, top: NodeId) -> impl Iterator<Item = Visit> {
        std::iter::successors(Some(Visit::Enter(top)), move |visit| match *visit {
            Visit::Enter(node) if self.is_leaf(node) => Some(Visit::Leave(node)),
            Visit::Enter(node) => Some(Visit::Enter(NodeId(node.0 + 1))),
            Visit::Leave(node) if node == top => None,
            Visit::Leave(node) => {
                let parent = self.parents[node.index()];
                let next = NodeId(node.0 + self.sizes[node.index()]);
                Some(if self.contains(parent, next) {
                    Visit::Enter(next)
                } else {
                    Visit::Leave(parent)
                })
            }
        })
    }

    /// The children of `node`, left to right.
    pub fn children(&self, node: NodeId) -> &[NodeId] {
        let (start, end) = (self.child_starts[node.index()], self.child_starts[node.index() + 1]);
        &self.children[start as usize..end as usize]
    }

    /// The parent of `node`; the root has none.
    pub fn parent(&self, node: NodeId) -> Option<NodeId> {
        (node != NodeId::ROOT).then(|| self.parents[node.index()])
    }

    /// `node`, its parent, and so on to the root.
    pub fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| self.parent(node))
    }

    /// Whether `node` has no children.
    pub fn is_leaf(&self, node: NodeId) -> bool {
        self.size(node) == 1
    }

    /// The number of nodes in the subtree at `node`.
    pub fn size(&self, node: NodeId) -> usize {
        self.sizes[node.index()] as usize
    }

    /// Whether `node` is `top` or lies below it.
    pub fn contains(&self, top: NodeId, node: NodeId) -> bool {
        (top.index()..top.index() + self.size(top)).contains(&node.index())
    }

    /// Which child of its parent `node` is, from 0.
    pub fn position(&self, node: NodeId) -> usize {
        self.parent(node).map_or(0, |parent| self.children(parent).partition_point(|&c| c < node))
    }

    /// The number of edges on the longest path down from the root.
    pub fn height(&self) -> usize {
        let mut depths = vec![0u32; self.node_count()];
        for node in 1..self.node_count() {
            depths[node] = depths[self.parents[node].index()] + 1;
        }
        depths.into_iter().max().unwrap_or(0) as usize
    }

    /// The Gorn address: `""` for the root, `"2.1"` for its second child's first child.
    pub fn address(&self, node: NodeId) -> String {
        self.last_steps(node, usize::MAX)
    }

    /// The address for people: at most its last `steps` steps, after `…` if there are more.
    pub(crate) fn last_steps(&self, node: NodeId, steps: usize) -> String {
        let mut path = self.ancestors(node).filter(|&node| node != NodeId::ROOT);
        let shown: Vec<_> = path.by_ref().take(steps).collect();
        let mut address = String::from(if path.next().is_some() { "…" } else { "" });
        for (i, &step) in shown.iter().rev().enumerate() {
            _ = write!(address, "{}{}", if i == 0 { "" } else { "." }, self.position(step) + 1);
        }
        address
    }

    /// "the root" or "node 2.1", for captions and messages.
    pub(crate) fn describe(&self, node: NodeId) -> String {
        if node == NodeId::ROOT {
            "the root".into()
        } else {
            format!("node {}", self.last_steps(node, 12))
        }
    }

    /// The node at a Gorn address.
    pub fn at(&self, address: &str) -> Option<NodeId> {
        address.split_terminator('.').try_fold(NodeId::ROOT, |node, step| {
            self.children(node).get(step.parse::<usize>().ok()?.checked_sub(1)?).copied()
        })
    }
}
