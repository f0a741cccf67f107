//! Finds words that look alike but do not match, as Unicode can spell `é` as one character or two.
//!
//! Texts are never respelled, since a rewritten treebank should differ only where a rule fired.

use super::{Diagnostic, Span};
use crate::collections::HashMap;
use crate::prose::shortened;

/// How the rules spell their words.
#[derive(Default)]
pub(crate) struct Spellings {
    by_composed_form: HashMap<String, String>,
    has_decomposed_word: bool,
}

impl Spellings {
    /// Takes in a text of rules. Warns of its first word that was spelt otherwise before.
    pub fn learn(&mut self, rules: &str) -> Option<Diagnostic> {
        for word in words(rules) {
            let key = composed(word);
            self.has_decomposed_word |= key != word;
            self.by_composed_form.entry(key).or_insert_with(|| word.into());
        }
        self.compare(rules)
    }

    /// Warns of the first word in `text` that the rules spell otherwise.
    pub fn compare(&self, text: &str) -> Option<Diagnostic> {
        if self.by_composed_form.is_empty()
            || (!self.has_decomposed_word && (text.is_ascii() || composed(text) == text))
        {
            return None;
        }
        let differs = |word: &&str| {
            let in_rules = self.by_composed_form.get(&composed(word));
            in_rules.is_some_and(|in_rules| in_rules != word)
        };
        let word = words(text).find(differs)?;
        let (here, there) = if composed(word) == word {
            ("whole letters", "combining marks")
        } else {
            ("combining marks", "whole letters")
        };
        Some(Diagnostic::warning(
            Span::of(word, text),
            format!(
                "`{}` is spelt with {here} here but with {there} in a rule, so the two do not match",
                shortened(word, 40)
            ),
            "copy one over the other, or save both in one Unicode form, such as NFC",
        ))
    }
}

/// The words that could be spelt in two ways.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let text = if text.is_ascii() { "" } else { text };
    let is_sign =
        |c: char| c.is_ascii() || c.is_whitespace() || ('\u{2000}'..='\u{2bff}').contains(&c);
    text.split(move |c| is_sign(c) && !c.is_alphanumeric()).filter(|word| !word.is_ascii())
}

/// The page asks the browser, since Unicode's tables would add 75 KB to a first visit.
#[cfg(all(target_arch = "wasm32", feature = "js"))]
fn composed(text: &str) -> String {
    js_sys::JsString::from(text).normalize("NFC").into()
}

#[cfg(not(all(target_arch = "wasm32", feature = "js")))]
fn composed(text: &str) -> String {
    unicode_normalization::UnicodeNormalization::nfc(text).collect()
}

#[test]
fn warns_only_where_two_spellings_meet() {
    let place = |rules: &str, input: &str| {
        let mut spellings = Spellings::default();
        let warning = spellings.learn(rules).or_else(|| spellings.compare(input));
        warning.map(|warning| warning.span.range())
    };
    assert_eq!(place("t = (N café↓)", "(N cafe\u{301})"), Some(3..9));
    assert_eq!(place("t = (N cafe\u{301})", "(N café)"), Some(3..8));
    assert_eq!(place("한 -> q", "\u{1112}\u{1161}\u{11ab}"), Some(0..9));
    assert_eq!(place("é e\u{301}", ""), Some(3..6));
    assert_eq!(place("t = (N cafe\u{301})", "(N cafe\u{301} thé)"), None);
    assert_eq!(place("t = (N café)", "(N café the\u{301})"), None);
}
