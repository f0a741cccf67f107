//! The paper's "identification": fitting a schema to a tree, and building a tree from a schema.

use super::grammar::{Grammar, Head, Pattern, Rule, Term, Variable};
use super::store::{Node, Store, TreeId};
use crate::limits::{Budget, LimitReached};
use crate::tree::{NodeId, Symbol, Tree};

/// The variables of all the ways in which one schema fits one tree.
const MOST_BINDINGS: usize = 4_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bound {
    Not,
    Symbol(Symbol),
    Tree(TreeId),
    /// Some of this tree's children.
    Children(TreeId, u32, u32),
}

impl Bound {
    pub fn forest<'a>(&'a self, store: &'a Store) -> Option<&'a [TreeId]> {
        match self {
            Self::Tree(tree) => Some(std::slice::from_ref(tree)),
            &Self::Children(tree, start, end) => {
                Some(&store.children(tree)[start as usize..end as usize])
            }
            Self::Not | Self::Symbol(_) => None,
        }
    }

    pub fn symbol(self) -> Option<Symbol> {
        if let Self::Symbol(symbol) = self { Some(symbol) } else { None }
    }
}

/// A value for each variable of a rule.
pub(super) type Bindings = Vec<Bound>;

/// Why a schema did not fit.
#[derive(Clone, Copy, Debug)]
pub(super) enum Clash {
    Structure,
    Feature { name: Symbol, wanted: Symbol, found: Symbol },
    Forests(Variable, Bound, Bound),
    Words(Variable, Symbol, Symbol),
}

pub(super) struct Matcher<'a> {
    pub grammar: &'a Grammar,
    pub store: &'a mut Store,
    pub budget: &'a mut Budget,
    /// Whether the trees are goals, whose features may be incomplete.
    pub is_lenient: bool,
    /// The latest reason for a failure.
    pub clash: Clash,
    /// Set when two forests differ although they have the same leaves.
    pub saw_deep_difference: bool,
}

type Ways = Result<Vec<Bindings>, LimitReached>;

impl<'a> Matcher<'a> {
    pub fn new(grammar: &'a Grammar, store: &'a mut Store, budget: &'a mut Budget) -> Self {
        Self {
            grammar,
            store,
            budget,
            is_lenient: false,
            clash: Clash::Structure,
            saw_deep_difference: false,
        }
    }

    /// Every way to use `rule` with these words and these trees for its calls. If there is none,
    /// also the call that failed.
    pub fn apply(
        &mut self,
        rule: &Rule,
        words: &[Symbol],
        trees: impl Iterator<Item = TreeId>,
    ) -> Result<(Vec<Bindings>, Option<usize>), LimitReached> {
        self.budget.spend(8 + rule.variables.len() + rule.string.len())?;
        let mut bindings = vec![Bound::Not; rule.variables.len()];
        for ((_, head), &word) in rule.words().zip(words) {
            if !self.fit_label(head, word, &mut bindings) {
                return Ok((Vec::new(), None));
            }
        }
        let mut ways = vec![bindings];
        for (i, (call, tree)) in rule.calls.iter().zip(trees).enumerate() {
            ways = self.fit(&call.schema, NodeId::ROOT, tree, ways)?;
            if ways.is_empty() {
                return Ok((ways, Some(i)));
            }
        }
        Ok((self.look_up(rule, ways)?, None))
    }

    /// Unifies the features of each class word with those of its entries.
    pub fn look_up(&mut self, rule: &Rule, mut ways: Vec<Bindings>) -> Ways {
        for pattern in &rule.lookups {
            let Head::Class(class, variable) = pattern.head else {
                debug_assert!(false, "only the uses of a class are looked up");
                continue;
            };
            let members = &self.grammar.classes[class.index()].members;
            for bindings in std::mem::take(&mut ways) {
                let Some(entries) =
                    bindings[variable.index()].symbol().and_then(|word| members.get(&word))
                else {
                    ways.push(bindings);
                    continue;
                };
                for entry in entries {
                    self.charge(&bindings, ways.len())?;
                    let mut bindings = bindings.clone();
                    match fit_features(pattern, entry, &mut bindings) {
                        Ok(()) => ways.push(bindings),
                        Err(clash) => self.clash = clash,
                    }
                }
            }
        }
        Ok(ways)
    }

    /// Pays for one more copy of `bindings`, beside `ways` others.
    pub fn charge(&mut self, bindings: &Bindings, ways: usize) -> Result<(), LimitReached> {
        if ways.saturating_mul(bindings.len() + 2) > MOST_BINDINGS {
            return Err(LimitReached::new(MOST_BINDINGS, "values for the variables of one rule"));
        }
        self.budget.spend(3 + bindings.len() / 4)
    }

    fn fit_label(&mut self, head: Head, label: Symbol, bindings: &mut Bindings) -> bool {
        if !self.grammar.allows(head, label) {
            self.clash = Clash::Structure;
            return false;
        }
        let Head::Class(_, variable) = head else { return true };
        match std::mem::replace(&mut bindings[variable.index()], Bound::Symbol(label)) {
            Bound::Symbol(earlier) if earlier != label => {
                self.clash = Clash::Words(variable, earlier, label);
                false
            }
            _ => true,
        }
    }

