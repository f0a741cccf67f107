//! Finding matches without rewriting, and saying why there is none.

use super::cursor::Cursor;
use super::pattern::Variable;
use super::{Match, Miss, Rewriter, Term};
use crate::limits::{Budget, LimitReached};

/// The most address steps and bound trees in the hits of one tree.
const MAX_HIT_ENTRIES: usize = 50_000_000;

/// What came of trying one rule at one node.
pub(crate) enum Trial {
    Matches,
    /// Its first match passes no `/` form.
    LacksSite,
    /// Its first match gives the tree that is there already.
    ChangesNothing,
    /// The pattern is a label, and this is a word that is spelt otherwise.
    Spares,
    /// The furthest partial match.
    Fails(Miss),
}

impl Rewriter {
    pub(super) fn matches_under(
        &mut self,
        rule: usize,
        cursor: &Cursor,
        budget: &mut Budget,
    ) -> Result<bool, LimitReached> {
        let term = cursor.focus();
        Ok(self.matches_at(rule, term, budget)?
            && (!self.set.spares(rule, &self.forest, term) || cursor.is_at_label(&self.forest)))
    }

    /// The first pattern that matches at the root.
    pub(crate) fn match_root(
        &mut self,
        tree: Term,
        budget: &mut Budget,
    ) -> Result<Option<Match>, LimitReached> {
        let mut from = 0;
        while let Some(rule) = self.next_rule(from..self.set.main) {
            if self.matches_at(rule, tree, budget)? && !self.set.spares(rule, &self.forest, tree) {
                return Ok(Some(Match {
                    rule,
                    path: Vec::new(),
                    bindings: self.machine().bindings(),
                }));
            }
            from = rule + 1;
        }
        Ok(None)
    }

    /// Each pattern's first match at each node, in preorder.
    pub(crate) fn hits(
        &mut self,
        tree: Term,
        budget: &mut Budget,
    ) -> Result<Vec<Match>, LimitReached> {
        let (mut hits, mut from, mut entries) = (Vec::new(), 0, 0);
        while let Some(rule) = self.next_rule(from..self.set.main) {
            let mut cursor = Cursor::new(&self.forest, tree);
            loop {
                budget.spend(1)?;
                let may_hold = self.may_hold(rule, cursor.focus());
                if may_hold && self.matches_under(rule, &cursor, budget)? {
                    let hit =
                        Match { rule, path: cursor.path(), bindings: self.machine().bindings() };
                    let bound = hit.bindings.iter().map(|bound| {
                        24 + bound.path.len()
                            + bound.trees.len()
                            + bound.earlier_paths.iter().map(|path| 8 + path.len()).sum::<usize>()
                    });
                    entries += 16 + hit.path.len() + bound.sum::<usize>();
                    if entries > MAX_HIT_ENTRIES {
                        return Err(LimitReached::new(
                            MAX_HIT_ENTRIES,
                            "address steps and bindings in one tree's hits",
                        ));
                    }
                    hits.push(hit);
                }
                if !cursor.advance(&mut self.forest, may_hold)? {
                    break;
                }
            }
            from = rule + 1;
        }
        hits.sort_unstable_by(|a, b| (&a.path, a.rule).cmp(&(&b.path, b.rule)));
        Ok(hits)
    }

    /// Tries a rule at `node`, without the shortcuts that would hide how far it gets.
    pub(crate) fn why_not(
        &mut self,
        rule: usize,
        node: Term,
        is_label: bool,
        budget: &mut Budget,
    ) -> Result<Trial, LimitReached> {
        let root = self.set.rules[rule].root;
        Ok(match self.machine().explain(root, node, budget)? {
            Some(miss) => Trial::Fails(miss),
            None if !self.set.rules[rule].rewrites => Trial::Matches,
            None if self.matcher.value(Variable::SITE).is_none() => Trial::LacksSite,
            None if !is_label && self.set.spares(rule, &self.forest, node) => Trial::Spares,
            None => match self.matches_at(rule, node, budget).map(|_| self.change(node, budget))? {
                Ok(None) => Trial::ChangesNothing,
                _ => Trial::Matches,
            },
        })
    }
}
