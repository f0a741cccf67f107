//! A step, all steps, or all results as a file.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::view::{At, Run};
use super::{Outcome, Workspace};
use crate::draw::export::{self, MOST_NODES, escape_xml};
use crate::limits::LimitReached;

/// What a workspace can be exported as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// The step in view, as a standalone picture
    Svg,
    /// The step in view, for LaTeX's forest package
    Forest,
    /// The step in view, for Graphviz
    Dot,
    /// All the steps with their captions, as a web page to print
    Handout,
    /// Every input with its results, for people
    Text,
    /// The same as an array of objects
    Json,
    /// The same as a table
    Csv,
}

const MOST_HANDOUT_STEPS: usize = 500;
const NODES_IN_HANDOUT_STEP: usize = 400;

impl Format {
    pub(crate) fn is_of_results(self) -> bool {
        matches!(self, Self::Text | Self::Json | Self::Csv)
    }
}

pub(super) fn figure(
    format: Format,
    workspace: &Workspace,
    run: &dyn Run,
) -> Result<String, LimitReached> {
    if format == Format::Handout {
        return handout(workspace, run);
    }
    let figure = workspace.frame(run, &At::new(run, &workspace.place, MOST_NODES)).figure;
    export::check_size(figure.node_count())?;
    Ok(match format {
        Format::Forest => export::forest(&figure),
        Format::Dot => export::dot(&figure),
        _ => export::svg(&figure.scene()),
    })
}

fn handout(workspace: &Workspace, run: &dyn Run) -> Result<String, LimitReached> {
    if run.steps() > MOST_HANDOUT_STEPS {
        return Err(LimitReached::new(MOST_HANDOUT_STEPS, "steps in a handout")
            .after(format!("this run has {}", run.steps())));
    }
    let title = escape_xml(if workspace.title.is_empty() { "Treelab" } else { &workspace.title });
    let mut out = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>{title}</title>\n<style>\n{}</style>\n<h1>{title}</h1>\n",
        include_str!("handout.css")
    );
    for paragraph in workspace.notes.split("\n\n").filter(|paragraph| !paragraph.trim().is_empty())
    {
        _ = writeln!(out, "<p>{}</p>", prose(paragraph));
    }
    for rules in
        [&workspace.rules, &workspace.second].into_iter().filter(|rules| !rules.trim().is_empty())
    {
        _ = writeln!(out, "<pre>{}</pre>", escape_xml(&crate::text::shortened(rules, 20_000)));
    }
    _ = writeln!(out, "<p><b>Result:</b> {}</p>\n<main>", prose(&run.summary().1));
    let mut at = At::new(run, &workspace.place, NODES_IN_HANDOUT_STEP);
    for step in 0..run.steps() {
        at.step = step;
        let frame = workspace.frame(run, &at);
        let scene = frame.figure.scene();
        let class = if scene.width > 560.0 { " class=\"wide\"" } else { "" };
        _ = writeln!(
            out,
            "<figure{class}>\n{}<figcaption><b>{}.</b> {}</figcaption>\n</figure>",
            export::svg(&scene),
            step + 1,
            prose(&frame.caption)
        );
    }
    Ok(out + "</main>\n</html>\n")
}

fn prose(text: &str) -> String {
    let piece = |(text, is_code): (&str, bool)| {
        if is_code { format!("<code>{}</code>", escape_xml(text)) } else { escape_xml(text) }
    };
    crate::text::code_spans(text).into_iter().map(piece).collect()
}

pub(super) fn results(format: Format, outcomes: &[Outcome]) -> String {
    if format == Format::Json {
        return serde_json::to_string_pretty(outcomes).unwrap_or_default() + "\n";
    }
    // The byte-order mark makes spreadsheets read the table as UTF-8.
    let mut out = String::from(if format == Format::Csv {
        "\u{feff}number,input,accepted,summary,result\r\n"
    } else {
        ""
    });
    for (i, Outcome { input, accepted, summary, results, .. }) in outcomes.iter().enumerate() {
        if format == Format::Csv {
            for result in results.iter().map(String::as_str).chain(results.is_empty().then_some(""))
            {
                _ = write!(
                    out,
                    "{},{},{accepted},{},{}\r\n",
                    i + 1,
                    cell(input),
                    cell(summary),
                    cell(result)
                );
            }
        } else {
            _ = writeln!(out, "{}. {input}\n   {summary}", i + 1);
            out.extend(
                results
                    .iter()
                    .filter(|result| *result != summary)
                    .map(|result| format!("   {result}\n")),
            );
        }
    }
    out
}

/// An apostrophe keeps a spreadsheet from running text as a formula.
fn cell(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}
