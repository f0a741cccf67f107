//! The bench's settings and commands.

use crate::contract::{ASKED_RULE, Declaration, Setting, Slot, Value, choices};
use crate::ttt::Order;

pub(super) const MODE: Setting<Mode> = Setting::choice(Slot::Option, "mode", "")
    .meaning("What is done with the rules; by default a search if none has a `/`.");
choices!(pub(super) enum Mode {
    Rewrite = "rewrite" "Rewrite",
    Search = "search" "Search",
    Explore = "explore" "All results",
});

pub(super) const ORDER: Setting<Order> =
    Setting::choice(Slot::Option, "order", "Order").meaning("Which rule gets the next step.");
choices!(impl Order {
    SlowForward = "slow-forward" "slow-forward",
    EarliestFirst = "earliest-first" "earliest-first",
    FastForward = "fast-forward" "fast-forward",
});

pub(super) const LIMIT: Setting<usize> = Setting::number(Slot::Option, "limit", "Most rewrites")
    .meaning("Stops after so many rewrites.");
pub(super) const SHALLOW: Setting<bool> =
    Setting::toggle(Slot::Option, "shallow", "At the root only")
        .meaning("Tries the rules only at the root.");
pub(super) const LISP: Setting<bool> =
    Setting::toggle(Slot::Option, "lisp", "Trees use Lisp's quoting")
        .meaning("Reads the trees with Lisp's quoting.");
pub(super) const COMPARE: Setting<bool> =
    Setting::toggle(Slot::Option, "compare", "Before and after")
        .meaning("Shows the input beside the tree.");
pub(super) const OFF: Setting<String> = Setting::text(Slot::Option, "off", "")
    .meaning("The rules that are switched off, by name or digest.");
pub(super) const TREE: Setting<PickedTree> = Setting::parsed(Slot::Focus, "tree")
    .meaning("A step and a tree of the graph of all results, both from 0.");

/// A tree that the reader picked stays in view only for the step at which it was picked.
pub(super) struct PickedTree {
    pub step: usize,
    pub tree: usize,
}

impl Value for PickedTree {
    fn parse(text: &str) -> Option<Self> {
        let (step, tree) = text.split_once(' ')?;
        Some(Self { step: usize::parse(step)?, tree: usize::parse(tree)? })
    }

    fn written(&self) -> String {
        format!("{} {}", self.step, self.tree)
    }
}

pub(super) const ALL: &[Declaration] = &[
    MODE.declaration,
    ORDER.declaration,
    LIMIT.declaration,
    SHALLOW.declaration,
    LISP.declaration,
    COMPARE.declaration,
    OFF.declaration,
    TREE.declaration,
    ASKED_RULE.declaration,
];
