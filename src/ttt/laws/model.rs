//! A naive TTT: it lists every way to match, in order, by plain recursion, and rewrites by copying.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt;

use crate::ttt::Order;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum T {
    Atom(&'static str),
    List(Vec<T>),
}

#[derive(Clone, Debug)]
pub enum P {
    Literal(&'static str),
    List(Vec<P>),
    /// A name, its bounds, its parts and its negations.
    Op(&'static str, (usize, usize), Vec<P>, Vec<P>),
    Rewrite(Box<P>, T),
}

fn spaced(items: &[impl fmt::Display]) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

impl fmt::Display for T {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            T::Atom(word) => f.write_str(word),
            T::List(members) => write!(f, "({})", spaced(members)),
        }
    }
}

impl fmt::Display for P {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            P::Literal(word) => f.write_str(word),
            P::List(parts) => write!(f, "({})", spaced(parts)),
            P::Op(name, ..) if name.starts_with(['_', '@']) => f.write_str(name),
            P::Op(name, _, parts, not) if not.is_empty() => write!(f, "({name} {})", spaced(parts)),
            P::Op(name, _, parts, not) => write!(f, "({name} {} ~ {})", spaced(parts), spaced(not)),
            P::Rewrite(pattern, template) => write!(f, "(/ {pattern} {template})"),
        }
    }
}

/// A subtree with its address.
#[derive(Clone, Debug)]
struct At<'a>(&'a T, Vec<usize>);

impl<'a> At<'a> {
    fn children(&self) -> Vec<Self> {
        let T::List(members) = self.0 else { return Vec::new() };
        members.iter().enumerate().map(|(i, it)| At(it, [&self.1[..], &[i]].concat())).collect()
    }

    fn descendants(&self, depth: usize, backwards: bool) -> Vec<(Self, usize)> {
        let mut children = self.children();
        if backwards {
            children.reverse();
        }
        let below = children.iter().flat_map(|it| it.descendants(depth + 1, backwards));
        [(self.clone(), depth)].into_iter().chain(below).collect()
    }
}

#[derive(Clone, Default)]
struct Env<'a> {
    values: BTreeMap<&'static str, Vec<At<'a>>>,
    site: Option<(Vec<usize>, &'a T)>,
    /// How often `@` has been bound.
    points: usize,
}

impl<'a> Env<'a> {
    fn with(mut self, name: &'static str, run: &[At<'a>]) -> Self {
        self.points += usize::from(name == "@");
        self.values.insert(name, run.to_vec());
        self
    }

    fn held(&self, name: &str) -> Option<&Vec<At<'a>>> {
        self.values.get(name).filter(|_| name.contains('.'))
    }

    fn allows(&self, not: &'a [P], run: &[At<'a>]) -> bool {
        not.iter().all(|it| ways(it, run, self).is_empty())
    }
}

thread_local!(static FUEL: Cell<u32> = const { Cell::new(0) });

/// Listing every way is exponential, so the model gives no answer on a few cases.
pub fn within_reason<R>(work: impl FnOnce() -> R) -> Option<R> {
    FUEL.set(5_000);
    let result = work();
    (FUEL.get() > 0).then_some(result)
}

fn is_exhausted() -> bool {
    FUEL.replace(FUEL.get().saturating_sub(1)) == 0
}

static ANY: P = P::Op("_", (1, 1), Vec::new(), Vec::new());

fn options<'a>(parts: &'a [P], not: &[P]) -> &'a [P] {
    if parts.is_empty() && !not.is_empty() { std::slice::from_ref(&ANY) } else { parts }
}

/// The ways in which `first` takes at least `least` trees, the most first, and `rest` the others.
fn split<'a>(
    first: &'a P,
    not: &'a [P],
    least: usize,
    run: &[At<'a>],
    env: &Env<'a>,
    rest: &dyn Fn(&[At<'a>], &Env<'a>) -> Vec<Env<'a>>,
) -> Vec<Env<'a>> {
    let cuts = (least..=run.len()).rev().filter(|&cut| env.allows(not, &run[..cut]));
    cuts.flat_map(|cut| {
        ways(first, &run[..cut], env).into_iter().flat_map(move |env| rest(&run[cut..], &env))
    })
    .collect()
}

