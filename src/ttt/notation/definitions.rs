//! Named patterns, word lists, regular expressions and functions.

use super::{Compiler, Draft, Form, Reader, holds_rewrite, names};
use crate::collections::{Lists, productive_rules};
use crate::text::Diagnostic;
use crate::ttt::pattern::Kind;
use crate::ttt::rules::{Function, Predicate};

impl Reader<'_> {
    pub(super) fn declare(&mut self, form: &Form, mark: char) {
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

    pub(super) fn define(&mut self, form: &Form) {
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
                let words = atoms.map(|atom| {
                    (self.set.vocabulary.intern(&atom.name, atom.quoted), atom.word().into())
                });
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
                let body = if head.starts_with("MK-PRED") {
                    std::slice::from_ref(body[0].unquoted())
                } else {
                    body
                };
                let mut compiler = Compiler::new(&mut self.set, &mut self.diagnostics);
                Predicate::Pattern(compiler.alternatives(name.span, body))
            }
        };
        self.set.predicates[name.name()] = predicate;
    }

    /// Refuses a named pattern that asks itself about the very same tree.
    pub(super) fn check_recursion(&mut self) {
        let count = self.set.predicates.len();
        let mut calls = Vec::new();
        for (caller, predicate) in self.set.predicates.values().enumerate() {
            let &Predicate::Pattern(root) = predicate else { continue };
            let mut level = vec![root];
            while let Some(pattern) = level.pop().map(|id| self.set.pattern(id)) {
                match pattern.kind {
                    Kind::Predicate(callee) => calls.push((callee, caller)),
                    Kind::List => {}
                    Kind::Descend(depth) if depth.least > 0 => {}
                    Kind::Path => {
                        let first_node = pattern
                            .parts
                            .iter()
                            .position(|&pattern| self.set.pattern(pattern).width.least > 0);
                        level.extend(
                            pattern
                                .parts
                                .iter()
                                .take(first_node.map_or(usize::MAX, |first| first + 1)),
                        );
                    }
                    _ => level.extend(pattern.parts.iter().chain(&pattern.negated)),
                }
            }
        }
        let ends = productive_rules(count, &Lists::new(count, calls.into_iter()), |rule| rule);
        for stuck in (0..count).filter(|&rule| !ends[rule]) {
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
}

/// It must match a whole word. Backslashes belong to the expression, and need no doubling.
fn regex(body: &[Form]) -> Result<regex_lite::Regex, String> {
    let typed = if let [Form { atom: Some(atom), .. }] = body { atom.typed } else { "" };
    let source = typed.strip_prefix('"').and_then(|inside| inside.strip_suffix('"'));
    let source =
        crate::tree::composed(source.ok_or("this is not one string")?).replace("\\\"", "\"");
    regex_lite::Regex::new(&source)
        .and_then(|_| regex_lite::Regex::new(&format!("^(?:{source})$")))
        .map_err(|error| format!("this is not a regular expression: {error}"))
}
