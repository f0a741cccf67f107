//! A scene in TikZ, shape by shape, for what `forest` cannot lay out.

use std::fmt::Write;

use super::content::crossed;
use super::latex::latex;
use crate::draw::Tone;
use crate::draw::scene::{Ink, Pen, Scene, Shape, number};

/// A label of ours then has 10 points.
const POINTS: f32 = 0.6;

/// `colour` gives the name of an ink.
pub(super) fn tikz(scene: &Scene, mut colour: impl FnMut(Ink) -> String) -> String {
    let mut out = format!("\\begin{{tikzpicture}}[x={POINTS}pt, y=-{POINTS}pt, line join=round]\n");
    let mut items = Vec::from_iter(&scene.items);
    items.sort_by_key(|item| item.layer);
    for (item, shape) in
        items.iter().flat_map(|item| item.shapes.iter().map(move |shape| (item, shape)))
    {
        let point =
            |x: f32, y: f32| format!("({},{})", number(item.at.0 + x), number(item.at.1 + y));
        let mut options = |pen: &Pen| {
            let inks = [("fill", pen.fill), ("draw", pen.stroke)]
                .into_iter()
                .filter(|&(_, ink)| ink != Ink::None);
            let mut options =
                Vec::from_iter(inks.map(|(key, ink)| format!("{key}={}", colour(ink))));
            options.extend([format!("line width={}pt", number(pen.width * POINTS))]);
            options.extend(pen.dashed.then(|| "dashed".into()));
            options.join(", ")
        };
        _ = match shape {
            _ if !shape.is_visible() => continue,
            Shape::Rect { centre: (x, y), width, height, radius, pen } => {
                let [from, to] = [-0.5, 0.5].map(|half| point(x + half * width, y + half * height));
                let (options, radius) = (options(pen), number(radius * POINTS));
                writeln!(
                    out,
                    "\\path[{options}, rounded corners={radius}pt] {from} rectangle {to};"
                )
            }
            Shape::Path { data, pen } => {
                writeln!(out, "\\path[{}] {};", options(pen), path(data, point))
            }
            Shape::Text(text) => {
                let (size, ink) = (number(text.size * POINTS), colour(text.ink));
                let font = format!(
                    "\\fontsize{{{size}}}{{{size}}}\\selectfont{}",
                    if text.italic { "\\itshape" } else { "" }
                );
                let at = point(text.centre.0, text.centre.1 + 0.35 * text.size);
                let content = latex(
                    &crossed(&text.text, if text.struck { Tone::Struck } else { Tone::Plain }),
                    text.subscripts,
                );
                writeln!(
                    out,
                    "\\node[anchor=base, inner sep=0, text={ink}, font={font}] at {at} {{{content}}};"
                )
            }
        };
    }
    out + "\\end{tikzpicture}\n"
}

/// Our paths have only moves, lines, cubic curves and a closing, all absolute.
fn path(data: &str, point: impl Fn(f32, f32) -> String) -> String {
    let commands = data.matches(char::is_alphabetic).zip(data.split(char::is_alphabetic).skip(1));
    let step = |(command, numbers): (&str, &str)| {
        let numbers = Vec::from_iter(numbers.split(' ').filter_map(|number| number.parse().ok()));
        match (
            command,
            &Vec::from_iter(numbers.as_chunks().0.iter().map(|&[x, y]| point(x, y)))[..],
        ) {
            ("C", [first, second, to]) => format!(" .. controls {first} and {second} .. {to}"),
            ("L", [to]) => format!(" -- {to}"),
            (_, [to]) => to.clone(),
            _ => " -- cycle".into(),
        }
    };
    commands.map(step).collect()
}
