//! What each step shows, against naive rewriting of terms, on seeded random transducers.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use fastrand::Rng;

use super::Engine;
use crate::contract::testing::{self, frame};
use crate::contract::{Action, At, Block, Entry, Frame, Panel, Run};
use crate::document::{Place, Settings};
use crate::draw::Tone;
use crate::limits::Budget;
use crate::prose::counted;
use crate::text::read_trees;
use crate::tree::{NodeId, Tree};

/// A tree or a side of a rule, in which `x0:` is a variable and `q.x0` a call.
#[derive(Clone, Debug, PartialEq)]
struct Term(String, Vec<Term>);

type Bindings<'a> = BTreeMap<String, &'a Term>;

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let children = Vec::from_iter(self.1.iter().map(Self::to_string)).join(" ");
        if self.1.is_empty() { f.write_str(&self.0) } else { write!(f, "{}({children})", self.0) }
    }
}

impl Term {
    fn read(text: &str) -> Self {
        Self::of(&tree(text), NodeId::ROOT)
    }

    fn of(tree: &Tree, node: NodeId) -> Self {
        let children = tree.children(node).iter().map(|&child| Self::of(tree, child));
        Self(tree.label(node).to_string(), children.collect())
    }

    fn bind<'a>(&self, input: &'a Self, bound: &mut Bindings<'a>) -> bool {
        if let Some((variable, label)) = self.0.split_once(':') {
            bound.insert(variable.into(), input);
            return label.is_empty() || label == input.0;
        }
        (&self.0, self.1.len()) == (&input.0, input.1.len())
            && self.1.iter().zip(&input.1).all(|(part, child)| part.bind(child, bound))
    }

    /// A right side with each call as a state, `q.`, above the subtree that it is to read.
    fn filled(&self, bound: &Bindings) -> Self {
        match self.0.split_once('.') {
            Some((state, variable)) => Self(format!("{state}."), vec![bound[variable].clone()]),
            None => Self(self.0.clone(), self.1.iter().map(|it| it.filled(bound)).collect()),
        }
    }

    fn leftmost_call(&mut self) -> Option<&mut Self> {
        if self.0.ends_with('.') {
            Some(self)
        } else {
            self.1.iter_mut().find_map(Self::leftmost_call)
        }
    }

    fn labels(&self) -> Vec<String> {
        let own = self.0.trim_end_matches('.').to_owned();
        [own].into_iter().chain(self.1.iter().flat_map(Self::labels)).collect()
    }
}

fn tree(text: &str) -> Tree {
    read_trees(text).in_tiburon_spelling().single().unwrap().tree
}

#[derive(Clone, Debug, PartialEq)]
struct Rule {
    state: String,
    left: Term,
    right: Term,
    weight: Option<f64>,
}

impl Rule {
    fn read(text: &str, weight: &str) -> Self {
        let (left, right) = text.trim_matches('`').split_once(" -> ").unwrap();
        let (state, left) = left.split_once('.').unwrap();
        let (left, right) = (Term::read(left), Term::read(right));
        Self { state: state.into(), left, right, weight: weight.parse().ok() }
    }

    /// What the rule makes of a state above a subtree, if it fits.
    fn apply(&self, call: &Term) -> Option<Term> {
        let mut bound = Bindings::new();
        (call.0.strip_suffix('.') == Some(&self.state) && self.left.bind(&call.1[0], &mut bound))
            .then(|| self.right.filled(&bound))
    }
}

/// The start state is that of the first rule.
struct Model {
    rules: Vec<Rule>,
    is_real: bool,
}

