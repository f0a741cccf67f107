//! Breaks a sentence into lines, spaces its words so that every label fits its arc, and stacks the arcs.

use std::ops::Range;

use super::units::{Link, Unit};

const WORD_GAP: f32 = 7.0;
/// Of an arc, on each side of its label.
const BESIDE_LABEL: f32 = 6.0;

pub(super) struct Line {
    pub units: Range<usize>,
    /// The middle of each.
    pub middles: Vec<f32>,
    pub width: f32,
    /// The links that are over this line, if only in passing, each with its lane from 1 up.
    pub lanes: Vec<(usize, usize)>,
}

impl Line {
    /// `None` on another line.
    pub fn middle(&self, unit: usize) -> Option<f32> {
        self.middles.get(unit.checked_sub(self.units.start)?).copied()
    }

    /// With the next unit added.
    fn longer(&self, units: &[Unit], links: &[Link]) -> Self {
        let (next, mut middles) = (self.units.end, self.middles.clone());
        let after_last =
            middles.last().map_or(0.0, |last| last + units[next - 1].width / 2.0 + WORD_GAP);
        let room = |link: &Link| link.label_width + 2.0 * BESIDE_LABEL;
        // A label goes on the line of its dependent.
        let needs =
            links.iter().filter(|link| link.head.is_some() && link.ends().1 == next).map(|link| {
                match self.middle(link.ends().0) {
                    Some(left) => left + link.offset.abs() + room(link),
                    None if link.dependent == next => room(link),
                    None => 0.0,
                }
            });
        middles.push(needs.fold(after_last + units[next].width / 2.0, f32::max));
        let mut line =
            Self { units: self.units.start..next + 1, middles, width: 0.0, lanes: Vec::new() };
        let going_on = links.iter().filter(|link| link.head.is_some_and(|head| head > next));
        let overhangs = going_on.filter_map(|link| Some(line.middle(link.dependent)? + room(link)));
        line.width = overhangs
            .fold(line.middles[line.middles.len() - 1] + units[next].width / 2.0, f32::max);
        line
    }

    /// Each link goes one lane above the highest that it spans. `links` has the shortest first.
    fn stack(&mut self, links: &[Link]) {
        let Range { start, end } = self.units;
        // Of the gap before each unit, and of that after the last.
        let mut heights = vec![0; end - start + 1];
        for (number, link) in links.iter().enumerate() {
            let (left, right) = link.ends();
            if right < start || left >= end {
                continue;
            }
            let first = (left + usize::from(link.head.is_some())).max(start);
            let gaps = &mut heights
                [first - start..=(right + usize::from(link.head.is_none())).min(end) - start];
            let lane = gaps.iter().max().map_or(1, |highest| highest + 1);
            gaps.fill(lane);
            self.lanes.push((number, lane));
        }
    }
}

pub(super) fn lines(units: &[Unit], links: &[Link], most_width: f32) -> Vec<Line> {
    let empty =
        |at: usize| Line { units: at..at, middles: Vec::new(), width: 0.0, lanes: Vec::new() };
    let (mut lines, mut line) = (Vec::new(), empty(0));
    while line.units.end < units.len() {
        let longer = line.longer(units, links);
        if longer.width <= most_width || line.units.is_empty() {
            line = longer;
        } else {
            // Of the breaks that leave the line mostly full, the one that cuts the fewest arcs.
            let cut = |&end: &usize| {
                links.iter().filter(|link| link.ends().0 < end && end <= link.ends().1).count()
            };
            let Range { start, end } = line.units;
            let end = (end - (end - start) / 4..=end).rev().min_by_key(cut).unwrap_or(end);
            lines.push((start..end).fold(empty(start), |line, _| line.longer(units, links)));
            line = empty(end);
        }
    }
    lines.push(line);
    lines.iter_mut().for_each(|line| line.stack(links));
    lines
}
