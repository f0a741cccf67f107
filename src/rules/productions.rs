//! What statements mean when they are read from the root down, as a grammar or a top-down automaton.
//! Every bench gets its grammars from here.

use std::borrow::Cow;
use std::ops::Range;

use super::statements::size_of_first;
use super::terms::after_tree;
use super::{
    Cursor, Dialect, Holds, Kind, MAX_MESSAGES, Name, Reading, Rule, Side, Statements, Term,
    looks_like_variable,
};
use crate::collections::{HashMap, HashSet, IndexMap};
use crate::prose::{nearest, shortened};
use crate::text::{Diagnostic, Span};
use crate::tree::composed;

const HINT: &str =
    "write a rule as `q(f(x1, x2)) -> f(p(x1), r(x2))`, or as `q(a) -> a` for a leaf";
/// A larger text was written by a program, which makes no slips of the pen.
const MOST_RULES_BY_HAND: usize = 2_000;

/// A node of a right side.
#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    State(usize),
    Symbol(Name<'a>, usize),
}

pub(crate) struct Production {
    pub state: usize,
    /// In preorder, of [`Productions::items`].
    pub items: Range<usize>,
    pub span: Span,
    pub weight: Option<f64>,
    pub tie: Option<i64>,
}

#[derive(Default)]
pub(crate) struct Productions<'a> {
    /// Each as it is first written. The initial ones come first.
    pub states: IndexMap<Cow<'a, str>, Name<'a>>,
    pub initials: usize,
    pub all: Vec<Production>,
    pub items: Vec<Item<'a>>,
    pub diagnostics: Vec<Diagnostic>,
}

/// The nonterminals as they are written, each with its number once it has one.
type Defined<'a> = HashMap<Cow<'a, str>, Option<usize>>;

fn number_in<'a>(states: &mut IndexMap<Cow<'a, str>, Name<'a>>, name: Name<'a>) -> usize {
    let entry = states.entry(name.value());
    let number = entry.index();
    entry.or_insert(name);
    number
}

/// `state(symbol) -> (children)`. An epsilon rule has no symbol, and one child.
struct Step<'a> {
    state: Name<'a>,
    symbol: Option<Name<'a>>,
    children: Vec<Name<'a>>,
}

enum Unfit {
    ChangesTree,
    LacksStates,
    GoesUp,
    Otherwise,
}

pub(crate) fn changes_tree(span: Span) -> Diagnostic {
    let hint = "keep the symbol and its variables in their order; rules that rewrite belong on the XTOP bench";
    Diagnostic::error(span, "this rule changes the tree, which an automaton cannot do", hint)
}

/// Warns that no rule calls the state `name`. `others` are those that some do, and the initial ones.
pub(crate) fn unreached<'a>(name: Name, others: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let message = format!("nothing leads to `{}`, so its rules are never used", name.shown());
    let hint = match nearest(name.text, others).filter(|_| name.text.len() > 2) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None => "check its spelling, or make it the start".into(),
    };
    Diagnostic::warning(name.span(), message, hint)
}

fn step<'a>(left: Term<'_, 'a>, right: Term<'_, 'a>, is_function: bool) -> Result<Step<'a>, Unfit> {
    let inside = Vec::from_iter(left.children().take(3).map(Term::head));
    let (state, symbol) = match (left.index_of_function().filter(|_| is_function), &inside[..]) {
        (Some(symbol), &[state]) => (state, symbol),
        (None, &[state, symbol]) if is_function || left.head().text.is_empty() => (state, symbol),
        (None, &[symbol]) => (left.head(), symbol),
        _ if right.is_bare() => return Err(Unfit::GoesUp),
        _ => return Err(Unfit::Otherwise),
    };
    let has_variables = !left.has_children_of(1);
    let is_flat = left.children().all(|child| child.has_children_of(1));
    let keeps_variables = right.leaves().eq(left.leaves());
    let with = |children| Ok(Step { state, symbol: Some(symbol), children });
    let children = right.children().map(Term::head).collect();
    match right.head().text {
        _ if looks_like_variable(symbol.text)
            && !has_variables
            && right.size() == 2
            && keeps_variables =>
        {
            Ok(Step { state, symbol: None, children: vec![right.head()] })
        }
        "ε" | "✓" | "accept" if right.is_bare() && !has_variables => with(Vec::new()),
        head if head != symbol.text && right.is_bare() && !has_variables => {
            with(vec![right.head()])
        }
        head if !head.is_empty() && head != symbol.text || !is_flat => Err(Unfit::ChangesTree),
        _ if right.has_children_of(1)
            && (!has_variables
                || right.arity() == left.leaves().count()
                    && !right.leaves().any(|leaf| left.leaves().any(|own| own == leaf))) =>
        {
            with(children)
        }
        _ if right.has_children_of(2) && keeps_variables => with(children),
        _ if keeps_variables => Err(Unfit::LacksStates),
        _ => Err(Unfit::ChangesTree),
    }
}

