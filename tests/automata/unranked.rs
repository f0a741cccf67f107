//! Unranked automata against a matcher of regular expressions, and XML against DTDs.

use std::sync::LazyLock;

use fastrand::Rng;
use regex_lite::Regex;
use treelab::automata::Automaton;
use treelab::text::{Severity, read_tree, read_trees};
use treelab::tree::{NodeId, Tree};

use crate::commands::rows;
use crate::common::treelab;
use crate::{accepts, accepts_tree, automaton, budget, equivalent};

const LARGEST: usize = 5;

/// Every sequence of trees over `a` and `b` with `size` nodes in all.
fn forests(size: usize) -> Vec<String> {
    let starts =
        (1..=size).flat_map(|first| trees(first).into_iter().map(move |tree| (first, tree)));
    let all = starts.flat_map(|(first, tree)| {
        forests(size - first).into_iter().map(move |rest| format!("{tree} {rest}"))
    });
    all.chain((size == 0).then(String::new)).collect()
}

fn trees(size: usize) -> Vec<String> {
    forests(size - 1)
        .iter()
        .flat_map(|children| ["a", "b"].map(|label| format!("({label} {children})")))
        .collect()
}

static TREES: LazyLock<Vec<Tree>> =
    LazyLock::new(|| (1..=LARGEST).flat_map(trees).map(|text| read_tree(&text).unwrap()).collect());

fn expression(rng: &mut Rng, depth: usize) -> String {
    match if depth == 0 { 0 } else { rng.usize(..5) } {
        0 => rng.char('p'..='r').into(),
        1 => format!("({} | {})", expression(rng, depth - 1), expression(rng, depth - 1)),
        2 => format!("{} {}", expression(rng, depth - 1), expression(rng, depth - 1)),
        _ => format!("({}){}", expression(rng, depth - 1), rng.choice(['*', '+', '?']).unwrap()),
    }
}

/// Each rule's label, expression and state. `p` is final.
struct Model(Vec<(char, Regex, char)>, Automaton);

impl Model {
    fn random(seed: u64) -> Self {
        let (mut rng, mut text) =
            (Rng::with_seed(seed), String::from("Unranked\nFinal States p\n"));
        let rule = |number| {
            let (label, state) = (rng.choice(['a', 'b', '_']).unwrap(), rng.char('p'..='r'));
            let children = if number < 2 { String::new() } else { expression(&mut rng, 3) };
            text += &format!("{label}({children}) -> {state}\n");
            (label, Regex::new(&format!("^({})$", children.replace(' ', ""))).unwrap(), state)
        };
        Self((0..6).map(rule).collect(), automaton(&text))
    }

    fn states(&self, tree: &Tree, node: NodeId) -> Vec<char> {
        let words = tree.children(node).iter().fold(vec![String::new()], |words, &child| {
            let states = self.states(tree, child);
            words
                .iter()
                .flat_map(|word| states.iter().map(move |state| format!("{word}{state}")))
                .collect()
        });
        let label =
            tree.label(node).chars().next().filter(|&own| self.0.iter().any(|rule| rule.0 == own));
        let fits = |rule: &&(char, Regex, char)| {
            rule.0 == label.unwrap_or('_') && words.iter().any(|it| rule.1.is_match(it))
        };
        ('p'..='r')
            .filter(|&state| self.0.iter().filter(fits).any(|rule| rule.2 == state))
            .collect()
    }

    fn accepts(&self, tree: &Tree) -> bool {
        self.states(tree, NodeId::ROOT).contains(&'p')
    }
}

#[test]
fn each_node_gets_the_states_whose_expressions_match() {
    for seed in 0..40 {
        let model = Model::random(seed);
        for tree in &*TREES {
            let run = model.1.run(tree, &mut budget()).unwrap();
            let mut states: Vec<_> = run
                .states(NodeId::ROOT)
                .iter()
                .flat_map(|&it| model.1.state_name(it).chars())
                .collect();
            states.sort_unstable();
            assert_eq!(states, model.states(tree, NodeId::ROOT), "seed {seed} on {tree}");
        }
    }
}

#[test]
fn a_counterexample_is_a_smallest_one_and_constructions_print_back() {
    for seed in 0..25 {
        let (a, b) = (Model::random(seed), Model::random(seed + 100));
        let smallest = TREES.iter().find(|tree| a.accepts(tree) && !b.accepts(tree));
        let found = a.1.counterexample(&b.1, &mut budget()).unwrap();
        assert!(
            found.as_ref().is_none_or(|tree| a.accepts(tree) && !b.accepts(tree)),
            "seed {seed}"
        );
        assert!(
            found.map_or(usize::MAX, |it| it.node_count())
                <= smallest.map_or(usize::MAX, |it| it.node_count())
        );

        let printed = |made: Result<Automaton, _>| automaton(&made.unwrap().to_string());
        let (both, either) = (
            printed(a.1.intersection(&b.1, &mut budget())),
            printed(a.1.union(&b.1, &mut budget())),
        );
        let (minimal, complement) =
            (printed(a.1.minimized(&mut budget())), printed(either.complement(&mut budget())));
        for tree in TREES.iter().filter(|tree| tree.node_count() < LARGEST) {
            let (x, y) = (a.accepts(tree), b.accepts(tree));
            let verdicts = [&both, &either, &minimal, &complement].map(|it| accepts_tree(it, tree));
            assert_eq!(verdicts, [x && y, x || y, x, !x && !y], "seed {seed} on {tree}");
        }
    }
}

