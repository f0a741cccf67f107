//! The states and symbols of an automaton or grammar.

use super::info::{is_header, looks_like_grammar};
use crate::contract::names::{Mention, Role, Word, Wording};

pub(super) fn mentions(rules: &str) -> Vec<Mention<'_>> {
    let classify = if looks_like_grammar(rules) { in_grammar } else { in_automaton };
    let separators = match rules.lines().take(20).any(|line| line.trim() == "Unranked") {
        true => "(),;:|*+?",
        false if rules.contains("= {") => "(),;:{}",
        false => "(),;:",
    };
    Wording { separators, comments: "#%" }.mentions(rules, classify)
}

fn in_grammar<'a>(word: &Word<'a>) -> Option<Mention<'a>> {
    let role = if word.follows_arrow { Role::Label } else { Role::State };
    let defines = word.number == 0 && word.after.trim_start().starts_with(['-', '→']);
    Some(Mention::new(word.text, role, defines))
}

fn in_automaton<'a>(word: &Word<'a>) -> Option<Mention<'a>> {
    let is_under = |header: &str| word.first.eq_ignore_ascii_case(header);
    let heads_rule = word.after.trim_start().starts_with(['(', '-', '→']);
    let is_keyword = is_header(word.first) && is_header(word.text) && !heads_rule;
    let (role, defines) = match word.number {
        _ if word.follows_arrow => (Role::State, true),
        _ if is_keyword || word.before.ends_with(':') || is_under("Automaton") => return None,
        _ if is_under("Ops") => (Role::Label, false),
        0 if !word.before.ends_with('(') => (Role::Label, heads_rule),
        _ => (Role::State, false),
    };
    Some(Mention::new(word.text, role, defines))
}
