//! The trees of one run, hash-consed: equal subtrees are one [`Term`], so copying is free and what
//! is known about a subtree holds wherever it turns up.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::fingerprint::Fingerprint;
use super::index::Summary;
use super::notation::{quote_if_needed, unquote};
use super::sexp::needs_bars;
use super::words::Literal;
use super::{RuleSet, Sexp};
use crate::collections::index_type;
use crate::limits::LimitReached;
use crate::tree::{Label, Tree, Visit};

index_type!(
    /// An atom or a list in a [`Forest`].
    pub(crate) Term
);

const MAX_TERMS: usize = 1 << 22;
const MAX_SLOTS: usize = 1 << 25;
const LIST: u32 = u32::MAX;

/// How many words' literals are kept from tree to tree.
const WORDS_CACHED: usize = 1 << 11;
const LEAST_TABLE: usize = 1 << 10;

struct Node {
    /// The children are `slots[start..end]`, and `slots[end]` is the term itself.
    start: u32,
    end: u32,
    size: u32,
    /// A position in `words`, or `LIST`.
    word: u32,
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
    /// Stretches of `letters`.
    words: Vec<Range<usize>>,
    letters: String,
    /// Whether some word needs bars to be printed.
    has_odd_word: bool,
    /// Open addressing by fingerprint, at most half full. An entry is a term's number plus one.
    table: Vec<u32>,
    /// Literals that have appeared since the index last looked.
    pub(super) arrivals: Vec<Literal>,
    cache: Vec<(Fingerprint, [Literal; 2])>,
    key: String,
}

