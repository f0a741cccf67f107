//! One side of a rule: symbols, brackets, variables and calls.

use crate::limits::{LimitReached, MAX_RULE_DEPTH, MAX_TREE_NODES};
use crate::prose::shortened;
use crate::text::{Diagnostic, Span, faults};

/// A name, with what is attached to it.
#[derive(Clone, Copy)]
pub(super) enum Item<'a> {
    /// A symbol and its number of children.
    Symbol(&'a str, u32),
    /// `name:` or `name:label`.
    Variable(&'a str, Option<&'a str>),
    /// `state.name`.
    Call(&'a str, &'a str),
}

/// Which of `.` and `:` mean something, rather than being part of a name.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Marks {
    Neither,
    Dot,
    Both,
    /// Both, and a comma between children. One inside `<…>` is part of a name.
    WithCommas,
}

/// Whether `name` would be read back as one name.
pub(crate) fn is_name(name: &str, marks: Marks) -> bool {
    !name.contains(['%', '\n']) && Cursor::new(name, name, marks).name() == Ok(Some(name))
}

/// The words of a string, each with its quotes. `None` if it is not written as Tiburon would.
pub(crate) fn words(line: &str) -> Option<Vec<crate::tree::Label>> {
    let (mut cursor, mut words) = (Cursor::new(line, line, Marks::Neither), Vec::new());
    while !cursor.rest().is_empty() && line != "*e*" {
        words.push(cursor.name().ok()??.into());
    }
    Some(words)
}

