//! Every export says what the picture says, at every step of everything that ships.

use super::{Page, shipped};
use crate::collections::HashMap;
use crate::contract::{At, Report, testing};
use crate::document::Workspace;
use crate::draw::export::{dot, forest, latex};
use crate::draw::metrics::Subscripts;
use crate::draw::scene::Shape;
use crate::draw::{Figure, Part, Tone};
use crate::session::protocol::{Done, Task};
use crate::views;
use crate::workspace::Format;
use crate::workspace::handout::Typeset;

fn for_each_figure(mut check: impl FnMut(&Figure, &str)) {
    for workspace in shipped() {
        let bench = views::engine(&workspace.bench).unwrap();
        let program = bench.load(workspace.source(), &mut Report::default()).unwrap();
        let inputs = bench.inputs(&workspace.input, &workspace.options).value;
        let input = inputs.first().map(|span| &workspace.input[span.range()]);
        let run = testing::run(program, input);
        let mut at = At::new(&*run, &workspace.place, 400);
        for step in 0..run.steps().min(40) {
            at.step = step;
            check(&run.frame(&at).figure, &format!("{}, step {}", workspace.title, step + 1));
        }
    }
}

/// How often each word is in `texts`. Bare numbers are left out, since each format numbers a
/// transition's sources in its own way.
fn words<'a>(texts: impl Iterator<Item = &'a str>) -> HashMap<String, usize> {
    let mut counts = HashMap::default();
    for word in texts.flat_map(|text| text.split([' ', '\n', '[', ']', '✗', '▸'])) {
        if word.contains(|c: char| !c.is_ascii_digit() && c != ',') {
            *counts.entry(word.to_owned()).or_default() += 1;
        }
    }
    counts
}

fn words_in_picture(figure: &Figure) -> HashMap<String, usize> {
    let scene = figure.scene();
    words(scene.items.iter().flat_map(|item| &item.shapes).filter_map(|shape| match shape {
        Shape::Text(text) => Some(text.text.as_str()),
        _ => None,
    }))
}

