//! Two results side by side, with what differs marked.

use super::differences::{Change, differences};
use crate::contract::code;
use crate::draw::{Figure, Lens, Mark, Part, Picture, Scene, Sentence, Tone};
use crate::prose::{counted, listed, shortened};
use crate::text::read_tree;
use crate::tree::{NodeId, Tree};

/// Equal words are shown this far to each side of those that differ.
const CONTEXT_WORDS: usize = 30;
const MOST_NAMED: usize = 4;
const MOST_WORDS: usize = 120;

/// One of two results.
#[derive(Clone, Copy)]
pub(crate) struct Side<'a> {
    /// Of its picture.
    pub name: &'static str,
    pub title: &'a str,
    /// What a sentence calls it.
    pub noun: &'a str,
    pub text: &'a str,
    /// Of what differs.
    pub tone: Tone,
}

/// A small figure for a failed expectation. Each is a title and a text. `None` unless both are trees.
pub(crate) fn side_by_side(wanted: (&str, &str), got: (&str, &str)) -> Option<Scene> {
    let side = |name, (title, text), tone| Side { name, title, noun: title, text, tone };
    let sides = [side("wanted", wanted, Tone::Good), side("got", got, Tone::Bad)];
    Some(of_trees(sides, Lens::THUMBNAIL.nodes)?.0.scene())
}

/// The figure, as trees or else as words, and a sentence that says where the two differ.
pub(crate) fn comparison(sides: [Side; 2], nodes_in_view: usize) -> (Figure, String) {
    of_trees(sides, nodes_in_view).unwrap_or_else(|| of_words(sides))
}

/// A result as a tree, with how each node compares with the other result.
struct Compared {
    tree: Tree,
    changes: Vec<Change>,
}

impl Compared {
    fn both(texts: [&str; 2]) -> Option<[Self; 2]> {
        let (old, new) = (read_tree(texts[0]).ok()?, read_tree(texts[1]).ok()?);
        let [ours, theirs] = differences(&old, &new);
        Some([Self { tree: old, changes: ours }, Self { tree: new, changes: theirs }])
    }

    fn nodes(&self, change: Change) -> impl Iterator<Item = NodeId> {
        self.tree.nodes().filter(move |node| self.changes[node.index()] == change)
    }

    fn picture(&self, side: Side, nodes: usize) -> Picture {
        let centre = self.nodes(Change::Differs).chain(self.nodes(Change::Lacks)).next();
        let mark = |node: NodeId| Mark {
            tone: match self.changes[node.index()] {
                Change::None => Tone::Plain,
                Change::Differs => side.tone,
                Change::Lacks => Tone::Current,
            },
            ..Mark::new(self.tree.label(node).as_str())
        };
        let lens = Lens { centre: centre.unwrap_or_default(), nodes };
        Picture::of(&self.tree, lens, mark).named(side.name).titled(side.title)
    }

    fn sentence(&self, noun: &str) -> Option<String> {
        let named = self.nodes(Change::Differs).take(MOST_NAMED);
        let mut names = Vec::from_iter(named.map(|node| code(self.tree.label(node), 24)));
        let others = self.nodes(Change::Differs).count() - names.len();
        names.extend((others > 0).then(|| counted(others, "more node")));
        let verb = if names.len() == 1 { "differs" } else { "differ" };
        (!names.is_empty()).then(|| format!("In {noun}, {} {verb}.", listed(names)))
    }
}

fn of_trees(sides: [Side; 2], nodes: usize) -> Option<(Figure, String)> {
    let both = Compared::both(sides.map(|side| side.text))?;
    let pairs = || both.iter().zip(sides);
    let mut sentences =
        Vec::from_iter(pairs().filter_map(|(compared, side)| compared.sentence(side.noun)));
    if both.iter().any(|compared| compared.nodes(Change::Lacks).next().is_some()) {
        sentences.push("A blue outline is where the other tree has more.".into());
    }
    let pictures = pairs().map(|(compared, side)| compared.picture(side, nodes).into());
    Some((Figure::default().row(pictures), sentences.join(" ")))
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
    (figure, format!("The two differ from word {} on.", start + 1))
}

/// How many items the two share at the start, and how many of the rest at the end.
fn common_ends(a: &[&str], b: &[&str]) -> (usize, usize) {
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let ends = a[start..].iter().rev().zip(b[start..].iter().rev());
    (start, ends.take_while(|(a, b)| a == b).count())
}

/// The first few labels or words that differ in each text, for a row of a table.
pub(crate) fn excerpts(texts: [&str; 2]) -> [String; 2] {
    let joined = |words: &mut dyn Iterator<Item = &str>| {
        shortened(&Vec::from_iter(words.take(12)).join(" "), 24)
    };
    if let Some(both) = Compared::both(texts) {
        return both.map(|compared| {
            joined(
                &mut compared.nodes(Change::Differs).map(|node| compared.tree.label(node).as_str()),
            )
        });
    }
    let words = texts.map(|text| Vec::from_iter(text.split_whitespace()));
    let (start, end) = common_ends(&words[0], &words[1]);
    words.map(|words| joined(&mut words[start..words.len() - end].iter().copied()))
}

#[test]
fn a_comparison_says_where_the_results_differ() {
    let told = |old, new| {
        let side = |noun, text| Side { name: "", title: "", noun, text, tone: Tone::Good };
        comparison([side("one", old), side("two", new)], 100).1
    };
    assert_eq!(told("(S a (B b))", "(S a (C b))"), "In one, `B` differs. In two, `C` differs.");
    assert_eq!(
        told("(S a (B b))", "(S a)"),
        "In one, `B` and `b` differ. A blue outline is where the other tree has more."
    );
    assert_eq!(told("il ne va pas", "il ne vient pas"), "The two differ from word 3 on.");
    assert_eq!(excerpts(["(S a (PP-OF (P of) b))", "(S a (PP b))"]), ["PP-OF P of", "PP"]);
    assert_eq!(excerpts(["il ne va pas", "il ne vient pas"]), ["va", "vient"]);
}
