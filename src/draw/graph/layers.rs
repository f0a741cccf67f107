//! Sugiyama's method for boxes whose columns are given: bend points for long links, an order in
//! each column with few crossings, then heights that keep links short and straight.

const ROW_GAP: f32 = 11.0;
/// The room that a link takes where it passes through a column.
const BEND_HEIGHT: f32 = 6.0;
const SWEEPS: usize = 12;
const SETTLING_ROUNDS: usize = 40;

/// A box, or a point where a link passes through a column.
struct Vertex {
    column: usize,
    height: f32,
    /// Its neighbours in the columns to the left and to the right.
    sides: [Vec<usize>; 2],
}

pub(super) struct Layers {
    /// The boxes, then the bend points.
    vertices: Vec<Vertex>,
    boxes: usize,
    /// Each column's vertices from the top.
    columns: Vec<Vec<usize>>,
    /// The middle of each vertex. While ordering, it is the vertex's rank in its column.
    ys: Vec<f32>,
}

impl Layers {
    /// Takes each box's column and height.
    pub fn new(boxes: impl Iterator<Item = (usize, f32)>) -> Self {
        let vertex = |(column, height)| Vertex { column, height, sides: Default::default() };
        let vertices: Vec<_> = boxes.map(vertex).collect();
        Self { boxes: vertices.len(), vertices, columns: Vec::new(), ys: Vec::new() }
    }

    /// Links two boxes in different columns, and returns the bend points from the first.
    pub fn link(&mut self, from: usize, to: usize) -> Vec<usize> {
        let (start, end) = (self.column(from), self.column(to));
        let (left, right) = if start < end { (from, to) } else { (to, from) };
        let first = self.vertices.len();
        let bend = |column| Vertex { column, height: BEND_HEIGHT, sides: Default::default() };
        self.vertices.extend((start.min(end) + 1..start.max(end)).map(bend));
        let mut bends: Vec<_> = (first..self.vertices.len()).collect();
        let mut previous = left;
        for &next in bends.iter().chain([&right]) {
            self.vertices[previous].sides[1].push(next);
            self.vertices[next].sides[0].push(previous);
            previous = next;
        }
        if start > end {
            bends.reverse();
        }
        bends
    }

    pub fn column(&self, vertex: usize) -> usize {
        self.vertices[vertex].column
    }

    /// The middle of a vertex, once the layers are arranged.
    pub fn y(&self, vertex: usize) -> f32 {
        self.ys[vertex]
    }

    pub fn arrange(&mut self) {
        let count = self.vertices.iter().map(|vertex| vertex.column + 1).max().unwrap_or(0);
        self.columns = vec![Vec::new(); count];
        for (number, vertex) in self.vertices.iter().enumerate() {
            self.columns[vertex.column].push(number);
        }
        self.ys = vec![0.0; self.vertices.len()];
        self.order();
        for _ in 0..SETTLING_ROUNDS {
            (0..count).chain((0..count).rev()).for_each(|column| self.settle(column));
        }
        (0..self.vertices.len()).for_each(|vertex| self.straighten(vertex));
    }

    /// If `first` is a link's leftmost bend point, levels its bend points as far as there is room.
    fn straighten(&mut self, first: usize) {
        if first < self.boxes || self.vertices[first].sides[0][0] >= self.boxes {
            return;
        }
        let next =
            |&bend: &usize| Some(self.vertices[bend].sides[1][0]).filter(|&v| v >= self.boxes);
        let bends: Vec<_> = std::iter::successors(Some(first), next).collect();
        let mut rest = &bends[..];
        while !rest.is_empty() {
            let (mut count, mut room) = (1, self.room(rest[0]));
            while let Some((top, bottom)) = rest.get(count).map(|&bend| self.room(bend))
                && top.max(room.0) <= bottom.min(room.1)
            {
                (count, room) = (count + 1, (top.max(room.0), bottom.min(room.1)));
            }
            let (level, later) = rest.split_at(count);
            let y = self.mean(level).unwrap_or(0.0).max(room.0).min(room.1);
            level.iter().for_each(|&bend| self.ys[bend] = y);
            rest = later;
        }
    }

