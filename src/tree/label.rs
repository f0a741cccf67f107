use std::borrow::{Borrow, Cow};
use std::fmt;
use std::ops::Deref;

use icu_normalizer::ComposingNormalizerBorrowed;
use smol_str::SmolStr;

/// Unicode can spell `é` as one character or as two. This is the first spelling, NFC.
#[inline]
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        text.into()
    } else {
        const { ComposingNormalizerBorrowed::new_nfc() }.normalize(text)
    }
}

/// `text`, which was printed from labels, with each word spelt as `source` spells it.
#[cfg(feature = "cli")]
pub(crate) fn spelled_as_in<'a>(text: &'a str, source: &str) -> Cow<'a, str> {
    if matches!(composed(source), Cow::Borrowed(_)) {
        return text.into();
    }
    let is_gap = |c: char| c.is_ascii() && !c.is_ascii_alphanumeric();
    let own = source.split(is_gap).map(|word| (composed(word), word));
    let own = crate::collections::HashMap::from_iter(own);
    let parts = text.split_inclusive(is_gap).flat_map(|part| {
        let word = part.trim_end_matches(is_gap);
        [own.get(word).copied().unwrap_or(word), &part[word.len()..]]
    });
    parts.collect::<String>().into()
}

/// The text on a node. Cloning is cheap. It dereferences to `str`, and compares and hashes as one.
/// Its accented letters are composed, so that two spellings of a word make one label.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(SmolStr);

impl Label {
    /// The text.
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl Deref for Label {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.0
    }
}

impl AsRef<str> for Label {
    fn as_ref(&self) -> &str {
        self
    }
}

impl Borrow<str> for Label {
    #[inline]
    fn borrow(&self) -> &str {
        self
    }
}

impl fmt::Debug for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl From<Label> for String {
    fn from(label: Label) -> Self {
        label.as_str().into()
    }
}

/// Makes labels from each kind of text, and compares them with it.
macro_rules! like_text {
    ($($text:ty),*) => {$(
        impl From<$text> for Label {
            #[inline]
            fn from(text: $text) -> Self {
                Self(SmolStr::new(composed(&text)))
            }
        }

        impl PartialEq<$text> for Label {
            #[inline]
            fn eq(&self, text: &$text) -> bool {
                self[..] == text[..]
            }
        }

        impl PartialEq<Label> for $text {
            #[inline]
            fn eq(&self, label: &Label) -> bool {
                self[..] == label[..]
            }
        }
    )*};
}
like_text!(&str, String, &String, Cow<'_, str>);

impl PartialEq<str> for Label {
    #[inline]
    fn eq(&self, text: &str) -> bool {
        self.as_str() == text
    }
}

impl PartialEq<Label> for str {
    #[inline]
    fn eq(&self, label: &Label) -> bool {
        self == label.as_str()
    }
}
