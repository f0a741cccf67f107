//! gNCN parsing against the paper's figures.

mod common;

use common::treelab;
use treelab::gncn::{Grammar, Parse, Parser};
use treelab::limits::Budget;
use treelab::text::{TreeFormat, read_tree, write_tree};

const FIGURE_7: &str = "α1 = (S (A a b) c) @4\nα2 = (S A↓ c) @5\nα3 = (A A↓ b) @3\nα4 = (A a b) @3\nα5 = (A (A a b) b) @5\n";
const BETA: &str = "β1 = (A A* b) @3\n";
const EMBEDDING: &str = "α = (S (A a))\nβ = (A/NA (A A* b) c)";

fn parser(rules: &str) -> Parser {
    Parser::new(Grammar::parse(rules).into_result().unwrap())
}

fn parse(rules: &str, tree: &str) -> Parse {
    parser(rules).parse(&read_tree(tree).unwrap(), &mut Budget::default()).unwrap()
}

fn outcome(parse: &Parse) -> (Option<f64>, String) {
    (parse.cover().map(|cover| cover.cost().to_f64()), parse.derivations().to_string())
}

/// `bottom` under an A for each of `words`, from the lowest up.
fn chain<'a>(bottom: &str, words: impl Iterator<Item = &'a str> + Clone) -> String {
    format!(
        "{}{bottom}{}",
        "(A ".repeat(words.clone().count()),
        words.map(|word| format!(" {word})")).collect::<String>()
    )
}

#[test]
fn figure_7_has_the_papers_costs() {
    let tree = "(S (A (A (A a b) b) b) c)";
    assert_eq!(outcome(&parse(&format!("{FIGURE_7}{BETA}"), tree)), (Some(10.0), "8".into()));
    assert_eq!(outcome(&parse(FIGURE_7, tree)), (Some(13.0), "2".into()));
    let output = treelab("gncn parse {} {} --json", &[&format!("{FIGURE_7}{BETA}"), &tree]);
    let groups = r#"[{"name":"α1","nodes":["","1.1.1","1.1.1.1","1.1.1.2","2"],"contiguous":false},{"name":"β1","nodes":["1","1.2"],"contiguous":true},{"name":"β1","nodes":["1.1","1.1.2"],"contiguous":true}]"#;
    assert_eq!(
        output.stdout,
        format!(
            "{{\"cost\":10,\"derivations\":8,\"derivations_exact\":true,\"groups\":{groups}}}\n"
        )
    );
    assert_eq!((output.status, output.stderr.as_str()), (0, ""));
}

#[test]
fn counts_never_wrap() {
    let count = |levels| {
        parse(
            "α = (A a)\nγ = (A A↓ b)\nδ = (A A↓ b)",
            &chain("(A a)", std::iter::repeat_n("b", levels)),
        )
        .derivations()
        .clone()
    };
    assert_eq!(count(100).to_string(), (1u128 << 100).to_string());
    assert!(count(13_000).is_exact());
    assert_eq!(
        (count(20_000).is_exact(), count(20_000).to_string()),
        (false, "3.980277e6020".into())
    );
}

#[test]
fn work_is_linear_where_the_stack_is_forced() {
    let work = |levels| {
        let words = std::iter::repeat_n("b", levels).chain(std::iter::repeat_n("c", levels));
        let (tree, mut budget) =
            (read_tree(&format!("(S {})", chain("(A a)", words))).unwrap(), Budget::default());
        let parse = parser(EMBEDDING).parse(&tree, &mut budget).unwrap();
        assert_eq!(outcome(&parse), (Some(levels as f64 + 1.0), "1".into()));
        budget.spent()
    };
    assert!(work(25_000) <= 11 * work(2_500));
}