/// Reads part of a line of `text`.
pub(super) struct Cursor<'a> {
    text: &'a str,
    rest: &'a str,
    marks: Marks,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, part: &'a str, marks: Marks) -> Self {
        Self { text, rest: part, marks }
    }

    /// What is left after any white space.
    pub fn rest(&mut self) -> &'a str {
        self.rest = self.rest.trim_ascii_start();
        self.rest
    }

    fn has_variables(&self) -> bool {
        matches!(self.marks, Marks::Both | Marks::WithCommas)
    }

    fn eat(&mut self, mark: char) -> bool {
        let Some(rest) = self.rest.strip_prefix(mark) else { return false };
        self.rest = rest;
        true
    }

    fn error(&self, part: &str, message: impl Into<String>, hint: &str) -> Diagnostic {
        Diagnostic::error(Span::of(part, self.text), message, hint)
    }

    /// The symbol that starts right here, with its quotes if it has them.
    pub fn name(&mut self) -> Result<Option<&'a str>, Diagnostic> {
        let length = if self.rest.starts_with(r#"""""#) {
            3
        } else if let Some(inside) = self.rest.strip_prefix('"') {
            match inside.find('"') {
                Some(0) => {
                    let hint = r#"put something between them; `"""` is the quote symbol"#;
                    return Err(self.error(&self.rest[..2], "these quotes are empty", hint));
                }
                Some(close) => close + 2,
                None => {
                    let hint = "close it on this line; `%` starts a comment even inside quotes";
                    return Err(self.error(self.rest, "this quote is never closed", hint));
                }
            }
        } else {
            let (mut depth, is_tuple) =
                (0, self.rest.starts_with('<') && !self.rest.starts_with("<,"));
            let ends = |byte: u8| match byte {
                b'<' | b'>' => {
                    depth += if byte == b'>' { -1 } else { i32::from(is_tuple) };
                    false
                }
                b',' => self.marks == Marks::WithCommas && depth <= 0,
                b'(' | b')' | b'"' => true,
                b'.' => self.marks != Marks::Neither,
                b':' => self.has_variables(),
                _ => byte.is_ascii_whitespace(),
            };
            self.rest.bytes().position(ends).unwrap_or(self.rest.len())
        };
        let (name, rest) = self.rest.split_at(length);
        self.rest = rest;
        Ok((length > 0).then_some(name))
    }

    /// The next of some names that commas or blanks separate.
    pub fn next_in_list(&mut self) -> Result<Option<&'a str>, Diagnostic> {
        self.rest = self.rest.trim_start_matches([',', ' ', '\t']);
        match (self.name()?, self.rest) {
            (None, rest) if !rest.is_empty() => Err(self.error(
                rest,
                "this is not a state",
                "list the states with commas between them",
            )),
            (name, _) => Ok(name),
        }
    }

    /// The symbol, variable or call that starts right here, without its children.
    pub fn item(&mut self) -> Result<Item<'a>, Diagnostic> {
        let Some(name) = self.name()? else {
            let mark = &self.rest[..self.rest.len().min(1)];
            let (message, hint) = match mark {
                "" => ("a tree is missing here", "write one, as in `q.A(x0:) -> B(q.x0)`"),
                "(" => ("this bracket has no label before it", "write `S(a b)`, not `(S a b)`"),
                ")" => ("this bracket closes nothing", "remove it, or open one before it"),
                "," => ("this comma follows no child", r#"remove it, or quote it: `","`"#),
                ":" => ("this colon follows no variable", r#"write `x0:`, or quote it: `":"`"#),
                _ => ("this dot follows no state", r#"write `q.x0`, or quote it: `"."`"#),
            };
            return Err(self.error(mark, message, hint));
        };
        if self.marks != Marks::Neither && self.eat('.') {
            let hint = "write `q.x0` with no spaces, or put a symbol that has a dot in quotes";
            let message = || format!("no variable follows `{}.`", shortened(name, 30));
            let variable = self.name()?.ok_or_else(|| self.error(name, message(), hint))?;
            Ok(Item::Call(name, variable))
        } else if self.has_variables() && self.eat(':') {
            Ok(Item::Variable(name, self.name()?))
        } else {
            Ok(Item::Symbol(name, 0))
        }
    }

    /// Reads one tree and adds its nodes to `items` in preorder.
    pub fn tree(&mut self, items: &mut Vec<Item<'a>>) -> Result<(), Diagnostic> {
        let mut open: Vec<(usize, &str)> = Vec::new();
        loop {
            self.rest();
            let item = self.item()?;
            if let Some(Item::Symbol(_, arity)) = open.last().map(|&(at, _)| &mut items[at]) {
                *arity += 1;
            }
            if items.len() == MAX_TREE_NODES {
                let limit = LimitReached::new(MAX_TREE_NODES, "nodes in one side of a rule");
                let span = Span::of(&self.rest[..0], self.text);
                return Err(faults::rule_too_large(span, &limit));
            }
            items.push(item);
            if self.rest().starts_with('(') {
                let bracket = &self.rest[..1];
                if !matches!(item, Item::Symbol(..)) {
                    let hint =
                        "a variable stands for a whole subtree; quote a label with `.` or `:`";
                    return Err(self.error(bracket, "a variable cannot have children", hint));
                }
                if open.len() == MAX_RULE_DEPTH {
                    let span = Span::of(bracket, self.text);
                    return Err(faults::rule_too_large(span, &LimitReached::rule_depth()));
                }
                self.eat('(');
                open.push((items.len() - 1, bracket));
            }
            while !open.is_empty() && self.rest().starts_with(')') {
                self.eat(')');
                open.pop();
            }
            let Some(&(_, bracket)) = open.last() else { return Ok(()) };
            if self.marks == Marks::WithCommas
                && !self.text[..Span::of(self.rest, self.text).start].trim_end().ends_with('(')
            {
                self.rest();
                self.eat(',');
            }
            if self.rest().is_empty() {
                let hint = "add `)`; a rule takes one line, and `%` starts a comment";
                return Err(self.error(bracket, "this bracket is never closed", hint));
            }
        }
    }

    /// Fails if anything follows the tree that was read.
    pub fn finish(&mut self) -> Result<(), Diagnostic> {
        let rest = self.rest();
        let (message, hint) = match rest.as_bytes().first() {
            None => return Ok(()),
            Some(b')') => ("this bracket closes nothing", "remove it, or open one before it"),
            Some(b'#') => {
                ("this is not a weight", "write a number, as in `# 0.5`; comments start with `%`")
            }
            Some(b'@') => ("this is not a tie", "end the rule like `# 0.5 @ 3`, in that order"),
            Some(_) => (
                "this comes after the end of the tree",
                "a side is one tree; only a file with no brackets on the right makes strings",
            ),
        };
        Err(self.error(rest, message, hint))
    }
}
