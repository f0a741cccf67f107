//! `treelab automata`: run, compare and transform tree automata.

use std::cell::LazyCell;
use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::json;

use super::{Context, Stop, brackets};
use crate::automata::{Automaton, Formalism, Run, Source, Unranked, Verdict};
use crate::blame::plain;
use crate::collections::IndexSet;
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;
use crate::prose::shortened;
use crate::text::{LineIndex, line_in_xml, xml_root_wanted};
use crate::tree::NodeId;
use crate::tree::Tree;

#[derive(clap::Subcommand)]
#[command(defer = true)]
pub(super) enum Command {
    /// Say whether each tree is accepted, and if not, why
    #[command(after_help = "Example:\n  echo 's(s(zero))' | treelab automata run even.timbuk -")]
    Run {
        #[command(flatten)]
        one: One,
        /// The trees, in any notation
        trees: PathBuf,
    },
    /// Say whether the second accepts all that the first does, or give a smallest counterexample
    #[command(after_help = "Example:\n  treelab automata include mine.timbuk model.timbuk --json")]
    Include(Two),
    /// Say whether two automata accept the same trees, or give a smallest tree that differs
    #[command(after_help = "Example:\n  treelab automata equivalent mine.timbuk model.timbuk")]
    Equivalent(Two),
    /// Say whether the language is empty or finite, and give a smallest tree of it
    #[command(after_help = "Example:\n  treelab automata check even.timbuk")]
    Check(One),
    /// List the smallest accepted trees
    #[command(after_help = "Example:\n  treelab automata list even.timbuk -k 5")]
    List {
        #[command(flatten)]
        one: One,
        /// How many trees
        #[arg(short, value_name = "N", default_value_t = 10)]
        k: usize,
    },
    /// Remove the states that no accepting run uses
    #[command(after_help = "Example:\n  treelab automata trim a.timbuk")]
    Trim(One),
    /// Send every missing rule to a new state that rejects
    #[command(after_help = "Example:\n  treelab automata complete a.timbuk")]
    Complete(One),
    /// Make a deterministic automaton by the subset construction
    #[command(after_help = "Example:\n  treelab automata determinize a.timbuk")]
    Determinize(One),
    /// Make the deterministic automaton with the fewest states
    #[command(after_help = "Example:\n  treelab automata minimize a.timbuk > minimal.timbuk")]
    Minimize(One),
    /// Accept exactly the other trees over the same symbols
    #[command(after_help = "Example:\n  treelab automata complement a.timbuk")]
    Complement(One),
    /// Accept the trees that either accepts
    #[command(after_help = "Example:\n  treelab automata union a.timbuk b.timbuk")]
    Union(Two),
    /// Accept the trees that both accept
    #[command(after_help = "Example:\n  treelab automata intersect a.timbuk b.timbuk")]
    Intersect(Two),
    /// Say whether a deterministic top-down automaton has this language, and give it or a counterexample
    #[command(after_help = "Example:\n  treelab automata top-down a.timbuk")]
    TopDown(One),
    /// Cut each accepted tree into an outer part, a loop that can repeat, and an inner part
    #[command(after_help = "Example:\n  echo 's(s(zero))' | treelab automata pump even.timbuk -")]
    Pump {
        #[command(flatten)]
        one: One,
        /// The trees, in any notation
        trees: PathBuf,
    },
    /// Write the same language in another notation
    #[command(after_help = "Example:\n  treelab automata convert a.timbuk --to grammar")]
    Convert {
        #[command(flatten)]
        one: One,
        /// What to write
        #[arg(long, default_value = "timbuk")]
        to: Notation,
    },
}

#[derive(clap::Args)]
pub(super) struct One {
    /// An automaton, a tree grammar, an expression, a formula or a DTD
    automaton: PathBuf,
}

