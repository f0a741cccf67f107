//! Makes a figure whole and legible on the canvas: as it is, or else set tightly, or else folded.

use std::borrow::Cow;

use super::compose::{PART_GAP, ROW_GAP, Staged, unbreakable};
use super::figure::{Figure, Fit, Part, Picture, Print};
use super::folding::{Fold, Folder};
use super::labels::{LABEL_SIZE, SMALL_SIZE};
use super::scene::{Point, Scene};
use super::stacking::TITLE_HEIGHT;
use super::words::Line;
use super::{place, sentence};

/// Kept clear on each side of the canvas.
pub(crate) const MARGIN: f32 = 22.0;
/// In pixels, with a little to spare for rounding.
pub(crate) const LEGIBLE: f32 = 11.15;
const LEGIBLE_TO_A_CLASS: f32 = 16.25;
/// On a phone, a worked example of up to this many nodes is better small than folded.
const MOST_NODES_SHRUNK: usize = 40;
const MOST_RULES_DRAWN: usize = 4;
const PHONE_WIDTH: f32 = 500.0;

/// What the reader has to see a figure with, and has done to it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Viewing<'a> {
    pub room: Point,
    pub folds: &'a [Fold],
    /// Whether nothing but `folds` is folded, even if the tree then leaves the canvas.
    pub is_unfolded: bool,
    /// A picture's name and a node's index.
    pub selected: Option<(&'a str, usize)>,
    pub with_beats: bool,
}

pub(crate) struct Fitted {
    pub staged: Staged,
    pub line: Option<Line>,
    /// Whether more room could have given another scene.
    pub is_arranged: bool,
    /// The smallest canvas on which the scene is legible, if fitting it again could help.
    pub least_room: Point,
}

/// The room to fit a figure into, so that it is legible from afar on a canvas of this `size`.
pub(crate) fn room_for_presenting(size: Point) -> Point {
    let side = |side: f32| (side - 2.0 * MARGIN) * LEGIBLE / LEGIBLE_TO_A_CLASS + 2.0 * MARGIN;
    if size.0 < PHONE_WIDTH { size } else { (side(size.0).max(PHONE_WIDTH), side(size.1)) }
}

fn least_room(scene: &Scene) -> Point {
    let scale = (LEGIBLE - 0.1) / scene.smallest_print();
    (scene.width * scale + 2.0 * MARGIN, scene.height * scale + 2.0 * MARGIN)
}

/// The height of the scene's smallest text on the canvas.
fn smallest_print(scene: &Scene, room: Point) -> f32 {
    let inner = (room.0 - 2.0 * MARGIN, room.1 - 2.0 * MARGIN);
    scene.smallest_print() * (inner.0 / scene.width).min(inner.1 / scene.height)
}

impl Viewing<'_> {
    fn folder<'a>(&self, picture: &'a Picture, figure: &Figure) -> Folder<'a> {
        Folder::new(picture, self.folds, self.selected_in(picture), figure.words_on_baseline)
    }

    fn selected_in(&self, picture: &Picture) -> Option<usize> {
        self.selected.filter(|(name, _)| *name == picture.name).map(|(_, node)| node)
    }

    /// The canvas in the units of a tight figure at the smallest legible scale.
    fn tight_room(&self) -> Point {
        let length = |side: f32| (side - 2.0 * MARGIN).max(100.0) * LABEL_SIZE / LEGIBLE;
        (length(self.room.0), length(self.room.1))
    }

    fn may_fold(&self, picture: &Picture) -> bool {
        picture.is_large() && (self.room.0 >= PHONE_WIDTH || picture.whole_size > MOST_NODES_SHRUNK)
    }
}

impl Figure {
    pub(crate) fn fitted(self, viewing: &Viewing) -> Fitted {
        let line = if self.fit == Fit::Wrap { None } else { self.line() };
        // Rules are compared node by node, and a graph cannot be folded.
        let is_rigid = self.fit == Fit::Wrap
            || self.rows.iter().flatten().any(|part| matches!(part, Part::Graph(..)))
                && !self.pictures().any(|picture| viewing.may_fold(picture));
        let (staged, is_arranged) = match self.fit {
            _ if self.has_arcs == Some(true) => (self.legible_arcs(viewing), true),
            Fit::Wrap if viewing.room.0 >= PHONE_WIDTH => (self.legible_rules(viewing), true),
            Fit::Wrap => (self.staged(viewing.room, viewing.with_beats), true),
            _ => self.legible(viewing),
        };
        Fitted {
            line: line.map(|line| line.drawn_in(&staged.scene)),
            least_room: if is_rigid { (0.0, 0.0) } else { least_room(&staged.scene) },
            is_arranged,
            staged,
        }
    }

