use std::io::Write;
use std::path::PathBuf;

use super::{Context, Stop};
use crate::draw::{Figure, Lens, Picture, export};
use crate::limits::LimitReached;
use crate::text::{Columns, Diagnostic, Dialect, TreeFormat, start_of_comments, write_tree};

/// This many still fit in 1 GB of memory.
const MOST_NODES: usize = 1_048_576;

#[derive(clap::Args)]
pub(super) struct Command {
    /// The trees, in any notation
    trees: PathBuf,
    /// What to write
    #[arg(long, default_value = "svg")]
    to: Target,
    /// Put all the words of a tree on one line
    #[arg(long)]
    baseline: bool,
    /// Draw dependency trees as arcs over their words; needs --dependencies relations or full [default: on in SVG]
    #[arg(long, value_name = "on|off", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    arcs: Option<bool>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    /// One picture with the trees below each other
    Svg,
    /// LaTeX, an environment for each tree
    Forest,
    /// Graphviz
    Dot,
    /// (S (NP she) (VP runs)), a tree on each line
    Brackets,
    /// S(NP(she) VP(runs))
    Terms,
    /// [S [NP she] [VP runs]]
    Square,
    /// A word on each line
    Conllu,
}

pub(super) fn run(command: &Command, context: &mut Context) -> Result<(), Stop> {
    let mut rewrite = |format| {
        let file = context.read(&command.trees)?;
        context.for_each_read(&file, context.trees(&file), |context, read| {
            let tree = write_tree(&read.tree, format);
            let tree = crate::tree::spelled_as_in(&tree, &file.text[read.span.range()]);
            match context.options.json {
                true => context.json(&serde_json::json!({ "tree": tree })),
                false => Ok(writeln!(context.out, "{tree}")?),
            }
        })
    };
    let export: Option<fn(&Figure) -> String> = match command.to {
        Target::Brackets => return rewrite(TreeFormat::Brackets),
        Target::Terms => return rewrite(TreeFormat::Terms),
        Target::Square => return rewrite(TreeFormat::Square),
        Target::Conllu => return write_conllu(command, context),
        Target::Svg => None,
        Target::Forest => Some(export::forest),
        Target::Dot => Some(export::dot),
    };
    if context.options.json {
        let why = "one picture has no line for each tree, so --json needs --to brackets, terms, square or conllu";
        return Err(Stop::BadInput(why.into()));
    }
    let (mut rows, mut nodes, mut has_arcs) = (Vec::new(), 0, false);
    context.for_each_tree(&command.trees, |_, read| {
        if nodes + read.tree.node_count() > MOST_NODES {
            return Err(LimitReached::new(MOST_NODES, "nodes in one figure").into());
        }
        nodes += read.tree.node_count();
        let mut figure = Figure::of(Picture::as_read(read, Lens::WHOLE));
        figure.order_words(&read.order, command.arcs.unwrap_or(export.is_none()));
        has_arcs |= figure.has_arcs == Some(true);
        rows.append(&mut figure.rows);
        Ok(())
    })?;
    let figure = Figure { rows, words_on_baseline: command.baseline, ..Figure::default() };
    match export {
        _ if figure.rows.is_empty() => {}
        None if has_arcs => {
            export::check_size(nodes)?;
            context.out.write_all(export::svg(&figure.scene()).as_bytes())?;
        }
        None => export::write_svg_of_trees(&figure, &mut context.out)?,
        Some(export) => context.out.write_all(export(&figure).as_bytes())?,
    }
    Ok(())
}

fn write_conllu(command: &Command, context: &mut Context) -> Result<(), Stop> {
    let (file, mut end) = (context.read(&command.trees)?, 0);
    let dialect = Dialect { columns: Columns::in_text(&file.text), ..context.options.dialect() };
    context.for_each_read(&file, context.trees(&file), |context, read| {
        let before = &file.text[std::mem::replace(&mut end, read.span.end)..read.span.start];
        let (rows, is_whole) = read
            .to_conllu(&file.text, &before[start_of_comments(before)..], dialect)
            .map_err(|why| Stop::BadInput(format!("this is no sentence in CoNLL-U: {why}")))?;
        if !is_whole {
            let message = "some columns are not among the ten of CoNLL-U";
            context.report(&file, &Diagnostic::warning(read.span, message, "they are left out"));
        }
        match context.options.json {
            true => context.json(&serde_json::json!({ "tree": rows })),
            false => Ok(writeln!(context.out, "{rows}")?),
        }
    })
}
