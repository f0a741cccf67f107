//! The contract between a bench and the shell. A bench answers in plain data; the page, the
//! exports, the expectations and the exercises are the same code for all of them.
//!
//! [`Bench::load`] makes a [`Program`] from the rule texts. A program gives a quick [`Verdict`] on
//! every input, and a [`Run`] with steps for the one in view. A run gives a [`Frame`] for any step.

pub(crate) mod glossary;
mod hits;
mod info;
pub(crate) mod names;
mod panel;
mod phrases;
pub(crate) mod preview;
mod route;
mod settings;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod typing;

use std::rc::Rc;

pub(crate) use hits::*;
pub(crate) use info::*;
pub(crate) use panel::*;
pub(crate) use phrases::*;
pub(crate) use route::*;
use serde::{Deserialize, Serialize};
pub(crate) use settings::*;

pub(crate) use crate::blame::Cause;
use crate::collections::{IndexMap, sort_by_number};
use crate::document::{Editor, Place, Settings, Workspace};
use crate::draw::{Colour, Figure, Lens, Scene, Tone};
use crate::limits::{Budget, LimitReached};
use crate::prose::on_line;
use crate::rules::{self, Reading, Understanding};
use crate::text::{Columns, Diagnostic, Dialect, LineIndex, Parsed, Span, TreeReader, WordOrder};
use crate::tree::{NodeId, Shape};

/// The texts and options that a program is made from.
#[derive(Clone, Copy)]
pub(crate) struct Source<'a> {
    pub rules: &'a str,
    pub second: &'a str,
    pub from: &'a str,
    pub to: &'a str,
    pub options: &'a Settings,
    /// What the first line of the inputs declares.
    pub columns: Option<Columns>,
}

impl<'a> Source<'a> {
    #[cfg(test)]
    pub fn of(rules: &'a str, options: &'a Settings) -> Self {
        Self { rules, second: "", from: "", to: "", options, columns: None }
    }

    /// How its inputs are read.
    pub fn dialect(&self) -> Dialect {
        Dialect { columns: self.columns, ..dialect(self.options) }
    }

    /// Puts its line before the name of each rule, for a notation in which they have only their text.
    pub fn name_by_line(&self, rules: &mut [Rule]) {
        let texts = [self.rules, self.second].map(|text| (text, LineIndex::new(text)));
        for rule in rules {
            let (text, lines) = &texts[usize::from(rule.editor == Editor::Second)];
            rule.name = on_line(lines.line_and_column(text, rule.span.start).0, &rule.name);
        }
    }

    /// Whether the second editor holds more than comments that start with one of `comments`.
    pub fn has_second(&self, comments: &[char]) -> bool {
        has_content(self.second, comments)
    }
}

/// Whether `text` holds more than comments that start with one of `comments`.
pub(crate) fn has_content(text: &str, comments: &[char]) -> bool {
    text.lines().map(str::trim).any(|line| !line.is_empty() && !line.starts_with(comments))
}

/// Collects what loading has to say, and what each text was taken for where that can be in doubt.
#[derive(Default)]
pub(crate) struct Report(pub Vec<(Editor, Diagnostic)>, pub Vec<(Editor, Understanding)>);

impl Report {
    /// Files the diagnostics under `editor`, and hands the value on.
    pub fn take<T>(&mut self, editor: Editor, parsed: Parsed<T>) -> T {
        self.0.extend(parsed.diagnostics.into_iter().map(|diagnostic| (editor, diagnostic)));
        parsed.value
    }

    /// Reads an editor's text, and files what it was taken for.
    pub fn read<'a>(&mut self, editor: Editor, text: &'a str) -> Reading<'a> {
        let reading = rules::read(text, None);
        self.1.push((editor, reading.understanding.clone()));
        reading
    }

    pub fn add(&mut self, editor: Editor, diagnostic: Diagnostic) {
        self.0.push((editor, diagnostic));
    }

    pub fn has_errors(&self) -> bool {
        self.0.iter().any(|(_, diagnostic)| diagnostic.is_error())
    }
}

/// Why an input got no verdict or run.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// The span is within the one input's text.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    #[error(transparent)]
    Limit(#[from] LimitReached),
    /// Anything else, as a sentence without its full stop.
    #[error("{0}")]
    Refused(String),
}

