//! A checked grammar, with every name resolved.

use smallvec::SmallVec;

use super::profile::Profile;
use crate::collections::{HashMap, IndexMap, index_type};
use crate::text::{Parsed, Span};
use crate::tree::{Label, NodeId, Symbol, Symbols, Tree};

index_type!(pub(crate) Variable);
index_type!(pub(crate) ClassId);
index_type!(pub(crate) CutId);
index_type!(pub(crate) ChoiceId);

/// Rules that each pair a string with a tree.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub(crate) rules: Vec<Rule>,
    pub(crate) symbols: Symbols,
    pub(super) classes: Vec<Class>,
    /// The first of them are the rules in one piece, in order.
    pub(super) cuts: Vec<Cut>,
    pub(super) choices: Vec<Choice>,
    /// Every word that a sentence can have, with its bits for [`Profile`].
    pub(super) vocabulary: IndexMap<Symbol, u128>,
}

impl Grammar {
    pub(super) const START: ChoiceId = ChoiceId::new(0);
    pub(super) const ANY_RULE: ChoiceId = ChoiceId::new(1);

    /// Reads and checks a grammar. If there is an error, the grammar has no rules.
    pub fn parse(text: &str) -> Parsed<Self> {
        super::notation::read(text)
    }

    pub(super) fn rule_of(&self, cut: CutId) -> &Rule {
        &self.rules[self.cuts[cut.index()].rule]
    }

    pub(super) fn name(&self, symbol: Symbol) -> &str {
        self.symbols.name(symbol)
    }

    pub(super) fn word(&self, text: &str) -> Option<Symbol> {
        self.symbols.get(text).filter(|word| self.vocabulary.contains_key(word))
    }

    pub(super) fn allows(&self, head: Head, word: Symbol) -> bool {
        match head {
            Head::Fixed(symbol) => symbol == word,
            Head::Class(class, _) => self.classes[class.index()].members.contains_key(&word),
            Head::Forest(_) => false,
        }
    }
}

/// Names and values, ordered by name.
pub(super) type Features = Box<[(Symbol, Symbol)]>;

#[derive(Clone, Debug, Default)]
pub(super) struct Class {
    /// Each word, with its features in each of its entries.
    pub members: IndexMap<Symbol, Vec<Features>>,
    pub has_features: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: Label,
    pub span: Span,
    pub string: Vec<Element>,
    pub tree: Tree<Pattern>,
    /// The references from left to right, then the subreferences.
    pub calls: Vec<Call>,
    /// As written, as in `$F` or `noun`.
    pub variables: Vec<Label>,
    /// Uses of a class whose features must agree with the word's entry.
    pub(super) lookups: Vec<Pattern>,
}

/// A piece of a rule's string side.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub kind: Kind,
    /// For showing: `a`, `noun`, `?X` or `<R1|R2>`.
    pub text: Label,
    pub link: Option<u32>,
    /// The nodes of the rule's tree that have the same number.
    pub nodes: Vec<NodeId>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Word(Head),
    /// A reference or an unknown: the calls that derive it, each with the piece that it is.
    Stretch(SmallVec<[(usize, usize); 1]>),
}

/// A node of a rule's tree or of a STRUCTURE.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub head: Head,
    pub(super) features: Vec<(Symbol, Term)>,
    /// As written, without its number.
    pub text: Label,
    pub link: Option<u32>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Fixed(Symbol),
    /// The variable holds the word.
    Class(ClassId, Variable),
    Forest(Variable),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Term {
    Value(Symbol),
    Variable(Variable),
}

/// A reference or a subreference.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub(super) choice: ChoiceId,
    pub names: Vec<Label>,
    pub schema: Tree<Pattern>,
    /// For each node of the schema, the nodes of the rule's tree that take over its words.
    pub(super) counterparts: Vec<Vec<NodeId>>,
    /// For each piece, the first element of the string side that it fills.
    pub elements: Vec<usize>,
    /// The node that a subreference derives; `None` for a reference.
    pub target: Option<NodeId>,
    pub span: Span,
}

/// A rule with its string side cut into pieces, each a list of its elements.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cut {
    pub rule: usize,
    pub pieces: Vec<Vec<usize>>,
}

/// The cuts that a call may use.
#[derive(Clone, Debug, Default)]
pub(super) struct Choice {
    pub cuts: Vec<CutId>,
    /// What each piece can look like; empty if no cut derives anything.
    pub profiles: Vec<Profile>,
    /// The cuts that start with one fixed word, so that a large lexicon is not scanned.
    pub by_first_word: HashMap<Symbol, Vec<CutId>>,
    pub others: Vec<CutId>,
}

impl Pattern {
    pub fn forest(&self) -> Option<Variable> {
        if let Head::Forest(variable) = self.head { Some(variable) } else { None }
    }
}

pub(super) fn patterns(tree: &Tree<Pattern>) -> impl Iterator<Item = &Pattern> {
    tree.nodes().map(|node| tree.label(node))
}

impl Rule {
    /// The words of the string side, each with its position there.
    pub fn words(&self) -> impl Iterator<Item = (usize, Head)> {
        self.string.iter().enumerate().filter_map(|(i, element)| match element.kind {
            Kind::Word(head) => Some((i, head)),
            Kind::Stretch(_) => None,
        })
    }
}
