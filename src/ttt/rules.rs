//! A compiled rule file, and what a Rust caller can add to it.

use std::ops::Range;
use std::sync::Arc;

use super::builtins::{BUILTINS, Builtin};
use super::pattern::{Kind, Pattern, PatternId, Variable};
use super::words::{Literal, Vocabulary};
use super::{Forest, Sexp, Term, index, notation};
use crate::collections::{IndexMap, IndexSet};
use crate::prose::on_line;
use crate::text::{Diagnostic, Parsed, Span};

type Test = dyn Fn(&Sexp) -> bool + Send + Sync;
type Builder = dyn Fn(&[Sexp]) -> Result<Sexp, String> + Send + Sync;

#[derive(Clone)]
pub(super) enum Predicate {
    Pattern(PatternId),
    Words(IndexMap<Literal, Box<str>>),
    Regex(regex_lite::Regex),
    Closure(Arc<Test>),
}

#[derive(Clone)]
pub(super) enum Function {
    Builtin(Builtin),
    /// Positions in `RuleSet::rules`.
    Rules(Range<usize>),
    Closure(Arc<Builder>),
}

/// Predicates and template functions written in Rust.
///
/// ```
/// use treelab::limits::Budget;
/// use treelab::ttt::{Extensions, Options, Rewriter, RuleSet, Sexp};
///
/// let extensions = Extensions::default()
///     .predicate("long?", |tree| tree.as_atom().is_some_and(|word| word.len() > 5))
///     .function("count!", |trees| Ok(Sexp::atom(&trees.len().to_string())));
/// let rules = RuleSet::parse_with("(/ (long? _*) (count! _*))", &extensions).into_result()?;
/// let tree = Sexp::parse("(S (letters a b c))")?;
/// let (result, _) = Rewriter::new(rules).apply(&tree, Options::default(), &mut Budget::default())?;
/// assert_eq!(result.to_string(), "(S 3)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Default)]
pub struct Extensions {
    predicates: IndexMap<String, Predicate>,
    functions: IndexMap<String, Function>,
}

impl Extensions {
    /// Defines a predicate; a `?` is added to a name without one. Its answers are remembered, so
    /// they must depend on the tree alone.
    pub fn predicate(
        mut self,
        name: &str,
        test: impl Fn(&Sexp) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.predicates.insert(marked(name, '?'), Predicate::Closure(Arc::new(test)));
        self
    }

    /// Defines a template function; a `!` is added to a name without one. An error stops the run.
    pub fn function(
        mut self,
        name: &str,
        build: impl Fn(&[Sexp]) -> Result<Sexp, String> + Send + Sync + 'static,
    ) -> Self {
        self.functions.insert(marked(name, '!'), Function::Closure(Arc::new(build)));
        self
    }
}

pub(super) fn marked(name: &str, mark: char) -> String {
    format!("{}{mark}", name.strip_suffix(mark).unwrap_or(name).to_uppercase())
}

pub(crate) struct Rule {
    /// For programs and stored options. People are told [`Rule::title`].
    pub name: String,
    /// False if the name only says where it stands, as "rule 3" and "rules.2" do.
    pub has_own_name: bool,
    /// The line that it starts on, and its first words.
    pub opening: (usize, String),
    pub span: Span,
    pub weight: f64,
    /// Whether it holds a `/` form, or is only a pattern.
    pub rewrites: bool,
    pub(super) root: PatternId,
    pub(super) mentions: Vec<(Variable, Span)>,
    pub(super) prefilter: index::Prefilter,
}

impl Rule {
    /// What it is called in a list: its own name, or "line 12: (/ (NP _!) …".
    pub fn title(&self) -> String {
        let (line, words) = &self.opening;
        if self.has_own_name { self.name.clone() } else { on_line(*line, words) }
    }

    /// What it is called within a sentence.
    pub fn mention(&self) -> String {
        let ((line, words), kind) = (&self.opening, if self.rewrites { "rule" } else { "pattern" });
        match self.has_own_name {
            true => self.name.clone(),
            false => format!("the {kind} `{}` on line {line}", words.replace('`', "‘")),
        }
    }

    /// Where a variable, numbered as in [`super::Bound`], is named.
    pub fn mentions_of(&self, variable: usize) -> impl Iterator<Item = Span> {
        self.mentions
            .iter()
            .filter(move |(mentioned, _)| mentioned.index() == variable)
            .map(|&(_, span)| span)
    }
}

