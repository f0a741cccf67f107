//! What each step shows, against naive sets of states, on seeded random automata.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::Engine;
use crate::contract::testing::{self, frame};
use crate::contract::{At, Block, Frame, Run};
use crate::document::Place;
use crate::draw::Tone;
use crate::limits::Budget;
use crate::prose::{capitalized, counted};
use crate::text::read_tree;
use crate::tree::{NodeId, Tree};

type Set = BTreeSet<String>;
/// The symbol, which is `ε` if none is read, the children and the target.
type Rule = (String, Vec<String>, String);

const STATES: [&str; 3] = ["q0", "q1", "q2"];
const SYMBOLS: [(&str, usize); 5] = [("a", 0), ("b", 0), ("g", 1), ("f", 2), ("ε", 1)];

#[derive(Default)]
struct Model {
    rules: Vec<Rule>,
    finals: Set,
}

impl Model {
    fn random(seed: u64) -> Self {
        let random = &mut Rng::with_seed(seed);
        let state = |random: &mut Rng| STATES[random.usize(..3)].to_owned();
        let rule = |number: usize| {
            let (symbol, arity) = SYMBOLS[if number < 2 { number } else { random.usize(1..5) }];
            (symbol.into(), (0..arity).map(|_| state(random)).collect(), state(random))
        };
        let mut rules =
            Vec::from_iter(BTreeSet::<Rule>::from_iter((0..4 + seed as usize % 8).map(rule)));
        rules.retain(|(symbol, children, target)| symbol != "ε" || children[0] != *target);
        random.shuffle(&mut rules);
        Self { rules, finals: ["q0".into(), state(random)].into() }
    }

    fn text(&self) -> String {
        let line = |(symbol, children, target): &Rule| match children.len() {
            0 => format!("{symbol} -> {target}\n"),
            _ => format!("{}({}) -> {target}\n", symbol.replace('ε', ""), children.join(",")),
        };
        let finals = Vec::from_iter(self.finals.iter().cloned()).join(" ");
        let rules: String = self.rules.iter().map(line).collect();
        format!("Ops a:0 b:0 g:1 f:2\nStates q0 q1 q2\nFinal States {finals}\n{rules}")
    }

    /// The states of a node whose children have the states `below`, and the rules that give them.
    fn step(&self, label: &str, below: &[Set]) -> (Set, BTreeSet<usize>) {
        let (mut states, mut used) = (Set::new(), BTreeSet::new());
        let fits = |(symbol, children, _): &Rule, states: &Set| match symbol.as_str() {
            "ε" => states.contains(&children[0]),
            _ => symbol == label && children.iter().zip(below).all(|(q, set)| set.contains(q)),
        };
        while let Some(number) =
            (0..self.rules.len()).find(|n| fits(&self.rules[*n], &states) && !used.contains(n))
        {
            used.insert(number);
            states.insert(self.rules[number].2.clone());
        }
        (states, used)
    }

    fn at(&self, tree: &Tree, node: NodeId) -> (Set, BTreeSet<usize>) {
        let below = tree.children(node).iter().map(|&child| self.at(tree, child).0);
        self.step(tree.label(node), &Vec::from_iter(below))
    }

    fn is_final(&self, states: &Set) -> bool {
        !self.finals.is_disjoint(states)
    }

    fn accepts(&self, tree: &Tree) -> bool {
        self.is_final(&self.at(tree, NodeId::ROOT).0)
    }

    /// The states that some tree takes, and those of them that some accepting run uses.
    fn reached_and_useful(&self) -> (Set, Set) {
        let reached: Set = reach([self, self]).into_keys().flat_map(|[set, _]| set).collect();
        let mut useful = &self.finals & &reached;
        for (_, children, target) in self.rules.iter().cycle().take(3 * self.rules.len()) {
            if useful.contains(target) && children.iter().all(|child| reached.contains(child)) {
                useful.extend(children.iter().cloned());
            }
        }
        (reached, useful)
    }

    fn show(&self, second: &Self, options: &[(&str, &str)], input: Option<&str>) -> Box<dyn Run> {
        testing::run(testing::load(&Engine, &self.text(), &second.text(), options), input)
    }
}

