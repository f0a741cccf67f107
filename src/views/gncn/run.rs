//! The timeline of one parse: annotate and prune from the leaves up, pick from the root down, transfer.

use std::rc::Rc;

use super::settings::Command;
use super::wording::stack_names;
use super::{Loaded, automaton, ties};
use crate::blame::Blame;
use crate::contract::{Action, At, CommandName, Failure, Frame, Question, Run};
use crate::draw::Tone;
use crate::gncn::{
    Annotation, Chart, Cover, Grammar, Keep, Parser, Rule, Spot, StackId, Tie, summary, transfer,
    translate,
};
use crate::limits::Budget;
use crate::tree::{Label, NodeId, Tree};

/// How many derivations the inspector lists. Each costs a walk of the tree.
pub(super) const MOST_RANKED: usize = 40;
const MOST_NODES_TO_RANK: usize = 5_000;

pub(super) struct Parsing {
    pub program: Rc<Loaded>,
    /// A parser of its own, so that the automaton in view holds what this tree needed, in the order of the steps.
    pub parser: Parser,
    pub tree: Tree,
    pub chart: Chart,
    pub ranked: Vec<Cover>,
    pub chosen: usize,
    pub target: Option<Tree<(Label, usize)>>,
    pub tie: Option<Tie>,
    /// The root, if there is a cover.
    pub blame: Blame,
    pub steps: Vec<Step>,
    /// The step at which each node gets its set.
    pub annotated_at: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Step {
    Split,
    Annotate(NodeId),
    Prune(NodeId),
    Pick(usize),
    Transfer(usize),
    Done,
}

impl Parsing {
    pub fn new(
        program: Rc<Loaded>,
        tree: Tree,
        chosen: usize,
        budget: &mut Budget,
    ) -> Result<Self, Failure> {
        let mut parser = Parser::new(program.grammar.clone());
        let chart = parser.chart(&tree, Keep::All, budget)?;
        let can_rank = chart.has_all_annotations && tree.node_count() <= MOST_NODES_TO_RANK;
        let ranked = chart.ranked(&program.grammar, &tree, if can_rank { MOST_RANKED } else { 1 });
        let chosen = if chosen < ranked.len() { chosen } else { 0 };
        let translated = ranked.get(chosen).filter(|_| program.grammar.translates);
        let target =
            translated.map(|cover| transfer(&program.grammar, &tree, cover, budget)).transpose()?;
        let tie = match target {
            Some(_) => translate(&program.grammar, &chart, &tree, budget)?
                .and_then(|translation| translation.tie),
            None => None,
        };

        let (mut steps, mut annotated_at) =
            (vec![Step::Split], vec![usize::MAX; tree.node_count()]);
        for node in tree.postorder().take_while(|node| chart.rows[node.index()].is_some()) {
            annotated_at[node.index()] = steps.len();
            let annotations = chart.annotations(node).len();
            steps.extend((annotations > 0 || !tree.is_leaf(node)).then_some(Step::Annotate(node)));
            let prunes = annotations > 1
                && chart.pruned_by(&program.grammar, node).iter().any(Option::is_some);
            steps.extend(prunes.then_some(Step::Prune(node)));
        }
        let groups = 0..ranked.get(chosen).map_or(0, |cover| cover.groups().len());
        steps.extend(
            groups
                .clone()
                .map(Step::Pick)
                .chain(groups.filter(|_| target.is_some()).map(Step::Transfer)),
        );
        steps.push(Step::Done);
        let blame =
            if ranked.is_empty() { program.grammar.blame(&chart, &tree) } else { Blame::default() };
        Ok(Self {
            program,
            parser,
            tree,
            chart,
            ranked,
            chosen,
            target,
            tie,
            blame,
            steps,
            annotated_at,
        })
    }

    pub fn grammar(&self) -> &Grammar {
        &self.program.grammar
    }

    pub fn cover(&self) -> Option<&Cover> {
        self.ranked.get(self.chosen)
    }

    pub fn rule_of(&self, annotation: &Annotation) -> (usize, &Rule) {
        let (piece, rule) = self.grammar().piece(annotation.piece);
        (piece.rule.index(), rule)
    }