/// Whether the rules are a transducer's. `q(a) -> b` is one's, unless `b` is a state.
pub(super) fn changes_some_tree(read: &Statements) -> bool {
    let states = HashSet::from_iter(read.rules.iter().map(|rule| read.left(rule).head().text));
    let changes = |rule: &Rule, right: &Side| {
        let (left, Some(right)) = (read.left(rule), read.term(right)) else { return true };
        match step(left, right, read.is_function(rule)) {
            Ok(Step { state, children, .. }) => {
                state.text == left.head().text
                    && right.is_bare()
                    && children.iter().any(|child| !states.contains(child.text))
            }
            Err(unfit) => matches!(unfit, Unfit::ChangesTree),
        }
    };
    let rules = read.rules.iter().filter(|rule| !read.left(rule).is_bare());
    rules.into_iter().any(|rule| read.rights(rule).iter().any(|right| changes(rule, right)))
}

impl<'a> Productions<'a> {
    pub fn of(reading: &Reading<'a>) -> Self {
        let (read, mut made) = (&reading.statements, Self::default());
        made.start(reading);
        let lefts =
            read.rules.iter().flat_map(|rule| read.lefts(rule)).filter_map(|side| read.term(side));
        let nonterminals = lefts
            .filter(|left| {
                left.is_bare()
                    || !left.head().text.is_empty()
                        && left.index_of_function().is_none()
                        && left.arity() == 1
            })
            .map(Term::head);
        let declared = read.members(Holds::States).map(|member| member.name);
        let initials = made.states.values().copied().filter(|_| !read.dialect.is_tiburon());
        let mut defined = Defined::default();
        for name in declared.clone().chain(nonterminals.clone()).chain(initials) {
            defined.insert(composed(name.text), None);
        }
        if !read.dialect.is_tiburon() {
            declared.chain(nonterminals).for_each(|name| _ = made.state(name));
        }
        let makes_strings = reading.kind() == Kind::StringGrammar;
        for rule in &read.rules {
            for (left, right) in read.pairs(rule) {
                let span = if read.rights(rule).len() > 1 { right.span } else { rule.span };
                let first = made.items.len();
                let state = match Term(read.nodes(left)) {
                    left if left.is_bare() => {
                        made.production(read, left.head(), right, &mut defined, makes_strings)
                    }
                    _ => made.step(read, rule, left, right),
                };
                match state {
                    Ok(state) => {
                        let (items, weight) = (first..made.items.len(), right.weight);
                        made.all.push(Production { state, items, span, weight, tie: rule.tie });
                    }
                    Err(fault) if made.diagnostics.len() < MAX_MESSAGES => {
                        made.diagnostics.push(fault)
                    }
                    Err(_) => {}
                }
            }
        }
        if !reading.is_broken()
            && made.diagnostics.is_empty()
            && read.rules.len() <= MOST_RULES_BY_HAND
        {
            made.diagnostics = made.slips(read).into_iter().take(MAX_MESSAGES).collect();
        }
        made
    }

    fn state(&mut self, name: Name<'a>) -> usize {
        number_in(&mut self.states, name)
    }

    fn start(&mut self, reading: &Reading<'a>) {
        let read = &reading.statements;
        let first = read.rules.first().map(|rule| read.left(rule).head());
        let (holds, fault) =
            match (read.list(Holds::Initials), read.start, read.list(Holds::Finals), first) {
                (Some(_), ..) | (None, None, None, None) => (Holds::Initials, None),
                (None, Some(start), ..) => {
                    self.state(start);
                    (Holds::Initials, None)
                }
                (None, None, Some(finals), _) => {
                    let (header, message) = (
                        finals.header.span(),
                        "these rules go from the root down, so they start from initial states",
                    );
                    let fault = Diagnostic::error(header, message, "write `Initial States`");
                    (
                        Holds::Finals,
                        Some(fault.with_repair("Mend it", [(header, "Initial States".into())])),
                    )
                }
                (None, None, None, Some(first)) => {
                    self.state(first);
                    let hint = format!("add a line such as `Initial States {}`", first.shown());
                    let fault = Diagnostic::error(
                        read.rules[0].span,
                        "the automaton does not say which states are initial",
                        hint,
                    );
                    (
                        Holds::Initials,
                        Some(fault).filter(|_| {
                            !read.left(&read.rules[0]).is_bare() && !reading.is_broken()
                        }),
                    )
                }
            };
        read.members(holds).for_each(|member| _ = self.state(member.name));
        self.diagnostics.extend(fault);
        self.initials = self.states.len();
    }

