//! The parser against a naive enumeration of derivations.

use std::collections::BTreeMap;

use super::{Cover, Grammar, Parse, Parser, Part};
use crate::limits::Budget;
use crate::text::read_tree;
use crate::tree::{NodeId, Tree};

fn parser(rules: &str) -> Parser {
    Parser::new(Grammar::parse(rules).into_result().unwrap())
}

fn outcome(parse: &Parse) -> (Option<f64>, String) {
    (parse.cover().map(|cover| cover.cost().to_f64()), parse.derivations().to_string())
}

/// Derived trees of exactly each size, with `*` for the foot: how many derivations, and the least cost.
type Derived = BTreeMap<String, (u64, u32)>;

/// Generates derived trees from the top by the definition of TAG, with no chart and no stack.
struct Naive(Vec<(Tree, u32)>);

impl Naive {
    fn whole(&self, label: Option<&str>, auxiliary: bool, room: usize) -> Derived {
        let mut derived = Derived::new();
        for (tree, cost) in &self.0 {
            let root = tree.label(NodeId::ROOT).trim_end_matches("/NA");
            if label.is_none_or(|label| label == root)
                && tree.nodes().any(|node| tree.label(node).ends_with('*')) == auxiliary
            {
                for (text, (count, below)) in self.below(tree, NodeId::ROOT, room) {
                    add(&mut derived, text, count, below + cost);
                }
            }
        }
        derived
    }

    fn below(&self, tree: &Tree, node: NodeId, room: usize) -> Derived {
        let label = tree.label(node).as_str();
        if label.ends_with('*') {
            return Derived::from([("*".into(), (1, 0))]);
        } else if room == 0 {
            return Derived::new();
        } else if let Some(label) = label.strip_suffix('!') {
            return self.whole(Some(label), false, room);
        } else if tree.is_leaf(node) {
            return Derived::from([(label.into(), (1, 0))]);
        }
        let mut partial = Derived::from([(format!("({}", label.trim_end_matches("/NA")), (1, 0))]);
        for &child in tree.children(node) {
            let mut longer = Derived::new();
            for (text, (count, cost)) in &partial {
                for (more, (ways, extra)) in self.below(tree, child, room - size(text)) {
                    add(&mut longer, format!("{text} {more}"), count * ways, cost + extra);
                }
            }
            partial = longer;
        }
        let mut derived = Derived::new();
        for (text, (count, cost)) in partial {
            let text = text + ")";
            for (around, (ways, extra)) in self.whole(Some(label), true, room - size(&text)) {
                add(&mut derived, around.replace('*', &text), count * ways, cost + extra);
            }
            add(&mut derived, text, count, cost);
        }
        derived
    }
}

fn size(text: &str) -> usize {
    text.chars().filter(char::is_ascii_alphabetic).count()
}

fn add(derived: &mut Derived, text: String, count: u64, cost: u32) {
    let entry = derived.entry(text).or_insert((0, cost));
    *entry = (entry.0 + count, entry.1.min(cost));
}

fn random_tree(
    random: &mut fastrand::Rng,
    label: &str,
    foot: Option<&str>,
    depth: usize,
) -> String {
    let children = random.usize(1..=2);
    let spine = random.usize(..children);
    let children: Vec<String> = (0..children)
        .map(|i| {
            let (foot, inner) = (foot.filter(|_| i == spine), ["A", "A", "B"][random.usize(..3)]);
            match (foot, random.usize(..5)) {
                (_, 0..=2) if depth > 0 => random_tree(random, inner, foot, depth - 1),
                (Some(foot), _) => format!("{foot}*"),
                (None, 3) => format!("{inner}!"),
                (None, _) => "a".into(),
            }
        })
        .collect();
    format!("({label}{} {})", if random.u8(..5) == 0 { "/NA" } else { "" }, children.join(" "))
}

