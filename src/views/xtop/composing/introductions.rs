//! What composition is for, and then what problem each of its phases solves.

use super::super::sketch::{Side, Sketch, side_marks, tree_of};
use super::Composing;
use super::example::{Example, patched, plain};
use super::steps::{FIRST_TINT, SECOND_TINT, Told, tinted};
use crate::contract::{Frame, code};
use crate::draw::{Edge, Form, Mark, Note, Tone};
use crate::prose::{counted, listed};
use crate::tree::NodeId;
use crate::xtop::algorithms::compose::{Meeting, Origin, Site, Step};
use crate::xtop::term;
use crate::xtop::term::Node;
use crate::xtop::{RuleId, Transducer, term_text};

/// Keeps these figures' keys apart from those of the steps.
const FIRST_SKETCH: usize = 1 << 24;

impl Composing {
    pub(super) fn opening_frame(&self) -> Frame {
        let [m, n] = [&self.loaded.first, self.loaded.last()]
            .map(|machine| counted(machine.transducer.rule_count(), "rule"));
        let sketch = &mut Sketch::new(0);
        let goal = format!(
            "From M’s {m} and N’s {n} we make one transducer that goes straight from the input to the output."
        );
        let caption = if let Some(Example { first, second, .. }) = self.example() {
            sketch.tree(&plain(&first.replay.input, Tone::Plain), "your tree");
            sketch.sign("→").tree(&plain(&first.output, Tone::Faded), "an output of M");
            sketch.sign("→").tree(&plain(&second.output, Tone::Plain), "an output of N for that");
            format!(
                "M rewrites your tree, and N rewrites the result. {goal} It never writes the tree in between."
            )
        } else {
            self.draw_two_rules(sketch);
            format!("M rewrites a tree, and N rewrites the result. {goal}")
        };
        Told::new(caption, "").with(sketch)
    }

    fn first_clash(&self) -> Option<(RuleId, Site, Meeting)> {
        self.composed().steps.iter().find_map(|step| match *step {
            Step::Clash { rule, site, overhang } => Some((rule, site, overhang)),
            _ => None,
        })
    }

    /// A rule of M and one of N that reads its output, if there is such a pair.
    pub(super) fn draw_two_rules(&self, sketch: &mut Sketch) {
        let meeting = self.first_clash().map(|(rule, site, _)| (site.rule, rule)).or_else(|| {
            self.composed().steps.iter().find_map(|step| match *step {
                Step::Compatible { rule, site } => Some((site?.rule, rule)),
                _ => None,
            })
        });
        let (first, second) = meeting.unwrap_or((RuleId::new(0), RuleId::new(0)));
        if self.loaded.first.transducer.rule_count() > 0
            && self.loaded.last().transducer.rule_count() > 0
        {
            sketch.styled(&self.first_pair(first, "a rule of M"), tinted(Side::Right));
            sketch.end_row().styled(&self.written_pair(second, "a rule of N"), tinted(Side::Left));
        }
    }

    /// For the phase whose first step is at `place`.
    pub(super) fn introduction(&self, place: usize) -> Frame {
        let sketch = &mut Sketch::new(FIRST_SKETCH + place);
        let told = match self.step(place) {
            None | Some(Step::Reverse(_)) => self.why_reverse(sketch),
            Some(Step::Compatible { .. } | Step::Clash { .. } | Step::LeftWhole(_)) => {
                self.why_compare(sketch)
            }
            Some(Step::Cut { .. } | Step::LookAhead { .. } | Step::Project(_)) => {
                self.why_cut(sketch)
            }
            Some(Step::Commit { origin, .. }) => self.why_agree(origin, sketch),
            Some(Step::Fuse { .. }) => self.why_fuse(sketch),
            Some(_) => self.why_tidy(sketch),
        };
        told.with(sketch)
    }

    fn why_reverse(&self, sketch: &mut Sketch) -> Told {
        self.draw_two_rules(sketch);
        Told::new(
            "N reads what M writes, so the two meet at M’s right sides and N’s left sides, tinted here. Rules are looked up by \
             their left sides, so M is reversed first. The next phase uses that to find the rules of M that write what N reads.",
            "In a rule, the rounded nodes are states and the boxes are variables. A state says which rules may go on with the subtree under it. A dashed line shows where a variable’s subtree goes.",
        )
    }

