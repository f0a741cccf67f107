//! TeX as MathML, which browsers set without any font or script of ours.

use std::sync::LazyLock;

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};

/// The converter recurses, so a formula may not be of any size.
pub(super) const MOST_BYTES: usize = 2_000;
const MOST_COMMANDS_AND_BRACES: usize = 200;
/// A formula with no more TeX than this stays on one line.
const SHORT: usize = 24;
/// A line may end after these.
const BREAKS: &str = "=≠≡≈∼≤≥∈∉⊆⊂⊇∪∩∧∨∣→⇒⟹⟶↦⇔⟺↔,;";

/// MathML Core, and the HTML with which the converter styles a text.
const ELEMENTS: &str = "math menclose mfrac mi mmultiscripts mn mo mover mpadded mphantom mprescripts \
    mroot mrow mspace msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover \
    b code em i s span u";
const ATTRIBUTES: &str = "accent accentunder display displaystyle form height largeop linethickness \
    lspace mathvariant maxsize minsize movablelimits notation rspace scriptlevel stretchy style \
    symmetric width";
/// None of these takes an address.
const STYLES: &str = "border-left border-right border-top color font-size font-variant-caps \
    justify-items margin-left math-shift padding-bottom padding-left padding-right padding-top \
    text-align width";

static SANITIZER: LazyLock<ammonia::Builder> = LazyLock::new(|| {
    let mut sanitizer = ammonia::Builder::empty();
    sanitizer
        .tags(ELEMENTS.split(' ').collect())
        .generic_attributes(ATTRIBUTES.split(' ').collect())
        .filter_style_properties(STYLES.split(' ').collect());
    sanitizer
});

/// HTML, which ends in `punctuation`. It is `None` if this is not TeX that can be set.
pub(super) fn rendered(tex: &str, is_display: bool, punctuation: &str) -> Option<String> {
    let mathml = converted(tex, is_display)?;
    let inside = mathml.split_once('>')?.1.strip_suffix("</math>")?;
    let style = if is_display { " displaystyle=\"true\"" } else { "" };
    let pieces = if tex.len() > SHORT { lines(inside) } else { vec![inside] };
    let mut pieces =
        Vec::from_iter(pieces.iter().map(|piece| format!("<math{style}>{piece}</math>")));
    if let Some(last) = pieces.last_mut().filter(|_| !punctuation.is_empty()) {
        *last = format!("<span style=\"white-space: nowrap\">{last}{punctuation}</span>");
    }
    let html = pieces.join("<wbr>");
    Some(match is_display {
        true => format!(
            "<span style=\"display: block; margin: 0.3em 0; text-align: center\">{html}</span>"
        ),
        false => html,
    })
}

/// Where a comment starts in a line of TeX.
pub(super) fn comment_in(line: &str) -> Option<usize> {
    line.match_indices('%').map(|(at, _)| at).find(|&at| !line[..at].ends_with('\\'))
}

pub(super) fn converted(tex: &str, is_display: bool) -> Option<String> {
    let is_too_large =
        tex.len() > MOST_BYTES || tex.matches(['{', '\\']).count() > MOST_COMMANDS_AND_BRACES;
    // The `% 2` of `n % 2` would vanish, and equations have no numbers to refer to.
    let would_lose_text =
        tex.lines().last().and_then(comment_in).is_some() || tex.contains("\\eqref");
    if is_too_large || would_lose_text {
        return None;
    }
    let display = if is_display { MathDisplay::Block } else { MathDisplay::Inline };
    let converter = LatexToMathML::new(MathCoreConfig::default()).ok()?;
    let convert = |tex: &str| Some(converter.convert_with_local_state(tex, display).ok()?.mathml);
    let mathml = convert(tex)?;
    // The converter does not escape an operator's name. If a typed `<` has come through as the start
    // of a tag, then the same formula with `>` has fewer tags.
    let mirrored = tex.replace('<', ">").replace("\\textless", "\\textgreater");
    if mirrored != tex && convert(&mirrored)?.matches('<').count() != mathml.matches('<').count() {
        return None;
    }
    Some(SANITIZER.clean(&mathml).to_string())
}

/// Browsers never break a formula, so it is cut where a line may end: after a relation or a comma
/// that is in no other element, and in no round brackets.
fn lines(mathml: &str) -> Vec<&str> {
    let (mut pieces, mut start, mut end, mut depth, mut brackets) = (Vec::new(), 0, 0, 0, 0);
    for part in mathml.split_inclusive('>') {
        end += part.len();
        let Some((text, tag)) = part.split_once('<') else { continue };
        depth += if tag.starts_with('/') { -1 } else { 1 };
        if depth == 0 {
            brackets += i32::from(text == "(") - i32::from(text == ")");
            let is_operator = tag == "/mo>" && !text.is_empty() && BREAKS.contains(text);
            if brackets <= 0 && (is_operator || tag == "/mtext>") && end < mathml.len() {
                pieces.push(&mathml[std::mem::replace(&mut start, end)..end]);
            }
        }
    }
    pieces.push(&mathml[start..]);
    pieces
}