/// The states that one tree takes in two automata, with the size of the smallest such tree.
fn reach(models: [&Model; 2]) -> BTreeMap<[Set; 2], usize> {
    let mut found = BTreeMap::<[Set; 2], usize>::new();
    loop {
        let known = found.clone();
        let mut add = |label, below: &[(&[Set; 2], &usize)]| {
            let side = |side: usize| Vec::from_iter(below.iter().map(|it| it.0[side].clone()));
            let size = 1 + below.iter().map(|it| it.1).sum::<usize>();
            let least = found.entry([0, 1].map(|i| models[i].step(label, &side(i)).0));
            least.and_modify(|least| *least = size.min(*least)).or_insert(size);
        };
        add("a", &[]);
        add("b", &[]);
        for left in &known {
            add("g", &[left]);
            known.iter().for_each(|right| add("f", &[left, right]));
        }
        if found == known {
            return found;
        }
    }
}

fn random_tree(random: &mut Rng, depth: usize) -> String {
    match random.usize(if depth == 0 { 0..2 } else { 1..5 }) {
        leaf @ 0..2 => SYMBOLS[leaf].0.into(),
        2 => format!("g({})", random_tree(random, depth - 1)),
        _ => format!("f({} {})", random_tree(random, depth - 1), random_tree(random, depth - 1)),
    }
}

/// The written states that a text names, in order.
fn named(text: &str) -> Vec<String> {
    text.match_indices('q').map(|(at, _)| text[at..at + 2].to_owned()).collect()
}

fn set(text: &str) -> Set {
    named(text).into_iter().collect()
}

fn codes(text: &str) -> Vec<&str> {
    text.split('`').skip(1).step_by(2).collect()
}

/// The symbol and children of `f(p, q)`.
fn left_side(text: &str) -> (&str, Vec<&str>) {
    let (symbol, children) = text.split_once('(').unwrap_or((text, ""));
    (symbol, children.trim_end_matches(')').split_terminator(", ").collect())
}

/// The label and the card of each node that is drawn in a picture.
fn cards(frame: &Frame, picture: &str) -> BTreeMap<usize, String> {
    let nodes = frame.figure.scene().items.into_iter().filter_map(|item| item.node);
    nodes.filter(|node| node.picture == picture).map(|node| (node.index, node.spoken)).collect()
}

/// The lines of a panel's list or table, from all its pages.
fn lines(run: &dyn Run, step: usize, title: &str) -> Vec<Vec<String>> {
    let (mut lines, mut place) = (Vec::new(), Place { step: Some(step), ..Place::default() });
    for page in 0.. {
        for list in ["page-newrule", "page-found"] {
            place.focus.set(list, page);
        }
        let panels = run.frame(&At::new(run, &place, 200)).panels;
        for block in panels.into_iter().find(|panel| panel.title == title).unwrap().blocks {
            match block {
                Block::Table { rows, .. } => lines.extend(rows.into_iter().map(|row| row.cells)),
                Block::List(list) => lines.extend(list.into_iter().map(|it| vec![it.text])),
                Block::Pager { pages, .. } if page + 1 == pages => return lines,
                _ => {}
            }
        }
    }
    lines
}

/// The automaton in the last step's table takes the trees that it should.
fn check_result(run: &dyn Run, wanted: impl Fn(&Tree) -> bool) {
    let mut result = Model::default();
    for cells in lines(run, run.steps() - 1, "New transitions") {
        let target = cells[2].trim_end_matches(['\u{a0}', '✓']).to_owned();
        result.finals.extend((target != cells[2]).then(|| target.clone()));
        let children = cells[1].split_terminator(", ").map(String::from).collect();
        result.rules.push((cells[0].clone(), children, target));
    }
    for seed in 0..20 {
        let tree = read_tree(&random_tree(&mut Rng::with_seed(seed), seed as usize % 4)).unwrap();
        assert_eq!(result.accepts(&tree), wanted(&tree), "{tree:?}");
    }
}

/// Each step gives the next node its states, in each picture, and leaves the later nodes bare.
fn check_climb(run: &dyn Run, models: &[&Model], tree: &Tree) {
    let order = Vec::from_iter(tree.postorder());
    assert_eq!(run.steps(), order.len() + 2);
    for step in 0..run.steps() {
        let (frame, mut marked, mut offset) = (frame(run, step), BTreeSet::new(), 0);
        let current = step.checked_sub(1).and_then(|number| order.get(number));
        for (side, model) in models.iter().enumerate() {
            let cards = cards(&frame, ["input", "second"][side]);
            for (number, &node) in order.iter().enumerate() {
                let states = if number < step { model.at(tree, node).0 } else { Set::new() };
                assert_eq!(set(&cards[&node.index()]), states, "{}", model.text());
            }
            let Some(&node) = current else { continue };
            let (states, rules) = model.at(tree, node);
            let told = frame.caption.split(", as").next().unwrap();
            assert!(told.starts_with(&capitalized(&tree.describe(node))), "{told}");
            assert_eq!(set(codes(told).get(side).unwrap_or(&"")), states, "{told}");
            if let Some(question) = run.question(step).filter(|_| side == 0) {
                assert_eq!(set(&question.right), states);
                assert!(question.wrong.iter().all(|(answer, _)| set(answer) != states));
            }
            marked.extend(rules.iter().map(|rule| offset + rule));
            offset += model.rules.len();
        }
        assert_eq!(BTreeSet::from_iter(frame.rules), marked);
    }
}