    fn why_compare(&self, sketch: &mut Sketch) -> Told {
        let task = "Two rules can be fused only if the rule of M writes all that the rule of N reads, so each left side of N is now laid over those of reversed M.";
        let Some(example) = self.example() else {
            self.draw_two_rules(sketch);
            return Told::new(
                task,
                "M’s right side ends wherever it has a call: what comes there is up to later rules.",
            );
        };
        let writer = |node: NodeId| Some([example.first.writers[node.index()], 0]);
        sketch.tree(
            &patched(example.between(), FIRST_TINT, writer, |_, _| {}),
            "as M’s rules write it",
        );
        Self::draw_reading(example, false, "as N’s rules read it", sketch.sign(" "));
        let finding = match example.clashes() {
            0 => "Here each patch of N lies within one of M.",
            1 => "At the red node, a patch of N reaches from one patch of M into the next.",
            _ => {
                "At each red node, a patch of N reaches into the next patch of M: the two are out of step, for as long as the input goes on like this."
            }
        };
        Told::new(
            format!(
                "This is the tree in between for your input, with a patch for each use of a rule. {finding} {task}"
            ),
            "Wherever they appear, pink is M’s and violet is N’s. Boxes in blue, orange and green are variables.",
        )
    }

    /// The tree in between with a patch for each rule of N, or for each part of one that `is_cut`.
    fn draw_reading(example: &Example, is_cut: bool, title: &str, sketch: &mut Sketch) {
        let patch = |node: NodeId| {
            Some([
                example.readers[node.index()]?,
                if is_cut { example.first.writers[node.index()] } else { 0 },
            ])
        };
        let style = |node, mark: &mut Mark| match is_cut {
            true if example.is_clash(node) => mark.edge = Edge::Cut,
            false if example.is_clash(node) => mark.tone = Tone::Bad,
            _ => {}
        };
        sketch.tree(&patched(example.between(), SECOND_TINT, patch, style), title);
    }

    fn why_cut(&self, sketch: &mut Sketch) -> Told {
        let Some((id, site, _)) = self.first_clash() else {
            return self.why_compare(sketch);
        };
        let why = "Why not join M’s two rules instead? N’s next rule might then start inside the joined rule and reach past its end, and \
             so on for ever. Such overlaps can go on for ever, but cutting ends, because left sides only get smaller.";
        if let Some(example) = self.example().filter(|example| example.clashes() > 0) {
            Self::draw_reading(example, false, "N reads across M’s rules", sketch);
            Self::draw_reading(example, true, "cut where M’s rules end", sketch.sign("→"));
            let lost = match self.needs_cut(example) {
                true => format!(
                    "your tree would lose its output {}",
                    code(&term_text(&example.second.output), 70)
                ),
                false => "your tree would lose this derivation".into(),
            };
            let caption = format!(
                "A rule of N that reaches across two rules of M can be fused with neither, so {lost}. \
                 Cut at each slash, every part lies within one rule of M."
            );
            return Told::new(caption, why);
        }
        sketch.styled(&self.first_pair(site.rule, "M writes only this much"), tinted(Side::Right));
        let wanted = side_marks(&self.second_pair(id, ""), Side::Left, |at, mark| {
            tinted(Side::Left)(Side::Left, at, mark)
        });
        sketch.end_row().tree(&wanted, "N wants to read all this");
        let caption = format!(
            "N wants to read {} at once, but M writes it bit by bit. Left uncut, N’s rule could not be fused with either of M’s, \
             and the outputs that need it would be lost. So it is cut to fit them.",
            self.pattern(id, 0)
        );
        Told::new(caption, why)
    }

