//! A bench's technical words, and finding them in what it says.
//!
//! In a `glossary.txt` each paragraph has three lines: a word's forms between bars, its meaning, and
//! its picture. A picture is trees in brackets, with `'signs` between them. After a label, each `;`
//! adds a look: `state`, `var`, `current`, `faded`, `struck`, `good`, `bad`, `cut`, the number of a
//! tint, or `=note`. An underscore is a space, unless it follows a backslash.

use serde::{Deserialize, Serialize};

use crate::draw::{
    Colour, Edge, Figure, Form, Lens, Mark, Note, Part, Picture, Region, Scene, Tags, Tone,
};
use crate::prose::code_spans;
use crate::tree::{Tree, TreeBuilder};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Term {
    /// In lower case. The first is its heading.
    pub forms: Vec<String>,
    pub meaning: String,
    pub scene: Scene,
}

pub(crate) fn read(glossary: &str) -> Vec<Term> {
    let lines: Vec<&str> = glossary.lines().filter(|line| !line.is_empty()).collect();
    debug_assert!(lines.len().is_multiple_of(3), "an entry does not have three lines");
    let term = |lines: &[&str]| Term {
        forms: lines[0].split('|').map(|form| form.trim().into()).collect(),
        meaning: lines[1].into(),
        scene: figure(lines[2]).scene(),
    };
    lines.chunks_exact(3).map(term).collect()
}

fn figure(text: &str) -> Figure {
    let (mut parts, mut builder) = (Vec::new(), TreeBuilder::new());
    for word in text.split(' ') {
        if let Some(sign) = word.strip_prefix('\'') {
            parts.push(Part::Sign(sign.replace('_', " ")));
            continue;
        }
        let label = word.trim_end_matches(')');
        match label.strip_prefix('(') {
            Some(label) => builder.open(mark(label)),
            None => builder.leaf(mark(label)),
        };
        (label.len()..word.len()).for_each(|_| builder.close());
        if builder.depth() == 0 {
            parts.push(picture(&std::mem::take(&mut builder).finish()).into());
        }
    }
    Figure::default().row(parts)
}

fn picture(marks: &Tree<Mark>) -> Picture {
    Picture::of(marks, Lens::THUMBNAIL, |node| marks.label(node).clone()).with_regions(|tint| {
        Region {
            name: String::new(),
            detail: String::new(),
            colour: Colour::nth(tint),
            tone: Tone::Plain,
            tags: Tags::default(),
        }
    })
}

fn mark(word: &str) -> Mark {
    let word = word.replace('_', " ").replace("\\ ", "_");
    let mut looks = word.split(';');
    let mut mark = Mark::new(looks.next().unwrap_or_default());
    for look in looks {
        match look {
            "state" => mark.form = Form::State,
            "var" => mark.form = Form::Variable,
            "current" => mark.tone = Tone::Current,
            "faded" => mark.tone = Tone::Faded,
            "struck" => mark.tone = Tone::Struck,
            "good" => mark.tone = Tone::Good,
            "bad" => mark.tone = Tone::Bad,
            "cut" => mark.edge = Edge::Cut,
            _ => match look.strip_prefix('=') {
                Some(note) => mark.notes.push(match note.strip_prefix('~') {
                    Some(struck) => Note::new(struck, Tone::Struck),
                    None => Note::new(note, Tone::Plain),
                }),
                None => {
                    mark.region = look.parse().ok();
                    debug_assert!(mark.region.is_some(), "there is no look `{look}`");
                }
            },
        }
    }
    mark
}

/// What a stretch of a caption is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Passage<'a> {
    Plain,
    Code,
    /// A position in the glossary.
    Term(usize),
    /// Empty for the root.
    Address(&'a str),
    /// One that "of the output" follows.
    OutputAddress(&'a str),
}

/// Cuts `text` at each address, and at the first mention of each term.
pub(crate) fn passages<'a>(text: &'a str, terms: &[Term]) -> Vec<(&'a str, Passage<'a>)> {
    let mut found: Vec<(&str, Passage)> = Vec::new();
    for (text, is_code) in code_spans(text) {
        if is_code {
            found.push((text, Passage::Code));
            continue;
        }
        let (mut taken, mut passed) = (0, 0);
        for (at, _) in text.char_indices() {
            let (before, rest) = text.split_at(at);
            if at < passed || before.ends_with(is_in_word) {
                continue;
            }
            let Some((length, passage)) = address(before, rest).or_else(|| term(rest, terms))
            else {
                continue;
            };
            passed = at + length;
            if !matches!(passage, Passage::Term(_))
                || found.iter().all(|&(_, seen)| seen != passage)
            {
                found.extend([(&text[taken..at], Passage::Plain), (&rest[..length], passage)]);
                taken = passed;
            }
        }
        found.push((&text[taken..], Passage::Plain));
    }
    found.retain(|(text, _)| !text.is_empty());
    found
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '-'
}

fn address<'a>(before: &str, rest: &'a str) -> Option<(usize, Passage<'a>)> {
    let last_word = before.strip_suffix(' ')?.rsplit(' ').next()?;
    let end = rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len());
    let (written, address) = match last_word {
        "the" | "The" if rest.starts_with("root") => ("root", ""),
        "at" | "At" | "node" | "Node" => {
            let address = rest[..end].trim_end_matches('.');
            (address, address)
        }
        _ => return None,
    };
    let is_whole = !written.is_empty() && !rest[written.len()..].starts_with(is_in_word);
    let passage = match rest[written.len()..].starts_with(" of the output") {
        true => Passage::OutputAddress(address),
        false => Passage::Address(address),
    };
    is_whole.then_some((written.len(), passage))
}

/// The longest form that `rest` starts with.
fn term<'a>(rest: &str, terms: &[Term]) -> Option<(usize, Passage<'a>)> {
    let forms =
        terms.iter().enumerate().flat_map(|(i, term)| term.forms.iter().map(move |form| (i, form)));
    let fitting = forms.filter(|(_, form)| {
        rest.split_at_checked(form.len()).is_some_and(|(word, after)| {
            word.eq_ignore_ascii_case(form) && !after.starts_with(is_in_word)
        })
    });
    fitting.max_by_key(|(_, form)| form.len()).map(|(i, form)| (form.len(), Passage::Term(i)))
}

#[test]
fn terms_are_whole_words_outside_code_and_addresses_are_not_names() {
    let terms =
        read("cut | cuts\nA.\n(f a;cut)\n\nlinear\nB.\na\n\nlinear rule\nC.\na;0 '→ b;=note");
    let text = "Cuts of α1.1 at 1.2, a `cut`, a nonlinear cut, a linear rule at the root, node 2 of the output.";
    let mut found = passages(text, &terms);
    assert_eq!(String::from_iter(found.iter().map(|it| it.0)), text.replace('`', ""));
    found.retain(|it| it.1 != Passage::Plain);
    let wanted = [
        ("Cuts", Passage::Term(0)),
        ("1.2", Passage::Address("1.2")),
        ("cut", Passage::Code),
        ("linear rule", Passage::Term(2)),
        ("root", Passage::Address("")),
        ("2", Passage::OutputAddress("2")),
    ];
    assert_eq!(found, wanted);
}
