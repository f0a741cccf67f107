//! The words, labels and trees within one statement.

use crate::limits::{LimitReached, MAX_RULE_DEPTH};
use crate::prose::shortened;
use crate::text::{Diagnostic, Span, faults, is_space};
use crate::tree::{Label, Tree, TreeBuilder};

pub(super) type Read<T> = Result<T, Diagnostic>;

pub(super) const TILDES: [char; 4] = ['~', '∼', '˜', '～'];
const QUOTES: [char; 4] = ['"', '“', '”', '„'];
const MOST_NODES: usize = 10_000;

#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: Label,
    pub span: Span,
}

/// `2:dog[num=sg]`, `$F` or `?X`.
#[derive(Clone, Debug, Default)]
pub(super) struct Atom {
    pub link: Option<u32>,
    pub text: Label,
    pub is_quoted: bool,
    pub features: Vec<(Name, Name)>,
    pub span: Span,
}

impl Atom {
    pub fn is_bare(&self, text: &str) -> bool {
        !self.is_quoted && self.text == text
    }

    /// Whether it is a name after `sign`, as a variable or an unknown is.
    pub fn is_marked(&self, sign: char) -> bool {
        !self.is_quoted && self.text.len() > 1 && self.text.starts_with(sign)
    }
}

pub(super) struct Cursor<'a> {
    /// Ends where the statement does.
    text: &'a str,
    at: usize,
    /// The end of the last thing read.
    end: usize,
}

