//! What every step shows, against a list of all derivations with plain stacks and absolute costs.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::Engine;
use crate::contract::testing::{entries, frame, load, nodes, panel};
use crate::contract::{Action, Block, Entry, Frame, Run, Verdict};
use crate::document::Settings;
use crate::draw::Tone;
use crate::limits::Budget;
use crate::text::read_tree;
use crate::tree::{NodeId, Tree};

/// Called `t0`, `t1` and so on. It translates each of its words to `word`, if it has one.
struct Rule {
    tree: Tree,
    cost: u32,
    word: Option<&'static str>,
}

/// One derivation of a subtree. A name without a dot is that of a whole rule.
#[derive(Clone, Default)]
struct Way {
    /// The piece on top, and then what waits under its foot.
    names: Vec<String>,
    /// The same as the node above sees it, where a whole auxiliary tree has gone.
    offers: Vec<String>,
    is_open: bool,
    cost: u32,
    /// For each node in preorder, its rule and its label in the target.
    nodes: Vec<(String, String)>,
}

fn bare(label: &str) -> &str {
    label.trim_end_matches("/NA").trim_end_matches(['!', '*'])
}

/// From above, all finished trees look alike.
fn types(names: &[String]) -> Vec<&str> {
    names.iter().map(|name| if name.contains('.') { name } else { "both" }).collect()
}

fn ways_of_piece(
    i: usize,
    rule: &Rule,
    top: NodeId,
    tree: &Tree,
    node: NodeId,
    all: &[Vec<Way>],
) -> Vec<Way> {
    let name = |at| format!("t{i}.{}", rule.tree.address(at)).trim_end_matches('.').to_owned();
    let own = |at: NodeId| {
        let word = rule.word.filter(|_| tree.is_leaf(at));
        (name(NodeId::ROOT), word.unwrap_or(tree.label(at)).to_owned())
    };
    let mut ways = vec![Way {
        names: vec![name(top)],
        is_open: !rule.tree.is_leaf(top) && !rule.tree.label(top).ends_with("/NA"),
        cost: if top == NodeId::ROOT { rule.cost } else { 0 },
        nodes: vec![own(node)],
        ..Way::default()
    }];
    for (&part, &child) in rule.tree.children(top).iter().zip(tree.children(node)) {
        let (label, below) = (rule.tree.label(part), all[child.index()].iter().cloned());
        // Each choice has in `names` what it adds to the stack.
        let choices: Vec<Way> = if bare(label) != tree.label(child).as_str() {
            Vec::new()
        } else if label.ends_with('*') {
            below.filter(|it| it.is_open).map(|it| Way { names: it.offers.clone(), ..it }).collect()
        } else if label.ends_with('!') || !rule.tree.is_leaf(part) {
            let wanted = if label.ends_with('!') { "both".into() } else { name(part) };
            let fitting = below.filter(|it| types(&it.offers)[0] == wanted);
            fitting.map(|it| Way { names: it.offers[1..].to_vec(), ..it }).collect()
        } else {
            Vec::from_iter(
                tree.is_leaf(child).then(|| Way { nodes: vec![own(child)], ..Way::default() }),
            )
        };
        let join = |(way, choice): (&Way, &Way)| Way {
            names: [&way.names[..], &choice.names].concat(),
            nodes: [&way.nodes[..], &choice.nodes].concat(),
            cost: way.cost + choice.cost,
            ..way.clone()
        };
        ways =
            ways.iter().flat_map(|way| choices.iter().map(move |it| (way, it))).map(join).collect();
    }
    for way in &mut ways {
        way.offers = way.names[usize::from(top == NodeId::ROOT && way.names.len() > 1)..].to_vec();
    }
    ways
}

fn ways_of_nodes(rules: &[Rule], tree: &Tree) -> Vec<Vec<Way>> {
    let mut all = vec![Vec::new(); tree.node_count()];
    for node in tree.postorder() {
        for (i, rule) in rules.iter().enumerate() {
            for top in rule.tree.nodes().filter(|&top| {
                (top == NodeId::ROOT || !rule.tree.is_leaf(top))
                    && bare(rule.tree.label(top)) == tree.label(node).as_str()
                    && rule.tree.children(top).len() == tree.children(node).len()
            }) {
                let ways = ways_of_piece(i, rule, top, tree, node, &all);
                all[node.index()].extend(ways);
            }
        }
    }
    all
}

