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

/// A stable sort for lists that are short or seldom sorted. The standard sorts are compiled afresh
/// for each type, at about 5 KB of download each; all callers of this one share a copy.
pub(crate) fn sort_by_number<T>(items: &mut Vec<T>, key: impl Fn(&T) -> i128) {
    let mut order: Vec<(i128, usize)> = items.iter().map(key).zip(0..).collect();
    order.sort_unstable();
    let mut unsorted: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(order.into_iter().filter_map(|(_, position)| unsorted[position].take()));
}

/// In the order of [`f64::total_cmp`].
pub(crate) fn sort_by_float<T>(items: &mut Vec<T>, key: impl Fn(&T) -> f64) {
    // Read as a signed integer, a float is in order once the other bits of a negative one are flipped.
    let number = |bits: i64| if bits < 0 { bits ^ i64::MAX } else { bits };
    sort_by_number(items, |item| number(key(item).to_bits() as i64).into());
}

#[test]
fn floats_are_sorted_as_the_standard_library_orders_them() {
    let mut floats = vec![1.5, -0.0, f64::INFINITY, -2.0, 0.0, f64::NEG_INFINITY, -1.0, 1e-300];
    sort_by_float(&mut floats, |&float| float);
    assert!(floats.is_sorted_by(|a, b| a.total_cmp(b).is_lt()));
}
