//! The goals of generation: every way to fit a rule's tree to a tree.

use smallvec::smallvec;

use super::chart::{Candidates, Direction, Edge, Key};
use super::grammar::{ChoiceId, CutId, Features, Grammar, Head};
use super::matching::{Bindings, Bound, Clash, Matcher};
use super::store::{Node, Store, TreeId};
use crate::collections::HashSet;
use crate::limits::{Budget, LimitReached};
use crate::tree::{Label, NodeId, Symbol, Tree};

pub(super) struct Generation<'a> {
    grammar: &'a Grammar,
    pub store: Store,
    /// A goal larger than this is left open below its root, so that rules that peel trees cannot grow goals for ever.
    largest_goal: usize,
    /// If set, rules are tried in a random order, and only one random word of each class.
    pub sampler: Option<fastrand::Rng>,
    /// The last disagreement of features or values among the latest goal's rules.
    pub clash: Option<(CutId, Clash)>,
}

pub(super) fn goal(choice: ChoiceId, tree: TreeId) -> Key {
    Key { choice, target: smallvec![tree.index() as u32] }
}

pub(super) fn tree_of(goal: &Key) -> TreeId {
    TreeId::new(goal.target[0] as usize)
}

/// Splits `NP[num=sg,per=3]`. The error is the part that the grammar does not know.
pub(super) fn read_label<'a>(
    grammar: &Grammar,
    label: &'a str,
) -> Result<(Symbol, Features), &'a str> {
    let known = |name: &'a str| grammar.symbols.get(name.trim()).ok_or(name);
    let parts = label.strip_suffix(']').and_then(|label| label.rsplit_once('['));
    let Some((name, list)) = parts.filter(|_| known(label).is_err()) else {
        return Ok((known(label)?, Features::default()));
    };
    let mut features = Vec::new();
    for feature in list.split([',', ';', ' ']).filter(|feature| !feature.is_empty()) {
        let (name, value) = feature.split_once('=').ok_or(feature)?;
        if !value.starts_with('$') {
            features.push((known(name)?, known(value)?));
        }
    }
    features.sort();
    Ok((known(name)?, features.into()))
}

impl<'a> Generation<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, store: Store::default(), largest_goal: 0, sampler: None, clash: None }
    }

    /// Stores the input, and gives each of its subtrees. `None` if it has a label that no rule has.
    pub fn store_input(
        &mut self,
        tree: &Tree,
        budget: &mut Budget,
    ) -> Result<Option<Vec<TreeId>>, LimitReached> {
        budget.spend(8 * tree.node_count())?;
        let mut ids = vec![TreeId::new(0); tree.node_count()];
        for node in tree.nodes().rev() {
            let Ok((label, features)) = read_label(self.grammar, tree.label(node)) else {
                return Ok(None);
            };
            let children =
                Some(tree.children(node).iter().map(|child| ids[child.index()]).collect());
            ids[node.index()] = self.store.add(Node { label: Some(label), features, children })?;
        }
        let schemas = self.grammar.rules.iter().flat_map(|rule| &rule.calls);
        self.largest_goal =
            tree.node_count() + schemas.map(|call| call.schema.node_count()).max().unwrap_or(0);
        Ok(Some(ids))
    }
}

/// Tries each word of each class that the tree leaves undecided.
fn choose_words(
    matcher: &mut Matcher,
    cut: CutId,
    mut ways: Vec<Bindings>,
    sampler: &mut Option<fastrand::Rng>,
) -> Result<Vec<Bindings>, LimitReached> {
    let (grammar, rule) = (matcher.grammar, matcher.grammar.rule_of(cut));
    for (_, head) in rule.words() {
        let Head::Class(class, variable) = head else { continue };
        for bindings in std::mem::take(&mut ways) {
            if bindings[variable.index()] != Bound::Not {
                ways.push(bindings);
                continue;
            }
            let members = &grammar.classes[class.index()].members;
            let sampled =
                sampler.as_mut().map(|random| random.u32(..members.len() as u32) as usize);
            for &word in members[sampled.map_or(0..members.len(), |word| word..word + 1)].keys() {
                matcher.charge(&bindings, ways.len())?;
                let mut way = bindings.clone();
                way[variable.index()] = Bound::Symbol(word);
                ways.push(way);
            }
        }
    }
    matcher.look_up(rule, ways)
}

impl Direction for Generation<'_> {
    fn candidates(&mut self, key: &Key, budget: &mut Budget) -> Result<Candidates, LimitReached> {
        let (grammar, tree) = (self.grammar, tree_of(key));
        let label = self.store.node(tree).label;
        let mut matcher =
            Matcher { is_lenient: true, ..Matcher::new(grammar, &mut self.store, budget) };
        let (mut found, mut seen) = (Candidates::default(), HashSet::default());
        let cuts = &grammar.choices[key.choice.index()].cuts;
        matcher.budget.spend(cuts.len() / 4)?;
        self.clash = None;
        for &cut in cuts {
            let rule = grammar.rule_of(cut);
            if matches!((rule.tree.label(NodeId::ROOT).head, label), (Head::Fixed(a), Some(b)) if a != b)
            {
                continue;
            }
            matcher.clash = Clash::Structure;
            let ways = matcher.fit(
                &rule.tree,
                NodeId::ROOT,
                tree,
                vec![vec![Bound::Not; rule.variables.len()]],
            )?;
            let ways = choose_words(&mut matcher, cut, ways, &mut self.sampler)?;
            if ways.is_empty() && !matches!(matcher.clash, Clash::Structure) {
                self.clash = Some((cut, matcher.clash));
            }
            'ways: for bindings in &ways {
                let words = rule.words().filter_map(|(_, head)| match head {
                    Head::Fixed(word) => Some(word),
                    Head::Class(_, variable) | Head::Forest(variable) => {
                        bindings[variable.index()].symbol()
                    }
                });
                let mut edge = Edge { cut, words: words.collect(), children: smallvec![] };
                debug_assert_eq!(edge.words.len(), rule.words().count(), "each class has a word");
                for call in &rule.calls {
                    let Some(mut wanted) = matcher.build(&call.schema, NodeId::ROOT, bindings)?
                    else {
                        continue 'ways;
                    };
                    if matcher.store.facts(wanted).size as usize > self.largest_goal {
                        wanted = matcher
                            .store
                            .add(Node { children: None, ..matcher.store.node(wanted).clone() })?;
                    }
                    edge.children.push(goal(call.choice, wanted));
                }
                if ways.len() == 1 || seen.insert((cut, edge.words.clone(), edge.children.clone()))
                {
                    found.push(edge)?;
                }
            }
        }
        if let Some(random) = &mut self.sampler {
            found.list.sort_by_cached_key(|_| random.u32(..));
        }
        Ok(found)
    }

    fn size(&self, goal: &Key) -> usize {
        self.store.facts(tree_of(goal)).size as usize
    }
}

/// The reverse of [`read_label`], with the features in alphabetical order.
pub(super) fn write_label(
    grammar: &Grammar,
    label: Symbol,
    features: &[(Symbol, Symbol)],
) -> Label {
    if features.is_empty() {
        return grammar.symbols.name(label).clone();
    }
    let pair = |&(name, value): &(Symbol, Symbol)| {
        format!("{}={}", grammar.name(name), grammar.name(value))
    };
    let mut pairs: Vec<String> = features.iter().map(pair).collect();
    pairs.sort();
    format!("{}[{}]", grammar.name(label), pairs.join(",")).into()
}
