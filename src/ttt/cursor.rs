//! A zipper: a place in a tree that is being walked and changed. The lists above a change are
//! rebuilt only when the cursor leaves them, so many steps deep in one tree cost no more than
//! as many near its root.

use super::fingerprint::{Fingerprint, Leverage};
use super::index::Summary;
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
    /// Whether the focus has yet to be written into its list.
    is_changed: bool,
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
        Self {
            focus: root,
            is_changed: false,
            levels: Vec::with_capacity(16),
            leverages: Vec::new(),
            fingerprint,
            size,
        }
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

    /// Goes to the first child that has what is needed, if there is one.
    #[inline]
    pub fn down_to(&mut self, forest: &Forest, needs: Summary) -> bool {
        let members = forest.children(self.focus);
        let Some(position) = members.iter().position(|&it| forest.summary(it).covers(needs)) else {
            return false;
        };
        self.levels.push(Level {
            list: self.focus,
            position: position as u32,
            changed: Vec::new(),
        });
        self.focus = members[position];
        true
    }

    /// Writes the focus into its list.
    #[inline]
    fn store(&mut self, forest: &Forest) {
        let Some(level) = self.levels.last_mut() else { return };
        if std::mem::take(&mut self.is_changed) {
            if level.changed.is_empty() {
                level.changed = forest.children(level.list).to_vec();
            }
            level.changed[level.position as usize] = self.focus;
        }
        self.leverages.truncate(self.levels.len() - 1);
    }

    /// Goes to the next sibling that has what is needed, if there is one.
    #[inline]
    pub fn right_to(&mut self, forest: &Forest, needs: Summary) -> bool {
        self.store(forest);
        let Some(level) = self.levels.last_mut() else { return false };
        let later = &forest.children(level.list)[level.position as usize + 1..];
        let Some(skipped) = later.iter().position(|&it| forest.summary(it).covers(needs)) else {
            return false;
        };
        (level.position, self.focus) = (level.position + skipped as u32 + 1, later[skipped]);
        true
    }

    /// Goes to the parent, if there is one.
    #[inline]
    pub fn up(&mut self, forest: &mut Forest) -> Result<bool, LimitReached> {
        self.store(forest);
        let Some(level) = self.levels.pop() else { return Ok(false) };
        self.is_changed = !level.changed.is_empty();
        self.focus = if self.is_changed { forest.list(&level.changed)? } else { level.list };
        Ok(true)
    }

    /// Goes to the next node in preorder, past the focus's own subtree unless it `descends`.
    pub fn advance(&mut self, forest: &mut Forest, descends: bool) -> Result<bool, LimitReached> {
        if descends && self.down_to(forest, Summary::default()) {
            return Ok(true);
        }
        while !self.right_to(forest, Summary::default()) {
            if !self.up(forest)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// In units of the budget.
    pub fn rewind_cost(&self, forest: &Forest) -> usize {
        self.levels.iter().map(|level| 4 + forest.children(level.list).len() / 4).sum()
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
        self.is_changed = true;
        self.fingerprint = self.fingerprint.after_change(
            leverage,
            forest.fingerprint(old),
            forest.fingerprint(new),
        );
        self.size = self.size - forest.size(old) + forest.size(new);
    }
}
