mod equivalence;
mod grammars;
mod languages;
mod results;

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::{Context, File, Stop};
use crate::prose::counted;
use crate::rules::{Statements, check_type};
use crate::text::{Diagnostic, Parsed};
use crate::tree::Tree;
use crate::xtop::{self, Grammar, Notation, Property, Semiring, Transducer};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Run trees through a transducer, or through several in turn
    #[command(
        override_usage = "treelab xtop apply [OPTIONS] <TRANSDUCER>... <TREES>",
        after_help = "Examples:\n  treelab xtop apply translate.xr trees.txt -k 5\n  \
                      treelab xtop apply first.xr second.xr trees.txt --unique\n  \
                      treelab xtop apply to-french.xrs sentences.txt --backward"
    )]
    Apply {
        /// The transducers in the order they run, and then the trees
        #[arg(required = true, num_args = 2..)]
        files: Vec<PathBuf>,
        /// Take the trees as outputs, and find the inputs; for a transducer that makes strings, parse sentences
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
        /// The notation to print
        #[arg(long, default_value = "tiburon")]
        to: NotationName,
        #[command(flatten)]
        weights: Weights,
    },
    /// Print a transducer or a homomorphism in either notation
    #[command(after_help = "Example:\n  treelab xtop print translate.xr --to paper")]
    Print {
        /// The transducer
        transducer: PathBuf,
        /// The notation to print
        #[arg(long, default_value = "tiburon")]
        to: NotationName,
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
    #[command(flatten)]
    Languages(languages::Command),
    #[command(flatten)]
    Grammars(grammars::Command),
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum NotationName {
    /// q.f(x0: x1:) -> g(p.x1 q.x0)
    Tiburon,
    /// q(f(x0, x1)) → g(p(x1), q(x0))
    Paper,
}

impl From<NotationName> for Notation {
    fn from(name: NotationName) -> Self {
        match name {
            NotationName::Tiburon => Self::Tiburon,
            NotationName::Paper => Self::Paper,
        }
    }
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
        Command::Apply { files, backward, listing } => {
            results::apply(&files, backward, &listing, context)
        }
        Command::Compose { first, second, to, weights } => {
            compose(&first, &second, to.into(), weights.semiring(), context)
        }
        Command::Print { transducer, to } => {
            let text = context.load_rules(&transducer, Transducer::lower)?.0.written(to.into());
            if context.options.json {
                return context.json(&json!({ "transducer": text }));
            }
            Ok(write!(context.out, "{text}")?)
        }
        Command::Languages(command) => languages::run(command, context),
        Command::Grammars(command) => grammars::run(command, context),
        Command::Kbest { grammar, listing } => {
            let (grammar, file) = context.load_rules(&grammar, Grammar::lower)?;
            let forest = grammar.forest(listing.weights.semiring(), &mut context.budget());
            let files = [file];
            let forest = forest.map_err(|error| stop(error, &files, context))?;
            results::list(&forest, &listing, None, &files, context)
        }
        Command::Check { file } => check(&file, context),
        Command::Domain { transducer, trees, weights } => {
            let (transducer, _) = context.load_rules(&transducer, Transducer::lower)?;
            let samples = match trees {
                Some(path) => context.load(&path, all_trees)?.0,
                None => Vec::new(),
            };
            let domain = transducer.domain(&samples, weights.semiring(), &mut context.budget())?;
            Ok(write!(context.out, "{domain}")?)
        }
    }
}

impl Stop {
    /// A refusal that only this tree has met ends the work on no other.
    fn of_one_tree(self) -> Self {
        match self {
            Self::Reported => Self::BadInput("there is no exact answer for this tree".into()),
            other => other,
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

fn compose(
    first: &Path,
    second: &Path,
    notation: Notation,
    semiring: Semiring,
    context: &mut Context,
) -> Result<(), Stop> {
    let (first, first_file) = context.load_rules(first, Transducer::lower)?;
    let (second, second_file) = context.load_rules(second, Transducer::lower)?;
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
        let text = composition.written(notation);
        return context.json(
            &json!({ "states": states, "rules": rules, "proviso": proviso, "transducer": text }),
        );
    }
    Ok(write!(context.out, "{}", composition.written(notation))?)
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
    let (checked, file) = context.load_rules(path, |reading| {
        let Statements { text, rules, lists, .. } = &reading.statements;
        if reading.is_grammar() && !rules.is_empty() {
            wrap(Grammar::lower(reading), Checked::Grammar)
        } else if rules.is_empty()
            && lists.is_empty()
            && !text.trim().is_empty()
            && !text.contains("->")
        {
            wrap(all_trees(text), |trees| Checked::Trees(trees.len()))
        } else {
            wrap(Transducer::lower(reading), Checked::Transducer)
        }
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
    let (states, count) = rules.written_size();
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
