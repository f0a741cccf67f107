use super::Page;
use super::{Made, open_files};
use crate::contract::{Action, Block};
use crate::document::{Editor, Selection, Workspace};
use crate::session::protocol::{Answer, Before, Done, Halt, Job, Request, Standing, Task};

const RULES: &str = "α = (S A↓ c) @5\nγ = (A a b)\nδ = (A A↓ b)\nunused = (B b)";

fn page(input: &str) -> Page {
    Page::open(Workspace { rules: RULES.into(), input: input.into(), ..Workspace::new("gncn", "") })
}

#[test]
fn mistakes_are_placed_in_utf16_units() {
    let answer = page("(S (A a b) c)").edit(Editor::Rules, "𝔸 = (A a)\nβ = (𝔸 B* b)");
    let problem = &answer.reading.unwrap().problems[0];
    assert_eq!((problem.from, problem.to, problem.line, problem.column), (19, 21, 2, 8));
    assert_eq!(answer.shown.unwrap().view.unwrap_err(), Halt::Mistake);
}

#[test]
fn a_bad_tree_keeps_its_place_in_the_list() {
    let rows = page("(S (A a b) c)\n(S (A\n(S c)").survey().list.rows;
    assert_eq!(
        rows.iter().map(|row| row.standing).collect::<Vec<_>>(),
        [Standing::Accepted, Standing::Failed, Standing::Rejected]
    );
}

#[test]
fn coverage_and_changes_follow_an_edit() {
    let mut page = page("(S (A a b) c)\n(S (A (A (A a b) b) b) c)");
    assert_eq!(page.survey().fired, Some(vec![2, 2, 2, 0]));
    page.edit(Editor::Rules, &RULES.replace("A↓ b)", "A↓ b) @2"));
    let survey = page.survey();
    let changes: Vec<_> =
        survey.list.rows.iter().map(|row| (row.before.as_deref(), row.words.as_str())).collect();
    assert_eq!(changes, [(None, "cost 6"), (Some("cost 8"), "cost 10")]);
    assert_eq!((survey.changed, survey.unused[0].text.as_str()), (1, "unused"));
}

#[test]
fn a_pinned_result_fails_after_an_edit_and_shows_both_trees() {
    let mut page = page("(S\n  (A a b)\n  c)");
    page.edit(Editor::Rules, &RULES.replace("(A a b)", "(A a b) => (A b a)"));
    let Done::Act(Action::Replace { editor, text }, _) = page.ask(Task::Pin) else { panic!() };
    assert_eq!(text, "given (S (A a b) c)\ngives (S (A b a) c)");
    page.edit(editor, &text);
    assert_eq!((page.survey().passed, page.survey().failed), (1, 0));
    page.edit(Editor::Rules, &RULES.replace("(A a b)", "(A a b) => (A a)"));
    assert!(page.survey().checks.iter().any(|block| matches!(block, Block::Figure(_))));
}

#[test]
fn shrinking_keeps_the_fault() {
    let Done::Act(Action::ShowInput(input), _) =
        page("(S (A (A (A (A a b) b) x) b) c)").ask(Task::Shrink(None))
    else {
        panic!()
    };
    assert_eq!(input, "(A (A a b) x)");
}

#[test]
fn the_other_derivations_come_by_cost() {
    let mut page =
        Page::open(super::shipped().find(|example| example.title.starts_with("Figure 7")).unwrap());
    let summaries: Vec<String> = (0..8)
        .map(|derivation| {
            page.workspace.place.picks.set("derivation", derivation);
            page.view().summary.1[..7].to_owned()
        })
        .collect();
    assert_eq!(summaries, [10, 13, 13, 13, 14, 14, 14, 14].map(|cost| format!("cost {cost}")));
}

#[test]
fn a_huge_tree_is_folded_around_the_selected_node() {
    let deep = format!("(S {}a{} c)", "(A ".repeat(20_000), " b)".repeat(20_000));
    let wide = format!("(S {})", "(A a b) ".repeat(10_000));
    for input in [deep, wide] {
        let mut page = page(&input);
        page.workspace.place.selection = Some(Selection { picture: "input".into(), node: 15_001 });
        let items = page.view().scene.items;
        assert!(
            items.len() < 800
                && items.iter().any(|item| item
                    .node
                    .as_ref()
                    .is_some_and(|node| node.index == 15_001 && node.address.is_some()))
        );
    }
}