/// The names of an annotation, as far as it spells them out, and whether that is all.
fn spelled(text: &str) -> (Vec<String>, bool) {
    let names: Vec<_> =
        text.split('+').take_while(|it| it.starts_with('t')).map(String::from).collect();
    let is_whole = names.len() == text.split('+').count();
    (names, is_whole)
}

fn cost_in(text: &str) -> u32 {
    text.rsplit('@').next().unwrap().parse().unwrap()
}

/// A cost on a card is its rule's own, and then the costs of derivations of its children.
fn check_sum(note: &str, rules: &[Rule], children: &[NodeId], all: &[Vec<Way>]) {
    let (name, sum) = note.split_once(' ').unwrap();
    let top = name.split('+').next().unwrap();
    let own = top[1..].parse().map_or(0, |rule: usize| rules[rule].cost);
    let (sum, terms) = sum.split_once(" = ").unwrap_or((sum, ""));
    let terms: Vec<u32> = terms.split_terminator('+').map(cost_in).collect();
    assert_eq!(terms.first().copied().unwrap_or(cost_in(sum)), own, "{note}");
    assert!(terms.is_empty() || terms.iter().sum::<u32>() == cost_in(sum), "{note}");
    let mut children = children.iter();
    let is_a_childs =
        |term: &&u32| children.any(|it| all[it.index()].iter().any(|way| way.cost == **term));
    // Over a fork, one more term is what the stack in use costs beyond the cheapest.
    let from_children = terms.iter().skip(1).take_while(is_a_childs).count();
    assert!(from_children + 2 >= terms.len() && (terms.is_empty() || from_children > 0), "{note}");
}

/// Each annotation is a derivation at its least cost, none is missing, and the dearer are struck.
fn check_set(shown: &[Entry], ways: &[Way], is_pruned: bool) {
    let stands_for = |entry: &Entry, way: &Way| {
        let (names, is_whole) = spelled(&entry.text);
        names[0] == way.names[0]
            && types(&way.names).starts_with(&types(&names))
            && is_whole == (names.len() == way.names.len())
    };
    let is_exact = shown.iter().all(|entry| spelled(&entry.text).1);
    for entry in shown {
        let (names, cost) = (spelled(&entry.text).0, cost_in(&entry.detail));
        let mut own = ways.iter().filter(|way| way.cost == cost && stands_for(entry, way));
        let own = own.find(|way| way.names.starts_with(&names));
        let own = own.unwrap_or_else(|| panic!("no derivation is {} @{cost}", entry.text));
        let cheaper = || ways.iter().filter(|way| way.cost < cost);
        if is_exact {
            assert!(!cheaper().any(|way| stands_for(entry, way)), "{} is cheaper", entry.text);
            let beats =
                |way: &Way| (types(&way.offers), way.is_open) == (types(&own.offers), own.is_open);
            assert_eq!(entry.tone == Tone::Struck, is_pruned && cheaper().any(beats), "{entry:?}");
        }
    }
    for way in ways {
        let covers = |entry: &Entry| stands_for(entry, way) && cost_in(&entry.detail) <= way.cost;
        assert!(shown.iter().any(covers), "{:?} @{} is missing", way.names, way.cost);
    }
}

/// The current transition adds what the least cost grows by, and its state has the rest.
fn check_automaton(frame: &Frame, tree: &Tree, node: NodeId, all: &[Vec<Way>]) {
    let least = |node: NodeId| match tree.is_leaf(node) {
        true => 0,
        false => all[node.index()].iter().map(|way| way.cost).min().unwrap_or(0),
    };
    let mut tables = panel(frame, "Automaton").blocks.iter().filter_map(|block| match block {
        Block::Table { rows, .. } => Some(rows.iter().find(|row| row.tone == Tone::Current)),
        _ => None,
    });
    let ways = &all[node.index()];
    if let Some(row) = tables.next().unwrap().filter(|_| !ways.is_empty()) {
        let below: u32 = tree.children(node).iter().map(|&child| least(child)).sum();
        assert_eq!(row.cells[2], format!("+{}", least(node) - below));
    }
    let Some(row) = tables.next().unwrap().filter(|row| !row.cells[2].contains('…')) else {
        return;
    };
    let closed = |name: &str| if name == "both" { "sub".into() } else { format!("{name}/NA") };
    let mut wanted = BTreeMap::new();
    for way in ways {
        let name = types(&way.offers).join("+");
        let name = if way.is_open { name } else { closed(&name) };
        let cost = wanted.entry(name).or_insert(u32::MAX);
        *cost = (way.cost - least(node)).min(*cost);
    }
    for (name, open) in wanted.clone() {
        if wanted.get(&closed(&name)) >= Some(&open) {
            wanted.remove(&closed(&name));
        }
    }
    let items = row.cells[2].split(", ").filter_map(|item| item.split_once(" @"));
    assert_eq!(BTreeMap::from_iter(items.map(|(it, cost)| (it.into(), cost_in(cost)))), wanted);
}