impl Forest {
    pub(super) fn new(rules: Arc<RuleSet>) -> Self {
        let (nodes, slots, words, letters, arrivals, key) = Default::default();
        let cached = WORDS_CACHED.min(32 * rules.vocabulary.len()).next_power_of_two();
        let cache = vec![(Fingerprint::default(), [Literal::OTHER; 2]); cached];
        let (table, is_lisp, has_odd_word) = (vec![0; LEAST_TABLE], false, false);
        Self {
            rules,
            is_lisp,
            nodes,
            slots,
            words,
            letters,
            has_odd_word,
            table,
            arrivals,
            cache,
            key,
        }
    }

    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.slots.clear();
        self.words.clear();
        self.letters.clear();
        self.arrivals.clear();
        self.table.truncate(LEAST_TABLE);
        self.table.fill(0);
        self.has_odd_word = false;
    }

    /// The share of its room that is used, in hundredths.
    pub(super) fn load(&self) -> usize {
        (self.nodes.len() / (MAX_TERMS / 100)).max(self.slots.len() / (MAX_SLOTS / 100))
    }

    /// The term that `is_it`, or else the free entry of the table for it.
    #[inline]
    fn find(&self, print: Fingerprint, is_it: impl Fn(Term) -> bool) -> Result<Term, usize> {
        let mut entry = print.short();
        loop {
            entry &= self.table.len() - 1;
            match self.table[entry].checked_sub(1).map(|it| Term::new(it as usize)) {
                None => return Err(entry),
                Some(term) if self.fingerprint(term) == print && is_it(term) => return Ok(term),
                Some(_) => entry += 1,
            }
        }
    }

    #[inline]
    fn add(&mut self, entry: usize, node: Node) -> Result<Term, LimitReached> {
        let term = Term::new(self.nodes.len());
        if 2 * term.index() >= self.table.len() {
            return self.grow_and_add(node);
        }
        self.nodes.push(node);
        self.slots.push(term);
        self.table[entry] = self.nodes.len() as u32;
        Ok(term)
    }

    #[cold]
    fn grow_and_add(&mut self, node: Node) -> Result<Term, LimitReached> {
        if self.nodes.len() >= MAX_TERMS {
            return Err(LimitReached::new(MAX_TERMS, "different subtrees in memory"));
        }
        let free = |forest: &Self, print| forest.find(print, |_| false).err().unwrap_or(0);
        self.table = vec![0; 2 * self.table.len()];
        for number in 0..self.nodes.len() {
            let entry = free(self, self.nodes[number].fingerprint);
            self.table[entry] = number as u32 + 1;
        }
        self.add(free(self, node.fingerprint), node)
    }

    /// The atom that is spelled `typed`.
    pub(super) fn atom(&mut self, typed: &str) -> Result<Term, LimitReached> {
        let unquoted = self.is_lisp.then(|| self.name_of(typed));
        let (name, quoted) =
            unquoted.as_ref().map_or((typed, false), |(name, quoted)| (name, *quoted));
        let (fingerprint, is_short) =
            (Fingerprint::of_word(name), typed.len() <= 8 && !self.is_lisp);
        let is_it = |term| is_short && !self.is_list(term) || self.word(term) == Some(typed);
        let entry = match self.find(fingerprint, is_it) {
            Ok(term) => return Ok(term),
            Err(entry) => entry,
        };
        let line = fingerprint.short() & (self.cache.len() - 1);
        let (cached, mut literals) = self.cache[line];
        if cached != fingerprint || self.is_lisp {
            literals = self.rules.vocabulary.matching(name, quoted, &mut self.key);
            if !self.is_lisp && needs_bars(typed) {
                self.has_odd_word = true;
            } else if !self.is_lisp {
                self.cache[line] = (fingerprint, literals);
            }
        }
        for literal in literals.into_iter().filter(|&literal| literal != Literal::OTHER) {
            self.arrivals.push(literal);
        }
        let (end, word) = (self.slots.len() as u32, self.words.len() as u32);
        self.words.push(self.letters.len()..self.letters.len() + typed.len());
        self.letters.push_str(typed);
        let lead = literals[0].bit() | literals[1].bit();
        let summary = Summary { words: lead, pairs: 0 };
        self.add(
            entry,
            Node { start: end, end, size: 1, word, literals, summary, lead, fingerprint },
        )
    }

    /// The atom called `name`, quoted if the trees' notation requires it.
    pub(super) fn named(&mut self, name: &str) -> Result<Term, LimitReached> {
        if self.is_lisp { self.atom(&quote_if_needed(name)) } else { self.atom(name) }
    }

    pub(super) fn list(&mut self, children: &[Term]) -> Result<Term, LimitReached> {
        let mut fingerprint = Fingerprint::of_length(children.len());
        let (mut size, mut summary, mut leads) = (1_u64, Summary::default(), 0);
        for (position, child) in children.iter().map(|it| &self.nodes[it.index()]).enumerate() {
            fingerprint = fingerprint.with_member(position, child.fingerprint);
            (size, summary, leads) =
                (size + u64::from(child.size), summary.and(child.summary), leads | child.lead);
        }
        let is_it = |term| self.is_list(term) && self.children(term) == children;
        let entry = match self.find(fingerprint, is_it) {
            Ok(term) => return Ok(term),
            Err(entry) => entry,
        };
        let size = u32::try_from(size).unwrap_or(u32::MAX);
        LimitReached::check_tree(size as usize)?;
        if self.slots.len() + children.len() >= MAX_SLOTS {
            return Err(LimitReached::new(MAX_SLOTS, "list members in memory"));
        }
        let [exact, loose] =
            children.first().map_or([Literal::OTHER; 2], |&head| self.literals(head));
        summary.pairs |=
            self.rules.index.pairs(exact, leads) | self.rules.index.pairs(loose, leads);
        let start = self.slots.len() as u32;
        self.slots.extend_from_slice(children);
        let (end, literals, lead) =
            (self.slots.len() as u32, [Literal::OTHER; 2], exact.bit() | loose.bit());
        self.add(entry, Node { start, end, size, word: LIST, literals, summary, lead, fingerprint })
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
        self.nodes[term.index()].word == LIST
    }

    /// An atom as it was typed.
    #[inline]
    pub fn word(&self, term: Term) -> Option<&str> {
        self.words.get(self.nodes[term.index()].word as usize).map(|it| &self.letters[it.clone()])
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
        let (mut lists, mut term, mut members) = (Vec::new(), root, Vec::new());
        for &position in path {
            lists.push(term);
            term = self.children(term)[position as usize];
        }
        lists.into_iter().zip(path).rev().try_fold(new, |new, (list, &position)| {
            self.children(list).clone_into(&mut members);
            members[position as usize] = new;
            self.list(&members)
        })
    }

    /// Prints on one line with single spaces, and breaks off with `…` after about `most` bytes.
    pub fn write(&self, term: Term, most: usize, out: &mut String) {
        let end = out.len().saturating_add(most);
        let mut open: smallvec::SmallVec<[std::slice::Iter<Term>; 32]> = Default::default();
        let mut next = Some(term);
        while let Some(term) = next.take() {
            if out.len() > end {
                return out.push('…');
            }
            match self.word(term) {
                Some(word) if !self.has_odd_word => out.push_str(word),
                Some(word) => super::sexp::write_word(word, out),
                None => {
                    out.push('(');
                    open.push(self.children(term).iter());
                }
            }
            let mut is_first = self.is_list(term);
            while let Some(members) = open.last_mut() {
                next = members.next().copied();
                if next.is_some() {
                    if !is_first {
                        out.push(' ');
                    }
                    break;
                }
                out.push(')');
                open.pop();
                is_first = false;
            }
        }
    }

    pub fn text(&self, term: Term) -> String {
        self.excerpt(&[term], usize::MAX)
    }

    /// A run of trees in about `most` bytes.
    pub fn excerpt(&self, run: &[Term], most: usize) -> String {
        let mut text = String::new();
        for (i, &term) in run.iter().enumerate() {
            text.extend((i > 0).then_some(' '));
            let Some(room) = most.checked_sub(text.len()) else {
                return if text.ends_with("… ") { text.trim_end().into() } else { text + "…" };
            };
            self.write(term, room, &mut text);
        }
        text
    }

    pub(super) fn export(&self, term: Term) -> Sexp {
        let expand = |term| (self.word(term).map(Label::from), self.children(term).to_vec());
        Sexp(Tree::unfold(term, expand))
    }

    pub(super) fn import(&mut self, Sexp(tree): &Sexp) -> Result<Term, LimitReached> {
        let mut stack = Vec::new();
        for visit in tree.walk(Default::default()) {
            let Visit::Leave(node) = visit else { continue };
            let from = stack.len() - tree.children(node).len();
            match tree.label(node) {
                Some(word) => stack.push(self.atom(word)?),
                None => self.close(&mut stack, from)?,
            }
        }
        Ok(stack[0])
    }
}
