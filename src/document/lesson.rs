//! A lesson's pages: paragraphs, each with `@` header lines that set the view.

use super::{Place, Workspace};

pub(crate) struct Page<'a> {
    headers: Vec<&'a str>,
    pub text: String,
}

pub(crate) fn pages(lesson: &str) -> Vec<Page<'_>> {
    let lines: Vec<&str> = lesson.lines().map(str::trim).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty());
    paragraphs
        .map(|lines| {
            let headers: Vec<&str> =
                lines.iter().map_while(|line| line.strip_prefix('@')).collect();
            Page { text: lines[headers.len()..].join("\n"), headers }
        })
        .collect()
}

impl Workspace {
    /// A copy that has only what turning the lesson's pages changes, at `page`.
    pub(crate) fn at_page(&self, page: usize) -> (Self, Result<(), String>) {
        let mut copy = self.without(|section| section != "lesson");
        let outcome = copy.turn_to(page);
        (copy, outcome)
    }

    /// Sets the view for a page of the lesson. Earlier pages apply first, so that going back looks the
    /// same as coming forward. The error is the first header that could not be read.
    pub(crate) fn turn_to(&mut self, page: usize) -> Result<(), String> {
        let lesson = self.lesson.clone();
        let (pages, mut outcome) = (pages(&lesson), Ok(()));
        for later in pages
            .iter()
            .skip(page + 1)
            .flat_map(|page| &page.headers)
            .filter(|header| header.starts_with("option"))
        {
            _ = self.set_header(&later[..later.find(':').map_or(0, |colon| colon + 1)]);
        }
        self.place = Default::default();
        for page in pages.iter().take(page + 1) {
            let moves_on = page
                .headers
                .iter()
                .any(|header| header.starts_with("option") || header.starts_with("input"));
            if moves_on {
                self.place = Place { input: self.place.input, ..Default::default() };
            }
            for header in page.headers.iter().filter(|header| !header.starts_with("bench")) {
                outcome = outcome.and(self.set_header(header).map_err(|(message, _)| message));
            }
        }
        outcome
    }
}
