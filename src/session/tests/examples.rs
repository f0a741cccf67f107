use super::{Made, open_files};
use super::{Page, shipped};
use crate::collections::HashSet;
use crate::contract::PREDICT;
use crate::contract::glossary::{self, Passage};
use crate::document::{Workspace, lesson};
use crate::session::protocol::{Done, File, Job, Task};
use crate::views;
use crate::workspace::exercise::Grade;
use crate::workspace::expect;

#[test]
fn every_bench_ships_examples_a_lesson_and_three_exercises() {
    for info in views::ALL {
        let own: Vec<Workspace> = shipped().filter(|example| example.bench == info.id).collect();
        let titles: HashSet<&str> = own.iter().map(|example| example.title.as_str()).collect();
        assert_eq!(
            (own.len(), titles.len()),
            (info.examples.len(), info.examples.len()),
            "{}",
            info.id
        );
        assert!(own.iter().any(|example| !example.lesson.is_empty()), "{}", info.id);
        assert!(own.iter().filter(|example| !example.task.is_empty()).count() >= 3, "{}", info.id);
        let files =
            std::fs::read_dir(format!("{}/www/examples/{}", env!("CARGO_MANIFEST_DIR"), info.id))
                .unwrap();
        assert_eq!(files.count(), own.len(), "a file of {} is not in its menu", info.id);
    }
}

#[test]
fn every_example_and_lesson_pins_a_result() {
    let mut unpinned = Vec::new();
    for example in shipped().filter(|example| example.task.is_empty()) {
        if expect::parse(&example.expect).into_result().unwrap().is_empty() {
            unpinned.push(format!("{}: {}", example.bench, example.title));
        }
    }
    assert!(unpinned.is_empty(), "{unpinned:#?}");
}

#[test]
fn no_gncn_example_depends_on_a_tie() {
    for example in shipped().filter(|example| example.bench == "gncn") {
        assert_eq!(Page::open(example.clone()).survey().warnings, [], "{}", example.title);
    }
}

#[test]
fn every_example_has_a_caption_and_a_picture_at_every_step() {
    let mut asks = HashSet::default();
    for mut example in shipped().filter(|example| example.task.is_empty()) {
        let title = example.title.clone();
        PREDICT.write(&mut example.options, true);
        let mut page = Page::open(example);
        let survey = page.survey();
        assert!(survey.is_complete && survey.failed == 0, "{title}");
        for input in 0..survey.inputs.max(1) {
            page.workspace.place.go_to(Some(input), None);
            let steps = page.view().steps;
            for step in (0..steps).step_by(steps / 60 + 1).chain([steps - 1]) {
                page.workspace.place.step = Some(step);
                let view = page.view();
                assert!(
                    view.caption.ends_with(['.', '?', '”']) && !view.scene.items.is_empty(),
                    "{title}, step {step}: {}",
                    view.caption
                );
                assert!(view.scene.width.is_finite() && view.scene.height.is_finite(), "{title}");
                assert_eq!(view.hides_result, step + 1 < steps, "{title}");
                assert_eq!(view.summary.1.starts_with("predicting"), view.hides_result, "{title}");
                if let Some(question) = view.question {
                    let is_marked = view.scene.items.iter().any(|item| item.key == "question");
                    assert!(
                        is_marked == question.node.is_some() || view.is_partial,
                        "{title}, step {step}"
                    );
                    assert!(
                        !question.wrong.is_empty()
                            && question
                                .wrong
                                .iter()
                                .all(|(choice, why)| *choice != question.right && !why.is_empty()),
                        "{title}: {question:?}"
                    );
                    asks.insert(page.workspace.bench.clone());
                }
            }
        }
    }
    assert_eq!(asks.len(), views::ALL.len(), "predict mode asks only on {asks:?}");
}

#[test]
fn every_lesson_page_shows_the_step_that_it_names() {
    for example in shipped().filter(|example| !example.lesson.is_empty()) {
        let mut page = Page::open(example.clone());
        for number in 0..lesson::pages(&example.lesson).len() {
            page.workspace.turn_to(number).unwrap();
            let step = page.view().step;
            assert_eq!(
                step,
                page.workspace.place.step.unwrap_or(step),
                "{}, page {number}",
                example.title
            );
        }
    }
}

#[test]
fn every_model_answer_is_right_and_every_starting_point_wrong() {
    for exercise in shipped().filter(|example| !example.task.is_empty()) {
        let mut page = Page::open(exercise.clone());
        let judge =
            || Task::Judge { model: exercise.answer.clone(), require: exercise.require.clone() };
        assert!(matches!(page.ask(judge()), Done::Judged(Grade::Wrong, _)), "{}", exercise.title);
        page.edit(exercise.answer_editor(), &exercise.answer);
        assert!(matches!(page.ask(judge()), Done::Judged(Grade::Right, _)), "{}", exercise.title);
    }
}

