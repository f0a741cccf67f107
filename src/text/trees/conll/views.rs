//! The tree that a sentence becomes, and the order of its words.

use super::super::ReadTree;
use super::order::{self, Origins};
use super::rows::{Columns, Row, Table};
use crate::limits::LimitReached;
use crate::prose::shortened;
use crate::text::{Diagnostic, Span};
use crate::tree::{Dependencies, Label, NodeId, Shape, Tree};

pub(super) const ID: &str = "id";
pub(super) const LEMMA: &str = "lemma";
pub(super) const XPOS: &str = "xpos";

/// What tree a sentence in CoNLL becomes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum DependencyView {
    /// (bark Dogs)
    #[default]
    Forms,
    /// (root (nsubj (NOUN Dogs)) (VERB bark))
    Relations,
    /// The same, with each word as (NOUN Dogs (id 1) (lemma dog) (Number Plur))
    Full,
}

/// The sentence of a dependency tree, which its shape alone does not tell.
#[derive(Clone, Debug, Default)]
pub(crate) struct WordOrder {
    pub(super) view: DependencyView,
    /// Each word's node and form, in the order of the sentence. Empty for any other tree.
    pub(super) words: Vec<(NodeId, Label)>,
    node_count: usize,
    /// Whether it was worked out for a tree that rules made, so that the ids there are out of date.
    overrules_ids: bool,
}

impl ReadTree {
    pub(crate) fn is_conll(&self) -> bool {
        !self.order.words.is_empty()
    }

    /// The order of a tree that was made from this one, if both are sentences.
    pub(crate) fn order_of(&self, new: &Tree, origins: Origins) -> Option<WordOrder> {
        let ordered = self.is_conll().then(|| order::of(self, new, origins).ok())??;
        let words =
            ordered.words.words.iter().map(|word| (word.form, new.label(word.form).clone()));
        let (view, node_count) = (self.order.view, new.node_count());
        Some(WordOrder { view, words: words.collect(), node_count, overrules_ids: true })
    }
}

impl WordOrder {
    /// For a tree in brackets that may have the shape of `view`.
    pub fn unknown(view: DependencyView) -> Self {
        Self { view, ..Self::default() }
    }

    pub fn sentence(&self) -> Option<String> {
        let forms = Vec::from_iter(self.words.iter().map(|(_, form)| form.as_str()));
        (!forms.is_empty()).then(|| forms.join(" "))
    }

    /// For each word in the order of the sentence, how many come before it in the tree.
    pub(super) fn ranks(&self) -> Vec<usize> {
        let mut nodes = Vec::from_iter(self.words.iter().map(|&(node, _)| node));
        nodes.sort_by_cached_key(|node| node.index());
        self.words.iter().map(|word| nodes.partition_point(|&node| node < word.0)).collect()
    }

    /// The words of a tree with relations that is the input or was made from it. Their order is that
    /// of their ids, or else of the input's sentence if they are still its words, or else of the tree.
    pub fn dependencies<'a>(
        &self,
        shape: &Shape,
        label: impl Fn(NodeId) -> &'a str,
    ) -> Option<Dependencies> {
        let is_meant = !self.words.is_empty() || label(NodeId::ROOT) == "root";
        if self.view == DependencyView::Forms || !is_meant {
            return None;
        }
        let tree = Dependencies::of(shape, &label).ok()?;
        let ids = tree.words.iter().map(|word| id_of(shape, word.tag, &label));
        let (ranks, mut order) = (self.ranks(), Vec::from_iter(0..tree.words.len()));
        let is_same =
            |(&rank, word): (&usize, &(NodeId, Label))| word.1 == label(tree.words[rank].form);
        if let Some(ids) = ids.collect::<Option<Vec<_>>>().filter(|_| !self.overrules_ids) {
            order.sort_by_key(|&word| ids[word]);
        } else if ranks.len() == order.len() && ranks.iter().zip(&self.words).all(is_same) {
            order = ranks;
        }
        Some(tree.in_order(&order))
    }

    /// The nodes that are words, in their order, if this is a dependency tree.
    pub fn words_of<'a>(
        &self,
        shape: &Shape,
        label: impl Fn(NodeId) -> &'a str,
    ) -> Option<Vec<NodeId>> {
        if self.view == DependencyView::Forms {
            let is_input = shape.node_count() == self.node_count;
            return is_input.then(|| self.words.iter().map(|&(node, _)| node).collect());
        }
        Some(self.dependencies(shape, label)?.words.iter().map(|word| word.form).collect())
    }
}

