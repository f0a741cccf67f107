//! Reads `exists x. b(x) & forall y. (y < x -> f(y))`.

use super::{Atom, Connective, Variable, is_set};
use crate::automata::Syntax;
use crate::automata::read::Infix;
use crate::collections::IndexSet;
use crate::prose::{nearest, shortened};
use crate::rules::{Cursor, Name};
use crate::text::{Diagnostic, Span};
use crate::tree::{Label, Visit};

/// They end a name.
const SIGNS: &str = "(),;.:!~¬&∧|∨<>=≤≥≠↔⇒⇔∃∀∈∉⊆[]";
const ATOMS: &str = "write `a(x)`, `x = y`, `x < y`, `x in X`, `root(x)`, `leaf(x)`, `child(x, y)` or `child1(x, y)`";

/// Each with its power. Of two signs that start alike, the longer comes first.
const BINARY: [(&[&str], Connective, u8); 4] = [
    (&["<->", "<=>", "↔", "⇔", "iff"], Connective::Iff, 1),
    (&["->", "=>", "→", "⇒", "⟶", "implies"], Connective::Implies, 2),
    (&["||", "|", "∨", "or"], Connective::Or, 3),
    (&["&&", "&", "∧", "and"], Connective::And, 4),
];
const POWER_OF_NOT: u8 = 5;
/// More quantifiers in a row than this would be past any budget.
const MOST_PREFIXES: usize = 100;

struct Parser<'a> {
    cursor: Cursor<'a>,
    infix: Infix<Connective>,
    symbols: &'a [(Label, usize)],
    variables: IndexSet<Label>,
    warnings: &'a mut Vec<Diagnostic>,
}

/// Gives the variables too.
pub(super) fn parse(
    text: &str,
    keyword: Span,
    symbols: &[(Label, usize)],
    warnings: &mut Vec<Diagnostic>,
) -> Result<(Syntax<Connective>, Vec<Label>), Diagnostic> {
    let (cursor, infix) = (Cursor::new(text, keyword.end).past_definiendum(), Infix::new());
    let mut parser = Parser { cursor, infix, symbols, variables: IndexSet::default(), warnings };
    loop {
        let before = parser.cursor;
        match (parser.cursor.skip_lines(), parser.infix.wants_operand) {
            (true, true) => parser.operand()?,
            (true, false) => parser.operator()?,
            (false, true) => return Err(before.expected("a formula", ATOMS)),
            (false, false) => break,
        }
    }
    let (syntax, variables) = (parser.infix.finish()?, Vec::from_iter(parser.variables));
    check_bound(&syntax, &variables)?;
    Ok((syntax, variables))
}

fn check_bound(syntax: &Syntax<Connective>, variables: &[Label]) -> Result<(), Diagnostic> {
    let mut binders = vec![0_usize; variables.len()];
    for visit in syntax.walk(Default::default()) {
        let (Visit::Enter(node) | Visit::Leave(node)) = visit;
        match (&syntax.label(node).operator, visit) {
            (&(Connective::Exists(it) | Connective::Forall(it)), Visit::Enter(_)) => {
                binders[it] += 1
            }
            (&(Connective::Exists(it) | Connective::Forall(it)), _) => binders[it] -= 1,
            (Connective::Atom(atom), _) => {
                if let Some(free) =
                    atom.variables().into_iter().find(|&variable| binders[variable] == 0)
                {
                    let name = shortened(&variables[free], 40);
                    let hint = format!("put `exists {name}.` or `forall {name}.` before it");
                    return Err(Diagnostic::error(
                        syntax.label(node).span,
                        format!("no quantifier binds `{name}` here"),
                        hint,
                    ));
                }
            }
            _ => {}
        }
    }
    Ok(())
}

impl<'a> Parser<'a> {
    /// Takes a sign, or a word that stands by itself and is no symbol.
    fn eat(&mut self, signs: &[&str]) -> Option<Span> {
        let mut after = self.cursor;
        let span = after.eat(signs)?;
        let word = &after.text[span.range()];
        let is_word = word.starts_with(char::is_alphabetic);
        let is_symbol =
            || self.infix.wants_operand && self.has_symbol(word) && Self::has_one_variable(after);
        if is_word
            && (after.rest().starts_with(|c: char| c.is_alphanumeric() || c == '_') || is_symbol())
        {
            return None;
        }
        self.cursor = after;
        Some(span)
    }

    fn has_symbol(&self, name: &str) -> bool {
        self.symbols.iter().any(|symbol| symbol.0 == name)
    }

    fn has_one_variable(mut cursor: Cursor) -> bool {
        cursor.eat(&["("]).is_some()
            && matches!(cursor.name(SIGNS), Ok(Some(_)))
            && cursor.sees(&[")"])
    }

