//! The steps that cut a rule of N, and those that make M choose for the parts.

use super::super::sketch::{Drawn, Pair, Side, Sketch};
use super::super::wording::side_text;
use super::Composing;
use super::steps::{SECOND_TINT, Told, tinted};
use crate::contract::code;
use crate::draw::{Beat, Edge, Mark, Note, Tone};
use crate::prose::{listed, shortened};
use crate::xtop::algorithms::compose::{
    Origin, Piece, Step, choice_name, meetings, variable_numbers,
};
use crate::xtop::term;
use crate::xtop::term::{Node, StateId};
use crate::xtop::{Rule, RuleId, Transducer};

/// A choice state of M as a transducer with its one rule.
pub(super) struct Choice {
    names: Transducer,
    rule: Rule,
}

impl Choice {
    pub fn pair(&self, title: &str) -> Pair<'_> {
        Pair::new(&self.names, &self.rule, title)
    }
}

impl Composing {
    pub(super) fn draw_look_ahead(
        &self,
        id: RuleId,
        at: usize,
        upper: RuleId,
        sketch: &mut Sketch,
    ) -> Told {
        let whole = self.draw_whole(id, [Some(at), None], sketch);
        self.draw_upper(id, &whole, [Some(at), None], upper, "with a look-ahead", sketch);
        Told::new(
            format!(
                "The rule is cut where M’s right side ends. Nothing in its output comes from {}, so that part needs no \
                 state: it is cut off and kept as a look-ahead.",
                self.pattern(id, at)
            ),
            "The look-ahead is checked when the rule is fused: M’s next rule must write what it asks for. Each rule numbers \
             its variables from x0, so they may change their names.",
        )
    }

    /// `cuts` are positions in the left and the right side.
    pub(super) fn draw_cut(
        &self,
        id: RuleId,
        cuts: [usize; 2],
        [upper, lower]: [RuleId; 2],
        sketch: &mut Sketch,
    ) -> Told {
        let whole = self.draw_whole(id, cuts.map(Some), sketch);
        self.draw_upper(id, &whole, cuts.map(Some), upper, "above the cut", sketch);
        sketch.styled(&self.second_pair(lower, "below the cut"), |side, at, mark| {
            mark.region = Some(SECOND_TINT);
            mark.born_from = Some(whole.key(side, cuts[side as usize] + at));
        });
        let names = &self.composed().prepared.transducer;
        let (state, upper) = (names.rule(lower).state, names.rule(upper));
        let shared = variable_numbers(&upper.left)[cuts[0]] as usize;
        let others =
            term::calls(&upper.right).filter(|&(other, var)| var == shared && other != state);
        let others = listed(others.map(|(other, _)| code(names.state_name(other), 30)));
        let (part, state) = (self.pattern(id, cuts[0]), names.state_name(state));
        let cut = format!(
            "The rule comes apart where M’s right side ends: {part} is cut off and left to the new state `{state}`."
        );
        let numbering = "The slash on the right marks the output that moves to the new state, and what is ringed is new. \
 Each rule numbers its variables from x0, so they change their names.";
        if others.is_empty() {
            return Told::new(
                format!("{cut} The upper rule now stops at a variable, and calls `{state}` on it."),
                format!(
                    "One after the other, the two rules do what the old one did, and neither reads as deep. {numbering}"
                ),
            );
        }
        Told::new(
            format!(
                "{cut} But `{state}` can fill only one place of the output, and other places also need something from under the cut. So {others} reads that same subtree for them."
            ),
            format!(
                "A state writes one subtree, in one place. This rule puts what is under the cut in several places, so it needs a \
                 call for each, all on `{}`: it has become a copying rule. The new state takes the largest place, or else the one that \
                 calls the rule’s own state; each other place gets a projection, which the next step shows. {numbering}",
                upper.variable_name(shared)
            ),
        )
    }

    /// The rule before it is cut, alone at first and then making way for its parts.
    fn draw_whole(&self, id: RuleId, cuts: [Option<usize>; 2], sketch: &mut Sketch) -> Drawn {
        let pair = self.second_pair(id, "rule of N");
        let drawn = sketch.styled(&pair, |side, at, mark| {
            let Some(cut) = cuts[side as usize] else { return };
            mark.region =
                (cut..term::end(side.of(pair.rule), cut)).contains(&at).then_some(SECOND_TINT);
            mark.edge = if at == cut { Edge::Cut } else { Edge::Solid };
        });
        sketch.end_row().beat(Beat::of_rows(0..1)).beat(Beat::of_rows(1..2));
        drawn
    }

