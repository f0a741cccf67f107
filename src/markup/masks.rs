//! Hides from the Markdown parser the signs at which it would drop text.
//!
//! It takes `[q0]: even` for the definition of a link, and cuts a table's row at every bar, even in code,
//! keeping only as many cells as the head has. Each such sign is swapped for a noncharacter while it parses.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

const MASKS: [(char, char); 4] =
    [(':', '\u{fdd0}'), ('|', '\u{fdd1}'), ('>', '\u{fdd2}'), ('+', '\u{fdd3}')];

pub(super) fn masked(source: &str, options: Options) -> String {
    let source = source.replace(MASKS.map(|(_, mask)| mask), "\u{fffd}");
    // At the start of a line, `+ b` goes on with a sum.
    let source = mask_at(&source, source.match_indices('+').map(|(at, _)| at).collect());
    let source = mask_at(&source, comparisons(&source));
    let source = mask_at(&source, colons_of_definitions(&source));
    let source = mask_at(&source, bars_in_code(&source));
    mask_at(&source, surplus_bars(&source, options))
}

pub(super) fn unmasked(text: &str) -> String {
    let unmask = |c| MASKS.iter().find(|(_, mask)| *mask == c).map_or(c, |(sign, _)| *sign);
    text.chars().map(unmask).collect()
}

/// `places` ascend.
fn mask_at(source: &str, places: Vec<usize>) -> String {
    let mut places = places.into_iter().peekable();
    let mask = |(at, c)| match places.next_if_eq(&at) {
        Some(_) => MASKS.iter().find(|(sign, _)| *sign == c).map_or(c, |(_, mask)| *mask),
        None => c,
    };
    source.char_indices().map(mask).collect()
}

/// A line that starts with `>= 2` quotes nobody.
fn comparisons(source: &str) -> Vec<usize> {
    let starts = source.lines().map(str::trim_start).filter(|line| {
        let after_quotes = line.trim_start_matches('>');
        line.starts_with('>') && after_quotes.starts_with(|c| c != ' ')
    });
    starts.map(|line| crate::text::Span::of(line, source).start).collect()
}

/// All but those that give a web address to a link which the text has.
fn colons_of_definitions(source: &str) -> Vec<usize> {
    let mut used = crate::collections::HashSet::default();
    for event in Parser::new(source) {
        if let Event::Start(Tag::Link { dest_url, id, .. }) = event
            && !id.is_empty()
            && super::is_web_address(&dest_url)
        {
            used.insert(format!("[{id}]: {dest_url}"));
        }
    }
    let lines = source.lines().filter(|line| !used.contains(line.trim()));
    let colons = lines.flat_map(|line| {
        let start = crate::text::Span::of(line, source).start;
        line.match_indices("]:").map(move |(at, _)| start + at + 1)
    });
    colons.collect()
}

fn bars_in_code(source: &str) -> Vec<usize> {
    let events = Parser::new(source).into_offset_iter();
    let spans = events.filter(|(event, _)| matches!(event, Event::Code(_))).map(|(_, range)| range);
    // One backtick in each of two rows makes no code.
    let spans = spans.filter(|range| !source[range.clone()].contains('\n'));
    spans.flatten().filter(|&at| is_bar(source, at)).collect()
}

/// Those after the last cell that a row has room for, which then takes the rest.
fn surplus_bars(source: &str, options: Options) -> Vec<usize> {
    let (mut bars, mut cell_end) = (Vec::new(), 0);
    for (event, range) in Parser::new_ext(source, options).into_offset_iter() {
        match event {
            Event::End(TagEnd::TableCell) => cell_end = range.end,
            Event::End(TagEnd::TableRow) => {
                let row = source[..range.end].trim_end();
                let end = row.strip_suffix('|').unwrap_or(row).len();
                bars.extend((cell_end..end).filter(|&at| is_bar(source, at)));
            }
            _ => {}
        }
    }
    bars
}

fn is_bar(source: &str, at: usize) -> bool {
    source.as_bytes()[at] == b'|' && !source[..at].ends_with('\\')
}
