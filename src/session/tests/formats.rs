use base64::Engine;

use crate::document::collection::{Collection, Writer};
use crate::document::worksheet::{Part, Worksheet};
use crate::document::{LinkError, Selection, Workspace};

fn random_text(random: &mut fastrand::Rng) -> String {
    let pieces = [
        "\n",
        "\n",
        "\n\n",
        "--- rules",
        "---",
        "\\",
        "\\n",
        " ",
        "\t",
        "\"",
        "#",
        ":",
        "α1 = (S a)",
        "한국어",
        "𝔸",
        "bench: ttt",
        "treelab workspace 9",
        "=== saved 1",
    ];
    (0..random.usize(0..7)).map(|_| pieces[random.usize(..pieces.len())]).collect()
}

#[test]
fn workspaces_survive_files_and_links() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2_000 {
        let mut text = || random_text(&mut random);
        let mut workspace = Workspace {
            notes: text(),
            rules: text(),
            second: text(),
            further: [text(), text(), text()],
            input: text().into(),
            expect: text(),
            lesson: text(),
            task: text(),
            answer: text(),
            require: text(),
            ..Workspace::new("xtop", text())
        };
        (workspace.id, workspace.place.aside) = (text(), text());
        workspace.options.set("mode", text());
        workspace.place.picks.set("derivation", text());
        workspace.place.focus.set("page-rules", text());
        workspace.place.input = random.usize(..3);
        workspace.place.step = random.bool().then(|| random.usize(..9));
        workspace.place.selection =
            random.bool().then(|| Selection { picture: "target".into(), node: random.usize(..9) });
        assert_eq!(
            Workspace::parse(&workspace.to_string()).as_ref(),
            Ok(&workspace),
            "{workspace}"
        );
        assert_eq!(
            Workspace::from_link(&format!("https://example.org/a/{}", workspace.to_link())),
            Ok(workspace)
        );
    }
}

#[test]
fn sheets_survive_files_whatever_their_texts() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..500 {
        let mut text = || random_text(&mut random);
        let task = Workspace { task: text(), rules: text(), ..Workspace::new("ttt", text()) };
        let parts = vec![Part::Text(text()), Part::Task(task.into()), Part::Text(text())];
        let sheet = Worksheet {
            title: text(),
            id: text(),
            handed_in: text(),
            is_one_exercise: false,
            is_for_students: true,
            student: text(),
            unanswered: vec![1, 12],
            parts,
        };
        assert_eq!(Worksheet::parse(&sheet.to_string()).as_ref(), Ok(&sheet), "{sheet}");
    }
}

#[test]
fn only_a_blank_title_or_a_tag_leaves_a_task_untitled() {
    let is_untitled = |title| Workspace::new("automata", title).is_untitled();
    assert!(["", "Untitled", "Untitled 4f2a9c"].into_iter().all(is_untitled));
    assert!(!["Untitled trees", "Untitled 2", "Untitled leaves"].into_iter().any(is_untitled));
}

#[test]
fn a_mistake_in_a_lesson_is_found_before_its_paragraph_is_reached() {
    let mistake = |lesson: &str| {
        let workspace =
            Workspace { lesson: format!("Hello.\n\n{lesson}"), ..Workspace::new("automata", "") };
        workspace.teaching_mistake()
    };
    assert_eq!(mistake("@step: 2\n@option mode: run\nLook."), None);
    for (lesson, words) in [
        ("@step: two\nLook.", "`two` is not a number"),
        ("@option mdoe: run\nLook.", "a slip for `mode`"),
        ("Look.\n@step: 2", "must come before"),
    ] {
        let found = mistake(lesson).unwrap();
        assert!(
            found.starts_with("In paragraph 2 of the lesson, ") && found.contains(words),
            "{found}"
        );
    }
}

/// These two fixtures must open for ever. Never regenerate them.
#[test]
fn the_version_1_file_and_link_open_whole() {
    let fixture = |name: &str| {
        std::fs::read_to_string(format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR")))
            .unwrap()
    };
    let workspace = Workspace::parse(&fixture("version-1.treelab")).unwrap();
    assert_eq!(Workspace::from_link(&fixture("version-1.link")).as_ref(), Ok(&workspace));
    assert_eq!(
        (workspace.bench(), workspace.title(), workspace.options.text("sets")),
        ("gncn", "Every part of version 1", "on")
    );
    let place = &workspace.place;
    assert_eq!(
        (place.input, place.step, place.picks.text("derivation"), place.focus.text("rule")),
        (1, Some(2), "1", "β")
    );
    assert_eq!(place.selection, Some(Selection { picture: "input".into(), node: 1 }));
    assert_eq!(workspace.notes, "A line that looks like a heading:\n--- rules");
    assert_eq!(
        [&workspace.task, &workspace.lesson, &workspace.second, &workspace.answer],
        [
            "Make β free.",
            "@step: 2\nLook at the lowest A.",
            "unused on this bench",
            "α = (S (A a))\nβ = (A A* b) @0"
        ]
    );
    assert_eq!(
        workspace.check().unwrap().iter().map(|check| check.passed).collect::<Vec<_>>(),
        [true; 3]
    );
}

/// This fixture must open for ever. Never regenerate it.
#[test]
fn the_version_2_file_opens_whole() {
    let text = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/tests/fixtures/version-2.treelab"
    ))
    .unwrap();
    let workspace = Workspace::parse(&text).unwrap();
    assert_eq!(workspace.outcomes().unwrap()[0].results, ["(root (obj (NOUN Ants)) (VERB dig))"]);
    assert_eq!(workspace.text_for_keys(), text);
}

