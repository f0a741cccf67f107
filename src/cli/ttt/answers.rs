//! What each verb prints for one tree.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt::Write;

use serde_json::{Map, Value, json};

use super::Command;
use super::pieces::Piece;
use super::stream::Answer;
use crate::cli::context::skipped;
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;
use crate::text::{Diagnostic, Dialect, Found, Span};
use crate::tree::spelled_as_in;
use crate::ttt::{Error, Exploration, Match, Options, Rewriter, Term};

const MAX_ANSWER_BYTES: usize = 128 << 20;
/// What a printed tree costs in memory besides its text.
const BYTES_PER_ENTRY: usize = 100;

pub(super) struct Worker<'a> {
    pub command: &'a Command,
    pub rewriter: Rewriter,
    pub dialect: Dialect,
    pub is_json: bool,
    /// The variable of `--count-by`.
    pub counted_variable: Option<usize>,
    pub budget: Budget,
}

/// Prints the terms of one answer, within the limit on its size.
struct Texts<'a> {
    rewriter: &'a Rewriter,
    room: Cell<usize>,
}

fn too_long() -> LimitReached {
    LimitReached::new(MAX_ANSWER_BYTES >> 20, "MB of output for one tree")
}

impl<'a> Texts<'a> {
    fn new(rewriter: &'a Rewriter) -> Self {
        Self { rewriter, room: Cell::new(MAX_ANSWER_BYTES) }
    }

    fn counted(&self, text: String) -> Result<String, LimitReached> {
        self.room
            .set(self.room.get().checked_sub(text.len() + BYTES_PER_ENTRY).ok_or_else(too_long)?);
        Ok(text)
    }

    fn of(&self, term: Term) -> Result<String, LimitReached> {
        self.of_run(&[term])
    }

    fn of_run(&self, run: &[Term]) -> Result<String, LimitReached> {
        self.counted(self.rewriter.forest.excerpt(run, self.room.get()))
    }

    fn bindings(&self, found: &Match) -> Result<Map<String, Value>, LimitReached> {
        let binding = |bound: &crate::ttt::Bound| {
            let trees: Result<Vec<String>, _> =
                bound.trees.iter().map(|&term| self.of(term)).collect();
            Ok((self.rewriter.set.variable_name(bound.variable).into(), trees?.into()))
        };
        found.bindings.iter().map(binding).collect()
    }

    /// People are told a rule's title, and programs its name.
    fn graph(&self, graph: &Exploration, is_json: bool) -> Result<Value, LimitReached> {
        let tree = |(&term, reached): (&Term, &crate::ttt::Reached)| {
            Ok(
                json!({ "tree": self.of(term)?, "weight": reached.weight, "final": reached.is_final }),
            )
        };
        let trees: Result<Vec<Value>, LimitReached> = graph.trees.iter().map(tree).collect();
        let edge = |&(from, to, rule): &(usize, usize, usize)| {
            let rule = &self.rewriter.set.rules[rule];
            let rule = self.counted(if is_json { rule.name.clone() } else { rule.title() })?;
            Ok(json!({ "from": from, "to": to, "rule": rule }))
        };
        let edges: Result<Vec<Value>, LimitReached> = graph.edges.iter().map(edge).collect();
        Ok(json!({ "complete": graph.is_complete, "trees": trees?, "edges": edges? }))
    }
}

