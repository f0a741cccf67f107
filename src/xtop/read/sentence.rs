//! Sentences as input: one on each line, as Tiburon writes strings or as people type them.

use super::words;
use crate::limits::LimitReached;
use crate::text::Span;
use crate::text::sentence::{readings, sentence_spans};
use crate::tree::{Label, NodeId, Tree, TreeBuilder};
use crate::xtop::Transducer;

/// Parsing takes time in the cube of this.
pub(in crate::xtop) const MAX_WORDS: usize = 1_000;

/// The lines that are neither blank nor comments.
pub(crate) fn sentences(text: &str) -> impl Iterator<Item = Span> {
    sentence_spans(text).filter(|line| !text[line.range()].starts_with('%'))
}

/// The words of a tree from [`Transducer::sentence`], or the leaves of any other.
pub(crate) fn words_of(tree: &Tree) -> Vec<NodeId> {
    tree.nodes().filter(|&node| tree.is_leaf(node) && !tree.label(node).is_empty()).collect()
}

impl Transducer {
    /// The words of `line` under a root without a label, which is how a [`Cascade`](crate::xtop::Cascade)
    /// takes a sentence. A capital at the start, a full stop and missing quotes are forgiven if that
    /// makes every word known.
    pub fn sentence(&self, line: &str) -> Result<Tree, LimitReached> {
        let line = line.split('%').next().unwrap_or(line).trim();
        let knows = |name: &str| self.symbols.get(name).is_some();
        let name =
            |word: &Label| if knows(word) { word.clone() } else { self.spelling().name(word) };
        let mut ways = Vec::from_iter(words(line).filter(|words| words.len() <= MAX_WORDS));
        let typed = readings(line, &|word| knows(&name(&word.into())), MAX_WORDS)?;
        ways.extend(typed.iter().map(|words| words.iter().map(name).collect()));
        let best =
            ways.into_iter().min_by_key(|words| words.iter().filter(|word| !knows(word)).count());
        let mut sentence = TreeBuilder::new();
        sentence.open("".into());
        best.into_iter().flatten().for_each(|word| _ = sentence.leaf(word));
        Ok(sentence.finish())
    }
}
