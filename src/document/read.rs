use super::{BENCHES, MAGIC, NamedFile, SECTIONS, Selection, VERSION, Workspace, section_names};
use crate::prose::{listed, shortened};
use crate::text::{Diagnostic, Span};

/// How far down the first line of a workspace may be, after a title or a comment.
const LINES_BEFORE_MAGIC: usize = 8;

/// Each section's name with the number of lines before its text.
pub(crate) type SectionLines = Vec<(&'static str, usize)>;

impl Workspace {
    /// Reads a workspace file whose line ends are `\n`, as [`decode`](crate::text::decode) leaves them.
    /// A file from a newer version is refused.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        Self::parse_with_lines(text).map(|(workspace, _)| workspace)
    }

    /// Whether `text` claims to be a workspace, of any version.
    pub(crate) fn is_one(text: &str) -> bool {
        magic_line(text).is_some()
    }

    pub(crate) fn parse_with_lines(text: &str) -> Result<(Self, SectionLines), Diagnostic> {
        let error = |part: &str, message: String, hint: String| {
            Diagnostic::error(Span::of(part, text), message, hint)
        };
        let first = magic_line(text).ok_or_else(|| {
            let hint = format!("a workspace starts with the line `{MAGIC} 1`");
            error(
                text.lines().next().unwrap_or(text),
                "this is not a Treelab workspace".into(),
                hint,
            )
        })?;
        if crate::document::collection::is_one(text) {
            return Err(error(
                first,
                "this file holds several workspaces".into(),
                "open it in the page by itself, and save from there the one that you want".into(),
            ));
        }
        match first[MAGIC.len()..].trim().parse::<u64>() {
            Ok(version) if version > VERSION.into() => {
                let message = format!(
                    "this workspace is from a newer Treelab: it has version {version}, and this one reads up to {VERSION}"
                );
                return Err(error(
                    first,
                    message,
                    "open it in the newer Treelab; it has not been changed".into(),
                ));
            }
            Ok(1..) => {}
            _ => {
                return Err(error(
                    first,
                    "the version is not a number from 1 up".into(),
                    format!("write `{MAGIC} 1`"),
                ));
            }
        }

        let mut workspace = Self::default();
        let mut starts: Vec<(&str, usize)> = Vec::new();
        let names = Vec::from_iter(section_names());
        let mut bodies = vec![Vec::<&str>::new(); names.len()];
        let mut section: Option<usize> = None;
        let after_first = Span::of(first, text).end;
        let lines_before = text[..after_first].matches('\n').count();
        for (number, line) in text[after_first..].split_terminator('\n').enumerate() {
            let heading = line
                .trim()
                .strip_prefix("---")
                .map(str::trim)
                .filter(|name| !name.is_empty() && name.chars().all(char::is_alphabetic));
            if let Some(name) = heading {
                let known = names
                    .iter()
                    .position(|known| known.eq_ignore_ascii_case(name))
                    .ok_or_else(|| {
                        let hint = format!(
                            "the sections are {}; to keep this line as text, put a \\ before it",
                            names.join(", ")
                        );
                        error(
                            line,
                            format!("there is no section called `{}`", shortened(name, 30)),
                            hint,
                        )
                    })?;
                if starts.iter().any(|(seen, _)| *seen == names[known]) {
                    return Err(error(
                        line,
                        format!("this is the second `{name}` section"),
                        "join the two".into(),
                    ));
                }
                // The blank line above a heading belongs to the heading.
                _ = section.and_then(|open| bodies[open].pop_if(|last| last.is_empty()));
                starts.push((names[known], lines_before + number + 1));
                section = Some(known);
            } else if let Some(open) = section {
                bodies[open].push(SECTIONS.unescaped(line));
            } else if let Some(file) = NamedFile::from_header(line) {
                workspace.files.push(file);
            } else if !line.trim().is_empty() && !line.trim_start().starts_with('#') {
                workspace.set_header(line).map_err(|(message, hint)| error(line, message, hint))?;
            }
        }
        if workspace.bench.is_empty() {
            return Err(error(
                first,
                "this workspace names no bench".into(),
                "add a line such as `bench: gncn`".into(),
            ));
        }
        for ((_, text), lines) in workspace.sections_mut().zip(bodies) {
            *text = lines.join("\n");
        }
        Ok((workspace, starts))
    }

    /// Applies one `name: value` line. The error is a message and a hint.
    pub(crate) fn set_header(&mut self, line: &str) -> Result<(), (String, String)> {
        let unknown = || {
            let hint = "before the first `--- section` come bench, title, id, option, pick, focus, input, aside, step and node";
            (format!("`{}` is not a header line", shortened(line.trim(), 30)), hint.to_owned())
        };
        let (name, value) = line.split_once(':').ok_or_else(unknown)?;
        let value = unquoted(value.trim());
        let from_zero = || {
            let number = value.parse::<u32>().ok().and_then(|number| number.checked_sub(1));
            number.map(|number| number as usize).ok_or_else(|| {
                (
                    format!("`{}` is not a number from 1 up", shortened(&value, 30)),
                    "count from 1".to_owned(),
                )
            })
        };
        match name.to_lowercase().split_whitespace().collect::<Vec<_>>()[..] {
            ["bench"] => {
                self.bench = value.to_lowercase();
                if !BENCHES.contains(&self.bench.as_str()) {
                    let message = format!("there is no bench called `{}`", shortened(&value, 30));
                    return Err((message, format!("the benches are {}", listed(BENCHES))));
                }
            }
            ["title"] => self.title = value,
            ["id"] => self.id = value,
            ["aside"] => self.place.aside = value,
            ["option", key] => self.options.set(key, value),
            ["pick", key] => self.place.picks.set(key, value),
            ["focus", key] => self.place.focus.set(key, value),
            ["input"] => (self.place.input, self.place.aside) = (from_zero()?, String::new()),
            ["step"] if value == "last" => self.place.step = None,
            ["step"] => self.place.step = Some(from_zero()?),
            ["node", _] => {
                let picture = name.split_whitespace().nth(1).unwrap_or_default().into();
                self.place.selection = Some(Selection { picture, node: from_zero()? });
            }
            _ => return Err(unknown()),
        }
        Ok(())
    }
}

fn magic_line(text: &str) -> Option<&str> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    lines
        .take(LINES_BEFORE_MAGIC)
        .find(|line| line.get(..MAGIC.len()).is_some_and(|start| start.eq_ignore_ascii_case(MAGIC)))
}

pub(super) fn unquoted(value: &str) -> String {
    match value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) => inside
            .split("\\\\")
            .map(|piece| piece.replace("\\n", "\n"))
            .collect::<Vec<_>>()
            .join("\\"),
        None => value.to_owned(),
    }
}
