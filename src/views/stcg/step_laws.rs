//! What each step shows, on seeded random grammars. The rules that the steps mark are put together
//! naively, and must give the words, nodes, links and features that are shown.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::Engine;
use crate::contract::testing::{self, frame};
use crate::contract::{Block, Frame, Run};
use crate::document::Settings;
use crate::draw::Part;
use crate::limits::Budget;
use crate::prose::counted;

const RULES: usize = 5;

#[derive(Clone, Copy, PartialEq)]
enum Element {
    /// Linked to a leaf of the rule's tree.
    Word(&'static str),
    /// The first call.
    Reference,
    /// A piece of the last call, which is a subreference.
    Unknown(usize),
}

/// The children of a rule's root are its words and then an `X` for each call.
struct Rule {
    name: String,
    string: Vec<Element>,
    /// Where a subreference to this rule cuts its string side.
    cut: usize,
    /// The feature `f` of the root and that of the reference: a value, `$n`, or none.
    features: [&'static str; 2],
}

impl Rule {
    fn random(random: &mut Rng, number: usize) -> Self {
        let mut string = Vec::from_iter(
            (0..random.usize(1..3)).map(|_| Element::Word(["a", "b"][random.usize(..2)])),
        );
        if number > 1 {
            let (reference, unknowns) = ([Element::Reference], [0, 1].map(Element::Unknown));
            string.extend(
                [&reference[..], &unknowns, &[&reference[..], &unknowns].concat()]
                    [random.usize(..3)],
            );
        }
        random.shuffle(&mut string);
        let features = [(); 2].map(|()| ["", "$n", "$n", "sg", "pl"][random.usize(..5)]);
        // The first two rules may share a name, and a subreference names only the others.
        let name = format!("R{}", if number == 1 && random.bool() { 0 } else { number });
        Self { name, cut: random.usize(..=string.len()), string, features }
    }

    fn has(&self, element: Element) -> bool {
        self.string.contains(&element)
    }

    fn call_count(&self) -> usize {
        usize::from(self.has(Element::Reference)) + usize::from(self.has(Element::Unknown(0)))
    }
}

fn label(value: &str) -> String {
    if value.is_empty() { "X".into() } else { format!("X[f={value}]") }
}

fn text(rules: &[Rule]) -> String {
    let names =
        Vec::from_iter(BTreeSet::from_iter(rules.iter().map(|rule| rule.name.as_str()))).join("|");
    let way = |rule: &Rule| {
        let listed = |(i, element): (usize, &Element)| {
            if let Element::Unknown(piece) = element { format!("?U{piece}") } else { i.to_string() }
        };
        let listed = Vec::from_iter(rule.string.iter().enumerate().map(listed));
        format!("{}({}, {})", rule.name, listed[..rule.cut].join(" "), listed[rule.cut..].join(" "))
    };
    let ways = Vec::from_iter(rules[2..].iter().map(way)).join(" | ");
    let line = |rule: &Rule| {
        let (mut string, mut tree) = (String::new(), label(rule.features[0]));
        for (i, element) in rule.string.iter().enumerate() {
            match element {
                Element::Word(word) => [&mut string, &mut tree]
                    .into_iter()
                    .for_each(|side| *side += &format!(" {i}:{word}")),
                Element::Reference => {
                    string += &format!(" {i}:<{names} ({} $R)>", label(rule.features[1]))
                }
                Element::Unknown(piece) => string += &format!(" ?U{piece}"),
            }
        }
        tree.extend(rule.has(Element::Reference).then_some(" (X $R)"));
        match rule.has(Element::Unknown(0)) {
            true => {
                format!("{}:{string} ~ ({tree} (9:X $S)) where ?U0 ?U1 ~ 9 by {ways}\n", rule.name)
            }
            false => format!("{}:{string} ~ ({tree})\n", rule.name),
        }
    };
    rules.iter().map(line).collect()
}

/// The uses of rules in preorder.
struct Derivation<'a> {
    uses: Vec<&'a Rule>,
    calls: Vec<Vec<usize>>,
}

/// A word of the sentence: the use that spells it, and its place in that rule.
type Word = (usize, usize);

impl<'a> Derivation<'a> {
    fn new(uses: Vec<&'a Rule>) -> Self {
        let (mut calls, mut open) = (vec![Vec::new(); uses.len()], Vec::<usize>::new());
        for (at, rule) in uses.iter().enumerate() {
            open.pop().into_iter().for_each(|caller| calls[caller].push(at));
            open.extend(vec![at; rule.call_count()]);
        }
        assert!(open.is_empty());
        Self { uses, calls }
    }

