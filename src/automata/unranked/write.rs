//! Prints the automaton of an encoding as rules with expressions.
//!
//! Only final states and those that are read as children matter to a whole node, and two that are read
//! alike are one. From a minimal encoding that leaves the fewest states a deterministic automaton can
//! have. The ways from a label to such a state form a word automaton, whose places are eliminated one by one.

use std::fmt::Write;

use super::encoding::OTHER;
use super::syntax::SIGNS;
use crate::automata::write::timbuk::spelled_among;
use crate::automata::{Automaton, StateId};
use crate::collections::{IndexMap, IndexSet, Lists};
use crate::limits::{Budget, LimitReached};

const MAX_EXPRESSION_BYTES: usize = 100_000;

/// An expression, as its alternatives. One without text is the empty word.
#[derive(Clone, Default)]
struct Words(Vec<String>);

impl Words {
    fn of(text: String) -> Self {
        Self(vec![text])
    }

    fn add(&mut self, other: Self) {
        for text in other.0 {
            if !self.0.contains(&text) {
                self.0.push(text);
            }
        }
    }

    /// The alternatives but the empty word, in brackets if `sign` needs them.
    fn operand(&self, sign: &str) -> String {
        let texts =
            Vec::from_iter(self.0.iter().filter(|text| !text.is_empty()).map(String::as_str));
        match texts[..] {
            [] => String::new(),
            [text] if sign.is_empty() || is_one_factor(text) => {
                format!("{text}{sign}")
            }
            _ => format!("({}){sign}", texts.join(" | ")),
        }
    }

    fn factor(&self) -> String {
        if !self.0.contains(&String::new()) {
            return self.operand("");
        }
        let text = self.operand("");
        match text.strip_suffix(['+', '*']).filter(|base| is_one_factor(base)) {
            Some(repeated) => format!("{repeated}*"),
            None => self.operand("?"),
        }
    }

    fn text(&self) -> String {
        if self.0.contains(&String::new()) { self.factor() } else { self.0.join(" | ") }
    }

    /// `before between* after`.
    fn through(before: &Self, between: &Self, after: &Self) -> Self {
        let mut factors = [before.factor(), between.operand("*"), after.factor()];
        let once = between.operand("");
        if let Some(side) = [0, 2].into_iter().find(|&side| factors[side] == once) {
            (factors[side], factors[1]) = (String::new(), between.operand("+"));
        }
        Self::of(Vec::from_iter(factors.into_iter().filter(|factor| !factor.is_empty())).join(" "))
    }
}

/// Whether `text` is one name, or is in one pair of brackets.
fn is_one_factor(text: &str) -> bool {
    let mut depth = 0;
    text.chars().all(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth > 0 || !" *+?".contains(c)
    })
}

/// A step of the word automaton. With no text it reads nothing.
type Edge<'a> = (usize, &'a str, usize);

/// The words from `starts` to `ends`, over the `places` that lie between them.
fn words_between(
    edges: &[Edge],
    places: &IndexSet<usize>,
    [starts, ends]: [&[usize]; 2],
    budget: &mut Budget,
) -> Result<Words, LimitReached> {
    let (source, sink) = (places.len(), places.len() + 1);
    let mut onward = vec![IndexMap::<usize, Words>::default(); sink + 1];
    let mut backward = vec![IndexSet::<usize>::default(); sink + 1];
    let number = |place: &usize| places.get_index_of(place);
    let inner =
        edges.iter().filter_map(|(from, text, to)| Some((number(from)?, *text, number(to)?)));
    let outer = starts.iter().filter_map(|state| Some((source, "", number(state)?)));
    for (from, text, to) in
        inner.chain(outer).chain(ends.iter().filter_map(|state| Some((number(state)?, "", sink))))
    {
        onward[from].entry(to).or_default().add(Words::of(text.into()));
        backward[to].insert(from);
    }
    let mut left = Vec::from_iter(0..places.len());
    while let Some(at) =
        (0..left.len()).min_by_key(|&at| onward[left[at]].len() * backward[left[at]].len())
    {
        let place = left.swap_remove(at);
        budget.spend(left.len())?;
        let mut exits = std::mem::take(&mut onward[place]);
        let between = exits.shift_remove(&place).unwrap_or_default();
        exits.keys().for_each(|&to| _ = backward[to].swap_remove(&place));
        for from in std::mem::take(&mut backward[place]) {
            let Some(before) = onward[from].shift_remove(&place) else { continue };
            for (&to, after) in &exits {
                let words = onward[from].entry(to).or_default();
                words.add(Words::through(&before, &between, after));
                backward[to].insert(from);
                let bytes: usize = words.0.iter().map(String::len).sum();
                budget.spend(8 + bytes)?;
                if bytes > MAX_EXPRESSION_BYTES {
                    return Err(LimitReached::new(
                        MAX_EXPRESSION_BYTES,
                        "bytes in the expression of one rule",
                    ));
                }
            }
        }
    }
    Ok(onward[source].swap_remove(&sink).unwrap_or_default())
}