impl Worker<'_> {
    pub fn answer(&mut self, piece: &Piece, found: Found, replaced: Span, answer: &mut Answer) {
        let span = found.span;
        self.dialect.columns = found.columns;
        let tree = match self.rewriter.read(&piece.file.text, found, self.dialect) {
            Ok(tree) => tree,
            Err(fault) => return answer.about_trees.push(fault),
        };
        let printed = answer.output.len();
        match self.run(tree, piece, [span, replaced], answer) {
            Ok(()) if piece.verbatim.is_some() => {}
            Ok(()) => {
                let source = &piece.file.text[span.range()];
                if let Cow::Owned(own) = spelled_as_in(&answer.output[printed..], source) {
                    answer.output.replace_range(printed.., &own);
                }
            }
            Err(Error::Limit(limit)) => {
                let mut fault = skipped(span, &limit);
                if let Command::Apply { .. } = self.command {
                    fault.hint += "; --max-n stops rewriting sooner";
                }
                answer.about_trees.push(fault);
            }
            Err(Error::Template(fault)) => {
                answer.about_trees.push(Diagnostic::error(
                    span,
                    fault.message.clone(),
                    "this input was skipped",
                ));
                answer.about_rules.push(fault);
            }
        }
    }

    fn run(
        &mut self,
        tree: Term,
        piece: &Piece,
        [span, replaced]: [Span; 2],
        answer: &mut Answer,
    ) -> Result<(), Error> {
        let (rewriter, budget) = (&mut self.rewriter, &mut self.budget.clone());
        let value = match *self.command {
            Command::Apply { order, shallow, max_n, .. } => {
                let options =
                    Options::default().order(order.into()).shallow(shallow).max_steps(max_n);
                let (tree, outcome) = rewriter.rewrite(tree, options, budget)?;
                for (rule, count) in outcome.fired().chain(rewriter.fired_in_calls.drain(..)) {
                    *answer.totals.fired.entry(rule).or_default() += count;
                }
                answer.about_rules.extend(outcome.warnings(&rewriter.set));
                if let Some((verbatim, encoding)) = &piece.verbatim {
                    if outcome.steps() == 0 {
                        return Ok(());
                    }
                    // Printing it plainly first keeps a huge result from being laid out.
                    Texts::new(rewriter).of(tree)?;
                    let [input, verbatim] =
                        [&piece.file.text, verbatim].map(|text| &text[replaced.range()]);
                    let kept = |why, advice| {
                        Diagnostic::error(span, why, format!("this tree stays as it was{advice}"))
                    };
                    match rewriter.forest.in_layout(tree, input, verbatim, self.dialect) {
                        Ok(text) if encoding.can_write(&text) => answer.output += &text,
                        Ok(_) => {
                            let why = format!(
                                "the result has a character that {} lacks",
                                encoding.name()
                            );
                            answer.about_trees.push(kept(why, "; save the file as UTF-8"));
                        }
                        Err(why) => answer.about_trees.push(kept(why, "")),
                    }
                    return Ok(());
                } else if !self.is_json {
                    let before = answer.output.len();
                    rewriter.forest.write(tree, MAX_ANSWER_BYTES, &mut answer.output);
                    if answer.output.len() - before > MAX_ANSWER_BYTES {
                        answer.output.truncate(before);
                        return Err(too_long().into());
                    }
                    answer.output.push('\n');
                    return Ok(());
                }
                json!({ "tree": Texts::new(rewriter).of(tree)?, "steps": outcome.steps() })
            }
            Command::Match(_) => {
                let found = rewriter.match_root(tree, budget)?;
                let bindings =
                    found.as_ref().map(|found| Texts::new(rewriter).bindings(found)).transpose()?;
                json!({ "matches": found.is_some(), "bindings": bindings.unwrap_or_default() })
            }
            Command::Search { .. } => {
                let (found, mut hits) = (rewriter.hits(tree, budget)?, Vec::new());
                let texts = Texts::new(rewriter);
                if let Some(variable) = self.counted_variable {
                    let bound = found.iter().flat_map(|hit| &hit.bindings);
                    let values = bound
                        .filter(|bound| bound.variable == variable)
                        .map(|bound| texts.of_run(&bound.trees));
                    for value in values.collect::<Result<Vec<_>, _>>()? {
                        *answer.totals.values.entry(value).or_default() += 1;
                    }
                    return Ok(());
                }
                for hit in found {
                    let (address, rule) =
                        (texts.counted(hit.address())?, &rewriter.set.rules[hit.rule].name);
                    let mut entry = json!({ "address": address, "bindings": texts.bindings(&hit)?, "rule": rule });
                    if !self.is_json {
                        entry["tree"] = rewriter
                            .forest
                            .excerpt(&[rewriter.forest.at(tree, &hit.path)], 200)
                            .into();
                    }
                    hits.push(entry);
                }
                Value::from_iter([("hits", hits)])
            }
            Command::Results(_) => {
                let results = rewriter.subtree_results(tree, budget)?;
                let texts = Texts::new(rewriter);
                json!({ "results": results.into_iter().map(|term| texts.of(term)).collect::<Result<Vec<_>, _>>()? })
            }
            Command::Possibilities { min, max, .. } => {
                let variants = rewriter.variants(tree, min, max, budget)?;
                let texts = Texts::new(rewriter);
                let entry = |(term, count)| Ok(json!({ "tree": texts.of(term)?, "count": count }));
                json!({ "results": variants.into_iter().map(entry).collect::<Result<Vec<_>, Error>>()? })
            }
            Command::Best { k, .. } => {
                let graph = rewriter.explore(tree, k, usize::MAX, budget)?;
                let texts = Texts::new(rewriter);
                let entry = |reached| {
                    Ok(
                        json!({ "tree": texts.of(graph.term(reached))?, "weight": graph.trees[reached].weight }),
                    )
                };
                json!({ "results": graph.finals().map(entry).collect::<Result<Vec<_>, Error>>()? })
            }
            Command::Explore { max_trees, .. } => {
                let graph = rewriter.explore(tree, usize::MAX, max_trees, budget)?;
                Texts::new(rewriter).graph(&graph, self.is_json)?
            }
        };
        _ = if self.is_json {
            writeln!(answer.output, "{value}")
        } else {
            for_people(self.command, &value, &mut answer.output)
        };
        Ok(())
    }
}

