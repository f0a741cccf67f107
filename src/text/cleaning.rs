//! What no reader should see of a text: odd line ends, byte-order marks, colour codes and padding.

use std::borrow::Cow;

/// Makes all line ends `\n`, and drops the rest.
pub(crate) fn normalize(text: &str) -> Cow<'_, str> {
    cleaned(text, false)
}

/// The same with white space for all that would go, so that an offset means the same in both texts.
pub(super) fn blanked(text: &str) -> Cow<'_, str> {
    cleaned(text, true)
}

fn cleaned(text: &str, keeps_offsets: bool) -> Cow<'_, str> {
    let unpadded = match text.trim_end_matches(['\0', '\x1a']) {
        rest if rest.len() < text.len() && !rest.contains('\x1a') => rest,
        _ => text,
    };
    if unpadded.len() == text.len()
        && !['\r', '\u{feff}', '\x1b'].iter().any(|&odd| text.contains(odd))
    {
        return text.into();
    }
    let (mut out, mut rest) = (String::with_capacity(text.len()), unpadded);
    while let Some(at) = rest.find(['\r', '\u{feff}', '\x1b']) {
        let (before, odd) = rest.split_at(at);
        let code = odd
            .strip_prefix("\x1b[")
            .map(|code| code.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';'));
        let (length, new, blank) =
            match (odd.as_bytes(), code.and_then(|code| code.strip_prefix(['m', 'K']))) {
                ([b'\r', b'\n', ..] | [b'\r', b'\r', b'\n', ..], _) => (1, "", "\r"),
                ([b'\r', ..], _) => (1, "\n", "\n"),
                (_, Some(after)) => (odd.len() - after.len(), "", " "),
                ([0x1b, ..], None) => (1, "\x1b", "\x1b"),
                _ => ('\u{feff}'.len_utf8(), "", " "),
            };
        out.push_str(before);
        out.extend(std::iter::repeat_n(if keeps_offsets { blank } else { new }, length));
        rest = &odd[length..];
    }
    (out + rest + &" ".repeat(usize::from(keeps_offsets) * (text.len() - unpadded.len()))).into()
}
