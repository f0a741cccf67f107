//! The example that the documentation of `cut` and `product` works through.

use super::*;

fn pair() -> [Transducer; 2] {
    let first = "p
        p.f(x0: x1:) -> f(p.x0 p.x1)
        p.g(x0: x1:) -> g(p.x0 p.x1)
        p.a -> a";
    let second = "q
        q.f(g(x0: x1:) x2:) -> h(q.x0 k(q.x1 q.x2))
        q.a -> a";
    [first, second].map(|text| Transducer::parse(text).into_result().unwrap())
}

fn texts(transducer: &Transducer) -> Vec<String> {
    transducer.rules.iter().map(|rule| transducer.rule_text(rule)).collect()
}

#[test]
fn a_cut_hands_down_one_call_and_projects_the_other() {
    let [first, second] = pair();
    let (trace, budget) = (&mut Trace::new(true), &mut Budget::default());
    let prepared = cut::prepare(&first, &second, |_| true, trace, budget).unwrap();
    assert_eq!(
        texts(&prepared.transducer)[2..],
        [
            "q/2.g(x0: x1:) -> q.x1",
            "q.f(x0: x1:) -> h(q'.x0 k(q/2.x0 q.x1))",
            "q'.g(x0: x1:) -> q.x0",
        ]
    );
    let roles: Vec<_> = prepared.notes.iter().map(|note| note.role).collect();
    assert_eq!(roles, [Role::Replaced, Role::Linear, Role::Helper, Role::Linear, Role::Helper]);
    assert_eq!(prepared.notes[3].wanted, prepared.transducer.rules[0].left);
    assert!(trace.steps.iter().any(|step| matches!(step, Step::Cut { at: 1, output_at: 1, .. })));
}

#[test]
fn the_copies_of_a_cut_read_one_piece() {
    let [first, second] = pair();
    let pair = [(&first, 0), (&second, 1)].map(|(transducer, place)| Source { transducer, place });
    let (record, budget) = (&mut Record::default(), &mut Budget::default());
    let raw = product(pair, refusal::Task::Compose, Semiring::Real, record, budget).unwrap();
    let rules = raw.rules.into_iter().map(|made| made.rule).collect();
    assert_eq!(
        texts(&Transducer::new(raw.symbols, raw.names.all, rules, false)),
        [
            "<q,p>.f(x0: x1:) -> h(<q',choice1>.x0 k(<q/2,choice1>.x0 <q,p>.x1))",
            "<q,p>.a -> a",
            "<q',choice1>.g(x0: x1:) -> <q,p>.x0",
            "<q/2,choice1>.g(x0: x1:) -> <q,p>.x1",
        ]
    );
    assert_eq!(raw.committed, [false, true, true]);
}

#[test]
fn expansion_makes_the_result_linear_again() {
    let [first, second] = pair();
    let both = first.compose(&second, Semiring::Real, &mut Budget::default()).unwrap();
    assert_eq!(
        texts(both.transducer()),
        ["<q,p>.f(g(x0: x1:) x2:) -> h(<q,p>.x0 k(<q,p>.x1 <q,p>.x2))", "<q,p>.a -> a"]
    );
}
