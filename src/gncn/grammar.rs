//! A grammar and its split tree set: every elementary tree cut into pieces one level deep.

use std::sync::OnceLock;

use crate::blame::Acceptor;
use crate::collections::{HashMap, IndexMap, index_type};
use crate::text::{Parsed, Span};
use crate::tree::{Label, NodeId, Symbol, Symbols, Tree};

use super::Cost;

index_type!(pub(crate) RuleId);
index_type!(pub(crate) PieceId);

/// Elementary trees with their costs, and perhaps their translations.
#[derive(Clone, Debug, Default)]
pub struct Grammar {
    pub(crate) symbols: Symbols,
    pub(crate) rules: Vec<Rule>,
    /// The labels allowed at the root; any, if there are none.
    pub(crate) start: Vec<Symbol>,
    /// For each kind of slot, the words that it takes and their translations.
    pub(super) lexicons: Vec<IndexMap<Symbol, Label>>,
    pub(crate) pieces: Vec<Piece>,
    /// Whether any rule is a pair, or any word has a translation.
    pub(crate) translates: bool,
    /// Whether any rule has `...↓`, as `otherwise` does.
    pub(crate) is_open: bool,
    /// The rule that the line `otherwise` stands for: `($X/NA ...↓)`.
    pub(crate) otherwise: Option<RuleId>,
    index: HashMap<Key, Vec<PieceId>>,
    /// Made when the first tree fails.
    pub(super) acceptor: OnceLock<Acceptor>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: Label,
    pub span: Span,
    pub cost: Cost,
    /// Of the `@` and its number, if they are written.
    pub cost_span: Option<Span>,
    pub source: Tree<Node>,
    pub target: Option<Tree<Node>>,
    pub is_auxiliary: bool,
    /// The piece at each source node that has one.
    pub pieces: Vec<Option<PieceId>>,
}

/// A node of an elementary tree.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    /// Without its markers.
    pub label: Label,
    pub pattern: Pattern,
    pub kind: Kind,
    pub no_adjunction: bool,
    /// The number typed after a colon.
    pub link: Option<u32>,
    /// The node on the other side of a pair that takes the same substitution or adjunction.
    pub partner: Option<NodeId>,
    /// On the target side, the source node that fills this slot, or that has this word too.
    pub filler: Option<NodeId>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pattern {
    Exact(Symbol),
    /// `$A`: any label, or one from a lexicon.
    Slot(Option<usize>),
    /// `...↓`: a site for any number of subtrees, with any labels.
    Ellipsis,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Inner,
    /// The paper's type `none`.
    Word,
    /// `sub`
    Site,
    /// `adj`
    Foot,
}

/// A node of an elementary tree with its children.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub rule: RuleId,
    pub node: NodeId,
    /// The child that is the foot or has it below.
    pub spine: Option<usize>,
    /// The children that are `...↓`.
    pub ellipses: Box<[usize]>,
    pub takes_adjunction: bool,
}

/// What a subtree can be to the node above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Role {
    /// A whole initial tree, fit for a substitution site.
    Finished,
    /// The lower part of an elementary tree that still needs its top.
    Unfinished(PieceId),
}

/// The rarest thing that a piece needs, so that a node tries few of thousands. Beside an ellipsis,
/// a word has no fixed position, and the children no fixed number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Child(PieceId),
    Word { position: Option<usize>, word: Symbol },
    Top { label: Option<Symbol>, children: Option<usize> },
}

impl Grammar {
    /// Reads `name = tree @cost` rules. Rules with mistakes are left out.
    pub fn parse(text: &str) -> Parsed<Self> {
        let mut parsed = super::notation::read(text);
        parsed.value.translates = parsed.value.has_translations();
        parsed
    }

