//! Compiled patterns. They lie in one vector, each after its parts.

use super::index::Summary;
use super::template::Template;
use super::words::Literal;
use crate::collections::index_type;
use crate::text::Span;

index_type!(pub(super) PatternId);
index_type!(pub(super) Variable);

impl Variable {
    /// Not the user's: the node that a vertical path has come to.
    pub(super) const HERE: Self = Self::new(0);
    /// Not the user's: the tree under the `/` form that was completed last.
    pub(super) const SITE: Self = Self::new(1);
    /// The plain `@`, which steers vertical paths.
    pub(super) const POINT: Self = Self::new(2);
}

/// No upper bound.
pub(super) const MANY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Bounds {
    pub least: u32,
    pub most: u32,
}

impl Bounds {
    pub const NONE: Self = Self { least: 0, most: 0 };
    pub const ONE: Self = Self { least: 1, most: 1 };
    pub const ANY: Self = Self { least: 0, most: MANY };

    pub fn admit(self, count: u32) -> bool {
        self.least <= count && count <= self.most
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            least: self.least.saturating_add(other.least),
            most: self.most.saturating_add(other.most),
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    /// One more than `count`. Without an upper bound, counts past the lower one are all alike.
    pub fn next(self, count: u32) -> u32 {
        if self.most == MANY { (count + 1).min(self.least) } else { count + 1 }
    }
}

#[derive(Debug)]
pub(super) enum Kind {
    /// With a word that it matches.
    Literal(Literal, Box<str>),
    Any(Bounds),
    /// A sticky name without its arguments.
    Recall,
    List,
    Sequence,
    Permutation,
    Repeat(Bounds),
    Descend(Bounds),
    Path,
    Rewrite(Template),
    /// A position in `RuleSet::predicates`.
    Predicate(usize),
    /// `and?`
    All,
    /// `where?`
    Where(Vec<Constraint>),
}

#[derive(Debug)]
pub(super) struct Constraint {
    pub span: Span,
    pub relation: Relation,
    pub operands: [Operand; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Contains,
    Longer,
}

#[derive(Debug)]
pub(super) enum Operand {
    Variable(Variable),
    Word(Literal, Option<f64>),
}

#[derive(Debug)]
pub(super) struct Pattern {
    pub kind: Kind,
    pub span: Span,
    pub parts: Vec<PatternId>,
    /// What follows `~`.
    pub negated: Vec<PatternId>,
    pub variable: Option<Variable>,
    pub is_sticky: bool,
    /// How many trees it can match.
    pub width: Bounds,
    /// For each part, how many trees it and the later ones can match; then one entry for none.
    pub rest: Vec<Bounds>,
    /// What every match contains.
    pub needs: Summary,
    /// The bit of the literal that it is, or that heads it.
    pub lead: u64,
    /// The literal that a list must start with.
    pub head: Option<Literal>,
    /// How far below a tree a change can alter whether it matches.
    pub reach: u32,
    /// Nothing outside depends on how it matches, nor it on anything outside. So its first way
    /// is the only one worth trying, and its failures can be remembered.
    pub is_closed: bool,
    /// Roughly how many independent choices it holds. Remembering pays from two on.
    pub choices: u32,
    /// It is made only of what `matcher::direct` can match.
    pub is_plain: bool,
}

impl Pattern {
    pub fn new(kind: Kind, span: Span) -> Self {
        Self {
            kind,
            span,
            parts: Vec::new(),
            negated: Vec::new(),
            variable: None,
            is_sticky: false,
            width: Bounds::ONE,
            rest: Vec::new(),
            needs: Summary::default(),
            lead: 0,
            head: None,
            reach: 0,
            is_closed: false,
            choices: 0,
            is_plain: false,
        }
    }

