use std::fmt::Write;

use super::{TreeFormat, brackets, labels};
use crate::text::is_space;
use crate::tree::{NodeId, Tree, Visit};

/// The tree as text that reads back as the same tree: one line, except in CoNLL-U.
pub fn write_tree(tree: &Tree, format: TreeFormat) -> String {
    write_subtree(tree, NodeId::ROOT, format)
}

pub(crate) fn write_subtree(tree: &Tree, top: NodeId, format: TreeFormat) -> String {
    if format == TreeFormat::Conllu {
        return write_conllu(tree, top);
    }
    let (open, close) = brackets::pair(format);
    let mut out = String::new();
    // The reader takes one unlabelled pair off a lone subtree, so give it one to take.
    let needs_outer_pair = format != TreeFormat::Terms
        && tree.label(top).is_empty()
        && matches!(*tree.children(top), [only] if !tree.is_leaf(only));
    out.extend(needs_outer_pair.then_some(open));
    for visit in tree.walk(top) {
        match visit {
            Visit::Enter(node) => {
                let (label, is_leaf) = (tree.label(node), tree.is_leaf(node));
                let follows_label = format != TreeFormat::Terms
                    && (is_leaf
                        || tree.parent(node).is_some_and(|parent| !tree.label(parent).is_empty()));
                if node != top && (follows_label || tree.position(node) > 0) {
                    out.push(' ');
                }
                if format != TreeFormat::Terms && !is_leaf {
                    out.push(open);
                }
                let is_headless = label.is_empty()
                    && format != TreeFormat::Terms
                    && tree.children(node).first().is_some_and(|&first| !tree.is_leaf(first));
                let position = match tree.parent(node).filter(|_| node != top) {
                    None if is_leaf || format == TreeFormat::Terms => Position::LineStart,
                    Some(parent) if is_leaf && tree.children(parent).len() == 1 => {
                        Position::OnlyChild
                    }
                    _ if is_leaf => Position::Child,
                    _ => Position::Head,
                };
                if !is_headless {
                    write_label(label, format, position, &mut out);
                }
                if format == TreeFormat::Terms && !is_leaf {
                    out.push(open);
                }
            }
            Visit::Leave(node) if !tree.is_leaf(node) => out.push(close),
            Visit::Leave(_) => {}
        }
    }
    out.extend(needs_outer_pair.then_some(close));
    out
}

/// Where a label stands, as far as its spelling depends on that.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Position {
    /// There it is read as a term, or as the start of one.
    LineStart,
    /// After an opening bracket.
    Head,
    OnlyChild,
    Child,
}

/// Writes `label` in quotes only if it would not read back without them.
pub(crate) fn write_label(label: &str, format: TreeFormat, position: Position, out: &mut String) {
    let format = if position == Position::LineStart { TreeFormat::Terms } else { format };
    let is_spaced_word = format != TreeFormat::Terms
        && position != Position::Head
        && brackets::spaced_word(label, position == Position::OnlyChild) == Some(label);
    let needs_quotes = match position {
        Position::LineStart => labels::can_need_quotes(label, format),
        _ if is_spaced_word => labels::needs_quotes(
            &label.replace(|c: char| is_space(c) && !c.is_ascii(), "x"),
            format,
        ),
        _ => labels::needs_quotes(label, format),
    };
    if needs_quotes { labels::write_quoted(label, format, out) } else { out.push_str(label) }
}

fn write_conllu(tree: &Tree, top: NodeId) -> String {
    let number = |node: NodeId| node.index() - top.index() + 1;
    let mut out = String::new();
    for node in tree.descendants(top) {
        let head = tree.parent(node).filter(|_| node != top).map_or(0, number);
        let form = tree.label(node).replace(['\t', '\n'], " ");
        _ = writeln!(out, "{}\t{form}\t_\t_\t_\t_\t{head}\t_\t_\t_", number(node));
    }
    out
}
