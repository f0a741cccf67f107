//! One step of a derivation, with the panels that tell of its rule and of the selected node.

use super::super::loaded::Loaded;
use super::super::sketch::{Pair, Sketch};
use super::Replay;
use crate::contract::{Action, At, Block, Entry, Frame, Panel, code};
use crate::prose::listed;
use crate::xtop::RuleId;

impl Replay {
    /// The rule's entry, with what the written rules behind it are called.
    fn named_entry(&self, loaded: &Loaded, rule: RuleId) -> Entry {
        let sources =
            self.machine.sources(rule).into_iter().filter_map(|source| loaded.rules.get(source));
        Entry { note: listed(sources.map(|rule| code(&rule.name, 40))), ..self.machine.entry(rule) }
    }

    /// Form number `form`. The replay starts at `first_step` of the run, and a `conclusion` is the
    /// caption of its last step.
    pub fn frame(
        &self,
        loaded: &Loaded,
        form: usize,
        first_step: usize,
        conclusion: Option<String>,
        at: &At,
    ) -> Frame {
        let (machine, at_end) = (&self.machine, conclusion.is_some());
        let caption = conclusion.unwrap_or_else(|| self.caption(form));
        let mut frame =
            Frame { caption, figure: self.figure(form, at_end, at), ..Frame::default() };
        if let Some((place, rule, since)) = self.selected_maker(form, at) {
            let step = Block::button("Go to that step", Action::Step(first_step + since));
            let blocks = vec![Block::List(vec![self.named_entry(loaded, rule)]), step];
            frame.panels.push(Panel::new("Made by", blocks).detail(place));
        }
        if let Some(node) = at.selected("input", &self.input) {
            let entry = |(step, rule)| Entry {
                action: Some(Action::Step(first_step + step)),
                ..machine.entry(rule)
            };
            let entries: Vec<_> = self.rules_at(node).take(20).map(entry).collect();
            let none = Block::Text("No rule starts here in this derivation.".into());
            let block = if entries.is_empty() { none } else { Block::List(entries) };
            frame
                .panels
                .push(Panel::new("Rules used here", vec![block]).detail(self.input.describe(node)));
        }
        if let Some(id) = self.rule_before(form).filter(|_| !at_end) {
            let pair = Pair::new(&machine.transducer, machine.transducer.rule(id), "");
            let drawn = Block::Figure(Sketch::new(0).pair(&pair).finish().scene());
            frame
                .panels
                .push(Panel::new("Rule", vec![drawn, Block::List(vec![machine.entry(id)])]));
            frame.rules = machine.sources(id);
        }
        frame
    }
}
