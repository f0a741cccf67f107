//! Rule files from Lisp and from Timbuk, and how messages are shown.

use crate::common::treelab;

#[test]
fn a_lisp_file_runs_the_rules_that_lisp_would() {
    for (rules, wanted) in [
        ("(setf *a* '(/ old new) *b* '((/ owl bird)))", "(new bird)"),
        ("(defvar *a* nil)\n(setq *a* '(/ old gone))\n(setq *a* '(/ old new))", "(new owl)"),
        ("(defvar *a* '((/ old gone)))\n(push '(/ old new) *a*)", "(new owl)"),
        (
            "(ql:quickload :ttt)\n(load \"x\")\n(eval-when (:execute) (cl:defparameter *a* '(/ old new)))",
            "(new owl)",
        ),
        ("(ttt:mk-pred-ttt 'lex::bird? '(! owl wren))\n(/ (old other:bird?) bird?)", "owl"),
        (
            "#+(or) (/ old a) #-(and) '(/ old b) #+ignore #+nil (/ old c) (/ old d) #-sbcl (/ old new)",
            "(new owl)",
        ),
        ("(setq *a* '(#+nil (/ old a) #+(not (or a b)) (/ old new)))", "(new owl)"),
        ("(/ owl nmod:poss) (/ nmod:poss #-1) (/ (setq _! _!1) x)", "(old #-1)"),
    ] {
        let output = treelab("ttt apply {} {}", &[&rules, &"(old owl)"]);
        assert_eq!((output.stdout.trim_end(), output.stderr.as_str()), (wanted, ""), "{rules}");
    }
    assert_eq!(treelab("ttt apply {} {}", &[&"#+nil (/ a b\n(/ c d)", &"a"]).status, 2);
}

#[test]
fn a_name_in_bars_matches_and_is_pointed_out_once() {
    let trees = "(|New York|.n big)\n(|Bo| sings)\n";
    let output = treelab("ttt apply {} {}", &[&"(/ (|Bo| _!) (he _!)) (/ big huge)", &trees]);
    assert_eq!(output.stdout, "(|New York|.n huge)\n(he sings)\n");
    assert_eq!(output.stderr.matches("--tree-format lisp").count(), 1);
}

#[test]
fn of_a_timbuk_specification_only_the_first_automaton_is_read() {
    let file = "% Made by hand\nOps z:0 s:1 %:0 Vars x y\nTRS Step\n  s(s(x)) -> x\nSet Start\n  s(z)\n\
                (* two\n lines *)\nAutomaton Odd\nStates e o\nDescription e: \"even\"\nFinal States o\n\
                Transitions\n z -> e % zero\n %z -> o\n % -> o\nPatterns\n s(_)\nEquations Merge\nRules\n s(x)=x\n\
                Automaton Other\nFinal States e\nTransitions\ns(e) -> e\nOps a:0\nAutomaton Third\n";
    let output = treelab("automata run {} {}", &[&file, &"z\n(%)\ns(z)"]);
    let verdicts = Vec::from_iter(output.stdout.lines().map(|it| it.starts_with("accepted")));
    assert_eq!((output.status, verdicts), (0, vec![false, true, false]), "{}", output.stderr);
    assert!(output.stderr.contains("`Odd`, is read here, and not `Other` and `Third`"));
    assert_eq!(output.stderr.matches("warning").count(), 1, "{}", output.stderr);
}

#[test]
fn a_leaf_in_the_place_of_its_state_is_told_that_state() {
    for head in ["", "Ops a:0 f:2\n", "States p r\n"] {
        let output = treelab(
            "automata run {} {}",
            &[&format!("{head}Final States r\na -> p\nf(a,p) -> r"), &"a"],
        );
        assert!(output.stderr.contains("`a` is a symbol; use its state `p`"), "{}", output.stderr);
    }
}

#[test]
fn warnings_fold_and_never_hide_an_error() {
    let same = "(/ (odd? x) y)\n".repeat(70);
    let alike = String::from_iter((0..70).map(|i| format!("(/ (k{i}x? x) y)\n")));
    for (rules, shown, note) in
        [(same, 1, "came 69 more times"), (alike, 3, "came 67 more times; among them `k3x?`")]
    {
        let output = treelab("ttt apply {} {}", &[&(rules + "(/ a"), &"a"]);
        let count = |start| output.stderr.lines().filter(|it| it.starts_with(start)).count();
        assert_eq!((count("warning"), count("error"), output.status), (shown, 1, 2));
        assert!(output.stderr.contains(note), "{}", output.stderr);
    }
}
