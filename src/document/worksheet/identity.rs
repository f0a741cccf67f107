//! How a sheet and its tasks are known again.
//!
//! Each has an id, which outlasts renaming, rewording and moving. What was written in version 1 has
//! none, so it is known by its titles and its wording, and only where most of the sheet agrees.

use super::{Part, Worksheet};
use crate::document::Workspace;
use crate::document::autosave::digest;

const UNTITLED: &str = "Untitled";
/// Version 1 put so many hexadecimal digits after that word, to tell untitled tasks apart.
const TAG_DIGITS: usize = 6;
const ID_DIGITS: usize = 16;
/// Starts the id of a sheet that was written without one.
const DERIVED: &str = "v1-";

/// An id that stands for `seed`.
pub(crate) fn id_from(seed: &str) -> String {
    format!("{:.ID_DIGITS$}", digest(seed))
}

impl Workspace {
    /// Its file with the first version that has all its parts. Students' stored answers are found by
    /// digests of this text, so it must stay the same when the format moves on.
    pub(crate) fn text_for_keys(&self) -> String {
        let is_set = |key| !self.options.text(key).is_empty();
        let has_sections_of_3 =
            ["from", "to", "require"].iter().any(|name| !self.section(name).is_empty());
        let has_view = is_set("dependencies")
            && !self.options.text("dependencies").eq_ignore_ascii_case("forms");
        let version = if !self.id.is_empty() || self.place.aside().is_some() {
            4
        } else if has_sections_of_3 || self.bench == "xtop" && is_set("parse") {
            3
        } else {
            1 + u8::from(is_set("notation") || has_view)
        };
        let file = self.to_string();
        format!("treelab workspace {version}\n{}", file.split_once('\n').unwrap_or_default().1)
    }

    pub(crate) fn is_untitled(&self) -> bool {
        let is_tag = |(word, digits): (&str, &str)| {
            word == UNTITLED
                && digits.len() == TAG_DIGITS
                && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
        };
        !self.has_title_or_tag() || self.title.split_once(' ').is_some_and(is_tag)
    }

    pub(crate) fn has_title_or_tag(&self) -> bool {
        !["", UNTITLED].contains(&&*self.title)
    }

    pub(crate) fn asks_the_same(&self, other: &Self) -> bool {
        self.bench == other.bench && self.task.trim() == other.task.trim()
    }

    pub(crate) fn is_namesake_of(&self, other: &Self) -> bool {
        self.has_title_or_tag() && (&self.bench, &self.title) == (&other.bench, &other.title)
    }

    fn has_id_of(&self, other: &Self) -> bool {
        !self.id.is_empty() && (&self.bench, &self.id) == (&other.bench, &other.id)
    }

    /// Whether one might be taken for the other.
    pub(crate) fn resembles(&self, other: &Self) -> bool {
        self.has_id_of(other) || self.is_namesake_of(other) || self.asks_the_same(other)
    }
}

/// Where another version of a sheet has each of its tasks.
#[derive(Debug, PartialEq)]
pub(crate) struct Places {
    pub of_tasks: Vec<Option<usize>>,
    /// Whether it rests on titles or positions, with no ids to go by and not all tasks alike.
    pub is_guess: bool,
}

/// What became of a task that was added.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Added {
    New,
    /// The task at this place was the same already.
    Present(usize),
    Replaced(usize),
    /// It came at the end, although it resembles the task at this place.
    Beside(usize),
}

impl Worksheet {
    /// Whether it may have been handed out without ids.
    pub fn is_from_version_1(&self) -> bool {
        self.id.is_empty() || self.id.starts_with(DERIVED)
    }

    /// Gives ids to what has none. They follow from the content, so the same file gets the same ones
    /// on any computer.
    pub fn identified(mut self) -> Self {
        if self.id.is_empty() && self != Self::default() {
            let content = Self { is_for_students: false, ..self.clone().without_answers() };
            self.id = format!("{DERIVED}{}", id_from(&content.text_for_keys()));
        }
        let mut taken = Vec::new();
        let sheet = self.id.clone();
        for (place, task) in self.tasks_mut().enumerate() {
            if task.id.is_empty() || taken.contains(&task.id) {
                task.id = id_from(&format!("{sheet} {place} {} {}", task.title, task.task));
            }
            taken.push(task.id.clone());
        }
        self
    }

    /// `None` if `other` is another sheet.
    pub fn places_in(&self, other: &Self) -> Option<Places> {
        let has_ids = !self.id.is_empty() && !other.id.is_empty();
        if has_ids && self.id != other.id {
            return None;
        }
        let (ours, theirs) = (Vec::from_iter(self.tasks()), Vec::from_iter(other.tasks()));
        let mut places = vec![None; ours.len()];
        let mut pair = |anywhere: bool, is_same: &dyn Fn(&Workspace, &Workspace) -> bool| {
            for at in 0..ours.len() {
                let others = (0..theirs.len()).filter(|_| anywhere);
                let mut free =
                    [at].into_iter().chain(others).filter(|&place| !places.contains(&Some(place)));
                let found = free
                    .find(|&place| theirs.get(place).is_some_and(|task| is_same(ours[at], task)));
                places[at] = places[at].or(found);
            }
            places.iter().flatten().count()
        };
        let lacks_id = |a: &Workspace, b: &Workspace| a.id.is_empty() || b.id.is_empty();
        pair(true, &Workspace::has_id_of);
        let alike = pair(true, &|a, b| a.asks_the_same(b) && a.title == b.title);
        pair(true, &|a, b| lacks_id(a, b) && a.is_namesake_of(b));
        let known = pair(true, &|a, b| lacks_id(a, b) && a.asks_the_same(b));
        let (fewer, more) = (ours.len().min(theirs.len()), ours.len().max(theirs.len()));
        let is_exercise = self.is_one_exercise || other.is_one_exercise;
        // An answer to a single exercise may be just rules, with no word of the task.
        let is_bare = is_exercise
            && more == 1
            && ours.iter().chain(&theirs).any(|task| task.task.trim().is_empty());
        let is_same = match known {
            0 => is_bare,
            _ if has_ids || is_exercise => true,
            _ if self.title == other.title => known == fewer || 2 * known > more,
            _ => known == more,
        };
        pair(false, &|a, b| lacks_id(a, b) && a.bench == b.bench && (is_bare || !is_exercise));
        let is_guess = !has_ids && !is_exercise && alike < more;
        is_same.then_some(Places { of_tasks: places, is_guess })
    }

