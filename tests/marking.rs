//! Exercises with conditions, worksheets, and `treelab mark`.

mod common;

use std::process::Command;

use serde_json::Value;

const EVEN: &str = "Final States e\nz -> e\ns(e) -> o\ns(o) -> e";
const GUESSING: &str = "Final States e f\nz -> e\nz -> f\ns(e) -> o\ns(o) -> e";

fn task(bench: &str, sections: &[(&str, &str)]) -> String {
    let sections = sections.iter().map(|(name, text)| format!("--- {name}\n{text}\n"));
    format!("treelab workspace 3\nbench: {bench}\n{}", String::from_iter(sections))
}

/// The output and the exit status. The first file is the teacher's.
fn run(files: &[&[u8]], flag: &str) -> (String, i32) {
    let folder = tempfile::tempdir().unwrap();
    let extension = |bytes: &[u8]| if bytes.starts_with(b"PK") { ".zip" } else { "" };
    let name = |(number, bytes): (usize, &&[u8])| format!("file{number}{}", extension(bytes));
    let names = Vec::from_iter(files.iter().enumerate().map(name));
    names
        .iter()
        .zip(files)
        .for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let output = Command::new(env!("CARGO_BIN_EXE_treelab"))
        .args(["mark", flag])
        .args(names)
        .current_dir(&folder)
        .output()
        .unwrap();
    (String::from_utf8(output.stdout).unwrap(), output.status.code().unwrap())
}

fn mark(teacher: &str, answers: &[&str]) -> Vec<(bool, String)> {
    let files = Vec::from_iter([teacher].iter().chain(answers).map(|text| text.as_bytes()));
    let row = |line| serde_json::from_str::<Value>(line).unwrap();
    run(&files, "--json")
        .0
        .lines()
        .map(row)
        .map(|row| (row["right"] == true, row["reason"].as_str().unwrap().into()))
        .collect()
}

fn assert_marks(marks: &[(bool, String)], wanted: &[(bool, &str)]) {
    assert_eq!(marks.len(), wanted.len(), "{marks:?}");
    for (mark, (is_right, words)) in marks.iter().zip(wanted) {
        assert!(mark.0 == *is_right && mark.1.contains(words), "{mark:?} for {words}");
    }
}

#[test]
fn an_equivalent_answer_is_wrong_if_it_breaks_a_condition() {
    let check = |bench, model, require, answer| {
        mark(
            &task(bench, &[("require", require), ("answer", model)]),
            &[&task(bench, &[("rules", answer)])],
        )
    };
    let (mirror, copying) = (
        "h(g(x1)) = g(x1)\nh(a) = a",
        "Initial States q\nq(g(x1)) → g(q(x1))\nq(a) → a\np(g(x1)) → f(q(x1), q(x1))",
    );
    let top_down = "Initial States e\ne(z) -> z\ne(s(x1)) -> s(o(x1))\no(s(x1)) -> s(e(x1))";
    for (bench, model, require, answer, wanted) in [
        ("automata", EVEN, "deterministic\nstates <= 2", EVEN, (true, "equivalent")),
        (
            "automata",
            EVEN,
            "deterministic\nStates ≤ 2",
            GUESSING,
            (false, "it is not deterministic; it has 3 states"),
        ),
        ("automata", EVEN, "rules <= 3", GUESSING, (false, "it has 4 rules")),
        ("automata", EVEN, "deterministic\nnotation top-down", top_down, (true, "equivalent")),
        (
            "automata",
            EVEN,
            "deterministic",
            "Ops z:0 s:1\nExpression s(s(□)) *□ .□ z",
            (false, "not deterministic"),
        ),
        ("automata", EVEN, "notation: grammar", EVEN, (false, "its notation is bottom-up")),
        ("automata", EVEN, "notation grammar", "E -> z | s(s(E))", (true, "equivalent")),
        ("xtop", mirror, "linear\nnotation paper", mirror, (true, "it is proved")),
        ("xtop", mirror, "linear", copying, (false, "it is not linear")),
    ] {
        assert_marks(&check(bench, model, require, answer), &[wanted]);
    }
}

