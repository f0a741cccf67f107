//! On random grammars, the engine agrees with the naive model, and each direction with the other.

use std::collections::BTreeSet;

use treelab::limits::Budget;
use treelab::stcg::Answer;
use treelab::text::read_tree;
use treelab::tree::NodeId;

use crate::model::{MOST_WORDS, Model};
use crate::{brackets, grammar, whole};

fn short_sentences() -> impl Iterator<Item = String> {
    let sentence = |length, bits: usize| {
        Vec::from_iter((0..length).map(|i| ["a", "b"][bits >> i & 1])).join(" ")
    };
    (0..=MOST_WORDS)
        .flat_map(move |length| (0..1 << length).map(move |bits| sentence(length, bits)))
}

/// `STCG_GRAMMARS` makes a longer run.
fn models() -> impl Iterator<Item = (String, BTreeSet<(String, String)>)> {
    let count = std::env::var("STCG_GRAMMARS").map_or(250, |count| count.parse().unwrap());
    let models = (0..count).map(|seed| Model::random(&mut fastrand::Rng::with_seed(seed)));
    models.filter_map(|model| Some((model.text(), model.pairs()?)))
}

#[test]
fn analysis_finds_the_trees_of_the_model_for_any_k() {
    let mut ambiguous = 0;
    for (text, pairs) in models() {
        let grammar = grammar(&text);
        for sentence in short_sentences() {
            let wanted: BTreeSet<_> =
                pairs.iter().filter(|pair| pair.0 == sentence).map(|pair| pair.1.clone()).collect();
            ambiguous += usize::from(wanted.len() > 1);
            for k in [1, 2, wanted.len() + 1] {
                let found = whole(grammar.analyse(&sentence, k, &mut Budget::default()).unwrap());
                let trees: BTreeSet<_> = found.iter().map(brackets).collect();
                assert!(trees.is_subset(&wanted), "{text}{sentence}: {trees:?}");
                assert_eq!(
                    [found.len(), trees.len()],
                    [k.min(wanted.len()); 2],
                    "{text}{sentence}, k = {k}"
                );
                for answer in found {
                    assert_eq!(answer.sentence(), sentence);
                    assert_eq!(
                        answer.words_of(NodeId::ROOT),
                        Vec::from_iter(0..answer.words().len())
                    );
                }
            }
        }
    }
    assert!(ambiguous > 50, "{ambiguous}");
}

#[test]
fn every_analysis_generates_its_sentence_and_every_sentence_analyses_to_its_tree() {
    const K: usize = 40;
    let (mut checked, mut stopped) = (0, Vec::new());
    for (text, pairs) in models() {
        let grammar = grammar(&text);
        // Where generation has to guess a forest, it may search for ever.
        let guesses = treelab::stcg::Grammar::parse(&text)
            .diagnostics
            .iter()
            .any(|d| d.message.contains("never bind"));
        let trees: BTreeSet<&String> = pairs.iter().map(|pair| &pair.1).collect();
        for &tree in trees.iter().step_by(trees.len() / 6 + 1) {
            let answers = grammar.generate(&read_tree(tree).unwrap(), K, &mut Budget::new(200_000));
            let is_whole = answers.as_ref().is_ok_and(|answers| answers.limit().is_none());
            if guesses && !is_whole {
                break;
            }
            // A search that is cut short may miss sentences, but those that it gives must be right.
            let answers = answers.unwrap_or_default();
            stopped.extend((!is_whole).then(|| format!("{text}{tree}")));
            let found: BTreeSet<String> = answers.found().iter().map(Answer::sentence).collect();
            let wanted: BTreeSet<_> =
                pairs.iter().filter(|pair| pair.1 == *tree).map(|pair| pair.0.clone()).collect();
            let short =
                found.iter().filter(|sentence| sentence.split_whitespace().count() <= MOST_WORDS);
            let short: BTreeSet<_> = short.cloned().collect();
            assert!(
                short == wanted || ((found.len() == K || !is_whole) && short.is_subset(&wanted)),
                "{text}{tree}: {found:?}"
            );
            for sentence in short {
                let back =
                    whole(grammar.analyse(&sentence, 1_000, &mut Budget::default()).unwrap());
                assert!(back.iter().any(|answer| brackets(answer) == *tree), "{text}{sentence}");
                checked += 1;
            }
        }
    }
    assert!(checked > 500, "{checked}");
    // Of the usual grammars, one can wrap a tree in empty rules for ever, and uses up its budget.
    assert!(stopped.len() == 1 || std::env::var("STCG_GRAMMARS").is_ok(), "{stopped:#?}");
}
