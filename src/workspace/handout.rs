//! A workspace as a web page to print: its texts, and every step with its caption.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use crate::contract::{At, Moment, Presence, Route, RuleEditor, Run};
use crate::document::Workspace;
use crate::draw::export::{escape_xml, svg};
use crate::limits::LimitReached;
use crate::prose::{code_spans, shortened};
use crate::text::WordOrder;

const MOST_STEPS: usize = 500;
const NODES_IN_STEP: usize = 400;
const MOST_CHARACTERS: usize = 20_000;

impl Workspace {
    pub(crate) fn is_exercise(&self) -> bool {
        !self.task.trim().is_empty()
    }
}

/// The HTML of the texts that have Markdown or maths. The page sets them itself, so that no engine has to
/// be downloaded with the code for it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Typeset {
    pub notes: Option<String>,
    pub task: Option<String>,
}

impl Typeset {
    #[cfg(feature = "cli")]
    pub fn of(workspace: &Workspace) -> Self {
        let set = |text: &str| crate::prose::has_marks(text).then(|| crate::markup::notes(text));
        Self { notes: set(&workspace.notes), task: set(&workspace.task) }
    }

    #[cfg(not(feature = "cli"))]
    pub fn of(_: &Workspace) -> Self {
        Self::default()
    }
}

/// `run` may be missing for an exercise, whose rules need not run yet. The model answer never shows.
pub(crate) fn handout(
    workspace: &Workspace,
    editors: &[RuleEditor],
    typeset: &Typeset,
    run: Option<(&dyn Run, &WordOrder)>,
) -> Result<String, LimitReached> {
    let title = escape_xml(if workspace.title.is_empty() { "Treelab" } else { &workspace.title });
    let mut out = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>{title}</title>\n<style>\n{}</style>\n<h1>{title}</h1>\n",
        include_str!("handout.css")
    );
    write_paragraphs(&workspace.notes, typeset.notes.as_deref(), &mut out);
    if workspace.is_exercise() {
        out.push_str("<h2>Task</h2>\n");
        write_paragraphs(&workspace.task, typeset.task.as_deref(), &mut out);
        out.push_str("<h2>The rules so far</h2>\n");
    }
    for &RuleEditor { editor, title, presence, .. } in editors {
        let text = workspace.text(editor);
        out.extend(
            (matches!(presence, Presence::OnRequest(_)) && !text.trim().is_empty())
                .then(|| format!("<h2>{title}</h2>\n")),
        );
        write_verbatim(text, &mut out);
    }
    if workspace.is_exercise() && !workspace.input.trim().is_empty() {
        out.push_str("<h2>Inputs to try</h2>\n");
        write_verbatim(&workspace.input, &mut out);
    }
    if let Some((run, order)) = run {
        write_steps(workspace, run, order, &mut out)?;
    }
    Ok(out + "</html>\n")
}

fn write_steps(
    workspace: &Workspace,
    run: &dyn Run,
    order: &WordOrder,
    out: &mut String,
) -> Result<(), LimitReached> {
    let route = Route { steps: run.steps(), stops: &run.stops() };
    if route.len() > MOST_STEPS {
        return Err(LimitReached::new(MOST_STEPS, "steps in a handout")
            .after(format!("this run has {}", route.len())));
    }
    let mut result = "Result";
    if workspace.is_exercise() {
        out.push_str("<h2>What the rules so far do</h2>\n");
        out.push_str(
            "<p>These are the steps of the rules above, not the solution to the task.</p>\n",
        );
        result = "So far";
    }
    _ = writeln!(out, "<p><b>{result}:</b> {}</p>\n<main>", prose(&run.summary().1));
    let mut at = At::new(run, &workspace.place, NODES_IN_STEP);
    for stop in 0..route.len() {
        Moment { step: at.step, is_introduction: at.is_introduction } = route.start_of(stop);
        let frame = workspace.frame(run, &at, order);
        let scene = frame.figure.scene();
        let class = if scene.width > 560.0 { " class=\"wide\"" } else { "" };
        _ = writeln!(
            out,
            "<figure{class}>\n{}<figcaption><b>{}.</b> {}</figcaption>\n</figure>",
            svg(&scene),
            stop + 1,
            prose(&frame.caption)
        );
    }
    out.push_str("</main>\n");
    Ok(())
}

fn write_paragraphs(text: &str, html: Option<&str>, out: &mut String) {
    if let Some(html) = html {
        return out.push_str(html);
    }
    for paragraph in text.split("\n\n").filter(|paragraph| !paragraph.trim().is_empty()) {
        _ = writeln!(out, "<p>{}</p>", prose(paragraph));
    }
}

fn write_verbatim(text: &str, out: &mut String) {
    if !text.trim().is_empty() {
        _ = writeln!(out, "<pre>{}</pre>", escape_xml(&shortened(text, MOST_CHARACTERS)));
    }
}

fn prose(text: &str) -> String {
    let piece = |(text, is_code): (&str, bool)| {
        if is_code { format!("<code>{}</code>", escape_xml(text)) } else { escape_xml(text) }
    };
    code_spans(text).into_iter().map(piece).collect()
}
