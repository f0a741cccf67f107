//! The reader's own files, where the browser has the File System Access API. A link keeps a digest of
//! what was last read or written, to tell a change on disk from an edit in the page.

use std::cell::Cell;

use js_sys::{Array, JSON, Promise, Reflect, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::DataTransfer;

use crate::document::autosave::digest_of_bytes;
use crate::session::protocol::{Contents, File};
use crate::text::Form;

#[wasm_bindgen]
extern "C" {
    /// A `FileSystemFileHandle`. `web-sys` has the picker and permissions only as unstable.
    #[derive(Clone)]
    pub(super) type Handle;

    #[wasm_bindgen(method, catch, js_name = getFile)]
    fn get_file(this: &Handle) -> Result<Promise, JsValue>;

    #[wasm_bindgen(method, catch, js_name = requestPermission)]
    fn request_permission(this: &Handle, options: &JsValue) -> Result<Promise, JsValue>;

    #[wasm_bindgen(method, catch, js_name = createWritable)]
    fn create_writable(this: &Handle) -> Result<Promise, JsValue>;

    type Writable;

    #[wasm_bindgen(method, catch)]
    fn write(this: &Writable, bytes: &Uint8Array) -> Result<Promise, JsValue>;

    #[wasm_bindgen(method, catch)]
    fn close(this: &Writable) -> Result<Promise, JsValue>;

    type DroppedItem;

    #[wasm_bindgen(method, getter)]
    fn kind(this: &DroppedItem) -> String;

    #[wasm_bindgen(method, catch, js_name = getAsFileSystemHandle)]
    fn handle(this: &DroppedItem) -> Result<Promise, JsValue>;

    #[wasm_bindgen(catch, js_name = showOpenFilePicker)]
    fn show_picker(options: &JsValue) -> Result<Promise, JsValue>;
}

thread_local!(static IS_PICKER_BARRED: Cell<bool> = const { Cell::new(false) });

/// When a file was last changed, and its size.
pub(super) type Stamp = (f64, f64);

pub(super) fn stamp(file: &web_sys::File) -> Stamp {
    (file.last_modified(), file.size())
}

/// A file as it was read.
#[derive(Clone)]
pub(super) struct Picked {
    pub file: File,
    pub handle: Option<Handle>,
    pub stamp: Stamp,
}

/// Ties a file of the workspace to the one on disk.
#[derive(Clone)]
pub(super) struct Link {
    pub name: String,
    pub handle: Handle,
    pub contents: Contents,
    /// Its form, if it holds the whole workspace.
    pub of_workspace: Option<Form>,
    /// With this stamp, the file is known to hold `contents`.
    pub stamp: Stamp,
}

async fn settled(promise: Result<Promise, JsValue>) -> Result<JsValue, JsValue> {
    JsFuture::from(Promise::resolve(&JsValue::from(promise?))).await
}

fn options(json: &str) -> JsValue {
    JSON::parse(json).unwrap_or_default()
}

pub(super) enum Unpicked {
    Cancelled,
    /// As in a frame from another site. The plain dialog is used from then on.
    Barred,
}

/// Opens the dialog that gives handles, if there is one.
pub(super) fn pick() -> Option<impl Future<Output = Result<Vec<Handle>, Unpicked>>> {
    if IS_PICKER_BARRED.get() {
        return None;
    }
    let picking = show_picker(&options(r#"{"multiple":true}"#)).ok()?;
    Some(async {
        match settled(Ok(picking)).await {
            Ok(handles) => Ok(Array::from(&handles).iter().map(JsCast::unchecked_into).collect()),
            Err(error) if Reflect::get(&error, &"name".into()) == Ok("AbortError".into()) => {
                Err(Unpicked::Cancelled)
            }
            Err(_) => {
                IS_PICKER_BARRED.set(true);
                Err(Unpicked::Barred)
            }
        }
    })
}

/// Asks at once for the handle of each dropped file, since a drop does not outlive its event.
pub(super) fn dropped(data: &DataTransfer) -> Vec<Result<Promise, JsValue>> {
    let items = Reflect::get(data, &"items".into()).ok().filter(JsValue::is_object);
    // Without https, asking has been known to crash the tab.
    let items = items.filter(|_| gloo::utils::window().is_secure_context());
    let items = items.map(|items| Array::from(&items)).unwrap_or_default();
    let items = items.iter().map(DroppedItem::unchecked_from_js);
    items.filter(|item| item.kind() == "file").map(|item| item.handle()).collect()
}

pub(super) async fn handle_from(promise: Result<Promise, JsValue>) -> Option<Handle> {
    settled(promise).await.ok().filter(JsValue::is_object).map(JsCast::unchecked_into)
}

pub(super) async fn bytes_of(file: &web_sys::File) -> Result<Vec<u8>, JsValue> {
    Ok(Uint8Array::new(&settled(Ok(file.array_buffer())).await?).to_vec())
}

impl Handle {
    pub async fn file(&self) -> Result<web_sys::File, JsValue> {
        Ok(settled(self.get_file()).await?.unchecked_into())
    }

    /// Asks at once, since only a click or key just now allows it. A refusal shows when writing.
    pub fn ask_to_write(&self) -> impl Future<Output = ()> + use<> {
        let asking = self.request_permission(&options(r#"{"mode":"readwrite"}"#));
        async { _ = settled(asking).await }
    }

    /// The browser replaces the file only once all is written.
    pub async fn write(&self, bytes: &[u8]) -> Result<(), JsValue> {
        let stream: Writable = settled(self.create_writable()).await?.unchecked_into();
        settled(stream.write(&bytes.into())).await?;
        settled(stream.close()).await.map(drop)
    }
}

impl Link {
    /// The file as it is now, if something else has changed it. `trusts_stamp` spares reading it.
    pub async fn change(&mut self, trusts_stamp: bool) -> Result<Option<Picked>, JsValue> {
        let on_disk = self.handle.file().await?;
        let stamp = stamp(&on_disk);
        if trusts_stamp && stamp == self.stamp {
            return Ok(None);
        }
        let bytes = bytes_of(&on_disk).await?;
        if digest_of_bytes(&bytes) == self.contents.bytes {
            self.stamp = stamp;
            return Ok(None);
        }
        let file = File { name: self.name.clone(), bytes };
        Ok(Some(Picked { file, handle: Some(self.handle.clone()), stamp }))
    }

    /// What IndexedDB keeps of it.
    pub fn to_stored(&self) -> Array {
        let form = self.of_workspace.as_ref().map_or(JsValue::NULL, |form| form.to_string().into());
        let [name, bytes, text] =
            [&self.name, &self.contents.bytes, &self.contents.text].map(JsValue::from);
        Array::of5(&self.handle, &name, &bytes, &text, &form)
    }

    pub fn from_stored(stored: JsValue) -> Option<Self> {
        let stored: Array = stored.dyn_into().ok()?;
        let text = |at| stored.get(at).as_string();
        Some(Self {
            handle: stored.get(0).unchecked_into(),
            name: text(1)?,
            contents: Contents { bytes: text(2)?, text: text(3)? },
            of_workspace: text(4).map(|form| Form::from_words(form.split_whitespace())),
            stamp: Stamp::default(),
        })
    }
}
