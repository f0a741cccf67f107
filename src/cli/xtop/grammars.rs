//! Weighted grammars: their product, the weights of trees, and samples.

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;

use super::results::{for_each_input, weighted};
use super::{Weights, stop};
use crate::cli::{Context, Stop};
use crate::xtop::{Grammar, Semiring};

#[derive(clap::Subcommand)]
pub(in crate::cli) enum Command {
    /// Print a grammar in which a tree's weight is the product of its weights in two grammars
    #[command(after_help = "Example:\n  treelab xtop intersect parses.rtg model.rtg > both.rtg")]
    Intersect {
        /// A weighted regular tree grammar
        first: PathBuf,
        /// Another
        second: PathBuf,
        #[command(flatten)]
        weights: Weights,
    },
    /// Print the weight of each tree, summed over its derivations
    #[command(after_help = "Example:\n  treelab xtop weigh grammar.rtg trees.txt")]
    Weigh {
        /// The grammar
        grammar: PathBuf,
        /// The trees; for a context-free grammar, sentences
        trees: PathBuf,
        #[command(flatten)]
        weights: Weights,
    },
    /// Draw trees at random, each with a chance in proportion to its weight
    #[command(after_help = "Example:\n  treelab xtop sample grammar.rtg -n 100 --seed 7")]
    Sample {
        /// The grammar
        grammar: PathBuf,
        /// How many to draw
        #[arg(short, value_name = "N", default_value_t = 10)]
        n: usize,
        /// The same seed gives the same trees
        #[arg(long, default_value_t = 0)]
        seed: u64,
    },
}

pub(super) fn run(command: Command, context: &mut Context) -> Result<(), Stop> {
    match command {
        Command::Intersect { first, second, weights } => {
            let ((first, a), (second, b)) = (
                context.load_rules(&first, Grammar::lower)?,
                context.load_rules(&second, Grammar::lower)?,
            );
            let both = first.intersection(&second, weights.semiring(), &mut context.budget());
            let both = both.map_err(|error| stop(error, &[a, b], context))?;
            if both.rule_count() == 0 {
                context.warn("the two grammars have no tree in common");
            }
            if context.options.json {
                return context.json(&json!({ "states": both.state_count(), "rules": both.rule_count(), "grammar": both.to_string() }));
            }
            Ok(write!(context.out, "{both}")?)
        }
        Command::Weigh { grammar, trees, weights } => {
            let (grammar, file) = context.load_rules(&grammar, Grammar::lower)?;
            let (files, semiring, trees) = ([file], weights.semiring(), context.read(&trees)?);
            let forest = grammar
                .forest(semiring, &mut context.budget())
                .map_err(|error| stop(error, &files, context))?;
            for_each_input(&grammar.0, true, &trees, context, |context, tree| {
                let cost = forest.cost_of_tree(tree, &mut context.budget());
                let cost = cost.map_err(|error| stop(error, &files, context).of_one_tree())?;
                let cost = cost.unwrap_or(f64::INFINITY);
                if !context.options.json {
                    let shown = if cost.is_finite() {
                        semiring.show(cost)
                    } else {
                        semiring.weight(cost).to_string()
                    };
                    return Ok(writeln!(context.out, "{shown}")?);
                }
                let mut fields = json!({ "weight": semiring.weight(cost) });
                if semiring == Semiring::Real
                    && cost.is_finite()
                    && !semiring.weight(cost).is_normal()
                {
                    fields["log_weight"] = (-cost).into();
                }
                context.json(&fields)
            })
        }
        Command::Sample { grammar, n, seed } => {
            let (grammar, file) = context.load_rules(&grammar, Grammar::lower)?;
            let (files, budget) = ([file], &mut context.budget());
            let forest = grammar
                .forest(Semiring::Real, budget)
                .map_err(|error| stop(error, &files, context))?;
            let mut sampler =
                forest.sampler(seed, budget).map_err(|error| stop(error, &files, context))?;
            if !sampler.is_by_weight() {
                context.warn("the weights of all trees have no finite sum, so each state chooses among its rules by their own weights");
            }
            for _ in 0..n {
                let Some(drawn) = sampler.draw(&mut context.budget())? else {
                    return Err(Stop::BadInput(format!(
                        "{} derives nothing, so there is nothing to draw",
                        files[0].name
                    )));
                };
                if context.options.json {
                    context.json(&weighted(&drawn, forest.makes_strings(), true))?;
                } else {
                    writeln!(context.out, "{drawn}")?;
                }
            }
            Ok(())
        }
    }
}
