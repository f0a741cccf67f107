//! What a text says, before bare left sides are told apart as leaves or states.

use std::borrow::Cow;
use std::ops::Range;

use super::tokens::Token;
use crate::automata::{Automaton, StateId};
use crate::prose::shortened;
use crate::text::{Diagnostic, Span};

const RECENT: usize = 256;

pub(in crate::automata) struct Name<'a> {
    pub text: Cow<'a, str>,
    pub span: Span,
}

impl<'a> From<Token<'a>> for Name<'a> {
    fn from(token: Token<'a>) -> Self {
        Self { text: token.name(), span: token.span() }
    }
}

pub(super) struct WrittenRule<'a> {
    /// `None` in `(p) -> q`.
    pub head: Option<Token<'a>>,
    /// A range of `Written::children`; `None` if there are no brackets.
    pub children: Option<Range<u32>>,
    pub target: StateId,
    pub span: Span,
}

pub(in crate::automata) struct Written<'a> {
    pub text: &'a str,
    /// Holds the name and the states, but no rules yet.
    pub(super) automaton: Automaton,
    /// Where each state is first named, and whether `States` lists it.
    pub(super) mentions: Vec<(Span, bool)>,
    pub ops: Vec<(Name<'a>, usize)>,
    /// They become states last, so that states are numbered in the order of the rules.
    pub final_names: Option<Vec<Name<'a>>>,
    pub(super) rules: Vec<WrittenRule<'a>>,
    pub(super) children: Vec<StateId>,
    pub diagnostics: Vec<Diagnostic>,
    /// Where its own part of the text starts, if it has a name.
    pub(super) start: Option<usize>,
    /// The automata that follow it in the text, each with where it starts.
    pub(super) others: Vec<(Name<'a>, usize)>,
    /// States with short names that were named lately, which spares most look-ups.
    recent: [(u64, StateId); RECENT],
}

impl<'a> Written<'a> {
    pub fn new(text: &'a str) -> Self {
        // Room that is never used costs less than moving to more.
        let rules = (text.len() / 16).min(1 << 16);
        Self {
            text,
            automaton: Automaton::new("A"),
            mentions: Vec::new(),
            ops: Vec::new(),
            final_names: None,
            rules: Vec::with_capacity(rules),
            children: Vec::with_capacity(2 * rules),
            diagnostics: Vec::new(),
            start: None,
            others: Vec::new(),
            recent: [(0, StateId::new(0)); RECENT],
        }
    }

    /// The state that a token in a rule names.
    #[inline(always)]
    fn state_in_rule(&mut self, token: Token) -> StateId {
        if token.text.len() >= size_of::<u64>() {
            return self.state(&token.into());
        }
        let key = token.text.bytes().fold(1, |key, byte| key << 8 | u64::from(byte));
        let line = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize % RECENT;
        if self.recent[line].0 != key {
            self.recent[line] = (key, self.state(&token.into()));
        }
        self.recent[line].1
    }

    pub(super) fn state(&mut self, name: &Name) -> StateId {
        let state = self.automaton.state(&name.text);
        if state.index() == self.mentions.len() {
            self.mentions.push((name.span, false));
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

    pub fn list_state(&mut self, name: &Name) {
        let state = self.state(name);
        self.mentions[state.index()].1 = true;
    }

    #[inline(always)]
    pub fn add_rule(
        &mut self,
        head: Option<Token<'a>>,
        children: Option<&[Token]>,
        target: Token,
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
