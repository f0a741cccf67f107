//! What the page knows of a bench without its engine. Nothing here may call into an engine, or
//! the page's download would grow by all of it.

use super::Action;
use super::Declaration;
use crate::document::{Editor, Workspace};

pub(crate) struct Info {
    /// As in `#/gncn` and `bench: gncn`.
    pub id: &'static str,
    pub name: &'static str,
    /// What it is for, in a word or three.
    pub purpose: &'static str,
    /// The question that the bench answers.
    pub question: &'static str,
    /// Whose work it implements.
    pub credit: &'static str,
    /// Those that its programs are made from, from the top.
    pub editors: &'static [RuleEditor],
    /// Plural: "Trees" or "Sentences".
    pub input_title: &'static str,
    /// Whether an input that is not accepted has failed, or is only untouched.
    pub rejects: bool,
    /// Buttons that type what keyboards lack.
    pub palette: &'static [&'static str],
    pub syntax: Syntax,
    /// The notation on one screen. Readers can search it.
    pub help: &'static [Help],
    /// Every option, pick and focus that the bench reads.
    pub settings: &'static [Declaration],
    /// Workspace files in menu order; the first opens on a first visit. One with a `lesson` section is
    /// listed as a lesson, one with a `task` as an exercise.
    pub examples: &'static [&'static str],
}

impl Info {
    /// The comment sign for the headings between an editor's files. Every notation of inputs takes `#`.
    pub fn heading_sign(&self, editor: Editor, text: &str) -> &'static str {
        if editor.is_source() { (self.syntax_of(editor).comment_for)(text) } else { "#" }
    }

    pub fn editor(&self, editor: Editor) -> Option<&'static RuleEditor> {
        self.editors.iter().find(|declared| declared.editor == editor)
    }

    pub fn has(&self, editor: Editor) -> bool {
        self.editor(editor).is_some()
    }

    pub fn syntax_of(&self, editor: Editor) -> &Syntax {
        self.editor(editor).and_then(|declared| declared.syntax).unwrap_or(&self.syntax)
    }

    pub fn title_of(&self, editor: Editor) -> &'static str {
        match editor {
            Editor::Input => self.input_title,
            Editor::Expect => "Expectations",
            _ => self.editor(editor).map_or(editor.name(), |declared| declared.title),
        }
    }

    pub fn placeholder_of(&self, editor: Editor) -> &'static str {
        match editor {
            Editor::Expect => "accept …, reject …, or given … and gives …",
            _ => self.editor(editor).map_or("", |declared| declared.placeholder),
        }
    }
}

pub(crate) struct RuleEditor {
    pub editor: Editor,
    pub title: &'static str,
    pub placeholder: &'static str,
    /// If it is not the bench's own. It then has no palette.
    pub syntax: Option<&'static Syntax>,
    pub presence: Presence,
    /// Whether it is often left empty, and then takes little room.
    pub is_optional: bool,
    /// How to compare the rules with an earlier version, which then goes into this editor.
    pub takes_version: Option<TakeVersion>,
}

/// Gives the action, or a sentence that says why there is none.
type TakeVersion = fn(Workspace) -> Result<Action, &'static str>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Presence {
    Always,
    /// While it is empty, it gives way to a task.
    UnlessTask,
    /// All with this name are shown once one of them has a text, or an action reveals it.
    OnRequest(&'static str),
}

impl RuleEditor {
    pub const fn first(title: &'static str) -> Self {
        let placeholder = "Type rules here. Help shows the notation.";
        Self {
            editor: Editor::Rules,
            title,
            placeholder,
            syntax: None,
            presence: Presence::Always,
            is_optional: false,
            takes_version: None,
        }
    }

    pub const fn second(title: &'static str) -> Self {
        Self {
            editor: Editor::Second,
            placeholder: "",
            presence: Presence::UnlessTask,
            is_optional: true,
            ..Self::first(title)
        }
    }
}

impl PartialEq for Info {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// Rules are coloured a line at a time.
pub(crate) struct Syntax {
    /// Each starts a comment at the beginning of a word.
    pub comments: &'static [&'static str],
    /// The one to write in rules that start like this.
    pub comment_for: fn(rules: &str) -> &'static str,
    pub colouring: Colouring,
}

#[derive(Clone, Copy)]
pub(crate) enum Colouring {
    /// By the tokens of [`crate::rules`].
    AsRead,
    /// The shell finds comments, quotes and brackets, and cuts the rest into words. This gets the line up to
    /// a word and the rest of the word. It answers with the kind and the length in bytes of the first token,
    /// and is then asked about what remains.
    ByWord(fn(before: &str, word: &str) -> (Token, usize)),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    Plain,
    /// A rule's name or a state.
    Name,
    Variable,
    Keyword,
    Operator,
    Number,
    Quoted,
    Comment,
    /// The line at which a further file begins.
    Heading,
    Bracket,
}

pub(crate) struct Help {
    /// As it is typed.
    pub form: &'static str,
    pub meaning: &'static str,
    /// Texts for the editors. If there are any, the entry shows their live result and a Try button.
    pub example: &'static [(Editor, &'static str)],
    pub options: &'static [(&'static str, &'static str)],
}

impl Help {
    pub const fn new(form: &'static str, meaning: &'static str) -> Self {
        Self { form, meaning, example: &[], options: &[] }
    }

    pub const fn with_example(self, example: &'static [(Editor, &'static str)]) -> Self {
        Self { example, ..self }
    }

    pub const fn with_options(self, options: &'static [(&'static str, &'static str)]) -> Self {
        Self { options, ..self }
    }

    /// The example, if there is one.
    pub fn workspace(&self, bench: &str) -> Option<Workspace> {
        let mut workspace =
            Workspace { notes: self.meaning.into(), ..Workspace::new(bench, self.form) };
        for (editor, text) in self.example {
            *workspace.text_mut(*editor) = (*text).into();
        }
        for (key, value) in self.options {
            workspace.options.set(key, value);
        }
        (!self.example.is_empty()).then_some(workspace)
    }
}

/// The files `www/examples/BENCH/NAME.treelab`, for [`Info::examples`].
macro_rules! examples {
    ($bench:literal: $($name:literal),+ $(,)?) => {
        &[$(include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/www/examples/", $bench, "/", $name, ".treelab"))),+]
    };
}
pub(crate) use examples;
