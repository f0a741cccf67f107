//! Resolves the rule names of references, and the pieces of subreferences.

use super::cursor::Name;
use super::syntax::{Item, Statements, Way};
use crate::collections::{HashMap, HashSet, IndexMap, IndexSet};
use crate::prose::{counted, nearest};
use crate::stcg::grammar::{Choice, ChoiceId, Cut, CutId, Grammar, Kind, Rule, patterns};
use crate::text::Diagnostic;

/// Past this many messages, no more time goes into finding the name that was meant.
const MOST_SUGGESTIONS: usize = 50;

struct Names<'a> {
    rules: IndexMap<&'a str, Vec<usize>>,
    broken: HashSet<&'a str>,
}

impl Names<'_> {
    fn find(&self, name: &Name, diagnostics: &mut Vec<Diagnostic>) -> &[usize] {
        let found = self.rules.get(name.text.as_str());
        if found.is_none() && !self.broken.contains(name.text.as_str()) {
            let known =
                self.rules.keys().copied().take_while(|_| diagnostics.len() < MOST_SUGGESTIONS);
            let hint = nearest(&name.text, known).map_or_else(
                || format!("add a rule `{}: … ~ …`", name.text),
                |near| format!("did you mean `{near}`?"),
            );
            diagnostics.push(Diagnostic::error(
                name.span,
                format!("there is no rule `{}`", name.text),
                hint,
            ));
        }
        found.map_or(&[], Vec::as_slice)
    }

    fn whole(&self, names: &[Name], diagnostics: &mut Vec<Diagnostic>) -> Vec<CutId> {
        let rules = names.iter().flat_map(|name| self.find(name, diagnostics));
        rules.map(|&rule| CutId::new(rule)).collect::<IndexSet<_>>().into_iter().collect()
    }
}

pub(super) fn resolve(
    statements: &Statements,
    grammar: &mut Grammar,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let broken = statements.broken.iter().map(|name| name.text.as_str()).collect();
    let mut names = Names { rules: IndexMap::default(), broken };
    let mut cuts = IndexSet::default();
    for (rule, written) in statements.rules.iter().enumerate() {
        names.rules.entry(&written.name.text).or_default().push(rule);
        cuts.insert(Cut { rule, pieces: vec![(0..grammar.rules[rule].string.len()).collect()] });
    }
    let all: Vec<CutId> = (0..cuts.len()).map(CutId::new).collect();
    let start = if statements.starts.is_empty() {
        all.clone()
    } else {
        names.whole(&statements.starts, diagnostics)
    };
    // Calls with the same alternatives share a choice, and so share their goals in the chart.
    let mut choices: IndexSet<Vec<CutId>> = IndexSet::default();
    let mut by_names = HashMap::default();
    let mut choose = |cuts| ChoiceId::new(2 + choices.insert_full(cuts).0);
    for (rule, written) in statements.rules.iter().enumerate() {
        let mut chosen = Vec::new();
        for item in &written.string {
            if let Item::Reference { names: called, .. } = item {
                let key: Vec<_> = called.iter().map(|name| &name.text).collect();
                let is_known =
                    called.iter().all(|name| names.rules.contains_key(name.text.as_str()));
                let earlier = by_names.get(&key).copied().filter(|_| is_known);
                let choice = earlier.unwrap_or_else(|| choose(names.whole(called, diagnostics)));
                by_names.insert(key, choice);
                chosen.push(choice);
            }
        }
        for clause in &written.clauses {
            let mut ways = IndexSet::default();
            for way in &clause.ways {
                for &called in names.find(&way.name, diagnostics) {
                    match pieces(way, &grammar.rules[called], clause.unknowns.len()) {
                        Ok(pieces) => {
                            _ = ways.insert(cuts.insert_full(Cut { rule: called, pieces }).0)
                        }
                        Err(error) => {
                            let there = statements.rules[called].name.span;
                            diagnostics.push(error.with_related(there, "the rule is here"));
                            break;
                        }
                    }
                }
            }
            chosen.push(choose(ways.into_iter().map(CutId::new).collect()));
        }
        for (call, choice) in grammar.rules[rule].calls.iter_mut().zip(chosen) {
            call.choice = choice;
        }
    }
    let choices = [start, all].into_iter().chain(choices);
    grammar.choices = choices.map(|cuts| Choice { cuts, ..Choice::default() }).collect();
    grammar.cuts = cuts.into_iter().collect();
}

