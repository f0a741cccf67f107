//! From bytes to text, for whole files and streams alike.

use std::io::{ErrorKind, Read};

use encoding_rs::DecoderResult;

use super::cleaning::{blanked, normalize};
use super::{Encoding, Form, LineIndex};

const BLOCK: usize = 1 << 16;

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
    decode_with_form(bytes, encoding).map(|(decoded, _)| decoded)
}

/// The same, with what it takes to write the file back.
pub(crate) fn decode_with_form(
    bytes: Vec<u8>,
    encoding: Option<&str>,
) -> Result<(Decoded, Form), DecodeError> {
    let (mut decoder, mut text) =
        (Decoder { bytes, is_over: true, ..Decoder::new(encoding)? }, String::new());
    let form = decoder.decode(&mut text).map_err(|fault| fault.after(0, &text))?;
    Ok((Decoded { text, guessed: decoder.guessed }, form))
}

/// A [`DecodeError`] that does not know its place yet.
pub(crate) enum Fault {
    Binary,
    Malformed(Encoding),
}

impl Fault {
    /// It comes after so many `lines`, and then `text`.
    pub fn after(self, lines: usize, text: &str) -> DecodeError {
        let (line, column) = LineIndex::new(text).line_and_column(text, text.len());
        match self {
            Self::Binary => DecodeError::Binary { line: lines + line },
            Self::Malformed(encoding) => {
                DecodeError::Malformed { encoding: encoding.name(), line: lines + line, column }
            }
        }
    }
}

#[derive(Default)]
pub(crate) struct Decoder {
    named: Option<Encoding>,
    /// `None` for as long as only ASCII has come, which says nothing about it.
    encoding: Option<Encoding>,
    state: Option<encoding_rs::Decoder>,
    has_begun: bool,
    bytes: Vec<u8>,
    /// Carriage returns at the end of a block wait for the line feed that may follow.
    held: String,
    pub is_over: bool,
    /// Set when a legacy encoding has had to be guessed.
    pub guessed: Option<&'static str>,
    /// If set, it gets the text just as the file has it, and what is decoded has the same offsets.
    pub verbatim: Option<String>,
}

impl Decoder {
    pub fn new(encoding: Option<&str>) -> Result<Self, DecodeError> {
        let called = |name: &str| {
            Encoding::called(name).ok_or_else(|| DecodeError::UnknownEncoding(name.into()))
        };
        Ok(Self { named: encoding.map(called).transpose()?, ..Self::default() })
    }

    pub fn encoding(&self) -> Encoding {
        self.encoding.unwrap_or(Encoding::UTF_8)
    }

    /// Takes in at least `least` bytes of a stream, and more where a guess needs them.
    pub fn fill(&mut self, reader: &mut dyn Read, least: usize) -> std::io::Result<()> {
        let is_unclear = |own: &Self| {
            own.encoding.is_none()
                && own.bytes.len() < 2 * BLOCK + least
                && std::str::from_utf8(&own.bytes).is_err()
        };
        while !self.is_over && (self.bytes.len() < least.max(4) || is_unclear(self)) {
            let filled = self.bytes.len();
            self.bytes.resize(filled + BLOCK, 0);
            let read = reader.read(&mut self.bytes[filled..]);
            self.bytes.truncate(filled + read.as_ref().map_or(0, |&count| count));
            match read {
                Ok(count) => self.is_over = count == 0,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn choose_encoding(&mut self) {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.encoding = Encoding::stated(&self.bytes, self.named);
        }
        let ascii = encoding_rs::Encoding::ascii_valid_up_to(&self.bytes);
        if self.encoding.is_none() && ascii < self.bytes.len() {
            let rest = &self.bytes[ascii.saturating_sub(200)..];
            let sample = &rest[..rest.len().min(16 * BLOCK)];
            let encoding = Encoding::guessed(sample, self.is_over && sample.len() == rest.len());
            (self.encoding, self.state) = (Some(encoding), None);
            self.guessed = (encoding != Encoding::UTF_8).then(|| encoding.name());
        }
    }

    /// Adds the text of the bytes so far to `out`; on a fault, the text before it.
    pub fn decode(&mut self, out: &mut String) -> Result<Form, Fault> {
        self.choose_encoding();
        let (mut block, encoding) = (std::mem::take(&mut self.held), self.encoding());
        let is_valid = match encoding {
            Encoding::Standard(standard) => {
                let (bytes, state) = (
                    std::mem::take(&mut self.bytes),
                    self.state.get_or_insert_with(|| standard.new_decoder_without_bom_handling()),
                );
                block.reserve(
                    state.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0),
                );
                state.decode_to_string_without_replacement(&bytes, &mut block, self.is_over).0
                    == DecoderResult::InputEmpty
            }
            Encoding::Utf32 { is_big_endian } => {
                let (units, rest) = self.bytes.as_chunks();
                let point = if is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
                let is_valid = units
                    .iter()
                    .all(|&unit| char::from_u32(point(unit)).map(|c| block.push(c)).is_some());
                self.bytes = rest.to_vec();
                is_valid && (!self.is_over || self.bytes.is_empty())
            }
        };
        if !self.is_over {
            let kept = block.trim_end_matches(['\r', '\0', '\x1a']).len();
            self.held = block.split_off(kept.max(block.len().saturating_sub(BLOCK)));
        }
        let form = Form::of(encoding, if self.is_over { &block } else { "" });
        self.verbatim.iter_mut().for_each(|verbatim| verbatim.push_str(&block));
        let clean = if self.verbatim.is_some() { blanked(&block) } else { normalize(&block) };
        let text = clean.split('\0').next().unwrap_or_default();
        let is_binary = text.len() < clean.len();
        match clean {
            std::borrow::Cow::Borrowed(_) if out.is_empty() && !is_binary => *out = block,
            _ => out.push_str(text),
        }
        match is_valid {
            _ if is_binary => Err(Fault::Binary),
            true => Ok(form),
            false => Err(Fault::Malformed(encoding)),
        }
    }
}
