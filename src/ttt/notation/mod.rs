//! Rule files: bare rules, Lisp's wrappers round them, and definitions.
//!
//! A rule can be compiled only once all names are known. So a first pass notes where rules and
//! definitions are, and a second reads each again: kept forms would take 40 times the text's size.

mod compile;
mod definitions;
mod forms;
mod lisp;
mod names;
mod recognise;

use compile::Compiler;
use forms::Kind;
use lisp::Form;
pub(super) use lisp::{Lexer, Token, quote_if_needed, unquote};
pub(crate) use recognise::looks_like_rules;

use super::rules::Rule;
use super::words::numeric_value;
use super::{RuleSet, index};
use crate::collections::{HashMap, HashSet};
use crate::limits::MAX_RULE_WORDS;
use crate::prose::shortened;
use crate::text::{Diagnostic, LineIndex, Parsed, Span, check_word_count, faults};

/// With these the rules fit in 1 GB of memory. Each part of a rule's pattern counts as one.
const MOST_PATTERNS: usize = 2_000_000;
const MOST_FORMS: usize = 800_000;

/// A rule that is found but not yet compiled.
#[derive(Clone)]
struct Draft {
    form: Span,
    /// With its wrapper, if that holds nothing else.
    span: Span,
    name: String,
    has_own_name: bool,
    weight: f64,
}

impl Draft {
    fn of(form: &Form) -> Self {
        let span = form.span;
        Self { form: span, span, name: String::new(), has_own_name: false, weight: 1.0 }
    }
}

struct Reader<'a> {
    text: &'a str,
    lines: LineIndex,
    set: RuleSet,
    diagnostics: Vec<Diagnostic>,
    /// The rules of each top-level form, with whether a later list has taken them over.
    groups: Vec<(Vec<Draft>, bool)>,
    parameters: HashMap<String, usize>,
    definitions: Vec<Span>,
    defined: HashMap<String, Span>,
}

/// Adds the rules and definitions of `text` to `set`, which holds the caller's own so far.
pub(super) fn read(text: &str, set: RuleSet) -> Parsed<RuleSet> {
    let mut reader = Reader {
        text,
        lines: LineIndex::new(text),
        set,
        diagnostics: Vec::new(),
        groups: Vec::new(),
        parameters: HashMap::default(),
        definitions: Vec::new(),
        defined: HashMap::default(),
    };
    match check_word_count(text, MAX_RULE_WORDS)
        .and_then(|()| reader.find_rules())
        .and_then(|()| reader.compile_rules())
    {
        Ok(()) => Parsed::new(reader.set, reader.diagnostics),
        Err(limit) => Parsed::new(RuleSet::default(), vec![limit]),
    }
}

/// The brackets and words of a rule, without its spacing and comments.
pub(crate) fn tokens(rule: &str) -> impl Iterator<Item = &str> {
    Lexer::new(rule, 0).map_while(Result::ok).map(|(_, span)| &rule[span.range()])
}

/// The start of a rule, on one line and without its comments.
fn first_words(rule: &str) -> String {
    const ROOM: usize = 24;
    let mut words = String::new();
    for token in tokens(rule) {
        let is_attached = words.is_empty() || words.ends_with('(') || token == ")";
        if !is_attached && words.chars().count() + token.chars().count() >= ROOM {
            return words + " …";
        }
        words.extend([if is_attached { "" } else { " " }, &shortened(token, ROOM)]);
    }
    words
}

/// A first line that starts with two words, unless nothing follows it.
fn title(text: &str) -> Option<Span> {
    let mut forms = lisp::read_forms(text).flatten();
    let first = forms.next().filter(|form| form.atom.is_some())?.span;
    let end = text[first.start..].find('\n').map_or(text.len(), |at| first.start + at);
    let mut last = forms.next().filter(|form| form.atom.is_some() && form.span.end <= end)?.span;
    loop {
        match forms.next()?.span {
            next if next.end <= end => last = next,
            _ => return Some(first.to(last)),
        }
    }
}

