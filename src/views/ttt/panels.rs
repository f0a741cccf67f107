//! Panels that more than one mode shows.

use super::picture::binding_tags;
use super::wording::excerpt;
use super::{Loaded, Mode, ORDERS};
use crate::contract::{Block, Control, Entry, Field, Panel, code};
use crate::draw::Colour;
use crate::ttt::{Bound, Forest, Order};

const MOST_BINDINGS: usize = 40;
const MOST_STEPS: usize = 1_000_000;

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
    Panel::new("Bindings", vec![block]).detail(program.name(rule))
}

pub(super) fn settings(program: &Loaded) -> Panel {
    let options = &program.options;
    let control = |key, label, field| Block::Control(Control::option(key, label, field));
    let toggle = |key, label| control(key, label, Field::Toggle(options.flag(key) == Some(true)));
    let mut blocks = Vec::new();
    if program.mode == Mode::Rewrite {
        blocks.extend([
            control("order", "Order", Field::choice(options.text("order"), &ORDERS)),
            Block::Text(order_in_words(program.order()).into()),
            control(
                "limit",
                "Most rewrites",
                Field::Number { value: options.number("limit"), least: 0, most: MOST_STEPS },
            ),
            toggle("shallow", "At the root only"),
        ]);
    }
    blocks.push(toggle("lisp", "Trees use Lisp's quoting"));
    // What changes the result should not be out of sight.
    let is_usual =
        ["order", "limit", "shallow", "lisp"].iter().all(|key| options.text(key).is_empty());
    Panel { open: !is_usual, ..Panel::new("Settings", blocks) }
}

fn order_in_words(order: Order) -> &'static str {
    match order {
        Order::SlowForward => "Each rule in turn rewrites for as long as it applies.",
        Order::EarliestFirst => "Every rewrite is by the first rule that applies.",
        Order::FastForward => "The rules take turns, with one rewrite each.",
    }
}
