//! Everything points at everything. Lighting up sets an attribute directly, so that moving the
//! pointer redraws nothing.

use std::ops::Range;

use web_sys::Element;

use super::App;
use crate::document::Editor;
use crate::draw::scene::Item;
use crate::draw::{Tags, Word};
use crate::ui::panes::ADDRESS_TAG;
use crate::ui::panes::widgets::all_in;

#[derive(Default)]
pub(super) struct Pointing {
    /// The tags of what is under the pointer or has the focus.
    tags: Option<String>,
    /// A place in a rule editor. Which rule is there is known only once the worker has read the text.
    place: Option<(Editor, usize)>,
    /// A picture's name, and the nodes of it whose words are pointed at.
    nodes: Option<(String, Range<usize>)>,
    lit: Vec<Element>,
}

impl App {
    pub(super) fn point(&mut self, tags: Option<String>) {
        self.pointing.place = None;
        if self.pointing.tags != tags {
            self.model.probe(tags.as_deref().and_then(Tags::probed));
            self.pointing.tags = tags;
            self.light_up();
        }
    }

    pub(super) fn point_at_nodes(&mut self, nodes: Option<(String, Range<usize>)>) {
        if self.pointing.nodes != nodes {
            self.pointing.nodes = nodes;
            self.light_up();
        }
    }

    pub(super) fn point_at_rule(&mut self, editor: Editor, position: Option<usize>) {
        self.pointing.place = position.map(|position| (editor, position));
        if position.is_none() {
            self.point(None);
        } else if self.place().is_some_and(|place| self.tags_at(place) != self.pointing.tags) {
            self.light_up();
        }
    }

    /// Whether the rules' positions from the worker fit what the editors hold.
    fn knows_positions(&self) -> bool {
        self.model.is_current() && !self.is_typing
    }

    /// `None` if no place is pointed at, or the rules' positions are out of date.
    fn place(&self) -> Option<(Editor, usize)> {
        self.pointing.place.filter(|_| self.knows_positions())
    }

    fn tags_at(&self, (editor, position): (Editor, usize)) -> Option<String> {
        let rule =
            self.model.rules().iter().position(|rule| {
                rule.editor == editor && (rule.from..=rule.to).contains(&position)
            });
        rule.map(|rule| Tags::rule(rule).as_str().into())
    }

    fn selected(&self) -> Option<&Item> {
        let selection = self.model.workspace.place.selection.as_ref()?;
        self.model.view.as_ref()?.scene.items.iter().find(|item| item.is(selection))
    }

    pub(super) fn scroll_to_rule_of_selection(&self) {
        let rule = self.selected().and_then(|item| Tags::rules_in(item.tags.as_str()).next());
        if let Some(rule) = rule.and_then(|rule| self.model.rules().get(rule)) {
            self.editors.get(rule.editor).reveal(rule.from, rule.to, false);
        }
    }

    pub(super) fn all(&self, selector: &str) -> Vec<Element> {
        all_in(&self.root, selector)
    }

    /// The elements of the words under the node that is pointed at or selected.
    fn words(&self) -> Option<Vec<Element>> {
        let sentence = self.model.view.as_ref()?.sentence.as_ref()?;
        let of_selection = || {
            self.selected()?
                .node
                .as_ref()
                .map(|handle| (handle.picture.clone(), handle.index..handle.until))
        };
        let (picture, nodes) = self.pointing.nodes.clone().or_else(of_selection)?;
        let is_under = |word: &Word| word.node.is_some_and(|(node, _)| nodes.contains(&node));
        let words = self.all("[data-word]").into_iter().zip(&sentence.words);
        (picture == sentence.picture)
            .then(|| words.filter(|&(_, node)| is_under(node)).map(|(word, _)| word).collect())
    }

    pub(super) fn light_up(&mut self) {
        if let Some(place) = self.place() {
            self.pointing.tags = self.tags_at(place);
        }
        let tags = self
            .pointing
            .tags
            .as_deref()
            .or_else(|| self.selected().map(|item| item.tags.as_str()))
            .unwrap_or_default()
            .to_owned();
        let first = tags.split(' ').next().filter(|first| !first.is_empty());
        let mut lit = first.map(|first| self.all(&selector(first))).unwrap_or_default();
        lit.extend(self.words().unwrap_or_default());
        if lit != self.pointing.lit {
            self.pointing.lit.iter().for_each(|element| _ = element.remove_attribute("data-lit"));
            let kind = if tags.starts_with(ADDRESS_TAG) { "address" } else { "" };
            lit.iter().for_each(|element| _ = element.set_attribute("data-lit", kind));
            self.pointing.lit = lit;
        }
        if self.knows_positions() && self.catching_up.is_none() {
            self.editors.mark(&self.model, Tags::rules_in(&tags).collect());
        }
    }
}

/// An address in a caption stands for one node of the canvas.
fn selector(tag: &str) -> String {
    match tag.strip_prefix(ADDRESS_TAG).and_then(|node| node.split_once(':')) {
        Some((picture, index)) => {
            format!(".canvas [data-picture=\"{picture}\"][data-index=\"{index}\"]")
        }
        None => format!("[data-tags~=\"{tag}\"]"),
    }
}