fn for_people(command: &Command, value: &Value, out: &mut String) -> std::fmt::Result {
    fn list(value: &Value) -> &[Value] {
        value.as_array().map_or(&[], Vec::as_slice)
    }
    fn text(value: &Value) -> &str {
        value.as_str().unwrap_or_default()
    }
    let bindings = |found: &Value, indent: &str, out: &mut String| {
        found["bindings"].as_object().into_iter().flatten().try_for_each(|(name, trees)| {
            let trees: Vec<&str> = list(trees).iter().map(text).collect();
            writeln!(
                out,
                "{indent}{name} = {}",
                if trees.is_empty() { "nothing".into() } else { trees.join(" ") }
            )
        })
    };
    match command {
        Command::Match(_) => {
            writeln!(out, "{}", if value["matches"] == true { "match" } else { "no match" })?;
            bindings(value, "  ", out)
        }
        Command::Search { .. } => {
            writeln!(out, "{}", counted(list(&value["hits"]).len(), "hit"))?;
            list(&value["hits"]).iter().try_for_each(|hit| {
                let address = Some(text(&hit["address"]))
                    .filter(|address| !address.is_empty())
                    .unwrap_or("root");
                writeln!(out, "  {address}: {}", text(&hit["tree"]))?;
                bindings(hit, "    ", out)
            })
        }
        Command::Explore { .. } => {
            let rest =
                if value["complete"] == true { "" } else { " so far; --max-trees allows more" };
            writeln!(out, "{}{rest}", counted(list(&value["trees"]).len(), "tree"))?;
            for (i, tree) in list(&value["trees"]).iter().enumerate() {
                writeln!(
                    out,
                    "  {i}: {}{}",
                    text(&tree["tree"]),
                    if tree["final"] == true { "  final" } else { "" }
                )?;
            }
            list(&value["edges"]).iter().try_for_each(|value| {
                writeln!(out, "  {} -> {} by {}", value["from"], value["to"], text(&value["rule"]))
            })
        }
        _ => {
            writeln!(out, "{}", counted(list(&value["results"]).len(), "result"))?;
            list(&value["results"]).iter().try_for_each(|result| {
                match result.get("count").or(result.get("weight")) {
                    Some(figure) => writeln!(out, "  {}  # {figure}", text(&result["tree"])),
                    None => writeln!(out, "  {}", text(result)),
                }
            })
        }
    }
}
