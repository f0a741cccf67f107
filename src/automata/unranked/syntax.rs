//! Reads the rules after a line `Unranked`, and the regular expressions in them.

use super::encoding::JOIN;
use super::{Draft, Regular, encode};
use crate::automata::reading::{Cursor, Infix};
use crate::automata::textbook::{Role, Sheet, Statement};
use crate::automata::timbuk::{self, Kind, MAX_MESSAGES};
use crate::automata::{Automaton, Source, StateId, Syntax};
use crate::collections::{HashMap, IndexMap};
use crate::prose::shortened;
use crate::text::{Diagnostic, Parsed, Span, faults};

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
                let is_empty = name.kind == Kind::Word && name.text == "ε";
                let operator = if is_empty {
                    Regular::EmptyWord
                } else {
                    Regular::State(state(&name.name(), name.span()))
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

pub(in crate::automata) fn read(text: &str, keyword: Span) -> Parsed<Source> {
    let mut reader = Reader {
        automaton: Automaton::new("Unranked"),
        drafts: Vec::new(),
        uses: IndexMap::default(),
        has_finals: false,
    };
    let (mut sheet, mut diagnostics) = (Sheet::new(text, 0), Vec::new());
    while sheet.cursor.skip_lines() && diagnostics.len() < MAX_MESSAGES {
        let line = sheet.cursor;
        if line.at == keyword.start {
            sheet.cursor.at = keyword.end;
            continue;
        }
        let read = sheet.declaration().and_then(|statement| match statement {
            Some(statement) => {
                reader.declare(statement);
                Ok(())
            }
            None if line.at < keyword.start => {
                Err(faults::title(Span::of(line.line(), text), "rule", '#'))
            }
            None => reader.rule(&mut sheet.cursor),
        });
        if let Err(fault) = read {
            diagnostics.push(fault);
            sheet.cursor = line;
            sheet.cursor.skip_line();
        }
    }
    if !diagnostics.iter().any(Diagnostic::is_error) {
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
pub(in crate::automata) fn read_stepwise(text: &str, keyword: Span) -> Parsed<Source> {
    let mut parsed = timbuk::read(text, keyword.end);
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
    fn declare(&mut self, statement: Statement) {
        let Statement::List(role, _, list) = statement else { return };
        let is_final = matches!(role, Role::Finals | Role::SymbolsOrFinals | Role::Initials);
        self.has_finals |= is_final;
        for name in list.iter().map(|it| it.name) {
            if role == Role::Symbols {
                self.automaton.symbol(&name.name(), 0);
                continue;
            }
            let state = self.automaton.state(&name.name());
            if is_final {
                self.automaton.set_final(state);
                self.uses.entry(state).or_insert(name.span());
            }
        }
    }

    fn rule(&mut self, cursor: &mut Cursor) -> Result<(), Diagnostic> {
        let label = cursor.name("()")?.ok_or_else(|| cursor.expected("a label", HINT))?;
        let inside = match cursor.eat(&["("]) {
            Some(bracket) => Self::pass_brackets(cursor, bracket)?,
            None => Span::new(cursor.at, cursor.at),
        };
        if let Some(sign) = cursor.eat(&["*", "+", "?"]) {
            let text = format!("({}){})", &cursor.text[inside.range()], &cursor.text[sign.range()]);
            let fault = Diagnostic::error(
                sign,
                "this sign is outside the brackets of the children",
                format!("write `{}({text}`", label.text),
            );
            return Err(fault.with_repair("Mend it", [(inside.to(sign), text)]));
        }
        cursor.arrow().ok_or_else(|| cursor.expected("`->`", HINT))?;
        let target = cursor.name(SIGNS)?.ok_or_else(|| cursor.expected("a state", HINT))?;
        if !cursor.is_at_line_end() && !cursor.has_arrow_on_line() && !cursor.sees(&[",", ";", "}"])
        {
            return Err(cursor.expected("the rule to end after its one target state", HINT));
        }
        let text = &cursor.text[inside.range()];
        let moved = |span: Span| Span::new(inside.start + span.start, inside.start + span.end);
        let mut state = |name: &str, span| {
            let state = self.automaton.state(name);
            self.uses.entry(state).or_insert(moved(span));
            state
        };
        let expression = expression(text, &mut state)
            .map_err(|fault| Diagnostic { span: moved(fault.span), ..fault })?;
        let (span, target) = (label.span().to(target.span()), self.automaton.state(&target.name()));
        let (label, text, offset) = (label.name().into(), text.into(), Some(inside.start));
        self.drafts.push(Draft { label, expression, text, offset, target, span });
        Ok(())
    }

    /// Goes past the partner of `bracket`, and gives what is between them.
    fn pass_brackets(cursor: &mut Cursor, bracket: Span) -> Result<Span, Diagnostic> {
        let mut depth = 1_usize;
        while depth > 0 {
            if !cursor.skip_lines() || cursor.arrow().is_some() {
                return Err(Diagnostic::error(
                    bracket,
                    "this `(` is never closed",
                    "add its `)` before the arrow",
                ));
            } else if cursor.eat(&["("]).is_some() {
                depth += 1;
            } else if cursor.eat(&[")"]).is_some() {
                depth -= 1;
            } else if cursor.name(SIGNS)?.is_none() {
                cursor.at += cursor.rest().chars().next().map_or(0, char::len_utf8);
            }
        }
        Ok(Span::new(bracket.end, cursor.at - 1))
    }

    fn remarks(&self, keyword: Span) -> impl Iterator<Item = Diagnostic> {
        let name = |state| shortened(self.automaton.state_name(state), 40);
        let states: HashMap<_, _> =
            self.drafts.iter().map(|it| (it.label.as_str(), it.target)).collect();
        let mut is_reached = vec![false; self.automaton.state_count()];
        self.drafts.iter().for_each(|draft| is_reached[draft.target.index()] = true);
        let finals = (!self.has_finals).then(|| {
            let state = self.drafts.last().map_or("q".into(), |it| name(it.target));
            let hint = format!("add a line such as `Final States {state}`");
            Diagnostic::error(keyword, "the automaton does not say which states are final", hint)
        });
        let unreached = self.uses.iter().filter(move |it| !is_reached[it.0.index()]);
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
