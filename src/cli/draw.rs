use std::io::Write;
use std::path::PathBuf;

use super::{Context, Stop};
use crate::draw::{Figure, Lens, Picture, export};
use crate::text::{TreeFormat, write_tree};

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
}

pub(super) fn run(command: &Command, context: &mut Context) -> Result<(), Stop> {
    let mut rewrite = |format| {
        context.for_each_tree(&command.trees, |context, read| {
            Ok(writeln!(context.out, "{}", write_tree(&read.tree, format))?)
        })
    };
    let export: fn(&Figure) -> String = match command.to {
        Target::Brackets => return rewrite(TreeFormat::Brackets),
        Target::Terms => return rewrite(TreeFormat::Terms),
        Target::Square => return rewrite(TreeFormat::Square),
        Target::Svg => |figure| export::svg(&figure.scene()),
        Target::Forest => export::forest,
        Target::Dot => export::dot,
    };
    let mut figure = Figure { words_on_baseline: command.baseline, ..Figure::default() };
    let mut nodes = 0;
    context.for_each_tree(&command.trees, |_, read| {
        nodes += read.tree.node_count();
        export::check_size(nodes).inspect_err(|_| nodes -= read.tree.node_count())?;
        figure.rows.push(vec![Picture::as_read(read, Lens::WHOLE).into()]);
        Ok(())
    })?;
    if !figure.rows.is_empty() {
        context.out.write_all(export(&figure).as_bytes())?;
    }
    Ok(())
}
