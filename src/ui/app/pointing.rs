//! Everything points at everything. Lighting up sets an attribute directly, so that moving the
//! pointer redraws nothing.

use wasm_bindgen::JsCast;
use web_sys::Element;

use super::App;
use crate::draw::Tags;
use crate::workspace::view::Editor;

#[derive(Default)]
pub(super) struct Pointing {
    /// The tags of what is under the pointer or has the focus.
    tags: Option<String>,
    lit: Vec<Element>,
}

impl App {
    /// Returns whether to draw the page again, which is never.
    pub(super) fn point(&mut self, tags: Option<String>) -> bool {
        if self.pointing.tags != tags {
            self.pointing.tags = tags;
            self.light_up();
        }
        false
    }

    pub(super) fn point_at_rule(&mut self, editor: Editor, position: Option<usize>) -> bool {
        let rules = if self.model.has_program { &self.model.outline.rules[..] } else { &[] };
        let rule = position.and_then(|position| {
            rules
                .iter()
                .position(|&(its, from, to, _)| its == editor && (from..=to).contains(&position))
        });
        self.point(rule.map(|rule| Tags::rule(rule).as_str().into()))
    }

    fn tags_of_selection(&self) -> Option<&str> {
        let selection = self.model.workspace.place.selection.as_ref()?;
        let items = &self.model.view.as_ref()?.scene.items;
        items
            .iter()
            .find(|item| item.node.as_ref().is_some_and(|node| node.is(selection)))
            .map(|item| item.tags.as_str())
    }

    pub(super) fn light_up(&mut self) {
        let tags = self
            .pointing
            .tags
            .as_deref()
            .or_else(|| self.tags_of_selection())
            .unwrap_or_default()
            .to_owned();
        let found = tags
            .split(' ')
            .next()
            .filter(|first| !first.is_empty())
            .zip(self.root.cast::<Element>());
        let found = found.and_then(|(first, root)| {
            root.query_selector_all(&format!("[data-tags~=\"{first}\"]")).ok()
        });
        let lit: Vec<Element> = found
            .iter()
            .flat_map(|list| (0..list.length()).filter_map(|i| list.get(i)))
            .map(JsCast::unchecked_into)
            .collect();
        if lit != self.pointing.lit {
            self.pointing.lit.iter().for_each(|element| _ = element.remove_attribute("data-lit"));
            lit.iter().for_each(|element| _ = element.set_attribute("data-lit", ""));
            self.pointing.lit = lit;
        }
        if self.model.is_current() && !self.is_typing && self.catching_up.is_none() {
            let rules =
                tags.split(' ').filter_map(|tag| tag.strip_prefix("rule:")?.parse().ok()).collect();
            self.editors.mark(&self.model, rules);
        }
    }
}
