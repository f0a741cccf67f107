//! Transducers as papers write them, and homomorphisms. Both become the rules of Tiburon's format.
//!
//! ```text
//! Initial States q, p
//! q(f(x1, x2)) → g(p(x2), q(x1)) # 0.5
//!
//! h(f(x1, x2)) = g(x2, x1)
//! ```

use super::lines::{self, RuleLine};
use super::read::{no_rules, report};
use super::side::{Cursor, Item, Marks, is_name};
use super::term::{Node, StateId};
use super::{MAX_RULE_NODES, MAX_RULES, Rule, RuleFile};
use crate::collections::{HashSet, IndexSet};
use crate::prose::shortened;
use crate::text::{Diagnostic, Parsed, Span, faults};
use crate::tree::{Label, Symbols};

const EXAMPLE: &str = "write a rule as `q(f(x1, x2)) → g(p(x2), q(x1))`";
/// Lines that declare what the rules show anyway.
const PASSED_OVER: [&str; 6] =
    ["ops", "states", "transitions", "rules", "transducer", "homomorphism"];

/// `x1`, `x_1`, `x₁` or `x_{1}`.
pub(crate) fn is_variable(name: &str) -> bool {
    let index = name.strip_prefix('x').map(|index| index.trim_matches(['_', '{', '}']));
    index.is_some_and(|index| !index.is_empty() && index.chars().all(char::is_numeric))
}

/// A name of Tiburon's, in quotes if it would be read as something else here.
pub(crate) fn spelled(name: &Label) -> Label {
    let is_plain = is_name(name, Marks::WithCommas) && !is_variable(name);
    if is_plain { name.clone() } else { format!("\"{name}\"").into() }
}

fn content(text: &str) -> impl Iterator<Item = &str> {
    lines::content(text).filter(|line| !line.starts_with('#'))
}

/// The list after `Initial States`, `Initial state:` or `I =`.
fn initial_states(line: &str) -> Option<&str> {
    let after = |text: &'_ str, word: &str| {
        text.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word))
    };
    let rest = if after(line, "initial") {
        let rest = line["initial".len()..].trim_start();
        &rest[["states", "state"].into_iter().find(|word| after(rest, word))?.len()..]
    } else {
        ["I", "Qi", "Q_i", "Q0"]
            .into_iter()
            .find_map(|name| line.strip_prefix(name)?.trim_start().strip_prefix('='))?
    };
    Some(rest.trim_matches([' ', '\t', ':', '=', '{', '}']))
}

/// The line as a rule, and whether it is an equation.
fn split(line: &str) -> Option<(RuleLine<'_>, bool)> {
    let other = || line.split_once('↦').map(|(left, right)| RuleLine::of_sides(line, left, right));
    RuleLine::split(line).or_else(other).map(|rule| (rule, false)).or_else(|| {
        let closes =
            |&(at, _): &(usize, &str)| line[..at].trim_end_matches([' ', ':']).ends_with(')');
        let (at, _) = line.match_indices('=').find(closes)?;
        Some((RuleLine::of_sides(line, line[..at].trim_end_matches(':'), &line[at + 1..]), true))
    })
}

/// Whether most of the first rules start as `q(…)` does, with none of Tiburon's dots.
pub(crate) fn is_used_in(text: &str) -> bool {
    let mut lead = 0;
    for line in content(text).take(200) {
        let has_dot =
            |side: &str| side.split('"').step_by(2).any(|unquoted| unquoted.contains('.'));
        lead += match split(line) {
            Some((rule, _)) if has_dot(rule.left) || has_dot(rule.right) => -1,
            Some((rule, _)) if rule.left.contains('(') && !rule.left.starts_with('(') => 1,
            Some(_) => -1,
            None => i32::from(initial_states(line).is_some()),
        };
    }
    lead > 0
}