impl Model {
    /// Only a `wild` one copies and deletes.
    fn random(random: &mut Rng, is_real: bool, wild: bool) -> Self {
        let shallow = ["f(x0: x1:)", "g(x0:)", "a", "b"];
        let deep = ["f(g(x0:) x1:)", "f(x0: a)", "g(f(x0: x1:))", "g(x0:g)", "g(x0:)", "a"];
        let mut rules = Vec::new();
        for state in ["p", "q"] {
            for left in
                shallow.into_iter().chain([deep[random.usize(..6)], deep[random.usize(..6)]])
            {
                let mut parts = Vec::new();
                for variable in 0..left.matches('x').count() {
                    for _ in 0..if wild { [1, 1, 1, 0, 2][random.usize(..5)] } else { 1 } {
                        parts.push(format!("{}.x{variable}", ["p", "q"][random.usize(..2)]));
                    }
                }
                random.shuffle(&mut parts);
                let right = parts.into_iter().reduce(|a, b| format!("f({a} {b})"));
                let right = right.unwrap_or(["a", "b"][random.usize(..2)].into());
                let right = if right.contains('(') || !right.contains('.') && random.bool() {
                    right
                } else {
                    format!("g({right})")
                };
                let weight =
                    ["", "", "0.5", "2", if is_real { "0.25" } else { "0" }][random.usize(..5)];
                let is_kept = rules.is_empty() || random.u8(..10) > 0;
                rules.extend(
                    is_kept.then(|| Rule::read(&format!("{state}.{left} -> {right}"), weight)),
                );
            }
        }
        Self { rules, is_real }
    }

    fn text(&self) -> String {
        let line = |Rule { state, left, right, weight }: &Rule| {
            format!(
                "\n{state}.{left} -> {right}{}",
                weight.map_or(String::new(), |it| format!(" # {it}"))
            )
        };
        self.rules[0].state.clone() + &String::from_iter(self.rules.iter().map(line))
    }

    fn start(&self, input: &Term) -> Term {
        Term(format!("{}.", self.rules[0].state), vec![input.clone()])
    }

    fn one(&self) -> f64 {
        f64::from(self.is_real)
    }

    fn times(&self, a: f64, b: Option<f64>) -> f64 {
        b.map_or(a, |b| if self.is_real { a * b } else { a + b })
    }

    /// The output and weight of every derivation on any of `inputs`.
    fn run(&self, inputs: &[(Term, f64)]) -> Vec<(Term, f64)> {
        let mut forms =
            Vec::from_iter(inputs.iter().map(|(input, weight)| (self.start(input), *weight)));
        let mut found = Vec::new();
        while let Some((mut form, weight)) = forms.pop() {
            let Some(call) = form.leftmost_call().cloned() else {
                found.push((form, weight));
                continue;
            };
            for (rule, made) in self.rules.iter().filter_map(|it| Some((it, it.apply(&call)?))) {
                let mut next = form.clone();
                *next.leftmost_call().unwrap() = made;
                forms.push((next, self.times(weight, rule.weight)));
            }
        }
        found
    }

    fn totals(&self, derivations: &[(Term, f64)]) -> BTreeMap<String, f64> {
        let mut totals = BTreeMap::new();
        for &(ref output, weight) in derivations {
            let add =
                |sum: &mut f64| *sum = if self.is_real { *sum + weight } else { sum.min(weight) };
            totals.entry(output.to_string()).and_modify(add).or_insert(weight);
        }
        totals
    }

    fn semiring(&self) -> (&'static str, &'static str) {
        ("semiring", if self.is_real { "real" } else { "tropical" })
    }
}

const INPUTS: [&str; 7] = ["a", "g(b)", "f(a b)", "g(g(a))", "f(g(b) a)", "g(f(b a))", "f(b a)"];

fn codes(text: &str) -> Vec<&str> {
    text.split('`').skip(1).step_by(2).collect()
}

fn weight_in(text: &str) -> Option<f64> {
    text.split_once("weight ")?.1.split([' ', ',', ';']).next()?.trim_end_matches('.').parse().ok()
}

/// Weights are shown to six digits.
#[track_caller]
fn assert_close(shown: f64, wanted: f64) {
    assert!((shown - wanted).abs() <= 1e-5 * wanted.abs() + 1e-12, "{shown} for {wanted}");
}

/// The labels of a picture in preorder, each with the states on its card.
fn drawn(frame: &Frame, picture: &str) -> Vec<Vec<String>> {
    let nodes = frame.figure.scene().items.into_iter().filter_map(|item| item.node);
    let words = |spoken: &str| {
        spoken.split(", ").filter(|it| !it.contains("child")).map(String::from).collect()
    };
    nodes.filter(|node| node.picture == picture).map(|node| words(&node.spoken)).collect()
}