fn check_steps(run: &dyn Run, rules: &[Rule], tree: &Tree, all: &[Vec<Way>]) {
    let (mut paid, mut taken, mut picked_rules) = (0, 0, Vec::<String>::new());
    for step in 1..run.steps() - 1 {
        let frame = frame(run, step);
        let (drawn, caption) = (nodes(&frame, "input"), &frame.caption);
        let dead_end =
            || tree.postorder().find(|&it| !tree.is_leaf(it) && all[it.index()].is_empty());
        let current = drawn.iter().position(|(_, is_current)| *is_current).map(NodeId::new);
        if caption.starts_with("For the group") {
            continue;
        }
        let node = current.or_else(dead_end).unwrap();
        assert!(panel(&frame, "Annotations").detail.ends_with(&tree.describe(node)));
        let shown = entries(run, step, &frame, "Annotations");
        let right = run.question(step).map(|question| question.right);
        let is_short = shown.iter().all(|entry| entry.text.split('+').count() < 5);
        for note in drawn[node.index()].0.spoken.split(", ").filter(|it| it.contains('@')) {
            let is_it =
                |it: &Entry| spelled(&it.text).0[0] == note.split(['+', ' ']).next().unwrap();
            assert!(
                shown.iter().any(|it| is_it(it) && note.split(' ').any(|word| word == it.detail)),
                "{note}"
            );
            let is_dearer = |it: &Entry| is_it(it) && it.note.contains("though it can be built");
            if !shown.iter().any(is_dearer) {
                check_sum(note, rules, tree.children(node), all);
            }
        }
        if let Some((_, takes)) = caption.split_once("; it takes ") {
            let picked = shown.iter().find(|entry| entry.tone == Tone::Current).unwrap();
            let (name, rule) = (&spelled(&picked.text).0[0], &rules[frame.rules[0]]);
            assert_eq!(*name, format!("t{}", frame.rules[0]));
            assert_eq!(drawn[node.index()].0.group.as_ref(), Some(name));
            assert!(caption.contains(&format!("{name} is picked")), "{caption}");
            assert!(takes.contains(&format!("costs {}.", rule.cost)), "{caption}");
            assert!(!is_short || right.is_none_or(|right| right == picked.text));
            let so_far = format!("{paid} + {} = {}.", rule.cost, paid + rule.cost);
            assert!(taken == 0 || caption.ends_with(&so_far), "{caption}");
            let host = ["into ", "gap of "].iter().find_map(|it| caption.split_once(it));
            let host = host.and_then(|(_, rest)| rest.split(';').next());
            assert!(host.is_none_or(|host| picked_rules.iter().any(|it| it == host)), "{caption}");
            if taken == 0 {
                let conclusion = self::frame(run, run.steps() - 1).caption;
                let total = format!(" cover costs {} ", &picked.detail[1..]);
                assert!(conclusion.contains(&total), "{conclusion} {}", picked.detail);
            }
            picked_rules.push(name.clone());
            paid += rule.cost;
            taken += takes.split(' ').next().unwrap().parse::<usize>().unwrap();
            continue;
        }
        let is_pruned = caption.contains("pruned. Like");
        check_set(&shown, &all[node.index()], is_pruned);
        check_automaton(&frame, tree, node, all);
        let told = |entry: &Entry| match is_pruned {
            true => format!("cost {})", cost_in(&entry.detail)),
            false => entry.text.clone(),
        };
        let subjects = shown.iter().filter(|entry| !is_pruned || entry.tone == Tone::Struck);
        assert!(
            !is_short
                || subjects
                    .take(if is_pruned { 1 } else { 4 })
                    .all(|it| caption.contains(&told(it))),
            "{caption}"
        );
        let set = shown.iter().map(|entry| entry.text.as_str()).collect::<Vec<_>>().join(", ");
        assert!(!is_short || right.is_none_or(|it| it == set || it == "nothing" && set.is_empty()));
    }
    if taken > 0 {
        assert_eq!(taken, tree.node_count());
        assert!(run.summary().1.starts_with(&format!("cost {paid},")));
    }
}

