//! What every step shows in each mode, against a matcher that lists all matches by plain recursion.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use fastrand::Rng;

use super::Engine;
use crate::contract::testing::{entries, frame, load, nodes, run};
use crate::contract::{Frame, Run, Verdict};
use crate::draw::{Part, Tone};
use crate::limits::Budget;
use crate::prose::counted;

#[derive(Clone, PartialEq)]
enum Term {
    Atom(String),
    List(Vec<Term>),
}
use Term::{Atom, List};

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Atom(word) => f.write_str(word),
            List(members) => write!(f, "({})", spaced(members, " ")),
        }
    }
}

fn spaced(items: &[impl ToString], gap: &str) -> String {
    Vec::from_iter(items.iter().map(ToString::to_string)).join(gap)
}

type Path = Vec<usize>;

impl Term {
    fn members(&self) -> &[Term] {
        if let List(members) = self { members } else { &[] }
    }

    fn at(&self, path: &[usize]) -> &Term {
        path.iter().fold(self, |term, &i| &term.members()[i])
    }

    fn paths(&self) -> Vec<Path> {
        let below = self.members().iter().enumerate();
        let below = below
            .flat_map(|(i, it)| it.paths().into_iter().map(move |rest| [vec![i], rest].concat()));
        [Vec::new()].into_iter().chain(below).collect()
    }

    fn with(&self, path: &[usize], new: &Term) -> Term {
        let [i, rest @ ..] = path else { return new.clone() };
        let mut members = self.members().to_vec();
        members[*i] = members[*i].with(rest, new);
        List(members)
    }

    /// The word that stands for the whole list in a picture.
    fn label(&self) -> Option<&str> {
        if let [Atom(head), _, ..] = self.members() { Some(head) } else { None }
    }
}

#[derive(Clone, Default)]
struct Match {
    path: Path,
    /// Each variable with its run, and the paths of the run's trees. A sticky one may come twice.
    bound: Vec<(String, Vec<Term>, Vec<Path>)>,
    /// Where the `/` is, and its template.
    site: Option<(Path, Term)>,
}

impl Match {
    fn fill(&self, template: &Term) -> Vec<Term> {
        match (template, self.bound.iter().find(|it| Atom(it.0.clone()) == *template)) {
            (List(parts), _) => vec![List(parts.iter().flat_map(|it| self.fill(it)).collect())],
            (_, bound) => bound.map_or(vec![template.clone()], |it| it.1.clone()),
        }
    }

    /// The site, and what is put there.
    fn change(&self) -> Option<(&Path, Term)> {
        self.site.as_ref().map(|(site, template)| (site, self.fill(template).remove(0)))
    }
}

/// Every way for `patterns` to match the trees at `run`, the preferred first.
fn matches(patterns: &[Term], tree: &Term, run: &[Path], so_far: &Match) -> Vec<Match> {
    let [pattern, rest @ ..] = patterns else {
        return Vec::from_iter(run.is_empty().then(|| so_far.clone()));
    };
    let mut found = Vec::new();
    for (own, others) in (0..=run.len()).rev().map(|length| run.split_at(length)) {
        let trees: Vec<Term> = own.iter().map(|path| tree.at(path).clone()).collect();
        let bind = |name: &str, mut to: Match| {
            to.bound.push((name.into(), trees.clone(), own.to_vec()));
            to
        };
        let one = |part: &Term| matches(std::slice::from_ref(part), tree, own, so_far);
        let ways = match (pattern, pattern.members(), &trees[..]) {
            (Atom(name), ..) if name.starts_with('_') => {
                let lengths = [("_!", 1..=1), ("_?", 0..=1), ("_*", 0..=99), ("_+", 1..=99)];
                let fits =
                    lengths.iter().any(|it| name.starts_with(it.0) && it.1.contains(&own.len()))
                        && so_far.bound.iter().all(|it| it.0 != *name || it.1 == trees);
                Vec::from_iter(fits.then(|| bind(name, so_far.clone())))
            }
            (Atom(_), _, [only]) if only == pattern => vec![so_far.clone()],
            (_, [Atom(head), inner, template], [_]) if head == "/" => {
                let site = Some((own[0].clone(), template.clone()));
                one(inner).into_iter().map(|it| Match { site: site.clone(), ..it }).collect()
            }
            (_, [Atom(head), choices @ ..], _) if head.starts_with('!') => {
                choices.iter().rev().flat_map(one).map(|it| bind(head, it)).collect()
            }
            (List(parts), _, [List(members)]) => {
                let inside =
                    Vec::from_iter((0..members.len()).map(|i| [&own[0][..], &[i]].concat()));
                matches(parts, tree, &inside, so_far)
            }
            _ => Vec::new(),
        };
        found.extend(ways.iter().flat_map(|way| matches(rest, tree, others, way)));
    }
    found
}

