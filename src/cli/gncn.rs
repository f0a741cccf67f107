use std::io::Write;
use std::path::PathBuf;

use super::{Context, Stop, brackets};
use crate::gncn::{Finding, Grammar, Keep, Parse, Parser, Tie, summary, translate};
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
        match command {
            Command::Parse(_) if context.options.json => {
                write_json(&parser.parse(tree, budget)?, tree, &mut context.out)
            }
            Command::Parse(_) => write_groups(&parser.parse(tree, budget)?, tree, &mut context.out),
            Command::Transfer(_) => {
                let chart = parser.chart(tree, Keep::for_translating(&parser.grammar), budget)?;
                let translation = translate(&parser.grammar, &chart, tree, budget)?;
                let target = translation.as_ref().map(|it| brackets(&it.target));
                if context.options.json {
                    context.json(&serde_json::json!({ "tree": target }))?;
                } else {
                    writeln!(context.out, "{}", target.as_deref().unwrap_or("# no cover"))?;
                }
                if let Some(tie) = translation.and_then(|it| it.tie) {
                    context.report(&file, &tie_warning(&parser.grammar, read, &tie));
                }
                Ok(())
            }
        }
    })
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

fn write_groups(parse: &Parse, tree: &Tree, out: &mut impl Write) -> Result<(), Stop> {
    let Some(cover) = parse.cover() else { return Ok(writeln!(out, "no cover")?) };
    writeln!(out, "{}", summary(cover, parse.derivations()))?;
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
fn write_json(parse: &Parse, tree: &Tree, out: &mut impl Write) -> Result<(), Stop> {
    let (cost, count) = (
        parse.cover().map_or("null".into(), |cover| cover.cost().to_string()),
        parse.derivations(),
    );
    write!(
        out,
        r#"{{"cost":{cost},"derivations":{count},"derivations_exact":{},"groups":["#,
        count.is_exact()
    )?;
    let mut addresses = crate::tree::Addresses::new(tree);
    for (i, group) in parse.cover().map_or(&[][..], |cover| cover.groups()).iter().enumerate() {
        write!(
            out,
            r#"{}{{"name":{},"nodes":["#,
            if i > 0 { "," } else { "" },
            serde_json::Value::from(group.name())
        )?;
        for (i, &node) in group.nodes().iter().enumerate() {
            write!(out, r#"{}"{}""#, if i > 0 { "," } else { "" }, addresses.of(node))?;
        }
        write!(out, r#"],"contiguous":{}}}"#, group.is_contiguous())?;
    }
    Ok(writeln!(out, "]}}")?)
}