impl Automaton {
    /// The states that a whole node can use, in classes, each with its name.
    fn node_classes(&self) -> Vec<(String, Vec<usize>)> {
        let mut readers = vec![Vec::<(StateId, StateId)>::new(); self.state_count()];
        for (_, rule) in self.rules() {
            if let [prefix, child] = *rule.children {
                readers[child.index()].push((prefix, rule.target));
            }
        }
        let mut classes: IndexMap<(bool, Vec<_>), Vec<usize>> = IndexMap::default();
        for (state, mut readers) in self
            .states()
            .zip(readers)
            .filter(|(state, readers)| self.is_final(*state) || !readers.is_empty())
        {
            readers.sort_unstable();
            classes.entry((self.is_final(state), readers)).or_default().push(state.index());
        }
        // `{p|q|·7}` becomes `p_q`, if that leaves all names different.
        let name = |members: &Vec<usize>| {
            let parts = self.state_name(StateId::new(members[0])).split(['{', '}', '[', ']', '|']);
            Vec::from_iter(parts.filter(|part| !part.is_empty() && !part.starts_with('·')))
                .join("_")
        };
        let is_plain = |name: &String| name != "ε" && spelled_among(name, SIGNS) == *name;
        let names: IndexSet<_> = classes.values().map(name).filter(is_plain).collect();
        let keeps_names = names.len() == classes.len();
        let named = |(number, members): (usize, _)| {
            (if keeps_names { names[number].clone() } else { format!("q{number}") }, members)
        };
        classes.into_values().enumerate().map(named).collect()
    }

    /// The text of this unranked automaton, without the states that no accepting run uses.
    pub(crate) fn to_unranked(&self, budget: &mut Budget) -> Result<String, LimitReached> {
        let automaton = self.trimmed(budget)?;
        let (classes, count) = (automaton.node_classes(), automaton.state_count());
        let mut names = vec![""; count];
        for (name, members) in &classes {
            members.iter().for_each(|&member| names[member] = name);
        }
        let edges = Vec::from_iter(automaton.rules().filter_map(|(_, rule)| {
            let read = rule.children.get(1).map_or("", |child| names[child.index()]);
            Some((rule.children.first()?.index(), read, rule.target.index()))
        }));
        let onward = Lists::new(count, edges.iter().map(|edge| (edge.0, edge.2)));
        let backward = Lists::new(count, edges.iter().map(|edge| (edge.2, edge.0)));
        let (mut rules, mut idle) = (String::new(), String::new());
        for symbol in automaton.symbols().filter(|&symbol| automaton.arity(symbol) == 0) {
            let label = spelled_among(automaton.symbol_name(symbol), SIGNS);
            let leaves = automaton.index().leaves_of(symbol).iter();
            let starts =
                Vec::from_iter(leaves.map(|used| automaton.rule(used.rule).target.index()));
            if starts.is_empty() && label != OTHER {
                _ = write!(idle, " {label}");
            }
            let reached = onward.reached_from(starts.iter().copied());
            budget.spend(count + edges.len())?;
            for (name, ends) in
                classes.iter().filter(|(_, ends)| ends.iter().any(|&end| reached[end].is_some()))
            {
                let leading = backward.reached_from(ends.iter().copied());
                budget.spend(count + 2 * edges.len())?;
                let places = (0..count)
                    .filter(|&place| reached[place].and(leading[place]).is_some())
                    .collect();
                _ = match words_between(&edges, &places, [&starts, ends], budget)?.text() {
                    text if text.is_empty() => writeln!(rules, "{label} -> {name}"),
                    text => writeln!(rules, "{label}({text}) -> {name}"),
                };
            }
        }
        let finals = classes.iter().filter(|(_, ends)| automaton.is_final(StateId::new(ends[0])));
        let finals: IndexSet<_> = finals.map(|(name, _)| format!(" {}", name)).collect();
        let labels = if idle.is_empty() { idle } else { format!("Labels{idle}\n") };
        Ok(format!("Unranked\n{labels}Final States{}\n{rules}", String::from_iter(finals)))
    }
}
