//! Sentences as people type them.

use super::{Span, is_space};
use crate::limits::LimitReached;
use crate::tree::Label;

/// How the sentence without words is written.
pub(crate) const EMPTY: &str = "ε";
const FULL_STOPS: [char; 6] = ['.', '!', '?', '。', '…', '।'];
const PUNCTUATION: [char; 9] = [',', ';', ':', '(', ')', '"', '¿', '¡', '،'];

/// One sentence on each line that is not blank or a comment.
pub(crate) fn sentence_spans(text: &str) -> impl Iterator<Item = Span> {
    let lines =
        text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    lines.map(|line| Span::of(line, text))
}

/// The ways to read `sentence` as words, the most literal first and the most forgiving last.
pub(crate) fn readings(
    sentence: &str,
    knows: &dyn Fn(&str) -> bool,
    most_words: usize,
) -> Result<Vec<Vec<Label>>, LimitReached> {
    let mut words: Vec<Label> = Vec::new();
    for word in sentence.split(is_space).filter(|word| !word.is_empty()) {
        split_word(word, knows, &mut words);
        if words.len() > most_words {
            return Err(too_many_words(most_words));
        }
    }
    if words == [EMPTY] && !knows(EMPTY) {
        words.clear();
    }
    let mut readings = vec![words.clone()];
    let is_stop = |word: &Label| word.chars().all(|c| FULL_STOPS.contains(&c));
    let kept = words.iter().rposition(|word| !is_stop(word)).map_or(words.len(), |last| last + 1);
    if kept < words.len() {
        readings.push(words[..kept].to_vec());
    }
    let lowered = words.first().map(|first| first.to_lowercase());
    if let Some(lowered) = lowered.filter(|lowered| knows(lowered) && *lowered != words[0]) {
        for mut reading in readings.clone() {
            reading[0] = lowered.as_str().into();
            readings.push(reading);
        }
    }
    Ok(readings)
}

/// Takes punctuation off both ends of a word, unless the grammar has the word as it stands.
fn split_word(word: &str, knows: &dyn Fn(&str) -> bool, words: &mut Vec<Label>) {
    const MOST_SIGNS: usize = 8;
    let is_sign = |c: char| FULL_STOPS.contains(&c) || PUNCTUATION.contains(&c);
    let (mut core, mut after) = (word, Vec::new());
    for _ in 0..MOST_SIGNS {
        if knows(core) || knows(&core.to_lowercase()) || core.chars().nth(1).is_none() {
            break;
        } else if let Some(rest) = core.strip_suffix(is_sign) {
            after.push(core[rest.len()..].into());
            core = rest;
        } else if let Some(rest) = core.strip_prefix(is_sign) {
            words.push(core[..core.len() - rest.len()].into());
            core = rest;
        }
    }
    let spellings = || [core.replace('’', "'"), core.replace('\'', "’")].into_iter();
    let respelled = if knows(core) {
        None
    } else {
        spellings().find(|word| knows(word) || knows(&word.to_lowercase()))
    };
    words.push(respelled.as_deref().unwrap_or(core).into());
    words.extend(after.into_iter().rev());
}

pub(crate) fn too_many_words(most: usize) -> LimitReached {
    LimitReached::new(most, "words in one sentence")
}
