//! [`decode`] for a stream: the same encodings and line ends, a block at a time.

use std::io::{ErrorKind, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8};

use super::decode::{DecodeError, decode, evident_encoding, named_encoding, normalize, utf32_unit};
use super::verbatim::{Encoder, blanked};

const BLOCK: usize = 1 << 16;
const NOT_TEXT: &str =
    "there is a zero byte, so this is not a text file; unpack it, or save it as plain text";

enum State {
    /// Nothing has been read.
    Fresh,
    /// Only ASCII has been read, which says nothing about the encoding.
    Ascii,
    Known(Decoder),
    Utf32(fn([u8; 4]) -> u32),
}

pub(crate) struct Decoding {
    reader: Box<dyn Read + Send>,
    named: Option<&'static Encoding>,
    state: State,
    bytes: Vec<u8>,
    /// Carriage returns at the end of a block wait for the line feed that may follow.
    held: String,
    pub is_over: bool,
    /// Set when a legacy encoding has had to be guessed.
    pub guessed: Option<&'static str>,
    /// If set, it gets the text just as the file has it, and what is read has the same offsets.
    pub verbatim: Option<String>,
}

impl Decoding {
    pub fn new(reader: Box<dyn Read + Send>, encoding: Option<&str>) -> Result<Self, DecodeError> {
        let (named, (bytes, held)) =
            (encoding.map(named_encoding).transpose()?, Default::default());
        let (state, guessed, verbatim) = (State::Fresh, None, None);
        Ok(Self { reader, named, state, bytes, held, is_over: false, guessed, verbatim })
    }

    /// Writes text as the file has been read so far.
    pub fn encoder(&self) -> Encoder {
        match &self.state {
            State::Fresh | State::Ascii => Encoder::Known(UTF_8),
            State::Known(decoder) => Encoder::Known(decoder.encoding()),
            State::Utf32(unit) => Encoder::Utf32 { is_big_endian: unit([0, 0, 0, 1]) == 1 },
        }
    }

    /// Reads until `least` bytes are waiting, or the stream ends.
    fn fill(&mut self, least: usize) -> Result<(), String> {
        while self.bytes.len() < least && !self.is_over {
            let filled = self.bytes.len();
            self.bytes.resize(filled + BLOCK, 0);
            let read = self.reader.read(&mut self.bytes[filled..]);
            self.bytes.truncate(filled + read.as_ref().map_or(0, |&count| count));
            match read {
                Ok(count) => self.is_over = count == 0,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(format!("cannot read it: {error}")),
            }
        }
        Ok(())
    }

    fn choose_encoding(&mut self) -> Result<(), String> {
        let known =
            |encoding: &'static Encoding| State::Known(encoding.new_decoder_without_bom_handling());
        if let State::Fresh = self.state {
            self.state = match utf32_unit(&self.bytes) {
                Some(unit) => State::Utf32(unit),
                None => evident_encoding(&self.bytes, self.named).map_or(State::Ascii, known),
            };
        }
        if !matches!(self.state, State::Ascii) || self.bytes.is_ascii() {
            return Ok(());
        }
        if std::str::from_utf8(&self.bytes).is_err() {
            self.fill(self.bytes.len() + BLOCK)?;
            let whole = self.bytes.iter().rposition(|&it| it <= b')').filter(|_| !self.is_over);
            match decode(self.bytes[..whole.unwrap_or(self.bytes.len())].to_vec(), None) {
                Ok(decoded) => self.guessed = decoded.guessed,
                Err(DecodeError::Binary { .. }) => return Err(NOT_TEXT.into()),
                // Decoding will come to the fault, and can then say on which line it is.
                Err(_) => {}
            }
        }
        self.state =
            known(self.guessed.and_then(|it| Encoding::for_label(it.as_bytes())).unwrap_or(UTF_8));
        Ok(())
    }

    /// Adds the text of at least `least` more bytes to `out`; on a fault, the text before it.
    pub fn read(&mut self, least: usize, out: &mut String) -> Result<(), String> {
        self.fill(least.max(4))?;
        self.choose_encoding()?;
        let mut block = std::mem::take(&mut self.held);
        let malformed = match &mut self.state {
            State::Known(decoder) => {
                block.reserve(
                    decoder
                        .max_utf8_buffer_length_without_replacement(self.bytes.len())
                        .unwrap_or(0),
                );
                let (result, _) = decoder.decode_to_string_without_replacement(
                    &self.bytes,
                    &mut block,
                    self.is_over,
                );
                self.bytes.clear();
                (result != DecoderResult::InputEmpty).then(|| decoder.encoding().name())
            }
            State::Utf32(unit) => {
                let (units, rest) = self.bytes.as_chunks();
                let mut is_valid = true;
                for &bytes in units {
                    let Some(c) = char::from_u32(unit(bytes)) else {
                        is_valid = false;
                        break;
                    };
                    block.push(c);
                }
                self.bytes = rest.to_vec();
                (!is_valid || self.is_over && !self.bytes.is_empty()).then_some("UTF-32")
            }
            _ => {
                block.push_str(
                    std::str::from_utf8(&self.bytes).expect("the bytes so far are ASCII"),
                );
                self.bytes.clear();
                None
            }
        };
        if !self.is_over {
            let kept = block.trim_end_matches(['\r', '\0', '\x1a']).len();
            self.held = block.split_off(kept.max(block.len().saturating_sub(BLOCK)));
        }
        let block = match &mut self.verbatim {
            Some(verbatim) => {
                verbatim.push_str(&block);
                blanked(&block).into()
            }
            None => normalize(&block),
        };
        if let Some((before, _)) = block.split_once('\0') {
            out.push_str(before);
            return Err(NOT_TEXT.into());
        }
        out.push_str(&block);
        malformed.map_or(Ok(()), |encoding| {
            Err(format!(
                "this is not valid {encoding}; save the whole file as UTF-8, or name its encoding"
            ))
        })
    }
}
