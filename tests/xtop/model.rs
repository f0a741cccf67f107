//! Random transducers, and a naive interpreter that shares no code with the engine.

use std::collections::BTreeMap;
use std::fmt;

use fastrand::Rng;
use treelab::limits::Budget;
use treelab::text::Span;
use treelab::tree::Tree;
use treelab::xtop::{Output, Semiring, Transducer};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    /// With an empty label, a string.
    Node(&'static str, Vec<Term>),
    Var(usize, Option<&'static str>),
    Call(usize, usize),
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Var(var, label) => write!(f, "x{var}:{}", label.unwrap_or("")),
            Self::Call(state, var) => write!(f, "q{state}.x{var}"),
            Self::Node(label, children) => {
                let inside = children.iter().map(Self::to_string).collect::<Vec<_>>().join(" ");
                match (*label, inside.as_str()) {
                    ("", "") => f.write_str("*e*"),
                    ("", only) | (only, "") => f.write_str(only),
                    _ => write!(f, "{label}({inside})"),
                }
            }
        }
    }
}

impl Term {
    pub fn tree(&self) -> Tree {
        tree(&self.to_string())
    }

    fn bind<'a>(&self, input: &'a Self, bound: &mut Vec<&'a Self>) -> bool {
        let Self::Node(label, children) = input else { unreachable!() };
        match self {
            Self::Node(own, parts) => {
                own == label
                    && parts.len() == children.len()
                    && parts.iter().zip(children).all(|(part, child)| part.bind(child, bound))
            }
            Self::Var(_, wanted) => {
                bound.push(input);
                wanted.is_none_or(|wanted| wanted == *label)
            }
            Self::Call(..) => unreachable!(),
        }
    }

    /// The variable of each call.
    fn called(&self) -> Vec<usize> {
        match self {
            Self::Node(_, children) => children.iter().flat_map(Self::called).collect(),
            Self::Call(_, var) => vec![*var],
            Self::Var(..) => Vec::new(),
        }
    }

    /// Whether some tree matches both left sides.
    fn overlaps(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Node(a, ours), Self::Node(b, theirs)) => {
                a == b && ours.iter().zip(theirs).all(|(a, b)| a.overlaps(b))
            }
            (
                Self::Var(_, Some(a)) | Self::Node(a, _),
                Self::Var(_, Some(b)) | Self::Node(b, _),
            ) => a == b,
            _ => true,
        }
    }

    fn leaves(self) -> Vec<Self> {
        match self {
            Self::Node("", children) => children.into_iter().flat_map(Self::leaves).collect(),
            Self::Node(_, children) if !children.is_empty() => {
                children.into_iter().flat_map(Self::leaves).collect()
            }
            leaf => vec![leaf],
        }
    }
}

pub fn tree(text: &str) -> Tree {
    treelab::text::read_trees(text).in_tiburon_spelling().single().unwrap().tree
}

pub fn transducer(text: &str) -> Transducer {
    Transducer::parse(text).into_result().unwrap()
}

pub fn budget() -> Budget {
    Budget::default()
}

/// All trees of at most `nodes` nodes over f/2, g/1, a and b.
pub fn small_trees(nodes: usize) -> Vec<Term> {
    let mut by_size = vec![Vec::new(), vec![Term::Node("a", vec![]), Term::Node("b", vec![])]];
    for size in 2..=nodes {
        let mut trees: Vec<_> =
            by_size[size - 1].iter().map(|t| Term::Node("g", vec![t.clone()])).collect();
        for left in 1..size - 1 {
            for l in &by_size[left] {
                trees.extend(
                    by_size[size - 1 - left]
                        .iter()
                        .map(|r| Term::Node("f", vec![l.clone(), r.clone()])),
                );
            }
        }
        by_size.push(trees);
    }
    by_size.concat()
}

/// What a random transducer may do, besides having deep sides.
#[derive(Clone, Copy, Debug, Default)]
pub struct Kind {
    pub copies: bool,
    pub deletes: bool,
    /// Only to a later state, so that the interpreter ends.
    pub epsilon: bool,
    pub silent: bool,
    pub constraints: bool,
    pub strings: bool,
    /// One rule for each state and symbol.
    pub deterministic: bool,
    pub unweighted: bool,
    /// No state calls itself or an earlier one.
    pub finite: bool,
}

pub struct Model {
    rules: Vec<(usize, Term, Term, Option<f64>)>,
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "q0")?;
        for (state, left, right, weight) in &self.rules {
            let weight = weight.map(|weight| format!(" # {weight}")).unwrap_or_default();
            writeln!(f, "q{state}.{left} -> {right}{weight}")?;
        }
        Ok(())
    }
}

