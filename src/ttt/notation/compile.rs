//! From the forms of one rule to its pattern and templates.

use super::lisp::{Atom, Form};
use super::names::{Name, Operator};
use crate::collections::{HashSet, IndexMap};
use crate::limits::LimitReached;
use crate::prose::nearest;
use crate::text::{Diagnostic, Span};
use crate::ttt::RuleSet;
use crate::ttt::pattern::{
    Bounds, Constraint, Kind, Operand, Pattern, PatternId, Relation, Variable,
};
use crate::ttt::template::{Instruction, Template, Word};
use crate::ttt::words::numeric_value;

/// The pieces used so far are kept in one machine word.
const MOST_PERMUTED: usize = 64;
/// Past this many messages, literals that look like mistakes draw no more.
const MOST_WARNINGS: usize = 10_000;

const RELATIONS: [(&str, Relation); 11] = [
    ("=", Relation::Equal),
    ("/=", Relation::Unequal),
    ("≠", Relation::Unequal),
    ("<", Relation::Less),
    ("<=", Relation::AtMost),
    ("≤", Relation::AtMost),
    (">", Relation::Greater),
    (">=", Relation::AtLeast),
    ("≥", Relation::AtLeast),
    ("CONTAINS", Relation::Contains),
    ("LONGER", Relation::Longer),
];

pub(super) struct Compiler<'a> {
    set: &'a mut RuleSet,
    diagnostics: &'a mut Vec<Diagnostic>,
    first: usize,
    /// The variables that the pattern can bind.
    bound: IndexMap<String, Variable>,
    /// Those that a constraint reads.
    constrained: HashSet<Variable>,
    /// Templates wait until all variables are known.
    templates: Vec<(PatternId, &'a Form<'a>)>,
    negations: usize,
    /// Where variables are named, in the pattern and in templates.
    pub mentions: Vec<(Variable, Span)>,
    pub rewrites: bool,
}

impl<'a> Compiler<'a> {
    pub fn new(set: &'a mut RuleSet, diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        let first = set.patterns.len();
        Self {
            set,
            diagnostics,
            first,
            bound: IndexMap::default(),
            constrained: HashSet::default(),
            templates: Vec::new(),
            negations: 0,
            mentions: Vec::new(),
            rewrites: false,
        }
    }

    /// Compiles a whole rule or pattern.
    pub fn rule(&mut self, form: &'a Form<'a>) -> PatternId {
        let root = self.pattern(form);
        self.finish();
        root
    }

