//! Works out from their content what dropped files are.

use serde::{Deserialize, Serialize};

use super::carrying::carried_over;
use super::protocol::{File, PASTED};
use super::reading::{Contents, ReadFile, read};
use super::standalone::Made;
use crate::contract::{DEPENDENCIES, Implied, Info, NOTATION, Recognition};
use crate::document::autosave::digest;
use crate::document::collection::{self, Collection};
use crate::document::worksheet::Worksheet;
use crate::document::{Editor, FreeNames, NamedFile, Workspace};
use crate::prose::some_of;
use crate::text::{DependencyView, Dialect, Form, Notation, Recognised, located};
use crate::views;

/// What the page must know of the files that made a workspace.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Opening {
    pub remark: String,
    /// For each file that was given, in that order.
    pub origins: Vec<Origin>,
    /// What the files were taken for, as a sentence; empty for a saved workspace.
    pub guess: String,
    /// If there was just one file, the editor that it went to.
    pub editor: Option<Editor>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Origin {
    /// What the workspace calls the file.
    pub name: String,
    pub contents: Contents,
    /// Its form, if it is the workspace's own file.
    pub of_workspace: Option<Form>,
}

/// A file with its place among those that were given.
type Numbered = (usize, ReadFile);

pub(super) fn open(
    files: Vec<File>,
    onto: Option<Editor>,
    current: &Workspace,
) -> Result<Made, String> {
    if let Some(editor) = onto.filter(|editor| matches!(editor, Editor::Further(_))) {
        return open_further(files, editor, current);
    }
    let mut origins = vec![Origin::default(); files.len()];
    let (mut remarks, mut rules, mut others) = (Vec::new(), Vec::new(), Vec::new());
    let (mut opened, mut bench) = (None, None);
    for (number, file) in files.into_iter().enumerate() {
        let mut file = read(file)?;
        remarks.extend(file.remark.take());
        let ReadFile { name, text, .. } = &file;
        if collection::is_one(text) && origins.len() == 1 {
            let collection = Collection::parse(text);
            return collection.map(Made::Collection).map_err(|error| located(name, text, &error));
        } else if Worksheet::is_one(text) {
            return Err(format!(
                "{name} is a worksheet. Choose Worksheets under Open, and drop it there"
            ));
        } else if text.trim().is_empty() {
            return Err(format!("{name} is empty"));
        } else if Workspace::is_one(text) {
            let workspace = Workspace::parse(text).map_err(|error| located(name, text, &error))?;
            // Saving leaves the file alone until there is more to change than its spelling.
            let contents = Contents { text: digest(&workspace.to_string()), ..file.contents };
            origins[number] = Origin { name: file.name, contents, of_workspace: Some(file.form) };
            if opened.replace(workspace).is_some() {
                return Err("Open one workspace at a time".into());
            }
        } else if let Some(own) = bench_of(text, bench.map_or(&current.bench, |it: &Info| it.id)) {
            let first = *bench.get_or_insert(own);
            if own != first {
                return Err(of_another_bench(name, own, first.id));
            }
            rules.push((number, file));
        } else {
            others.push((number, file));
        }
    }
    let title = rules.first().or(others.first()).map(|(_, file)| file.name.clone());
    let is_saved = opened.is_some();
    let mut workspace = opened.unwrap_or_else(|| {
        let texts = Vec::from_iter(rules.iter().map(|(_, file)| file.text.as_str()));
        let kept = carried_over(current, bench, &texts, onto);
        if kept.title.is_empty() {
            Workspace { title: title.unwrap_or_default(), ..kept }
        } else {
            kept
        }
    });
    if let Some(bench) = bench.filter(|bench| bench.id != workspace.bench) {
        return Err(of_another_bench(&rules[0].1.name, bench, &workspace.bench));
    }
    let last_rules = rules.last().map_or(&workspace.rules, |(_, file)| &file.text);
    let first_inputs = others.first().map(|(_, file)| file.text.as_str());
    let implied =
        views::engine(&workspace.bench).map(|bench| bench.implied_by(last_rules, first_inputs));
    let Implied { options, second: second_machine } = implied.unwrap_or_default();
    for (key, value) in options {
        workspace.options.set(key, value);
    }
    check_inputs(&workspace, &others)?;
    let has_second = bench.is_some_and(|bench| bench.has(Editor::Second));
    let in_first = match rules.len() {
        _ if has_second && onto == Some(Editor::Second) => 0,
        2 if has_second => 1,
        all => all,
    };
    let (first, second) = rules.split_at(in_first);
    for (editor, files) in
        [(Editor::Rules, first), (Editor::Second, second), (Editor::Input, &others)]
    {
        fill(&mut workspace, editor, files, &mut origins);
    }
    let mut guesses =
        Vec::from_iter(bench.map(|bench| format!("{} as {} rules", names(&rules), bench.name)));
    if let Some(second) = second_machine.filter(|_| rules.len() == 1 && in_first == 1) {
        workspace.files.retain(|file| file.editor != Editor::Second);
        workspace.second = second;
        guesses.push("its second automaton in the second editor".into());
    }
    if let Some((_, file)) = others.first() {
        let trees = Recognised::in_text(&file.text, Dialect::default());
        workspace.options.set(NOTATION.declaration.key, "");
        if trees.notation == Some(Notation::Conllu)
            && !is_saved
            && DEPENDENCIES.get(&workspace.options).is_none()
        {
            DEPENDENCIES.write(&mut workspace.options, DependencyView::Relations);
        }
        let is_clear = trees.notation != Some(Notation::Terms);
        let what =
            trees.description().filter(|_| is_clear).map(|notation| format!("trees in {notation}"));
        guesses.push(format!("{} as {}", names(&others), what.as_deref().unwrap_or("inputs")));
    }
    let guess = if guesses.is_empty() {
        String::new()
    } else {
        format!("Opened {}.", guesses.join(", and "))
    };
    let editor = match (first, &others[..], origins.len()) {
        ([_], _, 1) => Some(Editor::Rules),
        (_, [_], 1) => Some(Editor::Input),
        _ => None,
    };
    Ok(Made::Opened(
        Box::new(workspace),
        Opening { remark: remarks.join(" "), origins, guess, editor },
    ))
}

