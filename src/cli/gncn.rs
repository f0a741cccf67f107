use std::io::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Context, Stop, brackets};
use crate::blame::plain;
use crate::gncn::{Chart, Count, Cover, Finding, Grammar, Keep, Parser, Tie, summary, translate};
use crate::prose::shortened;
use crate::text::{Diagnostic, ReadTree};
use crate::tree::Tree;

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Find each tree's cheapest groups, and count its derivations
    #[command(
        after_help = "Example:\n  echo '(S (A (A a b) b) c)' | treelab gncn parse grammar.tag -"
    )]
    Parse(Files),
    /// Translate each tree by the pairs of its cheapest groups
    #[command(after_help = "Example:\n  treelab gncn transfer korean.tag trees.txt")]
    Transfer(Files),
}

#[derive(clap::Args)]
pub(super) struct Files {
    /// Rules such as `α1 = (S A↓ c) @5`
    grammar: PathBuf,
    /// The trees, in any notation
    trees: PathBuf,
    /// Annotate every node afresh, without the precompiled automaton
    #[arg(long)]
    no_automaton: bool,
}

pub(super) fn run(command: Command, context: &mut Context) -> Result<(), Stop> {
    let (Command::Parse(files) | Command::Transfer(files)) = &command;
    let parser = Parser::new(context.load(&files.grammar, Grammar::parse)?.0);
    let mut parser = if files.no_automaton { parser.without_automaton() } else { parser };
    let file = context.read(&files.trees)?;
    context.for_each_read(&file, context.trees(&file), |context, read| {
        let (tree, budget) = (&read.tree, &mut context.budget());
        let keep = match command {
            Command::Parse(_) => Keep::Cheapest,
            Command::Transfer(_) => Keep::for_translating(&parser.grammar),
        };
        let chart = parser.chart(tree, keep, budget)?;
        let stuck = || Stuck::new(&parser.grammar, &chart, tree);
        match command {
            Command::Parse(_) => {
                let cover = chart.cheapest(&parser.grammar, tree);
                let write = if context.options.json { write_json } else { write_groups };
                write(cover.as_ref().ok_or_else(stuck), &chart.derivations, tree, &mut context.out)
            }
            Command::Transfer(_) => {
                let translation = translate(&parser.grammar, &chart, tree, budget)?;
                let target = translation.as_ref().map(|translation| brackets(&translation.target));
                match (target.ok_or_else(stuck), context.options.json) {
                    (Ok(target), true) => context.json(&json!({ "tree": target }))?,
                    (Ok(target), false) => writeln!(context.out, "{target}")?,
                    (Err(Stuck { why, at }), true) => {
                        context.json(&json!({ "tree": null, "stuck": why, "stuck_at": at }))?
                    }
                    (Err(Stuck { why, .. }), false) => writeln!(context.out, "# no cover: {why}")?,
                }
                if let Some(tie) = translation.and_then(|translation| translation.tie) {
                    context.report(&file, &tie_warning(&parser.grammar, read, &tie));
                }
                Ok(())
            }
        }
    })
}

/// Why a tree has no cover, and the address of the node that is blamed.
struct Stuck {
    why: String,
    at: String,
}

impl Stuck {
    fn new(grammar: &Grammar, chart: &Chart, tree: &Tree) -> Self {
        let blame = grammar.blame(chart, tree);
        let (place, label) = (tree.describe(blame.node), plain(tree.label(blame.node)));
        let why = blame.advised(format!("it fails at {place}, {label}"), tree, plain);
        Self { why, at: tree.address(blame.node) }
    }
}

fn tie_warning(grammar: &Grammar, read: &ReadTree, tie: &Tie) -> Diagnostic {
    let hint = match &tie.finding {
        Finding::Differs { target, .. } => format!(
            "one with {} at {} gives {}; {}",
            grammar.rule(tie.rules[1]).name,
            read.tree.describe(tie.node),
            shortened(&brackets(target), 200),
            Tie::HINT
        ),
        Finding::Unsettled { .. } => Tie::HINT.into(),
    };
    Diagnostic::warning(read.span, tie.message(), hint)
}

fn write_groups(
    cover: Result<&Cover, Stuck>,
    count: &Count,
    tree: &Tree,
    out: &mut impl Write,
) -> Result<(), Stop> {
    let cover = match cover {
        Ok(cover) => cover,
        Err(stuck) => return Ok(writeln!(out, "no cover: {}", stuck.why)?),
    };
    writeln!(out, "{}", summary(cover, count))?;
    for group in cover.groups() {
        write!(out, "  {}:", group.name())?;
        for &node in group.nodes() {
            let address = tree.last_steps(node, 12);
            write!(
                out,
                " {}[{}]",
                tree.label(node),
                if address.is_empty() { "root" } else { &address }
            )?;
        }
        writeln!(out, "{}", if group.is_contiguous() { "" } else { "  (with a gap)" })?;
    }
    Ok(())
}

/// Written piece by piece: a count may exceed any number type, and a deep tree's addresses any memory.
fn write_json(
    cover: Result<&Cover, Stuck>,
    count: &Count,
    tree: &Tree,
    out: &mut impl Write,
) -> Result<(), Stop> {
    let cost = cover.as_ref().map_or("null".into(), |cover| cover.cost().to_string());
    write!(
        out,
        r#"{{"cost":{cost},"derivations":{count},"derivations_exact":{},"groups":["#,
        count.is_exact()
    )?;
    let mut addresses = crate::tree::Addresses::new(tree);
    for (i, group) in cover.as_ref().map_or(&[][..], |cover| cover.groups()).iter().enumerate() {
        write!(
            out,
            r#"{}{{"name":{},"nodes":["#,
            if i > 0 { "," } else { "" },
            Value::from(group.name())
        )?;
        for (i, &node) in group.nodes().iter().enumerate() {
            write!(out, r#"{}"{}""#, if i > 0 { "," } else { "" }, addresses.of(node))?;
        }
        write!(out, r#"],"contiguous":{}}}"#, group.is_contiguous())?;
    }
    write!(out, "]")?;
    if let Err(Stuck { why, at }) = cover {
        write!(out, r#","stuck":{},"stuck_at":"{at}""#, Value::from(why))?;
    }
    Ok(writeln!(out, "}}")?)
}
