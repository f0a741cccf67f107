//! TeX as MathML, which browsers set without any font or script of ours.

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use pulldown_cmark::Event;

/// The converter recurses, so a formula may not be of any size.
const MOST_BYTES: usize = 2_000;
const MOST_COMMANDS_AND_BRACES: usize = 200;

/// `None` if it is not TeX that can be set. Then it is shown as typed.
pub(super) fn rendered<'a>(tex: &str, is_display: bool) -> Option<Event<'a>> {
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
    mathml.split('<').skip(1).all(is_mathml).then(|| Event::InlineHtml(mathml.into()))
}
