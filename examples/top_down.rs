//! Shows that no deterministic top-down automaton accepts just f(a, b) and f(b, a).

use treelab::automata::Automaton;
use treelab::limits::Budget;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let rules = "Final States r\n a -> p\n b -> q\n f(p, q) -> r\n f(q, p) -> r";
    let swapped = Automaton::parse(rules).into_result()?;
    let budget = &mut Budget::default();

    let top_down = swapped.determinized_top_down(budget)?;
    let extra = top_down.counterexample.ok_or("the language is deterministic top-down")?;
    assert!(top_down.automaton.run(&extra, budget)?.is_accepted());
    assert!(!swapped.run(&extra, budget)?.is_accepted());
    println!("Any such automaton would also accept {extra}.");
    Ok(())
}
