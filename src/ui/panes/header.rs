use yew::prelude::*;

use super::widgets::{Icon, button, icon, icon_button};
use crate::contract::Info;
use crate::document::Workspace;
use crate::ui::address::{Bookmark, examples};
use crate::ui::app::{App, Document, Msg, Overlay, Saving};
use crate::views;
use crate::workspace::Format;

pub(super) fn header(app: &App) -> Html {
    let bench = |info: &&Info| {
        let current = (info.id == app.model.workspace.bench).then_some("page");
        html!(<a href={format!("#/{}", info.id)} title={info.question} aria-current={current}>{info.name}</a>)
    };
    let opens = |label, overlay| button(label, app.on(move || Msg::Overlay(Some(overlay))));
    html! {
        <header class="top">
            <h1 class="brand">{icon(Icon::Logo)}{"Treelab"}</h1>
            <nav aria-label="Benches">{views::ALL.iter().map(bench).collect::<Html>()}</nav>
            <div class="actions">
                {menu(app, "Examples", Overlay::Examples, example_items)}
                {opens("Open", Overlay::Open)}
                {button("Save", app.on(|| Msg::Saving(Saving::Download)))}
                {opens("Share", Overlay::Share)}
                {menu(app, "Export", Overlay::Export, export_items)}
                {opens("Help", Overlay::Help)}
            </div>
            <div class="modes">
                {icon_button(Icon::Present, if app.chrome.is_presenting { "Stop presenting" } else { "Present" }, app.arrange(|chrome| chrome.is_presenting ^= true))}
                {icon_button(Icon::Theme, "Switch between light and dark", app.on(|| Msg::SwitchTheme))}
            </div>
        </header>
    }
}

fn menu(app: &App, label: &'static str, overlay: Overlay, items: fn(&App) -> Html) -> Html {
    let is_open = app.chrome.overlay == Some(overlay);
    html! {
        <div class="menu-holder">
            <button class="button has-menu" aria-expanded={is_open.to_string()} onclick={app.on(move || Msg::Overlay((!is_open).then_some(overlay)))}>{label}</button>
            if is_open {
                <div class="menu-backdrop" onclick={app.on(|| Msg::Overlay(None))} />
                <div class="menu">{items(app)}</div>
            }
        </div>
    }
}

fn group(title: &'static str, items: Vec<(String, Callback<MouseEvent>)>) -> Html {
    if items.is_empty() {
        return Html::default();
    }
    let item = |(label, onclick): (String, _)| html!(<button {onclick}>{label}</button>);
    html!(<div role="group" aria-label={title}><p aria-hidden="true">{title}</p>{items.into_iter().map(item).collect::<Html>()}</div>)
}

fn example_items(app: &App) -> Html {
    let examples: Vec<Workspace> = examples(app.model.info()).collect();
    let items = |to_learn: bool| {
        let chosen = examples
            .iter()
            .filter(|example| (example.lesson.is_empty() && example.task.is_empty()) != to_learn);
        let item = |example: &Workspace| {
            let entry = Bookmark::Example(example.title.clone());
            (example.title.clone(), app.on(move || Msg::Document(Document::GoTo(entry.clone()))))
        };
        chosen.map(item).collect()
    };
    html!(<>{group("Worked examples", items(false))}{group("Learn", items(true))}</>)
}

fn export_items(app: &App) -> Html {
    let item = |label: &str, format, as_png| {
        (label.to_owned(), app.on(move || Msg::Export(format, as_png)))
    };
    html! {<>
        {group("This step", vec![item("SVG", Format::Svg, false), item("PNG", Format::Svg, true), item("LaTeX forest", Format::Forest, false), item("DOT", Format::Dot, false)])}
        {group("All steps", vec![item("Printable handout", Format::Handout, false)])}
        {group("All results", vec![item("Text", Format::Text, false), item("JSON", Format::Json, false), item("CSV", Format::Csv, false)])}
    </>}
}
