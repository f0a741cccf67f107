//! Files in and out of the browser.

use gloo::file::{Blob, ObjectUrl};
use gloo::utils::document;
use js_sys::Promise;
use wasm_bindgen::{JsCast, JsValue};
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    CanvasRenderingContext2d, FileList, HtmlAnchorElement, HtmlCanvasElement, HtmlImageElement,
};

use super::disk::{self, Handle, Picked};
use super::intent::{Filing, Intent, Target};
use crate::document::Workspace;
use crate::limits::{MAX_INPUT_BYTES, MAX_SAVED_BYTES};
use crate::session::protocol::File;
use crate::workspace::Format;

/// For a type of text, some browsers would add `.txt` to the name.
pub(super) const WORKSPACE_TYPE: &str = "application/octet-stream";
/// The event for a download that may have been blocked, and what the reader is then told.
pub(super) const FRAMED_DOWNLOAD: &str = "treelab-framed-download";
pub(super) const MAY_BE_BLOCKED: &str = "this page is inside another, which may block downloads. If no file has arrived, open it in a tab of its own";
/// Browsers refuse much larger canvases.
const MOST_PIXELS: f64 = 16e6;
const LONGEST_SIDE: f64 = 16e3;

/// Reads the files, and gives the intent to open them or to say why not. It takes them out of
/// `list` at once, since a drop's list does not outlive its event.
pub(super) fn open(
    list: &FileList,
    handles: Vec<Result<Promise, JsValue>>,
    target: Target,
) -> impl Future<Output = Intent> + use<> {
    let chosen: Vec<_> = (0..list.length()).filter_map(|i| list.get(i)).collect();
    async move {
        let (mut files, mut handles) = (Vec::new(), handles.into_iter());
        for file in chosen {
            let handle = disk::handle_from(handles.next().unwrap_or(Err(JsValue::NULL))).await;
            files.push((file, handle));
        }
        take(files, target).await
    }
}

pub(super) async fn open_handles(handles: Vec<Handle>, target: Target) -> Intent {
    let mut files = Vec::new();
    for handle in handles {
        let Ok(file) = handle.file().await else {
            return Intent::problem("One of these files could not be read.");
        };
        files.push((file, Some(handle)));
    }
    take(files, target).await
}

async fn take(chosen: Vec<(web_sys::File, Option<Handle>)>, target: Target) -> Intent {
    let mut files = Vec::new();
    for (file, handle) in chosen {
        let stamp = disk::stamp(&file);
        match read(&file).await {
            Ok(file) => files.push(Picked { file, handle, stamp }),
            Err(reason) => return Intent::problem(reason + "."),
        }
    }
    Filing::Take(files, target).into()
}

pub(super) async fn read(file: &web_sys::File) -> Result<File, String> {
    let name = file.name();
    // Twice the limit, since UTF-16 halves when it is decoded.
    if file.size() > 2.0 * MAX_INPUT_BYTES as f64 {
        let limit = if is_saved_work(file).await { MAX_SAVED_BYTES } else { MAX_INPUT_BYTES };
        if file.size() > limit as f64 {
            let most = limit >> 20;
            return Err(format!("{name} is past the limit of {most} MB for a file in the page"));
        }
    }
    let bytes = disk::bytes_of(file).await.map_err(|_| {
        format!("{name} could not be read. If it is a folder, choose the files in it")
    })?;
    Ok(File { name, bytes })
}

async fn is_saved_work(file: &web_sys::File) -> bool {
    let Ok(start) = file.slice_with_i32_and_i32(0, 1_000) else { return false };
    let text = JsFuture::from(start.text()).await.ok().and_then(|text| text.as_string());
    text.is_some_and(|text| Workspace::is_one(&text))
}

pub(super) fn download_workspace(workspace: &Workspace) {
    download(&name(&workspace.title, "treelab"), WORKSPACE_TYPE, &workspace.to_string());
}

pub(super) fn extension_and_type(format: Format) -> (&'static str, &'static str) {
    match format {
        Format::Svg => ("svg", "image/svg+xml"),
        Format::Forest => ("tex", "application/x-tex"),
        Format::Dot => ("dot", "text/vnd.graphviz"),
        Format::Handout => ("html", "text/html"),
        Format::Text => ("txt", "text/plain"),
        Format::Json => ("json", "application/json"),
        Format::Csv => ("csv", "text/csv"),
        Format::Treebank => ("trees", "text/plain"),
        Format::Composition => ("xr", "text/plain"),
    }
}

/// A file name from a title.
pub(super) fn name(title: &str, extension: &str) -> String {
    let words: Vec<&str> = title
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .take(8)
        .collect();
    format!("{}.{extension}", if words.is_empty() { "treelab".into() } else { words.join("-") })
}

/// Whether this page is inside another. That may block its downloads and dialogs, and gives no sign of it.
pub(super) fn is_framed() -> bool {
    let window = gloo::utils::window();
    window.parent().ok().flatten().is_some_and(|parent| parent != window)
}

pub(super) fn download(name: &str, media_type: &str, text: &str) {
    download_bytes(name, media_type, text.as_bytes());
}

pub(super) fn download_bytes(name: &str, media_type: &str, bytes: &[u8]) {
    let url = ObjectUrl::from(Blob::new_with_options(bytes, Some(media_type)));
    _ = click_link(name, &url);
    // The download must have begun before the address is revoked.
    gloo::timers::callback::Timeout::new(60_000, move || drop(url)).forget();
}

fn click_link(name: &str, url: &str) -> Result<(), JsValue> {
    let anchor: HtmlAnchorElement = document().create_element("a")?.unchecked_into();
    anchor.set_href(url);
    anchor.set_download(name);
    anchor.click();
    if is_framed() {
        gloo::utils::window().dispatch_event(&web_sys::Event::new(FRAMED_DOWNLOAD)?)?;
    }
    Ok(())
}

/// At three times the size, where that fits.
pub(super) async fn download_png(name: &str, svg: &str) -> Result<(), JsValue> {
    let (url, image) = (
        ObjectUrl::from(Blob::new_with_options(svg, Some("image/svg+xml"))),
        HtmlImageElement::new()?,
    );
    image.set_src(&url);
    JsFuture::from(image.decode()).await?;
    let (width, height) = (f64::from(image.natural_width()), f64::from(image.natural_height()));
    let scale =
        (MOST_PIXELS / (width * height)).sqrt().min(LONGEST_SIDE / width.max(height)).min(3.0);
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width((width * scale).ceil() as u32);
    canvas.set_height((height * scale).ceil() as u32);
    let context: CanvasRenderingContext2d =
        canvas.get_context("2d")?.ok_or(JsValue::NULL)?.unchecked_into();
    context.draw_image_with_html_image_element_and_dw_and_dh(
        &image,
        0.0,
        0.0,
        canvas.width().into(),
        canvas.height().into(),
    )?;
    click_link(name, &canvas.to_data_url()?)
}
