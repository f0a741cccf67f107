//! Section 4.2's automaton, built in full rather than as trees need it.

use std::sync::Arc;

use super::annotate::Child;
use super::derivations::Counts;
use super::grammar::{Grammar, Kind, Pattern, PieceId};
use super::{Cost, Count, Parser};
use crate::limits::{Budget, LimitReached};
use crate::tree::{NodeId, Symbol};

const MOST_STATES: usize = 300;
const MOST_TRANSITIONS: usize = 20_000;

pub(crate) struct Compiled {
    pub parser: Parser,
    /// False if the costs had to be left out to make the states finitely many.
    pub has_costs: bool,
    /// False if the stack or the limits cut it short, so that it accepts only some of the grammar's trees.
    pub is_complete: bool,
}

pub(crate) fn compile(grammar: &Grammar, budget: &mut Budget) -> Result<Compiled, LimitReached> {
    let mut parser = Parser::new(grammar.clone());
    if saturate(&mut parser, budget)? {
        return Ok(Compiled { parser, has_costs: true, is_complete: true });
    }
    let mut free = grammar.clone();
    free.rules.iter_mut().for_each(|rule| rule.cost = Cost::ZERO);
    let mut parser = Parser::new(free);
    let is_complete = saturate(&mut parser, budget)?;
    Ok(Compiled { parser, has_costs: false, is_complete })
}

/// Tries every piece on all states that fit it, until nothing is new. Says whether that was all.
fn saturate(parser: &mut Parser, budget: &mut Budget) -> Result<bool, LimitReached> {
    let grammar = parser.grammar.clone();
    let mut is_complete = !grammar.is_open;
    for rule in &grammar.rules {
        for node in rule.source.nodes().map(|node| rule.source.label(node)) {
            is_complete &= node.pattern != Pattern::Slot(None);
            for word in
                labels(&grammar, node.pattern).into_iter().filter(|_| node.kind == Kind::Word)
            {
                add(parser, word, &[], budget)?;
            }
        }
    }
    let mut known = 0;
    while known < parser.states.len() {
        known = parser.states.len();
        for id in (0..grammar.pieces.len()).map(PieceId::new) {
            let fitting = |(node, role)| {
                (0..known)
                    .filter(|&state| grammar.fits(node, role, &parser.states[state]))
                    .collect()
            };
            let choices: Vec<Vec<usize>> = grammar.needs(id).map(fitting).collect();
            budget.spend(known * choices.len())?;
            let (piece, rule) = grammar.piece(id);
            let combinations =
                choices.iter().fold(1, |product, states| states.len().saturating_mul(product));
            for label in labels(&grammar, rule.source.label(piece.node).pattern) {
                for mut combination in 0..combinations {
                    // `combination` is a mixed-radix number with one digit for each child.
                    let digit = |states: &Vec<usize>| {
                        let state = states[combination % states.len()];
                        combination /= states.len();
                        state
                    };
                    is_complete &=
                        add(parser, label, &choices.iter().map(digit).collect::<Vec<_>>(), budget)?;
                    if parser.states.len() > MOST_STATES
                        || parser.transitions.len() > MOST_TRANSITIONS
                    {
                        return Ok(false);
                    }
                }
            }
        }
    }
    Ok(is_complete)
}

fn labels(grammar: &Grammar, pattern: Pattern) -> Vec<Symbol> {
    match pattern {
        Pattern::Exact(label) => vec![label],
        Pattern::Ellipsis => Vec::new(),
        Pattern::Slot(lexicon) => {
            lexicon.iter().flat_map(|&lexicon| grammar.lexicons[lexicon].keys().copied()).collect()
        }
    }
}

/// Says whether the transition found a place in the automaton.
fn add(
    parser: &mut Parser,
    label: Symbol,
    numbers: &[usize],
    budget: &mut Budget,
) -> Result<bool, LimitReached> {
    let states: Vec<_> = numbers.iter().map(|&number| Arc::clone(&parser.states[number])).collect();
    let counts = vec![
        Counts { all: Count::ONE, open: Count::ONE };
        states.iter().map(|state| state.items.len()).max().unwrap_or(0)
    ];
    let children: Vec<_> =
        states.iter().map(|state| Child { node: NodeId::ROOT, state, counts: &counts }).collect();
    let numbers = numbers.iter().map(|&number| number as u32).collect();
    Ok(parser
        .transition(Some(label), &children, Some(numbers), &mut Vec::new(), budget)?
        .number
        .is_some())
}