    /// The node that a step is about.
    pub fn node_of(&self, step: Step) -> NodeId {
        match (step, self.cover()) {
            (Step::Annotate(node) | Step::Prune(node), _) => node,
            (Step::Pick(group) | Step::Transfer(group), Some(cover)) => {
                cover.groups()[group].nodes()[0]
            }
            (Step::Done, _) => self.blame.node,
            _ => NodeId::ROOT,
        }
    }

    /// The piece and then its stack from the top, at most `most` names in all.
    pub fn names(&self, node: NodeId, annotation: &Annotation, most: usize) -> Vec<String> {
        let mut names = vec![self.grammar().piece_name(annotation.piece)];
        if annotation.stack != StackId::EMPTY {
            let finished = self.chart.finished_below(self.grammar(), &self.tree, node, annotation);
            names.extend(stack_names(
                &self.parser,
                annotation.stack,
                most - 1,
                finished.map_or("both", |rule| &self.grammar().rule(rule).name),
            ));
        }
        names
    }

    pub fn spots(&self, node: NodeId) -> impl Iterator<Item = Spot> + Clone + use<> {
        (0..self.chart.annotations(node).len()).map(move |index| Spot { node, index })
    }

    pub fn pruned_by(&self, node: NodeId) -> Vec<Option<usize>> {
        self.chart.pruned_by(self.grammar(), node)
    }

    pub fn name_at(&self, spot: Spot) -> String {
        self.name(spot.node, self.chart.at(spot))
    }

    /// As in the paper: `β1+α1.1`.
    pub fn name(&self, node: NodeId, annotation: &Annotation) -> String {
        self.names(node, annotation, 5).join("+")
    }
}

impl Run for Parsing {
    fn summary(&self) -> (Tone, String) {
        match self.cover() {
            Some(cover) => (
                if self.tie.is_some() { Tone::Plain } else { Tone::Good },
                summary(cover, &self.chart.derivations) + ties::remark(self.tie.as_ref()),
            ),
            None => {
                let why = format!("no cover: it fails at {}", self.tree.describe(self.blame.node));
                (Tone::Bad, self.blame.heading(why, &self.tree))
            }
        }
    }

    fn steps(&self) -> usize {
        self.steps.len()
    }

    fn phases(&self) -> Vec<(String, usize)> {
        let start = |name: &str, step| {
            Some((name.to_owned(), self.steps.iter().position(|&other| other == step)?))
        };
        [
            start("Annotate", Step::Split),
            start("Pick", Step::Pick(0)),
            start("Transfer", Step::Transfer(0)),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn frame(&self, at: &At) -> Frame {
        let step = self.steps[at.step];
        let rules = match (step, self.cover()) {
            (Step::Annotate(node) | Step::Prune(node), _) => self
                .chart
                .annotations(node)
                .iter()
                .take(100)
                .map(|annotation| self.rule_of(annotation).0)
                .collect(),
            (Step::Pick(group) | Step::Transfer(group), Some(cover)) => {
                vec![cover.groups()[group].rule.index()]
            }
            _ => Vec::new(),
        };
        let asked = self.asked_about(at);
        let misfit = asked.as_ref().and_then(|asked| asked.misfit.as_ref());
        let highlights = asked.iter().filter_map(|asked| asked.highlight(self.grammar())).collect();
        let figure = self.figure(at, misfit.map(|misfit| misfit.in_tree));
        Frame {
            caption: self.caption(at),
            figure,
            panels: self.panels(at, asked.as_ref()),
            rules,
            highlights,
            ..Frame::default()
        }
    }

    fn question(&self, step: usize) -> Option<Question> {
        match *self.steps.get(step)? {
            Step::Annotate(node) if self.chart.annotations(node).len() <= 6 => {
                self.question_on_set(node)
            }
            Step::Pick(group) => self.question_on_pick(self.cover()?, group),
            _ => None,
        }
    }

    fn command(&self, name: &CommandName, budget: &mut Budget) -> Result<Action, Failure> {
        let Command::OpenAsAutomaton = name.command()?;
        Ok(Action::Open(Box::new(automaton::as_automaton(self.grammar(), &self.tree, budget)?)))
    }
}
