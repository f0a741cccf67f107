use std::io::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::context::File;
use super::{Context, Stop, brackets};
use crate::blame::plain;
use crate::gncn::{
    Chart, Count, Cover, Finding, Grammar, Keep, Parser, Sentence, Tie, Usage, summary, translate,
};
use crate::prose::shortened;
use crate::text::{Columns, Diagnostic, Dialect, ReadTree, start_of_comments};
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
    Transfer {
        #[command(flatten)]
        files: Files,
        /// Print brackets even for a sentence in CoNLL, which is otherwise written back as one
        #[arg(long)]
        brackets: bool,
    },
    /// Print the grammar with costs that follow from how often its rules are used
    #[command(after_help = "Example:\n  treelab gncn costs grammar.tag trees.txt > weighted.tag")]
    Costs(Files),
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
    let (Command::Parse(files) | Command::Transfer { files, .. } | Command::Costs(files)) =
        &command;
    let (grammar, rules) = context.load(&files.grammar, Grammar::parse)?;
    let parser = Parser::new(grammar);
    let parser = &mut if files.no_automaton { parser.without_automaton() } else { parser };
    let file = &context.read(&files.trees)?;
    match command {
        Command::Parse(_) => parse(parser, file, context),
        Command::Transfer { brackets, .. } => transfer(parser, file, brackets, context),
        Command::Costs(_) => costs(parser, &rules.text, file, context),
    }
}

fn parse(parser: &mut Parser, file: &File, context: &mut Context) -> Result<(), Stop> {
    context.for_each_read(file, context.trees(file), |context, read| {
        let chart = parser.chart(&read.tree, Keep::Cheapest, &mut context.budget())?;
        let (grammar, tree, out) = (&*parser.grammar, &read.tree, &mut context.out);
        let cover = chart.cheapest(grammar, tree);
        let cover = cover.as_ref().ok_or_else(|| Stuck::new(grammar, &chart, tree));
        match context.options.json {
            true => write_json(cover, &chart.derivations, tree, out),
            false => write_groups(grammar, cover, &chart.derivations, read, out),
        }
    })
}

fn transfer(
    parser: &mut Parser,
    file: &File,
    wants_brackets: bool,
    context: &mut Context,
) -> Result<(), Stop> {
    let dialect = Dialect { columns: Columns::in_text(&file.text), ..context.options.dialect() };
    let mut end = 0;
    context.for_each_read(file, context.trees(file), |context, read| {
        let before = std::mem::replace(&mut end, read.span.end);
        let (tree, budget) = (&read.tree, &mut context.budget());
        let chart = parser.chart(tree, Keep::for_translating(&parser.grammar), budget)?;
        let translation = translate(&parser.grammar, &chart, tree, budget)?;
        let found = translation.as_ref().ok_or_else(|| Stuck::new(&parser.grammar, &chart, tree));
        match (found, context.options.json) {
            (Ok(found), true) => context.json(&json!({ "tree": brackets(&found.target) }))?,
            (Err(Stuck { why, at }), true) => {
                context.json(&json!({ "tree": null, "stuck": why, "stuck_at": at }))?
            }
            (found, false) if read.is_conll() && !wants_brackets => {
                let start = before + start_of_comments(&file.text[before..read.span.start]);
                let text = &file.text[start..read.span.end];
                let rows = match found {
                    Ok(found) => dialect
                        .rewritten_with([text; 2], &found.target, Some(&found.origins))
                        .map_err(|why| {
                            let hint = "it stays as it was; --brackets prints any result";
                            Diagnostic::error(read.span, why, hint)
                        }),
                    Err(Stuck { why, .. }) => Err(Diagnostic::warning(
                        read.span,
                        format!("no cover: {why}"),
                        "it stays as it was",
                    )),
                };
                match rows {
                    Ok(rows) => writeln!(context.out, "{rows}\n")?,
                    Err(reason) => {
                        let (comments, rows) = text.split_at(read.span.start - start);
                        writeln!(
                            context.out,
                            "{comments}# untranslated = {}\n{rows}\n",
                            reason.message
                        )?;
                        context.report(file, &reason);
                    }
                }
            }
            (Ok(found), false) => writeln!(context.out, "{}", brackets(&found.target))?,
            (Err(Stuck { why, .. }), false) => writeln!(context.out, "# no cover: {why}")?,
        }
        if let Some(tie) = translation.and_then(|translation| translation.tie) {
            context.report(file, &tie_warning(&parser.grammar, read, &tie));
        }
        Ok(())
    })
}

fn costs(parser: &mut Parser, rules: &str, file: &File, context: &mut Context) -> Result<(), Stop> {
    let grammar = parser.grammar.clone();
    let mut usage = Usage::new(&grammar);
    // An input that is skipped has no line of its own here.
    let wants_json = std::mem::take(&mut context.options.json);
    context.for_each_read(file, context.trees(file), |context, read| {
        match parser.parse(&read.tree, &mut context.budget())?.cover() {
            Some(cover) => usage.add(&read.tree, cover),
            None => context.report(
                file,
                &Diagnostic::warning(read.span, "this tree has no cover", "it is not counted"),
            ),
        }
        Ok(())
    })?;
    match usage.trees {
        0 => Err(Stop::BadInput("no tree has a cover, so there is nothing to count".into())),
        trees if wants_json => {
            context.json(&json!({ "rules": usage.rules(rules), "trees": trees }))
        }
        _ => Ok(write!(context.out, "{}", usage.rules(rules))?),
    }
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
    grammar: &Grammar,
    cover: Result<&Cover, Stuck>,
    count: &Count,
    read: &ReadTree,
    out: &mut impl Write,
) -> Result<(), Stop> {
    let cover = match cover {
        Ok(cover) => cover,
        Err(stuck) => return Ok(writeln!(out, "no cover: {}", stuck.why)?),
    };
    writeln!(out, "{}", summary(grammar, cover, count))?;
    let (tree, sentence) = (&read.tree, read.is_conll().then(|| Sentence::of(read)));
    for (_, group) in cover.written(grammar) {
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
        if let Some(sentence) = sentence.as_ref().filter(|own| own.stand_apart(group.nodes())) {
            write!(out, "  (words apart: {})", sentence.phrase(group.nodes()))?;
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
