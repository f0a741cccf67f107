//! The tree at each moment of rewriting, and the input beside it.

use super::super::picture::Drawing;
use super::super::why_not::Asked;
use super::{Moment, Rewriting, Stage};
use crate::collections::HashSet;
use crate::contract::At;
use crate::draw::{Mark, Picture, Tags, Tone};
use crate::tree::NodeId;
use crate::ttt::Forest;

impl Rewriting {
    pub(super) fn picture(
        &self,
        forest: &Forest,
        stage: &Stage,
        moment: Moment,
        at: &At,
        asked: Option<&Asked>,
    ) -> Picture {
        let drawing = &stage.drawing;
        let origin = |node| stage.origins.get(drawing.cell(node).shown());
        let keyed = |node, mark| Mark { key: origin(node).map(|origin| origin.key()), ..mark };
        let (current, bindings) = match moment {
            Moment::Match(i) => {
                (&self.recorded()[i].found.path[..], &self.recorded()[i].found.bindings[..])
            }
            Moment::Result(i) => (&self.recorded()[i].found.path[..], &[][..]),
            _ => (&[][..], &[][..]),
        };
        let (top, lens) =
            (drawing.node(current), at.lens("input", &drawing.tree, drawing.node(current)));
        if let Some(picture) =
            asked.and_then(|asked| asked.picture(&self.program, forest, drawing, lens, keyed))
        {
            return picture;
        }
        let site = moment.rewrite().map(|i| drawing.node(&self.recorded()[i].site));
        drawing.picture(&self.program, forest, lens, (current, bindings), |node, mark| {
            let maker = stage.maker(node);
            let tone = match moment {
                Moment::Result(i) if maker == Some(i) && Some(node) != site => Tone::Good,
                Moment::Output if maker.is_some() => Tone::Good,
                _ if Some(node) == site => Tone::Current,
                _ if !drawing.tree.contains(top, node) => Tone::Faded,
                _ => Tone::Plain,
            };
            let by = maker
                .filter(|_| mark.region.is_none())
                .map(|i| Tags::of("step", i).and_rule(self.recorded()[i].found.rule));
            keyed(node, Mark { tone, tags: by.unwrap_or(mark.tags.clone()), ..mark })
        })
    }

    /// The input, with the nodes that are gone by now struck out.
    pub(super) fn before(&self, forest: &Forest, stage: &Stage, at: &At) -> Picture {
        let drawing = Drawing::new(forest, self.trees[0]);
        let kept: HashSet<u64> = stage.origins.iter().map(|origin| origin.key()).collect();
        let lens = at.lens("before", &drawing.tree, NodeId::ROOT);
        let picture = drawing.picture(&self.program, forest, lens, (&[], &[]), |node, mark| {
            let is_gone = !kept.is_empty() && !kept.contains(&(drawing.cell(node).shown() as u64));
            Mark { tone: if is_gone { Tone::Struck } else { Tone::Plain }, ..mark }
        });
        picture.named("before").titled("Before")
    }
}
