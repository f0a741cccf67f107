use super::Engine;
use super::lineage::{Origin, Splice};
use crate::limits::Budget;
use crate::ttt::{Dialect, Rewriter, RuleSet};
use crate::workspace::view::{At, Bench, Block, Frame, Highlight, Report, Verdict};
use crate::workspace::{Selection, Workspace};

fn workspace(rules: &str, input: &str) -> Workspace {
    Workspace { rules: rules.into(), input: input.into(), ..Workspace::new("ttt", "") }
}

fn verdict(workspace: &Workspace) -> Verdict {
    let program = Engine.load(workspace.source(), &mut Report::default()).unwrap();
    program.verdict(&workspace.input, &mut Budget::default()).unwrap()
}

fn frame(workspace: &Workspace) -> Frame {
    let program = Engine.load(workspace.source(), &mut Report::default()).unwrap();
    let run = program
        .run(Some(&workspace.input), &workspace.place.picks, &mut Budget::default())
        .unwrap();
    run.frame(&At::new(&*run, &workspace.place, 100))
}

#[test]
fn why_not_names_the_furthest_failure() {
    for (pattern, input, part, words) in [
        ("(S _* (VP (V has) _*))", "(S (N x) (VP (V had)))", "has", "finds `had` at 2.1.1"),
        ("(S (V (! has had)))", "(S (V have))", "(! has had)", "finds `have`"),
        ("(S _! (VP _*))", "(S a)", "(VP _*)", "nothing is left"),
        ("(S _!)", "(S a b)", "(S _!)", "`b` at 2 is left over"),
        ("(S (! ~ (N _*)))", "(S (N x))", "(N _*)", "forbids"),
        ("(S _!.x _!.x)", "(S a b)", "_!.x", "is not its value"),
        ("(S (^* x))", "(S (A y))", "(^* x)", "nothing under 1"),
        ("(where? (S _!) (< _! 3))", "(S 4)", "(< _! 3)", "does not hold"),
        ("(/ NP N)", "(VP a)", "NP", "finds `VP` at 0"),
    ] {
        let mut asking = workspace(pattern, input);
        asking.place.focus.set("rule", 1);
        asking.place.selection = Some(Selection { picture: "input".into(), node: 0 });
        let frame = frame(&asking);
        let failed = frame.highlights.iter().find(|it| it.2 == Highlight::Failed).unwrap();
        let panel = frame.panels.iter().find(|it| it.title == "Why not here?").unwrap();
        assert_eq!(&pattern[failed.1.range()], part);
        assert!(
            matches!(&panel.blocks[1], Block::Text(text) if text.contains(words)),
            "{:?}",
            panel.blocks[1]
        );
    }
}

#[test]
fn kept_subtrees_keep_their_origins() {
    let mut reader = Rewriter::new(RuleSet::default());
    let both =
        reader.read_single("((S (A x) (B y)) (S (B y) (C x) (A x)))", Dialect::ByContent).unwrap();
    let &[old, new] = reader.forest.children(both) else { unreachable!() };
    let mut origins = Origin::of_input(reader.forest.size(old));
    Splice::new(&reader.forest, old, &[], new).apply(&mut origins, 1);
    let kept: Vec<u64> =
        origins.iter().map(|it| if it.step == 0 { it.key() } else { 99 }).collect();
    assert_eq!(kept, [99, 1, 5, 6, 7, 99, 99, 99, 2, 3, 4]);
}

#[test]
fn runaway_rules_are_warned_about_and_can_be_switched_off() {
    let mut growing = workspace("(/ A (B A))\n(/ x y)", "(A x)");
    assert!(verdict(&growing).warnings[0].1.message.contains("without end"));
    assert!(frame(&growing).caption.contains("still firing"));
    growing.options.set("off", "1");
    assert_eq!(verdict(&growing).results, ["(A y)"]);
}

#[test]
fn rule_files_are_told_from_treebanks() {
    for trees in [
        "( (S (NP (-NONE- *T*-1)) (NP (-NONE- *)) (SYM /) (. ?) (SYM @) (. !) (SYM *)))",
        "(S (/ /) (* *) (? ?) (! !) (NP (-NONE- *?*) (SYM +)) (^ ^))",
        "(S (`` \") (NP (POS 's)) (: ;) ('' ''))\n(S (NN a))",
        "(S (A a))\n(S (NFP _*))\n(S (B b))",
        "α = (S A* b)",
    ] {
        assert!(!Engine.recognises(trees), "{trees}");
    }
    for rules in [
        "(/ A B)",
        "My rules\n(NP _* x)",
        "(in-package :ttt)",
        "; note\n(S (! A B))",
        "(^* X)",
        "(/ (A b)",
    ] {
        assert!(Engine.recognises(rules), "{rules}");
    }
}
