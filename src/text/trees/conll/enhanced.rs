//! Keeps DEPS, the enhanced graph, in step with a rewritten tree.
//!
//! An edge that repeats a basic one follows it, and an edge from a word that is gone goes with it.
//! Whatever could be reached from the root still can: a word that is cut off gets its basic edge.
//! An empty node has none, so it is dropped.

use super::rows::{Kind, Table, main_relation};
use super::words::Word;
use crate::collections::{HashMap, HashSet, IndexMap};

/// The number of a word with 0, or the two numbers of an empty node.
pub(super) type Id = (usize, usize);
/// A head and a relation.
type Edge = (Id, String);
/// The edges into each node.
type Graph = IndexMap<Id, Vec<Edge>>;

const ROOT: Id = (0, 0);
/// The enhanced forms of these name a preposition or a conjunction, as in `obl:in`.
const WITH_CASE: [&str; 4] = ["nmod", "obl", "acl", "advcl"];

pub(super) fn parse_id(text: &str) -> Option<Id> {
    let (word, empty) = text.split_once('.').unwrap_or((text, "0"));
    Some((word.parse().ok()?, empty.parse().ok()?))
}

pub(super) fn write_id((word, empty): Id) -> String {
    if empty == 0 { word.to_string() } else { format!("{word}.{empty}") }
}

/// `None` if the column holds something else, as it does in CoNLL-X.
fn parse_edges(cell: Option<&str>) -> Option<Vec<Edge>> {
    let edge = |text: &str| {
        let (head, relation) = text.split_once(':')?;
        Some((parse_id(head)?, relation.into()))
    };
    cell.into_iter().flat_map(|cell| cell.split('|')).map(edge).collect()
}

/// The nodes that can be reached from the root, as edges are added.
struct Reached {
    nodes: HashSet<Id>,
    dependents: HashMap<Id, Vec<Id>>,
}

impl Reached {
    fn of(graph: &Graph) -> Self {
        let mut reached = Self { nodes: HashSet::default(), dependents: HashMap::default() };
        for (&node, edges) in graph {
            edges
                .iter()
                .for_each(|(head, _)| reached.dependents.entry(*head).or_default().push(node));
        }
        reached.add(ROOT);
        reached
    }

    fn add(&mut self, node: Id) {
        let mut waiting = vec![node];
        while let Some(node) = waiting.pop() {
            self.nodes.insert(node);
            waiting.extend(self.dependents.remove(&node).unwrap_or_default());
        }
    }
}

/// The enhanced graph of the new sentence. Its nodes keep their old ids, and new words get ids past those.
pub(super) struct Enhanced {
    old: Graph,
    new: Graph,
    /// Of each new word.
    pub nodes: Vec<Id>,
    /// The empty nodes that have been cut off.
    pub dropped: HashSet<Id>,
}