const LISTS: &str = "Unranked\nFinal States list\nli -> item\nul(item+) -> list";

#[test]
fn a_ranked_automaton_compares_with_an_unranked_one() {
    let short = automaton("Final States l\nli -> i\nul(i) -> l\nul(i, i) -> l");
    assert!(short.is_included_in(&automaton(LISTS), &mut budget()).unwrap());
    let difference = short.difference(&automaton(LISTS), &mut budget()).unwrap().unwrap();
    assert_eq!(difference.tree.to_string(), "(ul li li li)");
    let stepwise = "Stepwise\nFinal States l\nli -> i\nul -> u\n@(u, i) -> l\n@(l, i) -> l";
    assert!(equivalent(&automaton(stepwise), &automaton(LISTS)));
}

#[test]
fn verbs_speak_of_the_written_rules_or_say_why_they_cannot() {
    let check = rows("check {}", &[&LISTS]).remove(0);
    assert_eq!(
        (&check["states"], &check["rules"], &check["deterministic"]),
        (&2.into(), &2.into(), &true.into())
    );
    assert_eq!(rows("minimize {}", &[&LISTS])[0]["states"], 2);
    for verb in ["complete", "top-down", "convert"] {
        let output = treelab(&format!("automata {verb} {{}}"), &[&LISTS]);
        assert!(
            output.status == 2 && output.stderr.contains("an unranked automaton"),
            "{}",
            output.stderr
        );
    }
}

#[test]
fn a_plus_between_blanks_is_not_guessed_at() {
    let fault = Automaton::parse(&LISTS.replace("item+", "item + list")).into_result().unwrap_err();
    assert_eq!(fault.message, "this `+` could mean “either” or “one or more”");
}

const DTD: &str = r##"<?xml version="1.0"?>
<!-- A <note> has 100% of this -->
<!ENTITY % inline "#PCDATA | em">
<!ENTITY % elsewhere SYSTEM "other.ent">
<!ELEMENT note (to+, (body | br)?)>
<!ATTLIST note kind CDATA "a > b">
<![IGNORE[ <!ELEMENT to EMPTY> ]]>
<![INCLUDE[ <!ELEMENT to (#PCDATA)> ]]>
<!ELEMENT body (%inline;)*>
<!ELEMENT em ANY>
<!ELEMENT br EMPTY>"##;

#[test]
fn validating_a_document_is_a_run() {
    let parsed = Automaton::parse(DTD);
    assert_eq!(parsed.diagnostics, []);
    for (document, is_valid) in [
        (
            "<note kind='x'>\n <to>A &amp; B</to><to/>\n <body>a<em><br/>b</em></body>\n</note>",
            true,
        ),
        (
            "<?xml version='1.0'?>\n<!DOCTYPE note SYSTEM 'note.dtd'>\n<note><to>br</to></note>",
            true,
        ),
        ("<note><to>(See below)</to></note>", true),
        ("<note><to>x</to>br</note>", false),
        ("<note><body/></note>", false),
        ("<note><to/><br><![CDATA[ ]]></br></note>", false),
    ] {
        assert_eq!(accepts(&parsed.value, document), is_valid, "{document}");
    }
    let whole = "<!DOCTYPE a [\n<!ELEMENT a (b)>\n<!ELEMENT b EMPTY>\n]>\n<a><b/></a>";
    assert!(accepts(&automaton(whole), whole) && !accepts(&automaton(whole), "b"));
}

#[test]
fn a_document_keeps_its_text_and_nothing_is_fetched() {
    let document =
        "<!DOCTYPE p [<!ENTITY e SYSTEM 'e.txt'>]>\n<p>1 &lt;\n &#50; <!-- c -->&e;<br/></p>";
    assert!(read_tree(document).unwrap_err().message.contains("in another file"));
    let tree = read_tree(&document.replace("SYSTEM ", "")).unwrap();
    assert_eq!(
        Vec::from_iter(tree.nodes().map(|it| tree.label(it).as_str())),
        ["p", "“1 < 2 e.txt”", "br"]
    );
    assert_eq!(read_tree(&tree.to_string()).unwrap(), tree);
    assert_eq!(read_trees("<a><b/></a>\n<a>x</a>").flatten().count(), 2);
    assert!(read_tree("<a><b></a>").unwrap_err().message.contains("not well-formed"));

    let external = Automaton::parse("<!ENTITY % e SYSTEM 'e.dtd'>\n%e;\n<!ELEMENT a EMPTY>");
    assert_eq!(external.diagnostics[0].message, "`%e;` is in another file, which is not read");
    let doubling: String =
        (0..40).map(|n| format!("<!ENTITY % e{} '%e{n};%e{n};'>", n + 1)).collect();
    let fault =
        Automaton::parse(&format!("<!ENTITY % e0 'ha'>{doubling}")).into_result().unwrap_err();
    assert_eq!(fault.severity, Severity::Limit);
}
