//! Section 4.2's automaton: in the inspector as far as this tree needed it, and whole on the Automata bench.

use super::run::Parsing;
use super::settings::Command;
use super::wording::state_in_words;
use crate::automata::Automaton;
use crate::contract::{At, Block, Entry, Panel, Row, current_if};
use crate::document::Workspace;
use crate::gncn::{Grammar, compile};
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;
use crate::text::{TreeFormat, write_tree};
use crate::tree::{Symbol, Tree};

const STATES_EXPLAINED: usize = 12;
const ROWS_PER_PAGE: usize = 10;
const LEGEND: &str = "The parser notes each annotation set here, so that it never works one out twice. A state is a pruned set with its least cost taken off, and \
    `A(q2, q1)` is an A whose children have those states. Among the types, `sub` and `both` are finished trees, and `none` is a word. \
    Nothing can be adjoined on a `sub`, or on what is marked /NA.";

impl Parsing {
    pub(super) fn automaton_panel(&self, at: &At) -> Panel {
        let node =
            Some(self.inspected(at)).filter(|node| self.annotated_at[node.index()] <= at.step);
        let row = node.and_then(|node| self.chart.rows[node.index()].as_ref()).map(|(row, _)| row);
        let transition = row.and_then(|row| row.number);
        let state = row.and_then(|row| row.state_number).map(|state| state as usize);
        let (transitions, states) = self.known_at(at.step);

        let mut blocks = Vec::from_iter((row.is_some() && transition.is_none()).then(|| {
            Block::Text(
                "This node is beyond the finite automaton, so it was annotated with the stack."
                    .into(),
            )
        }));
        blocks.extend(self.transition_table(at, transitions, transition));
        blocks.extend(self.state_table(at, states, state));
        blocks.insert(0, Block::Text(LEGEND.into()));
        // An open grammar would need a transition for every number of children.
        let whole = Block::Buttons(vec![Entry::command(Command::OpenAsAutomaton)]);
        blocks.extend((!self.grammar().is_open).then_some(whole));
        Panel::new("Automaton", blocks).detail(format!("a shortcut, {}", counted(states, "state")))
    }

    /// How many transitions and states are known at `step`. Both are numbered as they are first needed.
    fn known_at(&self, step: usize) -> (usize, usize) {
        let rows = self.chart.rows.iter().zip(&self.annotated_at);
        let known = rows.filter(|(_, since)| **since <= step).filter_map(|(row, _)| row.as_ref());
        known.fold((0, 0), |(transitions, states), (row, _)| {
            (
                row.number.map_or(transitions, |number| transitions.max(number + 1)),
                row.state_number.map_or(states, |number| states.max(number as usize + 1)),
            )
        })
    }

    /// Labels that no rule has are all alike to the automaton.
    fn label_or_other(&self, label: Option<Symbol>) -> String {
        label.map_or("other", |label| self.grammar().symbols.name(label).as_str()).into()
    }

    fn transition_table(&self, at: &At, count: usize, current: Option<usize>) -> [Block; 2] {
        let (shown, pager) = at.page("transitions", count, ROWS_PER_PAGE, current.unwrap_or(0));
        let rows = shown.filter_map(|i| {
            let ((label, children), to) = self.parser.transitions.get_index(i)?;
            let children: Vec<String> =
                children.iter().take(8).map(|state| format!("q{state}")).collect();
            let mut left = self.label_or_other(*label);
            left.extend((!children.is_empty()).then(|| format!("({})", children.join(", "))));
            let cells = vec![
                left,
                format!("q{}", to.state_number.unwrap_or_default()),
                format!("+{}", to.added),
            ];
            Some(Row { cells, tone: current_if(to.number == current), ..Row::default() })
        });
        [Block::table(&["node", "state", "adds cost"], rows), pager]
    }

    fn state_table(&self, at: &At, count: usize, current: Option<usize>) -> [Block; 2] {
        let (shown, pager) = at.page("states", count, ROWS_PER_PAGE, current.unwrap_or(0));
        let rows = shown.map(|i| {
            let state = &self.parser.states[i];
            let cells = vec![
                format!("q{i}"),
                self.label_or_other(state.label),
                state_in_words(&self.parser, state),
            ];
            Row { cells, tone: current_if(Some(i) == current), ..Row::default() }
        });
        [Block::table(&["state", "label", "annotation types"], rows), pager]
    }
}

pub(super) fn as_automaton(
    grammar: &Grammar,
    tree: &Tree,
    budget: &mut Budget,
) -> Result<Workspace, LimitReached> {
    let compiled = compile(grammar, budget)?;
    let parser = &compiled.parser;
    let mut automaton = Automaton::new("Precompiled");
    let states: Vec<_> =
        (0..parser.states.len()).map(|i| automaton.state(&format!("q{i}"))).collect();
    for (i, _) in
        parser.states.iter().enumerate().filter(|(_, state)| parser.accepting_item(state).is_some())
    {
        automaton.set_final(states[i]);
    }
    for ((label, children), transition) in &parser.transitions {
        if let (Some(label), Some(target)) = (label, transition.state_number) {
            let children: Vec<_> = children.iter().map(|&child| states[child as usize]).collect();
            automaton.add_rule(grammar.symbols.name(*label), &children, states[target as usize]);
        }
    }
    let about = match (compiled.is_complete, compiled.has_costs) {
        (true, true) => {
            "This accepts exactly the trees that the gNCN grammar covers. Each state is an annotation set, less its least cost."
        }
        (true, false) => {
            "This accepts exactly the trees that the gNCN grammar covers. The costs are left out, since with them the states do not end."
        }
        (false, _) => {
            "This accepts only some of the trees that the gNCN grammar covers: the rest need a deeper stack, more states, or a word that only a slot takes."
        }
    };
    let meanings =
        parser.states.iter().take(STATES_EXPLAINED).enumerate().filter(|(_, state)| !state.is_leaf);
    let meanings: Vec<String> =
        meanings.map(|(i, state)| format!("`q{i}`: {}.", state_in_words(parser, state))).collect();
    Ok(Workspace {
        notes: format!("{about}\n\n{}", meanings.join(" ")),
        rules: automaton.to_string(),
        input: write_tree(tree, TreeFormat::Brackets).into(),
        ..Workspace::new("automata", "A gNCN grammar's automaton")
    })
}
