//! How a file spells its text in bytes, so that it can be written back the same way.

use std::fmt::{self, Display, Formatter};

use serde::{Deserialize, Serialize};

use super::Encoding;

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

impl Form {
    /// Of `text` as a file has it. Of mixed line ends it takes the most frequent.
    pub(super) fn of(encoding: Encoding, text: &str) -> Self {
        let sample = &text[..text.floor_char_boundary(SAMPLE)];
        let [feeds, pairs, returns, triples] =
            LINE_ENDS.map(|(_, end)| sample.matches(end).count());
        let counts = [feeds - pairs, pairs - triples, returns - pairs - triples, triples];
        let line_end = (0..counts.len()).rev().max_by_key(|&end| counts[end]).unwrap_or_default();
        let name = if encoding == Encoding::UTF_8 { "" } else { encoding.name() };
        Self {
            encoding: name.to_ascii_lowercase(),
            has_mark: text.starts_with('\u{feff}'),
            line_end,
        }
    }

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

    /// `None` if the encoding lacks one of the characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let encoding = if self.encoding.is_empty() {
            Encoding::UTF_8
        } else {
            Encoding::called(&self.encoding)?
        };
        encoding.can_write(text).then(|| encoding.encode(self.spell(text)))
    }

    /// With its byte-order mark and its line ends.
    pub fn spell(&self, text: &str) -> String {
        let mark = if self.has_mark { "\u{feff}" } else { "" };
        let end = LINE_ENDS.get(self.line_end).map_or("\n", |(_, end)| end);
        [mark, &text.replace('\n', end)].concat()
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
    use crate::text::decode_with_form;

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
                let (decoded, form) = decode_with_form(bytes.clone(), None).unwrap();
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