/// The rules, patterns and definitions of one file.
#[derive(Default)]
pub struct RuleSet {
    /// The file's own rules, then those of its functions.
    pub(crate) rules: Vec<Rule>,
    /// How many are the file's own.
    pub(crate) main: usize,
    pub(super) patterns: Vec<Pattern>,
    /// Each folded name, with how it was first typed.
    pub(super) variables: IndexMap<String, String>,
    pub(super) vocabulary: Vocabulary,
    pub(super) predicates: IndexMap<String, Predicate>,
    pub(super) functions: IndexMap<String, Function>,
    pub(super) index: index::Index,
}

impl RuleSet {
    /// Reads a rule file.
    pub fn parse(text: &str) -> Parsed<Self> {
        Self::parse_with(text, &Extensions::default())
    }

    /// Reads a rule file that may use `extensions`. Its own definitions take precedence.
    pub fn parse_with(text: &str, extensions: &Extensions) -> Parsed<Self> {
        let Extensions { predicates, functions } = extensions.clone();
        let builtins =
            BUILTINS.iter().map(|&(name, builtin)| (name.to_owned(), Function::Builtin(builtin)));
        // In the order of `Variable`'s constants. No operator's name holds a space.
        let variables = [" here", " site", "@"].map(|name| (name.to_owned(), name.to_owned()));
        let (variables, functions) =
            (variables.into_iter().collect(), builtins.chain(functions).collect());
        notation::read(text, Self { variables, predicates, functions, ..Self::default() })
    }

    /// The names of the rules, in order. One without a name is called "rule 3".
    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.rules[..self.main].iter().map(|rule| rule.name.as_str())
    }

    pub(super) fn pattern(&self, id: PatternId) -> &Pattern {
        &self.patterns[id.index()]
    }

    pub(crate) fn variable_name(&self, variable: usize) -> &str {
        &self.variables[variable]
    }

    /// The variables that the file's own patterns name.
    pub(crate) fn bound_variables(&self) -> IndexSet<usize> {
        let mentions = self.rules[..self.main].iter().flat_map(|rule| &rule.mentions);
        mentions.map(|(variable, _)| variable.index()).collect()
    }

    /// Whether a rule can match only atoms.
    pub(crate) fn is_for_atoms(&self, rule: usize) -> bool {
        let is_word = |id: &PatternId| match self.pattern(*id).core(&self.patterns).kind {
            Kind::Literal(..) => true,
            Kind::Predicate(it) => {
                matches!(self.predicates[it], Predicate::Words(_) | Predicate::Regex(_))
            }
            _ => false,
        };
        let root = self.rules[rule].root;
        let core = self.pattern(root).core(&self.patterns);
        is_word(&root) || matches!(core.kind, Kind::Repeat(_)) && core.parts.iter().all(is_word)
    }

    /// Whether `term` is a word that `rule` leaves alone although it matches, unless it heads a list.
    /// `(/ IN PREP)` is about a tag, and the word `in` has only the same letters.
    pub(crate) fn spares(&self, rule: usize, forest: &Forest, term: Term) -> bool {
        let root = self.pattern(self.rules[rule].root);
        let Some(word) = forest.word(term).filter(|_| !forest.is_lisp) else { return false };
        let core = root.core(&self.patterns);
        let is_label_spelt_otherwise = |pattern: &Pattern| match &pattern.kind {
            Kind::Literal(literal, typed) => {
                let is_capitals =
                    !typed.contains(char::is_lowercase) && word.contains(char::is_lowercase);
                !forest.is(term, *literal) || is_capitals && !word.starts_with('|')
            }
            _ => false,
        };
        match (&root.kind, &core.kind) {
            (Kind::Rewrite(_), Kind::Repeat(_)) => {
                core.parts.iter().all(|&part| is_label_spelt_otherwise(self.pattern(part)))
            }
            (Kind::Rewrite(_), _) => is_label_spelt_otherwise(core),
            _ => false,
        }
    }

    /// Warnings for the patterns that can do nothing when the file is used for rewriting.
    pub(crate) fn idle_patterns(&self) -> impl Iterator<Item = Diagnostic> {
        self.rules[..self.main].iter().filter(|rule| !rule.rewrites).map(|rule| {
            let hint = "write (/ PATTERN TEMPLATE), or search for the pattern instead";
            Diagnostic::warning(rule.span, "this pattern has no `/`, so it rewrites nothing", hint)
        })
    }
}
