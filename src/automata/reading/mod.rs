//! What the readers of the course's notations share.

mod cursor;
mod infix;

pub(super) use cursor::Cursor;
pub(super) use infix::Infix;
pub(crate) use infix::Syntax;

/// `1` for `₁` and `¹`. Any other character stays as it is.
pub(super) fn on_baseline(c: char) -> char {
    let mut digits =
        ["₀₁₂₃₄₅₆₇₈₉", "⁰¹²³⁴⁵⁶⁷⁸⁹"].into_iter().flat_map(|row| row.chars().zip('0'..));
    digits.find(|it| it.0 == c).map_or(c, |it| it.1)
}
