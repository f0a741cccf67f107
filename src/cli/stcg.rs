use std::io::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Context, Stop, brackets};
use crate::limits::LimitReached;
use crate::stcg::{Answer, Answers, Grammar};
use crate::text::sentence::{EMPTY, sentence_spans};
use crate::text::{Diagnostic, Span};
use crate::tree::{Addresses, Tree};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Find the trees of each sentence, and the words of each node
    #[command(
        alias = "analyze",
        after_help = "Example:\n  echo 'a a b b c c' | treelab stcg analyse grammar.stcg -"
    )]
    Analyse {
        #[command(flatten)]
        common: Common,
        /// The sentences, one on each line
        sentences: PathBuf,
    },
    /// Find the sentences of each tree
    #[command(after_help = "Example:\n  echo '(S a b c)' | treelab stcg generate grammar.stcg -")]
    Generate {
        #[command(flatten)]
        common: Common,
        /// The trees, in any notation
        trees: PathBuf,
    },
}

#[derive(clap::Args)]
pub(super) struct Common {
    /// Rules such as `R: 1:dog ~ (NP 1:dog)`
    grammar: PathBuf,
    /// The most answers for each input
    #[arg(short, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(1..))]
    k: u32,
}

pub(super) fn run(command: Command, context: &mut Context) -> Result<(), Stop> {
    let (Command::Analyse { common, .. } | Command::Generate { common, .. }) = &command;
    let ((grammar, file), k) = (context.load(&common.grammar, Grammar::parse)?, common.k as usize);
    if grammar.rules.is_empty() {
        return Err(Stop::BadInput(format!(
            "{} has no rules; write one such as `R: 1:dog ~ (NP 1:dog)`",
            file.name
        )));
    }
    match &command {
        Command::Generate { trees, .. } => {
            context.for_each_tree(trees, |context, read| generate(&grammar, &read.tree, k, context))
        }
        Command::Analyse { sentences, .. } => {
            let file = context.read_text(sentences)?;
            // Blank lines only separate sentences, unless there is nothing else.
            let is_blank = !file.text.is_empty() && file.text.trim().is_empty();
            if is_blank {
                context
                    .warn(&format!("{} is blank, so it is read as the empty sentence", file.name));
            } else if sentence_spans(&file.text).next().is_none() {
                let hint = format!("write one on each line, or {EMPTY} for the empty sentence");
                context.warn(&format!("{} has no sentence; {hint}", file.name));
            }
            for span in sentence_spans(&file.text).chain(is_blank.then(Span::default)) {
                let sentence = &file.text[span.range()];
                let outcome = analyse(&grammar, sentence, k, context);
                let unknown = grammar.unknown_words(sentence);
                if context.options.json && !unknown.positions.is_empty() {
                    context.report(
                        &file,
                        &Diagnostic::warning(
                            span,
                            unknown.reason,
                            "check the spelling, or add a rule",
                        ),
                    );
                }
                context.carry_on(&file, span, outcome)?;
            }
            Ok(())
        }
    }
}

fn cut_short(answers: &Answers) -> Option<LimitReached> {
    answers.limit().map(|limit| limit.clone().after("there may be more answers"))
}

fn finish(answers: &Answers) -> Result<(), Stop> {
    cut_short(answers).map_or(Ok(()), |limit| Err(Stop::CutShort(limit)))
}

fn analyse(grammar: &Grammar, sentence: &str, k: usize, context: &mut Context) -> Result<(), Stop> {
    let answers = grammar.analyse(sentence, k, &mut context.budget())?;
    let why = answers.found().is_empty().then(|| grammar.explain_sentence(sentence));
    let reason = why.as_ref().map(|why| why.reason.as_str());
    let out = &mut context.out;
    if context.options.json {
        write!(out, r#"{{"analyses":["#)?;
        for (i, answer) in answers.found().iter().enumerate() {
            write!(out, "{}", if i > 0 { "," } else { "" })?;
            write_analysis(answer, out)?;
        }
        write!(out, r#"],"reason":{}"#, Value::from(reason))?;
        if let Some(why) = &why {
            let words = Value::from_iter(why.positions.iter().map(|word| word + 1));
            write!(out, r#","stuck_words":{words}"#)?;
        }
        if let Some(limit) = cut_short(&answers) {
            write!(out, r#","error":{}"#, Value::from(limit.to_string()))?;
        }
        writeln!(out, "}}")?;
    } else {
        writeln!(out, "# {}", if sentence.is_empty() { EMPTY } else { sentence })?;
        answers
            .found()
            .iter()
            .try_for_each(|answer| writeln!(out, "{}", brackets(answer.tree())))?;
        reason.iter().try_for_each(|reason| writeln!(out, "# no analysis: {reason}"))?;
    }
    finish(&answers)
}

/// Written piece by piece, as a deep tree's links may exceed any memory.
fn write_analysis(answer: &Answer, out: &mut impl Write) -> Result<(), Stop> {
    let [tree, derivation] =
        [answer.tree(), &answer.derivation()].map(|tree| Value::from(brackets(tree)));
    write!(out, r#"{{"tree":{tree},"derivation":{derivation},"links":{{"#)?;
    let mut addresses = Addresses::new(answer.tree());
    for node in answer.tree().nodes() {
        let words = Value::from_iter(answer.words_of(node).into_iter().map(|word| word + 1));
        write!(
            out,
            r#"{}"{}":{words}"#,
            if node.index() > 0 { "," } else { "" },
            addresses.of(node)
        )?;
    }
    Ok(write!(out, "}}}}")?)
}

fn generate(grammar: &Grammar, tree: &Tree, k: usize, context: &mut Context) -> Result<(), Stop> {
    let answers = grammar.generate(tree, k, &mut context.budget())?;
    let why = answers.found().is_empty().then(|| grammar.explain_tree(tree));
    let sentences: Vec<String> = answers.found().iter().map(Answer::sentence).collect();
    if context.options.json {
        let derivations: Vec<_> =
            answers.found().iter().map(|answer| brackets(&answer.derivation())).collect();
        let reason = why.as_ref().map(|why| &why.reason);
        let mut row =
            json!({ "sentences": sentences, "derivations": derivations, "reason": reason });
        if let Some(node) = why.as_ref().and_then(|why| why.node) {
            row["stuck_at"] = tree.address(node).into();
        }
        if let Some(limit) = cut_short(&answers) {
            row["error"] = limit.to_string().into();
        }
        context.json(&row)?;
    } else {
        writeln!(context.out, "# {}", crate::prose::shortened(&brackets(tree), 200))?;
        for sentence in &sentences {
            writeln!(context.out, "{}", if sentence.is_empty() { EMPTY } else { sentence })?;
        }
        if let Some(why) = why {
            writeln!(context.out, "# no sentence: {}", why.placed(Some(tree)))?;
        }
    }
    finish(&answers)
}