#[test]
fn the_readers_own_trees_follow_rules_to_another_bench() {
    let file = crate::session::protocol::File {
        name: "a".into(),
        bytes: "Final States q\na -> q\nS(q) -> q".into(),
    };
    let example = super::shipped().find(|example| example.bench == "gncn").unwrap();
    for (input, wanted) in [("(S my own)", "(S my own)"), (example.input.as_str(), "")] {
        let Made::Opened(opened, _) = open_files(&page(input).workspace, vec![file.clone()], None)
        else {
            panic!()
        };
        assert_eq!((opened.bench(), opened.input.as_str()), ("automata", wanted));
    }
}

fn workspace(bench: &str, rules: &str, input: &str) -> Workspace {
    Workspace { rules: rules.into(), input: input.into(), ..Workspace::new(bench, "") }
}

impl Page {
    /// As the page does it, with the rules sent again.
    fn set_option(&mut self, key: &str, value: &str) -> Answer {
        self.workspace.options.set(key, value);
        self.send(&[Editor::Rules], Job::Show)
    }

    /// Takes over a restated option, and gives the rules that are off.
    fn take_in(&mut self, answer: Answer) -> Vec<usize> {
        if let Some(Done::Act(Action::Restate { key, value }, _)) = answer.done {
            self.workspace.options.set(&key, value);
        }
        let rules = answer.reading.unwrap().program.unwrap().rules;
        (0..rules.len()).filter(|&rule| rules[rule].is_off == Some(true)).collect()
    }

    fn off_after(&mut self, rules: &str) -> Vec<usize> {
        let answer = self.edit(Editor::Rules, rules);
        let off = self.take_in(answer);
        let mut reopened = Page::open(Workspace::parse(&self.workspace.to_string()).unwrap());
        let answer = reopened.send(&[Editor::Rules], Job::Show);
        assert_eq!(reopened.take_in(answer), off, "saved as {}", self.workspace);
        off
    }

    fn switch(&mut self, rule: usize) {
        let Done::Act(Action::Set { key, value, .. }, _) = self.ask(Task::ToggleRule(rule)) else {
            panic!()
        };
        let answer = self.set_option(&key, &value);
        self.take_in(answer);
    }
}

#[test]
fn an_option_that_changes_only_the_view_keeps_the_changed_inputs() {
    let automaton = "Final States q\na -> q";
    for (bench, rules, edited, input, key, value) in [
        ("ttt", "(/ a b)", "(/ a c)", "(S a)\n(S x)", "compare", "on"),
        ("gncn", "α = (S a)\nγ = (S x)", "α = (S a) @2\nγ = (S x)", "(S a)\n(S x)", "sets", "on"),
        ("automata", automaton, "Final States q\nb -> q", "a\nc", "direction", "down"),
        ("xtop", "q\nq.a -> b", "q\nq.a -> c", "a\nx", "k", "3"),
    ] {
        let mut page = Page::open(workspace(bench, rules, input));
        page.edit(Editor::Rules, edited);
        let before = page.survey();
        assert_eq!(before.changed, 1, "{bench}");
        for value in [value, ""] {
            page.set_option(key, value);
            assert_eq!(page.survey().list.rows, before.list.rows, "{bench}");
        }
    }
}

#[test]
fn what_an_option_changes_is_not_put_down_to_an_edit() {
    let mut page = Page::open(workspace("ttt", "(/ a b)\n(/ x y)", "(S a)\n(S x)"));
    page.set_option("shallow", "on");
    assert_eq!(page.survey().changed, 0);
    page.set_option("shallow", "");
    page.survey();
    page.edit(Editor::Rules, "(/ a c)\n(/ x y)");
    assert_eq!(page.survey().changed, 1);
    page.set_option("mode", "search");
    assert_eq!(page.survey().changed, 0);
}

#[test]
fn a_switch_stays_with_its_rule() {
    // Each letter is an unnamed rule, and a capital is one that must be off.
    let text = |letters: &str| {
        letters.to_lowercase().chars().map(|it| format!("(/ {it} z)\n")).collect::<String>()
    };
    let off =
        |letters: &str| Vec::from_iter(letters.match_indices(char::is_uppercase).map(|it| it.0));
    for edits in [
        &["aBc", "daBc", "Bc", "cB", "cdaB"][..],
        &["aBc", "ac", "adc", "adcB"],
        &["aBc", "adc", "aBc"],
        &["abA", "acbA", "aacbA", "cbA", "Acb"],
        &["Aba", "ba", "aba"],
        &["bA", "abA", "cbA"],
        &["Aa", "a"],
        &["Aba", "", "aba"],
    ] {
        let mut page = Page::open(workspace("ttt", &text(edits[0]), "(S a)"));
        page.switch(off(edits[0])[0]);
        for letters in edits {
            assert_eq!(page.off_after(&text(letters)), off(letters), "{letters} in {edits:?}");
        }
    }
}

