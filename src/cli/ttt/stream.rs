//! Takes a treebank through worker threads in pieces, and prints the answers in the input's order.

use std::io::{IsTerminal, Write};
use std::path::Path;
use std::sync::mpsc::sync_channel;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::pieces::{Piece, Pieces};
use crate::cli::context::error_line;
use crate::cli::{Context, File, Stop};
use crate::collections::{HashSet, IndexMap};
use crate::text::{
    Decoder, Diagnostic, Dialect, Found, Notation, Span, misleading_label, start_of_comments,
};

/// Output beyond this is handed on before the piece is finished.
const MOST_BUFFERED: usize = 1 << 20;
const PROGRESS_AFTER: Duration = Duration::from_millis(500);

/// What came of some trees.
#[derive(Default)]
pub(super) struct Answer {
    pub output: String,
    /// Bad ones count too.
    has_trees: bool,
    has_dependencies: bool,
    pub about_trees: Vec<Diagnostic>,
    pub about_rules: Vec<Diagnostic>,
    pub totals: Totals,
}

/// What is counted over the whole file.
#[derive(Default)]
pub(super) struct Totals {
    /// The steps of each rule.
    pub fired: IndexMap<usize, usize>,
    /// The hits with each value.
    pub values: IndexMap<String, usize>,
}

/// How a file of trees is read.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub dialect: Dialect,
    pub threads: usize,
    /// Whether the output is the file itself, with each tree's answer in its place. A tree without
    /// an answer then stays.
    pub keeps_layout: bool,
    /// Whether each tree has a line of JSON, even one without an answer.
    pub has_json_lines: bool,
}

/// Some output, and with the last for a piece the rest of its answer and the piece itself.
type Delivery = (Vec<u8>, Option<(Answer, Piece)>);

/// Answers a piece, and says whether anyone is still listening. `each` is also given the stretch that its
/// answer takes the place of, if the layout is kept.
fn work(
    mut piece: Piece,
    has_json_lines: bool,
    each: &mut impl FnMut(&Piece, Found, Span, &mut Answer),
    mut deliver: impl FnMut(Delivery) -> bool,
) -> bool {
    let (mut answer, mut copied) = (Answer::default(), 0);
    let trees = std::mem::take(&mut piece.trees);
    let encoded = |output: &mut String| match (std::mem::take(output), &piece.verbatim) {
        (output, Some((_, encoding))) => encoding.encode(output),
        (output, None) => output.into_bytes(),
    };
    answer.has_trees =
        trees.iter().any(|tree| tree.as_ref().err().is_none_or(Diagnostic::is_error));
    answer.has_dependencies =
        trees.iter().flatten().any(|found| found.notation == Notation::Conllu);
    for tree in trees {
        let earlier_messages = answer.about_trees.len();
        match tree {
            Ok(found @ Found { mut span, .. }) => {
                if found.notation == Notation::Conllu && piece.verbatim.is_some() {
                    span.start = copied + start_of_comments(&piece.file.text[copied..span.start]);
                }
                answer
                    .output
                    .extend(piece.verbatim.as_ref().map(|(text, _)| &text[copied..span.start]));
                let before = answer.output.len();
                each(&piece, found, span, &mut answer);
                copied = if answer.output.len() > before { span.end } else { span.start };
            }
            Err(diagnostic) => answer.about_trees.push(diagnostic),
        }
        if has_json_lines {
            answer
                .output
                .extend(answer.about_trees[earlier_messages..].iter().find_map(error_line));
        }
        if answer.output.len() > MOST_BUFFERED && !deliver((encoded(&mut answer.output), None)) {
            return false;
        }
    }
    answer.output.extend(piece.verbatim.as_ref().map(|(text, _)| &text[copied..]));
    deliver((encoded(&mut answer.output), Some((answer, piece))))
}

struct Printer<'a> {
    context: &'a mut Context,
    rules: &'a File,
    /// What is said once about the rules, if the trees are in CoNLL.
    misleading: Option<Diagnostic>,
    warned: HashSet<(Span, String)>,
    totals: Totals,
    /// It draws only on a terminal.
    progress: ProgressBar,
    began: Instant,
    bytes: u64,
    has_trees: bool,
    /// The first piece that is not blank, for as long as no tree has come.
    passed_over: Option<File>,
}

/// A warning about a rule is shown once, however many trees give it.
fn key(diagnostic: &Diagnostic) -> (Span, String) {
    (diagnostic.span, diagnostic.message.clone())
}

