//! Lowers the rules of a transducer. Tiburon marks variables and calls, as in `q.f(x0:) -> g(p.x0)`. In the
//! paper's `q(f(x1)) → g(p(x1))` and in a homomorphism's `h(f(x1)) = g(x1)`, their names tell.

use std::borrow::Cow;

use super::{Rule, RuleFile, check_size, hash_as_word, odd_weights, spelt};
use crate::collections::{HashSet, IndexMap, IndexSet};
use crate::prose::shortened;
use crate::rules::{
    self, Dialect, Form, Holds, Kind, MAX_MESSAGES, Marks, Name, Reading, Side, Statements, Term,
    is_numbered_variable, looks_like_variable, on_baseline,
};
use crate::text::{Diagnostic, Parsed, Span, faults};
use crate::tree::Symbol;
use crate::xtop::term::{Node, StateId};

const EXAMPLE: &str = "write a rule as `q(f(x1, x2)) → g(p(x2), q(x1))`";

/// A broken rule is reported, and the others are kept.
pub(crate) fn lower_transducer(reading: &Reading) -> Parsed<RuleFile> {
    let read = &reading.statements;
    let mut lowering = Lowering {
        read,
        file: RuleFile::default(),
        states: IndexMap::default(),
        defined: HashSet::default(),
        labels: HashSet::default(),
        has_bare_variables: false,
        variables: IndexSet::default(),
        diagnostics: Vec::new(),
    };
    if let Err(fatal) =
        check_kind(reading).and_then(|()| check_size(read)).and_then(|()| lowering.rules(reading))
    {
        lowering.diagnostics = vec![fatal];
        lowering.file = RuleFile::default();
        lowering.file.join_starts(&[]);
    }
    reading.finish(lowering.file, lowering.diagnostics)
}

/// Refuses the notations of textbooks that look like a transducer's, with what to write instead.
fn check_kind(reading: &Reading) -> Result<(), Diagnostic> {
    let read = &reading.statements;
    let lefts = || read.rules.iter().map(|rule| read.left(rule));
    let is_flat = |left: Term| {
        left.children().all(|child| child.is_bare() && is_numbered_variable(child.head().text))
    };
    let is_table = read.lists.iter().all(|list| list.holds == Holds::Symbols)
        && read.rules.iter().all(|rule| !rule.is_equation)
        && lefts().all(is_flat)
        && lefts().any(Term::is_bare)
        && !lefts().all(Term::is_bare);
    match (reading.kind(), read.rules.first()) {
        (_, Some(first)) if is_table => {
            let named = |rule: &rules::Rule| {
                (
                    Span::new(rule.span.start, rule.right.start),
                    format!("h({}) = ", read.written(read.lefts(rule)[0].span)),
                )
            };
            let hint = format!(
                "write each line as `{}`",
                shortened(&(named(first).1 + read.written(first.right)), 80)
            );
            Err(Diagnostic::error(first.span, "this homomorphism has no name", hint)
                .with_repair("Call it `h`", read.rules.iter().map(named)))
        }
        (Kind::Transducer | Kind::TopDown, _) => Ok(()),
        (Kind::BottomUpTransducer, _) => {
            let rule = read.rules.iter().find(|rule| !read.left(rule).is_bare());
            let hint = format!("these transducers go from the root down; {EXAMPLE}");
            Err(Diagnostic::error(
                rule.map_or(Span::default(), |rule| rule.span),
                "this rule is bottom-up",
                hint,
            ))
        }
        (_, None) if read.start.is_some() || read.list(Holds::Initials).is_some() => Ok(()),
        (Kind::BottomUp, None) if read.lists.is_empty() => Err(reading.has_no_rules()),
        // Its rules will each be told what they lack.
        (Kind::BottomUp, _)
            if read.list(Holds::Finals).is_none() && !lefts().all(Term::is_bare) =>
        {
            Ok(())
        }
        _ => Err(reading.is_no(
            "transducer",
            "a rule looks like `q.A(x0:) -> B(q.x0)` or `q(A(x1)) → B(q(x1))`",
        )),
    }
}

struct Lowering<'r, 'a> {
    read: &'r Statements<'a>,
    file: RuleFile,
    /// Each as it is first written, and with whether anything leads to it.
    states: IndexMap<Cow<'a, str>, (Name<'a>, bool)>,
    /// The states that have a rule, even a broken one.
    defined: HashSet<&'a str>,
    /// The names that some rule reads, or writes over other than one variable.
    labels: HashSet<&'a str>,
    /// Whether an equation has a variable on its right that is not under its homomorphism.
    has_bare_variables: bool,
    /// Of the present rule.
    variables: IndexSet<Cow<'a, str>>,
    diagnostics: Vec<Diagnostic>,
}