/// Whether the text is surely a transducer: it has the marks of one, and some rule changes what it reads.
/// A top-down automaton is written alike, but keeps every tree as it is.
pub(crate) fn rewrites(text: &str) -> bool {
    let end = content(text).take(200).last().map_or(0, |line| Span::of(line, text).end);
    let is_marked = |line| initial_states(line).is_some() || split(line).is_some_and(|it| it.1);
    if !is_used_in(text) || !content(&text[..end]).any(is_marked) {
        return false;
    }
    let Parsed { value: (file, _), diagnostics } = read(&text[..end]);
    let changes = |rule: &Rule| {
        let mut variables = 0..;
        let is_kept = |(&left, &right): (&Node, &Node)| match right {
            Node::Call(_, var) => left == Node::Var(None) && variables.next() == Some(var),
            _ => left == right,
        };
        rule.left.len() != rule.right.len() || !rule.left.iter().zip(&rule.right).all(is_kept)
    };
    diagnostics.iter().filter(|it| it.is_error()).count() < file.rules.len()
        && file.rules.iter().any(changes)
}

/// Refuses the notations of textbooks that look like this one, with what to write instead.
pub(super) fn check_lookalikes(text: &str) -> Result<(), Diagnostic> {
    check_top_down(text).and_then(|()| check_named(text))
}

/// A bottom-up transducer has rules such as `a → q(b)` and `g(q(x1)) → q(g(x1))`.
fn check_top_down(text: &str) -> Result<(), Diagnostic> {
    let rules = Vec::from_iter(content(text).take(200).filter_map(split).map(|it| it.0));
    let of_leaves = rules.iter().filter(|rule| is_name(rule.left, Marks::WithCommas));
    let states = Vec::from_iter(of_leaves.filter_map(|rule| Some(rule.right.split_once('(')?.0)));
    let has_state_inside = |rule: &&RuleLine| {
        let names = Vec::from_iter(rule.left.split(['(', ')', ',']).map(str::trim));
        names.windows(2).skip(1).any(|it| states.contains(&it[0]) && is_variable(it[1]))
    };
    let hint = format!("these transducers go from the root down; {EXAMPLE}");
    let refusal = |rule: &RuleLine| {
        Diagnostic::error(Span::of(rule.whole, text), "this rule is bottom-up", hint)
    };
    rules.iter().find(has_state_inside).map(refusal).map_or(Ok(()), Err)
}

/// A homomorphism as a bare table, such as `f(x1, x2) ↦ g(x2, x1)` and `a ↦ b`, has no state to read.
fn check_named(text: &str) -> Result<(), Diagnostic> {
    let (mut edits, mut has_variables, mut has_leaf) = (Vec::new(), false, false);
    for line in content(text) {
        let Some((RuleLine { left, right, .. }, false)) = split(line) else { return Ok(()) };
        match left.strip_suffix(')').and_then(|left| left.split_once('(')) {
            Some((_, inside)) if inside.split(',').map(str::trim).all(is_variable) => {
                has_variables = true
            }
            None if is_name(left, Marks::WithCommas) => has_leaf = true,
            _ => return Ok(()),
        }
        let sides = Span::new(Span::of(left, text).start, Span::of(right, text).end);
        edits.push((sides, format!("h({left}) = {right}")));
    }
    let Some((span, first)) = edits.first().filter(|_| has_variables && has_leaf) else {
        return Ok(());
    };
    let hint = format!("write each line as `{}`", shortened(first, 80));
    Err(Diagnostic::error(*span, "this homomorphism has no name", hint)
        .with_repair("Call it `h`", edits))
}

/// The rules, and whether their start state was made up to lead to several initial states.
pub(crate) fn read(text: &str) -> Parsed<(RuleFile, bool)> {
    let mut reader = Reader { text, ..Reader::default() };
    let (rules, has_several_starts) = reader.rules().unwrap_or_else(|fatal| {
        reader.diagnostics.push(fatal);
        Default::default()
    });
    let Reader { symbols, states, to_string, diagnostics, .. } = reader;
    let mut states = Vec::from_iter(states);
    states.extend(states.is_empty().then(|| "q".into()));
    Parsed::new((RuleFile { symbols, states, rules, to_string }, has_several_starts), diagnostics)
}

