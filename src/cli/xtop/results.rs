//! Runs transducers on inputs, and lists the best results.

use std::io::Write;
use std::path::PathBuf;

use serde::Serialize;

use super::{Listing, stop};
use crate::cli::{Context, File, Stop};
use crate::limits::Budget;
use crate::rules::check_type;
use crate::tree::Tree;
use crate::xtop::{Cascade, Forest, Output, Semiring, Transducer, sentences};

pub(super) fn apply(
    paths: &[PathBuf],
    backward: bool,
    listing: &Listing,
    context: &mut Context,
) -> Result<(), Stop> {
    let [rules @ .., trees] = paths else { return Ok(()) };
    let loaded = rules.iter().map(|path| context.load_rules(path, Transducer::lower));
    let (transducers, files): (Vec<_>, Vec<_>) = loaded.collect::<Result<_, _>>()?;
    let (first, rest, semiring) = (&transducers[0], &transducers[1..], listing.weights.semiring());
    let cascade = if backward {
        Cascade::backward(first, rest, semiring, &mut context.budget())
    } else {
        Cascade::forward(first, rest, semiring)
    };
    let cascade = cascade.map_err(|error| stop(error, &files, context))?.for_best(listing.k);
    let trees = context.read(trees)?;
    let last = &transducers[transducers.len() - 1];
    let each = |context: &mut Context, input: &Tree| {
        let budget = &mut context.budget();
        let listed = match cascade.apply(input, budget) {
            Ok(forest) if !forest.is_empty() => list(&forest, listing, None, &files, context),
            Ok(forest) => {
                // A cascade has a node of the input to blame only if its first stage fails.
                let stuck = if backward && last.makes_strings() {
                    why_unparsed(last, input, semiring, budget)
                } else if backward || rest.is_empty() {
                    why_stuck(&forest, input)
                } else {
                    first
                        .apply(input, semiring, budget)
                        .ok()
                        .and_then(|forest| why_stuck(&forest, input))
                };
                list(&forest, listing, stuck, &files, context)
            }
            Err(error) => Err(stop(error, &files, context)),
        };
        listed.map_err(Stop::of_one_tree)?;
        if context.options.json { Ok(()) } else { Ok(writeln!(context.out)?) }
    };
    for_each_input(if backward { last } else { first }, backward, &trees, context, each)
}

/// Reads trees as `rules` spell them. With `are_outputs`, rules that make strings read sentences.
pub(super) fn for_each_input(
    rules: &Transducer,
    are_outputs: bool,
    file: &File,
    context: &mut Context,
    mut each: impl FnMut(&mut Context, &Tree) -> Result<(), Stop>,
) -> Result<(), Stop> {
    if let Some(error) = check_type(&file.text) {
        context.report(file, &error);
        return Err(Stop::Reported);
    }
    if are_outputs && rules.makes_strings() {
        for line in sentences(&file.text) {
            let sentence = rules.sentence(&file.text[line.range()]).map_err(Stop::from);
            let outcome = sentence.and_then(|sentence| each(context, &sentence));
            context.carry_on(file, line, outcome)?;
        }
        return Ok(());
    }
    let reader = rules.dialect(context.options.dialect()).trees(&file.text);
    context.for_each_read(file, reader, |context, read| each(context, &rules.as_input(&read.tree)))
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
pub(super) struct Stuck {
    stuck: String,
    stuck_at: String,
}

fn why_stuck(forest: &Forest, input: &Tree) -> Option<Stuck> {
    let found = forest.stuck(input)?;
    let stuck = found.describe(&forest.transducer, input);
    Some(Stuck { stuck, stuck_at: input.address(found.blame.node) })
}

/// `None` if it is an earlier transducer of a cascade that fails.
fn why_unparsed(
    last: &Transducer,
    sentence: &Tree,
    semiring: Semiring,
    budget: &mut Budget,
) -> Option<Stuck> {
    let alone = Cascade::backward(last, [], semiring, budget).ok()?.for_best(1);
    alone.apply(sentence, budget).ok().filter(Forest::is_empty)?;
    let (stuck, node) = last
        .chart(sentence, semiring, budget)
        .ok()?
        .failure(sentence, |words| format!("`{words}`"));
    Some(Stuck { stuck, stuck_at: sentence.address(node) })
}

#[derive(Serialize)]
pub(super) struct Weighted<'a> {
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
pub(super) fn list(
    forest: &Forest,
    listing: &Listing,
    stuck: Option<Stuck>,
    files: &[File],
    context: &mut Context,
) -> Result<(), Stop> {
    let budget = &mut context.budget();
    let found = if listing.unique {
        forest
            .distinct(listing.k, budget)
            .map(|distinct| (distinct.outputs, Some(distinct.proved_best)))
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

pub(super) fn weighted(output: &Output, words: bool, real: bool) -> Weighted<'_> {
    let (text, weight) = (Some(output.text()), output.weight());
    let log_weight = (real && !weight.is_normal()).then_some(-output.cost);
    Weighted { tree: text.filter(|_| !words), string: text.filter(|_| words), weight, log_weight }
}
