//! Random grammars, and a naive model that lists every short sentence of one with its trees.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use fastrand::Rng;

pub const MOST_WORDS: usize = 4;
const MOST_TREE_TEXT: usize = 120;
const MOST_PAIRS: usize = 250;

/// A tree, or a schema if some label starts with `$`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Term(String, Vec<Term>);

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.1.is_empty() {
            return write!(f, "{}", self.0);
        }
        write!(f, "({}", self.0)?;
        self.1.iter().try_for_each(|child| write!(f, " {child}"))?;
        write!(f, ")")
    }
}

type Bindings = BTreeMap<String, Vec<Term>>;

fn fit(schemas: &[Term], trees: &[Term], bindings: &Bindings) -> Vec<Bindings> {
    let Some((first, rest)) = schemas.split_first() else {
        return if trees.is_empty() { vec![bindings.clone()] } else { Vec::new() };
    };
    if first.0.starts_with('$') {
        let take = |count| {
            let mut bindings = bindings.clone();
            let value = bindings.entry(first.0.clone()).or_insert(trees[..count].to_vec());
            if *value == trees[..count] {
                fit(rest, &trees[count..], &bindings)
            } else {
                Vec::new()
            }
        };
        return (0..=trees.len()).flat_map(take).collect();
    }
    let below =
        trees.first().filter(|tree| tree.0 == first.0).map(|tree| fit(&first.1, &tree.1, bindings));
    below.iter().flatten().flat_map(|bindings| fit(rest, &trees[1..], bindings)).collect()
}

fn fill(schema: &Term, bindings: &Bindings) -> Vec<Term> {
    let children = || schema.1.iter().flat_map(|child| fill(child, bindings)).collect();
    bindings.get(&schema.0).cloned().unwrap_or_else(|| vec![Term(schema.0.clone(), children())])
}

#[derive(Clone, Copy)]
enum Element {
    Word(&'static str),
    /// A call and one of its pieces.
    Piece(usize, usize),
}

struct Call {
    /// Each rule, with where a subreference cuts its string side in two.
    rules: Vec<(usize, usize)>,
    schema: Term,
}

struct Rule {
    string: Vec<Element>,
    /// The subreference, if there is one, is the last call and derives the tree's last child.
    calls: Vec<Call>,
    has_subreference: bool,
    tree: Term,
}

pub struct Model(Vec<Rule>);

fn node(label: &str, children: Vec<Term>) -> Term {
    Term(label.into(), children)
}

fn schema(random: &mut Rng, variables: &mut Vec<Term>) -> Term {
    let mut variable = |random: &mut Rng| {
        let again = random.choice(variables.clone()).filter(|_| random.u8(..6) == 0);
        again.unwrap_or_else(|| {
            variables.push(node(&format!("$V{}", variables.len()), Vec::new()));
            variables[variables.len() - 1].clone()
        })
    };
    let children = match random.u8(..8) {
        0 => vec![variable(random), variable(random)],
        1 => vec![node("X", vec![variable(random)]), variable(random)],
        2 => vec![node("X", vec![variable(random)])],
        _ => vec![variable(random)],
    };
    node(if random.u8(..6) == 0 { "Y" } else { "X" }, children)
}

fn rule(random: &mut Rng, count: usize, is_lexical: bool) -> Rule {
    let (mut string, mut calls, mut variables) = (Vec::new(), Vec::new(), Vec::new());
    let mut call = |random: &mut Rng, variables: &mut Vec<Term>| {
        let rules = (0..3).map(|_| (random.usize(..count), random.usize(..4))).collect();
        calls.push(Call { rules, schema: schema(random, variables) });
        calls.len() - 1
    };
    for _ in
        0..if random.u8(..8) == 0 { 0 } else { random.usize(1..if is_lexical { 3 } else { 4 }) }
    {
        string.push(match is_lexical || random.u8(..3) == 0 {
            true => Element::Word(["a", "b"][random.usize(..2)]),
            false => Element::Piece(call(random, &mut variables), 0),
        });
    }
    let mut children = variables.clone();
    children.retain(|_| random.u8(..12) > 0);
    children.extend(random.bool().then(|| node(["p", "q"][random.usize(..2)], Vec::new())));
    random.shuffle(&mut children);
    for child in children.iter_mut().filter(|_| random.bool()) {
        *child = node("X", vec![child.clone()]);
    }
    let has_subreference = !is_lexical && random.u8(..3) == 0;
    if has_subreference {
        let number = call(random, &mut variables);
        (0..2).for_each(|piece| {
            string.insert(random.usize(..=string.len()), Element::Piece(number, piece))
        });
        children.push(calls[number].schema.clone());
    }
    Rule {
        string,
        calls,
        has_subreference,
        tree: node(if random.u8(..6) == 0 { "Y" } else { "X" }, children),
    }
}

impl Rule {
    fn is_unknown(&self, call: usize) -> bool {
        self.has_subreference && call + 1 == self.calls.len()
    }

