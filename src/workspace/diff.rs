//! Two trees side by side, with what differs marked.

use crate::draw::{Figure, Lens, Mark, Picture, Scene, Tone};
use crate::text::read_tree;
use crate::tree::{NodeId, Tree};

/// Each is a title and a text. `None` unless both are trees.
pub(crate) fn side_by_side(wanted: (&str, &str), got: (&str, &str)) -> Option<Scene> {
    let (left, right) = (read_tree(wanted.1).ok()?, read_tree(got.1).ok()?);
    let (left_differs, right_differs) = differences(&left, &right);
    let picture = |tree: &Tree, differs: &[bool], tone| {
        let centre = tree.nodes().find(|node| differs[node.index()]).unwrap_or_default();
        let tone = |node: NodeId| if differs[node.index()] { tone } else { Tone::Plain };
        Picture::of(tree, Lens { centre, ..Lens::THUMBNAIL }, |node| Mark {
            tone: tone(node),
            ..Mark::new(tree.label(node).as_str())
        })
    };
    let parts = [
        picture(&left, &left_differs, Tone::Good).named("wanted").titled(wanted.0),
        picture(&right, &right_differs, Tone::Bad).named("got").titled(got.0),
    ];
    Some(Figure::default().row(parts.map(Into::into)).scene())
}

/// For each node of each tree, whether the other has no equal node in its place. Children are
/// paired from both ends, so that one inserted child marks only itself.
fn differences(left: &Tree, right: &Tree) -> (Vec<bool>, Vec<bool>) {
    let mut differs = (vec![true; left.node_count()], vec![true; right.node_count()]);
    let mut pairs = vec![(NodeId::ROOT, NodeId::ROOT)];
    while let Some((a, b)) = pairs.pop() {
        let is_relabelled = left.label(a) != right.label(b);
        (differs.0[a.index()], differs.1[b.index()]) = (is_relabelled, is_relabelled);
        let (ours, theirs) = (left.children(a), right.children(b));
        let shared = ours.len().min(theirs.len());
        let front = ours
            .iter()
            .zip(theirs)
            .take_while(|&(&a, &b)| ours.len() == theirs.len() || left.label(a) == right.label(b))
            .count();
        pairs.extend(ours.iter().copied().zip(theirs.iter().copied()).take(front));
        pairs.extend(
            ours.iter().rev().copied().zip(theirs.iter().rev().copied()).take(shared - front),
        );
    }
    differs
}

#[test]
fn an_inserted_child_marks_only_itself() {
    let (left, right) =
        (read_tree("(S a (B b) c)").unwrap(), read_tree("(S a x (B y) c)").unwrap());
    let marked = |tree: &Tree, differs: &[bool]| {
        tree.nodes()
            .filter(|node| differs[node.index()])
            .map(|node| tree.label(node).as_str())
            .collect::<String>()
    };
    let (ours, theirs) = differences(&left, &right);
    assert_eq!((marked(&left, &ours).as_str(), marked(&right, &theirs).as_str()), ("b", "xy"));
}
