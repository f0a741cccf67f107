//! The names in a rule text, for completion and for going to a definition. They are found word by
//! word, since a text that is being typed seldom parses.

use crate::rules::{self, Cursor};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Label,
    State,
    Rule,
    Predicate,
    Function,
    /// A named set of words.
    Class,
}

impl Role {
    pub fn name(self) -> &'static str {
        ["label", "state", "rule", "predicate", "function", "class"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mention<'a> {
    /// A slice of the text.
    pub name: &'a str,
    /// The start of the name that says what it stands for: `day?` in `day?1`.
    pub stem: &'a str,
    pub role: Role,
    /// Whether this is a definition of the name, or a rule for it.
    pub defines: bool,
}

impl<'a> Mention<'a> {
    pub fn new(name: &'a str, role: Role, defines: bool) -> Self {
        Self { name, stem: name, role, defines }
    }

    /// Of a name that a number turns into another variable.
    pub fn numbered(self) -> Self {
        Self { stem: self.name.trim_end_matches(|c: char| c.is_ascii_digit()), ..self }
    }
}

/// For the benches whose rules [`rules`] reads.
pub(super) fn in_term_rules<'a>(part: &'a str, whole: &str) -> Vec<Mention<'a>> {
    let style = rules::style_of(whole);
    let pieces = part.split('\n').flat_map(|line| rules::pieces(line, style));
    let mention = |rules::Piece { text, role, defines }| match role {
        rules::Role::State => Some(Mention::new(text, Role::State, defines)),
        rules::Role::Symbol => Some(Mention::new(text, Role::Label, defines)),
        _ => None,
    };
    pieces.filter_map(mention).collect()
}

/// A word with its surroundings on the line.
pub(crate) struct Word<'a> {
    pub text: &'a str,
    pub before: &'a str,
    pub after: &'a str,
    /// The line's first word, and the word before this one.
    pub first: &'a str,
    pub previous: &'a str,
    /// From 0 on each line.
    pub number: usize,
}

/// How a notation is cut into words. Spaces and arrows always end one, and quotes hold one together.
pub(crate) struct Wording {
    pub separators: &'static str,
    /// In place of a word, each of these ends the line.
    pub comments: &'static str,
}

impl Wording {
    pub fn mentions<'a>(
        &self,
        text: &'a str,
        classify: fn(&Word<'a>) -> Option<Mention<'a>>,
    ) -> Vec<Mention<'a>> {
        let mut mentions = Vec::new();
        let mut previous = "";
        for line in text.split('\n') {
            let (mut rest, mut first, mut number) = (line, "", 0);
            while let Some(c) = rest.chars().next().filter(|&c| !self.comments.contains(c)) {
                let length = self.word_length(rest);
                if length == 0 {
                    let arrow = arrow_at(rest);
                    rest = &rest[arrow.unwrap_or(c.len_utf8())..];
                    continue;
                }
                let (before, (text, after)) =
                    (&line[..line.len() - rest.len()], rest.split_at(length));
                if number == 0 {
                    first = text;
                }
                let word = Word { text, before, after, first, previous, number };
                mentions.extend(classify(&word));
                (rest, previous, number) = (after, text, number + 1);
            }
        }
        mentions
    }

    fn word_length(&self, text: &str) -> usize {
        if let Some(inside) = text.strip_prefix('"').and_then(|inside| inside.find('"')) {
            return inside + 2;
        }
        let ends_word = |&(at, c): &(usize, char)| {
            !c.is_ascii_alphanumeric()
                && (c.is_whitespace()
                    || self.separators.contains(c)
                    || arrow_at(&text[at..]).is_some())
        };
        text.char_indices().find(ends_word).map_or(text.len(), |(at, _)| at)
    }
}

/// Its length. gNCN's is `=>`.
fn arrow_at(text: &str) -> Option<usize> {
    text.starts_with("=>").then_some(2).or_else(|| Cursor::arrow_length(text))
}
