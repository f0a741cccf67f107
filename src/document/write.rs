use std::fmt::{self, Display, Formatter, Write};

use super::{MAGIC, SECTIONS, VERSION, Workspace};

impl Display for Workspace {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "{MAGIC} {VERSION}\nbench: {}", self.bench)?;
        if !self.title.is_empty() {
            writeln!(f, "title: {}", Value(&self.title))?;
        }
        if !self.id.is_empty() {
            writeln!(f, "id: {}", Value(&self.id))?;
        }
        for file in &self.files {
            writeln!(f, "{file}")?;
        }
        for (kind, settings) in
            [("option", &self.options), ("pick", &self.place.picks), ("focus", &self.place.focus)]
        {
            for (key, value) in settings.iter() {
                writeln!(f, "{kind} {key}: {}", Value(value))?;
            }
        }
        if self.place.input > 0 {
            writeln!(f, "input: {}", self.place.input + 1)?;
        }
        if let Some(input) = self.place.aside() {
            writeln!(f, "aside: {}", Value(input))?;
        }
        if let Some(step) = self.place.step {
            writeln!(f, "step: {}", step + 1)?;
        }
        if let Some(selection) = &self.place.selection {
            writeln!(f, "node {}: {}", selection.picture, selection.node + 1)?;
        }
        for (name, text) in self.texts() {
            writeln!(f, "\n--- {name}")?;
            SECTIONS.escaped(text).chain(["\n"]).try_for_each(|piece| f.write_str(piece))?;
        }
        Ok(())
    }
}

/// A header's value, which has to stay on one line and survive trimming.
pub(super) struct Value<'a>(pub &'a str);

impl Display for Value<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.0 == self.0.trim() && !self.0.contains('\n') && !self.0.starts_with('"') {
            return f.write_str(self.0);
        }
        f.write_char('"')?;
        f.write_str(&self.0.replace('\\', "\\\\").replace('\n', "\\n"))?;
        f.write_char('"')
    }
}
