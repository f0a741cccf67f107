//! `search --count-by`: how often a variable is bound to each value.

use std::io::Write;

use serde_json::json;

use crate::cli::{Context, Stop};
use crate::collections::IndexMap;
use crate::prose::listed;
use crate::ttt::RuleSet;

/// The number of the variable called `name`, in any letter case.
pub(super) fn variable(set: &RuleSet, name: &str, file: &str) -> Result<usize, Stop> {
    let variables = set.bound_variables();
    let is_it = |&it: &usize| set.variable_name(it).to_uppercase() == name.to_uppercase();
    variables.iter().copied().find(is_it).ok_or_else(|| {
        let others = match listed(
            variables.iter().map(|&variable| format!("`{}`", set.variable_name(variable))),
        ) {
            none if none.is_empty() => "write one such as `_!` where the value stands".into(),
            names => format!("there is a choice of {names}"),
        };
        Stop::BadInput(format!("no pattern in {file} binds `{name}`; {others}"))
    })
}

/// The most frequent first, and equals in the order of their text.
pub(super) fn print(
    mut counts: IndexMap<String, usize>,
    context: &mut Context,
) -> Result<(), Stop> {
    counts.sort_unstable_by(|a, m, b, n| (n, a).cmp(&(m, b)));
    let width = counts.first().map_or(0, |(_, most)| most.to_string().len());
    for (value, count) in &counts {
        if context.options.json {
            context.json(&json!({ "value": value, "count": count }))?;
        } else {
            writeln!(
                context.out,
                "{count:width$}  {}",
                if value.is_empty() { "nothing" } else { value }
            )?;
        }
    }
    Ok(())
}