fn matches_at(rule: &Term, tree: &Term, path: &Path) -> Vec<Match> {
    let start = Match { path: path.clone(), ..Match::default() };
    matches(std::slice::from_ref(rule), tree, std::slice::from_ref(path), &start)
}

fn first_matches(rule: &Term, tree: &Term) -> impl Iterator<Item = Match> {
    tree.paths().into_iter().filter_map(|path| matches_at(rule, tree, &path).into_iter().next())
}

fn described(path: &[usize]) -> String {
    match path {
        [] => "the root".into(),
        [list @ .., 0] => format!(
            "the head of {}",
            if list.is_empty() { "the root".into() } else { format!("node {}", spaced(list, ".")) }
        ),
        _ => format!("node {}", spaced(path, ".")),
    }
}

/// Equal, except that quoted trees may be cut short.
fn assert_reads(shown: &str, wanted: &str) {
    let fits = |(shown, wanted): (&str, &str)| match shown.split_once('…') {
        Some((start, _)) => wanted.starts_with(start),
        None => shown == wanted,
    };
    let is_same = shown.matches('`').count() == wanted.matches('`').count();
    assert!(is_same && shown.split('`').zip(wanted.split('`')).all(fits), "{shown}\n{wanted}");
}

/// The picture has `tree`, with each bound node in its variable's group and `current` marked.
fn check_picture(frame: &Frame, tree: &Term, found: &Match, current: Option<&Path>) {
    let is_head =
        |path: &Path| matches!(&path[..], [list @ .., 0] if tree.at(list).label().is_some());
    let wanted = tree.paths().into_iter().filter(|path| !is_head(path)).map(|path| {
        let (term, head) = (tree.at(&path), [&path[..], &[0]].concat());
        let is_it = |other: &Path| *other == path || term.label().is_some() && *other == head;
        let holds = |paths: &[Path]| paths.iter().any(|it| path.starts_with(it) || is_it(it));
        let label = if let Atom(word) = term { word } else { term.label().unwrap_or("( )") };
        let group = found.bound.iter().find(|it| holds(&it.2)).map(|it| it.0.clone());
        (label.to_owned(), group, current.is_some_and(is_it))
    });
    let drawn = nodes(frame, "input").into_iter().map(|(node, is_current)| {
        (node.spoken.split(',').next().unwrap().to_owned(), node.group, is_current)
    });
    assert_eq!(Vec::from_iter(drawn), Vec::from_iter(wanted), "{}", frame.caption);
}

fn check_bindings(run: &dyn Run, step: usize, frame: &Frame, found: &Match) {
    let wanted = BTreeSet::from_iter(found.bound.iter().map(|(name, trees, _)| match &trees[..] {
        [] => format!("`{name}` = nothing"),
        _ => format!("`{name}` = `{}`", spaced(trees, " ")),
    }));
    let shown =
        BTreeSet::from_iter(entries(run, step, frame, "Bindings").into_iter().map(|it| it.text));
    assert_eq!(shown.len(), wanted.len(), "{shown:?}");
    shown.iter().zip(&wanted).for_each(|(shown, wanted)| assert_reads(shown, wanted));
}

/// Rules are called `r0`, `r1` and `r2`.
struct Case {
    rules: Vec<(Term, f64)>,
    off: usize,
    input: Term,
}

impl Case {
    fn live(&self) -> impl Iterator<Item = (usize, &Term)> {
        self.rules.iter().map(|it| &it.0).enumerate().filter(|(rule, _)| *rule != self.off)
    }

    fn open(&self, options: &[(&str, &str)]) -> (Box<dyn Run>, Verdict) {
        let rules = self.rules.iter().enumerate();
        let text: String = rules
            .map(|(i, (it, weight))| format!("(defrule r{i} :weight {weight} {it})\n"))
            .collect();
        let (input, off) = (self.input.to_string(), format!("r{}", self.off));
        println!("{text}{input} {options:?} without {off}\n");
        let program = load(&Engine, &text, "", &[options, &[("off", &off)]].concat());
        let verdict = program.verdict(&input, &mut Budget::default()).unwrap();
        (run(program, Some(&input)), verdict)
    }
}

fn changes(found: &Match, tree: &Term) -> bool {
    found.change().is_some_and(|(site, new)| *tree.at(site) != new)
}

