use std::fmt::Write;

use super::{hex, node_inks, region_tab, visible_notes};
use crate::draw::{Edge, Figure, Graph, Part, Picture, Sentence, Tone};

pub(crate) fn dot(figure: &Figure) -> String {
    let mut out = String::from(
        "digraph treelab {\n  ordering=out;\n  node [shape=plaintext, fontname=\"Helvetica\"];\n  edge [arrowhead=none, fontname=\"Helvetica\"];\n",
    );
    let parts: Vec<&Part> = figure.rows.iter().flatten().collect();
    for (i, part) in parts.iter().enumerate() {
        match part {
            Part::Tree(picture) => write_picture(picture, i, &mut out),
            Part::Graph(graph, _) => write_graph(graph, i, &mut out),
            Part::Words(sentence) => write_words(sentence, i, &mut out),
            Part::Sign(sign) => _ = writeln!(out, "  p{i} [label={}];", quoted(sign)),
        }
    }
    let name_of = |(name, node)| {
        let in_picture = |(i, part): (usize, &&Part)| match part {
            Part::Tree(picture) if picture.name == name => {
                shown_as(picture, node).map(|shown| format!("p{i}n{shown}"))
            }
            _ => None,
        };
        parts.iter().enumerate().find_map(in_picture)
    };
    for (from, to) in
        figure.links.iter().filter_map(|link| name_of(link.from).zip(name_of(link.to)))
    {
        _ = writeln!(out, "  {from} -> {to} [style=dashed, constraint=false];");
    }
    out + "}\n"
}

fn shown_as(picture: &Picture, node: crate::tree::NodeId) -> Option<usize> {
    picture.nodes.nodes().position(|shown| picture.nodes.label(shown).node == node)
}

fn write_picture(picture: &Picture, part: usize, out: &mut String) {
    _ = writeln!(
        out,
        "  subgraph cluster{part} {{\n    peripheries=0;\n    label={};",
        quoted(&picture.title)
    );
    for node in picture.nodes.nodes() {
        let (i, mark) = (node.index(), &picture.nodes.label(node).mark);
        let mut lines = vec![mark.label.clone()];
        lines.extend(region_tab(picture, node).map(|tab| format!("[{tab}]")));
        let pruned = |tone| if tone == Tone::Struck { "✗ " } else { "" };
        lines.extend(visible_notes(mark).map(|note| {
            format!("{}{} {}", pruned(note.tone), note.text, note.detail).trim().to_owned()
        }));
        _ = write!(out, "    p{part}n{i} [label={}", quoted(&lines.join("\n")));
        match node_inks(picture, mark) {
            _ if mark.tone == Tone::Hidden => out.push_str(", style=invis"),
            (None, None) => {}
            (fill, outline) => {
                let [fill, outline] = [fill, outline.or(fill)].map(|ink| ink.map_or("ffffff", hex));
                _ = write!(
                    out,
                    ", shape=box, style=\"rounded,filled\", fillcolor=\"#{fill}\", color=\"#{outline}\""
                );
            }
        }
        out.push_str("];\n");
        if let Some(parent) = picture.nodes.parent(node) {
            let mut style = Vec::new();
            style.extend(
                (!mark.edge_label.is_empty())
                    .then(|| format!("label={}", quoted(&mark.edge_label))),
            );
            style.extend(
                (mark.tone == Tone::Hidden)
                    .then(|| "style=invis".into())
                    .or((mark.edge != Edge::Solid).then(|| "style=dashed".into())),
            );
            let style =
                if style.is_empty() { String::new() } else { format!(" [{}]", style.join(", ")) };
            _ = writeln!(out, "    p{part}n{} -> p{part}n{i}{style};", parent.index());
        }
    }
    out.push_str("  }\n");
    if let Some(sentence) = &picture.sentence {
        write_words(sentence, part, out);
        for link in &sentence.links {
            if let Some(shown) = shown_as(picture, link.node) {
                _ = writeln!(out, "  p{part}n{shown} -> p{part}w{} [style=dashed];", link.word);
            }
        }
    }
}

fn write_words(sentence: &Sentence, part: usize, out: &mut String) {
    out.push_str("  {\n    rank=same;\n");
    for (i, word) in sentence.words.iter().enumerate() {
        _ = writeln!(out, "    p{part}w{i} [label={}];", quoted(&word.label));
        if i > 0 {
            _ = writeln!(out, "    p{part}w{} -> p{part}w{i} [style=invis];", i - 1);
        }
    }
    out.push_str("  }\n");
}

fn write_graph(graph: &Graph, part: usize, out: &mut String) {
    for (i, vertex) in graph.vertices.iter().enumerate() {
        _ = writeln!(
            out,
            "  p{part}v{i} [label={}, shape=ellipse, peripheries={}];",
            quoted(&vertex.label),
            1 + u8::from(vertex.accepting)
        );
    }
    for (i, edge) in graph.edges.iter().enumerate() {
        _ = writeln!(
            out,
            "  p{part}e{i} [label={}, shape=box, width=0, height=0];",
            quoted(&edge.label)
        );
        for (position, source) in edge.sources.iter().enumerate() {
            let label = if edge.sources.len() > 1 {
                format!(" [label={}]", position + 1)
            } else {
                String::new()
            };
            _ = writeln!(out, "  p{part}v{source} -> p{part}e{i}{label};");
        }
        _ = writeln!(out, "  p{part}e{i} -> p{part}v{} [arrowhead=normal];", edge.target);
    }
}

/// Graphviz reads backslash escapes and HTML entities even inside quotes.
fn quoted(text: &str) -> String {
    let escaped =
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n");
    format!("\"{}\"", escaped.replace(char::is_control, " "))
}
