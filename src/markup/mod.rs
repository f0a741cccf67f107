//! Markdown with TeX maths, as HTML that is safe to put into the page.
//!
//! Notes were plain text once, and this field's plain text is full of `*`, `_`, `$` and `<`. So a mark
//! counts only where it can hardly mean anything else: `A* and B*`, `*T*-1`, `_!` and `$A, $B` stay as typed.

mod delimiters;
mod manual;
mod masks;
mod maths;
#[cfg(test)]
mod tests;

pub use manual::manual_page;
use masks::{masked, unmasked};
use pulldown_cmark::{CodeBlockKind, CowStr, Event, LinkType, Options, Parser, Tag, TagEnd, html};

use crate::draw::metrics::{Subscripts, runs};

/// Only these can be escaped. Before anything else, a backslash is a character of some notation.
const ESCAPED: [char; 4] = ['*', '$', '`', '#'];

/// Raw HTML stays text, pictures become links, and only web and mail addresses are links at all.
pub fn notes(source: &str) -> String {
    let options = Options::ENABLE_MATH | Options::ENABLE_TABLES;
    let source = &*masked(&delimiters::with_dollars(source), options);
    let (mut events, mut closers, mut is_in_code, mut read_up_to) =
        (Vec::new(), Vec::new(), false, 0);
    let text = |text| Event::Text(CowStr::Borrowed(text));
    // Punctuation after a formula is set with it, so that it never starts a line.
    let mut set_up_to = 0;
    for (event, mut range) in Parser::new_ext(source, options).into_offset_iter() {
        if let Event::Text(_) = event {
            range.start = range.start.max(set_up_to).min(range.end);
        }
        let (before, own, after) =
            (&source[..range.start], &source[range.clone()], &source[range.end..]);
        let is_fresh = range.start
            > std::mem::replace(
                &mut read_up_to,
                if let Event::Start(_) = event { range.start } else { range.end },
            );
        match event {
            Event::Start(tag) => {
                is_in_code = matches!(tag, Tag::CodeBlock(_));
                let first_line = words_after_fence(&tag, own);
                let [opener, closer] = restated(tag, before, own, after);
                events.extend([opener].into_iter().chain(first_line));
                closers.push(closer);
            }
            Event::End(TagEnd::Heading(_)) if own.starts_with('#') => {
                // A `#` at the end of a heading is a symbol.
                let line = own.trim_end();
                let words = line.trim_end_matches('#');
                if words.len() < line.len() && words.ends_with([' ', '\t']) {
                    events.push(text(&line[words.trim_end().len()..]));
                }
                events.extend(closers.pop());
            }
            Event::HardBreak => events.extend([text(own.trim_end()), event]),
            // The Penn Treebank's opening quote is two backticks.
            Event::Code(code) if own.starts_with("``") && !code.contains('`') => {
                events.push(text(own));
            }
            Event::End(_) => {
                is_in_code = false;
                events.extend(closers.pop());
            }
            Event::Text(_) if is_in_code => events.push(event),
            Event::Text(_) | Event::Html(_) | Event::InlineHtml(_) => {
                events.extend(
                    (is_fresh && before.ends_with('\\') && !own.starts_with(ESCAPED))
                        .then(|| text("\\")),
                );
                for (run, is_lowered) in runs(own, Subscripts::AfterGreek) {
                    events.extend(is_lowered.then_some(Event::Start(Tag::Subscript)));
                    events.push(text(run));
                    events.extend(is_lowered.then_some(Event::End(TagEnd::Subscript)));
                }
            }
            Event::InlineMath(tex) if !ends_formula(&tex, after) => events.push(text(own)),
            Event::InlineMath(ref tex) | Event::DisplayMath(ref tex) => {
                let punctuation = &after[..usize::from(after.starts_with(['.', ',', ';', ':']))];
                let is_display = matches!(event, Event::DisplayMath(_));
                match maths::rendered(&unmasked(tex), is_display, punctuation) {
                    Some(html) => {
                        set_up_to = range.end + punctuation.len();
                        events.push(Event::InlineHtml(html.into()));
                    }
                    None => events.push(text(own)),
                }
            }
            other => events.push(other),
        }
    }
    let unmask = |event| match event {
        Event::Text(text) => Event::Text(unmasked(&text).into()),
        Event::Code(code) => Event::Code(unmasked(&code).into()),
        other => other,
    };
    let mut out = String::new();
    html::push_html(&mut out, events.into_iter().map(unmask));
    out
}

