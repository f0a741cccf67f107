//! What `www/js/api.js` calls. That file has the types and the documentation.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

use crate::document::{Editor, Workspace};
use crate::draw;
use crate::limits::MAX_INPUT_BYTES;
use crate::text::{TreeFormat, located, normalize, read_trees, write_tree};
use crate::workspace::Format;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console)]
    fn warn(message: &str);
}

#[derive(Deserialize)]
struct Fields {
    bench: String,
    /// It is required, and is read with the other editors' texts.
    #[serde(rename = "rules")]
    _rules: serde::de::IgnoredAny,
    options: Option<BTreeMap<String, String>>,
}

/// Both count from 1.
#[derive(Deserialize)]
struct View {
    input: Option<usize>,
    step: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Drawing {
    Svg,
    Forest,
    Dot,
    Brackets,
}

fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T, JsError> {
    serde_wasm_bindgen::from_value(value)
        .map_err(|error| JsError::new(error.to_string().trim_start_matches("Error: ")))
}

fn to_js(value: &impl Serialize) -> Result<JsValue, JsError> {
    Ok(value.serialize(&serde_wasm_bindgen::Serializer::json_compatible())?)
}

fn clean(text: &str) -> Result<String, JsError> {
    if text.len() > MAX_INPUT_BYTES {
        return Err(JsError::new(&format!(
            "this text is past the limit of {} MB",
            MAX_INPUT_BYTES >> 20
        )));
    }
    Ok(normalize(text).into_owned())
}

/// From a file's text, a share link, or an object with the texts.
fn workspace(source: JsValue, view: JsValue) -> Result<Workspace, JsError> {
    let mut workspace = match source.as_string().map(|text| clean(&text)).transpose()? {
        Some(link) if !Workspace::is_one(&link) && link.contains("#/") => {
            Workspace::from_link(&link)?
        }
        Some(text) => Workspace::parse(&text)
            .map_err(|error| JsError::new(&located("workspace", &text, &error)))?,
        None => {
            let Fields { bench, options, .. } = from_js(source.clone())?;
            let mut workspace = Workspace::new(&bench, "");
            for editor in Editor::ALL {
                let field =
                    js_sys::Reflect::get(&source, &editor.name().into()).unwrap_or_default();
                *workspace.text_mut(editor) =
                    clean(&from_js::<Option<String>>(field)?.unwrap_or_default())?;
            }
            options.iter().flatten().for_each(|(key, value)| workspace.options.set(key, value));
            workspace
        }
    };
    for odd in workspace.odd_settings() {
        warn(&format!("Treelab: {}", odd.warning));
    }
    if let Some(View { input, step }) = from_js(view)? {
        workspace.place.go_to(
            input.map(|input| input.saturating_sub(1)),
            step.map(|step| step.saturating_sub(1)),
        );
    }
    Ok(workspace)
}

pub fn run(source: JsValue) -> Result<JsValue, JsError> {
    to_js(&workspace(source, JsValue::UNDEFINED)?.outcomes()?)
}

pub fn check(source: JsValue) -> Result<JsValue, JsError> {
    to_js(&workspace(source, JsValue::UNDEFINED)?.check()?)
}

pub fn step(source: JsValue, view: JsValue) -> Result<JsValue, JsError> {
    to_js(&workspace(source, view)?.step()?)
}

pub fn export(source: JsValue, format: JsValue, view: JsValue) -> Result<String, JsError> {
    let (workspace, format) = (workspace(source, view)?, from_js(format)?);
    if format != Format::Treebank {
        return Ok(workspace.export(format)?);
    }
    let treebank = workspace.treebank()?;
    if let Some(warning) = treebank.warning() {
        warn(&format!("Treelab: {warning}"));
    }
    Ok(treebank.text)
}

pub fn link(source: JsValue, view: JsValue) -> Result<String, JsError> {
    Ok(workspace(source, view)?.to_link())
}

pub fn draw(text: &str, format: JsValue) -> Result<String, JsError> {
    let text = clean(text)?;
    let trees = read_trees(&text)
        .filter(|read| read.as_ref().err().is_none_or(|problem| problem.is_error()))
        .map(|read| read.map(|read| read.tree));
    let trees: Vec<_> = trees
        .collect::<Result<_, _>>()
        .map_err(|error| JsError::new(&located("trees", &text, &error)))?;
    let figure = match from_js(format)? {
        Drawing::Brackets => {
            return Ok(trees
                .iter()
                .map(|tree| write_tree(tree, TreeFormat::Brackets) + "\n")
                .collect());
        }
        Drawing::Svg => draw::svg,
        Drawing::Forest => draw::forest,
        Drawing::Dot => draw::dot,
    };
    draw::export::check_size(trees.iter().map(|tree| tree.node_count()).sum())?;
    Ok(figure(&trees))
}
