use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// The text, with `\n` line ends and no byte-order mark.
    pub text: String,
    /// The legacy encoding that was assumed, if the file was not Unicode and none was named.
    pub guessed: Option<&'static str>,
}

/// Why bytes could not be read as text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The caller named an encoding that does not exist.
    #[error("there is no encoding called `{0}`; try a name such as utf-8, windows-1252 or euc-jp")]
    UnknownEncoding(String),
    /// The file is a picture, an archive or the like.
    #[error("this is not a text file; unpack it, or save it as plain text")]
    Binary,
    /// Some bytes mean nothing in the file's encoding.
    #[error(
        "line {line}, column {column} is not valid {encoding}; save the whole file as UTF-8, or name its encoding"
    )]
    Malformed {
        /// The encoding's name.
        encoding: &'static str,
        /// The line, from 1.
        line: usize,
        /// The character in the line, from 1.
        column: usize,
    },
}

/// Reads a file as people save it: UTF-8, UTF-16 or UTF-32, or a legacy encoding, which is guessed
/// unless `encoding` names it. No byte is ever replaced silently.
pub fn decode(bytes: Vec<u8>, encoding: Option<&str>) -> Result<Decoded, DecodeError> {
    let named = encoding
        .map(|name| {
            Encoding::for_label(name.as_bytes())
                .ok_or_else(|| DecodeError::UnknownEncoding(name.into()))
        })
        .transpose()?;
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let (text, guessed) = if let Some(text) = utf32(&bytes) {
        (text, None)
    } else if let Some(encoding) = marked.or(named).or_else(|| unmarked_utf16(&bytes)) {
        (decode_as(&bytes, encoding)?, None)
    } else {
        match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => guess(error.as_bytes())?,
        }
    };
    if text.trim_end_matches('\0').contains('\0') {
        return Err(DecodeError::Binary);
    }
    let text = match normalize(&text) {
        Cow::Owned(changed) => changed,
        Cow::Borrowed(_) => text,
    };
    Ok(Decoded { text, guessed })
}

/// Makes all line ends `\n`, and drops byte-order marks and end-of-file padding.
pub(crate) fn normalize(text: &str) -> Cow<'_, str> {
    let unpadded = text.trim_end_matches(['\0', '\x1a']);
    if unpadded.len() == text.len() && !text.contains('\r') && !text.contains('\u{feff}') {
        return text.into();
    }
    unpadded
        .replace('\u{feff}', "")
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .into()
}

fn guess(bytes: &[u8]) -> Result<(String, Option<&'static str>), DecodeError> {
    if bytes.contains(&0) {
        return Err(DecodeError::Binary);
    }
    let sample =
        &bytes[bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0).saturating_sub(200)..];
    let sample = &sample[..sample.len().min(1 << 20)];
    let (good, bad) = sample.utf8_chunks().fold((0, 0), |(good, bad), chunk| {
        (
            good + chunk.valid().chars().filter(|c| !c.is_ascii()).count(),
            bad + chunk.invalid().len(),
        )
    });
    // A legacy text seldom looks like UTF-8 by chance, so this is UTF-8 with damage in it.
    if good >= bad {
        return Ok((decode_as(bytes, UTF_8)?, None));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() < 1 << 20);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    Ok((decode_as(bytes, encoding)?, Some(encoding.name())))
}

fn decode_as(bytes: &[u8], encoding: &'static Encoding) -> Result<String, DecodeError> {
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    let mut text = String::with_capacity(room.unwrap_or_default());
    if decoder.decode_to_string_without_replacement(bytes, &mut text, true).0
        == DecoderResult::InputEmpty
    {
        text.shrink_to_fit();
        return Ok(text);
    }
    let (line, column) = super::LineIndex::new(&text).line_and_column(&text, text.len());
    Err(DecodeError::Malformed { encoding: encoding.name(), line, column })
}

/// Spaces, brackets and line ends put a zero in every other byte of UTF-16.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |offset| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let dominates = |many: usize, few: usize| many * 10 > head.len() && many > few * 8;
    let (even, odd) = (zeros(0), zeros(1));
    dominates(odd, even).then_some(UTF_16LE).or(dominates(even, odd).then_some(UTF_16BE))
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let unit = match bytes {
        [0xff, 0xfe, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff, ..] => u32::from_be_bytes,
        _ => return None,
    };
    bytes.chunks(4).map(|chunk| char::from_u32(unit(chunk.try_into().ok()?))).collect()
}
