//! The first and last frames of a composition, and the panels beside every step.

use super::super::sketch::{Pair, Sketch, code, rules};
use super::compare::same;
use super::{Composing, Finished, distinct, written_rules};
use crate::draw::Tone;
use crate::text::{capitalized, counted};
use crate::workspace::view::{
    Action, At, Block, Control, Editor, Entry, Field, Frame, Highlight, Panel, Row, Run, Slot,
};
use crate::xtop::compose::{Origin, Step};
use crate::xtop::{Error, RuleId};

impl Composing {
    fn written_pair(&self, id: RuleId, title: &str) -> Pair<'_> {
        let second = self.loaded.last();
        Pair::new(&second.transducer, second.transducer.rule(id), title).tagged(second.tags(id))
    }

    /// The rules that clash first, or else the first of each transducer.
    pub(super) fn opening_frame(&self) -> Frame {
        let [m, n] = [&self.loaded.first, self.loaded.last()].map(|it| it.transducer.rule_count());
        let clash = self.composed().steps.iter().find_map(|step| match *step {
            Step::Clash { rule, site, .. } => {
                Some((site.rule, self.composed().prepared.notes[rule.index()].source?))
            }
            _ => None,
        });
        let (first, second) = clash.unwrap_or((RuleId::new(0), RuleId::new(0)));
        let mut sketch = Sketch::new(0);
        if m > 0 && n > 0 {
            sketch
                .pair(&self.first_pair(first, "a rule of M"))
                .end_row()
                .pair(&self.written_pair(second, "a rule of N"));
        }
        let caption = format!(
            "To make one transducer of M’s {} and N’s {}, we let N read the right sides of M.",
            counted(m, "rule"),
            counted(n, "rule")
        );
        Frame { caption, figure: sketch.finish(), ..Frame::default() }
    }

    /// The composed rule that was clicked, or else the first.
    fn chosen(&self, at: &At, finished: &Finished) -> Option<RuleId> {
        let count = finished.machine.transducer.rule_count();
        let clicked = at.focus().number("rule").filter(|number| (1..=count).contains(number));
        (count > 0).then(|| RuleId::new(clicked.unwrap_or(1) - 1))
    }

    pub(super) fn result_frame(&self, at: &At) -> Frame {
        let finished = match &self.composed().outcome {
            Ok(finished) => finished,
            Err(error) => return self.failure_frame(error),
        };
        let Some(id) = self.chosen(at, finished) else {
            let caption =
                "N can finish on nothing that M writes, so the composition has no rules.".into();
            return Frame { caption, ..self.opening_frame() };
        };
        let (machine, origin) = (&finished.machine, &finished.composition.origins[id.index()]);
        let first: Vec<_> = distinct(origin.first.iter().copied())
            .into_iter()
            .map(|id| self.first_pair(id, "from M"))
            .collect();
        let second: Vec<_> = written_rules(origin, &self.composed().prepared)
            .into_iter()
            .map(|id| self.written_pair(id, "from N"))
            .collect();
        let mut sketch = Sketch::new(self.composed().steps.len() + 1 + id.index());
        self.draw_sources(&first, &second, &mut sketch);
        let title = format!("composed rule {}", id.index() + 1);
        sketch.pair(
            &Pair::new(&machine.transducer, machine.transducer.rule(id), title)
                .tagged(machine.tags(id)),
        );
        let caption = format!(
            "M and N are now one transducer with {}, and rule {} comes from {} of M and {} of N.",
            counted(machine.transducer.rule_count(), "rule"),
            id.index() + 1,
            rules(first.len()),
            rules(second.len()),
        );
        let origin = self.origin_panel(origin);
        let panels = Vec::from_iter(at.focus().number("rule").map(|_| origin));
        Frame {
            caption,
            figure: sketch.finish(),
            rules: machine.sources(id),
            panels,
            ..Frame::default()
        }
    }

    fn failure_frame(&self, error: &Error) -> Frame {
        let cascade =
            Entry::button("Run M then N instead", Action::set(Slot::Option, "mode", "cascade"));
        let mut frame = self.opening_frame();
        let mut advice = "The cascade needs no composed rules, and gives the same results.";
        match error {
            Error::Limit(limit) => frame.caption = format!("The composition {limit}."),
            Error::Refused { transducer, diagnostic } => {
                let (machine, editor) =
                    [(&self.loaded.first, Editor::Rules), (self.loaded.last(), Editor::Second)]
                        [*transducer];
                frame.caption = format!("{}.", capitalized(&diagnostic.message));
                frame.highlights.push((editor, diagnostic.span, Highlight::Failed));
                if let Some((id, rule)) = machine
                    .transducer
                    .numbered_rules()
                    .find(|(_, rule)| rule.span == diagnostic.span)
                {
                    let pair =
                        Pair::new(&machine.transducer, rule, format!("rule of {}", machine.name));
                    frame.figure = Sketch::new(0).pair(&pair.tagged(machine.tags(id))).finish();
                }
                if !diagnostic.hint.contains("cascade") {
                    advice = &diagnostic.hint;
                }
            }
        }
        let mut blocks =
            vec![Block::Text(format!("{}.", capitalized(advice.trim_end_matches('.'))))];
        blocks.extend(advice.contains("cascade").then(|| Block::Buttons(vec![cascade])));
        frame.panels.push(Panel::new("No composition", blocks));
        frame
    }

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
            let head = ["Output", "Cascade", "Composed"].map(String::from).into();
            blocks.push(Block::Table { head, rows: comparison.rows.iter().map(row).collect() });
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
            tone: if number == shown { Tone::Current } else { Tone::Plain },
            action: Some(Action::set(Slot::Focus, "alike", number)),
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
            let tone = if step == at.step { Tone::Current } else { Tone::Plain };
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
            (&finished.machine, self.steps() - 1, at.focus().text("find"));
        let transducer = &machine.transducer;
        let matching = transducer
            .numbered_rules()
            .filter(|(_, rule)| wanted.is_empty() || transducer.rule_text(rule).contains(wanted));
        let matching: Vec<_> = matching.map(|(id, _)| id).collect();
        let chosen = self.chosen(at, finished).filter(|_| at.step == last);
        let current = matching.iter().position(|&id| Some(id) == chosen).unwrap_or(0);
        let (range, pager) = at.page("rules", matching.len(), 20, current);
        let entry = |&id: &RuleId| Entry {
            tone: if Some(id) == chosen { Tone::Current } else { Tone::Plain },
            action: Some(Action::All(vec![
                Action::set(Slot::Focus, "rule", id.index() + 1),
                Action::Step(last),
            ])),
            ..machine.entry(id)
        };
        let mut blocks = Vec::from_iter(self.proviso().map(Block::Text));
        if transducer.rule_count() > 20 {
            let field =
                Field::Text { value: wanted.into(), placeholder: "a state or symbol".into() };
            blocks.push(Block::Control(Control::new(Slot::Focus, "find", "Find", field)));
        }
        blocks.extend([Block::List(matching[range].iter().map(entry).collect()), pager]);
        blocks.push(Block::Buttons(vec![
            Entry::button("Open as a transducer", Action::Command("open".into())),
            Entry::button("Open domain as automaton", Action::Command("domain".into())),
        ]));
        Some(Panel::new("Composed rules", blocks).detail(crate::text::thousands(matching.len())))
    }
}
