//! What the page knows of a bench without its engine. Nothing here may call into an engine, or
//! the page's download would grow by all of it.

use super::Declaration;
use crate::document::{Editor, Workspace};

pub(crate) struct Info {
    /// As in `#/gncn` and `bench: gncn`.
    pub id: &'static str,
    pub name: &'static str,
    /// The question that the bench answers.
    pub question: &'static str,
    /// Whose work it implements.
    pub credit: &'static str,
    pub rules_title: &'static str,
    /// The title of the second rule editor, if there is one.
    pub second_title: Option<&'static str>,
    /// Whether it reads the editors for an input language and an output language.
    pub has_languages: bool,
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
        match editor {
            Editor::Rules | Editor::Second => (self.syntax.comment_for)(text),
            Editor::From | Editor::To => "%",
            Editor::Input | Editor::Expect => "#",
        }
    }

    pub fn title_of(&self, editor: Editor) -> &'static str {
        let second = self.second_title.unwrap_or("Second");
        let languages = ["Input language", "Output language"];
        [self.rules_title, second, self.input_title, "Expectations", languages[0], languages[1]]
            [editor as usize]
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
