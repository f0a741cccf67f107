//! What it takes to write a file back as it came: its odd bytes, and its encoding.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// Like [`super::normalize`], but with white space of the same length for all that would go, so
/// that an offset means the same in both texts.
pub(super) fn blanked(text: &str) -> String {
    let unpadded = text.trim_end_matches(['\0', '\x1a']);
    let (mut out, mut rest) = (String::with_capacity(text.len()), unpadded);
    while let Some(at) = rest.find(['\r', '\u{feff}', '\x1b']) {
        let (before, odd) = rest.split_at(at);
        let colour_code = odd.strip_prefix("\x1b[").and_then(super::decode::after_colour_code);
        let blank = match (odd.as_bytes(), colour_code) {
            ([b'\r', b'\n', ..] | [b'\r', b'\r', b'\n', ..], _) => "\r".into(),
            ([b'\r', ..], _) => "\n".into(),
            (_, Some(after)) => " ".repeat(odd.len() - after.len()),
            ([0x1b, ..], None) => "\x1b".into(),
            _ => " ".repeat('\u{feff}'.len_utf8()),
        };
        out.extend([before, &blank]);
        rest = &odd[blank.len()..];
    }
    out + rest + &" ".repeat(text.len() - unpadded.len())
}

/// The encoding that a file was read in.
#[derive(Clone, Copy)]
pub(crate) enum Encoder {
    Known(&'static Encoding),
    Utf32 { is_big_endian: bool },
}

impl Encoder {
    /// The name of the encoding, if it lacks some character of `text`.
    pub fn refuses(self, text: &str) -> Option<&'static str> {
        let Self::Known(encoding) = self else { return None };
        encoding.encode(text).2.then(|| encoding.name())
    }

    pub fn encode(self, text: String) -> Vec<u8> {
        let units = || text.encode_utf16();
        let points = || text.chars().map(u32::from);
        match self {
            Self::Known(it) if it == UTF_8 => text.into_bytes(),
            Self::Known(it) if it == UTF_16BE => units().flat_map(u16::to_be_bytes).collect(),
            Self::Known(it) if it == UTF_16LE => units().flat_map(u16::to_le_bytes).collect(),
            Self::Known(legacy) => legacy.encode(&text).0.into_owned(),
            Self::Utf32 { is_big_endian: true } => points().flat_map(u32::to_be_bytes).collect(),
            Self::Utf32 { is_big_endian: false } => points().flat_map(u32::to_le_bytes).collect(),
        }
    }
}
