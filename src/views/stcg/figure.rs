//! A tree over its sentence.

use std::ops::Range;

use super::inputs::Direction;
use super::run::{Derivation, Step};
use crate::contract::At;
use crate::draw::{Colour, Figure, Mark, Picture, Sentence, Tags, Tone, Underline, WordLink};
use crate::prose::{counted, shortened};
use crate::stcg::{Element, Kind};
use crate::tree::{Label, NodeId};

/// The name of the large tree.
pub(super) const TREE: &str = "input";
pub(super) const MOST_WORDS: usize = 100;
/// How many nodes above a word can light it up.
const MOST_LEVELS: usize = 160;
const MOST_OWNERS: usize = 8;

/// The part of a sentence that is in view. Stand-ins count the words on either side.
pub(super) struct Window {
    pub words: Range<usize>,
    length: usize,
}

impl Window {
    pub fn around(word: usize, length: usize) -> Self {
        let start = word.saturating_sub(MOST_WORDS / 2).min(length.saturating_sub(MOST_WORDS));
        Self { words: start..length.min(start + MOST_WORDS), length }
    }

    fn position(&self, word: usize) -> usize {
        word - self.words.start + usize::from(self.words.start > 0)
    }

    pub fn marks(&self, words: &[Label], mut style: impl FnMut(usize, Mark) -> Mark) -> Vec<Mark> {
        let faded = |label: String| Mark { tone: Tone::Faded, ..Mark::new(label) };
        let stand_in =
            |count| (count > 0).then(|| faded(format!("… {} …", counted(count, "word"))));
        let marks =
            self.words.clone().map(|word| style(word, Mark::new(shortened(&words[word], 40))));
        let nothing = (self.length == 0).then(|| faded("ε".into()));
        stand_in(self.words.start)
            .into_iter()
            .chain(marks)
            .chain(stand_in(self.length - self.words.end))
            .chain(nothing)
            .collect()
    }

    pub fn underline(
        &self,
        has: impl Fn(usize) -> bool,
        label: &str,
        colour: Colour,
        tags: Tags,
    ) -> Underline {
        let words = self.words.clone().filter(|&word| has(word)).map(|word| self.position(word));
        Underline { words: words.collect(), label: shortened(label, 24), colour, tags }
    }
}

fn node_tags(node: NodeId) -> Tags {
    Tags::of("node", node.index())
}

/// What is drawn at one step.
struct Stage<'a> {
    /// Whether the nodes that are still to be built keep their labels to themselves.
    predicts: bool,
    run: &'a Derivation,
    number: usize,
    step: Step,
    selected: Option<NodeId>,
    window: Window,
}

pub(super) fn correspondence(run: &Derivation, at: &At) -> Figure {
    let (answer, step) = (run.answer(), run.timeline[at.step]);
    let (tree, selected) = (answer.tree(), at.selected(TREE, answer.tree()));
    let first_word = match selected {
        Some(node) => {
            answer.links.get(answer.links.partition_point(|link| link.0 < node)).map(|link| link.1)
        }
        None => step.place().and_then(|place| {
            let spelled = run
                .rule(place)
                .words()
                .find_map(|(element, _)| run.used(place).places_of(element).next());
            spelled.or_else(|| run.stretches(place).into_iter().next()).map(|words| words.start)
        }),
    };
    let window = Window::around(first_word.unwrap_or(0), answer.words().len());
    let stage = Stage { run, number: at.step, step, selected, window, predicts: at.predicts };
    let centre = step.place().and_then(|place| run.used(place).top).unwrap_or(NodeId::ROOT);
    let picture = Picture::of(tree, at.lens(TREE, tree, centre), |node| stage.node(node));
    let words = stage.window.marks(answer.words(), |word, mark| stage.word(word, mark));
    Figure::of(picture.over(Sentence {
        words,
        links: stage.links(),
        underlines: stage.underlines(),
    }))
}

