//! The canvas's elements, kept in step with a scene.
//!
//! Yew would make them attribute by attribute, which takes longer than all the rest of a
//! keystroke. Here everything that has changed goes through the browser's parser at once.

use std::rc::Rc;

use web_sys::Element;

use super::scene::{paint, tags};
use crate::collections::HashMap;
use crate::document::Selection;
use crate::draw::export::markup::{self, Attributes};
use crate::draw::scene::{Folding, Item, Layer, Point, Shape, number};
use crate::session::protocol::View;

/// One of the scenes of a view: a beat of its lead-in or, after those, its own.
#[derive(Clone)]
pub(super) struct Still {
    pub view: Rc<View>,
    pub beat: usize,
}

impl Still {
    fn items(&self) -> &[Item] {
        &self.view.lead_in.get(self.beat).unwrap_or(&self.view.scene).items
    }
}

impl PartialEq for Still {
    /// By identity, so that panning never compares two scenes.
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.view, &other.view) && self.beat == other.beat
    }
}

/// What a surface shows.
#[derive(PartialEq)]
pub(super) struct Subject {
    pub now: Still,
    /// What glides into it.
    pub before: Option<Still>,
    pub selection: Option<Selection>,
}

#[derive(Default)]
pub(super) struct Surface {
    subject: Option<Subject>,
    /// One for each of the subject's sprites.
    elements: Vec<Element>,
}

/// An item, with the part that it plays in the animation.
struct Sprite<'a> {
    item: &'a Item,
    motion: Motion,
    is_selected: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Motion {
    Stays,
    Appears,
    /// Slides out of the item that was there.
    IsBornAt(Point),
    Leaves,
}

impl Surface {
    /// Makes the children of `parent`, which nothing else may change, show `subject`.
    pub fn show(&mut self, parent: &Element, subject: Option<Subject>) {
        if self.subject == subject {
            return;
        }
        let (old, new) = (self.subject.as_ref().map(sprites), subject.as_ref().map(sprites));
        let (old, new) = (old.unwrap_or_default(), new.unwrap_or_default());
        let glides = subject.as_ref().is_some_and(|subject| subject.before.is_some());
        let mut unused: HashMap<_, _> = (old.iter().zip(self.elements.drain(..)))
            .map(|(sprite, element)| (sprite.order(), (sprite, element)))
            .collect();

        let mut fresh = String::new();
        let kept = new.iter().map(|sprite| match unused.remove(&sprite.order()) {
            // What has left comes back afresh, not from where it faded.
            Some((old, element))
                if (old.motion != Motion::Leaves || sprite.motion == Motion::Leaves)
                    && (glides || old.item.shapes == sprite.item.shapes) =>
            {
                sprite.update(old, &element);
                Some(element)
            }
            outdated => {
                if let Some((_, element)) = outdated {
                    element.remove();
                }
                markup::write_group(&sprite.attributes(), &sprite.item.shapes, paint, &mut fresh);
                None
            }
        });
        let kept: Vec<Option<Element>> = kept.collect();
        unused.values().for_each(|(_, element)| element.remove());

        let last_kept = parent.last_element_child();
        if !fresh.is_empty() {
            _ = parent.insert_adjacent_html("beforeend", &fresh);
        }
        // The fresh elements are at the end now. Each one goes before the kept one that follows it.
        let mut next_fresh = match &last_kept {
            Some(last) => last.next_element_sibling(),
            None => parent.first_element_child(),
        };
        let mut followers = kept.iter().flatten().peekable();
        for slot in &kept {
            if slot.is_some() {
                self.elements.extend(followers.next().cloned());
            } else if let Some(element) = next_fresh {
                next_fresh = element.next_element_sibling();
                if let Some(follower) = followers.peek() {
                    _ = follower.before_with_node_1(&element);
                }
                self.elements.push(element);
            }
        }
        self.subject = subject;
    }
}