/// Gives the number of rewrites.
fn check_rewriting(case: &Case, order: &str, is_shallow: bool, limit: usize) -> usize {
    let next = |rule, tree: &Term| {
        first_matches(rule, tree)
            .find(|it| changes(it, tree) && (!is_shallow || it.path.is_empty()))
    };
    let (mut trees, mut steps, mut is_cut, mut goes_on) =
        (vec![case.input.clone()], Vec::new(), false, true);
    while std::mem::take(&mut goes_on) {
        'pass: for (number, rule) in case.live() {
            while let Some(found) = next(rule, &trees[steps.len()]) {
                if steps.len() == limit {
                    (is_cut, goes_on) = (true, false);
                    break 'pass;
                }
                let (site, new) = found.change().unwrap();
                let after = trees[steps.len()].with(site, &new);
                let is_new = !trees.contains(&after);
                trees.push(after);
                steps.push((number, found, is_new));
                goes_on |= is_new;
                match order {
                    "earliest-first" => break 'pass,
                    "slow-forward" if is_new => {}
                    _ => break,
                }
            }
        }
    }
    if trees.iter().any(|tree| tree.paths().len() > 100) {
        return 0;
    }
    let shallow = if is_shallow { "on" } else { "off" };
    let (run, verdict) = case.open(&[
        ("mode", "rewrite"),
        ("order", order),
        ("shallow", shallow),
        ("limit", &limit.to_string()),
    ]);
    assert_eq!(run.steps(), if steps.is_empty() { 1 } else { 2 * steps.len() + 2 });
    for (i, (rule, found, is_new)) in steps.iter().enumerate() {
        let (before, after) = (frame(&*run, 2 * i + 1), frame(&*run, 2 * i + 2));
        let ((site, new), here) = (found.change().unwrap(), described(&found.path));
        let (old, subject) = (trees[i].at(site), format!("Rule `r{rule}`"));
        assert_reads(
            &before.caption,
            &match *site == found.path {
                true => format!("{subject} matches `{old}` at {here}."),
                false => format!(
                    "{subject} matches at {here}, with its `/` on `{old}` at {}.",
                    described(site)
                ),
            },
        );
        check_picture(&before, &trees[i], found, Some(site));
        check_bindings(&*run, 2 * i + 1, &before, found);
        let remark = match is_new {
            true => "",
            false => ", which brings back an earlier tree and so ends its turn",
        };
        assert_reads(&after.caption, &format!("{subject} puts `{new}` in its place{remark}."));
        check_picture(&after, &trees[i + 1], &Match::default(), Some(site));
        assert_eq!([&before.rules, &after.rules], [&[*rule]; 2]);

        let question = run.question(2 * i + 1).unwrap();
        assert_eq!(question.right, format!("{subject} at {here}"));
        for (answer, why) in &question.wrong {
            let Some((named, _)) =
                case.rules.iter().enumerate().find(|(it, _)| answer.contains(&format!("`r{it}`")))
            else {
                continue;
            };
            let mut own = first_matches(&case.rules[named].0, &trees[i]);
            match own.find(|it| {
                why.contains("nowhere")
                    || answer.ends_with(&format!("` at {}", described(&it.path)))
            }) {
                None => assert!(why.contains("nowhere"), "{answer}: {why}"),
                Some(other) if why.contains("parents") => {
                    assert!(other.path > found.path, "{answer}: {why}")
                }
                Some(other) if why.contains("change nothing") => {
                    assert!(!changes(&other, &trees[i]), "{answer}: {why}")
                }
                Some(_) => assert!(why.contains("turn") && named != *rule, "{answer}: {why}"),
            }
        }
    }
    let (last, output) = (frame(&*run, run.steps() - 1), &trees[steps.len()]);
    check_picture(&last, output, &Match::default(), None);
    let applies = case.live().any(|(_, rule)| next(rule, output).is_some());
    let caption = last.caption.to_lowercase();
    assert_eq!(caption.contains("no rule applies"), !applies, "{caption}");
    assert_eq!(caption.contains("still applies"), applies, "{caption}");
    assert_eq!(caption.contains("at the root"), is_shallow && !applies, "{caption}");
    assert_eq!(caption.contains("limit"), is_cut, "{caption}");
    assert_eq!(
        (verdict.accepted, verdict.results),
        (*output != case.input, vec![output.to_string()])
    );
    if !steps.is_empty() {
        assert_eq!(verdict.words, counted(steps.len(), "rewrite"));
        assert!(run.summary().1.contains(&verdict.words));
        let mut fired = BTreeMap::new();
        steps.iter().for_each(|step| *fired.entry(step.0).or_insert(0) += 1);
        let shown = entries(&*run, run.steps() - 1, &last, "Run to the next firing");
        assert!(
            shown
                .into_iter()
                .map(|it| (it.text, it.detail))
                .eq(fired.iter().map(|(rule, count)| (format!("r{rule}"), format!("{count}×"))))
        );
        assert_eq!(BTreeMap::from_iter(verdict.fired), fired);
    }
    steps.len()
}

