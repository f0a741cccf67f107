//! The connected pieces of a picture's regions. The page and every export name and bridge the same ones.

use super::figure::{Picture, Region};
use crate::tree::NodeId;

pub(super) struct Piece<'a> {
    pub top: NodeId,
    pub region: &'a Region,
    /// The region's nearest node above, on the other side of a gap.
    pub above: Option<NodeId>,
    is_first: bool,
}

impl Piece<'_> {
    /// Only the first piece carries the detail, so that a cost is not read twice.
    pub fn tab(&self) -> String {
        let detail = if self.is_first { self.region.detail.as_str() } else { "" };
        format!("{} {detail}", self.region.name).trim().into()
    }
}

impl Picture {
    pub(super) fn region_of(&self, node: NodeId) -> Option<usize> {
        self.nodes.label(node).mark.region.filter(|&region| region < self.regions.len())
    }

    /// In the preorder of their tops.
    pub(super) fn pieces(&self) -> Vec<Piece<'_>> {
        let mut pieces = Vec::new();
        // For each region, its nodes on the path down to the latest one.
        let mut paths: Vec<Vec<NodeId>> = vec![Vec::new(); self.regions.len()];
        for node in self.nodes.nodes() {
            let Some(region) = self.region_of(node) else { continue };
            let path = &mut paths[region];
            let is_first = path.is_empty();
            while path.pop_if(|above| !self.nodes.contains(*above, node)).is_some() {}
            let above = path.last().copied();
            if above.is_none() || above != self.nodes.parent(node) {
                pieces.push(Piece { top: node, region: &self.regions[region], above, is_first });
            }
            path.push(node);
        }
        pieces
    }
}
