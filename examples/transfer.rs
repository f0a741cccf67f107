//! Translates a tree in which an auxiliary splits the group "le … ver".

use treelab::gncn::{Grammar, Parser};
use treelab::limits::Budget;

const PAIRS: &str = "
α = (S le (VP:1 ver)) => (S (VP:1 see him))
β = (VP quiere VP*)   => (VP wants VP*)
";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut parser = Parser::new(Grammar::parse(PAIRS).into_result()?);
    let source = "(S le (VP quiere (VP ver)))".parse()?;

    let translation = parser.transfer(&source, &mut Budget::default())?.ok_or("no cover")?;
    if let Some(tie) = &translation.tie {
        eprintln!("warning: {}", tie.message());
    }
    assert_eq!(translation.target.to_string(), "(S (VP wants (VP see him)))");
    println!("{}", translation.target);
    Ok(())
}
