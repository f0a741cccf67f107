//! Random trees in the shape of a rule's pattern, for judging exercises.

use super::RuleSet;
use super::pattern::{Bounds, Kind, PatternId, Variable};
use super::rules::Predicate;
use crate::collections::HashMap;

const FILLERS: [&str; 6] = ["a", "b", "c", "(X a)", "(Y b c)", "(Z (X c))"];
/// Bounds both the size of a sample and the depth of recursion.
const MOST_PATTERNS: usize = 120;

struct Sampler<'a> {
    set: &'a RuleSet,
    random: &'a mut fastrand::Rng,
    sticky: HashMap<Variable, Vec<String>>,
    fuel: usize,
}

/// A tree that a random rule is likely to match, or to just miss.
pub(crate) fn sample(set: &RuleSet, random: &mut fastrand::Rng) -> Option<String> {
    let rule = random.choice(&set.rules[..set.main])?;
    let is_nested = random.u8(..4) == 0;
    let run =
        Sampler { set, random, sticky: HashMap::default(), fuel: MOST_PATTERNS }.run(rule.root)?;
    Some(if run.len() == 1 && !is_nested {
        run.concat()
    } else {
        format!("(TOP {})", run.join(" "))
    })
}

impl Sampler<'_> {
    fn count(&mut self, bounds: Bounds) -> Option<u32> {
        (bounds.least <= bounds.most.min(20))
            .then(|| self.random.u32(bounds.least..=bounds.most.min(bounds.least + 2)))
    }

    fn filler(&mut self) -> String {
        FILLERS[self.random.usize(..FILLERS.len())].into()
    }

    fn all(&mut self, parts: &[PatternId]) -> Option<Vec<String>> {
        Some(parts.iter().map(|&part| self.run(part)).collect::<Option<Vec<_>>>()?.concat())
    }

    fn run(&mut self, id: PatternId) -> Option<Vec<String>> {
        self.fuel = self.fuel.checked_sub(1)?;
        let pattern = self.set.pattern(id);
        let sticky = pattern.variable.filter(|_| pattern.is_sticky);
        if let Some(value) = sticky
            .and_then(|variable| self.sticky.get(&variable))
            .filter(|_| self.random.u8(..4) > 0)
        {
            self.fuel = self.fuel.checked_sub(value.concat().len() / 8)?;
            return Some(value.clone());
        }
        let options: Vec<PatternId> =
            pattern.parts.iter().chain(&pattern.negated).copied().collect();
        let run = match &pattern.kind {
            Kind::Literal(..) if self.random.u8(..16) == 0 => vec![self.filler()],
            Kind::Literal(_, word) => vec![word.to_string()],
            Kind::Any(bounds) => (0..self.count(*bounds)?).map(|_| self.filler()).collect(),
            Kind::List => vec![format!("({})", self.all(&pattern.parts)?.join(" "))],
            Kind::Sequence => self.all(&pattern.parts)?,
            Kind::Permutation => {
                let mut parts = options;
                self.random.shuffle(&mut parts);
                self.all(&parts)?
            }
            Kind::Repeat(rounds) => {
                let rounds: Option<Vec<_>> = (0..self.count(*rounds)?)
                    .map(|_| self.random.choice(&options).copied())
                    .collect();
                self.all(&rounds?)?
            }
            Kind::Descend(depths) => {
                let (part, depth) = (*self.random.choice(&options)?, self.count(*depths)? as usize);
                vec![format!(
                    "{}{}{}",
                    "(X ".repeat(depth),
                    self.run(part)?.join(" "),
                    ")".repeat(depth)
                )]
            }
            Kind::Path | Kind::Rewrite(_) | Kind::All | Kind::Where(_) => {
                self.run(*pattern.parts.first()?)?
            }
            Kind::Predicate(predicate) => match &self.set.predicates[*predicate] {
                Predicate::Pattern(body) => self.run(*body)?,
                Predicate::Words(words) => vec![self.random.choice(words.values())?.to_string()],
                _ => vec![self.filler()],
            },
            Kind::Recall => vec![self.filler()],
        };
        self.sticky.extend(sticky.map(|variable| (variable, run.clone())));
        Some(run)
    }
}
