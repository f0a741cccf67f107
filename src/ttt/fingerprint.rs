//! A 128-bit hash of a tree that can be updated in constant time when a subtree is replaced.
//!
//! A list's fingerprint is a constant plus the sum of its children's, each multiplied by a 2×2
//! matrix that depends on its position. So a change deep down shifts the root's by the product of
//! the matrices on the way there. Matrices do not commute, which tells 1.2 from 2.1.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Fingerprint([u64; 2]);

/// How much the fingerprint at some address counts in the root's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Coefficient([u64; 4]);

/// The finalizer of SplitMix64.
const fn mix(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

fn dot(a: u64, b: u64, x: u64, y: u64) -> u64 {
    a.wrapping_mul(x).wrapping_add(b.wrapping_mul(y))
}

impl Fingerprint {
    #[inline]
    pub fn of_word(word: &str) -> Self {
        let (chunks, rest) = word.as_bytes().as_chunks();
        let chunks = chunks.iter().map(|&chunk| u64::from_le_bytes(chunk));
        let rest = rest.iter().rfold(0, |bytes, &byte| bytes << 8 | u64::from(byte));
        chunks.fold(Self::of_length(word.len()), Self::with_bytes).with_bytes(rest)
    }

    /// The same for a word of less than eight bytes, which are given lowest first.
    #[inline]
    pub fn of_short_word(bytes: u64, length: usize) -> Self {
        Self::of_length(length).with_bytes(bytes)
    }

    fn with_bytes(self, bytes: u64) -> Self {
        Self([mix(self.0[0] ^ bytes), mix(self.0[1].wrapping_add(bytes))])
    }

    /// Of a word or a list, before its bytes or members are added.
    #[inline]
    pub fn of_length(length: usize) -> Self {
        let seed = (length as u64 + 1).wrapping_mul(0xd1b5_4a32_d192_ed03);
        Self([seed, seed.rotate_left(29)])
    }

    #[inline]
    pub fn with_member(self, position: usize, member: Self) -> Self {
        self.after_change(Coefficient::at(position), Self::default(), member)
    }

    /// The fingerprint once `old` has become `new` at the address that has `coefficient`.
    pub fn after_change(
        self,
        Coefficient([a, b, c, d]): Coefficient,
        old: Self,
        new: Self,
    ) -> Self {
        let (x, y) = (new.0[0].wrapping_sub(old.0[0]), new.0[1].wrapping_sub(old.0[1]));
        Self([self.0[0].wrapping_add(dot(a, b, x, y)), self.0[1].wrapping_add(dot(c, d, x, y))])
    }

    /// For hash tables. The low bits of a product mix poorly, so these are high ones.
    pub fn short(self) -> usize {
        (self.0[0] >> 32) as usize
    }
}

impl Coefficient {
    pub const ROOT: Self = Self([1, 0, 0, 1]);

    /// The determinant is odd, so that no depth wears a difference away.
    #[cold]
    const fn computed(position: usize) -> Self {
        let x = mix(position as u64 + 0x51);
        Self([x | 1, x.rotate_left(17), x.rotate_left(31) & !1, x.rotate_left(47) | 1])
    }

    /// Those of the first members of a list.
    const FIRST: &[Self; 32] = &{
        let (mut table, mut position) = ([Self::ROOT; 32], 0);
        while position < table.len() {
            table[position] = Self::computed(position);
            position += 1;
        }
        table
    };

    #[inline]
    pub fn at(position: usize) -> Self {
        Self::FIRST.get(position).copied().unwrap_or_else(|| Self::computed(position))
    }

    pub fn child(self, position: usize) -> Self {
        let ([a, b, c, d], [e, f, g, h]) = (self.0, Self::at(position).0);
        Self([dot(a, b, e, g), dot(a, b, f, h), dot(c, d, e, g), dot(c, d, f, h)])
    }
}
