//! The frame of each step of a composition, and what their drawings share.

use super::super::machine::with_rules;
use super::super::sketch::{Pair, Side, Sketch};
use super::super::wording::{rule_line, side_text};
use super::{Composing, sources};
use crate::contract::{Block, Frame, Panel, code};
use crate::draw::{Beat, Form, Mark, Tags};
use crate::xtop::RuleId;
use crate::xtop::algorithms::compose::{Made, Origin, Site, Step, variable_numbers};
use crate::xtop::term;
use crate::xtop::term::StateId;

/// The tints of what is M’s, of what is N’s, and of what M writes and N reads. No variable has them.
pub(super) const FIRST_TINT: usize = 3;
pub(super) const SECOND_TINT: usize = 7;
pub(super) const MEETING_TINT: usize = 4;

/// Tints the symbols of one side of a rule.
pub(super) fn tinted(which: Side) -> impl Fn(Side, usize, &mut Mark) {
    move |side, _, mark| {
        mark.region = (side == which && mark.form == Form::Symbol).then_some(MEETING_TINT)
    }
}

/// What a step says under its picture, and at more length beside it.
pub(super) struct Told {
    pub caption: String,
    pub why: String,
}

impl Told {
    pub fn new(caption: impl Into<String>, why: impl Into<String>) -> Self {
        Self { caption: caption.into(), why: why.into() }
    }

    pub fn with(self, sketch: &mut Sketch) -> Frame {
        let why = (!self.why.is_empty()).then(|| Panel::new("Why", vec![Block::Text(self.why)]));
        let panels = Vec::from_iter(why.map(Panel::giving_nothing_away));
        Frame { caption: self.caption, figure: sketch.finish(), panels, ..Frame::default() }
    }
}

