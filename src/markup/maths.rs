//! TeX as MathML, which browsers set without any font or script of ours.

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};

/// The converter recurses, so a formula may not be of any size.
pub(super) const MOST_BYTES: usize = 2_000;
const MOST_COMMANDS_AND_BRACES: usize = 200;
/// A formula with no more TeX than this stays on one line.
const SHORT: usize = 24;
/// A line may end after these.
const BREAKS: &str = "=≠≡≈∼≤≥∈∉⊆⊂⊇∪∩∧∨∣→⇒⟹⟶↦⇔⟺↔,;";

/// HTML, which ends in `punctuation`. It is `None` if this is not TeX that can be set.
pub(super) fn rendered(tex: &str, is_display: bool, punctuation: &str) -> Option<String> {
    let mathml = converted(tex, is_display)?;
    let inside = mathml.split_once('>')?.1.strip_suffix("</math>")?;
    let style = if is_display { " displaystyle=\"true\"" } else { "" };
    let pieces = if tex.len() > SHORT { lines(inside) } else { vec![inside] };
    let mut pieces = Vec::from_iter(pieces.iter().map(|it| format!("<math{style}>{it}</math>")));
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

pub(super) fn converted(tex: &str, is_display: bool) -> Option<String> {
    if tex.len() > MOST_BYTES || tex.matches(['{', '\\']).count() > MOST_COMMANDS_AND_BRACES {
        return None;
    }
    let display = if is_display { MathDisplay::Block } else { MathDisplay::Inline };
    let converter = LatexToMathML::new(MathCoreConfig::default()).ok()?;
    let mathml = converter.convert_with_local_state(tex, display).ok()?.mathml;
    // Whatever the converter lets through, nothing but MathML's own elements may reach the page.
    let is_mathml = |tag: &str| {
        let tag = tag.split('>').next().unwrap_or(tag).trim_start_matches('/');
        tag.starts_with('m')
            && !tag.starts_with("meta")
            && ![" on", "href", "url("].iter().any(|it| tag.contains(it))
    };
    let is_safe = mathml.split('<').skip(1).all(is_mathml);
    is_safe.then_some(mathml)
}

/// Browsers never break a formula, so it is cut where a line may end: after a relation or a comma
/// that is in no other element, and in no round brackets.
fn lines(mathml: &str) -> Vec<&str> {
    let (mut pieces, mut start, mut end, mut depth, mut brackets) = (Vec::new(), 0, 0, 0, 0);
    for part in mathml.split_inclusive('>') {
        end += part.len();
        let (text, tag) = part.split_once('<').unwrap_or((part, "/>"));
        depth +=
            if tag.starts_with('/') && tag != "/>" { -1 } else { i32::from(!tag.ends_with("/>")) };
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
