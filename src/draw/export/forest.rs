use std::fmt::Write;

use super::{hex, node_inks, region_tab, visible_notes};
use crate::collections::IndexSet;
use crate::draw::metrics::{Subscripts, is_right_to_left, runs};
use crate::draw::scene::Ink;
use crate::draw::{Edge, Figure, Form, Graph, Mark, Part, Picture, Sentence, Tone};
use crate::tree::{NodeId, Visit};

pub(crate) fn forest(figure: &Figure) -> String {
    let mut body = String::new();
    for (i, row) in figure.rows.iter().enumerate() {
        body.push_str(if i > 0 { "\n\\bigskip\n\n" } else { "" });
        for (i, part) in row.iter().enumerate() {
            body.push_str(if i > 0 { "\\quad\n" } else { "" });
            match part {
                Part::Tree(picture) => write_picture(picture, figure.words_on_baseline, &mut body),
                Part::Graph(graph, _) => write_graph(graph, &mut body),
                Part::Words(sentence) => _ = writeln!(body, "{}", words(sentence)),
                Part::Sign(sign) => _ = writeln!(body, "{}", latex(sign, Subscripts::AfterGreek)),
            }
        }
    }
    let mut out = String::from("% Needs \\usepackage{forest}.\n");
    if body.contains("\\treelabscript") {
        out.push_str(
            "% Some labels need XeLaTeX or LuaLaTeX and a font for their script. Choose it with, for example,\n\
             % \\newcommand{\\treelabscript}[2]{{\\fontspec{Noto Sans CJK KR}#2}}; #1 is ltr or rtl.\n\
             \\providecommand{\\treelabscript}[2]{#2}\n",
        );
    }
    define_colours(figure, &mut out);
    out + &body
}

/// Forest cannot pass on a colour with commas in it, so each gets a name.
fn colour(ink: Ink) -> String {
    format!("treelab{}", hex(ink))
}

fn define_colours(figure: &Figure, out: &mut String) {
    let pictures = figure
        .rows
        .iter()
        .flatten()
        .filter_map(|part| if let Part::Tree(picture) = part { Some(picture) } else { None });
    let inks = pictures.flat_map(|picture| {
        picture.nodes.nodes().map(|node| node_inks(picture, &picture.nodes.label(node).mark))
    });
    let used: IndexSet<&str> =
        inks.flat_map(|(fill, outline)| fill.into_iter().chain(outline)).map(hex).collect();
    for hex in used {
        _ = writeln!(out, "\\definecolor{{treelab{hex}}}{{HTML}}{{{}}}%", hex.to_uppercase());
    }
}

fn write_picture(picture: &Picture, words_on_baseline: bool, out: &mut String) {
    out.push_str("\\begin{forest}\n");
    let mut depth = 0usize;
    for visit in picture.nodes.walk(NodeId::ROOT) {
        match visit {
            Visit::Enter(node) => {
                // Indentation stops growing, or a deep chain would take quadratic space.
                _ = write!(
                    out,
                    "{}{:indent$}[",
                    if depth > 0 { "\n" } else { "" },
                    "",
                    indent = 2 * depth.min(20)
                );
                write_node(picture, node, words_on_baseline, out);
                depth += 1;
            }
            Visit::Leave(_) => {
                depth -= 1;
                out.push(']');
            }
        }
    }
    out.push('\n');
    if let Some(sentence) = &picture.sentence {
        write_linked_words(picture, sentence, out);
    }
    if !picture.title.is_empty() {
        _ = writeln!(
            out,
            "\\node[above, font=\\small] at (current bounding box.north) {{{}}};",
            latex(&picture.title, Subscripts::AfterGreek)
        );
    }
    out.push_str("\\end{forest}\n");
}

fn write_node(picture: &Picture, node: NodeId, words_on_baseline: bool, out: &mut String) {
    let mark = &picture.nodes.label(node).mark;
    _ = write!(out, "{{{}}}", label(mark));
    let (fill, outline) = node_inks(picture, mark);
    let mut options = Vec::from_iter((node == NodeId::ROOT).then(|| "baseline".to_owned()));
    options.extend(fill.map(|ink| format!("fill={}", colour(ink))));
    options.extend(outline.map(|ink| format!("draw={}", colour(ink))));
    options.extend(fill.or(outline).map(|_| "rounded corners".into()));
    options.extend((mark.tone == Tone::Hidden).then(|| "phantom".into()));
    options.extend((mark.edge != Edge::Solid).then(|| "edge=dashed".into()));
    options.extend(
        picture
            .sentence
            .as_ref()
            .map(|_| format!("name=n{}", picture.nodes.label(node).node.index())),
    );
    options.extend((words_on_baseline && picture.nodes.is_leaf(node)).then(|| "tier=words".into()));
    if !mark.edge_label.is_empty() {
        let text = latex(&mark.edge_label, Subscripts::AfterGreek);
        options.push(format!(
            "edge label={{node[midway, fill=white, inner sep=1pt, font=\\scriptsize] {{{text}}}}}"
        ));
    }
    let mut lines: Vec<String> = Vec::from_iter(
        region_tab(picture, node)
            .map(|tab| format!("\\textbf{{{}}}", latex(&tab, Subscripts::AfterGreek))),
    );
    lines.extend(visible_notes(mark).map(|note| {
        let text = latex(format!("{} {}", note.text, note.detail).trim(), Subscripts::AfterLetter);
        if note.tone == Tone::Struck {
            format!("\\textcolor{{gray}}{{$\\times$ {text}}}")
        } else {
            text
        }
    }));
    if !lines.is_empty() {
        // Below the label and inside the node, so that forest leaves room for them.
        out.pop();
        for line in lines {
            _ = write!(out, "\\\\{{\\scriptsize {line}}}");
        }
        out.push('}');
        options.push("align=center, base=top".into());
    }
    for option in options {
        _ = write!(out, ", {option}");
    }
}

