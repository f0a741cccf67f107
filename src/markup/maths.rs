//! TeX as MathML, which browsers set without any font or script of ours.

use std::ops::Range;

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use pulldown_cmark::{Event, Parser, Tag};

/// The converter recurses, so a formula may not be of any size.
const MOST_BYTES: usize = 2_000;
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

fn converted(tex: &str, is_display: bool) -> Option<String> {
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

/// Puts dollar signs for LaTeX's `\(…\)` and `\[…\]`, where they start a word outside code and can be set.
pub(super) fn with_dollars(source: &str) -> String {
    let is_code = |it: &(Event, Range<usize>)| {
        matches!(it.0, Event::Code(_) | Event::Start(Tag::CodeBlock(_)))
    };
    let mut code = Parser::new(source).into_offset_iter().filter(is_code).map(|it| it.1).peekable();
    let (mut text, mut done) = (String::new(), 0);
    for (at, _) in source.match_indices('\\') {
        while code.next_if(|range| range.end <= at).is_some() {}
        let (closer, dollars) = match source.as_bytes().get(at + 1) {
            Some(b'(') => ("\\)", "$"),
            Some(b'[') => ("\\]", "$$"),
            _ => continue,
        };
        let starts_word =
            at == 0 || source[..at].ends_with(|c: char| c.is_whitespace() || c == '(');
        if at < done || !starts_word || code.peek().is_some_and(|range| range.contains(&at)) {
            continue;
        }
        let rest = &source[at + 2..source.floor_char_boundary(at + 2 + MOST_BYTES)];
        let tex = rest.split_once(closer).map(|it| it.0);
        if let Some(tex) =
            tex.filter(|it| !it.trim().is_empty() && converted(it, dollars == "$$").is_some())
        {
            text.extend([&source[done..at], dollars, tex.trim(), dollars]);
            done = at + tex.len() + 4;
        }
    }
    text + &source[done..]
}
