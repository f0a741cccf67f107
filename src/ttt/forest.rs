//! The trees of one run, hash-consed: equal subtrees are one [`Term`], so copying is free and what
//! is known about a subtree holds wherever it turns up.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::fingerprint::Fingerprint;
use super::notation::{quote_if_needed, unquote};
use super::words::Literal;
use super::{RuleSet, Sexp};
use crate::collections::{HashMap, index_type};
use crate::limits::LimitReached;
use crate::tree::{Label, Tree, Visit};

index_type!(
    /// An atom or a list in a [`Forest`].
    pub(crate) Term
);

const MAX_TERMS: usize = 1 << 22;
const MAX_SLOTS: usize = 1 << 25;
const LIST: u32 = u32::MAX;

struct Node {
    /// The children are `slots[start..end]`, and `slots[end]` is the term itself.
    start: u32,
    end: u32,
    size: u32,
    /// A position in `words`, or `LIST`.
    word: u32,
    literals: [Literal; 2],
    /// The bits of all literals that match a word in it.
    contents: u64,
    fingerprint: Fingerprint,
}

pub(crate) struct Forest {
    rules: Arc<RuleSet>,
    /// Whether words are spelled with Lisp's quoting.
    pub(super) is_lisp: bool,
    nodes: Vec<Node>,
    slots: Vec<Term>,
    words: Vec<Label>,
    /// On a clash the next key is tried.
    table: HashMap<u64, Term>,
    /// Literals that have appeared since the index last looked.
    pub(super) arrivals: Vec<Literal>,
    key: String,
}

impl Forest {
    pub(super) fn new(rules: Arc<RuleSet>) -> Self {
        let (nodes, slots, words, table, arrivals, key) = Default::default();
        Self { rules, is_lisp: false, nodes, slots, words, table, arrivals, key }
    }

    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.slots.clear();
        self.words.clear();
        self.arrivals.clear();
        self.table.clear();
        self.table.shrink_to(1 << 10);
    }

    /// The share of its room that is used, in hundredths.
    pub(super) fn load(&self) -> usize {
        (self.nodes.len() / (MAX_TERMS / 100)).max(self.slots.len() / (MAX_SLOTS / 100))
    }

    /// The term that `is_it`, or else the free key for it.
    fn find(&self, print: Fingerprint, is_it: impl Fn(Term) -> bool) -> Result<Term, u64> {
        let mut key = print.short();
        loop {
            match self.table.get(&key) {
                None => return Err(key),
                Some(&term) if is_it(term) => return Ok(term),
                Some(_) => key = key.wrapping_add(1),
            }
        }
    }

    fn add(&mut self, key: u64, node: Node) -> Result<Term, LimitReached> {
        if self.nodes.len() == MAX_TERMS {
            return Err(LimitReached::new(MAX_TERMS, "different subtrees in memory"));
        }
        let term = Term::new(self.nodes.len());
        self.nodes.push(node);
        self.slots.push(term);
        self.table.insert(key, term);
        Ok(term)
    }

    /// The atom that is spelled `typed`.
    pub(super) fn atom(&mut self, typed: &str) -> Result<Term, LimitReached> {
        let (name, quoted) = self.name_of(typed);
        let fingerprint = Fingerprint::of_word(&name);
        let key = match self.find(fingerprint, |term| self.word(term) == Some(typed)) {
            Ok(term) => return Ok(term),
            Err(key) => key,
        };
        let literals = self.rules.vocabulary.matching(&name, quoted, &mut self.key);
        self.arrivals.extend(literals.into_iter().filter(|&literal| literal != Literal::OTHER));
        let (end, word) = (self.slots.len() as u32, self.words.len() as u32);
        self.words.push(typed.into());
        let contents = literals[0].bit() | literals[1].bit();
        self.add(key, Node { start: end, end, size: 1, word, literals, contents, fingerprint })
    }

    /// The atom called `name`, quoted if the trees' notation requires it.
    pub(super) fn named(&mut self, name: &str) -> Result<Term, LimitReached> {
        if self.is_lisp { self.atom(&quote_if_needed(name)) } else { self.atom(name) }
    }

    pub(super) fn list(&mut self, children: &[Term]) -> Result<Term, LimitReached> {
        let fingerprint = Fingerprint::of_list(children.iter().map(|&it| self.fingerprint(it)));
        let is_it = |term| self.is_list(term) && self.children(term) == children;
        let key = match self.find(fingerprint, is_it) {
            Ok(term) => return Ok(term),
            Err(key) => key,
        };
        let (size, contents) = children.iter().fold((1_usize, 0), |(size, contents), &child| {
            (size.saturating_add(self.size(child)), contents | self.contents(child))
        });
        LimitReached::check_tree(size)?;
        if self.slots.len() + children.len() >= MAX_SLOTS {
            return Err(LimitReached::new(MAX_SLOTS, "list members in memory"));
        }
        let start = self.slots.len() as u32;
        self.slots.extend_from_slice(children);
        let (end, size, literals) = (self.slots.len() as u32, size as u32, [Literal::OTHER; 2]);
        self.add(key, Node { start, end, size, word: LIST, literals, contents, fingerprint })
    }

    /// Replaces `stack[from..]` by the list of those terms.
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
    pub fn word(&self, term: Term) -> Option<&str> {
        self.words.get(self.nodes[term.index()].word as usize).map(Label::as_str)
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

    pub(super) fn contents(&self, term: Term) -> u64 {
        self.nodes[term.index()].contents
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
                Some(word) if self.is_lisp => out.push_str(word),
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
                    out.extend((!is_first).then_some(' '));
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
