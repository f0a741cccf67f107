//! A zipper: a place in a tree that is being walked and changed. The lists above a change are
//! rebuilt only when the cursor leaves them, so many steps deep in one tree cost no more than
//! as many near its root.
//!
//! The lists in `levels` may therefore be stale, but `fingerprint` and `size` never are: they are
//! those of the tree that [`Cursor::rewind`] would give. So a rewriter can tell whether it has seen
//! a tree without building it.
//!
//! For example, go to `B` in `(A (B C))` and replace it by `C`. The fingerprint is at once that of
//! `(A (C C))`, while `(C C)` and the new root are made by the two steps up.

use super::fingerprint::{Coefficient, Fingerprint};
use super::{Forest, Term};
use crate::limits::LimitReached;

#[derive(Clone, Copy)]
struct Level {
    list: Term,
    position: u32,
    /// Where the list's members start in `Cursor::edited`, once one of them has changed.
    edited: Option<u32>,
    /// Whether the list has yet to be written into its own.
    is_changed: bool,
}

pub(super) struct Cursor {
    focus: Term,
    /// Whether the focus has yet to be written into its list.
    is_changed: bool,
    levels: Vec<Level>,
    /// The members of the lists above that have changed, outermost first.
    edited: Vec<Term>,
    /// For the first few levels, the coefficient of the member that the cursor is in.
    coefficients: Vec<Coefficient>,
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
            edited: Vec::new(),
            coefficients: Vec::new(),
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

    /// Whether the focus is the first of several members, and so a node's label.
    pub fn is_at_label(&self, forest: &Forest) -> bool {
        let is_label = |level: &Level| level.position == 0 && forest.children(level.list).len() > 1;
        self.levels.last().is_some_and(is_label)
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
            let unchanged = || forest.children(level.list)[0];
            let head = level.edited.map_or_else(unchanged, |start| self.edited[start as usize]);
            (level.position > 0).then_some(head)
        })
    }

    /// Goes to the first child that is wanted, if there is one.
    #[inline(always)]
    pub fn down_to(&mut self, forest: &Forest, is_wanted: impl Fn(Term) -> bool) -> bool {
        let members = forest.children(self.focus);
        let Some(position) = members.iter().position(|&term| is_wanted(term)) else { return false };
        let (list, is_changed) = (self.focus, std::mem::take(&mut self.is_changed));
        self.levels.push(Level { list, position: position as u32, edited: None, is_changed });
        self.focus = members[position];
        true
    }

    /// Writes the focus into its list.
    #[inline(always)]
    fn store(&mut self, forest: &Forest) {
        let Some(level) = self.levels.last_mut() else { return };
        if std::mem::take(&mut self.is_changed) {
            let start = *level.edited.get_or_insert_with(|| {
                let start = self.edited.len() as u32;
                self.edited.extend_from_slice(forest.children(level.list));
                start
            });
            self.edited[(start + level.position) as usize] = self.focus;
        }
        self.coefficients.truncate(self.levels.len() - 1);
    }

    /// Goes to the next sibling that is wanted, if there is one.
    #[inline(always)]
    pub fn right_to(&mut self, forest: &Forest, is_wanted: impl Fn(Term) -> bool) -> bool {
        let Some(&Level { list, position, .. }) = self.levels.last() else { return false };
        let later = &forest.children(list)[position as usize + 1..];
        let Some(skipped) = later.iter().position(|&term| is_wanted(term)) else { return false };
        self.store(forest);
        let last = self.levels.len() - 1;
        self.levels[last].position += skipped as u32 + 1;
        self.focus = later[skipped];
        true
    }

    /// Goes to the parent, if there is one.
    #[inline(always)]
    pub fn up(&mut self, forest: &mut Forest) -> Result<bool, LimitReached> {
        let Some(Level { list, position, edited, is_changed }) = self.levels.pop() else {
            return Ok(false);
        };
        self.coefficients.truncate(self.levels.len());
        self.focus = if let Some(start) = edited {
            self.edited[(start + position) as usize] = self.focus;
            let list = forest.list(&self.edited[start as usize..])?;
            self.edited.truncate(start as usize);
            self.is_changed = true;
            list
        } else if self.is_changed {
            forest.with_member(list, position as usize, self.focus)?
        } else {
            self.is_changed = is_changed;
            list
        };
        Ok(true)
    }

    /// Goes to the next node in preorder, past the focus's own subtree unless it `descends`.
    pub fn advance(&mut self, forest: &mut Forest, descends: bool) -> Result<bool, LimitReached> {
        if descends && self.down_to(forest, |_| true) {
            return Ok(true);
        }
        while !self.right_to(forest, |_| true) {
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
        debug_assert_eq!(forest.fingerprint(self.focus), self.fingerprint);
        debug_assert_eq!(forest.size(self.focus), self.size);
        Ok(self.focus)
    }

    pub fn replace(&mut self, forest: &Forest, new: Term) {
        // Coefficients are worked out only here, so a walk that changes nothing pays for none.
        let mut coefficient = self.coefficients.last().copied().unwrap_or(Coefficient::ROOT);
        for level in &self.levels[self.coefficients.len()..] {
            coefficient = coefficient.child(level.position as usize);
            self.coefficients.push(coefficient);
        }
        let old = std::mem::replace(&mut self.focus, new);
        self.is_changed = true;
        self.fingerprint = self.fingerprint.after_change(
            coefficient,
            forest.fingerprint(old),
            forest.fingerprint(new),
        );
        self.size = self.size - forest.size(old) + forest.size(new);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Dialect;
    use crate::ttt::RuleSet;

    #[test]
    fn the_fingerprint_is_known_before_the_tree_is_built() {
        let mut forest = Forest::new(RuleSet::default().into());
        let mut read = |text| forest.read_single(text, Dialect::LISP).unwrap();
        let [before, after, b, c] = ["(A (B C))", "(A (C C))", "B", "C"].map(&mut read);

        let mut cursor = Cursor::new(&forest, before);
        assert!(cursor.down_to(&forest, |it| forest.is_list(it)));
        assert!(cursor.down_to(&forest, |it| it == b));
        cursor.replace(&forest, c);
        assert_eq!(cursor.fingerprint, forest.fingerprint(after));
        assert_eq!(cursor.rewind(&mut forest), Ok(after));
    }
}
