//! The timeline of one tree's rewrites: the input, then a match and its result for each step, then the output.

mod figure;
mod history;

use std::cell::{Ref, RefCell};
use std::rc::Rc;

use super::lineage::{Origin, Splice};
use super::picture::{Drawing, tints};
use super::settings::COMPARE;
use super::why_not::{self, Asked};
use super::wording::{described, excerpt};
use super::{Loaded, panels};
use crate::contract::{At, Frame, Question, Run, Verdict};
use crate::document::Editor;
use crate::draw::{Figure, Part, Tone};
use crate::limits::Budget;
use crate::prose::{counted, thousands};
use crate::tree::NodeId;
use crate::ttt::{Ending, Error, Forest, Options, Outcome, Rewriter, Step, Term};

const MOST_RECORDED: usize = 2_000;
/// A run without end is shown only as far as it takes to see why.
const SHOWN_IF_ENDLESS: usize = 12;

pub(super) fn verdict(
    program: &Loaded,
    rewriter: &mut Rewriter,
    tree: Term,
    budget: &mut Budget,
) -> Result<Verdict, Error> {
    let before = rewriter.forest.text(tree);
    let (tree, outcome) = rewriter.rewrite(tree, program.rewrite_options(), budget)?;
    let after = rewriter.forest.text(tree);
    let (words, results, stopped) = match (&outcome.ending, outcome.steps()) {
        (Ending::Endless(_, limit), _) => ("does not end".into(), Vec::new(), Some(limit.clone())),
        (_, 0) => ("unchanged".into(), vec![after], None),
        (_, steps) => (counted(steps, "rewrite"), vec![after], None),
    };
    Ok(Verdict {
        accepted: results.first().is_some_and(|after| *after != before),
        words,
        results,
        stopped,
        fired: outcome.fired().chain(rewriter.fired_in_calls.drain(..)).collect(),
        warnings: outcome
            .warnings(&program.set)
            .into_iter()
            .map(|problem| (Editor::Rules, problem))
            .collect(),
        ..Verdict::default()
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Moment {
    Input,
    Match(usize),
    Result(usize),
    Output,
}

impl Moment {
    /// The number of the rewrite in view.
    fn rewrite(self) -> Option<usize> {
        if let Self::Match(i) | Self::Result(i) = self { Some(i) } else { None }
    }

    /// Where on the timeline a rewrite's match is.
    fn match_step(rewrite: usize) -> usize {
        2 * rewrite + 1
    }

    fn result_step(rewrite: usize) -> usize {
        2 * rewrite + 2
    }
}

/// The tree after some steps, ready to draw.
struct Stage {
    steps: usize,
    drawing: Drawing,
    /// Empty for an output that the recorded steps do not reach.
    origins: Vec<Origin>,
}

impl Stage {
    /// The last step that made a node's label or put its list together.
    fn maker(&self, node: NodeId) -> Option<usize> {
        let cell = self.drawing.cell(node);
        let steps =
            self.origins.get(cell.offset..=cell.shown())?.iter().map(|origin| origin.step as usize);
        steps.max()?.checked_sub(1)
    }
}

pub(super) struct Rewriting {
    program: Rc<Loaded>,
    rewriter: RefCell<Rewriter>,
    outcome: Outcome,
    /// The tree before each recorded step, the one after the last, and the output if that is another.
    trees: Vec<Term>,
    splices: Vec<Splice>,
    stage: RefCell<Stage>,
}

impl Rewriting {
    pub fn new(
        program: Rc<Loaded>,
        mut rewriter: Rewriter,
        input: Term,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let options = Options { records: MOST_RECORDED, ..program.rewrite_options() };
        let (output, mut outcome) = rewriter.rewrite(input, options, budget)?;
        let is_endless = matches!(outcome.ending, Ending::Endless(..));
        outcome.recorded.truncate(if is_endless { SHOWN_IF_ENDLESS } else { MOST_RECORDED });
        let (forest, mut trees, mut splices) = (&mut rewriter.forest, vec![input], Vec::new());
        for (i, step) in outcome.recorded.iter().enumerate() {
            splices.push(Splice::new(forest, trees[i], &step.site, step.filled));
            trees.push(forest.replace(trees[i], &step.site, step.filled)?);
        }
        trees.extend((!is_endless && splices.len() < outcome.steps()).then_some(output));
        let stage = Stage {
            steps: 0,
            drawing: Drawing::new(forest, input),
            origins: Origin::of_input(forest.size(input)),
        };
        Ok(Self {
            program,
            rewriter: rewriter.into(),
            outcome,
            trees,
            splices,
            stage: stage.into(),
        })
    }

    fn recorded(&self) -> &[Step] {
        &self.outcome.recorded
    }

    fn moment(&self, step: usize) -> Moment {
        match step {
            _ if step + 1 == self.steps() => Moment::Output,
            0 => Moment::Input,
            _ if step % 2 == 1 => Moment::Match(step / 2),
            _ => Moment::Result(step / 2 - 1),
        }
    }

    /// Stepping forwards replays one splice; going back replays them from the start.
    fn stage(&self, forest: &Forest, steps: usize) -> Ref<'_, Stage> {
        if self.stage.borrow().steps != steps {
            let stage = &mut *self.stage.borrow_mut();
            if steps < stage.steps {
                (stage.steps, stage.origins) = (0, Origin::of_input(forest.size(self.trees[0])));
            }
            match self.splices.get(stage.steps..steps) {
                Some(splices) => (stage.steps + 1..)
                    .zip(splices)
                    .for_each(|(step, splice)| splice.apply(&mut stage.origins, step)),
                None => stage.origins.clear(),
            }
            (stage.steps, stage.drawing) = (steps, Drawing::new(forest, self.trees[steps]));
        }
        self.stage.borrow()
    }

    fn old(&self, forest: &Forest, i: usize) -> Term {
        forest.at(self.trees[i], &self.recorded()[i].site)
    }

    fn caption(&self, forest: &Forest, moment: Moment) -> String {
        let steps = counted(self.outcome.steps(), "rewrite");
        match (moment, &self.outcome.ending) {
            (Moment::Output, _) if self.program.set.rules.is_empty() => {
                "There are no rules yet; type one such as `(/ NP N)` under Rules.".into()
            }
            (Moment::Input, _) => "This is the tree before any rule is tried.".into(),
            (Moment::Match(i), _) => {
                let Step { found, site, .. } = &self.recorded()[i];
                let (rule, here) = (self.program.subject(found.rule), described(&found.path));
                let tree = excerpt(forest, &[self.old(forest, i)], 48);
                match *site == found.path {
                    true => format!("{rule} matches {tree} at {here}."),
                    false => format!(
                        "{rule} matches at {here}, with its `/` on {tree} at {}.",
                        described(site)
                    ),
                }
            }
            (Moment::Result(i), _) => {
                let (step, new) =
                    (&self.recorded()[i], excerpt(forest, &[self.recorded()[i].filled], 56));
                let remark = match step.is_new {
                    true => "",
                    false => ", which brings back an earlier tree and so ends its turn",
                };
                format!(
                    "{} puts {new} in its place{remark}.",
                    self.program.subject(step.found.rule)
                )
            }
            (_, Ending::Endless(rule, _)) => {
                format!(
                    "{} was still firing after {steps}; this is the tree after the first {}.",
                    self.program.subject(*rule),
                    self.splices.len()
                )
            }
            (_, Ending::MaxSteps) => {
                format!("The run stops at the limit of {steps}, though a rule still applies.")
            }
            _ if self.outcome.steps() == 0 && self.outcome.has_idle_match => format!(
                "No rule applies{}: a match that would change nothing is passed over.",
                self.reach()
            ),
            _ if self.outcome.steps() == 0 && self.program.is_shallow() => {
                "No rule applies at the root, and only the root is tried.".into()
            }
            _ if self.outcome.steps() == 0 => "No rule applies anywhere in this tree.".into(),
            _ if self.splices.len() < self.outcome.steps() => {
                format!(
                    "This is the result of {steps}, of which the timeline holds the first {}.",
                    thousands(self.splices.len())
                )
            }
            _ if self.recorded().last().is_some_and(|last| last.is_new) => format!(
                "After {steps} no rule applies{}; the nodes that the rules made are outlined.",
                self.reach()
            ),
            _ => format!(
                "After {steps} the run stops, because the last one gave a tree seen before, though a rule still applies."
            ),
        }
    }

    /// Qualifies "no rule applies", which may be untrue further down.
    fn reach(&self) -> &'static str {
        if self.program.is_shallow() { " at the root" } else { "" }
    }
}

impl Run for Rewriting {
    fn summary(&self) -> (Tone, String) {
        let (steps, rules) =
            (counted(self.outcome.steps(), "rewrite"), counted(self.outcome.fired.len(), "rule"));
        match self.outcome.ending {
            Ending::Endless(rule, _) => {
                let rule = self.program.mention(rule).replace('`', "");
                (Tone::Bad, format!("{rule} does not seem to end"))
            }
            Ending::MaxSteps => (Tone::Plain, format!("stopped after {steps}")),
            _ if self.outcome.steps() == 0 => {
                (Tone::Plain, format!("unchanged: no rule applies{}", self.reach()))
            }
            _ if !self.outcome.repeats.is_empty() => {
                (Tone::Plain, format!("{steps}, with a repeat"))
            }
            _ => (Tone::Good, format!("{steps} by {rules}")),
        }
    }

    fn stopped(&self) -> bool {
        matches!(self.outcome.ending, Ending::Endless(..))
    }

    fn steps(&self) -> usize {
        if self.splices.is_empty() { 1 } else { 2 * self.splices.len() + 2 }
    }

    fn frame(&self, at: &At) -> Frame {
        let (program, moment, rewriter) =
            (&*self.program, self.moment(at.step), &mut *self.rewriter.borrow_mut());
        let steps = if moment == Moment::Output { self.trees.len() - 1 } else { at.step / 2 };
        let stage = self.stage(&rewriter.forest, steps);
        let asked = Asked::find(program, rewriter, &stage.drawing, at);
        let (forest, asked) = (&rewriter.forest, asked.as_ref());
        let picture = self.picture(forest, &stage, moment, at, asked);
        let figure = if COMPARE.is_on(&program.options) {
            let after = picture.titled(if moment == Moment::Output { "After" } else { "Now" });
            Figure::default().row([
                self.before(forest, &stage, at).into(),
                Part::Sign("→".into()),
                after.into(),
            ])
        } else {
            Figure::of(picture)
        };
        let mut frame = Frame { caption: self.caption(forest, moment), figure, ..Frame::default() };
        if let Some(i) = moment.rewrite() {
            let found = &self.recorded()[i].found;
            (frame.rules, frame.highlights) =
                (vec![found.rule], tints(program, found.rule, &found.bindings));
            frame.panels.push(panels::bindings(program, forest, found.rule, &found.bindings));
        }
        if let Some((asked, highlights)) =
            asked.and_then(|asked| Some((asked, asked.highlights(program)?)))
        {
            (frame.rules, frame.highlights, frame.panels) =
                (vec![asked.rule], highlights, Vec::new());
        }
        frame.panels.extend(self.origin_panel(forest, &stage, at));
        frame.panels.push(why_not::panel(program, forest, at, asked));
        if !self.splices.is_empty() {
            frame.panels.extend([self.steps_panel(forest, moment, at), self.firings_panel(at)]);
        }
        frame.panels.push(panels::settings(program));
        frame
    }

    fn question(&self, step: usize) -> Option<Question> {
        let (program, rewriter) = (&*self.program, &mut *self.rewriter.borrow_mut());
        let Moment::Match(i) = self.moment(step) else { return None };
        let found = &self.recorded()[i].found;
        let choice =
            |rule, path: &[u32]| format!("{} at {}", program.subject(rule), described(path));
        let right = choice(found.rule, &found.path);
        let hits = rewriter.hits(self.trees[i], &mut Budget::new(1_000_000)).unwrap_or_default();
        let others = hits.iter().map(|hit| {
            let why = match hit.rule == found.rule {
                true if hit.path < found.path => "It matches there, but that match would change nothing.",
                true => "It matches there too, but parents are tried before children, and left before right.",
                false => "It matches there, but it is not that rule's turn.",
            };
            (choice(hit.rule, &hit.path), why.into())
        });
        let idle = (0..program.set.main)
            .filter(|&rule| !program.is_off(rule))
            .find(|&rule| !hits.is_empty() && hits.iter().all(|hit| hit.rule != rule));
        let idle = idle.map(|rule| {
            (choice(rule, &found.path), "That rule applies nowhere in this tree.".into())
        });
        let done = ("None: the tree is finished".into(), "One of the rules still matches.".into());
        let wrong: Vec<_> = others
            .filter(|(answer, _)| *answer != right)
            .take(2)
            .chain(idle)
            .chain([done])
            .collect();
        Question::new("Which rule fires next, and where?", right, wrong)
    }
}
