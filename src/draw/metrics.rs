//! How wide text is, without a browser to ask. Figures are set in Arial or a face with its
//! metrics (Helvetica, Liberation Sans, Arimo), so the same layout holds in the page and in exports.

use unicode_width::UnicodeWidthChar;

pub(crate) const FONT_FAMILY: &str = "Arial, 'Liberation Sans', Arimo, Helvetica, sans-serif";
pub(crate) const SUBSCRIPT_SCALE: f32 = 0.78;

/// Which trailing digits are set as subscripts.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Subscripts {
    /// α1.1, but not x0: a label such as `B52` is left alone.
    #[default]
    AfterGreek,
    /// Also x0 and q12, for names of states and variables.
    AfterLetter,
}

/// Splits `text` into pieces, each with whether it is a subscript.
pub(crate) fn runs(text: &str, subscripts: Subscripts) -> Vec<(&str, bool)> {
    let mut runs = Vec::new();
    let (mut done, mut previous) = (0, ' ');
    for (at, c) in text.char_indices() {
        let takes_subscript = ('α'..='ω').contains(&c)
            || (subscripts == Subscripts::AfterLetter
                && c.is_ascii_lowercase()
                && !previous.is_alphanumeric());
        previous = c;
        let start = at + c.len_utf8();
        if takes_subscript && text[start..].starts_with(|c: char| c.is_ascii_digit()) {
            let after = text[start..].trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
            let digits = text[start..text.len() - after.len()].trim_end_matches('.');
            runs.extend([(&text[done..start], false), (digits, true)]);
            done = start + digits.len();
        }
    }
    runs.extend((done < text.len()).then(|| (&text[done..], false)));
    runs
}

/// The width of `text` at a font size of `size`.
pub(crate) fn text_width(text: &str, size: f32, subscripts: Subscripts) -> f32 {
    let run_width = |(run, lowered): (&str, bool)| {
        run.chars().map(advance).sum::<u32>() as f32 * if lowered { SUBSCRIPT_SCALE } else { 1.0 }
    };
    runs(text, subscripts).into_iter().map(run_width).sum::<f32>() * size / 100.0
}

pub(crate) fn is_right_to_left(c: char) -> bool {
    matches!(c, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}')
}

/// In hundredths of the font size. Other scripts fall back to the reader's fonts, so they get a generous guess.
fn advance(c: char) -> u32 {
    match (c, c.width().unwrap_or(0)) {
        (' '..='ſ', _) => LATIN[c as usize - 0x20].into(),
        ('Ά'..='џ', 1) => GREEK_AND_CYRILLIC[c as usize - 0x386].into(),
        (_, 0) => 0,
        ('\u{1f000}'.., 2) => 125,
        ('…' | '—' | '→' | '←' | '⇒' | '↔', _) | (_, 2..) => 100,
        ('‘' | '’' | '“' | '”' | '′' | '⟨' | '⟩' | '‹' | '›', _) => 36,
        ('↓' | '↑' | '–', _) => 55,
        ('\u{900}'..='\u{dff}' | '\u{1000}'..='\u{139f}', _) => 90,
        _ => 68,
    }
}

const LATIN: [u8; 352] = [
    28, 28, 35, 56, 56, 89, 67, 19, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56,
    56, 56, 28, 28, 58, 58, 58, 56, 102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72,
    78, 67, 78, 72, 67, 61, 72, 67, 94, 67, 67, 61, 28, 28, 28, 47, 56, 33, 56, 56, 50, 56, 56, 28,
    56, 56, 22, 22, 50, 22, 83, 56, 56, 56, 56, 33, 50, 28, 56, 50, 72, 50, 50, 50, 33, 26, 33, 58,
    70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70,
    70, 70, 70, 70, 70, 70, 70, 70, 70, 28, 33, 56, 56, 56, 56, 26, 56, 33, 74, 37, 56, 58, 33, 74,
    55, 40, 55, 33, 33, 33, 58, 54, 28, 33, 33, 37, 56, 83, 83, 83, 61, 67, 67, 67, 67, 67, 67,
    100, 72, 67, 67, 67, 67, 28, 28, 28, 28, 72, 72, 78, 78, 78, 78, 78, 58, 78, 72, 72, 72, 72,
    67, 67, 61, 56, 56, 56, 56, 56, 56, 89, 50, 56, 56, 56, 56, 28, 28, 28, 28, 56, 56, 56, 56, 56,
    56, 56, 55, 61, 56, 56, 56, 56, 50, 56, 50, 67, 56, 67, 56, 67, 56, 72, 50, 72, 50, 72, 50, 72,
    50, 72, 61, 72, 56, 67, 56, 67, 56, 67, 56, 67, 56, 67, 56, 78, 56, 78, 56, 78, 56, 78, 56, 72,
    56, 72, 56, 28, 28, 28, 28, 28, 28, 28, 22, 28, 28, 73, 44, 50, 22, 67, 50, 50, 56, 22, 56, 22,
    56, 29, 56, 33, 56, 22, 72, 56, 72, 56, 72, 56, 60, 72, 56, 78, 56, 78, 56, 78, 56, 100, 94,
    72, 33, 72, 33, 72, 33, 67, 50, 67, 50, 67, 50, 67, 50, 61, 28, 61, 38, 61, 28, 72, 56, 72, 56,
    72, 56, 72, 56, 72, 56, 72, 56, 94, 72, 67, 50, 67, 61, 50, 61, 50, 61, 50, 22,
];
const GREEK_AND_CYRILLIC: [u8; 218] = [
    67, 28, 78, 84, 38, 70, 77, 70, 86, 75, 22, 67, 67, 55, 67, 67, 61, 72, 78, 28, 67, 67, 83, 72,
    65, 78, 72, 67, 70, 62, 61, 67, 80, 67, 84, 75, 28, 67, 58, 45, 56, 22, 55, 58, 58, 50, 56, 45,
    44, 56, 56, 22, 50, 50, 58, 50, 45, 56, 69, 57, 48, 62, 40, 55, 65, 52, 71, 78, 22, 55, 56, 55,
    78, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70,
    70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70, 70,
    70, 70, 67, 67, 86, 54, 72, 67, 28, 28, 50, 106, 101, 85, 58, 72, 64, 72, 67, 66, 67, 54, 68,
    67, 92, 60, 72, 72, 58, 66, 83, 72, 78, 72, 67, 72, 61, 64, 76, 67, 74, 67, 92, 94, 79, 89, 66,
    72, 101, 72, 56, 57, 53, 36, 58, 56, 67, 46, 56, 56, 44, 58, 69, 55, 56, 54, 56, 50, 46, 50,
    82, 50, 57, 52, 80, 82, 62, 72, 52, 51, 75, 54, 56, 56, 56, 36, 51, 50, 22, 28, 22, 91, 81, 56,
    44, 56, 50, 55,
];
