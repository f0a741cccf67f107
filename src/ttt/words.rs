//! When a literal in a rule matches a word in a tree.

use crate::collections::{IndexSet, index_type};
use crate::tree::{Label, composed};

index_type!(
    /// An atom that some pattern asks for.
    pub(super) Literal
);

impl Literal {
    /// Stands for every word that no pattern mentions.
    pub(super) const OTHER: Self = Self::new(u32::MAX as usize);

    /// Its bit in the summaries of what a tree contains. Literals may share one.
    pub(super) fn bit(self) -> u64 {
        if self == Self::OTHER { 0 } else { 1 << (self.index() % 64) }
    }

    /// The bits for lists with this head that have members with the given `leads`.
    pub(super) fn pairs(self, leads: u64) -> u64 {
        leads.rotate_left((self.index() as u32).wrapping_mul(0x9e37_79b9) >> 26)
    }
}

/// The literals of a rule file. Each is kept as a key whose first character says how it is compared.
#[derive(Debug, Default)]
pub(super) struct Vocabulary {
    keys: IndexSet<Label>,
    has_exact: bool,
}

impl Vocabulary {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn intern(&mut self, name: &str, quoted: bool) -> Literal {
        let mut key = String::new();
        if quoted {
            exact_key(name, &mut key);
        } else {
            loose_key(name, false, &mut key);
        }
        self.has_exact |= quoted;
        Literal::new(self.keys.insert_full(key.into()).0)
    }

    /// The literals that match a word: by its exact spelling, and in any case or by value.
    pub fn matching(&self, name: &str, quoted: bool, key: &mut String) -> [Literal; 2] {
        let find = |key: &str| self.keys.get_index_of(key).map_or(Literal::OTHER, Literal::new);
        loose_key(name, quoted, key);
        let loose = find(key);
        if !self.has_exact {
            return [Literal::OTHER, loose];
        }
        exact_key(name, key);
        let exact = find(key);
        // In a treebank, a name keeps the bars that a rule's literal has lost.
        if let Some(name) = in_bars(name).filter(|_| exact == Literal::OTHER) {
            exact_key(&super::notation::unquote(name).0, key);
            return [find(key), loose];
        }
        [exact, loose]
    }
}

/// The word, if it starts with a name in Lisp's bars, as `|Ada|.n` does.
pub(super) fn in_bars(word: &str) -> Option<&str> {
    word.strip_prefix('|')?.split_once('|').filter(|&(inside, _)| !inside.is_empty()).map(|_| word)
}

fn exact_key(name: &str, key: &mut String) {
    key.clear();
    key.extend(["|", name]);
}

fn loose_key(name: &str, quoted: bool, key: &mut String) {
    key.clear();
    if !quoted && let Some(number) = canonical_number(name) {
        key.extend(["#", &number]);
    } else if name.is_ascii() {
        key.extend(["~", name]);
        key.make_ascii_uppercase();
    } else {
        key.extend(["~", &composed(&composed(name).to_uppercase())]);
    }
}

/// One spelling for each Lisp number: `007`, `+7` and `7.` give `7`, and `1.50` gives `1.5`.
pub(super) fn canonical_number(token: &str) -> Option<String> {
    let unsigned = token.strip_prefix(['+', '-']).unwrap_or(token);
    if !unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let signed = |digits: &str| match digits.trim_start_matches('0') {
        "" => "0".to_owned(),
        digits if token.starts_with('-') => format!("-{digits}"),
        digits => digits.to_owned(),
    };
    let whole = unsigned.strip_suffix('.').unwrap_or(unsigned);
    if is_digits(whole) {
        return Some(signed(whole));
    }
    if let Some((above, below)) = unsigned.split_once('/') {
        let part = |text: &str| text.parse::<u128>().ok().filter(|_| is_digits(text));
        let (above, below) = (part(above)?, part(below).filter(|&below| below > 0)?);
        let (mut divisor, mut rest) = (above, below);
        while rest > 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        let above = signed(&(above / divisor).to_string());
        return Some(if below == divisor { above } else { format!("{above}/{}", below / divisor) });
    }
    let value = token.parse::<f64>().ok().filter(|value| value.is_finite())?;
    Some(format!("{value:?}"))
}

/// The value of a word that is a number.
pub(super) fn numeric_value(word: &str) -> Option<f64> {
    let number = canonical_number(word)?;
    let (above, below) = number.split_once('/').unwrap_or((&number, "1"));
    Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
}
