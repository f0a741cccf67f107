//! The four tree notations. Each tree's first character decides which one it is in.

mod brackets;
mod conllu;
mod labels;
mod layout;
mod terms;
mod write;

use std::fmt;
use std::str::FromStr;

pub(crate) use layout::{Tokens, Written};
pub(crate) use write::write_subtree;
pub use write::write_tree;

use super::{Diagnostic, Span, faults};
use crate::limits::{LimitReached, MAX_RULE_DEPTH};
use crate::tree::{Label, Tree, TreeBuilder};
use labels::Spelling;

/// A way to write trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TreeFormat {
    /// `(S (NP she) (VP runs))`
    Brackets,
    /// `S(NP(she) VP(runs))`
    Terms,
    /// `[S [NP she] [VP runs]]`
    Square,
    /// Dependency trees, a word on each line.
    Conllu,
}

/// A tree and where it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReadTree {
    /// The tree. In CoNLL-U its labels are the word forms.
    pub tree: Tree,
    /// Its text, which reads as the same tree when taken alone.
    pub span: Span,
    /// For CoNLL-U, each node's position in the sentence and relation to its head; else empty.
    pub(crate) dependencies: Vec<(usize, Label)>,
}

/// An iterator over the trees of a text. After an error it goes on with the next tree; a skipped
/// title line comes as a warning.
#[derive(Clone, Debug)]
pub struct TreeReader<'a> {
    text: &'a str,
    at: usize,
    format: Option<TreeFormat>,
    spelling: Spelling,
    seen_tree: bool,
    /// Set once a tree was found open at the end of the text. From then on a bracket in the first
    /// column starts a new tree, so that many bad trees do not each scan to the end.
    recovering: bool,
}

/// Reads all the trees of `text`.
pub fn read_trees(text: &str) -> TreeReader<'_> {
    TreeReader {
        text,
        at: 0,
        format: None,
        spelling: Spelling::Usual,
        seen_tree: false,
        recovering: false,
    }
}

/// Reads a text that holds one tree.
pub fn read_tree(text: &str) -> Result<Tree, Diagnostic> {
    read_trees(text).single().map(|read| read.tree)
}

/// Reads one tree in any notation, as [`read_tree`] does.
///
/// ```
/// use treelab::tree::Tree;
///
/// assert_eq!("S(NP(she) VP(runs))".parse::<Tree>()?, "[S [NP she] [VP runs]]".parse()?);
/// assert!("(S (NP she)".parse::<Tree>().is_err());
/// # Ok::<(), treelab::text::Diagnostic>(())
/// ```
impl FromStr for Tree {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        read_tree(text)
    }
}

/// One line of [brackets](TreeFormat::Brackets), which parses as the same tree.
///
/// ```
/// let tree: treelab::tree::Tree = "S(NP(she) VP(runs))".parse()?;
/// assert_eq!(tree.to_string(), "(S (NP she) (VP runs))");
/// # Ok::<(), treelab::text::Diagnostic>(())
/// ```
impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&write_tree(self, TreeFormat::Brackets))
    }
}

/// Reads the bracket tree or single word at `within.start`, as part of a rule. Gives each node's
/// label as it was typed, quotes and all, by its span; and the offset after the tree.
pub(crate) fn read_rule_tree(
    text: &str,
    within: Span,
) -> Result<(Tree<(Label, Span)>, usize), Diagnostic> {
    let text = &text[..within.end];
    let mut nodes = Nodes { spans: Some(Vec::new()), ..Nodes::default() };
    let end = match text[within.start..].chars().next() {
        Some('(') => {
            brackets::read(text, within.start, TreeFormat::Brackets, Spelling::Rule, &mut nodes)?
        }
        Some('[') => {
            brackets::read(text, within.start, TreeFormat::Square, Spelling::Rule, &mut nodes)?
        }
        _ => {
            let (label, span) =
                labels::read(text, within.start, TreeFormat::Brackets, Spelling::Rule);
            if span.end == span.start {
                return Err(Diagnostic::error(
                    span,
                    "a tree is missing here",
                    "write one in brackets, such as (S A↓ b)",
                ));
            }
            nodes.add(label, span, false)?;
            span.end
        }
    };
    let spans = nodes.spans.expect("spans are kept for a rule");
    Ok((nodes.builder.finish().map(|node, label| (label.clone(), spans[node.index()])), end))
}

/// A tree being read, with the limits checked as it grows.
#[derive(Default)]
struct Nodes {
    builder: TreeBuilder,
    /// Kept only for rules.
    spans: Option<Vec<Span>>,
}

impl Nodes {
    fn add(&mut self, label: Label, span: Span, open: bool) -> Result<(), Diagnostic> {
        LimitReached::check_tree(self.builder.node_count() + 1)
            .map_err(|limit| Diagnostic::limit(span, &limit, "split it into smaller trees"))?;
        if let Some(spans) = &mut self.spans {
            if open && self.builder.depth() == MAX_RULE_DEPTH {
                return Err(faults::rule_too_large(span, &LimitReached::rule_depth()));
            }
            spans.push(span);
        }
        if open {
            self.builder.open(label);
        } else {
            self.builder.leaf(label);
        }
        Ok(())
    }
}

impl<'a> TreeReader<'a> {
    /// Reads every tree in `format` rather than going by the content.
    pub fn with_format(self, format: Option<TreeFormat>) -> Self {
        Self { format, ..self }
    }