pub(crate) trait Bench {
    /// Whether `text` is in this bench's rule notation rather than another's, or trees.
    /// It looks at the first few rules only, and forgives mistakes.
    fn recognises(&self, text: &str) -> bool;

    /// Whether `text` is surely this bench's, even if another recognises it too.
    fn claims(&self, _text: &str) -> bool {
        false
    }

    /// The technical words of its captions and panels, in the format of [`glossary`].
    fn glossary(&self) -> &'static str;

    /// Every name in `part` of a rule text, whatever mistakes it has. `whole` is that text, or its start.
    fn mentions<'a>(&self, part: &'a str, whole: &str) -> Vec<names::Mention<'a>> {
        names::in_term_rules(part, whole)
    }

    /// Cuts the input editor's text into inputs. Each is later handed over by itself.
    fn inputs(&self, text: &str, options: &Settings) -> Parsed<Vec<Span>> {
        tree_spans(dialect(options).trees(text))
    }

    /// The input's sentence for the list, if it has one.
    fn preview(&self, input: &str, dialect: Dialect) -> Option<String> {
        preview::of_tree(input, dialect)
    }

    /// Sets the options that a file of `inputs` calls for, when it is opened for these rules.
    fn suit_options(&self, _rules: &str, _inputs: &str, _options: &mut Settings) {}

    /// If a file of rules holds a second machine, a text for the second editor.
    fn second_in(&self, _rules: &str) -> Option<String> {
        None
    }

    /// Reads the rules. If the report gets an error the shell keeps its last picture, and `None` will do.
    /// Leave slow work, such as a composition, to `verdict` and `run`, which have budgets.
    fn load(&self, source: Source, report: &mut Report) -> Option<Rc<dyn Program>>;

    /// Judges an exercise exactly, where that is decidable.
    fn equivalence(
        &self,
        _attempt: Source,
        _model: Source,
        _budget: &mut Budget,
    ) -> Result<Equivalence, Failure> {
        Ok(Equivalence::Undecided)
    }
}

#[derive(Debug, PartialEq)]
pub(crate) enum Equivalence {
    Equivalent,
    /// With a smallest input on which the two differ.
    Different(String),
    /// The shell then compares them on samples.
    Undecided,
}

/// A stretch of the input editor. One that is no input keeps its place among them, with its mistake.
pub(crate) type Input = (Span, Option<Diagnostic>);

/// All that [`Bench::inputs`] found, in order, and its warnings.
pub(crate) fn with_mistakes(parsed: Parsed<Vec<Span>>) -> (Vec<Input>, Vec<Diagnostic>) {
    let (errors, warnings): (Vec<_>, _) =
        parsed.diagnostics.into_iter().partition(Diagnostic::is_error);
    let mut inputs = Vec::from_iter(parsed.value.into_iter().map(|span| (span, None)));
    if !errors.is_empty() {
        inputs.extend(errors.into_iter().map(|error| (error.span, Some(error))));
        sort_by_number(&mut inputs, |(span, _)| span.start as i128);
    }
    (inputs, warnings)
}

/// Where each tree of a reader is, with its diagnostics.
pub(crate) fn tree_spans(reader: TreeReader) -> Parsed<Vec<Span>> {
    let (mut spans, mut diagnostics) = (Vec::new(), Vec::new());
    for read in reader {
        match read {
            Ok(read) => spans.push(read.span),
            Err(diagnostic) => diagnostics.push(diagnostic),
        }
    }
    Parsed::new(spans, diagnostics)
}

pub(crate) trait Program {
    /// Every rule of both editors. `Tags::rule`, `Verdict::fired` and `Frame::rules` are positions in this list.
    fn rules(&self) -> Vec<Rule>;