    fn fit_forest(&mut self, variable: Variable, value: Bound, bindings: &mut Bindings) -> bool {
        let (store, earlier) = (&*self.store, bindings[variable.index()]);
        let (Some(old), Some(new)) = (earlier.forest(store), value.forest(store)) else {
            bindings[variable.index()] = value;
            return true;
        };
        let may_be_equal = |(&a, &b): (&TreeId, &TreeId)| {
            store.facts(a).skeleton.zip(store.facts(b).skeleton).is_none_or(|(a, b)| a == b)
        };
        let fits = old == new
            || (self.is_lenient && old.len() == new.len() && old.iter().zip(new).all(may_be_equal));
        if !fits {
            self.saw_deep_difference |= store.leaves(old) == store.leaves(new);
            self.clash = Clash::Forests(variable, earlier, value);
        }
        fits
    }

    /// Extends each of `ways` in every way that makes the schema at `at` equal to `tree`.
    pub fn fit(
        &mut self,
        schema: &Tree<Pattern>,
        at: NodeId,
        tree: TreeId,
        mut ways: Vec<Bindings>,
    ) -> Ways {
        self.budget.spend(1 + ways.len())?;
        let pattern = schema.label(at);
        if let Some(variable) = pattern.forest() {
            ways.retain_mut(|bindings| self.fit_forest(variable, Bound::Tree(tree), bindings));
            return Ok(ways);
        }
        ways.retain_mut(|bindings| {
            self.store
                .node(tree)
                .label
                .is_none_or(|label| self.fit_label(pattern.head, label, bindings))
                && fit_features(pattern, &self.store.node(tree).features, bindings)
                    .map_err(|clash| self.clash = clash)
                    .is_ok()
        });
        if ways.is_empty() || self.store.node(tree).children.is_none() {
            return Ok(ways);
        }
        let (wanted, width) = (schema.children(at), self.store.children(tree).len());
        let mut forests =
            wanted.iter().filter(|&&child| schema.label(child).forest().is_some()).count();
        let mut singles = wanted.len() - forests;
        if width < singles || (forests == 0 && width > singles) {
            self.clash = Clash::Structure;
            return Ok(Vec::new());
        }
        // Each way, with how many children it has used up.
        let mut partial: Vec<(usize, Bindings)> = ways.into_iter().map(|way| (0, way)).collect();
        for &child in wanted {
            let forest = schema.label(child).forest();
            if forest.is_some() {
                forests -= 1;
            } else {
                singles -= 1;
            }
            for (used, bindings) in std::mem::take(&mut partial) {
                if let Some(variable) = forest {
                    // Each later single needs a child, and the last forest takes all the others.
                    let most = width - singles;
                    let least = if forests == 0 { most } else { used };
                    for end in least..=most {
                        self.charge(&bindings, partial.len())?;
                        let (mut bindings, value) =
                            (bindings.clone(), Bound::Children(tree, used as u32, end as u32));
                        if self.fit_forest(variable, value, &mut bindings) {
                            partial.push((end, bindings));
                        }
                    }
                } else {
                    for way in
                        self.fit(schema, child, self.store.children(tree)[used], vec![bindings])?
                    {
                        self.charge(&way, partial.len())?;
                        partial.push((used + 1, way));
                    }
                }
            }
        }
        Ok(partial.into_iter().map(|(_, way)| way).collect())
    }

    /// The schema at `at` with its variables filled in; those without a value leave it open.
    /// `None` if it is a forest variable that does not hold exactly one tree.
    pub fn build(
        &mut self,
        schema: &Tree<Pattern>,
        at: NodeId,
        bindings: &Bindings,
    ) -> Result<Option<TreeId>, LimitReached> {
        let pattern = schema.label(at);
        let label = match pattern.head {
            Head::Fixed(label) => Some(label),
            Head::Class(_, variable) => bindings[variable.index()].symbol(),
            Head::Forest(variable) => {
                return match bindings[variable.index()].forest(self.store) {
                    Some(&[tree]) => Ok(Some(tree)),
                    Some(_) => Ok(None),
                    None => self.store.add(Node::default()).map(Some),
                };
            }
        };
        let (mut children, mut is_open) = (Vec::new(), false);
        for &child in schema.children(at) {
            if let Some(variable) = schema.label(child).forest() {
                match bindings[variable.index()].forest(self.store) {
                    Some(forest) => children.extend_from_slice(forest),
                    None => is_open = true,
                }
            } else {
                children.extend(self.build(schema, child, bindings)?);
            }
            LimitReached::check_tree(children.len())?;
        }
        self.budget.spend(8 + children.len())?;
        let features = pattern
            .features
            .iter()
            .filter_map(|&(name, term)| Some((name, value(term, bindings)?)));
        let children = (!is_open).then(|| children.into());
        self.store.add(Node { label, features: features.collect(), children }).map(Some)
    }
}

pub(super) fn value(term: Term, bindings: &Bindings) -> Option<Symbol> {
    match term {
        Term::Value(value) => Some(value),
        Term::Variable(variable) => bindings[variable.index()].symbol(),
    }
}

/// A feature that one side lacks agrees with any value.
fn fit_features(
    pattern: &Pattern,
    features: &[(Symbol, Symbol)],
    bindings: &mut Bindings,
) -> Result<(), Clash> {
    for &(name, term) in &pattern.features {
        let Some(&(_, found)) = features.iter().find(|feature| feature.0 == name) else { continue };
        match (value(term, bindings), term) {
            (Some(wanted), _) if wanted != found => {
                return Err(Clash::Feature { name, wanted, found });
            }
            (_, Term::Variable(variable)) => bindings[variable.index()] = Bound::Symbol(found),
            (_, Term::Value(_)) => {}
        }
    }
    Ok(())
}
