//! A partition of states that can be split in time proportional to the states marked.

use crate::automata::StateId;

/// A range of `Partition::states`, with the marked states first.
#[derive(Clone, Copy)]
struct Block {
    start: usize,
    marked: usize,
    end: usize,
}

pub(super) struct Partition {
    /// Each block's states lie together.
    states: Vec<StateId>,
    places: Vec<usize>,
    block_of: Vec<usize>,
    blocks: Vec<Block>,
    /// The blocks with a marked state.
    touched: Vec<usize>,
}

impl Partition {
    /// One block with all the states, or no block if there are none.
    pub fn new(count: usize) -> Self {
        Self {
            states: (0..count).map(StateId::new).collect(),
            places: (0..count).collect(),
            block_of: vec![0; count],
            blocks: vec![Block { start: 0, marked: 0, end: count }; count.min(1)],
            touched: Vec::new(),
        }
    }

    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    pub fn block_of(&self, state: StateId) -> usize {
        self.block_of[state.index()]
    }

    pub fn members(&self, block: usize) -> &[StateId] {
        &self.states[self.blocks[block].start..self.blocks[block].end]
    }

    pub fn mark(&mut self, state: StateId) {
        let id = self.block_of(state);
        let block = &mut self.blocks[id];
        let (from, to) = (self.places[state.index()], block.start + block.marked);
        if from < to {
            return;
        }
        if block.marked == 0 {
            self.touched.push(id);
        }
        block.marked += 1;
        self.places.swap(state.index(), self.states[to].index());
        self.states.swap(from, to);
    }

    /// Parts the marked states of each block from the others; the smaller part becomes a new
    /// block. `report` gets the old block, that part, and a marked and an unmarked state.
    pub fn split_marked(&mut self, mut report: impl FnMut(usize, &[StateId], (StateId, StateId))) {
        for id in self.touched.drain(..) {
            let Block { start, marked, end } = self.blocks[id];
            self.blocks[id].marked = 0;
            let middle = start + marked;
            if middle == end {
                continue;
            }
            let mut parts = [(start, middle), (middle, end)];
            parts.sort_by_key(|(start, end)| end - start);
            let [moved, kept] = parts.map(|(start, end)| Block { start, marked: 0, end });
            let members = &self.states[moved.start..moved.end];
            members.iter().for_each(|state| self.block_of[state.index()] = self.blocks.len());
            self.blocks[id] = kept;
            self.blocks.push(moved);
            report(id, members, (self.states[start], self.states[middle]));
        }
    }
}
