//! The subset construction from the root down. Step 0 shows what it starts from, each later step adds
//! one rule, and then comes the verdict. If the result accepts too much, a tree is spliced path by path.

use std::rc::Rc;

use super::conversion::{adopt, overview, result_panel};
use super::machine::{Machine, term};
use super::{Automata, MOST_STEPS};
use crate::automata::{RuleId, StateId, TopDown};
use crate::contract::{
    Action, At, Block, CommandName, Entry, Failure, Frame, Panel, Question, Run, code,
};
use crate::draw::{Colour, Figure, Mark, Overlay, Part, Picture, Tone};
use crate::limits::Budget;
use crate::prose::{capitalized, counted, shortened};
use crate::tree::{NodeId, Tree};

/// The pictures of the accepted trees. A counterexample with more leaves shows only their paths.
const DONORS: [&str; 4] = ["donor1", "donor2", "donor3", "donor4"];

struct TopDownSubsets {
    program: Rc<Automata>,
    result: Machine,
    sets: Vec<Vec<StateId>>,
    /// For each new rule that has a step, the old ones.
    merged: Vec<Vec<RuleId>>,
    splice: Option<Splice>,
}

struct Splice {
    tree: Tree,
    paths: Vec<Path>,
}

/// A leaf of the counterexample, and an accepted tree with the same path to one of its own.
struct Path {
    leaf: NodeId,
    donor: Tree,
    donors_leaf: NodeId,
}

pub(super) fn run(program: Rc<Automata>, budget: &mut Budget) -> Result<Box<dyn Run>, Failure> {
    let source = &program.first.automaton;
    if let Err(reason) = source.check_ranked("has no top-down subset construction") {
        return Ok(overview(program, &(capitalized(&reason) + ".")));
    }
    let TopDown { automaton, sets, mut merged, counterexample } =
        source.determinized_top_down(budget)?;
    merged.truncate(MOST_STEPS);
    let mut paths = Vec::new();
    if let Some(tree) = &counterexample {
        for leaf in tree.nodes().filter(|&node| tree.is_leaf(node)).take(DONORS.len()) {
            let donor = source.tree_with_path(tree, leaf, budget)?;
            paths.extend(donor.and_then(|donor| {
                Some(Path { leaf, donors_leaf: donor.at(&tree.address(leaf))?, donor })
            }));
        }
    }
    let result = Machine::made(automaton).turned_down();
    Ok(Box::new(TopDownSubsets {
        program,
        result,
        sets,
        merged,
        splice: counterexample.map(|tree| Splice { tree, paths }),
    }))
}

impl TopDownSubsets {
    fn rule_at(&self, step: usize) -> Option<RuleId> {
        step.checked_sub(1).filter(|&rule| rule < self.merged.len()).map(RuleId::new)
    }

    fn rule_caption(&self, id: RuleId) -> String {
        let (result, old) = (&self.result, &self.merged[id.index()]);
        let rule = result.automaton.rule(id);
        let (set, symbol, because) =
            (result.name(rule.target), result.symbol(id), self.program.first.rule_texts(old));
        let (symbol, new) = (code(&symbol, 40), code(&result.rule_text(id), 200));
        match (rule.children.len(), old.len()) {
            (0, _) => format!("The set `{set}` can end in the leaf {symbol}, by {because}."),
            (_, 1) => {
                format!("Under `{set}` only {because} reads {symbol}, so the new rule is {new}.")
            }
            (1, _) => format!(
                "Under `{set}`, {because} read {symbol}. The child gets the states of all of them: {new}."
            ),
            _ => format!(
                "Under `{set}`, {because} read {symbol}. Each child gets its states from all of them, which forgets what belonged together: {new}."
            ),
        }
    }

    fn verdict(&self) -> String {
        let sets = counted(self.sets.len(), "set");
        match self.splice {
            Some(_) => format!(
                "The construction ends with {sets}. The result checks each path by itself, and here that lets too many trees in."
            ),
            None => format!(
                "The construction ends with {sets}, and the result accepts no new tree. So this language has a deterministic top-down automaton."
            ),
        }
    }

    fn construction(&self, at: &At) -> Frame {
        let (source, result, current) = (&self.program.first, &self.result, self.rule_at(at.step));
        let old = current.map_or(&[][..], |rule| &self.merged[rule.index()]);
        let count =
            if at.step > self.merged.len() { result.automaton.rule_count() } else { at.step };
        let made = || (0..count).map(|rule| result.automaton.rule(RuleId::new(rule)));
        let tone = |is_current, is_made| match (is_current, is_made) {
            (true, _) => Tone::Current,
            (_, true) => Tone::Plain,
            _ => Tone::Hidden,
        };
        let graph = result.graph(
            |state| {
                let is_current = current
                    .is_some_and(|rule| result.automaton.rule(rule).children.contains(&state));
                tone(
                    is_current,
                    state.index() == 0 || made().any(|rule| rule.children.contains(&state)),
                )
            },
            |rule| tone(Some(rule) == current, rule.index() < count),
        );
        let (before, after) = (
            source.graph_or_reason(source.graph_with(old, Tone::Current)),
            result.graph_or_reason(graph),
        );
        let (caption, figure) = match current {
            Some(rule) if source.is_small() && result.is_small() => (
                self.rule_caption(rule),
                Figure::of(before).row([Part::Sign("↓".into())]).row([after]),
            ),
            Some(rule) => (self.rule_caption(rule), Figure::of(after)),
            None if at.step > 0 => (self.verdict(), Figure::of(after)),
            None => {
                let start = source.set(&self.sets[0]);
                let caption = format!(
                    "From the root down, each child's state must be chosen before the child is seen. So it gets the set of all it might need, starting from `{start}` at the root."
                );
                (caption, Figure::of(before))
            }
        };
        let panels = vec![
            result_panel(result),
            result.table("New transitions", at, count, current.as_slice()),
        ];
        Frame { caption, figure, panels, rules: source.numbers(old), ..Frame::default() }
    }