fn focused(run: &dyn Run, step: usize, key: &str, value: &str) -> Frame {
    let mut place = Place { step: Some(step), ..Place::default() };
    place.focus.set(key, value);
    run.frame(&At::new(run, &place, 200))
}

/// The entries of a panel, from all its pages.
fn entries(run: &dyn Run, step: usize, title: &str) -> Vec<Entry> {
    let blocks = |frame: Frame| {
        frame.panels.into_iter().filter(|it| it.title == title).flat_map(|it: Panel| it.blocks)
    };
    let pages = blocks(frame(run, step)).flat_map(|block| match block {
        Block::Pager { key, pages, .. } => {
            Vec::from_iter((0..pages).map(|page| focused(run, step, &key, &page.to_string())))
        }
        _ => Vec::new(),
    });
    pages
        .flat_map(blocks)
        .flat_map(|block| if let Block::List(list) = block { list } else { Vec::new() })
        .collect()
}

/// Applies the rule that each step marks, from step `first` on, and checks all that is said of it.
/// The editor numbers the rules of `model` from `offset`. Gives the output and its weight.
fn replay(run: &dyn Run, first: usize, model: &Model, offset: usize, input: &Term) -> (Term, f64) {
    let (mut form, mut weight, whole) = (model.start(input), model.one(), tree(&input.to_string()));
    for step in first + 1.. {
        let Some(call) = form.leftmost_call() else { break };
        let frame = frame(run, step);
        let (caption, rule) = (&frame.caption, &model.rules[frame.rules[0] - offset]);
        let (left, right, codes) = (rule.left.to_string(), rule.right.to_string(), codes(caption));
        assert_eq!([codes[0], codes[1], codes[codes.len() - 1]], [&rule.state, &left, &right]);
        assert_eq!(weight_in(caption), rule.weight, "{caption}");
        let uses = Vec::from_iter(
            (0..left.matches('x').count()).map(|it| right.matches(&format!("x{it}")).count()),
        );
        let told = [caption.contains("copies"), caption.contains("deletes")];
        assert_eq!(told, [uses.contains(&2), uses.contains(&0)], "{caption}");
        let is_named = |&node: &NodeId| {
            [',', ' ']
                .iter()
                .any(|end| caption.contains(&format!("at {}{end}", whole.describe(node))))
        };
        assert_eq!(Term::of(&whole, whole.nodes().find(is_named).unwrap()), call.1[0], "{caption}");
        if let Some(question) = run.question(step) {
            assert_eq!(Rule::read(&question.right, ""), Rule { weight: None, ..rule.clone() });
            let mut wrong = question.wrong.iter();
            assert!(
                wrong.all(|(text, _)| Rule::read(text, "").apply(call).is_none()),
                "{question:?}"
            );
        }
        *call = rule.apply(call).unwrap();
        weight = model.times(weight, rule.weight);
        assert_eq!(drawn(&frame, "form").concat(), form.labels(), "{caption}");
    }
    (form, weight)
}

