//! Trees as text. `scanner` finds each tree among its `surroundings`, `notation` says which notation
//! it is in, and each notation has a reader of its own.

mod brackets;
mod conll;
mod foreign;
mod labels;
mod latex;
mod layout;
mod nltk;
mod notation;
mod plausibility;
mod scanner;
mod surroundings;
mod terms;
mod write;
mod xml;

use std::fmt;
use std::str::FromStr;

pub(crate) use brackets::{Lexer, Token};
pub(crate) use conll::{Columns, DependencyView, WordOrder, misleading_label, start_of_comments};
pub(crate) use latex::letters as latex_letters;
pub(crate) use layout::{Tokens, Written};
pub(crate) use notation::{Dialect, Notation};
pub(crate) use scanner::{Found, Recognised, Scanner};
pub(crate) use surroundings::id as tree_id;
pub use write::write_tree;
pub(crate) use write::{Position, write_label, write_subtree};
pub(crate) use xml::{
    is_text as is_xml_text, line_of as line_in_xml, root_wanted as xml_root_wanted,
};

use super::{Diagnostic, Span, faults};
use crate::limits::{LimitReached, MAX_RULE_DEPTH};
use crate::tree::{Label, Tree, TreeBuilder};
use brackets::Style;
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
    pub(crate) order: WordOrder,
    /// For a dependency tree of word forms, each node's relation to its head; else empty.
    pub(crate) relations: Vec<Label>,
}

/// An iterator over the trees of a text. After an error it goes on with the next tree; a skipped
/// title line comes as a warning.
#[derive(Clone, Debug)]
pub struct TreeReader<'a> {
    text: &'a str,
    at: usize,
    dialect: Dialect,
    scanner: Scanner,
}

/// Reads all the trees of `text`.
pub fn read_trees(text: &str) -> TreeReader<'_> {
    Dialect::default().trees(text)
}

/// Reads a text that holds one tree.
pub fn read_tree(text: &str) -> Result<Tree, Diagnostic> {
    Dialect::default().tree(text)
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
    let mut nodes = Nodes { is_rule: true, ..Nodes::keeping_spans() };
    let style = |format| Style::new(format, Spelling::Rule);
    let end = match text[within.start..].chars().next() {
        Some('(') => brackets::read(text, within.start, style(TreeFormat::Brackets), &mut nodes)?,
        Some('[') => brackets::read(text, within.start, style(TreeFormat::Square), &mut nodes)?,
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
    /// Where each label is written, if that is kept.
    spans: Option<Vec<Span>>,
    is_rule: bool,
}

impl Nodes {
    fn keeping_spans() -> Self {
        Self { spans: Some(Vec::new()), ..Self::default() }
    }

    fn add(&mut self, label: Label, span: Span, open: bool) -> Result<(), Diagnostic> {
        LimitReached::check_tree(self.builder.node_count() + 1)
            .map_err(|limit| Diagnostic::limit(span, &limit, "split it into smaller trees"))?;
        if let Some(spans) = &mut self.spans {
            if self.is_rule && open && self.builder.depth() == MAX_RULE_DEPTH {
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

impl Dialect {
    pub fn trees(self, text: &str) -> TreeReader<'_> {
        TreeReader { text, at: 0, dialect: self, scanner: Scanner::for_file(self) }
    }

    /// The only tree of a text that has been found to be one before.
    fn single(self, text: &str) -> Result<ReadTree, Diagnostic> {
        TreeReader { scanner: Scanner::new(self), ..self.trees(text) }.single()
    }

    /// Reads one input. Those that Treelab makes itself are in brackets, whatever notation is named.
    pub fn input(self, text: &str) -> Result<ReadTree, Diagnostic> {
        self.single(text).or_else(|error| match self.notation {
            Some(_) => self.by_content().single(text).map_err(|_| error),
            None => Err(error),
        })
    }

    pub fn tree(self, input: &str) -> Result<Tree, Diagnostic> {
        self.input(input).map(|read| read.tree)
    }

    /// Reads what a [`Scanner`] found in `text`.
    pub fn read(self, text: &str, found: Found) -> Result<ReadTree, Diagnostic> {
        let (Found { mut span, notation, style, .. }, own) = (found, &text[..found.span.end]);
        let tree = match notation {
            Notation::Conllu => return conll::read(text, span, self.dependencies, found.columns),
            Notation::Nltk => nltk::read(text, span)?,
            Notation::Xml => xml::read(text, span, &mut Nodes::default())?,
            Notation::Forest | Notation::Qtree => latex::read(text, span, notation)?.0,
            Notation::Brackets | Notation::Square | Notation::Lisp => {
                let mut nodes = Nodes::default();
                brackets::read(own, span.start, style, &mut nodes)?;
                brackets::without_outer_pair(nodes.builder.finish())
            }
            Notation::Terms => {
                let tree;
                (tree, span.end) = terms::read(own, span.start, self.spelling())?;
                let named =
                    self.notation.filter(|&named| named != notation && tree.node_count() > 1);
                if let Some(named) = named {
                    let message = format!("this tree is not in {}", named.name());
                    return Err(Diagnostic::error(span, message, "name another notation, or none"));
                }
                tree
            }
        };
        Ok(ReadTree {
            tree,
            span,
            order: WordOrder::unknown(self.dependencies),
            relations: Vec::new(),
        })
    }

    fn spelling(self) -> Spelling {
        if self.is_tiburon { Spelling::Tiburon } else { Spelling::Usual }
    }
}

impl<'a> TreeReader<'a> {
    /// Follows Tiburon: quotes belong to the name, and a comma is an ordinary character.
    pub fn in_tiburon_spelling(self) -> Self {
        Self { at: self.at, ..self.dialect.in_tiburon_spelling().trees(self.text) }
    }

    /// The only tree of the text.
    pub fn single(self) -> Result<ReadTree, Diagnostic> {
        only(self.text, self, |read| read.span)
    }
}

/// The only one of the `trees` of `text`.
pub(crate) fn only<T>(
    text: &str,
    trees: impl Iterator<Item = Result<T, Diagnostic>>,
    span: fn(&T) -> Span,
) -> Result<T, Diagnostic> {
    let mut trees = trees.filter(|read| read.as_ref().err().is_none_or(Diagnostic::is_error));
    let first = trees.next().ok_or_else(|| faults::no_tree(Span::new(0, text.len())))??;
    match trees.next().transpose()? {
        Some(second) => {
            Err(Diagnostic::error(span(&second), "a second tree starts here", "give one tree only"))
        }
        None => Ok(first),
    }
}

impl Iterator for TreeReader<'_> {
    type Item = Result<ReadTree, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let found = self.scanner.next(self.text, &mut self.at, true)?;
        Some(found.and_then(|found| self.dialect.read(self.text, found)))
    }
}