    /// `None` if it grows too large. Each open call is kept as the first rule that it may name.
    fn random(rules: &'a [Rule], random: &mut Rng) -> Option<Self> {
        let (mut uses, mut firsts) = (Vec::new(), vec![0]);
        while let Some(first) = firsts.pop() {
            let rule = &rules[random.usize(first..RULES)];
            firsts.extend(rule.has(Element::Unknown(0)).then_some(2));
            firsts.extend(rule.has(Element::Reference).then_some(0));
            uses.push(rule);
            (uses.len() < 6).then_some(())?;
        }
        Some(Self::new(uses))
    }

    fn element(&self, at: usize, i: usize) -> Vec<Word> {
        match self.uses[at].string[i] {
            Element::Word(_) => vec![(at, i)],
            Element::Reference => self.words(self.calls[at][0]),
            Element::Unknown(piece) => {
                let callee = *self.calls[at].last().unwrap();
                let Rule { cut, string, .. } = self.uses[callee];
                [0..*cut, *cut..string.len()][piece]
                    .clone()
                    .flat_map(|i| self.element(callee, i))
                    .collect()
            }
        }
    }

    fn words(&self, at: usize) -> Vec<Word> {
        (0..self.uses[at].string.len()).flat_map(|i| self.element(at, i)).collect()
    }

    fn spelling(&self, (at, i): Word) -> &'static str {
        if let Element::Word(word) = self.uses[at].string[i] { word } else { unreachable!() }
    }

    fn sentence(&self) -> String {
        Vec::from_iter(self.words(0).into_iter().map(|word| self.spelling(word))).join(" ")
    }

    fn positions(&self, words: &[Word]) -> Vec<usize> {
        (self.words(0).iter().enumerate())
            .filter(|(_, word)| words.contains(word))
            .map(|it| it.0)
            .collect()
    }

    /// In the order of the sentence, with an ellipsis for each gap.
    fn quoted(&self, words: &[Word]) -> String {
        let all = self.words(0);
        let run =
            |run: &[usize]| Vec::from_iter(run.iter().map(|&at| self.spelling(all[at]))).join(" ");
        let runs = Vec::from_iter(self.positions(words).chunk_by(|a, b| a + 1 == *b).map(run));
        format!("“{}”", runs.join(" … "))
    }

