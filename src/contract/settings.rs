//! A bench's options, picks and commands, each declared once. Reading a value, its control, its
//! help and the warning about a wrong one all follow from the declaration.
//!
//! Keys and the words of choices are stored in files and links, so they are kept for ever.

use std::marker::PhantomData;

use super::{Action, Control, Entry, Failure, Field, Slot};
use crate::document::{Settings, Workspace};
use crate::prose::{listed, nearest, shortened, thousands};
use crate::text::{DependencyView, Dialect, Notation};

/// Focus keys that start like this hold the page of a list.
pub(crate) const PAGE_PREFIX: &str = "page-";

pub(crate) const BASELINE: Setting<bool> =
    Setting::toggle(Slot::Option, "baseline", "Words on one line")
        .meaning("Draws all the words of a tree on one line.");
pub(crate) const PREDICT: Setting<bool> = Setting::toggle(Slot::Option, "predict", "Predict")
    .meaning("Stops before each step, and asks for it.");
pub(crate) const ARCS: Setting<bool> = Setting::toggle(Slot::Option, "arcs", "Arcs")
    .meaning("Draws a dependency tree as arcs over its words; on by default.");
pub(crate) const NOTATION: Setting<Notation> = Setting::choice(Slot::Option, "notation", "Read as")
    .meaning("The notation of the trees; by default their content decides.");
choices!(impl Notation {
    Brackets = "brackets" "brackets",
    Square = "square" "square brackets",
    Terms = "terms" "terms",
    Conllu = "conllu" "CoNLL",
    Nltk = "nltk" "NLTK",
    Forest = "forest" "LaTeX forest",
    Qtree = "qtree" "LaTeX qtree",
    Xml = "xml" "XML",
});
pub(crate) const DEPENDENCIES: Setting<DependencyView> =
    Setting::choice(Slot::Option, "dependencies", "with")
        .meaning("The tree that a sentence in CoNLL becomes; by default that of its forms.");
choices!(impl DependencyView {
    Forms = "forms" "forms only",
    Relations = "relations" "relations",
    Full = "full" "full detail",
});
pub(crate) const ANY_LABELS: Setting<bool> =
    Setting::toggle(Slot::Option, "any-labels", "Any labels").meaning(
        "Lets the export Treebank write labels that Universal Dependencies does not have.",
    );
/// The options that change no result.
const OF_THE_PICTURE: &[Declaration] =
    &[BASELINE.declaration, PREDICT.declaration, ARCS.declaration];
/// The options that every bench has.
pub(crate) const SHELL: &[Declaration] = &[
    BASELINE.declaration,
    PREDICT.declaration,
    ARCS.declaration,
    NOTATION.declaration,
    DEPENDENCIES.declaration,
    ANY_LABELS.declaration,
];

/// How `options` say that trees are to be read.
pub(crate) fn dialect(options: &Settings) -> Dialect {
    Dialect {
        notation: NOTATION.get(options),
        dependencies: DEPENDENCIES.get(options).unwrap_or_default(),
        columns: None,
        is_tiburon: false,
        allows_any_labels: ANY_LABELS.is_on(options),
    }
}

/// What the shell knows of a setting.
#[derive(Clone, Copy)]
pub(crate) struct Declaration {
    pub slot: Slot,
    pub key: &'static str,
    /// Beside its control. A short choice without one looks like tabs.
    pub label: &'static str,
    /// A sentence for the help.
    pub meaning: &'static str,
    kind: Kind,
}

#[derive(Clone, Copy)]
enum Kind {
    Toggle,
    /// A number outside the range counts as the nearest within it.
    Number {
        least: usize,
        most: usize,
        is_slider: bool,
    },
    /// Pairs of a word and its label.
    Choice(&'static [(&'static str, &'static str)]),
    Text {
        placeholder: &'static str,
    },
}

/// A declaration whose values have the type `T`.
pub(crate) struct Setting<T> {
    pub declaration: Declaration,
    value: PhantomData<T>,
}

pub(crate) trait Value: Sized {
    fn parse(text: &str) -> Option<Self>;
    fn written(&self) -> String;
}

/// An enum with a word and a label for each variant. [`choices!`] implements it.
pub(crate) trait Choice: Copy + PartialEq + 'static {
    const VARIANTS: &[Self];
    const NAMES: &[(&str, &str)];