impl Enhanced {
    pub fn new(table: &Table, words: &[Word]) -> Self {
        let (rows, columns) = (table.words(), table.columns);
        let node = |(at, word): (usize, &Word)| (word.old.unwrap_or(rows.len() + at) + 1, 0);
        let nodes = Vec::from_iter(words.iter().enumerate().map(node));
        let has_edges =
            table.rows.iter().filter(|row| matches!(row.kind, Kind::Word(_) | Kind::Empty));
        let old =
            Graph::from_iter(has_edges.filter(|_| columns.enhanced.is_some()).filter_map(|row| {
                Some((parse_id(row.cells[0])?, parse_edges(row.cell(columns.enhanced))?))
            }));
        let relation =
            |word: &Word| columns.relation.map_or("_".into(), |at| word.cells[at].clone());
        let basic =
            |word: &Word| (word.head.checked_sub(1).map_or(ROOT, |at| nodes[at]), relation(word));
        let new_basic = HashMap::from_iter(nodes.iter().copied().zip(words.iter().map(basic)));
        let old_basic = |(word, empty): Id| {
            let (row, head) = rows.get(word.checked_sub(1).filter(|_| empty == 0)?)?;
            Some(((*head, 0), row.cell(columns.relation)?))
        };
        let is_left = |node: Id| node == ROOT || node.1 > 0 || new_basic.contains_key(&node);
        let repeating = |word: Id, (head, relation): &Edge| {
            let ((old_head, old), (new_head, new)) = (old_basic(word)?, new_basic.get(&word)?);
            let repeats = *head == old_head && main_relation(relation) == main_relation(old);
            repeats.then(|| (*new_head, renamed(relation, old, new)))
        };
        // A conjunct shares the edge of the first.
        let first_conjunct = |word: Id| {
            let (first, _) = old_basic(word).filter(|&(_, old)| main_relation(old) == "conj")?;
            (new_basic.get(&word)?.0 == first).then_some(first)
        };
        let mut new = Graph::default();
        for (&node, edges) in old.iter().filter(|&(&node, _)| is_left(node)) {
            let follow = |edge: &Edge| {
                let shared = || repeating(first_conjunct(node)?, edge);
                let moved = repeating(node, edge).or_else(shared).filter(|moved| moved != edge);
                let Some((head, relation)) = moved else { return edge.clone() };
                // A conjunct that takes the place of the first has its edge already.
                let is_there = |(own_head, own): &&Edge| {
                    *own_head == head
                        && own.strip_prefix(&relation).is_some_and(|case| case.starts_with(':'))
                };
                let there = edges.iter().filter(|&own| own != edge).find(is_there);
                there.cloned().unwrap_or((head, relation))
            };
            let edges = edges.iter().map(follow).filter(|&(head, _)| is_left(head) && head != node);
            new.insert(node, edges.collect());
        }
        let (before, mut now) = (Reached::of(&old).nodes, Reached::of(&new));
        for node in from_the_root(words).into_iter().map(|at| nodes[at]) {
            let belongs =
                if node.0 > rows.len() { before.len() > 1 } else { before.contains(&node) };
            if belongs && !now.nodes.contains(&node) {
                new.entry(node).or_default().push(new_basic[&node].clone());
                now.add(node);
            }
        }
        let dropped = before.difference(&now.nodes).copied().filter(|node| node.1 > 0).collect();
        Self { old, new, nodes, dropped }
    }

    /// What takes the place of `cell` in the row of `node`. `ids` has the new id of each node.
    pub fn cell(&self, node: Id, cell: &str, ids: &HashMap<Id, Id>) -> String {
        let Some(edges) = self.new.get(&node) else {
            // CoNLL-X has the number of a projective head here.
            let renumbered = |head| ids.get(&head).map_or("_".into(), |&id| write_id(id));
            return parse_id(cell).map_or(cell.into(), renumbered);
        };
        let edges =
            edges.iter().filter_map(|(head, relation)| Some((*ids.get(head)?, relation.clone())));
        let mut edges = Vec::from_iter(edges);
        if self.old.get(&node) == Some(&edges) {
            return cell.into();
        }
        edges.sort();
        edges.dedup();
        let written =
            edges.iter().map(|(head, relation)| format!("{}:{relation}", write_id(*head)));
        if edges.is_empty() { "_".into() } else { Vec::from_iter(written).join("|") }
    }
}

/// The `enhanced` relation once the basic one has gone from `old` to `new`.
fn renamed(enhanced: &str, old: &str, new: &str) -> String {
    let takes_case = |relation| WITH_CASE.contains(&relation);
    match enhanced.strip_prefix(old) {
        _ if old == new => enhanced.into(),
        Some(case) if takes_case(main_relation(old)) && takes_case(new) => format!("{new}{case}"),
        _ => new.into(),
    }
}

/// The positions of the words, each after its head's.
fn from_the_root(words: &[Word]) -> Vec<usize> {
    let mut dependents = vec![Vec::new(); words.len() + 1];
    words.iter().enumerate().for_each(|(at, word)| dependents[word.head].push(at));
    let (mut order, mut next) = (std::mem::take(&mut dependents[0]), 0);
    while let Some(&at) = order.get(next) {
        order.append(&mut dependents[at + 1]);
        next += 1;
    }
    order
}
