//! The bench's settings and commands.

use crate::contract::{Declaration, Setting, Slot, choices};

pub(super) const MODE: Setting<Mode> =
    Setting::choice(Slot::Option, "mode", "").meaning("What is done with the automaton.");
choices!(pub(super) enum Mode {
    Run = "run" "Run",
    Build = "build" "Build",
    Determinize = "determinize" "Determinize",
    Minimize = "minimize" "Minimize",
    Compare = "compare" "Compare",
    Construct = "construct" "Construct",
    Pump = "pump" "Pump",
});

pub(super) const DIRECTION: Setting<Direction> = Setting::choice(Slot::Option, "direction", "Read")
    .meaning("Which way a run goes; by default as the rules are written, or by the formula.");
choices!(pub(super) enum Direction {
    Formula = "formula" "by the formula",
    Up = "up" "bottom-up",
    Down = "down" "top-down",
});

pub(super) const SUBSETS: Setting<Subsets> = Setting::choice(Slot::Option, "subsets", "Read")
    .meaning("Which way Determinize makes its sets of states; by default up.");
choices!(pub(super) enum Subsets { Up = "up" "bottom-up", Down = "down" "top-down" });

pub(super) const TIMES: Setting<usize> = Setting::slider(Slot::Option, "times", "Loops", 5)
    .meaning("How often Pump repeats the loop, from 0 to 5; by default twice.");

pub(super) const SHOW: Setting<Show> =
    Setting::choice(Slot::Option, "show", "Show").meaning("What is drawn of a run.");
choices!(pub(super) enum Show { Both = "both" "both", Tree = "tree" "tree", Graph = "graph" "graph" });

pub(super) const OPERATION: Setting<Operation> =
    Setting::choice(Slot::Option, "operation", "Make").meaning("What Construct makes.");
choices!(pub(super) enum Operation {
    Complement = "complement" "complement",
    Product = "product" "intersection (product)",
    Union = "union" "union",
    Trim = "trim" "trimmed automaton",
    Complete = "complete" "complete automaton",
    Grammar = "grammar" "tree grammar",
    Expression = "expression" "expression",
    Timbuk = "timbuk" "Timbuk with all headers",
});

impl Operation {
    /// Whether it makes no sense for an unranked automaton.
    pub fn needs_ranks(self) -> bool {
        matches!(self, Self::Complete | Self::Grammar | Self::Expression | Self::Timbuk)
    }
}

pub(super) const TREE: Setting<Compared> = Setting::choice(Slot::Pick, "tree", "")
    .meaning("What Compare runs: a tree that only one automaton accepts, or your own.");
choices!(pub(super) enum Compared { First = "first" "", Second = "second" "", Input = "input" "" });

choices!(pub(super) enum Command {
    Adopt = "adopt" "Use as my automaton",
    Compare = "compare" "Compare with mine",
});

pub(super) const ALL: &[Declaration] = &[
    MODE.declaration,
    DIRECTION.declaration,
    SUBSETS.declaration,
    TIMES.declaration,
    SHOW.declaration,
    OPERATION.declaration,
    TREE.declaration,
];