/// A rule whose sides are cut into names, before it is known which of those are states.
struct Draft<'a> {
    line: RuleLine<'a>,
    is_equation: bool,
    state: &'a str,
    left: Vec<Item<'a>>,
    right: Vec<Item<'a>>,
    /// How many trees stand side by side on the right.
    trees: usize,
}

#[derive(Default)]
struct Reader<'a> {
    text: &'a str,
    symbols: Symbols,
    states: IndexSet<Label>,
    /// The states that have a rule.
    defined: HashSet<&'a str>,
    /// The names that some rule reads, or writes over other than one variable.
    labels: HashSet<&'a str>,
    /// Whether an equation has a variable on its right that is not under its homomorphism.
    has_bare_variables: bool,
    to_string: bool,
    diagnostics: Vec<Diagnostic>,
}

fn name_of(item: Item<'_>) -> &str {
    let (Item::Symbol(name, _) | Item::Variable(name, _) | Item::Call(name, _)) = item;
    name
}

/// Whether `item` may be a variable. Rules about one subtree often call it plain `x`.
fn may_be_variable(item: Item) -> bool {
    matches!(item, Item::Symbol(name, 0) if is_variable(name) || ["x", "y", "z"].contains(&name))
}

impl<'a> Reader<'a> {
    fn rules(&mut self) -> Result<(Vec<Rule>, bool), Diagnostic> {
        check_lookalikes(self.text)?;
        let (mut initial, drafts) = self.lines()?;
        self.survey(&drafts);
        if let Some(first) = drafts.first().filter(|_| initial.is_empty()) {
            initial.insert(first.state);
            if self.defined.len() > 1 {
                let message = format!(
                    "no state is named as initial, so `{}` is taken",
                    shortened(first.state, 30)
                );
                let (span, line) =
                    (Span::of(first.state, self.text), format!("Initial States {}\n", first.state));
                let at = Span::of(first.line.whole, self.text).start;
                let warning =
                    Diagnostic::warning(span, message, "list them after `Initial States`");
                self.report(warning.with_repair("Add that line", [(Span::new(at, at), line)]));
            }
        }
        let has_several_starts = initial.len() > 1;
        let mut start = String::from("start");
        while self.text.contains(&format!("{start}(")) || initial.contains(start.as_str()) {
            start.push('\'');
        }
        self.states.extend(has_several_starts.then(|| start.into()));
        let openings =
            initial.iter().map(|&name| Rule::opening(self.state(name), Span::of(name, self.text)));
        let mut rules = Vec::from_iter(openings);
        rules.retain(|_| has_several_starts);
        for rule in rules.iter_mut().filter(|_| self.to_string) {
            rule.right.insert(0, Node::Words(1));
        }
        for draft in &drafts {
            self.rule(draft)
                .map(|rule| rules.push(rule))
                .unwrap_or_else(|error| self.report(error));
        }
        crate::collections::sort_by_number(&mut rules, |rule| rule.span.start as i128);
        Ok((rules, has_several_starts))
    }

    fn lines(&mut self) -> Result<(IndexSet<&'a str>, Vec<Draft<'a>>), Diagnostic> {
        let (mut initial, mut drafts, mut nodes) = (IndexSet::default(), Vec::new(), 0);
        for (number, line) in content(self.text).enumerate() {
            let first_word =
                line.split([' ', '\t', ':']).next().unwrap_or(line).to_ascii_lowercase();
            let is_lone_state = || number == 0 && self.text.contains(&format!("{line}("));
            if let Some((rule, is_equation)) = split(line) {
                lines::odd_character(self.text, line)
                    .into_iter()
                    .for_each(|warning| self.report(warning));
                match self.draft(rule, is_equation) {
                    Ok(draft) => {
                        nodes += draft.left.len() + draft.right.len();
                        drafts.push(draft);
                    }
                    Err(error) => self.report(error),
                }
            } else if let Some(list) =
                initial_states(line).or_else(|| is_lone_state().then_some(line))
            {
                let mut cursor = Cursor::new(self.text, list, Marks::WithCommas);
                while let Some(name) = cursor.next_in_list()? {
                    initial.insert(name);
                }
            } else if !PASSED_OVER.contains(&&*first_word) && (number > 0 || line.contains('(')) {
                // A first line without brackets is a title.
                self.report(self.error(
                    line,
                    "this line has no `→`",
                    format!("{EXAMPLE}; comments start with `%`"),
                ));
            }
            let too_many =
                |most, unit| Err(faults::too_many(Span::of(line, self.text), most, unit));
            if drafts.len() > MAX_RULES {
                return too_many(MAX_RULES, "rules");
            } else if nodes > MAX_RULE_NODES {
                return too_many(MAX_RULE_NODES, "nodes in all rules");
            }
        }
        Ok((initial, drafts))
    }