/// The summary, the list of results and the verdict against all the derivations, and then the
/// steps of the first few results.
fn check(models: &[&Model], mode: &str, unique: bool, input: &str) -> usize {
    let (model, term) = (models[0], Term::read(input));
    let all = models.iter().fold(vec![(term.clone(), model.one())], |inputs, it| it.run(&inputs));
    let totals = model.totals(&all);
    let mut wanted =
        Vec::from_iter(all.iter().map(|(output, weight)| (output.to_string(), *weight)));
    if unique {
        wanted = Vec::from_iter(totals.clone());
    }
    let order = |weight: f64| if model.is_real { -weight } else { weight };
    wanted.sort_by(|a, b| order(a.1).total_cmp(&order(b.1)).then(a.0.cmp(&b.0)));
    let options = [
        model.semiring(),
        ("mode", mode),
        ("k", "3"),
        ("unique", if unique { "on" } else { "off" }),
    ];
    let second = models.get(1).map_or(String::new(), |it| it.text());
    let program = testing::load(&Engine, &model.text(), &second, &options);
    let verdict = program.verdict(input, &mut Budget::default()).unwrap();
    let run = testing::run(program.clone(), Some(input));
    let (tone, summary) = run.summary();
    assert_eq!([verdict.accepted, tone == Tone::Good], [!all.is_empty(); 2]);
    let Some((best, weight)) = wanted.first().filter(|_| all.len() < 200) else { return 0 };
    assert_eq!(BTreeSet::from_iter(&verdict.results), totals.keys().collect());
    assert!(summary.starts_with(&format!("{},", counted(all.len(), "derivation"))), "{summary}");
    assert_close(weight_in(&summary).unwrap(), *weight);
    let ties = wanted.iter().any(|other| other.1 == *weight && other.0 != *best);
    assert_eq!([summary.contains("tie"), verdict.words.contains("tie")], [ties; 2], "{summary}");
    let listed = entries(&*run, 0, "Best results");
    assert_eq!((listed.len(), codes(&listed[0].text)[0]), (wanted.len().min(3), best.as_str()));
    assert_eq!(verdict.results[0], *best);
    for (rank, entry) in listed.iter().enumerate() {
        let mut picks = Settings::default();
        picks.set("rank", rank + 1);
        let run = program.clone().run(Some(input), &picks, &mut Budget::default()).unwrap();
        let (mut output, mut weight) = replay(&*run, 0, model, 0, &term);
        if let Some(second) = models.get(1) {
            let (last, more) = replay(&*run, run.phases()[1].1, second, model.rules.len(), &output);
            (output, weight) = (last, model.times(weight, Some(more)));
        }
        let (output, conclusion) = (output.to_string(), frame(&*run, run.steps() - 1).caption);
        assert_eq!([codes(&conclusion)[0], codes(&entry.text)[0]], [&output; 2]);
        for shown in [weight_in(&conclusion).unwrap(), entry.detail.parse().unwrap()] {
            assert_close(shown, if unique { totals[&output] } else { weight });
            assert_close(shown, wanted[rank].1);
        }
    }
    listed.len()
}

#[test]
fn the_steps_of_one_transducer_add_up_to_the_result_in_each_semiring() {
    let replayed = (0..200).map(|seed| {
        let model = Model::random(&mut Rng::with_seed(seed), seed % 2 == 0, true);
        check(&[&model], "first", seed % 3 == 0, INPUTS[seed as usize % 7])
    });
    let replayed: usize = replayed.sum();
    assert!(replayed > 250, "{replayed}");
}

#[test]
fn so_do_the_steps_of_a_cascade() {
    let replayed = (0..100).map(|seed| {
        let random = &mut Rng::with_seed(seed);
        let [m, n] = [seed % 5 == 0, true].map(|wild| Model::random(random, seed % 2 == 0, wild));
        check(&[&m, &n], "cascade", seed % 3 == 0, ["a", "g(b)", "f(a b)"][random.usize(..3)])
    });
    let replayed: usize = replayed.sum();
    assert!(replayed > 120, "{replayed}");
}

#[test]
fn an_input_found_backward_gives_the_tree_with_the_weight_of_the_steps() {
    let mut checked = 0;
    for seed in 0..100 {
        let model = Model::random(&mut Rng::with_seed(seed), seed % 2 == 0, false);
        let forward = |input: &str| model.run(&[(Term::read(input), model.one())]);
        let Some((output, _)) = forward(INPUTS[seed as usize % 7]).pop() else { continue };
        let program =
            testing::load(&Engine, &model.text(), "", &[model.semiring(), ("backward", "on")]);
        let run = testing::run(program, Some(&output.to_string()));
        let (mut captions, mut weight) = (testing::captions(&*run), model.one());
        let conclusion = captions.pop().unwrap();
        captions.iter().for_each(|caption| weight = model.times(weight, weight_in(caption)));
        assert_close(weight_in(&conclusion).unwrap(), weight);
        assert!(forward(codes(&conclusion)[0]).contains(&(output, weight)), "{conclusion}");
        checked += 1;
    }
    assert!(checked > 70, "{checked}");
}

