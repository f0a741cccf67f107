//! The sizes that the reader has given the panes. The page remembers them for all workspaces.

use crate::ui::intent::Edge;
use crate::ui::storage::local;

const KEY: &str = "panes";
/// In the order of [`Edge`].
const PROPERTIES: [&str; 3] = ["--side-width", "--inspector-width", "--inputs-height"];
const FOLDED: &str = "folded";

#[derive(Default)]
pub(super) struct Sizes {
    pixels: [Option<u32>; 3],
    pub is_inspector_folded: bool,
}

impl Sizes {
    pub fn remembered() -> Self {
        let stored = local::get(KEY).unwrap_or_default();
        let mut fields = stored.split(' ');
        let pixels = [(); 3].map(|()| fields.next()?.parse().ok());
        Self { pixels, is_inspector_folded: fields.next() == Some(FOLDED) }
    }

    pub fn remember(&self) {
        let pixels =
            self.pixels.map(|size| size.map_or("-".into(), |pixels| pixels.to_string())).join(" ");
        local::set(
            KEY,
            &format!("{pixels} {}", if self.is_inspector_folded { FOLDED } else { "-" }),
        );
    }

    pub fn get(&self, edge: Edge) -> Option<u32> {
        self.pixels[edge as usize]
    }

    pub fn set(&mut self, edge: Edge, pixels: Option<u32>) {
        self.pixels[edge as usize] = pixels;
    }

    /// For the `style` of the element round the panes.
    pub fn style(&self) -> String {
        let sizes = PROPERTIES.iter().zip(self.pixels);
        sizes.filter_map(|(name, pixels)| Some(format!("{name}:{}px;", pixels?))).collect()
    }
}