#[test]
fn a_tree_or_a_context_is_judged_under_the_teachers_rules() {
    let answer = |input| {
        task("automata", &[("rules", "Final States q\nz -> q\ns(q) -> q"), ("input", input)])
    };
    let find = task(
        "automata",
        &[
            ("rules", EVEN),
            ("second", "Final States e\nz -> e"),
            ("require", "accepted\nrejected by second\nnodes <= 3"),
        ],
    );
    let answers = ["s(s(z))", "s(z)", "z", "s(s(s(s(z))))", "s(s(z))\nz"].map(answer);
    let wanted = [
        (true, "every condition"),
        (false, "rejected by the first"),
        (false, "accepted by the second"),
        (false, "5 nodes"),
        (false, "there are 2"),
    ];
    assert_marks(&mark(&find, &answers.each_ref().map(String::as_str)), &wanted);
    let separate = task("automata", &[("rules", EVEN), ("require", "separates e o")]);
    let answers = ["s(□)", "s(s(_))", "g(_)", "s(z)"].map(answer);
    let wanted = [
        (true, "every"),
        (true, "every"),
        (false, "rejected both with `e` and with `o`"),
        (false, "exactly one hole"),
    ];
    assert_marks(&mark(&separate, &answers.each_ref().map(String::as_str)), &wanted);
}

#[test]
fn only_the_teachers_file_says_what_is_right() {
    let teacher = task("automata", &[("require", "deterministic"), ("answer", EVEN)]);
    let own_model = task(
        "automata",
        &[("rules", "Final States e\nz -> e"), ("answer", "Final States e\nz -> e")],
    );
    let no_conditions = task("automata", &[("rules", GUESSING), ("require", "")]);
    assert_marks(
        &mark(&teacher, &[&own_model, &no_conditions]),
        &[(false, "`s(s(z))`"), (false, "not deterministic")],
    );
    assert_eq!(
        run(&[no_conditions.as_bytes(), own_model.as_bytes()], "--json"),
        (String::new(), 2)
    );
}

