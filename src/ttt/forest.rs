//! The trees of one run, hash-consed: equal subtrees are one [`Term`], so copying is free and what
//! is known about a subtree holds wherever it turns up.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::RuleSet;
use super::fingerprint::{Coefficient, Fingerprint};
use super::index::Summary;
use super::notation::{quote_if_needed, unquote};
use super::printing::may_need_quotes;
use super::words::Literal;
use crate::collections::{HashMap, index_type};
use crate::limits::{LimitReached, MAX_TREE_NODES};
use crate::tree::Label;

index_type!(
    /// An atom or a list in a [`Forest`].
    pub(crate) Term
);

const MAX_TERMS: usize = 1 << 22;
const MAX_SLOTS: usize = 1 << 25;
const MAX_LETTERS: usize = 1 << 28;

/// How many words' literals are kept from tree to tree.
const WORDS_CACHED: usize = 1 << 11;
const LEAST_TABLE: usize = 1 << 10;

struct Node {
    /// The children are `slots[start..end]`, and `slots[end]` is the term itself.
    start: u32,
    end: u32,
    size: u32,
    is_list: bool,
    /// The stretch of `letters` that spells it. A list has one only if it was typed as it prints.
    text: Range<u32>,
    literals: [Literal; 2],
    summary: Summary,
    /// The bits of the literals that match the atom, or the atom at the head of the list.
    lead: u64,
    fingerprint: Fingerprint,
}

pub(crate) struct Forest {
    rules: Arc<RuleSet>,
    /// Whether words are spelled with Lisp's quoting.
    pub(super) is_lisp: bool,
    nodes: Vec<Node>,
    slots: Vec<Term>,
    letters: String,
    /// Whether some word may need quotes to be printed.
    pub(super) has_odd_word: bool,
    /// How the input spelled its odd words.
    pub(super) typed: HashMap<Term, Label>,
    /// Open addressing by fingerprint, at most half full. An entry is a term's number plus one.
    table: Vec<u32>,
    /// Literals that have appeared since the index last looked.
    pub(super) arrivals: Vec<Literal>,
    cache: Vec<(Fingerprint, [Literal; 2])>,
    key: String,
}

