use fastrand::Rng;
use treelab::limits::Budget;
use treelab::xtop::{Cascade, Error, Property, Semiring, Transducer};

use crate::model::*;

/// The usual number of pairs of each kind. Each test lists all of these that do not compose.
const PAIRS: u64 = 14;
const WORK: u64 = 3_000_000;

/// Why a pair has no composition.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Excuse {
    /// N copies a subtree, on which M is recursive and has a choice.
    CopiesAChoice,
    /// N looks ahead, while M can write nothing for ever.
    WaitsOnSilence,
    /// It takes more than [`WORK`].
    TooLarge,
}

/// Checks that the error blames a rule which, by the naive model, does what it is blamed for.
fn excuse(error: &Error, m: &Model, n: &Model) -> Excuse {
    let message = error.to_string();
    let (excuse, is_fair) = match error {
        Error::Refused { transducer: 0, diagnostic, .. } => (
            Excuse::WaitsOnSilence,
            message.contains("is not producing")
                && m.repeats_silently(m.rule_at(diagnostic.span))
                && n.looks_ahead(),
        ),
        Error::Refused { diagnostic, .. } => (
            Excuse::CopiesAChoice,
            message.contains("is not linear")
                && n.copies(n.rule_at(diagnostic.span))
                && m.has_choice(),
        ),
        _ => (Excuse::TooLarge, message.contains("3,000,000 units of work")),
    };
    assert!(is_fair, "{message}\n{m}\n{n}");
    excuse
}

/// Composes random pairs, prints and rereads each result, and compares it with the naive cascade
/// on all small trees. Exactly the `excused` seeds fail, each for the reason given.
#[track_caller]
fn check_pairs(first: Kind, second: Kind, excused: &[(Excuse, &[u64])]) {
    let mut failed = Vec::new();
    let trees: Vec<_> = small_trees(5).into_iter().map(|term| (term.tree(), term)).collect();
    for seed in cases(PAIRS) {
        let (rng, semiring) = (&mut Rng::with_seed(seed), semiring_for(seed));
        let (m, n) = (Model::random(rng, first), Model::random(rng, second));
        let composed = match m.engine().compose(&n.engine(), semiring, &mut Budget::new(WORK)) {
            Ok(composition) => transducer(&composition.to_string()),
            Err(error) => {
                failed.push((seed, excuse(&error, &m, &n)));
                continue;
            }
        };
        let mut compared = 0;
        for (tree, term) in &trees {
            let Some(wanted) = m.then(&n, term, semiring) else { continue };
            let forest = composed.apply(tree, semiring, &mut budget()).unwrap();
            let got = totals(pairs(&forest.best(5000, &mut budget()).unwrap()), semiring);
            let wanted = totals(wanted, semiring);
            assert!(agree(&got, &wanted), "seed {seed}, {term}\n{m}\n{n}\n{got:?}\n{wanted:?}");
            compared += got.len();
        }
        assert!(compared >= 10 || seed >= PAIRS, "seed {seed}: only {compared} outputs compared");
    }
    // A longer run may meet more pairs that are too large, but no new reason for a refusal.
    let is_known = |excuse| excuse == Excuse::TooLarge || excused.iter().any(|it| it.0 == excuse);
    failed.retain(|&(seed, excuse)| seed < PAIRS || !is_known(excuse));
    let listed =
        excused.iter().flat_map(|&(why, seeds)| seeds.iter().map(move |&seed| (seed, why)));
    let mut wanted: Vec<_> = listed.collect();
    wanted.sort_by_key(|&(seed, _)| seed);
    assert_eq!(failed, wanted);
}

fn plain() -> Kind {
    Kind::default()
}

#[test]
fn linear_nondeleting_pairs_always_compose_exactly() {
    check_pairs(plain(), plain(), &[]);
}

#[test]
fn so_do_those_with_epsilon_rules_and_label_constraints() {
    let first = Kind { epsilon: true, constraints: true, ..plain() };
    check_pairs(first, Kind { silent: true, ..first }, &[]);
}

#[test]
fn the_first_may_copy_and_delete() {
    check_pairs(
        Kind { copies: true, deletes: true, ..plain() },
        plain(),
        &[(Excuse::TooLarge, &[9])],
    );
}

#[test]
fn the_second_may_copy_after_a_deterministic_first() {
    let second = Kind { copies: true, epsilon: true, constraints: true, ..plain() };
    check_pairs(Kind { deterministic: true, ..plain() }, second, &[(Excuse::TooLarge, &[12])]);
}

