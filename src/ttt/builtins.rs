//! The template functions that every rule file has.

use std::sync::Arc;

use num_bigint::BigInt;

use super::rules::marked;
use super::words::{canonical_number, numeric_value};
use super::{Error, Rewriter, Term};
use crate::limits::{Budget, LimitReached};
use crate::text::{Diagnostic, Span};

const MAX_WORD_BYTES: usize = 1 << 16;
/// Long words are charged for by the byte, so that the budget bounds their memory too.
const UNITS_PER_BYTE: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Builtin {
    Join(&'static str),
    SubstNew,
    Apply,
    Reverse,
    ShiftLeft,
    ShiftRight,
    Arithmetic(char),
}

pub(super) const BUILTINS: [(&str, Builtin); 11] = [
    ("JOIN-WITH-DASH!", Builtin::Join("-")),
    ("CONCATENATE-SYMS!", Builtin::Join("")),
    ("SUBST-NEW!", Builtin::SubstNew),
    ("APPLY!", Builtin::Apply),
    ("REVERSE!", Builtin::Reverse),
    ("L-SHIFT!", Builtin::ShiftLeft),
    ("R-SHIFT!", Builtin::ShiftRight),
    ("ADD!", Builtin::Arithmetic('+')),
    ("SUBTRACT!", Builtin::Arithmetic('-')),
    ("MULTIPLY!", Builtin::Arithmetic('*')),
    ("DIVIDE!", Builtin::Arithmetic('/')),
];

impl Rewriter {
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        arguments: &[Term],
        span: Span,
        budget: &mut Budget,
    ) -> Result<Term, Error> {
        let fault =
            |message: &str, hint: &str| Error::Template(Diagnostic::error(span, message, hint));
        let word = match builtin {
            Builtin::Join(glue) => {
                let words = self.words(arguments, budget)?;
                words
                    .ok_or_else(|| {
                        fault(
                            "only words can be joined, and at least one",
                            "bind the words, not the lists round them",
                        )
                    })?
                    .join(glue)
            }
            Builtin::Arithmetic(sign) => {
                let result =
                    self.words(arguments, budget)?.and_then(|words| calculate(sign, &words));
                let message =
                    format!("`{sign}` has no result for `{}`", self.forest.excerpt(arguments, 40));
                result
                    .ok_or_else(|| fault(&message, "give it numbers, and do not divide by zero"))?
            }
            Builtin::SubstNew => {
                let name = arguments.first().and_then(|&term| self.forest.name(term));
                let (Some(name), &[old, tree]) = (name, arguments) else {
                    return Err(fault(
                        "subst-new! takes a word and a tree",
                        "write (subst-new! X TREE)",
                    ));
                };
                self.fresh_names += 1;
                let name = format!("{name}.{}", self.fresh_names);
                budget.spend(self.forest.size(tree) + UNITS_PER_BYTE * name.len())?;
                let new = self.forest.named(&name)?;
                return Ok(self.substitute(tree, old, new)?);
            }
            Builtin::Apply => {
                let name =
                    arguments.first().and_then(|&term| self.forest.word(term)).unwrap_or_default();
                let by_sign = BUILTINS.iter().find(
                    |(_, builtin)| matches!(builtin, Builtin::Arithmetic(sign) if name.chars().eq([*sign])),
                );
                let set = Arc::clone(&self.set);
                let function =
                    set.functions.get(&marked(by_sign.map_or(name, |&(name, _)| name), '!'));
                let unknown = || {
                    fault(
                        &format!("there is no function called `{name}`"),
                        "name one of + - * /, a built-in, or a deffunc",
                    )
                };
                return self.call(function.ok_or_else(unknown)?, &arguments[1..], span, budget);
            }
            Builtin::Reverse | Builtin::ShiftLeft | Builtin::ShiftRight => {
                let mut members = match *arguments {
                    [list] if self.forest.is_list(list) => self.forest.children(list).to_vec(),
                    _ => arguments.to_vec(),
                };
                budget.spend(members.len())?;
                let one = members.len().min(1);
                match builtin {
                    Builtin::ShiftLeft => members.rotate_left(one),
                    Builtin::ShiftRight => members.rotate_right(one),
                    _ => members.reverse(),
                }
                return Ok(self.forest.list(&members)?);
            }
        };
        Ok(self.forest.named(&word)?)
    }

    /// The names of one or more atoms.
    fn words(
        &self,
        terms: &[Term],
        budget: &mut Budget,
    ) -> Result<Option<Vec<String>>, LimitReached> {
        let lengths =
            terms.iter().filter_map(|&term| self.forest.word(term)).map(|word| word.len() + 1);
        let bytes = lengths.fold(0, usize::saturating_add);
        if bytes > MAX_WORD_BYTES {
            return Err(LimitReached::new(MAX_WORD_BYTES, "bytes in a computed word"));
        }
        budget.spend(UNITS_PER_BYTE * bytes)?;
        let words: Option<Vec<String>> =
            terms.iter().map(|&term| self.forest.name(term).map(String::from)).collect();
        Ok(words.filter(|words| !words.is_empty()))
    }

    fn substitute(&mut self, tree: Term, old: Term, new: Term) -> Result<Term, LimitReached> {
        let mut cursor = super::cursor::Cursor::new(&self.forest, tree);
        loop {
            if self.forest.equal(&[cursor.focus()], &[old]) {
                cursor.replace(&self.forest, new);
            }
            if !cursor.advance(&mut self.forest, true)? {
                return Ok(cursor.focus());
            }
        }
    }
}

/// As in Lisp, one argument is negated or inverted. Whole numbers stay exact while they can.
fn calculate(sign: char, words: &[String]) -> Option<String> {
    let unit = (words.len() == 1).then_some(if matches!(sign, '+' | '-') { "0" } else { "1" });
    let words = || unit.into_iter().chain(words.iter().map(String::as_str));
    let mut whole = words().map(|word| canonical_number(word)?.parse::<BigInt>().ok());
    let exact = whole.next()?.and_then(|first| {
        whole.try_fold(first, |a, b| match (sign, b?) {
            ('+', b) => Some(a + b),
            ('-', b) => Some(a - b),
            ('*', b) => Some(a * b),
            (_, b) => (b != BigInt::ZERO && &a % &b == BigInt::ZERO).then(|| a / b),
        })
    });
    if let Some(exact) = exact {
        return Some(exact.to_string());
    }
    let mut values = words().map(numeric_value);
    let first = values.next()??;
    let result = values.try_fold(first, |a, b| {
        b.map(|b| match sign {
            '+' => a + b,
            '-' => a - b,
            '*' => a * b,
            _ => a / b,
        })
    })?;
    result.is_finite().then(|| format!("{result:?}"))
}
