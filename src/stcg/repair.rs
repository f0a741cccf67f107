//! A sentence one word away from one that has no analysis.

use super::grammar::Grammar;
use crate::limits::Budget;
use crate::tree::Label;

const BUDGET: u64 = 200_000;
const MOST_WORDS: usize = 30;
const MOST_INSERTIONS: usize = 40;

#[derive(Debug)]
pub(crate) struct Repair {
    /// As in "without “b”".
    pub change: String,
    pub sentence: String,
}

impl Grammar {
    /// Tries, for a short while, to drop one word and then to add one.
    pub(crate) fn repair(&self, words: &[Label]) -> Option<Repair> {
        if !(1..=MOST_WORDS).contains(&words.len()) {
            return None;
        }
        let dropped = (0..words.len()).filter(|_| words.len() > 1).map(|at| Repair {
            change: format!("without word {}, “{}”", at + 1, words[at]),
            sentence: [&words[..at], &words[at + 1..]].concat().join(" "),
        });
        let added = (0..=words.len()).rev().flat_map(|at| {
            self.vocabulary.keys().take(MOST_INSERTIONS).map(move |&word| {
                let word = self.symbols.name(word);
                let place = words.get(at).map_or("at the end".into(), |next| {
                    format!("before word {}, “{next}”", at + 1)
                });
                let sentence =
                    [&words[..at], std::slice::from_ref(word), &words[at..]].concat().join(" ");
                Repair { change: format!("with “{word}” {place}"), sentence }
            })
        });
        let budget = &mut Budget::new(BUDGET);
        let mut tried = dropped
            .chain(added)
            .map_while(|repair| Some((self.analyse(&repair.sentence, 1, budget).ok()?, repair)));
        tried.find(|(answers, _)| !answers.found().is_empty()).map(|(_, repair)| repair)
    }
}