    fn names(self) -> (&'static str, &'static str) {
        let position = Self::VARIANTS.iter().position(|&variant| variant == self);
        debug_assert!(position.is_some(), "a variant is missing from its `choices!`");
        Self::NAMES[position.unwrap_or(0)]
    }

    fn label(self) -> &'static str {
        self.names().1
    }
}

/// Declares an enum of choices, or with `impl` names the variants of an engine's enum.
macro_rules! choices {
    ($vis:vis enum $name:ident { $($variant:ident = $word:literal $label:literal),+ $(,)? }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $name { $($variant),+ }
        $crate::contract::choices!(impl $name { $($variant = $word $label),+ });
    };
    (impl $name:ident { $($variant:ident = $word:literal $label:literal),+ $(,)? }) => {
        impl $crate::contract::Choice for $name {
            const VARIANTS: &[Self] = &[$(Self::$variant),+];
            const NAMES: &[(&str, &str)] = &[$(($word, $label)),+];
        }
    };
}
pub(crate) use choices;

fn position_of(text: &str, names: &[(&str, &str)]) -> Option<usize> {
    names.iter().position(|(word, _)| word.eq_ignore_ascii_case(text.trim()))
}

impl<C: Choice> Value for C {
    fn parse(text: &str) -> Option<Self> {
        position_of(text, C::NAMES).map(|position| C::VARIANTS[position])
    }

    fn written(&self) -> String {
        self.names().0.into()
    }
}

impl Value for bool {
    fn parse(text: &str) -> Option<Self> {
        match text.trim().to_ascii_lowercase().as_str() {
            "on" | "true" | "yes" => Some(true),
            "off" | "false" | "no" => Some(false),
            _ => None,
        }
    }

    fn written(&self) -> String {
        if *self { "on" } else { "off" }.into()
    }
}

impl Value for usize {
    fn parse(text: &str) -> Option<Self> {
        text.trim().parse().ok()
    }

    fn written(&self) -> String {
        self.to_string()
    }
}

impl Value for String {
    fn parse(text: &str) -> Option<Self> {
        (!text.is_empty()).then(|| text.into())
    }

    fn written(&self) -> String {
        self.clone()
    }
}

impl<T> Setting<T> {
    const fn new(slot: Slot, key: &'static str, label: &'static str, kind: Kind) -> Self {
        Self {
            declaration: Declaration { slot, key, label, meaning: "", kind },
            value: PhantomData,
        }
    }

    pub const fn meaning(mut self, meaning: &'static str) -> Self {
        self.declaration.meaning = meaning;
        self
    }
}

impl Setting<bool> {
    pub const fn toggle(slot: Slot, key: &'static str, label: &'static str) -> Self {
        Self::new(slot, key, label, Kind::Toggle)
    }

    pub fn is_on(&self, settings: &Settings) -> bool {
        self.get(settings) == Some(true)
    }
}

impl Setting<usize> {
    pub const fn number(slot: Slot, key: &'static str, label: &'static str) -> Self {
        Self::new(slot, key, label, Kind::Number { least: 0, most: usize::MAX, is_slider: false })
    }

    /// From 0 to `most`.
    pub const fn slider(slot: Slot, key: &'static str, label: &'static str, most: usize) -> Self {
        Self::new(slot, key, label, Kind::Number { least: 0, most, is_slider: true })
    }

    pub const fn within(mut self, least: usize, most: usize) -> Self {
        self.declaration.kind = Kind::Number { least, most, is_slider: false };
        self
    }
}

