//! All results of rewriting: the graph of trees, as the best-first search uncovers it.

use std::rc::Rc;

use super::picture::Drawing;
use super::settings::{PickedTree, TREE};
use super::wording::excerpt;
use super::{Loaded, panels};
use crate::contract::{At, Block, Entry, Frame, Panel, Question, Run, Tally, Verdict, current_if};
use crate::draw::{Figure, Fit, Graph, Hyperedge, Tags, Tone, Vertex};
use crate::limits::Budget;
use crate::prose::{counted, listed, shortened};
use crate::tree::NodeId;
use crate::ttt::{Error, Exploration, Rewriter, Term};

const MOST_TREES: usize = 500;
const MOST_RESULTS: usize = 50;
const MOST_VERTICES: usize = 16;
const MOST_EDGES: usize = 48;

fn name(tree: usize) -> String {
    format!("t{}", tree + 1)
}

fn weight_in_words(weight: f64) -> String {
    let rounded: f64 = format!("{weight:.3e}").parse().unwrap_or(weight);
    if rounded < 1e-4 { format!("{rounded:e}") } else { rounded.to_string() }
}

fn in_words(graph: &Exploration) -> String {
    format!(
        "{}{}",
        counted(graph.finals().count(), "result"),
        if graph.is_complete { "" } else { " so far" }
    )
}

pub(super) fn verdict(
    rewriter: &mut Rewriter,
    tree: Term,
    budget: &mut Budget,
) -> Result<Verdict, Error> {
    let graph = rewriter.explore(tree, usize::MAX, MOST_TREES, budget)?;
    let mut fired = Tally(std::mem::take(&mut rewriter.fired_in_calls));
    fired.add(graph.edges.iter().map(|&(_, _, rule)| rule));
    let mut results = Vec::new();
    for tree in graph.finals() {
        budget.spend(8 * rewriter.forest.size(graph.term(tree)))?;
        results.push((graph.trees[tree].weight, rewriter.forest.text(graph.term(tree))));
    }
    results.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
    Ok(Verdict {
        accepted: !graph.edges.is_empty(),
        words: in_words(&graph),
        results: results.into_iter().take(MOST_RESULTS).map(|(_, text)| text).collect(),
        fired: fired.counts(),
        ..Verdict::default()
    })
}

pub(super) struct Exploring {
    program: Rc<Loaded>,
    rewriter: Rewriter,
    graph: Exploration,
    /// The results of the greatest weight, ordered by their text as in the verdict.
    best: Vec<usize>,
}

/// The heaviest way to a tree: its weight, and the tree and rule of its last step.
type Way = (f64, Option<(usize, usize)>);

impl Exploring {
    pub fn new(
        program: Rc<Loaded>,
        mut rewriter: Rewriter,
        tree: Term,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let graph = rewriter.explore(tree, usize::MAX, MOST_TREES, budget)?;
        let greatest = graph.finals().next().map(|tree| graph.trees[tree].weight);
        let mut best = Vec::new();
        for tree in graph.finals().filter(|&tree| Some(graph.trees[tree].weight) == greatest) {
            budget.spend(8 * rewriter.forest.size(graph.term(tree)))?;
            best.push((rewriter.forest.text(graph.term(tree)), tree));
        }
        best.sort_unstable();
        Ok(Self {
            program,
            rewriter,
            graph,
            best: best.into_iter().map(|(_, tree)| tree).collect(),
        })
    }

    /// The way to each tree as it is known after `step`. A later step may find a heavier one.
    fn ways_at(&self, step: usize) -> Vec<Way> {
        let mut ways = vec![(1.0, None)];
        for &(from, to, rule) in self.graph.edges.iter().take(self.edges_before(step + 1)) {
            let weight = self.graph.trees[from].weight * self.program.set.rules[rule].weight;
            match ways.get_mut(to) {
                None => ways.push((weight, Some((from, rule)))),
                Some(way) if weight > way.0 => *way = (weight, Some((from, rule))),
                Some(_) => {}
            }
        }
        ways
    }