    /// How far up and down a bend point can move without coming close to its neighbours.
    fn room(&self, bend: usize) -> (f32, f32) {
        let column = &self.columns[self.column(bend)];
        let rank = column.partition_point(|&other| self.ys[other] < self.ys[bend]);
        let edge = |other: Option<&usize>, way: f32| {
            other.map(|&v| self.ys[v] + way * (self.vertices[v].height / 2.0 + BEND_HEIGHT))
        };
        let (above, below) = (edge(column[..rank].last(), 1.0), edge(column.get(rank + 1), -1.0));
        (above.unwrap_or(f32::MIN), below.unwrap_or(f32::MAX))
    }

    /// Sorts each column by the mean rank of its neighbours, back and forth, and keeps the best.
    fn order(&mut self) {
        let count = self.columns.len();
        (0..count).for_each(|column| self.rank(column));
        let mut best = (self.crossings(), self.columns.clone());
        for sweep in 0..SWEEPS {
            let side = sweep % 2;
            for step in 0..count {
                let column = if side == 0 { step } else { count - 1 - step };
                let key = |vertex: usize| {
                    let sides = &self.vertices[vertex].sides;
                    let mean = self.mean(&sides[side]).or_else(|| self.mean(&sides[1 - side]));
                    (mean.unwrap_or(self.ys[vertex]), vertex)
                };
                let mut keyed: Vec<_> = self.columns[column].iter().map(|&v| key(v)).collect();
                keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
                self.columns[column] = keyed.into_iter().map(|(_, vertex)| vertex).collect();
                self.rank(column);
            }
            let crossings = self.crossings();
            if crossings < best.0 {
                best = (crossings, self.columns.clone());
            }
        }
        self.columns = best.1;
        (0..count).for_each(|column| self.rank(column));
    }

    fn rank(&mut self, column: usize) {
        let middle = self.columns[column].len() as f32 / 2.0;
        for (rank, &vertex) in self.columns[column].iter().enumerate() {
            self.ys[vertex] = rank as f32 - middle;
        }
    }

    fn mean<'a>(&self, vertices: impl IntoIterator<Item = &'a usize>) -> Option<f32> {
        let add = |(sum, count), &vertex: &usize| (sum + self.ys[vertex], count + 1.0);
        let (sum, count) = vertices.into_iter().fold((0.0, 0.0), add);
        (count > 0.0).then(|| sum / count)
    }

    fn crossings(&self) -> usize {
        let mut crossings = 0;
        for column in &self.columns {
            // The right ends of the links that start higher up, sorted.
            let mut above: Vec<f32> = Vec::new();
            for &vertex in column {
                let ends = || self.vertices[vertex].sides[1].iter().map(|&end| self.ys[end]);
                crossings +=
                    ends().map(|y| above.len() - above.partition_point(|&a| a <= y)).sum::<usize>();
                ends().for_each(|y| above.insert(above.partition_point(|&a| a <= y), y));
            }
        }
        crossings
    }

    /// Moves a column's vertices as near to their neighbours as their order and sizes allow.
    /// Less the room taken above it, each height must not fall below the last: that is isotonic
    /// regression, solved by pooling neighbours that would cross.
    fn settle(&mut self, column: usize) {
        struct Pool {
            mean: f32,
            weight: f32,
            count: usize,
        }
        let (mut pools, mut offsets, mut taken) = (Vec::<Pool>::new(), Vec::new(), 0.0);
        for &number in &self.columns[column] {
            let vertex = &self.vertices[number];
            let offset = taken + vertex.height / 2.0;
            taken += vertex.height + ROW_GAP;
            offsets.push(offset);
            let wanted = self.mean(vertex.sides.iter().flatten()).unwrap_or(0.0);
            // Bend points weigh more, so that long links stay straight.
            let weight = if number < self.boxes { 1.0 } else { 2.0 };
            let mut pool = Pool { mean: wanted - offset, weight, count: 1 };
            while let Some(last) = pools.pop_if(|last| last.mean > pool.mean) {
                let weight = last.weight + pool.weight;
                let mean = (last.mean * last.weight + pool.mean * pool.weight) / weight;
                pool = Pool { mean, weight, count: last.count + pool.count };
            }
            pools.push(pool);
        }
        let means = pools.iter().flat_map(|pool| std::iter::repeat_n(pool.mean, pool.count));
        for ((&vertex, offset), mean) in self.columns[column].iter().zip(offsets).zip(means) {
            self.ys[vertex] = mean + offset;
        }
    }
}
