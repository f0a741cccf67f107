//! The predicates, functions, rule names and labels of a rule file.

use crate::contract::names::{Mention, Role, Wording};

const DEFINERS: [&str; 8] =
    ["defrule", "defpred", "defwords", "defregex", "deffunc", "defparameter", "defvar", "mk-pred"];

pub(super) fn mentions(rules: &str) -> Vec<Mention<'_>> {
    Wording { separators: "()", comments: ";" }.mentions(rules, |word| {
        let is_definer =
            |text: &str| DEFINERS.iter().any(|definer| definer.eq_ignore_ascii_case(text));
        let defines = is_definer(word.previous);
        let name = if defines { word.text.trim_start_matches('\'') } else { word.text };
        let is_parameter = name.len() > 2 && name.starts_with('*') && name.ends_with('*');
        let is_operator = name.starts_with(|c| "_!?*+^@<>={/~:\"".contains(c)) && !is_parameter;
        if is_operator || is_definer(name) || matches!(name, "" | "'") {
            return None;
        }
        let called = Mention::new(name, Role::Predicate, defines).numbered();
        Some(match called.stem.chars().last() {
            Some('?') => called,
            Some('!') => Mention { role: Role::Function, ..called },
            _ => Mention::new(name, if defines { Role::Rule } else { Role::Label }, defines),
        })
    })
}
