//! A figure for Graphviz.

use std::fmt::Write;

use super::content::{
    Line, Look, crossed, ends, is_hidden, lines, link_ink, node_name, shown_as, visible_pieces,
};
use super::hex;
use crate::draw::scene::Ink;
use crate::draw::{Edge, Figure, Graph, Part, Picture, Sentence, Tone};
use crate::tree::NodeId;

pub(crate) fn dot(figure: &Figure) -> String {
    let mut out = String::from(
        "digraph treelab {\n  ordering=out;\n  node [shape=plaintext, fontname=\"Helvetica\"];\n  edge [arrowhead=none, fontname=\"Helvetica\"];\n",
    );
    let parts: Vec<(usize, &Part)> = figure.rows.iter().flatten().enumerate().collect();
    for &(i, part) in &parts {
        match part {
            Part::Tree(picture) => write_picture(picture, i, &mut out),
            Part::Graph(graph, _) => write_graph(graph, i, &mut out),
            Part::Words(sentence) => write_words(sentence, i, &mut out),
            Part::Sign(sign) => _ = writeln!(out, "  p{i} [label={}];", quoted(sign)),
        }
    }
    for link in &figure.links {
        if let Some((from, to)) = ends(&parts, link) {
            write_tie(&from, &to, link_ink(link.colour), &mut out);
        }
    }
    out + "}\n"
}

/// A dashed line that leaves the layout alone.
fn write_tie(from: &str, to: &str, ink: Ink, out: &mut String) {
    _ = writeln!(
        out,
        "  {from} -> {to} [style=dashed, constraint=false, color=\"#{}\"];",
        hex(ink)
    );
}

fn write_picture(picture: &Picture, part: usize, out: &mut String) {
    let title = quoted(&picture.title);
    _ = writeln!(out, "  subgraph cluster{part} {{\n    peripheries=0;\n    label={title};");
    let pieces = visible_pieces(picture);
    for node in picture.nodes.nodes() {
        let mark = &picture.nodes.label(node).mark;
        let mut text = crossed(&mark.text(), mark.tone);
        for line in lines(picture, &pieces, node) {
            _ = match line {
                Line::Tab(tab) => write!(text, "\n[{tab}]"),
                Line::Note(note, Tone::Current) => write!(text, "\n▸ {note}"),
                Line::Note(note, tone) => write!(text, "\n{}", crossed(&note, tone)),
            };
        }
        let look = boxed(Look::of_node(picture, node), mark.tone);
        _ = writeln!(out, "    {} [label={}{look}];", node_name(part, node), quoted(&text));
        if let Some(parent) = picture.nodes.parent(node) {
            let (from, to) = (node_name(part, parent), node_name(part, node));
            _ = writeln!(out, "    {from} -> {to}{};", edge_style(picture, parent, node));
        }
    }
    out.push_str("  }\n");
    for piece in &pieces {
        if let Some(above) = piece.above {
            let ink = Ink::Strong(piece.region.colour);
            write_tie(&node_name(part, above), &node_name(part, piece.top), ink, out);
        }
    }
    if let Some(sentence) = &picture.sentence {
        write_words(sentence, part, out);
        for link in sentence.links.iter().filter(|link| link.word < sentence.words.len()) {
            if let Some(shown) = shown_as(picture, link.node) {
                let (from, ink) = (node_name(part, shown), hex(link_ink(link.colour)));
                _ = writeln!(
                    out,
                    "  {from} -> p{part}w{} [style=dashed, color=\"#{ink}\"];",
                    link.word
                );
            }
        }
    }
}

/// Attributes, each after a comma, for a node that has a box only if it is tinted or outlined.
fn boxed(look: Look, tone: Tone) -> String {
    match (look.fill, look.outline) {
        _ if tone == Tone::Hidden => ", style=invis".into(),
        (None, None) => painted(look),
        (fill, outline) => {
            format!(", shape=box{}", painted(Look { outline: outline.or(fill), ..look }))
        }
    }
}

fn painted(Look { fill, outline, text }: Look) -> String {
    let mut attributes = String::new();
    if fill.or(outline).is_some() {
        let fill = hex(fill.unwrap_or(Ink::Paper));
        _ = write!(attributes, ", style=\"rounded,filled\", fillcolor=\"#{fill}\"");
    }
    attributes.extend(outline.map(|ink| format!(", color=\"#{}\"", hex(ink))));
    attributes.extend(text.map(|ink| format!(", fontcolor=\"#{}\"", hex(ink))));
    attributes
}

fn edge_style(picture: &Picture, parent: NodeId, node: NodeId) -> String {
    let mark = &picture.nodes.label(node).mark;
    let mut style = Vec::new();
    if !mark.edge_label.is_empty() {
        style.push(format!("label={}", quoted(&mark.edge_label)));
    }
    match mark.edge {
        _ if is_hidden(picture, node) || is_hidden(picture, parent) => {
            style.push("style=invis".into())
        }
        Edge::Dashed => style.push("style=dashed".into()),
        Edge::Cut => style.push(format!("arrowhead=tee, color=\"#{}\"", hex(Ink::Bad))),
        Edge::Solid => {}
    }
    if style.is_empty() { String::new() } else { format!(" [{}]", style.join(", ")) }
}

/// An underline becomes a node under its words, with a line to each.
fn write_words(sentence: &Sentence, part: usize, out: &mut String) {
    out.push_str("  {\n    rank=same;\n");
    for (i, word) in sentence.words.iter().enumerate() {
        let (text, look) = (crossed(&word.label, word.tone), boxed(Look::of_word(word), word.tone));
        _ = writeln!(out, "    p{part}w{i} [label={}{look}];", quoted(&text));
        if i > 0 {
            _ = writeln!(out, "    p{part}w{} -> p{part}w{i} [style=invis];", i - 1);
        }
    }
    out.push_str("  }\n");
    for (i, underline) in
        sentence.underlines.iter().enumerate().filter(|(_, underline)| !underline.words.is_empty())
    {
        let ink = hex(Ink::Strong(underline.colour));
        _ = writeln!(
            out,
            "  p{part}u{i} [label={}, fontcolor=\"#{ink}\"];",
            quoted(&underline.label)
        );
        for word in underline.words.iter().filter(|&&word| word < sentence.words.len()) {
            _ = writeln!(out, "  p{part}w{word} -> p{part}u{i} [color=\"#{ink}\"];");
        }
    }
}

fn write_graph(graph: &Graph, part: usize, out: &mut String) {
    for (i, vertex) in
        graph.vertices.iter().enumerate().filter(|(_, vertex)| vertex.tone != Tone::Hidden)
    {
        _ = writeln!(
            out,
            "  p{part}v{i} [label={}, shape=ellipse, peripheries={}{}];",
            quoted(&crossed(&vertex.label, vertex.tone)),
            1 + u8::from(vertex.accepting),
            painted(Look::new(vertex.tone, vertex.colour))
        );
    }
    for (i, edge) in
        graph.edges.iter().enumerate().filter(|(_, hyperedge)| hyperedge.tone != Tone::Hidden)
    {
        _ = writeln!(
            out,
            "  p{part}e{i} [label={}, shape=box, width=0, height=0{}];",
            quoted(&crossed(&edge.label, edge.tone)),
            painted(Look::new(edge.tone, None))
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
