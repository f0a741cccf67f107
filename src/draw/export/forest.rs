//! A figure for LaTeX's `forest` package, with TikZ for what is not a tree.

use std::fmt::Write;

use super::content::{
    Line, Look, crossed, ends, lines, link_ink, node_name, shown_as, visible_pieces,
};
use super::hex;
use super::latex::{definitions, latex};
use super::tikz::tikz;
use crate::collections::{HashSet, IndexSet};
use crate::draw::figure::Arcs;
use crate::draw::metrics::Subscripts;
use crate::draw::pieces::Piece;
use crate::draw::scene::Ink;
use crate::draw::{Colour, Edge, Figure, Form, Graph, Link, Mark, Part, Picture, Sentence, Tone};
use crate::tree::{NodeId, Visit};

/// Arcs over words are broken into lines that fit a page.
const LINE_OF_PRINT: f32 = 570.0;

pub(crate) fn forest(figure: &Figure) -> String {
    let mut writer = Writer { words_on_baseline: figure.words_on_baseline, ..Writer::default() };
    let mut first = 0;
    for (i, row) in figure.rows.iter().enumerate() {
        writer.body.push_str(if i > 0 { "\n\\bigskip\n\n" } else { "" });
        let parts: Vec<(usize, &Part)> = (first..).zip(row).collect();
        first += row.len();
        let tie = |link: &Link| Some((ends(&parts, link)?, link.colour));
        let ties: Vec<Tie> = figure.links.iter().filter_map(tie).collect();
        if ties.is_empty() {
            for (i, &(number, part)) in parts.iter().enumerate() {
                writer.body.push_str(if i > 0 { "\\quad\n" } else { "" });
                writer.part = number;
                writer.write_part(part);
            }
        } else {
            writer.write_tied(&parts, &ties);
        }
    }

    let mut out = String::from("% Needs \\usepackage{forest}.\n") + &definitions(&writer.body);
    for hex in &writer.colours {
        _ = writeln!(out, "\\definecolor{{treelab{hex}}}{{HTML}}{{{}}}%", hex.to_ascii_uppercase());
    }
    out + &writer.body
}

/// A line from one tree to another, by the names of its ends.
type Tie = ((String, String), Option<Colour>);

#[derive(Default)]
struct Writer {
    body: String,
    colours: IndexSet<&'static str>,
    words_on_baseline: bool,
    /// The number of the part that is being written.
    part: usize,
}

impl Writer {
    /// Forest cannot pass on a colour with commas in it, so each gets a name.
    fn colour(&mut self, ink: Ink) -> String {
        self.colours.insert(hex(ink));
        format!("treelab{}", hex(ink))
    }

    fn options(&mut self, Look { fill, outline, text }: Look) -> Vec<String> {
        let mut options = Vec::new();
        for (key, ink) in [("fill", fill), ("draw", outline), ("text", text)] {
            options.extend(ink.map(|ink| format!("{key}={}", self.colour(ink))));
        }
        options.extend(fill.or(outline).map(|_| "rounded corners".into()));
        options
    }

    /// Small print and tables show a tone by the colour of their text.
    fn toned(&mut self, text: &str, subscripts: Subscripts, tone: Tone) -> String {
        let (text, look) = (latex(&crossed(text, tone), subscripts), Look::new(tone, None));
        let text = if tone == Tone::Current { format!("\\textbf{{{text}}}") } else { text };
        match look.outline.or(look.text) {
            Some(ink) => format!("\\textcolor{{{}}}{{{text}}}", self.colour(ink)),
            None => text,
        }
    }

    fn write_part(&mut self, part: &Part) {
        match part {
            Part::Tree(picture) => self.write_picture(picture),
            Part::Graph(graph, _) => self.write_graph(graph),
            Part::Words(sentence) => {
                self.body.push_str("\\begin{tikzpicture}[baseline]\n\\coordinate (w);\n");
                self.write_words(sentence);
                self.body.push_str("\\end{tikzpicture}\n");
            }
            Part::Sign(lines) if lines.contains('\n') => {
                let lines = lines
                    .lines()
                    .map(|line| format!("{{{}}}", latex(line, Subscripts::AfterGreek)));
                _ = writeln!(
                    self.body,
                    "\\shortstack[l]{{{}}}",
                    Vec::from_iter(lines).join("\\\\")
                );
            }
            Part::Sign(sign) => _ = writeln!(self.body, "{}", latex(sign, Subscripts::AfterGreek)),
        }
    }

    fn write_picture(&mut self, picture: &Picture) {
        if let Some(arcs) = &picture.arcs {
            let mut picture = picture.clone();
            picture.arcs = Some(Arcs { line_width: LINE_OF_PRINT, ..arcs.clone() });
            let drawing = tikz(&Figure::of(picture).scene(), |ink| self.colour(ink));
            return self.body.push_str(&drawing);
        }
        self.body.push_str("\\begin{forest}\n");
        self.write_tree(picture, false);
        self.write_additions(picture, "current bounding box");
        self.body.push_str("\\end{forest}\n");
    }

