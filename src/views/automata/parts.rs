//! The syntax tree of an expression or a formula, as the page shows it.

use super::Automata;
use crate::automata::{Connective, Formalism, Operator};
use crate::contract::{At, Highlight, code, current_if};
use crate::document::Editor;
use crate::draw::{Mark, Note, Picture};
use crate::prose::shortened;
use crate::text::Span;
use crate::tree::{NodeId, Shape};

pub(super) const PICTURE: &str = "syntax";

pub(super) struct Parts<'a> {
    pub shape: &'a Shape,
    program: &'a Automata,
}

/// `None` unless the first editor holds an expression or a formula.
pub(super) fn of(program: &Automata) -> Option<Parts<'_>> {
    match &program.first.formalism {
        Formalism::Expression(expression) => Some(Parts { shape: &expression.syntax, program }),
        Formalism::Formula(formula) => Some(Parts { shape: &formula.syntax, program }),
        _ => None,
    }
}

impl Parts<'_> {
    fn span(&self, part: NodeId) -> Span {
        match &self.program.first.formalism {
            Formalism::Expression(expression) => expression.syntax.label(part).span,
            Formalism::Formula(formula) => formula.syntax.label(part).span,
            _ => Span::default(),
        }
    }

    fn written(&self, part: NodeId) -> String {
        let words = self.program.text[self.span(part).range()].split_whitespace().take(60);
        Vec::from_iter(words).join(" ")
    }

    /// For a sentence.
    pub fn text(&self, part: NodeId) -> String {
        code(&self.written(part), 44)
    }

    pub fn highlight(&self, part: NodeId) -> (Editor, Span, Highlight) {
        (Editor::Rules, self.span(part), Highlight::Current)
    }

    fn label(&self, part: NodeId) -> String {
        match &self.program.first.formalism {
            Formalism::Expression(expression) => match &expression.syntax.label(part).operator {
                Operator::Nothing => "∅".into(),
                Operator::Symbol(name) | Operator::Hole(name) => name.to_string(),
                Operator::Union => "+".into(),
                Operator::Fill(hole) => format!(".{hole}"),
                Operator::Star(hole) => format!("*{hole}"),
            },
            Formalism::Formula(formula) => match formula.syntax.label(part).operator {
                Connective::Atom(_) => self
                    .written(part)
                    .replace("!=", "=")
                    .replace('≠', "=")
                    .replace("notin", "in")
                    .replace('∉', "∈"),
                Connective::Not => "¬".into(),
                Connective::And => "∧".into(),
                Connective::Or => "∨".into(),
                Connective::Implies => "→".into(),
                Connective::Iff => "↔".into(),
                Connective::Exists(variable) => format!("∃{}", formula.variables[variable]),
                Connective::Forall(variable) => format!("∀{}", formula.variables[variable]),
            },
            _ => String::new(),
        }
    }

    /// Each part has a card of one line.
    pub fn picture(
        &self,
        at: &At,
        current: Option<NodeId>,
        note: impl Fn(NodeId) -> Note,
    ) -> Picture {
        let mark = |part| Mark {
            tone: current_if(Some(part) == current),
            notes: vec![note(part)],
            ..Mark::new(shortened(&self.label(part), 32))
        };
        Picture::of(self.shape, at.lens(PICTURE, self.shape, current.unwrap_or_default()), mark)
            .named(PICTURE)
    }
}
