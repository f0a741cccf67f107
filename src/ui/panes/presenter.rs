//! The rules that a class needs to see beside the figure.

use yew::prelude::*;

use crate::client::Model;
use crate::document::Editor;
use crate::draw::Tags;
use crate::prose::shortened;

/// A longer list of rules is shown only as far as the step uses it.
const MOST_SHOWN: usize = 9;
const MOST_CHARACTERS: usize = 300;

/// All the rules if they are few, or all of the editor that the step is about. Otherwise those of the
/// step, or else those that the picture names.
pub(in crate::ui) fn shown_rules(model: &Model) -> Html {
    let Some(view) = model.view.as_ref().filter(|_| model.is_current()) else {
        return Html::default();
    };
    let (rules, current) = (model.rules(), &view.rules);
    // An expression or a formula is one whole.
    if rules.is_empty() {
        let text = shortened(model.workspace.rules.trim(), 2 * MOST_CHARACTERS);
        return html!(<ul class="shown-rules" data-shown-rules=""><li><code>{text}</code></li></ul>);
    }
    let editor_of = |&number: &usize| rules.get(number).map(|rule| rule.editor);
    let editor = current.first().and_then(editor_of).or(Some(Editor::Rules));
    let own = Vec::from_iter(
        (0..rules.len()).filter(|rule| editor_of(rule) == editor).take(MOST_SHOWN + 1),
    );
    let mut shown = match rules.len() {
        count @ ..=MOST_SHOWN => Vec::from_iter(0..count),
        _ if own.len() <= MOST_SHOWN && current.iter().all(|rule| own.contains(rule)) => own,
        _ if current.is_empty() => view.rule_names.iter().map(|&(rule, _)| rule).collect(),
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
    shown.truncate(MOST_SHOWN);
    let has_second = rules.last().is_some_and(|rule| rule.editor == Editor::Second);
    let list = |editor: Editor| {
        let lines = Vec::from_iter(
            shown.iter().filter(|rule| editor_of(rule) == Some(editor)).filter_map(line),
        );
        let title = model.info().title_of(editor);
        html!(if !lines.is_empty() {
            if has_second { <p class="is-faded">{title}</p> }
            <ul class="shown-rules" aria-label={title} data-shown-rules="">{lines}</ul>
        })
    };
    html!(<div>{list(Editor::Rules)}{list(Editor::Second)}</div>)
}
