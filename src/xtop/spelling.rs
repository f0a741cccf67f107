//! Labels as Tiburon spells them, where quotes belong to the name, and as everything else does.

use std::borrow::Cow;

use super::{Notation, Transducer};
use crate::automata::Automaton;
use crate::collections::HashMap;
use crate::rules::{Marks, is_tiburon_name};
use crate::text::{Dialect, read_tree};
use crate::tree::{Label, NodeId, Symbol, Symbols, Tree};

/// The label as the other benches read it, where quotes are not always part of the name.
pub(crate) fn unquoted(label: &Label) -> Label {
    let read = label.starts_with('"').then(|| read_tree(label).ok()).flatten();
    read.map_or_else(|| label.clone(), |tree| tree.label(NodeId::ROOT).clone())
}

fn in_quotes(label: &str) -> Label {
    format!("\"{label}\"").into()
}

/// Pairs each symbol of one transducer with a label of its own.
#[derive(Clone, Debug)]
pub(crate) struct Spelling {
    labels: Vec<Label>,
    names: HashMap<Label, Label>,
}

impl Spelling {
    /// If the rules have both `"dog"` and `dog`, the first keeps its quotes.
    pub(super) fn new(Transducer { symbols, .. }: &Transducer) -> Self {
        let label = |name: &Label| {
            Some(unquoted(name))
                .filter(|label| symbols.get(label).is_none())
                .unwrap_or_else(|| name.clone())
        };
        let labels = Vec::from_iter(symbols.names().map(label));
        Self { names: labels.iter().cloned().zip(symbols.names().cloned()).collect(), labels }
    }

    pub fn label(&self, symbol: Symbol) -> &Label {
        &self.labels[symbol.index()]
    }

    pub fn labels(&self) -> impl Iterator<Item = &Label> {
        self.labels.iter()
    }

    /// How the rules write `label`, or would have to.
    pub fn name(&self, label: &Label) -> Label {
        match self.names.get(label).or_else(|| self.names.get(&in_quotes(label))) {
            Some(name) => name.clone(),
            None if is_tiburon_name(label, Marks::Neither) => label.clone(),
            None => in_quotes(label),
        }
    }

    pub fn named(&self, tree: &Tree) -> Tree {
        tree.map(|_, label| self.name(label))
    }
}

impl Transducer {
    /// How to read trees for these rules. In the paper's notation commas separate children, and in
    /// Tiburon's they are letters.
    pub(crate) fn dialect(&self, dialect: Dialect) -> Dialect {
        Dialect { is_tiburon: self.notation == Notation::Tiburon, ..dialect }
    }

    /// A tree that was read in that dialect, as the rules spell it.
    pub(crate) fn as_input<'a>(&self, tree: &'a Tree) -> Cow<'a, Tree> {
        match self.notation {
            Notation::Paper => Cow::Owned(self.spelling().named(tree)),
            Notation::Tiburon => Cow::Borrowed(tree),
        }
    }

    /// Rules must quote a label such as `.`, where an automaton need not. This gives it the quotes too.
    pub(crate) fn adapted<'a>(&self, language: &'a Automaton) -> Cow<'a, Automaton> {
        let names = &self.spelling().names;
        language.relabelled(|label| {
            Some(in_quotes(label))
                .filter(|quoted| names.contains_key(quoted) && !names.contains_key(label))
        })
    }

    /// The reverse of [`Spelling::named`].
    pub(crate) fn labelled(&self, tree: &Tree) -> Tree {
        tree.map(|_, name| self.label_of(name))
    }

    pub(crate) fn label_of(&self, name: &Label) -> Label {
        self.symbols
            .get(name)
            .map_or_else(|| unquoted(name), |symbol| self.spelling().label(symbol).clone())
    }

    /// A tree in the spelling of `other`, as these rules spell it.
    pub(crate) fn respelled(&self, tree: &Tree, other: &Self) -> Tree {
        if self.notation == other.notation {
            tree.clone()
        } else {
            self.spelling().named(&other.labelled(tree))
        }
    }

    /// The same rules, with quotes where `other` has them. Within one notation, quotes mean what they say.
    pub(crate) fn spelled_like(&self, other: &Self) -> Cow<'_, Self> {
        let mut symbols = Symbols::default();
        for label in self.spelling().labels().filter(|_| self.notation != other.notation) {
            symbols.intern(&other.spelling().name(label));
        }
        if symbols.names().count() != self.symbols.names().count() {
            return Cow::Borrowed(self);
        }
        let mut spelled =
            Self::new(symbols, self.states.clone(), self.rules.clone(), self.to_string);
        (spelled.notation, spelled.has_several_starts) = (self.notation, self.has_several_starts);
        Cow::Owned(spelled)
    }
}
