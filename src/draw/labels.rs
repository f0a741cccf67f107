//! The texts of a picture and the room that each takes, before anything has a place.

use super::figure::{Form, Mark, Note, Picture, Print, Shown, Tone};
use super::metrics::Subscripts;
use super::pieces::Piece;
use super::scene::{Ink, Pen, Shape, Text};
use crate::tree::NodeId;

pub(super) const LABEL_SIZE: f32 = 17.0;
pub(super) const SMALL_SIZE: f32 = 12.5;
/// Half the height of a label's box.
pub(super) const HALF_HEIGHT: f32 = 12.5;
/// How far the tint reaches beyond a label.
pub(super) const PADDING: f32 = 5.0;
pub(super) const TAB_GAP: f32 = 1.0;

impl Print {
    /// The size of a text that has the size `roomy` where there is room.
    pub(super) fn size(self, roomy: f32) -> f32 {
        self.choose(roomy, LABEL_SIZE)
    }

    pub(super) fn note_height(self) -> f32 {
        self.choose(17.0, 21.0)
    }

    pub(super) fn choose(self, roomy: f32, tight: f32) -> f32 {
        if self == Self::Roomy { roomy } else { tight }
    }
}

pub(super) fn key_of(picture: &Picture, shown: &Shown) -> String {
    match (shown.mark.key, &shown.address) {
        (Some(key), _) => format!("k{key}"),
        (None, Some(_)) => format!("{}{}", picture.name, shown.node.index()),
        (None, None) => format!("{}{}more", picture.name, shown.node.index()),
    }
}

/// The key of the item that one of a node's items slides out of. `suffix` tells a node's items apart.
pub(super) fn born_from(mark: &Mark, suffix: &str) -> Option<String> {
    mark.born_from.map(|key| format!("k{key}{suffix}"))
}

pub(super) fn is_word(picture: &Picture, node: NodeId) -> bool {
    picture.nodes.is_leaf(node) && picture.nodes.label(node).triangle.is_none()
}

pub(super) fn text_ink(mark: &Mark) -> Ink {
    match mark.tone {
        Tone::Faded | Tone::Struck => Ink::Muted,
        Tone::Bad => Ink::Bad,
        _ => Ink::Text,
    }
}

fn label_text(mark: &Mark, print: Print) -> Text {
    let (size, subscripts) = match mark.form {
        Form::Symbol => (LABEL_SIZE, Subscripts::AfterGreek),
        Form::State | Form::Variable => (print.size(LABEL_SIZE - 2.0), Subscripts::AfterLetter),
    };
    Text {
        subscripts,
        struck: mark.tone == Tone::Struck,
        ..Text::new(&mark.label, size, text_ink(mark))
    }
}

pub(super) fn label_width(mark: &Mark, print: Print) -> f32 {
    (label_text(mark, print).width()
        + if mark.form == Form::State { 18.0 } else { print.choose(12.0, 10.0) })
    .max(2.0 * HALF_HEIGHT)
}

pub(super) fn frame_pen(mark: &Mark) -> Pen {
    let is_boxed = mark.form != Form::Symbol;
    let tint = mark.colour.or(mark.overlay.and_then(|overlay| overlay.node)).map(Ink::Soft);
    match mark.tone {
        Tone::Current => {
            Pen { width: 2.0, ..Pen::filled(tint.unwrap_or(Ink::AccentSoft), Ink::Accent) }
        }
        Tone::Good => Pen::filled(tint.unwrap_or(Ink::GoodSoft), Ink::Good),
        Tone::Bad => Pen { width: 2.0, ..Pen::filled(Ink::BadSoft, Ink::Bad) },
        Tone::Faded | Tone::Struck if is_boxed => Pen::filled(Ink::Paper, Ink::Faint),
        _ if is_boxed => {
            Pen::filled(tint.unwrap_or(Ink::Paper), mark.colour.map_or(Ink::Line, Ink::Strong))
        }
        _ => Pen::filled(tint.unwrap_or(Ink::None), Ink::None),
    }
}

/// A box, which is invisible on a plain symbol but still takes clicks and highlights, and the text.
pub(super) fn label(mark: &Mark, is_word: bool, print: Print) -> Vec<Shape> {
    let radius = if mark.form == Form::State { HALF_HEIGHT } else { 6.0 };
    let frame = Shape::Rect {
        centre: (0.0, 0.0),
        width: label_width(mark, print),
        height: 2.0 * HALF_HEIGHT,
        radius,
        pen: frame_pen(mark),
    };
    if mark.label.is_empty() {
        let dot = Pen::filled(Ink::Line, Ink::None);
        return vec![
            frame,
            Shape::Rect { centre: (0.0, 0.0), width: 7.0, height: 7.0, radius: 3.5, pen: dot },
        ];
    }
    let italic = has_italics(&mark.label)
        && (mark.form == Form::Variable || (is_word && mark.form == Form::Symbol));
    // A marker sticks out to the right, so that the label stays where it is.
    let (bare, text) =
        (label_text(mark, print), Text { italic, text: mark.text(), ..label_text(mark, print) });
    let centre = ((text.width() - bare.width()) / 2.0, 0.0);
    vec![frame, text.at(centre)]
}

/// Other scripts would only be slanted.
pub(super) fn has_italics(text: &str) -> bool {
    text.chars().all(|c| c < '\u{530}' || !c.is_alphabetic())
}

pub(super) fn edge_text(mark: &Mark, print: Print) -> Text {
    Text::new(&mark.edge_label, print.size(SMALL_SIZE - 1.0), Ink::Muted)
}

pub(super) fn note_texts(note: &Note, print: Print) -> (Text, Text) {
    let ink = match note.tone {
        Tone::Current => Ink::Accent,
        Tone::Good => Ink::Good,
        Tone::Bad => Ink::Bad,
        Tone::Faded | Tone::Struck => Ink::Muted,
        Tone::Plain | Tone::Hidden => Ink::Text,
    };
    let text = Text {
        struck: note.tone == Tone::Struck,
        subscripts: Subscripts::AfterLetter,
        ..Text::new(&note.text, print.size(SMALL_SIZE + 0.5), ink)
    };
    (
        text,
        Text::new(
            &note.detail,
            print.size(SMALL_SIZE - 0.5),
            if ink == Ink::Text { Ink::Muted } else { ink },
        ),
    )
}

pub(super) const CARD_GAP: f32 = 5.0;
pub(super) const CARD_PADDING: f32 = 6.0;

/// Includes the gap between label and card.
pub(super) fn card_size(notes: &[Note], print: Print) -> (f32, f32) {
    let width = |note: &Note| {
        let (text, detail) = note_texts(note, print);
        text.width() + if note.detail.is_empty() { 0.0 } else { detail.width() + 10.0 }
    };
    match notes.iter().map(width).reduce(f32::max) {
        Some(widest) => {
            (CARD_GAP + widest + 2.0 * CARD_PADDING, notes.len() as f32 * print.note_height() + 6.0)
        }
        None => (0.0, 0.0),
    }
}

pub(super) fn tab_text(piece: &Piece, print: Print) -> Text {
    Text::new(piece.tab(), print.size(SMALL_SIZE + 0.5), Ink::Paper)
}

pub(super) fn tab_widths(picture: &Picture) -> Vec<f32> {
    let mut widths = vec![0.0; picture.nodes.node_count()];
    for piece in picture.pieces() {
        let text = tab_text(&piece, picture.print);
        widths[piece.top.index()] =
            if text.text.is_empty() { 0.0 } else { TAB_GAP + text.width() + 12.0 };
    }
    widths
}
