//! A parse in one line, for the page and the command line alike.

use super::{Count, Cover, Grammar};
use crate::prose::{counted, thousands};

pub(crate) fn summary(grammar: &Grammar, cover: &Cover, derivations: &Count) -> String {
    let groups = cover.written(grammar).count();
    let others = match cover.groups().len() - groups {
        0 => String::new(),
        others => format!(" and {}", counted(others, "other node")),
    };
    format!(
        "cost {}, {}{others}, {}",
        cover.cost(),
        counted(groups, "group"),
        derivations_in_words(derivations)
    )
}

pub(crate) fn derivations_in_words(count: &Count) -> String {
    match count.to_u64() {
        Some(1) => "1 derivation".into(),
        Some(count) => format!("{} derivations", thousands(count)),
        None => {
            let (digits, power) = count.scientific(2);
            let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize);
            format!(
                "about {digits} × 10{} derivations",
                power.to_string().chars().filter_map(raised).collect::<String>()
            )
        }
    }
}