impl Forest {
    pub(super) fn new(rules: Arc<RuleSet>) -> Self {
        let cached = WORDS_CACHED.min(32 * rules.vocabulary.len()).next_power_of_two();
        let cache = vec![(Fingerprint::default(), [Literal::OTHER; 2]); cached];
        Self {
            rules,
            is_lisp: false,
            nodes: Vec::new(),
            slots: Vec::new(),
            letters: String::new(),
            has_odd_word: false,
            typed: HashMap::default(),
            table: vec![0; LEAST_TABLE],
            arrivals: Vec::new(),
            cache,
            key: String::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.slots.clear();
        self.letters.clear();
        self.arrivals.clear();
        self.table.truncate(LEAST_TABLE);
        self.table.fill(0);
        self.has_odd_word = false;
        self.typed.clear();
    }

    /// The share of its room that is used, in hundredths.
    pub(super) fn load(&self) -> usize {
        (self.nodes.len() / (MAX_TERMS / 100)).max(self.slots.len() / (MAX_SLOTS / 100))
    }

    /// The term that `is_it`, or else the free entry of the table for it.
    #[inline(always)]
    fn find(&self, print: Fingerprint, is_it: impl Fn(Term) -> bool) -> Result<Term, usize> {
        let mut entry = print.short();
        loop {
            entry &= self.table.len() - 1;
            match self.table[entry].checked_sub(1).map(|number| Term::new(number as usize)) {
                None => return Err(entry),
                Some(term) if self.fingerprint(term) == print && is_it(term) => return Ok(term),
                Some(_) => entry += 1,
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, entry: usize, node: Node) -> Result<Term, LimitReached> {
        let term = Term::new(self.nodes.len());
        self.nodes.push(node);
        self.slots.push(term);
        self.table[entry] = term.index() as u32 + 1;
        if 2 * self.nodes.len() >= self.table.len() {
            self.grow()?;
        }
        Ok(term)
    }

    #[cold]
    fn grow(&mut self) -> Result<(), LimitReached> {
        if self.nodes.len() >= MAX_TERMS {
            return Err(LimitReached::new(MAX_TERMS, "different subtrees in memory"));
        }
        self.table = vec![0; 2 * self.table.len()];
        for number in 0..self.nodes.len() {
            // A search that accepts no term ends at a free entry.
            let free = self.find(self.nodes[number].fingerprint, |_| false).err().unwrap_or(0);
            debug_assert_eq!(self.table[free], 0);
            self.table[free] = number as u32 + 1;
        }
        Ok(())
    }

    /// Keeps a copy of `text` for terms to point into, and says where it starts.
    pub(super) fn keep(&mut self, text: &str) -> Result<usize, LimitReached> {
        let start = self.letters.len();
        if start + text.len() > MAX_LETTERS {
            return Err(LimitReached::new(MAX_LETTERS >> 20, "MB of words in memory"));
        }
        self.letters.push_str(text);
        Ok(start)
    }

    /// The atom that is spelled `typed`.
    pub(super) fn atom(&mut self, typed: &str) -> Result<Term, LimitReached> {
        let typed = &*crate::tree::composed(typed);
        let unquoted = self.is_lisp.then(|| self.name_of(typed));
        let (name, quoted) =
            unquoted.as_ref().map_or((typed, false), |(name, quoted)| (name, *quoted));
        let fingerprint = Fingerprint::of_word(name);
        let entry = match self.find(fingerprint, |term| self.word(term) == Some(typed)) {
            Ok(term) => return Ok(term),
            Err(entry) => entry,
        };
        let start = self.keep(typed)?;
        let text = start..start + typed.len();
        let literals = if self.is_lisp {
            self.rules.vocabulary.matching(name, quoted, &mut self.key)
        } else {
            self.has_odd_word |= may_need_quotes(typed);
            self.cached_literals(fingerprint, text.clone())
        };
        self.add_atom(entry, fingerprint, literals, text)
    }

    /// The atom for a word of the input, which is to be printed as it was `typed`.
    pub(super) fn typed_atom(&mut self, word: &str, typed: &str) -> Result<Term, LimitReached> {
        let atom = self.atom(word)?;
        if (typed != word || may_need_quotes(word)) && !typed.contains('\n') {
            self.has_odd_word = true;
            self.typed.entry(atom).or_insert_with(|| typed.into());
        }
        Ok(atom)
    }

    /// The atom for a kept word of less than eight `bytes` that needs no quoting. No two of those
    /// share a fingerprint, so no letters are compared.
    #[inline]
    pub(super) fn short_atom(
        &mut self,
        bytes: u64,
        text: Range<usize>,
    ) -> Result<Term, LimitReached> {
        let fingerprint = Fingerprint::of_short_word(bytes, text.len());
        self.find(fingerprint, |term| !self.is_list(term)).or_else(|entry| {
            let literals = self.cached_literals(fingerprint, text.clone());
            self.add_atom(entry, fingerprint, literals, text)
        })
    }

    #[inline(always)]
    fn cached_literals(&mut self, fingerprint: Fingerprint, text: Range<usize>) -> [Literal; 2] {
        let line = fingerprint.short() & (self.cache.len() - 1);
        let (cached, literals) = &mut self.cache[line];
        if *cached != fingerprint {
            *cached = fingerprint;
            *literals = self.rules.vocabulary.matching(&self.letters[text], false, &mut self.key);
        }
        *literals
    }

    #[inline(always)]
    fn add_atom(
        &mut self,
        entry: usize,
        fingerprint: Fingerprint,
        literals: [Literal; 2],
        text: Range<usize>,
    ) -> Result<Term, LimitReached> {
        let mut lead = 0;
        for literal in literals {
            if literal != Literal::OTHER {
                self.arrivals.push(literal);
                lead |= literal.bit();
            }
        }
        let (end, text) = (self.slots.len() as u32, text.start as u32..text.end as u32);
        let (summary, is_list) = (Summary { words: lead, pairs: 0 }, false);
        let node =
            Node { start: end, end, size: 1, is_list, text, literals, summary, lead, fingerprint };
        self.add(entry, node)
    }

    /// The atom called `name`, quoted if the trees' notation requires it.
    pub(super) fn named(&mut self, name: &str) -> Result<Term, LimitReached> {
        if self.is_lisp { self.atom(&quote_if_needed(name)) } else { self.atom(name) }
    }

    pub(super) fn list(&mut self, children: &[Term]) -> Result<Term, LimitReached> {
        let (mut fingerprint, mut size) = (Fingerprint::of_length(children.len()), 1_u64);
        for (position, child) in children.iter().map(|term| &self.nodes[term.index()]).enumerate() {
            fingerprint = fingerprint.with_member(position, child.fingerprint);
            size += u64::from(child.size);
        }
        let is_it = |term| self.is_list(term) && self.children(term).iter().eq(children);
        self.find(fingerprint, is_it).or_else(|entry| {
            let start = self.slots.len();
            self.slots.extend_from_slice(children);
            self.add_list(entry, fingerprint, size, start)
        })
    }

    /// `list` with `new` at `position`.
    pub(super) fn with_member(
        &mut self,
        list: Term,
        position: usize,
        new: Term,
    ) -> Result<Term, LimitReached> {
        let (node, start) = (&self.nodes[list.index()], self.slots.len());
        self.slots.extend_from_within(node.start as usize..node.end as usize);
        let old = std::mem::replace(&mut self.slots[start + position], new);
        let [old, new] = [old, new].map(|term| &self.nodes[term.index()]);
        let fingerprint = node.fingerprint.after_change(
            Coefficient::at(position),
            old.fingerprint,
            new.fingerprint,
        );
        let size = u64::from(node.size - old.size) + u64::from(new.size);
        let is_it =
            |term| self.is_list(term) && self.children(term).iter().eq(&self.slots[start..]);
        match self.find(fingerprint, is_it) {
            Ok(term) => {
                self.slots.truncate(start);
                Ok(term)
            }
            Err(entry) => self.add_list(entry, fingerprint, size, start),
        }
    }

    /// Its members are the slots from `start` on.
    #[inline(always)]
    fn add_list(
        &mut self,
        entry: usize,
        fingerprint: Fingerprint,
        size: u64,
        start: usize,
    ) -> Result<Term, LimitReached> {
        let size = u32::try_from(size).unwrap_or(u32::MAX);
        if size as usize > MAX_TREE_NODES || self.slots.len() >= MAX_SLOTS {
            self.slots.truncate(start);
            LimitReached::check_tree(size as usize)?;
            return Err(LimitReached::new(MAX_SLOTS, "list members in memory"));
        }
        let (children, mut summary, mut leads) = (&self.slots[start..], Summary::default(), 0);
        for child in children.iter().map(|term| &self.nodes[term.index()]) {
            (summary, leads) = (summary.and(child.summary), leads | child.lead);
        }
        let mut lead = 0;
        for literal in children.first().map_or([Literal::OTHER; 2], |&head| self.literals(head)) {
            if literal != Literal::OTHER {
                summary.pairs |= self.rules.index.pairs(literal, leads);
                lead |= literal.bit();
            }
        }
        let (start, end) = (start as u32, self.slots.len() as u32);
        let (literals, is_list) = ([Literal::OTHER; 2], true);
        let node =
            Node { start, end, size, is_list, text: 0..0, literals, summary, lead, fingerprint };
        self.add(entry, node)
    }

    /// Notes that `list` prints as a stretch of kept text, which can then be copied whole.
    #[inline]
    pub(super) fn spell(&mut self, list: Term, text: Range<usize>) {
        self.nodes[list.index()].text = text.start as u32..text.end as u32;
    }

    /// Replaces `stack[from..]` by the list of those terms.
    #[inline]
    pub(super) fn close(&mut self, stack: &mut Vec<Term>, from: usize) -> Result<(), LimitReached> {
        let list = self.list(&stack[from..])?;
        stack.truncate(from);
        stack.push(list);
        Ok(())
    }

    pub fn is_list(&self, term: Term) -> bool {
        self.nodes[term.index()].is_list
    }

    /// An atom as it was typed.
    #[inline]
    pub fn word(&self, term: Term) -> Option<&str> {
        (!self.is_list(term)).then(|| self.spelling(term))
    }

    /// Empty for a list that was not typed as it prints.
    #[inline]
    pub(super) fn spelling(&self, term: Term) -> &str {
        let text = &self.nodes[term.index()].text;
        &self.letters[text.start as usize..text.end as usize]
    }

    /// An atom without its quoting.
    pub(super) fn name(&self, term: Term) -> Option<Cow<'_, str>> {
        self.word(term).map(|typed| self.name_of(typed).0)
    }

    fn name_of<'a>(&self, typed: &'a str) -> (Cow<'a, str>, bool) {
        if !self.is_lisp {
            return (typed.into(), false);
        }
        let (name, quoted) = unquote(typed);
        let number = if quoted { None } else { super::words::canonical_number(&name) };
        (number.unwrap_or(name).into(), quoted)
    }

    pub fn children(&self, term: Term) -> &[Term] {
        self.slots(self.child_slots(term))
    }

    /// The number of atoms and lists in it.
    pub fn size(&self, term: Term) -> usize {
        self.nodes[term.index()].size as usize
    }

    pub(super) fn child_slots(&self, term: Term) -> Range<u32> {
        let node = &self.nodes[term.index()];
        node.start..node.end
    }

    pub(super) fn slot(&self, slot: u32) -> Term {
        self.slots[slot as usize]
    }

    pub(super) fn slots(&self, slots: Range<u32>) -> &[Term] {
        &self.slots[slots.start as usize..slots.end as usize]
    }

    pub(super) fn literals(&self, term: Term) -> [Literal; 2] {
        self.nodes[term.index()].literals
    }

    pub(super) fn is(&self, term: Term, literal: Literal) -> bool {
        let [exact, loose] = self.literals(term);
        loose == literal || exact == literal
    }

    pub(super) fn summary(&self, term: Term) -> Summary {
        self.nodes[term.index()].summary
    }

    pub(super) fn lead(&self, term: Term) -> u64 {
        self.nodes[term.index()].lead
    }

    pub(super) fn fingerprint(&self, term: Term) -> Fingerprint {
        self.nodes[term.index()].fingerprint
    }

    /// In Lisp's spelling, `a` and `|A|` are two terms for one symbol.
    pub(super) fn equal(&self, a: &[Term], b: &[Term]) -> bool {
        let alike = |(&a, &b)| self.fingerprint(a) == self.fingerprint(b);
        a == b || self.is_lisp && a.len() == b.len() && a.iter().zip(b).all(alike)
    }

    /// `term` and everything in it, in preorder.
    pub fn preorder(&self, term: Term) -> impl Iterator<Item = Term> {
        let mut waiting = vec![term];
        std::iter::from_fn(move || {
            let term = waiting.pop()?;
            waiting.extend(self.children(term).iter().rev());
            Some(term)
        })
    }

    /// The subtree at `path`, a list's head being position 0.
    pub fn at(&self, root: Term, path: &[u32]) -> Term {
        path.iter().fold(root, |term, &position| self.children(term)[position as usize])
    }

    /// `root` with `new` at `path`.
    pub fn replace(&mut self, root: Term, path: &[u32], new: Term) -> Result<Term, LimitReached> {
        let (mut lists, mut term) = (Vec::new(), root);
        for &position in path {
            lists.push(term);
            term = self.children(term)[position as usize];
        }
        let mut steps = lists.into_iter().zip(path).rev();
        steps.try_fold(new, |new, (list, &position)| self.with_member(list, position as usize, new))
    }
}
