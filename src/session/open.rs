//! Works out from their content what dropped files are.

use super::protocol::{Done, File};
use crate::collections::HashSet;
use crate::contract::Info;
use crate::document::collection::{self, Collection};
use crate::document::{Editor, Workspace};
use crate::limits::MAX_PAGE_BYTES;
use crate::text::{decode, located, read_tree};
use crate::views;

/// How many inputs are looked at to tell whether they belong with new rules.
const INPUTS_SAMPLED: usize = 50;

struct RuleFile {
    bench: &'static Info,
    name: String,
    text: String,
}

pub(super) fn open(
    files: Vec<File>,
    onto: Option<Editor>,
    current: &Workspace,
) -> Result<Done, String> {
    let is_alone = files.len() == 1;
    let (mut remarks, mut rules, mut others) = (Vec::new(), Vec::new(), Vec::new());
    let mut opened = None;
    for File { name, bytes } in files {
        let decoded = decode(bytes, None).map_err(|error| format!("{name}: {error}"))?;
        remarks.extend(
            decoded
                .guessed
                .map(|encoding| format!("{name} is not UTF-8, so it was read as {encoding}.")),
        );
        let text = decoded.text;
        if collection::is_one(&text) && is_alone {
            let collection = Collection::parse(&text);
            return collection.map(Done::Collection).map_err(|error| located(&name, &text, &error));
        } else if text.len() > MAX_PAGE_BYTES && !Workspace::is_one(&text) {
            return Err(format!(
                "{name} is past the limit of {} MB for a file in the page",
                MAX_PAGE_BYTES >> 20
            ));
        } else if text.trim().is_empty() {
            return Err(format!("{name} is empty"));
        } else if Workspace::is_one(&text) {
            let workspace =
                Workspace::parse(&text).map_err(|error| located(&name, &text, &error))?;
            if opened.replace(workspace).is_some() {
                return Err("Open one workspace at a time".into());
            }
        } else if let Some(bench) = bench_of(&text, &current.bench) {
            rules.push(RuleFile { bench, name, text });
        } else {
            others.push((name, text));
        }
    }
    let title = rules
        .first()
        .map(|file| &file.name)
        .or(others.first().map(|(name, _)| name))
        .cloned()
        .unwrap_or_default();
    let mut workspace =
        opened.unwrap_or_else(|| Workspace { title, ..carried_over(current, &rules, onto) });
    let editors = if onto == Some(Editor::Second) {
        &[Editor::Second][..]
    } else {
        &[Editor::Rules, Editor::Second]
    };
    for (i, RuleFile { bench, name, text }) in rules.into_iter().enumerate() {
        let editor = editors.get(i).filter(|&&editor| {
            bench.id == workspace.bench && (editor == Editor::Rules || bench.second_title.is_some())
        });
        let editor = *editor.ok_or_else(|| {
            format!(
                "{name} holds {} rules, and there is no editor left for them; open it by itself",
                bench.name
            )
        })?;
        *workspace.text_mut(editor) = text;
    }
    for (name, text) in &others {
        let inputs =
            views::engine(&workspace.bench).map(|bench| bench.inputs(text, &workspace.options));
        if let Some(error) = inputs
            .filter(|inputs| inputs.value.is_empty())
            .and_then(|inputs| inputs.into_result().err())
        {
            return Err(format!(
                "This is no workspace, rule file or input for this bench. {}",
                located(name, text, &error)
            ));
        }
    }
    if !others.is_empty() {
        workspace.input =
            others.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join("\n").into();
    }
    Ok(Done::Opened(Box::new(workspace), remarks.join(" ")))
}

/// What stays of `current` when files are opened over it.
fn carried_over(current: &Workspace, rules: &[RuleFile], onto: Option<Editor>) -> Workspace {
    let file = match rules {
        [] => {
            return Workspace {
                place: Default::default(),
                notes: String::new(),
                ..current.clone()
            };
        }
        [file] => file,
        // Two rule files are a new piece of work.
        [first, ..] => return Workspace::new(first.bench.id, ""),
    };
    let is_own = |text: &str| {
        !views::ALL.iter().flat_map(|info| info.examples).any(|example| example.contains(text))
    };
    let is_same_bench = file.bench.id == current.bench;
    let joins_rules = is_same_bench && onto == Some(Editor::Second);
    let mut workspace = Workspace::new(file.bench.id, "");
    if joins_rules {
        workspace.rules = current.rules.clone();
    }
    if joins_rules || ((is_same_bench || is_own(&current.input)) && suits(&current.input, file)) {
        workspace.input = current.input.clone();
        // An example's expectations would only fail under other rules.
        if is_same_bench && is_own(&current.expect) {
            workspace.expect = current.expect.clone();
        }
    }
    workspace
}

/// Whether `inputs` may be meant for these rules: their bench reads them and, unless it leaves
/// unknown trees alone, the rules mention the first label or word of one.
fn suits(inputs: &str, rules: &RuleFile) -> bool {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty())
    }
    let Some(engine) = views::engine(rules.bench.id) else { return false };
    let spans = engine.inputs(inputs, &Default::default()).value;
    let first_word = |input: &str| {
        let tree = read_tree(input).ok();
        let labels =
            tree.iter().flat_map(|tree| tree.nodes().map(|node| tree.label(node).as_str()));
        labels.chain([input]).find_map(|label| words(label).next()).map(str::to_owned)
    };
    let firsts: HashSet<String> = spans
        .iter()
        .take(INPUTS_SAMPLED)
        .filter_map(|span| first_word(&inputs[span.range()]))
        .collect();
    let is_mentioned = || words(&rules.text).any(|word| firsts.contains(word));
    inputs.trim().is_empty() || (!spans.is_empty() && (!rules.bench.rejects || is_mentioned()))
}

/// Where two benches read a notation, the one in view wins.
fn bench_of(text: &str, current: &str) -> Option<&'static Info> {
    let mut readers = views::ALL
        .iter()
        .copied()
        .filter(|info| views::engine(info.id).is_some_and(|bench| bench.recognises(text)));
    readers.clone().find(|info| info.id == current).or_else(|| readers.next())
}
