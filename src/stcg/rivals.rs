//! Quick tests that rule a rule out. A rule that passes may still not apply.

use super::grammar::{Grammar, Head, Rule, patterns};
use crate::collections::HashSet;
use crate::tree::{Label, NodeId, Tree};

impl Grammar {
    /// Whether a rule of this name may derive a whole sentence.
    pub(crate) fn may_start(&self, name: &Label) -> bool {
        self.choices[Self::START.index()].cuts.iter().any(|&cut| self.rule_of(cut).name == *name)
    }

    /// Whether `rule` may derive `words`, in whatever order.
    pub(crate) fn may_spell(&self, rule: &Rule, words: &[&Label]) -> bool {
        let fits = |head, word: &Label| self.word(word).is_some_and(|word| self.allows(head, word));
        let is_own = |word: &&Label| rule.words().any(|(_, head)| fits(head, word));
        rule.words().count() <= words.len()
            && rule.words().all(|(_, head)| words.iter().any(|word| fits(head, word)))
            && (!rule.calls.is_empty() || words.iter().all(is_own))
    }

    /// Whether the tree of one of `rules` may fit at `top`, going by labels without their features.
    pub(crate) fn may_fit(&self, rules: &[&Rule], tree: &Tree, top: NodeId) -> bool {
        let bare = |label: &'_ str| Label::from(label.split('[').next().unwrap_or(label));
        let below: HashSet<_> = tree.descendants(top).map(|node| bare(tree.label(node))).collect();
        let fixed = |head| match head {
            Head::Fixed(symbol) => Some(bare(self.name(symbol))),
            _ => None,
        };
        rules.iter().any(|rule| {
            fixed(rule.tree.label(NodeId::ROOT).head)
                .is_none_or(|root| root == bare(tree.label(top)))
                && patterns(&rule.tree)
                    .filter_map(|pattern| fixed(pattern.head))
                    .all(|label| below.contains(&label))
        })
    }
}
