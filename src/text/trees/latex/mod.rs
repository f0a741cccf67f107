//! Trees in LaTeX: `[S [NP [two owls, roof]]]` for `forest`, and `\Tree [.S [.NP bees ] ]` for `qtree`.

pub(crate) mod letters;

use super::{Found, Nodes, Notation};
use crate::text::{Diagnostic, Span};
use crate::tree::{Label, NodeId, Tree};
use letters::plain;

const BEGIN: &str = "\\begin{forest}";
const END: &str = "\\end{forest}";

/// The notation of the tree that a command opens at the start of `text`.
pub(super) fn opening(text: &str) -> Option<Notation> {
    let after = |command| Some(text.strip_prefix(command)?.trim_start());
    if text.starts_with(BEGIN) || after("\\Forest").is_some_and(|rest| rest.starts_with(['{', '*']))
    {
        Some(Notation::Forest)
    } else {
        after("\\Tree")
            .filter(|rest| rest.is_empty() || rest.starts_with(['[', '%']))
            .map(|_| Notation::Qtree)
    }
}

pub(super) fn is_bare_qtree(line: &str) -> bool {
    line.strip_prefix("[.")
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_alphabetic() || "{\\$".contains(c)))
}

/// Whether the square brackets of `line` hold one of forest's options, which would be read as words.
pub(super) fn has_forest_option(line: &str) -> bool {
    const OPTIONS: [&str; 8] =
        ["roof]", "triangle]", "baseline", "phantom", "tier=", "name=", "edge", "for tree"];
    let mut commas =
        line.match_indices(',').filter(|&(at, _)| !line[..at].ends_with([' ', '[', '"']));
    !line.contains('"')
        && commas.any(|(at, _)| {
            OPTIONS.iter().any(|option| line[at + 1..].trim_start().starts_with(option))
        })
}

/// Whether `line` starts with a command that only a document would.
pub(super) fn starts_command(line: &str) -> bool {
    const BARE: [&str; 12] = [
        "ex",
        "pex",
        "item",
        "a",
        "centering",
        "noindent",
        "quad",
        "bigskip",
        "medskip",
        "Tree",
        "Forest",
        "documentclass",
    ];
    let Some(command) = line.strip_prefix('\\') else { return false };
    let after = command.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let name = &command[..command.len() - after.len()];
    !name.is_empty() && after.starts_with(['{', '[', '*'])
        || BARE.contains(&name) && !after.starts_with('(')
}

/// Where the first tree of `line` starts.
pub(super) fn find(line: &str) -> Option<usize> {
    signs(line).find(|&(at, c, _)| c == '\\' && opening(&line[at..]).is_some()).map(|(at, _, _)| at)
}

/// Where the tree after the one that starts `text` does.
pub(super) fn next_tree(text: &str) -> Option<usize> {
    text.match_indices('\\').map(|(at, _)| at).find(|&at| at > 0 && opening(&text[at..]).is_some())
}