const SYMBOLS: [(&str, usize); 4] = [("f", 2), ("g", 1), ("a", 0), ("b", 0)];

impl Model {
    pub fn random(rng: &mut Rng, kind: Kind) -> Self {
        let states = if kind.finite { 3 } else { rng.usize(1..=2) };
        let mut rules = Vec::new();
        for state in 0..states {
            let extra = if kind.deterministic { 0 } else { rng.usize(1..=3) };
            for i in 0..4 + extra {
                let mut vars = 0;
                let epsilon = i == 4 && kind.epsilon && state + 1 < states;
                let left = if epsilon {
                    pattern(rng, kind, 0, &mut vars)
                } else {
                    let (label, arity) = SYMBOLS[if i < 4 { i } else { rng.usize(..2) }];
                    let depth = if i < 4 { 0 } else { 2 };
                    let kind = Kind { constraints: kind.constraints && i >= 4, ..kind };
                    Term::Node(
                        label,
                        (0..arity).map(|_| pattern(rng, kind, depth, &mut vars)).collect(),
                    )
                };
                let callable = if epsilon || kind.finite { state + 1..states } else { 0..states };
                if callable.is_empty() && vars > 0 {
                    continue;
                }
                let mut calls = Vec::new();
                for var in 0..vars {
                    let uses = match rng.usize(..5) {
                        0 if kind.copies => 2,
                        1 if kind.deletes => 0,
                        _ => 1,
                    };
                    calls.extend((0..uses).map(|_| Term::Call(rng.usize(callable.clone()), var)));
                }
                rng.shuffle(&mut calls);
                let mut right = output(rng, calls);
                if matches!(right, Term::Call(..)) && !kind.silent {
                    right = Term::Node("g", vec![right]);
                }
                if kind.strings {
                    right = Term::Node("", right.leaves());
                }
                let weight =
                    (!kind.unweighted).then(|| [0.25, 0.5, 0.75, 1.0, 2.0][rng.usize(..5)]);
                rules.push((state, left, right, weight));
            }
        }
        if kind.strings {
            let words = vec![Term::Node("a", vec![]); 2];
            rules.push((states, Term::Node("a", vec![]), Term::Node("", words), None));
        }
        Self { rules }
    }

    pub fn engine(&self) -> Transducer {
        transducer(&self.to_string())
    }

    /// The number of the rule that stands at `span` in this model's text.
    pub fn rule_at(&self, span: Span) -> usize {
        self.to_string()[..span.start].lines().count() - 1
    }

    pub fn copies(&self, rule: usize) -> bool {
        let called = self.rules[rule].2.called();
        (1..called.len()).any(|at| called[..at].contains(&called[at]))
    }

    /// Whether two rules of one state match the same tree.
    pub fn has_choice(&self) -> bool {
        self.rules.iter().enumerate().any(|(i, (state, left, ..))| {
            self.rules[..i].iter().any(|other| other.0 == *state && other.1.overlaps(left))
        })
    }

    /// Whether some left side asks anything of a child.
    pub fn looks_ahead(&self) -> bool {
        let is_free = |child: &Term| matches!(child, Term::Var(_, None));
        let is_deep =
            |left: &Term| matches!(left, Term::Node(_, below) if !below.iter().all(is_free));
        self.rules.iter().any(|rule| is_deep(&rule.1))
    }

    /// Whether `rule` is on a cycle of rules that write nothing.
    pub fn repeats_silently(&self, rule: usize) -> bool {
        let (home, _, Term::Call(next, _), _) = self.rules[rule] else { return false };
        let mut reached = vec![next];
        for (state, _, right, _) in self.rules.iter().cycle().take(self.rules.len().pow(2)) {
            if let Term::Call(next, _) = right
                && reached.contains(state)
            {
                reached.push(*next);
            }
        }
        reached.contains(&home)
    }

    /// Every derivation, unless there are more than a few hundred.
    pub fn run(&self, input: &Term, semiring: Semiring) -> Option<Vec<(Term, f64)>> {
        self.derive(0, input, semiring)
    }

    fn derive(&self, state: usize, input: &Term, semiring: Semiring) -> Option<Vec<(Term, f64)>> {
        let mut found = Vec::new();
        for (_, left, right, weight) in self.rules.iter().filter(|rule| rule.0 == state) {
            let mut bound = Vec::new();
            if left.bind(input, &mut bound) {
                let weight = weight.unwrap_or(one(semiring));
                let outputs = self.build(right, &bound, semiring)?;
                found.extend(
                    outputs.into_iter().map(|(tree, w)| (tree, times(semiring, w, weight))),
                );
            }
        }
        Some(found)
    }

