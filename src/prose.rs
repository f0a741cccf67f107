//! Small pieces of English for captions and messages.

use std::fmt::Display;

/// `1234567` as "1,234,567".
pub(crate) fn thousands(number: impl Display) -> String {
    let digits = number.to_string();
    let mut grouped = String::new();
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i).is_multiple_of(3) {
            grouped.push(',');
        }
        grouped.push(digit);
    }
    grouped
}

/// "1 rule", "2 rules". A noun with an irregular plural is given as "analysis|analyses".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.split_once('|')) {
        (1, Some((one, _))) => format!("1 {one}"),
        (1, None) => format!("1 {noun}"),
        (_, Some((_, many))) => format!("{} {many}", thousands(count)),
        (_, None) => format!("{} {noun}s", thousands(count)),
    }
}

/// "a, b and c"; after five items, "and 7 more".
pub(crate) fn listed(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(5).map(|item| item.to_string()).collect();
    let rest = items.count();
    let last = if rest > 0 { Some(format!("{} more", thousands(rest))) } else { shown.pop() };
    match last {
        Some(last) if !shown.is_empty() => format!("{} and {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// A few names, or the first and the number of the `others`.
pub(crate) fn some_of(names: &[&str], others: &str) -> String {
    match names {
        [first, rest @ ..] if rest.len() > 2 => {
            format!("{first} and {}", counted(rest.len(), others))
        }
        _ => listed(names),
    }
}

/// At most `chars` characters of `text`, with an ellipsis if some were cut.
pub(crate) fn shortened(text: &str, chars: usize) -> String {
    match text.char_indices().nth(chars) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}

/// What a rule without a name is called in a list.
pub(crate) fn on_line(line: usize, first_words: &str) -> String {
    format!("line {line}: {first_words}")
}

/// `text` with a capital first letter, unless it starts with a name such as α1.
pub(crate) fn capitalized(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}

/// The candidates that are the fewest keystrokes from `name`, whatever their case, and that number. It is
/// no more than `most`.
pub(crate) fn all_nearest<T: AsRef<str>>(
    name: &str,
    candidates: impl IntoIterator<Item = T>,
    most: usize,
) -> (Vec<T>, usize) {
    // The distance is quadratic in the length.
    let folded = |name: &str| shortened(name, 64).to_lowercase();
    let (typed, mut nearest, mut least) = (folded(name), Vec::new(), most);
    for candidate in candidates {
        let other = folded(candidate.as_ref());
        if typed.chars().count().abs_diff(other.chars().count()) > least {
            continue;
        }
        let distance = strsim::osa_distance(&typed, &other);
        if distance < least {
            (least, nearest) = (distance, Vec::new());
        }
        nearest.extend((distance == least).then_some(candidate));
    }
    (nearest, least)
}

/// The candidate that `name` is most likely a typing mistake for.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    all_nearest(name, candidates, (name.chars().count() / 3).clamp(1, 3)).0.first().copied()
}

/// Splits at `backticks` into pieces, each with whether it is code. A stray backtick stays text.
pub(crate) fn code_spans(mut text: &str) -> Vec<(&str, bool)> {
    let mut pieces = Vec::new();
    while let Some((before, (code, after))) =
        text.split_once('`').and_then(|(before, rest)| Some((before, rest.split_once('`')?)))
    {
        // The Penn Treebank's opening quote is two backticks.
        pieces
            .extend([(before, false), if code.is_empty() { ("``", false) } else { (code, true) }]);
        text = after;
    }
    pieces.push((text, false));
    pieces
}

/// Whether a text may have Markdown or maths. Most have none, and then nothing need be downloaded to set them.
#[cfg(any(feature = "cli", feature = "web"))]
pub(crate) fn has_marks(text: &str) -> bool {
    let starts_block = |line: &str| {
        let rest = line.trim_start().trim_start_matches(|c: char| c.is_ascii_digit());
        ["- ", "* ", ". ", "#", "> ", "|", "```"].iter().any(|mark| rest.starts_with(mark))
    };
    let plain = String::from_iter(
        code_spans(text).into_iter().filter(|&(_, is_code)| !is_code).map(|(prose, _)| prose),
    );
    let is_paired = |mark: char| plain.matches(mark).count() > 1;
    ['*', '$', '_'].into_iter().any(is_paired)
        || ["](", "\\)", "\\]", "\\end{"].iter().any(|mark| plain.contains(mark))
        || plain.contains("<http")
        || text.lines().any(starts_block)
}