#[test]
fn agrees_with_naive_enumeration_with_and_without_the_automaton() {
    let mut random = fastrand::Rng::with_seed(2004);
    let (mut covered, mut rejected, mut earlier) = (0, 0, Vec::new());
    for round in 0..120 {
        // Every fourth grammar has only unary auxiliary trees, whose stacks are as ambiguous as can be.
        let (room, unary) = if round % 4 == 0 {
            (10, ["(A (A A*))", "(A (A (A A*)))", "(A/NA (A A*))"].as_slice())
        } else {
            (7, [].as_slice())
        };
        let mut trees = vec!["(A a)".to_owned(), "(B a)".to_owned()];
        trees.extend(
            (0..if unary.is_empty() { 0 } else { 3 }).map(|_| unary[random.usize(..3)].to_owned()),
        );
        for i in 0..if unary.is_empty() { 5 } else { 0 } {
            let (label, depth) = (["A", "A", "B"][random.usize(..3)], random.usize(..3));
            trees.push(random_tree(&mut random, label, (i >= 2).then_some(label), depth));
        }
        let costs: Vec<u32> = trees.iter().map(|_| random.u32(0..6)).collect();
        let rules: String = trees
            .iter()
            .zip(&costs)
            .enumerate()
            .map(|(i, (tree, cost))| format!("t{i} = {tree} @{cost}\n"))
            .collect();
        let derived =
            Naive(trees.iter().map(|tree| read_tree(tree).unwrap()).zip(costs.clone()).collect())
                .whole(None, false, room);

        let mut parsers = [parser(&rules), parser(&rules).without_automaton()];
        for text in derived.keys().take(150).chain(&earlier) {
            let tree = read_tree(text).unwrap();
            let wanted = derived.get(text).map_or((None, "0".into()), |(count, cost)| {
                (Some(f64::from(*cost)), count.to_string())
            });
            for parser in &mut parsers {
                let parse = parser.parse(&tree, &mut Budget::default()).unwrap();
                assert_eq!(outcome(&parse), wanted, "{rules}{text}");
                let Some(cover) = parse.cover() else { continue };
                let mut nodes: Vec<_> =
                    cover.groups().iter().flat_map(|group| group.nodes()).copied().collect();
                nodes.sort();
                assert_eq!(nodes, tree.nodes().collect::<Vec<_>>());
                for group in cover.groups() {
                    let tops = group.nodes().iter().filter(|&&node| {
                        tree.parent(node).is_none_or(|parent| !group.nodes().contains(&parent))
                    });
                    assert_eq!(group.is_contiguous(), tops.count() == 1);
                }
                // Without right sides, transfer rebuilds the tree from the derivation.
                assert_eq!(
                    parser.transfer(&tree, &mut Budget::default()).unwrap().unwrap().target,
                    tree
                );
            }
            *if wanted.0.is_some() { &mut covered } else { &mut rejected } += 1;
        }
        earlier = derived.into_keys().filter(|text| size(text) <= 7).take(40).collect();
    }
    assert!(covered > 1000 && rejected > 500, "{covered} covered, {rejected} rejected");
}

/// `tree` with each `...!` replaced by up to two sites, in every way. Each way is a rule of its own.
fn closed_forms(tree: &str) -> Vec<String> {
    let Some((before, after)) = tree.split_once(" ...!") else { return vec![tree.into()] };
    let sites = ["", " A!", " B!", " A! A!", " A! B!", " B! A!", " B! B!"];
    let rests = closed_forms(after);
    sites
        .iter()
        .flat_map(|sites| rests.iter().map(move |rest| format!("{before}{sites}{rest}")))
        .collect()
}

