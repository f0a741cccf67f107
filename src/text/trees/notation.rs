//! The notations that are read, and the one place where a tree's first characters decide among them.

use super::{Columns, DependencyView, TreeFormat, latex, nltk, terms};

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

type Starts = fn(&str) -> bool;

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

    /// The notations in the order in which they are tried on the line that starts a tree. XML and CoNLL
    /// come before them all, as one line does not tell those, and terms are what is left.
    const BY_FIRST_LINE: [(Self, Starts); 5] = [
        (Self::Brackets, |line| line.starts_with('(')),
        (Self::Qtree, |line| {
            line.starts_with('[') && latex::is_bare_qtree(line)
                || latex::opening(line) == Some(Self::Qtree)
        }),
        (Self::Forest, |line| {
            line.starts_with('[') && latex::has_forest_option(line)
                || latex::opening(line) == Some(Self::Forest)
        }),
        (Self::Square, |line| line.starts_with('[') && !terms::starts_with_bracketed_name(line)),
        (Self::Nltk, nltk::starts),
    ];

    pub(super) fn of(line: &str) -> Self {
        Self::BY_FIRST_LINE
            .iter()
            .find(|(_, starts)| starts(line))
            .map_or(Self::Terms, |&(notation, _)| notation)
    }
}

/// What the user has said about how trees are to be read, and written back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Dialect {
    /// With `None`, the content decides.
    pub notation: Option<Notation>,
    pub dependencies: DependencyView,
    /// Of a sentence in CoNLL that is read apart from the line which declares them.
    pub columns: Option<Columns>,
    /// Whether quotes belong to a name and a comma is a letter, as in Tiburon.
    pub is_tiburon: bool,
    /// Whether a sentence of Universal Dependencies may be written back with labels of another scheme.
    pub allows_any_labels: bool,
}

impl Dialect {
    pub const LISP: Self = Self {
        notation: Some(Notation::Lisp),
        dependencies: DependencyView::Forms,
        columns: None,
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