fn sequence<'a>(parts: &[&'a P], any_order: bool, run: &[At<'a>], env: &Env<'a>) -> Vec<Env<'a>> {
    if parts.is_empty() {
        return Vec::from_iter(run.is_empty().then(|| env.clone()));
    }
    let next = (0..if any_order { parts.len() } else { 1 }).rev();
    next.flat_map(|i| {
        let others = [&parts[..i], &parts[i + 1..]].concat();
        split(parts[i], &[], 0, run, env, &|run, env| sequence(&others, any_order, run, env))
    })
    .collect()
}

fn rounds<'a>(op: &'a P, done: usize, run: &[At<'a>], env: &Env<'a>) -> Vec<Env<'a>> {
    let P::Op(_, (least, most), parts, not) = op else { unreachable!() };
    if run.is_empty() && done >= *least {
        return vec![env.clone()];
    }
    let parts = options(parts, not).iter().rev().filter(|_| done < *most);
    parts
        .flat_map(|it| {
            split(it, not, run.len().min(1), run, env, &|run, env| rounds(op, done + 1, run, env))
        })
        .collect()
}

fn ways<'a>(pattern: &'a P, run: &[At<'a>], env: &Env<'a>) -> Vec<Env<'a>> {
    if is_exhausted() {
        return Vec::new();
    }
    let when = |holds: bool| Vec::from_iter(holds.then(|| env.clone()));
    let (name, (least, most), parts, not) = match (pattern, run) {
        (P::Literal(word), [one]) => return when(*one.0 == T::Atom(word)),
        (P::List(parts), [one @ At(T::List(_), _)]) => {
            return sequence(&Vec::from_iter(parts), false, &one.children(), env);
        }
        (P::Rewrite(inner, template), [one]) => {
            let mark = |env| Env { site: Some((one.1.clone(), template)), ..env };
            return ways(inner, run, env).into_iter().map(mark).collect();
        }
        (P::Op(name, bounds, parts, not), _) => (*name, *bounds, parts, not),
        _ => return Vec::new(),
    };
    let found = match (env.held(name), name.as_bytes(), run) {
        (Some(value), ..) => when(value.iter().map(|it| it.0).eq(run.iter().map(|it| it.0))),
        (_, [b'_' | b'@', ..], _) => when((least..=most).contains(&run.len())),
        (_, [b'<' | b'{', ..], _) => {
            sequence(&Vec::from_iter(parts), name.starts_with('{'), run, env)
        }
        (_, [b'^', b'@', ..], [one]) if !parts.is_empty() => {
            chain(&Vec::from_iter(parts), false, (Some(one.clone()), env.clone()))
                .into_iter()
                .map(|it| it.1)
                .collect()
        }
        (_, [b'^', ..], [one]) if name != "^@" => {
            let below = one
                .descendants(0, true)
                .into_iter()
                .filter(|(_, depth)| (least..=most).contains(depth));
            let below = below.map(|(node, _)| [node]).filter(|node| env.allows(not, node));
            below
                .flat_map(|node| {
                    options(parts, not).iter().flat_map(move |it| ways(it, &node, env))
                })
                .collect()
        }
        (_, [b'^', ..], _) => Vec::new(),
        _ => rounds(pattern, 0, run, env),
    };
    found.into_iter().map(|env| if name == "_" { env } else { env.with(name, run) }).collect()
}

/// Where a chain has come to, which below a leaf is nowhere.
type Place<'a> = (Option<At<'a>>, Env<'a>);

fn chain<'a>(steps: &[&'a P], any_order: bool, place: Place<'a>) -> Vec<Place<'a>> {
    if steps.is_empty() {
        return vec![place];
    }
    let next = (0..if any_order { steps.len() } else { 1 }).rev();
    next.flat_map(|i| {
        let others = [&steps[..i], &steps[i + 1..]].concat();
        step(steps[i], place.clone()).into_iter().flat_map(move |it| chain(&others, any_order, it))
    })
    .collect()
}

fn address(place: &Place) -> Option<Vec<usize>> {
    place.0.as_ref().map(|it| it.1.clone())
}

fn chain_rounds<'a>(op: &'a P, done: usize, may_move: bool, place: Place<'a>) -> Vec<Place<'a>> {
    let P::Op(name, (least, most), parts, not) = op else { unreachable!() };
    let parts =
        if name.starts_with('_') { std::slice::from_ref(&ANY) } else { options(parts, not) };
    let round = |moves: bool| -> Vec<Place<'a>> {
        let after = parts.iter().rev().flat_map(|it| step(it, place.clone()));
        let after = after.filter(|it| (address(it) != address(&place)) == moves);
        after.flat_map(|it| chain_rounds(op, done + 1, moves, it)).collect()
    };
    let moves =
        may_move && done < *most && place.0.is_some() && place.1.allows(not, place.0.as_slice());
    [
        if moves { round(true) } else { Vec::new() },
        if done >= *least { vec![place.clone()] } else { round(false) },
    ]
    .concat()
}