/// The `<` or `3:<` of a reference.
pub(super) struct ReferenceStart {
    pub link: Option<u32>,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, span: Span) -> Self {
        Self { text: &text[..span.end], at: span.start, end: span.start }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn advance(&mut self, bytes: usize) {
        self.at += bytes;
        self.end = self.at;
    }

    /// The next character that is no space or comment.
    pub fn peek(&mut self) -> Option<char> {
        loop {
            self.at = self.text.len() - self.rest().trim_start_matches(is_space).len();
            match self.rest().chars().next() {
                Some('#') => self.at += self.rest().find('\n').unwrap_or(self.rest().len()),
                next => return next,
            }
        }
    }

    pub fn offset(&mut self) -> usize {
        self.peek();
        self.at
    }

    pub fn since(&self, start: usize) -> Span {
        Span::new(start.min(self.end), self.end)
    }

    pub fn eat(&mut self, signs: &[char]) -> bool {
        let sign = self.peek().filter(|next| signs.contains(next));
        sign.map(|sign| self.advance(sign.len_utf8())).is_some()
    }

    pub fn expect(&mut self, signs: &[char], what: &str, hint: &str) -> Read<()> {
        if self.eat(signs) {
            Ok(())
        } else {
            Err(self.mistake(&format!("{what} is missing here"), hint))
        }
    }

    pub fn keyword(&mut self, word: &str) -> bool {
        self.peek();
        let found = self.run("?") == word;
        if found {
            self.advance(word.len());
        }
        found
    }

    /// An error at the next word, or at the last character if there is none.
    pub fn mistake(&mut self, message: &str, hint: &str) -> Diagnostic {
        let span = match self.peek() {
            Some(_) => Span::of(self.run(""), self.text),
            None => self.since(self.text.floor_char_boundary(self.end.saturating_sub(1))),
        };
        Diagnostic::error(span, message, hint)
    }

    fn run(&self, stops: &str) -> &'a str {
        self.rest().split(|c| is_space(c) || stops.contains(c)).next().unwrap_or_default()
    }

    pub fn name(&mut self, stops: &str, what: &str) -> Read<Name> {
        self.peek();
        let text = self.run(stops);
        if text.is_empty() {
            return Err(self.mistake(&format!("{what} is missing here"), "add one"));
        }
        self.advance(text.len());
        Ok(Name { text: text.into(), span: Span::of(text, self.text) })
    }

    /// The number of `2:`, and its length with the colon.
    fn link(&self) -> Option<(u32, usize)> {
        let digits = self.rest().bytes().take_while(u8::is_ascii_digit).count();
        let number = self.rest()[..digits].parse().ok()?;
        self.rest()[digits..].starts_with(':').then_some((number, digits + 1))
    }

    /// Steps over `<` or `3:<`. Before a space, `<` is a word.
    pub fn opens_reference(&mut self) -> Option<ReferenceStart> {
        let link = self.link();
        let inside = self.rest()[link.map_or(0, |link| link.1)..].strip_prefix(['<', '⟨'])?;
        let closes = || {
            inside
                .split(TILDES)
                .next()
                .is_some_and(|side| side.contains(")>") || side.contains(") >"))
        };
        let is_word = inside.starts_with(is_space) && (link.is_some() || !closes());
        if is_word {
            return None;
        }
        self.advance(self.rest().len() - inside.len());
        Some(ReferenceStart { link: link.map(|(number, _)| number) })
    }

    pub fn atom(&mut self, stops: &str) -> Read<Atom> {
        let (start, link) = (self.offset(), self.link());
        if let Some((_, length)) = link {
            self.advance(length);
            if self.peek().is_none_or(|next| next == ')' || TILDES.contains(&next)) {
                let hint = "write the word straight after it, as in `1:dog`";
                return Err(Diagnostic::error(self.since(start), "this number has no word", hint));
            }
        }
        let word = self.word(stops)?;
        Ok(Atom { link: link.map(|link| link.0), span: self.since(start), ..word })
    }

    /// A word with its features. Its first character is part of it, whatever that is.
    pub fn word(&mut self, stops: &str) -> Read<Atom> {
        let start = self.offset();
        let first = self.rest().chars().next().unwrap_or_default();
        let is_quoted = QUOTES.contains(&first);
        let text = if is_quoted {
            self.quoted()?
        } else {
            let ends = |&(_, c): &(usize, char)| is_space(c) || c == '[' || stops.contains(c);
            let end = self.rest().char_indices().skip(1).find(ends);
            self.advance(end.map_or(self.rest().len(), |(at, _)| at));
            self.text[start..self.at].into()
        };
        let features = if self.rest().starts_with('[') { self.features()? } else { Vec::new() };
        Ok(Atom { link: None, text, is_quoted, features, span: self.since(start) })
    }

    fn quoted(&mut self) -> Read<Label> {
        let mut chars = self.rest().char_indices().skip(1).take_while(|&(_, c)| c != '\n');
        let mut text = String::new();
        while let Some((at, c)) = chars.next() {
            if QUOTES.contains(&c) {
                self.advance(at + c.len_utf8());
                return Ok(text.into());
            }
            text.push(if c == '\\' { chars.next().map_or(c, |(_, next)| next) } else { c });
        }
        Err(self.mistake("this quote is never closed", "add a `\"`"))
    }

    fn features(&mut self) -> Read<Vec<(Name, Name)>> {
        const HINT: &str = "write features as `NP[num=sg,per=$p]`; values do not nest";
        const STOPS: &str = "=,;[]()";
        self.advance(1);
        let mut features: Vec<(Name, Name)> = Vec::new();
        while !self.eat(&[']']) {
            let hinted = |error| Diagnostic { hint: HINT.into(), ..error };
            let name = self.name(STOPS, "a feature or `]`").map_err(hinted)?;
            self.expect(&['='], "`=` or `]`", HINT)?;
            let value = self.name(STOPS, "a value").map_err(hinted)?;
            if features.iter().any(|(earlier, _)| earlier.text == name.text) {
                let message = format!("the feature `{}` is given twice", name.text);
                return Err(Diagnostic::error(name.span, message, "keep one of them"));
            }
            features.push((name, value));
            self.eat(&[',', ';']);
        }
        Ok(features)
    }

    /// A tree in brackets, or one label that ends at `stops`.
    pub fn tree(&mut self, stops: &str) -> Read<Tree<Atom>> {
        let (mut builder, mut unclosed) = (TreeBuilder::new(), Vec::<Span>::new());
        loop {
            let (start, next) = (self.offset(), self.peek());
            let is_cut_off = |c| TILDES.contains(&c) || stops.contains(c);
            if let (Some(&span), true) = (unclosed.last(), next.is_none_or(is_cut_off)) {
                let message =
                    format!("`{}` is never closed", shortened(&self.text[span.range()], 24));
                return Err(Diagnostic::error(span, message, "add a `)`"));
            }
            // The number may stand before the bracket, too.
            let link = self.link().filter(|link| self.rest()[link.1..].starts_with('('));
            self.at += link.map_or(0, |link| link.1);
            if self.eat(&['(']) {
                if matches!(self.peek(), None | Some('(' | ')')) {
                    return Err(
                        self.mistake("a label is missing here", "write one, as in `(NP $F)`")
                    );
                }
                let atom = self.atom("()")?;
                builder.open(Atom { link: atom.link.or(link.map(|link| link.0)), ..atom });
                unclosed.push(self.since(start));
            } else if !unclosed.is_empty() && self.eat(&[')']) {
                builder.close();
                unclosed.pop();
            } else if matches!(next, None | Some(')')) {
                return Err(
                    self.mistake("a tree is missing here", "write one such as `(NP 1:dog)`")
                );
            } else {
                let stops = if unclosed.is_empty() && !stops.is_empty() { "()>⟩" } else { "()" };
                builder.leaf(self.atom(stops)?);
            }
            let limit = match (unclosed.len() > MAX_RULE_DEPTH, builder.node_count() > MOST_NODES) {
                (true, _) => LimitReached::rule_depth(),
                (_, true) => LimitReached::new(MOST_NODES, "nodes in a rule's tree"),
                _ if unclosed.is_empty() => return Ok(builder.finish()),
                _ => continue,
            };
            return Err(faults::rule_too_large(self.since(start), &limit));
        }
    }
}
