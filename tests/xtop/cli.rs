use serde_json::{Value, json};

use crate::common::treelab;

const M: &str =
    "q\nq.f(x0: x1:) -> f(q.x1 q.x0) # 0.5\nq.a -> b # 0.5\nq.a -> b # 0.25\nq.c -> \"c d\"";

fn rows(stdout: &str) -> Vec<Value> {
    stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn apply_takes_any_tree_notation_and_says_where_a_tree_sticks() {
    let out = treelab(
        "xtop apply {} {} --unique --json",
        &[&M, &"% TYPE TREEBATCH\nf(a c) # 0.5\n(f a c)\n[f a z]"],
    );
    let rows = rows(&out.stdout);
    assert_eq!(rows[0]["results"], json!([{ "tree": "f(\"c d\" b)", "weight": 0.375 }]));
    assert_eq!(rows[0], rows[1]);
    let stuck = "no rule of state q fits node 2, the leaf z; no rule has the label z (the nearest are a and c)";
    assert_eq!((&rows[2]["stuck"], &rows[2]["stuck_at"]), (&json!(stuck), &json!("2")));
    assert_eq!(out.status, 0);
}

#[test]
fn a_cascade_runs_forward_and_backward() {
    let n = "r\nr.b -> e # 3";
    let forward = treelab("xtop apply {} {} {} -k 1 --semiring tropical", &[&M, &n, &"a"]);
    assert_eq!(forward.stdout, "e # 3.25\n\n");
    assert_eq!(
        treelab("xtop apply {} {} {} --backward", &[&M, &n, &"e"]).stdout,
        "a # 1.5\na # 0.75\n\n"
    );
}

#[test]
fn a_refusal_shows_the_rule_and_offers_the_cascade() {
    let out = treelab("xtop compose {} {}", &[&M, &"r\nr.f(x0: x1:) -> a"]);
    assert_eq!((out.status, out.stdout.as_str()), (2, ""));
    assert!(
        out.stderr.contains("file2:2") && out.stderr.contains("treelab xtop apply file1 file2"),
        "{}",
        out.stderr
    );
}

#[test]
fn a_composition_keeps_every_digit_and_stops_at_its_budget() {
    let (m, n) = ("p\np.a -> b # 0.1", "q\nq.b -> c # 1.23456789e-9");
    let out = treelab("xtop compose {} {}", &[&m, &n]);
    assert_eq!(out.stdout, format!("<q,p>\n<q,p>.a -> c # {:e}\n", 0.1 * 1.23456789e-9));
    assert_eq!(treelab("xtop compose {} {} --budget 10", &[&m, &n]).status, 3);
}

#[test]
fn check_and_kbest_read_every_kind_of_file() {
    let [checked] = &rows(&treelab("xtop check {} --json", &[&M]).stdout)[..] else { panic!() };
    assert_eq!(
        (&checked["states"], &checked["rules"], &checked["linear"]),
        (&json!(1), &json!(4), &json!(true))
    );
    assert_eq!(checked["breaches"]["deterministic"]["line"], 4);
    assert_eq!(treelab("xtop check {}", &[&"A(b)\nc"]).stdout, "2 trees\n");
    assert_eq!(
        treelab("xtop kbest {} -k 2", &[&"s\ns -> a s b # 0.5\ns -> *e*"]).stdout,
        "*e* # 1\na b # 0.5\n"
    );
    assert_eq!(treelab("xtop check {}", &[&"% TYPE XR\nq\nq.a -> a"]).status, 2);
}
