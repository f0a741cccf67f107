//! Compares two transducers, or a cascade with a transducer.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::stop;
use crate::cli::automata::load;
use crate::cli::{Context, Stop};
use crate::prose::counted;
use crate::xtop::algorithms::equivalence::{Comparison, Operand};
use crate::xtop::{Equivalence, Semiring, Transducer, term_text};

pub(super) fn run(
    paths: &[PathBuf],
    from: Option<&Path>,
    semiring: Semiring,
    context: &mut Context,
) -> Result<(), Stop> {
    let (mut transducers, mut files) = (Vec::new(), Vec::new());
    for path in paths {
        let (transducer, file) = context.load_rules(path, Transducer::lower)?;
        transducers.push(transducer);
        files.push(file);
    }
    let language = from.map(|path| load(path, context)).transpose()?.map(|source| source.automaton);
    let (other, stages) = transducers.split_last().expect("there are at least two files");
    let (other, budget) = (other.spelled_like(&stages[0]), &mut context.budget());
    let composition = stages.get(1).and_then(|second| {
        budget.within(budget.left() / 2, |budget| stages[0].compose(second, semiring, budget).ok())
    });
    let operands = [
        Operand { stages: stages.iter().collect(), composition: composition.as_ref() },
        Operand::of(&other),
    ];
    let comparison = Comparison::new(operands, language.as_ref(), semiring);
    let finding = comparison.decide(budget).map_err(|error| stop(error, &files, context))?;
    let inputs = &finding.inputs;
    let (json, words) = match finding.equivalence {
        Equivalence::Proved if finding.is_vacuous => {
            context.warn(&format!("neither has an output on any {inputs}"));
            (
                json!({ "equivalent": true, "proved": true, "vacuous": true }),
                "equivalent, but only as there are no outputs".into(),
            )
        }
        Equivalence::Proved => (
            json!({ "equivalent": true, "proved": true }),
            format!("equivalent: proved for every {inputs}"),
        ),
        Equivalence::Tested { inputs, reason, has_same_domain } => {
            let domains = if has_same_domain {
                "\nIt is proved that the same inputs have an output."
            } else {
                ""
            };
            let words = format!(
                "no difference on {}: this is a test and not a proof, as {reason}{domains}",
                counted(inputs, "input")
            );
            (
                json!({ "equivalent": true, "proved": false, "tested": inputs, "reason": reason, "same_domain": has_same_domain }),
                words,
            )
        }
        Equivalence::Differs(input) => {
            // The outputs may be too large to print, though the input is known.
            let (shown, input) = (
                comparison.difference_on(&input, &mut context.budget()).ok().flatten(),
                term_text(&input),
            );
            let (mut json, mut words) = (
                json!({ "equivalent": false, "proved": true, "input": input }),
                format!("not equivalent: they differ on\n{input}"),
            );
            for (key, given) in ["first", "second"].into_iter().zip(shown.into_iter().flatten()) {
                json[key] = given.as_ref().map(|given| given.text.clone()).into();
                if let Some(given) = given.as_ref().filter(|_| comparison.weighs) {
                    json[format!("{key}_weight")] = given.weight.clone().into();
                }
                words += &match given {
                    Some(given) if comparison.weighs => {
                        format!("\nThe {key} gives {} # {}", given.text, given.weight)
                    }
                    Some(given) => format!("\nThe {key} gives {}", given.text),
                    None => format!("\nThe {key} has no output"),
                };
            }
            (json, words)
        }
    };
    if context.options.json { context.json(&json) } else { Ok(writeln!(context.out, "{words}")?) }
}