    fn draw_upper(
        &self,
        id: RuleId,
        whole: &Drawn,
        cuts: [Option<usize>; 2],
        upper: RuleId,
        title: &str,
        sketch: &mut Sketch,
    ) {
        let old = self.composed().prepared.transducer.rule(id);
        let new = self.composed().prepared.transducer.rule(upper);
        let is_new = |side: Side, at: usize| matches!(side.of(new)[at], Node::Call(state, _) if term::calls(&old.right).all(|call| call.0 != state));
        sketch.out_of([whole.left[..1].to_vec()]);
        self.draw_prepared(upper, (title, false), sketch, |side, at, mark| {
            match cuts[side as usize] {
                Some(cut) if at == cut || is_new(side, at) => mark.tone = Tone::Current,
                Some(cut) if at > cut => {
                    mark.born_from =
                        Some(whole.key(side, at - 1 + term::end(side.of(old), cut) - cut))
                }
                _ => mark.born_from = Some(whole.key(side, at)),
            }
        });
    }

    /// A rule of the prepared N, with a note on each variable that has a look-ahead.
    pub(super) fn draw_prepared(
        &self,
        id: RuleId,
        (title, is_minor): (&str, bool),
        sketch: &mut Sketch,
        style: impl Fn(Side, usize, &mut Mark),
    ) -> Drawn {
        let (pair, wanted) = (
            self.second_pair(id, title).minor_if(is_minor),
            &self.composed().prepared.notes[id.index()].wanted,
        );
        let (uses, numbers) = (pair.rule.uses(), variable_numbers(&pair.rule.left));
        sketch.styled(&pair, |side, at, mark| {
            let there = meetings(wanted, &pair.rule.left)
                .find(|meeting| side == Side::Left && meeting.pattern == at);
            if let Some(there) = there.filter(|_| uses[numbers[at] as usize] == 0) {
                let text = side_text(pair.names, pair.rule, term::subterm(wanted, there.output), 0);
                mark.notes
                    .push(Note::new(format!("must be {}", shortened(&text, 22)), Tone::Current));
            }
            style(side, at, mark);
        })
    }

    pub(super) fn draw_projection(&self, id: RuleId, sketch: &mut Sketch) -> Told {
        let pair = self.second_pair(id, "projection");
        let (next, child) = term::calls(&pair.rule.right).next().unwrap_or((pair.rule.state, 0));
        let [own, next] = [pair.rule.state, next].map(|state| pair.names.state_name(state));
        sketch.pair(&pair);
        Told::new(
            format!(
                "The new state `{own}` is a projection: it writes nothing, steps down to child {}, which is `{}`, and hands that to state `{next}`. \
                 So the upper rule still gets that child from under the cut.",
                child + 1,
                pair.rule.variable_name(child)
            ),
            "Its name says what it does: the state to go on in, a slash, and the number of the child, counted from 1. It leaves the other children to \
 other calls, so by itself it is a deleting rule.",
        )
    }

    pub(super) fn commitment(&self, wanted: usize) -> Option<(&Piece, &Origin)> {
        self.composed().steps.iter().find_map(|step| match step {
            Step::Commit { number, piece, origin } if *number == wanted => Some((piece, origin)),
            _ => None,
        })
    }

    pub(super) fn choice(&self, number: usize, piece: &Piece) -> Choice {
        let first = &self.loaded.first.transducer;
        // M's states, their free twins, and then the new state.
        let twins = first.states.iter().map(|state| format!("{state}°").into());
        let states: Vec<_> =
            first.states.iter().cloned().chain(twins).chain([choice_name(number).into()]).collect();
        let numbers = variable_numbers(&piece.prefix);
        let right = term::map_calls(&piece.output, |state, at| Node::Call(state, numbers[at]));
        let rule = Rule::new(StateId::new(states.len() - 1), piece.prefix.clone(), right, None);
        Choice { names: Transducer::new(first.symbols.clone(), states, Vec::new(), false), rule }
    }

    pub(super) fn draw_choice(
        &self,
        number: usize,
        piece: &Piece,
        origin: &Origin,
        sketch: &mut Sketch,
    ) -> Told {
        if let Some(&chosen) = origin.first.last() {
            let drawn =
                sketch.styled(&self.first_pair(chosen, "M chooses this rule"), tinted(Side::Right));
            sketch.end_row().beat(Beat::of_rows(0..1)).out_of([drawn.left, drawn.right]);
        }
        let (choice, name) = (self.choice(number, piece), choice_name(number));
        let pair = choice.pair("the only rule of the new state");
        sketch.styled(&pair, tinted(Side::Right));
        Told::new(
            format!(
                "M’s choice is kept in a new choice state. `{name}` has only this one rule, so every state of N that reads its \
                 output sees the same {}.",
                Self::right_side(&pair)
            ),
            "There is one such state for each rule that M could choose here; “Choice states” lists them. If the chosen rule has a weight, that is counted where \
             the choice is made. The new rule has none, so reading it twice does not count the weight twice.",
        )
    }
}
