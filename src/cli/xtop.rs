use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::json;

use super::{Context, File, Stop};
use crate::prose::counted;
use crate::text::{Diagnostic, Parsed};
use crate::tiburon::{FileKind, check_type, file_kind};
use crate::tree::Tree;
use crate::xtop::{self, Cascade, Forest, Grammar, Output, Property, Semiring, Transducer};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Run trees through a transducer, or through several in turn
    #[command(
        override_usage = "treelab xtop apply [OPTIONS] <TRANSDUCER>... <TREES>",
        after_help = "Examples:\n  treelab xtop apply translate.xr trees.txt -k 5\n  \
                      treelab xtop apply first.xr second.xr trees.txt --unique"
    )]
    Apply {
        /// The transducers in the order they run, and then the trees
        #[arg(required = true, num_args = 2..)]
        files: Vec<PathBuf>,
        /// Take the trees as outputs, and find the inputs
        #[arg(long)]
        backward: bool,
        #[command(flatten)]
        listing: Listing,
    },
    /// Make one transducer that does the first and then the second
    #[command(after_help = "Example:\n  treelab xtop compose first.xr second.xr > both.xr")]
    Compose {
        /// A tree-to-tree transducer
        first: PathBuf,
        /// The transducer that reads its outputs
        second: PathBuf,
        #[command(flatten)]
        weights: Weights,
    },
    /// List the best trees of a regular tree grammar
    #[command(after_help = "Example:\n  treelab xtop kbest grammar.rtg -k 100")]
    Kbest {
        /// The grammar
        grammar: PathBuf,
        #[command(flatten)]
        listing: Listing,
    },
    /// Say whether a transducer is linear, nondeleting, deterministic and epsilon-free
    #[command(after_help = "Example:\n  treelab xtop check translate.xr")]
    Check {
        /// A transducer; a grammar or a file of trees is only read and counted
        file: PathBuf,
    },
    /// Print the automaton of the trees that have an output, in Timbuk's format
    #[command(after_help = "Example:\n  treelab xtop domain translate.xr > domain.timbuk")]
    Domain {
        /// The transducer
        transducer: PathBuf,
        /// Trees whose symbols may stand in deleted subtrees, besides the transducer's own
        trees: Option<PathBuf>,
        #[command(flatten)]
        weights: Weights,
    },
}

#[derive(clap::Args)]
pub(super) struct Listing {
    /// How many results to list
    #[arg(short, value_name = "N", default_value_t = 10)]
    k: usize,
    /// List each output once, with the weights of its derivations summed
    #[arg(long)]
    unique: bool,
    #[command(flatten)]
    weights: Weights,
}

