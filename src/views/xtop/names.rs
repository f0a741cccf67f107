//! The states and labels of a transducer or grammar.

use crate::contract::names::{Mention, Role, Wording};

pub(super) fn mentions(rules: &str) -> Vec<Mention<'_>> {
    // No name follows a weight or a tie.
    Wording { separators: "().:", comments: "%#@" }.mentions(rules, |word| {
        let follows_state = word.before.ends_with('.');
        let (role, defines) = match word.number {
            0 if !word.follows_arrow => {
                (Role::State, !word.after.split('%').next()?.trim().is_empty())
            }
            _ if word.after.starts_with('.') => (Role::State, false),
            _ if word.after.starts_with(':') || follows_state && word.follows_arrow => return None,
            _ => (Role::Label, follows_state),
        };
        Some(Mention::new(word.text, role, defines))
    })
}
