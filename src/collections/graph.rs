//! Directed graphs on numbered vertices: adjacency lists, strongly connected components, and
//! the rules that derive something. All take linear time, and none recurses.

/// A list of numbers for each vertex, in two flat vectors.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lists {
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
pub(crate) struct Components {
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

/// Whether each rule is productive: whether each of its premises is the `head` of a productive
/// rule. This is the least model of a set of Horn clauses.
///
/// `users` lists for each item the rules that have it as a premise, once for each occurrence.
pub(crate) fn productive_rules(
    rules: usize,
    users: &Lists,
    head: impl Fn(usize) -> usize,
) -> Vec<bool> {
    let mut unmet = vec![0u32; rules];
    for &rule in &users.entries {
        unmet[rule as usize] += 1;
    }
    let mut ready: Vec<_> = (0..rules).filter(|&rule| unmet[rule] == 0).collect();
    let mut is_derived = vec![false; users.len()];
    while let Some(rule) = ready.pop() {
        let item = head(rule);
        if is_derived[item] {
            continue;
        }
        is_derived[item] = true;
        for user in users.of(item) {
            unmet[user] -= 1;
            if unmet[user] == 0 {
                ready.push(user);
            }
        }
    }
    unmet.iter().map(|&count| count == 0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The same on 32 and 64 bits.
    fn below(random: &mut fastrand::Rng, end: usize) -> usize {
        random.u32(..end as u32) as usize
    }

    #[test]
    fn components_agree_with_the_transitive_closure() {
        let random = &mut fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let count = 1 + below(random, 8);
            let edges: Vec<_> = (0..below(random, 2 * count))
                .map(|_| (below(random, count), below(random, count)))
                .collect();
            let mut path = vec![vec![false; count]; count];
            edges.iter().for_each(|&(from, to)| path[from][to] = true);
            let pairs = || (0..count).flat_map(|a| (0..count).map(move |b| (a, b)));
            for via in 0..count {
                pairs().for_each(|(a, b)| path[a][b] |= path[a][via] && path[via][b]);
            }

            let successors = Lists::new(count, edges.iter().copied());
            let all = Components::new(&successors, 0..count);
            let from_first = Components::new(&successors, [0]);
            for (a, b) in pairs() {
                assert_eq!(all.of[a] == all.of[b], a == b || path[a][b] && path[b][a], "{edges:?}");
                assert!(!path[a][b] || all.of[b] <= all.of[a], "{edges:?}");
                assert_eq!(all.on_cycle[a], path[a][a], "{edges:?}");
                assert!(all.members.of(all.of[a] as usize).any(|member| member == a));
                assert_eq!(from_first.of[a] != u32::MAX, a == 0 || path[0][a], "{edges:?}");
            }
        }
    }

    #[test]
    fn productive_rules_agree_with_a_plain_fixpoint() {
        let random = &mut fastrand::Rng::with_seed(2);
        for _ in 0..500 {
            let items = 1 + below(random, 6);
            let rules: Vec<(usize, Vec<usize>)> = (0..below(random, 10))
                .map(|_| {
                    let premises = (0..below(random, 4)).map(|_| below(random, items)).collect();
                    (below(random, items), premises)
                })
                .collect();
            let (mut is_derived, mut expected) = (vec![false; items], vec![false; rules.len()]);
            for _ in 0..=items {
                for (rule, (head, premises)) in rules.iter().enumerate() {
                    expected[rule] = premises.iter().all(|&premise| is_derived[premise]);
                    is_derived[*head] |= expected[rule];
                }
            }

            let uses = (0..rules.len())
                .flat_map(|rule| rules[rule].1.iter().map(move |&premise| (premise, rule)));
            let found =
                productive_rules(rules.len(), &Lists::new(items, uses), |rule| rules[rule].0);
            assert_eq!(found, expected, "{rules:?}");
        }
    }

    #[test]
    fn a_long_cycle_needs_no_call_stack() {
        let count = 200_000;
        let ring = Lists::new(count, (0..count).map(|vertex| (vertex, (vertex + 1) % count)));
        assert_eq!(Components::new(&ring, [0]).members.len(), 1);
    }
}