    /// Follows Tiburon: quotes belong to the name, and a comma is an ordinary character.
    pub fn in_tiburon_spelling(self) -> Self {
        Self { spelling: Spelling::Tiburon, ..self }
    }

    /// The only tree of the text.
    pub fn single(self) -> Result<ReadTree, Diagnostic> {
        let whole = Span::new(0, self.text.len());
        let mut trees = self.filter(|read| read.as_ref().err().is_none_or(Diagnostic::is_error));
        let missing = || {
            Diagnostic::error(
                whole,
                "there is no tree here",
                "write one such as (S (NP she) (VP runs))",
            )
        };
        let first = trees.next().ok_or_else(missing)??;
        match trees.next().transpose()? {
            Some(second) => Err(Diagnostic::error(
                second.span,
                "a second tree starts here",
                "give one tree only",
            )),
            None => Ok(first),
        }
    }

    fn rest_of_line(&self) -> &'a str {
        let rest = &self.text[self.at..];
        rest.split('\n').next().unwrap_or(rest)
    }

    fn skip_blanks_and_comments(&mut self) {
        loop {
            self.at = labels::skip_space(self.text, self.at, Spelling::Usual);
            if !starts_comment(&self.text[self.at..]) {
                return;
            }
            self.at += self.rest_of_line().len();
        }
    }

    fn detect(&self) -> TreeFormat {
        match self.text.as_bytes()[self.at] {
            b'(' => TreeFormat::Brackets,
            b'[' if !terms::starts_with_bracketed_name(&self.text[self.at..]) => TreeFormat::Square,
            _ if conllu::is_word_line(self.rest_of_line()) => TreeFormat::Conllu,
            _ => TreeFormat::Terms,
        }
    }

    fn read_bracketed(&mut self, format: TreeFormat) -> Result<Tree, Diagnostic> {
        let start = self.at;
        let first_block = || brackets::block_end(self.text, start, format);
        let text = if self.recovering { &self.text[..first_block()] } else { self.text };
        let attempt = |text, spelling| {
            let mut nodes = Nodes::default();
            brackets::read(text, start, format, spelling, &mut nodes)
                .map(|end| (nodes.builder.finish(), end))
        };
        let mut read = attempt(text, self.spelling);
        if read.is_err() {
            // A lone quote or backslash, as treebanks have them, may have hidden a bracket.
            let block = &self.text[..first_block()];
            self.at = block.len();
            self.recovering = true;
            read = attempt(block, Spelling::Literal).or_else(|_| attempt(block, self.spelling));
        }
        let (tree, end) = read?;
        self.at = end;
        Ok(brackets::without_outer_pair(tree))
    }

    fn read_line(&mut self) -> Result<(Tree, usize), Diagnostic> {
        let (start, line) = (self.at, self.rest_of_line());
        let span = Span::of(line.trim_end(), self.text);
        self.at += line.len();
        let follows_tree = !self.text[..start].trim_end_matches([' ', '\t']).ends_with('\n')
            && self.text[..start].trim_end().ends_with([')', ']']);
        if line.starts_with([')', ']']) {
            return Err(faults::closes_nothing(self.text, start));
        } else if follows_tree {
            return Err(faults::after_tree(self.text, &self.text[span.range()]));
        }
        terms::read(&self.text[..self.at], start, self.spelling).map_err(|error| {
            let more_follows = !self.text[self.at..].trim_start().is_empty();
            if !self.seen_tree && more_follows && is_title(line) {
                faults::title(span, "tree", '#')
            } else {
                error
            }
        })
    }
}

impl Iterator for TreeReader<'_> {
    type Item = Result<ReadTree, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        self.skip_blanks_and_comments();
        let start = self.at;
        if start == self.text.len() {
            return None;
        }
        let plain =
            |(tree, end)| ReadTree { tree, span: Span::new(start, end), dependencies: Vec::new() };
        let opens = |format| self.text[start..].starts_with(brackets::pair(format).0);
        let read = match self.format.unwrap_or_else(|| self.detect()) {
            TreeFormat::Conllu => {
                self.at = conllu::sentence_end(self.text, start);
                conllu::read(self.text, Span::new(start, self.at))
            }
            format @ (TreeFormat::Brackets | TreeFormat::Square) if opens(format) => {
                self.read_bracketed(format).map(|tree| plain((tree, self.at)))
            }
            TreeFormat::Terms => self.read_line().map(plain),
            format => self.read_line().map(plain).and_then(|read| match read.tree.node_count() {
                1 => Ok(read),
                _ => {
                    let message =
                        format!("this tree does not start with `{}`", brackets::pair(format).0);
                    Err(Diagnostic::error(read.span, message, "name another tree format, or none"))
                }
            }),
        };
        self.seen_tree |= read.is_ok();
        Some(read)
    }
}

/// `#(a b)` is a term, and `*x*` starts the Penn Treebank's copyright lines.
fn starts_comment(text: &str) -> bool {
    let marks = ["#", "%", ";", "//", "*x*"];
    marks.iter().any(|mark| text.strip_prefix(mark).is_some_and(|rest| !rest.starts_with('(')))
}

/// Two words before any bracket, and no bracket left open.
fn is_title(line: &str) -> bool {
    let words = line.split(['(', '[']).next().unwrap_or(line).split_whitespace().count();
    words > 1 && line.matches(['(', '[']).count() == line.matches([')', ']']).count()
}