fn is_rewrite(form: &Form) -> bool {
    names::Name::parse(form.head(), true)
        .is_some_and(|name| name.operator == names::Operator::Rewrite)
}

fn holds_rewrite(form: &Form) -> bool {
    is_rewrite(form) || form.members.iter().any(holds_rewrite)
}

/// The rule under a quote, or the several rules.
fn quoted_rules(form: &Form) -> Vec<Draft> {
    if !form.members.is_empty() && form.members.iter().all(holds_rewrite) {
        form.members.iter().map(Draft::of).collect()
    } else if form.atom.is_none() && form.members.is_empty() {
        Vec::new()
    } else {
        vec![Draft::of(form)]
    }
}

impl<'a> Reader<'a> {
    fn warn(&mut self, span: Span, message: impl Into<String>, hint: &str) {
        self.diagnostics.push(Diagnostic::warning(span, message, hint));
    }

    fn error(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.diagnostics.push(Diagnostic::error(span, message, hint));
    }

    fn find_rules(&mut self) -> Result<(), Diagnostic> {
        recognise::check_is_no_tregex(self.text)?;
        let title = title(self.text);
        self.diagnostics.extend(title.map(|title| faults::title(title, "rule", ';')));
        for (count, form) in lisp::read_forms(self.text).enumerate() {
            match form {
                _ if count == MOST_FORMS => {
                    let span = form.map_or_else(|fault| fault.span, |form| form.span);
                    return Err(faults::too_many(span, MOST_FORMS, "rules and definitions"));
                }
                Ok(form) if title.is_some_and(|title| form.span.end <= title.end) => {}
                Ok(form) => self.top_level(&form),
                Err(fault) => self.diagnostics.push(fault),
            }
        }
        Ok(())
    }

    fn top_level(&mut self, form: &Form) {
        let drafts = match (forms::kind(form), &form.members[..]) {
            (Some(Kind::Parameter), [_, name, value, ..]) => return self.assign(name, &[value]),
            (Some(Kind::Assignment), [_, pairs @ ..]) => {
                return pairs
                    .as_chunks()
                    .0
                    .iter()
                    .for_each(|[name, value]| self.assign(name, &[value]));
            }
            (Some(Kind::Push), [_, rule, list]) if self.parameters.contains_key(list.name()) => {
                return self.assign(list, &[rule, list]);
            }
            (Some(Kind::Push), [_, rule, list]) => return self.assign(list, &[rule]),
            (Some(Kind::Block(first)), forms) => {
                let forms = forms.iter().skip(first).filter(|form| forms::kind(form).is_some());
                return forms.for_each(|form| self.top_level(form));
            }
            (Some(Kind::Rule), _) => self.named_rule(form).into_iter().collect(),
            (Some(Kind::Predicate), _) => return self.declare(form, '?'),
            (Some(Kind::Function), _) => return self.declare(form, '!'),
            (Some(_), _) => return,
            (None, [_, inner]) if form.head() == "QUOTE" => quoted_rules(inner),
            (None, arguments) => {
                if !is_rewrite(form)
                    && arguments.iter().any(|form| form.head() == "QUOTE" && holds_rewrite(form))
                {
                    let hint = "write the rule by itself, or under defparameter";
                    self.warn(
                        form.span,
                        "this call is not carried out, but read as a pattern",
                        hint,
                    );
                }
                vec![Draft::of(form)]
            }
        };
        self.groups.push((drafts, false));
    }

    /// The rules of `values` take the place of any that `name` had.
    fn assign(&mut self, name: &Form, values: &[&Form]) {
        let mut drafts = Vec::from_iter(values.iter().flat_map(|value| self.value(value)));
        let count = drafts.len();
        for (i, draft) in drafts.iter_mut().enumerate().filter(|(_, draft)| draft.name.is_empty()) {
            draft.has_own_name = count == 1;
            draft.name =
                if count == 1 { name.word().into() } else { format!("{}.{}", name.word(), i + 1) };
        }
        if let Some(earlier) = self.parameters.insert(name.name().into(), self.groups.len()) {
            self.groups[earlier].1 = true;
        }
        self.groups.push((drafts, false));
    }

