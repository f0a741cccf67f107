//! The right column: a bench's panels, and the unused rules.

use std::rc::Rc;

use yew::prelude::*;

use super::blocks::blocks;
use super::widgets::prose;
use crate::collections::IndexMap;
use crate::contract::{Block, Panel};
use crate::prose::thousands;
use crate::session::protocol::{Survey, View};
use crate::ui::intent::{Arrange, Sender};

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub view: Option<Rc<View>>,
    pub survey: Rc<Survey>,
    /// The panels that the reader has opened or closed, by title.
    pub toggled: Rc<IndexMap<String, bool>>,
    pub is_stale: bool,
    /// Whether the picture already shows a later view.
    pub is_behind: bool,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Inspector(props: &Props) -> Html {
    let Props { view, survey, toggled, is_stale, is_behind, send, .. } = props;
    let section = |panel: &Panel, key: String| {
        let is_open = toggled.get(&panel.title).copied().unwrap_or(panel.open);
        html!(<Section {key} panel={panel.clone()} {is_open} send={send.clone()} />)
    };
    let panels = view.as_ref().map_or(&[][..], |view| &view.panels);
    // Keyed, so that a panel which comes or goes leaves those below it as they are.
    let keyed = panels.iter().enumerate().map(|(i, panel)| {
        let namesakes = panels[..i].iter().filter(|earlier| earlier.title == panel.title).count();
        section(panel, format!("{namesakes} {}", panel.title))
    });
    let (class, busy) =
        (classes!("inspector", is_stale.then_some("is-stale")), is_behind.then_some("true"));
    html! {
        <div {class} role="region" aria-label="Inspector" tabindex="0" aria-busy={busy}>
            {Html::from_iter(keyed)}
            if let Some(panel) = unused_rules(survey) { {section(&panel, "unused".into())} }
        </div>
    }
}

fn unused_rules(survey: &Survey) -> Option<Panel> {
    let fired = survey.fired.as_ref().filter(|_| !survey.unused.is_empty())?;
    let count = fired.iter().filter(|&&count| count == 0).count();
    let text = "No input or test used these rules. They are dimmed in the editor.";
    let blocks = vec![Block::Text(text.into()), Block::Buttons(survey.unused.clone())];
    let detail = format!("{} of {}", thousands(count), thousands(fired.len()));
    Some(Panel::new("Unused rules", blocks).detail(detail).closed())
}

#[derive(PartialEq, Properties)]
struct SectionProps {
    panel: Panel,
    is_open: bool,
    send: Sender,
}

/// A component, so that only the panels which a step changes are drawn again.
#[component]
fn Section(SectionProps { panel, is_open, send }: &SectionProps) -> Html {
    let onclick = send.on(Arrange::Panel(panel.title.clone(), !is_open));
    html! {
        <div class="panel" data-panel={panel.title.clone()}>
            <h2>
                <button class="fold" aria-expanded={is_open.to_string()} {onclick}>
                    {prose(&panel.title)}{" "}<span class="panel-detail">{prose(&panel.detail)}</span>
                </button>
            </h2>
            if *is_open { <div class="panel-body">{blocks(send, &panel.blocks)}</div> }
        </div>
    }
}
