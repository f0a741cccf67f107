//! Two results side by side, with what differs marked.

use super::matching::differences;
use crate::contract::code;
use crate::draw::{Figure, Lens, Mark, Part, Picture, Scene, Sentence, Tone};
use crate::prose::counted;
use crate::text::read_tree;
use crate::tree::{NodeId, Tree};

/// Equal words are shown this far to each side of those that differ.
const CONTEXT_WORDS: usize = 30;
const MOST_WORDS: usize = 120;

/// One of two results.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a> {
    /// Of its picture.
    pub name: &'static str,
    pub title: &'a str,
    pub text: &'a str,
    /// Of what differs.
    pub tone: Tone,
}

/// A small figure for a failed expectation. Each is a title and a text. `None` unless both are trees.
pub(crate) fn side_by_side(wanted: (&str, &str), got: (&str, &str)) -> Option<Scene> {
    let side = |name, (title, text), tone| Side { name, title, text, tone };
    let sides = [side("wanted", wanted, Tone::Good), side("got", got, Tone::Bad)];
    Some(of_trees(sides, Lens::THUMBNAIL.nodes)?.0.scene())
}

/// The figure, as trees or else as words, and a sentence that says where the two differ.
pub(crate) fn comparison(sides: [Side; 2], nodes_in_view: usize) -> (Figure, String) {
    of_trees(sides, nodes_in_view).unwrap_or_else(|| of_words(sides))
}

fn of_trees(sides: [Side; 2], nodes: usize) -> Option<(Figure, String)> {
    let trees = [read_tree(sides[0].text).ok()?, read_tree(sides[1].text).ok()?];
    let differs = differences(&trees[0], &trees[1]);
    let marked = |i: usize| {
        let differs = &differs[i];
        trees[i].nodes().filter(move |node| differs[node.index()])
    };
    let picture = |i: usize| {
        let (tree, side) = (&trees[i], sides[i]);
        // Where only the other tree has something, look at the same place in this one.
        let centre =
            marked(i).next().or_else(|| same_place(tree, &trees[1 - i], marked(1 - i).next()?));
        let mark = |node: NodeId| Mark {
            tone: match centre {
                _ if differs[i][node.index()] => side.tone,
                Some(centre) if centre == node && nodes > Lens::THUMBNAIL.nodes => Tone::Current,
                _ => Tone::Plain,
            },
            ..Mark::new(tree.label(node).as_str())
        };
        let lens = Lens { centre: centre.unwrap_or_default(), nodes };
        Picture::of(tree, lens, mark).named(side.name).titled(side.title).into()
    };
    let told = |i: usize| {
        let (first, others) = (marked(i).next()?, marked(i).count() - 1);
        let more = if others > 0 {
            format!(" and {}", counted(others, "more node"))
        } else {
            String::new()
        };
        Some(format!("{} at {}{more}", code(trees[i].label(first), 30), trees[i].describe(first)))
    };
    let sentence = match (told(0), told(1)) {
        (Some(old), Some(new)) => {
            format!("They differ in {old} of the first, and in {new} of the second.")
        }
        (Some(old), None) => format!("The second lacks {old} of the first."),
        (None, Some(new)) => format!("The second adds or moves {new}."),
        (None, None) => "They are the same tree.".into(),
    };
    Some((Figure::default().row([picture(0), picture(1)]), sentence))
}

/// The deepest node of `tree` on the way to the parent of `other`'s `node`.
fn same_place(tree: &Tree, other: &Tree, node: NodeId) -> Option<NodeId> {
    let mut steps: Vec<usize> =
        other.ancestors(other.parent(node)?).map(|it| other.position(it)).collect();
    steps.pop();
    let below = |at: &mut NodeId, step| tree.children(*at).get(step).map(|&child| *at = child);
    let mut at = NodeId::ROOT;
    steps.into_iter().rev().try_for_each(|step| below(&mut at, step));
    Some(at)
}

fn of_words(sides: [Side; 2]) -> (Figure, String) {
    let words = sides.map(|side| Vec::from_iter(side.text.split_whitespace()));
    let (start, end) = common_ends(&words[0], &words[1]);
    let mut figure = Figure::default();
    for (side, words) in sides.iter().zip(&words) {
        let (from, differing) = (start.saturating_sub(CONTEXT_WORDS), start..words.len() - end);
        let until = words.len().min(differing.end + CONTEXT_WORDS).min(from + MOST_WORDS);
        let mark = |i: usize| Mark {
            tone: if differing.contains(&i) { side.tone } else { Tone::Plain },
            ..Mark::new(words[i])
        };
        let dots = |is_cut: bool| is_cut.then(|| Mark::new("…"));
        let title = Mark { tone: Tone::Faded, ..Mark::new(format!("{}:", side.title)) };
        let marks = [title].into_iter().chain(dots(from > 0)).chain((from..until).map(mark));
        let words = marks.chain(dots(until < words.len())).collect();
        figure = figure.row([Part::Words(Sentence { words, ..Sentence::default() })]);
    }
    (figure, format!("They differ from word {} on.", start + 1))
}

/// How many items the two share at the start, and how many of the rest at the end.
fn common_ends(a: &[&str], b: &[&str]) -> (usize, usize) {
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let ends = a[start..].iter().rev().zip(b[start..].iter().rev());
    (start, ends.take_while(|(a, b)| a == b).count())
}

/// What each text has where the two first differ, for a row of a table.
pub(crate) fn excerpts(old: &str, new: &str) -> [String; 2] {
    const PIECES: usize = 8;
    let pieces = [old, new].map(|text| Vec::from_iter(text.split_inclusive([' ', '(', ')'])));
    let (start, end) = common_ends(&pieces[0], &pieces[1]);
    pieces.map(|pieces| {
        let differing = &pieces[start..pieces.len() - end];
        let shown = differing[..differing.len().min(PIECES)].concat();
        format!("{}{}", shown.trim(), if differing.len() > PIECES { "…" } else { "" })
    })
}

#[test]
fn a_comparison_says_where_the_results_differ() {
    let told = |old, new| {
        let side = |text| Side { name: "", title: "", text, tone: Tone::Good };
        comparison([side(old), side(new)], 100).1
    };
    assert_eq!(
        told("(S a (B b))", "(S a (C b))"),
        "They differ in `B` at node 2 of the first, and in `C` at node 2 of the second."
    );
    assert_eq!(
        told("(S a (B b))", "(S a)"),
        "The second lacks `B` at node 2 and 1 more node of the first."
    );
    assert_eq!(told("il ne va pas", "il ne vient pas"), "They differ from word 3 on.");
    assert_eq!(excerpts("(S a (PP-OF b))", "(S a (PP b))"), ["PP-OF", "PP"]);
}