impl Stage<'_> {
    fn owners(&self, word: usize) -> impl Iterator<Item = NodeId> {
        let owners = &self.run.owners[self.run.owners.partition_point(|owner| owner.0 < word)..];
        owners
            .iter()
            .take_while(move |owner| owner.0 == word)
            .take(MOST_OWNERS)
            .map(|owner| owner.1)
    }

    /// Analysis builds a node when its rule is closed. Generation reaches it when the rule is opened.
    fn has_node(&self, node: NodeId) -> bool {
        let (opened, closed) = self.run.spans[self.run.answer().makers[node.index()].index()];
        self.number >= if self.run.direction == Direction::Analysis { closed } else { opened }
    }

    fn is_spelled(&self, word: usize) -> bool {
        self.number >= self.run.spans[self.run.spellers[word].index()].0
    }

    /// At the last step, the tint of the lowest underlined node at or above `node`.
    fn tint(&self, node: NodeId) -> Option<Colour> {
        let above = self
            .run
            .broken
            .iter()
            .rposition(|&broken| self.run.answer().tree().contains(broken, node));
        above.filter(|_| self.step == Step::Done).map(Colour::nth)
    }

    fn differs(&self, direction: Direction, index: usize) -> bool {
        self.step == Step::Done
            && self.run.direction == direction
            && self.run.differences.contains(&index)
    }

    fn node(&self, node: NodeId) -> Mark {
        let (run, answer) = (self.run, self.run.answer());
        let maker = answer.makers[node.index()];
        let is_current = self
            .step
            .place()
            .is_some_and(|place| place == maker || run.used(place).top == Some(node));
        let tone = match run.direction {
            Direction::Analysis if !self.has_node(node) => Tone::Faded,
            _ if is_current || self.differs(Direction::Analysis, node.index()) => Tone::Current,
            _ => Tone::Plain,
        };
        let links = &answer.links[answer.links.partition_point(|link| link.0 < node)..];
        let own = links.iter().take_while(|link| link.0 == node).take(MOST_WORDS);
        let tags = own.fold(node_tags(node), |tags, link| tags.and("word", link.1));
        let is_secret = self.predicts && tone == Tone::Faded;
        Mark {
            tone,
            colour: self.tint(node).filter(|_| run.broken.contains(&node)),
            tags: tags.and("use", maker.index()).and_rule(run.used(maker).rule),
            ..Mark::new(if is_secret { "" } else { answer.tree().label(node).as_str() })
        }
    }

    fn word(&self, word: usize, mark: Mark) -> Mark {
        let (run, speller) = (self.run, self.run.spellers[word]);
        let tone = match run.direction {
            Direction::Generation if !self.is_spelled(word) => Tone::Hidden,
            _ if self.step == Step::Open(speller) || self.differs(Direction::Generation, word) => {
                Tone::Current
            }
            _ => Tone::Plain,
        };
        let above = self
            .owners(word)
            .flat_map(|owner| run.answer().tree().ancestors(owner).take(MOST_LEVELS));
        let tags = above
            .chain([NodeId::ROOT])
            .fold(Tags::of("word", word), |tags, node| tags.and("node", node.index()));
        Mark {
            tone,
            tags: tags.and("use", speller.index()).and_rule(run.used(speller).rule),
            ..mark
        }
    }

    fn links(&self) -> Vec<WordLink> {
        let mut links = Vec::new();
        for word in self.window.words.clone().filter(|&word| self.is_spelled(word)) {
            // Lines to the root from every unlinked word would cut through the whole tree.
            if self.run.answer().loose.binary_search(&word).is_err() {
                links.extend(self.owners(word).filter(|&node| self.has_node(node)).map(|node| {
                    WordLink {
                        node,
                        word: self.window.position(word),
                        colour: self.tint(node),
                        tags: Tags::of("word", word).and("node", node.index()),
                    }
                }));
            }
        }
        links
    }

    fn underlines(&self) -> Vec<Underline> {
        let (run, tree, window) = (self.run, self.run.answer().tree(), &self.window);
        let is_below = |node| move |word| self.owners(word).any(|owner| tree.contains(node, owner));
        if let Some(node) = self.selected {
            let is_own = |word| self.owners(word).any(|owner| owner == node);
            let colour = self.tint(node).unwrap_or(Colour::nth(0));
            let own = window.underline(
                is_own,
                "its own",
                Colour::nth(colour.index() + 1),
                node_tags(node),
            );
            let all = window.underline(
                is_below(node),
                &format!("all of {}", tree.label(node)),
                colour,
                node_tags(node),
            );
            return if own.words == all.words { vec![own] } else { vec![own, all] };
        }
        match self.step {
            Step::Start => Vec::new(),
            Step::Done => {
                let underline = |(i, &node)| {
                    window.underline(
                        is_below(node),
                        tree.label(node),
                        Colour::nth(i),
                        node_tags(node),
                    )
                };
                run.broken.iter().enumerate().map(underline).collect()
            }
            Step::Open(at) | Step::Close(at) => {
                let elements = run.rule(at).string.iter().enumerate().take(MOST_WORDS);
                let underline = |(i, element): (usize, &Element)| {
                    let Kind::Stretch(fills) = &element.kind else { return None };
                    let has = |word| run.used(at).places_of(i).any(|place| place.contains(&word));
                    Some(window.underline(
                        has,
                        &element.text,
                        Colour::nth(fills[0].0),
                        Tags::of("call", fills[0].0),
                    ))
                };
                elements.filter_map(underline).collect()
            }
        }
    }
}
