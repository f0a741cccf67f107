//! The encodings of files. They are `encoding_rs`'s, which lacks UTF-32 and does not write UTF-16.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    Standard(&'static encoding_rs::Encoding),
    Utf32 { is_big_endian: bool },
}

impl Encoding {
    pub(super) const UTF_8: Self = Self::Standard(UTF_8);

    pub(super) fn called(name: &str) -> Option<Self> {
        let mut wide = [false, true].into_iter().map(|is_big_endian| Self::Utf32 { is_big_endian });
        let wide = wide.find(|encoding| encoding.name().eq_ignore_ascii_case(name));
        wide.or(encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()).map(Self::Standard))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Standard(encoding) => encoding.name(),
            Self::Utf32 { is_big_endian: true } => "UTF-32BE",
            Self::Utf32 { is_big_endian: false } => "UTF-32LE",
        }
    }

    /// What the start of a file says, or else `named`.
    pub(super) fn stated(start: &[u8], named: Option<Self>) -> Option<Self> {
        // Spaces, brackets and line ends put a zero in every other byte of UTF-16.
        let zeros = |offset| {
            start.iter().take(4096).skip(offset).step_by(2).filter(|&&byte| byte == 0).count()
        };
        let is_wide =
            |high, low| zeros(high) * 10 > start.len().min(4096) && zeros(high) > 8 * zeros(low);
        match (start, encoding_rs::Encoding::for_bom(start)) {
            ([0xff, 0xfe, 0, 0, ..], _) => Some(Self::Utf32 { is_big_endian: false }),
            ([0, 0, 0xfe, 0xff, ..], _) => Some(Self::Utf32 { is_big_endian: true }),
            (_, Some((marked, _))) => Some(Self::Standard(marked)),
            _ if named.is_some() => named,
            _ if is_wide(1, 0) => Some(Self::Standard(UTF_16LE)),
            _ if is_wide(0, 1) => Some(Self::Standard(UTF_16BE)),
            _ => Self::in_xml_declaration(start),
        }
    }

    fn in_xml_declaration(start: &[u8]) -> Option<Self> {
        let declaration = start.strip_prefix(b"<?xml ")?.split(|&byte| byte == b'>').next()?;
        let after_key = std::str::from_utf8(declaration).ok()?.split_once("encoding")?.1;
        let encoding = encoding_rs::Encoding::for_label_no_replacement(
            after_key.split(['"', '\'']).nth(1)?.as_bytes(),
        )?;
        // A file that could be read this far is not in UTF-16, whatever it says.
        Some(Self::Standard(encoding.output_encoding()))
    }

    /// UTF-8 if most of what is beyond ASCII is that, as damage must not pass for another encoding.
    pub(super) fn guessed(sample: &[u8], is_all: bool) -> Self {
        let lead = |chunk: std::str::Utf8Chunk| {
            chunk.valid().chars().filter(|c| !c.is_ascii()).count() as isize
                - chunk.invalid().len() as isize
        };
        if sample.utf8_chunks().map(lead).sum::<isize>() >= 0 {
            return Self::UTF_8;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(sample, is_all);
        Self::Standard(detector.guess(None, Utf8Detection::Deny))
    }

    /// Whether it has all the characters. An encoder may put a look-alike for one, and not call that an error.
    pub fn can_write(self, text: &str) -> bool {
        let Self::Standard(encoding) = self else { return true };
        encoding.output_encoding() == UTF_8
            || encoding.decode_without_bom_handling(&encoding.encode(text).0).0 == text
    }

    /// For a text that it [can write](Self::can_write).
    pub fn encode(self, text: String) -> Vec<u8> {
        let (units, points) = (text.encode_utf16(), text.chars().map(u32::from));
        match self {
            _ if self == Self::UTF_8 => text.into_bytes(),
            Self::Standard(wide) if wide == UTF_16BE => units.flat_map(u16::to_be_bytes).collect(),
            Self::Standard(wide) if wide == UTF_16LE => units.flat_map(u16::to_le_bytes).collect(),
            Self::Standard(legacy) => legacy.encode(&text).0.into_owned(),
            Self::Utf32 { is_big_endian: true } => points.flat_map(u32::to_be_bytes).collect(),
            Self::Utf32 { is_big_endian: false } => points.flat_map(u32::to_le_bytes).collect(),
        }
    }
}
