//! The rules that a class needs to see beside the figure.

use yew::prelude::*;

use crate::draw::Tags;
use crate::prose::shortened;
use crate::ui::model::Model;

/// A longer list of rules is shown only as far as the step uses it.
const MOST_SHOWN: usize = 9;
const MOST_CHARACTERS: usize = 300;

/// All the rules if they are few. Otherwise those of the step, or else those that the picture names.
pub(in crate::ui) fn shown_rules(model: &Model) -> Html {
    let Some(view) = model.view.as_ref().filter(|_| model.is_current()) else {
        return Html::default();
    };
    let (rules, current) = (model.rules(), &view.rules);
    let shown = match rules.len() {
        count @ ..=MOST_SHOWN => Vec::from_iter(0..count),
        _ if current.is_empty() => view.rule_names.iter().map(|it| it.0).collect(),
        _ => current.clone(),
    };
    let line = |&number: &usize| {
        let rule = rules.get(number)?;
        let units = Vec::from_iter(
            model.workspace.text(rule.editor).encode_utf16().take(rule.to).skip(rule.from),
        );
        let class = classes!(current.contains(&number).then_some("is-current"));
        Some(
            html!(<li {class} data-tags={Tags::rule(number).as_str().to_owned()}><code>{shortened(&String::from_utf16_lossy(&units), MOST_CHARACTERS)}</code></li>),
        )
    };
    let lines = Vec::from_iter(shown.iter().take(MOST_SHOWN).filter_map(line));
    html!(if !lines.is_empty() { <ul class="shown-rules" aria-label="Rules" data-shown-rules="">{lines}</ul> })
}
