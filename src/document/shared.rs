//! A text that copies of a workspace share, so that saving an edit of the rules neither copies nor
//! reads a treebank.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::autosave::{Digest, digest};

#[derive(Clone, Debug, Default)]
pub(crate) struct SharedText(Arc<(String, OnceLock<Digest>)>);

impl SharedText {
    pub fn digest(&self) -> &Digest {
        self.0.1.get_or_init(|| digest(self))
    }
}

impl Deref for SharedText {
    type Target = String;

    fn deref(&self) -> &String {
        &self.0.0
    }
}

impl DerefMut for SharedText {
    fn deref_mut(&mut self) -> &mut String {
        let (text, digest) = Arc::make_mut(&mut self.0);
        digest.take();
        text
    }
}

impl<T: Into<String>> From<T> for SharedText {
    fn from(text: T) -> Self {
        Self(Arc::new((text.into(), OnceLock::new())))
    }
}

impl PartialEq for SharedText {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Serialize for SharedText {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}

impl<'de> Deserialize<'de> for SharedText {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(Self::from)
    }
}

#[test]
fn an_edit_changes_the_digest_of_that_copy_alone() {
    let original = SharedText::from("(S a)");
    let mut copy = original.clone();
    assert_eq!(*copy.digest(), digest("(S a)"));
    copy.push('b');
    assert_eq!([original.digest(), copy.digest()], [&digest("(S a)"), &digest("(S a)b")]);
}
