use super::{Key, Record, Save, Shelf, Stamp, digest};
use crate::document::Workspace;

fn save(writer: &str, after: u64, time: u64, rules: &str) -> Save {
    let workspace = Workspace {
        rules: rules.into(),
        input: "(S a treebank)".into(),
        ..Workspace::new("ttt", "Mine")
    };
    Save::new("w".into(), Stamp { time, writer: writer.into(), after }, workspace)
}

fn rules_of(records: Vec<(&Key, &Record)>, texts: &[&str]) -> Vec<String> {
    let text = |record: &Record| {
        texts
            .iter()
            .find(|text| record.digests().any(|it| *it == digest(text)))
            .unwrap()
            .to_string()
    };
    records.into_iter().map(|(_, record)| text(record)).collect()
}

#[test]
fn a_record_holds_only_the_texts_that_are_not_stored() {
    let save = save("a", 1, 2, "new\n--- packed\nrules");
    let record = save.record_sharing(|stored| *stored == digest("(S a treebank)"));
    let stored = record.to_string();
    assert!(stored.contains("new") && !stored.contains("treebank"), "{stored}");
    assert_eq!(Record::parse(&stored).as_ref(), Some(&record));
    assert_eq!(record.workspace(vec!["(S a treebank)".into()]), Some(save.workspace));
}

/// Stored texts are found by this value, so it can never change.
#[test]
fn the_digest_is_xxh3_of_128_bits() {
    assert_eq!(digest(""), "99aa06d3014798d86001c324468d497f");
}

#[test]
fn what_version_1_stored_is_a_record() {
    let workspace = save("", 0, 0, "rules").workspace;
    let packed = format!("treelab workspace 1\nbench: ttt\n\n--- packed\n{}", workspace.to_link());
    for file in [workspace.to_string(), packed] {
        let record = Record::parse(&format!("1790000000000\n{file}")).unwrap();
        assert_eq!(record.stamp.time, 1_790_000_000_000);
        assert_eq!(record.workspace(Vec::new()).as_ref(), Some(&workspace));
    }
}

#[test]
fn versions_are_two_minutes_or_a_visit_apart_and_share_their_texts() {
    let mut shelf = Shelf::default();
    let texts = ["one", "two", "three", "four", "five"];
    let stamps =
        [("a", 0, 1), ("a", 0, 2), ("a", 0, 3), ("a", 0, 200_000), ("b", 200_000, 200_001)];
    for (rules, (writer, after, time)) in texts.into_iter().zip(stamps) {
        assert_eq!(shelf.save("w", save(writer, after, time, rules).record()), "w");
    }
    assert_eq!(rules_of(shelf.versions("w"), &texts), ["four", "three", "one"]);
    assert_eq!(shelf.digests().len(), 5, "four rule texts and one treebank");
    for minutes in 2..40 {
        shelf.save("w", save("b", 0, minutes * 180_000, &minutes.to_string()).record());
    }
    assert_eq!(shelf.versions("w").len(), 12);
    shelf.delete("w");
    assert_eq!(shelf, Shelf::default());
}

/// Tabs open and edit one workspace at random, and old saves arrive again, as a rescued one may.
#[test]
fn no_tab_loses_its_last_edit() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (mut shelf, mut made) = (Shelf::default(), Vec::<Record>::new());
        let mut tabs = [("a".to_owned(), 0), ("b".to_owned(), 0), ("c".to_owned(), 0)];
        for time in 1..12 {
            let (writer, after) = &mut tabs[random.usize(..3)];
            let before = shelf.clone();
            if random.u8(..4) == 0 {
                *writer = format!("visit{time}");
                *after = shelf.records.get(&Key::work("w")).map_or(0, |record| record.stamp.time);
            } else if let Some(old) = random.choice(&made).filter(|_| random.u8(..4) == 0) {
                shelf.save("w", old.clone());
                assert_eq!(shelf, before, "seed {seed}: a repeated save changed something");
            } else {
                let record = save(writer, *after, time, &time.to_string()).record();
                let key = Key::work(&shelf.save("w", record.clone()));
                assert!(shelf.records[&key].digests().eq(record.digests()), "seed {seed}");
                if let Some(replaced) = before.records.get(&key) {
                    let was_seen =
                        replaced.stamp.writer == *writer || replaced.stamp.time == *after;
                    assert!(was_seen, "seed {seed}: unseen work was overwritten");
                }
                let is_copy = shelf.records[&key].head().unwrap().title.ends_with("(copy)");
                assert_eq!(is_copy, key.id != "w", "seed {seed}");
                made.push(record);
            }
        }
    }
}