    /// How many edges are known before `step`.
    fn edges_before(&self, step: usize) -> usize {
        self.graph.expanded[..step.min(self.graph.expanded.len())]
            .last()
            .map_or(0, |&(_, edges)| edges)
    }

    /// How many trees are known before `step`. They are numbered as they are found.
    fn trees_before(&self, step: usize) -> usize {
        self.graph
            .edges
            .iter()
            .take(self.edges_before(step))
            .map(|&(_, to, _)| to + 1)
            .max()
            .unwrap_or(1)
    }

    fn is_weighted(&self) -> bool {
        self.graph.edges.iter().any(|&(_, _, rule)| self.program.set.rules[rule].weight < 1.0)
    }

    fn caption(&self, step: usize) -> String {
        let trees = counted(self.graph.trees.len(), "different tree");
        let Some(&(tree, edges)) = self.graph.expanded.get(step) else {
            return match self.best.first().copied() {
                _ if !self.graph.is_complete => {
                    format!("The search stops at {trees}, with {}.", in_words(&self.graph))
                }
                None => format!("Rewriting goes round among {trees}, so there is no result."),
                Some(best) if self.is_weighted() => {
                    format!(
                        "Rewriting reaches {trees}; {} is {}, with the weight {}.",
                        if self.best.len() > 1 {
                            "one of the best results"
                        } else {
                            "the best result"
                        },
                        name(best),
                        weight_in_words(self.graph.trees[best].weight)
                    )
                }
                Some(_) => format!(
                    "Rewriting reaches {trees}, and ends in {}.",
                    listed(self.graph.finals().map(name))
                ),
            };
        };
        let mut targets: Vec<usize> =
            (self.edges_before(step)..edges).map(|edge| self.graph.edges[edge].1).collect();
        targets.sort_unstable();
        targets.dedup();
        let (known, new) =
            targets.split_at(targets.partition_point(|&target| target < self.trees_before(step)));
        let names = |trees: &[usize]| listed(trees.iter().copied().map(name));
        match (known, new) {
            ([], []) => format!("No rule changes {}, so it is a result.", name(tree)),
            ([], _) => format!("One rewrite of {} gives {}.", name(tree), names(new)),
            (_, []) => format!("One rewrite of {} gives only {} again.", name(tree), names(known)),
            _ => format!(
                "One rewrite of {} gives {}, and also {} again.",
                name(tree),
                names(new),
                names(known)
            ),
        }
    }

    fn diagram(&self, step: usize, current: usize) -> Graph {
        let (known, edges) = (self.trees_before(step + 1), self.edges_before(step + 1));
        let is_result = |tree: usize| {
            self.graph.trees[tree].is_final
                && self.graph.expanded.iter().take(step + 1).any(|&(expanded, _)| expanded == tree)
        };
        let tone = |is_known: bool, is_current: bool| {
            if !is_known {
                Tone::Hidden
            } else if is_current {
                Tone::Current
            } else {
                Tone::Plain
            }
        };
        let vertex = |tree| Vertex {
            label: name(tree),
            accepting: is_result(tree),
            tone: tone(tree < known, tree == current),
            tags: Tags::of("tree", tree),
            ..Vertex::default()
        };
        let drawn = self
            .graph
            .edges
            .iter()
            .enumerate()
            .filter(|(_, (from, to, _))| *from.max(to) < MOST_VERTICES);
        let edge = |(i, &(from, target, rule)): (usize, &(usize, usize, usize))| Hyperedge {
            sources: vec![from],
            target,
            label: shortened(&self.program.keys[rule], 10),
            tone: tone(i < edges, i >= self.edges_before(step)),
            tags: Tags::rule(rule),
        };
        Graph {
            vertices: (0..self.graph.trees.len().min(MOST_VERTICES)).map(vertex).collect(),
            edges: drawn.take(MOST_EDGES).map(edge).collect(),
        }
    }

