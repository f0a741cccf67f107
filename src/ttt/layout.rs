//! Prints a result in the layout of its input.

use std::sync::Arc;

use super::notation::{Lexer, Token};
use super::reading::find_single;
use super::{Forest, RuleSet, Sexp, Term};
use crate::text::{
    Dialect, Notation, Position, Tokens, TreeFormat, Written, normalize, write_label,
};
use crate::tree::{NodeId, Tree};

impl Forest {
    /// `verbatim`, which reads as `input` does, changed as little as it takes to read as `result`.
    /// The error says why the input's notation cannot say that.
    pub fn in_layout(
        &self,
        result: Term,
        input: &str,
        verbatim: &str,
        dialect: Dialect,
    ) -> Result<String, String> {
        let (new, found) =
            (self.export(result), find_single(input, dialect).map_err(|problem| problem.message)?);
        let text = match found.notation {
            Notation::Lisp => scan_lisp(input)
                .map(|old| old.rewritten(verbatim, &new.0, |text, out| *out += text)),
            Notation::Brackets => {
                let spell = |word: &str, out: &mut String| {
                    write_label(word, TreeFormat::Brackets, Position::Head, out)
                };
                Written::in_brackets(input, found).map(|old| old.rewritten(verbatim, &new.0, spell))
            }
            notation => {
                let name = notation.name();
                let tree = new.labelled().ok_or_else(|| {
                    format!("the result has a list of one word, which is no node in {name}")
                })?;
                return dialect.rewritten(input, verbatim, &tree);
            }
        };
        // A quotation in Lisp has no brackets to edit, and a bare bracket cannot move everywhere.
        let is_right = |text: &String| match found.notation {
            Notation::Lisp | Notation::Brackets if !found.is_plain => {
                read(text, dialect).as_ref() == Some(&new)
            }
            _ => true,
        };
        Ok(text.filter(is_right).unwrap_or_else(|| self.text(result)))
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

fn read(text: &str, dialect: Dialect) -> Option<Sexp> {
    let mut forest = Forest::new(Arc::new(RuleSet::default()));
    let term = forest.read_single(&normalize(text), dialect).ok()?;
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
