//! Rules drawn as pairs of trees, with their variables linked.

use crate::draw::{
    Beat, Colour, Figure, Fit, Form, Lens, Link, Mark, Part, Picture, Region, Tags, Tone,
};
use crate::prose::shortened;
use crate::tree::{NodeId, Tree};
use crate::xtop::term::{Node, PreorderBuilder};
use crate::xtop::{Rule, Transducer};
use std::collections::VecDeque;

/// Pictures need names that differ; no figure here has more than this many.
const NAMES: [&str; 24] = [
    "tree1", "tree2", "tree3", "tree4", "tree5", "tree6", "tree7", "tree8", "tree9", "tree10",
    "tree11", "tree12", "tree13", "tree14", "tree15", "tree16", "tree17", "tree18", "tree19",
    "tree20", "tree21", "tree22", "tree23", "tree24",
];
/// So many rules fit into one figure.
pub(super) const MOST_PAIRS: usize = NAMES.len() / 2;
const LENS: Lens = Lens { centre: NodeId::ROOT, nodes: 60 };

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Left,
    Right,
}

impl Side {
    pub fn of(self, rule: &Rule) -> &[Node] {
        if self == Self::Left { &rule.left } else { &rule.right }
    }
}

/// A rule to draw. `names` has the symbols and states that it uses.
#[derive(Clone)]
pub(super) struct Pair<'a> {
    pub names: &'a Transducer,
    pub rule: &'a Rule,
    pub title: String,
    pub tags: Tags,
    /// Whether the step can be followed without its picture.
    pub is_minor: bool,
}

impl<'a> Pair<'a> {
    pub fn new(names: &'a Transducer, rule: &'a Rule, title: impl Into<String>) -> Self {
        Self { names, rule, title: title.into(), tags: Tags::default(), is_minor: false }
    }

    pub fn minor_if(self, is_minor: bool) -> Self {
        Self { is_minor, ..self }
    }

    pub fn tagged(self, tags: Tags) -> Self {
        Self { tags, ..self }
    }
}

/// The labels of a tree that was drawn, in preorder, each with its node's key.
pub(super) type Keys = Vec<(String, u64)>;

/// A rule that was drawn.
pub(super) struct Drawn {
    pub left: Keys,
    pub right: Keys,
    /// For each side, the node at each position of the term.
    nodes: [Vec<NodeId>; 2],
}

impl Drawn {
    /// A call is drawn as a state over a variable. It has the state's key, and the variable the next.
    pub fn key(&self, side: Side, at: usize) -> u64 {
        let first = if side == Side::Left { &self.left } else { &self.right }[0].1;
        first + self.nodes[side as usize][at].index() as u64
    }
}

/// A figure, row by row. A mark's `region` is the number of a tint, which may go round the tints to tell patches apart.
pub(super) struct Sketch {
    figure: Figure,
    row: Vec<Part>,
    pictures: usize,
    first_key: u64,
    /// For each of the next trees, the nodes that its own slide out of, by their labels.
    origins: VecDeque<Keys>,
}

impl Sketch {
    /// Figures of different `step`s share no keys.
    pub fn new(step: usize) -> Self {
        Self {
            figure: Figure { fit: Fit::Wrap, ..Figure::default() },
            row: Vec::new(),
            pictures: 0,
            first_key: (step as u64 + 1) << 32,
            origins: VecDeque::new(),
        }
    }

    /// Between two trees. At the start of a row it is left out.
    pub fn sign(&mut self, sign: &str) -> &mut Self {
        self.row.extend((!self.row.is_empty()).then(|| Part::Sign(sign.into())));
        self
    }

    pub fn end_row(&mut self) -> &mut Self {
        self.figure.rows.extend((!self.row.is_empty()).then(|| std::mem::take(&mut self.row)));
        self
    }

    pub fn beat(&mut self, beat: Beat) -> &mut Self {
        self.figure.beats.push(beat);
        self
    }

    /// The next trees come out of these, one for each.
    pub fn out_of(&mut self, origins: impl IntoIterator<Item = Keys>) -> &mut Self {
        self.origins.extend(origins);
        self
    }

    pub fn finish(&mut self) -> Figure {
        std::mem::take(&mut self.end_row().figure)
    }

    /// A tree before which its row may break.
    pub fn tree(&mut self, marks: &Tree<Mark>, title: &str) -> Keys {
        self.picture(marks, title, true).1
    }

