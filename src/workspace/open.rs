//! Works out from their content what dropped files are.

use super::protocol::File;
use super::view::{Editor, Info};
use super::{Workspace, benches};
use crate::limits::MAX_PAGE_BYTES;
use crate::text::{Diagnostic, LineIndex, decode};

/// A new workspace, and what to tell the reader about it.
pub(super) fn open(
    files: Vec<File>,
    onto: Option<Editor>,
    current: &Workspace,
) -> Result<(Workspace, String), String> {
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
        if text.len() > MAX_PAGE_BYTES {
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
            rules.push((bench, name, text));
        } else {
            others.push((name, text));
        }
    }
    let title = rules
        .first()
        .map(|(_, name, _)| name)
        .or(others.first().map(|(name, _)| name))
        .cloned()
        .unwrap_or_default();
    let mut workspace = opened.unwrap_or_else(|| Workspace {
        title,
        ..carried_over(current, rules.first().map(|(bench, ..)| *bench))
    });
    let editors = if onto == Some(Editor::Second) {
        &[Editor::Second][..]
    } else {
        &[Editor::Rules, Editor::Second]
    };
    for (i, (bench, name, text)) in rules.into_iter().enumerate() {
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
            benches::engine(&workspace.bench).map(|bench| bench.inputs(text, &workspace.options));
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
        workspace.input = others.into_iter().map(|(_, text)| text).collect::<Vec<_>>().join("\n");
    }
    Ok((workspace, remarks.join(" ")))
}

/// What stays of `current` when files are opened over it, with rules for the bench `rules_for` if any.
/// The reader's own inputs and expectations follow new rules; an example's would only fail under them.
fn carried_over(current: &Workspace, rules_for: Option<&Info>) -> Workspace {
    let Some(bench) = rules_for else {
        return Workspace { place: Default::default(), notes: String::new(), ..current.clone() };
    };
    let is_own = |text: &str| {
        !benches::ALL.iter().flat_map(|info| info.examples).any(|example| example.contains(text))
    };
    let mut workspace = Workspace::new(bench.id, "");
    if bench.id == current.bench {
        workspace =
            Workspace { rules: current.rules.clone(), input: current.input.clone(), ..workspace };
        workspace.expect.extend(is_own(&current.expect).then_some(current.expect.as_str()));
    } else if is_own(&current.input)
        && benches::engine(bench.id).is_some_and(|engine| {
            engine.inputs(&current.input, &workspace.options).into_result().is_ok()
        })
    {
        workspace.input = current.input.clone();
    }
    workspace
}

/// Where two benches read a notation, the one in view wins.
fn bench_of(text: &str, current: &str) -> Option<&'static Info> {
    let mut readers = benches::ALL
        .iter()
        .copied()
        .filter(|info| benches::engine(info.id).is_some_and(|bench| bench.recognises(text)));
    readers.clone().find(|info| info.id == current).or_else(|| readers.next())
}

pub(crate) fn located(name: &str, text: &str, error: &Diagnostic) -> String {
    let (line, column) = LineIndex::new(text).line_and_column(text, error.span.start);
    format!("{name}, line {line}, column {column}: {error}")
}
