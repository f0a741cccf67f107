//! Directed graphs on numbered vertices: adjacency lists and strongly connected components.

/// A list of numbers for each vertex, in two flat vectors.
#[derive(Clone, Debug, Default)]
pub(super) struct Lists {
    starts: Vec<u32>,
    entries: Vec<u32>,
}

impl Lists {
    /// From `(vertex, entry)` pairs. Each list keeps the order of its pairs.
    pub fn new(vertices: usize, pairs: impl Iterator<Item = (usize, usize)> + Clone) -> Self {
        let mut starts = vec![0u32; vertices + 2];
        pairs.clone().for_each(|(vertex, _)| starts[vertex + 2] += 1);
        for vertex in 1..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        let mut entries = vec![0; starts[vertices + 1] as usize];
        pairs.for_each(|(vertex, entry)| {
            entries[starts[vertex + 1] as usize] = entry as u32;
            starts[vertex + 1] += 1;
        });
        starts.pop();
        Self { starts, entries }
    }

    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    pub fn of(&self, vertex: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        self.slice(vertex).iter().map(|&entry| entry as usize)
    }

    fn slice(&self, vertex: usize) -> &[u32] {
        &self.entries[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }

    /// For each vertex that can be reached from one of `sources`, the first source that does so.
    pub fn reached_from(&self, sources: impl IntoIterator<Item = usize>) -> Vec<Option<usize>> {
        let mut reached = vec![None; self.len()];
        for source in sources {
            let mut pending = vec![source];
            while let Some(vertex) = pending.pop() {
                if reached[vertex].is_none() {
                    reached[vertex] = Some(source);
                    pending.extend(self.of(vertex));
                }
            }
        }
        reached
    }
}

/// The strongly connected components that can be reached from some roots, successors first.
#[derive(Clone, Debug)]
pub(super) struct Components {
    pub members: Lists,
    /// Each vertex's component, or `u32::MAX` if it was not reached.
    pub of: Vec<u32>,
    /// Whether each vertex lies on a cycle.
    pub on_cycle: Vec<bool>,
}

impl Components {
    /// Tarjan's algorithm, with its own stack.
    pub fn new(successors: &Lists, roots: impl IntoIterator<Item = usize>) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let count = successors.len();
        let (mut of, mut on_cycle) = (vec![UNSEEN; count], vec![false; count]);
        let mut members = Lists { starts: vec![0], entries: Vec::new() };
        // A vertex's position on `open` serves as its number.
        let mut low = vec![UNSEEN; count];
        let mut open: Vec<u32> = Vec::new();
        let mut path: Vec<(usize, u32, usize)> = Vec::new();
        for root in roots {
            let mut entering = (low[root] == UNSEEN).then_some(root);
            loop {
                if let Some(vertex) = entering.take() {
                    low[vertex] = open.len() as u32;
                    path.push((vertex, low[vertex], 0));
                    open.push(vertex as u32);
                }
                let Some(&mut (vertex, number, ref mut next)) = path.last_mut() else { break };
                if let Some(&successor) = successors.slice(vertex).get(*next) {
                    let successor = successor as usize;
                    if low[successor] == UNSEEN {
                        entering = Some(successor);
                        continue;
                    }
                    *next += 1;
                    if of[successor] == UNSEEN {
                        low[vertex] = low[vertex].min(low[successor]);
                        on_cycle[vertex] = true;
                    }
                    continue;
                }
                path.pop();
                if low[vertex] == number {
                    for member in open.drain(number as usize..) {
                        of[member as usize] = members.len() as u32;
                        members.entries.push(member);
                    }
                    members.starts.push(members.entries.len() as u32);
                }
            }
        }
        Self { members, of, on_cycle }
    }

    /// The members of each component, successors first, and whether it holds a cycle.
    pub fn iter(
        &self,
    ) -> impl Iterator<Item = (impl ExactSizeIterator<Item = usize> + Clone, bool)> {
        (0..self.members.len())
            .map(|i| (self.members.of(i), self.on_cycle[self.members.slice(i)[0] as usize]))
    }
}
