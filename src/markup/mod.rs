//! Markdown with TeX maths, as HTML that is safe to put into the page.
//!
//! Notes were plain text once, and this field's plain text is full of `*`, `_`, `$` and `<`. So a mark
//! counts only where it can hardly mean anything else: `A* and B*`, `*T*-1`, `_!` and `$A, $B` stay as typed.

mod delimiters;
mod manual;
mod maths;

pub use manual::manual_page;
use pulldown_cmark::{CowStr, Event, LinkType, Options, Parser, Tag, TagEnd, html};

use crate::draw::metrics::{Subscripts, runs};

/// Only these can be escaped. Before anything else, a backslash is a character of some notation.
const ESCAPED: [char; 4] = ['*', '$', '`', '#'];

/// Raw HTML stays text, pictures become links, and only web and mail addresses are links at all.
pub fn notes(source: &str) -> String {
    let source = &*delimiters::with_dollars(source);
    let options = Options::ENABLE_MATH | Options::ENABLE_TABLES;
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
                let [opener, closer] = restated(tag, before, own, after);
                events.push(opener);
                closers.push(closer);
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
                match maths::rendered(tex, matches!(event, Event::DisplayMath(_)), punctuation) {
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
    let mut out = String::new();
    html::push_html(&mut out, events.into_iter());
    out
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
            let is_in_word =
                before.ends_with(char::is_alphanumeric) || after.starts_with(char::is_alphanumeric);
            // Traces such as *T* and Tiburon's *e* are symbols.
            let is_words = inside.starts_with(char::is_alphanumeric)
                && inside.chars().count() > 1
                && inside.contains(|c: char| c.is_alphabetic() && !c.is_uppercase());
            if is_in_word || !is_words && mark != "**" {
                return [text(mark), text(mark)];
            }
            tag
        }
        Tag::Link { link_type, dest_url, .. } | Tag::Image { link_type, dest_url, .. } => {
            let scheme = dest_url.split_once(':').map(|it| it.0.to_ascii_lowercase());
            if link_type != LinkType::Email
                && !matches!(scheme.as_deref(), Some("http" | "https" | "mailto"))
            {
                let (open, close) = if own.starts_with('<') {
                    ("<", ">")
                } else {
                    ("[", &own[own.rfind("](").unwrap_or(own.len() - 1)..])
                };
                return [text(open), text(close)];
            }
            Tag::Link { link_type, dest_url, title: "".into(), id: "".into() }
        }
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

#[cfg(test)]
mod tests {
    use super::notes;
    use crate::draw::export::escape_xml;

    #[test]
    fn markdown_and_maths_are_set() {
        let html = notes(
            "# Week 3\n\nA **bold**, *slanted* [link](https://example.org) to α1 and $x^2$.\n\n- one\n- `two`",
        );
        for part in [
            "<h2>Week 3</h2>",
            "<strong>bold</strong>",
            "<em>slanted</em>",
            "<a href=\"https://example.org\">link</a>",
            "α<sub>1</sub>",
            "<msup><mi>x</mi><mn>2</mn></msup>",
            "<li><code>two</code></li>",
        ] {
            assert!(html.contains(part), "{part} in {html}");
        }
    }

    #[test]
    fn maths_is_read_as_lecture_notes_have_it() {
        assert_eq!(notes(r"So \( x^2 \) and \[y\] hold"), notes("So $x^2$ and $$y$$ hold"));
        assert!(notes(r"`a \(x\)`").contains(r"<code>a \(x\)</code>"));
        assert_eq!(notes("\\[\nx = a % first\n- b\n+ c\n\\]"), notes("$$x = a - b + c$$"));
        let table = notes("| size | subsets |\n|---|---|\n| $|Q|$ | $2^{|Q|}$ |");
        assert_eq!(table.matches("<td><math>").count(), 2, "{table}");
        let rows = notes("\\begin{align}\nx &= 1 \\label{x} \\\\\ny &= 2 \\nonumber\n\\end{align}");
        assert_eq!(rows.matches("<mtr").count(), 2, "{rows}");
        assert!(notes("the $i$th child").contains("</math>th child"));
        assert!(notes("It is $x$, and").ends_with("</math>,</span> and</p>\n"));
    }

    #[test]
    fn a_long_formula_can_break_after_its_outer_relations_and_loses_nothing() {
        let html = notes(r"$L = \{ f(s, t) \mid \frac{a = b}{c} \in Q_f \}$");
        let text = |html: &str| {
            String::from_iter(html.split('<').filter_map(|it| Some(it.split_once('>')?.1)))
        };
        let lines = Vec::from_iter(html.trim().split("<wbr>").map(text));
        assert_eq!(lines, ["L=", "{f(s,t)∣", "a=bc∈", "Qf}"]);
    }

    #[test]
    fn the_fields_plain_text_and_all_that_could_run_stay_as_typed() {
        for text in [
            "The feet A* and B* meet at a*b*c, under *T*-1, *PRO* and *e*.",
            "Both _* and _! bind, as do _+ and _?, x_1 and y_2.",
            "It copies $A, $B and ($N,$V) for $5 or $6.",
            "The state <q,p> reads <NP> &amp; f\\(x\\) [S [NP](she)].",
            "<script>alert(1)</script>",
            "<img src=x onerror=alert(1)>",
            "[here](javascript:alert(1)) and [there](JaVaScRiPt:x) and <javascript:alert(1)>",
            "$\\unknown{<b>}$",
        ] {
            assert_eq!(
                notes(text).replace('"', "&quot;").trim_end(),
                format!("<p>{}</p>", escape_xml(text))
            );
        }
        assert!(!notes("![a](https://example.org/a.png)").contains("<img"));
        let html = notes(&format!(
            "$\\text{{<img src=x>}} \\href{{javascript:x}}{{y}}$ $\\text{{<img src=x>}}$ ${}$",
            "{".repeat(100_000)
        ));
        assert!(!html.contains("<img") && !html.contains("href="), "{html}");
    }
}