    fn draft(&self, line: RuleLine<'a>, is_equation: bool) -> Result<Draft<'a>, Diagnostic> {
        let (mut left, mut right, mut trees) = (Vec::new(), Vec::new(), 0);
        let mut cursor = Cursor::new(self.text, line.left, Marks::WithCommas);
        cursor.tree(&mut left)?;
        cursor.finish()?;
        let Item::Symbol(state, 1) = left.remove(0) else {
            return Err(self.error(line.left, "a left side is one state around one tree", EXAMPLE));
        };
        if line.right.is_empty() {
            return Err(self.error(line.whole, "this rule has no right side", EXAMPLE));
        }
        let mut cursor =
            Cursor::new(self.text, line.right.trim_end_matches([',', ';']), Marks::WithCommas);
        while !cursor.rest().is_empty() && line.right != "*e*" {
            if trees > 0 && cursor.rest().starts_with([')', '#', '@']) {
                cursor.finish()?;
            }
            cursor.tree(&mut right)?;
            trees += 1;
        }
        Ok(Draft { line, is_equation, state, left, right, trees })
    }

    /// Finds out what only all the rules together can tell.
    fn survey(&mut self, drafts: &[Draft<'a>]) {
        let mut lead = 0;
        for Draft { state, left, right, is_equation, trees, .. } in drafts {
            self.defined.insert(state);
            self.labels.extend(left.iter().map(|&item| name_of(item)));
            let mut has_depth = false;
            for (at, &item) in right.iter().enumerate() {
                let is_call = matches!(item, Item::Symbol(_, 1)) && may_be_variable(right[at + 1]);
                self.labels.extend((!is_call).then_some(name_of(item)));
                has_depth |= !is_call && matches!(item, Item::Symbol(_, 1..));
                let is_under_state =
                    at > 0 && matches!(right[at - 1], Item::Symbol(name, 1) if name == *state);
                self.has_bare_variables |=
                    *is_equation && is_variable(name_of(item)) && !is_under_state;
            }
            lead += if has_depth { -1 } else { i32::from(*trees != 1) };
        }
        self.to_string = lead > 0;
    }

    fn rule(&mut self, draft: &Draft<'a>) -> Result<Rule, Diagnostic> {
        let Draft { line, right, .. } = draft;
        let is_called = |name: &str| {
            right.windows(2).any(|it| matches!(*it, [Item::Symbol(state, 1), var] if name_of(var) == name && self.defined.contains(state)))
                || draft.is_equation && draft.left.len() > 1 && right.iter().any(|&it| name_of(it) == name)
        };
        let is_bound = Vec::from_iter(draft.left.iter().map(|&item| {
            may_be_variable(item) && (is_variable(name_of(item)) || is_called(name_of(item)))
        }));
        let (mut left, mut variables) = (Vec::new(), IndexSet::default());
        for (&item, is_bound) in draft.left.iter().zip(is_bound) {
            let node = match item {
                Item::Variable(_, label) => {
                    Node::Var(label.map(|label| self.symbols.intern(label)))
                }
                _ if is_bound => Node::Var(None),
                _ => self.symbol(item)?,
            };
            if matches!(node, Node::Var(_)) && !variables.insert(name_of(item)) {
                let message = format!("`{}` is bound twice", shortened(name_of(item), 30));
                return Err(self.error(
                    name_of(item),
                    message,
                    "a left side cannot compare subtrees; give each variable its own name",
                ));
            }
            left.push(node);
        }
        let (state, right) = (self.state(draft.state), self.right(draft, &variables)?);
        let (names, span) =
            (variables.into_iter().map(Label::from).collect(), Span::of(line.whole, self.text));
        Ok(Rule { state, left, right, weight: line.weight, tie: line.tie, names, span })
    }

    fn right(
        &mut self,
        draft: &Draft<'a>,
        variables: &IndexSet<&str>,
    ) -> Result<Vec<Node>, Diagnostic> {
        let number = |item: Item| {
            variables.get_index_of(name_of(item)).filter(|_| matches!(item, Item::Symbol(_, 0)))
        };
        let calls_itself =
            draft.is_equation && (self.has_bare_variables || self.defined.len() == 1);
        let (mut right, mut items) = (Vec::new(), draft.right.iter().copied().peekable());
        while let Some(item) = items.next() {
            let name = name_of(item);
            let is_state = match (self.defined.contains(name), calls_itself) {
                (is_defined, true) => is_defined && !self.has_bare_variables,
                (is_defined, false) => is_defined || !self.labels.contains(name),
            };
            let read = items.next_if(|&next| {
                is_state && matches!(item, Item::Symbol(_, 1)) && number(next).is_some()
            });
            right.push(match (read.and_then(number), number(item)) {
                (Some(var), _) => Node::Call(self.state(name), var as u32),
                (_, Some(var)) if calls_itself => Node::Call(self.state(draft.state), var as u32),
                (_, Some(_)) => {
                    let call = format!("{}({name})", draft.state);
                    let error = self.error(
                        name,
                        format!("`{name}` is under no state"),
                        "each variable on the right needs the state that goes on with it",
                    );
                    return Err(error.with_repair(
                        &format!("Write `{call}`"),
                        [(Span::of(name, self.text), call)],
                    ));
                }
                _ if is_variable(name) || matches!(item, Item::Variable(..)) => {
                    let hint = "name every child on the left, as in `h(f(x1, x2))`";
                    return Err(self.error(
                        name,
                        format!("`{}` is not a variable of this rule", shortened(name, 30)),
                        hint,
                    ));
                }
                _ => self.symbol(item)?,
            });
        }
        if self.to_string && right.iter().all(|node| node.arity() == 0) {
            right.insert(0, Node::Words(right.len() as u32));
        } else if self.to_string || draft.trees != 1 {
            let message = if self.to_string {
                "this is a tree, but most rules here make strings"
            } else {
                "this is not one tree"
            };
            return Err(self.error(
                draft.line.right,
                message,
                "make all right sides trees, or all flat lists",
            ));
        }
        Ok(right)
    }

    fn symbol(&mut self, item: Item<'a>) -> Result<Node, Diagnostic> {
        match item {
            Item::Symbol(name, 1..) if is_variable(name) => Err(self.error(
                name,
                "a variable cannot have children",
                "it stands for a whole subtree",
            )),
            Item::Symbol(name, arity) => Ok(Node::Symbol(self.symbols.intern(name), arity)),
            _ => Err(self.error(
                name_of(item),
                "this dot is from Tiburon's notation",
                "call a state as `q(x1)`, or put a symbol that has a dot in quotes",
            )),
        }
    }

    fn state(&mut self, name: &'a str) -> StateId {
        let (number, is_new) = self.states.insert_full(name.into());
        if is_new && !self.defined.contains(name) {
            self.report(no_rules(name, self.text));
        }
        StateId::new(number)
    }

    fn error(&self, part: &str, message: impl Into<String>, hint: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Span::of(part, self.text), message, hint)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        report(&mut self.diagnostics, diagnostic);
    }
}
