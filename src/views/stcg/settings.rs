//! The bench's settings and commands.

use crate::contract::{Declaration, Setting, Slot, choices};

pub(super) const ANSWER: Setting<usize> = Setting::number(Slot::Pick, "answer", "")
    .meaning("Which analysis or sentence is shown, from 0.");
pub(super) const AGAINST: Setting<usize> = Setting::number(Slot::Pick, "against", "")
    .meaning("The one that it is compared with; by default its neighbour.");

choices!(pub(super) enum Command {
    Generate = "generate" "Edit this tree and generate",
    Analyse = "analyse" "Analyse this sentence",
});

pub(super) const ALL: &[Declaration] = &[ANSWER.declaration, AGAINST.declaration];