    fn picture(
        &mut self,
        marks: &Tree<Mark>,
        title: &str,
        starts_line: bool,
    ) -> (&'static str, Keys) {
        debug_assert!(self.pictures < NAMES.len(), "two pictures would have one name");
        let name = NAMES[self.pictures % NAMES.len()];
        self.pictures += 1;
        let key =
            |node: NodeId| self.first_key + ((self.pictures as u64) << 24) + node.index() as u64;
        let (mut origins, mut keys) = (self.origins.pop_front().unwrap_or_default(), Keys::new());
        let picture = Picture::of(marks, LENS, |node| {
            let mark = marks.label(node).clone();
            keys.push((mark.label.clone(), key(node)));
            let born_from = mark.born_from.or_else(|| take_origin(&mut origins, &mark.label));
            Mark { key: Some(key(node)), born_from, ..mark }
        });
        let mut picture = picture.named(name).titled(title).with_regions(|tint| Region {
            name: String::new(),
            detail: String::new(),
            colour: Colour::nth(tint),
            tone: Tone::Plain,
            tags: Tags::default(),
        });
        picture.starts_line = starts_line;
        self.row.push(picture.into());
        (name, keys)
    }

    pub fn pair(&mut self, pair: &Pair) -> &mut Self {
        self.styled(pair, |_, _, _| {});
        self
    }

    /// `style` may change the mark of each position of each side.
    pub fn styled(&mut self, pair: &Pair, style: impl Fn(Side, usize, &mut Mark)) -> Drawn {
        self.sign(" ");
        let group = self.pictures * 1000;
        let [left, right] = [Side::Left, Side::Right].map(|which| side(pair, which, group, &style));
        let (from, left_keys) = self.picture(&left.tree, &pair.title, true);
        if let Some(Part::Tree(left)) = self.row.last_mut() {
            left.is_minor = pair.is_minor;
            left.as_text = Some(format!(
                "{}: {}",
                pair.title,
                shortened(&pair.names.rule_text(pair.rule), 80)
            ));
        }
        self.sign("→");
        let weight = pair.names.shown_weight(pair.rule).map(|weight| format!("weight {weight}"));
        let (to, right_keys) = self.picture(&right.tree, &weight.unwrap_or_default(), false);
        for (var, node) in right.variables.into_iter().take(12) {
            self.figure.links.extend(left.variables.get(var).map(|&(_, source)| Link {
                from: (from, source),
                to: (to, node),
                colour: Some(colour_of(var)),
                tags: Tags::of("var", group + var),
            }));
        }
        Drawn { left: left_keys, right: right_keys, nodes: [left.nodes, right.nodes] }
    }
}

/// The other tints are for whole parts of rules.
fn colour_of(variable: usize) -> Colour {
    Colour::nth([0, 1, 2, 5][variable % 4])
}

/// The first node with this label, which is used up unless it is the last. A pair of states comes
/// out of its first half.
fn take_origin(origins: &mut Keys, label: &str) -> Option<u64> {
    let half = label.strip_prefix('<').and_then(|pair| pair.split(',').next());
    let is_like = |(other, _): &(String, u64)| other == label || Some(other.as_str()) == half;
    let first = origins.iter().position(is_like)?;
    Some(if origins[first + 1..].iter().any(is_like) {
        origins.remove(first).1
    } else {
        origins[first].1
    })
}

struct Marks {
    tree: Tree<Mark>,
    /// The number and the node of each variable.
    variables: Vec<(usize, NodeId)>,
    /// The node at each position of the term.
    nodes: Vec<NodeId>,
}

fn side(
    Pair { names, rule, tags, .. }: &Pair,
    side: Side,
    group: usize,
    style: impl Fn(Side, usize, &mut Mark),
) -> Marks {
    let (mut nodes, mut variables, mut firsts) = (Vec::new(), Vec::new(), Vec::new());
    let state = |state| Mark {
        form: Form::State,
        tags: tags.clone(),
        ..Mark::new(names.state_name(state).as_str())
    };
    let variable = |var: usize, suffix: &str| Mark {
        form: Form::Variable,
        colour: Some(colour_of(var)),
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
        if let [(state, _), (variable, _)] = &mut nodes[first..] {
            (variable.region, variable.born_from) =
                (state.region, state.born_from.map(|key| key + 1));
        }
        firsts.push(NodeId::new(first));
    }
    Marks { tree: tree_of(nodes), variables, nodes: firsts }
}

/// One side of a rule by itself.
pub(super) fn side_marks(pair: &Pair, which: Side, style: impl Fn(usize, &mut Mark)) -> Tree<Mark> {
    side(pair, which, 0, |_, at, mark| style(at, mark)).tree
}

/// A tree from its labels in preorder, each with its number of children.
pub(super) fn tree_of<L>(nodes: Vec<(L, usize)>) -> Tree<L> {
    let mut builder = PreorderBuilder::default();
    nodes.into_iter().for_each(|(label, arity)| builder.push(label, arity));
    builder.finish()
}
