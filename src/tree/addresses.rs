use std::fmt::Write;

use super::{NodeId, Shape};

/// Gorn addresses for many nodes of one tree. Each costs the distance from the one before, not its depth.
pub(crate) struct Addresses<'a> {
    shape: &'a Shape,
    /// The nodes down to the last one asked for, each with the length of its address.
    path: Vec<(NodeId, usize)>,
    text: String,
}

impl<'a> Addresses<'a> {
    pub(crate) fn new(shape: &'a Shape) -> Self {
        Self { shape, path: vec![(NodeId::ROOT, 0)], text: String::new() }
    }

    pub(crate) fn of(&mut self, node: NodeId) -> &str {
        while self.path.pop_if(|(above, _)| !self.shape.contains(*above, node)).is_some() {}
        let (shared, length) = self.path[self.path.len() - 1];
        self.text.truncate(length);
        let below: Vec<NodeId> =
            self.shape.ancestors(node).take_while(|&above| above != shared).collect();
        for step in below.into_iter().rev() {
            let dot = if self.text.is_empty() { "" } else { "." };
            _ = write!(self.text, "{dot}{}", self.shape.position(step) + 1);
            self.path.push((step, self.text.len()));
        }
        &self.text
    }
}