#[derive(clap::Args)]
pub(super) struct Two {
    /// An automaton, a tree grammar, an expression, a formula or a DTD
    first: PathBuf,
    /// Another
    second: PathBuf,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Notation {
    /// A bottom-up automaton, with all its headers
    Timbuk,
    /// A regular tree grammar in Tiburon's format
    Grammar,
    /// A regular tree expression
    Expression,
}

type Made = Result<Automaton, LimitReached>;

pub(super) fn run(command: Command, context: &mut Context) -> Result<(), Stop> {
    match command {
        Command::Run { one, trees } => run_trees(&one, &trees, context),
        Command::Include(two) => include(&two, context),
        Command::Equivalent(two) => equivalent(&two, context),
        Command::Check(one) => check(&one, context),
        Command::List { one, k } => list(&one, k, context),
        Command::Trim(one) => transform(&one, Automaton::trimmed, context),
        Command::Complete(one) => print(
            &one.load_ranked("cannot be completed", context)?.completed(&mut context.budget())?,
            context,
        ),
        Command::TopDown(one) => top_down(&one, context),
        Command::Pump { one, trees } => pump(&one, &trees, context),
        Command::Determinize(one) => transform(&one, Automaton::determinized, context),
        Command::Minimize(one) => transform(&one, Automaton::minimized, context),
        Command::Complement(one) => transform(&one, Automaton::complement, context),
        Command::Union(two) => combine(&two, Automaton::union, context),
        Command::Intersect(two) => combine(&two, Automaton::intersection, context),
        Command::Convert { one, to } => convert(&one, to, context),
    }
}

pub(super) fn load(path: &Path, context: &mut Context) -> Result<Source, Stop> {
    let mut budget = context.budget();
    // A choice for the transducer is none for its languages.
    let format =
        context.options.rule_format.filter(|&format| format != crate::rules::Format::Transducer);
    Ok(context.load(path, |text| Source::read(text, format, &mut budget))?.0)
}

impl One {
    fn load(&self, context: &mut Context) -> Result<Automaton, Stop> {
        Ok(load(&self.automaton, context)?.automaton)
    }

