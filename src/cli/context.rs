//! What every command needs: reading files, reporting mistakes, writing output, and the exit status.

use std::io::{self, BufWriter, Read, Stdout, Write};
use std::path::Path;
use std::process::ExitCode;

use super::messages::Messages;
use crate::limits::{Budget, LimitReached, MAX_FILE_BYTES};
use crate::rules::{self, Format, Reading};
use crate::text::{
    self, DependencyView, Diagnostic, Dialect, Notation, Parsed, ReadTree, Severity, Span,
    TreeReader, faults,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Common options")]
pub(super) struct Options {
    /// Print one line of JSON for each input
    #[arg(long, global = true)]
    pub json: bool,
    /// The notation of the trees [default: decided by their content]
    #[arg(long, global = true, value_name = "FORMAT")]
    pub tree_format: Option<Notation>,
    /// What the rules of an automaton, a grammar or a transducer are [default: decided by their content]
    #[arg(long, global = true, value_name = "FORMAT")]
    pub rule_format: Option<Format>,
    /// The tree that a sentence in CoNLL becomes
    #[arg(
        long,
        global = true,
        value_name = "VIEW",
        value_enum,
        default_value_t,
        ignore_case = true
    )]
    pub dependencies: DependencyView,
    /// Write CoNLL-U back even with labels that Universal Dependencies does not have
    #[arg(long, global = true)]
    pub any_labels: bool,
    /// The encoding of files that are not Unicode, such as euc-jp [default: guessed]
    #[arg(long, global = true, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The units of work allowed for each input
    #[arg(long, global = true, value_name = "N", default_value_t = Budget::DEFAULT)]
    pub budget: u64,
}

impl Options {
    pub fn dialect(&self) -> Dialect {
        Dialect {
            notation: self.tree_format,
            dependencies: self.dependencies,
            columns: None,
            is_tiburon: false,
            allows_any_labels: self.any_labels,
        }
    }
}

/// The exit status. Of several, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Ran,
    ExpectationFailed,
    BadInput,
    Limit,
}

