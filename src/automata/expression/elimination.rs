//! From an automaton to an expression, one state at a time.
//!
//! Each state has a hole, and an equation that lists how its trees are made. The equation
//! `□1 = g(□1) + a` is solved by `g(□1) *□1 .□1 a`, which then takes the place of `□1` in all other
//! equations. A solution has free holes only for the states that remain, so none is captured.

use std::fmt::Write;

use super::syntax::{SIGNS, hole};
use crate::automata::write::timbuk::spelled_among;
use crate::automata::{Automaton, HOLE, StateId};
use crate::limits::{Budget, LimitReached};
use crate::prose::counted;

/// Nobody reads more, and an expression can be exponentially longer than its automaton.
const MAX_BYTES: usize = 1 << 20;
/// The equations are kept at each step for this many states.
const MOST_STATES_SHOWN: usize = 40;

#[derive(Clone, PartialEq)]
enum Piece {
    Text(String),
    /// One that nothing fills yet.
    Hole(StateId),
}

/// One of the ways in an equation.
#[derive(Clone, PartialEq)]
struct Summand {
    pieces: Vec<Piece>,
    /// Whether it needs no brackets as an operand.
    is_tight: bool,
}

type Sum = Vec<Summand>;

/// One state's equation solved.
pub(crate) struct Solved {
    pub state: StateId,
    pub solution: String,
    /// Whether the state is among its own children, so that the solution has a star.
    pub is_recursive: bool,
    /// The equations that remain; that of the whole language has no state.
    pub equations: Vec<(Option<StateId>, String)>,
}

pub(crate) struct Elimination {
    /// The trimmed automaton whose states these are.
    pub start: Automaton,
    pub equations: Vec<(Option<StateId>, String)>,
    /// Empty if there are too many states.
    pub steps: Vec<Solved>,
    pub expression: String,
}

impl Elimination {
    pub fn hole(state: StateId) -> String {
        format!("{HOLE}{}", state.index() + 1)
    }

    /// The expression as a file.
    pub fn text(&self) -> String {
        let mut text = String::from("Ops");
        for symbol in self.start.symbols() {
            _ = write!(
                text,
                " {}:{}",
                symbol_text(self.start.symbol_name(symbol)),
                self.start.arity(symbol)
            );
        }
        text + "\nExpression " + &self.expression + "\n"
    }
}

fn symbol_text(name: &str) -> String {
    let signs = if hole(name).is_some() { name } else { &format!("{SIGNS}{{=/") };
    spelled_among(name, signs).into_owned()
}

fn text(text: impl Into<String>) -> Piece {
    Piece::Text(text.into())
}

fn joined(sum: &[Summand], is_operand: bool) -> Vec<Piece> {
    let has_brackets = is_operand && (sum.len() > 1 || sum.iter().any(|summand| !summand.is_tight));
    let mut pieces = Vec::from_iter(has_brackets.then(|| text("(")));
    for (position, summand) in sum.iter().enumerate() {
        pieces.extend((position > 0).then(|| text(" + ")));
        pieces.extend_from_slice(&summand.pieces);
    }
    pieces.extend(sum.is_empty().then(|| text("∅")).or(has_brackets.then(|| text(")"))));
    pieces
}

fn written(sum: &[Summand]) -> String {
    let piece = |piece| match piece {
        Piece::Text(text) => text,
        Piece::Hole(state) => Elimination::hole(state),
    };
    joined(sum, false).into_iter().map(piece).collect()
}

fn uses(sum: &[Summand], state: StateId) -> usize {
    sum.iter()
        .flat_map(|summand| &summand.pieces)
        .filter(|&piece| *piece == Piece::Hole(state))
        .count()
}

fn length(sum: &[Summand]) -> usize {
    let length = |piece: &Piece| if let Piece::Text(text) = piece { text.len() } else { 4 };
    sum.iter().flat_map(|summand| &summand.pieces).map(length).sum()
}

/// `sum .□ filling`, with a star between if it repeats.
fn filled(sum: &[Summand], state: StateId, repeats: bool, filling: &[Summand]) -> Summand {
    let hole = Elimination::hole(state);
    let bind = |piece| if piece == Piece::Hole(state) { text(&hole) } else { piece };
    let mut pieces: Vec<_> = joined(sum, true).into_iter().map(bind).collect();
    pieces.push(text(if repeats { format!(" *{hole} .{hole} ") } else { format!(" .{hole} ") }));
    pieces.extend(joined(filling, true));
    Summand { pieces, is_tight: false }
}

