//! Which diagnostics are shown in full. Warnings never crowd out an error, and repeats are folded.

use super::{File, snippet};
use crate::collections::{IndexMap, IndexSet};
use crate::prose::{code_spans, counted, listed, shortened};
use crate::text::{Diagnostic, Severity};

/// Of each severity. Further ones are counted.
const MOST_SHOWN: usize = 50;
/// Warnings that differ only in the words that they quote are of one kind.
const MOST_OF_A_KIND: usize = 3;
const MOST_NAMED: usize = 20;

#[derive(Default)]
struct Kind {
    /// The first few that differ.
    messages: IndexSet<String>,
    folded: usize,
}

#[derive(Default)]
pub(super) struct Messages {
    /// For warnings, errors and limits.
    counts: [usize; 3],
    warnings: IndexMap<String, Kind>,
}

impl Messages {
    /// What to show now, if anything.
    pub fn take(&mut self, file: &File, diagnostic: &Diagnostic) -> Option<String> {
        if diagnostic.severity == Severity::Warning && self.counts[0] < MOST_SHOWN {
            let prose = code_spans(&diagnostic.message).into_iter().filter(|(_, is_code)| !is_code);
            let kind = self.warnings.entry(prose.map(|(text, _)| text).collect()).or_default();
            let has_room = kind.messages.len() < MOST_OF_A_KIND + MOST_NAMED;
            let is_new = has_room && kind.messages.insert(diagnostic.message.clone());
            if !is_new || kind.messages.len() > MOST_OF_A_KIND {
                kind.folded += 1;
                return None;
            }
        }
        let count = &mut self.counts[diagnostic.severity as usize];
        *count += 1;
        (*count <= MOST_SHOWN).then(|| snippet::render(file, diagnostic))
    }

    /// A line on each kind of message that was held back.
    pub fn summaries(self) -> Vec<String> {
        let summary = |Kind { messages, folded }: Kind| {
            let names = messages
                .iter()
                .skip(MOST_OF_A_KIND)
                .filter_map(|message| message.split('`').nth(1));
            let names = listed(names.map(|name| format!("`{name}`")));
            let among = if names.is_empty() { names } else { format!("; among them {names}") };
            format!(
                "note: “{}” came {}{among}",
                shortened(&messages[0], 80),
                counted(folded, "more time")
            )
        };
        let folded = self.warnings.into_values().filter(|kind| kind.folded > 0).map(summary);
        let hidden: usize = self.counts.iter().map(|count| count.saturating_sub(MOST_SHOWN)).sum();
        folded
            .chain((hidden > 0).then(|| format!("{} not shown", counted(hidden, "more message"))))
            .collect()
    }
}