    /// The elements from `start` to `end`, in full or as a list of pieces names them.
    fn written(&self, start: usize, end: usize, in_full: bool) -> String {
        let elements = self.string.iter().enumerate().take(end).skip(start);
        let written = elements.map(|(i, &element)| match element {
            Element::Piece(call, piece) if self.is_unknown(call) => format!("?U{piece}"),
            _ if !in_full => i.to_string(),
            Element::Word(word) => format!("{i}:{word}"),
            Element::Piece(call, _) => {
                let names: Vec<_> =
                    self.calls[call].rules.iter().map(|(rule, _)| format!("R{rule}")).collect();
                format!("{i}:<{} {}>", names.join("|"), self.calls[call].schema)
            }
        });
        written.collect::<Vec<_>>().join(" ")
    }
}

/// A rule's number, the words of each of its elements, and its tree.
type Derived = (usize, Vec<Vec<&'static str>>, Term);

impl Model {
    pub fn random(random: &mut Rng) -> Self {
        let count = random.usize(3..6);
        Self((0..count).map(|i| rule(random, count, i < 2)).collect())
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for (i, rule) in self.0.iter().enumerate() {
            let (mut tree, mut clause) = (rule.tree.clone(), String::new());
            if let (Some(target), Some(call), true) =
                (tree.1.last_mut(), rule.calls.last(), rule.has_subreference)
            {
                target.0.insert_str(0, "9:");
                let way = |&(other, cut): &(usize, usize)| {
                    format!(
                        "R{other}({}, {})",
                        self.0[other].written(0, cut, false),
                        self.0[other].written(cut, 9, false)
                    )
                };
                clause = format!(
                    " where ?U0 ?U1 ~ 9 by {}",
                    call.rules.iter().map(way).collect::<Vec<_>>().join(" | ")
                );
            }
            text += &format!("R{i}: {} ~ {tree}{clause}\n", rule.written(0, 9, true));
        }
        text
    }

    /// Every sentence of up to `MOST_WORDS` words with each of its trees; `None` if there are too many.
    pub fn pairs(&self) -> Option<BTreeSet<(String, String)>> {
        let mut known: BTreeSet<Derived> = BTreeSet::new();
        loop {
            let mut next = known.clone();
            for (number, rule) in self.0.iter().enumerate() {
                for (pieces, bindings) in uses(rule, &known)? {
                    let words = |&element: &Element| match element {
                        Element::Word(word) => vec![word],
                        Element::Piece(call, piece) => pieces[call][piece].clone(),
                    };
                    let string: Vec<_> = rule.string.iter().map(words).collect();
                    next.extend(
                        (string.concat().len() <= MOST_WORDS)
                            .then(|| (number, string, fill(&rule.tree, &bindings).remove(0))),
                    );
                }
            }
            if next.len() > MOST_PAIRS
                || next.iter().any(|(.., tree)| tree.to_string().len() > MOST_TREE_TEXT)
            {
                return None;
            } else if next.len() == known.len() {
                return Some(
                    known
                        .iter()
                        .map(|(_, string, tree)| (string.concat().join(" "), tree.to_string()))
                        .collect(),
                );
            }
            known = next;
        }
    }
}

type Partial = (Vec<[Vec<&'static str>; 2]>, Bindings);

fn uses(rule: &Rule, known: &BTreeSet<Derived>) -> Option<Vec<Partial>> {
    let mut partial: Vec<Partial> = vec![Partial::default()];
    for (i, call) in rule.calls.iter().enumerate() {
        for (pieces, bindings) in std::mem::take(&mut partial) {
            let so_far: usize = pieces.iter().flatten().map(Vec::len).sum();
            for (other, string, tree) in
                known.iter().filter(|(_, string, _)| so_far + string.concat().len() <= MOST_WORDS)
            {
                for &(_, cut) in call.rules.iter().filter(|way| way.0 == *other) {
                    let (first, second) = string.split_at(if rule.is_unknown(i) {
                        cut.min(string.len())
                    } else {
                        string.len()
                    });
                    let pieces = [pieces.clone(), vec![[first.concat(), second.concat()]]].concat();
                    let ways = fit(
                        std::slice::from_ref(&call.schema),
                        std::slice::from_ref(tree),
                        &bindings,
                    );
                    partial.extend(ways.into_iter().map(|bindings| (pieces.clone(), bindings)));
                }
            }
            (partial.len() < 4 * MOST_PAIRS).then_some(())?;
        }
    }
    Some(partial)
}
