//! The groups of an open grammar as the hits of a search.

use super::Loaded;
use crate::collections::wide_digest;
use crate::contract::{Action, Binding, Failure, Found, Hit, Hits, Search, WHOLE_MATCH};
use crate::document::Selection;
use crate::gncn::{Cover, Pattern, Sentence};
use crate::limits::Budget;
use crate::prose::shortened;
use crate::text::ReadTree;
use crate::tree::NodeId;

impl Loaded {
    /// Each slot of a group's rule as a variable, with the node that fills it.
    fn slots_of<'a>(
        &'a self,
        cover: &'a Cover,
        group: usize,
    ) -> impl Iterator<Item = (usize, NodeId)> {
        let source = &self.grammar.rule(cover.groups()[group].rule).source;
        let slots =
            source.nodes().filter(|&node| matches!(source.label(node).pattern, Pattern::Slot(_)));
        slots.filter_map(move |node| {
            Some((self.slots.get_index_of(&source.label(node).label)?, cover.node_at(group, node)))
        })
    }

    /// A closed grammar has a group on every node, so there is nothing to find.
    pub(super) fn found(&self, read: &ReadTree, cover: &Cover) -> Vec<Found> {
        let mut sentence = None;
        let groups = cover.written(&self.grammar).filter(|_| self.grammar.is_open);
        let found = groups.map(|(number, group)| {
            let phrase = sentence.get_or_insert_with(|| Sentence::of(read)).phrase(group.nodes());
            let slots = self
                .slots_of(cover, number)
                .map(|(slot, node)| (slot, wide_digest(read.tree.label(node))));
            let whole = (WHOLE_MATCH, wide_digest((group.name(), phrase.replace(" … ", " "))));
            Found { rule: group.rule.index(), values: [whole].into_iter().chain(slots).collect() }
        });
        found.collect()
    }
}

impl Search for Loaded {
    fn hits(
        &self,
        input: &str,
        wanted: &dyn Fn(usize) -> bool,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Hits, Failure> {
        let read = self.dialect.input(input)?;
        let (tree, sentence) = (&read.tree, Sentence::of(&read));
        let parse = self.parser.borrow_mut().parse(tree, budget)?;
        let Some(cover) = parse.cover() else { return Ok(Hits::default()) };
        // Nodes without words of their own stand for all the words below them.
        let binding = |variable, text: &str, nodes: &[NodeId]| {
            let own = sentence.positions(nodes.iter().copied());
            let phrase = (!own.is_empty()).then(|| sentence.phrase(nodes));
            let all =
                if own.is_empty() { sentence.positions(tree.descendants(nodes[0])) } else { own };
            let words = all.first().zip(all.last()).map_or(0..0, |(&first, last)| first..last + 1);
            Binding { variable, text: shortened(text, most), words, phrase }
        };
        let groups = cover.written(&self.grammar).enumerate().filter(|&(hit, _)| wanted(hit));
        let hits = groups.map(|(_, (number, group))| {
            let (top, phrase) = (group.nodes()[0], sentence.phrase(group.nodes()));
            let text = if phrase.is_empty() {
                group.name().into()
            } else {
                format!("{}: {phrase}", group.name())
            };
            let slots = self
                .slots_of(cover, number)
                .map(|(slot, node)| binding(slot, tree.label(node), &[node]));
            Hit {
                address: tree.address(top),
                action: Action::Select(Selection { picture: "input".into(), node: top.index() }),
                bindings: [binding(WHOLE_MATCH, &text, group.nodes())]
                    .into_iter()
                    .chain(slots)
                    .collect(),
            }
        });
        let words = sentence.words.iter().map(|&word| tree.label(word).to_string());
        Ok(Hits { hits: hits.collect(), sentence: words.collect() })
    }

    fn variable_name(&self, variable: usize) -> &str {
        &self.slots[variable]
    }

    fn lists_whole_matches(&self) -> bool {
        true
    }
}
