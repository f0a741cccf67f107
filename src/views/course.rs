//! The lessons in the order of a course, each with its exercises.

pub(crate) struct Chapter {
    pub bench: &'static str,
    /// The titles of examples: a lesson, and then its exercises.
    pub titles: &'static [&'static str],
}

const fn chapter(bench: &'static str, titles: &'static [&'static str]) -> Chapter {
    Chapter { bench, titles }
}

pub(crate) const CHAPTERS: &[Chapter] = &[
    chapter(
        "automata",
        &[
            "Lesson: tree automata in eight steps",
            "Exercise: an even number of leaves",
            "Exercise: sorted lists",
            "Exercise: no red under red",
            "Exercise: tell two states apart",
        ],
    ),
    chapter("automata", &["Lesson: top-down determinism", "Exercise: no guessing at the root"]),
    chapter("automata", &["Lesson: pumping", "Exercise: a tree that only one accepts"]),
    chapter("automata", &["Lesson: regular tree expressions", "Exercise: lists that alternate"]),
    chapter("automata", &["Lesson: from logic to automata", "Exercise: say it in logic"]),
    chapter("automata", &["Lesson: unranked trees", "Exercise: a well-formed table"]),
    chapter(
        "ttt",
        &[
            "Lesson: patterns and rewrites",
            "Exercise: find the verbless",
            "Exercise: delete the commas",
            "Exercise: say it once",
        ],
    ),
    chapter(
        "gncn",
        &[
            "Lesson: groups with gaps",
            "Exercise: leave a gap",
            "Exercise: as many b as c",
            "Exercise: move the verb",
        ],
    ),
    chapter(
        "stcg",
        &[
            "Lesson: one grammar, both ways",
            "Exercise: the verb comes last",
            "Exercise: make them agree",
            "Exercise: say it twice",
        ],
    ),
    chapter(
        "xtop",
        &[
            "Lesson: from two transducers to one",
            "Exercise: a mirror",
            "Exercise: the passive",
            "Exercise: compose by hand",
        ],
    ),
];

/// The bench and the title of each lesson and exercise.
pub(crate) fn entries() -> impl Iterator<Item = (&'static str, &'static str)> {
    CHAPTERS.iter().flat_map(|chapter| chapter.titles.iter().map(|&title| (chapter.bench, title)))
}