/// Says whether the cheapest derivations tie, and translate differently, which the verdict must warn of.
fn check_verdict(verdict: &Verdict, whole: &[&Way]) -> bool {
    assert_eq!(verdict.accepted, !whole.is_empty());
    let Some(least) = whole.first().map(|way| way.cost) else { return false };
    let cheapest = Vec::from_iter(whole.iter().filter(|way| way.cost == least));
    let differ = cheapest.iter().any(|way| target(&way.nodes) != target(&cheapest[0].nodes));
    let remark = match verdict.words.strip_prefix(&format!("cost {least}")).unwrap() {
        remark @ ", too many ties to compare" if cheapest.len() > 256 => remark,
        _ if differ => ", tied translations differ",
        _ => "",
    };
    assert_eq!(verdict.words, format!("cost {least}{remark}"));
    assert_eq!(verdict.warnings.is_empty(), remark.is_empty());
    remark.ends_with("differ")
}

fn target(nodes: &[(String, String)]) -> String {
    nodes.iter().map(|(_, label)| label.as_str()).collect()
}

/// The last picture is a derivation with the cost of its rank. Gives the labels of its target.
fn check_result(run: &dyn Run, verdict: &Verdict, rank: usize, whole: &[&Way]) -> String {
    let (last, summary) = (run.steps() - 1, run.summary().1);
    let frame = frame(run, last);
    if whole.is_empty() {
        assert!(summary.starts_with("no cover") && frame.caption.starts_with("There is no cover"));
        return String::new();
    }
    let (least, cost) = (whole[0].cost, whole[rank].cost);
    assert!(summary.starts_with(&format!("cost {cost},")), "{summary}");
    assert!(summary.replace(',', "").contains(&format!(" {} derivation", whole.len())));
    assert_eq!(summary.ends_with("differ"), verdict.words.ends_with("differ"));
    assert_eq!(frame.panels[0].title == "Tie", !verdict.warnings.is_empty());
    assert!(frame.caption.contains(&format!("costs {cost} ")));
    assert_eq!(frame.caption.starts_with("The cheapest"), cost == least);
    let listed = entries(run, last, &frame, "By cost");
    let costs = whole.iter().take(40).map(|way| way.cost);
    assert!(listed.iter().map(|it| cost_in(&it.detail)).eq(costs));

    let translates = !verdict.results[0].starts_with("cost");
    let drawn = nodes(&frame, if translates { "target" } else { "input" }).into_iter();
    let drawn = Vec::from_iter(drawn.map(|(it, _)| (it.group.unwrap(), it.spoken[..1].to_owned())));
    assert!(whole.iter().any(|way| way.cost == cost && way.nodes == drawn), "{drawn:?}");
    if translates && rank == 0 {
        assert_eq!(verdict.results[0].replace(['(', ')', ' '], ""), target(&drawn));
    }
    target(&drawn)
}

/// The rank that the button under "Tie" leads to.
fn rival(run: &dyn Run) -> Option<usize> {
    panel(&frame(run, run.steps() - 1), "Tie").blocks.iter().find_map(|block| {
        let Block::Buttons(buttons) = block else { return None };
        let Some(Action::Set { value, .. }) = &buttons[0].action else { return None };
        value.parse().ok()
    })
}

