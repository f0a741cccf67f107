//! The Yew page. `app` holds a workspace, asks a worker about it, and hands each of the `panes` what
//! it shows. A pane knows nothing of `app`, and answers with an `intent`.

mod address;
mod app;
mod backup;
mod disk;
mod editors;
mod files;
mod highlight;
mod host;
mod intent;
mod panes;
mod progress;
mod storage;
mod worker;
mod worksheet;

use app::{App, Mode, Props};
pub use host::Host;
use web_sys::Element;

use crate::document::{Workspace, link};
use crate::text::{located, normalize};

/// Starts the whole page in `root`.
pub fn start(host: Host, root: Element) {
    root.set_text_content(None);
    yew::Renderer::<App>::with_root_and_props(
        root,
        Props { host, mode: Mode::Page, workspace: None, on_work: None },
    )
    .render();
}

/// Starts the page of worksheets in `root`.
pub fn start_worksheets(host: Host, root: Element) {
    root.set_text_content(None);
    yew::Renderer::<worksheet::WorksheetPage>::with_root_and_props(root, worksheet::Props { host })
        .render();
}

/// A live figure in another page.
pub struct Embedded(yew::AppHandle<App>);

impl Embedded {
    /// Takes the figure down, and ends its worker.
    pub fn remove(self) {
        self.0.destroy();
    }
}

/// Shows `source`, a workspace's text or a share link, in `root`.
pub fn embed(host: Host, root: Element, source: &str, editable: bool) -> Result<Embedded, String> {
    let source = normalize(source);
    let workspace = match link::data_of(&source).filter(|_| !Workspace::is_one(&source)) {
        Some(_) => Workspace::from_link(&source).map_err(|error| error.to_string())?,
        None => Workspace::parse(&source).map_err(|error| located("workspace", &source, &error))?,
    };
    let props =
        Props { host, mode: Mode::Figure { editable }, workspace: Some(workspace), on_work: None };
    Ok(Embedded(yew::Renderer::<App>::with_root_and_props(root, props).render()))
}
