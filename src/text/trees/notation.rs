//! The notations that are read, and the one place where a tree's first characters decide among them.

use super::{DependencyView, TreeFormat, latex, nltk, terms};

/// A way to write trees that can be read. Those that can be written too are the [`TreeFormat`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Notation {
    /// (S (NP she) (VP runs))
    #[cfg_attr(feature = "cli", value(alias = "penn"))]
    Brackets,
    /// S(NP(she) VP(runs))
    #[cfg_attr(feature = "cli", value(alias = "term"))]
    Terms,
    /// [S [NP she] [VP runs]]
    Square,
    /// Dependency trees, a word on each line
    #[cfg_attr(feature = "cli", value(alias = "conll"))]
    Conllu,
    /// Python's Tree(…), as NLTK prints it
    Nltk,
    /// LaTeX's forest package
    Forest,
    /// LaTeX's qtree package
    Qtree,
    /// An XML document, with its elements as nodes
    Xml,
    /// Brackets with Lisp's quoting, as in |,| (ttt only)
    Lisp,
}

impl From<TreeFormat> for Notation {
    fn from(format: TreeFormat) -> Self {
        match format {
            TreeFormat::Brackets => Self::Brackets,
            TreeFormat::Terms => Self::Terms,
            TreeFormat::Square => Self::Square,
            TreeFormat::Conllu => Self::Conllu,
        }
    }
}

impl Notation {
    pub fn name(self) -> &'static str {
        match self {
            Self::Brackets => "brackets",
            Self::Terms => "terms",
            Self::Square => "square brackets",
            Self::Conllu => "CoNLL",
            Self::Nltk => "NLTK",
            Self::Forest => "LaTeX forest",
            Self::Qtree => "LaTeX qtree",
            Self::Xml => "XML",
            Self::Lisp => "Lisp",
        }
    }

    /// Of the tree that starts `line`, which is no row of CoNLL.
    pub(super) fn of(line: &str) -> Self {
        match line.as_bytes().first() {
            Some(b'(') => Self::Brackets,
            Some(b'[') if latex::is_bare_qtree(line) => Self::Qtree,
            Some(b'[') if latex::has_forest_option(line) => Self::Forest,
            Some(b'[') if !terms::starts_with_bracketed_name(line) => Self::Square,
            _ if nltk::starts(line) => Self::Nltk,
            _ => latex::opening(line).unwrap_or(Self::Terms),
        }
    }
}

/// What the user has said about how trees are to be read, and written back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// With `None`, the content decides.
    pub notation: Option<Notation>,
    pub dependencies: DependencyView,
    /// Whether quotes belong to a name and a comma is a letter, as in Tiburon.
    pub is_tiburon: bool,
    /// Whether a sentence of Universal Dependencies may be written back with labels of another scheme.
    pub allows_any_labels: bool,
}

impl Dialect {
    pub const LISP: Self = Self {
        notation: Some(Notation::Lisp),
        dependencies: DependencyView::Forms,
        is_tiburon: false,
        allows_any_labels: false,
    };

    pub fn is_lisp(self) -> bool {
        self.notation == Some(Notation::Lisp)
    }

    pub fn in_tiburon_spelling(self) -> Self {
        Self { is_tiburon: true, ..self }
    }

    pub fn by_content(self) -> Self {
        Self { notation: None, ..self }
    }
}
