//! A scene as it is during one of its figure's beats.

use super::figure::Beat;
use super::scene::{Item, Scene};
use crate::collections::HashMap;

/// The key of the node that an item belongs to, and the suffix that tells that node's items apart.
fn owner(item: &Item) -> Option<(u64, &str)> {
    let key = item.key.strip_prefix('k')?;
    let (number, suffix) =
        key.split_at(key.find(|c: char| !c.is_ascii_digit()).unwrap_or(key.len()));
    Some((number.parse().ok()?, suffix))
}

impl Beat {
    /// It keeps the size of `scene`, so that the camera stands still.
    pub(super) fn of(&self, scene: &Scene, row_tops: &[f32]) -> Scene {
        let top = |row: usize| row_tops.get(row).copied().unwrap_or(f32::INFINITY);
        let heights = top(self.rows.start)..top(self.rows.end);
        let by_owner: HashMap<_, _> =
            scene.items.iter().filter_map(|item| Some((owner(item)?, item))).collect();
        let keeps_links = self.moved.is_empty() && self.gone.is_empty();
        let changed = |item: &Item| {
            let Some((key, suffix)) = owner(item) else {
                return (keeps_links || !item.key.starts_with("link")).then(|| item.clone());
            };
            match self.moved.iter().find(|(moved, _)| *moved == key) {
                _ if self.gone.contains(&key) => None,
                None => Some(item.clone()),
                Some(&(_, onto)) => {
                    // A label stays what it is. Its edge and its tint take the shape of those below.
                    let below = by_owner.get(&(onto, suffix))?;
                    let shapes = if suffix.is_empty() { &item.shapes } else { &below.shapes };
                    Some(Item { at: below.at, shapes: shapes.clone(), ..item.clone() })
                }
            }
        };
        let shown = scene.items.iter().filter(|item| heights.contains(&item.at.1));
        let Scene { width, height, focus, .. } = *scene;
        Scene { width, height, focus, items: shown.filter_map(changed).collect() }
    }
}
