use super::Page;
use crate::workspace::protocol::{Done, Halt, Standing, Task};
use crate::workspace::view::{Action, Block, Editor};
use crate::workspace::{Selection, Workspace};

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
    let rows = page("(S (A a b) c)\n(S (A\n(S c)").survey().rows;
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
        survey.rows.iter().map(|row| (row.before.as_deref(), row.words.as_str())).collect();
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
    let file = crate::workspace::protocol::File {
        name: "a".into(),
        bytes: "Final States q\na -> q".into(),
    };
    let example = super::shipped().find(|example| example.bench == "gncn").unwrap();
    for (input, wanted) in [("(S my own)", "(S my own)"), (example.input.as_str(), "")] {
        let Done::Opened(opened, _) =
            page(input).ask(Task::Open { files: vec![file.clone()], onto: None })
        else {
            panic!()
        };
        assert_eq!((opened.bench(), opened.input.as_str()), ("automata", wanted));
    }
}