/// What follows an opening fence is code too, unless it names a language.
fn words_after_fence<'a>(tag: &Tag, own: &str) -> Option<Event<'a>> {
    let Tag::CodeBlock(CodeBlockKind::Fenced(_)) = tag else { return None };
    let words = own.lines().next()?.trim_start().trim_start_matches(['`', '~']).trim();
    let names_language = words.len() != 1 && words.chars().all(|c| c.is_ascii_lowercase());
    (!names_language).then(|| Event::Text(format!("{words}\n").into()))
}

fn is_web_address(address: &str) -> bool {
    let scheme = address.split_once(':').map(|(scheme, _)| scheme.to_ascii_lowercase());
    matches!(scheme.as_deref(), Some("http" | "https" | "mailto"))
}

/// Whether `mark` round `inside` can hardly be anything but emphasis.
fn is_emphasis(mark: &str, inside: &str, before: &str, after: &str) -> bool {
    // As in `(a|b)*a(a|b)*`, `.*a.*` and `_*x`.
    let is_operator = before.ends_with(|c: char| c.is_alphanumeric() || ")]}._^\\□′".contains(c));
    let is_index = after.strip_prefix('-').is_some_and(|rest| rest.starts_with(char::is_numeric));
    let goes_on = is_index || after.starts_with(|c: char| c.is_alphanumeric() || c == '(');
    let is_balanced = inside.matches('(').count() == inside.matches(')').count();
    // Traces such as *T* and Tiburon's *e* are symbols.
    let is_words = inside.starts_with(char::is_alphanumeric)
        && !inside.ends_with(['_', '^', '|'])
        && inside.chars().count() > 1
        && inside.contains(|c: char| c.is_alphabetic() && !c.is_uppercase());
    !is_operator && !goes_on && (mark == "**" || mark != "__" && is_words && is_balanced)
}

/// In `$N,$V` the second dollar sign starts a name, but in `$i$th` it ends a formula.
fn ends_formula(tex: &str, after: &str) -> bool {
    let suffix = after.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    suffix.is_empty()
        || ["th", "st", "nd", "rd", "s"].contains(&suffix)
            && tex.ends_with(|c: char| c.is_alphanumeric() || matches!(c, ')' | '}'))
}

/// What opens and what closes an element, whose source is `own`.
fn restated<'a>(tag: Tag<'a>, before: &str, own: &'a str, after: &str) -> [Event<'a>; 2] {
    let text = |text| Event::Text(CowStr::Borrowed(text));
    let tag = match tag {
        Tag::Emphasis | Tag::Strong => {
            let mark = &own[..if tag == Tag::Strong { 2 } else { 1 }];
            let inside = &own[mark.len()..own.len() - mark.len()];
            if !is_emphasis(mark, inside, before, after) {
                return [text(mark), text(mark)];
            }
            tag
        }
        Tag::Link { link_type, dest_url, title, .. }
        | Tag::Image { link_type, dest_url, title, .. } => {
            if link_type != LinkType::Email && !is_web_address(&dest_url) {
                let open = if own.starts_with('!') { "![" } else { &own[..1] };
                let close = own.rfind("](").filter(|_| open != "<").unwrap_or(own.len() - 1);
                return [text(open), text(&own[close..])];
            }
            let [dest_url, title] = [dest_url, title].map(|text| unmasked(&text).into());
            Tag::Link { link_type, dest_url, title, id: "".into() }
        }
        // A list would count on from its first number, whatever the others are.
        Tag::Item if own.trim_start().starts_with(|c: char| c.is_ascii_digit()) => {
            let number =
                String::from_iter(own.trim_start().chars().take_while(char::is_ascii_digit));
            return [
                Event::Html(format!("<li value=\"{number}\">").into()),
                Event::End(TagEnd::Item),
            ];
        }
        Tag::CodeBlock(_) => Tag::CodeBlock(CodeBlockKind::Indented),
        Tag::Heading { level, .. } => {
            let level = if (level as usize) < 3 {
                pulldown_cmark::HeadingLevel::H2
            } else {
                pulldown_cmark::HeadingLevel::H3
            };
            Tag::Heading { level, id: None, classes: Vec::new(), attrs: Vec::new() }
        }
        Tag::HtmlBlock => Tag::Paragraph,
        other => other,
    };
    let end = tag.to_end();
    [Event::Start(tag), Event::End(end)]
}
