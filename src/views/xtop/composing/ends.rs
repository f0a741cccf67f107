//! The last frame of a composition: its result, or why there is none.

use super::super::sketch::{Pair, Sketch};
use super::super::wording::rules;
use super::example::{Derived, patched};
use super::{Composing, Finished, distinct, written_rules};
use crate::contract::{At, Block, Entry, Frame, Highlight, Panel};
use crate::document::Editor;
use crate::draw::{Figure, Fit, Mark, Note, Tone};
use crate::limits::Budget;
use crate::prose::{capitalized, counted};
use crate::tree::NodeId;
use crate::views::xtop::settings::{MODE, Mode, RULE};
use crate::xtop::algorithms::compose::{Step, check_pair};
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
        if let Some(derived) = self.shown_run(at) {
            return self.run_frame(finished, &derived);
        }
        let (machine, origin) = (&finished.machine, &finished.composition.origins[id.index()]);
        let mut sketch = Sketch::new(self.composed().steps.len() + 1 + id.index());
        let unseen = self.draw_sources(origin, &mut sketch);
        let title = format!("composed rule {}", id.index() + 1);
        sketch.pair(
            &Pair::new(&machine.transducer, machine.transducer.rule(id), title)
                .tagged(machine.tags(id)),
        );
        let caption = format!(
            "M and N are now one transducer with {}; its rule {} comes from {} of M and {} of N.{unseen}{}",
            counted(machine.transducer.rule_count(), "rule"),
            id.index() + 1,
            rules(distinct(origin.first.iter().copied()).len()),
            rules(written_rules(origin, &self.composed().prepared).len()),
            self.cut_remark(),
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

    /// The reader's tree under the composition, unless a rule is asked for.
    pub(super) fn shown_run(&self, at: &At) -> Option<Derived> {
        let (finished, input) = (self.composed().outcome.as_ref().ok()?, self.input.as_ref()?);
        let is_wanted = RULE.get(at.focus()).is_none();
        is_wanted.then(|| {
            self.derivations(&finished.machine, input, &mut Budget::new(500_000)).into_iter().next()
        })?
    }

    fn run_frame(
        &self,
        finished: &Finished,
        Derived { replay, output, writers }: &Derived,
    ) -> Frame {
        let (machine, readers) = (&finished.machine, replay.readers());
        let (names, mut sketch) =
            (&machine.transducer, Sketch::new(self.composed().steps.len() + 1));
        let tag = |step: Option<usize>, mark: &mut Mark| {
            let rule = step.and_then(|step| replay.rule_before(step + 1));
            mark.tags = rule.map(|rule| machine.tags(rule)).unwrap_or_default();
        };
        let style = |node: NodeId, mark: &mut Mark| {
            tag(readers[node.index()], mark);
            let state = |(_, rule)| {
                Note::new(names.state_name(names.rule(rule).state).as_str(), Tone::Plain)
            };
            let is_inner = !replay.input.is_leaf(node);
            mark.notes = replay.rules_at(node).filter(|_| is_inner).take(3).map(state).collect();
        };
        sketch.tree(&patched(&replay.input, 0, |_| None, style), "your tree");
        let style = |node: NodeId, mark: &mut Mark| tag(Some(writers[node.index()]), mark);
        sketch.sign("→").tree(&patched(output, 0, |_| None, style), "composed, in one pass");
        let caption = format!(
            "M and N are now one transducer with {}. Each of its states pairs one of N with one of M.{}{}",
            counted(names.rule_count(), "rule"),
            self.cut_remark(),
            match self.composed().steps.iter().any(|step| matches!(step, Step::StillCopies(_))) {
                true =>
                    " Some rules still copy, as no rule of a fixed size gets past where M and N are out of step.",
                false => "",
            }
        );
        Frame { caption, figure: Figure { fit: Fit::Stack, ..sketch.finish() }, ..Frame::default() }
    }

    /// A sentence on where the first new state of N comes from, if the composition still has it.
    fn cut_remark(&self) -> String {
        let (composed, names) = (self.composed(), &self.composed().prepared.transducer);
        let remark = composed.steps.iter().find_map(|step| {
            let Step::Cut { lower, .. } = *step else { return None };
            let (state, whole) = (names.state_name(names.rule(lower).state), &composed.outcome.as_ref().ok()?.machine);
            let is_left = whole.transducer.states.iter().any(|pair| pair.starts_with(&format!("<{state},")));
            is_left.then(|| format!(" The state `{state}` is new: it reads {}, which had to be cut off a rule of N.", self.pattern(lower, 0)))
        });
        remark.unwrap_or_default()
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