    fn operator(&mut self) -> Result<(), Diagnostic> {
        if let Some(closer) = self.cursor.eat(&[")", "]"]) {
            return self.infix.close(closer);
        }
        for (signs, connective, power) in BINARY {
            if let Some(sign) = self.eat(signs) {
                let groups_right = connective == Connective::Implies;
                self.infix.binary(connective, sign, power, groups_right);
                return Ok(());
            }
        }
        let mut after = self.cursor;
        if after.eat(&[";", "."]).is_some() && !after.skip_lines() {
            self.cursor = after;
            return Ok(());
        }
        Err(self.cursor.expected("a connective", "join formulas by `&`, `|`, `->` or `<->`"))
    }

    fn operand(&mut self) -> Result<(), Diagnostic> {
        if let Some(bracket) = self.cursor.eat(&["(", "["]) {
            self.infix.open(None, bracket);
        } else if let Some(sign) = self.eat(&["!", "~", "¬", "not"]) {
            self.infix.prefix(Connective::Not, sign, POWER_OF_NOT);
        } else if let Some(sign) = self.eat(&["∃", "exists"]) {
            self.quantifier(sign, Connective::Exists)?;
        } else if let Some(sign) = self.eat(&["∀", "forall", "for all"]) {
            self.quantifier(sign, Connective::Forall)?;
        } else if let Some(span) = self.eat(&["true", "false"]) {
            self.infix.atom(
                Connective::Atom(Atom::Constant(&self.cursor.text[span.range()] == "true")),
                span,
            );
        } else {
            let first = self.name("a formula")?;
            let atom = if self.cursor.eat(&["("]).is_some() {
                self.predicate(first)
            } else {
                self.relation(first)
            }?;
            self.infix.atom(Connective::Atom(atom), Span::new(first.span().start, self.cursor.at));
        }
        Ok(())
    }

