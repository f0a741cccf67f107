//! What stays of the workspace in view when files are opened over it. The reader's own work does, as far
//! as it can be meant for them. What an example says of itself does not.

use crate::collections::HashSet;
use crate::contract::{DEPENDENCIES, Info, NOTATION};
use crate::document::{Editor, Workspace};
use crate::views;
use crate::workspace::expect;

/// How many inputs are looked at to tell whether they belong with new rules.
const INPUTS_SAMPLED: usize = 50;

/// `rules` are the texts of the rule files, which are for `bench`. The title is empty unless it is the reader's.
pub(super) fn carried_over(
    current: &Workspace,
    bench: Option<&Info>,
    rules: &[&str],
    onto: Option<Editor>,
) -> Workspace {
    let own = own_work(current);
    let (Some(bench), Some(first)) = (bench, rules.first()) else { return own };
    let is_same_bench = bench.id == own.bench;
    if is_same_bench && onto == Some(Editor::Second) {
        let mut joined = own;
        joined.options.retain(|key| key != "mode");
        return joined;
    }
    let mut workspace = Workspace::new(bench.id, "");
    let mut examples = views::ALL.iter().flat_map(|info| info.examples);
    let has_own_inputs = !examples.any(|example| example.contains(&*own.input));
    // A file for each of two editors is a new piece of work.
    let is_new_work = rules.len() == 2 && bench.has(Editor::Second);
    if is_new_work || !(is_same_bench || has_own_inputs) || !suits(&own, bench, first) {
        return workspace;
    }
    for editor in [Editor::Input].into_iter().chain(is_same_bench.then_some(Editor::Expect)) {
        *workspace.text_mut(editor) = own.text(editor).into();
        workspace.files.extend(own.files_in(editor).cloned());
    }
    for key in [NOTATION.declaration.key, DEPENDENCIES.declaration.key] {
        workspace.options.set(key, own.options.text(key));
    }
    Workspace { title: own.title, notes: own.notes, ..workspace }
}

/// Without a title that it got from a file, and without what it has from an example besides rules and inputs.
fn own_work(current: &Workspace) -> Workspace {
    let mut own = Workspace { place: Default::default(), ..current.clone() };
    if own.is_untitled() || own.file(&own.title).is_some() || own.title == super::protocol::PASTED {
        own.title.clear();
    }
    let examples = views::info(&own.bench).into_iter().flat_map(|info| info.examples);
    for example in examples.flat_map(|text| Workspace::parse(text)) {
        let has = |section| {
            !example.section(section).is_empty()
                && current.section(section).contains(example.section(section))
        };
        if example.title != current.title
            && !["notes", "task", "rules", "expect"].into_iter().any(has)
        {
            continue;
        }
        own.expect = expect::without(&own.expect, &example.expect);
        let exercise =
            if own.task == example.task { &["task", "require", "answer"][..] } else { &[] };
        own = own.without(|section| {
            let is_about = ["notes", "lesson"].contains(&section) || exercise.contains(&section);
            is_about && current.section(section) == example.section(section)
        });
        if own.title == example.title {
            own.title.clear();
        }
    }
    own
}

/// Whether the `current` inputs may be meant for these rules: their bench reads them and, unless it leaves
/// unknown trees alone, the rules mention the first label or word of one.
fn suits(current: &Workspace, bench: &Info, rules: &str) -> bool {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
    }
    let Some(engine) = views::engine(bench.id) else { return false };
    let (inputs, dialect) = (&current.input, current.dialect());
    let spans = engine.inputs(inputs, &current.options).value;
    let first_word = |input: &str| {
        let tree = dialect.tree(input).ok();
        let labels =
            tree.iter().flat_map(|tree| tree.nodes().map(|node| tree.label(node).as_str()));
        labels.chain([input]).find_map(|label| words(label).next()).map(str::to_owned)
    };
    let firsts: HashSet<String> = spans
        .iter()
        .take(INPUTS_SAMPLED)
        .filter_map(|span| first_word(&inputs[span.range()]))
        .collect();
    let is_mentioned = || words(rules).any(|word| firsts.contains(word));
    inputs.trim().is_empty() || (!spans.is_empty() && (!bench.rejects || is_mentioned()))
}