#[test]
fn a_tree_of_a_grammar_has_the_weight_of_all_its_derivations() {
    for seed in 0..40 {
        // On chains, `g(p.x0)` as a rule of a transducer is `g(p)` as a rule of a grammar.
        let random = &mut Rng::with_seed(seed);
        let mut model = Model { rules: Vec::new(), is_real: seed % 2 == 0 };
        let mut grammar = String::from("p");
        for (state, right) in
            ["p", "q"].into_iter().flat_map(|it| ["a", "g(p)", "g(q)"].map(|right| (it, right)))
        {
            let weight = ["0.5", "0.25", "0.125"][random.usize(..3)];
            let left = if right == "a" { "a" } else { "g(x0:)" };
            model.rules.push(Rule::read(
                &format!("{state}.{left} -> {}", right.replace(')', ".x0)")),
                weight,
            ));
            grammar += &format!("\n{state} -> {right} # {weight}");
        }
        let input = ["g(a)", "g(g(a))", "g(g(g(a)))"][seed as usize % 3];
        let total = model.totals(&model.run(&[(Term::read(input), model.one())]))[input];
        let program = testing::load(&Engine, &grammar, "", &[model.semiring()]);
        let words = program.verdict(input, &mut Budget::default()).unwrap().words;
        let run = testing::run(program, Some(input));
        for text in [words, run.summary().1, frame(&*run, run.steps() - 1).caption] {
            assert_close(weight_in(&text).unwrap(), total);
        }
    }
}

/// The rule of each step that fuses, with the weight in its caption.
fn fused_rules(run: &dyn Run) -> Vec<Rule> {
    let phases = run.phases();
    let steps = phases
        .windows(2)
        .filter(|pair| pair[0].0 == "Composition")
        .flat_map(|pair| pair[0].1..pair[1].1);
    let rules_at = |step| {
        let rule = |entry: &Entry, frame: Frame| Rule {
            weight: weight_in(&frame.caption),
            ..Rule::read(&entry.text, "")
        };
        let alike = entries(run, step, "Steps like this");
        if alike.is_empty() {
            let phase = entries(run, step, "Phase");
            return vec![rule(
                phase.iter().find(|it| it.tone == Tone::Current).unwrap(),
                frame(run, step),
            )];
        }
        let clicked = |entry: &Entry| match &entry.action {
            Some(Action::Set { key, value, .. }) => rule(entry, focused(run, step, key, value)),
            action => panic!("{action:?}"),
        };
        alike.iter().map(clicked).collect()
    };
    steps.flat_map(rules_at).collect()
}

#[test]
fn the_fused_rules_and_the_final_rules_each_do_what_the_cascade_does() {
    let mut outputs = 0;
    for seed in 0..12 {
        let (random, is_real) = (&mut Rng::with_seed(seed), seed % 2 == 0);
        let [m, n] = [(); 2].map(|()| Model::random(random, is_real, false));
        let program = testing::load(&Engine, &m.text(), &n.text(), &[m.semiring()]);
        let run = testing::run(program.clone(), None);
        let listed = entries(&*run, run.steps() - 1, "Composed rules");
        assert!(run.summary().1.contains(&format!(" {},", counted(listed.len(), "rule"))));
        let last = listed.iter().map(|entry| Rule::read(&entry.text, &entry.detail)).collect();
        let shown = [fused_rules(&*run), last].map(|rules| Model { rules, is_real });
        for input in INPUTS {
            let start = [(Term::read(input), m.one())];
            let wanted = m.totals(&n.run(&m.run(&start)));
            for got in shown.iter().map(|model| m.totals(&model.run(&start))) {
                assert!(got.keys().eq(wanted.keys()), "seed {seed}, {input}");
                got.values()
                    .zip(wanted.values())
                    .for_each(|(&got, &wanted)| assert_close(got, wanted));
            }
            let run = testing::run(program.clone(), Some(input));
            let panel = frame(&*run, 0).panels.remove(0);
            assert_eq!(panel.detail, "agree");
            let Some(Block::Table { rows, .. }) = panel.blocks.last() else { continue };
            for cells in rows.iter().map(|row| &row.cells) {
                cells[1..]
                    .iter()
                    .for_each(|it| assert_close(it.parse().unwrap(), wanted[codes(&cells[0])[0]]));
                outputs += 1;
            }
        }
    }
    assert!(outputs > 100, "{outputs}");
}
