//! The rule names, slots and labels of a grammar.

use crate::contract::names::{Mention, Role, Wording};

pub(super) fn mentions(rules: &str) -> Vec<Mention<'_>> {
    Wording { separators: "()[]|=↓!*:", comments: "#" }.mentions(rules, |word| {
        let is_named = word.number == 0 && word.after.trim_start().starts_with('=');
        let opens_tree = |before: &str| before.is_empty() || before.trim_end().ends_with('=');
        let is_root = word.before.strip_suffix(['(', '[']).is_some_and(opens_tree);
        match word.text {
            "start" | "otherwise" if word.before.is_empty() && !is_named => None,
            "..." | "…" => None,
            text if text.starts_with('@') || word.before.ends_with(':') => None,
            text if text.starts_with('$') => {
                Some(Mention::new(text, Role::Class, is_named).numbered())
            }
            text if is_named => Some(Mention::new(text, Role::Rule, true)),
            "/NA" => None,
            text => Some(Mention::new(text.trim_end_matches("/NA"), Role::Label, is_root)),
        }
    })
}