/// The fixture must open for ever. Never regenerate it.
#[test]
fn a_sheet_is_marked_task_by_task_past_bad_files_and_names_stay_text() {
    let teacher = include_str!("fixtures/sheet-1.treelab");
    let [head, first, second] = Vec::from_iter(teacher.split("\n=== task\n"))[..] else { panic!() };
    let solved = first.replace("--- rules\nFinal States e\n", &format!("--- rules\n{EVEN}\n"));
    let reordered = format!(
        "{}\n=== task\n{second}=== task\n{solved}\n",
        head.replace("title:", "student: =Zoë, \"Z\"\ntitle:")
    );
    let other =
        format!("treelab sheet 1\ntitle: Week 9\n=== task\n{}", task("ttt", &[("task", "Else.")]));
    let broken =
        teacher.replace("--- rules\nFinal States e\n", "--- rules\nFinal States e\ns(e -> o\n");
    let wanted = [
        (true, "equivalent"),
        (false, "Not answered"),
        (false, "not a Treelab workspace"),
        (false, "not a Treelab workspace"),
        (false, "another sheet"),
        (false, "another sheet"),
        (false, "line 2"),
        (false, "Not answered"),
    ];
    assert_marks(&mark(teacher, &[&reordered, "My dog ate it.", &other, &broken]), &wanted);
    let from_windows = Vec::from_iter(
        format!("\u{feff}{reordered}")
            .replace('\n', "\r\n")
            .encode_utf16()
            .flat_map(u16::to_le_bytes),
    );
    let (table, status) =
        run(&[teacher.as_bytes(), &from_windows, b"\x89PNG\r\n\x1a\n\0\0"], "--csv");
    assert_eq!(
        (table.lines().nth(1).unwrap(), status),
        (r#""'=Zoë, ""Z""","file1",1,0,1,"","Not answered.",yes,yes"#, 2)
    );
}

#[test]
fn an_archive_is_marked_file_by_file_and_a_damaged_one_is_reported() {
    let teacher = task("automata", &[("answer", EVEN)]);
    let rows = |archive: &[u8]| {
        let table = run(&[teacher.as_bytes(), archive], "--csv").0;
        Vec::from_iter(table.lines().skip(1).map(String::from))
    };
    let archive = include_bytes!("fixtures/class.zip");
    let [right, wrong, photo] = &rows(archive)[..] else { panic!("{:?}", rows(archive)) };
    assert_eq!(right, r#""","Zoë_1/even.txt",1,1,"",yes"#);
    assert!(wrong.contains(r#""Student_2/even.txt",0,0,"#) && wrong.contains("`s(s(z))`"));
    assert!(photo.contains("Student_3/photo.png") && photo.contains("not a text file"));

    let mut changed = *archive;
    changed[archive.windows(6).position(|it| it == b"z -> e").unwrap()] = b'y';
    assert_eq!(&rows(&changed)[0], right);
    assert!(rows(&changed)[1].contains("is damaged"));
    assert!(rows(&archive[..archive.len() / 2])[0].contains("not a whole zip archive"));
}

#[test]
fn an_answer_in_the_other_notation_is_not_judged_on_a_tree_that_it_reads_differently() {
    let model = "q\nq.f(x0: x1:) -> f(q.x1 q.x0)\nq.a -> a\nq.b -> b";
    let teacher = task("xtop", &[("input", "f(a,b)"), ("answer", model)]);
    let [right, wrong] = ["f(q(x2), q(x1))", "f(q(x1), q(x2))"].map(|side| {
        task("xtop", &[("rules", &format!("q(f(x1, x2)) -> {side}\nq(a) -> a\nq(b) -> b"))])
    });
    assert_marks(&mark(&teacher, &[&right, &wrong]), &[(true, "Correct"), (false, "gives")]);
}

/// The fixture has its names in code page 437, as Windows writes them.
#[test]
fn names_in_an_archive_stay_apart_and_a_students_own_archive_is_marked() {
    let teacher = task("automata", &[("answer", EVEN)]);
    let table = run(&[teacher.as_bytes(), include_bytes!("fixtures/nested.zip")], "--csv").0;
    for row in [
        r#""Müller.txt",1,1"#,
        r#""Möller.txt",1,1"#,
        r#""Ada/week.zip/even.txt",1,1"#,
        "limit of 4 archives",
    ] {
        assert!(table.contains(row), "{row} in {table}");
    }
}

#[test]
fn a_file_for_another_sheet_is_not_marked_even_if_a_task_is_shared() {
    let exercise = |words| task("automata", &[("task", words), ("rules", EVEN), ("answer", EVEN)]);
    let sheet = |header: &str, tasks: [&'static str; 2]| {
        let [first, second] = tasks.map(exercise);
        format!("treelab sheet 2\n{header}\n=== task\n{first}=== task\n{second}")
    };
    let teacher = sheet("title: Week\nid: a", ["One.", "Two."]);
    for (header, tasks, is_marked) in [
        ("title: Renamed\nid: a", ["Two.", "One."], true),
        ("title: Week", ["Two.", "One."], true),
        ("title: Week\nid: b", ["One.", "Two."], false),
        ("title: Week", ["One.", "Else."], false),
        ("title: Other", ["One.", "Else."], false),
    ] {
        let wanted = if is_marked { (true, "Correct") } else { (false, "another sheet") };
        assert_marks(&mark(&teacher, &[&sheet(header, tasks)]), &[wanted; 2]);
    }
}

#[test]
fn a_doubtful_model_answer_is_reported_and_a_broken_one_fails_nobody() {
    for (sections, message, status) in [
        (&[("answer", "Final States e\nz -> e\ns(e -> o")][..], "line 3 of the model answer", 2),
        (&[("answer", GUESSING), ("require", "deterministic")], "its own conditions", 0),
        (
            &[("answer", "Final States e\nz -> e"), ("expect", "accept s(s(z))")],
            "fails the test",
            0,
        ),
        (&[("answer", "Final States even\nz -> evn\ns(evn) -> evn")], "the model answer", 0),
    ] {
        let teacher = task("automata", sections);
        let output = common::treelab("mark {} {} --json", &[&teacher, &EVEN]);
        assert!(output.stderr.contains(message) && output.status == status, "{}", output.stderr);
        assert_eq!(output.stdout.contains(r#""right":null"#), status == 2);
        assert!(common::treelab("check {}", &[&teacher]).stderr.contains(message), "{message}");
    }
}

/// The JSON line of one answer.
fn line(bench: &str, sections: &[(&str, &str)], answer: &str) -> Value {
    let (teacher, answer) = (task(bench, sections), task(bench, &[("rules", answer)]));
    serde_json::from_str(&run(&[teacher.as_bytes(), answer.as_bytes()], "--json").0).unwrap()
}

const WEIGHTED: &str = "q\nq.f(x0:) -> f(q.x0)\nq.a -> b # 0.9\nq.a -> c # 0.1";
const GAPPED: &str = "α = (S ne (VP venir) pas)\nβ = (VP peut VP*)";
const NEGATION: &str = "(S ne (VP peut (VP venir)) pas)";

#[test]
fn weights_and_costs_count_unless_the_teacher_says_otherwise() {
    for (bench, model, answer) in [
        ("xtop", WEIGHTED, WEIGHTED.replace("0.9", "0.8")),
        ("gncn", GAPPED, format!("{GAPPED} @3")),
    ] {
        let mark = |require| line(bench, &[("require", require), ("answer", model)], &answer);
        assert_eq!(
            [&mark("")["right"], &mark("ignore weights")["right"], &mark("ignore costs")["proved"]],
            [false, true, false]
        );
    }
}

#[test]
fn only_the_outputs_that_differ_are_named() {
    let outputs =
        |count| format!("q\n{}", String::from_iter((0..count).map(|n| format!("q.a -> w{n}\n"))));
    let reason = line("xtop", &[("answer", &outputs(8))], &outputs(7))["reason"].to_string();
    assert!(reason.contains("lacks `w7`") && !reason.contains("w1"), "{reason}");
}

#[test]
fn conditions_and_parts_earn_points() {
    let model = "q\nq.g(x0:) -> g(q.x0)\nq.a -> b";
    let require = "worth 6 points\ndeterministic (1 point)\ntypecheck holds (1 point)\npart a ; g(a) (2 points)";
    let points = |answer| {
        let mark = line(
            "xtop",
            &[("to", "T -> b | g(T)"), ("require", require), ("answer", model)],
            answer,
        );
        [mark["points"].clone(), mark["out_of"].clone()]
    };
    assert_eq!(points(model), [6, 6]);
    assert_eq!(points("q\nq.g(a) -> g(b)\nq.a -> b"), [4, 6]);
    assert_eq!(points("q\nq.a -> c"), [1, 6]);
    let too_few =
        task("xtop", &[("require", "worth 1 point\nlinear (1 point)"), ("answer", model)]);
    assert_eq!(run(&[too_few.as_bytes(), model.as_bytes()], "--json").1, 2);
}

#[test]
fn a_gap_can_be_required() {
    let sections = [("input", NEGATION), ("require", "a group has a gap"), ("answer", GAPPED)];
    assert_eq!(line("gncn", &sections, GAPPED)["right"], true);
    let mark = line("gncn", &sections, "α = (S ne VP↓ pas)\nv = (VP venir) @0\np = (VP peut VP↓)");
    assert!(
        mark["reason"].as_str().unwrap().contains("no group of a cheapest cover has a gap"),
        "{mark}"
    );
}

#[test]
fn a_bound_is_found_however_high_and_a_loop_is_named() {
    let sections = [
        ("input", "(S (A a) (COMMA x) (B (C c) (COMMA x)))"),
        ("answer", "(/ (_* (COMMA _!) _*1) (_* _*1))"),
    ];
    for bounded in
        ["(/ (_?[70] (COMMA _!) _*1) (_?[70] _*1))", "(/ (_* (COMMA _!) _?[40]) (_* _?[40]))"]
    {
        assert_eq!(line("ttt", &sections, bounded)["right"], false, "{bounded}");
    }
    let mark = line("ttt", &sections, "(/ (COMMA _!) (A (COMMA _!)))");
    assert!(
        mark["right"] == false && mark["reason"].as_str().unwrap().contains("never stops"),
        "{mark}"
    );
}

#[test]
fn a_task_that_cannot_be_judged_costs_no_points_and_a_warning_reaches_the_marker() {
    let mark = line("xtop", &[("require", "typecheck holds"), ("answer", WEIGHTED)], WEIGHTED);
    assert!(mark["right"].is_null() && mark["out_of"] == 0, "{mark}");
    let mark = line("automata", &[("answer", EVEN)], &format!("{EVEN}\ns(lost) -> e"));
    assert!(mark["right"] == true && mark["warning"].as_str().unwrap().contains("lost"), "{mark}");
}

#[test]
fn slots_are_filled_with_different_words() {
    let model = "α = (S $X $Y) => (S $Y $X)";
    assert_eq!(line("gncn", &[("answer", model)], "α = (S $X $Y) => (S $X $Y)")["right"], false);
}

#[test]
fn a_context_free_grammar_is_tested_on_its_sentences() {
    let model = "S -> 'a' S 'b' | 'a' 'b'";
    let bounded = "S -> 'a' T 'b' | 'a' 'b'\nT -> 'a' U 'b' | 'a' 'b'\nU -> 'a' V 'b' | 'a' 'b'\nV -> 'a' W 'b' | 'a' 'b'\nW -> 'a' X 'b' | 'a' 'b'\nX -> 'a' Y 'b' | 'a' 'b'\nY -> 'a' 'b'";
    for option in ["", "\noption parse: on"] {
        let mark =
            |answer| line(&format!("xtop{option}"), &[("answer", model)], answer)["right"].clone();
        assert_eq!(
            [
                mark("S -> 'z'"),
                mark(bounded),
                mark("S -> 'a' S 'b' | 'a' 'b' | 'a'"),
                mark("S -> 'a' T\nT -> S 'b' | 'b'")
            ],
            [false, false, false, true],
            "{option}"
        );
    }
}