    /// The value of `$n` in each use, empty where it has none; `None` if two values disagree.
    fn bindings(&self) -> Option<Vec<&'static str>> {
        let mut values = vec![""; self.uses.len()];
        for at in (0..self.uses.len()).cycle().take(self.uses.len().pow(2)) {
            let Some(&callee) =
                self.calls[at].first().filter(|_| self.uses[at].has(Element::Reference))
            else {
                continue;
            };
            let ends = [(at, self.uses[at].features[1]), (callee, self.uses[callee].features[0])];
            let known = ends.map(|(at, term)| if term == "$n" { values[at] } else { term });
            (known[0] == known[1] || known.contains(&"")).then_some(())?;
            ends.iter()
                .filter(|end| end.1 == "$n")
                .for_each(|end| values[end.0] = known[0].max(known[1]));
        }
        Some(values)
    }

    /// The tree of a use. A reference leaves its root's feature behind, and a subreference keeps it.
    fn tree(&self, at: usize, values: Option<&[&str]>, keeps_feature: bool) -> String {
        let rule = self.uses[at];
        let value = values.filter(|_| keeps_feature).map_or("", |values| {
            if rule.features[0] == "$n" { values[at] } else { rule.features[0] }
        });
        let words = self.own_words(at).into_iter().map(|word| self.spelling(word).to_owned());
        let below = self.calls[at]
            .iter()
            .enumerate()
            .map(|(i, &callee)| self.tree(callee, values, i > 0 || !rule.has(Element::Reference)));
        format!("({} {})", label(value), Vec::from_iter(words.chain(below)).join(" "))
    }

    fn own_words(&self, at: usize) -> Vec<Word> {
        let elements = self.uses[at].string.iter().enumerate();
        elements.filter(|(_, it)| matches!(it, Element::Word(_))).map(|(i, _)| (at, i)).collect()
    }

    /// The number of a use's node in the tree, which its leaves follow.
    fn node(&self, at: usize) -> usize {
        (0..at).map(|earlier| 1 + self.own_words(earlier).len()).sum()
    }

    /// Each step between the first and the last: a use, and whether it is being closed.
    fn timeline(&self, at: usize) -> Vec<(usize, bool)> {
        let below = self.calls[at].iter().flat_map(|&callee| self.timeline(callee));
        [(at, false)]
            .into_iter()
            .chain(below)
            .chain((!self.calls[at].is_empty()).then_some((at, true)))
            .collect()
    }
}

fn quotes(text: &str) -> Vec<String> {
    text.split('“').skip(1).map(|rest| format!("“{}”", rest.split('”').next().unwrap())).collect()
}

fn sentence_of(frame: &Frame) -> &crate::draw::Sentence {
    let Part::Tree(picture) = &frame.figure.rows[0][0] else { panic!("no tree") };
    picture.sentence.as_ref().unwrap()
}

/// Checks every step of a run, and gives the derivation that they make.
fn replay<'a>(run: &dyn Run, rules: &'a [Rule], analyses: bool) -> Derivation<'a> {
    let frames = Vec::from_iter((0..run.steps()).map(|step| frame(run, step)));
    let opened = frames.iter().filter(|frame| !frame.caption.starts_with("With"));
    let shown =
        Derivation::new(opened.flat_map(|frame| &frame.rules).map(|&rule| &rules[rule]).collect());
    let (values, timeline) = (shown.bindings().unwrap(), shown.timeline(0));
    assert_eq!(frames.len(), timeline.len() + 2);
    for (&(at, closes), step) in timeline.iter().zip(1..) {
        let (frame, rule, calls) = (&frames[step], shown.uses[at], &shown.calls[at]);
        let (caption, is_whole) = (&frame.caption, closes || calls.is_empty());
        let mut words = vec![if is_whole { shown.words(at) } else { shown.own_words(at) }];
        words.extend(
            calls.iter().filter(|_| analyses && !is_whole).map(|&callee| shown.words(callee)),
        );
        assert_eq!(
            quotes(caption),
            Vec::from_iter(words.iter().map(|it| shown.quoted(it))),
            "{caption}"
        );
        assert!(caption.contains(&format!("ule {} ", rule.name)), "{caption}");

        let binding =
            Some(format!("`$n` = {}", values[at])).filter(|_| is_whole && !values[at].is_empty());
        assert_eq!(
            caption.split_once(", where ").map(|it| it.1.trim_end_matches('.')),
            binding.as_deref().filter(|_| closes)
        );
        let entries = match &frame.panels[0].blocks[1] {
            Block::List(entries) => &entries[..],
            _ => &[],
        };
        assert_eq!(
            entries.get(calls.len()).map(|entry| &entry.text),
            binding.as_ref(),
            "{caption}"
        );
        for (entry, &callee) in entries.iter().zip(calls) {
            let wanted = (analyses || closes).then(|| shown.quoted(&shown.words(callee)));
            assert_eq!(quotes(&entry.note), Vec::from_iter(wanted), "{caption}");
            assert_eq!(
                entry.note.contains(&format!("solved by {}:", shown.uses[callee].name)),
                closes
            );
        }

        let stretches =
            (0..rule.string.len()).filter(|&i| !matches!(rule.string[i], Element::Word(_)));
        let underlines = sentence_of(frame).underlines.iter().map(|it| it.words.clone());
        assert!(
            underlines.eq(stretches.map(|i| shown.positions(&shown.element(at, i)))),
            "{caption}"
        );

        // A rule is no wrong answer if it would do as well in this place.
        let Some(question) = run.question(step) else { continue };
        assert_eq!(question.right, rule.name);
        let is_wrong = |other: &&Rule| question.wrong.iter().any(|wrong| wrong.0 == other.name);
        for other in
            rules.iter().filter(is_wrong).filter(|it| at == 0 && it.call_count() == calls.len())
        {
            let rival = Derivation::new([&[other], &shown.uses[1..]].concat());
            let input =
                |it: &Derivation| if analyses { it.sentence() } else { it.tree(0, None, true) };
            let is_lexical = |&callee: &usize| rival.calls[callee].is_empty();
            let is_allowed =
                !other.has(Element::Unknown(0)) || !rival.calls[0].last().is_some_and(is_lexical);
            assert!(
                !is_allowed || rival.bindings().is_none() || input(&rival) != input(&shown),
                "{question:?}"
            );
        }
    }
    let link = |at| {
        (shown.own_words(at).into_iter().zip(shown.node(at) + 1..))
            .map(|(word, leaf)| (leaf, shown.positions(&[word])[0]))
    };
    let last = sentence_of(&frames[frames.len() - 1]);
    let links = BTreeSet::from_iter(last.links.iter().map(|link| (link.node.index(), link.word)));
    assert_eq!(links, (0..shown.uses.len()).flat_map(link).collect());
    assert_eq!(
        Vec::from_iter(last.words.iter().map(|word| word.label.as_str())).join(" "),
        shown.sentence()
    );
    shown
}