    /// A leaf is a nonterminal if it has rules. To NLTK it is one unless it is quoted.
    fn production(
        &mut self,
        read: &Statements<'a>,
        state: Name<'a>,
        right: &Side,
        defined: &mut Defined<'a>,
        makes_strings: bool,
    ) -> Result<usize, Diagnostic> {
        let mut number = |name: Name<'a>| {
            let known = defined.get_mut(&*composed(name.text));
            let is_bare_to_nltk = || read.dialect == Dialect::Nltk && !name.is_quoted;
            match known {
                Some(known) => {
                    Some(*known.get_or_insert_with(|| number_in(&mut self.states, name)))
                }
                None => is_bare_to_nltk().then(|| number_in(&mut self.states, name)),
            }
        };
        let (state, nodes) =
            (number(state).expect("every left side is defined"), read.nodes(right));
        read.check_shape(right, makes_strings)?;
        if let Some(tuple) = nodes.iter().find(|node| node.name.text.is_empty()) {
            let span = Span::new(tuple.name.span().start, tuple.name.span().start + 1);
            return Err(Diagnostic::error(
                span,
                "this bracket has no label before it",
                "write `S(a, b)`, not `(S a b)`",
            ));
        }
        let is_empty = makes_strings
            && matches!(nodes, [only] if only.name.text == "*e*" || only.name.text == "ε" && !read.dialect.is_tiburon());
        for node in nodes.iter().filter(|_| !is_empty) {
            let state = (node.arity == 0).then(|| number(node.name)).flatten();
            self.items
                .push(state.map_or(Item::Symbol(node.name, node.arity as usize), Item::State));
        }
        Ok(state)
    }

    fn step(
        &mut self,
        read: &Statements<'a>,
        rule: &Rule,
        left: &Side,
        right: &Side,
    ) -> Result<usize, Diagnostic> {
        let terms = read.term(left).zip(read.term(right)).ok_or(Unfit::ChangesTree);
        match terms.and_then(|(left, right)| step(left, right, read.is_function(rule))) {
            Ok(Step { state, symbol, children }) => {
                let state = self.state(state);
                self.items.extend(symbol.map(|symbol| Item::Symbol(symbol, children.len())));
                for child in children {
                    let child = self.state(child);
                    self.items.push(Item::State(child));
                }
                Ok(state)
            }
            Err(Unfit::ChangesTree) => Err(changes_tree(right.span)),
            Err(Unfit::LacksStates) => {
                Err(Diagnostic::error(right.span, "each variable needs a state", HINT))
            }
            Err(Unfit::Otherwise) => {
                Err(Diagnostic::error(rule.span, "this is no top-down rule", HINT))
            }
            Err(Unfit::GoesUp) => {
                let turned = format!("{} -> {}", read.written(right.span), read.written(left.span));
                let hint = format!(
                    "write `{}`, or name `Final States` to read all rules from the leaves up",
                    shortened(&turned, 80)
                );
                let fault = Diagnostic::error(
                    rule.span,
                    "this rule goes up, but the automaton starts at the root",
                    hint,
                );
                Err(fault.with_repair("Turn it round", [(left.span.to(right.span), turned)]))
            }
        }
    }

    /// Warns of states without rules, of states that nothing leads to, and of leaves that are named as
    /// the states are.
    fn slips(&self, read: &Statements<'a>) -> Vec<Diagnostic> {
        let (mut has_rules, mut is_called) =
            (vec![false; self.states.len()], vec![false; self.states.len()]);
        let (mut leaves, mut lower_case) = (IndexMap::default(), HashSet::default());
        is_called[..self.initials].fill(true);
        lower_case.extend(
            self.states.keys().filter(|name| name.len() > 2).map(|name| name.to_lowercase()),
        );
        let is_step = read.rules.iter().all(|rule| !read.left(rule).is_bare());
        for Production { state, items, .. } in &self.all {
            has_rules[*state] = true;
            for (place, item) in self.items[items.clone()].iter().enumerate() {
                match *item {
                    // `q -> q` is how a state without rules is printed.
                    Item::State(called) => {
                        is_called[called] |= called != *state || items.len() == 1
                    }
                    // `List -> list(…)` shows that the symbol is meant.
                    Item::Symbol(name, _)
                        if place == 0
                            && name.text.eq_ignore_ascii_case(self.states[*state].text) =>
                    {
                        _ = lower_case.remove(&name.text.to_lowercase())
                    }
                    Item::Symbol(name, 0) if !name.is_quoted && !is_step => {
                        _ = leaves.entry(name.text).or_insert(name)
                    }
                    Item::Symbol(..) => {}
                }
            }
        }
        let style = |name: &str| match name.trim_end_matches(char::is_numeric) {
            stem if stem.len() < name.len() && !stem.is_empty() => Some(stem.to_owned()),
            stem => (stem.len() == 1 && stem.starts_with(char::is_uppercase)).then(String::new),
        };
        let styles = HashSet::from_iter(self.states.keys().filter_map(|name| style(name)));
        let symbols =
            HashSet::from_iter(read.members(Holds::Symbols).map(|member| member.name.text));
        let is_suspect = |leaf: &Name| {
            let is_alike = style(leaf.text).is_some_and(|style| styles.contains(&style))
                || lower_case.contains(leaf.text);
            is_alike && !read.dialect.is_tiburon() && !symbols.contains(leaf.text)
        };
        let without_rules = |name: Name, effect| {
            let message = format!("`{}` has no rule, so {effect}", name.shown());
            Diagnostic::warning(name.span(), message, "check its spelling, or give it a rule")
        };
        let called = || {
            self.states
                .values()
                .zip(&is_called)
                .filter(|(_, is_called)| **is_called)
                .map(|(name, _)| name.text)
        };
        let of_state = |(state, &name): (usize, &Name)| match (has_rules[state], is_called[state]) {
            (false, true) => Some(without_rules(name, "no tree comes from it")),
            (true, false) if super::dialect::declared_type(read.text).is_none() => {
                Some(unreached(name, called().chain(leaves.keys().copied())))
            }
            _ => None,
        };
        let of_leaves = leaves
            .values()
            .copied()
            .filter(is_suspect)
            .map(|leaf| without_rules(leaf, "it is taken for a leaf"));
        let joined = leaves
            .values()
            .filter_map(|&leaf| self.joined_word(leaf))
            .filter(|_| !read.dialect.is_tiburon());
        self.states
            .values()
            .enumerate()
            .filter_map(of_state)
            .chain(of_leaves)
            .chain(joined)
            .collect()
    }

    /// Textbooks write the string `a S b` as `aSb`.
    fn joined_word(&self, leaf: Name) -> Option<Diagnostic> {
        let mut capitals = leaf.text.matches(char::is_uppercase).peekable();
        let is_joined = self.states.keys().all(|state| state.chars().count() == 1)
            && capitals.peek().is_some()
            && capitals.all(|capital| self.states.contains_key(capital));
        let letters = Vec::from_iter(leaf.text.split_inclusive(|_| true)).join(" ");
        let message =
            format!("`{}` is read as one word, though it holds a nonterminal", leaf.shown());
        let hint = format!("write `{}`, or put the word in quotes", shortened(&letters, 80));
        is_joined.then(|| Diagnostic::warning(leaf.span(), message, hint))
    }
}

impl Statements<'_> {
    /// Fails unless a right side is one tree, or with `is_string` has no symbol with children. Any call
    /// counts as a tree here, so a transducer checks its strings itself.
    pub fn check_shape(&self, right: &Side, is_string: bool) -> Result<(), Diagnostic> {
        let nodes = self.nodes(right);
        let error = |node: &super::Node, message, hint| {
            Err(Diagnostic::error(node.name.span(), message, hint))
        };
        if is_string {
            if let Some(tree) = nodes.iter().find(|node| node.arity > 0) {
                return error(
                    tree,
                    "this is a tree, but most rules here make strings",
                    "make all right sides trees, or all flat lists",
                );
            }
            let empty = nodes.iter().find(|node| node.name.text == "*e*" && nodes.len() > 1);
            return empty.map_or(Ok(()), |empty| {
                error(empty, "`*e*` is the empty string", "it must stand alone")
            });
        }
        match size_of_first(nodes).and_then(|size| nodes.get(size)) {
            Some(next) => Err(after_tree(Cursor::new(
                &self.text[..right.span.end],
                next.name.span().start.clamp(right.span.start, right.span.end),
            ))),
            None => Ok(()),
        }
    }
}
