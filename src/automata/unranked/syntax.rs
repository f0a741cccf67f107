//! Reads the rules after a line `Unranked`, and the regular expressions in them.

use super::encoding::JOIN;
use super::{Draft, Regular, encode};
use crate::automata::read::Infix;
use crate::automata::{Automaton, Source, StateId, Syntax};
use crate::collections::{HashMap, IndexMap};
use crate::prose::shortened;
use crate::rules::{Cursor, Holds, MAX_MESSAGES, Reading, Rule, Statements};
use crate::text::{Diagnostic, Parsed, Span};

/// They end a state's name.
pub(super) const SIGNS: &str = "()|∪*+?,;{}=";
const HINT: &str = "write a rule as `ul(item+) -> list`, or as `a -> q` for a leaf";

/// Reads all of `text` as an expression. `state` gives the state of a name at a span.
pub(super) fn expression(
    text: &str,
    state: &mut dyn FnMut(&str, Span) -> StateId,
) -> Result<Option<Syntax<Regular>>, Diagnostic> {
    let (mut cursor, mut infix) = (Cursor::new(text, 0), Infix::new());
    let hint = "put states one after another, with `|`, `*`, `+`, `?` and brackets";
    if !cursor.skip_lines() {
        return Ok(None);
    }
    while cursor.skip_lines() {
        if infix.wants_operand {
            if let Some(span) = cursor.eat(&["()"]) {
                infix.atom(Regular::EmptyWord, span);
            } else if let Some(bracket) = cursor.eat(&["("]) {
                infix.open(None, bracket);
            } else {
                let name = cursor.name(SIGNS)?.ok_or_else(|| cursor.expected("a state", hint))?;
                let is_empty = name.text == "ε";
                let operator = if is_empty {
                    Regular::EmptyWord
                } else {
                    Regular::State(state(&name.value(), name.span()))
                };
                infix.atom(operator, name.span());
            }
        } else if let Some(sign) = cursor.eat(&["*", "+", "?"]) {
            let is_spaced = text[..sign.start].ends_with(' ') && &text[sign.range()] == "+";
            if is_spaced && !{ cursor }.is_at_line_end() && !cursor.sees(&[")", "|", ",", "*", "?"])
            {
                let hint = "write `p | r` for either, and `p+ r` for one or more";
                return Err(Diagnostic::error(
                    sign,
                    "this `+` could mean “either” or “one or more”",
                    hint,
                ));
            }
            let operator = match &text[sign.range()] {
                "*" => Regular::Star,
                "+" => Regular::Plus,
                _ => Regular::Optional,
            };
            infix.postfix(operator, sign);
        } else if let Some(sign) = cursor.eat(&["|", "∪"]) {
            infix.binary(Regular::Or, sign, 1, false);
        } else if let Some(closer) = cursor.eat(&[")"]) {
            infix.close(closer)?;
        } else {
            let sign = cursor.eat(&[","]).unwrap_or(Span::new(cursor.at, cursor.at));
            infix.binary(Regular::Then, sign, 2, false);
        }
    }
    if infix.wants_operand {
        Err(cursor.expected("a state", hint))
    } else {
        infix.finish().map(Some)
    }
}

struct Reader {
    automaton: Automaton,
    drafts: Vec<Draft>,
    /// Where each state that is final or a child is first named.
    uses: IndexMap<StateId, Span>,
    has_finals: bool,
}

pub(in crate::automata) fn lower(reading: &Reading, keyword: Span) -> Parsed<Source> {
    let mut reader = Reader {
        automaton: Automaton::new("Unranked"),
        drafts: Vec::new(),
        uses: IndexMap::default(),
        has_finals: false,
    };
    let read = &reading.statements;
    reader.declare(read);
    let faults = read.rules.iter().filter_map(|rule| reader.rule(read, rule).err());
    let mut diagnostics = Vec::from_iter(faults.take(MAX_MESSAGES));
    if diagnostics.is_empty() && !reading.is_broken() {
        diagnostics.extend(reader.remarks(keyword).take(MAX_MESSAGES));
    }
    finished(encode(reader.automaton, reader.drafts), diagnostics)
}

