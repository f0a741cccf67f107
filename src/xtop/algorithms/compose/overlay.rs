//! A left side of N laid over a piece of M's output. Both are linear and share no variable, so
//! their most general unifier is found in one walk.

use crate::xtop::term;
use crate::xtop::term::Node;

/// A place where the two trees stop agreeing node for node, as positions in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Meeting {
    pub output: usize,
    pub pattern: usize,
}

/// How a pattern lies on an output.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlay {
    /// They have no unifier.
    Differs,
    /// The output is an instance of the pattern.
    Fits,
    /// They unify, but here the pattern looks at what M has yet to produce.
    Overhangs(Meeting),
}

/// The pairs of the unifier, each a variable or call on one side and a subtree on the other, and
/// any pair of symbols that differ.
pub(crate) fn meetings(output: &[Node], pattern: &[Node]) -> impl Iterator<Item = Meeting> {
    let (mut i, mut j) = (0, 0);
    std::iter::from_fn(move || {
        while output.get(i)? == &pattern[j] {
            (i, j) = (i + 1, j + 1);
        }
        let meeting = Meeting { output: i, pattern: j };
        (i, j) = (term::end(output, i), term::end(pattern, j));
        Some(meeting)
    })
}

pub(super) fn overlay(output: &[Node], pattern: &[Node]) -> Overlay {
    let mut verdict = Overlay::Fits;
    for meeting in meetings(output, pattern) {
        match (output[meeting.output], pattern[meeting.pattern]) {
            (_, Node::Var(None)) => {}
            (Node::Symbol(symbol, _), Node::Var(Some(label))) if symbol == label => {}
            (Node::Symbol(..), _) => return Overlay::Differs,
            _ if verdict == Overlay::Fits => verdict = Overlay::Overhangs(meeting),
            _ => {}
        }
    }
    verdict
}
