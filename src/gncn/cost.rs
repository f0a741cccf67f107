use std::fmt;
use std::ops::{Add, Sub};

/// A cost, exact to nine decimal places, so that `0.1 + 0.2` ties with `0.3`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
// Aligned to 16 bytes, it would pad every item and annotation by a third.
#[repr(Rust, packed(4))]
pub struct Cost(i128);

const SCALE: i128 = 1_000_000_000;

impl Cost {
    pub(crate) const ZERO: Self = Self(0);
    pub(super) const ONE: Self = Self(SCALE);
    /// The greatest cost of one rule.
    pub(super) const MOST: usize = 1_000_000_000;

    pub(super) fn from_f64(cost: f64) -> Self {
        Self(cost.trunc() as i128 * SCALE + (cost.fract() * SCALE as f64).round() as i128)
    }

    pub(super) fn units(self) -> i128 {
        self.0
    }

    /// The nearest floating-point number.
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / SCALE as f64
    }
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Cost {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let units = self.units();
        let digits = format!("{}.{:09}", units.abs() / SCALE, units.abs() % SCALE);
        write!(
            f,
            "{}{}",
            if units < 0 { "-" } else { "" },
            digits.trim_end_matches('0').trim_end_matches('.')
        )
    }
}
