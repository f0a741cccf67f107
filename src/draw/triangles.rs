//! What stands for folded nodes: a triangle over their words. To a linguist that is one phrase, so
//! the words of a stand-in, which may come from several, get a dashed box instead.

use super::figure::{Picture, Print, Shown, Tone};
use super::labels::{HALF_HEIGHT, LABEL_SIZE, has_italics};
use super::scene::{Ink, Pen, Point, Shape, Text};
use crate::prose::shortened;
use crate::tree::NodeId;

const HEIGHT: f32 = 19.0;
const LINE_HEIGHT: f32 = 19.0;
const LONGEST_WORD: usize = 20;

fn text(line: &str, print: Print) -> Text {
    Text { italic: has_italics(line), ..Text::new(line, print.size(15.0), Ink::Muted) }
}

/// The room for a triangle's words.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Column {
    pub width: u16,
    pub lines: u8,
}

/// `words` in the lines of a column. If they are too many, some before the last are left out.
pub(super) fn lines(words: &[&str], column: Column) -> Vec<String> {
    let fits =
        |line: &str| Text::new(line, LABEL_SIZE, Ink::Muted).width() <= f32::from(column.width);
    let mut words = words.iter().map(|word| shortened(word, LONGEST_WORD)).peekable();
    let mut lines = Vec::new();
    while let Some(mut line) = words.next() {
        let (rest, is_last) = (words.clone(), lines.len() + 1 == usize::from(column.lines));
        let first = line.clone();
        while let Some(word) = words.next_if(|word| fits(&format!("{line} {word}"))) {
            line = format!("{line} {word}");
        }
        if is_last && words.peek().is_some() {
            let mut backwards = rest.rev().chain([first]);
            line = backwards.next().unwrap_or_default();
            while let Some(word) = backwards.next().filter(|word| fits(&format!("… {word} {line}")))
            {
                line = format!("{word} {line}");
            }
            lines.push(format!("… {line}"));
            break;
        }
        lines.push(line);
    }
    lines
}

/// How far below a node's centre its words start.
fn top_of_words(shown: &Shown) -> f32 {
    if shown.address.is_some() { HALF_HEIGHT + HEIGHT } else { 2.0 - HALF_HEIGHT }
}

/// How far a node's triangle and words reach to each side of the node's centre, and below it.
pub(super) fn reach(shown: &Shown, print: Print) -> Point {
    let Some(triangle) = &shown.triangle else { return (0.0, HALF_HEIGHT) };
    let widest = triangle.lines.iter().map(|line| text(line, print).width()).fold(24.0, f32::max);
    (widest / 2.0 + 5.0, top_of_words(shown) + 4.0 + LINE_HEIGHT * triangle.lines.len() as f32)
}

/// A box that takes clicks and highlights, the triangle if there is one, and the words.
pub(super) fn shapes(picture: &Picture, node: NodeId) -> Vec<Shape> {
    let shown = picture.nodes.label(node);
    let Some(triangle) = &shown.triangle else { return Vec::new() };
    let ((half, bottom), base) = (reach(shown, picture.print), top_of_words(shown));
    let region = picture.region_of(node).map(|region| &picture.regions[region]);
    let tint =
        region.filter(|region| region.tone != Tone::Hidden).map(|region| Ink::Soft(region.colour));
    let pen = |plain| match triangle.tone {
        Tone::Current => Pen::filled(Ink::AccentSoft, Ink::Accent),
        Tone::Good => Pen::filled(Ink::GoodSoft, Ink::Good),
        Tone::Bad => Pen::filled(Ink::BadSoft, Ink::Bad),
        _ => Pen::filled(tint.unwrap_or(plain), Ink::Line),
    };
    let frame = |top: f32, pen| {
        let (centre, width, height) = ((0.0, (top + bottom) / 2.0), 2.0 * half, bottom - top);
        Shape::Rect { centre, width, height, radius: 6.0, pen }
    };
    let corners = [(0.0, HALF_HEIGHT), (half - 5.0, base), (5.0 - half, base)];
    let mut shapes = match shown.address {
        Some(_) => vec![
            frame(HALF_HEIGHT, Pen::filled(Ink::None, Ink::None)),
            Shape::lines(&corners, pen(Ink::Shade)),
        ],
        None => vec![frame(-HALF_HEIGHT, pen(Ink::Paper).dashed())],
    };
    let line = |(i, line): (usize, &String)| {
        text(line, picture.print).at((0.0, base + 1.0 + (i as f32 + 0.5) * LINE_HEIGHT))
    };
    shapes.extend(triangle.lines.iter().enumerate().map(line));
    shapes
}

#[test]
fn many_words_keep_their_start_and_their_end() {
    let words: Vec<&str> = "one two six ten red big old new hot dry far low".split(' ').collect();
    assert_eq!(lines(&words[..5], Column { width: 70, lines: 3 }), ["one two", "six ten", "red"]);
    assert_eq!(
        lines(&words, Column { width: 80, lines: 3 }),
        ["one two", "six ten red", "… far low"]
    );
}
