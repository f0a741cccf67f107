//! The bench's settings and commands.

use crate::contract::{Declaration, INTRODUCE, Setting, Slot, choices};
use crate::xtop::Semiring;

pub(super) const MODE: Setting<Mode> = Setting::choice(Slot::Option, "mode", "")
    .meaning("What is done with two transducers, or with languages.");

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    Compose,
    Compare,
    First,
    Second,
    Cascade,
    Composed,
    Typecheck,
    Image,
    Preimage,
    /// Not a choice: it follows from the rules.
    Grammar,
}
choices!(impl Mode {
    Typecheck = "typecheck" "Type check",
    Compose = "compose" "Compose",
    Compare = "compare" "Compare",
    First = "first" "Run M",
    Second = "second" "Run N",
    Cascade = "cascade" "M then N",
    Composed = "composed" "Run composed",
    Image = "image" "Image",
    Preimage = "preimage" "Preimage",
});

impl Mode {
    /// Whether the picture is about languages.
    pub fn is_of_languages(self) -> bool {
        matches!(self, Self::Typecheck | Self::Image | Self::Preimage)
    }

    pub fn is_of_all_inputs(self) -> bool {
        self.is_of_languages() || self == Self::Compare
    }
}

pub(super) const SEMIRING: Setting<Semiring> = Setting::choice(Slot::Option, "semiring", "Weights")
    .meaning("Whether weights multiply, or add up as costs.");
choices!(impl Semiring { Real = "real" "real", Tropical = "tropical" "tropical" });

pub(super) const K: Setting<usize> = Setting::number(Slot::Option, "k", "How many")
    .within(1, 1_000)
    .meaning("How many results are listed, up to 1,000.");
pub(super) const UNIQUE: Setting<bool> =
    Setting::toggle(Slot::Option, "unique", "Sum equal results")
        .meaning("Lists each output once, with its weights summed.");
pub(super) const BACKWARD: Setting<bool> = Setting::toggle(Slot::Option, "backward", "Backward")
    .meaning("Takes the trees as outputs, for one tree-to-tree transducer.");
pub(super) const PARSE: Setting<bool> = Setting::toggle(Slot::Option, "parse", "Parse sentences")
    .meaning(
        "Takes each line as a sentence, and finds its trees; for a transducer that makes strings.",
    );
pub(super) const RANK: Setting<usize> =
    Setting::number(Slot::Pick, "rank", "").meaning("Which result is shown, from 1.");
pub(super) const DRAW: Setting<usize> = Setting::number(Slot::Pick, "draw", "")
    .meaning("Shows a tree that a grammar draws at random, with this number as the seed.");
pub(super) const RULE: Setting<usize> =
    Setting::number(Slot::Focus, "rule", "").meaning("Which composed rule is shown, from 1.");
pub(super) const FIND: Setting<String> = Setting::text(Slot::Focus, "find", "Find")
    .placeholder("a state or symbol")
    .meaning("Text that the listed composed rules must hold.");
pub(super) const ALIKE: Setting<usize> = Setting::number(Slot::Focus, "alike", "")
    .meaning("Which of several alike steps of a composition is shown.");

choices!(pub(super) enum Command {
    OpenComposed = "open" "Open as a transducer",
    OpenDomain = "domain" "Open domain as automaton",
    Intersect = "intersect" "Open the intersection with N",
    ToAutomata = "result" "Open on the Automata bench",
});

pub(super) const ALL: &[Declaration] = &[
    MODE.declaration,
    SEMIRING.declaration,
    K.declaration,
    UNIQUE.declaration,
    BACKWARD.declaration,
    PARSE.declaration,
    RANK.declaration,
    DRAW.declaration,
    RULE.declaration,
    FIND.declaration,
    ALIKE.declaration,
    INTRODUCE.declaration,
];
