use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Context, File, Status, Stop};
use crate::collections::HashMap;
use crate::document::Workspace;
use crate::prose::counted;
use crate::text::{Diagnostic, Severity};
use crate::workspace::{Error, Format};

#[derive(clap::Args)]
pub(super) struct Export {
    /// A file saved from the page
    workspace: PathBuf,
    /// What to write
    #[arg(long, default_value = "svg")]
    to: Format,
    /// The input to show, from 1 [default: the saved one]
    #[arg(long, value_name = "N")]
    input: Option<std::num::NonZeroUsize>,
    /// The step to show, from 1 [default: the saved one]
    #[arg(long, value_name = "N")]
    step: Option<std::num::NonZeroUsize>,
}

struct Opened {
    workspace: Workspace,
    name: String,
    /// For each section, the number of lines before its text.
    sections: HashMap<&'static str, usize>,
}

impl Opened {
    fn read(path: &Path, context: &mut Context) -> Result<Self, Stop> {
        let file = context.read(path)?;
        let (workspace, sections) = Workspace::parse_with_lines(&file.text).map_err(|error| {
            context.report(&file, &error);
            Stop::Reported
        })?;
        for odd in workspace.odd_settings() {
            context.warn(&format!("in {}, {}", file.name, odd.warning));
        }
        if let Some(mistake) = workspace.teaching_mistake() {
            context.warn(&format!("{}: {mistake}", file.name));
        }
        let opened = Self { workspace, name: file.name, sections: sections.into_iter().collect() };
        for (section, warning) in opened.workspace.warnings() {
            opened.report(section, [&warning], context);
        }
        Ok(opened)
    }

    fn lines_before(&self, section: &str) -> usize {
        self.sections.get(section).copied().unwrap_or(0)
    }

    /// Shows messages about a section at their lines in the whole file.
    fn report<'a>(
        &self,
        section: &str,
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
        context: &mut Context,
    ) {
        let (name, text) = (self.name.clone(), self.workspace.section(section).into());
        let file = File { name, text, lines_before: self.lines_before(section) };
        diagnostics.into_iter().for_each(|diagnostic| context.report(&file, diagnostic));
    }

    fn stop(&self, error: Error, context: &mut Context) -> Stop {
        match error {
            Error::Text { section, diagnostic, .. } => {
                self.report(section, [&*diagnostic], context);
                Stop::Reported
            }
            Error::Limit(limit) => limit.into(),
            Error::Refused(reason) => Stop::BadInput(reason),
        }
    }
}

pub(super) fn check(paths: &[PathBuf], context: &mut Context) -> Result<(), Stop> {
    for path in paths {
        match check_one(path, context) {
            Err(Stop::Reported) if context.options.json => {
                let reason =
                    format!("{} has a mistake, so nothing in it was checked", path.display());
                context.json(&serde_json::json!({ "passed": false, "reason": reason, "error": Severity::Error }))?;
            }
            Ok(()) | Err(Stop::Reported) => {}
            stop => return stop,
        }
    }
    Ok(())
}

fn check_one(path: &Path, context: &mut Context) -> Result<(), Stop> {
    let opened = Opened::read(path, context)?;
    let model = &opened.workspace;
    if let Some(doubt) = model.fault_of_model().or_else(|| model.doubt_of_model(&context.budget()))
    {
        context.warn(&format!("{}: {doubt}", opened.name));
    }
    let checks = opened
        .workspace
        .check_within(&context.budget())
        .map_err(|error| opened.stop(error, context))?;
    if checks.is_empty() {
        context.warn(&format!(
            "{} has no expectations; pin a result in the page, or add an `--- expect` section",
            opened.name
        ));
    }
    let failed = checks.iter().filter(|check| !check.passed).count();
    for mut check in checks.iter().cloned() {
        check.line += opened.lines_before("expect");
        context.raise(match check.error {
            Some(Severity::Limit) => Status::Limit,
            Some(_) => Status::BadInput,
            None if check.passed => Status::Ran,
            None => Status::ExpectationFailed,
        });
        if context.options.json {
            context.json(&check)?;
        } else if check.passed {
            writeln!(context.out, "ok    {}:{}: {}", opened.name, check.line, check.expectation)?;
        } else {
            writeln!(
                context.out,
                "FAIL  {}:{}: {}, but {}",
                opened.name, check.line, check.expectation, check.reason
            )?;
        }
    }
    if failed > 0 {
        context.say(&format!("{failed} of {} failed", counted(checks.len(), "expectation")));
    }
    Ok(())
}

pub(super) fn export(command: &Export, context: &mut Context) -> Result<(), Stop> {
    let mut opened = Opened::read(&command.workspace, context)?;
    let [input, step] =
        [command.input, command.step].map(|number| number.map(|number| number.get() - 1));
    opened.workspace.place.go_to(input, step);
    if command.to == Format::Treebank {
        if context.options.any_labels {
            opened.workspace.allow_any_labels();
        }
        let treebank = opened.workspace.treebank_within(&context.budget());
        let treebank = treebank.map_err(|error| opened.stop(error, context))?;
        context.out.write_all(treebank.text.as_bytes())?;
        opened.report("input", treebank.left_out.iter().map(|(_, reason)| reason), context);
        if let Some(warning) = treebank.warning().filter(|_| treebank.left_out.len() > 1) {
            context.warn(&warning);
        }
        return Ok(());
    }
    let text = opened.workspace.export(command.to).map_err(|error| opened.stop(error, context))?;
    Ok(context.out.write_all(text.as_bytes())?)
}
