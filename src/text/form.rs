//! How a file spells its text in bytes, so that it can be written back the same way.

use std::fmt::{self, Display, Formatter};

use encoding_rs::{Encoding, UTF_8};
use serde::{Deserialize, Serialize};

use super::decode::{DecodeError, Decoded, decode, evident_encoding, utf32_unit};

/// The line ends in this many bytes stand for the file's.
const SAMPLE: usize = 1 << 16;
const LINE_ENDS: [(&str, &str); 4] =
    [("lf", "\n"), ("crlf", "\r\n"), ("cr", "\r"), ("crcrlf", "\r\r\n")];
const BOM: &str = "bom";

/// The default is UTF-8 with no byte-order mark and with line feeds.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Form {
    /// In lower case, and empty for UTF-8.
    encoding: String,
    has_mark: bool,
    /// A position in `LINE_ENDS`.
    line_end: usize,
}

/// Like [`decode`], and tells the form too. Of mixed line ends it takes the most frequent.
pub(crate) fn decode_with_form(bytes: Vec<u8>) -> Result<(Decoded, Form), DecodeError> {
    let mut head = bytes[..bytes.len().min(SAMPLE)].to_vec();
    let decoded = decode(bytes, None)?;
    let wide = match head[..] {
        [0xff, 0xfe, 0, 0, ..] => Some("utf-32le"),
        [0, 0, 0xfe, 0xff, ..] => Some("utf-32be"),
        _ => None,
    };
    let has_mark = wide.is_some() || Encoding::for_bom(&head).is_some();
    let evident = evident_encoding(&head, None).filter(|&it| wide.is_none() && it != UTF_8);
    if let Some(unit) = utf32_unit(&head) {
        head = head.as_chunks().0.iter().map(|&it| u8::try_from(unit(it)).unwrap_or(0)).collect();
    }
    let sample = evident.unwrap_or(UTF_8).decode_without_bom_handling(&head).0;
    let [feeds, pairs, returns, triples] = LINE_ENDS.map(|(_, end)| sample.matches(end).count());
    let counts = [feeds - pairs, pairs - triples, returns - pairs - triples, triples];
    let line_end = (0..counts.len()).rev().max_by_key(|&end| counts[end]).unwrap_or_default();
    let encoding = wide.or(evident.map(Encoding::name)).or(decoded.guessed).unwrap_or_default();
    let form = Form { encoding: encoding.to_ascii_lowercase(), has_mark, line_end };
    Ok((decoded, form))
}

impl Form {
    /// Reads what `Display` writes.
    pub fn from_words<'a>(words: impl Iterator<Item = &'a str>) -> Self {
        let mut form = Self::default();
        for word in words {
            match LINE_ENDS.iter().position(|(name, _)| *name == word) {
                Some(line_end) => form.line_end = line_end,
                None if word == BOM => form.has_mark = true,
                None => form.encoding = word.into(),
            }
        }
        form
    }

    pub fn in_utf8(&self) -> Self {
        Self { encoding: String::new(), ..*self }
    }

    fn spelled(&self, text: &str) -> String {
        let mark = if self.has_mark { "\u{feff}" } else { "" };
        match LINE_ENDS.get(self.line_end) {
            None | Some((_, "\n")) => [mark, text].concat(),
            Some((_, end)) => [mark, &text.replace('\n', end)].concat(),
        }
    }

    /// `None` for a legacy encoding, whose tables are too large for the page.
    pub fn encode_unicode(&self, text: &str) -> Option<Vec<u8>> {
        let (text, mut bytes) = (self.spelled(text), Vec::new());
        let is_big_endian = self.encoding.ends_with("be");
        let mut push = |unit: u32, width: usize| match is_big_endian {
            true => bytes.extend_from_slice(&unit.to_be_bytes()[4 - width..]),
            false => bytes.extend_from_slice(&unit.to_le_bytes()[..width]),
        };
        match self.encoding.as_str() {
            "" => return Some(text.into_bytes()),
            "utf-16le" | "utf-16be" => text.encode_utf16().for_each(|unit| push(unit.into(), 2)),
            "utf-32le" | "utf-32be" => text.chars().for_each(|c| push(c.into(), 4)),
            _ => return None,
        }
        Some(bytes)
    }

    /// `None` if the encoding lacks one of the characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        self.encode_unicode(text).or_else(|| {
            let (encoding, text) =
                (Encoding::for_label(self.encoding.as_bytes())?, self.spelled(text));
            let bytes = encoding.encode(&text).0;
            // An encoder may put a look-alike for a character, and not call that an error.
            (encoding.decode_without_bom_handling(&bytes).0 == text).then(|| bytes.into_owned())
        })
    }
}

/// What differs from the default, each word after a space.
impl Display for Form {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let line_end = LINE_ENDS.get(self.line_end).filter(|_| self.line_end > 0);
        let mark = if self.has_mark { BOM } else { "" };
        [self.encoding.as_str(), mark, line_end.map_or("", |(name, _)| name)]
            .into_iter()
            .filter(|word| !word.is_empty())
            .try_for_each(|word| write!(f, " {word}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_written_back_byte_for_byte() {
        let french = "(S (N café) (V brûlé) (A très) (P déjà))\n(S (N été))\n";
        for (_, end) in LINE_ENDS {
            // In UTF-16 these two letters hold the bytes of a line feed and a carriage return.
            let text = format!("(S 上上上 不不不不 𝔸){end}(S b){end}");
            let marked = format!("\u{feff}{text}");
            let files: [Vec<u8>; 8] = [
                text.clone().into(),
                marked.clone().into(),
                marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                marked.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
                french.replace('\n', end).chars().map(|c| c as u8).collect(),
            ];
            for bytes in files {
                let (decoded, form) = decode_with_form(bytes.clone()).unwrap();
                let stored = Form::from_words(form.to_string().split_whitespace());
                assert_eq!(stored.encode(&decoded.text), Some(bytes), "{form} {end:?}");
            }
        }
    }

    #[test]
    fn a_character_that_the_encoding_lacks_is_not_replaced() {
        let form = |name| Form::from_words([name].into_iter());
        assert_eq!(form("windows-1252").encode("é"), Some(vec![0xe9]));
        assert_eq!(form("windows-1252").encode("α"), None);
        assert_eq!(form("shift_jis").encode("¥"), None);
    }
}