    /// Breaks the sentences into lines, sets them tightly, and folds ever longer phrases, until they fit.
    fn legible_arcs(mut self, viewing: &Viewing) -> Staged {
        const PHRASE_LENGTHS: [usize; 9] = [0, 2, 3, 4, 6, 9, 14, 22, usize::MAX];
        let tight_width = viewing.tight_room().0;
        let roomy = (Print::Roomy, tight_width * (SMALL_SIZE + 0.5) / LABEL_SIZE, 0);
        let lengths = &PHRASE_LENGTHS[..if viewing.is_unfolded { 1 } else { PHRASE_LENGTHS.len() }];
        let mut best: Option<(f32, Staged)> = None;
        for (print, width, most) in [roomy]
            .into_iter()
            .chain(lengths.iter().map(|&length| (Print::Tight, tight_width, length)))
        {
            for picture in self.pictures_mut() {
                picture.print = print;
                picture.arcs.iter_mut().for_each(|arcs| arcs.line_width = width);
                picture.fold_phrases(most, viewing.folds, viewing.selected_in(picture));
            }
            let staged = self.staged(viewing.room, false);
            let size = smallest_print(&staged.scene, viewing.room);
            if size >= LEGIBLE - 0.1 {
                return staged;
            }
            best = best.filter(|&(best_size, _)| best_size >= size).or(Some((size, staged)));
        }
        best.expect("some way has been tried").1
    }

    /// Sets the rules tightly, and then writes one after another as a line of text, until the rest is legible.
    fn legible_rules(mut self, viewing: &Viewing) -> Staged {
        while self.pictures().filter(|picture| picture.as_text.is_some()).count() > MOST_RULES_DRAWN
            && self.write_out_rule(true)
        {}
        loop {
            let staged = self.staged(viewing.room, viewing.with_beats);
            if smallest_print(&staged.scene, viewing.room) >= LEGIBLE - 0.1 {
                return staged;
            } else if self.line_width.is_none() {
                self.pictures_mut().for_each(|picture| picture.print = Print::Tight);
                self.line_width = Some(viewing.tight_room().0);
            } else if !self.write_out_rule(true) && !self.write_out_rule(false) {
                return staged;
            }
        }
    }

    /// Puts its text in the place of a stretch, from the end. The very last is a step's result, and stays.
    fn write_out_rule(&mut self, must_be_minor: bool) -> bool {
        let stretches = self.rows.iter().enumerate().flat_map(|(row, parts)| {
            unbreakable(parts).into_iter().filter_map(move |range| {
                match parts.get(range.start)? {
                    Part::Tree(picture) => {
                        Some((row, range, picture.as_text.clone()?, picture.is_minor))
                    }
                    _ => None,
                }
            })
        });
        let mut stretches = Vec::from_iter(stretches).into_iter().rev().skip(1);
        let Some((row, range, text, _)) = stretches.find(|stretch| stretch.3 || !must_be_minor)
        else {
            return false;
        };
        // The blank sign between two stretches goes with one of them.
        let parts = &mut self.rows[row];
        let end = if range.start == 0 { parts.len().min(range.end + 1) } else { range.end };
        parts.drain(range.start.saturating_sub(1)..end);
        // The lines get a row before the result's, unless a beat counts on the number of that.
        let is_lines = |parts: &&mut Vec<Part>| matches!(&parts[..], [Part::Sign(lines)] if lines.ends_with('\n'));
        if let Some([Part::Sign(lines)]) =
            self.rows.iter_mut().find(is_lines).map(Vec::as_mut_slice)
        {
            *lines = format!("{text}\n{lines}");
        } else {
            let counted = self.beats.iter().map(|beat| beat.rows.end).max().unwrap_or(0);
            let at = counted.max(row + 1).min(self.rows.len());
            self.rows.insert(at, vec![Part::Sign(text + "\n")]);
        }
        true
    }

    /// Also says whether the room mattered.
    fn legible(mut self, viewing: &Viewing) -> (Staged, bool) {
        let room = viewing.room;
        let stage = |figure: &Self| figure.staged(room, viewing.with_beats);
        let size = |staged: &Staged| smallest_print(&staged.scene, room);
        let roomy = stage(&self.as_folded_by_reader(viewing));
        if size(&roomy) >= LEGIBLE {
            return (roomy, self.fit != Fit::Fixed);
        }
        self.tighten(viewing.tight_room().0);
        let tight = stage(&self.as_folded_by_reader(viewing));
        let may_fold =
            !viewing.is_unfolded && self.pictures().any(|picture| viewing.may_fold(picture));
        if size(&tight) >= LEGIBLE || !may_fold {
            return (if size(&tight) > size(&roomy) { tight } else { roomy }, true);
        }
        self.prepare_to_fold(viewing);
        let arrangements = [self.stacked(), Some(self)].into_iter().flatten();
        let folded = arrangements.map(|figure| {
            let (figure, worth) = figure.folded(viewing);
            let staged = stage(&figure);
            ((size(&staged) >= LEGIBLE - 0.1, worth), staged)
        });
        (folded.max_by_key(|(merit, _)| *merit).map_or(tight, |(_, staged)| staged), true)
    }

