//! The type check: its verdict, and the derivation of a counterexample or of a sample.

use std::rc::Rc;

use super::super::loaded::{Loaded, failure};
use super::super::replay::Replay;
use super::Review;
use crate::automata::{Automaton, Source};
use crate::contract::{
    Action, At, Block, Entry, Failure, Frame, Panel, Question, Run, Verdict, code,
};
use crate::draw::{Figure, Part, Tone};
use crate::limits::Budget;
use crate::prose::{counted, shortened};
use crate::xtop::tree_text;

pub(super) struct Checked {
    pub holds: bool,
    /// The counterexample. If the check holds, a smallest input that has an output, unless none has.
    shown: Option<Shown>,
    /// What the inputs are called.
    inputs: &'static str,
}

struct Shown {
    replay: Replay,
    review: Review,
    input: String,
    output: String,
}

impl Checked {
    pub fn new(
        loaded: &Loaded,
        from: Option<&Automaton>,
        to: &Source,
        budget: &mut Budget,
    ) -> Result<Self, Failure> {
        let machine = loaded.whole()?;
        let (transducer, all) =
            (&machine.transducer, from.is_none().then(|| machine.transducer.all_trees()));
        let inputs = from.or(all.as_ref()).expect("without a language there are all trees");
        let mut found = transducer
            .typecheck(inputs, &to.automaton, loaded.semiring, budget)
            .map_err(failure)?;
        let holds = found.is_none();
        if holds {
            found =
                transducer.smallest_readable(inputs, loaded.semiring, budget).map_err(failure)?;
        }
        let mut shown = None;
        if let Some(found) = found {
            let review = Review::new(to, &transducer.labelled(&found.output), budget)?;
            let [input, output] = [(&found.input, &loaded.first), (&found.output, loaded.last())]
                .map(|(tree, machine)| tree_text(tree, machine.transducer.notation));
            let mut replay = Replay::leftmost(machine.clone(), found.input, &found.rules);
            replay.ending = Some(review.ending());
            shown = Some(Shown { replay, review, input, output });
        }
        Ok(Self {
            holds,
            shown,
            inputs: if from.is_some() { "tree of the input language" } else { "tree" },
        })
    }

    /// Whether it holds only because no input has any output.
    pub fn is_vacuous(&self) -> bool {
        self.shown.is_none()
    }

    fn counterexample(&self) -> Option<&Shown> {
        self.shown.as_ref().filter(|_| !self.holds)
    }

    pub fn verdict(&self) -> Verdict {
        if self.is_vacuous() {
            let words = format!("no {} has any output, so there is nothing to check", self.inputs);
            return Verdict { words, ..Verdict::default() };
        }
        let fault = |it: &Shown| {
            format!(
                "{} gives {}, which is ill formed",
                shortened(&it.input, 300),
                shortened(&it.output, 300)
            )
        };
        Verdict {
            accepted: self.holds,
            words: self.counterexample().map_or("every output is well formed".into(), fault),
            results: Vec::from_iter(self.counterexample().map(|shown| shown.input.clone())),
            ..Verdict::default()
        }
    }
}

pub(super) struct Checking {
    loaded: Rc<Loaded>,
    checked: Rc<Checked>,
    /// A tree of the input language that has no output, and so passes the check unseen.
    unread: Option<String>,
}

/// What the search for a tree without an output may spend. It is no part of the verdict.
const ASIDE: u64 = 20_000_000;

fn smallest_unread(loaded: &Loaded, from: &Automaton) -> Option<String> {
    let (transducer, budget) = (&loaded.whole().ok()?.transducer, &mut Budget::new(ASIDE));
    let tree = transducer.smallest_unread(from, loaded.semiring, budget).ok()??;
    // The domain cannot hold all that an unranked language may put into a deleted subtree.
    let has_none = transducer.apply(&tree, loaded.semiring, budget).ok()?.is_empty();
    has_none.then(|| tree_text(&tree, loaded.first.transducer.notation))
}

impl Checking {
    pub fn new(loaded: Rc<Loaded>, checked: Rc<Checked>, from: Option<&Automaton>) -> Self {
        let unread = from
            .filter(|_| checked.holds)
            .and_then(|automaton| smallest_unread(&loaded, automaton));
        Self { loaded, checked, unread }
    }

    fn panel(&self) -> Panel {
        let expect =
            Entry::button("Add this check to my tests", Action::Expect("typecheck holds".into()));
        let (text, buttons) = match self.checked.counterexample() {
            Some(found) => (
                format!(
                    "The counterexample {} has {}, and none is smaller.",
                    code(&found.input, 200),
                    counted(found.replay.input.node_count(), "node")
                ),
                vec![
                    Entry::button("Add to my trees", Action::AddInput(found.input.clone())),
                    expect,
                ],
            ),
            None => (
                format!(
                    "This is a proof, not a test: it covers every {}, however large.",
                    self.checked.inputs
                ),
                vec![expect],
            ),
        };
        let verdict = if self.checked.holds { "holds" } else { "fails" };
        let mut blocks = vec![Block::Text(text), Block::Buttons(buttons)];
        if let Some(input) = &self.unread {
            let tree = code(input, 200);
            blocks.extend([
                Block::Text(format!("Some inputs have no output, which is no fault to this check. The smallest is {tree}.")),
                Block::Buttons(vec![Entry::button("Add to my trees", Action::AddInput(input.clone()))]),
            ]);
        }
        Panel::new("Type check", blocks).detail(verdict)
    }
}

impl Run for Checking {
    fn summary(&self) -> (Tone, String) {
        match (&self.checked.shown, self.checked.holds) {
            (Some(found), false) => (Tone::Bad, format!("fails on {}", code(&found.input, 50))),
            (Some(_), true) if self.unread.is_some() => {
                (Tone::Good, "holds: every output is well formed, but some inputs have none".into())
            }
            (Some(_), true) => (Tone::Good, "holds: every output is well formed".into()),
            (None, _) => (Tone::Plain, "holds, but only as there are no outputs".into()),
        }
    }

    fn steps(&self) -> usize {
        self.checked.shown.as_ref().map_or(1, |shown| shown.replay.len() + 2)
    }

    fn frame(&self, at: &At) -> Frame {
        let inputs = self.checked.inputs;
        let Some(Shown { replay, review, input, output }) = &self.checked.shown else {
            let caption = format!(
                "No {inputs} has any output, so there is nothing to check. The rules may not read the same symbols as the language."
            );
            return Frame {
                caption,
                figure: Figure::of(Part::Sign("no outputs".into())),
                ..Frame::default()
            };
        };
        let at_end = at.step > replay.len();
        let conclusion = at_end.then(|| match self.checked.holds {
            true => format!("No {inputs} can give an output outside the output language. As an example, here is a smallest input, and its well-formed output with the states that the language gives it."),
            // The picture has both, and long terms would crowd it out.
            false if input.len() + output.len() > 80 => "This input gives an ill-formed output.".into(),
            false => format!("The input {} gives {}.", code(input, 60), code(output, 60)),
        });
        let mut frame = replay.frame(&self.loaded, at.step.min(replay.len()), 0, conclusion, at);
        if at_end {
            review.add_to(&mut frame, replay, &self.loaded);
        }
        frame.panels.insert(if at_end { 0 } else { frame.panels.len() }, self.panel());
        frame
    }

    fn question(&self, step: usize) -> Option<Question> {
        self.checked.shown.as_ref()?.replay.question(step, self.loaded.semiring)
    }
}
