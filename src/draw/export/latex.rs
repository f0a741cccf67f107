//! Users' text as LaTeX. Latin and Greek letters and common signs are set by every engine with no
//! package. Other scripts go to `\treelabscript`, for which the user has to choose a font.

use std::fmt::Write;

use icu_normalizer::DecomposingNormalizer;
use icu_normalizer::properties::{CanonicalCombiningClassMap, CanonicalComposition};

use crate::draw::metrics::{Subscripts, is_right_to_left, runs};
use crate::text::latex_letters::{ACCENTS, CAPITAL_GREEK, SIGNS, SMALL_GREEK};

/// pdfLaTeX has these only in the T1 encoding, which a document need not use.
const ONLY_IN_T1: &str = "«»ÐÞðþĄąĐđĘęĮįŊŋŲų‚„‹›";

/// What a document needs in order to set `body`.
pub(super) fn definitions(body: &str) -> String {
    let mut out = String::new();
    if body.contains("\\treelablatin") {
        out.push_str("\\providecommand{\\treelablatin}[1]{{\\ifdefined\\UnicodeEncodingName\\else\\fontencoding{T1}\\selectfont\\fi#1}}%\n");
    }
    if body.contains("\\treelabscript") {
        out.push_str(
            "% Some labels need XeLaTeX or LuaLaTeX and a font for their script. Choose it with, for example,\n\
             % \\newcommand{\\treelabscript}[2]{{\\fontspec{Noto Sans CJK KR}#2}}; #1 is ltr or rtl.\n\
             \\providecommand{\\treelabscript}[2]{#2}\n",
        );
    }
    out
}

pub(crate) fn latex(text: &str, subscripts: Subscripts) -> String {
    let mut out = String::new();
    let text = crate::tree::composed(text);
    for (run, lowered) in runs(&text, subscripts) {
        if lowered {
            _ = write!(out, "\\textsubscript{{{run}}}");
            continue;
        }
        let letters: Vec<_> = letters(run).map(|letter| (letter, set(letter))).collect();
        for piece in letters.chunk_by(|a, b| a.1.is_some() == b.1.is_some()) {
            if piece[0].1.is_some() {
                out.extend(piece.iter().filter_map(|(_, set)| set.as_deref()));
            } else {
                let foreign: String = piece.iter().map(|(letter, _)| escaped(letter)).collect();
                let direction = if foreign.chars().any(is_right_to_left) { "rtl" } else { "ltr" };
                _ = write!(out, "\\treelabscript{{{direction}}}{{{foreign}}}");
            }
        }
    }
    if out.contains(|c| ONLY_IN_T1.contains(c)) || out.contains("\\k{") {
        format!("\\treelablatin{{{out}}}")
    } else {
        out
    }
}

/// Each character with the combining marks that follow it.
fn letters(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let rest =
            text[text.chars().next()?.len_utf8()..].trim_start_matches(|c| combining_class(c) > 0);
        let letter = &text[..text.len() - rest.len()];
        text = rest;
        Some(letter)
    })
}

/// An unknown mark may sit on a character that LaTeX would take for a command.
fn escaped(letter: &str) -> String {
    letter.chars().map(|c| symbol(c).filter(|_| c.is_ascii()).unwrap_or(c.into())).collect()
}

/// `None` if it needs a font of its own.
fn set(letter: &str) -> Option<String> {
    let mut chars = letter.chars();
    if let (Some(symbol), None) = (chars.next().and_then(symbol), chars.next()) {
        return Some(symbol);
    }
    let decomposed = DecomposingNormalizer::new_nfd().normalize(letter);
    let mut parts = decomposed.chars();
    let (mut base, mut marks) = (parts.next()?, Vec::new());
    if let Some(letter) = greek(base) {
        let accented = parts.try_fold(letter, |letter, mark| greek_accent(&letter, mark));
        return accented.map(|letter| math(&letter));
    }
    // TeX cannot stack accents, so the first goes into the letter where the fonts have that.
    for mark in parts {
        match CanonicalComposition::new()
            .compose(base, mark)
            .filter(|&whole| whole <= 'ž' && symbol(whole).is_some())
        {
            Some(whole) if !marks.iter().copied().any(is_above) => base = whole,
            _ => marks.push(mark),
        }
    }
    let (above, others): (Vec<char>, Vec<char>) =
        marks.into_iter().partition(|&mark| is_above(mark));
    let is_stacked = above.len() + usize::from(!base.is_ascii()) > 1;
    let letter = symbol(base).filter(|_| base.is_alphabetic())?;
    let letter = above
        .into_iter()
        .chain(others)
        .try_fold(letter, |accented, mark| accent(&accented, mark))?;
    Some(if is_stacked { format!("\\treelablatin{{{letter}}}") } else { letter })
}

