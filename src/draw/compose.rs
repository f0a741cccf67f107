//! Sets a figure's parts side by side and row under row.

use super::figure::{Figure, Link, Part};
use super::labels::HALF_HEIGHT;
use super::scene::{Ink, Item, Layer, Pen, Scene, Shape, Text};
use super::{paint, sentence};
use crate::collections::{HashMap, sort_by_number};

const PART_GAP: f32 = 26.0;
const ROW_GAP: f32 = 34.0;
const TITLE_HEIGHT: f32 = 28.0;

impl Figure {
    pub(crate) fn scene(&self) -> Scene {
        let rows: Vec<Scene> =
            self.rows.iter().enumerate().map(|(i, parts)| self.lay_out_row(i, parts)).collect();
        let width = rows.iter().map(|row| row.width).fold(0.0, f32::max);
        let mut scene = Scene::default();
        for (i, row) in rows.into_iter().enumerate() {
            let corner =
                ((width - row.width) / 2.0, scene.height + if i == 0 { 0.0 } else { ROW_GAP });
            scene.place(row, corner);
        }
        for (i, link) in self.links.iter().enumerate() {
            add_link(link, i, &mut scene);
        }
        make_keys_unique(&mut scene.items);
        sort_by_number(&mut scene.items, |item| item.layer as i128);
        scene
    }

    fn lay_out_row(&self, row: usize, parts: &[Part]) -> Scene {
        let has_titles = parts
            .iter()
            .any(|part| matches!(part, Part::Tree(picture) if !picture.title.is_empty()));
        let top = if has_titles { TITLE_HEIGHT } else { 0.0 };
        let lay_out = |(i, part): (usize, &Part)| match part {
            Part::Tree(picture) => paint::picture(picture, self.words_on_baseline),
            Part::Graph(graph, lay_out) => lay_out(graph),
            Part::Words(words) => sentence::row(words, &format!("words{row}-{i}"), 0.0).0,
            Part::Sign(sign) if sign.chars().count() <= 2 => {
                caption(Text::new(sign, 24.0, Ink::Muted), format!("sign{row}-{i}"))
            }
            Part::Sign(sign) => {
                caption(Text::new(sign, 15.0, Ink::Muted), format!("sign{row}-{i}"))
            }
        };
        let scenes: Vec<Scene> = parts.iter().enumerate().map(lay_out).collect();
        let is_tall = |part: &Part| matches!(part, Part::Tree(_) | Part::Graph(..));
        let tall_heights = parts
            .iter()
            .zip(&scenes)
            .filter(|(part, _)| is_tall(part))
            .map(|(_, scene)| scene.height);
        let middle = tall_heights.reduce(f32::max).unwrap_or(0.0).min(220.0) / 2.0;
        let mut line = Scene::default();
        for (i, (part, scene)) in parts.iter().zip(scenes).enumerate() {
            let left = line.width + if i == 0 { 0.0 } else { PART_GAP };
            let mut indent = 0.0;
            if let Part::Tree(picture) = part
                && !picture.title.is_empty()
            {
                let title = caption(
                    Text::new(&picture.title, 13.5, Ink::Muted),
                    format!("{}title", picture.name),
                );
                indent = (title.width - scene.width).max(0.0) / 2.0;
                let corner = (left + (scene.width - title.width).max(0.0) / 2.0, -2.0);
                line.place(title, corner);
            }
            let drop = if is_tall(part) { 0.0 } else { (middle - scene.height / 2.0).max(0.0) };
            line.place(scene, (left + indent, top + drop));
        }
        line
    }
}

fn caption(text: Text, key: String) -> Scene {
    let (width, height) = (text.width() + 4.0, 2.0 * HALF_HEIGHT + 2.0);
    let item = Item {
        key,
        at: (width / 2.0, height / 2.0),
        shapes: vec![text.at((0.0, 0.0))],
        ..Item::default()
    };
    Scene { width, height, items: vec![item], focus: None }
}

fn add_link(link: &Link, number: usize, scene: &mut Scene) {
    let foot = |(picture, node): (&str, crate::tree::NodeId)| {
        let is_it = |item: &&Item| {
            item.node.as_ref().is_some_and(|it| {
                it.index == node.index() && it.picture == picture && it.address.is_some()
            })
        };
        scene.items.iter().find(is_it).map(|item| (item.at.0, item.at.1 + HALF_HEIGHT))
    };
    let (Some(from), Some(to)) = (foot(link.from), foot(link.to)) else { return };
    let low = from.1.max(to.1) + (20.0 + (from.0 - to.0).abs() / 9.0).min(70.0);
    let pen = Pen::line(link.colour.map_or(Ink::Line, Ink::Strong), 1.3).dashed();
    let shapes = vec![Shape::curve([from, (from.0, low), (to.0, low), to], pen)];
    scene.height = scene.height.max(from.1.max(to.1) * 0.25 + low * 0.75 + 2.0);
    scene.items.push(Item {
        key: format!("link{number}"),
        layer: Layer::Edge,
        shapes,
        tags: link.tags.clone(),
        ..Item::default()
    });
}

/// A bench may show one node twice; the later one then slides out of the first.
fn make_keys_unique(items: &mut [Item]) {
    let mut uses: HashMap<String, usize> = HashMap::default();
    for item in items {
        let count = uses.entry(item.key.clone()).or_default();
        *count += 1;
        if *count > 1 {
            let unique = format!("{}'{count}", item.key);
            item.born_from = Some(std::mem::replace(&mut item.key, unique));
        }
    }
}
