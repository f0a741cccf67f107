//! Rule files: bare rules, Lisp's wrappers round them, and definitions.
//!
//! A rule can be compiled only once all names are known. So a first pass notes where rules and
//! definitions are, and a second reads each again: kept forms would take 40 times the text's size.

mod compile;
mod lisp;
mod names;
mod recognise;

use compile::Compiler;
use lisp::Form;
pub(super) use lisp::{Lexer, Token, in_bars, quote_if_needed, unquote};
pub(crate) use recognise::looks_like_rules;

use super::pattern::Kind;
use super::rules::{Function, Predicate, Rule};
use super::words::numeric_value;
use super::{RuleSet, index};
use crate::collections::{HashMap, HashSet};
use crate::limits::MAX_RULE_WORDS;
use crate::text::{Diagnostic, Parsed, Span, check_word_count};

/// The most patterns in a file, counting each part of a rule.
const MOST_PATTERNS: usize = 2_000_000;
const MOST_FORMS: usize = 1_000_000;

/// A rule that is found but not yet compiled.
#[derive(Clone)]
struct Draft {
    form: Span,
    /// With its wrapper, if that holds nothing else.
    span: Span,
    name: String,
    weight: f64,
}

impl Draft {
    fn of(form: &Form) -> Self {
        Self { form: form.span, span: form.span, name: String::new(), weight: 1.0 }
    }
}

struct Reader<'a> {
    text: &'a str,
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
    let (diagnostics, groups, parameters, definitions, defined) = Default::default();
    let mut reader = Reader { text, set, diagnostics, groups, parameters, definitions, defined };
    match check_word_count(text, MAX_RULE_WORDS)
        .and_then(|()| reader.find_rules())
        .and_then(|()| reader.compile_rules())
    {
        Ok(()) => Parsed::new(reader.set, reader.diagnostics),
        Err(limit) => Parsed::new(RuleSet::default(), vec![limit]),
    }
}

/// A first line that starts with two words, unless nothing follows it.
fn title(text: &str) -> Option<Span> {
    let mut forms = lisp::read_forms(text).flatten();
    let first = forms.next().filter(|form| form.atom.is_some())?.span;
    let end = text[first.start..].find('\n').map_or(text.len(), |it| first.start + it);
    let mut last = forms.next().filter(|form| form.atom.is_some() && form.span.end <= end)?.span;
    loop {
        match forms.next()?.span {
            next if next.end <= end => last = next,
            _ => return Some(first.to(last)),
        }
    }
}

