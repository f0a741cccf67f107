//! The timeline of one parse: annotate and prune from the leaves up, pick from the root down, transfer.

use std::rc::Rc;

use super::settings::Command;
use super::wording::stack_names;
use super::{Loaded, automaton, ties};
use crate::blame::Blame;
use crate::contract::{Action, At, CommandName, Failure, Frame, Question, Run, Stop};
use crate::draw::{Colour, Tone};
use crate::gncn::{
    Annotation, Chart, Cover, Grammar, Keep, Made, Parser, Rule, Spot, StackId, Tie, summary,
    transfer, translate,
};
use crate::limits::Budget;
use crate::text::{ReadTree, WordOrder};
use crate::tree::{NodeId, Tree};

/// How many derivations the inspector lists. Each costs a walk of the tree.
pub(super) const MOST_RANKED: usize = 40;
const MOST_NODES_TO_RANK: usize = 5_000;

pub(super) struct Parsing {
    pub program: Rc<Loaded>,
    /// A parser of its own, so that the automaton in view holds what this tree needed, in the order of the steps.
    pub parser: Parser,
    pub read: ReadTree,
    pub tree: Tree,
    pub chart: Chart,
    pub ranked: Vec<Cover>,
    pub chosen: usize,
    pub target: Option<Tree<Made>>,
    /// Of its words, if it is a sentence.
    pub target_order: Option<WordOrder>,
    /// For each group of the cover in view.
    pub colours: Vec<Colour>,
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

/// Whether nothing but `otherwise` fits `node`, which is worth no step and no card.
pub(super) fn is_plain(grammar: &Grammar, chart: &Chart, node: NodeId) -> bool {
    matches!(chart.annotations(node), [only] if !grammar.is_written(grammar.piece(only.piece).0.rule))
}

impl Parsing {
    pub fn new(
        program: Rc<Loaded>,
        read: ReadTree,
        chosen: usize,
        budget: &mut Budget,
    ) -> Result<Self, Failure> {
        let (mut parser, tree) = (Parser::new(program.grammar.clone()), read.tree.clone());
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
            let is_plain = is_plain(&program.grammar, &chart, node);
            steps.extend(
                (!is_plain && (annotations > 0 || !tree.is_leaf(node)))
                    .then_some(Step::Annotate(node)),
            );
            let prunes = annotations > 1
                && chart.pruned_by(&program.grammar, node).iter().any(Option::is_some);
            steps.extend(prunes.then_some(Step::Prune(node)));
        }
        let written =
            ranked.get(chosen).into_iter().flat_map(|cover| cover.written(&program.grammar));
        let groups = written.map(|(group, _)| group);
        let mut colours =
            vec![Colour::nth(0); ranked.get(chosen).map_or(0, |cover| cover.groups().len())];
        groups.clone().enumerate().for_each(|(nth, group)| colours[group] = Colour::nth(nth));
        let target_order = target.as_ref().and_then(|target| {
            let (tree, origins) = target.with_origins();
            read.order_of(&tree, &origins)
        });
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
            read,
            tree,
            target_order,
            colours,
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
                summary(self.grammar(), cover, &self.chart.derivations)
                    + ties::remark(self.tie.as_ref()),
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
        let start = |name: &str, is_its: fn(&Step) -> bool| {
            Some((name.to_owned(), self.steps.iter().position(is_its)?))
        };
        [
            start("Annotate", |_| true),
            start("Pick", |step| matches!(step, Step::Pick(_))),
            start("Transfer", |step| matches!(step, Step::Transfer(_))),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn stops(&self) -> Vec<Stop> {
        self.stops_with_adjunction()
    }

    fn frame(&self, at: &At) -> Frame {
        let introduction = || at.is_introduction.then(|| self.adjunction_frame())?;
        if let Some(frame) = self.choosing_frame(at).or_else(introduction) {
            return frame;
        }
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
            can_choose: true,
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
