//! Prints a result in the layout of its input.

use std::sync::Arc;

use super::notation::{Lexer, Token};
use super::reading::is_read_literally;
use super::sexp::write_word;
use super::{Dialect, Forest, RuleSet, Sexp, Term};
use crate::text::{Tokens, TreeFormat, Written, normalize, read_trees};
use crate::tree::{NodeId, Tree};

impl Forest {
    /// `verbatim`, which reads as `input` does, changed as little as it takes to read as `result`.
    /// A result that the input's notation cannot say is printed in brackets.
    pub fn in_layout(&self, result: Term, input: &str, verbatim: &str, dialect: Dialect) -> String {
        let new = self.export(result);
        let text = if dialect == Dialect::Lisp {
            let text =
                scan_lisp(input).map(|old| old.rewritten(verbatim, &new.0, |it, out| *out += it));
            // A quotation has no brackets to edit, so not every change to one can be written.
            text.filter(|text| read_lisp(text).as_ref() == Some(&new))
        } else if is_read_literally(input, dialect) {
            Written::literally(input).map(|old| old.rewritten(verbatim, &new.0, write_word))
        } else {
            let reader = read_trees(input).with_format(dialect.format());
            new.labelled().and_then(|tree| reader.rewritten(verbatim, &tree))
        };
        text.unwrap_or_else(|| self.text(result))
    }
}

impl Sexp {
    /// The tree that reads as this, if there is one: none reads as a list of just one word.
    fn labelled(&self) -> Option<Tree> {
        let (lists, mut is_exact) = (&self.0, true);
        let tree = Tree::unfold(NodeId::ROOT, |node| {
            let members = lists.children(node);
            let head = members.first().and_then(|&head| lists.label(head).clone());
            is_exact &= head.is_none() || members.len() > 1;
            let children = members.iter().copied().skip(usize::from(head.is_some()));
            (head.or_else(|| lists.label(node).clone()).unwrap_or_default(), children)
        });
        is_exact.then_some(tree)
    }
}

fn read_lisp(text: &str) -> Option<Sexp> {
    let mut forest = Forest::new(Arc::new(RuleSet::default()));
    let term = forest.read_single(&normalize(text), Dialect::Lisp).ok()?;
    Some(forest.export(term))
}

fn scan_lisp(text: &str) -> Option<Written<'_>> {
    // The depth of each open quotation, which closes after one form.
    let (mut tokens, mut quotations) = (Tokens::default(), Vec::new());
    for (token, span) in Lexer::new(text, 0).map_while(Result::ok) {
        match token {
            Token::Open => tokens.open(span.start),
            Token::Prefix(name) => {
                tokens.open(span.start);
                tokens.word(name.into(), span);
                quotations.push(tokens.depth());
                continue;
            }
            Token::Close => tokens.close(span.end),
            Token::Atom if text[span.range()].eq_ignore_ascii_case("nil") => {
                tokens.open(span.start);
                tokens.close(span.end);
            }
            Token::Atom => tokens.word(text[span.range()].into(), span),
        }
        while quotations.pop_if(|depth| *depth == tokens.depth()).is_some() {
            tokens.close(span.end);
        }
        if tokens.is_complete() {
            break;
        }
    }
    tokens.finish(text, TreeFormat::Brackets)
}
