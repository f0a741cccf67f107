//! Turns the bytes of opened files into texts.

use serde::{Deserialize, Serialize};

use super::protocol::File;
use super::standalone::Made;
use crate::contract::Recognition;
use crate::document::autosave::{Digest, digest, digest_of_bytes};
use crate::document::{Workspace, collection};
use crate::limits::MAX_INPUT_BYTES;
use crate::text::{Form, decode_with_form};
use crate::views;

/// What a file held when it was last read or written.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Contents {
    pub bytes: Digest,
    pub text: Digest,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ReadFile {
    pub name: String,
    pub text: String,
    pub form: Form,
    pub contents: Contents,
    /// What the reader should know, as a sentence.
    pub remark: Option<String>,
}

/// The error is a sentence without its full stop.
pub(super) fn read(File { name, bytes }: File) -> Result<ReadFile, String> {
    let of_bytes = digest_of_bytes(&bytes);
    let (decoded, form) =
        decode_with_form(bytes, None).map_err(|error| format!("{name}: {error}"))?;
    let text = decoded.text;
    if text.len() > MAX_INPUT_BYTES && !Workspace::is_one(&text) && !collection::is_one(&text) {
        let most = MAX_INPUT_BYTES >> 20;
        return Err(format!("{name} is past the limit of {most} MB for a file in the page"));
    }
    let remark = decoded
        .guessed
        .map(|encoding| format!("{name} is not UTF-8, so it was read as {encoding}."));
    let contents = Contents { bytes: of_bytes, text: digest(&text) };
    Ok(ReadFile { name, text, form, contents, remark })
}

pub(super) fn read_texts(files: Vec<File>, bench: &str) -> Result<Made, String> {
    let files: Vec<ReadFile> = files.into_iter().map(read).collect::<Result<_, _>>()?;
    let are_rules = files.iter().all(|file| {
        !Workspace::is_one(&file.text)
            && views::engine(bench)
                .is_some_and(|bench| bench.recognises(&file.text) != Recognition::No)
    });
    Ok(Made::Read(files, are_rules))
}