/// Writes `solution` in each hole of `state` if that is short, and else once after `.□`.
fn substituted(sum: Sum, state: StateId, solution: &[Summand]) -> Sum {
    let (users, mut rest): (Sum, Sum) =
        sum.into_iter().partition(|summand| summand.pieces.contains(&Piece::Hole(state)));
    if uses(&users, state) > 1 && length(solution) > 6 {
        rest.push(filled(&users, state, false, solution));
        return rest;
    }
    for Summand { pieces, is_tight } in users {
        if pieces.len() == 1 {
            let new =
                Vec::from_iter(solution.iter().filter(|summand| !rest.contains(summand)).cloned());
            rest.extend(new);
            continue;
        }
        let is_child = |at: usize| {
            matches!(&pieces[at.saturating_sub(1)], Piece::Text(it) if it.ends_with(['(', ' ']) && !it.contains('.'))
                && matches!(pieces.get(at + 1), Some(Piece::Text(it)) if it == ")" || it == ", ")
        };
        let piece = |(at, piece): (usize, &Piece)| match *piece == Piece::Hole(state) {
            true => joined(solution, !is_child(at)),
            false => vec![piece.clone()],
        };
        rest.push(Summand {
            pieces: pieces.iter().enumerate().flat_map(piece).collect(),
            is_tight,
        });
    }
    rest
}

impl Automaton {
    fn equations(&self) -> Vec<(Option<StateId>, Sum)> {
        let lone = |state| Summand { pieces: vec![Piece::Hole(state)], is_tight: true };
        let mut equations = Vec::from_iter(self.states().map(|state| (Some(state), Sum::new())));
        for (_, rule) in self.rules() {
            let summand = rule.symbol.map_or_else(
                || lone(rule.children[0]),
                |symbol| {
                    let mut pieces = vec![text(symbol_text(self.symbol_name(symbol)))];
                    for (position, &child) in rule.children.iter().enumerate() {
                        pieces.extend([
                            text(if position == 0 { "(" } else { ", " }),
                            Piece::Hole(child),
                        ]);
                    }
                    pieces.extend((!rule.children.is_empty()).then(|| text(")")));
                    Summand { pieces, is_tight: true }
                },
            );
            equations[rule.target.index()].1.push(summand);
        }
        equations.push((None, self.final_states().map(lone).collect()));
        equations
    }

    pub(crate) fn elimination(&self, budget: &mut Budget) -> Result<Elimination, LimitReached> {
        let start = self.trimmed(budget)?;
        let mut equations = start.equations();
        let is_shown = start.state_count() <= MOST_STATES_SHOWN;
        let shown = |equations: &[(Option<StateId>, Sum)]| {
            Vec::from_iter(
                equations.iter().filter(|_| is_shown).map(|(state, sum)| (*state, written(sum))),
            )
        };
        let (first, mut steps) = (shown(&equations), Vec::new());
        loop {
            // The solution that is copied least goes first, but final states last, as one would by hand.
            let (mut copies, mut bytes) = (vec![0; start.state_count()], 0);
            for (own, sum) in &equations {
                bytes += length(sum);
                for piece in sum.iter().flat_map(|summand| &summand.pieces) {
                    if let Piece::Hole(state) = *piece {
                        copies[state.index()] += usize::from(*own != Some(state));
                    }
                }
            }
            if bytes > MAX_BYTES {
                let limit = LimitReached::new(MAX_BYTES >> 20, "MB in an expression");
                return Err(limit.after(counted(equations.len() - 1, "state") + " left"));
            }
            budget.spend(bytes + copies.len())?;
            let cost = |(at, (state, sum)): (usize, &(Option<StateId>, Sum))| {
                let state = (*state)?;
                Some(((start.is_final(state), copies[state.index()] * length(sum)), at, state))
            };
            let Some((_, at, state)) = equations.iter().enumerate().filter_map(cost).min() else {
                break;
            };
            let own = equations
                .remove(at)
                .1
                .into_iter()
                .filter(|summand| summand.pieces != [Piece::Hole(state)]);
            let (loops, bases): (Sum, Sum) =
                own.partition(|summand| summand.pieces.contains(&Piece::Hole(state)));
            let is_recursive = !loops.is_empty();
            let solution =
                if is_recursive { vec![filled(&loops, state, true, &bases)] } else { bases };
            let mut grown = 0;
            for (_, sum) in equations.iter_mut().filter(|(_, sum)| uses(sum, state) > 0) {
                grown += length(&solution);
                if grown > MAX_BYTES {
                    return Err(LimitReached::new(MAX_BYTES >> 20, "MB in an expression"));
                }
                *sum = substituted(std::mem::take(sum), state, &solution);
            }
            if is_shown {
                steps.push(Solved {
                    state,
                    solution: written(&solution),
                    is_recursive,
                    equations: shown(&equations),
                });
            }
        }
        Ok(Elimination { expression: written(&equations[0].1), start, equations: first, steps })
    }
}
