//! The Automata bench: its notations, its algorithms against a naive model, and its limits.

mod commands;
#[path = "../common/mod.rs"]
mod common;
mod expressions;
mod laws;
mod limits;
mod logic;
mod model;
mod notation;
mod textbook;
mod theorems;
mod unranked;

use treelab::automata::Automaton;
use treelab::limits::Budget;
use treelab::text::{TreeFormat, read_tree, write_tree};
use treelab::tree::Tree;

fn budget() -> Budget {
    Budget::default()
}

fn automaton(text: &str) -> Automaton {
    Automaton::parse(text).into_result().unwrap_or_else(|error| panic!("{error}\nin\n{text}"))
}

fn accepts_tree(automaton: &Automaton, tree: &Tree) -> bool {
    automaton.run(tree, &mut budget()).unwrap().is_accepted()
}

fn accepts(automaton: &Automaton, tree: &str) -> bool {
    accepts_tree(automaton, &read_tree(tree).unwrap())
}

fn term(tree: &Tree) -> String {
    write_tree(tree, TreeFormat::Terms)
}

fn equivalent(a: &Automaton, b: &Automaton) -> bool {
    a.difference(b, &mut budget()).unwrap().is_none()
}