    fn value(&mut self, value: &Form) -> Vec<Draft> {
        match (value.head(), &value.members[..], self.parameters.get(value.name())) {
            ("QUOTE", [_, inner], _) => quoted_rules(inner),
            ("LIST" | "APPEND" | "CONS", [_, members @ ..], _) => {
                // A rule that is listed twice is kept once, so that lists of lists cannot explode.
                let mut seen = HashSet::default();
                members
                    .iter()
                    .flat_map(|form| self.value(form))
                    .filter(|draft| seen.insert(draft.span))
                    .collect()
            }
            (_, [], _) if value.atom.is_none() => Vec::new(),
            (.., Some(&group)) => {
                self.groups[group].1 = true;
                self.groups[group].0.clone()
            }
            _ => {
                let hint = "write 'RULE, '(RULE …), or (list …) of quoted rules and earlier names";
                self.warn(value.span, "this value is not a rule, so it is skipped", hint);
                Vec::new()
            }
        }
    }

    fn named_rule(&mut self, form: &Form) -> Option<Draft> {
        let (name, weight, rule) = match &form.members[1..] {
            [name, rule] if name.atom.is_some() => (name, 1.0, rule),
            [name, key, weight, rule] if name.atom.is_some() && key.name() == ":WEIGHT" => {
                let value =
                    numeric_value(weight.name()).filter(|&value| value > 0.0 && value <= 1.0);
                if value.is_none() {
                    self.error(
                        weight.span,
                        "this is not a weight",
                        "write a number above 0 and at most 1",
                    );
                }
                (name, value?, rule)
            }
            _ => {
                let hint = "write (defrule NAME RULE) or (defrule NAME :weight 0.5 RULE)";
                self.error(form.span, "this is not one name and one rule", hint);
                return None;
            }
        };
        Some(Draft {
            form: rule.unquoted().span,
            span: form.span,
            name: name.word().into(),
            has_own_name: true,
            weight,
        })
    }

    /// The form at `span`, if there is room for what it compiles to.
    fn form_at(&self, span: Span) -> Result<Option<Form<'a>>, Diagnostic> {
        let form = lisp::form_at(self.text, span);
        if self.set.patterns.len() + form.as_ref().map_or(0, Form::size) > MOST_PATTERNS {
            return Err(faults::too_many(span, MOST_PATTERNS, "parts in all patterns"));
        }
        Ok(form)
    }

    fn compile(&mut self, form: &Form, draft: Draft) {
        let mut compiler = Compiler::new(&mut self.set, &mut self.diagnostics);
        let root = compiler.rule(form);
        let (mentions, rewrites) = (compiler.mentions, compiler.rewrites);
        let Draft { span, mut name, has_own_name, weight, .. } = draft;
        if name.is_empty() {
            name = format!("rule {}", self.set.rules.len() + 1);
        }
        let line = self.lines.line_and_column(self.text, span.start).0;
        let opening = (line, first_words(&self.text[form.span.range()]));
        self.set.rules.push(Rule {
            name,
            has_own_name,
            opening,
            span,
            weight,
            root,
            rewrites,
            mentions,
            prefilter: Default::default(),
        });
    }

    fn compile_rules(&mut self) -> Result<(), Diagnostic> {
        let groups = std::mem::take(&mut self.groups).into_iter().filter(|(_, is_taken)| !is_taken);
        let mut seen = HashSet::default();
        for draft in groups.flat_map(|(drafts, _)| drafts).filter(|draft| seen.insert(draft.span)) {
            if let Some(form) = self.form_at(draft.form)? {
                self.compile(&form, draft);
            }
        }
        self.set.main = self.set.rules.len();
        for span in std::mem::take(&mut self.definitions) {
            self.form_at(span)?.iter().for_each(|form| self.define(form));
        }
        self.check_recursion();
        index::build(&mut self.set);
        Ok(())
    }
}
