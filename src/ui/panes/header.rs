//! The top bar: the benches, the menus and the buttons that open dialogs.

use yew::prelude::*;

use super::widgets::{Icon, button, icon, icon_button};
use crate::contract::{Info, Products};
use crate::document::{Editor, Workspace};
use crate::ui::address::{Bookmark, examples};
use crate::ui::intent::{Arrange, Filing, Intent, Keep, Open, Overlay, Run, Sender};
use crate::views;
use crate::workspace::Format;

/// Titled groups of a menu's items.
type Groups = Vec<(&'static str, Vec<(String, Intent)>)>;

#[derive(PartialEq, Properties)]
pub(in crate::ui) struct Props {
    pub info: &'static Info,
    pub products: Products,
    /// The texts that can be exported, with the names of those that came from files.
    pub files: Vec<(Editor, Option<String>)>,
    pub overlay: Option<Overlay>,
    pub is_presenting: bool,
    pub is_inspector_folded: bool,
    pub send: Sender,
}

#[component]
pub(in crate::ui) fn Header(props: &Props) -> Html {
    let Props { info, is_presenting, send, .. } = props;
    let bench = |bench: &Info| {
        let (href, current) = (format!("#/{}", bench.id), (bench == *info).then_some("page"));
        html!(<a class="bench-link" {href} title={bench.question} aria-current={current}>{bench.purpose}{" "}<small>{bench.name}</small></a>)
    };
    let opens = |label, overlay| button(label, send.on(Arrange::Overlay(Some(overlay))));
    let present = if *is_presenting { "Stop presenting" } else { "Present" };
    let inspector =
        if props.is_inspector_folded { "Show the inspector" } else { "Hide the inspector" };
    let switch_theme = send.on(Arrange::SwitchTheme);
    html! {
        <header class="top">
            <h1 class="brand"><a href="start.html">{icon(Icon::Logo)}{"Treelab"}</a></h1>
            <nav aria-label="Benches">for it in views::ALL { {bench(it)} }</nav>
            <div class="actions">
                {opens("Course", Overlay::Course)}
                {menu(props, "Examples", Overlay::Examples, |props| example_items(props.info))}
                {button("New", send.on(Open::Adopt(Box::new(Workspace::new(info.id, "Untitled")))))}
                {opens("Open", Overlay::Open)}
                {button("Save", send.on(Filing::Save))}
                {opens("Share", Overlay::Share)}
                {menu(props, "Export", Overlay::Export, export_items)}
                {opens("Help", Overlay::Help)}
            </div>
            <div class="modes">
                <span class="inspector-switch">
                    {icon_button(Icon::Inspector, inspector, send.on(Arrange::ToggleInspector))}
                </span>
                {icon_button(Icon::Present, present, send.on(Arrange::TogglePresenting))}
                {icon_button(Icon::Theme, "Switch between light and dark", switch_theme)}
            </div>
        </header>
    }
}

fn menu(props: &Props, label: &'static str, overlay: Overlay, items: fn(&Props) -> Groups) -> Html {
    let (send, is_open) = (&props.send, props.overlay == Some(overlay));
    let onclick = send.on(Arrange::Overlay((!is_open).then_some(overlay)));
    let group = |title: &'static str, items: Vec<(String, Intent)>| {
        html! {
            <div role="group" aria-label={title}>
                <p aria-hidden="true">{title}</p>
                for (label, intent) in items { <button onclick={send.on(intent)}>{label}</button> }
            </div>
        }
    };
    html! {
        <div class="menu-holder">
            <button class="button has-menu" aria-expanded={is_open.to_string()} {onclick}>
                {label}
            </button>
            if is_open {
                <div class="menu-backdrop" onclick={send.on(Arrange::Overlay(None))} />
                <div class="menu">
                    for (title, items) in items(props) { {group(title, items)} }
                </div>
            }
        </div>
    }
}

fn example_items(info: &Info) -> Groups {
    let (worked, to_learn): (Vec<_>, _) =
        examples(info).partition(|example| example.lesson.is_empty() && example.task.is_empty());
    let item =
        |Workspace { title, .. }| (title.clone(), Open::Bookmark(Bookmark::Example(title)).into());
    let items = |examples: Vec<Workspace>| examples.into_iter().map(item).collect();
    vec![("Worked examples", items(worked)), ("From the course", items(to_learn))]
}

fn file_items(Props { info, files, .. }: &Props) -> Vec<(String, Intent)> {
    let item = |(editor, name): &(Editor, Option<String>)| {
        let label = name.as_deref().unwrap_or(info.title_of(*editor));
        (label.to_owned(), Filing::Export(*editor, name.clone()).into())
    };
    files.iter().map(item).chain([("Whole workspace".into(), Keep::Download.into())]).collect()
}

fn export_items(props @ Props { products, .. }: &Props) -> Groups {
    let item = |label: &str, format| (label.to_owned(), Run::Export(format).into());
    let png = ("PNG".to_owned(), Run::ExportPng.into());
    let mut results =
        vec![item("Text", Format::Text), item("JSON", Format::Json), item("CSV", Format::Csv)];
    results.extend(products.treebank.then(|| item("Treebank", Format::Treebank)));
    results.extend(products.composition.then(|| item("Composed rules", Format::Composition)));
    vec![
        (
            "This step",
            vec![
                item("SVG", Format::Svg),
                png,
                item("LaTeX forest", Format::Forest),
                item("DOT", Format::Dot),
            ],
        ),
        ("All steps", vec![item("Printable handout", Format::Handout)]),
        ("All results", results),
        ("Your files", file_items(props)),
    ]
}