impl Setting<String> {
    pub const fn text(slot: Slot, key: &'static str, label: &'static str) -> Self {
        Self::new(slot, key, label, Kind::Text { placeholder: "" })
    }

    pub const fn placeholder(mut self, placeholder: &'static str) -> Self {
        self.declaration.kind = Kind::Text { placeholder };
        self
    }
}

impl<C: Choice> Setting<C> {
    pub const fn choice(slot: Slot, key: &'static str, label: &'static str) -> Self {
        Self::new(slot, key, label, Kind::Choice(C::NAMES))
    }

    /// Its control, with only the `offered` choices and the one in force.
    pub fn control_among(&self, value: C, offered: &[C]) -> Control {
        let shown =
            C::VARIANTS.iter().filter(|variant| **variant == value || offered.contains(variant));
        let names = Vec::from_iter(shown.map(|choice| choice.names()));
        self.declaration.control_with(Field::choice(value.names().0, &names))
    }
}

impl<T: Value> Setting<T> {
    /// For a value with a form of its own, which has no control.
    pub const fn parsed(slot: Slot, key: &'static str) -> Self {
        Self::new(slot, key, "", Kind::Text { placeholder: "" })
    }

    /// `None` if it is unset or cannot be read. The default is the bench's, since it may depend on the rules.
    pub fn get(&self, settings: &Settings) -> Option<T> {
        let text = settings.text(self.declaration.key);
        match (self.declaration.kind, usize::parse(text)) {
            (Kind::Number { least, most, .. }, Some(number)) => {
                T::parse(&number.clamp(least, most).written())
            }
            _ => T::parse(text),
        }
    }

    pub fn write(&self, settings: &mut Settings, value: T) {
        settings.set(self.declaration.key, value.written());
    }

    pub fn set(&self, value: T) -> Action {
        Action::set(self.declaration.slot, self.declaration.key, value.written())
    }

    pub fn unset(&self) -> Action {
        Action::set(self.declaration.slot, self.declaration.key, "")
    }

    /// Its control, showing the value in force.
    pub fn control(&self, value: impl Into<Option<T>>) -> Control {
        self.declaration.control(&value.into().map(|value| value.written()).unwrap_or_default())
    }
}

impl Declaration {
    fn control(&self, value: &str) -> Control {
        self.control_with(match self.kind {
            Kind::Toggle => Field::Toggle(bool::parse(value) == Some(true)),
            Kind::Number { most, is_slider: true, .. } => {
                Field::Slider { value: usize::parse(value).unwrap_or(0), most }
            }
            Kind::Number { least, most, .. } => {
                Field::Number { value: usize::parse(value), least, most }
            }
            Kind::Choice(names) => Field::choice(value, names),
            Kind::Text { placeholder } => {
                Field::Text { value: value.into(), placeholder: placeholder.into() }
            }
        })
    }

    pub(super) fn control_with(&self, field: Field) -> Control {
        Control { slot: self.slot, key: self.key.into(), label: self.label.into(), field }
    }

    /// Its line in a workspace file, as in `option semiring: real | tropical`.
    pub fn form(&self) -> String {
        let values = match self.kind {
            Kind::Toggle => "on | off".into(),
            Kind::Number { .. } => "N".into(),
            Kind::Choice(names) => Vec::from_iter(names.iter().map(|name| name.0)).join(" | "),
            Kind::Text { .. } => "…".into(),
        };
        format!("{} {}: {values}", self.slot.name(), self.key)
    }

    /// What becomes of `value`, if it is not taken as it stands.
    fn objection(&self, value: &str) -> Option<String> {
        let wanted = match (self.kind, usize::parse(value)) {
            (Kind::Toggle, _) if bool::parse(value).is_none() => "on or off".into(),
            (Kind::Choice(names), _) if position_of(value, names).is_none() => {
                Vec::from_iter(names.iter().map(|name| name.0)).join(" or ")
            }
            (Kind::Number { .. }, None) => "a whole number".into(),
            (Kind::Number { least, most, .. }, Some(number))
                if !(least..=most).contains(&number) =>
            {
                return Some(format!("counts as {}", thousands(number.clamp(least, most))));
            }
            _ => return None,
        };
        Some(format!("is ignored; it can be {wanted}"))
    }
}