#[derive(clap::Args)]
pub(super) struct Weights {
    /// How weights combine
    #[arg(long, default_value = "real")]
    semiring: SemiringName,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SemiringName {
    /// Weights multiply, and the largest is best
    Real,
    /// Weights add up, and the smallest is best
    Tropical,
}

impl Weights {
    fn semiring(&self) -> Semiring {
        match self.semiring {
            SemiringName::Real => Semiring::Real,
            SemiringName::Tropical => Semiring::Tropical,
        }
    }
}

pub(super) fn run(command: Command, context: &mut Context) -> Result<(), Stop> {
    match command {
        Command::Apply { files, backward, listing } => apply(&files, backward, &listing, context),
        Command::Compose { first, second, weights } => {
            compose(&first, &second, weights.semiring(), context)
        }
        Command::Kbest { grammar, listing } => {
            let (grammar, file) = context.load(&grammar, Grammar::parse)?;
            let forest = grammar.forest(listing.weights.semiring(), &mut context.budget());
            let files = [file];
            let forest = forest.map_err(|error| stop(error, &files, context))?;
            list(&forest, &listing, None, &files, context)
        }
        Command::Check { file } => check(&file, context),
        Command::Domain { transducer, trees, weights } => {
            let (transducer, _) = context.load(&transducer, Transducer::parse)?;
            let samples = match trees {
                Some(path) => context.load(&path, all_trees)?.0,
                None => Vec::new(),
            };
            let domain = transducer.domain(&samples, weights.semiring(), &mut context.budget())?;
            Ok(write!(context.out, "{domain}")?)
        }
    }
}

/// Reports a refusal at its rule.
fn stop(error: xtop::Error, files: &[File], context: &mut Context) -> Stop {
    match error {
        xtop::Error::Limit(limit) => limit.into(),
        xtop::Error::Refused { transducer, diagnostic } => {
            context.report(&files[transducer], &diagnostic);
            Stop::Reported
        }
    }
}

fn apply(
    paths: &[PathBuf],
    backward: bool,
    listing: &Listing,
    context: &mut Context,
) -> Result<(), Stop> {
    let [rules @ .., trees] = paths else { return Ok(()) };
    let loaded = rules.iter().map(|path| context.load(path, Transducer::parse));
    let (transducers, files): (Vec<_>, Vec<_>) = loaded.collect::<Result<_, _>>()?;
    let (first, rest, semiring) = (&transducers[0], &transducers[1..], listing.weights.semiring());
    let cascade = if backward {
        Cascade::backward(first, rest, semiring, &mut context.budget())
    } else {
        Cascade::forward(first, rest, semiring)
    };
    let cascade = cascade.map_err(|error| stop(error, &files, context))?;
    let trees = context.read(trees)?;
    if let Some(error) = check_type(&trees.text) {
        context.report(&trees, &error);
        return Err(Stop::Reported);
    }
    let reader = context.trees(&trees).in_tiburon_spelling();
    context.for_each_read(&trees, reader, |context, read| {
        let listed = match cascade.apply(&read.tree, &mut context.budget()) {
            Ok(forest) => {
                // A cascade has a node of the input to blame only if its first stage fails.
                let alone = (forest.is_empty() && !rest.is_empty() && !backward)
                    .then(|| first.apply(&read.tree, semiring, &mut context.budget()).ok());
                let alone = alone.flatten();
                let stuck = why_stuck(alone.as_ref().unwrap_or(&forest), &read.tree);
                list(&forest, listing, stuck, &files, context)
            }
            Err(error) => Err(stop(error, &files, context)),
        };
        match listed {
            Err(Stop::Reported) => {
                Err(Stop::BadInput("there is no exact answer for this tree".into()))
            }
            Ok(()) if !context.options.json => Ok(writeln!(context.out)?),
            other => other,
        }
    })
}

#[derive(Serialize)]
struct Results<'a> {
    results: Vec<Weighted<'a>>,
    /// Only with `--unique`.
    #[serde(skip_serializing_if = "Option::is_none")]
    proved_best: Option<bool>,
    #[serde(flatten)]
    stuck: Option<Stuck>,
}

#[derive(Serialize)]
struct Stuck {
    stuck: String,
    stuck_at: String,
}

fn why_stuck(forest: &Forest, input: &Tree) -> Option<Stuck> {
    let found = forest.stuck(input)?;
    let stuck = found.describe(&forest.transducer, input);
    Some(Stuck { stuck, stuck_at: input.address(found.blame.node) })
}

#[derive(Serialize)]
struct Weighted<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    tree: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    string: Option<&'a str>,
    weight: f64,
    /// Only where a real weight is too small or too large for a floating-point number.
    #[serde(skip_serializing_if = "Option::is_none")]
    log_weight: Option<f64>,
}

/// Prints the best results. If there are none, `stuck` may say why.
fn list(
    forest: &Forest,
    listing: &Listing,
    stuck: Option<Stuck>,
    files: &[File],
    context: &mut Context,
) -> Result<(), Stop> {
    let budget = &mut context.budget();
    let found = if listing.unique {
        forest.distinct(listing.k, budget).map(|it| (it.outputs, Some(it.proved_best)))
    } else {
        forest.best(listing.k, budget).map(|outputs| (outputs, None))
    };
    let (outputs, proved_best) = found.map_err(|error| stop(error, files, context))?;
    if context.options.json {
        let (words, real) = (forest.makes_strings(), listing.weights.semiring() == Semiring::Real);
        let results = outputs.iter().map(|output| weighted(output, words, real)).collect();
        return context.json(&Results { results, proved_best, stuck });
    }
    for output in &outputs {
        writeln!(context.out, "{output} # {}", output.shown_weight())?;
    }
    if forest.is_empty() {
        writeln!(
            context.out,
            "% no output{}",
            stuck.map(|why| format!(": {}", why.stuck)).unwrap_or_default()
        )?;
    } else if proved_best == Some(false) {
        writeln!(
            context.out,
            "% the weights are exact, but an output with many poor derivations may be missing"
        )?;
    }
    Ok(())
}