#[test]
fn a_switch_outlasts_spacing_mistakes_and_edits_under_a_name() {
    let mut page = Page::open(workspace("ttt", "(defrule r (/ a b))\n(/ c d)", "(S a)"));
    page.switch(0);
    page.switch(1);
    page.edit(Editor::Rules, "(/ e\n(defrule r (/ a b))\n(/ c d)");
    assert_eq!(page.off_after("(/ e f)\n(defrule r (/ a x))\n(/ c ; why\n  d )"), [1, 2]);
    // The digest is stored in files, and no earlier reader takes it for a name or a position.
    assert_eq!(page.workspace.options.text("off"), "r #4c830d201496");
    assert_eq!(page.off_after("(defrule r (/ g h))\n(/ e f)\n(defrule r (/ a x))"), [2]);
}

#[test]
fn stored_positions_open_with_the_same_rules_off_and_do_not_drift() {
    let rules = |new: &str| {
        format!(
            "{new} (/ a b) (/ a b) (defparameter list '({new} (/ c d) (/ e f)))
             (deffunc f! {new} (/ g h) (/ i j))"
        )
    };
    let mut stored = workspace("ttt", &rules(""), "(S a)");
    stored.options.set("off", "2 list.1 f!_2 9 list.3");
    // The page drops the first answer, as it does when the reader types at once.
    let mut page = Page::open(stored.clone());
    assert_eq!(page.off_after(&rules("(/ x y)")), [2, 4, 8]);
    assert_eq!(Page::open(stored).off_after(&rules("")), [1, 2, 5]);
}

#[test]
fn an_edit_beside_a_switch_still_lists_what_it_changed() {
    let mut page = Page::open(workspace("ttt", "(/ a b)\n(/ x y)", "(S a)\n(S x)"));
    page.switch(0);
    page.survey();
    assert_eq!(page.off_after("(/ a c)\n(/ x y)"), [0; 0]);
    assert_eq!(page.survey().changed, 1);
}

#[test]
fn an_edit_is_compared_with_all_that_the_earlier_rules_give_even_if_they_never_ran() {
    let inputs = String::from_iter(
        (0..300).map(|number| format!("(S {} w{number})\n", ["a", "x"][number % 2])),
    );
    let before = Before::of(&workspace("ttt", "(/ a b)", ""));
    let mut page = Page::open(workspace("ttt", "(/ a c)", &inputs));
    page.session.answer(Request {
        bench: "ttt".into(),
        texts: vec![(Editor::Rules, "(/ a c)".into())],
        before: Some(before),
        ..Request::default()
    });
    assert_eq!(page.survey().changed, 150);
    page.edit(Editor::Input, &format!("{inputs}(S a later)"));
    assert_eq!(page.survey().changed, 150);
}

#[test]
fn other_words_for_the_same_result_are_no_change() {
    let mut page = Page::open(workspace("ttt", "(/ a b)\n(/ b c)", "(S a)"));
    page.edit(Editor::Rules, "(/ a c)");
    assert_eq!((page.survey().changed, &*page.survey().list.rows[0].words), (0, "1 rewrite"));
}

#[test]
fn an_endless_run_is_no_success_and_tests_are_not_counted() {
    let expect = "accept (S x)".into();
    let rules = "(/ (A _!) (A (s _!)))\n(/ x y)";
    let survey = Page::open(Workspace { expect, ..workspace("ttt", rules, "(A b)") }).survey();
    assert_eq!((survey.list.rows[0].standing, survey.accepted), (Standing::Failed, 0));
    assert_eq!((survey.passed, survey.fired.unwrap()[1]), (1, 0));
}

#[test]
fn an_input_that_is_shown_aside_is_run_and_pinned_but_not_listed() {
    let mut page = page("(S (A a b) c)");
    page.workspace.place.aside = "(S c)".into();
    assert!(page.view().summary.1.starts_with("no cover"));
    assert_eq!((page.survey().inputs, page.survey().accepted), (1, 1));
    let Done::Act(Action::Replace { text, .. }, _) = page.ask(Task::Pin) else { panic!() };
    assert_eq!(text, "reject (S c)");
}
