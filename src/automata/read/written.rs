//! What a text says, before bare left sides are told apart as leaves or states.

use std::ops::Range;

use crate::automata::automaton::check_size;
use crate::automata::{Automaton, StateId};
use crate::collections::HashMap;
use crate::limits::LimitReached;
use crate::prose::shortened;
use crate::rules::Name;
use crate::text::{Diagnostic, Span};

pub(super) struct WrittenRule<'a> {
    /// `None` in `(p) -> q`.
    pub head: Option<Name<'a>>,
    /// A range of `Written::children`; `None` if there are no brackets.
    pub children: Option<Range<u32>>,
    pub target: StateId,
    pub span: Span,
}

pub(super) struct Written<'a> {
    pub text: &'a str,
    /// Holds the name and the states, but no rules yet.
    pub(super) automaton: Automaton,
    /// Where each state is first named, and whether `States` lists it.
    pub(super) mentions: Vec<(Span, bool)>,
    pub(super) rules: Vec<WrittenRule<'a>>,
    pub(super) children: Vec<StateId>,
    pub diagnostics: Vec<Diagnostic>,
    /// The states with short names, by those bytes as one number, which is quicker to look up.
    by_short_name: HashMap<u64, StateId>,
}

impl<'a> Written<'a> {
    pub fn new(text: &'a str) -> Self {
        // Room that is never used costs less than moving to more.
        let rules = (text.len() / 16).min(1 << 16);
        Self {
            text,
            automaton: Automaton::new("A"),
            mentions: Vec::new(),
            rules: Vec::with_capacity(rules),
            children: Vec::with_capacity(2 * rules),
            diagnostics: Vec::new(),
            by_short_name: HashMap::default(),
        }
    }

    pub fn check_size(&self) -> Result<(), LimitReached> {
        check_size(self.mentions.len(), self.rules.len(), self.children.len())
    }

    #[inline(always)]
    fn state_in_rule(&mut self, name: Name) -> StateId {
        if name.text.len() >= size_of::<u64>() {
            return self.state(name);
        }
        let key = name.text.bytes().fold(1, |key, byte| key << 8 | u64::from(byte));
        self.by_short_name.get(&key).copied().unwrap_or_else(|| {
            let state = self.state(name);
            self.by_short_name.insert(key, state);
            state
        })
    }

    pub(super) fn state(&mut self, name: Name) -> StateId {
        let state = self.automaton.state(&name.value());
        if state.index() == self.mentions.len() {
            self.mentions.push((name.span(), false));
        }
        state
    }

    /// For a message.
    pub(super) fn name(&self, state: StateId) -> String {
        shortened(self.automaton.state_name(state), 40)
    }

    /// For each state, whether a rule leads to it.
    pub(super) fn targets(&self) -> Vec<bool> {
        let mut is_target = vec![false; self.automaton.state_count()];
        self.rules.iter().for_each(|rule| is_target[rule.target.index()] = true);
        is_target
    }

    pub fn list_state(&mut self, name: Name) {
        let state = self.state(name);
        self.mentions[state.index()].1 = true;
    }

    #[inline(always)]
    pub fn add_rule(
        &mut self,
        head: Option<Name<'a>>,
        children: Option<&[Name]>,
        target: Name,
        span: Span,
    ) {
        let from = self.children.len();
        for &child in children.unwrap_or_default() {
            let child = self.state_in_rule(child);
            self.children.push(child);
        }
        let children = children.map(|_| from as u32..self.children.len() as u32);
        let target = self.state_in_rule(target);
        self.rules.push(WrittenRule { head, children, target, span });
    }
}