    /// Lines can join only the nodes of one forest, so the row's trees hang from an unseen root.
    fn write_tied(&mut self, parts: &[(usize, &Part)], ties: &[Tie]) {
        self.body
            .push_str("\\begin{forest}\n[, phantom, s sep=1.5em, for children={fit=rectangle}\n");
        for &(number, part) in parts {
            self.part = number;
            match part {
                Part::Tree(picture) => self.write_tree(picture, true),
                Part::Sign(sign) => {
                    _ = writeln!(self.body, "[{{{}}}]", latex(sign, Subscripts::AfterGreek))
                }
                Part::Graph(..) | Part::Words(_) => debug_assert!(false, "only trees are linked"),
            }
        }
        self.body.push_str("]\n");
        for &(number, part) in parts {
            if let Part::Tree(picture) = part {
                self.part = number;
                self.write_additions(picture, &node_name(number, NodeId::ROOT));
            }
        }
        for ((from, to), colour) in ties {
            let ink = self.colour(link_ink(*colour));
            _ = writeln!(
                self.body,
                "\\draw[dashed, {ink}] ({from}.south) to[out=-90, in=-90, looseness=0.6] ({to}.south);"
            );
        }
        self.body.push_str("\\end{forest}\n");
    }

    fn write_tree(&mut self, picture: &Picture, names_all: bool) {
        let pieces = visible_pieces(picture);
        let bridges = pieces.iter().filter_map(|piece| Some([piece.above?, piece.top]));
        let bridged: HashSet<NodeId> = bridges.flatten().collect();
        let mut depth = 0usize;
        for visit in picture.nodes.walk(NodeId::ROOT) {
            match visit {
                Visit::Enter(node) => {
                    // Indentation stops growing, or a deep chain would take quadratic space.
                    let (start, indent) = (if depth > 0 { "\n" } else { "" }, 2 * depth.min(20));
                    _ = write!(self.body, "{start}{:indent$}[", "");
                    let is_named =
                        names_all || picture.sentence.is_some() || bridged.contains(&node);
                    self.write_node(picture, &pieces, node, is_named);
                    depth += 1;
                }
                Visit::Leave(_) => {
                    depth -= 1;
                    self.body.push(']');
                }
            }
        }
        self.body.push('\n');
    }

    /// What TikZ draws once the tree is laid out. The title goes over the node `top`.
    fn write_additions(&mut self, picture: &Picture, top: &str) {
        for piece in visible_pieces(picture) {
            if let Some(above) = piece.above {
                self.write_bridge(picture, above, &piece);
            }
        }
        if let Some(sentence) = &picture.sentence {
            self.write_linked_words(picture, sentence);
        }
        if !picture.title.is_empty() {
            let title = latex(&picture.title, Subscripts::AfterGreek);
            _ = writeln!(self.body, "\\node[above, font=\\small] at ({top}.north) {{{title}}};");
        }
    }

    fn write_node(&mut self, picture: &Picture, pieces: &[Piece], node: NodeId, is_named: bool) {
        let mark = &picture.nodes.label(node).mark;
        let mut options = Vec::from_iter((node == NodeId::ROOT).then(|| "baseline".to_owned()));
        options.extend(self.options(Look::of_node(picture, node)));
        if mark.tone == Tone::Hidden {
            options.push("phantom".into());
        }
        match mark.edge {
            Edge::Solid => {}
            Edge::Dashed => options.push("edge=dashed".into()),
            Edge::Cut => options.push(format!("edge={{-|, thick, {}}}", self.colour(Ink::Bad))),
        }
        if is_named {
            options.push(format!("name={}", node_name(self.part, node)));
        }
        if (self.words_on_baseline || picture.sentence.is_some()) && picture.nodes.is_leaf(node) {
            options.push("tier=words".into());
        }
        if !mark.edge_label.is_empty() {
            let text = latex(&mark.edge_label, Subscripts::AfterGreek);
            options.push(format!(
                "edge label={{node[midway, fill=white, inner sep=1pt, font=\\scriptsize] {{{text}}}}}"
            ));
        }
        // Small print goes below the label and inside the node, so that forest leaves room for it.
        let (mut content, lines) = (label(mark), lines(picture, pieces, node));
        if !lines.is_empty() {
            options.push("align=center, base=top".into());
        }
        for line in lines {
            let line = match line {
                Line::Tab(tab) => format!("\\textbf{{{}}}", latex(&tab, Subscripts::AfterGreek)),
                Line::Note(note, tone) => self.toned(&note, Subscripts::AfterLetter, tone),
            };
            _ = write!(content, "\\\\{{\\scriptsize {line}}}");
        }
        _ = write!(self.body, "{{{content}}}");
        for option in options {
            _ = write!(self.body, ", {option}");
        }
    }

