//! The timeline of one parse: annotate and prune from the leaves up, pick from the root down, transfer.

use std::rc::Rc;

use super::wording::{self, local_tree, stack_names};
use super::{Loaded, bridge};
use crate::collections::sort_by_number;
use crate::draw::Tone;
use crate::gncn::{Annotation, Chart, Cover, Grammar, Kind, Parser, Rule, StackId, transfer};
use crate::limits::Budget;
use crate::text::{capitalized, counted, listed};
use crate::tree::{Label, NodeId, Tree};
use crate::workspace::view::{Action, At, Failure, Frame, Question, Run};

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
        let chart = parser.chart(&tree, true, budget)?;
        let can_rank = chart.has_all_annotations && tree.node_count() <= MOST_NODES_TO_RANK;
        let ranked = chart.ranked(&program.grammar, &tree, if can_rank { MOST_RANKED } else { 1 });
        let chosen = if chosen < ranked.len() { chosen } else { 0 };
        let translated = ranked.get(chosen).filter(|_| program.translates);
        let target =
            translated.map(|cover| transfer(&program.grammar, &tree, cover, budget)).transpose()?;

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
        Ok(Self { program, parser, tree, chart, ranked, chosen, target, steps, annotated_at })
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
            _ => self.chart.dead_end.unwrap_or(NodeId::ROOT),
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

    /// As in the paper: `β1+α1.1`.
    pub fn name(&self, node: NodeId, annotation: &Annotation) -> String {
        self.names(node, annotation, 5).join("+")
    }

    fn at_node(&self, node: NodeId) -> String {
        if node == NodeId::ROOT {
            format!("the root {}", self.tree.label(node))
        } else {
            format!("the {} at {}", self.tree.label(node), self.tree.last_steps(node, 12))
        }
    }

    fn caption(&self, step: Step) -> String {
        let grammar = self.grammar();
        match (step, self.cover()) {
            (Step::Split, _) => format!(
                "The {} split into {} one level deep, to be matched from the leaves up.",
                counted(grammar.rules.len(), "rule is|rules are"),
                counted(grammar.pieces.len(), "piece")
            ),
            (Step::Annotate(node), _) => self.annotation_caption(node),
            (Step::Prune(node), _) => {
                let annotations = self.chart.annotations(node);
                let pruned: Vec<_> = self
                    .chart
                    .pruned_by(grammar, node)
                    .into_iter()
                    .enumerate()
                    .filter_map(|(i, by)| Some((i, by?)))
                    .collect();
                let priced = |i: usize| {
                    format!(
                        "{} at {}",
                        self.name(node, &annotations[i]),
                        self.chart.cost(node, &annotations[i])
                    )
                };
                let winners: crate::collections::IndexSet<usize> =
                    pruned.iter().map(|&(_, by)| by).collect();
                let (is, does) = (
                    if pruned.len() == 1 { "is" } else { "are" },
                    if winners.len() == 1 { "does" } else { "do" },
                );
                format!(
                    "{} {is} pruned, because {} {does} the same job for less.",
                    listed(pruned.iter().map(|&(i, _)| priced(i))),
                    listed(winners.iter().map(|&i| priced(i)))
                )
            }
            (Step::Pick(group), Some(cover)) => self.pick_caption(cover, group),
            (Step::Transfer(group), Some(cover)) => {
                let rule = grammar.rule(cover.groups()[group].rule);
                let what = if rule.target.is_some() {
                    "puts its right side into the target tree"
                } else {
                    "has no right side, so its own tree goes into the target"
                };
                format!("{} {what}.", rule.name)
            }
            (_, Some(cover)) => {
                let gaps = cover.groups().iter().filter(|group| !group.is_contiguous()).count();
                let gaps = if gaps == 0 {
                    "none with a gap".into()
                } else {
                    format!("{} with a gap", crate::text::thousands(gaps))
                };
                let which = if cover.cost() == self.ranked[0].cost() {
                    "The cheapest cover"
                } else {
                    "This dearer cover"
                };
                format!(
                    "{which} costs {} and has {}, {gaps}.",
                    cover.cost(),
                    counted(cover.groups().len(), "group")
                )
            }
            (_, None) => format!("There is no cover: {}.", self.why_no_cover()),
        }
    }

    fn annotation_caption(&self, node: NodeId) -> String {
        let annotations = self.chart.annotations(node);
        let place = self.at_node(node);
        if annotations.is_empty() {
            return format!(
                "No piece fits {place} with the sets of its children, so the parse ends here."
            );
        }
        let fit = if annotations.len() == 1 { "fits" } else { "fit" };
        let all = capitalized(&format!(
            "at {place}, {} {fit}",
            listed(annotations.iter().map(|annotation| self.name(node, annotation)))
        ));
        let carries = |annotation: &&Annotation| {
            annotation.stack != StackId::EMPTY && self.names(node, annotation, 3)[1].contains('.')
        };
        let Some(carrier) = annotations.iter().take(20).find(carries) else {
            return format!("{all}.");
        };
        let (names, (piece, rule)) =
            (self.names(node, carrier, 3), self.grammar().piece(carrier.piece));
        let foot_is_child = piece.spine.is_some_and(|spine| {
            rule.source.label(rule.source.children(piece.node)[spine]).kind == Kind::Foot
        });
        match (piece.node == NodeId::ROOT, foot_is_child) {
            (true, true) => {
                format!("{all}, and the unfinished {} is carried up past {}.", names[1], rule.name)
            }
            (true, false) => format!(
                "{all}, and as {} is now whole, the {} that waited under its foot can go on.",
                rule.name, names[1]
            ),
            (false, true) => format!(
                "{all}, and the unfinished {} is pushed on the stack until {} is whole.",
                names[1], rule.name
            ),
            (false, false) => format!("{all}, and {} still waits on the stack.", names[1]),
        }
    }

    fn pick_caption(&self, cover: &Cover, group: usize) -> String {
        let group = &cover.groups()[group];
        let (rule, place) = (self.grammar().rule(group.rule), self.at_node(group.nodes()[0]));
        let how = match group.host.map(|(host, _)| cover.groups()[host].name()) {
            None => format!("Going down from the top, {} is picked at {place}", rule.name),
            Some(host) if rule.is_auxiliary => {
                format!("{} is picked at {place}, adjoined into {host}", rule.name)
            }
            Some(host) => format!("{} is picked at {place}, substituted into {host}", rule.name),
        };
        let gap = if group.is_contiguous() { "" } else { " on both sides of a gap" };
        format!(
            "{how}; it takes {}{gap} and costs {}.",
            counted(group.nodes().len(), "node"),
            rule.cost
        )
    }

    fn why_no_cover(&self) -> String {
        let root = self.tree.label(NodeId::ROOT);
        match self.chart.dead_end {
            Some(node) => format!(
                "no piece fits `{}` at {}",
                local_tree(&self.tree, node),
                self.tree.describe(node)
            ),
            None if !self.grammar().may_start(self.grammar().symbols.get(root)) => {
                format!("the root is `{root}`, which `start` does not allow")
            }
            None if self.chart.annotations(NodeId::ROOT).is_empty() => {
                format!("no initial tree is the single node `{root}`")
            }
            None => "the root has only unfinished pieces, which still need their tops".into(),
        }
    }

    fn question_on_set(&self, node: NodeId) -> Question {
        let annotations = self.chart.annotations(node);
        let names: Vec<String> =
            annotations.iter().take(6).map(|annotation| self.name(node, annotation)).collect();
        let set =
            |names: &[String]| if names.is_empty() { "nothing".into() } else { names.join(", ") };
        let mut wrong = Vec::new();
        for left_out in [0, names.len().saturating_sub(1)].into_iter().take(names.len()) {
            let rest = [&names[..left_out], &names[left_out + 1..]].concat();
            wrong.push((
                set(&rest),
                format!("{} fits too: its label and all its children match.", names[left_out]),
            ));
        }
        let misfits = (0..self.grammar().rules.len().min(50)).filter_map(|rule| {
            let rule = crate::gncn::RuleId::new(rule);
            Some((
                self.grammar().rule(rule),
                crate::gncn::why_not(self.grammar(), &self.chart, &self.tree, rule, node)?,
            ))
        });
        let mut misfits: Vec<_> = misfits.collect();
        sort_by_number(&mut misfits, |(_, misfit)| (misfit.in_tree == node).into());
        wrong.extend(misfits.into_iter().take(2).map(|(rule, misfit)| {
            (
                set(&[&names[..], &[rule.name.to_string()]].concat()),
                capitalized(&misfit.reason) + ".",
            )
        }));
        wrong.retain(|(choice, _)| *choice != set(&names));
        Question {
            prompt: format!("Which annotations does {} get?", self.at_node(node)),
            right: set(&names),
            wrong,
        }
    }

    fn question_on_pick(&self, cover: &Cover, group: usize) -> Option<Question> {
        let node = cover.groups()[group].nodes()[0];
        let annotations = self.chart.annotations(node);
        let picked = &annotations[cover.places[node.index()].annotation? as usize];
        let right = self.name(node, picked);
        let why_not = |other: &Annotation| match (
            self.chart.cost(node, other),
            self.chart.cost(node, picked),
        ) {
            _ if other.item != picked.item => {
                Some("That is not what the node above, or the root, needs here.".to_owned())
            }
            (its, least) if its > least => {
                Some(format!("That costs {its}, and {right} costs only {least}."))
            }
            _ => None,
        };
        let wrong = annotations
            .iter()
            .filter_map(|other| Some((self.name(node, other), why_not(other)?)))
            .filter(|(name, _)| *name != right)
            .take(3)
            .collect();
        Some(Question {
            prompt: format!("Going down, which annotation is picked at {}?", self.at_node(node)),
            right,
            wrong,
        })
    }
}

impl Run for Parsing {
    fn summary(&self) -> (Tone, String) {
        match self.cover() {
            Some(cover) => (Tone::Good, wording::summary(cover, &self.chart.derivations)),
            None => (
                Tone::Bad,
                format!("no cover: it fails at {}", self.tree.describe(self.node_of(Step::Done))),
            ),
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
            caption: self.caption(step),
            figure,
            panels: self.panels(at, asked.as_ref()),
            rules,
            highlights,
        }
    }

    fn question(&self, step: usize) -> Option<Question> {
        let question = match *self.steps.get(step)? {
            Step::Annotate(node) if self.chart.annotations(node).len() <= 6 => {
                Some(self.question_on_set(node))
            }
            Step::Pick(group) => self.question_on_pick(self.cover()?, group),
            _ => None,
        };
        question.filter(|question| !question.wrong.is_empty())
    }

    fn command(&self, _: &str, budget: &mut Budget) -> Result<Action, Failure> {
        Ok(Action::Open(Box::new(bridge::as_automaton(self.grammar(), &self.tree, budget)?)))
    }
}
