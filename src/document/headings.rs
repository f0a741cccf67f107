//! A file is cut into parts at its headings. A line of a part that could pass for one gets a backslash,
//! and so does one that could pass for a heading with backslashes.

/// Says whether a line could pass for a heading.
pub(super) struct Headings(pub fn(&str) -> bool);

impl Headings {
    fn needs_backslash(&self, line: &str) -> bool {
        self.0(line.trim_start_matches('\\'))
    }

    pub fn escaped<'a>(&self, text: &'a str) -> impl Iterator<Item = &'a str> {
        text.split_inclusive('\n')
            .flat_map(|line| [if self.needs_backslash(line) { "\\" } else { "" }, line])
    }

    pub fn unescaped<'a>(&self, line: &'a str) -> &'a str {
        line.strip_prefix('\\').filter(|rest| self.needs_backslash(rest)).unwrap_or(line)
    }
}