/// The characters of `text` that are not in a comment or escaped, each with its offset and with how
/// many braces are open round it.
fn signs(text: &str) -> impl Iterator<Item = (usize, char, usize)> {
    let (mut chars, mut depth) = (text.char_indices(), 0_usize);
    std::iter::from_fn(move || {
        let (mut at, mut c) = chars.next()?;
        match c {
            '%' => (at, c) = chars.find(|&(_, c)| c == '\n')?,
            '\\' => _ = chars.next(),
            '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth += usize::from(c == '{');
        Some((at, c, depth - usize::from(c == '{')))
    })
}

/// Of the tree that starts `text`, with its command or environment, if it ends before the next one.
pub(super) fn length(text: &str) -> Option<usize> {
    let mut own = signs(text)
        .take_while(|&(at, c, _)| at == 0 || c != '\\' || opening(&text[at..]).is_none());
    if text.starts_with(BEGIN) {
        return own
            .find(|&(at, c, _)| c == '\\' && text[at..].starts_with(END))
            .map(|(at, _, _)| at + END.len());
    } else if text.starts_with("\\Forest") {
        return own.find(|&(_, c, depth)| c == '}' && depth == 0).map(|(at, _, _)| at + 1);
    }
    let mut open = 0;
    let (last, ..) = own.filter(|&(_, _, depth)| depth == 0).find(|&(_, c, _)| {
        open += i64::from(c == '[') - i64::from(c == ']');
        c == ']' && open <= 0
    })?;
    let is_labelled = text[last + 1..].strip_prefix('.').is_some_and(|rest| word_length(rest) > 0);
    Some(last + 1 + if is_labelled { word_length(&text[last + 1..]) } else { 0 })
}

/// The offset of the first of `marks` that is outside braces, or else of the end.
fn until(text: &str, is_mark: impl Fn(char) -> bool) -> usize {
    signs(text).find(|&(_, c, depth)| depth == 0 && is_mark(c)).map_or(text.len(), |(at, _, _)| at)
}

fn word_length(text: &str) -> usize {
    until(text, |c| c.is_whitespace() || c == '[' || c == ']')
}

/// The tree, and where each label is written.
pub(super) fn read(
    text: &str,
    span: Span,
    notation: Notation,
) -> Result<(Tree, Vec<Span>), Diagnostic> {
    let own = &text[span.range()];
    let inside = match own.strip_prefix("\\Forest") {
        Some(rest) => rest.trim_start().trim_start_matches('*').trim_start_matches('{'),
        None => own,
    };
    let first = inside[until(inside, |c| c == '[')..].trim_end_matches(END);
    let mut reader = Reader {
        text,
        rest: first,
        nodes: Nodes::keeping_spans(),
        open: Vec::new(),
        late_labels: Vec::new(),
    };
    if first.is_empty() {
        return Err(Diagnostic::error(
            span,
            "there is no tree here",
            "write one such as [S [NP] [VP]]",
        ));
    }
    let step = if opening(own).unwrap_or(notation) == Notation::Qtree {
        Reader::qtree
    } else {
        Reader::forest
    };
    while reader.nodes.builder.node_count() == 0 || reader.nodes.builder.depth() > 0 {
        if reader.rest.is_empty() {
            let place = Span::of(&first[..1], text);
            return Err(Diagnostic::error(place, "this `[` is never closed", "add a `]`"));
        }
        step(&mut reader)?;
    }
    let stray = &reader.rest[until(reader.rest, |c| c == ']')..];
    if !stray.is_empty() && !reader.rest[..reader.rest.len() - stray.len()].contains('[') {
        return Err(crate::text::faults::closes_nothing(text, Span::of(stray, text).start));
    }
    let (mut tree, mut spans) =
        (reader.nodes.builder.finish(), reader.nodes.spans.unwrap_or_default());
    for (node, written) in reader.late_labels {
        (*tree.label_mut(node), spans[node.index()]) = (label(written), Span::of(written, text));
    }
    Ok((tree, spans))
}

/// `verbatim` with the labels of `new`, if that has the shape of the tree that was `found` in `text`.
pub(super) fn relabelled([text, verbatim]: [&str; 2], found: Found, new: &Tree) -> Option<String> {
    let (old, spans) =
        read(text, found.span, found.notation).ok().filter(|(tree, _)| **tree == **new)?;
    let mut changed =
        Vec::from_iter(new.nodes().filter(|&node| old.label(node) != new.label(node)));
    changed.sort_by_cached_key(|node| spans[node.index()].start);
    let (mut out, mut copied) = (String::new(), 0);
    for node in changed {
        out.extend([
            &verbatim[copied..spans[node.index()].start],
            &letters::escaped(new.label(node)),
        ]);
        copied = spans[node.index()].end;
    }
    Some(out + &verbatim[copied..])
}

fn label(written: &str) -> Label {
    plain(written).into()
}

struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    nodes: Nodes,
    open: Vec<NodeId>,
    /// Those that qtree has after the closing bracket.
    late_labels: Vec<(NodeId, &'a str)>,
}

impl<'a> Reader<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length.min(self.rest.len()));
        taken
    }

    fn add(&mut self, written: &str, opens: bool) -> Result<(), Diagnostic> {
        self.open.extend(opens.then(|| NodeId::new(self.nodes.builder.node_count())));
        self.nodes.add(label(written), Span::of(written, self.text), opens)
    }

    fn close(&mut self) -> Option<NodeId> {
        self.nodes.builder.close();
        self.open.pop()
    }

    /// Reads one bracket, and passes the options or drawing commands before the next.
    fn forest(&mut self) -> Result<(), Diagnostic> {
        if self.take(1) == "[" {
            let content = self.take(until(self.rest, |c| matches!(c, ',' | '[' | ']')));
            self.add(content.trim(), true)?;
        } else {
            self.close();
        }
        if !self.open.is_empty() {
            self.take(until(self.rest, |c| c == '[' || c == ']'));
        }
        Ok(())
    }

    /// Reads one bracket or word.
    fn qtree(&mut self) -> Result<(), Diagnostic> {
        self.take(until(self.rest, |c| !c.is_whitespace()));
        if self.rest.starts_with(['[', ']']) {
            let opens = self.take(1) == "[";
            let is_labelled = self.rest.starts_with('.');
            self.take(usize::from(is_labelled));
            let written = if is_labelled { self.qtree_word() } else { self.take(0) };
            if opens {
                return self.add(written, true);
            }
            let closed = self.close().filter(|_| !written.is_empty());
            self.late_labels.extend(closed.map(|node| (node, written)));
        } else if self.rest.starts_with("\\edge") {
            self.take(until(self.rest, |c| c == ';') + 1);
        } else if self.rest.starts_with("\\qroof") {
            let (word, end) = (self.rest, until(self.rest, |c| c == '}') + 1);
            self.take(end + usize::from(word.get(end..).is_some_and(|rest| rest.starts_with('.'))));
            let category = self.qtree_word();
            self.add(category, true)?;
            self.add(&word["\\qroof".len()..end.min(word.len())], false)?;
            self.close();
        } else {
            // A word that starts with `!` is a command about the layout.
            let word = self.qtree_word();
            if !word.is_empty() && !word.starts_with("!\\") && !word.starts_with("!{") {
                self.add(word, false)?;
            }
        }
        Ok(())
    }

    /// With tikz-qtree, that may be `\node(name){word};`.
    fn qtree_word(&mut self) -> &'a str {
        if !self.rest.starts_with("\\node") {
            return self.take(word_length(self.rest));
        }
        let command = self.take(until(self.rest, |c| c == ';') + 1).trim_end_matches([';', ' ']);
        let braces = signs(command).filter(|&(_, c, depth)| c == '{' && depth == 0);
        &command[braces.last().map_or(0, |(at, _, _)| at)..]
    }
}
