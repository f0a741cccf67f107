//! The bench's settings and commands.

use crate::contract::{ASKED_RULE, CHOSEN, Declaration, Setting, Slot, choices};

pub(super) const SETS: Setting<bool> =
    Setting::toggle(Slot::Option, "sets", "Keep annotation sets")
        .meaning("Keeps the annotation sets in the finished picture.");
pub(super) const DERIVATION: Setting<usize> = Setting::number(Slot::Pick, "derivation", "")
    .meaning("Which of the derivations by cost is shown, from 0.");

choices!(pub(super) enum Command { OpenAsAutomaton = "automaton" "Open as automaton" });

pub(super) const ALL: &[Declaration] =
    &[SETS.declaration, DERIVATION.declaration, ASKED_RULE.declaration, CHOSEN.declaration];