#[test]
fn ambiguous_embedding_is_polynomial_and_counted_right() {
    // Each β or γ pairs two nodes like brackets, so 2n nodes have Catalan(n) × 2ⁿ derivations.
    let rules = "α = (S (A a))\nβ = (A (A A* b) b)\nγ = (A (A A* b) b) @2";
    let parse = parse(rules, &format!("(S {})", chain("(A a)", std::iter::repeat_n("b", 60))));
    assert_eq!(outcome(&parse), (Some(31.0), (3_814_986_502_092_304u128 << 30).to_string()));
}

#[test]
fn the_budget_counts_the_cubic_work_of_ambiguous_embedding() {
    let rules = "α = (S (A a))\nβ = (A (A A*))\nγ = (A A*)";
    let tree = read_tree(&format!("(S {}a{})", "(A ".repeat(200), ")".repeat(200))).unwrap();
    let mut budget = Budget::default();
    let parse = parser(rules).parse(&tree, &mut budget).unwrap();
    assert!(parse.derivations().to_u64().is_none());
    // It makes about n³/6 annotations, each with a product of long numbers.
    assert!(budget.spent() > 200 * 200 * 200, "{}", budget.spent());
}

#[test]
fn a_wide_node_is_not_exponential() {
    let rules = format!("α = (S {})\nγ = (A a)\nδ = (A/NA a) @0.5", "A↓ ".repeat(100));
    assert_eq!(
        outcome(&parse(&rules, &format!("(S {})", "(A a) ".repeat(100)))),
        (Some(51.0), (1u128 << 100).to_string())
    );
}

#[test]
fn start_restricts_the_root() {
    assert!(parse("α = (A a)\nγ = (S A↓)", "(A a)").cover().is_some());
    assert!(parse("start S\nα = (A a)\nγ = (S A↓)", "(A a)").cover().is_none());
}

#[test]
fn transfer_follows_links_slots_and_lexicons() {
    let transfer = |rules: &str, tree: &str| {
        let target =
            parser(rules).transfer(&read_tree(tree).unwrap(), &mut Budget::default()).unwrap();
        target.map_or("none".into(), |found| write_tree(&found.target, TreeFormat::Brackets))
    };
    let clitic = "$T = quiere => wants | poder => can\nα = (S le (VP:1 ver (NP los $N)))\n => (S (X:1 see (NP his $N)))\nβ = (VP $T VP*) => (X $T X*)";
    assert_eq!(
        transfer(clitic, "(S le (VP quiere (VP poder (VP ver (NP los ojos)))))"),
        "(S (X wants (X can (X see (NP his ojos)))))"
    );
    assert_eq!(transfer(clitic, "(S le (VP debe (VP ver (NP los ojos))))"), "none");
    assert_eq!(
        transfer("α = (S N↓:1 N↓:2) => (S N↓:2 N↓:1 N↓:2)\nγ = (N $W)", "(S (N a) (N b))"),
        "(S (N b) (N a) (N b))"
    );
    assert_eq!(
        transfer(
            "α = ($V N↓) => (is N↓ $V)\nγ = (N x)\nβ = (N very N*) => N*",
            "(big (N very (N x)))"
        ),
        "(is (N x) big)"
    );
}

#[test]
fn a_rule_for_a_leaf_is_paid_only_where_it_is_used() {
    let rules = "leaf = a @5\nwords = (S a a) @2\nsites = (S a↓ a↓) @1";
    assert_eq!(outcome(&parse(rules, "(S a a)")), (Some(2.0), "2".into()));
}

