//! Parses what is no rule: `Qf = {q1}`, `Σ = {f/2, a/0}`, `Initial States p, q`, Timbuk's sections.

use super::parser::{MAX_NODES, Parser};
use super::{Cursor, Form, Holds, List, Member, Name, Place, Statements, on_baseline};
use crate::collections::HashSet;
use crate::text::{Diagnostic, Span, faults, heading};

/// These count wherever they stand on a line.
pub(crate) const TIMBUK_HEADERS: [&str; 5] = ["Ops", "Automaton", "States", "Final", "Transitions"];
/// The sections of the Timbuk tool's own files that say nothing about an automaton's language.
const OTHER_SECTIONS: [&str; 10] = [
    "Vars",
    "TRS",
    "Set",
    "Patterns",
    "Equations",
    "Approximation",
    "Import",
    "Description",
    "Prior",
    "Const",
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Header {
    List(Holds),
    Rules,
    Title,
}

/// In any letter case. Of two that start alike, the longer comes first.
pub(super) const HEADERS: [(Header, &str); 6] = [
    (
        Header::List(Holds::Finals),
        "final states|final state|finals|final|accepting states|accepting state|accepting|accept states",
    ),
    (
        Header::List(Holds::Initials),
        "initial states|initial state|initial|start states|start state|start symbol|start|axiom",
    ),
    (Header::List(Holds::States), "states|nonterminals"),
    (
        Header::List(Holds::Symbols),
        "ops|ranked alphabet|alphabet|symbols|terminals|labels|signature",
    ),
    (Header::Rules, "transitions|transition rules|rules|productions"),
    (Header::Title, "automaton|transducer|homomorphism"),
];

pub(crate) fn without_arity(symbol: Name) -> Diagnostic {
    let message = format!("`{}` does not say how many children it has", symbol.shown());
    Diagnostic::error(
        symbol.span(),
        message,
        "write each symbol with a number, as in `Ops a:0 f:2`",
    )
}

fn number(text: &str) -> Option<usize> {
    let digits = text.trim_matches(['(', ')', '{', '}', '⁽', '⁾']);
    let append = |number: usize, c| {
        number.checked_mul(10)?.checked_add(on_baseline(c).to_digit(10)? as usize)
    };
    let number = digits.chars().try_fold(0, append)?;
    (!digits.is_empty() && number <= u32::MAX as usize).then_some(number)
}

/// What a set holds, and for `Σ₂` the arity of its symbols.
type NamedSet = (Header, Option<usize>);

/// `F` and `Z` are settled later.
fn header_called(name: &str) -> Option<NamedSet> {
    let name = name.replace(['_', '^', '{', '}', '(', ')', '\\', '$', '\'', '′'], "");
    let holds = match name.as_str() {
        "Σ" | "∑" | "Sigma" | "ℱ" | "𝓕" | "mathcalF" | "T" | "VT" => Holds::Symbols,
        "Q" | "N" | "V" | "VN" | "Z" => Holds::States,
        "F" | "Qf" | "QF" | "Qfin" | "Qfinal" | "Qa" | "Qacc" | "Q𝑓" | "Qᶠ" => Holds::Finals,
        "I" | "Qi" | "QI" | "Q0" | "Q₀" | "Qinit" | "S" | "S0" | "S₀" => Holds::Initials,
        "Δ" | "∆" | "δ" | "Delta" | "delta" | "D" | "R" | "P" => {
            return Some((Header::Rules, None));
        }
        name => {
            let index =
                ["Σ", "∑", "Sigma", "F", "ℱ"].iter().find_map(|set| name.strip_prefix(set))?;
            return Some((Header::List(Holds::Symbols), Some(number(index)?)));
        }
    };
    Some((Header::List(holds), None))
}

pub(super) fn set_called(name: &str) -> Option<Holds> {
    match header_called(name)? {
        (Header::List(holds), _) => Some(holds),
        _ => None,
    }
}

/// Takes a header in words. One word that could be a grammar's start is none.
pub(super) fn header(cursor: &mut Cursor) -> Option<Header> {
    let mut start = *cursor;
    start.eat_word(&["the"]);
    start.skip_spaces();
    let initial = start.rest().chars().next()?.to_ascii_lowercase();
    HEADERS.iter().find_map(|&(header, spellings)| {
        let (words, after) = spellings
            .split('|')
            .filter(|spelling| spelling.starts_with(initial))
            .find_map(|spelling| {
                let mut after = start;
                spelling.split(' ').try_for_each(|word| after.eat_word(&[word]).map(drop))?;
                Some((&start.text[start.at..after.at], after))
            })?;
        let is_certain = words.contains(char::is_whitespace)
            || TIMBUK_HEADERS.contains(&words) && words != "Final";
        let rest = after.line();
        let is_header = match rest.chars().next() {
            _ if after.sees_arrow() || after.rest().starts_with('#') => false,
            None => is_certain || header == Header::Rules,
            Some(':' | '=') => true,
            Some(c) if c.is_whitespace() || c == '{' => {
                is_certain || header == Header::Rules || Cursor::find_arrow(rest).is_none()
            }
            Some(_) => false,
        };
        let is_sentence = start.at > cursor.at;
        (is_header && (!is_sentence || { after }.eat_word(&["is", "are"]).is_some())).then(|| {
            cursor.at = start.at + words.len();
            header
        })
    })
}

pub(super) fn is_header(word: &str) -> bool {
    header(&mut Cursor::new(word, 0)).is_some() || ["and", "where", "with"].contains(&word)
}

/// The first `NAME =` of a set or a tuple on the line, which may follow the first words of a sentence.
/// A tuple has no header.
pub(super) fn named_set(line: &str) -> Option<(&str, Option<NamedSet>)> {
    let line = &line[..Cursor::find_arrow(line).map_or(line.len(), |arrow| arrow.start)];
    line.match_indices(['=', ':']).find_map(|(at, sign)| {
        let before = line[..at].trim_end_matches(':').trim_end();
        let (name, after) = (before.rsplit([' ', ',']).next()?, line[at + 1..].trim_start());
        if sign == "="
            && after.starts_with(['(', '⟨', '<'])
            && after.contains(',')
            && !name.ends_with(')')
        {
            return Some((name, None));
        }
        let is_list = after.starts_with(['{', '∅']) || after.starts_with("\\{");
        let is_alone =
            name.len() == before.len() && !after.starts_with(['=', '>']) && !after.contains('(');
        let is_set = is_list || is_alone && (sign == "=" || !after.contains(':'));
        Some((name, Some(header_called(name).filter(|_| is_set)?)))
    })
}

pub(super) fn starts_declaration(line: &str) -> bool {
    header(&mut Cursor::new(line, 0)).is_some() || named_set(line).is_some()
}

impl<'a> Parser<'a> {
    /// Says whether there was one.
    pub fn declaration(&mut self) -> Result<bool, Diagnostic> {
        if self.other_automata() || self.other_section() || self.lone_brace() {
            return Ok(true);
        }
        let (text, start) = (self.cursor.text, self.cursor.at);
        let mut worded = self.cursor;
        let worded = header(&mut worded).map(|header| (header, worded));
        let named =
            named_set(self.cursor.line()).map(|(name, header)| (Span::of(name, text), header));
        let named = named.filter(|_| !matches!(worded, Some((Header::List(_), after)) if !after.line().contains('=') || after.sees(&["=", ":=", "{"]) || after.line().contains(';')));
        let (span, header, arity) = match (named, worded) {
            (Some((name, header)), _) => {
                let words = text[start..name.start].trim_end();
                if !words.is_empty() && worded.is_none() {
                    self.leave(
                        Span::of(words, text),
                        self.cursor.expected("a rule or a set", "put each on a line of its own"),
                    )?;
                }
                (self.cursor.at, self.read.has_sets) = (name.end, true);
                let Some((header, arity)) = header else { return self.tuple(name).map(|()| true) };
                (name, header, arity)
            }
            (None, Some((header, after))) => {
                self.cursor = after;
                (Span::new(start, after.at), header, None)
            }
            (None, None) => return Ok(false),
        };
        let has_sign = self.cursor.eat(&[":=", "="]).is_some();
        self.cursor.eat(&[":"]);
        match header {
            Header::Title => self.title(start),
            Header::Rules => {
                self.is_in_braces = self.cursor.eat(&["{", "\\{"]).is_some();
                self.cursor.eat(&["∅"]);
            }
            Header::List(holds) => self.list(holds, Name::at(text, span), arity, has_sign)?,
        }
        Ok(true)
    }

    /// The one that opens the rules, on a line of its own.
    fn lone_brace(&mut self) -> bool {
        let is_lone = matches!(self.cursor.line(), "{" | "\\{") && self.read.has_sets;
        self.is_in_braces |= is_lone;
        is_lone && self.cursor.eat(&["{", "\\{"]).is_some()
    }

    /// `(N, Σ, P, S)` only names the parts, unless one of them is the start symbol.
    fn tuple(&mut self, name: Span) -> Result<(), Diagnostic> {
        self.cursor.eat(&[":=", "="]);
        self.cursor.eat(&["(", "⟨", "<"]);
        let mut depth = 0_usize;
        while depth > 0 || self.cursor.eat(&[")", "⟩", ">"]).is_none() {
            if self.cursor.is_at_line_end() || self.cursor.sees_arrow() {
                return Err(self.cursor.expected(
                    "the end of the tuple",
                    "write each of its sets on a line of its own",
                ));
            } else if self.cursor.eat(&["{", "("]).is_some() {
                depth += 1;
            } else if self.cursor.eat(&["}", ")", "⟩", ">"]).is_some() {
                depth = depth.saturating_sub(1);
            } else if self.cursor.eat(&[","]).is_none() {
                let part = self.cursor.name("(){}⟩>,")?;
                self.read.tuple.extend(part.filter(|_| depth == 0));
            }
        }
        self.cursor.eat(&["."]);
        self.read.skipped.push(Span::new(name.start, self.cursor.at));
        Ok(())
    }

    /// A title may have several words.
    fn title(&mut self, start: usize) {
        self.named_at = Some(start);
        let mut next = self.cursor;
        if next.skip_lines()
            && !next.line().contains(' ')
            && !is_header(next.line())
            && !next.has_arrow_on_line()
        {
            self.cursor = next;
        }
        let (has_rule, mut title) = (self.cursor.has_arrow_on_line(), None);
        loop {
            next = self.cursor;
            let Ok(Some(word)) = next.name("") else { break };
            if TIMBUK_HEADERS.contains(&word.text) || has_rule && title.is_some() {
                break;
            }
            (self.cursor, title) = (next, title.or(Some(word)));
        }
        self.read.title = title;
    }

    /// A further automaton starts with its name, or with its own `Ops` before that. It is skipped with all
    /// that follows.
    fn other_automata(&mut self) -> bool {
        let mut cursor = self.cursor;
        let has_first = self.named_at.is_some()
            || !self.read.rules.is_empty() && self.read.list(Holds::Finals).is_some();
        let mut words = std::iter::from_fn(|| {
            cursor.skip_lines().then(|| {
                cursor.name("").ok().flatten().unwrap_or_else(|| {
                    cursor.take(cursor.rest().chars().next().map_or(0, char::len_utf8))
                })
            })
        })
        .peekable();
        if words.next_if(|word| has_first && word.text == "Ops").is_some() {
            while words.next_if(|word| word.text.contains(':')).is_some() {}
        }
        // The files of one editor are one automaton, since the reader has put them together.
        let since = &self.cursor.text[self.named_at.unwrap_or(0)..self.cursor.at];
        if !has_first
            || words.peek().is_none_or(|word| word.text != "Automaton")
            || heading::all(since).next().is_some()
        {
            return false;
        }
        let mut start = Some(self.cursor.at);
        while let Some(word) = words.next() {
            if word.text == "Ops" {
                start.get_or_insert(word.span().start);
            } else if word.text == "Automaton" {
                let start = start.take().unwrap_or(word.span().start);
                self.read.others.push((words.peek().copied().unwrap_or(word), start));
            }
        }
        let rest = self.cursor.advance(self.cursor.rest().len());
        self.read.skipped.push(rest);
        true
    }

    /// Only a file with Timbuk's headers has such sections.
    fn is_other_section(&self, word: &str) -> bool {
        OTHER_SECTIONS.contains(&word)
            && self.read.lists.iter().any(|list| list.header.text == "Ops")
            && self.read.members(Holds::Symbols).all(|symbol| symbol.name.text != word)
            && (self.named_at.is_some() || self.cursor.rest().contains("Automaton"))
    }

    /// An approximation has states of its own, so what follows the rules ends only at a further automaton.
    fn other_section(&mut self) -> bool {
        let mut cursor = self.cursor;
        let Ok(Some(section)) = cursor.name("") else { return false };
        if !self.is_other_section(section.text) {
            return false;
        }
        let is_last = section.text != "Prior" && !self.read.rules.is_empty();
        loop {
            self.cursor = cursor;
            let word = cursor.skip_lines().then(|| cursor.name(""));
            match word {
                None => break,
                Some(Ok(Some(word)))
                    if word.text == "Automaton"
                        || !is_last && TIMBUK_HEADERS.contains(&word.text) =>
                {
                    break;
                }
                Some(Ok(Some(_))) => {}
                Some(_) => cursor.at += cursor.rest().chars().next().map_or(0, char::len_utf8),
            }
        }
        self.read.skipped.push(Span::new(section.span().start, self.cursor.at));
        true
    }

    fn list(
        &mut self,
        holds: Holds,
        header: Name<'a>,
        arity: Option<usize>,
        has_sign: bool,
    ) -> Result<(), Diagnostic> {
        // After Timbuk's own headers, `is` is a name.
        let is_timbuks = matches!(header.text, "Ops" | "States" | "Final States");
        let is_sentence = !is_timbuks && self.cursor.eat_word(&["is", "are"]).is_some();
        let (mut inside, mut after) = (self.cursor, self.cursor);
        inside.skip_lines();
        // In `States {p} {p, q}` the braces belong to the names.
        let first =
            after.name_at(Place::Child).ok().flatten().filter(|name| name.text.ends_with('}'));
        after.eat(&[","]);
        let has_more = first.is_some()
            && !after.is_at_line_end()
            && !self.is_end_of_list(after, holds)
            && !after.sees(&[";", "."]);
        let is_name = first.is_none()
            && matches!({ self.cursor }.name_at(Place::Child), Ok(Some(name)) if name.text.contains('}') && !name.text.ends_with('.'));
        let brace = inside.eat(&["{", "\\{"]).filter(|_| has_sign || !has_more && !is_name);
        let mut list = List { holds, header, members: Vec::new(), braces: None };
        if let Some(brace) = brace {
            self.cursor = inside;
            self.set(&mut list, brace)?;
            list.braces = first.filter(|_| !has_sign);
            self.read.has_sets |= has_sign;
        } else if self.cursor.eat(&["∅", "\\emptyset"]).is_none() {
            self.names(&mut list)?;
            // Otherwise `Final=States q` would be no final states, and then a list of states.
            if header.text == "Final" && list.members.is_empty() && self.cursor.sees(&["States"]) {
                return Err(self.cursor.expected("a state", "write `Final States`"));
            }
            if is_sentence {
                list.members.retain(|member| member.name.text != "and");
                list.members.iter_mut().for_each(|last| last.name = last.name.without_suffix("."));
            }
        }
        list.members.iter_mut().for_each(|member| member.arity = member.arity.or(arity));
        // `Z = S` names the axiom, where `Z = {…}` is German for the states.
        if header.text == "Z" && brace.is_none() && list.members.len() == 1 {
            list.holds = Holds::Initials;
        }
        self.read.lists.push(list);
        Ok(())
    }

    fn set(&mut self, list: &mut List<'a>, brace: Span) -> Result<(), Diagnostic> {
        loop {
            let end = self.cursor.at;
            self.cursor.eat(&[",", ";"]);
            let is_line_end = self.cursor.is_at_line_end();
            let is_more = self.cursor.skip_lines();
            if self.cursor.eat(&["}", "\\}"]).is_some() {
                self.cursor.eat(&["."]);
                return Ok(());
            } else if !is_more
                || is_line_end
                    && (self.cursor.has_arrow_on_line() || self.cursor.line().contains('='))
            {
                let fault =
                    Diagnostic::error(brace, "this `{` is never closed", "end the list with `}`");
                return Err(fault.with_repair("Add `}`", [(Span::new(end, end), "}".into())]));
            }
            self.member(list, Place::Member)?;
        }
    }

    /// Without braces, a list ends with its line, unless the next can be nothing else.
    fn names(&mut self, list: &mut List<'a>) -> Result<(), Diagnostic> {
        // Timbuk's lists may run up to the next header.
        let mut sure_until = 0;
        loop {
            let is_separated = self.cursor.eat(&[","]).is_some();
            let mut next = self.cursor;
            if next.is_at_line_end() {
                let is_only_names = |line: &str| {
                    Cursor::find_arrow(line).is_none()
                        && !line.contains(['(', '=', '>', '←'])
                        && !line.split(' ').any(|word| word == "-")
                        && !starts_declaration(line)
                };
                if !next.skip_lines() || !is_only_names(next.line()) {
                    return Ok(());
                }
                if next.at > sure_until {
                    let mut below = next;
                    while is_only_names(below.line()) && {
                        below.skip_line();
                        below.skip_lines()
                    } {}
                    sure_until =
                        if below.eat_word(&TIMBUK_HEADERS).is_some() { below.at } else { 0 };
                }
                let is_one_name =
                    next.line().chars().all(|c| c.is_alphanumeric() || "_:".contains(c));
                let fits = match list.holds {
                    Holds::Symbols => {
                        next.line().contains([':', '/']) && next.line().ends_with(char::is_numeric)
                    }
                    Holds::Initials => list.members.is_empty(),
                    _ => list.members.is_empty() || is_one_name || sure_until > 0,
                };
                if !fits && !is_separated {
                    return Ok(());
                }
            }
            if next.sees(&[";"]) && starts_declaration(next.line()[1..].trim())
                || self.is_end_of_list(next, list.holds)
            {
                return Ok(());
            }
            self.cursor = next;
            if self.cursor.eat(&[";"]).is_none() {
                self.member(list, Place::Child)?;
            }
        }
    }

    /// Whether a header or a rule starts at `next`.
    fn is_end_of_list(&self, mut next: Cursor<'a>, holds: Holds) -> bool {
        let Ok(Some(name)) = next.name_at(Place::Child) else { return next.sees(&["("]) };
        let is_section = matches!(name.text, "Description" | "Prior") || holds == Holds::Symbols;
        let starts_rule = next.sees_arrow()
            || next.sees(&["("]) && (holds != Holds::Symbols || next.has_arrow_on_line());
        TIMBUK_HEADERS.contains(&name.text) && (name.text != "Final" || !next.is_at_line_end())
            || starts_rule
            || next.sees(&["= "])
            || is_section
                && OTHER_SECTIONS.contains(&name.text)
                && !next.sees(&[":", "/"])
                && (self.named_at.is_some() || next.rest().contains("Automaton"))
    }

    fn member(&mut self, list: &mut List<'a>, place: Place) -> Result<(), Diagnostic> {
        let name = self.cursor.name_at(place)?;
        let name =
            name.ok_or_else(|| self.cursor.expected("a name", "separate the names by commas"))?;
        if list.members.len() > MAX_NODES / 4 {
            return Err(faults::too_many(name.span(), MAX_NODES / 4, "names in one list"));
        }
        list.members.push(match list.holds == Holds::Symbols || list.header.text == "F" {
            true => self.symbol(name),
            false if name.is_quoted => {
                self.cursor.eat(&[":0"]);
                Member { name, arity: None }
            }
            false => Member { name: name.without_suffix(":0"), arity: None },
        });
        Ok(())
    }

    /// Reads the arity of `f/2`, `f:2`, `f^(2)`, `f²`, `f(2)` or `f(,)`.
    fn symbol(&mut self, name: Name<'a>) -> Member<'a> {
        let mut after = self.cursor;
        let is_raised = |c| "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾".contains(c);
        let sign = name.text.rfind(['/', ':', '^']).filter(|_| !name.is_quoted);
        let (stem, digits) = match sign {
            Some(at @ 1..) => (&name.text[..at], &name.text[at + 1..]),
            _ => name.text.split_at(name.text.trim_end_matches(is_raised).len()),
        };
        let inside =
            after.rest().strip_prefix('(').and_then(|_| after.line().get(1..)?.split_once(')'));
        let arity = match inside {
            _ if !digits.is_empty() => number(digits),
            Some((inside, _)) => {
                after.at += inside.len() + 2;
                number(inside).or(Some(inside.matches(',').count() + 1))
            }
            None if sign.is_some() || after.eat(&["/", ":"]).is_some() => {
                after.name(",;}").ok().flatten().and_then(|digits| number(digits.text))
            }
            None => None,
        };
        match arity.filter(|_| !stem.is_empty()) {
            Some(_) => {
                self.cursor = after;
                Member { name: name.part(stem), arity }
            }
            None => Member { name, arity: None },
        }
    }
}

impl<'a> Statements<'a> {
    /// Decides what only the whole text can tell.
    pub(super) fn settle(&mut self) {
        let is_f = |list: &List| list.header.text == "F" && list.holds == Holds::Finals;
        let has_ends = self.keyword.is_some_and(|(kind, _)| kind.is_one_statement())
            || self
                .lists
                .iter()
                .any(|list| matches!(list.holds, Holds::Finals | Holds::Initials) && !is_f(list));
        let lists_of_states = self.lists.iter().filter(|list| list.holds == Holds::States).count();
        for list in &mut self.lists {
            // `F` is the alphabet in some books, and the final states in others.
            if is_f(list) && (has_ends || list.members.iter().any(|member| member.arity.is_some()))
            {
                list.holds = Holds::Symbols;
            } else if list.header.text == "Z" && lists_of_states > 1 {
                list.holds = Holds::Initials;
            }
        }
        if !self.dialect.is_tiburon() {
            self.drop_full_stops();
        }
        let named = self.members(Holds::Initials).map(|member| member.name).chain(self.start);
        let named = Vec::from_iter(named.map(|name| name.text));
        if self.list(Holds::Initials).is_none() && self.start.is_none() {
            self.find_axioms();
        } else if let Some(other) =
            self.directives().find(|(name, is_sure)| *is_sure && !named.contains(&name.text))
        {
            let message = format!(
                "the start is named elsewhere too, so `{}` is not taken for it",
                other.0.shown()
            );
            self.faults.push(Diagnostic::warning(other.0.span(), message, "name the start once"));
        }
    }

    /// The name after each `%start`, with whether the line can be no ordinary comment.
    fn directives(&self) -> impl Iterator<Item = (Name<'a>, bool)> + use<'a> {
        let text = self.text;
        text.lines().take(200).filter_map(move |line| {
            let name = line.strip_prefix('%')?.trim_start().strip_prefix("start ")?.trim();
            let is_sure = line.starts_with("%start") && !name.contains(' ');
            Some((Name::at(text, Span::of(name, text)), is_sure))
        })
    }

    /// The last name of a rule may carry the full stop of the sentence that the rule stands in.
    fn drop_full_stops(&mut self) {
        let last_name = |rule| {
            let side = self.rights(rule).last().filter(|side| side.terms == 1)?;
            let node = self.nodes[side.nodes.start as usize];
            (node.form == Form::Bare && node.name.text.len() > 1 && node.name.text.ends_with('.'))
                .then_some(side.nodes.start as usize)
        };
        let places = HashSet::from_iter(self.rules.iter().filter_map(last_name));
        if places.is_empty() {
            return;
        }
        let others = self.nodes.iter().enumerate().filter(|(place, _)| !places.contains(place));
        let members =
            self.lists.iter().flat_map(|list| &list.members).map(|member| member.name.text);
        let known = HashSet::from_iter(others.map(|(_, node)| node.name.text).chain(members));
        for place in places {
            let name = &mut self.nodes[place].name;
            let stem = name.without_suffix(".");
            if !known.contains(name.text) && (self.has_sets || known.contains(stem.text)) {
                self.skipped.push(Span::new(stem.span().end, name.span().end));
                *name = stem;
            }
        }
    }

    /// A grammar may name its start in its tuple, after NLTK's `%start`, or by a mark as in `S! -> …`.
    fn find_axioms(&mut self) {
        let heads = self.rules.iter().filter(|rule| self.left(rule).is_bare());
        let heads = Vec::from_iter(heads.map(|rule| self.lefts(rule)[0].nodes.start as usize));
        if heads.len() < self.rules.len() || self.list(Holds::Finals).is_some() {
            return;
        }
        let is_nonterminal =
            |name: &Name| heads.iter().any(|&head| self.nodes[head].name.text == name.text);
        let directive = self.directives().find(|(name, is_sure)| *is_sure || is_nonterminal(name));
        let directive = directive.map(|(name, _)| name);
        // `N`, `P` and `R` are usual for nonterminals too.
        let is_set = |name: &Name| {
            header_called(name.text)
                .is_some_and(|(header, _)| header != Header::List(Holds::Initials))
        };
        let in_tuple =
            self.tuple.iter().copied().take(20).filter(is_nonterminal).min_by_key(is_set);
        let mut axioms = Vec::from_iter(
            directive.or(in_tuple.filter(|name| !is_set(name) || self.tuple.iter().all(is_set))),
        );
        let marked = Vec::from_iter(heads.iter().copied().filter(|&head| {
            self.nodes[head].name.text.len() > 1 && self.nodes[head].name.text.ends_with('!')
        }));
        if !marked.is_empty() {
            let sides = self.rules.iter().flat_map(|rule| self.rights(rule));
            let called = HashSet::from_iter(
                sides.flat_map(|side| self.nodes(side)).map(|node| node.name.text),
            );
            for head in marked
                .into_iter()
                .filter(|&head| !called.contains(self.nodes[head].name.text))
                .collect::<Vec<_>>()
            {
                self.nodes[head].name = self.nodes[head].name.without_suffix("!");
                axioms.push(self.nodes[head].name);
            }
        }
        if let Some(&header) = axioms.first() {
            let members = axioms.into_iter().map(|name| Member { name, arity: None }).collect();
            self.lists.push(List { holds: Holds::Initials, header, members, braces: None });
        }
    }
}
