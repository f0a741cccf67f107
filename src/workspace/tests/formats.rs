use base64::Engine;

use crate::workspace::{LinkError, Selection, Workspace};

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
            input: text(),
            expect: text(),
            lesson: text(),
            task: text(),
            answer: text(),
            ..Workspace::new("xtop", text())
        };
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

#[test]
fn a_newer_version_is_refused() {
    let error = Workspace::parse("treelab workspace 2\nbench: gncn\nnew: thing").unwrap_err();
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
