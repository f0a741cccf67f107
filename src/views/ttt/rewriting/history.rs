//! Panels that lead to other steps: the one that made a node, each rewrite, and each rule's next.

use super::super::wording::{excerpt, place};
use super::{Moment, Rewriting, Stage};
use crate::contract::{Action, At, Block, Entry, Panel, current_if};
use crate::document::Editor;
use crate::draw::Tags;
use crate::prose::{shortened, thousands};
use crate::ttt::{Forest, Step};

impl Rewriting {
    pub(super) fn origin_panel(&self, forest: &Forest, stage: &Stage, at: &At) -> Option<Panel> {
        let node =
            at.selected("input", &stage.drawing.tree).filter(|_| !stage.origins.is_empty())?;
        let blocks = match stage.maker(node) {
            None => vec![Block::Text("It comes from the input.".into())],
            Some(i) => {
                let rule = self.recorded()[i].found.rule;
                let text = format!("Made by {} in rewrite {}", self.program.mention(rule), i + 1);
                let reveal = Action::reveal(Editor::Rules, self.program.set.rules[rule].span);
                let step = Entry::button(text, Action::Step(Moment::result_step(i)));
                let step = Entry { tags: Tags::rule(rule), ..step };
                vec![Block::List(vec![step]), Block::button("Show the rule", reveal)]
            }
        };
        let label = shortened(stage.drawing.label(forest, node), 16);
        Some(
            Panel::new("Node", blocks)
                .detail(format!("{label} at {}", place(&stage.drawing.path(node)))),
        )
    }

    pub(super) fn steps_panel(&self, forest: &Forest, moment: Moment, at: &At) -> Panel {
        let current = moment.rewrite();
        let entry = |i: usize| {
            let Step { found, site, filled, .. } = &self.recorded()[i];
            let [old, new] =
                [self.old(forest, i), *filled].map(|term| excerpt(forest, &[term], 32));
            Entry {
                note: format!("at {}: {old} → {new}", place(site)),
                tone: current_if(current == Some(i)),
                tags: Tags::of("step", i).and_rule(found.rule),
                ..Entry::button(
                    format!("{}. {}", i + 1, self.program.name(found.rule)),
                    Action::Step(Moment::match_step(i)),
                )
            }
        };
        Panel::new(
            "Rewrites",
            at.list("rewrites", self.splices.len(), 6, current.unwrap_or(0), entry),
        )
        .detail(thousands(self.outcome.steps()))
    }

    pub(super) fn firings_panel(&self, at: &At) -> Panel {
        let mut fired: Vec<(usize, usize)> = self.outcome.fired().collect();
        fired.sort_unstable();
        let entry = |i: usize| {
            let (rule, count) = fired[i];
            let own = || {
                (0..self.splices.len())
                    .filter(|&i| self.recorded()[i].found.rule == rule)
                    .map(Moment::match_step)
            };
            let next = own().find(|&step| step > at.step).or_else(|| own().next());
            Entry {
                detail: format!("{}×", thousands(count)),
                tags: Tags::rule(rule),
                action: next.map(Action::Step),
                ..Entry::new(self.program.name(rule))
            }
        };
        Panel::new("Run to the next firing", at.list("firings", fired.len(), 8, 0, entry))
    }
}
