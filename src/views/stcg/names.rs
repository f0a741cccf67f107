//! The rule names, classes, labels and words of a grammar.

use crate::contract::names::{Mention, Role, Wording};

pub(super) fn mentions(rules: &str) -> Vec<Mention<'_>> {
    Wording { separators: "()[]<>|~,;:=", comments: "#" }.mentions(rules, |word| {
        let is_link = word.text.bytes().all(|byte| byte.is_ascii_digit());
        let is_feature = word.before.ends_with('=') || word.after.starts_with('=');
        let is_referred_to = word.before.trim_end().ends_with(['<', '|']) || word.previous == "by";
        let (role, defines) = match (word.number, word.text) {
            (0, "class" | "start") | (_, "where" | "by") => return None,
            (1, _) if word.first == "class" => (Role::Class, true),
            (_, text) if is_link || is_feature || text.starts_with(['$', '?']) => return None,
            (0, _) if word.after.starts_with(':') => (Role::Rule, true),
            _ if is_referred_to || word.first == "start" => (Role::Rule, false),
            _ => (Role::Label, false),
        };
        Some(Mention::new(word.text, role, defines))
    })
}
