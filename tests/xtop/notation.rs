use treelab::xtop::{Grammar, Transducer};

fn reprinted(text: &str) -> String {
    Transducer::parse(text).into_result().unwrap().to_string()
}

#[test]
fn quotes_comments_ties_and_constraints_survive_printing() {
    let text = r##"
        % a comment
        q
        q.S ( "a b":NP  VP(y: """) )->T(  "r s"."a b" "x""y" a,b c() )#.5@3 % another
        "r s".x0:"." -> "#" # 9.7E-7
    "##;
    let printed = reprinted(text);
    let wanted = r##"q
q.S("a b":NP VP(y: """)) -> T("r s"."a b" "x" "y" a,b c) # 0.5 @ 3
"r s".x0:"." -> "#" # 9.7e-7
"##;
    assert_eq!(printed, wanted);
    assert_eq!(reprinted(&printed), printed);
}

#[test]
fn one_flat_right_side_anywhere_makes_strings() {
    let text = format!("q\n{}q.b -> c:d e\n", "q.a -> *e*\n".repeat(1000));
    assert!(Transducer::parse(&text).into_result().unwrap().makes_strings());
    assert!(
        !Transducer::parse("q\nq.\"a b\": -> \"r s\".\"a b\"")
            .into_result()
            .unwrap()
            .makes_strings()
    );
    assert!(!Transducer::parse("q\nq.a -> *e*").into_result().unwrap().makes_strings());
}

#[test]
fn a_mistake_is_named_and_the_other_rules_are_kept() {
    for (line, place, message) in [
        ("q.A(x0: -> b", "(", "never closed"),
        ("q.A(x0:) -> B(q.x1)", "x1", "not a variable"),
        ("q.A(x0: x0:) -> b", "x0", "bound twice"),
        ("q.A(x0:(b)) -> b", "(", "cannot have children"),
        ("q.a -> b # 0,5", "# 0,5", "not a weight"),
        ("q.a -> b c", "c", "after the end"),
        ("q.a -> \"50%\"", "\"50", "never closed"),
        ("q.a ->", "q.a ->", "no right side"),
        ("a -> b", "a", "no state"),
        ("q.a b", "q.a b", "no `->`"),
    ] {
        let text = format!("q\nq.f(x0:) -> f(q.x0)\n{line}\nq.g(x0:) -> g(q.x0)");
        let parsed = Transducer::parse(&text);
        assert_eq!(parsed.value.rule_count(), 2, "{line}");
        let error = parsed.into_result().unwrap_err();
        assert_eq!(&text[error.span.range()], place, "{line}");
        assert!(error.message.contains(message), "{line}: {error}");
    }
}

#[test]
fn a_grammar_has_a_state_for_each_left_side() {
    let grammar = Grammar::parse("q\nq -> q(r 1.5 s) # 2\nr -> q\n").into_result().unwrap();
    assert_eq!((grammar.state_count(), grammar.rule_count()), (2, 2));
    let error = Grammar::parse("% TYPE bad\nq\nq -> a").into_result().unwrap_err();
    assert_eq!(error.message, "`bad` is not a file type");
}
