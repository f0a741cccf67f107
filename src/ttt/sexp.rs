//! Trees as callers see them.

use std::fmt;
use std::sync::Arc;

use super::printing::position_in_list;
use super::{Forest, RuleSet, Term};
use crate::limits::LimitReached;
use crate::text::{Diagnostic, Dialect, Position, TreeFormat, write_label};
use crate::tree::{Label, NodeId, Tree, TreeBuilder, Visit};

/// A TTT tree: an atom, or a list of trees. A list has no label; its head is a member like any other.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sexp(pub(super) Tree<Option<Label>>);

impl Sexp {
    /// Reads one tree, in any notation.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        let mut forest = Forest::new(Arc::new(RuleSet::default()));
        let term = forest.read_single(text, Dialect::default())?;
        Ok(forest.export(term))
    }

    /// The atom that is spelled `word`.
    pub fn atom(word: &str) -> Self {
        Self(Tree::leaf(Some(word.into())))
    }

    /// The list of `members`.
    pub fn list(members: impl IntoIterator<Item = Self>) -> Self {
        let mut builder = TreeBuilder::new();
        builder.open(None);
        for member in members {
            builder.graft(&member.0, NodeId::ROOT);
        }
        builder.close();
        Self(builder.finish())
    }

    /// The spelling, if this is an atom.
    pub fn as_atom(&self) -> Option<&str> {
        self.0.label(NodeId::ROOT).as_deref()
    }

    /// Copies of a list's members, the head included. An atom has none.
    pub fn members(&self) -> impl ExactSizeIterator<Item = Self> {
        self.0.children(NodeId::ROOT).iter().map(|&child| Self(self.0.subtree(child)))
    }
}

impl Forest {
    pub(super) fn export(&self, term: Term) -> Sexp {
        let expand = |term| (self.word(term).map(Label::from), self.children(term).to_vec());
        Sexp(Tree::unfold(term, expand))
    }

    pub(super) fn import(&mut self, Sexp(tree): &Sexp) -> Result<Term, LimitReached> {
        let mut stack = Vec::new();
        for visit in tree.walk(Default::default()) {
            let Visit::Leave(node) = visit else { continue };
            let from = stack.len() - tree.children(node).len();
            match tree.label(node) {
                Some(word) => stack.push(self.atom(word)?),
                None => self.close(&mut stack, from)?,
            }
        }
        Ok(stack[0])
    }
}

impl fmt::Display for Sexp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for visit in self.0.walk(NodeId::ROOT) {
            match visit {
                Visit::Enter(node) => {
                    let follows = node != NodeId::ROOT && self.0.position(node) > 0;
                    text.extend(follows.then_some(' '));
                    match self.0.label(node) {
                        Some(word) => {
                            let in_list = |list| {
                                position_in_list(self.0.position(node), self.0.children(list).len())
                            };
                            let position = self.0.parent(node).map_or(Position::Child, in_list);
                            write_label(word, TreeFormat::Brackets, position, &mut text)
                        }
                        None => text.push('('),
                    }
                }
                Visit::Leave(node) => text.extend(self.0.label(node).is_none().then_some(')')),
            }
        }
        f.write_str(&text)
    }
}
