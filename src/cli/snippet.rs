//! A diagnostic as text, with the line that it is about.

use std::io::IsTerminal;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::File;
use crate::text::{Diagnostic, Span};

/// A longer line is named but not quoted.
const LONGEST_LINE: usize = 4000;

pub(super) fn render(file: &File, diagnostic: &Diagnostic) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let mut group = quote(
        Group::with_title(level.primary_title(&diagnostic.message)),
        file,
        diagnostic.span,
        None,
    );
    for (span, message) in &diagnostic.related {
        group = quote(group, file, *span, Some(message));
    }
    let coloured = std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let renderer = if coloured { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group.element(Level::HELP.message(&diagnostic.hint))])
}

fn quote<'a>(group: Group<'a>, file: &'a File, span: Span, label: Option<&'a str>) -> Group<'a> {
    let (before, after) = file.text.split_at(file.text.floor_char_boundary(span.start));
    let line_start = before.rfind('\n').map_or(0, |at| at + 1);
    let line = &file.text[line_start..before.len() + after.find('\n').unwrap_or(after.len())];
    let number = file.lines_before + before.matches('\n').count() + 1;
    if line.len() > LONGEST_LINE {
        return group.element(
            Origin::path(&file.name)
                .line(number)
                .char_column(before[line_start..].chars().count() + 1),
        );
    }
    let start = before.len() - line_start;
    let end = line.floor_char_boundary(span.end.saturating_sub(line_start)).max(start);
    let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
    group.element(
        Snippet::source(line)
            .line_start(number)
            .path(&file.name)
            .annotation(kind.span(start..end).label(label)),
    )
}