#[test]
fn transfer_warns_only_of_ties_that_may_translate_differently() {
    let warning = |rules: &str, tree: &str| {
        let plain = treelab("gncn transfer {} {} --json", &[&rules, &tree]);
        let afresh = treelab("gncn transfer {} {} --json --no-automaton", &[&rules, &tree]);
        assert_eq!((plain.status, afresh.status), (0, 0));
        assert!(plain.stdout.starts_with(r#"{"tree":"("#), "{}", plain.stdout);
        assert_eq!((&plain.stdout, &plain.stderr), (&afresh.stdout, &afresh.stderr));
        plain.stderr
    };
    let differing = warning("α = (A a) => (A x)\nγ = (A a) => (A y)", "(A a)");
    assert!(
        differing.starts_with("warning: the cheapest derivations tie, and translate differently")
    );
    assert!(differing.contains("one with γ at the root gives (A y)"), "{differing}");
    assert_eq!(warning("α = (A a) => (A x)\nγ = (A a) => (A y) @2", "(A a)"), "");

    // Each b doubles the number of cheapest derivations.
    let twins = "α = (A a) => (A x)\nγ = (A A↓ b)\nδ = (A A↓ b)\n";
    let tree = |levels| chain("(A a)", std::iter::repeat_n("b", levels));
    assert_eq!(warning(twins, &tree(8)), "");
    assert!(warning(twins, &tree(9)).contains("only 256 derivations could be compared"));
    assert_eq!(warning(&twins.replace(" => (A x)", ""), &tree(40)), "");
    assert!(warning(&format!("{twins}ε = (A a) => (A y)"), &tree(40)).contains("(A y)"));
    assert_eq!(warning(&twins.replace("b)\nδ", "b) @2\nδ"), &tree(20_000)), "");
}

#[test]
fn a_budget_that_ends_among_the_ties_still_gives_the_translation() {
    let rules = "α = (A a) => (A x)\nγ = (A A↓ b)\nδ = (A A↓ b)";
    let tree = chain("(A a)", std::iter::repeat_n("b", 8));
    let output = treelab("gncn transfer {} {} --budget 2000", &[&rules, &tree]);
    assert_eq!((output.status, output.stdout.trim()), (0, tree.replace('a', "x").as_str()));
    assert!(output.stderr.contains("may translate differently"), "{}", output.stderr);
}

#[test]
fn mistakes_are_marked_at_the_spot_and_other_rules_survive() {
    for (rule, spot, message) in [
        ("β = (A B* b)", "B*", "the foot is `B` but the root is `A`"),
        ("β = (A A* A*)", "A*", "only one foot"),
        ("β = (A a) @-2", "@-2", "cannot be negative"),
        ("β = (A a) @", "@", "a number must follow"),
        ("β = (A a) @1e99", "@1e99", "limit of 1,000,000,000"),
        ("β = (A (B b)", "(A", "never closed"),
        ("β = (A b))", ")", "closes nothing"),
        ("β =", "=", "a tree is missing"),
        ("β", "β", "starts with its name"),
        ("β = A↓", "A↓", "no node of its own"),
        ("β = (A A ↓)", "↓", "must touch"),
        ("α = (A b)", "α", "defined twice"),
        ("β = (A A↓) => (A b)", "A↓", "no partner"),
        ("β = (A a) => (A $X)", "$X", "nothing in the left tree fills"),
        (&format!("β = {}a{}", "(A ".repeat(513), ")".repeat(513)), "A", "512 levels"),
    ] {
        let text = format!("α = (A a)\n{rule}\nγ = (S A↓)");
        let parsed = Grammar::parse(&text);
        let [diagnostic] = &parsed.diagnostics[..] else {
            panic!("{rule}: {:?}", parsed.diagnostics)
        };
        assert_eq!(&text[diagnostic.span.range()], spot);
        assert!(diagnostic.message.contains(message), "{diagnostic}");
        assert!(
            Parser::new(parsed.value)
                .parse(&read_tree("(S (A a))").unwrap(), &mut Budget::default())
                .unwrap()
                .cover()
                .is_some()
        );
    }
}

#[test]
fn rules_as_people_type_them() {
    let rules =
        "My first grammar\n\n  α=(S\n    A! \"*T*\" #)  @ 0.1 # why\nγ\u{a0}= [A “New York”] @.2\n";
    assert_eq!(
        parse(rules, "(S (A \"New York\") *T* #)").cover().unwrap().cost().to_string(),
        "0.3"
    );
}