    /// `shown` is how many paths have been found. With one more than there are, it concludes.
    fn splicing(&self, Splice { tree, paths }: &Splice, shown: usize, at: &At) -> Frame {
        let picture = |tree: &Tree, name, leaves: &[(usize, NodeId)], is_whole: bool| {
            let mark = |node| {
                let colour = leaves
                    .iter()
                    .rev()
                    .find(|&&(_, leaf)| tree.contains(node, leaf))
                    .map(|&(number, _)| Colour::nth(number));
                let is_shared =
                    leaves.iter().filter(|&&(_, leaf)| tree.contains(node, leaf)).count() > 1;
                let overlay = Overlay {
                    node: colour.filter(|_| !is_shared),
                    edge: colour,
                    ..Overlay::default()
                };
                let tone = if colour.is_some() || is_whole { Tone::Plain } else { Tone::Faded };
                Mark {
                    overlay: colour.map(|_| overlay),
                    tone,
                    ..Mark::new(tree.label(node).as_str())
                }
            };
            Picture::of(
                tree,
                at.lens(name, tree, leaves.last().map_or(NodeId::ROOT, |&(_, leaf)| leaf)),
                mark,
            )
            .named(name)
        };
        let (found, is_last) = (&paths[..shown.min(paths.len())], shown > paths.len());
        let mut row = Vec::new();
        for (number, path) in found.iter().enumerate() {
            row.extend((number > 0).then(|| Part::Sign("+".into())));
            row.push(
                picture(&path.donor, DONORS[number], &[(number, path.donors_leaf)], false)
                    .titled("accepted")
                    .into(),
            );
        }
        let leaves = Vec::from_iter(found.iter().map(|path| path.leaf).enumerate());
        let spliced = picture(tree, "spliced", &leaves, is_last).titled(if is_last {
            "rejected"
        } else {
            "spliced"
        });
        row.extend([Part::Sign("→".into()), spliced.into()]);
        let written = code(&term(tree), 60);
        let caption = match found.last().filter(|_| !is_last) {
            Some(path) => format!(
                "In {written}, the path to {} is also a path of the accepted tree {}.",
                tree.describe(path.leaf),
                code(&term(&path.donor), 60)
            ),
            None => format!(
                "Every path of {written} is in an accepted tree, so a deterministic top-down automaton must accept it too. But it is rejected, so this language has no such automaton."
            ),
        };
        let keep = Entry::button("Add this tree to my list", Action::AddInput(term(tree)));
        let about = Block::Text(format!(
            "{written} is a smallest rejected tree that is spliced from paths of accepted ones."
        ));
        let panels = vec![
            Panel::new("Counterexample", vec![about, Block::Buttons(vec![keep])]),
            result_panel(&self.result),
        ];
        Frame { caption, figure: Figure::default().row(row), panels, ..Frame::default() }
    }
}

impl Run for TopDownSubsets {
    fn summary(&self) -> (Tone, String) {
        match &self.splice {
            Some(splice) => (
                Tone::Bad,
                format!(
                    "not top-down deterministic: {} would get in",
                    shortened(&term(&splice.tree), 50)
                ),
            ),
            None => (Tone::Good, format!("top-down deterministic: {}", self.result.size())),
        }
    }

    fn steps(&self) -> usize {
        self.merged.len() + 2 + self.splice.as_ref().map_or(0, |splice| splice.paths.len() + 1)
    }

    fn phases(&self) -> Vec<(String, usize)> {
        let phases = [("Sets".into(), 0), ("Splice".into(), self.merged.len() + 2)];
        if self.splice.is_some() { phases.into() } else { Vec::new() }
    }

    fn frame(&self, at: &At) -> Frame {
        match (&self.splice, at.step.saturating_sub(self.merged.len() + 1)) {
            (Some(splice), shown @ 1..) => self.splicing(splice, shown, at),
            _ => self.construction(at),
        }
    }

    fn question(&self, step: usize) -> Option<Question> {
        let (source, result) = (&self.program.first, &self.result);
        if step == self.merged.len() + 1 {
            let mut answers = ["the same trees", "more trees"];
            answers.rotate_left(usize::from(self.splice.is_some()));
            let fewer =
                ("fewer trees".into(), "Every old run is still there, inside the sets.".into());
            return Question::new(
                "What does the new automaton accept?",
                answers[0].into(),
                [(answers[1].into(), self.verdict()), fewer],
            );
        }
        let id = self.rule_at(step)?;
        let (rule, old) = (result.automaton.rule(id), &self.merged[id.index()]);
        let right = &self.sets[rule.children.first()?.index()];
        let why = format!(
            "The first children in {} make `{}`.",
            source.rule_texts(old),
            source.set(right)
        );
        let singles = source.automaton.states().take(2).map(|state| vec![state]);
        let others = [right[..1].to_vec()]
            .into_iter()
            .chain(self.sets.iter().take(3).cloned())
            .chain(singles);
        let prompt = format!(
            "Under `{}`, which states does the first child of {} get?",
            result.name(rule.target),
            code(&result.symbol(id), 40)
        );
        Question::new(prompt, source.set(right), others.map(|set| (source.set(&set), why.clone())))
    }

    fn command(&self, name: &CommandName, _: &mut Budget) -> Result<Action, Failure> {
        adopt(name.command()?, self.result.automaton.to_string())
    }
}
