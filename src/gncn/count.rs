use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::limits::{Budget, LimitReached};

/// A number of derivations. It is exact up to 4,000 digits. Beyond that it is rounded, since exact
/// sums would make counting quadratic. It prints as a JSON number.
#[derive(Clone, Debug, PartialEq)]
pub struct Count(Value);

#[derive(Clone, Debug, PartialEq)]
enum Value {
    Small(u64),
    Big(Arc<BigUint>),
    /// `mantissa` times 2 to the `exponent`, with the mantissa from 1 up to 2.
    Rounded {
        mantissa: f64,
        exponent: i64,
    },
}

/// Every number of 4,000 digits fits.
const EXACT_BITS: u64 = 13_288;
/// What a product of big numbers costs before its first digit, in units of the budget.
const BIG_PRODUCT_UNITS: usize = 12;

impl Count {
    pub(crate) const ZERO: Self = Self(Value::Small(0));
    pub(crate) const ONE: Self = Self(Value::Small(1));

    /// The count, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        if let Value::Small(count) = self.0 { Some(count) } else { None }
    }

    /// Whether no digit was rounded away.
    pub fn is_exact(&self) -> bool {
        !matches!(self.0, Value::Rounded { .. })
    }

    /// The machine words of a big number, which is costly to work with; else none.
    fn words(&self) -> usize {
        if let Value::Big(big) = &self.0 { big.bits() as usize / 64 } else { 0 }
    }

    /// Adds `other`, and charges for it.
    pub(super) fn add(&mut self, other: &Self, budget: &mut Budget) -> Result<(), LimitReached> {
        if let (Value::Big(sum), Value::Big(big)) = (&mut self.0, &other.0)
            && let Some(sum) =
                Arc::get_mut(sum).filter(|count| count.bits().max(big.bits()) < EXACT_BITS)
        {
            *sum += &**big;
        } else {
            *self = self.plus(other);
        }
        budget.spend(1 + self.words().div_ceil(16))
    }

    /// The product, which is charged for.
    pub(super) fn times(&self, other: &Self, budget: &mut Budget) -> Result<Self, LimitReached> {
        if self.words() + other.words() > 0 && ![self, other].contains(&&Self::ONE) {
            budget.spend(BIG_PRODUCT_UNITS + (self.words() + 1) * (other.words() + 1) / 8)?;
        }
        Ok(self.product(other))
    }

    fn plus(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Value::Small(0), _) => other.clone(),
            (_, Value::Small(0)) => self.clone(),
            (Value::Small(a), Value::Small(b)) => a
                .checked_add(*b)
                .map_or_else(|| Self::big(BigUint::from(*a) + b), |sum| Self(Value::Small(sum))),
            (Value::Big(a), Value::Small(b)) | (Value::Small(b), Value::Big(a)) => {
                Self::big(&**a + b)
            }
            (Value::Big(a), Value::Big(b)) => Self::big(&**a + &**b),
            _ => {
                let ((a, i), (b, j)) = (self.parts(), other.parts());
                let scaled = |mantissa: f64, exponent: i64| {
                    mantissa / (1u64 << (i.max(j) - exponent).min(63)) as f64
                };
                Self::rounded(scaled(a, i) + scaled(b, j), i.max(j))
            }
        }
    }

    fn product(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Value::Small(1), _) | (_, Value::Small(0)) => other.clone(),
            (_, Value::Small(1)) | (Value::Small(0), _) => self.clone(),
            (Value::Small(a), Value::Small(b)) => a.checked_mul(*b).map_or_else(
                || Self::big(BigUint::from(*a) * b),
                |product| Self(Value::Small(product)),
            ),
            (Value::Big(a), Value::Small(b)) | (Value::Small(b), Value::Big(a)) => {
                Self::big(&**a * b)
            }
            (Value::Big(a), Value::Big(b)) => Self::big(&**a * &**b),
            _ => {
                let ((a, i), (b, j)) = (self.parts(), other.parts());
                Self::rounded(a * b, i + j)
            }
        }
    }

    fn big(count: BigUint) -> Self {
        let is_exact = count.bits() <= EXACT_BITS;
        let big = Self(Value::Big(Arc::new(count)));
        if is_exact { big } else { Self::rounded(big.parts().0, big.parts().1) }
    }

    fn rounded(mut mantissa: f64, mut exponent: i64) -> Self {
        while mantissa >= 2.0 {
            (mantissa, exponent) = (mantissa / 2.0, exponent + 1);
        }
        Self(Value::Rounded { mantissa, exponent })
    }

    /// Mantissa and binary exponent of a count that is not zero.
    fn parts(&self) -> (f64, i64) {
        let (top, shift) = match &self.0 {
            Value::Rounded { mantissa, exponent } => return (*mantissa, *exponent),
            Value::Small(count) => (*count, 0),
            Value::Big(big) => {
                // The top 64 bits are one digit, which the sum takes out.
                ((&**big >> (big.bits() - 64)).iter_u64_digits().sum(), big.bits() - 64)
            }
        };
        (top as f64 / (1u64 << top.ilog2()) as f64, (u64::from(top.ilog2()) + shift) as i64)
    }

    /// As in "3.2" and 40 for 3.2 × 10⁴⁰.
    pub(crate) fn scientific(&self, decimals: usize) -> (String, i64) {
        let (mantissa, exponent) = self.parts();
        let logarithm = mantissa.log10() + exponent as f64 * std::f64::consts::LOG10_2;
        (format!("{:.decimals$}", 10f64.powf(logarithm.fract())), logarithm as i64)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Value::Small(count) => count.fmt(f),
            Value::Big(count) => count.fmt(f),
            Value::Rounded { .. } => {
                let (digits, power) = self.scientific(6);
                write!(f, "{digits}e{power}")
            }
        }
    }
}
