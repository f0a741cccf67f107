//! A hash of sequences, for which the hash of a concatenation takes constant time.

/// The sequence as a polynomial, evaluated at a fixed point modulo a prime. Two sequences of
/// length n collide with a probability of about n / 2⁶¹. It is the same on every platform.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SequenceHash {
    /// The polynomial's value.
    pub print: u64,
    /// `BASE` to the power of the length.
    shift: u64,
}

const PRIME: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0123_4567_89ab_cdf1;

impl SequenceHash {
    pub const EMPTY: Self = Self { print: 0, shift: 1 };

    /// Of a sequence of one item.
    #[inline]
    pub fn of(item: u64) -> Self {
        debug_assert!(item < PRIME - 1);
        // A coefficient of 0 would vanish at the front of a sequence.
        Self { print: item + 1, shift: BASE }
    }

    /// Of this sequence followed by `next`.
    #[inline]
    pub fn then(self, next: Self) -> Self {
        // 2⁶¹ is 1 modulo the prime, so the high bits fold onto the low ones.
        let times = |a: u64, b: u64| {
            let product = u128::from(a) * u128::from(b);
            (product as u64 & PRIME) + (product >> 61) as u64
        };
        Self {
            print: (times(self.print, next.shift) + next.print) % PRIME,
            shift: times(self.shift, next.shift) % PRIME,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_split_hashes_as_horners_rule_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let hash = |items: &[u64]| {
            items.iter().fold(SequenceHash::EMPTY, |hash, &item| hash.then(SequenceHash::of(item)))
        };
        for length in 0..40 {
            let items: Vec<_> = (0..length).map(|_| random.u64(..PRIME - 1)).collect();
            let horner = items.iter().fold(0, |sum, &item| {
                (sum * u128::from(BASE) + u128::from(item) + 1) % u128::from(PRIME)
            });
            assert_eq!(u128::from(hash(&items).print), horner);
            for at in 0..=length {
                assert_eq!(hash(&items[..at]).then(hash(&items[at..])), hash(&items));
            }
        }
    }
}