    /// Compiles the body of a named pattern, which is read like the arguments of `!`.
    pub fn alternatives(&mut self, span: Span, forms: &'a [Form<'a>]) -> PatternId {
        let mut pattern = Pattern::new(Kind::Repeat(Bounds::ONE), span);
        self.arguments(&mut pattern, forms);
        let root = self.add(pattern);
        self.finish();
        root
    }

    fn finish(&mut self) {
        for (id, form) in std::mem::take(&mut self.templates) {
            let mut instructions = Vec::new();
            self.template(form, &mut instructions);
            self.set.patterns[id.index()].kind =
                Kind::Rewrite(Template { span: form.span, instructions: instructions.into() });
        }
        let patterns = &mut self.set.patterns[self.first..];
        let inner = |pattern: &Pattern| -> Vec<usize> {
            pattern
                .parts
                .iter()
                .chain(&pattern.negated)
                .map(|pattern| pattern.index() - self.first)
                .collect()
        };
        let mut in_path = vec![false; patterns.len()];
        for (i, pattern) in patterns.iter().enumerate().rev() {
            for part in inner(pattern) {
                in_path[part] = in_path[i] || matches!(pattern.kind, Kind::Path);
            }
        }
        // For each pattern, whether it holds a variable that is read, and whether it holds an `@`.
        let mut holds: Vec<(bool, bool)> = Vec::new();
        for (pattern, in_path) in patterns.iter_mut().zip(in_path) {
            let is_read = pattern.is_sticky
                || matches!(pattern.kind, Kind::Where(_))
                || pattern.variable.is_some_and(|variable| self.constrained.contains(&variable));
            let own = (is_read, pattern.variable == Some(Variable::POINT));
            let (is_read, steers) = inner(pattern)
                .into_iter()
                .fold(own, |(a, b), part| (a || holds[part].0, b || holds[part].1));
            pattern.is_closed = !(is_read || steers && in_path);
            holds.push((is_read, steers));
        }
    }

    fn add(&mut self, mut pattern: Pattern) -> PatternId {
        pattern.parts.shrink_to_fit();
        pattern.measure(&self.set.patterns);
        self.set.patterns.push(pattern);
        PatternId::new(self.set.patterns.len() - 1)
    }

    fn error(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.diagnostics.push(Diagnostic::error(span, message, hint));
    }

    fn declare(&mut self, form: &Form) -> Variable {
        let entry = self.set.variables.entry(form.name().into());
        let variable = Variable::new(entry.index());
        entry.or_insert_with(|| form.word().into());
        if self.negations == 0 {
            self.bound.insert(form.name().into(), variable);
        }
        self.mentions.push((variable, form.span));
        variable
    }

    fn pattern(&mut self, form: &'a Form<'a>) -> PatternId {
        if let Some(atom) = &form.atom {
            return self.atom(form, atom);
        }
        let (mut pattern, arguments) = self.shell(form);
        self.arguments(&mut pattern, arguments);
        self.complete(form, pattern)
    }

    fn atom(&mut self, form: &Form, atom: &Atom) -> PatternId {
        let name = Name::parse(&atom.name, atom.quoted);
        let kind = match (self.predicate(&atom.name), name) {
            (Some(predicate), _) => Kind::Predicate(predicate),
            (_, Some(name @ Name { operator: Operator::Any, .. })) => {
                Kind::Any(self.bounds(name, form))
            }
            (_, Some(Name { operator: Operator::Point, .. })) => Kind::Any(Bounds::ONE),
            (_, Some(Name { is_sticky: true, .. })) => Kind::Recall,
            _ => {
                self.check_literal(form, atom);
                let literal = self.set.vocabulary.intern(&atom.name, atom.quoted);
                return self
                    .add(Pattern::new(Kind::Literal(literal, atom.word().into()), form.span));
            }
        };
        let is_sticky =
            name.is_some_and(|name| name.is_sticky) && !matches!(kind, Kind::Predicate(_));
        let variable = Some(self.declare(form));
        self.add(Pattern { variable, is_sticky, ..Pattern::new(kind, form.span) })
    }

    fn predicate(&self, name: &str) -> Option<usize> {
        self.set.predicates.get_index_of(name.trim_end_matches(|c: char| c.is_ascii_digit()))
    }

    fn check_literal(&mut self, form: &Form, atom: &Atom) {
        if self.diagnostics.len() >= MOST_WARNINGS {
            return;
        }
        let stem = atom.typed.trim_end_matches(|c: char| c.is_ascii_digit());
        if !atom.quoted && stem.ends_with('?') && stem.starts_with(char::is_alphabetic) {
            let hint = match nearest(stem, self.set.predicates.keys().map(String::as_str)) {
                Some(known) => format!("did you mean `{}`?", known.to_lowercase()),
                None => {
                    format!("define it with defpred, defwords or defregex, or write `|{stem}|`")
                }
            };
            let message = format!("`{stem}` has no definition, so it matches only that word");
            self.diagnostics.push(Diagnostic::warning(form.span, message, hint));
        } else if atom.typed.starts_with(['“', '‘']) && atom.typed.chars().nth(1).is_some() {
            let message = "a curly quote is an ordinary letter";
            self.diagnostics.push(Diagnostic::warning(
                form.span,
                message,
                "type a straight one to quote",
            ));
        } else if atom.name == "QUOTE" && form.span.range().len() == 1 {
            let hint = "write a word that starts with an apostrophe in bars, as in `|'s|`";
            self.diagnostics.push(Diagnostic::warning(
                form.span,
                "`'X` means the list (QUOTE X)",
                hint,
            ));
        }
    }

    fn bounds(&mut self, name: Name, form: &Form) -> Bounds {
        if name.bounds.least > name.bounds.most {
            self.error(
                form.span,
                "the lower bound is above the upper one",
                "write the smaller first, as in [1-3]",
            );
        }
        name.bounds
    }

    /// A list's pattern without its parts, and the forms of those.
    fn shell(&mut self, form: &'a Form<'a>) -> (Pattern, &'a [Form<'a>]) {
        let plain = (Pattern::new(Kind::List, form.span), &form.members[..]);
        let Some((head, arguments)) = form.members.split_first() else { return plain };
        let Some(atom) = &head.atom else { return plain };
        let Some(name) = Name::parse(&atom.name, atom.quoted).filter(|name| name.heads_list())
        else {
            return match head.name() {
                _ if arguments.is_empty() || self.predicate(head.name()).is_some() => plain,
                "AND?" => (Pattern::new(Kind::All, form.span), arguments),
                "WHERE?" => (Pattern::new(Kind::Where(Vec::new()), form.span), &arguments[..1]),
                _ => plain,
            };
        };
        let kind = match name.operator {
            Operator::Repeat => Kind::Repeat(self.bounds(name, head)),
            Operator::Descend => Kind::Descend(self.bounds(name, head)),
            Operator::Sequence => Kind::Sequence,
            Operator::Permutation if arguments.len() > MOST_PERMUTED => {
                let limit = LimitReached::new(MOST_PERMUTED, "patterns in one {}");
                self.diagnostics.push(Diagnostic::limit(
                    head.span,
                    &limit,
                    "use (* …) for a long mixture",
                ));
                Kind::Sequence
            }
            Operator::Permutation => Kind::Permutation,
            Operator::Path => Kind::Path,
            _ if arguments.len() == 2 => {
                return (
                    Pattern::new(Kind::Rewrite(Template::default()), form.span),
                    &arguments[..1],
                );
            }
            _ => {
                let message = format!(
                    "`/` takes a pattern and a template, but has {} here",
                    crate::prose::counted(arguments.len(), "argument")
                );
                self.error(
                    form.span,
                    message,
                    "write (/ PATTERN TEMPLATE), and check the brackets",
                );
                Kind::Sequence
            }
        };
        let variable = Some(self.declare(head));
        (
            Pattern { variable, is_sticky: name.is_sticky, ..Pattern::new(kind, form.span) },
            arguments,
        )
    }

    fn arguments(&mut self, pattern: &mut Pattern, forms: &'a [Form<'a>]) {
        let mut is_negated = false;
        for form in forms {
            match (form.name(), &pattern.kind) {
                ("~", Kind::Repeat(_) | Kind::Descend(_)) => is_negated = true,
                ("~", Kind::Sequence | Kind::Permutation | Kind::Path | Kind::All) => {
                    self.error(
                        form.span,
                        "`~` has no meaning in this operator",
                        "negate one part with (! ~ PATTERN)",
                    );
                }
                _ => {
                    self.negations += usize::from(is_negated);
                    let part = self.pattern(form);
                    self.negations -= usize::from(is_negated);
                    if is_negated { &mut pattern.negated } else { &mut pattern.parts }.push(part);
                }
            }
        }
        if pattern.parts.is_empty() && !pattern.negated.is_empty() {
            pattern.parts.push(self.any_tree(pattern.span));
        }
    }

    fn any_tree(&mut self, span: Span) -> PatternId {
        self.add(Pattern::new(Kind::Any(Bounds::ONE), span))
    }

    fn complete(&mut self, form: &'a Form<'a>, mut pattern: Pattern) -> PatternId {
        match &mut pattern.kind {
            Kind::Where(constraints) => {
                *constraints =
                    form.members[2..].iter().filter_map(|form| self.constraint(form)).collect();
            }
            Kind::Rewrite(_) => {
                self.rewrites = true;
                self.templates.push((PatternId::new(self.set.patterns.len()), &form.members[2]));
            }
            _ => {}
        }
        self.add(pattern)
    }

    fn constraint(&mut self, form: &Form) -> Option<Constraint> {
        let relation = RELATIONS.iter().find(|(name, _)| *name == form.head());
        let (Some(&(_, relation)), [_, left, right]) = (relation, &form.members[..]) else {
            let hint = "write (R A B), where R is one of = /= < <= > >= contains longer";
            self.error(form.span, "this is not a constraint", hint);
            return None;
        };
        Some(Constraint {
            span: form.span,
            relation,
            operands: [self.operand(left)?, self.operand(right)?],
        })
    }

    fn operand(&mut self, form: &Form) -> Option<Operand> {
        if self.mentions.iter().any(|&(variable, _)| {
            Some(variable.index()) == self.set.variables.get_index_of(form.name())
        }) {
            let variable = self.declare(form);
            self.constrained.insert(variable);
            return Some(Operand::Variable(variable));
        }
        let Some(atom) = form.atom.as_ref().filter(|atom| !self.looks_like_variable(atom)) else {
            let hint = "compare words, and variables that are bound before the constraint";
            self.error(form.span, "this is neither a word nor a bound variable", hint);
            return None;
        };
        Some(Operand::Word(
            self.set.vocabulary.intern(&atom.name, atom.quoted),
            numeric_value(&atom.name),
        ))
    }

    /// Treebanks have words such as `*` and `*-1`, which are no cause for a warning.
    fn looks_like_variable(&self, atom: &Atom) -> bool {
        let is_likely = |name: Name| match name.operator {
            Operator::Any => true,
            Operator::Rewrite => false,
            _ => atom.name.len() > 1 && !atom.name.contains('-'),
        };
        Name::parse(&atom.name, atom.quoted).is_some_and(is_likely)
            || self.predicate(&atom.name).is_some()
    }

    fn template(&mut self, form: &Form, out: &mut Vec<Instruction>) {
        if let Some(atom) = &form.atom {
            return out.push(self.template_atom(form, atom));
        }
        let function = self.function(form);
        out.push(Instruction::Open);
        for (i, member) in form.members.iter().enumerate().skip(usize::from(function.is_some())) {
            let names_function = i == 1 && form.head() == "APPLY!";
            self.template(if names_function { member.unquoted() } else { member }, out);
        }
        out.push(
            function.map_or(Instruction::Close, |function| Instruction::Call(function, form.span)),
        );
    }

    fn function(&mut self, form: &Form) -> Option<usize> {
        let head = form.members.first().filter(|head| head.name().ends_with('!'))?;
        let function = self.set.functions.get_index_of(head.name());
        if function.is_none() && head.name().starts_with(char::is_alphabetic) {
            let hint = match nearest(head.name(), self.set.functions.keys().map(String::as_str)) {
                Some(known) => format!("did you mean `{}`?", known.to_lowercase()),
                None => "define it with deffunc".into(),
            };
            let message =
                format!("`{}` is not a function, so this is an ordinary list", head.word());
            self.diagnostics.push(Diagnostic::warning(head.span, message, hint));
        }
        function
    }

    fn template_atom(&mut self, form: &Form, atom: &Atom) -> Instruction {
        let word = Word { plain: atom.word().into(), lisp: atom.typed.into() };
        if let Some(&variable) = self.bound.get(&atom.name) {
            self.mentions.push((variable, form.span));
            return Instruction::Variable(variable, word);
        }
        if self.looks_like_variable(atom) {
            let message = format!("nothing binds `{}`, so it is copied as a word", atom.word());
            let hint = match nearest(&atom.name, self.bound.keys().map(String::as_str)) {
                Some(known) => format!("did you mean `{known}`?"),
                None => "use a variable of the pattern that is not after `~`".into(),
            };
            self.diagnostics.push(Diagnostic::warning(form.span, message, hint));
        }
        Instruction::Word(word)
    }
}