/// Each step rewrites the next state by the rules that it marks.
fn check_derivation(run: &dyn Run, model: &Model, tree: &Tree) {
    let mut states = BTreeMap::from([(0, named(&frame(run, 0).caption).remove(0))]);
    assert!(model.finals.contains(&states[&0]));
    assert!(run.summary().1.ends_with(&counted(tree.node_count(), "step")));
    for (node, step) in tree.nodes().zip(1..) {
        let frame = frame(run, step);
        let mut below = vec![states[&node.index()].clone()];
        assert_eq!(codes(&frame.caption)[0], below[0]);
        for (position, &rule) in frame.rules.iter().enumerate() {
            let (symbol, children, target) = &model.rules[rule];
            let label = if position + 1 == frame.rules.len() { tree.label(node) } else { "ε" };
            assert_eq!((symbol.as_str(), target), (label, &below[0]), "{}", frame.caption);
            below = children.clone();
        }
        assert_eq!(named(codes(&frame.caption).pop().unwrap()), below);
        if let Some(question) = run.question(step) {
            let (_, children, target) = &model.rules[*frame.rules.last().unwrap()];
            assert_eq!(
                named(&question.right),
                [&children[..], std::slice::from_ref(target)].concat()
            );
        }
        states.extend(tree.children(node).iter().map(|child| child.index()).zip(below));
        let drawn =
            cards(&frame, "input").into_iter().map(|(at, card)| (at, named(&card).concat()));
        assert_eq!(BTreeMap::from_iter(drawn), states);
    }
}

/// Each step names the states that the labels above a node allow, and the blamed node takes none.
fn check_refusal(run: &dyn Run, model: &Model, tree: &Tree) {
    let mut asked = vec![Set::new(); tree.node_count()];
    asked[0] = model.finals.clone();
    for node in tree.nodes() {
        for (symbol, children, target) in model.rules.iter().cycle().take(3 * model.rules.len()) {
            if asked[node.index()].contains(target) {
                let own =
                    if tree.label(node) == symbol.as_str() { tree.children(node) } else { &[] };
                for (to, state) in if symbol == "ε" { std::slice::from_ref(&node) } else { own }
                    .iter()
                    .zip(children)
                {
                    asked[to.index()].insert(state.clone());
                }
            }
        }
    }
    let nodes = Vec::from_iter(tree.nodes().filter(|node| !asked[node.index()].is_empty()));
    assert_eq!(run.steps(), nodes.len() + 1);
    for (step, node) in nodes.iter().enumerate() {
        let (frame, states) = (frame(run, step), &asked[node.index()]);
        assert_eq!(
            [&set(&frame.caption), &set(&cards(&frame, "input")[&node.index()])],
            [states; 2]
        );
        assert!(run.question(step).is_none_or(|question| set(&question.right) == *states));
    }
    let summary = run.summary().1;
    let named =
        |&node: &NodeId| summary.starts_with(&format!("rejected: {} ", tree.describe(node)));
    let blamed = tree.nodes().find(named).unwrap();
    let is_underivable = asked[blamed.index()].is_disjoint(&model.at(tree, blamed).0);
    assert!(is_underivable || summary.contains("does not fit"), "{summary}");
}

