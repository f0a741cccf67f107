//! The panels beside the steps of a composition.

use super::compare::same;
use super::{Composing, distinct, written_rules};
use crate::contract::{Action, At, Block, Entry, Panel, Row, Run, code, current_if};
use crate::draw::Tone;
use crate::prose::{counted, thousands};
use crate::views::xtop::settings::{ALIKE, Command, FIND, RULE};
use crate::xtop::RuleId;
use crate::xtop::compose::Origin;

impl Composing {
    pub(super) fn origin_panel(&self, origin: &Origin) -> Panel {
        let first =
            distinct(origin.first.iter().copied()).into_iter().map(|id| (&self.loaded.first, id));
        let second = written_rules(origin, &self.composed().prepared)
            .into_iter()
            .map(|id| (self.loaded.last(), id));
        let entries = first.take(10).chain(second.take(10)).map(|(machine, id)| {
            let entry = machine.entry(id);
            Entry { text: format!("{}: {}", machine.name, entry.text), ..entry }
        });
        Panel::new("Comes from", vec![Block::List(entries.collect())])
    }

    pub(super) fn comparison_panel(&self) -> Option<Panel> {
        let panel = |blocks| Panel::new("M then N, and composed", blocks);
        let comparison = match &self.comparison {
            Some(Ok(comparison)) => comparison,
            Some(Err(failure)) => {
                return Some(panel(vec![Block::Text(format!(
                    "They cannot be compared on this tree: {failure}."
                ))]));
            }
            None if self.input.is_some() => return None,
            None => {
                return Some(panel(vec![Block::Text("Type a tree to run it both ways.".into())]));
            }
        };
        let weight =
            |cost: Option<f64>| cost.map_or("none".into(), |cost| self.loaded.semiring.show(cost));
        let row = |(output, costs): &(String, [Option<f64>; 2])| Row {
            cells: vec![code(output, 80), weight(costs[0]), weight(costs[1])],
            tone: if same(*costs) { Tone::Plain } else { Tone::Bad },
            ..Row::default()
        };
        let sentence = match (comparison.agrees(), comparison.rows.len()) {
            (false, _) => {
                format!("They differ on this tree. {}", self.proviso().unwrap_or_default())
            }
            (true, 0) => "Neither gives an output for this tree.".into(),
            (true, 1) => "Both give the same output for this tree, with the same weight.".into(),
            (true, count) if comparison.is_complete => format!(
                "Both give the same {} for this tree, with the same weights.",
                counted(count, "output")
            ),
            (true, count) => {
                format!("Both give the same weights to the first {count} of this tree’s outputs.")
            }
        };
        let mut blocks = vec![Block::Text(sentence)];
        if !comparison.rows.is_empty() {
            blocks.push(Block::table(
                &["Output", "Cascade", "Composed"],
                comparison.rows.iter().map(row),
            ));
        }
        Some(panel(blocks).detail(if comparison.agrees() { "agree" } else { "differ" }))
    }

    fn proviso(&self) -> Option<String> {
        Some(format!(
            "The composition is {}.",
            self.composed().outcome.as_ref().ok()?.composition.proviso()?
        ))
    }

    /// The steps that share this place on the timeline.
    pub(super) fn alike_panel(&self, at: &At) -> Option<Panel> {
        let (alike, shown) = (self.timeline().steps_at(at.step), self.in_view(at)?);
        let current = alike.binary_search(&shown).unwrap_or(0);
        let (range, pager) = at.page(&format!("alike{}", at.step), alike.len(), 4, current);
        let entry = |&number: &usize| Entry {
            tone: current_if(number == shown),
            action: Some(ALIKE.set(number)),
            ..self.step_entry(&self.composed().steps[number])
        };
        let blocks = vec![Block::List(alike[range].iter().map(entry).collect()), pager];
        (alike.len() > 1)
            .then(|| Panel::new("Steps like this", blocks).detail(alike.len().to_string()))
    }

    /// The steps of the present phase.
    pub(super) fn phase_panel(&self, at: &At) -> Option<Panel> {
        self.step(at.step)?;
        let phases = &self.timeline().phases;
        let phase = phases.partition_point(|&(_, first)| first <= at.step) - 1;
        let (first, end) = (phases[phase].1.max(1), phases.get(phase + 1)?.1);
        let (range, pager) = at.page(&format!("phase{phase}"), end - first, 8, at.step - first);
        let entry = |step: usize| {
            let tone = current_if(step == at.step);
            Some(Entry {
                tone,
                action: Some(Action::Step(step)),
                ..self.step_entry(self.step(step)?)
            })
        };
        let mut blocks = vec![Block::List(range.filter_map(|i| entry(first + i)).collect()), pager];
        if self.composed().omitted > 0 {
            blocks.push(Block::Text(format!(
                "The timeline has no room for {}.",
                counted(self.composed().omitted, "more step")
            )));
        }
        Some(Panel::new("Phase", blocks).detail(format!(
            "{}, {}",
            phases[phase].0,
            counted(end - first, "step")
        )))
    }

    pub(super) fn rules_panel(&self, at: &At) -> Option<Panel> {
        let finished = self.composed().outcome.as_ref().ok()?;
        let (machine, last, wanted) =
            (&finished.machine, self.steps() - 1, FIND.get(at.focus()).unwrap_or_default());
        let transducer = &machine.transducer;
        let matching = transducer
            .numbered_rules()
            .filter(|(_, rule)| wanted.is_empty() || transducer.rule_text(rule).contains(&wanted));
        let matching: Vec<_> = matching.map(|(id, _)| id).collect();
        let chosen = self.chosen(at, finished).filter(|_| at.step == last);
        let current = matching.iter().position(|&id| Some(id) == chosen).unwrap_or(0);
        let (range, pager) = at.page("rules", matching.len(), 20, current);
        let entry = |&id: &RuleId| Entry {
            tone: current_if(Some(id) == chosen),
            action: Some(Action::All(vec![RULE.set(id.index() + 1), Action::Step(last)])),
            ..machine.entry(id)
        };
        let mut blocks = Vec::from_iter(self.proviso().map(Block::Text));
        if transducer.rule_count() > 20 {
            blocks.push(Block::Control(FIND.control(wanted.clone())));
        }
        blocks.extend([Block::List(matching[range].iter().map(entry).collect()), pager]);
        blocks.push(Block::Buttons(vec![
            Entry::command(Command::OpenComposed),
            Entry::command(Command::OpenDomain),
        ]));
        Some(Panel::new("Composed rules", blocks).detail(thousands(matching.len())))
    }
}
