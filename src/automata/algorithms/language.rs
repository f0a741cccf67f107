//! Questions about the set of accepted trees: is it empty, is it finite, which are its smallest?

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use super::sizes::{Size, Sizes};
use crate::automata::{Automaton, RuleId, StateId, SymbolId};
use crate::collections::{Components, IndexSet, Lists, index_type};
use crate::limits::{Budget, LimitReached, MAX_TREE_NODES};
use crate::prose::counted;
use crate::tree::Tree;

/// The most subtrees that a search for trees may hold.
pub(super) const MAX_SUBTREES: usize = 4_000_000;

index_type!(
    /// A tree in a [`Forest`].
    pub(super) TreeId
);

/// Trees that share their subtrees, so that equal trees have equal ids.
#[derive(Default)]
pub(super) struct Forest {
    nodes: IndexSet<(SymbolId, SmallVec<[TreeId; 4]>)>,
    sizes: Vec<Size>,
}

impl Forest {
    /// The tree that a rule with `symbol` makes of `children`. An epsilon rule adds nothing.
    pub fn add(&mut self, symbol: Option<SymbolId>, children: SmallVec<[TreeId; 4]>) -> TreeId {
        let Some(symbol) = symbol else { return children[0] };
        let size = children.iter().map(|&child| self.size(child)).fold(1, Size::saturating_add);
        let (index, new) = self.nodes.insert_full((symbol, children));
        if new {
            self.sizes.push(size);
        }
        TreeId::new(index)
    }

    pub fn size(&self, tree: TreeId) -> Size {
        self.sizes[tree.index()]
    }

    pub fn tree(
        &self,
        root: TreeId,
        automaton: &Automaton,
        budget: &mut Budget,
    ) -> Result<Tree, LimitReached> {
        let size = self.size(root).min(MAX_TREE_NODES as Size + 1) as usize;
        LimitReached::check_tree(size)?;
        // Dear enough that a budget's worth of trees fits in memory.
        budget.spend(32 * size)?;
        let tree = Tree::unfold(root, |tree| {
            let (symbol, children) = &self.nodes[tree.index()];
            (automaton.symbol_name(*symbol).clone(), children.iter().copied())
        });
        Ok(if automaton.is_unranked() { crate::automata::unranked::decoded(&tree) } else { tree })
    }
}

impl Automaton {
    /// A smallest accepted tree, or `None` if the language is empty.
    pub fn witness(&self, budget: &mut Budget) -> Result<Option<Tree>, LimitReached> {
        let sizes = Sizes::new(self, budget)?;
        let roots =
            self.final_states().filter_map(|state| Some((sizes.trees[state.index()]?.size, state)));
        let Some((_, root)) = roots.min() else { return Ok(None) };
        let (forest, trees) = self.smallest_subtrees(&sizes);
        trees[root.index()].map(|root| forest.tree(root, self, budget)).transpose()
    }

    /// For each state, a smallest tree that takes it.
    pub(super) fn smallest_subtrees(&self, sizes: &Sizes) -> (Forest, Vec<Option<TreeId>>) {
        let (mut forest, mut trees) = (Forest::default(), vec![None; self.state_count()]);
        for &rule in &sizes.order {
            let rule = self.rule(rule);
            let tree_of = |child: &StateId| trees[child.index()].expect("children come first");
            let children = rule.children.iter().map(tree_of).collect();
            trees[rule.target.index()] = Some(forest.add(rule.symbol, children));
        }
        (forest, trees)
    }

    /// The first `count` accepted trees by number of nodes, each once; fewer if there are no more.
    pub fn smallest_trees(
        &self,
        count: usize,
        budget: &mut Budget,
    ) -> Result<Vec<Tree>, LimitReached> {
        let mut search = Enumeration::new(self, Sizes::new(self, budget)?, count);
        let mut accepted = IndexSet::default();
        while accepted.len() < count
            && let Some((rule, ranks)) = search.next()
        {
            let tree = search.tree(rule, &ranks);
            let found = search.take(rule, ranks, Some(tree), budget).map(|()| tree);
            let found =
                found.map_err(|limit| limit.after(counted(accepted.len(), "tree") + " so far"))?;
            if self.is_final(self.rule(rule).target) {
                accepted.insert(found);
            }
        }
        accepted.into_iter().map(|root| search.forest.tree(root, self, budget)).collect()
    }

    /// Whether finitely many trees are accepted.
    pub fn is_finite(&self, budget: &mut Budget) -> Result<bool, LimitReached> {
        Ok(self.pumping_rule(budget)?.is_none())
    }