impl Composing {
    pub(super) fn first_pair(&self, id: RuleId, title: &str) -> Pair<'_> {
        let first = &self.loaded.first;
        Pair::new(&first.transducer, first.transducer.rule(id), title).tagged(first.tags(id))
    }

    /// A rule of the prepared N.
    pub(super) fn second_pair(&self, id: RuleId, title: &str) -> Pair<'_> {
        let prepared = &self.composed().prepared;
        let tags = prepared.notes[id.index()].source.map(|source| self.loaded.last().tags(source));
        Pair::new(&prepared.transducer, prepared.transducer.rule(id), title)
            .tagged(tags.unwrap_or_default())
    }

    pub(super) fn made_pair<'a>(&'a self, made: &'a Made, title: &str) -> Pair<'a> {
        let tags = with_rules(Tags::default(), self.sources(&made.origin));
        Pair::new(&self.composed().working, &made.rule, title).tagged(tags)
    }

    fn sources(&self, origin: &Origin) -> Vec<usize> {
        sources(origin, &self.composed().prepared, self.loaded.first.transducer.rule_count())
    }

    pub(super) fn state(&self, state: StateId) -> &str {
        self.composed().working.state_name(state)
    }

    /// Part of a left side of the prepared N, as code.
    pub(super) fn pattern(&self, id: RuleId, at: usize) -> String {
        let names = &self.composed().prepared.transducer;
        let rule = names.rule(id);
        let first_variable = variable_numbers(&rule.left)[at] as usize;
        code(&side_text(names, rule, term::subterm(&rule.left, at), first_variable), 50)
    }

    pub(super) fn right_side(pair: &Pair) -> String {
        code(&side_text(pair.names, pair.rule, &pair.rule.right, 0), 50)
    }

    /// The rules that a step is about, as they were written.
    fn origin(&self, step: &Step) -> Origin {
        let of = |site: Option<Site>, rule| Origin {
            first: site.iter().map(|site| site.rule).collect(),
            second: [rule].into_iter().collect(),
        };
        match *step {
            Step::Reverse(rule) => {
                Origin { first: [rule].into_iter().collect(), ..Origin::default() }
            }
            Step::Compatible { rule, site } => of(site, rule),
            Step::Clash { rule, site, .. } => of(Some(site), rule),
            Step::LeftWhole(rule)
            | Step::LookAhead { rule, .. }
            | Step::Cut { rule, .. }
            | Step::Project(rule) => of(None, rule),
            Step::Commit { ref origin, .. } => origin.clone(),
            // Of the rules that led to a choice, only the chosen one is part of this step.
            Step::Fuse { ref made, choice: Some(number) } => {
                let earlier = self
                    .commitment(number)
                    .map_or(0, |(_, origin)| origin.inherited().len().saturating_sub(1));
                Origin {
                    first: made.origin.first[earlier..].into(),
                    second: made.origin.second.clone(),
                }
            }
            Step::Fuse { ref made, .. }
            | Step::StillCopies(ref made)
            | Step::MergeRules { into: ref made, .. } => made.origin.clone(),
            // The step is about states, and its rule is only a sample of theirs.
            Step::MergeStates { .. } => Origin::default(),
            Step::Trim { example: ref made, .. }
            | Step::Expand { from: ref made, .. }
            | Step::Factor { into: ref made, .. } => made.origin.clone(),
        }
    }

    pub(super) fn step_frame(&self, step: &Step, number: usize) -> Frame {
        let origin = self.origin(step);
        let overlaid = match *step {
            Step::Compatible { rule, site: Some(site) } => Some(self.overlaid(rule, site, None)),
            Step::Clash { rule, site, overhang } => Some(self.overlaid(rule, site, Some(overhang))),
            _ => None,
        };
        let sketch = &mut Sketch::new(number);
        let told = match &overlaid {
            Some(overlaid) => overlaid.draw(sketch),
            None => self.draw(step, sketch),
        };
        let mut frame = Frame { rules: self.sources(&origin), ..told.with(sketch) };
        frame.panels.extend(overlaid.map(|overlaid| overlaid.panel()));
        if !matches!(step, Step::MergeStates { .. }) {
            frame.panels.push(self.origin_panel(&origin));
        }
        if let Step::Expand { into: rules, .. } | Step::Factor { from: rules, .. } = step {
            let lines =
                rules.iter().take(12).map(|made| rule_line(&self.composed().working, &made.rule));
            frame.panels.push(
                Panel::new("Rules of this step", vec![Block::List(lines.collect())])
                    .detail(rules.len().to_string()),
            );
        }
        frame
    }

    /// Draws a step that is not an overlay.
    fn draw(&self, step: &Step, sketch: &mut Sketch) -> Told {
        match *step {
            Step::Reverse(id) => self.draw_reversal(id, sketch),
            Step::Compatible { rule, .. } | Step::Clash { rule, .. } => {
                let pair = self.second_pair(rule, "rule of N");
                sketch.pair(&pair);
                let caption = if pair.rule.is_epsilon() {
                    "This rule of N reads no symbol, so it cannot look past a right side of M."
                        .into()
                } else {
                    format!(
                        "Nothing that M writes unifies with {}, so this rule of N needs no cut.",
                        self.pattern(rule, 0)
                    )
                };
                Told::new(caption, "")
            }
            Step::LeftWhole(rule) => {
                sketch.pair(&self.second_pair(rule, "rule of N"));
                let caption = "This rule of N copies or deletes, so it is not cut: M will be run ahead \
                               until the whole left side can be seen.";
                Told::new(caption, "")
            }
            Step::LookAhead { rule, at, upper } => self.draw_look_ahead(rule, at, upper, sketch),
            Step::Cut { rule, at, output_at, upper, lower } => {
                self.draw_cut(rule, [at, output_at], [upper, lower], sketch)
            }
            Step::Project(id) => self.draw_projection(id, sketch),
            Step::Commit { number, ref piece, ref origin } => {
                self.draw_choice(number, piece, origin, sketch)
            }
            Step::Fuse { ref made, choice } => self.draw_fusion(made, choice, sketch),
            _ => self.draw_tidying(step, sketch),
        }
    }

    fn draw_reversal(&self, id: RuleId, sketch: &mut Sketch) -> Told {
        let pair = self.first_pair(id, "rule of M");
        let drawn = sketch.styled(&pair, tinted(Side::Right));
        if pair.rule.uses().iter().any(|&uses| uses != 1) {
            let caption = "This rule of M copies or deletes, so it has no reversal, but its right side \
                           is compared with N all the same.";
            return Told::new(caption, "");
        }
        let reversed = pair.rule.reversed(|state, _| state);
        let origins =
            [[&drawn.left[..1], &drawn.right].concat(), [drawn.left, drawn.right].concat()];
        sketch.end_row().beat(Beat::of_rows(0..1)).out_of(origins);
        sketch.styled(
            &Pair::new(pair.names, &reversed, "reversed").tagged(pair.tags.clone()),
            tinted(Side::Left),
        );
        let text = code(&side_text(pair.names, &reversed, &reversed.left, 0), 60);
        Told::new(
            format!(
                "Reversed, this rule of M has what it writes, {text}, as its left side. In the next phase it is found by that side, whenever N wants to read such a tree."
            ),
            "The two sides swap, and each state stays with its variable. The reversed rules are an index: they come back \
             wherever a rule of N is laid over M’s, and are not part of the result.",
        )
    }
}