#[test]
fn every_help_example_runs() {
    for (info, help) in
        views::ALL.iter().flat_map(|info| info.help.iter().map(move |help| (info, help)))
    {
        if let Some(example) = help.workspace(info.id) {
            assert!(
                example.outcomes().unwrap().iter().all(|outcome| !outcome.error),
                "{}",
                help.form
            );
            assert!(
                Page::open(example).send(&[], Job::Show).shown.unwrap().view.is_ok(),
                "{}",
                help.form
            );
        }
    }
}

#[test]
fn a_dropped_rule_file_finds_its_bench_and_trees_stay_trees() {
    for example in shipped().filter(|example| example.task.is_empty()) {
        let file = |text: &str| File { name: "notes.txt".into(), bytes: text.into() };
        let current = Workspace::new(if example.bench == "gncn" { "stcg" } else { "gncn" }, "");
        let Made::Opened(opened, _) =
            open_files(&current, vec![file(&example.input), file(&example.rules)], None)
        else {
            panic!("{}", example.title)
        };
        // Automata and XTOP both read regular tree grammars, and a TTT pattern without operators is a tree.
        let is_shared_notation = opened.bench == "automata" && example.bench == "xtop";
        assert!(
            opened.bench == example.bench || is_shared_notation,
            "{} opened on {}",
            example.title,
            opened.bench
        );
        assert_eq!(
            (&opened.rules, &opened.input),
            (&example.rules, &example.input),
            "{}",
            example.title
        );
    }
}

#[test]
fn every_word_of_a_glossary_has_a_sentence_and_a_picture_and_is_found() {
    for info in views::ALL {
        let terms = glossary::read(views::engine(info.id).unwrap().glossary());
        assert!(terms.len() >= 10, "{}", info.id);
        for (i, term) in terms.iter().enumerate() {
            let has_nodes = term.scene.items.iter().any(|item| item.node.is_some());
            assert!(has_nodes && term.meaning.ends_with('.'), "{:?}", term.forms);
            for form in &term.forms {
                assert_eq!(glossary::passages(form, &terms), [(form.as_str(), Passage::Term(i))]);
            }
        }
    }
}

#[test]
fn the_course_has_every_lesson_and_exercise_once_and_none_has_a_mistake() {
    let taught = shipped().filter(|it| !it.lesson.is_empty() || it.is_exercise());
    let (mut shipped, mut listed) = (
        Vec::new(),
        Vec::from_iter(
            views::course::entries().map(|(bench, title)| (bench.to_owned(), title.to_owned())),
        ),
    );
    for example in taught {
        assert_eq!(example.teaching_mistake(), None);
        shipped.push((example.bench, example.title));
    }
    assert!(
        views::course::CHAPTERS.iter().all(|it| it.titles.len() > 1),
        "a lesson has no exercise"
    );
    shipped.sort();
    listed.sort();
    assert_eq!(shipped, listed);
}

/// `UPDATE_DOCS=1` writes the page.
#[test]
fn the_manuals_glossary_is_the_pages() {
    let mut wanted = String::from(
        "# Glossary\n\nThese are the definitions that the page shows when you click a word with a dotted underline. There each has a picture too.\n",
    );
    for info in views::ALL {
        wanted += &format!("\n## {}\n", info.name);
        let mut terms = glossary::read(views::engine(info.id).unwrap().glossary());
        terms.sort_by_key(|term| term.forms[0].to_lowercase());
        for term in terms {
            let meaning =
                crate::prose::code_spans(&term.meaning).into_iter().map(|(text, is_code)| {
                    match is_code {
                        true => format!("`{text}`"),
                        false => text
                            .replace('*', "\\*")
                            .replace('_', "\\_")
                            .replace('<', "\\<")
                            .replace('$', "\\$"),
                    }
                });
            wanted += &format!(
                "\n**{}.** {}\n",
                crate::prose::capitalized(&term.forms[0]),
                String::from_iter(meaning)
            );
        }
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/glossary.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(path, &wanted).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == wanted, "run this test with UPDATE_DOCS=1");
}

#[test]
fn no_shipped_exercise_has_a_doubtful_model_or_gives_it_away() {
    for exercise in super::shipped().filter(|workspace| workspace.is_exercise()) {
        let review = crate::workspace::review::Review::of(&exercise, &Default::default());
        assert_eq!(review, Default::default(), "{}", exercise.title);
    }
}
