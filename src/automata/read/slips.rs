//! Warns of states that are probably not what was meant, with a repair where that is certain.

use super::written::Written;
use crate::automata::StateId;
use crate::automata::write::timbuk::spelled;
use crate::collections::HashMap;
use crate::prose::nearest;
use crate::rules::{MAX_MESSAGES, Role, Style, on_baseline, pieces};
use crate::text::{Diagnostic, Span};

/// For each state that has the name of a leaf, the states that the leaf takes.
pub(super) type StandIns = HashMap<StateId, Vec<StateId>>;

/// A larger automaton was written by a program, which makes no slips of the pen.
const MOST_RULES_BY_HAND: usize = 2_000;

/// What is left of a name without what a hand or a PDF may change: `Q_1.`, `ql` and `q₁` give `q1`.
fn skeleton(name: &str) -> String {
    name.chars()
        .filter(|c| !"{}_.".contains(*c))
        .map(on_baseline)
        .collect::<String>()
        .to_lowercase()
        .replace('l', "1")
}

struct Facts<'a> {
    written: &'a Written<'a>,
    finals: HashMap<StateId, Span>,
    is_target: Vec<bool>,
    /// Whether the state is final or a child.
    is_used: Vec<bool>,
    /// The states by their skeletons, if the automaton is small.
    lookalikes: HashMap<String, Vec<StateId>>,
    has_list: bool,
}

pub(super) fn state_warnings(
    written: &Written,
    finals: &[(StateId, Span)],
    stand_ins: &StandIns,
) -> Vec<Diagnostic> {
    let automaton = &written.automaton;
    let has_list = written.mentions.iter().any(|&(_, listed)| listed);
    if written.mentions.iter().all(|&(_, listed)| listed) {
        return Vec::new();
    }
    let mut is_used = Vec::from_iter(automaton.states().map(|state| automaton.is_final(state)));
    automaton
        .rules()
        .flat_map(|(_, rule)| rule.children)
        .for_each(|child| is_used[child.index()] = true);
    let mut lookalikes: HashMap<_, Vec<_>> = HashMap::default();
    for state in automaton.states().filter(|_| automaton.rule_count() <= MOST_RULES_BY_HAND) {
        lookalikes.entry(skeleton(automaton.state_name(state))).or_default().push(state);
    }
    let (finals, is_target) = (finals.iter().copied().collect(), written.targets());
    let facts = Facts { written, finals, is_target, is_used, lookalikes, has_list };
    automaton
        .states()
        .filter_map(|state| facts.warning(state, stand_ins))
        .take(MAX_MESSAGES)
        .collect()
}

impl Facts<'_> {
    fn warning(&self, state: StateId, stand_ins: &StandIns) -> Option<Diagnostic> {
        let (written, is_reached) = (self.written, self.is_target[state.index()]);
        let (first, _) =
            Some(written.mentions[state.index()]).filter(|(_, is_listed)| !is_listed)?;
        let (kind, span) =
            self.finals.get(&state).map_or(("state", first), |&at| ("final state", at));
        let name = written.name(state);
        if let Some(states) = stand_ins.get(&state) {
            let own = written.name(states[0]);
            let message = format!("`{name}` is a symbol; use its state `{own}`");
            let hint =
                format!("`{name} -> {own}` gives that leaf a state, and only states stand here");
            let warning = Diagnostic::warning(span, message, hint);
            return Some(if let [own] = states[..] {
                self.replacing(warning, state, own)
            } else {
                warning
            });
        }
        if !is_reached && name.ends_with(['*', '+', '?', '|']) {
            let message = format!("`{name}` is taken for the name of a state");
            let warning = Diagnostic::warning(
                span,
                message,
                "for expressions over the children, start with a line `Unranked`",
            );
            return Some(
                warning.with_repair("Add that line", [(Span::default(), "Unranked\n".into())]),
            );
        }
        if let Some(meant) = self.twin(state) {
            let message =
                format!("`{name}` and `{}` are two different states", written.name(meant));
            let warning =
                Diagnostic::warning(span, message, "spell a state the same way everywhere");
            return Some(self.replacing(warning, state, meant));
        }
        let reached = || {
            let states = written.automaton.states().take(MOST_RULES_BY_HAND);
            states
                .filter(|state| self.is_target[state.index()])
                .map(|state| written.automaton.state_name(state))
        };
        let (fault, hint) = match (self.has_list, is_reached) {
            (false, true) => return None,
            (true, true) => {
                ("is not declared", "check its spelling, or add it to the states".into())
            }
            (_, false) => (
                "is not declared, and no rule leads to it",
                match nearest(&name, reached()).filter(|_| name.len() > 2) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => format!("check its spelling, or add a rule that ends in `-> {name}`"),
                },
            ),
        };
        Some(Diagnostic::warning(span, format!("the {kind} `{name}` {fault}"), hint))
    }

    /// The one other state that looks like `state`, if `state` does only half of a state's work.
    /// Of two such halves, the one with the longer name or the later one is the slip.
    fn twin(&self, state: StateId) -> Option<StateId> {
        let name = |state| self.written.automaton.state_name(state);
        let &[a, b] = &self.lookalikes.get(&skeleton(name(state)))?[..] else { return None };
        let other = if a == state { b } else { a };
        let is_whole = |it: StateId| {
            self.written.mentions[it.index()].1
                || self.is_target[it.index()] && self.is_used[it.index()]
        };
        let is_other_half = self.is_target[state.index()] != self.is_target[other.index()]
            && (name(other).len(), other) < (name(state).len(), state);
        (!is_whole(state) && (is_whole(other) || is_other_half)).then_some(other)
    }

    /// Adds the repair that writes `meant` wherever `state` stands as a state.
    fn replacing(&self, warning: Diagnostic, state: StateId, meant: StateId) -> Diagnostic {
        let Written { text, automaton, rules, .. } = self.written;
        if rules.len() > MOST_RULES_BY_HAND {
            return warning;
        }
        let mut spans = Vec::from_iter(self.finals.get(&state).copied());
        for rule in rules {
            let all = pieces(&text[rule.span.range()], Style::default());
            let own = all.filter(|piece| {
                piece.role == Role::State && piece.text == automaton.state_name(state)
            });
            spans.extend(own.map(|piece| Span::of(piece.text, text)));
        }
        spans.sort_unstable();
        spans.dedup();
        let meant = spelled(automaton.state_name(meant));
        warning.with_repair(
            &format!("Use `{meant}`"),
            spans.into_iter().map(|span| (span, meant.to_string())),
        )
    }
}