#[test]
fn an_ellipsis_is_any_number_of_sites() {
    let (mut random, mut covered) = (fastrand::Rng::with_seed(27), 0);
    for _ in 0..60 {
        let mut trees = vec!["(A a)".to_owned(), "(B ...! a)".to_owned()];
        for i in 0..4 {
            let label = ["A", "A", "B"][random.usize(..3)];
            let depth = random.usize(..2);
            let mut tree = random_tree(&mut random, label, (i >= 2).then_some(label), depth);
            for _ in 0..random.usize(..3) {
                let places = Vec::from_iter(tree.match_indices([' ', ')']).map(|(at, _)| at));
                tree.insert_str(places[random.usize(..places.len())], " ...!");
            }
            trees.push(tree);
        }
        let costs = Vec::from_iter(trees.iter().map(|_| random.u8(..6)));
        let (mut open, mut closed) = (String::new(), String::new());
        for (i, (tree, cost)) in trees.iter().zip(costs).enumerate() {
            open += &format!("t{i} = {tree} @{cost}\n");
            for (j, tree) in closed_forms(tree).iter().enumerate() {
                closed += &format!("t{i}_{j} = {tree} @{cost}\n");
            }
        }
        let (mut open_parser, mut closed) = (parser(&open), parser(&closed));
        let grammar = open_parser.grammar.clone();
        let samples = (0..40).filter_map(|_| super::sample(&grammar, 0, &mut random));
        // With at most three children, one of which is named, no ellipsis takes more than two.
        for tree in samples.filter(|tree| tree.nodes().all(|node| tree.children(node).len() <= 3)) {
            let budget = &mut Budget::default();
            let parse = open_parser.parse(&tree, budget).unwrap();
            assert_eq!(
                outcome(&parse),
                outcome(&closed.parse(&tree, budget).unwrap()),
                "{open}{tree}"
            );
            let [ours, theirs] = [&mut open_parser, &mut closed].map(|parser| {
                let chart = parser.chart(&tree, super::Keep::All, budget).unwrap();
                chart.ranked(&parser.grammar, &tree, 12)
            });
            assert!(
                ours.iter().map(Cover::cost).eq(theirs.iter().map(Cover::cost)),
                "{open}{tree}"
            );
            for cover in &ours {
                assert_eq!(
                    super::transfer(&grammar, &tree, cover, budget).unwrap().with_origins().0,
                    tree
                );
            }
            covered += usize::from(parse.cover().is_some());
        }
    }
    assert!(covered > 500, "{covered}");
}

#[test]
fn extracted_rules_find_the_chosen_nodes_as_one_group() {
    let (mut random, mut gaps) = (fastrand::Rng::with_seed(28), 0);
    let labels =
        ["A", "A", "A", "B", "*T*", "$x", "a b", "...", "x:1", "\"", "#", "C/NA", "@2", "\\"];
    for _ in 0..400 {
        let tree: Tree = Tree::unfold(0, |depth| {
            let label = labels[random.usize(..if depth % 2 == 0 { 4 } else { labels.len() })];
            (
                label.into(),
                vec![
                    depth + 1;
                    if depth < 5 { random.usize(usize::from(depth < 3)..3) } else { 0 }
                ],
            )
        });
        let read = crate::text::read_trees(&tree.to_string()).single().unwrap();
        let chosen = Vec::from_iter((0..3).map(|_| NodeId::new(random.usize(..tree.node_count()))));
        let made = super::extract(&Grammar::default(), &read, &chosen).unwrap();
        let wanted =
            Vec::from_iter(tree.nodes().filter(|node| made.parts[node.index()] == Part::Group));
        assert!(chosen.iter().all(|node| wanted.contains(node)));

        let rules = made.rules.join("\n");
        let grammar = Grammar::parse(&rules);
        assert_eq!(grammar.diagnostics, [], "{rules}");
        let mut parser = Parser::new(grammar.value);
        let chart = parser.chart(&tree, super::Keep::All, &mut Budget::default()).unwrap();
        let covers = chart.ranked(&parser.grammar, &tree, 3_000);
        let has_it = |cover: &Cover| {
            cover.groups().iter().any(|group| group.name() == "group1" && group.nodes() == wanted)
        };
        assert!(covers.iter().any(has_it) || covers.len() == 3_000, "{rules}\n{tree}");
        assert!(covers[0].groups().iter().any(|group| group.name() == "group1"), "{rules}\n{tree}");
        gaps += usize::from(made.parts.contains(&Part::Gap));
    }
    assert!(gaps > 40, "{gaps}");
}
