use fastrand::Rng;

use super::{Acceptor, State, nearest_labels};
use crate::tree::{Label, NodeId, Tree};

const LABELS: [&str; 3] = ["a", "b", "c"];

/// A label, the states of the children, and the state that they give. State 0 accepts.
type Rule = (&'static str, Vec<usize>, usize);

fn has(rules: &[Rule], tree: &Tree, node: NodeId, state: usize) -> bool {
    rules.iter().any(|(label, wanted, target)| {
        let children = tree.children(node);
        (*target, wanted.len()) == (state, children.len())
            && tree.label(node) == label
            && children.iter().zip(wanted).all(|(&child, &state)| has(rules, tree, child, state))
    })
}

#[test]
fn the_suspects_are_the_nodes_that_another_label_mends() {
    let (mut random, mut mended) = (Rng::with_seed(1), 0);
    for _ in 0..3_000 {
        let rule = |_| {
            let children = (0..random.usize(..3)).map(|_| random.usize(..3)).collect();
            (LABELS[random.usize(..3)], children, random.usize(..3))
        };
        let (rules, mut acceptor): (Vec<Rule>, _) = ((0..14).map(rule).collect(), Acceptor::new());
        let states = [State::START, acceptor.state(), acceptor.state()];
        for (label, children, target) in &rules {
            let children: Vec<_> = children.iter().map(|&it| states[it]).collect();
            acceptor.add(Some(label), Some(&children), states[*target]);
        }
        let tree = Tree::unfold(3_usize, |room| {
            (
                LABELS[random.usize(..3)].into(),
                vec![room.saturating_sub(1); random.usize(..=room.min(2))],
            )
        });
        let accepts_with = |node, label: &str| {
            let mut tree: Tree = tree.clone();
            *tree.label_mut(node) = label.into();
            has(&rules, &tree, NodeId::ROOT, 0)
        };
        let Some(blame) = acceptor.blame(&tree) else {
            assert!(has(&rules, &tree, NodeId::ROOT, 0));
            continue;
        };
        assert!(!has(&rules, &tree, NodeId::ROOT, 0));
        let suspects: Vec<_> =
            tree.nodes().filter(|&node| LABELS.iter().any(|it| accepts_with(node, it))).collect();
        if let [only] = suspects[..] {
            assert_eq!((blame.node, blame.is_only_fault), (only, true));
        }
        for (node, label) in blame.mends.iter().filter(|_| blame.is_only_fault) {
            assert!(accepts_with(*node, label));
            mended += 1;
        }
    }
    assert!(mended > 500, "{mended}");
}

#[test]
fn an_unknown_label_that_is_never_read_is_not_blamed() {
    let mut acceptor = Acceptor::new();
    let leaf = acceptor.part(Some("a"), Some(&[]));
    acceptor.add(Some("f"), Some(&[State::ANY, leaf, leaf]), State::START);
    for (tree, blamed) in [("f(x a f)", "3"), ("f(x f y)", "3"), ("f(x(y) a(a) a)", "2")] {
        let tree: Tree = tree.parse().unwrap();
        assert_eq!(tree.address(acceptor.blame(&tree).unwrap().node), blamed, "{tree}");
    }
}

#[test]
fn of_equally_near_labels_those_that_fit_are_offered() {
    let known = ["NNPS", "NNP", "VB"].map(Label::from);
    assert_eq!(nearest_labels("nnpp", known.iter(), |_| false), ["NNPS", "NNP"]);
    assert_eq!(nearest_labels("NNPP", known.iter(), |it| it != "NNPS"), ["NNP"]);
    assert!(nearest_labels("xy", known.iter(), |_| false).is_empty());
}