fn sprites(Subject { now, before, selection }: &Subject) -> Vec<Sprite<'_>> {
    let earlier_items = before.iter().flat_map(Still::items);
    let earlier: HashMap<&str, &Item> = earlier_items.map(|item| (&*item.key, item)).collect();
    let mut gone = earlier.clone();
    let (mut sprites, mut parents) = (Vec::new(), Vec::new());
    for item in now.items() {
        let motion = match gone.remove(&*item.key) {
            None if before.is_some() => {
                let source = item.born_from.as_deref().and_then(|key| earlier.get(key));
                parents.extend(source.map(|source| source.key.as_str()));
                source.map_or(Motion::Appears, |source| Motion::IsBornAt(source.at))
            }
            _ => Motion::Stays,
        };
        let is_selected = selection.as_ref().is_some_and(|selection| item.is(selection));
        sprites.push(Sprite { item, motion, is_selected });
    }
    // What lives on in another item has moved, and leaves nothing behind to fade.
    parents.into_iter().for_each(|key| _ = gone.remove(key));
    let leaving = |item| Sprite { item, motion: Motion::Leaves, is_selected: false };
    sprites.extend(gone.into_values().map(leaving));
    // An element that changes its place in the DOM does not glide, so the order depends on the keys alone.
    sprites.sort_unstable_by_key(Sprite::order);
    sprites
}

impl<'a> Sprite<'a> {
    fn order(&self) -> (Layer, &'a str) {
        (self.item.layer, &self.item.key)
    }

    fn attributes(&self) -> Attributes {
        let node = self.item.node.as_ref().filter(|_| self.motion != Motion::Leaves);
        let (x, y) = self.item.at;
        let mut style = format!("--treelab-x:{}px;--treelab-y:{}px", number(x), number(y));
        let mut classes = Vec::new();
        match self.motion {
            Motion::Stays => {}
            Motion::Leaves => classes.push("is-gone"),
            Motion::Appears => classes.push("is-new"),
            Motion::IsBornAt((x, y)) => {
                classes.push("is-born");
                style += &format!(";--from-x:{}px;--from-y:{}px", number(x), number(y));
            }
        }
        classes.extend(node.map(|_| "node"));
        classes.extend(self.is_selected.then_some("is-selected"));
        let mut attributes = vec![("style", style)];
        attributes.extend((!classes.is_empty()).then(|| ("class", classes.join(" "))));
        attributes.extend(tags(self.item));
        if let Some(node) = node {
            attributes.push(("data-picture", node.picture.clone()));
            attributes.push(("data-index", node.index.to_string()));
            attributes.push(("data-until", node.until.to_string()));
            attributes
                .extend((node.folding == Folding::Folded).then(|| ("data-folded", String::new())));
            attributes.extend(node.address.clone().map(|address| ("data-node", address)));
            attributes.extend(node.group.clone().map(|group| ("data-group", group)));
        }
        attributes
    }

    /// Turns the element of `old` into this sprite's.
    fn update(&self, old: &Sprite, element: &Element) {
        if (self.motion, self.is_selected, self.item) == (old.motion, old.is_selected, old.item) {
            return;
        }
        change_attributes(element, &old.attributes(), &self.attributes());
        if old.item.shapes != self.item.shapes {
            change_shapes(element, &old.item.shapes, &self.item.shapes);
        }
    }
}

fn change_shapes(element: &Element, old: &[Shape], new: &[Shape]) {
    let pairs = || old.iter().zip(new);
    let are_paths = |pair| matches!(pair, (&Shape::Path { .. }, &Shape::Path { .. }));
    if old.len() == new.len() && pairs().all(|pair| pair.0 == pair.1 || are_paths(pair)) {
        // A path glides into its new shape only if its element stays.
        let paths = std::iter::successors(element.first_element_child(), |child| {
            child.next_element_sibling()
        });
        let attributes = |shape| markup::element(shape, paint).attributes;
        for (path, (old, new)) in paths.zip(pairs()) {
            change_attributes(&path, &attributes(old), &attributes(new));
        }
    } else {
        let mut shapes = String::new();
        markup::write_shapes(new, paint, &mut shapes);
        element.set_inner_html(&shapes);
    }
}

fn change_attributes(element: &Element, old: &Attributes, new: &Attributes) {
    for (name, _) in old.iter().filter(|old| new.iter().all(|new| new.0 != old.0)) {
        _ = element.remove_attribute(name);
    }
    for (name, value) in new.iter().filter(|new| !old.contains(new)) {
        _ = element.set_attribute(name, value);
    }
}
