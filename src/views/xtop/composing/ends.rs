//! The last frame of a composition: its result, or why there is none.

use super::super::sketch::{Pair, Sketch};
use super::super::wording::rules;
use super::{Composing, Finished, distinct, written_rules};
use crate::contract::{At, Block, Entry, Frame, Highlight, Panel};
use crate::document::Editor;
use crate::prose::{capitalized, counted};
use crate::views::xtop::settings::{MODE, Mode, RULE};
use crate::xtop::algorithms::compose::check_pair;
use crate::xtop::{Error, RuleId};

impl Composing {
    pub(super) fn written_pair(&self, id: RuleId, title: &str) -> Pair<'_> {
        let second = self.loaded.last();
        Pair::new(&second.transducer, second.transducer.rule(id), title).tagged(second.tags(id))
    }

    fn two_rules(&self) -> Frame {
        let mut sketch = Sketch::new(0);
        self.draw_two_rules(&mut sketch);
        Frame { figure: sketch.finish(), ..Frame::default() }
    }

    /// The composed rule that was clicked, or else the first.
    pub(super) fn chosen(&self, at: &At, finished: &Finished) -> Option<RuleId> {
        let count = finished.machine.transducer.rule_count();
        let clicked = RULE.get(at.focus()).filter(|number| (1..=count).contains(number));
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
            return Frame { caption, ..self.two_rules() };
        };
        let (machine, origin) = (&finished.machine, &finished.composition.origins[id.index()]);
        let mut sketch = Sketch::new(self.composed().steps.len() + 1 + id.index());
        let unseen = self.draw_sources(origin, &mut sketch);
        let title = format!("composed rule {}", id.index() + 1);
        sketch.pair(
            &Pair::new(&machine.transducer, machine.transducer.rule(id), title)
                .tagged(machine.tags(id)),
        );
        let caption = format!(
            "M and N are now one transducer with {}; its rule {} comes from {} of M and {} of N.{unseen}",
            counted(machine.transducer.rule_count(), "rule"),
            id.index() + 1,
            rules(distinct(origin.first.iter().copied()).len()),
            rules(written_rules(origin, &self.composed().prepared).len()),
        );
        let origin = self.origin_panel(origin);
        let panels = Vec::from_iter(RULE.get(at.focus()).map(|_| origin));
        Frame {
            caption,
            figure: sketch.finish(),
            rules: machine.sources(id),
            panels,
            ..Frame::default()
        }
    }

    fn failure_frame(&self, error: &Error) -> Frame {
        let cascade = Entry::button("Run M then N instead", MODE.set(Mode::Cascade));
        let mut frame = self.two_rules();
        let text = "The cascade needs no composed rules, and gives the same results.";
        let mut blocks = vec![Block::Text(text.into()), Block::Buttons(vec![cascade])];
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
                let [first, second] =
                    [&self.loaded.first, self.loaded.last()].map(|machine| &*machine.transducer);
                if check_pair(first, second, self.loaded.semiring).is_err() {
                    blocks = vec![Block::Text(format!("{}.", capitalized(&diagnostic.hint)))];
                }
            }
        }
        frame.panels.push(Panel::new("No composition", blocks));
        frame
    }
}
