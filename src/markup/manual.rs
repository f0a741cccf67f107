//! A page of the manual, from the Markdown in `docs/`.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, html};

use crate::draw::export::escape_xml;

/// As GitHub makes them, so that the same links work there.
fn anchor(heading: &str) -> String {
    let kept = heading.to_lowercase().replace(' ', "-");
    kept.chars().filter(|&c| c.is_alphanumeric() || matches!(c, '-' | '_')).collect()
}

/// A picture `figures/NAME.svg` becomes the live figure `figures/NAME.treelab`.
pub fn manual_page(source: &str) -> String {
    let mut parser = Parser::new_ext(source, Options::ENABLE_TABLES);
    let (mut events, mut is_plain_link) = (Vec::new(), false);
    let words = |events: &[Event]| {
        String::from_iter(events.iter().filter_map(|event| match event {
            Event::Text(text) | Event::Code(text) => Some(&**text),
            _ => None,
        }))
    };
    while let Some(event) = parser.next() {
        match event {
            Event::Start(Tag::Heading { level, classes, attrs, .. }) => {
                let inside = Vec::from_iter(
                    parser
                        .by_ref()
                        .take_while(|event| !matches!(event, Event::End(TagEnd::Heading(_)))),
                );
                events.push(Event::Start(Tag::Heading {
                    level,
                    id: Some(anchor(&words(&inside)).into()),
                    classes,
                    attrs,
                }));
                events.extend(inside.into_iter().chain([Event::End(TagEnd::Heading(level))]));
            }
            Event::Start(Tag::Image { dest_url, .. }) if dest_url.starts_with("figures/") => {
                let inside = Vec::from_iter(
                    parser.by_ref().take_while(|event| *event != Event::End(TagEnd::Image)),
                );
                let (name, label) =
                    (escape_xml(dest_url.trim_end_matches(".svg")), escape_xml(&words(&inside)));
                events.push(Event::Html(format!("<tree-lab src=\"{name}.treelab\" role=\"figure\" aria-label=\"{label}\"></tree-lab>").into()));
            }
            // The project's other files are not on the site.
            Event::Start(Tag::Link { dest_url, .. }) if dest_url.starts_with("../") => {
                is_plain_link = true
            }
            Event::End(TagEnd::Link) if std::mem::take(&mut is_plain_link) => {}
            Event::Start(Tag::Link { link_type, dest_url, title, id })
                if !dest_url.contains(':') =>
            {
                let dest_url =
                    dest_url.replace("README.md", "index.md").replace(".md", ".html").into();
                events.push(Event::Start(Tag::Link { link_type, dest_url, title, id }));
            }
            other => events.push(other),
        }
    }
    let mut out = String::new();
    html::push_html(&mut out, events.into_iter());
    // What may scroll sideways must be within reach of the keyboard.
    out.replace("<pre>", "<pre tabindex=\"0\">").replace("<table>", "<table tabindex=\"0\">")
}

#[test]
fn links_headings_and_figures_work_on_the_site() {
    assert_eq!(
        manual_page(
            "## Keys, `Ctrl`\n[a](ttt.md#b) [c](../LICENSE) ![A run](figures/gncn-figure7.svg)"
        ),
        "<h2 id=\"keys-ctrl\">Keys, <code>Ctrl</code></h2>\n<p><a href=\"ttt.html#b\">a</a> c \
         <tree-lab src=\"figures/gncn-figure7.treelab\" role=\"figure\" aria-label=\"A run\"></tree-lab></p>\n"
    );
}
