//! Plants a fault in large trees of one random grammar, which is written in each bench's notation.

use std::rc::Rc;

use fastrand::Rng;

use super::Page;
use crate::contract::{Action, At, Program, testing};
use crate::document::{Place, Workspace};
use crate::draw::scene::{Ink, Shape};
use crate::limits::Budget;
use crate::session::protocol::{Done, Task};
use crate::tree::{NodeId, Tree};
use crate::views;

const PHRASES: [&str; 5] = ["Clause", "Noun", "Verb", "Place", "Manner"];
const TAGS: [&str; 6] = ["Det", "Name", "Act", "Prep", "Adj", "Conj"];
const BENCHES: [(&str, &str); 5] =
    [("xtop", ""), ("automata", "up"), ("automata", "down"), ("gncn", ""), ("stcg", "")];

/// Each label with the labels of its children. Only words are in lower case.
struct Grammar(Vec<(&'static str, Vec<String>)>);

fn is_word(label: &str) -> bool {
    label.starts_with(char::is_lowercase)
}

impl Grammar {
    fn new(random: &mut Rng) -> Self {
        let mut rules = Vec::new();
        for tag in TAGS {
            rules.extend(["one", "two"].map(|it| (tag, vec![format!("{it}{tag}")])));
        }
        for (phrase, way) in PHRASES.into_iter().flat_map(|it| (0..6).map(move |way| (it, way))) {
            let tag = |_| TAGS[random.usize(..TAGS.len())].to_owned();
            let mut children: Vec<String> = (0..1 + way % 2).map(tag).collect();
            // The first way ends the tree, and the second is an adjunction.
            for _ in 0..way / 2 {
                let other = PHRASES[random.usize(..PHRASES.len())];
                children.insert(random.usize(1..=children.len()), other.into());
            }
            children.splice(..0, (way == 1).then(|| phrase.into()));
            rules.push((phrase, children));
        }
        Self(rules)
    }

    fn tree(&self, random: &mut Rng) -> Tree {
        let grow = || {
            Tree::unfold((PHRASES[0], 0), |(label, depth)| {
                let ways: Vec<_> = self.0.iter().filter(|rule| rule.0 == label).collect();
                let way = ways.get(if depth > 6 { 0 } else { random.usize(..ways.len().max(1)) });
                let children =
                    way.iter().flat_map(|rule| &rule.1).map(|it| (it.as_str(), depth + 1));
                (label.into(), children.collect::<Vec<_>>())
            })
        };
        std::iter::repeat_with(grow).find(|tree| (60..160).contains(&tree.node_count())).unwrap()
    }

    fn written(&self, bench: &str) -> String {
        let start = PHRASES[0];
        let rule = |(number, (label, children)): (usize, &(&str, Vec<String>))| {
            let each = |write: &dyn Fn(usize, &str) -> String| {
                let child =
                    |(i, it): (usize, &String)| if is_word(it) { it.clone() } else { write(i, it) };
                children.iter().enumerate().map(child).collect::<Vec<_>>().join(" ")
            };
            match bench {
                "xtop" => {
                    let (left, right) =
                        (each(&|i, _| format!("x{i}:")), each(&|i, it| format!("q{it}.x{i}")));
                    format!("q{label}.{label}({left}) -> {label}({right})\n")
                }
                "automata" => format!("q{label} -> {label}({})\n", each(&|_, it| format!("q{it}"))),
                "gncn" => {
                    let mark = |i, it: &str| {
                        format!("{it}{}", if (i, it) == (0, label) { '*' } else { '!' })
                    };
                    format!("r{number} = ({label} {})\n", each(&mark))
                }
                _ => {
                    let string = each(&|i, it| format!("<R{it} ({it} $F{i})>"));
                    format!(
                        "R{label}: {string} ~ ({label} {})\n",
                        each(&|i, it| format!("({it} $F{i})"))
                    )
                }
            }
        };
        let head = match bench {
            "gncn" => format!("start {start}\n"),
            "stcg" => format!("start R{start}\n"),
            _ => format!("q{start}\n"),
        };
        head + &self.0.iter().enumerate().map(rule).collect::<String>()
    }

    /// A tree with one label changed, the node, and its former label.
    fn planted(&self, is_unknown: bool, random: &mut Rng) -> (Tree, NodeId, String) {
        let mut tree = self.tree(random);
        let [node, other] = [(); 2].map(|()| NodeId::new(random.usize(..tree.node_count())));
        let old = tree.label(node).to_string();
        *tree.label_mut(node) =
            if is_unknown { format!("{old}x").into() } else { tree.label(other).clone() };
        (tree, node, old)
    }
}

/// The summary, the last caption and the node that is marked, or `None` if the tree is accepted.
/// So few nodes are in view that the marked one is drawn only if the figure centres on it.
fn shown(program: &Rc<dyn Program>, tree: &Tree) -> Option<(String, String, NodeId)> {
    let input = tree.to_string();
    (!program.verdict(&input, &mut Budget::default()).unwrap().accepted).then_some(())?;
    let run = testing::run(program.clone(), Some(&input));
    let frame = run.frame(&At::new(&*run, &Place::default(), 20));
    let is_bad = |it: &Shape| matches!(it, Shape::Rect { pen, .. } if pen.stroke == Ink::Bad);
    let items = frame.figure.scene().items.into_iter();
    let marked: Vec<_> = items
        .filter(|item| item.shapes.iter().any(is_bad))
        .filter_map(|item| item.node.filter(|node| node.picture != "form"))
        .collect();
    assert_eq!(marked.len(), 1, "{}", frame.caption);
    Some((run.summary().1, frame.caption, NodeId::new(marked[0].index)))
}

#[test]
fn a_planted_fault_is_marked_and_named_on_every_bench() {
    let random = &mut Rng::with_seed(15);
    for (bench, direction) in BENCHES {
        let (grammar, engine) = (Grammar::new(random), views::engine(bench).unwrap());
        let program =
            testing::load(engine, &grammar.written(bench), "", &[("direction", direction)]);
        assert!(shown(&program, &grammar.tree(random)).is_none(), "{bench}");
        let (mut near, mut rejected) = (0, 0);
        for round in 0..60 {
            let is_unknown = round % 3 == 0;
            let (tree, node, old) = grammar.planted(is_unknown, random);
            let Some((summary, caption, marked)) = shown(&program, &tree) else { continue };
            for text in [summary, caption].map(|it| it.to_lowercase()) {
                let is_placed = text.contains(&tree.describe(marked));
                assert!(is_placed || (bench, marked) == ("stcg", NodeId::ROOT), "{bench}: {text}");
                let (named, nearest) = text.split_once("nearest").unwrap_or_default();
                let old = old.to_lowercase();
                let names_both = named.contains(&format!("{old}x")) && nearest.contains(&old);
                assert!(!is_unknown || marked == node && names_both, "{bench}: {text}");
            }
            rejected += usize::from(!is_unknown);
            near += usize::from(!is_unknown && tree.ancestors(node).take(3).any(|it| it == marked));
        }
        assert!(rejected >= 25 && 10 * near >= 9 * rejected, "{bench}: {near} of {rejected}");
    }
}

#[test]
fn shrinking_keeps_a_planted_fault_and_the_blame_on_it() {
    let random = &mut Rng::with_seed(16);
    for bench in ["xtop", "automata", "gncn", "stcg"] {
        let mut grammar = Grammar::new(random);
        // A known word that no other tree has, so that it can be told whether it stays.
        grammar.0.push(("Spare", vec!["stray".into()]));
        let rules = grammar.written(bench);
        for word in ["typo", "stray"] {
            let mut tree = grammar.tree(random);
            let leaves: Vec<_> = tree.nodes().filter(|&node| tree.is_leaf(node)).collect();
            *tree.label_mut(leaves[leaves.len() / 2]) = word.into();
            let workspace = Workspace {
                rules: rules.clone(),
                input: tree.to_string().into(),
                ..Workspace::new(bench, "")
            };
            let Done::Act(Action::ShowInput(small), _) =
                Page::open(workspace).ask(Task::Shrink(None))
            else {
                panic!("{bench}")
            };
            let size = small.parse::<Tree>().unwrap().node_count();
            assert!(small.contains(word) && 2 * size < tree.node_count(), "{bench}: {small}");
        }
    }
}

#[test]
fn a_wrong_word_is_found_in_a_long_sentence() {
    let rules = "S1: 2:a 3:b 4:c ~ (S 2:a 3:b 4:c)
S2: 2:a ?X 3:b ?Y 4:c ?Z ~ (S 2:a 3:b 4:c (5:S $F))
  where ?X ?Y ?Z ~ 5 by S1(2, 3, 4) | S2(2 ?X, 3 ?Y, 4 ?Z)";
    let grammar = crate::stcg::Grammar::parse(rules).value;
    for position in (0..36).step_by(5) {
        let mut words = ["a", "b", "c"].map(|word| [word; 12]).concat();
        words[position] = if words[position] == "b" { "c" } else { "b" };
        let blamed = grammar.explain_sentence(&words.join(" ")).positions;
        assert!(blamed.contains(&position) && blamed.len() <= 3, "{position}: {blamed:?}");
    }
}

#[test]
fn a_fault_under_a_long_chain_of_adjunctions_is_blamed_where_it_is() {
    let rules = "start S\nα = (S (A a) c)\nother = (T (A b))\nβ = (A A* d)";
    let program = testing::load(views::engine("gncn").unwrap(), rules, "", &[]);
    let tree: Tree = format!("(S {}(A b){} c)", "(A ".repeat(9), " d)".repeat(9)).parse().unwrap();
    assert_eq!(tree.label(shown(&program, &tree).unwrap().2), "b");
}

#[test]
fn a_transducer_is_blamed_through_copies_look_ahead_and_deletion() {
    let rules = "q\nq.f(x0: x1:g x2:) -> f(p.x0 r.x0 p.x1)\nq.x0: -> p.x0\np.g(x0:) -> p.x0\np.a -> a\np.b -> b
        r.g(x0:) -> r.x0\nr.a -> a\np.h(g(g(g(a)))) -> a";
    let program = testing::load(views::engine("xtop").unwrap(), rules, "", &[]);
    for (tree, blamed) in [
        ("f(g(g(g(b))) g(a) junk)", "1.1.1.1"),
        ("f(a g(g(g(g(typo)))) junk)", "2.1.1.1.1"),
        ("f(a g(h(g(g(g(b))))) junk)", "2.1.1.1.1.1"),
        ("f(g(typo) g(g(b b)) junk)", "1.1"),
    ] {
        let tree: Tree = tree.parse().unwrap();
        assert_eq!(tree.address(shown(&program, &tree).unwrap().2), blamed, "{tree}");
    }
    let grammar = testing::load(views::engine("xtop").unwrap(), "s\ns -> g(s)\ns -> h(a)", "", &[]);
    let tree: Tree = "g(g(g(h(aa))))".parse().unwrap();
    assert_eq!(tree.label(shown(&grammar, &tree).unwrap().2), "aa");
}