    /// A rule with a symbol that an accepting run can use any number of times on one path.
    pub(crate) fn pumping_rule(&self, budget: &mut Budget) -> Result<Option<RuleId>, LimitReached> {
        let sizes = Sizes::new(self, budget)?;
        let useful = self.rules().filter(|&(_, rule)| sizes.uses(rule));
        let edges = useful.clone().flat_map(|(_, rule)| {
            rule.children.iter().map(move |child| (child.index(), rule.target.index()))
        });
        let component =
            Components::new(&Lists::new(self.state_count(), edges), 0..self.state_count()).of;
        let mut pumping = useful.filter(|(_, rule)| {
            let on_cycle =
                |child: &StateId| component[child.index()] == component[rule.target.index()];
            rule.symbol.is_some() && rule.children.iter().any(on_cycle)
        });
        Ok(pumping.next().map(|(id, _)| id))
    }
}

/// For each child of a rule, which of its state's trees to use.
pub(super) type Ranks = SmallVec<[u32; 4]>;

/// A lazy k-best search. The n smallest trees of a state are made of the n smallest trees of
/// other states, so no state keeps more, and nothing is determinized.
pub(super) struct Enumeration<'a> {
    automaton: &'a Automaton,
    sizes: Sizes,
    wanted: usize,
    pub forest: Forest,
    /// Each state's distinct trees so far, smallest first.
    found: Vec<IndexSet<TreeId>>,
    /// Candidates that need a tree which this state does not have yet, and where they need it.
    waiting: Vec<Vec<(RuleId, Ranks, usize)>>,
    /// By the size of the smallest accepted tree that can hold the candidate, then by age.
    queue: BinaryHeap<Reverse<(Size, usize, RuleId, Ranks)>>,
    offered: usize,
    /// Counts a candidate once for every four children.
    held: usize,
}

impl<'a> Enumeration<'a> {
    pub fn new(automaton: &'a Automaton, sizes: Sizes, wanted: usize) -> Self {
        let states = automaton.state_count();
        let mut search = Self {
            automaton,
            sizes,
            wanted,
            forest: Forest::default(),
            found: vec![IndexSet::default(); states],
            waiting: vec![Vec::new(); states],
            queue: BinaryHeap::new(),
            offered: 0,
            held: 0,
        };
        for (id, rule) in automaton.rules() {
            if search.sizes.uses(rule) {
                search.offer(id, Ranks::from_elem(0, rule.children.len()), 0);
            }
        }
        search
    }

    /// Queues a candidate, or lets it wait. Its children before `from` are known to exist.
    fn offer(&mut self, id: RuleId, ranks: Ranks, from: usize) {
        let rule = self.automaton.rule(id);
        let child = |at: usize| self.found[rule.children[at].index()].get_index(ranks[at] as usize);
        if let Some(at) = (from..ranks.len()).find(|&at| child(at).is_none()) {
            self.waiting[rule.children[at].index()].push((id, ranks, at));
            return;
        }
        let size = rule.size_over((0..ranks.len()).filter_map(child).map(|&c| self.forest.size(c)));
        if let Some(whole) = self.sizes.completed(rule.target, size) {
            self.offered += 1;
            self.queue.push(Reverse((whole, self.offered, id, ranks)));
        }
    }

    /// The next candidate, by the size of the smallest accepted tree that can hold it.
    pub fn next(&mut self) -> Option<(RuleId, Ranks)> {
        self.queue.pop().map(|Reverse((_, _, rule, ranks))| (rule, ranks))
    }

    pub fn children(&self, id: RuleId, ranks: &Ranks) -> SmallVec<[TreeId; 4]> {
        let children = self.automaton.rule(id).children.iter().zip(ranks);
        children.map(|(state, &rank)| self.found[state.index()][rank as usize]).collect()
    }

    pub fn tree(&mut self, id: RuleId, ranks: &Ranks) -> TreeId {
        self.forest.add(self.automaton.rule(id).symbol, self.children(id, ranks))
    }

    /// Offers the candidates that come after this one, and builds on its tree if that is given.
    pub fn take(
        &mut self,
        id: RuleId,
        ranks: Ranks,
        tree: Option<TreeId>,
        budget: &mut Budget,
    ) -> Result<(), LimitReached> {
        let target = self.automaton.rule(id).target.index();
        budget.spend(8 + ranks.len())?;
        if self.found[target].len() == self.wanted {
            return Ok(());
        }
        if tree.is_some_and(|tree| self.found[target].insert(tree)) {
            for (id, ranks, at) in std::mem::take(&mut self.waiting[target]) {
                self.offer(id, ranks, at);
            }
        }
        if self.found[target].len() == self.wanted {
            return Ok(());
        }
        // Raising only the last raised rank, or a later one, reaches each vector by one path.
        for at in ranks.iter().rposition(|&rank| rank > 0).unwrap_or(0)..ranks.len() {
            budget.spend(ranks.len())?;
            self.held += ranks.len().div_ceil(4);
            if self.held > MAX_SUBTREES {
                return Err(LimitReached::new(MAX_SUBTREES, "subtrees in one search"));
            }
            let mut next = ranks.clone();
            next[at] += 1;
            self.offer(id, next, at);
        }
        Ok(())
    }
}