/// A file that is dropped on a further editor is its text, and all else stays.
fn open_further(files: Vec<File>, editor: Editor, current: &Workspace) -> Result<Made, String> {
    let [file] = <[File; 1]>::try_from(files)
        .map_err(|_| "This editor takes one file; drop it by itself")?;
    let (mut file, mut workspace, mut origins) =
        (read(file)?, current.clone(), vec![Origin::default()]);
    let remark = file.remark.take().unwrap_or_default();
    fill(&mut workspace, editor, &[(0, file)], &mut origins);
    Ok(Made::Opened(Box::new(workspace), Opening { remark, origins, ..Opening::default() }))
}

fn names(files: &[Numbered]) -> String {
    some_of(&Vec::from_iter(files.iter().map(|(_, file)| file.name.as_str())), "more file")
}

fn of_another_bench(name: &str, own: &Info, other: &str) -> String {
    let other = views::info(other).map_or(other, |info| info.name);
    format!("{name} holds {} rules, and the rest is for {other}; open it by itself", own.name)
}

fn check_inputs(workspace: &Workspace, files: &[Numbered]) -> Result<(), String> {
    for (_, ReadFile { name, text, .. }) in files {
        let Some(bench) = views::engine(&workspace.bench) else { continue };
        let mut options = workspace.options.clone();
        options.set(NOTATION.declaration.key, "");
        let inputs = bench.inputs(text, &options);
        if !inputs.value.is_empty() {
            continue;
        }
        return Err(match inputs.into_result() {
            Ok(_) => format!(
                "There is no tree in {name}: all its lines were taken for comments or titles"
            ),
            Err(error) if Recognised::in_text(text, Dialect::default()).is_foreign => {
                located(name, text, &error)
            }
            Err(error) => format!(
                "This is no workspace, rule file or input for this bench. {}",
                located(name, text, &error)
            ),
        });
    }
    Ok(())
}

/// Puts the files, if there are any, in place of the editor's text.
fn fill(workspace: &mut Workspace, editor: Editor, files: &[Numbered], origins: &mut [Origin]) {
    let (Some((_, first)), Some(info)) = (files.first(), views::info(&workspace.bench)) else {
        return;
    };
    workspace.files.retain(|file| file.editor != editor);
    let texts = files.iter().map(|(_, file)| file.text.as_str());
    let mut names = FreeNames::new(&workspace.files, texts.clone().filter(|_| files.len() > 1));
    let mut named = Vec::new();
    for (number, file) in files {
        let (name, contents) = (names.take(&file.name), file.contents.clone());
        named.push(NamedFile { editor, name: name.clone(), form: file.form.clone() });
        origins[*number] = Origin { name, contents, of_workspace: None };
    }
    let parts: Vec<_> = named.iter().zip(texts).collect();
    workspace.fill(editor, &parts, info.heading_sign(editor, &first.text));
    workspace.files.retain(|file| file.name != PASTED);
}

/// Where two benches read a notation and neither is sure of it, the one in view wins.
fn bench_of(text: &str, current: &str) -> Option<&'static Info> {
    if Recognised::in_text(text, Dialect::default()).is_unmistakable() {
        return None;
    }
    let recognition = |info: &Info| {
        views::engine(info.id).map_or(Recognition::No, |bench| bench.recognises(text))
    };
    let readers = views::ALL
        .iter()
        .map(|&info| (recognition(info), info))
        .filter(|(recognition, _)| *recognition != Recognition::No);
    readers
        .min_by_key(|&(recognition, info)| (recognition != Recognition::Sure, info.id != current))
        .map(|(_, info)| info)
}