/// Gives the number of hits.
fn check_searching(case: &Case) -> usize {
    let hits =
        case.live().flat_map(|(i, rule)| first_matches(rule, &case.input).map(move |it| (i, it)));
    let mut hits = Vec::from_iter(hits);
    hits.sort_by_key(|(_, hit)| hit.path.clone());
    let (run, verdict) = case.open(&[("mode", "search")]);
    let words = if hits.is_empty() { "no hit".into() } else { counted(hits.len(), "hit") };
    assert_eq!([run.summary().1, verdict.words], [words.clone(), words]);
    for (step, (rule, hit)) in hits.iter().enumerate() {
        let (frame, here) = (frame(&*run, step), described(&hit.path));
        assert_reads(
            &frame.caption,
            &format!("Rule `r{rule}` matches `{}` at {here}.", case.input.at(&hit.path)),
        );
        check_picture(&frame, &case.input, hit, Some(&hit.path));
        check_bindings(&*run, step, &frame, hit);
        assert_eq!(run.question(step).unwrap().right, format!("At {here}"));
    }
    hits.len()
}

/// Gives the number of trees, or 0 if they are too many or too long to be listed in full.
fn check_exploring(case: &Case) -> usize {
    let successors = |tree: &Term| {
        let mut all = Vec::new();
        for (path, (number, rule)) in
            tree.paths().iter().flat_map(|it| case.live().map(move |rule| (it, rule)))
        {
            let ways = matches_at(rule, tree, path);
            let changed =
                ways.iter().filter_map(Match::change).map(|(site, new)| tree.with(site, &new));
            all.extend(changed.filter(|it| it != tree).map(|it| (number, it)));
        }
        all
    };
    // Each tree as it is found, with its greatest weight so far and the note on how it got that.
    let mut known = vec![(case.input.clone(), 1.0, "the input".to_owned())];
    let (mut done, mut edges, mut stages) = (Vec::new(), BTreeSet::new(), Vec::new());
    while let Some(from) = (0..known.len())
        .rev()
        .filter(|it| !done.contains(it))
        .max_by(|&a, &b| f64::total_cmp(&known[a].1, &known[b].1))
    {
        for (rule, tree) in successors(&known[from].0) {
            if known.len() > 12
                || tree.to_string().len() > 44
                || tree.paths().iter().any(|it| it.len() > 5)
            {
                return 0;
            }
            let way = (
                tree,
                known[from].1 * case.rules[rule].1,
                format!("from t{} by r{rule}", from + 1),
            );
            let to = known.iter().position(|it| it.0 == way.0).unwrap_or(known.len());
            match known.get_mut(to) {
                None => known.push(way),
                Some(best) if way.1 > best.1 => *best = way,
                Some(_) => {}
            }
            edges.insert((from, to, format!("r{rule}")));
        }
        done.push(from);
        stages.push((known.clone(), edges.clone()));
    }
    let (run, verdict) = case.open(&[("mode", "explore")]);
    assert_eq!(run.steps(), done.len() + 1);
    let is_result = |tree: &usize| edges.iter().all(|edge| edge.0 != *tree);
    for (step, (known, edges)) in stages.iter().enumerate() {
        let (frame, name) = (frame(&*run, step), format!("t{}", done[step] + 1));
        check_picture(&frame, &known[done[step]].0, &Match::default(), None);
        assert!(run.question(step).is_none_or(|question| question.right == name));
        let shown = entries(&*run, step, &frame, "Trees");
        assert_eq!(shown.len(), known.len());
        for (i, (entry, (tree, weight, note))) in shown.iter().zip(known).enumerate() {
            assert_eq!((&entry.text, &entry.note), (&format!("t{} `{tree}`", i + 1), note));
            assert!((entry.detail.parse().unwrap_or(1.0) / weight - 1.0).abs() < 1e-3, "{entry:?}");
        }
        let named = frame
            .caption
            .split([' ', ',', '.'])
            .filter_map(|it| it.strip_prefix('t')?.parse().ok());
        let own = edges.iter().filter(|edge| edge.0 == done[step]).map(|edge| edge.1 + 1);
        let wanted = BTreeSet::from_iter(own.chain([done[step] + 1]));
        assert!(frame.caption.contains("more") || BTreeSet::from_iter(named) == wanted);
        let Part::Graph(graph, _) = &frame.figure.rows[0][0] else { panic!("no graph") };
        let drawn = graph.edges.iter().filter(|edge| edge.tone != Tone::Hidden);
        let drawn =
            BTreeSet::from_iter(drawn.map(|it| (it.sources[0], it.target, it.label.clone())));
        assert!(drawn == *edges || drawn.len() == 48 && drawn.is_subset(edges));
        let results = done[..=step].iter().filter(|it| is_result(it)).map(|&it| &shown[it].text);
        assert!(entries(&*run, step, &frame, "Results").iter().map(|it| &it.text).eq(results));
    }
    let mut results = Vec::from_iter(
        done.iter().filter(|it| is_result(it)).map(|&it| (known[it].1, known[it].0.to_string())),
    );
    results.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    assert!(verdict.results.iter().eq(results.iter().map(|it| &it.1)));
    assert_eq!(verdict.words, counted(results.len(), "result"));
    assert_eq!(
        run.summary().1,
        format!("{} among {}", verdict.words, counted(known.len(), "tree"))
    );
    // The last picture is what "Pin result" would pin.
    let last = frame(&*run, done.len());
    if let Some((weight, best)) = results.first() {
        let best = known.iter().find(|it| it.0.to_string() == *best).unwrap();
        check_picture(&last, &best.0, &Match::default(), None);
        let is_tied = results.get(1).is_some_and(|it| it.0 == *weight);
        assert!(!is_tied || !last.caption.contains("the best result is"), "{}", last.caption);
    }
    known.len()
}