#[test]
fn the_steps_put_together_the_answer_in_both_directions() {
    let (mut replayed, mut bound, mut ambiguous) = (0, 0, 0);
    for seed in 0..300 {
        let random = &mut Rng::with_seed(seed);
        let rules = Vec::from_iter((0..RULES).map(|number| Rule::random(random, number)));
        let Some(made) = Derivation::random(&rules, random) else { continue };
        let Some(values) = made.bindings() else { continue };
        let program = testing::load(&Engine, &text(&rules), "", &[]);
        let (sentence, tree) = (made.sentence(), made.tree(0, None, true));
        for (analyses, input, wanted) in
            [(true, &sentence, &made.tree(0, Some(&values), true)), (false, &tree, &sentence)]
        {
            let verdict = program.verdict(input, &mut Budget::default()).unwrap();
            let count = verdict.results.len();
            if !verdict.words.starts_with("over") {
                assert!(verdict.results.contains(wanted), "{}{wanted}", text(&rules));
                assert_eq!(
                    verdict.words,
                    counted(count, if analyses { "analysis|analyses" } else { "sentence" })
                );
            }
            for (number, result) in verdict.results.iter().enumerate().take(3) {
                let mut picks = Settings::default();
                picks.set("answer", number);
                let run = program.clone().run(Some(input), &picks, &mut Budget::default()).unwrap();
                assert!(run.summary().1.starts_with(&verdict.words));
                let conclusion = frame(&*run, run.steps() - 1).caption;
                assert_eq!(
                    conclusion.contains(&format!(" {} of ", number + 1)),
                    count > 1,
                    "{conclusion}"
                );
                let shown = replay(&*run, &rules, analyses);
                let values = shown.bindings().unwrap();
                let sides = [shown.sentence(), shown.tree(0, analyses.then_some(&values), true)];
                assert_eq!(
                    sides.each_ref(),
                    if analyses { [input, result] } else { [result, input] }
                );
                replayed += 1;
                bound += usize::from(values.iter().any(|value| !value.is_empty()));
            }
            ambiguous += usize::from(count > 1);
        }
    }
    assert!(replayed > 300 && bound > 30 && ambiguous > 30, "{replayed} {bound} {ambiguous}");
}