    pub(super) fn add(&mut self, mut rule: Rule) {
        let tree = &rule.source;
        let foot = tree.nodes().find(|&node| tree.label(node).kind == Kind::Foot);
        let mut pieces = vec![None; tree.node_count()];
        let tops: Vec<_> =
            tree.nodes().filter(|&node| node == NodeId::ROOT || !tree.is_leaf(node)).collect();
        for (i, node) in tops.iter().enumerate() {
            pieces[node.index()] = Some(PieceId::new(self.pieces.len() + i));
        }
        for node in tops {
            let (top, children) = (tree.label(node), tree.children(node));
            let is_ellipsis = |&at: &usize| tree.label(children[at]).pattern == Pattern::Ellipsis;
            let ellipses = Box::from_iter((0..children.len()).filter(is_ellipsis));
            let fixed = |number| ellipses.is_empty().then_some(number);
            let word = |(position, &child)| match *tree.label(child) {
                Node { kind: Kind::Word, pattern: Pattern::Exact(word), .. } => {
                    Some(Key::Word { position: fixed(position), word })
                }
                _ => None,
            };
            let label = if let Pattern::Exact(label) = top.pattern { Some(label) } else { None };
            let key = (children.iter().find_map(|child| pieces[child.index()]).map(Key::Child))
                .or_else(|| children.iter().enumerate().find_map(word))
                .unwrap_or(Key::Top { label, children: fixed(children.len()) });
            self.is_open |= !ellipses.is_empty();
            self.index.entry(key).or_default().push(PieceId::new(self.pieces.len()));
            self.pieces.push(Piece {
                rule: RuleId::new(self.rules.len()),
                node,
                spine: foot
                    .and_then(|foot| children.iter().position(|&child| tree.contains(child, foot))),
                ellipses,
                takes_adjunction: top.kind == Kind::Inner
                    && !top.no_adjunction
                    && (rule.target.is_none() || top.partner.is_some()),
            });
        }
        rule.pieces = pieces;
        self.rules.push(rule);
    }

    pub(crate) fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }

    pub(crate) fn piece(&self, piece: PieceId) -> (&Piece, &Rule) {
        let piece = &self.pieces[piece.index()];
        (piece, self.rule(piece.rule))
    }

    pub(super) fn pieces_under(&self, key: Key) -> &[PieceId] {
        self.index.get(&key).map_or(&[], Vec::as_slice)
    }

    /// `label` is `None` for one that the grammar never mentions.
    pub(super) fn matches(&self, pattern: Pattern, label: Option<Symbol>) -> bool {
        match pattern {
            Pattern::Exact(wanted) => label == Some(wanted),
            Pattern::Slot(None) | Pattern::Ellipsis => true,
            Pattern::Slot(Some(lexicon)) => {
                label.is_some_and(|label| self.lexicons[lexicon].contains_key(&label))
            }
        }
    }

    /// Whether the reader wrote the rule's tree. What `otherwise` covers is left plain.
    pub(crate) fn is_written(&self, rule: RuleId) -> bool {
        self.otherwise != Some(rule)
    }

    pub(crate) fn may_start(&self, label: Option<Symbol>) -> bool {
        self.start.is_empty() || label.is_some_and(|label| self.start.contains(&label))
    }

    fn has_translations(&self) -> bool {
        self.rules.iter().any(|rule| rule.target.is_some())
            || self
                .lexicons
                .iter()
                .flatten()
                .any(|(word, translation)| self.symbols.name(*word) != translation)
    }

    /// `α1` for a root, `α1.1` for the piece at its first child.
    pub(crate) fn piece_name(&self, piece: PieceId) -> String {
        let (piece, rule) = self.piece(piece);
        if piece.node == NodeId::ROOT {
            rule.name.to_string()
        } else {
            format!("{}.{}", rule.name, rule.source.last_steps(piece.node, 8))
        }
    }

    /// The paper's type for the top of a piece.
    pub(crate) fn piece_type(&self, id: PieceId) -> String {
        match self.piece(id) {
            (piece, _) if piece.node != NodeId::ROOT => self.piece_name(id),
            (_, rule) if rule.is_auxiliary => "adj".into(),
            (piece, _) => if piece.takes_adjunction { "both" } else { "sub" }.into(),
        }
    }
}

impl Node {
    /// The label with its markers, as it would be typed.
    pub(crate) fn marked(&self) -> String {
        let marker = match self.kind {
            Kind::Site => "↓",
            Kind::Foot => "*",
            Kind::Inner if self.no_adjunction => "/NA",
            Kind::Inner | Kind::Word => "",
        };
        format!(
            "{}{marker}{}",
            self.label,
            self.link.map_or(String::new(), |link| format!(":{link}"))
        )
    }
}