#[test]
fn graphviz_gets_the_words_of_the_picture_and_no_others() {
    let label = regex_lite::Regex::new(r#"label="((?:[^"\\]|\\.)*)""#).unwrap();
    for_each_figure(|figure, place| {
        let dot = dot(figure);
        let visible = dot.lines().filter(|line| !line.contains("style=invis"));
        let labels: Vec<String> = visible
            .filter_map(|line| label.captures(line))
            .map(|found| found[1].replace("\\n", "\n").replace("\\\"", "\"").replace("&amp;", "&"))
            .collect();
        let mut exported = words(labels.iter().map(String::as_str));
        // The picture has a triangle for these.
        exported.retain(|word, _| !["node", "nodes", "below"].contains(&word.as_str()));
        let mut pictured = words_in_picture(figure);
        pictured.retain(|word, _| !["node", "nodes", "below"].contains(&word.as_str()));
        assert_eq!(exported, pictured, "{place}");
    });
}

#[test]
fn forest_gets_the_words_costs_and_transitions_of_the_picture() {
    for_each_figure(|figure, place| {
        let (forest, pictured) = (forest(figure), words_in_picture(figure));
        for (word, &count) in &pictured {
            let found = [Subscripts::AfterGreek, Subscripts::AfterLetter]
                .map(|subscripts| forest.matches(&latex(word, subscripts)).count());
            assert!(found[0] + found[1] >= count, "{place}: {word} is missing from\n{forest}");
        }
        let costs: usize =
            pictured.iter().map(|(word, count)| word.matches('@').count() * count).sum();
        assert_eq!(forest.replace("@{", "").matches('@').count(), costs, "{place}");
        let transitions = figure.rows.iter().flatten().map(|part| match part {
            Part::Graph(graph, _) => {
                graph.edges.iter().filter(|it| it.tone != Tone::Hidden).count()
            }
            _ => 0,
        });
        assert_eq!(forest.matches("looseness").count(), figure.links.len(), "{place}");
        assert_eq!(forest.matches(" & ").count(), transitions.sum::<usize>(), "{place}");
    });
}

#[test]
fn a_group_with_a_gap_has_one_cost_and_a_bridge() {
    let figure_7 = shipped().find(|example| example.title.starts_with("Figure 7")).unwrap();
    let (forest, dot) =
        (figure_7.export(Format::Forest).unwrap(), figure_7.export(Format::Dot).unwrap());
    for export in [&forest, &dot] {
        assert_eq!((export.matches("@4").count(), export.matches("@3").count()), (1, 2));
    }
    assert_eq!(forest.matches("\\draw[dashed").count(), 1);
    assert!(forest.contains("(p0n0.west) to[bend right=45] (p0n3.west)"), "{forest}");
    assert!(dot.contains("p0n0 -> p0n3 [style=dashed"), "{dot}");
}

fn exported_by_page(workspace: &Workspace, format: Format) -> String {
    let Workspace { title, notes, task, .. } = workspace.clone();
    let task = Task::Export { format, title, notes, task, typeset: Typeset::of(workspace) };
    match Page::open(workspace.clone()).ask(task) {
        Done::File(_, text, _) => text,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_handout_sets_markdown_and_maths_but_not_html() {
    let exercise = Workspace {
        notes: "- read **this** <script>".into(),
        task: "Accept $x^2$.".into(),
        ..Workspace::new("automata", "")
    };
    let handout = exercise.export(Format::Handout).unwrap();
    assert_eq!(handout, exported_by_page(&exercise, Format::Handout));
    assert!(handout.contains("<li>read <strong>this</strong> &lt;script&gt;</li>"), "{handout}");
    assert!(handout.contains("<msup><mi>x</mi><mn>2</mn></msup>"), "{handout}");
}

#[test]
fn the_handout_of_an_exercise_has_its_task_and_not_its_answer() {
    for rules in ["t = (S a)", "t = (S to be mended"] {
        let exercise = Workspace {
            task: "Cover `(S b)` too.".into(),
            rules: rules.into(),
            input: "(S b)".into(),
            answer: "secret = (S b)".into(),
            ..Workspace::new("gncn", "")
        };
        let handout = exercise.export(Format::Handout).unwrap();
        assert_eq!(handout, exported_by_page(&exercise, Format::Handout));
        assert!(handout.contains("<h2>Task</h2>\n<p>Cover <code>(S b)</code> too.</p>"));
        assert!(!handout.contains("secret") && !handout.contains("Result"));
        assert_eq!(handout.contains("not the solution"), handout.contains("<figure"));
    }
}

#[test]
fn an_input_with_a_mistake_keeps_its_number_in_the_results() {
    let workspace = Workspace {
        rules: "t = (S a)".into(),
        input: "(S b)\n)\n(S a)".into(),
        ..Workspace::new("gncn", "")
    };
    let text = exported_by_page(&workspace, Format::Text);
    assert!(text.ends_with("3. (S a)\n   cost 1\n"), "{text}");
}

#[test]
fn a_treebank_has_each_result_in_the_place_of_its_input() {
    let input = "# id 1\n( (S  (A a)\n     (C c)) )\n\n# id 2\n(S (C c) (C c))\n";
    for (bench, rules) in [
        ("ttt", "(/ (A _!) (B _!))"),
        ("xtop", "q\nq.S(A(a) C(c)) -> S(B(a) C(c))"),
        ("gncn", "α = (S (A a) (C c)) => (S (B a) (C c))"),
    ] {
        let workspace =
            Workspace { rules: rules.into(), input: input.into(), ..Workspace::new(bench, "") };
        assert_eq!(workspace.treebank().unwrap().text, input.replace('A', "B"), "{bench}");
        assert_eq!(exported_by_page(&workspace, Format::Treebank), input.replace('A', "B"));
        assert!(workspace.export(Format::Composition).is_err());
    }
    let costs = Workspace {
        rules: "α = (S a)".into(),
        input: "(S a)".into(),
        ..Workspace::new("gncn", "")
    };
    assert!(costs.export(Format::Treebank).is_err());
}

#[test]
fn a_composition_exports_as_rules_that_do_what_the_two_do() {
    let (rules, second) = ("p\np.a -> f(b)".into(), "q\nq.f(x0:) -> g(q.x0)\nq.b -> c".into());
    let two = Workspace { rules, second, input: "a".into(), ..Workspace::new("xtop", "") };
    let rules = exported_by_page(&two, Format::Composition);
    let one = Workspace { rules, second: String::new(), ..two };
    assert_eq!(one.outcomes().unwrap()[0].results, ["g(c)"]);
}
