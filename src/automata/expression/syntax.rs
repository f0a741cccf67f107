//! Reads `(f(□1, □1) + a) *□1 .□1 b`.

use super::Operator;
use crate::automata::read::Infix;
use crate::automata::{HOLE, Syntax};
use crate::collections::HashSet;
use crate::rules::{Cursor, Name, on_baseline};
use crate::text::{Diagnostic, Span};
use crate::tree::Label;

/// They end a name.
pub(super) const SIGNS: &str = "(),;+|∪.·⋅*∗^∅}";
const HINT: &str = "join expressions by `+`, fill a hole by `.□1`, and repeat by `*□1`";

/// `□1` for any way to write that hole.
pub(super) fn hole(name: &str) -> Option<Label> {
    let number = name.strip_prefix(['□', '_', '◻', '☐', '▢'])?.trim_matches(['_', '{', '}']);
    let digit = |c| Some(on_baseline(c)).filter(char::is_ascii_digit);
    Some(format!("{HOLE}{}", number.chars().map(digit).collect::<Option<String>>()?).into())
}

/// The leaf that the operator at `sign` fills, and the span of both. A symbol must touch the sign.
fn filled_leaf(
    cursor: &mut Cursor,
    sign: Span,
    leaves: &HashSet<Label>,
) -> Result<(Label, Span), Diagnostic> {
    let mut after = *cursor;
    after.at += usize::from(
        after.rest().starts_with(',')
            && hole(after.rest()[1..].get(..3).unwrap_or_default()).is_some(),
    );
    let touches = !after.rest().starts_with(char::is_whitespace);
    let is_star = cursor.text[sign.range()].ends_with(['*', '∗']);
    let Some(name) = after.name(SIGNS)? else { return Ok((HOLE.into(), sign)) };
    // In `.□1a` the hole ends with its number.
    let letters = name
        .text
        .find(char::is_alphabetic)
        .filter(|&at| hole(&name.text[..at]).is_some() && !name.text[..at].ends_with('_'));
    let name = Name { text: &name.text[..letters.unwrap_or(name.text.len())], ..name };
    after.at = name.span().end;
    let has_operand = !{ after }.is_at_line_end() && !after.sees(&["+", ")", ",", "*", "."]);
    // In `E .c(a + b)` the bracket is the operand if `c` has been a leaf, with or without a blank.
    let is_leaf = after.rest().starts_with('(') && leaves.contains(&*name.value());
    let leaf = match hole(name.text) {
        Some(hole) if touches || is_star || has_operand => hole,
        None if touches
            && (is_star || has_operand && (is_leaf || !after.rest().starts_with('('))) =>
        {
            name.value().into()
        }
        _ => return Ok((HOLE.into(), sign)),
    };
    *cursor = after;
    Ok((leaf, sign.to(name.span())))
}

pub(super) fn parse(text: &str, keyword: Span) -> Result<Syntax<Operator>, Diagnostic> {
    let (mut cursor, mut infix) = (Cursor::new(text, keyword.end).past_definiendum(), Infix::new());
    let mut leaves = HashSet::default();
    loop {
        let before = cursor;
        let is_more = cursor.skip_lines();
        if infix.wants_operand {
            if let Some(bracket) = cursor.eat(&["("]) {
                infix.open(None, bracket);
            } else if let Some(sign) = cursor.eat(&["∅"]) {
                infix.atom(Operator::Nothing, sign);
            } else if let Some(name) = cursor.name(SIGNS)? {
                let symbol = Operator::Symbol(name.value().into());
                match (hole(name.text), cursor.eat(&["()", "("])) {
                    (Some(hole), None) => infix.atom(Operator::Hole(hole), name.span()),
                    (Some(_), Some(bracket)) => {
                        return Err(Diagnostic::error(bracket, "a hole has no children", HINT));
                    }
                    (None, Some(bracket)) if &text[bracket.range()] == "(" => {
                        infix.open(Some((symbol, name.span())), bracket)
                    }
                    (None, _) => {
                        leaves.insert(name.value().into());
                        infix.atom(symbol, name.span());
                    }
                }
            } else {
                let place = if is_more { cursor } else { before };
                return Err(
                    place.expected("an expression", "write a symbol, a hole such as `□1`, or `(`")
                );
            }
        } else if !is_more {
            return infix.finish();
        } else if let Some(sign) = cursor.eat(&["^{*", "^*", "*", "∗"]) {
            let (leaf, sign) = filled_leaf(&mut cursor, sign, &leaves)?;
            cursor.eat(&["}"]);
            infix.postfix(Operator::Star(leaf), sign);
        } else if let Some(sign) = cursor.eat(&[".", "·", "⋅"]) {
            let (leaf, sign) = filled_leaf(&mut cursor, sign, &leaves)?;
            infix.binary(Operator::Fill(leaf), sign, 2, false);
        } else if let Some(sign) = cursor.eat(&["+", "|", "∪"]) {
            infix.binary(Operator::Union, sign, 1, false);
        } else if let Some(closer) = cursor.eat(&[")"]) {
            infix.close(closer)?;
        } else if let Some(comma) = cursor.eat(&[","]) {
            if !infix.comma() {
                return Err(Diagnostic::error(
                    comma,
                    "this comma is not between the children of a symbol",
                    HINT,
                ));
            }
        } else {
            return Err(cursor.expected("an operator or a comma", HINT));
        }
    }
}