    /// `lack` says what an unranked automaton cannot do.
    fn load_ranked(&self, lack: &str, context: &mut Context) -> Result<Automaton, Stop> {
        let automaton = self.load(context)?;
        automaton.check_ranked(lack).map_err(Stop::BadInput)?;
        Ok(automaton)
    }
}

impl Two {
    fn load(&self, context: &mut Context) -> Result<(Automaton, Automaton), Stop> {
        let (first, second) = (load(&self.first, context), load(&self.second, context));
        Ok((first?.automaton, second?.automaton))
    }
}

fn convert(one: &One, notation: Notation, context: &mut Context) -> Result<(), Stop> {
    let automaton = one.load_ranked("has no form in this notation", context)?;
    let (key, text) = match notation {
        Notation::Timbuk => return print(&automaton, context),
        Notation::Grammar => {
            ("grammar", automaton.to_grammar().map_err(|error| Stop::BadInput(error.to_string()))?)
        }
        Notation::Expression => {
            ("expression", automaton.elimination(&mut context.budget())?.text())
        }
    };
    answer(&json!({ key: text }), text.trim_end(), context)
}

fn top_down(one: &One, context: &mut Context) -> Result<(), Stop> {
    let automaton = one.load_ranked("has no top-down subset construction", context)?;
    let subsets = automaton.determinized_top_down(&mut context.budget())?;
    let tree = subsets.counterexample.as_ref().map(brackets);
    let made = tree.is_none().then(|| subsets.automaton.to_string());
    let words = match (&made, &tree) {
        (_, Some(tree)) => format!(
            "no deterministic top-down automaton has this language: {tree} is rejected, but each of its paths is in an accepted tree"
        ),
        (made, None) => made.as_deref().unwrap_or_default().trim_end().into(),
    };
    answer(
        &json!({ "deterministic": tree.is_none(), "automaton": made, "counterexample": tree }),
        &words,
        context,
    )
}

fn pump(one: &One, trees: &Path, context: &mut Context) -> Result<(), Stop> {
    let automaton = one.load(context)?;
    context.for_each_tree(trees, |context, read| {
        let budget = &mut context.budget();
        let run = automaton.run(&read.tree, budget)?;
        let pump = automaton.pump_in(&read.tree, &run, budget)?;
        let parts = pump.map(|pump| pump.parts(&read.tree).each_ref().map(brackets));
        let state = pump.map(|pump| automaton.state_name(pump.state));
        let words = match parts.as_ref().zip(state) {
            Some(([outer, middle, inner], state)) => format!("{state} repeats: outer {outer}, loop {middle}, inner {inner}"),
            None if run.is_accepted() => "accepted, but no accepting run repeats a state on a path".into(),
            None => "rejected".into(),
        };
        let part = |at: usize| parts.as_ref().map(|parts| &parts[at]);
        let json = json!({
            "accepted": run.is_accepted(), "state": state, "outer": part(0), "loop": part(1), "inner": part(2),
        });
        answer(&json, &words, context)
    })
}

fn answer(json: &serde_json::Value, words: &str, context: &mut Context) -> Result<(), Stop> {
    if context.options.json { context.json(json) } else { Ok(writeln!(context.out, "{words}")?) }
}

fn run_trees(one: &One, trees: &Path, context: &mut Context) -> Result<(), Stop> {
    let Source { automaton, formalism, understanding, .. } = &load(&one.automaton, context)?;
    if understanding.skips_attributes() {
        context.warn("the DTD declares attributes, but only elements are checked");
    }
    let (acceptor, file) = (LazyCell::new(|| automaton.acceptor()), context.read(trees)?);
    let lines = LazyCell::new(|| LineIndex::new(&file.text));
    context.for_each_read(&file, context.trees(&file), |context, read| {
        let tree = &read.tree;
        let run = automaton.run(tree, &mut context.budget())?;
        let states: Vec<_> =
            run.states(NodeId::ROOT).iter().map(|&s| automaton.state_name(s)).collect();
        let (stuck, words) = match run.verdict() {
            Verdict::Accepted(state) => {
                (None, format!("accepted in {}", automaton.state_name(state)))
            }
            Verdict::NotFinal => {
                (None, format!("rejected: nothing in {{{}}} is final", states.join(", ")))
            }
            Verdict::Stuck(node) => {
                let words = format!(
                    "rejected: {}, {}, gets no state",
                    tree.describe(node),
                    tree.label(node)
                );
                (Some(tree.address(node)), words)
            }
        };
        let blame = run.verdict().blame(tree, || &acceptor);
        let unmatched = match (formalism, run.verdict()) {
            (Formalism::Unranked(rules), Verdict::Stuck(node)) => {
                why_unmatched(rules, automaton, &run, tree, node)
            }
            _ => None,
        };
        let advice =
            blame.as_ref().and_then(|blame| blame.advice(tree, plain)).or(unmatched.clone());
        let mut json = json!({ "accepted": run.is_accepted(), "states": states, "stuck": stuck });
        let Some(blame) = blame else { return answer(&json, &words, context) };
        (json["stuck_at"], json["advice"]) = (tree.address(blame.node).into(), advice.into());
        let is_elsewhere = blame.unknown.is_some() && run.verdict().failure() != Some(blame.node);
        let words = match is_elsewhere {
            true => format!("rejected: {} does not fit", tree.describe(blame.node)),
            false => words,
        };
        let mut words = blame.advised(words, tree, plain)
            + &unmatched.map_or(String::new(), |why| format!("; {why}"));
        if let Some(line) = line_in_xml(&file.text[read.span.range()], blame.node) {
            let line = line + lines.line_and_column(&file.text, read.span.start).0 - 1;
            json["line"] = line.into();
            words += &format!(" (line {line})");
        }
        answer(&json, &words, context)
    })
}

/// Which child was expected, as a clause.
fn why_unmatched(
    rules: &Unranked,
    automaton: &Automaton,
    run: &Run,
    tree: &Tree,
    node: NodeId,
) -> Option<String> {
    if let Some(root) = xml_root_wanted(tree.label(node)) {
        return Some(format!("the document names {root} as its root, but has another"));
    }
    let reading = rules.best_reading(automaton, run, node)?;
    let next =
        IndexSet::from_iter(reading.next.iter().map(|&(state, _)| automaton.state_name(state)));
    let wanted =
        Vec::from_iter(next.into_iter().chain(reading.may_end.then_some("the end"))).join(" or ");
    let found = tree
        .children(node)
        .get(reading.children)
        .map_or("the end".into(), |&child| shortened(tree.label(child), 30));
    Some(format!("child {} should be {wanted}, but is {found}", reading.children + 1))
}

fn include(two: &Two, context: &mut Context) -> Result<(), Stop> {
    let (first, second) = two.load(context)?;
    let tree = match first.counterexample(&second, &mut context.budget()) {
        Ok(tree) => tree,
        Err(limit) => {
            let tree = first.any_counterexample(&second, &mut context.budget())?;
            context.warn(&format!("a smaller counterexample may exist: the search {limit}"));
            tree
        }
    };
    let tree = tree.as_ref().map(brackets);
    let words = match &tree {
        Some(tree) => format!("not included: only the first accepts {tree}"),
        None => "included".into(),
    };
    answer(&json!({ "included": tree.is_none(), "counterexample": tree }), &words, context)
}

fn equivalent(two: &Two, context: &mut Context) -> Result<(), Stop> {
    let (first, second) = two.load(context)?;
    let difference = first.difference(&second, &mut context.budget())?;
    let (tree, side) = difference
        .map(|difference| {
            (brackets(&difference.tree), if difference.in_first { "first" } else { "second" })
        })
        .unzip();
    let words = match tree.as_ref().zip(side) {
        Some((tree, side)) => format!("not equivalent: only the {side} accepts {tree}"),
        None => "equivalent".into(),
    };
    answer(
        &json!({ "equivalent": tree.is_none(), "counterexample": tree, "accepted_by": side }),
        &words,
        context,
    )
}

fn check(one: &One, context: &mut Context) -> Result<(), Stop> {
    let source = load(&one.automaton, context)?;
    let (automaton, (states, rules)) = (&source.automaton, size(&source));
    let deterministic = automaton.gives_one_state(&mut context.budget())?;
    let finite = automaton.is_finite(&mut context.budget())?;
    let witness = automaton.witness(&mut context.budget())?.as_ref().map(brackets);
    let language = match &witness {
        Some(tree) => {
            format!("{}finitely many trees; a smallest is {tree}", if finite { "" } else { "in" })
        }
        None => "no tree".into(),
    };
    let kind = if deterministic { "deterministic" } else { "nondeterministic" };
    let words = format!(
        "{}, {}, {kind}\naccepts {language}",
        counted(states, "state"),
        counted(rules, "rule")
    );
    let json = json!({
        "states": states, "rules": rules, "deterministic": deterministic,
        "empty": witness.is_none(), "finite": finite, "witness": witness,
    });
    answer(&json, &words, context)
}

fn list(one: &One, count: usize, context: &mut Context) -> Result<(), Stop> {
    let trees = one.load(context)?.smallest_trees(count, &mut context.budget())?;
    trees.iter().map(brackets).try_for_each(|tree| answer(&json!({ "tree": tree }), &tree, context))
}

fn transform(
    one: &One,
    make: fn(&Automaton, &mut Budget) -> Made,
    context: &mut Context,
) -> Result<(), Stop> {
    print(&make(&one.load(context)?, &mut context.budget())?, context)
}

fn combine(
    two: &Two,
    make: fn(&Automaton, &Automaton, &mut Budget) -> Made,
    context: &mut Context,
) -> Result<(), Stop> {
    let (first, second) = two.load(context)?;
    print(&make(&first, &second, &mut context.budget())?, context)
}

/// The numbers of states and rules. Those of an unranked automaton are the written ones.
fn size(source: &Source) -> (usize, usize) {
    match &source.formalism {
        Formalism::Unranked(unranked) => (source.named_states, unranked.rules.len()),
        _ => (source.automaton.state_count(), source.automaton.rule_count()),
    }
}

fn print(automaton: &Automaton, context: &mut Context) -> Result<(), Stop> {
    if !context.options.json {
        return Ok(write!(context.out, "{automaton}")?);
    }
    let text = automaton.to_string();
    let (states, rules) = match automaton.is_unranked() {
        true => size(&Source::read(&text, None, &mut context.budget()).value),
        false => (automaton.state_count(), automaton.rule_count()),
    };
    context.json(&json!({ "states": states, "rules": rules, "automaton": text }))
}