fn is_rewrite(form: &Form) -> bool {
    names::Name::parse(form.head(), true).is_some_and(|it| it.operator == names::Operator::Rewrite)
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
        let title = title(self.text);
        if let Some(title) = title {
            let message = "this line is not a rule, so it is taken for a title";
            self.warn(title, message, "start it with ; to make it a comment");
        }
        for (count, form) in lisp::read_forms(self.text).enumerate() {
            match form {
                _ if count == MOST_FORMS => {
                    let span = form.map_or_else(|fault| fault.span, |form| form.span);
                    return Err(Diagnostic::too_many(span, MOST_FORMS, "rules and definitions"));
                }
                Ok(form) if title.is_some_and(|title| form.span.end <= title.end) => {}
                Ok(form) => self.top_level(&form),
                Err(fault) => self.diagnostics.push(fault),
            }
        }
        Ok(())
    }

    fn top_level(&mut self, form: &Form) {
        let drafts = match (form.head(), &form.members[..]) {
            ("IN-PACKAGE" | "DEFUN" | "DEFPACKAGE" | "USE-PACKAGE" | "DECLAIM", _) => return,
            ("DEFPARAMETER" | "DEFVAR", [_, name, value, ..]) => {
                let mut drafts = self.value(value);
                let count = drafts.len();
                for (i, draft) in drafts.iter_mut().enumerate().filter(|(_, it)| it.name.is_empty())
                {
                    draft.name = if count == 1 {
                        name.word().into()
                    } else {
                        format!("{}.{}", name.word(), i + 1)
                    };
                }
                self.parameters.insert(name.name().into(), self.groups.len());
                drafts
            }
            ("DEFPARAMETER" | "DEFVAR", _) => return,
            ("DEFRULE", _) => self.named_rule(form).into_iter().collect(),
            ("DEFPRED" | "MK-PRED" | "DEFWORDS" | "DEFREGEX", _) => return self.declare(form, '?'),
            ("DEFFUNC", _) => return self.declare(form, '!'),
            ("QUOTE", [_, inner]) => quoted_rules(inner),
            _ => vec![Draft::of(form)],
        };
        self.groups.push((drafts, false));
    }

    fn value(&mut self, value: &Form) -> Vec<Draft> {
        match (value.head(), &value.members[..], self.parameters.get(value.name())) {
            ("QUOTE", [_, inner], _) => quoted_rules(inner),
            ("LIST" | "APPEND", [_, members @ ..], _) => {
                // A rule that is listed twice is kept once, so that lists of lists cannot explode.
                let mut seen = HashSet::default();
                members
                    .iter()
                    .flat_map(|it| self.value(it))
                    .filter(|it| seen.insert(it.span))
                    .collect()
            }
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
                let value = numeric_value(weight.name()).filter(|&it| it > 0.0 && it <= 1.0);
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
            weight,
        })
    }

    fn declare(&mut self, form: &Form, mark: char) {
        let is_name = |name: &&Form| {
            name.name().ends_with(mark) && names::Name::parse(name.name(), true).is_none()
        };
        let name = form.members.get(1).map(Form::unquoted).filter(is_name);
        let Some(name) = name.filter(|_| form.members.len() > 2) else {
            let hint = format!("write ({} NAME{mark} …)", form.members[0].word());
            return self.error(
                form.span,
                format!("a definition needs a name that ends in `{mark}`, and a body"),
                hint,
            );
        };
        if let Some(earlier) = self.defined.insert(name.name().into(), name.span) {
            let fault = Diagnostic::error(
                name.span,
                format!("`{}` is defined twice", name.word()),
                "rename one",
            );
            return self.diagnostics.push(fault.with_related(earlier, "first here"));
        }
        if mark == '?' {
            self.set.predicates.insert(name.name().into(), Predicate::Words(Default::default()));
        } else {
            self.set.functions.insert(name.name().into(), Function::Rules(0..0));
        }
        self.definitions.push(form.span);
    }

    /// The form at `span`, if there is room for what it compiles to.
    fn form_at(&self, span: Span) -> Result<Option<Form<'a>>, Diagnostic> {
        let form = lisp::form_at(self.text, span);
        if self.set.patterns.len() + form.as_ref().map_or(0, Form::size) > MOST_PATTERNS {
            return Err(Diagnostic::too_many(span, MOST_PATTERNS, "parts in all patterns"));
        }
        Ok(form)
    }

    fn compile(&mut self, form: &Form, draft: Draft) {
        let mut compiler = Compiler::new(&mut self.set, &mut self.diagnostics);
        let root = compiler.rule(form);
        let (mentions, rewrites) = (compiler.mentions, compiler.rewrites);
        let Draft { span, mut name, weight, .. } = draft;
        if name.is_empty() {
            name = format!("rule {}", self.set.rules.len() + 1);
        }
        self.set.rules.push(Rule {
            name,
            span,
            weight,
            root,
            rewrites,
            mentions,
            sieve: Default::default(),
        });
    }

    fn define(&mut self, form: &Form) {
        let (name, body) = (form.members[1].unquoted(), &form.members[2..]);
        let predicate = match form.head() {
            "DEFFUNC" => {
                let first = self.set.rules.len();
                for (i, rule) in body.iter().enumerate() {
                    if !holds_rewrite(rule) {
                        self.error(
                            rule.span,
                            "a function is made of rules",
                            "write (/ PATTERN TEMPLATE)",
                        );
                    }
                    self.compile(
                        rule,
                        Draft { name: format!("{} {}", name.word(), i + 1), ..Draft::of(rule) },
                    );
                }
                self.set.functions[name.name()] = Function::Rules(first..self.set.rules.len());
                return;
            }
            "DEFWORDS" => {
                if let Some(list) = body.iter().find(|word| word.atom.is_none()) {
                    self.error(list.span, "this is not a word", "use defpred for patterns");
                }
                let atoms = body.iter().filter_map(|word| word.atom.as_ref());
                let words = atoms
                    .map(|it| (self.set.vocabulary.intern(&it.name, it.quoted), it.word().into()));
                Predicate::Words(words.collect())
            }
            "DEFREGEX" => match regex(body) {
                Ok(regex) => Predicate::Regex(regex),
                Err(message) => {
                    let hint =
                        "write one expression in straight double quotes, such as \"[A-Z].*\"";
                    return self.error(body[0].span, message, hint);
                }
            },
            head => {
                let body =
                    if head == "MK-PRED" { std::slice::from_ref(body[0].unquoted()) } else { body };
                let mut compiler = Compiler::new(&mut self.set, &mut self.diagnostics);
                Predicate::Pattern(compiler.alternatives(name.span, body))
            }
        };
        self.set.predicates[name.name()] = predicate;
    }

    /// Refuses a named pattern that asks itself about the very same tree.
    fn check_recursion(&mut self) {
        let count = self.set.predicates.len();
        let (mut callers, mut waiting) = (vec![Vec::new(); count], vec![0; count]);
        for (caller, predicate) in self.set.predicates.values().enumerate() {
            let &Predicate::Pattern(root) = predicate else { continue };
            let mut level = vec![root];
            while let Some(pattern) = level.pop().map(|id| self.set.pattern(id)) {
                match pattern.kind {
                    Kind::Predicate(callee) => {
                        callers[callee].push(caller);
                        waiting[caller] += 1;
                    }
                    Kind::List => {}
                    Kind::Descend(depth) if depth.least > 0 => {}
                    Kind::Path => {
                        let first_node = pattern
                            .parts
                            .iter()
                            .position(|&it| self.set.pattern(it).width.least > 0);
                        level.extend(
                            pattern.parts.iter().take(first_node.map_or(usize::MAX, |it| it + 1)),
                        );
                    }
                    _ => level.extend(pattern.parts.iter().chain(&pattern.negated)),
                }
            }
        }
        let mut ready: Vec<usize> = (0..count).filter(|&it| waiting[it] == 0).collect();
        while let Some(callee) = ready.pop() {
            for &caller in &callers[callee] {
                waiting[caller] -= 1;
                ready.extend((waiting[caller] == 0).then_some(caller));
            }
        }
        for stuck in (0..count).filter(|&it| waiting[it] > 0) {
            if let Predicate::Pattern(root) = self.set.predicates[stuck] {
                let message = "this definition goes round in a circle without going down the tree";
                self.error(
                    self.set.pattern(root).span,
                    message,
                    "put the recursive use inside a list",
                );
                self.set.predicates[stuck] = Predicate::Words(Default::default());
            }
        }
    }

    fn compile_rules(&mut self) -> Result<(), Diagnostic> {
        let groups = std::mem::take(&mut self.groups).into_iter().filter(|(_, is_taken)| !is_taken);
        let mut seen = HashSet::default();
        for draft in groups.flat_map(|(drafts, _)| drafts).filter(|it| seen.insert(it.span)) {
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

/// It must match a whole word. Backslashes belong to the expression, and need no doubling.
fn regex(body: &[Form]) -> Result<regex_lite::Regex, String> {
    let typed = if let [Form { atom: Some(atom), .. }] = body { atom.typed } else { "" };
    let source = typed.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    let source = source.ok_or("this is not one string")?.replace("\\\"", "\"");
    regex_lite::Regex::new(&source)
        .and_then(|_| regex_lite::Regex::new(&format!("^(?:{source})$")))
        .map_err(|error| format!("this is not a regular expression: {error}"))
}