fn weighted(output: &Output, words: bool, real: bool) -> Weighted<'_> {
    let (text, weight) = (Some(output.text()), output.weight());
    let log_weight = (real && !weight.is_normal()).then_some(-output.cost);
    Weighted { tree: text.filter(|_| !words), string: text.filter(|_| words), weight, log_weight }
}

fn compose(
    first: &Path,
    second: &Path,
    semiring: Semiring,
    context: &mut Context,
) -> Result<(), Stop> {
    let (first, first_file) = context.load(first, Transducer::parse)?;
    let (second, second_file) = context.load(second, Transducer::parse)?;
    let files = [first_file, second_file];
    let composition =
        first.compose(&second, semiring, &mut context.budget()).map_err(|mut error| {
            if let (xtop::Error::Refused { diagnostic, .. }, false) =
                (&mut error, first.makes_strings())
            {
                diagnostic.hint +=
                    &format!(": treelab xtop apply {} {} TREES", files[0].name, files[1].name);
            }
            stop(error, &files, context)
        })?;
    let (composed, proviso) = (composition.transducer(), composition.proviso());
    if let Some(proviso) = proviso {
        context.warn(&format!("the result is {proviso}"));
    }
    if context.options.json {
        let (states, rules) = (composed.state_count(), composed.rule_count());
        let text = composition.to_string();
        return context.json(
            &json!({ "states": states, "rules": rules, "proviso": proviso, "transducer": text }),
        );
    }
    Ok(write!(context.out, "{composition}")?)
}

fn all_trees(text: &str) -> Parsed<Vec<Tree>> {
    let (mut trees, mut diagnostics) = (Vec::new(), Vec::from_iter(check_type(text)));
    for read in crate::text::read_trees(text).in_tiburon_spelling() {
        read.map_or_else(|diagnostic| diagnostics.push(diagnostic), |read| trees.push(read.tree));
    }
    Parsed::new(trees, diagnostics)
}

enum Checked {
    Transducer(Transducer),
    Grammar(Grammar),
    Trees(usize),
}

fn check(path: &Path, context: &mut Context) -> Result<(), Stop> {
    fn wrap<T>(parsed: Parsed<T>, wrap: impl Fn(T) -> Checked) -> Parsed<Checked> {
        Parsed::new(wrap(parsed.value), parsed.diagnostics)
    }
    let (checked, file) = context.load(path, |text| match file_kind(text) {
        FileKind::Grammar => wrap(Grammar::parse(text), Checked::Grammar),
        FileKind::Trees if !text.trim().is_empty() => {
            wrap(all_trees(text), |trees| Checked::Trees(trees.len()))
        }
        _ => wrap(Transducer::parse(text), Checked::Transducer),
    })?;
    let (kind, rules) = match &checked {
        Checked::Transducer(it) if it.makes_strings() => ("tree-to-string transducer", it),
        Checked::Transducer(it) => ("tree-to-tree transducer", it),
        Checked::Grammar(it) if it.0.makes_strings() => ("context-free grammar", &it.0),
        Checked::Grammar(it) => ("regular tree grammar", &it.0),
        &Checked::Trees(count) if context.options.json => {
            return context.json(&json!({ "kind": "trees", "trees": count }));
        }
        &Checked::Trees(count) => return Ok(writeln!(context.out, "{}", counted(count, "tree"))?),
    };
    let (states, count) = (rules.state_count(), rules.rule_count());
    let mut fields = json!({ "kind": kind, "states": states, "rules": count });
    let mut text =
        format!("a {kind} with {} and {}\n", counted(states, "state"), counted(count, "rule"));
    for property in Property::ALL.into_iter().filter(|_| matches!(checked, Checked::Transducer(_)))
    {
        let (breach, key) =
            (rules.breach(property, &mut context.budget())?, property.name().replace('-', "_"));
        fields[&key] = breach.is_none().into();
        text += &match breach {
            None => format!("{}\n", property.name()),
            Some(Diagnostic { span, message, .. }) => {
                let line = file.text[..span.start].matches('\n').count() + 1;
                fields["breaches"][&key] = json!({ "line": line, "message": message });
                format!("not {}: on line {line}, {message}\n", property.name())
            }
        };
    }
    if context.options.json {
        context.json(&fields)
    } else {
        Ok(context.out.write_all(text.as_bytes())?)
    }
}
