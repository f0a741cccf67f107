//! Which symbols are operators, and what their suffixes say.

use crate::ttt::pattern::{Bounds, MANY};
use crate::ttt::words::canonical_number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    /// `_!`, `_?`, `_*` and `_+`.
    Any,
    /// `@`
    Point,
    /// `!`, `?`, `*` and `+`.
    Repeat,
    Sequence,
    Permutation,
    /// `^`, `^*` and `^+`.
    Descend,
    Path,
    Rewrite,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Name {
    pub operator: Operator,
    pub bounds: Bounds,
    pub is_sticky: bool,
}

/// A longer operator comes before its prefix.
const OPERATORS: [(&str, Operator, u32, u32); 16] = [
    ("_!", Operator::Any, 1, 1),
    ("_?", Operator::Any, 0, 1),
    ("_*", Operator::Any, 0, MANY),
    ("_+", Operator::Any, 1, MANY),
    ("@", Operator::Point, 1, 1),
    ("!", Operator::Repeat, 1, 1),
    ("?", Operator::Repeat, 0, 1),
    ("*", Operator::Repeat, 0, MANY),
    ("+", Operator::Repeat, 1, MANY),
    ("<>", Operator::Sequence, 1, 1),
    ("{}", Operator::Permutation, 1, 1),
    ("^*", Operator::Descend, 0, MANY),
    ("^+", Operator::Descend, 1, MANY),
    ("^@", Operator::Path, 1, 1),
    ("^", Operator::Descend, 1, 1),
    ("/", Operator::Rewrite, 1, 1),
];

impl Name {
    pub fn parse(symbol: &str, quoted: bool) -> Option<Self> {
        let &(sign, operator, least, most) =
            OPERATORS.iter().find(|&(sign, _, _, _)| symbol.starts_with(sign))?;
        let suffix = &symbol[sign.len()..];
        if suffix.contains(|c: char| c.is_whitespace() || "!?*+_^<>{}@".contains(c))
            || !quoted && canonical_number(symbol).is_some()
        {
            return None;
        }
        let usual = Bounds { least, most };
        let is_sticky =
            suffix.contains('.') && !matches!(operator, Operator::Point | Operator::Rewrite);
        Some(Self { operator, bounds: bounds(suffix, usual).unwrap_or(usual), is_sticky })
    }

    pub fn heads_list(self) -> bool {
        !matches!(self.operator, Operator::Any | Operator::Point)
    }
}

fn bounds(suffix: &str, usual: Bounds) -> Option<Bounds> {
    let number = |digits: &str| {
        let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        is_number.then(|| digits.parse().unwrap_or(MANY).min(MANY - 1))
    };
    let inside = suffix.split_once('[')?.1.split_once(']')?.0;
    let (least, most) = match (inside.split_once(['-', '–']), usual.least, usual.most) {
        (Some((least, "")), ..) => (number(least)?, MANY),
        (Some((least, most)), ..) => (number(least)?, number(most)?),
        (None, _, MANY) => (number(inside)?, MANY),
        (None, 0, _) => (0, number(inside)?),
        (None, ..) => (number(inside)?, number(inside)?),
    };
    Some(Bounds { least, most })
}