    /// What the inputs are called, if not as [`Info::input_title`] has it.
    fn input_title(&self) -> Option<&'static str> {
        None
    }

    /// The toolbar above the canvas.
    fn controls(&self) -> Vec<Control> {
        Vec::new()
    }

    /// Short facts about the rules, shown under their editor.
    fn badges(&self) -> Vec<(Editor, Entry)> {
        Vec::new()
    }

    /// An option that points at rules, with the value that keeps it on the same ones, if that is
    /// not the value it has. `before` has the rules before the edit that led here, if one did.
    fn restated(&self, _before: &[Rule]) -> Option<(&'static str, String)> {
        None
    }

    /// Whether the second editor has rules that play no part in this mode. A lesson folds them away.
    fn has_idle_second(&self) -> bool {
        false
    }

    /// How these rules read an input, on a bench where that depends on their notation.
    fn reading(&self, _input: &str) -> Option<String> {
        None
    }

    /// What else to do when the reader picks an input from the list.
    fn on_choosing_input(&self) -> Option<Action> {
        None
    }

    /// The result for one input, without steps. It is called for thousands of inputs after each edit.
    fn verdict(&self, input: &str, budget: &mut Budget) -> Result<Verdict, Failure>;

    /// Whether all outputs of all inputs are well formed. If not, the one result is an input that shows it.
    fn typecheck(&self, _budget: &mut Budget) -> Result<Verdict, Failure> {
        Err(Failure::Refused(
            "only a transducer with an output language can be type checked".into(),
        ))
    }

    /// Those of the verdict's hits whose positions are `wanted`, with about `most` bytes of each text.
    fn hits(
        &self,
        _input: &str,
        _wanted: &dyn Fn(usize) -> bool,
        _most: usize,
        _budget: &mut Budget,
    ) -> Result<Hits, Failure> {
        Ok(Hits::default())
    }

    /// Of a variable in a [`Found`].
    fn variable_name(&self, _variable: usize) -> &str {
        ""
    }

    /// Why `input` is rejected, for Shrink to keep. It is apart from the verdict because finding it
    /// takes longer, and only one input at a time needs it.
    fn cause(&self, _input: &str, _budget: &mut Budget) -> Result<Cause, Failure> {
        Ok(Cause::default())
    }

    /// What an exercise may require of the rules in the first editor.
    fn traits(&self, _budget: &mut Budget) -> Result<Traits, Failure> {
        Ok(Traits::default())
    }

    /// Whether `context` is accepted with each of two states in its hole.
    fn accepts_in_hole(
        &self,
        _context: &str,
        _states: [&str; 2],
        _budget: &mut Budget,
    ) -> Result<[bool; 2], Failure> {
        Err(Failure::Refused("only an automaton has states that a context can tell apart".into()))
    }

    /// What can be exported besides the pictures and the table of results.
    fn products(&self) -> Products {
        Products::default()
    }

    /// The best result, for [`Products::treebank`].
    fn rewritten(
        &self,
        input: &str,
        dialect: Dialect,
        budget: &mut Budget,
    ) -> Result<Rewritten, Failure> {
        Ok(Rewritten::best(self.verdict(input, budget)?, dialect))
    }

    /// The text of a rule file, for [`Products::composition`].
    fn composition(&self) -> Result<String, Failure> {
        Err(Failure::Refused("Only two transducers have a composition".into()))
    }

    /// The run to show. `input` is `None` if there are no inputs; show something useful even so.
    fn run(
        self: Rc<Self>,
        input: Option<&str>,
        picks: &Settings,
        budget: &mut Budget,
    ) -> Result<Box<dyn Run>, Failure>;

    /// About `count` small inputs that exercise these rules, most of them accepted. Exercises are judged on them.
    fn samples(&self, random: &mut fastrand::Rng, count: usize) -> Vec<String>;
}

#[derive(Default)]
pub(crate) struct Traits {
    /// `None` if the notation has none.
    pub states: Option<usize>,
    /// The words for the notation, the most exact first.
    pub notations: &'static [&'static str],
    /// The properties that hold, such as "deterministic".
    pub properties: Vec<&'static str>,
}

/// The files that only some programs can give.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Products {
    /// The results are trees, which can take the places of the inputs.
    pub treebank: bool,
    pub composition: bool,
}

/// What takes the place of an input in a treebank.
pub(crate) enum Rewritten {
    /// The export gives it the layout of the input, so that the first download has no code for that.
    Tree(String, Dialect),
    InLayout(String),
    /// There is no result, as these words of the verdict say.
    Lacking(String),
}

