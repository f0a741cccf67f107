//! "Why not here?": the furthest partial match of a rule at a node.

use super::picture::{Drawing, tints};
use super::wording::{described, excerpt};
use super::{Loaded, panels};
use crate::contract::{At, Block, Highlight, Panel};
use crate::document::Editor;
use crate::draw::{Lens, Mark, Picture, Tone};
use crate::limits::{Budget, LimitReached};
use crate::text::Span;
use crate::tree::NodeId;
use crate::ttt::{Forest, Miss, Reason, Rewriter, Trial};

const BUDGET: u64 = 3_000_000;

/// The rule and the node that the reader asked about, with the answer.
pub(super) struct Asked {
    pub rule: usize,
    node: NodeId,
    path: Vec<u32>,
    answer: Result<Trial, LimitReached>,
}

impl Asked {
    pub fn find(
        program: &Loaded,
        rewriter: &mut Rewriter,
        drawing: &Drawing,
        at: &At,
    ) -> Option<Self> {
        let wanted = at.chosen_rule();
        let rule = (0..program.keys.len())
            .find(|&rule| program.keys[rule] == wanted || program.set.rules[rule].name == wanted)?;
        let node = at.selected("input", &drawing.tree)?;
        let (cell, mut path) = (drawing.cell(node), drawing.path(node));
        // A node stands for a list and for its label, and a rule for atoms can only mean the label.
        let means_label = cell.is_labelled && program.set.is_for_atoms(rule);
        path.extend(means_label.then_some(0));
        let term = if means_label { rewriter.forest.children(cell.term)[0] } else { cell.term };
        Some(Self {
            rule,
            node,
            path,
            answer: rewriter.why_not(rule, term, means_label, &mut Budget::new(BUDGET)),
        })
    }

    fn miss(&self) -> Option<&Miss> {
        if let Ok(Trial::Fails(miss)) = &self.answer { Some(miss) } else { None }
    }

    /// The partial match in its colours, and the failing part of the tree.
    pub fn picture(
        &self,
        program: &Loaded,
        forest: &Forest,
        drawing: &Drawing,
        lens: Lens,
        mut finish: impl FnMut(NodeId, Mark) -> Mark,
    ) -> Option<Picture> {
        let miss = self.miss()?;
        let failed = drawing.stretch(&self.path, &miss.path, 1).first();
        Some(drawing.picture(program, forest, lens, (&self.path, &miss.bindings), |node, mark| {
            let tone = match node {
                _ if Some(node) == failed => Tone::Bad,
                _ if drawing.tree.contains(self.node, node) => Tone::Plain,
                _ => Tone::Faded,
            };
            Mark { tone, ..finish(node, mark) }
        }))
    }

    pub fn highlights(&self, program: &Loaded) -> Option<Vec<(Editor, Span, Highlight)>> {
        let miss = self.miss()?;
        let mut highlights = tints(program, self.rule, &miss.bindings);
        highlights.retain(|(_, span, _)| span.end <= miss.span.start);
        highlights.push((Editor::Rules, miss.span, Highlight::Failed));
        Some(highlights)
    }

    fn in_words(&self, program: &Loaded, forest: &Forest) -> String {
        let (rule, here) = (program.subject(self.rule), described(&self.path));
        let miss = match &self.answer {
            Err(limit) => return format!("Trying it here {limit}."),
            Ok(Trial::Fails(miss)) => miss,
            Ok(_) if program.is_off(self.rule) => {
                return format!("{rule} matches at {here}, but it is switched off.");
            }
            Ok(Trial::LacksSite) => {
                return format!(
                    "{rule} matches at {here}, but its first match passes no `/`, so it changes nothing."
                );
            }
            Ok(Trial::ChangesNothing) => {
                return format!(
                    "{rule} does match at {here}, but it would put back the same tree, so this place is passed over."
                );
            }
            Ok(Trial::Spares) => {
                return format!(
                    "{rule} leaves {here} alone: its pattern is a label in capitals, and this word is spelt otherwise. Write the pattern in small letters to change words too."
                );
            }
            Ok(Trial::Matches) => {
                return format!("{rule} does match at {here}, in the tree as it is at this step.");
            }
        };
        let (part, trees) = (program.quote(miss.span), excerpt(forest, &miss.trees, 36));
        let there = described(&[&self.path[..], &miss.path].concat());
        let why = match miss.reason {
            Reason::Missing => format!("nothing is left for {part} in the list at {there}"),
            Reason::Unbound => format!("{part} has no value yet"),
            Reason::Constraint => format!("the shape fits, but {part} does not hold"),
            _ if miss.trees.is_empty() => format!("nothing fits {part} in the list at {there}"),
            Reason::Mismatch => format!("it wants {part} but finds {trees} at {there}"),
            Reason::LeftOver => format!("{part} is used up, and {trees} at {there} is left over"),
            Reason::Forbidden => format!("{trees} at {there} matches {part}, which `~` forbids"),
            Reason::Differs => format!("{part} is sticky, and {trees} at {there} is not its value"),
            Reason::Absent => format!("nothing under {there} fits {part}"),
        };
        format!("{rule} fails at {here}: {why}.")
    }
}

pub(super) fn panel(program: &Loaded, forest: &Forest, at: &At, asked: Option<&Asked>) -> Panel {
    let names =
        program.keys.iter().zip(&program.titles).map(|(key, title)| (key.as_str(), title.as_str()));
    let text = asked
        .map_or("Choose a rule and click a node.".into(), |asked| asked.in_words(program, forest));
    let mut blocks = vec![at.rule_chooser(names), Block::Text(text)];
    if let Some(miss) = asked.and_then(Asked::miss).filter(|miss| !miss.bindings.is_empty()) {
        blocks.push(panels::bindings_list(program, forest, &miss.bindings));
    }
    Panel::new("Why not here?", blocks)
}
