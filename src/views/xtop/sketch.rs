//! Rules drawn as pairs of trees, with their variables linked.

use crate::collections::HashMap;
use crate::draw::{Colour, Figure, Form, Lens, Link, Mark, Part, Picture, Tags};
use crate::tiburon::term::{Node, PreorderBuilder};
use crate::tree::{NodeId, Tree};
use crate::xtop::{Rule, Transducer};

/// Pictures need names that differ; no figure here has more than this many.
const NAMES: [&str; 16] = [
    "tree1", "tree2", "tree3", "tree4", "tree5", "tree6", "tree7", "tree8", "tree9", "tree10",
    "tree11", "tree12", "tree13", "tree14", "tree15", "tree16",
];
const LENS: Lens = Lens { centre: NodeId::ROOT, nodes: 60 };

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
}

/// A rule to draw. `names` has the symbols and states that it uses.
#[derive(Clone)]
pub(super) struct Pair<'a> {
    pub names: &'a Transducer,
    pub rule: &'a Rule,
    pub title: String,
    pub tags: Tags,
}

impl<'a> Pair<'a> {
    pub fn new(names: &'a Transducer, rule: &'a Rule, title: impl Into<String>) -> Self {
        Self { names, rule, title: title.into(), tags: Tags::default() }
    }

    pub fn tagged(self, tags: Tags) -> Self {
        Self { tags, ..self }
    }
}

/// A figure, row by row. A symbol slides out of its first appearance in an earlier picture, so
/// that what is made can be seen to come from what it is made of.
pub(super) struct Sketch {
    figure: Figure,
    row: Vec<Part>,
    pictures: usize,
    next_key: u64,
    first_keys: HashMap<String, u64>,
}

impl Sketch {
    /// Figures of different `step`s share no keys.
    pub fn new(step: usize) -> Self {
        let (figure, row, first_keys) = Default::default();
        Self { figure, row, pictures: 0, next_key: (step as u64 + 1) << 16, first_keys }
    }

    pub fn sign(&mut self, sign: &str) -> &mut Self {
        self.row.push(Part::Sign(sign.into()));
        self
    }

    pub fn end_row(&mut self) -> &mut Self {
        self.figure.rows.extend((!self.row.is_empty()).then(|| std::mem::take(&mut self.row)));
        self
    }

    pub fn finish(&mut self) -> Figure {
        std::mem::take(&mut self.end_row().figure)
    }

    pub fn tree(&mut self, marks: &Tree<Mark>, title: &str) -> &'static str {
        let name = NAMES[self.pictures % NAMES.len()];
        self.pictures += 1;
        let mut new_keys = Vec::new();
        let picture = Picture::of(marks, LENS, |node| {
            let mark = marks.label(node).clone();
            self.next_key += 1;
            new_keys.push((mark.label.clone(), self.next_key));
            let born_from = self.first_keys.get(&mark.label).copied();
            Mark { key: Some(self.next_key), born_from, ..mark }
        });
        for (label, key) in new_keys {
            self.first_keys.entry(label).or_insert(key);
        }
        self.row.push(picture.named(name).titled(title).into());
        name
    }

    pub fn pair(&mut self, pair: &Pair) -> &mut Self {
        self.styled(pair, |_, _, _| {})
    }

    /// `style` may change the mark of each position of each side.
    pub fn styled(&mut self, pair: &Pair, style: impl Fn(Side, usize, &mut Mark)) -> &mut Self {
        if !self.row.is_empty() {
            self.sign(" ");
        }
        let group = self.pictures * 1000;
        let (left, bound) = side(pair, Side::Left, group, &style);
        let (right, used) = side(pair, Side::Right, group, &style);
        let from = self.tree(&left, &pair.title);
        self.sign("→");
        let weight = pair.names.shown_weight(pair.rule);
        let to = self.tree(&right, &weight.map(|it| format!("weight {it}")).unwrap_or_default());
        for (var, node) in used.into_iter().take(12) {
            self.figure.links.extend(bound.get(var).map(|&(_, source)| Link {
                from: (from, source),
                to: (to, node),
                colour: Some(Colour::nth(var)),
                tags: Tags::of("var", group + var),
            }));
        }
        self
    }
}

/// The marks of one side, and the number and node of each variable in it.
fn side(
    Pair { names, rule, tags, .. }: &Pair,
    side: Side,
    group: usize,
    style: impl Fn(Side, usize, &mut Mark),
) -> (Tree<Mark>, Vec<(usize, NodeId)>) {
    let (mut nodes, mut variables) = (Vec::new(), Vec::new());
    let state = |state| Mark {
        form: Form::State,
        tags: tags.clone(),
        ..Mark::new(names.state_name(state).as_str())
    };
    let variable = |var: usize, suffix: &str| Mark {
        form: Form::Variable,
        colour: Some(Colour::nth(var)),
        tags: Tags::of("var", group + var),
        ..Mark::new(format!("{}{suffix}", rule.variable_name(var)))
    };
    if side == Side::Left {
        nodes.push((state(rule.state), usize::from(!names.is_grammar)));
    }
    let term = match side {
        Side::Left if names.is_grammar => &[][..],
        Side::Left => &rule.left,
        Side::Right => &rule.right,
    };
    for (at, &node) in term.iter().enumerate() {
        let first = nodes.len();
        match node {
            Node::Symbol(symbol, _) => {
                let mark =
                    Mark { tags: tags.clone(), ..Mark::new(names.symbols.name(symbol).as_str()) };
                nodes.push((mark, node.arity()));
            }
            Node::Words(count) => {
                nodes.push((Mark::new(if count == 0 { "*e*" } else { "" }), node.arity()))
            }
            Node::Var(label) => {
                let suffix = label.map(|label| format!(":{}", names.symbols.name(label)));
                nodes.push((variable(variables.len(), &suffix.unwrap_or_default()), 0));
                variables.push((variables.len(), NodeId::new(first)));
            }
            Node::Call(called, _) if names.is_grammar => nodes.push((state(called), 0)),
            Node::Call(called, var) => {
                nodes.extend([(state(called), 1), (variable(var as usize, ""), 0)]);
                variables.push((var as usize, NodeId::new(first + 1)));
            }
        }
        style(side, at, &mut nodes[first].0);
    }
    (tree_of(nodes), variables)
}

/// A tree from its labels in preorder, each with its number of children.
pub(super) fn tree_of<L>(nodes: Vec<(L, usize)>) -> Tree<L> {
    let mut builder = PreorderBuilder::default();
    nodes.into_iter().for_each(|(label, arity)| builder.push(label, arity));
    builder.finish()
}
