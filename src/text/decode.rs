use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, DecoderResult, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE,
};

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
    #[error(
        "line {line} has a zero byte, so this is not a text file; unpack it, or save it as plain text"
    )]
    #[non_exhaustive]
    Binary {
        /// The line of the first zero byte, from 1.
        line: usize,
    },
    /// Some bytes mean nothing in the file's encoding.
    #[error(
        "line {line}, column {column} is not valid {encoding}; save the whole file as UTF-8, or name its encoding"
    )]
    #[non_exhaustive]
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
    let named = encoding.map(named_encoding).transpose()?;
    let (text, guessed) = if let Some(text) = utf32(&bytes) {
        (text, None)
    } else if let Some(encoding) = evident_encoding(&bytes, named) {
        (decode_as(&bytes, encoding)?, None)
    } else {
        match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => guess(error.as_bytes())?,
        }
    };
    check_is_text(text.trim_end_matches('\0').as_bytes())?;
    let text = match normalize(&text) {
        Cow::Owned(changed) => changed,
        Cow::Borrowed(_) => text,
    };
    Ok(Decoded { text, guessed })
}

pub(super) fn named_encoding(name: &str) -> Result<&'static Encoding, DecodeError> {
    Encoding::for_label(name.as_bytes()).ok_or_else(|| DecodeError::UnknownEncoding(name.into()))
}

/// The encoding of a file that starts with `bytes`, if it need not be guessed.
pub(super) fn evident_encoding(
    bytes: &[u8],
    named: Option<&'static Encoding>,
) -> Option<&'static Encoding> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    marked.or(named).or_else(|| unmarked_utf16(bytes))
}

/// Makes all line ends `\n`, and drops byte-order marks, colour codes and end-of-file padding.
pub(crate) fn normalize(text: &str) -> Cow<'_, str> {
    let unpadded = text.trim_end_matches(['\0', '\x1a']);
    if unpadded.len() == text.len()
        && !text.contains('\r')
        && !text.contains('\u{feff}')
        && !text.contains('\x1b')
    {
        return text.into();
    }
    without_colour_codes(unpadded)
        .replace('\u{feff}', "")
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .into()
}

fn check_is_text(bytes: &[u8]) -> Result<(), DecodeError> {
    if !bytes.contains(&0) {
        return Ok(());
    }
    Err(DecodeError::Binary {
        line: 1 + bytes
            .iter()
            .take_while(|&&byte| byte != 0)
            .filter(|&&byte| byte == b'\n')
            .count(),
    })
}

/// Text copied from a terminal has these round its words.
fn without_colour_codes(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |plain, piece| match after_colour_code(piece) {
        Some(rest) => plain + rest,
        None => plain + "\x1b[" + piece,
    })
}

/// `text` is what follows the escape and its bracket.
pub(super) fn after_colour_code(text: &str) -> Option<&str> {
    text.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix(['m', 'K'])
}

/// In a rule file the few characters beyond ASCII are often our own signs, which mean nothing to a detector of languages.
fn by_notation(sample: &[u8]) -> Option<&'static Encoding> {
    let has_our_signs = |encoding: &&'static Encoding| {
        let text = encoding
            .decode_without_bom_handling_and_without_replacement(sample)
            .unwrap_or_default();
        let signs = text.matches(|c| matches!(c, '↓' | '→' | 'α'..='ω')).count();
        text.contains(['↓', '→']) && 4 * signs >= text.matches(|c: char| !c.is_ascii()).count()
    };
    [GBK, EUC_KR, EUC_JP, SHIFT_JIS, BIG5].into_iter().find(has_our_signs)
}

fn guess(bytes: &[u8]) -> Result<(String, Option<&'static str>), DecodeError> {
    check_is_text(bytes)?;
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
    let encoding = by_notation(sample).unwrap_or_else(|| detector.guess(None, Utf8Detection::Deny));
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

/// How to read a character, if `bytes` start with a mark of UTF-32.
pub(super) fn utf32_unit(bytes: &[u8]) -> Option<fn([u8; 4]) -> u32> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => Some(u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => Some(u32::from_be_bytes),
        _ => None,
    }
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let unit = utf32_unit(bytes)?;
    bytes.chunks(4).map(|chunk| char::from_u32(unit(chunk.try_into().ok()?))).collect()
}
