//! Names for new states that are readable, distinct and safe in Tiburon's format.

use crate::collections::HashMap;
use crate::tree::Label;
use crate::xtop::term::StateId;

#[derive(Clone, Debug, Default)]
pub(in crate::xtop) struct Names {
    pub all: Vec<Label>,
    /// How often each name has been asked for.
    taken: HashMap<Label, usize>,
}

impl Names {
    const LONGEST: usize = 40;

    /// Starts with names that stay as they are.
    pub fn keeping(names: &[Label]) -> Self {
        Self { all: names.to_vec(), taken: names.iter().map(|name| (name.clone(), 1)).collect() }
    }

    /// A new state called `wish`, or something close to it.
    pub fn add(&mut self, wish: &str) -> StateId {
        let unsafe_char = |c: char| c.is_whitespace() || "():.%#@".contains(c);
        let safe = wish.replace('"', "").replace(unsafe_char, "_").replace("->", "_>");
        let base = Label::from(crate::prose::shortened(&safe, Self::LONGEST));
        let mut name = base.clone();
        while self.taken.contains_key(&name) {
            let asked = self.taken.entry(base.clone()).or_default();
            *asked += 1;
            name = format!("{base}{asked}").into();
        }
        self.taken.insert(name.clone(), 1);
        self.all.push(name);
        StateId::new(self.all.len() - 1)
    }

    pub fn of(&self, state: StateId) -> &Label {
        &self.all[state.index()]
    }
}

/// Of M's state for commitment number `number`, from 0. The paper's ρ is too like a p.
pub(crate) fn choice_name(number: usize) -> String {
    format!("choice{}", number + 1)
}
