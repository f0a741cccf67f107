use super::Diagnostic;

/// Turns byte offsets into what people and editors count: lines, characters and UTF-16 units.
/// Each call takes the text that the index was made from.
#[derive(Default)]
pub(crate) struct LineIndex {
    /// The counts before every `STRIDE`th byte, so that one very long line is no slower.
    marks: Vec<Counts>,
}

const STRIDE: usize = 256;

#[derive(Clone, Copy, Default)]
struct Counts {
    line: usize,
    column: usize,
    utf16: usize,
}

impl Counts {
    fn after(mut self, bytes: &[u8]) -> Self {
        for &byte in bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80) {
            self.utf16 += if byte >= 0xf0 { 2 } else { 1 };
            (self.line, self.column) =
                if byte == b'\n' { (self.line + 1, 0) } else { (self.line, self.column + 1) };
        }
        self
    }
}

impl LineIndex {
    pub(crate) fn new(text: &str) -> Self {
        let mut marks = vec![Counts::default()];
        for chunk in text.as_bytes().chunks(STRIDE) {
            marks.push(marks[marks.len() - 1].after(chunk));
        }
        Self { marks }
    }

    fn counts(&self, text: &str, offset: usize) -> Counts {
        let offset = offset.min(text.len());
        let mark = self.marks.get(offset / STRIDE).copied().unwrap_or_default();
        mark.after(&text.as_bytes()[offset - offset % STRIDE..offset])
    }

    /// Both count from 1; the column counts characters.
    pub(crate) fn line_and_column(&self, text: &str, offset: usize) -> (usize, usize) {
        let counts = self.counts(text, offset);
        (counts.line + 1, counts.column + 1)
    }

    pub(crate) fn utf16(&self, text: &str, offset: usize) -> usize {
        self.counts(text, offset).utf16
    }
}

/// A mistake in the file `name` as one line of text.
pub(crate) fn located(name: &str, text: &str, error: &Diagnostic) -> String {
    let (line, column) = LineIndex::new(text).line_and_column(text, error.span.start);
    format!("{name}, line {line}, column {column}: {error}")
}

#[cfg(test)]
mod tests {
    use super::LineIndex;

    #[test]
    fn agrees_with_counting_from_the_start() {
        let text = "aβ𝔸\n한 x".repeat(90);
        let index = LineIndex::new(&text);
        for (offset, _) in text.char_indices() {
            let before = &text[..offset];
            let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
            assert_eq!(
                index.line_and_column(&text, offset),
                (before.matches('\n').count() + 1, column)
            );
            assert_eq!(index.utf16(&text, offset), before.encode_utf16().count());
        }
    }
}
