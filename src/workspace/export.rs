//! A step, all steps, or all results as a file.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::Outcome;
use crate::collections::IndexSet;
use crate::contract::{At, Run};
use crate::document::Workspace;
use crate::draw::export::{self, MOST_NODES};
use crate::limits::LimitReached;
use crate::text::WordOrder;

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
    /// The inputs as they are laid out, each tree replaced by its best result
    Treebank,
    /// The composition of two transducers, as a rule file
    Composition,
}

impl Format {
    pub(crate) fn is_of_results(self) -> bool {
        matches!(self, Self::Text | Self::Json | Self::Csv)
    }
}

pub(crate) fn figure(
    format: Format,
    workspace: &Workspace,
    run: &dyn Run,
    order: &WordOrder,
) -> Result<String, LimitReached> {
    let figure = workspace.frame(run, &At::new(run, &workspace.place, MOST_NODES), order).figure;
    export::check_size(figure.node_count())?;
    Ok(match format {
        Format::Forest => export::forest(&figure),
        Format::Dot => export::dot(&figure),
        _ => export::svg(&figure.scene()),
    })
}

pub(crate) fn results(format: Format, outcomes: &[Outcome]) -> String {
    match format {
        Format::Json => serde_json::to_string_pretty(outcomes).unwrap_or_default() + "\n",
        Format::Csv => table(outcomes),
        _ => listing(outcomes),
    }
}

fn listing(outcomes: &[Outcome]) -> String {
    let mut out = String::new();
    for (i, Outcome { input, summary, results, .. }) in outcomes.iter().enumerate() {
        _ = writeln!(out, "{}. {input}\n   {summary}", i + 1);
        let others = results.iter().filter(|result| *result != summary);
        out.extend(others.map(|result| format!("   {result}\n")));
    }
    out
}

/// A row for each result or, in a search, for each hit, with a column for each variable.
fn table(outcomes: &[Outcome]) -> String {
    let all_hits = || outcomes.iter().flat_map(|outcome| &outcome.hits);
    let variables: IndexSet<&String> = all_hits().flat_map(|hit| hit.bindings.keys()).collect();
    let is_search = all_hits().next().is_some();
    // The byte-order mark makes spreadsheets read the table as UTF-8.
    let mut out = String::from("\u{feff}number,input,accepted,summary,result");
    out.extend(is_search.then_some(",address,tree"));
    out.extend(variables.iter().map(|name| format!(",{}", cell(name))));
    out.push_str("\r\n");
    for (i, Outcome { input, accepted, summary, results, hits, .. }) in outcomes.iter().enumerate()
    {
        let start = format!("{},{},{accepted},{}", i + 1, cell(input), cell(summary));
        for result in results.iter().map(String::as_str).chain(results.is_empty().then_some("")) {
            for hit in hits.iter().map(Some).chain(hits.is_empty().then_some(None)) {
                let place = [hit.map(|hit| &hit.address), hit.map(|hit| &hit.tree)];
                let bound = variables.iter().map(|&name| hit?.bindings.get(name));
                let cells = place.into_iter().filter(|_| is_search).chain(bound);
                _ = write!(out, "{start},{}", cell(result));
                out.extend(cells.map(|text| format!(",{}", cell(text.map_or("", String::as_str)))));
                out.push_str("\r\n");
            }
        }
    }
    out
}

/// An apostrophe keeps a spreadsheet from running text as a formula. One that splits rows at `;` or
/// at tabs pays no heed to our quotes, so a cell may start after any of those, and on any line.
pub(super) fn cell(text: &str) -> String {
    let guarded = text.split_inclusive([';', '\t', '\n', '\r']).flat_map(|part| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        [if is_formula { "'" } else { "" }, part]
    });
    format!("\"{}\"", String::from_iter(guarded).replace('"', "\"\""))
}

#[test]
fn no_way_of_splitting_a_cell_leaves_a_formula() {
    assert_eq!(cell("a;=1+1;"), "\"a;'=1+1;\"");
    assert_eq!(cell("-a\t@b\n +c;\"=d; e-f"), "\"'-a\t'@b\n' +c;'\"\"=d; e-f\"");
}
