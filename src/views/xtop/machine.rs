//! A transducer that can be run, and the lines of the editors that its rules stand for.

use std::rc::Rc;

use super::wording::rule_line;
use crate::contract::{Action, Entry};
use crate::document::Editor;
use crate::draw::Tags;
use crate::text::Span;
use crate::xtop::{Rule, RuleId, Transducer};

#[derive(Clone)]
pub(super) struct Machine {
    /// "M", "N", "R" or "the composition".
    pub name: &'static str,
    pub transducer: Rc<Transducer>,
    /// Whether it reads outputs and writes inputs.
    pub is_reversed: bool,
    written: Written,
}

#[derive(Clone)]
enum Written {
    /// In this editor, whose first rule has this number among all rules. The spans are ascending.
    In { editor: Editor, first: usize, spans: Rc<[Span]> },
    /// Each rule was made from these written ones.
    From(Rc<[Vec<usize>]>),
}

impl Machine {
    pub fn written(
        name: &'static str,
        transducer: Transducer,
        editor: Editor,
        first: usize,
    ) -> Self {
        let spans = transducer.rules.iter().map(|rule| rule.span).collect();
        Self {
            name,
            transducer: Rc::new(transducer),
            is_reversed: false,
            written: Written::In { editor, first, spans },
        }
    }

    pub fn composed(transducer: Transducer, sources: Rc<[Vec<usize>]>) -> Self {
        Self {
            name: "the composition",
            transducer: Rc::new(transducer),
            is_reversed: false,
            written: Written::From(sources),
        }
    }

    /// This machine's reversal, whose rules carry the same spans.
    pub fn reversed(&self, transducer: Transducer) -> Self {
        let written = match &self.written {
            Written::From(_) => Written::From(Rc::new([])),
            written => written.clone(),
        };
        Self { name: self.name, transducer: Rc::new(transducer), is_reversed: true, written }
    }

    /// The numbers of the written rules behind a rule of this machine.
    pub fn sources(&self, id: RuleId) -> Vec<usize> {
        match &self.written {
            Written::In { .. } => Vec::from_iter(self.number(self.transducer.rule(id))),
            Written::From(sources) => sources.get(id.index()).cloned().unwrap_or_default(),
        }
    }

    /// The number of the written rule whose span `rule` carries.
    pub fn number(&self, rule: &Rule) -> Option<usize> {
        let Written::In { first, spans, .. } = &self.written else { return None };
        Some(first + spans.binary_search(&rule.span).ok()?)
    }

    pub fn tags(&self, id: RuleId) -> Tags {
        with_rules(Tags::default(), self.sources(id))
    }

    /// The rule as a line of a list. A click shows it in its editor.
    pub fn entry(&self, id: RuleId) -> Entry {
        let rule = self.transducer.rule(id);
        let action = match self.written {
            Written::In { editor, .. } => Some(Action::reveal(editor, rule.span)),
            Written::From(_) => None,
        };
        Entry { tags: self.tags(id), action, ..rule_line(&self.transducer, rule) }
    }
}

/// Adds the first few of the written rules `sources` to `tags`.
pub(super) fn with_rules(tags: Tags, sources: Vec<usize>) -> Tags {
    sources.into_iter().take(12).fold(tags, Tags::and_rule)
}
