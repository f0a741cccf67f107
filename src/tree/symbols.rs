use super::Label;
use crate::collections::IndexSet;

/// A name's number in one [`Symbols`] table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An interner. Each grammar has its own, so nothing outlives an edit.
#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols(IndexSet<Label>);

impl Symbols {
    pub(crate) fn intern(&mut self, name: &str) -> Symbol {
        self.get(name).unwrap_or_else(|| Symbol(self.0.insert_full(name.into()).0 as u32))
    }

    pub(crate) fn get(&self, name: &str) -> Option<Symbol> {
        let recomposed = || self.0.get_index_of(&*super::composed(name));
        self.0.get_index_of(name).or_else(recomposed).map(|index| Symbol(index as u32))
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Label> {
        self.0.iter()
    }

    pub(crate) fn name(&self, symbol: Symbol) -> &Label {
        &self.0[symbol.index()]
    }
}
