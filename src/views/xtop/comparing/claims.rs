//! The steps of the proof: one for each claim and each way to read the root.

use super::Compared;
use crate::contract::{Action, Block, Entry, Frame, Panel, code, current_if};
use crate::draw::{Colour, Figure, Form, Lens, Mark, Part as Drawn, Picture, Tone};
use crate::prose::listed;
use crate::tree::{NodeId, Tree};
use crate::xtop::algorithms::equivalence::{Equation, Part, Step};
use crate::xtop::term_text;

/// So many claims are drawn at the end.
const MOST_DRAWN: usize = 4;
const WHOLE: Lens = Lens { centre: NodeId::ROOT, nodes: 200 };

/// `t`, its second child `t2`, or that one's first child `t2.1`.
fn subtree(path: &[usize]) -> String {
    format!("t{}", Vec::from_iter(path.iter().map(|child| (child + 1).to_string())).join("."))
}

impl Compared {
    /// Each call is a state over the subtree that it reads.
    fn marks(&self, output: &Tree<Part>) -> Tree<Mark> {
        let transducers = self
            .machines
            .each_ref()
            .map(|machine| machine.as_ref().map(|machine| &machine.transducer));
        Tree::unfold((NodeId::ROOT, false), |(node, is_read)| match output.label(node) {
            Part::Symbol(label) => (
                Mark::new(label.as_str()),
                Vec::from_iter(output.children(node).iter().map(|&child| (child, false))),
            ),
            Part::Call { path, .. } if is_read => {
                (Mark { form: Form::Variable, ..Mark::new(subtree(path)) }, Vec::new())
            }
            Part::Call { side, state, .. } => {
                let is_taken =
                    *side == 1 && transducers[0].is_some_and(|first| first.states.contains(state));
                let name = format!("{state}{}", if is_taken { "′" } else { "" });
                (
                    Mark { form: Form::State, colour: Some(Colour::nth(*side)), ..Mark::new(name) },
                    vec![(node, true)],
                )
            }
        })
    }

    fn text(&self, output: &Tree<Part>) -> String {
        term_text(&self.marks(output).map(|_, mark| mark.label.as_str().into()))
    }

    fn equation(&self, [left, right]: &Equation) -> String {
        code(&format!("{} = {}", self.text(left), self.text(right)), 90)
    }

    fn picture(&self, output: &Tree<Part>, name: &'static str) -> Picture {
        let marks = self.marks(output);
        Picture::of(&marks, WHOLE, |node| marks.label(node).clone()).named(name)
    }

    /// Each claim with the first step that is about it.
    fn claims(&self) -> Vec<(usize, &Equation)> {
        let mut claims =
            Vec::from_iter(self.finding.steps.iter().map(|step| &step.claim).enumerate());
        claims.dedup_by_key(|(_, claim)| *claim);
        claims
    }
}

pub(super) fn frame(compared: &Compared, number: usize) -> Frame {
    let steps = &compared.finding.steps;
    let Step { claim, root: (label, arity), rules, written, left } = &steps[number];
    let input = Tree::unfold(None, |child: Option<usize>| match child {
        Some(child) => (Mark { form: Form::Variable, ..Mark::new(subtree(&[child])) }, Vec::new()),
        None => (
            Mark { tone: Tone::Current, ..Mark::new(label.as_str()) },
            (0..*arity).map(Some).collect(),
        ),
    });
    let opening = match number.checked_sub(1).map(|before| steps[before].claim == *claim) {
        None => format!("The claim is that {} for every input t.", compared.equation(claim)),
        Some(false) => format!("The next claim is {}.", compared.equation(claim)),
        Some(true) => format!("Here is another case of {}.", compared.equation(claim)),
    };
    let outcome = match left.as_deref() {
        None => "These differ, at least on the smallest such tree.".into(),
        Some([]) => "These are the same.".into(),
        Some(claims) => {
            let claim = |(child, claim): &(usize, Equation)| {
                format!("{} for the subtree t{}", compared.equation(claim), child + 1)
            };
            format!(
                "What both have written cancels, which leaves {}.",
                listed(claims.iter().take(MOST_DRAWN).map(claim))
            )
        }
    };
    let case = code(&term_text(&input.map(|_, mark| mark.label.as_str().into())), 40);
    let [first, second] = written.each_ref().map(|side| code(&compared.text(side), 60));
    let caption = format!(
        "{opening} If t is {case}, its left side becomes {first} and its right side {second}. {outcome}"
    );
    let side = |side: usize, name| {
        compared.picture(&written[side], name).titled(compared.text(&claim[side])).into()
    };
    let figure = Figure::default().row([
        Picture::of(&input, WHOLE, |node| input.label(node).clone()).titled("t").into(),
        Drawn::Sign("⇒".into()),
        side(0, "first"),
        Drawn::Sign(if left.is_some() { "=" } else { "≠" }.into()),
        side(1, "second"),
    ]);
    let used = Vec::from_iter(
        rules.iter().filter_map(|&(side, rule)| Some((compared.machines[side].as_ref()?, rule))),
    );
    let panel = Panel::new(
        "Rules",
        vec![Block::List(used.iter().map(|(machine, rule)| machine.entry(*rule)).collect())],
    );
    let rules = used.iter().flat_map(|(machine, rule)| machine.sources(*rule)).collect();
    Frame { caption, figure, panels: vec![panel], rules, ..Frame::default() }
}

/// The first few claims, as the picture of a finished proof.
pub(super) fn all(compared: &Compared) -> Figure {
    const NAMES: [[&str; 2]; MOST_DRAWN] = [
        ["first", "second"],
        ["first 2", "second 2"],
        ["first 3", "second 3"],
        ["first 4", "second 4"],
    ];
    let rows = compared.claims().into_iter().zip(NAMES);
    let figure = rows.fold(Figure::default(), |figure, ((_, [left, right]), names)| {
        figure.row([
            compared.picture(left, names[0]).into(),
            Drawn::Sign("=".into()),
            compared.picture(right, names[1]).into(),
        ])
    });
    Figure { fit: crate::draw::Fit::Abreast, ..figure }
}

/// The claims that have been taken up by `step`.
pub(super) fn panel(compared: &Compared, step: usize) -> Option<Panel> {
    let steps = &compared.finding.steps;
    let claims =
        Vec::from_iter(compared.claims().into_iter().take_while(|&(first, _)| first <= step));
    let entry = |(number, &(first, claim)): (usize, &(usize, &Equation))| {
        let mut cases =
            steps[first..].iter().take(step + 1 - first).take_while(|case| case.claim == *claim);
        let tone = if cases.any(|case| case.left.is_none()) {
            Tone::Bad
        } else {
            current_if(number + 1 == claims.len() && step < steps.len())
        };
        Entry { tone, ..Entry::button(compared.equation(claim), Action::Step(first)) }
    };
    let entries = Vec::from_iter(claims.iter().enumerate().map(entry));
    let weights = if compared.weighs { " The weights are compared afterwards." } else { "" };
    let note = Block::Text(format!(
        "A claim is taken up only if it does not follow from the earlier ones.{weights}"
    ));
    (!entries.is_empty()).then(|| {
        Panel::new("Claims", vec![Block::List(entries), note]).detail(claims.len().to_string())
    })
}