    /// A task that has the id of one here, and its title or its wording, takes its place. Any other comes
    /// at the end, under `new_id`. With `is_other_way`, a task that resembles one here does the opposite.
    pub fn add(&mut self, task: Workspace, new_id: String, is_other_way: bool) -> Added {
        let tasks = Vec::from_iter(self.tasks());
        let is_equal = |old: &&Workspace| {
            **old == Workspace { id: old.id.clone(), place: old.place.clone(), ..task.clone() }
        };
        let has_id = tasks.iter().position(|old| old.has_id_of(&task));
        if let Some(place) = tasks.iter().position(is_equal).filter(|&place| has_id != Some(place))
        {
            return Added::Present(place);
        }
        let is_alike = |old: &&Workspace| {
            old.is_namesake_of(&task) || old.is_untitled() && old.asks_the_same(&task)
        };
        let earlier = has_id.or_else(|| tasks.iter().position(is_alike));
        let is_version = has_id
            .is_some_and(|at| tasks[at].title == task.title || tasks[at].asks_the_same(&task));
        let replaced = earlier.filter(|_| is_version != is_other_way);
        if let Some((place, old)) =
            replaced.and_then(|place| Some((place, self.tasks_mut().nth(place)?)))
        {
            *old = Workspace { id: old.id.clone(), ..task };
            return Added::Replaced(place);
        }
        self.parts.push(Part::Task(Workspace { id: new_id, ..task }.into()));
        earlier.map_or(Added::New, Added::Beside)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each task is a title, a wording and an id, with `/` between them.
    fn sheet(id: &str, title: &str, tasks: &[&str]) -> Worksheet {
        let parts = tasks.iter().map(|text| Part::Task(task(text).into())).collect();
        Worksheet { id: id.into(), title: title.into(), parts, ..Worksheet::default() }
    }

    fn task(text: &str) -> Workspace {
        let [title, task, id] = Vec::from_iter(text.split('/'))[..] else { panic!("{text}") };
        Workspace { task: task.into(), id: id.into(), ..Workspace::new("ttt", title) }
    }

    #[test]
    fn ids_decide_whatever_the_titles_say() {
        let own = sheet("s", "Week", &["A/a/1", "B/b/2"]);
        let places = |other| own.places_in(&other).map(|places| places.of_tasks);
        assert_eq!(places(sheet("t", "Week", &["A/a/1", "B/b/2"])), None);
        assert_eq!(places(sheet("s", "Old", &["A/a/2", "X/x/1"])), Some(vec![Some(1), Some(0)]));
        assert_eq!(places(sheet("s", "Week", &["A/a/1", "B/other/3"])), Some(vec![Some(0), None]));
    }

    #[test]
    fn a_file_without_ids_must_have_most_of_the_sheet() {
        let own = sheet("s", "Week", &["A/a/1", "B/b/2"]);
        let places = |title, tasks| own.places_in(&sheet("", title, tasks));
        assert_eq!(places("Week", &["A/a/", "C/c/"]), None);
        assert_eq!(places("Other", &["A/a/"]), None);
        let moved = |is_guess| Some(Places { of_tasks: vec![Some(1), Some(0)], is_guess });
        assert_eq!(places("Renamed", &["B/b/", "A/a/"]), moved(false));
        assert_eq!(places("Week", &["B/reworded/", "Renamed/a/"]), moved(true));
    }

    #[test]
    fn only_a_new_version_of_a_task_takes_its_place() {
        for (new, added, other_way) in [
            ("A/reworded/1", Added::Replaced(0), Added::Beside(0)),
            ("Renamed/a/1", Added::Replaced(0), Added::Beside(0)),
            ("Another/other/1", Added::Beside(0), Added::Replaced(0)),
            ("A/other/", Added::Beside(0), Added::Replaced(0)),
            ("A/a/", Added::Present(0), Added::Present(0)),
            ("B/b/", Added::New, Added::New),
        ] {
            for (is_other_way, wanted) in [(false, added), (true, other_way)] {
                let mut own = sheet("s", "", &["A/a/1"]);
                assert_eq!(own.add(task(new), "2".into(), is_other_way), wanted, "{new}");
                let ids = String::from_iter(own.tasks().map(|task| task.id.as_str()));
                assert_eq!(
                    ids,
                    if matches!(wanted, Added::New | Added::Beside(_)) { "12" } else { "1" }
                );
            }
        }
    }

    #[test]
    fn a_sheet_without_ids_gets_the_same_ones_each_time() {
        let old = || sheet("", "Week", &["A/a/", "A/a/"]).identified();
        let ids = Vec::from_iter(old().tasks().map(|task| task.id.clone()));
        assert!(old() == old().identified() && old().is_from_version_1() && ids[0] != ids[1]);
        assert_ne!(old().id, sheet("", "Week", &["A/b/"]).identified().id);
    }
}