impl Printer<'_> {
    fn print(&mut self, delivery: Delivery) -> Result<(), Stop> {
        if self.began.elapsed() <= PROGRESS_AFTER {
            return self.write(delivery);
        }
        self.progress.set_position(self.bytes);
        // Taking the bar away makes it flicker, so it goes only for what reaches the terminal.
        let has_messages = delivery.1.as_ref().is_some_and(|(answer, piece)| {
            !answer.about_trees.is_empty()
                || answer.about_rules.iter().any(|problem| !self.warned.contains(&key(problem)))
                || piece.guessed.is_some()
        });
        if has_messages || std::io::stdout().is_terminal() {
            self.progress.clone().suspend(|| self.write(delivery))
        } else {
            self.write(delivery)
        }
    }

    fn write(&mut self, (output, rest): Delivery) -> Result<(), Stop> {
        self.context.out.write_all(&output)?;
        self.context.out.flush()?;
        let Some((answer, Piece { file, guessed, fault, .. })) = rest else { return Ok(()) };
        self.bytes += file.text.len() as u64;
        self.has_trees |= answer.has_trees;
        if let Some(encoding) = guessed {
            self.context.warn_of_guess(&file.name, encoding);
        }
        if answer.has_dependencies
            && let Some(warning) = self.misleading.take()
        {
            self.context.report(self.rules, &warning);
        }
        for diagnostic in &answer.about_trees {
            self.context.report(&file, diagnostic);
        }
        for diagnostic in &answer.about_rules {
            if self.warned.len() < 1_000 && self.warned.insert(key(diagnostic)) {
                self.context.report(self.rules, diagnostic);
            }
        }
        for (rule, count) in answer.totals.fired {
            *self.totals.fired.entry(rule).or_default() += count;
        }
        for (value, count) in answer.totals.values {
            *self.totals.values.entry(value).or_default() += count;
        }
        if !self.has_trees && !file.text.trim().is_empty() {
            self.passed_over.get_or_insert(file);
        }
        fault.map_or(Ok(()), Err)
    }
}

/// Gives every tree of `path` to a function made by `worker`.
pub(super) fn for_each_tree<W: FnMut(&Piece, Found, Span, &mut Answer)>(
    context: &mut Context,
    rules: &File,
    path: &Path,
    reading @ Reading { dialect, threads, keeps_layout, has_json_lines }: Reading,
    worker: impl Fn() -> W + Sync,
) -> Result<Totals, Stop> {
    let (name, reader) = context.open(path)?;
    let mut decoder = Decoder::new(context.options.encoding.as_deref())
        .map_err(|error| Stop::BadInput(error.to_string()))?;
    decoder.verbatim = keeps_layout.then(String::new);
    let mut pieces = Pieces::new(name.clone(), reader, decoder, dialect);
    let size = std::fs::metadata(path)
        .ok()
        .filter(|metadata| metadata.is_file())
        .map(|metadata| metadata.len());
    let template = if size.is_some() {
        "{wide_bar} {bytes} of {total_bytes}, {eta} left"
    } else {
        "{spinner} {bytes}"
    };
    let progress = size.map_or_else(ProgressBar::no_length, ProgressBar::new);
    progress.set_style(
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let mut printer = Printer {
        context,
        rules,
        misleading: misleading_label(&rules.text, dialect.dependencies),
        warned: Default::default(),
        totals: Default::default(),
        progress,
        began: Instant::now(),
        bytes: 0,
        has_trees: false,
        passed_over: None,
    };
    let mut outcome = Ok(());
    if threads == 1 {
        let mut each = worker();
        let mut deliver = |delivery| {
            outcome = printer.print(delivery);
            outcome.is_ok()
        };
        _ = pieces.all(|piece| work(piece, has_json_lines, &mut each, &mut deliver));
    } else {
        outcome = in_parallel(pieces, reading, &worker, &mut printer);
    }
    printer.progress.finish_and_clear();
    match &printer.passed_over {
        _ if outcome.is_err() || printer.has_trees => {}
        Some(file) => printer.context.report_lack_of_trees(file),
        None => printer.context.warn_of_emptiness(&name),
    }
    outcome.map(|()| printer.totals)
}

/// Pieces are dealt to the workers in turn and collected in the same turn, which keeps their order.
fn in_parallel<W: FnMut(&Piece, Found, Span, &mut Answer)>(
    pieces: Pieces,
    Reading { threads, has_json_lines, .. }: Reading,
    worker: &(impl Fn() -> W + Sync),
    printer: &mut Printer,
) -> Result<(), Stop> {
    let cannot_start =
        |error| Stop::BadInput(format!("cannot start a thread: {error}; try --threads 1"));
    std::thread::scope(|scope| {
        let (mut inboxes, mut outboxes) = (Vec::new(), Vec::new());
        for _ in 0..threads {
            let ((inbox, pieces), (deliveries, outbox)) =
                (sync_channel::<Piece>(1), sync_channel(1));
            let serve = move || {
                let mut each = worker();
                pieces.into_iter().all(|piece| {
                    work(piece, has_json_lines, &mut each, |delivery| {
                        deliveries.send(delivery).is_ok()
                    })
                })
            };
            std::thread::Builder::new().spawn_scoped(scope, serve).map_err(cannot_start)?;
            inboxes.push(inbox);
            outboxes.push(outbox);
        }
        let deal =
            move || pieces.enumerate().all(|(i, piece)| inboxes[i % threads].send(piece).is_ok());
        std::thread::Builder::new().spawn_scoped(scope, deal).map_err(cannot_start)?;
        let mut turn = 0;
        while let Ok(delivery) = outboxes[turn % threads].recv() {
            turn += usize::from(delivery.1.is_some());
            printer.print(delivery)?;
        }
        Ok(())
    })
}
