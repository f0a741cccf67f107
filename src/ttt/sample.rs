//! Random trees in the shape of a rule's pattern, for judging exercises.

use super::RuleSet;
use super::pattern::{Bounds, Kind, PatternId, Variable};
use super::rules::Predicate;
use crate::collections::HashMap;
use crate::text::{TreeFormat, write_tree};
use crate::tree::Tree;
use crate::tree::variation::pick;

const FILLERS: [&str; 6] = ["a", "b", "c", "(X a)", "(Y b c)", "(Z (X c))"];
/// Bounds the depth of recursion, and the size of a sample that is not stretched.
const MOST_PATTERNS: usize = 120;

struct Sampler<'a> {
    set: &'a RuleSet,
    random: &'a mut fastrand::Rng,
    sticky: HashMap<Variable, Vec<String>>,
    fuel: usize,
    /// How often the one long repetition goes round, until that has been made.
    reach: usize,
    like: &'a [Tree],
    /// Whether the next thing starts a list, and so is a label.
    is_at_head: bool,
}

/// A tree that a random rule is likely to match, or to just miss. One repetition in it may go round `reach`
/// times. Where the pattern allows anything, it has a part of a tree in `like`, if there are any.
pub(crate) fn sample(
    set: &RuleSet,
    reach: usize,
    like: &[Tree],
    random: &mut fastrand::Rng,
) -> Option<String> {
    let rule = pick(&set.rules[..set.main], random)?;
    let is_nested = random.u8(..4) == 0;
    let fuel = MOST_PATTERNS + 8 * reach;
    let mut sampler =
        Sampler { set, random, sticky: HashMap::default(), fuel, reach, like, is_at_head: false };
    let run = sampler.run(rule.root, 0)?;
    Some(if run.len() == 1 && !is_nested {
        run.concat()
    } else {
        format!("({} {})", sampler.label("TOP"), run.join(" "))
    })
}

impl Sampler<'_> {
    fn count(&mut self, bounds: Bounds) -> Option<u32> {
        if self.reach > 0 && bounds.most > 1 && self.random.bool() {
            let reach = std::mem::take(&mut self.reach) as u32;
            // One round too many shows whether a bound is the right one.
            return Some(
                reach
                    .max(bounds.least)
                    .min(bounds.most.saturating_add(self.random.u32(..2)))
                    .min(1_000),
            );
        }
        (bounds.least <= bounds.most.min(20))
            .then(|| self.random.u32(bounds.least..=bounds.most.min(bounds.least + 2)))
    }

    /// A small subtree of the given trees, which with `is_inner` is no leaf.
    fn part(&mut self, is_inner: bool) -> Option<Tree> {
        let tree = pick(self.like, self.random)?;
        let nodes = Vec::from_iter(
            tree.nodes()
                .filter(|&node| if is_inner { !tree.is_leaf(node) } else { tree.size(node) <= 7 }),
        );
        Some(tree.subtree(*pick(&nodes, self.random)?))
    }

    fn label(&mut self, otherwise: &str) -> String {
        let label = self.part(true).map(|tree| Tree::leaf(tree.label(Default::default()).clone()));
        label.map_or(otherwise.into(), |leaf| write_tree(&leaf, TreeFormat::Brackets))
    }

    fn filler(&mut self) -> String {
        if std::mem::take(&mut self.is_at_head) && !self.like.is_empty() {
            return self.label("X");
        }
        let own = self.part(false).map(|tree| write_tree(&tree, TreeFormat::Brackets));
        own.unwrap_or_else(|| FILLERS[self.random.u32(..FILLERS.len() as u32) as usize].into())
    }

    fn all(&mut self, parts: &[PatternId], depth: usize) -> Option<Vec<String>> {
        Some(parts.iter().map(|&part| self.run(part, depth)).collect::<Option<Vec<_>>>()?.concat())
    }

    fn run(&mut self, id: PatternId, depth: usize) -> Option<Vec<String>> {
        self.fuel = self.fuel.checked_sub(1).filter(|_| depth < MOST_PATTERNS)?;
        let depth = depth + 1;
        let pattern = self.set.pattern(id);
        let sticky = pattern.variable.filter(|_| pattern.is_sticky);
        if let Some(value) = sticky
            .and_then(|variable| self.sticky.get(&variable))
            .filter(|_| self.random.u8(..4) > 0)
        {
            self.fuel = self.fuel.checked_sub(value.concat().len() / 8)?;
            self.is_at_head &= value.is_empty();
            return Some(value.clone());
        }
        let options: Vec<PatternId> =
            pattern.parts.iter().chain(&pattern.negated).copied().collect();
        let run = match &pattern.kind {
            Kind::Literal(..) if self.random.u8(..16) == 0 => vec![self.filler()],
            Kind::Literal(_, word) => vec![word.to_string()],
            Kind::Any(bounds) => {
                let mut run = Vec::from_iter((0..self.count(*bounds)?).map(|_| self.filler()));
                // A long run of many things would nearly always hold a match of its own.
                if let [_, same, rest @ ..] = &mut run[..]
                    && rest.len() > 2
                    && self.random.bool()
                {
                    rest.fill(same.clone());
                }
                run
            }
            Kind::List => {
                self.is_at_head = true;
                vec![format!("({})", self.all(&pattern.parts, depth)?.join(" "))]
            }
            Kind::Sequence => self.all(&pattern.parts, depth)?,
            Kind::Permutation => {
                let mut parts = options;
                parts.sort_by_cached_key(|_| self.random.u32(..));
                self.all(&parts, depth)?
            }
            Kind::Repeat(rounds) => {
                let rounds: Option<Vec<_>> = (0..self.count(*rounds)?)
                    .map(|_| pick(&options, self.random).copied())
                    .collect();
                self.all(&rounds?, depth)?
            }
            Kind::Descend(depths) => {
                let (part, levels) = (*pick(&options, self.random)?, self.count(*depths)? as usize);
                self.is_at_head &= levels == 0;
                let above =
                    String::from_iter((0..levels).map(|_| format!("({} ", self.label("X"))));
                vec![format!("{above}{}{}", self.run(part, depth)?.join(" "), ")".repeat(levels))]
            }
            Kind::Path | Kind::Rewrite(_) | Kind::All | Kind::Where(_) => {
                self.run(*pattern.parts.first()?, depth)?
            }
            Kind::Predicate(predicate) => match &self.set.predicates[*predicate] {
                Predicate::Pattern(body) => self.run(*body, depth)?,
                Predicate::Words(words) => {
                    vec![pick(&Vec::from_iter(words.values()), self.random)?.to_string()]
                }
                _ => vec![self.filler()],
            },
            Kind::Recall => vec![self.filler()],
        };
        self.is_at_head &= run.is_empty();
        self.sticky.extend(sticky.map(|variable| (variable, run.clone())));
        Some(run)
    }
}
