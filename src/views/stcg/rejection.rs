//! A sentence without an analysis, or a tree without a sentence, and why.

use std::rc::Rc;

use unicode_width::UnicodeWidthChar;

use super::figure::{TREE, Window};
use super::inputs::Input;
use super::wording::quoted;
use super::{Loaded, rule_figure};
use crate::contract::{Action, At, Block, Entry, Frame, Highlight, Panel, Run};
use crate::document::Editor;
use crate::draw::{Colour, Figure, Mark, Part, Picture, Sentence, Tags, Tone};
use crate::prose::{capitalized, shortened};
use crate::stcg::{Explanation, Repair};
use crate::tree::{Label, NodeId, Tree};

const STRETCHES_PER_PAGE: usize = 10;

pub(super) struct Rejection {
    program: Rc<Loaded>,
    /// The input, in generation.
    tree: Option<Tree>,
    why: Explanation,
    repair: Option<Repair>,
}

fn stretch_tags(number: usize, rule: usize) -> Tags {
    Tags::of("stretch", number).and_rule(rule)
}

impl Rejection {
    pub fn new(program: Rc<Loaded>, input: Input) -> Self {
        let (why, tree) = match input {
            Input::Sentence(sentence) => (program.grammar.explain_sentence(sentence), None),
            Input::Tree(tree) => (program.grammar.explain_tree(&tree), Some(tree)),
        };
        // An unknown word is better corrected than dropped.
        let repair = (!why.is_unknown).then(|| program.grammar.repair(&why.words)).flatten();
        Self { program, tree, why, repair }
    }

    fn caption(&self) -> String {
        // Chinese and Japanese are usually written without the spaces that a sentence needs here.
        let runs_together =
            |word: &Label| word.chars().filter(|c| c.width() == Some(2)).count() > 1;
        let Explanation { is_unknown, words, positions, .. } = &self.why;
        let mut unknown =
            positions.iter().filter(|_| *is_unknown).filter_map(|&word| words.get(word));
        let hint = if unknown.any(runs_together) {
            "; if that is several words, put spaces between them"
        } else {
            ""
        };
        format!("{}{hint}.", capitalized(&self.why.placed(self.tree.as_ref())))
    }

    fn words(&self) -> Part {
        let Explanation { words, positions, stretches, .. } = &self.why;
        let window = Window::around(positions.first().copied().unwrap_or(0), words.len());
        let tone =
            |word| if positions.binary_search(&word).is_ok() { Tone::Bad } else { Tone::Plain };
        let underlines = stretches.iter().enumerate().map(|(i, (stretch, rule))| {
            let name = &self.program.grammar.rules[*rule].name;
            window.underline(
                |word| stretch.contains(&word),
                name,
                Colour::nth(i),
                stretch_tags(i, *rule),
            )
        });
        let words = window.marks(words, |word, mark| Mark { tone: tone(word), ..mark });
        Part::Words(Sentence { words, links: Vec::new(), underlines: underlines.collect() })
    }

    fn picture(&self, tree: &Tree, at: &At) -> Part {
        let lens = at.lens(TREE, tree, self.why.node.unwrap_or(NodeId::ROOT));
        let tone = |node| if self.why.node == Some(node) { Tone::Bad } else { Tone::Plain };
        Picture::of(tree, lens, |node| Mark {
            tone: tone(node),
            ..Mark::new(tree.label(node).as_str())
        })
        .into()
    }

    fn stretches(&self, at: &At) -> Panel {
        let entry = |i: usize| {
            let (stretch, rule) = &self.why.stretches[i];
            Entry {
                detail: self.program.grammar.rules[*rule].name.to_string(),
                colour: Some(Colour::nth(i)),
                tags: stretch_tags(i, *rule),
                ..Entry::new(quoted(&self.why.words, [stretch.clone()]))
            }
        };
        let blocks = match self.why.stretches.len() {
            0 => vec![Block::Text("None was found.".into())],
            count => at.list("stretches", count, STRETCHES_PER_PAGE, 0, entry),
        };
        Panel::new("Longest stretches that parse", blocks)
    }
}

impl Run for Rejection {
    fn summary(&self) -> (Tone, String) {
        let what = if self.tree.is_some() { "sentence" } else { "analysis" };
        let reason = self.why.placed(self.tree.as_ref()).replace('`', "");
        (Tone::Bad, format!("no {what}: {}", shortened(&reason, 140)))
    }

    fn steps(&self) -> usize {
        1
    }

    fn frame(&self, at: &At) -> Frame {
        let mut panels = Vec::from_iter(self.repair.as_ref().map(|repair| {
            let button =
                Block::button("Analyse that sentence", Action::ShowInput(repair.sentence.clone()));
            let text = format!("The sentence parses {}.", repair.change);
            Panel::new("One word away", vec![Block::Text(text), button])
        }));
        if let Some((number, span)) = self.why.rule {
            let rule = &self.program.grammar.rules[number];
            let reveal = Block::button("Show in the editor", Action::reveal(Editor::Rules, span));
            let blocks = vec![Block::Figure(rule_figure::of(rule).scene()), reveal];
            panels
                .push(Panel::new("The rule that came nearest", blocks).detail(rule.name.as_str()));
        }
        panels.extend(self.tree.is_none().then(|| self.stretches(at)));
        Frame {
            caption: self.caption(),
            figure: Figure::of(
                self.tree.as_ref().map_or_else(|| self.words(), |tree| self.picture(tree, at)),
            ),
            panels,
            rules: self.why.rule.iter().map(|&(rule, _)| rule).collect(),
            highlights: self
                .why
                .rule
                .iter()
                .map(|&(_, span)| (Editor::Rules, span, Highlight::Failed))
                .collect(),
            ..Frame::default()
        }
    }
}