fn step<'a>(pattern: &'a P, place: Place<'a>) -> Vec<Place<'a>> {
    if is_exhausted() {
        return Vec::new();
    }
    let (node, env) = &place;
    if let P::Op(name, _, parts, _) = pattern
        && !name.starts_with(['^', '@'])
        && *name != "_"
        && env.held(name).is_none_or(Vec::is_empty)
    {
        let after = match name.as_bytes() {
            _ if env.held(name).is_some() => return vec![place],
            [b'<' | b'{', ..] => {
                chain(&Vec::from_iter(parts), name.starts_with('{'), place.clone())
            }
            _ => chain_rounds(pattern, 0, true, place.clone()),
        };
        let covered =
            |it: &Place| if address(it) == address(&place) { &[] } else { node.as_slice() };
        return after
            .into_iter()
            .map(|it| (it.0.clone(), it.1.clone().with(name, covered(&it))))
            .collect();
    }
    let Some(node) = node else { return Vec::new() };
    let onwards = |after: Env<'a>| {
        let point =
            after.values.get("@").filter(|it| after.points > env.points && it[0].1 != node.1);
        let next = point.cloned().unwrap_or_else(|| node.children());
        if next.is_empty() {
            vec![(None, after)]
        } else {
            next.into_iter().rev().map(|it| (Some(it), after.clone())).collect()
        }
    };
    ways(pattern, std::slice::from_ref(node), env).into_iter().flat_map(onwards).collect()
}

/// The first match's bindings, sorted.
pub fn first_match(pattern: &P, tree: &T) -> Option<Vec<String>> {
    let env = ways(pattern, &[At(tree, Vec::new())], &Env::default()).into_iter().next()?;
    let spell = |(name, run): (&&str, &Vec<At>)| {
        format!("{name}={}", spaced(&Vec::from_iter(run.iter().map(|it| it.0))))
    };
    let mut all: Vec<String> = env.values.iter().map(spell).collect();
    all.sort();
    Some(all)
}

fn fill(template: &T, env: &Env) -> Vec<T> {
    match template {
        T::Atom(word) => env
            .values
            .get(word)
            .map_or(vec![template.clone()], |run| run.iter().map(|it| it.0.clone()).collect()),
        T::List(members) => vec![T::List(members.iter().flat_map(|it| fill(it, env)).collect())],
    }
}

fn rewrite_once(rule: &P, tree: &T, shallow: bool) -> Option<T> {
    let nodes = At(tree, Vec::new()).descendants(0, false).into_iter().take(if shallow {
        1
    } else {
        usize::MAX
    });
    let matches =
        nodes.filter_map(|(node, _)| ways(rule, &[node], &Env::default()).into_iter().next());
    let result = |env: Env| {
        let ((path, template), mut result) = (env.site.clone()?, tree.clone());
        let site = path.iter().fold(&mut result, |tree, &i| match tree {
            T::List(members) => &mut members[i],
            T::Atom(_) => unreachable!(),
        });
        *site = fill(template, &env).remove(0);
        Some(result)
    };
    matches.filter_map(result).find(|result| result != tree)
}

/// The result and the number of steps; `None` once a tree is too large for this model.
pub fn apply(
    rules: &[P],
    tree: &T,
    order: Order,
    shallow: bool,
    most: usize,
) -> Option<(T, usize)> {
    let mut history = vec![tree.clone()];
    loop {
        let mut had_new = false;
        'pass: for rule in rules {
            while let Some(next) =
                rewrite_once(rule, history.last()?, shallow).filter(|_| history.len() <= most)
            {
                if next.to_string().len() > 50 {
                    return None;
                }
                let is_new = !history.contains(&next);
                history.push(next);
                had_new |= is_new;
                match order {
                    Order::EarliestFirst => break 'pass,
                    Order::SlowForward if is_new => {}
                    _ => break,
                }
            }
        }
        if !had_new {
            return Some((history.last()?.clone(), history.len() - 1));
        }
    }
}
