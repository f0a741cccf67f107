//! Which part of a scene the canvas shows.

use crate::draw::scene::Point;
use crate::draw::{MARGIN, Scene};

/// The scale of a picture that is shown in part.
const LEGIBLE: f32 = 0.7;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Camera {
    /// Where the scene's origin is on the canvas.
    pub origin: Point,
    pub scale: f32,
}

impl Default for Camera {
    fn default() -> Self {
        Self { origin: (0.0, 0.0), scale: 1.0 }
    }
}

impl Camera {
    /// All of the scene, centred.
    pub fn fitting(scene: &Scene, size: Point, largest: f32) -> Self {
        let scale = ((size.0 - 2.0 * MARGIN) / scene.width)
            .min((size.1 - 2.0 * MARGIN) / scene.height)
            .min(largest)
            .max(0.01);
        Self {
            origin: ((size.0 - scene.width * scale) / 2.0, (size.1 - scene.height * scale) / 2.0),
            scale,
        }
    }

    /// All of the scene, at a scale between `scales`, or else the part around `focus`.
    pub fn following(scene: &Scene, focus: Option<Point>, size: Point, scales: (f32, f32)) -> Self {
        let whole = Self::fitting(scene, size, scales.1);
        if whole.scale >= scales.0 {
            return whole;
        }
        let top = scene.items.iter().find(|item| item.node.is_some()).map(|item| item.at);
        let focus = focus.or(top).unwrap_or((scene.width / 2.0, 0.0));
        let place =
            |room: f32, length: f32, focus: f32| match length * LEGIBLE + 2.0 * MARGIN - room {
                excess if excess > 0.0 => {
                    (room / 2.0 - focus * LEGIBLE).max(MARGIN - excess).min(MARGIN)
                }
                _ => (room - length * LEGIBLE) / 2.0,
            };
        Self {
            origin: (place(size.0, scene.width, focus.0), place(size.1, scene.height, focus.1)),
            scale: LEGIBLE,
        }
    }

    pub fn panned(self, by: Point) -> Self {
        Self { origin: (self.origin.0 + by.0, self.origin.1 + by.1), ..self }
    }

    /// Zooms about a point of the canvas.
    pub fn zoomed(self, factor: f32, about: Point) -> Self {
        let scale = (self.scale * factor).clamp(0.01, 6.0);
        let moved = |origin: f32, about: f32| about - (about - origin) * scale / self.scale;
        Self { origin: (moved(self.origin.0, about.0), moved(self.origin.1, about.1)), scale }
    }

    /// Pans as little as brings a point of the scene well into view.
    pub fn showing(self, point: Point, size: Point) -> Self {
        let shift = |origin: f32, at: f32, room: f32| {
            let on_canvas = origin + at * self.scale;
            on_canvas.max(2.0 * MARGIN).min(room - 2.0 * MARGIN) - on_canvas
        };
        self.panned((shift(self.origin.0, point.0, size.0), shift(self.origin.1, point.1, size.1)))
    }
}
