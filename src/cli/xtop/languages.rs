//! Questions about all the inputs of a transducer.

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;

use super::{Weights, stop};
use crate::automata::Automaton;
use crate::cli::automata::load;
use crate::cli::{Context, Stop};
use crate::limits::Budget;
use crate::xtop::{Error, Semiring, Transducer, term_text};

#[derive(clap::Subcommand)]
pub(in crate::cli) enum Command {
    /// Print the automaton of the outputs of a language's trees; the transducer must not copy
    #[command(
        after_help = "Example:\n  treelab xtop image translate.xr english.rtg > german.timbuk"
    )]
    Image(Operands),
    /// Print the automaton of the trees that have some output in a language
    #[command(after_help = "Example:\n  treelab xtop preimage translate.xr german.rtg")]
    Preimage(Operands),
    /// Prove that every output of one language is in another, or find a smallest input that shows otherwise
    #[command(
        after_help = "Example:\n  treelab xtop typecheck translate.xr english.rtg german.rtg"
    )]
    Typecheck {
        #[command(flatten)]
        operands: Operands,
        /// The language that the outputs should be in
        outputs: PathBuf,
    },
    /// Prove that two transducers give the same outputs and weights, or find a small input on which they do not
    #[command(
        override_usage = "treelab xtop equivalent [OPTIONS] <TRANSDUCER>... <OTHER>",
        after_help = "Examples:\n  treelab xtop equivalent old.xr new.xr --from english.rtg\n  \
                      treelab xtop equivalent first.xr second.xr by-hand.xr"
    )]
    Equivalent {
        /// One transducer, or a cascade of two, and then the transducer to compare with
        #[arg(required = true, num_args = 2..=3)]
        files: Vec<PathBuf>,
        /// Only the trees of this automaton, grammar, expression, formula or DTD count
        #[arg(long, value_name = "LANGUAGE")]
        from: Option<PathBuf>,
        #[command(flatten)]
        weights: Weights,
    },
}

#[derive(clap::Args)]
pub(in crate::cli) struct Operands {
    /// A tree-to-tree transducer, or a homomorphism
    transducer: PathBuf,
    /// An automaton, a grammar, an expression, a formula or a DTD
    language: PathBuf,
    #[command(flatten)]
    weights: Weights,
}

pub(super) fn run(command: Command, context: &mut Context) -> Result<(), Stop> {
    match command {
        Command::Image(operands) => construct(&operands, Transducer::image, context),
        Command::Preimage(operands) => construct(&operands, Transducer::preimage, context),
        Command::Equivalent { files, from, weights } => {
            super::equivalence::run(&files, from.as_deref(), weights.semiring(), context)
        }
        Command::Typecheck { operands, outputs } => {
            let (transducer, file) = context.load_rules(&operands.transducer, Transducer::lower)?;
            let (inputs, outputs) =
                (load(&operands.language, context)?.automaton, load(&outputs, context)?.automaton);
            let (semiring, budget) = (operands.weights.semiring(), &mut context.budget());
            let files = [file];
            let found = transducer
                .typecheck(&inputs, &outputs, semiring, budget)
                .map_err(|error| stop(error, &files, context))?;
            let Some(found) = found else {
                let readable = transducer.smallest_readable(&inputs, semiring, budget);
                let is_vacuous = readable.is_ok_and(|input| input.is_none());
                if is_vacuous {
                    context.warn("no tree of the input language has any output, so there was nothing to check");
                }
                return match (context.options.json, is_vacuous) {
                    (true, true) => context.json(&json!({ "holds": true, "vacuous": true })),
                    (true, false) => context.json(&json!({ "holds": true })),
                    (false, true) => {
                        Ok(writeln!(context.out, "holds, but only as there are no outputs")?)
                    }
                    (false, false) => {
                        Ok(writeln!(context.out, "holds: every output is in the output language")?)
                    }
                };
            };
            let labelled = transducer.labelled(&found.output);
            let node = transducer
                .adapted(&outputs)
                .run(&labelled, budget)?
                .verdict()
                .failure()
                .unwrap_or_default();
            let rule = transducer.rule(found.writers[node.index()]);
            let line = files[0].text[..rule.span.start].matches('\n').count() + 1;
            let (input, output, rule) =
                (term_text(&found.input), term_text(&found.output), transducer.rule_text(rule));
            if context.options.json {
                let stuck_at = labelled.address(node);
                return context.json(&json!({ "holds": false, "input": input, "output": output, "stuck_at": stuck_at, "line": line }));
            }
            let place = labelled.describe(node);
            writeln!(
                context.out,
                "fails: a smallest input with an ill-formed output is\n{input}\nwhich gives\n{output}"
            )?;
            Ok(writeln!(
                context.out,
                "The output language fails at {place}, which line {line} writes: {rule}"
            )?)
        }
    }
}

fn construct(
    operands: &Operands,
    construction: fn(&Transducer, &Automaton, Semiring, &mut Budget) -> Result<Automaton, Error>,
    context: &mut Context,
) -> Result<(), Stop> {
    let (transducer, file) = context.load_rules(&operands.transducer, Transducer::lower)?;
    let language = load(&operands.language, context)?.automaton;
    let made =
        construction(&transducer, &language, operands.weights.semiring(), &mut context.budget());
    let made = made.map_err(|error| stop(error, &[file], context))?;
    if context.options.json {
        return context.json(&json!({ "states": made.state_count(), "rules": made.rule_count(), "automaton": made.to_string() }));
    }
    Ok(write!(context.out, "{made}")?)
}
