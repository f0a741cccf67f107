//! Settings are read, refused and documented as they are declared.

use super::{Page, shipped};
use crate::contract::{SHELL, choices};
use crate::document::{Workspace, lesson};
use crate::session::protocol::{Done, Task};
use crate::views;

fn with_header(header: &str) -> Workspace {
    let rest = "--- rules\nq\nq.a -> b # 2\nq.a -> c # 3\n--- input\na";
    Workspace::parse(&format!("treelab workspace 1\nbench: xtop\n{header}\n{rest}")).unwrap()
}

#[test]
fn a_choice_is_read_in_any_letter_case() {
    for (semiring, best) in [("real", "c"), ("tropical", "b"), ("Tropical", "b")] {
        let workspace = with_header(&format!("option semiring: {semiring}"));
        assert_eq!(workspace.outcomes().unwrap()[0].results[0], best, "{semiring}");
        assert!(workspace.odd_settings().is_empty());
    }
}

#[test]
fn an_odd_setting_is_kept_and_warned_of() {
    for (line, warning) in [
        ("option semring: tropical", "is ignored; the name may be a slip for `semiring`"),
        ("option semiring: log", "is ignored; it can be real or tropical"),
        ("option unique: 2", "is ignored; it can be on or off"),
        ("option k: many", "is ignored; it can be a whole number"),
        ("option k: 5000", "counts as 1,000"),
        ("pick colour: red", "is ignored; this bench has rank and draw"),
    ] {
        let workspace = with_header(line);
        let warnings = Vec::from_iter(workspace.odd_settings().into_iter().map(|odd| odd.warning));
        assert_eq!(warnings, [format!("`{line}` {warning}")]);
        assert_eq!(workspace.outcomes().unwrap()[0].results[0], "c", "{line}");
        assert!(workspace.to_string().contains(line));
    }
}

#[test]
fn nothing_that_ships_has_an_odd_setting() {
    let in_help = views::ALL
        .iter()
        .flat_map(|info| info.help.iter().filter_map(|help| help.workspace(info.id)));
    for mut workspace in shipped().chain(in_help) {
        for page in 0..lesson::pages(&workspace.lesson).len().max(1) {
            if !workspace.lesson.is_empty() {
                workspace.turn_to(page).unwrap();
            }
            let odd = workspace.odd_settings().pop().map(|odd| odd.warning);
            assert_eq!(odd, None, "{}", workspace.title);
        }
    }
}

#[test]
fn every_setting_has_its_help_and_its_place_in_the_docs() {
    let pages = views::ALL.iter().map(|info| (info.id, info.settings));
    for (page, settings) in pages.chain([("workspaces", SHELL)]) {
        let path = format!("{}/docs/{page}.md", env!("CARGO_MANIFEST_DIR"));
        let text = std::fs::read_to_string(path).unwrap();
        for setting in settings {
            let name = format!("`{} {}", setting.slot.name(), setting.key);
            assert!(text.contains(&name) && setting.meaning.ends_with('.'), "{page}: {name}`");
        }
    }
}

#[test]
fn an_unknown_command_is_refused() {
    choices!(enum Command { Unknown = "unknown" "" });
    for example in shipped().filter(|example| example.task.is_empty()) {
        let done = Page::open(example).ask(Task::Command(Command::Unknown.into()));
        assert!(matches!(done, Done::Refused(_)), "{done:?}");
    }
}
