//! A node's annotation set, as the card beside it.

use super::run::{Parsing, is_plain};
use super::tracing::Trace;
use crate::draw::{Colour, Note, Tags, Tone};
use crate::gncn::{Below, Role, Spot};
use crate::tree::NodeId;

const LINES_ON_CARD: usize = 7;

/// How the cards look at one step.
pub(super) struct Cards<'a> {
    pub parsing: &'a Parsing,
    pub step: usize,
    /// Once groups have tints, pieces do without.
    pub has_tints: bool,
    pub trace: Option<&'a Trace>,
}

impl Parsing {
    pub(super) fn tags_at(&self, spot: Spot) -> Tags {
        Tags::probe(spot.node.index(), spot.index).and_rule(self.rule_of(self.chart.at(spot)).0)
    }

    /// The tint of what is unfinished about an annotation.
    pub(super) fn tint_at(&self, spot: Spot) -> Option<Colour> {
        let (role, stack) = self.chart.offer(spot);
        self.tint(role, self.parser.stacks.depth(stack))
    }

    fn tint(&self, role: Role, depth_of_stack: u32) -> Option<Colour> {
        let Role::Unfinished(piece) = role else { return None };
        Some(self.colour_of(piece, depth_of_stack))
    }
}

impl Cards<'_> {
    /// With the annotation `choice` picked.
    pub fn of(&self, node: NodeId, choice: Option<u32>) -> Vec<Note> {
        let parsing = self.parsing;
        if is_plain(parsing.grammar(), &parsing.chart, node) {
            return Vec::new();
        }
        let (since, pruned_by) = (parsing.annotated_at[node.index()], parsing.pruned_by(node));
        let quiet = if self.step < since { Tone::Hidden } else { Tone::Faded };
        let note = |index: usize| {
            let spot = Spot { node, index };
            let tone = match choice {
                _ if self.step < since => Tone::Hidden,
                Some(choice) if choice as usize == index => Tone::Current,
                _ if self.step > since && pruned_by[index].is_some() => Tone::Struck,
                Some(_) => Tone::Faded,
                None => Tone::Plain,
            };
            let sum = match tone {
                Tone::Current => parsing.sum_as_picked(spot),
                _ => parsing.sum(spot),
            };
            Note {
                detail: sum.total_first(),
                colour: parsing.tint_at(spot).filter(|_| self.has_tints && tone != Tone::Struck),
                is_ringed: self
                    .trace
                    .is_some_and(|trace| trace.spot == spot || trace.sources.contains(&spot)),
                born_from: (self.step == since).then(|| self.origin(spot, 0)).flatten(),
                tags: parsing.tags_at(spot),
                ..Note::new(parsing.name_at(spot), tone)
            }
        };
        if let Some(names) = self.stack(node) {
            let (top, spot, count) = (note(0), Spot { node, index: 0 }, names.len());
            let depth = parsing.parser.stacks.depth(parsing.chart.at(spot).stack);
            let line = |(i, (name, role)): (usize, (String, Option<Role>))| Note {
                text: if i == 0 { name } else { format!("+{name}") },
                detail: if i == 0 { top.detail.clone() } else { String::new() },
                colour: role
                    .filter(|_| self.has_tints)
                    .and_then(|role| parsing.tint(role, depth.saturating_sub(i as u32))),
                is_ringed: top.is_ringed && i == 0,
                born_from: (self.step == since).then(|| self.origin(spot, count - 1 - i)).flatten(),
                ..top.clone()
            };
            return names.into_iter().enumerate().map(line).collect();
        }
        let mut notes: Vec<Note> = self.shown(node, choice).into_iter().map(note).collect();
        let more = pruned_by.len() - notes.len();
        notes.extend((more > 0).then(|| Note::new(format!("{more} more"), quiet)));
        notes
    }

    /// The annotations that there is room for.
    fn shown(&self, node: NodeId, choice: Option<u32>) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.parsing.chart.annotations(node).len()).collect();
        if order.len() > LINES_ON_CARD {
            let pruned_by = self.parsing.pruned_by(node);
            order.sort_by_key(|&i| {
                if choice == Some(i as u32) { -1 } else { pruned_by[i].is_some().into() }
            });
            order.truncate(LINES_ON_CARD - 1);
        }
        order
    }

    /// A lone annotation has room to show its stack as one, an entry on each line.
    fn stack(&self, node: NodeId) -> Option<Vec<(String, Option<Role>)>> {
        let Parsing { chart, parser, .. } = self.parsing;
        let [only] = chart.annotations(node) else { return None };
        let is_lower = parser.grammar.piece(only.piece).0.node != NodeId::ROOT;
        // A whole tree over one entry is written on one line, as in a larger set.
        if parser.stacks.depth(only.stack) < if is_lower { 1 } else { 2 } {
            return None;
        }
        let entries =
            std::iter::successors(parser.stacks.pop(only.stack), |(_, below)| match *below {
                Below::Stack(rest) => parser.stacks.pop(rest),
                Below::Fork(_) => None,
            });
        let mut roles = entries.map(|(role, _)| role);
        let mut top = Some(is_lower.then_some(Role::Unfinished(only.piece)));
        let names = self.parsing.names(node, only, LINES_ON_CARD - 1).into_iter();
        Some(names.map(|name| (name, top.take().unwrap_or_else(|| roles.next()))).collect())
    }

    /// The line of a child's card that an annotation comes up from: the one that it carries or
    /// finishes, if there is one. In a stack, each line comes from the line `height` above the bottom.
    fn origin(&self, spot: Spot, height: usize) -> Option<(u64, usize)> {
        let Parsing { chart, parser, tree, .. } = self.parsing;
        let (sources, spine) = (chart.sources(parser, tree, spot), chart.at(spot).towards_foot());
        let source = match spine {
            Some(spine) => sources[spine]?,
            None => sources
                .into_iter()
                .flatten()
                .min_by_key(|&spot| chart.role(spot) == Role::Finished)?,
        };
        let line = match self.stack(source.node) {
            Some(lines) => lines.len().checked_sub(height + 1)?,
            None if height > 0 => return None,
            None => self.shown(source.node, None).iter().position(|&i| i == source.index)?,
        };
        Some((source.node.index() as u64, line))
    }
}