#[test]
fn a_run_shows_the_states_of_each_node_in_both_directions() {
    let mut verdicts = [0, 0];
    for seed in 0..200 {
        let (model, input) = (Model::random(seed), random_tree(&mut Rng::with_seed(!seed), 2));
        let tree = read_tree(&input).unwrap();
        let accepted = model.accepts(&tree);
        verdicts[usize::from(accepted)] += 1;
        for direction in ["up", "down"] {
            let options = [("direction", direction), ("show", "tree")];
            let program = testing::load(&Engine, &model.text(), "", &options);
            let verdict = program.verdict(&input, &mut Budget::default()).unwrap();
            let run = testing::run(program, Some(&input));
            assert_eq!([verdict.accepted, run.summary().0 == Tone::Good], [accepted; 2]);
            assert!(run.summary().1.starts_with(&verdict.words));
            match (direction, accepted) {
                ("up", _) => check_climb(&*run, &[&model], &tree),
                (_, true) => check_derivation(&*run, &model, &tree),
                (_, false) => check_refusal(&*run, &model, &tree),
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 40), "{verdicts:?}");
}

#[test]
fn a_comparison_shows_a_smallest_difference_or_there_is_none() {
    let mut verdicts = [0, 0];
    for seed in 0..60 {
        let (first, mut second) = (Model::random(seed), Model::random(seed));
        second.rules.pop();
        let models = if seed % 2 == 0 { [&first, &second] } else { [&second, &first] };
        let run = models[0].show(models[1], &[("mode", "compare")], Some("g(a)"));
        let differs = |[a, b]: &[Set; 2]| models[0].is_final(a) != models[1].is_final(b);
        let smallest = reach(models).into_iter().filter(|it| differs(&it.0)).map(|it| it.1).min();
        let summary = run.summary().1;
        let found = summary.strip_prefix("not equivalent: only the ");
        let (side, term) = found.map_or(("", "g(a)"), |it| it.split_once(" accepts ").unwrap());
        let tree = read_tree(term).unwrap();
        assert_eq!(found.map(|_| tree.node_count()), smallest, "{summary}");
        assert!(
            found.is_none()
                || models.map(|it| it.accepts(&tree)) == [side == "first", side == "second"]
        );
        check_climb(&*run, &models, &tree);
        verdicts[usize::from(found.is_some())] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}

#[test]
fn each_new_set_or_pair_follows_from_the_marked_rules() {
    for seed in 0..60 {
        let (models, is_product) =
            ([&Model::random(seed), &Model::random(!seed % 99)], seed % 2 == 0);
        let mode = if is_product { "construct" } else { "determinize" };
        let run = models[0].show(models[1], &[("mode", mode), ("operation", "product")], None);
        let mut known: Vec<String> = Vec::new();
        for step in 1..run.steps() - 1 {
            let frame = frame(&*run, step);
            let (caption, codes) = (&frame.caption, codes(&frame.caption));
            let ((symbol, children), target) = (left_side(codes[0]), codes[1]);
            let is_final = if is_product {
                // An epsilon rule is written as its one state, and moves one automaton only.
                let (symbol, children) =
                    if symbol.starts_with('[') { ("ε", vec![symbol]) } else { (symbol, children) };
                for (side, offset) in [0, models[0].rules.len()].into_iter().enumerate() {
                    let own = |pair: &str| named(pair).remove(side);
                    let rule =
                        (symbol.into(), children.iter().map(|it| own(it)).collect(), own(target));
                    let marked = frame
                        .rules
                        .iter()
                        .find_map(|n| models[side].rules.get(n.checked_sub(offset)?));
                    assert!(
                        marked.map_or(symbol == "ε" && rule.1 == [own(target)], |it| *it == rule),
                        "{caption}"
                    );
                }
                models.iter().zip(named(target)).all(|(model, state)| model.finals.contains(&state))
            } else {
                let wanted = models[0].step(symbol, &Vec::from_iter(children.into_iter().map(set)));
                assert_eq!((set(target), BTreeSet::from_iter(frame.rules)), wanted, "{caption}");
                models[0].is_final(&wanted.0)
            };
            let is_new = !known.iter().any(|state| state == target);
            known.extend(is_new.then(|| target.into()));
            let told = [caption.contains("the new"), caption.contains("it is final")];
            assert_eq!(told, [is_new, is_new && is_final], "{caption}");
            assert!(run.question(step).is_none_or(|question| question.right == target));
            let rows = lines(&*run, step, "New states");
            assert!(rows.iter().map(|row| named(&row[1])).eq(known.iter().map(|it| named(it))));
        }
        let members = |[a, b]: [Set; 2]| -> Vec<Vec<String>> {
            match is_product {
                true => {
                    a.iter().flat_map(|p| b.iter().map(|q| vec![p.clone(), q.clone()])).collect()
                }
                false => Vec::from_iter((!a.is_empty()).then(|| Vec::from_iter(a))),
            }
        };
        let wanted = BTreeSet::from_iter(reach(models).into_keys().flat_map(members));
        assert_eq!(BTreeSet::from_iter(known.iter().map(|it| named(it))), wanted);
        assert!(run.summary().1.contains(&format!(": {},", counted(wanted.len(), "state"))));
        check_result(&*run, |tree| {
            models[0].accepts(tree) && (!is_product || models[1].accepts(tree))
        });
    }
}

#[test]
fn each_split_has_the_reason_given_and_no_block_is_left_to_split() {
    let mut splits = 0;
    for seed in 0..200 {
        let model = Model::random(seed);
        let (run, useful) =
            (model.show(&model, &[("mode", "minimize")], None), model.reached_and_useful().1);
        let above = |symbol: &str, below: &[Set]| &model.step(symbol, below).0 & &useful;
        let blocks = |step| -> BTreeMap<Set, char> {
            let lines = lines(&*run, step, "Blocks").concat();
            let block = |line: &String| {
                Vec::from_iter(line.split(", ").map(|it| (set(it), line.as_bytes()[0] as char)))
            };
            lines.iter().flat_map(block).collect()
        };
        for step in 1..run.steps() - 1 {
            let (frame, before, after) = (frame(&*run, step), blocks(step - 1), blocks(step));
            let (caption, codes) = (&frame.caption, codes(&frame.caption));
            let &[.., p, q, moved] = &codes[..] else { panic!("{caption}") };
            let changed = before.keys().filter(|state| before[*state] != after[*state]);
            assert_eq!(BTreeSet::from_iter(moved.split(", ").map(set)), changed.cloned().collect());
            assert!(before[&set(p)] == before[&set(q)] && after[&set(p)] != after[&set(q)]);
            if codes.len() == 3 {
                assert!(model.is_final(&set(p)) && !model.is_final(&set(q)), "{caption}");
                continue;
            }
            let (symbol, children) = left_side(codes[0]);
            let fill = |state| {
                Vec::from_iter(children.iter().map(|&it| set(if it == "□" { state } else { it })))
            };
            let place = |state| {
                before
                    .get(&above(symbol, &fill(state)))
                    .map_or("nowhere".into(), |block| format!("into block {block}"))
            };
            assert!(
                caption.contains(&format!("`{p}` {} but `{q}` {},", place(p), place(q))),
                "{caption}"
            );
            assert_ne!(place(p), place(q));
            for (_, _, target) in frame.rules.iter().map(|&rule| &model.rules[rule]) {
                assert!(above(symbol, &fill(p)).contains(target), "{caption}\n{}", model.text());
            }
            let right = run.question(step).unwrap().right;
            let mut halves = right
                .split(" and ")
                .map(|half| BTreeSet::from_iter(half.split(", ").map(|it| after[&set(it)])));
            assert!(halves.all(|blocks| blocks.len() == 1), "{right}");
            splits += 1;
        }
        let last = blocks(run.steps() - 1);
        let behaviour = |state: &Set| {
            let beside = last
                .keys()
                .flat_map(|other| [[state.clone(), other.clone()], [other.clone(), state.clone()]]);
            let targets = beside
                .map(|below| above("f", &below))
                .chain([above("g", std::slice::from_ref(state))]);
            (last[state], model.is_final(state), Vec::from_iter(targets.map(|it| last.get(&it))))
        };
        let count = BTreeSet::from_iter(last.values()).len();
        assert_eq!(BTreeSet::from_iter(last.keys().map(behaviour)).len(), count);
        assert!(run.summary().1.starts_with(&format!("minimal: {},", counted(count, "state"))));
        check_result(&*run, |tree| model.accepts(tree));
    }
    assert!(splits > 50, "{splits}");
}

#[test]
fn a_conversion_shows_the_right_language_and_trims_the_right_states() {
    for seed in 0..40 {
        let (first, second) = (Model::random(seed), Model::random(seed + 1));
        for operation in ["complement", "union", "trim", "complete", "grammar", "timbuk"] {
            let run = first.show(&second, &[("mode", "construct"), ("operation", operation)], None);
            check_result(&*run, |tree| match operation {
                "complement" => !first.accepts(tree),
                "union" => first.accepts(tree) || second.accepts(tree),
                _ => first.accepts(tree),
            });
            let rules = counted(lines(&*run, 1, "New transitions").len(), "rule");
            assert!(
                run.summary().1.split(", from").next().unwrap().ends_with(&format!(" {rules}"))
            );
            if operation == "trim" {
                let ((reached, useful), caption) =
                    (first.reached_and_useful(), frame(&*run, 0).caption);
                let (unreached, dead) =
                    caption.split_once("accepted tree").unwrap_or((&caption, ""));
                assert_eq!(
                    [set(unreached), set(dead)],
                    [&set("q0 q1 q2") - &reached, &reached - &useful]
                );
            }
        }
    }
}
