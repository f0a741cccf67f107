//! Finds a loop in an accepted tree, and repeats it.

use treelab::automata::Automaton;
use treelab::limits::Budget;
use treelab::tree::Tree;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let even = Automaton::parse("Final States e\n z -> e\n s(e) -> o\n s(o) -> e").into_result()?;
    let (two, budget) = ("s(s(z))".parse::<Tree>()?, &mut Budget::default());

    let pump = even.pump(&two, budget)?.ok_or("no state repeats")?;
    println!("The state {} repeats.", even.state_name(pump.state));
    for times in 0..4 {
        let tree = pump.pumped(&two, times);
        assert_eq!(tree.height(), 2 * times);
        assert!(even.run(&tree, budget)?.is_accepted());
        println!("{tree}");
    }
    Ok(())
}
