//! A zipper: a place in a tree that is being walked and changed. The lists above a change are
//! rebuilt only when the cursor leaves them, so many steps deep in one tree cost no more than
//! as many near its root.

use super::fingerprint::{Fingerprint, Leverage};
use super::{Forest, Term};
use crate::limits::LimitReached;

struct Level {
    list: Term,
    position: u32,
    /// The list's members, once one of them has changed; else empty.
    changed: Vec<Term>,
}

pub(super) struct Cursor {
    focus: Term,
    levels: Vec<Level>,
    /// For the first few levels, the leverage of the member that the cursor is in.
    leverages: Vec<Leverage>,
    /// Of the whole tree as it now is.
    pub fingerprint: Fingerprint,
    pub size: usize,
}

impl Cursor {
    pub fn new(forest: &Forest, root: Term) -> Self {
        let (fingerprint, size) = (forest.fingerprint(root), forest.size(root));
        Self { focus: root, levels: Vec::new(), leverages: Vec::new(), fingerprint, size }
    }

    pub fn focus(&self) -> Term {
        self.focus
    }

    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    pub fn path(&self) -> Vec<u32> {
        self.levels.iter().map(|level| level.position).collect()
    }

    /// The heads of `count` lists above, nearest first; `None` where the cursor is inside the head.
    pub fn heads(
        &self,
        forest: &Forest,
        count: usize,
    ) -> impl DoubleEndedIterator<Item = Option<Term>> + ExactSizeIterator {
        self.levels[self.levels.len() - count..].iter().rev().map(|level| {
            let head = level.changed.first().unwrap_or(&forest.children(level.list)[0]);
            (level.position > 0).then_some(*head)
        })
    }

    /// Goes to the first child, if there is one.
    pub fn down(&mut self, forest: &Forest) -> bool {
        let Some(&first) = forest.children(self.focus).first() else { return false };
        self.levels.push(Level { list: self.focus, position: 0, changed: Vec::new() });
        self.focus = first;
        true
    }

    /// Writes the focus into its list.
    fn store(&mut self, forest: &Forest) {
        let Some(level) = self.levels.last_mut() else { return };
        let members = forest.children(level.list);
        if level.changed.is_empty() && members[level.position as usize] != self.focus {
            level.changed = members.to_vec();
        }
        if let Some(member) = level.changed.get_mut(level.position as usize) {
            *member = self.focus;
        }
        self.leverages.truncate(self.levels.len() - 1);
    }

    /// Goes to the next sibling, if there is one.
    pub fn right(&mut self, forest: &Forest) -> bool {
        self.store(forest);
        let Some(level) = self.levels.last_mut() else { return false };
        let Some(&next) = forest.children(level.list).get(level.position as usize + 1) else {
            return false;
        };
        (level.position, self.focus) = (level.position + 1, next);
        true
    }

    /// Goes to the parent, if there is one.
    pub fn up(&mut self, forest: &mut Forest) -> Result<bool, LimitReached> {
        self.store(forest);
        let Some(level) = self.levels.pop() else { return Ok(false) };
        self.focus =
            if level.changed.is_empty() { level.list } else { forest.list(&level.changed)? };
        Ok(true)
    }

    /// Goes to the next node in preorder, past the focus's own subtree unless it `descends`.
    pub fn advance(&mut self, forest: &mut Forest, descends: bool) -> Result<bool, LimitReached> {
        if descends && self.down(forest) {
            return Ok(true);
        }
        while !self.right(forest) {
            if !self.up(forest)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn rewind(&mut self, forest: &mut Forest) -> Result<Term, LimitReached> {
        while self.up(forest)? {}
        Ok(self.focus)
    }

    pub fn replace(&mut self, forest: &Forest, new: Term) {
        let mut leverage = self.leverages.last().copied().unwrap_or(Leverage::ROOT);
        for level in &self.levels[self.leverages.len()..] {
            leverage = leverage.child(level.position as usize);
            self.leverages.push(leverage);
        }
        let old = std::mem::replace(&mut self.focus, new);
        self.fingerprint = self.fingerprint.after_change(
            leverage,
            forest.fingerprint(old),
            forest.fingerprint(new),
        );
        self.size = self.size - forest.size(old) + forest.size(new);
    }
}