    fn build(&self, right: &Term, bound: &[&Term], semiring: Semiring) -> Option<Vec<(Term, f64)>> {
        let (label, children) = match right {
            &Term::Call(state, var) => return self.derive(state, bound[var], semiring),
            Term::Node(label, children) => (*label, children),
            Term::Var(..) => unreachable!(),
        };
        let mut partial = vec![(Vec::new(), one(semiring))];
        for child in children {
            let options = self.build(child, bound, semiring)?;
            if partial.len() * options.len() > 200 {
                return None;
            }
            let extend = |(before, w): (Vec<Term>, f64)| {
                let next = move |(tree, v): &(Term, f64)| {
                    ([&before[..], std::slice::from_ref(tree)].concat(), times(semiring, w, *v))
                };
                options.iter().map(next)
            };
            partial = partial.into_iter().flat_map(extend).collect();
        }
        let finish =
            |node: Term| if label.is_empty() { Term::Node("", node.leaves()) } else { node };
        Some(
            partial
                .into_iter()
                .map(|(children, w)| (finish(Term::Node(label, children)), w))
                .collect(),
        )
    }

    /// Every derivation of this transducer and then `next`.
    pub fn then(&self, next: &Self, input: &Term, semiring: Semiring) -> Option<Vec<(Term, f64)>> {
        let mut found = Vec::new();
        for (middle, w) in self.run(input, semiring)? {
            found.extend(
                next.run(&middle, semiring)?
                    .into_iter()
                    .map(|(tree, v)| (tree, times(semiring, w, v))),
            );
            if found.len() > 400 {
                return None;
            }
        }
        Some(found)
    }
}

fn pattern(rng: &mut Rng, kind: Kind, depth: usize, vars: &mut usize) -> Term {
    let (label, arity) = SYMBOLS[[0, 0, 1, 1, 2, 3][rng.usize(..6)]];
    if depth == 0 || rng.bool() {
        *vars += 1;
        return Term::Var(*vars - 1, (kind.constraints && rng.usize(..3) == 0).then_some(label));
    }
    Term::Node(label, (0..arity).map(|_| pattern(rng, kind, depth - 1, vars)).collect())
}

fn output(rng: &mut Rng, mut calls: Vec<Term>) -> Term {
    match (calls.len(), rng.usize(..8)) {
        (_, 0) => Term::Node("g", vec![output(rng, calls)]),
        (0, _) => Term::Node(SYMBOLS[rng.usize(2..4)].0, vec![]),
        (1, 2..) => calls.remove(0),
        (count, _) => {
            let rest =
                calls.split_off(if count == 1 { rng.usize(..2) } else { rng.usize(1..count) });
            Term::Node("f", vec![output(rng, calls), output(rng, rest)])
        }
    }
}

fn one(semiring: Semiring) -> f64 {
    if semiring == Semiring::Real { 1.0 } else { 0.0 }
}

fn times(semiring: Semiring, a: f64, b: f64) -> f64 {
    if semiring == Semiring::Real { a * b } else { a + b }
}

pub type Totals = BTreeMap<String, f64>;

pub fn totals(
    derivations: impl IntoIterator<Item = (impl ToString, f64)>,
    semiring: Semiring,
) -> Totals {
    let mut totals = Totals::new();
    for (output, weight) in derivations {
        let add = |sum: &mut f64| {
            *sum = if semiring == Semiring::Real { *sum + weight } else { sum.min(weight) }
        };
        totals.entry(output.to_string()).and_modify(add).or_insert(weight);
    }
    totals
}

pub fn pairs(outputs: &[Output]) -> Vec<(String, f64)> {
    outputs.iter().map(|output| (output.to_string(), output.weight())).collect()
}

pub fn close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs())
}

pub fn agree(a: &Totals, b: &Totals) -> bool {
    a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(&a, &b)| close(a, b))
}

/// How many random cases to try: more when `TREELAB_CASES` gives a factor.
pub fn cases(usual: u64) -> std::ops::Range<u64> {
    0..usual
        * std::env::var("TREELAB_CASES").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1)
}

pub fn semiring_for(seed: u64) -> Semiring {
    if seed % 4 == 3 { Semiring::Tropical } else { Semiring::Real }
}