    fn as_folded_by_reader(&self, viewing: &Viewing) -> Cow<'_, Self> {
        if viewing.folds.iter().all(|fold| fold.is_open) {
            return Cow::Borrowed(self);
        }
        let mut figure = self.clone();
        figure.pictures_mut().for_each(|picture| *picture = viewing.folder(picture, self).whole());
        Cow::Owned(figure)
    }

    /// Words go under their tree, in lines of at most `width`, and two trees may be stacked.
    fn tighten(&mut self, width: f32) {
        self.pictures_mut().for_each(|picture| picture.print = Print::Tight);
        self.line_width = Some(width);
        if let [row] = &mut self.rows[..]
            && let [Part::Tree(_), .., Part::Words(_)] = row[..]
        {
            let words = row.split_off(row.len() - 1);
            row.truncate(1);
            self.rows.push(words);
        } else if self.stacked().is_some() {
            self.fit = Fit::Stack;
        }
    }

    /// Its two titled trees in a row each, if that is what it has.
    fn stacked(&self) -> Option<Self> {
        let [row] = &self.rows[..] else { return None };
        let ([first @ Part::Tree(upper), last @ Part::Tree(_)]
        | [first @ Part::Tree(upper), Part::Sign(_), last @ Part::Tree(_)]) = &row[..]
        else {
            return None;
        };
        let rows = vec![vec![first.clone()], vec![last.clone()]];
        let Self { words_on_baseline, line_width, .. } = *self;
        let links = self.links.clone();
        (!upper.title.is_empty()).then(|| Self {
            rows,
            links,
            words_on_baseline,
            line_width,
            ..Self::default()
        })
    }

    fn prepare_to_fold(&mut self, viewing: &Viewing) {
        for picture in self.pictures_mut().filter(|picture| viewing.may_fold(picture)) {
            picture.shorten_cards();
            // The line over the canvas has the words of a sentence that is too long for a row.
            picture.sentence.take_if(|words| {
                sentence::row(words, "", 0.0, Print::Tight).0.width > viewing.tight_room().0
            });
        }
    }

    /// Shares the room out among the large trees, and folds each into its share.
    fn folded(&self, viewing: &Viewing) -> (Self, usize) {
        let (width, height) = viewing.tight_room();
        let wanted = |part: &Part| match part {
            Part::Tree(picture) if viewing.may_fold(picture) => {
                let (_, width, height) = place::place(picture, self.words_on_baseline);
                Need { size: (width + 1.0, height + 1.0), may_shrink: true }
            }
            part => {
                let scene = self.lay_out_part(part, "");
                Need { size: (scene.width, scene.height), may_shrink: false }
            }
        };
        let needs: Vec<Vec<Need>> =
            self.rows.iter().map(|row| row.iter().map(wanted).collect()).collect();
        let is_titled = |part: &Part| matches!(part, Part::Tree(it) if !it.title.is_empty());
        let titles = self.rows.iter().filter(|row| row.iter().any(is_titled)).count();
        let of_row = |row: &Vec<Need>| {
            (
                row.iter().map(|need| need.size.1).fold(0.0, f32::max),
                row.iter().any(|need| need.may_shrink),
            )
        };
        let heights =
            shares(needs.iter().map(of_row), height - titles as f32 * TITLE_HEIGHT, ROW_GAP);
        let (mut figure, mut worth) = (self.clone(), 0);
        for ((row, needs), height) in figure.rows.iter_mut().zip(&needs).zip(heights) {
            let widths =
                shares(needs.iter().map(|need| (need.size.0, need.may_shrink)), width, PART_GAP);
            for (part, width) in row.iter_mut().zip(widths) {
                if let Part::Tree(picture) = part
                    && viewing.may_fold(picture)
                {
                    let folded = viewing.folder(picture, self).within((width, height));
                    (**picture, worth) = (folded.picture, worth + folded.worth);
                }
            }
        }
        (figure, worth)
    }
}

struct Need {
    size: Point,
    may_shrink: bool,
}

/// Divides `total` among lengths that are wanted, each with whether it may get less. Those that
/// may share equally what the others leave, but one that wants less leaves the rest to the next.
fn shares(wanted: impl Iterator<Item = (f32, bool)>, total: f32, gap: f32) -> Vec<f32> {
    let (mut lengths, may_shrink): (Vec<f32>, Vec<bool>) = wanted.unzip();
    let mut flexible: Vec<usize> = (0..lengths.len()).filter(|&i| may_shrink[i]).collect();
    flexible.sort_by(|&a, &b| lengths[b].total_cmp(&lengths[a]));
    let fixed: f32 = (0..lengths.len()).filter(|&i| !may_shrink[i]).map(|i| lengths[i]).sum();
    let mut left = (total - fixed - gap * (lengths.len() as f32 - 1.0)).max(total / 3.0);
    while let Some(i) = flexible.pop() {
        let share = left / (flexible.len() + 1) as f32;
        lengths[i] = if flexible.is_empty() { share } else { lengths[i].min(share) };
        left -= lengths[i];
    }
    lengths
}