#[test]
fn the_second_may_delete_after_a_total_unweighted_first() {
    let first = Kind { deterministic: true, unweighted: true, ..plain() };
    check_pairs(first, Kind { copies: true, deletes: true, ..plain() }, &[]);
}

#[test]
fn the_second_may_do_anything_after_a_first_without_recursion() {
    let second = Kind { copies: true, deletes: true, silent: true, ..plain() };
    check_pairs(Kind { finite: true, silent: true, ..plain() }, second, &[]);
}

#[test]
fn a_second_that_makes_strings_may_always_delete() {
    check_pairs(plain(), Kind { strings: true, deletes: true, ..plain() }, &[]);
}

#[test]
fn a_silent_first_is_refused_only_where_the_second_waits_on_its_cycle() {
    check_pairs(
        Kind { silent: true, ..plain() },
        plain(),
        &[(Excuse::WaitsOnSilence, &[3, 4, 6, 7, 9, 10, 11, 12, 13])],
    );
}

#[test]
fn a_copying_second_is_refused_only_where_the_first_has_a_choice() {
    check_pairs(
        plain(),
        Kind { copies: true, ..plain() },
        &[(Excuse::CopiesAChoice, &[1, 3, 5, 6, 7, 8, 9, 10, 11, 12]), (Excuse::TooLarge, &[4])],
    );
}

fn compose(first: &str, second: &str) -> Result<Transducer, Error> {
    let composed = transducer(first).compose(&transducer(second), Semiring::Real, &mut budget())?;
    Ok(transducer(&composed.to_string()))
}

fn outputs(transducer: &Transducer, input: &str, k: usize) -> Vec<(String, f64)> {
    let forest = transducer.apply(&tree(input), Semiring::Real, &mut budget()).unwrap();
    pairs(&forest.distinct(k, &mut budget()).unwrap().outputs)
}

fn has(transducer: &Transducer, property: Property) -> bool {
    transducer.breach(property, &mut budget()).unwrap().is_none()
}