/// Why a command, or its work on one input, ended early.
#[derive(Debug, thiserror::Error)]
pub(super) enum Stop {
    /// The reason is printed already, and the status set.
    #[error("stopped")]
    Reported,
    #[error("{0}")]
    BadInput(String),
    #[error(transparent)]
    Limit(#[from] LimitReached),
    /// What was found until this limit is printed already.
    #[error(transparent)]
    CutShort(LimitReached),
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

/// A decoded file, or a piece of one that starts at the beginning of a line.
pub(super) struct File {
    pub name: String,
    pub text: String,
    pub lines_before: usize,
}

pub(super) struct Context {
    pub options: Options,
    pub out: BufWriter<Stdout>,
    status: Status,
    messages: Messages,
    has_read_stdin: bool,
}

impl Context {
    pub fn new(options: Options) -> Self {
        let out = BufWriter::with_capacity(1 << 16, io::stdout());
        Self {
            options,
            out,
            status: Status::Ran,
            messages: Messages::default(),
            has_read_stdin: false,
        }
    }

    pub fn budget(&self) -> Budget {
        Budget::new(self.options.budget)
    }

    pub fn raise(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    /// Opens a file, or standard input for `-`. Gives its name for messages too.
    pub fn open(&mut self, path: &Path) -> Result<(String, Box<dyn Read + Send>), Stop> {
        if path != Path::new("-") {
            let name = path.display().to_string();
            let file = std::fs::File::open(path).map_err(|error| unreadable(&name, &error))?;
            Ok((name, Box::new(file)))
        } else if std::mem::replace(&mut self.has_read_stdin, true) {
            Err(Stop::BadInput(
                "only one of the files can be standard input; name a file for the other".into(),
            ))
        } else {
            Ok(("<stdin>".into(), Box::new(io::stdin())))
        }
    }

    /// Reads a file that should hold something.
    pub fn read(&mut self, path: &Path) -> Result<File, Stop> {
        let file = self.read_text(path)?;
        if file.text.trim().is_empty() {
            self.warn_of_emptiness(&file.name);
        }
        Ok(file)
    }

    pub fn read_text(&mut self, path: &Path) -> Result<File, Stop> {
        let (name, bytes) = self.read_bytes(path)?;
        self.decode(name, bytes)
    }

    /// Gives the file's name for messages too.
    pub fn read_bytes(&mut self, path: &Path) -> Result<(String, Vec<u8>), Stop> {
        let (name, reader) = self.open(path)?;
        let too_large =
            || LimitReached::new(MAX_FILE_BYTES >> 20, "MB in a file").after(format!("in {name}"));
        let size = std::fs::metadata(path).map_or(0, |metadata| metadata.len());
        if size > MAX_FILE_BYTES as u64 {
            return Err(too_large().into());
        }
        let mut bytes = Vec::with_capacity(size as usize + 1);
        reader
            .take(MAX_FILE_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| unreadable(&name, &error))?;
        if bytes.len() > MAX_FILE_BYTES {
            return Err(too_large().into());
        }
        Ok((name, bytes))
    }

    pub fn decode(&mut self, name: String, bytes: Vec<u8>) -> Result<File, Stop> {
        let decoded = text::decode(bytes, self.options.encoding.as_deref())
            .map_err(|error| Stop::BadInput(format!("{name}: {error}")))?;
        if let Some(encoding) = decoded.guessed {
            self.warn_of_guess(&name, encoding);
        }
        Ok(File { name, text: decoded.text, lines_before: 0 })
    }

    /// Reads and parses a rule file. Reports all its diagnostics, and stops if any is an error.
    pub fn load<T>(
        &mut self,
        path: &Path,
        parse: impl FnOnce(&str) -> Parsed<T>,
    ) -> Result<(T, File), Stop> {
        let file = self.read(path)?;
        let parsed = parse(&file.text);
        for diagnostic in &parsed.diagnostics {
            self.report(&file, diagnostic);
        }
        if parsed.diagnostics.iter().any(Diagnostic::is_error) {
            Err(Stop::Reported)
        } else {
            Ok((parsed.value, file))
        }
    }

    /// The same for a file that obeys `--rule-format`.
    pub fn load_rules<T>(
        &mut self,
        path: &Path,
        lower: fn(&Reading) -> Parsed<T>,
    ) -> Result<(T, File), Stop> {
        let format = self.options.rule_format;
        self.load(path, |text| lower(&rules::read(text, format)))
    }

    /// A reader that obeys `--tree-format` and `--dependencies`.
    pub fn trees<'a>(&self, file: &'a File) -> TreeReader<'a> {
        self.options.dialect().trees(&file.text)
    }

    /// Calls `each` on every tree of a file.
    pub fn for_each_tree(
        &mut self,
        path: &Path,
        each: impl FnMut(&mut Self, &ReadTree) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let file = self.read(path)?;
        self.for_each_read(&file, self.trees(&file), each)
    }

    /// Calls `each` on every tree of `reader`. A bad tree, or one on which `each` fails, is reported, and the others go on.
    pub fn for_each_read(
        &mut self,
        file: &File,
        reader: TreeReader,
        mut each: impl FnMut(&mut Self, &ReadTree) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let mut has_trees = file.text.trim().is_empty();
        for read in reader {
            has_trees |= read.as_ref().err().is_none_or(Diagnostic::is_error);
            match read {
                Ok(read) => {
                    let outcome = each(self, &read);
                    self.carry_on(file, read.span, outcome)?;
                }
                Err(diagnostic) => self.skip(file, &diagnostic)?,
            }
        }
        if !has_trees {
            self.report_lack_of_trees(file);
        }
        Ok(())
    }

    /// For a file in which every line was passed over.
    pub fn report_lack_of_trees(&mut self, file: &File) {
        let line = file.text.lines().find(|line| !line.trim().is_empty()).unwrap_or(&file.text);
        let hint = "all its lines were taken for comments or titles".into();
        self.report(file, &Diagnostic { hint, ..faults::no_tree(Span::of(line, &file.text)) });
    }

    /// Reports a failure on the one input at `span`, and passes on only what must end the command.
    pub fn carry_on(
        &mut self,
        file: &File,
        span: Span,
        outcome: Result<(), Stop>,
    ) -> Result<(), Stop> {
        match outcome {
            Err(Stop::Limit(limit)) => self.skip(file, &skipped(span, &limit)),
            Err(Stop::BadInput(message)) => {
                self.skip(file, &Diagnostic::error(span, message, "this input was skipped"))
            }
            Err(Stop::CutShort(limit)) => {
                self.report(file, &skipped(span, &limit));
                Ok(())
            }
            other => other,
        }
    }

    /// Reports why an input has no result, and gives it its line of JSON all the same.
    pub fn skip(&mut self, file: &File, diagnostic: &Diagnostic) -> Result<(), Stop> {
        if let Some(line) = error_line(diagnostic).filter(|_| self.options.json) {
            self.out.write_all(line.as_bytes())?;
        }
        self.report(file, diagnostic);
        Ok(())
    }

    /// Shows a diagnostic with its line on standard error, and raises the exit status to match.
    pub fn report(&mut self, file: &File, diagnostic: &Diagnostic) {
        self.raise(match diagnostic.severity {
            Severity::Warning => Status::Ran,
            Severity::Error => Status::BadInput,
            Severity::Limit => Status::Limit,
        });
        if let Some(message) = self.messages.take(file, diagnostic) {
            self.say(&message);
        }
    }

    pub fn warn(&mut self, message: &str) {
        self.say(&format!("warning: {message}"));
    }

    pub fn warn_of_emptiness(&mut self, file: &str) {
        self.warn(&format!("{file} is empty"));
    }

    pub fn warn_of_guess(&mut self, file: &str, encoding: &str) {
        let hint = "if that is wrong, use --encoding";
        self.warn(&format!("{file} is not UTF-8, so it was read as {encoding}; {hint}"));
    }

    pub fn say(&mut self, message: &str) {
        // Flushed first, so that on a terminal the message follows the output before it.
        _ = self.out.flush();
        _ = writeln!(io::stderr(), "{message}");
    }

    /// Prints `value` as one line of JSON.
    pub fn json(&mut self, value: &impl serde::Serialize) -> Result<(), Stop> {
        serde_json::to_writer(&mut self.out, value).map_err(io::Error::from)?;
        Ok(writeln!(self.out)?)
    }

    pub fn finish(mut self, outcome: Result<(), Stop>) -> ExitCode {
        match outcome.and_then(|()| Ok(self.out.flush()?)) {
            Ok(()) | Err(Stop::Reported) => {}
            Err(Stop::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
            Err(stop) => {
                self.raise(if matches!(stop, Stop::Limit(_)) {
                    Status::Limit
                } else {
                    Status::BadInput
                });
                self.say(&format!("error: {stop}"));
            }
        }
        for summary in std::mem::take(&mut self.messages).summaries() {
            self.say(&summary);
        }
        ExitCode::from(self.status as u8)
    }
}

/// The line of JSON for the input that `diagnostic` keeps from having a result, if it does.
pub(super) fn error_line(diagnostic: &Diagnostic) -> Option<String> {
    let line = || format!("{}\n", serde_json::json!({ "error": diagnostic.message }));
    (diagnostic.is_error() && !diagnostic.is_leftover).then(line)
}

/// Says that the input at `span` ran into a limit.
pub(super) fn skipped(span: Span, limit: &LimitReached) -> Diagnostic {
    let advice = if limit.is_budget() { "; --budget allows more work" } else { "" };
    Diagnostic::limit(span, limit, format!("this input was skipped{advice}"))
}

fn unreadable(name: &str, error: &io::Error) -> Stop {
    Stop::BadInput(format!("cannot read {name}: {error}"))
}
