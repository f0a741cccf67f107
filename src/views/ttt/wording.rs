//! Rules, trees and places within a sentence.

use super::Loaded;
use crate::contract::code;
use crate::prose::capitalized;
use crate::text::Span;
use crate::ttt::{Forest, Term};

/// How deep an excerpt goes.
const MOST_LEVELS: usize = 6;

impl Loaded {
    /// What a rule is called in a list.
    pub(super) fn name(&self, rule: usize) -> &str {
        &self.titles[rule]
    }

    /// What it is called within a sentence.
    pub(super) fn mention(&self, rule: usize) -> String {
        self.set.rules[rule].mention()
    }

    /// What it is called at the start of one.
    pub(super) fn subject(&self, rule: usize) -> String {
        match self.set.rules[rule].has_own_name {
            true => format!("Rule {}", code(self.name(rule), 40)),
            false => capitalized(&self.mention(rule)),
        }
    }

    /// A stretch of the rules on one line, as code.
    pub(super) fn quote(&self, span: Span) -> String {
        let words: Vec<&str> = self.text[span.range()].split_whitespace().take(30).collect();
        code(&words.join(" "), 44)
    }
}

/// A run of trees in about `room` characters, as code. A tree that is too long loses its lowest
/// levels rather than its end, so that its shape can still be seen.
pub(super) fn excerpt(forest: &Forest, trees: &[Term], room: usize) -> String {
    let fitting = |depth| {
        let mut text = String::new();
        outline(forest, trees, depth, room, &mut text).map(|()| text)
    };
    let text = (1..=MOST_LEVELS).rev().find_map(fitting);
    code(&text.unwrap_or_else(|| forest.excerpt(trees, room)), 2 * room)
}

/// Writes `depth` levels of lists in full, and of deeper lists only the head.
/// It gives up past `room` characters.
fn outline(
    forest: &Forest,
    trees: &[Term],
    depth: usize,
    room: usize,
    text: &mut String,
) -> Option<()> {
    for (i, &tree) in trees.iter().enumerate() {
        text.extend((i > 0).then_some(' '));
        match *forest.children(tree) {
            _ if !forest.is_list(tree) => *text += &forest.excerpt(&[tree], room),
            [head, _, ..] if depth == 0 && !forest.is_list(head) => {
                *text += &format!("({} …)", forest.excerpt(&[head], room))
            }
            [_, ..] if depth == 0 => *text += "(…)",
            ref members => {
                text.push('(');
                outline(forest, members, depth.saturating_sub(1), room, text)?;
                text.push(')');
            }
        }
        if text.chars().nth(room).is_some() {
            return None;
        }
    }
    Some(())
}

/// "the root", "node 2.1" or "the head of node 2", for a sentence.
pub(super) fn described(path: &[u32]) -> String {
    match path {
        [] => place(path),
        [0] => "the head of the root".into(),
        [list @ .., 0] => format!("the head of node {}", place(list)),
        _ => format!("node {}", place(path)),
    }
}

/// "the root" or "2.1", with a list's head at position 0.
pub(super) fn place(path: &[u32]) -> String {
    let shown: Vec<String> =
        path[path.len().saturating_sub(12)..].iter().map(u32::to_string).collect();
    match shown.len() {
        0 => "the root".into(),
        count => format!("{}{}", if count < path.len() { "…" } else { "" }, shown.join(".")),
    }
}