    fn list(&self, at: &At, key: &str, trees: &[usize], current: usize) -> Vec<Block> {
        let ways = self.ways_at(at.step);
        let entry = |i: usize| {
            let tree = trees[i];
            let text = format!(
                "{} {}",
                name(tree),
                excerpt(&self.rewriter.forest, &[self.graph.term(tree)], 44)
            );
            let ((weight, by), show) = (ways[tree], TREE.set(PickedTree { step: at.step, tree }));
            Entry {
                detail: if self.is_weighted() { weight_in_words(weight) } else { String::new() },
                note: by.map_or("the input".into(), |(from, rule)| {
                    format!("from {} by {}", name(from), self.program.mention(rule))
                }),
                tone: current_if(tree == current),
                tags: Tags::of("tree", tree),
                ..Entry::button(text, show)
            }
        };
        at.list(
            key,
            trees.len(),
            6,
            trees.iter().position(|&tree| tree == current).unwrap_or(0),
            entry,
        )
    }
}

impl Run for Exploring {
    fn summary(&self) -> (Tone, String) {
        let tone = if self.graph.finals().next().is_some() { Tone::Good } else { Tone::Plain };
        (
            tone,
            format!("{} among {}", in_words(&self.graph), counted(self.graph.trees.len(), "tree")),
        )
    }

    fn stopped(&self) -> bool {
        !self.graph.is_complete
    }

    fn steps(&self) -> usize {
        self.graph.expanded.len() + 1
    }

    fn frame(&self, at: &At) -> Frame {
        let (forest, known) = (&self.rewriter.forest, self.trees_before(at.step + 1));
        let picked =
            TREE.get(at.focus()).filter(|picked| picked.step == at.step).map(|picked| picked.tree);
        let expanded = self.graph.expanded.get(at.step).map(|&(tree, _)| tree);
        let current = picked
            .filter(|&tree| tree < known)
            .or(expanded)
            .or(self.best.first().copied())
            .unwrap_or(0);
        let drawing = Drawing::new(forest, self.graph.term(current));
        let lens = at.lens("input", &drawing.tree, NodeId::ROOT);
        let picture = drawing
            .picture(&self.program, forest, lens, (&[], &[]), |_, mark| mark)
            .titled(name(current));
        let so_far = self.graph.expanded.iter().take(at.step + 1).map(|&(tree, _)| tree);
        let results: Vec<usize> = so_far.filter(|&tree| self.graph.trees[tree].is_final).collect();
        let drawn = if known > MOST_VERTICES {
            format!(", the first {MOST_VERTICES} drawn")
        } else {
            String::new()
        };
        let results = match results[..] {
            [] => vec![Block::Text(
                "A result is a tree that no rule changes. None has been found.".into(),
            )],
            _ => self.list(at, "results", &results, current),
        };
        let edges = self.edges_before(at.step)..self.edges_before(at.step + 1);
        Frame {
            caption: self.caption(at.step),
            figure: Figure {
                fit: Fit::Abreast,
                ..Figure::of(self.diagram(at.step, current)).row([picture.into()])
            },
            panels: vec![
                Panel::new("Results", results).detail("best first"),
                Panel::new("Trees", self.list(at, "trees", &Vec::from_iter(0..known), current))
                    .detail(format!("{known}{drawn}"))
                    .closed(),
                panels::settings(&self.program),
            ],
            rules: edges.map(|edge| self.graph.edges[edge].2).take(MOST_EDGES).collect(),
            ..Frame::default()
        }
    }

    fn question(&self, step: usize) -> Option<Question> {
        let &(tree, _) = self.graph.expanded.get(step)?;
        let why = |other: usize| match self.graph.expanded[..step]
            .iter()
            .any(|&(expanded, _)| expanded == other)
        {
            true => "That tree has had its turn.",
            false => {
                "The waiting tree of the greatest weight goes first, and of equal ones the earliest found."
            }
        };
        let others = (0..self.trees_before(step)).rev().filter(|&other| other != tree).take(3);
        let wrong = others.map(|other| (name(other), why(other).into()));
        Question::new("Which tree is rewritten next?", name(tree), wrong)
    }
}
