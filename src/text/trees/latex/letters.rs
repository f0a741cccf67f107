//! The letters that a label in LaTeX stands for, and the names of those that are commands.

use icu_normalizer::properties::CanonicalComposition;

pub(crate) const SMALL_GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho varsigma sigma tau upsilon varphi chi psi omega";
pub(crate) const CAPITAL_GREEK: &str =
    "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P ? Sigma T Upsilon Phi X Psi Omega";
/// Each sign before its command in a formula.
pub(crate) const SIGNS: &str = "↓downarrow ↑uparrow →rightarrow ⟶longrightarrow ←leftarrow ↔leftrightarrow ↦mapsto \
    ⇒Rightarrow ⇔Leftrightarrow ⟨langle ⟩rangle ∅emptyset ≠neq ≤leq ≥geq ≈approx ≡equiv ∘circ ∼sim ∗ast \
    −mathord{-} □diamond ✓surd ✗times ′mathord{'} ∀forall ∃exists ∧wedge ∨vee ∈in ∉notin ⊂subset \
    ⊆subseteq ∪cup ∩cap ⊥bot ⊤top ∞infty ϑvartheta ϕphi ϵepsilon";
/// Each combining mark before its command in text.
pub(crate) const ACCENTS: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \u{30a}r \
    \u{30b}H \u{30c}v \u{323}d \u{326}textcommabelow \u{327}c \u{328}k \u{331}b";
const OTHER_ACCENTS: &str =
    "\u{300}grave \u{301}acute \u{304}bar \u{306}breve \u{308}ddot \u{342}tilde";
const OTHER_SIGNS: &str = "\\textbackslash ~textasciitilde ^textasciicircum <textless >textgreater |textbar \
    …dots …ldots ßss øo ØO łl ŁL æae ÆAE œoe ŒOE åaa ÅAA ii →to ∅varnothing 'prime ′1";
/// These change only the look of what follows.
const DECLARATIONS: &str = "bf it sc em tt rm sf sl bfseries itshape scshape upshape strut relax \
    tiny scriptsize footnotesize small large Large";
/// The first argument of these is no text.
const WITH_A_SETTING: &str =
    "textcolor color colorbox treelabscript raisebox hspace vspace phantom";

/// The character that `table` has before `name`.
fn named(table: &str, name: &str) -> Option<char> {
    table
        .split(' ')
        .map(str::chars)
        .find_map(|mut chars| chars.next().filter(|_| chars.as_str() == name))
}

fn letter(name: &str) -> Option<char> {
    let greek = |(table, first): (&str, char)| {
        let position =
            table.split(' ').position(|entry| entry == name).filter(|_| name.len() > 1)?;
        char::from_u32(u32::from(first) + position as u32)
    };
    let alphabets = [(SMALL_GREEK, 'α'), (CAPITAL_GREEK, 'Α')];
    named(SIGNS, name).or(named(OTHER_SIGNS, name)).or(alphabets.into_iter().find_map(greek))
}

#[derive(Default)]
struct Letters {
    text: String,
    /// The accents that wait for a letter, the outermost first.
    marks: Vec<char>,
}

impl Letters {
    fn push(&mut self, mut letter: char) {
        while let Some(composed) =
            self.marks.last().and_then(|&mark| CanonicalComposition::new().compose(letter, mark))
        {
            letter = composed;
            self.marks.pop();
        }
        self.text.push(letter);
        self.text.extend(self.marks.drain(..).rev());
    }

    /// Takes the command that follows a backslash, and gives the text after it.
    fn command<'a>(&mut self, text: &'a str) -> &'a str {
        let after_word = text.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        let is_word = after_word.len() < text.len();
        let (name, after) = text.split_at(if is_word {
            text.len() - after_word.len()
        } else {
            text.ceil_char_boundary(1)
        });
        let rest = if is_word { after.trim_start() } else { after };
        let is_in = |table: &str| table.split(' ').any(|entry| entry == name);
        let argument = || rest.strip_prefix('{')?.split_once('}');
        match name {
            // Our own export sets small print under a label.
            "\\" if rest.starts_with("{\\scriptsize") => return "",
            "\\" | "," | ";" | "quad" => self.push(' '),
            "/" | "-" | "!" => {}
            "char" => {
                let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
                self.text
                    .extend(rest[..rest.len() - after.len()].parse().ok().and_then(char::from_u32));
                return after;
            }
            "textsubscript" | "textsuperscript" => {
                return self.script(name == "textsubscript", rest);
            }
            _ if is_in(WITH_A_SETTING) => return argument().map_or(rest, |(_, after)| after),
            _ => match (named(ACCENTS, name).or(named(OTHER_ACCENTS, name)), letter(name)) {
                (Some(mark), _) => self.marks.push(mark),
                (_, Some(letter)) => self.push(letter),
                _ if !is_word => self.text += name,
                _ if is_in(DECLARATIONS) || rest.starts_with('{') => {}
                _ => {
                    self.text.extend(["\\", name]);
                    return after;
                }
            },
        }
        rest
    }

    /// Digits after a Greek letter are drawn as a subscript anyway, and others have characters of their own.
    fn script<'a>(&mut self, is_low: bool, rest: &'a str) -> &'a str {
        let (sign, digits) = if is_low {
            ('_', "₀₁₂₃₄₅₆₇₈₉")
        } else {
            ('^', "⁰¹²³⁴⁵⁶⁷⁸⁹")
        };
        let argument = rest.strip_prefix('{').and_then(|inside| inside.split_once('}'));
        let number =
            argument.filter(|&(inside, _)| inside.starts_with(|c: char| c.is_ascii_digit()));
        match number {
            Some(_) if is_low && self.text.ends_with(|c| ('α'..='ω').contains(&c)) => rest,
            Some((number, after)) => {
                let small = |c: char| {
                    c.to_digit(10).and_then(|digit| digits.chars().nth(digit as usize)).unwrap_or(c)
                };
                self.text.extend(number.chars().map(small));
                after
            }
            None => {
                self.text.push(sign);
                rest
            }
        }
    }
}

/// Braces, dollars and changes of font go. An unknown command stays as letters.
pub(super) fn plain(mut latex: &str) -> String {
    let mut letters = Letters::default();
    while let Some(c) = latex.chars().next() {
        latex = &latex[c.len_utf8()..];
        match c {
            '\\' => latex = letters.command(latex),
            '{' | '}' | '$' => {}
            '%' => latex = latex.split_once('\n').map_or("", |(_, next)| next.trim_start()),
            '\n' => {
                letters.text.truncate(letters.text.trim_end().len());
                letters.push(' ');
                latex = latex.trim_start();
            }
            '~' => letters.push(' '),
            c => letters.push(c),
        }
    }
    letters.text
}

/// `label` in braces, as far as a relabelled node needs it.
pub(in crate::text::trees) fn escaped(label: &str) -> String {
    let escape = |c| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        c => c.into(),
    };
    let text: String = label.chars().map(escape).collect();
    let is_bare = !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '-');
    if is_bare { text } else { format!("{{{text}}}") }
}