fn word(random: &mut Rng) -> Term {
    Atom(["a", "b", "c"][random.usize(..3)].into())
}

fn random_tree(random: &mut Rng, depth: usize) -> Term {
    let count = random.usize(1..=3);
    let member = |_| {
        if depth > 0 && random.u8(..3) == 0 { random_tree(random, depth - 1) } else { word(random) }
    };
    List((0..count).map(member).collect())
}

/// A list of words, lists and variables, with a `/` round it, on a word in it, or on one of two choices.
fn random_rule(random: &mut Rng) -> Term {
    let atom = |text: &str| Atom(text.into());
    let variable = |random: &mut Rng, i| match random.usize(..6) {
        0 | 1 => atom("_!."),
        kind => Atom(format!("{}{i}", ["_?", "_*", "_*", "_+"][kind - 2])),
    };
    let part = |i| match random.u8(..6) {
        0 | 1 => word(random),
        2 => List(vec![word(random), variable(random, i)]),
        _ => variable(random, i),
    };
    let mut parts = Vec::from_iter((0..2).map(part));
    let mut kept = Vec::from_iter(parts.iter().filter(|_| random.u8(..4) > 0).cloned());
    random.shuffle(&mut kept);
    let slash = |pattern, template| List(vec![atom("/"), pattern, template]);
    let local = slash(word(random), word(random));
    match random.u8(..5) {
        0 => local,
        1 | 2 => slash(List(parts), List(kept)),
        kind => {
            let choice = List(vec![atom("!"), local.clone(), word(random)]);
            parts.insert(random.usize(..=2), if kind == 3 { local } else { choice });
            List(parts)
        }
    }
}

#[test]
fn every_step_agrees_with_a_naive_matcher() {
    let mut random = Rng::with_seed(2012);
    let (mut rewrites, mut hits, mut trees) = (0, 0, 0);
    for round in 0..400 {
        let rules =
            (0..3).map(|_| (random_rule(&mut random), [1.0, 0.8, 0.5, 0.1][random.usize(..4)]));
        let case = Case {
            rules: rules.collect(),
            off: random.usize(..9),
            input: random_tree(&mut random, 2),
        };
        // Few trees are needed to show that nothing happens.
        if round % 4 > 0 && case.live().all(|it| first_matches(it.1, &case.input).count() == 0) {
            continue;
        }
        let order = ["slow-forward", "earliest-first", "fast-forward"][round % 3];
        rewrites += check_rewriting(&case, order, round % 5 == 0, random.usize(..9));
        hits += check_searching(&case);
        trees += check_exploring(&case);
    }
    println!("{rewrites} rewrites, {hits} hits, {trees} trees");
    assert!(rewrites > 150 && hits > 300 && trees > 400);
}