/// The two transducers of a shipped example.
pub fn example(name: &str) -> [String; 2] {
    let path = format!("{}/www/examples/xtop/{name}.treelab", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    ["rules\n", "second\n"]
        .map(|name| text.split("\n--- ").find_map(|it| it.strip_prefix(name)).unwrap().into())
}

#[test]
fn english_to_german_comes_out_linear_and_nondeleting() {
    let [m, n] = example("english-german");
    let composed = compose(&m, &n).unwrap();
    assert!(has(&composed, Property::Linear) && has(&composed, Property::Nondeleting));
    let english = "RC(PREL(that) C(NP(the Serbs) VP(have completed NP(the negotiations))))";
    let german = "C(NP(die Serben) VP(hätten NP(die Verhandlungen) beendet))";
    assert_eq!(outputs(&composed, english, 5), [(german.into(), 1.0)]);
}

#[test]
fn example_6_is_small_and_exact() {
    let [m, n] = example("example-8");
    let composed = compose(&m, &n).unwrap();
    assert!(composed.rule_count() <= 30, "{composed}");
    assert!(!has(&composed, Property::Linear));
    let (m, n) = (transducer(&m), transducer(&n));
    let cascade = Cascade::forward(&m, [&n], Semiring::Real).unwrap();
    for (input, count) in
        [("σ(ε δ(α(ε) ε δ(ε β(ε) ε)))", 4), ("δ(ε ε ε)", 0), ("σ(ε δ(ε ε α(ε)))", 1)]
    {
        let wanted =
            cascade.apply(&tree(input), &mut budget()).unwrap().best(9999, &mut budget()).unwrap();
        let wanted = totals(pairs(&wanted), Semiring::Real);
        assert_eq!(wanted.len(), count);
        assert!(agree(&totals(outputs(&composed, input, 99), Semiring::Real), &wanted));
    }
}

#[test]
fn a_look_ahead_may_start_inside_one_rule_and_end_in_the_next() {
    let m = "p\np.f(x0: x1:) -> g(s(p.x0 p.x1)) # 0.5\np.a -> b # 0.25\np.c -> c";
    let n = "t\nt.g(x0:) -> q.x0\nq.s(b x0:) -> r.x0\nr.c -> d";
    let composed = compose(m, n).unwrap();
    assert_eq!(outputs(&composed, "f(a c)", 5), [("d".into(), 0.125)]);
    assert_eq!(outputs(&composed, "f(c c)", 5), []);
    assert!(has(&composed, Property::Nondeleting));
}

#[test]
fn epsilon_cycles_on_both_sides_compose() {
    let m = "p\np.x0: -> g(p.x0) # 0.25\np.f(x0: x1:) -> f(g(p.x1) p.x0) # 0.5\np.a -> g(a)";
    let n = "q\nq.x0: -> h(q.x0) # 0.125\nq.g(x0:) -> q.x0 # 0.5\nq.f(g(g(x0:)) x1:) -> k(q.x0 q.x1)\nq.a -> a";
    let (composed, m, n) = (compose(m, n).unwrap(), transducer(m), transducer(n));
    // The cascade's weights, summed naively over the intermediate trees that matter.
    let middles = m.apply(&tree("f(a a)"), Semiring::Real, &mut budget()).unwrap();
    let mut derivations = Vec::new();
    for middle in middles.best(600, &mut budget()).unwrap() {
        let forest =
            n.apply(&middles.tree(&middle).unwrap(), Semiring::Real, &mut budget()).unwrap();
        let best = pairs(&forest.best(1, &mut budget()).unwrap());
        derivations
            .extend(best.into_iter().map(|(output, weight)| (output, weight * middle.weight())));
    }
    let got = outputs(&composed, "f(a a)", 4);
    assert_eq!(got.len(), 4);
    assert!(agree(
        &totals(got[..1].to_vec(), Semiring::Real),
        &totals(derivations, Semiring::Real)
    ));
}

#[test]
fn what_no_transducer_can_do_is_refused_by_name() {
    let choosing = "p\np.r(x0:) -> r(p.x0)\np.g(x0:) -> g(p.x0)\np.g(x0:) -> h(p.x0)\np.a -> a";
    let identity = "i.g(x0:) -> g(i.x0)\ni.h(x0:) -> h(i.x0)\ni.a -> a";
    let silent = "p\np.f(x0: x1:) -> f(p.x0 p.x1)\np.g(x0:) -> p.x0\np.a -> a";
    for (m, n, place, words) in [
        (
            choosing,
            format!("q\nq.r(x0:) -> f(i.x0 i.x0)\n{identity}"),
            1,
            "`q.r(x0:) -> f(i.x0 i.x0)` is not linear",
        ),
        (choosing, "q\nq.r(x0:) -> a".into(), 1, "`q.r(x0:) -> a` is not nondeleting"),
        (
            silent,
            "q\nq.f(a x0:) -> q.x0\nq.a -> a".into(),
            0,
            "`p.g(x0:) -> p.x0` is not producing",
        ),
    ] {
        let Err(Error::Refused { transducer, diagnostic, .. }) = compose(m, &n) else {
            panic!("{n}")
        };
        assert_eq!(transducer, place);
        assert!(
            diagnostic.message.contains(words) && diagnostic.hint.contains("cascade"),
            "{diagnostic}"
        );
    }
    // A rule that can never be used stands in nobody's way.
    assert!(compose(choosing, "q\nq.r(x0:) -> f(z.x0 z.x0)\nq.a -> a").is_ok());
}

#[test]
fn a_lexicon_is_not_searched_word_by_word() {
    let lexicon = |from, to| {
        (0..3000)
            .map(|i| format!("q.NP(x0: N({from}{i})) -> NP(q.x0 N({to}{i}))\n"))
            .collect::<String>()
    };
    let [m, n] = [("en", "de"), ("de", "fr")]
        .map(|(from, to)| transducer(&format!("q\nq.a -> a\n{}", lexicon(from, to))));
    let general = transducer(&format!("{n}q.NP(x0: x1:N) -> q.x0"));
    let composed = m.compose(&n, Semiring::Real, &mut Budget::new(1_000_000)).unwrap();
    assert_eq!(outputs(composed.transducer(), "NP(a N(en7))", 5), [("NP(a N(fr7))".into(), 1.0)]);
    for (input, count) in [("NP(a N(de9))", 2.0), ("NP(a N(other))", 1.0), ("NP(a N)", 1.0)] {
        let forest = general.apply(&tree(input), Semiring::Real, &mut Budget::new(100)).unwrap();
        assert_eq!(forest.derivation_count(), count, "{input}");
    }
}

#[test]
fn an_explosion_stops_and_says_how_far_it_got() {
    let m = format!("p\np.a -> {}a{}", "g(".repeat(60), ")".repeat(60));
    let n = "q\nq.g(x0:) -> g(q.x0)\nq.g(x0:) -> h(q.x0)\nq.a -> a";
    let stopped = transducer(&m).compose(&transducer(n), Semiring::Real, &mut Budget::new(200_000));
    let Err(Error::Limit(limit)) = stopped else { panic!("2⁶⁰ rules were made") };
    let message = limit.to_string();
    assert!(
        message.contains("200,000 units of work")
            && message.contains("rules and finished 0 of the 1 state"),
        "{message}"
    );
}
