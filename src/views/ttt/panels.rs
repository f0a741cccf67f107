//! Panels that more than one mode shows.

use super::picture::binding_tags;
use super::settings::{LIMIT, LISP, ORDER, SHALLOW};
use super::wording::excerpt;
use super::{Loaded, Mode};
use crate::contract::{Block, Entry, Panel, code};
use crate::draw::Colour;
use crate::ttt::{Bound, Forest, Order};

const MOST_BINDINGS: usize = 40;

pub(super) fn bindings_list(program: &Loaded, forest: &Forest, bindings: &[Bound]) -> Block {
    let entry = |(i, bound): (usize, &Bound)| {
        let value = if bound.trees.is_empty() {
            "nothing".into()
        } else {
            excerpt(forest, &bound.trees, 56)
        };
        let text = format!("{} = {value}", code(program.set.variable_name(bound.variable), 40));
        Entry { colour: Some(Colour::nth(i)), tags: binding_tags(i), ..Entry::new(text) }
    };
    Block::List(bindings.iter().enumerate().take(MOST_BINDINGS).map(entry).collect())
}

pub(super) fn bindings(
    program: &Loaded,
    forest: &Forest,
    rule: usize,
    bindings: &[Bound],
) -> Panel {
    let block = match bindings {
        [] => Block::Text("This match binds no variable.".into()),
        _ => bindings_list(program, forest, bindings),
    };
    Panel::new("Bindings", vec![block]).detail(program.name(rule)).giving_nothing_away()
}

pub(super) fn settings(program: &Loaded) -> Panel {
    let options = &program.options;
    let (shallow, lisp, limit) = (SHALLOW.is_on(options), LISP.is_on(options), LIMIT.get(options));
    let mut blocks = Vec::new();
    if program.mode == Mode::Rewrite {
        blocks.extend([
            Block::Control(ORDER.control(program.order())),
            Block::Text(order_in_words(program.order()).into()),
            Block::Control(LIMIT.control(limit)),
            Block::Control(SHALLOW.control(shallow)),
        ]);
    }
    blocks.push(Block::Control(LISP.control(lisp)));
    // What changes the result should not be out of sight.
    let open = ORDER.get(options).is_some()
        || limit.is_some()
        || SHALLOW.get(options).or(LISP.get(options)).is_some();
    Panel { open, ..Panel::new("Settings", blocks).giving_nothing_away() }
}

fn order_in_words(order: Order) -> &'static str {
    match order {
        Order::SlowForward => "Each rule in turn rewrites for as long as it applies.",
        Order::EarliestFirst => "Every rewrite is by the first rule that applies.",
        Order::FastForward => "The rules take turns, with one rewrite each.",
    }
}
