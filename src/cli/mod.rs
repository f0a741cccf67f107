//! The command line: `treelab BENCH VERB FILES`.

mod automata;
mod context;
mod draw;
mod gncn;
mod mark;
mod messages;
mod snippet;
mod stcg;
mod ttt;
mod workspace;
mod xtop;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use context::{Context, File, Options, Status, Stop};

use crate::text::{TreeFormat, write_tree};
use crate::tree::Tree;

/// A workbench for tree automata and tree transducers.
#[derive(Parser)]
#[command(name = "treelab", version, after_help = AFTER_HELP, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

const AFTER_HELP: &str = "Example:
  treelab gncn parse grammar.tag trees.txt

A file named - is standard input.
Exit status: 0 it ran, 1 an expectation failed, 2 bad input, 3 a limit was reached.";

// Only the chosen command's arguments are built, which is much of a short run's time.
#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Command {
    /// Run, compare and transform tree automata
    #[command(after_help = "Example:\n  treelab automata run even.timbuk trees.txt")]
    Automata {
        #[command(subcommand)]
        verb: automata::Command,
    },
    /// Cut trees into groups, gaps allowed, at the least cost
    #[command(after_help = "Example:\n  treelab gncn parse grammar.tag trees.txt")]
    Gncn {
        #[command(subcommand)]
        verb: gncn::Command,
    },
    /// Apply and compose extended top-down tree transducers
    #[command(after_help = "Example:\n  treelab xtop compose first.xr second.xr")]
    Xtop {
        #[command(subcommand)]
        verb: xtop::Command,
    },
    /// Match patterns in trees, and rewrite treebanks
    #[command(after_help = "Example:\n  treelab ttt apply rules.ttt treebank.ptb")]
    Ttt {
        #[command(subcommand)]
        verb: ttt::Command,
    },
    /// Analyse and generate sentences with one grammar
    #[command(after_help = "Example:\n  treelab stcg analyse grammar.stcg sentences.txt")]
    Stcg {
        #[command(subcommand)]
        verb: stcg::Command,
    },
    /// Draw trees, or write them in another notation
    #[command(after_help = "Example:\n  echo '(S (NP she) (VP runs))' | treelab draw - > tree.svg")]
    Draw(draw::Command),
    /// Run the expectations of saved workspaces
    #[command(after_help = "Example:\n  treelab check grammar.treelab")]
    Check {
        /// Files saved from the page
        #[arg(required = true)]
        workspaces: Vec<std::path::PathBuf>,
    },
    /// Mark students' answers to a worksheet or an exercise
    #[command(
        after_help = "Example:\n  treelab mark week3.treelab answers/*.treelab --csv > marks.csv"
    )]
    Mark(mark::Command),
    /// Write a workspace's figure, handout or results
    #[command(
        after_help = "Example:\n  treelab export lecture.treelab --step 7 --to forest > figure.tex"
    )]
    Export(workspace::Export),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  treelab completions bash > ~/.local/share/bash-completion/completions/treelab"
    )]
    Completions { shell: clap_complete::Shell },
}

/// Runs the command that the process was given.
pub fn main() -> ExitCode {
    let Cli { command, options } = Cli::parse();
    let mut context = Context::new(options);
    let outcome = match command {
        Command::Automata { verb } => automata::run(verb, &mut context),
        Command::Gncn { verb } => gncn::run(verb, &mut context),
        Command::Xtop { verb } => xtop::run(verb, &mut context),
        Command::Ttt { verb } => ttt::run(verb, &mut context),
        Command::Stcg { verb } => stcg::run(verb, &mut context),
        Command::Draw(command) => draw::run(&command, &mut context),
        Command::Check { workspaces } => workspace::check(&workspaces, &mut context),
        Command::Mark(command) => mark::run(&command, &mut context),
        Command::Export(command) => workspace::export(&command, &mut context),
        Command::Completions { shell } => {
            // Generating straight into a closed pipe would panic.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "treelab", &mut script);
            context.out.write_all(&script).map_err(Stop::from)
        }
    };
    context.finish(outcome)
}

/// How every command prints a tree.
fn brackets(tree: &Tree) -> String {
    write_tree(tree, TreeFormat::Brackets)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn every_help_has_an_example() {
        let mut commands = vec![super::Cli::command()];
        commands[0].clone().debug_assert();
        commands[0].build();
        while let Some(mut command) = commands.pop() {
            commands
                .extend(command.get_subcommands().filter(|sub| sub.get_name() != "help").cloned());
            let help = command.render_long_help().to_string();
            assert!(
                help.contains("Example") && help.contains(&format!("{} ", command.get_name())),
                "{help}"
            );
        }
    }
}
