//! Share links: the workspace's text, compressed with zlib, in base64url.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::DataFormat;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::deflate::core::{CompressorOxide, TDEFLFlush, TDEFLStatus, compress};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

use super::Workspace;
use crate::limits::MAX_PAGE_BYTES;
use crate::text::Diagnostic;

/// Firefox opens no address of over 1 MiB, and Chromium none of over 2 MiB.
const MOST_SAFE_CHARACTERS: usize = 500_000;
const LEVEL: u8 = 6;

/// Why a link could not be opened.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// Its end is missing.
    #[error("this link is truncated; ask for it again, or for the workspace as a file")]
    Truncated,
    /// It was changed on its way, or never was a link.
    #[error("this link is damaged; ask for it again, or for the workspace as a file")]
    Damaged,
    /// It unpacks to more than the page takes.
    #[error("this link unpacks to more than the limit of {} MB", MAX_PAGE_BYTES >> 20)]
    TooLarge,
    /// It unpacks, but not to a workspace that this version reads.
    #[error(transparent)]
    Workspace(#[from] Diagnostic),
}

impl Workspace {
    /// The fragment of a link to this workspace, such as `#/gncn/eJw…`.
    pub fn to_link(&self) -> String {
        self.fragment(&packed(&self.to_string()))
    }

    /// The link, if every browser can open it. Compressing stops as soon as it is too long.
    pub(crate) fn to_safe_link(&self) -> Option<String> {
        let file = (self.size() <= MAX_PAGE_BYTES).then(|| self.to_string())?;
        let mut compressor = Box::<CompressorOxide>::default();
        compressor.set_format_and_level(DataFormat::Zlib, LEVEL);
        let mut packed = vec![0; MOST_SAFE_CHARACTERS / 4 * 3];
        let (status, _, length) =
            compress(&mut compressor, file.as_bytes(), &mut packed, TDEFLFlush::Finish);
        (status == TDEFLStatus::Done && file.len() <= MAX_PAGE_BYTES)
            .then(|| self.fragment(&URL_SAFE_NO_PAD.encode(&packed[..length])))
    }

    fn fragment(&self, data: &str) -> String {
        format!("#/{}/{data}", self.bench)
    }

    /// Reads a link, or just its fragment.
    pub fn from_link(link: &str) -> Result<Self, LinkError> {
        Ok(Self::parse(&unpacked(data_of(link).ok_or(LinkError::Truncated)?)?)?)
    }
}

/// A text as it stands in a link.
pub(crate) fn packed(text: &str) -> String {
    URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(text.as_bytes(), LEVEL))
}

pub(crate) fn unpacked(data: &str) -> Result<String, LinkError> {
    // Mail programs break long lines, and sentences put a full stop after them.
    let data = data.replace("%20", "").replace("%0A", "").replace(char::is_whitespace, "");
    let data = data.trim_end_matches(['.', ',', ')', '>', '=', '…']);
    // A cut can fall inside a group of four characters; the whole groups then show it.
    let bytes = URL_SAFE_NO_PAD
        .decode(data)
        .or_else(|_| URL_SAFE_NO_PAD.decode(&data.as_bytes()[..data.len() / 4 * 4]))
        .map_err(|_| LinkError::Damaged)?;
    let text = decompress_to_vec_zlib_with_limit(&bytes, MAX_PAGE_BYTES).map_err(|error| {
        match error.status {
            TINFLStatus::FailedCannotMakeProgress | TINFLStatus::NeedsMoreInput => {
                LinkError::Truncated
            }
            TINFLStatus::HasMoreOutput => LinkError::TooLarge,
            _ => LinkError::Damaged,
        }
    })?;
    let text = String::from_utf8(text).map_err(|_| LinkError::Damaged)?;
    Ok(crate::text::normalize(&text).into_owned())
}

/// What follows `#/BENCH/`, if anything does.
pub(crate) fn data_of(link: &str) -> Option<&str> {
    Some(link.split_once("#/")?.1.split_once('/')?.1).filter(|data| !data.is_empty())
}