impl Rewritten {
    pub fn best(verdict: Verdict, dialect: Dialect) -> Self {
        let best = verdict.results.into_iter().next();
        best.map_or(Self::Lacking(verdict.words), |best| Self::Tree(best, dialect))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub editor: Editor,
    pub span: Span,
    pub name: String,
    /// Switched off by the reader.
    pub off: bool,
    /// What a click in the gutter beside the rule does.
    pub toggle: Option<Action>,
    /// Of what a rule with a switch says, to know it again after an edit.
    pub digest: u64,
}

impl Rule {
    pub fn new(editor: Editor, span: Span, name: impl Into<String>) -> Self {
        Self { editor, span, name: name.into(), off: false, toggle: None, digest: 0 }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Verdict {
    /// Accepted, covered, translated, changed, matched or analysed, as the bench has it.
    pub accepted: bool,
    /// A few words for the list of inputs: "cost 10", "3 outputs", "no cover".
    pub words: String,
    /// The outputs, best first, each on one line and without its weight. `gives` in an expectation means
    /// the first; exercises compare them as sets. Order ties by their text, so that reordering rules changes nothing.
    pub results: Vec<String>,
    /// Whether the second editor's rules accept it too, where the two are compared.
    pub by_second: Option<bool>,
    /// Set if the run was given up, so that the input is neither accepted nor rejected.
    pub stopped: Option<LimitReached>,
    /// Each rule that was used, with how often.
    pub fired: Vec<(usize, usize)>,
    /// A search's hits, of which [`Program::hits`] tells more.
    pub hits: Vec<Found>,
    /// What running revealed about the rules, such as a cycle. Equal ones from many inputs are shown once.
    pub warnings: Vec<(Editor, Diagnostic)>,
}

impl Verdict {
    /// For whoever acts on it, and has no use for how far the run got.
    pub fn finished(self) -> Result<Self, Failure> {
        self.stopped.clone().map_or(Ok(self), |limit| Err(limit.into()))
    }
}

/// Counts the uses of each rule, for [`Verdict::fired`].
#[derive(Default)]
pub(crate) struct Tally(pub IndexMap<usize, usize>);

impl Tally {
    pub fn of(rules: impl IntoIterator<Item = usize>) -> Self {
        let mut tally = Self::default();
        tally.add(rules);
        tally
    }

    pub fn add(&mut self, rules: impl IntoIterator<Item = usize>) {
        rules.into_iter().for_each(|rule| *self.0.entry(rule).or_default() += 1);
    }

    pub fn counts(self) -> Vec<(usize, usize)> {
        self.0.into_iter().collect()
    }
}

pub(crate) trait Run {
    /// The result in one line, with `Good`, `Bad` or `Plain`. It does not depend on the step.
    fn summary(&self) -> (Tone, String);

    /// Whether the run ended at a limit, and shows only the steps until then.
    fn stopped(&self) -> bool {
        false
    }

    /// At least 1. The page opens on the last step, so that one shows the finished result.
    fn steps(&self) -> usize;

    /// Named stretches of the timeline, each with its first step.
    fn phases(&self) -> Vec<(String, usize)> {
        Vec::new()
    }

    /// Where Play and Next halt, if not at every step. Each step is in exactly one stop, and the
    /// last one is the last stop.
    fn stops(&self) -> Vec<Stop> {
        Vec::new()
    }

    /// It is called on every step, click and keystroke: page long lists, and draw through `at.lens`.
    fn frame(&self, at: &At) -> Frame;

    /// If the reader has chosen another result than the best: the title and text of the best, and of that one.
    fn rivals(&self) -> Option<[(String, String); 2]> {
        None
    }

    /// In predict mode, what to ask before `step` is shown.
    fn question(&self, _step: usize) -> Option<Question> {
        None
    }

    /// Carries out an [`Action::Command`], for work too costly to do for every frame.
    fn command(&self, name: &CommandName, _budget: &mut Budget) -> Result<Action, Failure> {
        Err(name.refusal())
    }
}

/// What the reader is looking at within a run.
pub(crate) struct At<'a> {
    /// Less than `Run::steps`.
    pub step: usize,
    /// Whether the introduction to the step's phase is in view instead.
    pub is_introduction: bool,
    /// Whether the reader is predicting, so that nothing may give later steps away.
    pub predicts: bool,
    /// The numbers of the [`crate::draw::Tags::probe`] that is pointed at. They may be stale.
    pub probe: Option<(usize, usize)>,
    pub(crate) place: &'a Place,
    pub(crate) nodes_in_view: usize,
}

impl<'a> At<'a> {
    pub(crate) fn new(run: &dyn Run, place: &'a Place, nodes_in_view: usize) -> Self {
        let route = Route { steps: run.steps(), stops: &run.stops() };
        let Moment { step, is_introduction } = route.moment_of(place);
        Self { step, is_introduction, predicts: false, probe: None, place, nodes_in_view }
    }