/// A setting of a workspace that does not do what it says.
pub(crate) struct OddSetting {
    pub slot: Slot,
    pub key: String,
    /// A clause, which starts with the setting's line.
    pub warning: String,
}

/// `declared` are the settings of the workspace's bench.
pub(crate) fn odd_settings(workspace: &Workspace, declared: &[Declaration]) -> Vec<OddSetting> {
    let Workspace { options, place, .. } = workspace;
    let mut odd = Vec::new();
    for (slot, settings) in
        [(Slot::Option, options), (Slot::Pick, &place.picks), (Slot::Focus, &place.focus)]
    {
        let known = || declared.iter().chain(SHELL).filter(|declaration| declaration.slot == slot);
        for (key, value) in settings.iter() {
            let objection = match known().find(|declaration| declaration.key == key) {
                Some(declaration) => declaration.objection(value),
                None if slot == Slot::Focus && key.starts_with(PAGE_PREFIX) => None,
                None => Some(match nearest(key, known().map(|declaration| declaration.key)) {
                    Some(meant) => format!("is ignored; the name may be a slip for `{meant}`"),
                    None if known().next().is_none() => "is ignored; this bench has none".into(),
                    None => {
                        format!(
                            "is ignored; this bench has {}",
                            listed(known().map(|declaration| declaration.key))
                        )
                    }
                }),
            };
            let line = shortened(&format!("{} {key}: {value}", slot.name()), 60);
            odd.extend(objection.map(|objection| OddSetting {
                slot,
                key: key.into(),
                warning: format!("`{line}` {objection}"),
            }));
        }
    }
    odd
}

/// Whether a bench would see no difference between two sets of options.
pub(crate) fn are_same_for_bench(a: &Settings, b: &Settings) -> bool {
    let is_the_benchs =
        |(key, _): &(&str, &str)| OF_THE_PICTURE.iter().all(|declaration| declaration.key != *key);
    a.iter().filter(is_the_benchs).eq(b.iter().filter(is_the_benchs))
}

/// A choice from a bench's enum of commands, on its way through the page and back to [`super::Run::command`].
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct CommandName(String);

impl CommandName {
    pub fn command<C: Choice>(&self) -> Result<C, Failure> {
        C::parse(&self.0).ok_or_else(|| self.refusal())
    }

    pub fn refusal(&self) -> Failure {
        Failure::Refused(format!("there is no command `{}` here", self.0))
    }
}

impl<C: Choice> From<C> for CommandName {
    fn from(command: C) -> Self {
        Self(command.written())
    }
}

impl Entry {
    /// The button for a command.
    pub fn command(command: impl Choice) -> Self {
        Self::button(command.label(), Action::Command(command.into()))
    }
}

/// The first `@` line of a lesson that does not do what it says, as a sentence without its full stop.
pub(crate) fn lesson_mistake(workspace: &Workspace, declared: &[Declaration]) -> Option<String> {
    let bare = Workspace { lesson: workspace.lesson.clone(), ..Workspace::default() };
    crate::document::lesson::pages(&workspace.lesson).iter().enumerate().find_map(
        |(number, page)| {
            let (turned, outcome) = bare.at_page(number);
            let late = page.text.lines().find(|line| line.starts_with('@') && line.contains(':'));
            let late =
                late.map(|line| format!("`{}` must come before the text", shortened(line, 30)));
            let odd = odd_settings(&turned, declared).pop().map(|odd| odd.warning);
            Some(format!(
                "In paragraph {} of the lesson, {}",
                number + 1,
                outcome.err().or(late).or(odd)?
            ))
        },
    )
}