    fn name(&mut self, wanted: &str) -> Result<Name<'a>, Diagnostic> {
        self.cursor.name(SIGNS)?.ok_or_else(|| self.cursor.expected(wanted, ATOMS))
    }

    /// `exists x, y.` binds two. Without the full stop, the formula starts after the last comma's variable.
    fn quantifier(
        &mut self,
        sign: Span,
        connective: fn(Variable) -> Connective,
    ) -> Result<(), Diagnostic> {
        let (mut start, mut bound) = (Some(sign.start), Vec::new());
        loop {
            let name = self.name("a variable")?;
            let span = Span::new(start.take().unwrap_or(name.span().start), name.span().end);
            let variable = self.variable(name, None)?;
            bound.push((connective(variable), span));
            let mut ahead = self.cursor;
            let is_word = |it: Name| !matches!(it.text, "exists" | "forall" | "not");
            let mut words = 0;
            while ahead.name(SIGNS).is_ok_and(|name| name.is_some_and(is_word)) && words < 20 {
                words += 1;
                if ahead.sees(&[".", ":"]) {
                    break;
                }
            }
            if self.cursor.eat(&[","]).is_none() && !(words > 0 && ahead.sees(&[".", ":"])) {
                break;
            }
        }
        if let Some(sign) = self.eat(&["in", "∈"]) {
            let hint = "write `forall x. x in X -> …` or `exists x. x in X & …`";
            return Err(Diagnostic::error(sign, "a quantifier has no range here", hint));
        }
        let binds_bracket = self.cursor.eat(&[".", ":"]).is_none() && self.bracket_follows();
        for (connective, span) in bound {
            self.infix.prefix(connective, span, if binds_bracket { POWER_OF_NOT } else { 0 });
        }
        Ok(())
    }

    /// Also after further quantifiers without a dot, and negations, as in `∀x ¬∃y (…)`.
    fn bracket_follows(&self) -> bool {
        let mut after = self.cursor;
        for _ in 0..MOST_PREFIXES {
            after.skip_lines();
            if after
                .eat(&["∃", "∀", ","])
                .or(after.eat_word(&["exists", "forall", "for all"]))
                .is_some()
            {
                _ = after.name(SIGNS);
            } else if after.eat(&["!", "~", "¬"]).or(after.eat_word(&["not"])).is_none() {
                break;
            }
        }
        after.sees(&["(", "["])
    }

    /// `wants_set` says which kind it must be.
    fn variable(&mut self, name: Name, wants_set: Option<bool>) -> Result<Variable, Diagnostic> {
        let shown = shortened(name.text, 40);
        let message = match wants_set {
            _ if !name.text.starts_with(char::is_alphabetic) => format!("`{shown}` is no variable"),
            Some(true) if !is_set(name.text) => {
                format!("`{shown}` is a node, but a set belongs here")
            }
            Some(false) if is_set(name.text) => {
                format!("`{shown}` is a set, but a node belongs here")
            }
            _ => return Ok(self.variables.insert_full(name.text.into()).0),
        };
        Err(Diagnostic::error(
            name.span(),
            message,
            "a lower-case variable is a node, and an upper-case one a set of nodes",
        ))
    }

    fn predicate(&mut self, mut head: Name<'a>) -> Result<Atom, Diagnostic> {
        let mut nodes = Vec::new();
        while nodes.is_empty() || self.cursor.eat(&[","]).is_some() {
            let name = self.name("a variable")?;
            nodes.push(self.variable(name, Some(false))?);
        }
        self.cursor.eat(&[")"]).ok_or_else(|| self.cursor.expected("`)`", ATOMS))?;
        if head.text == "label" && !self.has_symbol("label") && self.cursor.eat(&["="]).is_some() {
            head = self.name("a symbol")?;
        }
        let mut prefixed = ["P_", "P", "Q_", "lab_", "label_"]
            .iter()
            .filter_map(|prefix| head.text.strip_prefix(prefix));
        if let Some(text) =
            prefixed.find(|rest| self.has_symbol(rest) && !self.has_symbol(head.text))
        {
            (head.start, head.text) = ((head.span().end - text.len()) as u32, text);
        }
        let (name, is_symbol) = (head.value(), self.has_symbol(&head.value()));
        let position = name
            .strip_prefix("child")
            .or(name.strip_prefix('S'))
            .map(|digits| digits.trim_start_matches('_'));
        let position = position.and_then(|digits| digits.parse::<usize>().ok()?.checked_sub(1));
        Ok(match (&*name, &nodes[..]) {
            ("root" | "leaf", &[x]) if !head.is_quoted => {
                let hint = format!("for the symbol, write `\"{name}\"(…)`");
                let message =
                    format!("`{name}` means any {name} here, and not the symbol of that name");
                self.warnings
                    .extend(is_symbol.then(|| Diagnostic::warning(head.span(), message, hint)));
                if name == "root" { Atom::Root(x) } else { Atom::Leaf(x) }
            }
            (_, &[x]) if is_symbol => Atom::Symbol(name.into(), x),
            (_, &[x]) if is_set(&name) && self.variables.contains(&*name) => {
                Atom::Within(x, self.variable(head, None)?)
            }
            (_, &[x, y]) if name == "child" || position.is_some() => Atom::Child(x, y, position),
            _ => return Err(self.unknown(head, nodes.len())),
        })
    }

    fn unknown(&self, head: Name, variables: usize) -> Diagnostic {
        let name = shortened(&head.value(), 40);
        let known =
            self.symbols.iter().map(|(name, _)| name.as_str()).chain(["root", "leaf", "child"]);
        let (message, hint) =
            match nearest(&name, known).filter(|near| near.len() > 2 || **near == name) {
                Some(meant) if meant == name => {
                    let wanted = if name == "child" { "two variables" } else { "one variable" };
                    (
                        format!("`{name}` takes {wanted}"),
                        "a variable is a node; `child1(x, y)` gets at its first child".into(),
                    )
                }
                Some(meant) => (
                    format!("`{name}` is neither a symbol nor a relation"),
                    format!("did you mean `{meant}`?"),
                ),
                None if variables == 1 => (
                    format!("the symbol `{name}` is not in the alphabet"),
                    "add it to `Ops`, with its number of children".into(),
                ),
                None => (format!("there is no relation `{name}`"), String::from(ATOMS)),
            };
        Diagnostic::error(head.span(), message, hint)
    }

    fn relation(&mut self, first: Name) -> Result<Atom, Diagnostic> {
        let signs = [
            "<=", "≤", ">=", "≥", "!=", "≠", "==", "=", "<", ">", "∈", "∉", "⊆", "notin", "in",
            "sub",
        ];
        let sign = if self.cursor.sees(&["<->", "<=>", "=>"]) { None } else { self.eat(&signs) };
        let sign = sign.ok_or_else(|| self.cursor.expected("a relation", ATOMS))?;
        let (second, written) = (self.name("a variable")?, &self.cursor.text[sign.range()]);
        let kinds = match written {
            "=" | "==" | "!=" | "≠" => [is_set(first.text); 2],
            "in" | "∈" | "notin" | "∉" => [false, true],
            "sub" | "⊆" => [true; 2],
            _ => [false; 2],
        };
        let (x, y) =
            (self.variable(first, Some(kinds[0]))?, self.variable(second, Some(kinds[1]))?);
        if matches!(written, "!=" | "≠" | "notin" | "∉") {
            self.infix.prefix(Connective::Not, sign, POWER_OF_NOT);
        }
        Ok(match written {
            "<" => Atom::Ancestor(x, y),
            ">" => Atom::Ancestor(y, x),
            "<=" | "≤" => Atom::AncestorOrSelf(x, y),
            ">=" | "≥" => Atom::AncestorOrSelf(y, x),
            "=" | "==" | "!=" | "≠" => Atom::Equal(x, y),
            _ => Atom::Within(x, y),
        })
    }
}

impl Atom {
    pub(super) fn variables(&self) -> Vec<Variable> {
        match *self {
            Self::Constant(_) => Vec::new(),
            Self::Symbol(_, x) | Self::Root(x) | Self::Leaf(x) => vec![x],
            Self::Equal(x, y)
            | Self::Within(x, y)
            | Self::Child(x, y, _)
            | Self::Ancestor(x, y)
            | Self::AncestorOrSelf(x, y) => vec![x, y],
        }
    }
}