/// This fixture must open for ever. Never regenerate it.
#[test]
fn the_version_3_file_opens_whole() {
    let text = include_str!("../../../tests/fixtures/version-3.treelab");
    let workspace = Workspace::parse(text).unwrap();
    assert_eq!(workspace.check().unwrap().iter().filter(|check| check.passed).count(), 2);
    assert_eq!(workspace.text_for_keys(), text);
}

/// This fixture must open for ever. Never regenerate it.
#[test]
fn the_version_4_file_opens_whole() {
    let text = include_str!("../../../tests/fixtures/version-4.treelab");
    let workspace = Workspace::parse(text).unwrap();
    assert_eq!((&*workspace.id, &*workspace.place.aside), ("81a5073cff0ed6aa", "s(z)"));
    assert_eq!(workspace.to_string(), text);
}

/// This fixture must open for ever. Never regenerate it.
#[test]
fn the_version_2_sheet_opens_whole() {
    let text = include_str!("../../../tests/fixtures/sheet-2.treelab");
    let sheet = Worksheet::parse(text).unwrap();
    assert_eq!((&*sheet.id, &*sheet.student), ("v1-b6f5ef4c08e0ff6b", "Ada"));
    assert_eq!(sheet.to_string(), text);
}

/// This fixture must open for ever. Never regenerate it.
#[test]
fn the_version_2_collection_opens_whole() {
    let text = include_str!("../../../tests/fixtures/collection-2.treelab");
    let collection = Collection::parse(text).unwrap();
    let [_, _, (key, sheet)] = &collection.kept[..] else { panic!() };
    assert_eq!((key.as_str(), Worksheet::parse(sheet).unwrap().tasks().count()), ("sheet:0", 2));
    let mut writer = Writer::new(&collection.kept);
    collection.workspaces().for_each(|(time, workspace)| writer.add(time, &workspace));
    assert_eq!(writer.file, text.replace("\ntreelab workspace 1\n", "\ntreelab workspace 4\n"));
}

#[test]
fn a_newer_version_is_refused() {
    let error = Workspace::parse("treelab workspace 5\nbench: gncn\nnew: thing").unwrap_err();
    assert!(error.message.contains("newer Treelab"), "{error}");
}

#[test]
fn every_cut_of_a_link_says_that_it_is_truncated() {
    let link = super::shipped().next().unwrap().to_link();
    for length in link.rfind('/').unwrap() + 1..link.len() {
        assert_eq!(
            Workspace::from_link(&link[..length]),
            Err(LinkError::Truncated),
            "{length} of {}",
            link.len()
        );
    }
    assert!(Workspace::from_link(&format!("{link}.")).is_ok());
}

#[test]
fn decompression_is_capped() {
    let bomb = miniz_oxide::deflate::compress_to_vec_zlib(
        &vec![b' '; crate::limits::MAX_PAGE_BYTES + 1],
        1,
    );
    let link = format!("#/gncn/{}", base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(bomb));
    assert_eq!(Workspace::from_link(&link), Err(LinkError::TooLarge));
}

#[test]
fn a_link_is_offered_only_if_it_opens() {
    let mut random = fastrand::Rng::with_seed(1);
    let with = |input: String| Workspace { input: input.into(), ..Workspace::new("ttt", "") };
    let mut noise = |length| with((0..length).map(|_| random.alphanumeric()).collect());
    let fitting = noise(450_000);
    assert_eq!(Workspace::from_link(&fitting.to_safe_link().unwrap()), Ok(fitting));
    assert_eq!(noise(520_000).to_safe_link(), None);
    // This would make a short link, but one that unpacks to more than the limit.
    assert_eq!(with(" ".repeat(crate::limits::MAX_PAGE_BYTES + 1)).to_safe_link(), None);
}

#[test]
fn workspaces_survive_a_collection_which_holds_a_shared_treebank_once() {
    let mut random = fastrand::Rng::with_seed(2);
    let treebank = "(S (NP she) (VP runs))\n".repeat(1_000);
    let saved = |time| {
        let input = if time % 10 == 3 { treebank.clone() } else { random_text(&mut random) };
        let (rules, answer) = (random_text(&mut random), random_text(&mut random));
        (
            time,
            Workspace {
                rules,
                input: input.into(),
                answer,
                ..Workspace::new("ttt", random_text(&mut random))
            },
        )
    };
    let all: Vec<(u64, Workspace)> = (0..500).map(saved).collect();
    let mut writer = Writer::new(&[]);
    all.iter().for_each(|(time, workspace)| writer.add(*time, workspace));
    assert_eq!(writer.file.matches(&treebank).count(), 1);
    assert_eq!(Collection::parse(&writer.file).unwrap().workspaces().collect::<Vec<_>>(), all);
    assert!(Workspace::parse(&writer.file).unwrap_err().message.contains("several workspaces"));
}

#[test]
fn a_damaged_or_newer_collection_says_so() {
    for (text, message) in [
        ("treelab workspaces 3\n", "newer Treelab"),
        ("treelab workspaces 1\n=== saved 1, input as in 1\n", "does not start a workspace"),
        ("treelab workspaces 1\n=== saved 1\ntreelab workspace 1\n", "names no bench"),
    ] {
        let error = Collection::parse(text).unwrap_err();
        assert!(error.message.contains(message), "{error}");
    }
}

/// This fixture must open for ever. Never regenerate it.
#[test]
fn the_version_1_collection_opens_whole() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/collection-1.treelab");
    let collection = Collection::parse(&std::fs::read_to_string(path).unwrap()).unwrap();
    let [(time, first), (_, second)] = &collection.workspaces().collect::<Vec<_>>()[..] else {
        panic!()
    };
    assert_eq!((*time, first.notes.as_str()), (1_790_000_200_000, "=== saved for later"));
    assert_eq!([&second.bench, &second.rules, &second.input], ["ttt", "(/ a b)", "(S a)"]);
}
