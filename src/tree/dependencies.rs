//! The words of a dependency tree that is written with its relations, as in
//! `(root (nsubj (NOUN Dogs)) (VERB bark))`.

use super::{NodeId, Shape};

/// A word, by its three nodes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dependent {
    /// It holds the word's tag and the word's own dependents.
    pub relation: NodeId,
    /// It holds the form, and then any features.
    pub tag: NodeId,
    pub form: NodeId,
    /// The position of its head among the words.
    pub head: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Dependencies {
    pub words: Vec<Dependent>,
}

impl Dependencies {
    /// The words in the order of the tree, or else a node with what is wrong with it.
    pub fn of<'a>(
        shape: &Shape,
        label: impl Fn(NodeId) -> &'a str,
    ) -> Result<Self, (NodeId, &'static str)> {
        let is_tag = |node: &&NodeId| {
            shape.children(**node).first().is_some_and(|&node| shape.is_leaf(node))
        };
        // Several roots hang from a node without a label, which TTT draws as an empty list.
        let has_roots = matches!(label(NodeId::ROOT), "" | "( )") && !shape.is_leaf(NodeId::ROOT);
        let mut waiting =
            if has_roots { shape.children(NodeId::ROOT).to_vec() } else { vec![NodeId::ROOT] };
        let mut words = Vec::new();
        while let Some(relation) = waiting.pop() {
            let children = shape.children(relation);
            if let Some(&bare) = children.iter().find(|&&node| shape.is_leaf(node)) {
                return Err((bare, "lacks a tag or a relation"));
            }
            let mut tags = children.iter().filter(is_tag);
            let tag = match (tags.next(), tags.next()) {
                (Some(&tag), None) => tag,
                (None, _) => return Err((relation, "has no word of its own")),
                _ => return Err((relation, "has more than one word of its own")),
            };
            waiting.extend(children.iter().filter(|&&node| node != tag));
            words.push(Dependent { relation, tag, form: shape.children(tag)[0], head: None });
        }
        words.sort_by_cached_key(|word| word.tag.index());
        let mut positions = vec![None; shape.node_count()];
        words.iter().enumerate().for_each(|(i, word)| positions[word.relation.index()] = Some(i));
        for word in &mut words {
            word.head = shape.parent(word.relation).and_then(|parent| positions[parent.index()]);
        }
        Ok(Self { words })
    }

    /// `order` has the present position of each word.
    pub fn in_order(&self, order: &[usize]) -> Self {
        let mut moved = vec![0; order.len()];
        order.iter().enumerate().for_each(|(new, &old)| moved[old] = new);
        let word = |&old: &usize| Dependent {
            head: self.words[old].head.map(|head| moved[head]),
            ..self.words[old]
        };
        Self { words: order.iter().map(word).collect() }
    }
}
