//! Brings the formulas of lecture notes into the one form that the Markdown parser takes for maths.

use std::ops::Range;

use pulldown_cmark::{Event, Parser, Tag};

use super::maths::{MOST_BYTES, comment_in, converted};

const ENVIRONMENTS: [&str; 4] = ["align", "equation", "gather", "multline"];

/// Puts each formula on one line between dollar signs, so that a `-` in it starts no list and a `|` no
/// table cell. Code, and whatever cannot be set, stays as typed.
pub(super) fn with_dollars(source: &str) -> String {
    let is_code = |it: &(Event, Range<usize>)| {
        matches!(it.0, Event::Code(_) | Event::Start(Tag::CodeBlock(_)))
    };
    let mut code =
        Parser::new(source).into_offset_iter().filter(is_code).map(|(_, range)| range).peekable();
    let (mut text, mut done) = (String::new(), 0);
    for (at, _) in source.match_indices(['\\', '$']) {
        while code.next_if(|range| range.end <= at).is_some() {}
        let starts_word =
            at == 0 || source[..at].ends_with(|c: char| c.is_whitespace() || c == '(');
        if at < done || !starts_word || code.peek().is_some_and(|range| range.contains(&at)) {
            continue;
        }
        let rest = &source[at..source.floor_char_boundary(at + MOST_BYTES)];
        let Some((tex, dollars, length)) = formula_at(rest) else { continue };
        let tex = on_one_line(tex);
        if !tex.is_empty() && converted(&tex, dollars == "$$").is_some() {
            text.extend([&source[done..at], dollars, &tex, dollars]);
            done = at + length;
        }
    }
    text + &source[done..]
}

/// The TeX that `text` starts with, the signs for it, and its length with its own delimiters.
fn formula_at(text: &str) -> Option<(&str, &'static str, usize)> {
    if let Some(rest) = text.strip_prefix("\\begin{") {
        let name = rest.split_once('}')?.0;
        let closer = format!("\\end{{{name}}}");
        let length =
            ENVIRONMENTS.contains(&name.trim_end_matches('*')).then(|| text.find(&closer))??
                + closer.len();
        return Some((&text[..length], "$$", length));
    }
    let delimiters =
        [("$$", "$$", "$$"), ("\\[", "\\]", "$$"), ("\\(", "\\)", "$"), ("$", "$", "$")];
    let (opener, closer, dollars) =
        delimiters.into_iter().find(|&(opener, _, _)| text.starts_with(opener))?;
    let (tex, after) = text[opener.len()..].split_once(closer)?;
    // A lone dollar sign is often no maths, so the parser decides, unless a bar would mislead it.
    let needs_help =
        || tex.contains('|') && tex.trim() == tex && !after.starts_with(char::is_alphanumeric);
    let is_closed = tex.rsplit('\n').next().and_then(comment_in).is_none();
    let is_formula = is_closed && !tex.contains("\n\n") && (opener != "$" || needs_help());
    is_formula.then_some((tex, dollars, text.len() - after.len()))
}

/// Without comments, numbers and labels too, since nothing can refer to them.
fn on_one_line(tex: &str) -> String {
    let uncommented = tex.lines().map(|line| line[..comment_in(line).unwrap_or(line.len())].trim());
    let mut tex = Vec::from_iter(uncommented).join(" ").replace("\\nonumber", "");
    while let Some((start, length)) =
        tex.find("\\label{").and_then(|at| Some((at, tex[at..].find('}')?)))
    {
        tex.replace_range(start..=start + length, "");
    }
    for name in ENVIRONMENTS {
        tex = tex.replace(&format!("{{{name}}}"), &format!("{{{name}*}}"));
    }
    // In an array or in a text, a bar is not the symbol.
    if !tex.contains("\\begin") && !tex.contains("\\text") {
        tex = tex.replace("\\|", "\\Vert ").replace('|', "\\vert ");
    }
    tex.trim().into()
}
