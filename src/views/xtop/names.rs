//! The states and labels of a transducer or grammar.

use crate::contract::names::{Mention, Role, Wording};
use crate::tiburon::paper;

pub(super) fn mentions(rules: &str) -> Vec<Mention<'_>> {
    if paper::is_used_in(rules) {
        return Wording { separators: "(),:=", comments: "%#@" }.mentions(rules, |word| {
            let is_called = word
                .after
                .strip_prefix('(')
                .and_then(|it| it.split_once(')'))
                .is_some_and(|it| paper::is_variable(it.0));
            let is_state =
                word.first == "Initial" || word.number == 0 || word.follows_arrow && is_called;
            let is_name =
                !paper::is_variable(word.text) && (word.first != "Initial" || word.number > 1);
            let role = if is_state { Role::State } else { Role::Label };
            is_name
                .then(|| Mention::new(word.text, role, word.first != "Initial" && word.number < 2))
        });
    }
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