/// Whether `item`, in a list of pieces, can mean this element of `rule`.
fn means(item: &Item, rule: &Rule, element: usize) -> bool {
    let element = &rule.string[element];
    let reference = match &element.kind {
        Kind::Stretch(fills) => fills.first().and_then(|&(call, _)| rule.calls.get(call)),
        Kind::Word(_) => None,
    }
    .filter(|call| call.target.is_none());
    match item {
        Item::Reference { names, .. } => {
            reference.is_some_and(|call| call.names.contains(&names[0].text))
        }
        Item::Atom(atom) => {
            match atom.link.or_else(|| atom.text.parse().ok().filter(|_| !atom.is_quoted)) {
                Some(number) => element.link == Some(number),
                None => {
                    element.text == atom.text
                        || reference.is_some_and(|call| {
                            call.names.contains(&atom.text)
                                || patterns(&call.schema)
                                    .any(|node| node.forest().is_some() && node.text == atom.text)
                        })
                }
            }
        }
    }
}

fn pieces(way: &Way, rule: &Rule, wanted: usize) -> Result<Vec<Vec<usize>>, Diagnostic> {
    let (name, count) = (&rule.name, rule.string.len());
    let given = way.pieces.as_ref().map_or(1, Vec::len);
    if given != wanted {
        let message = format!(
            "{name} is cut into {} for {}",
            counted(given, "piece"),
            counted(wanted, "unknown")
        );
        return Err(Diagnostic::error(
            way.span,
            message,
            "give one piece for each unknown, with commas between",
        ));
    }
    let Some(written) = &way.pieces else { return Ok(vec![(0..count).collect()]) };
    let (mut pieces, mut is_placed) = (vec![Vec::new(); wanted], vec![false; count]);
    let mut next = 0;
    for (piece, item) in
        written.iter().enumerate().flat_map(|(i, items)| items.iter().map(move |item| (i, item)))
    {
        let mut onwards = (next..count).chain(0..next);
        let Some(element) = onwards.find(|&i| !is_placed[i] && means(item, rule, i)) else {
            let span = match item {
                Item::Atom(atom) => atom.span,
                Item::Reference { span, .. } => *span,
            };
            let message =
                format!("this is not on the string side of {name}, or is listed too often");
            return Err(Diagnostic::error(
                span,
                message,
                "list each of its numbers, unknowns and plain words once",
            ));
        };
        is_placed[element] = true;
        pieces[piece].push(element);
        next = element + 1;
    }
    // An element may go unlisted if both its neighbours are in one piece, or it has only one.
    let mut start = 0;
    for run in is_placed.chunk_by(|a, b| a == b) {
        let (first, end) = (start, start + run.len());
        start = end;
        if run[0] {
            continue;
        }
        let place = |element| {
            pieces
                .iter()
                .enumerate()
                .find_map(|(i, piece)| Some((i, piece.iter().position(|&e| e == element)?)))
        };
        let (piece, at) = match (first.checked_sub(1).and_then(place), place(end)) {
            (Some((piece, at)), None) => (piece, at + 1),
            (None, Some(after)) => after,
            (Some((piece, at)), Some(after)) if after == (piece, at + 1) => after,
            _ => {
                let message =
                    format!("the pieces of {name} leave out `{}`", rule.string[first].text);
                return Err(Diagnostic::error(
                    way.span,
                    message,
                    "list it in the piece that it belongs to",
                ));
            }
        };
        pieces[piece].splice(at..at, first..end);
    }
    Ok(pieces)
}