    fn why_agree(&self, origin: &Origin, sketch: &mut Sketch) -> Told {
        let why = "Making all copies follow one choice is called local determinism. Without it, the composition could give outputs or weights that M and then N do not.";
        if let Some(mixture) = self.wrong_mixture() {
            let [first, second] =
                mixture.states.map(|state| self.composed().prepared.transducer.state_name(state));
            for (subtree, state) in mixture.subtrees.iter().zip([first, second]) {
                let labels = subtree.map(|_, (label, _)| label.clone());
                let style = |node, mark: &mut Mark| {
                    mark.tone = if subtree.label(node).1 { Tone::Bad } else { Tone::Plain }
                };
                let title = format!("what M writes for {state}");
                sketch
                    .sign(" ")
                    .tree(&patched(&labels, FIRST_TINT, |_| Some([0; 2]), style), &title);
            }
            let style = |node, mark: &mut Mark| {
                mark.tone = if mixture.output.contains(mixture.mixed, node) {
                    Tone::Bad
                } else {
                    Tone::Plain
                }
            };
            sketch.sign("→").tree(&patched(&mixture.output, 0, |_| None, style), "a wrong output");
            return Told::new(
                format!(
                    "N’s states `{first}` and `{second}` read the same subtree of the tree in between, which M has yet to write. If each ran M by itself, M \
                     could choose differently for them. Your tree would then get this output, with the red part from one choice and \
                     the rest from the other. M then N never gives it, so M has to choose once, for all copies."
                ),
                why,
            );
        }
        let (first, names) = (&self.loaded.first.transducer, &self.composed().prepared.transducer);
        let waiting = origin
            .second
            .iter()
            .copied()
            .rfind(|&id| names.rule(id).copied().is_some())
            .or(origin.second.last().copied());
        let copied = waiting.and_then(|id| {
            Some((names.rule(id), names.rule(id).uses().iter().position(|&uses| uses > 1)?))
        });
        let is_copy = |node: Node| matches!((node, copied), (Node::Call(_, var), Some((_, it))) if var as usize == it);
        if let Some(id) = waiting {
            self.draw_prepared(id, ("rule of N", false), sketch, |side, at, mark| {
                if side == Side::Right && is_copy(names.rule(id).right[at]) {
                    mark.tone = Tone::Current;
                }
            });
            sketch.end_row();
        }
        let rival = origin.first.last().and_then(|&chosen| {
            sketch.styled(
                &self.first_pair(chosen, "for that subtree M may use"),
                tinted(Side::Right),
            );
            let rule = first.rule(chosen);
            first
                .rules_of(rule.state)
                .iter()
                .find(|&&other| other != chosen && first.rule(other).left == rule.left)
        });
        if let Some(&rival) = rival {
            sketch.styled(&self.first_pair(rival, "or"), tinted(Side::Right));
        }
        let Some((rule, var)) = copied else {
            let caption = "This rule of N has to see more than one rule of M writes, so M’s next rule is chosen early. \
                           The states that read on below must then get that same rule, and no other.";
            return Told::new(caption, "");
        };
        let readers = term::calls(&rule.right)
            .filter(|call| call.1 == var)
            .map(|call| code(names.state_name(call.0), 30));
        let danger = if rival.is_some() {
            "they could follow different rules"
        } else {
            "M’s work there would count twice"
        };
        Told::new(
            format!(
                "{} read the same subtree `{}`, which M has yet to write. If each ran M by itself, {danger}, although in the \
                 cascade there is only one such subtree. So M chooses once, for all copies.",
                listed(readers),
                rule.variable_name(var)
            ),
            why,
        )
    }

    fn why_fuse(&self, sketch: &mut Sketch) -> Told {
        let [p, q] = [&self.loaded.first, self.loaded.last()]
            .map(|machine| machine.transducer.state_name(Transducer::START).as_str());
        let pair = self.state(Transducer::START);
        let state = |name: &str, job: &str| {
            let notes = vec![Note::new(job, Tone::Plain)];
            (Mark { form: Form::State, notes, ..Mark::new(name) }, 1)
        };
        let input = || (Mark { form: Form::Variable, ..Mark::new("input") }, 0);
        let both = vec![
            state(q, "N reads the tree in between"),
            state(p, "M writes the tree in between"),
            input(),
        ];
        sketch.tree(&tree_of(both), "one after the other");
        sketch.sign("=").tree(&tree_of(vec![state(pair, "writes the output"), input()]), "at once");
        Told::new(
            format!(
                "Now N can read M’s right sides ahead of time, so the tree in between is never needed. Each new state is a pair: \
                 `{pair}` does at once what N’s `{q}` does to the output of M’s `{p}`."
            ),
            "We start from the pair of the two start states, and make rules for each new pair that those rules call.",
        )
    }

    fn why_tidy(&self, sketch: &mut Sketch) -> Told {
        let fused =
            self.composed().steps.iter().filter_map(|step| {
                if let Step::Fuse { made, .. } = step { Some(made) } else { None }
            });
        let count = fused.clone().count();
        for made in fused.take(2) {
            sketch.pair(&self.made_pair(made, "fused"));
        }
        let which = if self.composed().omitted == 0 {
            counted(count, "fused rule")
        } else {
            "fused rules".into()
        };
        let end = self
            .composed()
            .outcome
            .as_ref()
            .map(|finished| finished.machine.transducer.rule_count());
        let end = end
            .map(|count| format!(" That leaves {}.", counted(count, "rule")))
            .unwrap_or_default();
        Told::new(
            format!(
                "The {which} already do the job, but wastefully. What follows changes no result: useless rules go, equal \
                 ones merge, and copying is undone where it can be.{end}"
            ),
            "Fusing tried every rule of M with every rule of N that fits it. So some rules call states that lead nowhere, and there is \
             a rule for each choice of M, even where N never looks at the difference. The picture has the first two fused rules.",
        )
    }
}