fn random_tree(random: &mut Rng, label: &str, foot: Option<&str>, depth: usize) -> String {
    let count = random.usize(1..=2);
    let spine = random.usize(..count);
    let mut child = |i| match (foot.filter(|_| i == spine), random.usize(..8)) {
        (foot, kind @ 0..=2) if depth > 0 => {
            random_tree(random, ["A", "A", "B"][kind], foot, depth - 1)
        }
        (Some(foot), _) => format!("{foot}*"),
        (None, kind) => ["a", "a", "b", "a", "A!", "B!", "a!", "A!"][kind].into(),
    };
    let children = (0..count).map(&mut child).collect::<Vec<_>>().join(" ");
    format!("({label}{} {children})", if random.u8(..5) == 0 { "/NA" } else { "" })
}

/// Every fifth grammar has unary auxiliary trees, whose stacks fork.
fn random_rules(random: &mut Rng, round: usize) -> (Vec<Rule>, String) {
    let mut trees = ["a", "(A a)", "(A a!)", "(B a)"].map(String::from).to_vec();
    if round.is_multiple_of(5) {
        trees.extend(["(A (A A*))", ["(A A*)", "(A/NA (A A*))"][round % 2]].map(String::from));
    } else {
        for i in 0..4 {
            let (label, depth) = (["A", "A", "B"][random.usize(..3)], random.usize(..3));
            trees.push(random_tree(random, label, (i >= 2).then_some(label), depth));
        }
    }
    let (mut rules, mut text) = (Vec::new(), String::new());
    for (i, source) in trees.iter().enumerate() {
        let (cost, word) = (
            random.u32(..[4, 2, 2][round % 3]),
            (!round.is_multiple_of(3) && random.bool()).then_some("x"),
        );
        let target = source.replace("a!", "?").replace(['a', 'b'], "x").replace('?', "a!");
        let target = word.map_or(String::new(), |_| format!(" => {target}"));
        text += &format!("t{i} = {source}{target} @{cost}\n");
        rules.push(Rule { tree: read_tree(source).unwrap(), cost, word });
    }
    (rules, text)
}

#[test]
fn every_step_agrees_with_a_list_of_all_derivations() {
    let mut random = Rng::with_seed(2004);
    let (mut covered, mut rejected, mut ties, mut earlier) = (0, 0, 0, "(A b)".to_owned());
    for round in 0..100 {
        let (rules, text) = random_rules(&mut random, round);
        let program = load(&Engine, &text, "", &[("sets", ["on", "off"][round % 2])]);
        let mut inputs = program.samples(&mut random, 12);
        inputs.retain(|input| (3..=10).contains(&read_tree(input).unwrap().node_count()));
        inputs.truncate(2);
        let chain = format!("{}a{}", "(A ".repeat(8), ")".repeat(8));
        inputs.push(if round.is_multiple_of(5) && round < 12 { chain } else { earlier });
        earlier = inputs[0].clone();
        for input in inputs {
            println!("{text}{input}\n");
            let tree = read_tree(&input).unwrap();
            let all = ways_of_nodes(&rules, &tree);
            let mut whole: Vec<_> =
                all[0].iter().filter(|it| types(&it.offers) == ["both"]).collect();
            whole.sort_by_key(|way| way.cost);
            let verdict = program.verdict(&input, &mut Budget::default()).unwrap();
            let run_of = |rank: usize| {
                let mut picks = Settings::default();
                picks.set("derivation", rank);
                program.clone().run(Some(&input), &picks, &mut Budget::default()).unwrap()
            };
            let differ = check_verdict(&verdict, &whole);
            // Frames are slow, so most rounds check only the verdict.
            if round >= 12 && !differ {
                continue;
            }
            let first = run_of(0);
            let ours = check_result(&*first, &verdict, 0, &whole);
            if let Some(rank) = differ.then(|| rival(&*first)).flatten() {
                assert_eq!(whole[rank].cost, whole[0].cost);
                assert_ne!(check_result(&*run_of(rank), &verdict, rank, &whole), ours);
                ties += 1;
            }
            if round < 12 {
                let rank = random.usize(..whole.len().clamp(1, 40));
                check_result(&*run_of(rank), &verdict, rank, &whole);
                check_steps(&*run_of(rank), &rules, &tree, &all);
                *if whole.is_empty() { &mut rejected } else { &mut covered } += 1;
            }
        }
    }
    println!("{covered} covered, {rejected} rejected, {ties} ties");
    assert!(covered > 20 && rejected > 5 && ties > 8);
}