/// Whether `nodes` start as `q(x1)` does.
fn may_be_call(nodes: &[rules::Node]) -> bool {
    matches!(nodes, [state, variable, ..] if state.arity == 1 && variable.form == Form::Bare && looks_like_variable(variable.name.text))
}

/// 2 for `x₂`.
fn index_of(variable: &str) -> Option<usize> {
    let digits = variable.chars().map(on_baseline).filter(char::is_ascii_digit);
    String::from_iter(digits).parse().ok().filter(|_| is_numbered_variable(variable))
}

impl<'a> Lowering<'_, 'a> {
    fn is_paper(&self) -> bool {
        self.read.dialect != Dialect::TiburonTransducer
    }

    fn rules(&mut self, reading: &Reading) -> Result<(), Diagnostic> {
        let read = self.read;
        self.survey();
        let initials = self.initial_states(reading.is_broken());
        initials.iter().try_for_each(|&name| self.state(name, true).map(drop))?;
        let initials = Vec::from_iter(self.states.values().map(|(name, _)| name.span()));
        self.diagnostics.extend(odd_weights(read));
        for rule in &read.rules {
            for (left, right) in read.pairs(rule) {
                match self.rule(rule, left, right) {
                    Ok(rule) => self.file.rules.push(rule),
                    Err(fault) => self.report(fault),
                }
            }
        }
        let is_whole = !reading.is_broken() && !self.diagnostics.iter().any(Diagnostic::is_error);
        for (name, is_called) in
            Vec::from_iter(self.states.values().copied()).into_iter().filter(|_| is_whole)
        {
            if !self.defined.contains(name.text) {
                let hint = "nothing can be derived from it: give it a rule, or check its spelling";
                self.report(Diagnostic::warning(
                    name.span(),
                    format!("state `{}` has no rules", name.shown()),
                    hint,
                ));
            } else if !is_called
                && !name.text.starts_with("unused")
                && self.diagnostics.len() < MAX_MESSAGES
            {
                let called = self.states.values().filter(|(_, is_called)| *is_called);
                let warning = rules::unreached(name, called.map(|(name, _)| name.text).take(2_000));
                self.report(warning);
            }
        }
        self.file.states = self.states.keys().map(|name| name[..].into()).collect();
        self.file.join_starts(&initials);
        Ok(())
    }

    fn initial_states(&mut self, is_broken: bool) -> Vec<Name<'a>> {
        let read = self.read;
        if read.list(Holds::Initials).is_some() {
            return read.members(Holds::Initials).map(|member| member.name).collect();
        }
        match (read.start, read.rules.first()) {
            (Some(title), Some(_)) if self.is_paper() && !self.defined.contains(title.text) => {
                self.report(faults::title(title.span(), "rule", '#'))
            }
            (Some(start), _) => return vec![start],
            (None, _) => {}
        }
        let Some(rule) = read.rules.first() else { return Vec::new() };
        let (state, top) = (read.left(rule).head(), Span::new(rule.span.start, rule.span.start));
        if !self.is_paper() && !is_broken {
            let hint = format!("put `{}` on a line of its own above", state.shown());
            self.report(Diagnostic::error(rule.span, "the start state is missing", hint));
        } else if self.defined.len() > 1 && !is_broken {
            let message = format!("no state is named as initial, so `{}` is taken", state.shown());
            let warning =
                Diagnostic::warning(state.span(), message, "list them after `Initial States`");
            self.report(
                warning.with_repair(
                    "Add that line",
                    [(top, format!("Initial States {}\n", state.text))],
                ),
            );
        }
        vec![state]
    }

    /// Finds out what only all the rules together can tell.
    fn survey(&mut self) {
        let read = self.read;
        self.file.to_string = read.makes_strings();
        self.defined.extend(read.rules.iter().map(|rule| read.left(rule).head().text));
        for rule in read.rules.iter().filter(|_| read.dialect != Dialect::TiburonTransducer) {
            let left = read.left(rule);
            self.labels.extend(left.0[1..].iter().map(|node| node.name.text));
            for nodes in read.rights(rule).iter().map(|right| read.nodes(right)) {
                for (at, node) in nodes.iter().enumerate() {
                    self.labels.extend((!may_be_call(&nodes[at..])).then_some(node.name.text));
                    let is_under_state = at > 0
                        && nodes[at - 1].arity == 1
                        && nodes[at - 1].name.text == left.head().text;
                    self.has_bare_variables |=
                        rule.is_equation && is_numbered_variable(node.name.text) && !is_under_state;
                }
            }
        }
    }

    fn rule(&mut self, rule: &rules::Rule, left: &Side, right: &Side) -> Result<Rule, Diagnostic> {
        let whole = Term(self.read.nodes(left));
        let pattern = whole.child().filter(|_| !whole.head().text.is_empty());
        let pattern = pattern.ok_or_else(|| {
            Diagnostic::error(left.span, "a left side is one state around one tree", EXAMPLE)
        })?;
        let state = self.state(whole.head(), false)?;
        self.variables.clear();
        let left = match pattern.is_bare() && rule.is_equation {
            true => self.symbol_with_children(pattern.head(), right)?,
            false => self.left(pattern, right, rule.is_equation)?,
        };
        let span = if self.read.rights(rule).len() > 1 { right.span } else { rule.span };
        let made = Rule::new(
            state,
            left,
            self.right(whole.head(), right, rule.is_equation)?,
            right.weight,
        );
        let is_usual = |(number, name): (usize, &Cow<str>)| {
            name.strip_prefix('x').is_some_and(|index| {
                index.parse() == Ok(number) && (number == 0 || !index.starts_with('0'))
            })
        };
        let has_own_names = self.is_paper() || !self.variables.iter().enumerate().all(is_usual);
        let names =
            self.variables.iter().filter(|_| has_own_names).map(|name| name[..].into()).collect();
        Ok(Rule { tie: rule.tie, names, span, ..made })
    }

    /// In `h(f) = g(x2, x1)`, the alphabet says how many children `f` has, or else the greatest variable does.
    fn symbol_with_children(
        &mut self,
        symbol: Name<'a>,
        right: &Side,
    ) -> Result<Vec<Node>, Diagnostic> {
        let used = self
            .read
            .nodes(right)
            .iter()
            .filter_map(|node| Some((index_of(node.name.text)?, node.name.text)));
        let used = IndexMap::from_iter(used);
        let first = usize::from(!used.contains_key(&0));
        let declared =
            self.read.members(Holds::Symbols).find(|member| member.name.value() == symbol.value());
        let declared = declared.and_then(|member| member.arity);
        let arity = declared.unwrap_or(used.keys().max().map_or(0, |last| last + 1 - first));
        if arity > crate::limits::MAX_RULE_DEPTH {
            return Err(Diagnostic::error(
                right.span,
                "this rule has too many children to leave them unwritten",
                "write them out on the left",
            ));
        } else if declared.is_none() && used.len() < arity {
            let message = format!(
                "`{}` is taken to have {arity} children, as its last variable has that number",
                symbol.shown()
            );
            self.report(Diagnostic::warning(
                symbol.span(),
                message,
                "write the children out, or declare the symbol after `Ops`",
            ));
        }
        let name = |index| {
            used.get(&index).map_or_else(|| format!("x{index}").into(), |&name| Cow::from(name))
        };
        self.variables.extend((first..first + arity).map(name));
        let root = Node::Symbol(self.symbol(symbol)?, arity as u32);
        Ok([root].into_iter().chain(std::iter::repeat_n(Node::Var(None), arity)).collect())
    }

    fn left(
        &mut self,
        pattern: Term<'_, 'a>,
        right: &Side,
        is_equation: bool,
    ) -> Result<Vec<Node>, Diagnostic> {
        let (written, mut left) = (self.read.nodes(right), Vec::with_capacity(pattern.size()));
        let mut nodes = pattern.0.iter();
        while let Some(&rules::Node { name, arity, form }) = nodes.next() {
            // `x` and `t1` may be leaves, unless a state goes on with them.
            let is_called = || {
                let is_call = |at: usize| {
                    may_be_call(&written[at..])
                        && self.defined.contains(written[at].name.text)
                        && written[at + 1].name.text == name.text
                };
                let is_copied = is_equation
                    && !matches!(name.text, "t" | "u" | "X")
                    && written.iter().any(|node| node.name.text == name.text);
                looks_like_variable(name.text) && (is_copied || (0..written.len()).any(is_call))
            };
            let typed = self
                .is_paper()
                .then(|| name.text.split_once(':'))
                .flatten()
                .filter(|(variable, _)| !name.is_quoted && !variable.is_empty());
            let (variable, label) = match (form, typed) {
                (Form::Variable, _) => {
                    (name, (arity > 0).then(|| nodes.next()).flatten().map(|label| label.name))
                }
                (Form::Dotted, _) => {
                    return Err(Diagnostic::error(
                        name.span(),
                        "there is a dot inside this pattern",
                        "states go on the right; put a symbol that has a dot in quotes",
                    ));
                }
                (Form::Bare, Some((variable, label))) => {
                    let label = Name { is_quoted: label.starts_with('"'), ..name.part(label) };
                    (name.part(variable), Some(label).filter(|label| !label.text.is_empty()))
                }
                (Form::Bare, None)
                    if self.is_paper() && (is_numbered_variable(name.text) || is_called()) =>
                {
                    (name, None)
                }
                _ => {
                    left.push(Node::Symbol(self.written_symbol(name, arity)?, arity));
                    continue;
                }
            };
            if !self.variables.insert(variable.text.into()) {
                let hint = "a left side cannot compare subtrees; give each variable its own name";
                return Err(Diagnostic::error(
                    variable.span(),
                    format!("`{}` is bound twice", variable.shown()),
                    hint,
                ));
            } else if let Some(comma) = label.filter(|label| label.text.starts_with(',')) {
                let message = "this comma is read as the label that the variable demands";
                self.report(Diagnostic::warning(
                    comma.span(),
                    message,
                    "separate children with spaces",
                ));
            }
            left.push(Node::Var(label.map(|label| self.symbol(label)).transpose()?));
        }
        Ok(left)
    }

    fn right(
        &mut self,
        own: Name<'a>,
        side: &Side,
        is_equation: bool,
    ) -> Result<Vec<Node>, Diagnostic> {
        let (to_string, nodes) = (self.file.to_string, self.read.nodes(side));
        if !to_string {
            self.read.check_shape(side, false)?;
        }
        let calls_itself = is_equation && (self.has_bare_variables || self.defined.len() == 1);
        let mut rest = if to_string && matches!(nodes, [only] if only.name.text == "*e*") {
            &[]
        } else {
            nodes
        };
        let mut right = Vec::with_capacity(rest.len() + 1);
        right.extend(to_string.then_some(Node::Words(0)));
        while let [node, after @ ..] = rest {
            let (name, number) = (node.name, |node: &rules::Node| {
                self.variables.get_index_of(node.name.text).filter(|_| node.form == Form::Bare)
            });
            let is_state = match calls_itself {
                _ if !self.is_paper() || node.arity != 1 => node.form == Form::Dotted,
                true => self.defined.contains(name.text) && !self.has_bare_variables,
                false => self.defined.contains(name.text) || !self.labels.contains(name.text),
            };
            let called = after.first().filter(|_| is_state).and_then(number);
            rest = &after[usize::from(called.is_some())..];
            let bare = Some(node).filter(|_| self.is_paper() && called.is_none()).and_then(number);
            right.push(match (called, bare) {
                (Some(var), _) => Node::Call(self.state(name, name.text != own.text)?, var as u32),
                (None, _) if node.form == Form::Dotted => {
                    return Err(self.no_variable(after[0].name));
                }
                (None, Some(var)) if calls_itself => {
                    Node::Call(self.state(own, false)?, var as u32)
                }
                (None, Some(_)) => {
                    let (call, hint) = (
                        format!("{}({})", own.text, name.text),
                        "each variable on the right needs the state that goes on with it",
                    );
                    let fault = Diagnostic::error(
                        name.span(),
                        format!("`{}` is under no state", name.shown()),
                        hint,
                    );
                    return Err(
                        fault.with_repair(&format!("Write `{call}`"), [(name.span(), call)])
                    );
                }
                (None, None) => Node::Symbol(self.output_symbol(node, own)?, node.arity),
            });
        }
        if to_string {
            right[0] = Node::Words(right.len() as u32 - 1);
        }
        Ok(right)
    }

    fn no_variable(&self, name: Name) -> Diagnostic {
        let (shown, lower) = (name.shown(), name.text.to_lowercase());
        let is_slip = self.variables.contains(&*lower);
        let hint = match self.is_paper() {
            _ if is_slip => format!("did you mean `{lower}`?"),
            true => "name every child on the left, as in `h(f(x1, x2))`".into(),
            false if name.text.ends_with(',') => "separate children with spaces, not commas".into(),
            false => format!("write `{shown}:` on the left, or quote a symbol that has a dot"),
        };
        let fault = Diagnostic::error(
            name.span(),
            format!("`{shown}` is not a variable of this rule"),
            hint,
        );
        fault
            .with_repair(&format!("Write `{lower}`"), is_slip.then(|| (name.span(), lower.clone())))
    }

    /// The call that `qx1` or `q,x1` was meant to be.
    fn damaged_call(&self, name: &str) -> Option<String> {
        let (state, variable) = name.split_at(name.rfind('x').filter(|_| !name.contains('.'))?);
        let state = state.trim_end_matches(|c: char| c.is_ascii_punctuation());
        let is_meant = is_numbered_variable(variable)
            && self.variables.contains(variable)
            && self.defined.contains(state);
        is_meant.then(|| {
            if self.is_paper() {
                format!("{state}({variable})")
            } else {
                format!("{state}.{variable}")
            }
        })
    }

    fn output_symbol(&mut self, node: &rules::Node<'a>, own: Name) -> Result<Symbol, Diagnostic> {
        let (name, to_string) = (node.name, self.file.to_string);
        let error = |message, hint| Err(Diagnostic::error(name.span(), message, hint));
        let warning = |message: &str, hint: &str| Diagnostic::warning(name.span(), message, hint);
        let is_variable = |name: &str| is_numbered_variable(name) || self.variables.contains(name);
        let is_capital = name.text.starts_with('X')
            && looks_like_variable(name.text)
            && self.variables.contains(&*name.text.to_lowercase());
        let is_bare = !name.text.starts_with('"');
        match name.text.split_once(':').filter(|_| is_bare) {
            _ if to_string && node.arity > 0 => {
                return error(
                    "this is a tree, but most rules here make strings",
                    "make all right sides trees, or all flat lists",
                );
            }
            _ if to_string && name.text == "*e*" => {
                return error("`*e*` is the empty string", "it must stand alone");
            }
            _ if self.is_paper()
                && node.arity == 0
                && (is_numbered_variable(name.text) || is_capital) =>
            {
                return Err(self.no_variable(name));
            }
            Some((variable, _))
                if if self.is_paper() { is_variable(variable) } else { !to_string } =>
            {
                return error(
                    "there is a colon on the right side",
                    "call a variable without it, or put a symbol that has a colon in quotes",
                );
            }
            _ if let Some(call) = self.damaged_call(name.text) => {
                let message = format!("`{}` is no call, so it is an ordinary symbol", name.shown());
                self.report(warning(&message, &format!("write `{call}`, or put it in quotes")));
            }
            _ if !self.is_paper() && self.variables.contains(name.text) => {
                let message =
                    format!("`{}` has no state, so it is an ordinary symbol", name.shown());
                self.report(warning(
                    &message,
                    &format!("write `{}.{}` to go on with that subtree", own.shown(), name.shown()),
                ));
            }
            _ if is_bare
                && if self.is_paper() {
                    name.text.contains('#')
                } else {
                    to_string && name.text.starts_with('#')
                } =>
            {
                self.report(hash_as_word(name));
            }
            _ => {}
        }
        self.written_symbol(name, node.arity)
    }

    fn written_symbol(&mut self, name: Name, arity: u32) -> Result<Symbol, Diagnostic> {
        let error = |span, message, hint| Err(Diagnostic::error(span, message, hint));
        if !self.is_paper() {
            return self.symbol(name);
        }
        match name.text.split_once('.') {
            _ if name.text.is_empty() => error(
                Span::new(name.span().start, name.span().start + 1),
                "this bracket has no label before it",
                "write `S(a, b)`, not `(S a b)`",
            ),
            _ if arity > 0 && is_numbered_variable(name.text) => error(
                name.span(),
                "a variable cannot have children",
                "it stands for a whole subtree",
            ),
            Some((state, variable))
                if self.defined.contains(state) || looks_like_variable(variable) =>
            {
                error(
                    name.part(state).span(),
                    "this dot is from Tiburon's notation",
                    "call a state as `q(x1)`, or put a symbol that has a dot in quotes",
                )
            }
            _ => self.symbol(name),
        }
    }

    fn symbol(&mut self, name: Name) -> Result<Symbol, Diagnostic> {
        Ok(self.file.symbols.intern(&spelt(name, self.read.dialect, Marks::Both)?))
    }

    fn state(&mut self, name: Name<'a>, is_called: bool) -> Result<StateId, Diagnostic> {
        let entry = self.states.entry(spelt(name, self.read.dialect, Marks::Both)?);
        let number = entry.index();
        entry.or_insert((name, false)).1 |= is_called;
        Ok(StateId::new(number))
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        // Errors have room of their own, so that a flood of warnings cannot hide one.
        if self.diagnostics.len() < MAX_MESSAGES * (1 + usize::from(diagnostic.is_error())) {
            self.diagnostics.push(diagnostic);
        }
    }
}