    /// Bows out on the side of the gap where the lower piece hangs.
    fn write_bridge(&mut self, picture: &Picture, above: NodeId, piece: &Piece) {
        let siblings =
            picture.nodes.parent(piece.top).map_or(1, |node| picture.nodes.children(node).len());
        let is_left = 2 * picture.nodes.position(piece.top) < siblings;
        let (side, bend) = if is_left { ("west", "right") } else { ("east", "left") };
        let ink = self.colour(Ink::Strong(piece.region.colour));
        let (from, to) = (node_name(self.part, above), node_name(self.part, piece.top));
        _ = writeln!(
            self.body,
            "\\draw[dashed, thick, {ink}] ({from}.{side}) to[bend {bend}=45] ({to}.{side});"
        );
    }

    fn write_linked_words(&mut self, picture: &Picture, sentence: &Sentence) {
        self.body
            .push_str("\\coordinate (w) at ([yshift=-1.4cm]current bounding box.south west);\n");
        self.write_words(sentence);
        for link in sentence.links.iter().filter(|link| link.word < sentence.words.len()) {
            let Some(shown) = shown_as(picture, link.node) else { continue };
            let (from, ink) = (node_name(self.part, shown), self.colour(link_ink(link.colour)));
            _ = writeln!(
                self.body,
                "\\draw[dashed, {ink}] ({from}.south) to[out=-90, in=90] (w{}.north);",
                link.word
            );
        }
    }

    /// From the coordinate `w` on, with their underlines.
    fn write_words(&mut self, sentence: &Sentence) {
        for (i, word) in sentence.words.iter().enumerate() {
            let after = if i == 0 { "w".into() } else { format!("w{}.base east", i - 1) };
            let mut options = vec!["anchor=base west".into()];
            options.extend(self.options(Look::of_word(word)));
            options.extend((word.tone == Tone::Hidden).then(|| "opacity=0".into()));
            let (options, text) = (options.join(", "), label(word));
            _ = writeln!(self.body, "\\node[{options}] (w{i}) at ({after}) {{\\strut {text}}};");
        }
        // How many underlines each word has under it so far.
        let mut lanes = vec![0; sentence.words.len()];
        for underline in &sentence.underlines {
            let words =
                &underline.words[..underline.words.partition_point(|&word| word < lanes.len())];
            let (Some(&first), Some(&last)) = (words.first(), words.last()) else { continue };
            let lane = lanes[first..=last].iter().copied().max().unwrap_or(0);
            lanes[first..=last].fill(lane + 1);
            let (ink, drop) = (self.colour(Ink::Strong(underline.colour)), 2 + 11 * lane);
            let line = |from: usize, to: usize| {
                format!(
                    "([shift={{(2pt,-{drop}pt)}}]w{from}.south west) -- ([shift={{(-2pt,-{drop}pt)}}]w{to}.south east)"
                )
            };
            _ = writeln!(
                self.body,
                "\\draw[dotted, {ink}] {} node[at start, below right, inner sep=1pt, font=\\scriptsize] {{{}}};",
                line(first, last),
                latex(&underline.label, Subscripts::AfterGreek)
            );
            for run in words.chunk_by(|a, b| a + 1 == *b) {
                _ = writeln!(
                    self.body,
                    "\\draw[very thick, {ink}] {};",
                    line(run[0], run[run.len() - 1])
                );
            }
        }
    }

    /// Forest draws only trees, so a state graph becomes its states and its table of transitions.
    fn write_graph(&mut self, graph: &Graph) {
        let mut listed = Vec::new();
        for vertex in graph.vertices.iter().filter(|vertex| vertex.tone != Tone::Hidden) {
            let mut name = self.toned(&vertex.label, Subscripts::AfterLetter, vertex.tone);
            if vertex.accepting {
                name = format!("\\underline{{{name}}}");
            }
            if let Some(colour) = vertex.colour {
                name = format!("\\colorbox{{{}}}{{{name}}}", self.colour(Ink::Soft(colour)));
            }
            listed.push(name);
        }
        _ = writeln!(
            self.body,
            "\\begin{{tabular}}{{@{{}}p{{0.9\\linewidth}}@{{}}}}\nStates, the final ones underlined: {} \\\\[1ex]",
            listed.join(", ")
        );
        self.body.push_str("\\begin{tabular}{r@{ $\\to$ }l}\n");
        for edge in graph.edges.iter().filter(|edge| edge.tone != Tone::Hidden) {
            let state = |&vertex: &usize| graph.vertices[vertex].label.as_str();
            let sources = Vec::from_iter(edge.sources.iter().map(state)).join(", ");
            let sources = if edge.sources.is_empty() { sources } else { format!("({sources})") };
            let symbol = self.toned(&edge.label, Subscripts::AfterGreek, edge.tone);
            let [sources, target] =
                [&sources, state(&edge.target)].map(|text| latex(text, Subscripts::AfterLetter));
            _ = writeln!(self.body, "{{{symbol}}}{sources} & {target} \\\\");
        }
        self.body.push_str("\\end{tabular}\n\\end{tabular}\n");
    }
}

fn label(mark: &Mark) -> String {
    latex(
        &crossed(&mark.text(), mark.tone),
        if mark.form == Form::Symbol { Subscripts::AfterGreek } else { Subscripts::AfterLetter },
    )
}