    /// Values set by `Slot::Focus`. They may be stale or come from a link, so check them.
    pub fn focus(&self) -> &Settings {
        &self.place.focus
    }

    /// The selected node, if it is in the picture called `picture`, whose tree is `shape`.
    pub fn selected(&self, picture: &str, shape: &Shape) -> Option<NodeId> {
        self.place
            .selection
            .as_ref()
            .filter(|selection| selection.picture == picture)
            .and_then(|selection| shape.node(selection.node))
    }

    /// Centres a large tree on the selected node, or else on `current`.
    pub fn lens(&self, picture: &str, shape: &Shape, current: NodeId) -> Lens {
        Lens { centre: self.selected(picture, shape).unwrap_or(current), nodes: self.nodes_in_view }
    }
}

#[derive(Default)]
pub(crate) struct Frame {
    /// A few plain sentences, made from the step's data, that a student could read aloud.
    pub caption: String,
    pub figure: Figure,
    /// The inspector, from the top. Put what matters at this step or node first.
    pub panels: Vec<Panel>,
    /// The rules that this step uses, marked in the editor.
    pub rules: Vec<usize>,
    /// Other stretches of rule text to mark, such as a variable in its colour or the part that failed.
    pub highlights: Vec<(Editor, Span, Highlight)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Highlight {
    Current,
    Failed,
    Tint(Colour),
}

/// The shell shuffles the choices.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Question {
    pub prompt: String,
    pub right: String,
    /// One to four plausible mistakes, each with a sentence on why it is wrong.
    pub wrong: Vec<(String, String)>,
    /// The picture and the number of the node that it is about.
    pub node: Option<(String, usize)>,
    /// What it is about, if that is not on the canvas.
    pub scene: Option<Scene>,
}

impl Question {
    /// Keeps the first four wrong answers that read differently from the right one and from each
    /// other. With none of those there is nothing to ask.
    pub fn new(
        prompt: impl Into<String>,
        right: String,
        answers: impl IntoIterator<Item = (String, String)>,
    ) -> Option<Self> {
        let mut wrong: Vec<(String, String)> = Vec::new();
        for (answer, why) in answers {
            if answer != right && wrong.iter().all(|other| other.0 != answer) {
                wrong.push((answer, why));
            }
            if wrong.len() == 4 {
                break;
            }
        }
        (!wrong.is_empty()).then(|| Self {
            prompt: prompt.into(),
            right,
            wrong,
            node: None,
            scene: None,
        })
    }

    pub fn about(self, picture: &str, node: NodeId) -> Self {
        Self { node: Some((picture.into(), node.index())), ..self }
    }
}

/// The tone of a thing that may be what the step is about.
pub(crate) fn current_if(is_current: bool) -> Tone {
    if is_current { Tone::Current } else { Tone::Plain }
}

impl Workspace {
    pub(crate) fn source(&self) -> Source<'_> {
        let Self { rules, second, from, to, options, .. } = self;
        Source { rules, second, from, to, options, columns: Columns::in_text(&self.input) }
    }

    pub(crate) fn dialect(&self) -> Dialect {
        self.source().dialect()
    }

    pub(crate) fn word_order(&self, input: Option<&str>) -> WordOrder {
        preview::word_order(input.unwrap_or_default(), self.dialect())
    }

    /// The bench's frame, drawn as the reader likes it. `order` is that of the run's input.
    pub(crate) fn frame(&self, run: &dyn Run, at: &At, order: &WordOrder) -> Frame {
        let mut frame = run.frame(at);
        self.style(&mut frame.figure, order);
        frame
    }

    pub(crate) fn style(&self, figure: &mut Figure, order: &WordOrder) {
        figure.words_on_baseline |= BASELINE.is_on(&self.options);
        figure.order_words(order, ARCS.get(&self.options) != Some(false));
    }
}
