//! Containers and small algorithms that know nothing of trees.
//!
//! The maps have a fast, fixed hash. Iterate only over the `Index` kinds: hash order differs
//! between 32-bit wasm and native code, and a shared link must show everyone the same step.

mod graph;
mod hash;

pub(crate) use graph::{Components, Lists, productive_rules};
pub(crate) use hash::SequenceHash;
pub(crate) use rustc_hash::{FxBuildHasher, FxHashMap as HashMap, FxHashSet as HashSet};

pub(crate) type IndexMap<K, V> = indexmap::IndexMap<K, V, FxBuildHasher>;
pub(crate) type IndexSet<T> = indexmap::IndexSet<T, FxBuildHasher>;

/// Declares a `u32` index type, so that one kind of index cannot be passed for another.
macro_rules! index_type {
    ($(#[$doc:meta])* $vis:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $vis struct $name(u32);

        impl $name {
            pub(crate) const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub(crate) const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use index_type;

/// 64 bits of hash on any target. The tables' own hash has only 32 on wasm.
pub(crate) fn wide_digest(value: impl std::hash::Hash) -> u64 {
    let mut hasher = xxhash_rust::xxh3::Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.digest()
}