fn is_above(mark: char) -> bool {
    combining_class(mark) == 230
}

fn combining_class(c: char) -> u8 {
    CanonicalCombiningClassMap::new().get_u8(c)
}

fn accent(letter: &str, mark: char) -> Option<String> {
    let command = match mark {
        // Vietnamese has a hook above and a horn, and TeX's fonts have neither.
        '\u{309}' => return Some(format!("\\shortstack{{\\tiny ?\\\\[-0.5ex]{letter}}}")),
        '\u{31b}' => return Some(format!("{letter}\\kern-0.15em\\raisebox{{-0.3ex}}{{'}}")),
        _ => name_in(ACCENTS, mark)?,
    };
    Some(format!("\\{command}{{{letter}}}"))
}

fn math(formula: &str) -> String {
    format!("\\ensuremath{{{formula}}}")
}

/// The letter in a formula, since only those have Greek in every installation.
fn greek(c: char) -> Option<String> {
    let name = match c {
        'α'..='ω' => SMALL_GREEK.split(' ').nth(c as usize - 'α' as usize)?,
        'Α'..='Ρ' | 'Σ'..='Ω' => CAPITAL_GREEK.split(' ').nth(c as usize - 'Α' as usize)?,
        'ϑ' | 'ϕ' | 'ϵ' => name_in(SIGNS, c)?,
        _ => return None,
    };
    Some(if name.len() == 1 { format!("\\mathrm{{{name}}}") } else { format!("\\{name}") })
}

fn greek_accent(letter: &str, mark: char) -> Option<String> {
    let command = match mark {
        '\u{300}' => "grave",
        '\u{301}' => "acute",
        '\u{304}' => "bar",
        '\u{306}' => "breve",
        '\u{308}' => "ddot",
        '\u{342}' => "tilde",
        // The two breathings stand before the letter, and the iota subscript after it.
        '\u{313}' => return Some(format!("\\mbox{{'}}\\!{letter}")),
        '\u{314}' => return Some(format!("\\mbox{{`}}\\!{letter}")),
        '\u{345}' => return Some(format!("{{{letter}}}_{{\\!\\iota}}")),
        _ => return None,
    };
    Some(format!("\\{command}{{{letter}}}"))
}

/// A character that stands by itself.
fn symbol(c: char) -> Option<String> {
    let digit_in = |digits: &str| digits.chars().position(|digit| digit == c);
    Some(match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        // Braces keep these from forming ligatures or being read by forest.
        '[' | ']' | '-' | '`' | '\'' | '!' | '?' => format!("{{{c}}}"),
        '\\' => "\\textbackslash{}".into(),
        '~' | '˜' | '～' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '"' => "\\texttt{\\char34}".into(),
        '…' => "\\dots{}".into(),
        'ʼ' => "{'}".into(),
        'ʻ' => "{`}".into(),
        '‐' | '‑' => "{-}".into(),
        '\u{ad}' | '\u{200b}' | '\u{feff}' => String::new(),
        '⁰' | '⁴'..='⁹' => format!("\\textsuperscript{{{}}}", digit_in("⁰¹²³⁴⁵⁶⁷⁸⁹")?),
        '₀'..='₉' => format!("\\textsubscript{{{}}}", digit_in("₀₁₂₃₄₅₆₇₈₉")?),
        'ⁿ' => "\\textsuperscript{n}".into(),
        'Ħ' => "\\rlap{\\rule[1.15ex]{0.75em}{0.4pt}}H".into(),
        'ħ' => "\\rlap{\\rule[1.2ex]{0.35em}{0.4pt}}h".into(),
        'Ŧ' => "\\rlap{\\kern0.2em\\rule[0.7ex]{0.32em}{0.4pt}}T".into(),
        'ŧ' => "\\rlap{\\rule[0.55ex]{0.35em}{0.4pt}}t".into(),
        'Ŀ' => "L·".into(),
        'ŀ' => "l·".into(),
        'ŉ' => "{'}n".into(),
        'ĸ' => "\\textsc{k}".into(),
        'ſ' => return None,
        'ə' => "\\rotatebox[origin=c]{180}{e}".into(),
        'ɔ' => "\\rotatebox[origin=c]{180}{c}".into(),
        'ɛ' => math("\\varepsilon"),
        _ if c.is_control() || c.is_whitespace() => " ".into(),
        ' '..='ž' | '‘' | '’' | '‚' | '“' | '”' | '„' | '‹' | '›' | '–' | '—' => {
            c.into()
        }
        '†' | '‡' | '•' | '‰' | '€' | '™' | '№' => c.into(),
        _ => math(&format!("\\{}", name_in(SIGNS, c)?)),
    })
}

fn name_in(table: &str, c: char) -> Option<&str> {
    table.split(' ').find_map(|entry| entry.strip_prefix(c))
}
