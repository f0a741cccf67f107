//! Arena trees, symbols and Gorn addresses. Nothing here recurses on a tree's depth.
//!
//! ```
//! use treelab::tree::{Tree, TreeBuilder};
//!
//! let mut builder = TreeBuilder::new();
//! builder.open("S".into());
//! builder.leaf("she".into());
//! let verb = builder.leaf("runs".into());
//! builder.close();
//! let tree: Tree = builder.finish();
//! assert_eq!(tree.address(verb), "2");
//! ```

#[cfg(feature = "cli")]
mod addresses;
mod builder;
mod dependencies;
mod label;
pub(crate) mod pairing;
mod shape;
pub(crate) mod shrinking;
mod symbols;
pub(crate) mod variation;

use std::ops::Deref;

#[cfg(feature = "cli")]
pub(crate) use addresses::Addresses;
pub use builder::TreeBuilder;
pub(crate) use dependencies::{Dependencies, Dependent};
pub use label::Label;
pub(crate) use label::composed;
#[cfg(feature = "cli")]
pub(crate) use label::spelled_as_in;
pub use shape::{NodeId, Shape, Visit};
pub(crate) use symbols::{Symbol, Symbols};

/// An ordered tree with a label on every node. It dereferences to its [`Shape`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Tree<L = Label> {
    shape: Shape,
    labels: Vec<L>,
}

impl<L> Tree<L> {
    /// A tree of one node.
    pub fn leaf(label: L) -> Self {
        let mut builder = TreeBuilder::new();
        builder.leaf(label);
        builder.finish()
    }

    /// Grows a tree from the top: `expand` gives a seed's label and its children's seeds.
    /// It is called in preorder, so the nth call makes the nth node.
    pub fn unfold<S, C>(root: S, mut expand: impl FnMut(S) -> (L, C)) -> Self
    where
        C: IntoIterator<Item = S>,
    {
        let mut builder = TreeBuilder::new();
        let (label, children) = expand(root);
        builder.open(label);
        let mut open = vec![children.into_iter()];
        while let Some(siblings) = open.last_mut() {
            if let Some(seed) = siblings.next() {
                let (label, children) = expand(seed);
                builder.open(label);
                open.push(children.into_iter());
            } else {
                builder.close();
                open.pop();
            }
        }
        builder.finish()
    }

    /// The label of `node`.
    pub fn label(&self, node: NodeId) -> &L {
        &self.labels[node.index()]
    }

    /// The label of `node`, to change.
    pub fn label_mut(&mut self, node: NodeId) -> &mut L {
        &mut self.labels[node.index()]
    }

    /// The same shape with other labels.
    pub fn map<M>(&self, mut relabel: impl FnMut(NodeId, &L) -> M) -> Tree<M> {
        let labels = self.nodes().map(|node| relabel(node, self.label(node))).collect();
        Tree { shape: self.shape.clone(), labels }
    }

    /// A copy of `node` and everything below it.
    pub fn subtree(&self, node: NodeId) -> Self
    where
        L: Clone,
    {
        let mut builder = TreeBuilder::new();
        builder.graft(self, node);
        builder.finish()
    }
}

impl<L> Deref for Tree<L> {
    type Target = Shape;

    fn deref(&self) -> &Shape {
        &self.shape
    }
}
