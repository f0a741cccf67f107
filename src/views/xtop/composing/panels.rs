//! The panels beside the steps of a composition.

use super::compare::same;
use super::{Composing, distinct, written_rules};
use crate::contract::{Action, At, Block, Entry, Panel, Row, Run, code, current_if};
use crate::draw::Tone;
use crate::prose::{counted, thousands};
use crate::views::xtop::settings::{ALIKE, Command, FIND, RULE};
use crate::views::xtop::{comparing, languages};
use crate::xtop::RuleId;
use crate::xtop::algorithms::compose::{Origin, Step};

const MOST_LISTED: usize = 60;

impl Composing {
    pub(super) fn origin_panel(&self, origin: &Origin) -> Panel {
        let first =
            distinct(origin.first.iter().copied()).into_iter().map(|id| (&self.loaded.first, id));
        let second = written_rules(origin, &self.composed().prepared)
            .into_iter()
            .map(|id| (self.loaded.last(), id));
        let entries =
            first.take(MOST_LISTED).chain(second.take(MOST_LISTED)).map(|(machine, id)| {
                let entry = machine.entry(id);
                let is_cut = std::ptr::eq(machine, self.loaded.last())
                    && origin.second.iter().any(|part| {
                        *part != id
                            && self.composed().prepared.notes[part.index()].source == Some(id)
                    });
                let note = if is_cut { "as it was before the cut" } else { "" }.into();
                Entry { text: format!("{}: {}", machine.name, entry.text), note, ..entry }
            });
        Panel::new("Comes from", vec![Block::List(entries.collect())]).giving_nothing_away()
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
        if self.counts_derivations() && comparison.rows.iter().any(|row| weight(row.1[0]) != "1") {
            blocks.push(Block::Text(
                "No rule of M or N has a weight, so these numbers count the derivations.".into(),
            ));
        }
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
        let detail = match self.steps_in(self.gathered_with(at.step)) {
            all if all > alike.len() => {
                format!("the closest {} of {}", thousands(alike.len()), thousands(all))
            }
            all => thousands(all),
        };
        (alike.len() > 1).then(|| Panel::new("Steps like this", blocks).detail(detail))
    }

    /// What each choice state stands for, once there are any and until the result.
    pub(super) fn choices_panel(&self, at: &At) -> Option<Panel> {
        let (steps, is_choice) =
            (&self.composed().steps, |step: &&Step| matches!(step, Step::Commit { .. }));
        let shown = self.in_view(at)?;
        let first =
            steps.iter().position(|step| is_choice(&step)).filter(|&first| first <= shown)?;
        let count = steps[first..].iter().take_while(is_choice).count();
        let blocks = at.list("choices", count, 5, 0, |i| self.step_entry(&steps[first + i]));
        Some(
            Panel::new("Choice states", blocks)
                .detail(thousands(count))
                .open_if(is_choice(&&steps[shown])),
        )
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
            let mut entry = Entry {
                tone,
                action: Some(Action::Step(step)),
                ..self.step_entry(self.step(step)?)
            };
            if let others @ 1.. = self.timeline().steps_at(step).len() - 1 {
                entry.note = format!("and {} with other states or weights", thousands(others));
            }
            Some(entry)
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
            counted((first..end).map(|place| self.timeline().steps_at(place).len()).sum(), "step")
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
        let chosen =
            self.chosen(at, finished).filter(|_| at.step == last && self.shown_run(at).is_none());
        let current = matching.iter().position(|&id| Some(id) == chosen).unwrap_or(0);
        let (range, pager) = at.page("rules", matching.len(), 20, current);
        let entry = |&id: &RuleId| Entry {
            tone: current_if(Some(id) == chosen),
            action: Some(Action::All(vec![RULE.set(id.index() + 1), Action::Step(last)])),
            ..machine.entry(id)
        };
        let mut blocks = Vec::from_iter(self.proviso().map(Block::Text));
        if self.counts_derivations()
            && transducer.rules.iter().any(|rule| transducer.shown_weight(rule).is_some())
        {
            let text = "A rule without a weight counts 1. One with weight 2 stands for two equal rules that were merged.";
            blocks.push(Block::Text(text.into()));
        }
        let has_choices =
            |&id: &RuleId| transducer.rule_text(transducer.rule(id)).matches(",choice").count() > 1;
        let has_merged =
            self.composed().steps.iter().any(|step| matches!(step, Step::MergeStates { .. }));
        if has_merged && matching[range.clone()].iter().any(has_choices) {
            let text = "Two calls on one variable may name different choices, and yet follow one: where several choices \
                came to the same for a state, it has kept the name of the first.";
            blocks.push(Block::Text(text.into()));
        }
        if transducer.rule_count() > 20 {
            blocks.push(Block::Control(FIND.control(wanted.clone())));
        }
        blocks.extend([Block::List(matching[range].iter().map(entry).collect()), pager]);
        let mut buttons =
            Vec::from([Command::OpenComposed, Command::OpenDomain].map(Entry::command));
        buttons.extend(
            (self.loaded.languages.is_none() && !transducer.to_string).then(languages::offer),
        );
        buttons.extend(self.loaded.other.is_none().then(comparing::offer));
        blocks.push(Block::Buttons(buttons));
        // The list opens with the picture of a rule.
        let is_wanted = at.step == last && (self.shown_run(at).is_none() || !wanted.is_empty());
        Some(
            Panel::new("Composed rules", blocks)
                .detail(thousands(matching.len()))
                .open_if(is_wanted),
        )
    }
}