/// The `(id N)` under a word's tag, in thousandths, so that a new word can go between two.
pub(super) fn id_of<'a>(
    shape: &Shape,
    tag: NodeId,
    label: impl Fn(NodeId) -> &'a str,
) -> Option<i128> {
    let node =
        shape.children(tag).iter().skip(1).find(|&&node| label(node).eq_ignore_ascii_case(ID))?;
    let id = label(*shape.children(*node).first()?);
    let (whole, part) = id.split_once('.').unwrap_or((id, ""));
    let [whole, part] =
        [whole, &format!("{part:0<3}")].map(|digits| digits.parse::<u32>().map(i128::from));
    Some(1000 * whole.ok()? + part.ok().filter(|&part| part < 1000)?)
}

enum Seed {
    /// The word with this number and its dependents; 0 is above several roots.
    Phrase(usize),
    Tag(usize),
    Form(usize),
    /// A name over its value, or a leaf.
    Feature(Label, Option<Label>),
}

pub(in crate::text::trees) fn read(
    text: &str,
    span: Span,
    view: DependencyView,
    declared: Option<Columns>,
) -> Result<ReadTree, Diagnostic> {
    let table = Table::read(text, span, declared)?;
    let (columns, words) = (table.columns, table.words());
    let head_of = |row: &Row| Span::of(row.cells[columns.head], text);
    let mut dependents = vec![Vec::new(); words.len() + 1];
    for (number, &(row, head)) in (1..).zip(&words) {
        let no_such_word = || {
            let hint = format!("use 0 for the root, or a number up to {}", words.len());
            Diagnostic::error(head_of(row), format!("there is no word {head} to be the head"), hint)
        };
        dependents.get_mut(head).ok_or_else(no_such_word)?.push(number);
    }
    let cell = |number: usize, column| words[number - 1].0.cell(column);
    let form = |number: usize| words[number - 1].0.cells[columns.form];
    let (mut nodes, mut relations, mut count) = (vec![None; words.len()], Vec::new(), 0);
    let root = if let [only] = dependents[0][..] { only } else { 0 };
    let tree = Tree::unfold(Seed::Phrase(root), |seed| {
        count += 1;
        let mut place = |number: usize| nodes[number - 1] = Some(NodeId::new(count - 1));
        let phrases =
            |numbers: &[usize]| Vec::from_iter(numbers.iter().map(|&number| Seed::Phrase(number)));
        if let (Seed::Phrase(number), DependencyView::Forms) = (&seed, view) {
            let relation = (*number > 0).then(|| cell(*number, columns.relation)).flatten();
            relations.push(Label::from(relation.unwrap_or_default()));
        }
        match seed {
            Seed::Phrase(0) => (Label::default(), phrases(&dependents[0])),
            Seed::Phrase(number) if view == DependencyView::Forms => {
                place(number);
                (form(number).into(), phrases(&dependents[number]))
            }
            Seed::Phrase(number) => {
                let mut children = phrases(&dependents[number]);
                children.insert(
                    dependents[number].partition_point(|&dependent| dependent < number),
                    Seed::Tag(number),
                );
                (cell(number, columns.relation).unwrap_or("_").into(), children)
            }
            Seed::Tag(number) => {
                let mut children = vec![Seed::Form(number)];
                if view == DependencyView::Full {
                    children.push(Seed::Feature(ID.into(), Some(number.to_string().into())));
                    let named = [(LEMMA, columns.lemma), (XPOS, columns.xpos)].into_iter();
                    let named =
                        named.filter_map(|(name, column)| Some((name, cell(number, column)?)));
                    children.extend(
                        named.map(|(name, value)| Seed::Feature(name.into(), Some(value.into()))),
                    );
                    let features =
                        cell(number, columns.features).into_iter().flat_map(|cell| cell.split('|'));
                    children.extend(features.map(|feature| match feature.split_once('=') {
                        Some((name, value)) => Seed::Feature(name.into(), Some(value.into())),
                        None => Seed::Feature(feature.into(), None),
                    }));
                }
                (cell(number, columns.tag).unwrap_or("_").into(), children)
            }
            Seed::Form(number) => {
                place(number);
                (form(number).into(), Vec::new())
            }
            Seed::Feature(name, value) => {
                (name, Vec::from_iter(value.map(|label| Seed::Feature(label, None))))
            }
        }
    });
    LimitReached::check_tree(tree.node_count())
        .map_err(|limit| Diagnostic::limit(span, &limit, "split the sentence"))?;
    let word = |(number, node): (usize, Option<NodeId>)| {
        node.map(|node| (node, Label::from(form(number)))).ok_or_else(|| {
            let message =
                format!("the heads above `{}` go round in a circle", shortened(form(number), 24));
            let hint = "give one of these words the head 0, or a head outside the circle";
            Diagnostic::error(head_of(words[number - 1].0), message, hint)
        })
    };
    let words = (1..).zip(nodes).map(word).collect::<Result<_, _>>()?;
    let order = WordOrder { view, words, node_count: tree.node_count(), overrules_ids: false };
    Ok(ReadTree { tree, span, order, relations })
}
