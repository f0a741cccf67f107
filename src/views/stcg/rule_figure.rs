//! A rule drawn like an answer: a tree over words.

use super::figure::MOST_WORDS;
use crate::draw::{Colour, Figure, Form, Lens, Mark, Picture, Sentence, Tags, WordLink};
use crate::prose::shortened;
use crate::stcg::{Kind, Rule};
use crate::tree::NodeId;

/// The rule's tree over its string side, with each call in its own tint.
pub(super) fn of(rule: &Rule) -> Figure {
    let tree = &rule.tree;
    let call_of = |node| {
        let variable = tree.label(node).forest();
        rule.calls.iter().position(|call| match call.target {
            Some(target) => target == node,
            None => {
                variable.is_some()
                    && call
                        .schema
                        .nodes()
                        .any(|other| call.schema.label(other).forest() == variable)
            }
        })
    };
    let call_tags =
        |call: Option<usize>| call.map(|call| Tags::of("call", call)).unwrap_or_default();
    let picture = Picture::of(tree, Lens::THUMBNAIL, |node| {
        let (pattern, call) = (tree.label(node), call_of(node));
        let form = if pattern.forest().is_some() { Form::Variable } else { Form::Symbol };
        Mark {
            form,
            colour: call.map(Colour::nth),
            tags: call_tags(call),
            ..Mark::new(pattern.text.as_str())
        }
    });
    // A link to a subreference's node starts below its only child, so as not to run through it.
    let foot = |node| if let [only] = *tree.children(node) { only } else { node };
    let mut sentence = Sentence::default();
    for (word, element) in rule.string.iter().enumerate().take(MOST_WORDS) {
        let (mut nodes, mut number) = (element.nodes.clone(), None);
        if let Kind::Stretch(fills) = &element.kind {
            let call = &rule.calls[fills[0].0];
            let variables: Vec<_> =
                call.schema.nodes().filter_map(|node| call.schema.label(node).forest()).collect();
            let receives = |&node: &NodeId| {
                tree.label(node).forest().is_some_and(|variable| variables.contains(&variable))
            };
            nodes.extend(call.target.map_or_else(
                || tree.nodes().filter(receives).collect(),
                |target| vec![foot(target)],
            ));
            number = Some(fills[0].0);
        }
        let (colour, form) =
            (number.map(Colour::nth), if number.is_some() { Form::Variable } else { Form::Symbol });
        sentence.links.extend(nodes.into_iter().map(|node| WordLink {
            node,
            word,
            colour,
            tags: call_tags(number),
        }));
        sentence.words.push(Mark {
            form,
            colour,
            tags: call_tags(number),
            ..Mark::new(shortened(&element.text, 14))
        });
    }
    sentence.words.extend(rule.string.is_empty().then(|| Mark::new("ε")));
    Figure::of(picture.named("rule").over(sentence))
}