    /// Works out what follows from its parts, which are among `earlier`.
    pub fn measure(&mut self, earlier: &[Self]) {
        let parts = || self.parts.iter().map(|part| &earlier[part.index()]);
        let inner = || parts().chain(self.negated.iter().map(|part| &earlier[part.index()]));
        if matches!(self.kind, Kind::List | Kind::Sequence | Kind::Permutation) {
            self.rest = vec![Bounds::NONE; self.parts.len() + 1];
            for (i, part) in parts().enumerate().rev() {
                self.rest[i] = self.rest[i + 1].plus(part.width);
            }
        }
        let either = parts().map(|part| part.width).reduce(Bounds::or).unwrap_or(Bounds::NONE);
        self.width = match self.kind {
            // As a step of a path, the same name is bound to one node.
            Kind::Any(bounds) if self.is_sticky => bounds.or(Bounds::ONE),
            Kind::Any(bounds) => bounds,
            _ if self.is_sticky => Bounds::ANY,
            Kind::Sequence | Kind::Permutation => self.rest[0],
            Kind::Repeat(rounds) => Bounds {
                least: rounds.least.saturating_mul(either.least),
                most: rounds.most.saturating_mul(either.most),
            },
            Kind::All | Kind::Where(_) => either,
            _ => Bounds::ONE,
        };
        let needs = parts().map(|part| part.needs);
        self.needs = match self.kind {
            _ if self.is_sticky => Summary::default(),
            Kind::Literal(literal, _) => Summary { words: literal.bit(), pairs: 0 },
            Kind::Repeat(Bounds { least: 0, .. }) => Summary::default(),
            Kind::Repeat(_) | Kind::Descend(_) => needs.reduce(Summary::common).unwrap_or_default(),
            _ => needs.fold(Summary::default(), Summary::and),
        };
        self.head = match (&self.kind, parts().next().map(|first| first.core(earlier))) {
            (Kind::List, Some(Self { kind: Kind::Literal(literal, _), .. })) => Some(*literal),
            _ => None,
        };
        self.lead = match self.kind {
            Kind::Literal(literal, _) => literal.bit(),
            Kind::Rewrite(_) => parts().next_back().map_or(0, |part| part.lead),
            _ => self.head.map_or(0, Literal::bit),
        };
        self.needs.pairs |= self.head.map_or(0, |head| head.pairs(self.member_leads(earlier)));
        let deepest = inner().map(|part| part.reach).max().unwrap_or(0);
        self.reach = deepest.saturating_add(match self.kind {
            _ if self.is_sticky => MANY,
            Kind::List => 1,
            Kind::Descend(depth) => depth.most,
            Kind::Path | Kind::Predicate(_) | Kind::Where(_) => MANY,
            _ => 0,
        });
        // In a list, one part of variable width is no choice: the others fix its length.
        let own = match self.kind {
            Kind::List | Kind::Sequence => {
                parts().filter(|part| part.width.least != part.width.most).skip(1).count() as u32
            }
            Kind::Repeat(Bounds::ONE) => u32::from(self.parts.len() > 1),
            Kind::Repeat(_) | Kind::Permutation | Kind::Descend(_) | Kind::Path => 2,
            _ => 0,
        };
        self.choices = inner().fold(own, |sum, part| sum.saturating_add(part.choices));
        self.is_plain = !self.is_sticky
            && inner().all(|part| part.is_plain)
            && match self.kind {
                Kind::Literal(..) | Kind::Any(_) | Kind::List | Kind::Rewrite(_) => true,
                Kind::Repeat(_) => either == Bounds::ONE,
                _ => false,
            };
    }

    /// The leads of a list's parts after its head; or, if they have none, of the head.
    pub fn member_leads(&self, patterns: &[Self]) -> u64 {
        let leads =
            self.parts[1..].iter().fold(0, |leads, part| leads | patterns[part.index()].lead);
        if leads == 0 { self.lead } else { leads }
    }

    /// The variable that a match of it binds.
    #[inline]
    pub fn binds(&self) -> Variable {
        debug_assert!(self.variable.is_some() || matches!(self.kind, Kind::Rewrite(_)));
        self.variable.unwrap_or(Variable::SITE)
    }

    /// The pattern under any `/` forms.
    pub fn core<'a>(&'a self, patterns: &'a [Self]) -> &'a Self {
        let mut pattern = self;
        while let Kind::Rewrite(_) = pattern.kind {
            pattern = &patterns[pattern.parts[0].index()];
        }
        pattern
    }
}