pub(super) fn finished(
    source: Result<Source, Diagnostic>,
    mut diagnostics: Vec<Diagnostic>,
) -> Parsed<Source> {
    match source {
        Ok(source) => Parsed::new(source, diagnostics),
        Err(fault) => {
            diagnostics.push(fault);
            Source::failed(diagnostics)
        }
    }
}

/// The encoding itself, in Timbuk. It is printed where expressions would be too long.
pub(in crate::automata) fn stepwise(mut parsed: Parsed<Source>, keyword: Span) -> Parsed<Source> {
    let automaton = &mut parsed.value.automaton;
    let join = automaton.symbol(JOIN, 2);
    if automaton.symbols().any(|symbol| symbol != join && automaton.arity(symbol) > 0) {
        let hint = "write `@(p, q) -> r` to add a child in the state `q`";
        return Source::failed(vec![Diagnostic::error(
            keyword,
            "only `@` has children in a stepwise automaton",
            hint,
        )]);
    }
    automaton.node_states = Some(usize::MAX);
    parsed
}

impl Reader {
    fn declare(&mut self, read: &Statements) {
        for list in &read.lists {
            let is_final = matches!(list.holds, Holds::Finals | Holds::Initials);
            self.has_finals |= is_final;
            for name in list.members.iter().map(|member| member.name) {
                if list.holds == Holds::Symbols {
                    self.automaton.symbol(&name.value(), 0);
                    continue;
                }
                let state = self.automaton.state(&name.value());
                if is_final {
                    self.automaton.set_final(state);
                    self.uses.entry(state).or_insert(name.span());
                }
            }
        }
    }

    fn rule(&mut self, read: &Statements, rule: &Rule) -> Result<(), Diagnostic> {
        let (left, rights) = (read.left(rule), read.rights(rule));
        let is_one = read.lefts(rule).len() == 1
            && rights.len() == 1
            && !rule.is_equation
            && !left.head().text.is_empty();
        let target = rights.first().and_then(|right| read.term(right)).filter(|right| {
            is_one && right.is_bare() && !right.head().text.ends_with(['*', '+', '?'])
        });
        let target = target
            .ok_or_else(|| {
                Diagnostic::error(rule.span, "a rule leads from one label to one state", HINT)
            })?
            .head();
        let (label, end) = (left.head(), left.head().span().end);
        let inside = left.child().map_or(Span::new(end, end), |child| child.head().span());
        let text = read.written(inside);
        let moved = |span: Span| Span::new(inside.start + span.start, inside.start + span.end);
        let mut state = |name: &str, span| {
            let state = self.automaton.state(name);
            self.uses.entry(state).or_insert(moved(span));
            state
        };
        let expression = expression(text, &mut state)
            .map_err(|fault| Diagnostic { span: moved(fault.span), ..fault })?;
        let (span, target) =
            (label.span().to(target.span()), self.automaton.state(&target.value()));
        let (label, text, offset) = (label.value().into(), text.into(), Some(inside.start));
        self.drafts.push(Draft { label, expression, text, offset, target, span });
        Ok(())
    }

    fn remarks(&self, keyword: Span) -> impl Iterator<Item = Diagnostic> {
        let name = |state| shortened(self.automaton.state_name(state), 40);
        let states: HashMap<_, _> =
            self.drafts.iter().map(|draft| (draft.label.as_str(), draft.target)).collect();
        let mut is_reached = vec![false; self.automaton.state_count()];
        self.drafts.iter().for_each(|draft| is_reached[draft.target.index()] = true);
        let finals = (!self.has_finals).then(|| {
            let state = self.drafts.last().map_or("q".into(), |draft| name(draft.target));
            let hint = format!("add a line such as `Final States {state}`");
            Diagnostic::error(keyword, "the automaton does not say which states are final", hint)
        });
        let unreached = self.uses.iter().filter(move |&(state, _)| !is_reached[state.index()]);
        finals.into_iter().chain(unreached.map(move |(&state, &span)| {
            let (message, hint) = match states.get(self.automaton.state_name(state)) {
                Some(&own) => (
                    format!("`{}` is a label; use its state `{}`", name(state), name(own)),
                    "an expression reads the states of the children".into(),
                ),
                None => (
                    format!("the state `{}` has no rule that leads to it", name(state)),
                    format!("check its spelling, or add a rule that ends in `-> {}`", name(state)),
                ),
            };
            Diagnostic::warning(span, message, hint)
        }))
    }
}
