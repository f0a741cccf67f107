//! What the benches' own tests share.

use std::rc::Rc;

use super::{At, Bench, Block, Entry, Frame, Panel, Program, Report, Run, Source};
use crate::document::{Editor, Place, Settings};
use crate::draw::scene::{Handle, Ink, Shape};
use crate::limits::Budget;

pub(crate) fn load(
    bench: &dyn Bench,
    rules: &str,
    second: &str,
    options: &[(&str, &str)],
) -> Rc<dyn Program> {
    let (mut settings, mut report) = (Settings::default(), Report::default());
    options.iter().for_each(|(key, value)| settings.set(key, value));
    let program =
        bench.load(Source::of(rules, &settings).with(Editor::Second, second), &mut report);
    assert!(!report.has_errors(), "{:?}", report.diagnostics);
    program.unwrap()
}

pub(crate) fn frame(run: &dyn Run, step: usize) -> Frame {
    run.frame(&At::new(run, &Place { step: Some(step), ..Place::default() }, 200))
}

pub(crate) fn run(program: Rc<dyn Program>, input: Option<&str>) -> Box<dyn Run> {
    program.run(input, &Settings::default(), &mut Budget::default()).unwrap()
}

pub(crate) fn captions(run: &dyn Run) -> Vec<String> {
    (0..run.steps()).map(|step| frame(run, step).caption).collect()
}

pub(crate) fn panel<'a>(frame: &'a Frame, title: &str) -> &'a Panel {
    let panel = frame.panels.iter().find(|panel| panel.title == title);
    panel.unwrap_or_else(|| panic!("no panel {title} at: {}", frame.caption))
}

/// The entries of a panel's list, from all its pages. `first` is the frame at `step`.
pub(crate) fn entries(run: &dyn Run, step: usize, first: &Frame, title: &str) -> Vec<Entry> {
    let listed = |frame: &Frame| match &panel(frame, title).blocks[0] {
        Block::List(entries) => entries.clone(),
        _ => Vec::new(),
    };
    let Some(Block::Pager { key, page, pages }) = panel(first, title).blocks.get(1) else {
        return listed(first);
    };
    let turn_to = |other: usize| {
        let mut place = Place { step: Some(step), ..Place::default() };
        place.focus.set(key, other);
        listed(&run.frame(&At::new(run, &place, 200)))
    };
    (0..*pages).flat_map(|it| if it == *page { listed(first) } else { turn_to(it) }).collect()
}

/// The nodes of a picture in preorder, each with whether it is marked as current.
pub(crate) fn nodes(frame: &Frame, picture: &str) -> Vec<(Handle, bool)> {
    let is_current =
        |it: &Shape| matches!(it, Shape::Rect { pen, .. } if pen.stroke == Ink::Accent);
    let items = frame.figure.scene().items.into_iter();
    let mut nodes: Vec<_> = items
        .filter_map(|item| Some((item.node?, item.shapes.iter().any(is_current))))
        .filter(|(node, _)| node.picture == picture)
        .collect();
    nodes.sort_by_key(|(node, _)| node.index);
    nodes
}