fn write_linked_words(picture: &Picture, sentence: &Sentence, out: &mut String) {
    out.push_str("\\coordinate (w) at ([yshift=-1.4cm]current bounding box.south west);\n");
    for (i, word) in sentence.words.iter().enumerate() {
        let after = if i == 0 { "w".into() } else { format!("w{}.base east", i - 1) };
        _ = writeln!(
            out,
            "\\node[anchor=base west] (w{i}) at ({after}) {{\\strut {}}};",
            label(word)
        );
    }
    let is_shown =
        |node| picture.nodes.nodes().any(|shown| picture.nodes.label(shown).node == node);
    for link in
        sentence.links.iter().filter(|link| link.word < sentence.words.len() && is_shown(link.node))
    {
        _ = writeln!(
            out,
            "\\draw[dashed, gray] (n{}.south) to[out=-90, in=90] (w{}.north);",
            link.node.index(),
            link.word
        );
    }
}

fn words(sentence: &Sentence) -> String {
    sentence.words.iter().map(label).collect::<Vec<_>>().join(" ")
}

/// Forest draws only trees, so a state graph becomes its table of transitions.
fn write_graph(graph: &Graph, out: &mut String) {
    let state = |&vertex: &usize| {
        let name = latex(&graph.vertices[vertex].label, Subscripts::AfterLetter);
        if graph.vertices[vertex].accepting { format!("\\underline{{{name}}}") } else { name }
    };
    out.push_str("\\begin{tabular}{r@{ $\\to$ }l}\n");
    for edge in &graph.edges {
        let sources: Vec<_> = edge.sources.iter().map(state).collect();
        let sources =
            if sources.is_empty() { String::new() } else { format!("({})", sources.join(", ")) };
        _ = writeln!(
            out,
            "{{{}}}{sources} & {} \\\\",
            latex(&edge.label, Subscripts::AfterGreek),
            state(&edge.target)
        );
    }
    out.push_str("\\end{tabular}\n");
}

fn label(mark: &Mark) -> String {
    latex(
        &mark.label,
        if mark.form == Form::Symbol { Subscripts::AfterGreek } else { Subscripts::AfterLetter },
    )
}

/// Text that any LaTeX engine sets as it is, but for scripts that need a font of their own.
fn latex(text: &str, subscripts: Subscripts) -> String {
    let mut out = String::new();
    for (run, lowered) in runs(text, subscripts) {
        if lowered {
            _ = write!(out, "\\textsubscript{{{run}}}");
            continue;
        }
        let chars: Vec<char> = run.chars().collect();
        let is_foreign = |c: &char| *c > 'ſ' && command(*c).is_none();
        for piece in chars.chunk_by(|a, b| is_foreign(a) == is_foreign(b)) {
            if is_foreign(&piece[0]) {
                let direction =
                    if piece.iter().copied().any(is_right_to_left) { "rtl" } else { "ltr" };
                _ = write!(out, "\\treelabscript{{{direction}}}{{{}}}", String::from_iter(piece));
                continue;
            }
            for &c in piece {
                match command(c) {
                    Some(command) => out.push_str(&command),
                    None => out.push(if c.is_control() { ' ' } else { c }),
                }
            }
        }
    }
    out
}

fn command(c: char) -> Option<String> {
    const GREEK: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho varsigma sigma tau upsilon varphi chi psi omega";
    let math = |name: &str| format!("\\ensuremath{{\\{name}}}");
    Some(match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        // Braces keep these from forming ligatures or being read by forest.
        '[' | ']' | '-' | '`' | '\'' | '!' | '?' => format!("{{{c}}}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '"' => "\\texttt{\\char34}".into(),
        '…' => "\\dots{}".into(),
        '‘' | '’' | '“' | '”' | '–' | '—' => c.into(),
        'α'..='ω' => math(GREEK.split(' ').nth(c as usize - 'α' as usize)?),
        _ => math(match c {
            '↓' => "downarrow",
            '↑' => "uparrow",
            '→' => "rightarrow",
            '←' => "leftarrow",
            '↔' => "leftrightarrow",
            '↦' => "mapsto",
            '⇒' => "Rightarrow",
            '⟨' => "langle",
            '⟩' => "rangle",
            '∅' => "emptyset",
            '≠' => "neq",
            '∘' => "circ",
            '∼' => "sim",
            '□' => "diamond",
            '✓' => "surd",
            '✗' => "times",
            '′' => "mathord{'}",
            'Σ' => "Sigma",
            'Δ' => "Delta",
            'Γ' => "Gamma",
            _ => return None,
        }),
    })
}
