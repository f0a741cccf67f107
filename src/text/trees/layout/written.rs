//! Where each list and word of a tree stands in its text.

use super::super::labels::{self, Spelling};
use super::super::{Found, Lexer, Token, TreeFormat, terms};
use crate::text::Span;
use crate::tree::pairing::Lists;
use crate::tree::{Label, NodeId, Tree, TreeBuilder};

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub whole: Span,
    /// Of a word without the brackets that a leaf may have.
    pub label: Span,
}

pub(crate) struct Written<'a> {
    pub(super) text: &'a str,
    pub(super) format: TreeFormat,
    pub(super) lists: Lists,
    pub(super) places: Vec<Place>,
}

/// Collects the brackets and words of one tree, in order.
#[derive(Default)]
pub(crate) struct Tokens {
    builder: TreeBuilder<Option<Label>>,
    places: Vec<Place>,
    unclosed: Vec<usize>,
}

impl Tokens {
    pub fn open(&mut self, start: usize) {
        let span = Span::new(start, start);
        self.unclosed.push(self.places.len());
        self.places.push(Place { whole: span, label: span });
        self.builder.open(None);
    }

    pub fn word(&mut self, word: Label, span: Span) {
        self.places.push(Place { whole: span, label: span });
        self.builder.leaf(Some(word));
    }

    pub fn close(&mut self, end: usize) {
        if let Some(list) = self.unclosed.pop() {
            self.places[list].whole.end = end;
            self.builder.close();
        }
    }

    pub fn depth(&self) -> usize {
        self.unclosed.len()
    }

    pub fn is_complete(&self) -> bool {
        self.unclosed.is_empty() && !self.places.is_empty()
    }

    /// `None` unless the tree is complete.
    pub fn finish(self, text: &str, format: TreeFormat) -> Option<Written<'_>> {
        self.is_complete().then(|| Written {
            text,
            format,
            lists: self.builder.finish(),
            places: self.places,
        })
    }
}

impl<'a> Written<'a> {
    pub fn in_brackets(text: &'a str, Found { span, style, .. }: Found) -> Option<Self> {
        let mut tokens = Tokens::default();
        for token in Lexer::new(&text[..span.end], span.start, style) {
            match token {
                Token::Open(start) => tokens.open(start),
                Token::Word(word, span) => tokens.word(word, span),
                Token::Close(end) => tokens.close(end),
            }
        }
        tokens.finish(text, style.format)
    }

    pub(super) fn of_term(text: &'a str, span: Span, spelling: Spelling) -> Option<Self> {
        let own = &text[..span.end];
        let spelling = terms::spelling_at(own, span.start, spelling);
        let (mut tokens, mut end) = (Tokens::default(), span.start);
        while !tokens.is_complete() {
            let at = labels::skip_space(own, end, spelling);
            if own[at..].chars().next()? == ')' {
                end = at + 1;
                tokens.close(end);
            } else {
                let (label, word) = labels::read(own, at, TreeFormat::Terms, spelling);
                let after = labels::skip_space(own, word.end, spelling);
                let opens = own[after..].starts_with('(');
                if opens {
                    tokens.open(at);
                }
                tokens.word(label, word);
                end = if opens { after + 1 } else { word.end };
                if opens {
                    continue;
                }
            }
            end = terms::after_separator(own, end, spelling);
        }
        tokens.finish(text, TreeFormat::Terms)
    }

    /// As a reader of labelled trees sees it: without the Penn Treebank's outer pair, and with
    /// `[a]` as a word.
    pub(super) fn labelled(self) -> Self {
        let (lists, mut places) = (&self.lists, Vec::new());
        let only = |node| if let [only] = *lists.children(node) { Some(only) } else { None };
        let top = only(NodeId::ROOT).filter(|&node| lists.size(node) > 2).unwrap_or_default();
        let lists = Tree::unfold(top, |node: NodeId| {
            let core = only(node).filter(|&node| lists.label(node).is_some()).unwrap_or(node);
            places.push(Place {
                label: self.places[core.index()].label,
                ..self.places[node.index()]
            });
            (lists.label(core).clone(), lists.children(core).iter().copied())
        });
        Self { lists, places, ..self }
    }

    pub(super) fn span(&self, node: NodeId) -> Span {
        self.places[node.index()].whole
    }

    /// What stands before member `position` of a list, or after the last one. Brackets are in it.
    pub(super) fn gap(&self, list: NodeId, position: usize) -> Span {
        let (members, whole) = (self.lists.children(list), self.span(list));
        let start =
            position.checked_sub(1).map_or(whole.start, |before| self.span(members[before]).end);
        Span::new(start, members.get(position).map_or(whole.end, |&node| self.span(node).start))
    }
}
