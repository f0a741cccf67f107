mod answers;
mod counting;
mod pieces;
mod stream;

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::Arc;

use super::{Context, Stop};
use crate::prose::counted;
use crate::text::{Diagnostic, Span};
use crate::ttt::{Order, Rewriter, RuleSet};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Match a pattern at the root of each tree, and show the bindings
    #[command(
        after_help = "Example:\n  echo '(NP (DT a) (NN cat))' | treelab ttt match pattern.ttt -"
    )]
    Match(Files),
    /// List every place where a pattern matches
    #[command(after_help = "Examples:\n  treelab ttt search pattern.ttt treebank.ptb\n  \
                            treelab ttt search pattern.ttt treebank.ptb --count-by '_!'")]
    Search {
        #[command(flatten)]
        files: Files,
        /// Count the hits of the whole file by what this variable is bound to
        #[arg(long, value_name = "VARIABLE")]
        count_by: Option<String>,
    },
    /// Rewrite each tree until no rule makes a new step
    #[command(
        after_help = "Example:\n  treelab ttt apply rules.ttt treebank.ptb --stats > new.ptb"
    )]
    Apply {
        #[command(flatten)]
        files: Files,
        /// Which rule gets the next step
        #[arg(long, value_enum, default_value_t = Turns::SlowForward)]
        order: Turns,
        /// Try the rules at the root only
        #[arg(long)]
        shallow: bool,
        /// Stop after N steps on each tree
        #[arg(long, value_name = "N")]
        max_n: Option<usize>,
        /// Say on standard error how often each rule fired
        #[arg(long)]
        stats: bool,
        /// Print the input file itself, changed only where a tree was rewritten
        #[arg(long)]
        keep_layout: bool,
    },
    /// List what each subtree becomes by one step
    #[command(after_help = "Example:\n  treelab ttt results rules.ttt trees.txt")]
    Results(Files),
    /// List the trees got by rewriting a few places
    #[command(after_help = "Example:\n  treelab ttt possibilities rules.ttt trees.txt --max 2")]
    Possibilities {
        #[command(flatten)]
        files: Files,
        /// The fewest places
        #[arg(long, value_name = "N", default_value_t = 0)]
        min: usize,
        /// The most places
        #[arg(long, value_name = "N", default_value_t = 1)]
        max: usize,
    },
    /// Print the graph of all trees that rewriting can reach
    #[command(after_help = "Example:\n  treelab ttt explore rules.ttt trees.txt --json")]
    Explore {
        #[command(flatten)]
        files: Files,
        /// Stop once the graph holds more trees than this
        #[arg(long, value_name = "N", default_value_t = 10_000)]
        max_trees: usize,
    },
    /// Find the final trees with the greatest product of rule weights
    #[command(after_help = "Example:\n  treelab ttt best weighted.ttt trees.txt -k 3")]
    Best {
        #[command(flatten)]
        files: Files,
        /// How many to list
        #[arg(short, value_name = "N", default_value_t = 1)]
        k: usize,
    },
}

#[derive(clap::Args)]
pub(super) struct Files {
    /// Rules such as `(/ (NP _!) _!)`, or patterns
    rules: PathBuf,
    /// The trees, in any notation
    trees: PathBuf,
    /// How many threads work on trees [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Turns {
    /// Each rule in turn, for as long as it applies
    SlowForward,
    /// Always the first rule that applies
    EarliestFirst,
    /// Each rule in turn, once
    FastForward,
}

impl From<Turns> for Order {
    fn from(turns: Turns) -> Self {
        match turns {
            Turns::SlowForward => Self::SlowForward,
            Turns::EarliestFirst => Self::EarliestFirst,
            Turns::FastForward => Self::FastForward,
        }
    }
}

pub(super) fn run(command: Command, context: &mut Context) -> Result<(), Stop> {
    use Command::*;
    let (Match(files)
    | Search { files, .. }
    | Results(files)
    | Apply { files, .. }
    | Possibilities { files, .. }
    | Explore { files, .. }
    | Best { files, .. }) = &command;
    let keeps_layout = matches!(command, Apply { keep_layout: true, .. });
    if keeps_layout && context.options.json {
        return Err(Stop::BadInput(
            "--keep-layout prints a treebank, so it cannot go with --json".into(),
        ));
    }
    let (set, file) = context.load(&files.rules, RuleSet::parse)?;
    if set.main == 0 {
        let hint = "write one such as (/ (NP _!) _!)";
        context.report(
            &file,
            &Diagnostic::warning(Span::default(), "there is no rule in this file", hint),
        );
    } else if !matches!(command, Match(_) | Search { .. }) {
        set.idle_patterns().for_each(|warning| context.report(&file, &warning));
    }
    let counted_variable = match &command {
        Search { count_by: Some(name), .. } => Some(counting::variable(&set, name, &file.name)?),
        _ => None,
    };
    let dialect = context.options.dialect();
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    let is_small = std::fs::metadata(&files.trees)
        .is_ok_and(|metadata| metadata.is_file() && metadata.len() < 1 << 16);
    let threads = files.threads.map_or_else(|| if is_small { 1 } else { cores() }, usize::from);
    let (set, is_json, budget) = (Arc::new(set), context.options.json, context.budget());
    let has_json_lines = is_json && counted_variable.is_none();
    let reading = stream::Reading { dialect, threads, keeps_layout, has_json_lines };
    let totals = stream::for_each_tree(context, &file, &files.trees, reading, || {
        let rewriter = Rewriter::new(Arc::clone(&set));
        let mut worker = answers::Worker {
            command: &command,
            rewriter,
            dialect,
            is_json,
            counted_variable,
            budget: budget.clone(),
        };
        move |piece: &pieces::Piece, found, replaced, answer: &mut stream::Answer| {
            worker.answer(piece, found, replaced, answer)
        }
    })?;
    if let Apply { stats: true, .. } = command {
        for (i, rule) in set.rules.iter().enumerate() {
            let count =
                totals.fired.get(&i).map_or("never fired".into(), |&count| counted(count, "step"));
            context.say(&format!("{}: {count}", rule.title()));
        }
    }
    counting::print(totals.values, context)
}
