//! Which inputs have the words that the reader is looking for.

/// Whether `text` has `word` as a whole word or label or, with `as_prefix`, at the start of one.
fn has(text: &str, word: &str, as_prefix: bool) -> bool {
    let is_edge = |c: Option<char>| c.is_none_or(|c| c.is_whitespace() || "()[]\"|,".contains(c));
    text.match_indices(word).any(|(at, _)| {
        is_edge(text[..at].chars().next_back())
            && (as_prefix || is_edge(text[at + word.len()..].chars().next()))
    })
}

/// For each input, given as its id and its text, whether it has all of `words`, in any letter case.
/// If none has, the last word is taken to be unfinished.
pub(super) fn with_words<'a>(
    inputs: impl Iterator<Item = (&'a str, &'a str)>,
    words: &str,
) -> Vec<bool> {
    let words = words.to_lowercase();
    let words: Vec<&str> = words.split_whitespace().collect();
    let Some((last, others)) = words.split_last() else { return inputs.map(|_| true).collect() };
    let mut text = String::new();
    let find = |(id, input): (&str, &str)| {
        text.clear();
        // A CoNLL-U sentence's comments may be about a whole document.
        let is_comment = |line: &&str| line.starts_with("# ");
        let comments: usize =
            input.split_inclusive('\n').take_while(is_comment).map(str::len).sum();
        text.extend([id, " ", &input[comments..]]);
        if text.is_ascii() {
            text.make_ascii_lowercase()
        } else {
            text = text.to_lowercase()
        }
        let is_begun = has(&text, last, true) && others.iter().all(|word| has(&text, word, false));
        (is_begun && has(&text, last, false), is_begun)
    };
    let (whole, begun): (Vec<bool>, Vec<bool>) = inputs.map(find).unzip();
    if whole.contains(&true) { whole } else { begun }
}

#[test]
fn whole_words_are_found_in_any_case() {
    let inputs =
        [("", "(S (DT The) (NN ŁÓDŹ))"), ("s-2", "(NP-SBJ (JJ other) (, ,))"), ("", "f(a,theory)")];
    let found = |words| with_words(inputs.into_iter(), words);
    assert_eq!(found("the"), [true, false, false]);
    assert_eq!(found("łódź  dt"), [true, false, false]);
    assert_eq!(found("np-sbj"), [false, true, false]);
    assert_eq!(found("S-2"), [false, true, false]);
    assert_eq!(found("theo"), [false, false, true]);
    assert_eq!(found("ther"), [false; 3]);
}
