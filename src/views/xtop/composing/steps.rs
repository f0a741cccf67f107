//! The caption and figure of each step of a composition.

use super::super::machine::with_rules;
use super::super::sketch::{Pair, Side, Sketch};
use super::super::wording::{rule_line, rules, side_text};
use super::{Composing, distinct, sources};
use crate::contract::{Block, Frame, Panel, code};
use crate::draw::{Edge, Mark, Note, Tags, Tone};
use crate::prose::shortened;
use crate::tiburon::term::{self, Node, StateId};
use crate::xtop::compose::{Made, Origin, Piece, Site, Step, meetings, variable_numbers};
use crate::xtop::{Rule, RuleId, Transducer};

/// The title of a rule that is drawn for `count` of them.
pub(super) fn one_of(title: &str, count: usize) -> String {
    if count > 1 { format!("{title}, 1 of {count}") } else { title.into() }
}

impl Composing {
    pub(super) fn first_pair(&self, id: RuleId, title: &str) -> Pair<'_> {
        let first = &self.loaded.first;
        Pair::new(&first.transducer, first.transducer.rule(id), title).tagged(first.tags(id))
    }

    /// A rule of the prepared N.
    fn second_pair(&self, id: RuleId, title: &str) -> Pair<'_> {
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

    /// The rules that a step is about, as they were written.
    fn origin(step: &Step) -> Origin {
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
            Step::Fuse { ref made, .. }
            | Step::StillCopies(ref made)
            | Step::MergeRules { into: ref made, .. } => made.origin.clone(),
            Step::Trim { example: ref made, .. }
            | Step::MergeStates { example: ref made, .. }
            | Step::Expand { from: ref made, .. }
            | Step::Factor { into: ref made, .. } => made.origin.clone(),
        }
    }

    pub(super) fn step_frame(&self, step: &Step, number: usize) -> Frame {
        let origin = Self::origin(step);
        let mut frame = Frame { rules: self.sources(&origin), ..Frame::default() };
        let overlaid = match *step {
            Step::Compatible { rule, site: Some(site) } => Some(self.overlaid(rule, site, None)),
            Step::Clash { rule, site, overhang } => Some(self.overlaid(rule, site, Some(overhang))),
            _ => None,
        };
        if let Some(overlaid) = overlaid {
            (frame.caption, frame.figure) = (overlaid.caption(), overlaid.figure(number));
            frame.panels.push(overlaid.panel());
        } else {
            let mut sketch = Sketch::new(number);
            frame.caption = self.draw(step, &mut sketch);
            frame.figure = sketch.finish();
        }
        frame.panels.push(self.origin_panel(&origin));
        if let Step::Expand { into: rules, .. } | Step::Factor { from: rules, .. } = step {
            let lines =
                rules.iter().take(12).map(|made| rule_line(&self.composed().working, &made.rule));
            frame.panels.insert(
                0,
                Panel::new("Rules of this step", vec![Block::List(lines.collect())])
                    .detail(rules.len().to_string()),
            );
        }
        frame
    }

    /// Draws a step that is not an overlay, and gives its caption.
    fn draw(&self, step: &Step, sketch: &mut Sketch) -> String {
        match *step {
            Step::Reverse(id) => self.draw_reversal(id, sketch),
            Step::Compatible { rule, .. } | Step::Clash { rule, .. } => {
                sketch.pair(&self.second_pair(rule, "rule of N"));
                if self.composed().prepared.transducer.rule(rule).is_epsilon() {
                    "This rule of N reads no symbol, so it cannot look past a right side of M."
                        .into()
                } else {
                    format!(
                        "Nothing that M writes unifies with {}, so this rule of N needs no cut.",
                        self.pattern(rule, 0)
                    )
                }
            }
            Step::LeftWhole(rule) => {
                sketch.pair(&self.second_pair(rule, "rule of N"));
                "This rule of N copies or deletes, so it is not cut: M will be run ahead until the whole left side can be seen.".into()
            }
            Step::LookAhead { rule, at, upper } => {
                self.draw_cut(rule, at, None, sketch);
                self.draw_prepared(upper, "with look-ahead", sketch);
                format!(
                    "Case (i): {} has no variable and no output to take with it, so it is cut off and kept as a look-ahead.",
                    self.pattern(rule, at)
                )
            }
            Step::Cut { rule, at, output_at, upper, lower } => {
                self.draw_cut(rule, at, Some(output_at), sketch);
                self.draw_prepared(upper, "above the cut", sketch);
                self.draw_prepared(lower, "below the cut", sketch);
                let names = &self.composed().prepared.transducer;
                let shared = if names.rule(upper).copied().is_some() {
                    ", while copies of it fetch its other parts"
                } else {
                    ""
                };
                format!(
                    "Case (ii): {} is cut off and left to the new state `{}`{shared}.",
                    self.pattern(rule, at),
                    names.state_name(names.rule(lower).state)
                )
            }
            Step::Project(id) => {
                let pair = self.second_pair(id, "projection");
                let (next, child) =
                    term::calls(&pair.rule.right).next().unwrap_or((pair.rule.state, 0));
                let (own, next) =
                    (pair.names.state_name(pair.rule.state), pair.names.state_name(next));
                sketch.pair(&pair);
                format!(
                    "The projection state `{own}` writes nothing: it walks to child {} and goes on in state `{next}`.",
                    child + 1
                )
            }
            Step::Commit { number, ref piece, ref origin } => {
                self.draw_commitment(number, piece, origin, sketch)
            }
            Step::Fuse { ref made, is_committed } => self.draw_fusion(made, is_committed, sketch),
            _ => self.draw_tidying(step, sketch),
        }
    }

    fn draw_reversal(&self, id: RuleId, sketch: &mut Sketch) -> String {
        let pair = self.first_pair(id, "rule of M");
        let reversed = pair.rule.reversed(|state, _| state);
        sketch.pair(&pair);
        if pair.rule.uses().iter().any(|&uses| uses != 1) {
            return "This rule of M copies or deletes, so it has no reversal, but its right side is compared with N all the same.".into();
        }
        sketch.pair(&Pair::new(pair.names, &reversed, "reversed").tagged(pair.tags.clone()));
        let text = side_text(pair.names, &reversed, &reversed.left, 0);
        format!(
            "Reversed, this rule of M reads {}, which can be compared with what N reads.",
            code(&text, 60)
        )
    }

    fn draw_cut(&self, rule: RuleId, at: usize, output_at: Option<usize>, sketch: &mut Sketch) {
        let style = |side, position, mark: &mut Mark| {
            if Some(position) == if side == Side::Left { Some(at) } else { output_at } {
                (mark.edge, mark.tone) = (Edge::Cut, Tone::Current);
            }
        };
        sketch.styled(&self.second_pair(rule, "rule of N"), style).end_row();
    }

    /// A rule of the prepared N, with a note on each variable that has a look-ahead.
    fn draw_prepared(&self, id: RuleId, title: &str, sketch: &mut Sketch) {
        let (pair, wanted) =
            (self.second_pair(id, title), &self.composed().prepared.notes[id.index()].wanted);
        let (uses, numbers) = (pair.rule.uses(), variable_numbers(&pair.rule.left));
        let style = |side, position: usize, mark: &mut Mark| {
            let there = meetings(wanted, &pair.rule.left)
                .find(|it| side == Side::Left && it.pattern == position);
            if let Some(there) = there.filter(|_| uses[numbers[position] as usize] == 0) {
                let text = side_text(pair.names, pair.rule, term::subterm(wanted, there.output), 0);
                mark.notes
                    .push(Note::new(format!("must be {}", shortened(&text, 22)), Tone::Current));
            }
        };
        sketch.styled(&pair, style);
    }

    fn draw_commitment(
        &self,
        number: usize,
        piece: &Piece,
        origin: &Origin,
        sketch: &mut Sketch,
    ) -> String {
        let (first, name) = (&self.loaded.first.transducer, format!("ρ{}", number + 1));
        // M's states, their free twins, and then the new state.
        let twins = first.states.iter().map(|state| format!("{state}°").into());
        let states: Vec<_> =
            first.states.iter().cloned().chain(twins).chain([name.as_str().into()]).collect();
        let numbers = variable_numbers(&piece.prefix);
        let right = term::map_calls(&piece.output, |state, at| Node::Call(state, numbers[at]));
        let rule = Rule::new(StateId::new(states.len() - 1), piece.prefix.clone(), right, None);
        let names = Transducer::new(first.symbols.clone(), states, Vec::new(), false);
        let waiting = origin.second.last().copied();
        if let Some(waiting) = waiting {
            self.draw_prepared(waiting, "this rule of N cannot finish yet", sketch);
        }
        sketch.end_row().pair(&Pair::new(&names, &rule, "the only rule of the new state"));
        let text = side_text(&names, &rule, &rule.right, 0);
        format!(
            "M chooses now, and pays once: the new state `{name}` can only write {}, so all who read it will agree.",
            code(&text, 60)
        )
    }

    fn draw_fusion(&self, made: &Made, is_committed: bool, sketch: &mut Sketch) -> String {
        let (first, second) = (
            distinct(made.origin.first.iter().copied()),
            distinct(made.origin.second.iter().copied()),
        );
        let firsts: Vec<_> = first.iter().map(|&id| self.first_pair(id, "M")).collect();
        let seconds: Vec<_> = second.iter().map(|&id| self.second_pair(id, "N")).collect();
        self.draw_sources(&firsts, &seconds, sketch);
        sketch.pair(&self.made_pair(made, "fused"));
        let weight = self.composed().working.shown_weight(&made.rule);
        let weight = weight.map(|weight| format!(", with weight {weight}")).unwrap_or_default();
        let (state, reading) = (self.state(made.rule.state), rules(made.origin.second.len()));
        if made.origin.second.is_empty() {
            format!(
                "This rule of M writes no symbol, so N waits, and state `{state}` only moves down{weight}."
            )
        } else if is_committed {
            format!(
                "State `{state}` knows what M has chosen, and {reading} of N can read it{weight}."
            )
        } else {
            let choices = if made.origin.first.len() > 1 { ", M’s next choice" } else { "" };
            let left =
                code(&side_text(&self.composed().working, &made.rule, &made.rule.left, 0), 30);
            format!(
                "A rule of M{choices} and {reading} of N fuse into one rule, in which `{state}` reads {left}{weight}."
            )
        }
    }

    /// A rule of M beside a rule of N. The rest are listed in a panel.
    pub(super) fn draw_sources(&self, first: &[Pair], second: &[Pair], sketch: &mut Sketch) {
        for pairs in [first, second] {
            let Some(pair) = pairs.first() else { continue };
            sketch.pair(&Pair { title: one_of(&pair.title, pairs.len()), ..pair.clone() });
        }
        sketch.end_row();
    }
}
