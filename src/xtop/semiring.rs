//! How weights combine.

/// How weights combine along a derivation and across derivations. Files do not say which.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semiring {
    /// Weights multiply, alternatives add up, and the largest is best.
    #[default]
    Real,
    /// Weights add up, the least alternative counts, and the smallest is best.
    Tropical,
}

impl Semiring {
    /// The weight of a rule that states none.
    pub(crate) fn one(self) -> f64 {
        match self {
            Self::Real => 1.0,
            Self::Tropical => 0.0,
        }
    }

    pub(crate) fn times(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Real => a * b,
            Self::Tropical => a + b,
        }
    }

    pub(crate) fn plus(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Real => a + b,
            Self::Tropical => a.min(b),
        }
    }

    /// Whether a rule of this weight is never used.
    pub(crate) fn is_zero(self, weight: Option<f64>) -> bool {
        self == Self::Real && weight == Some(0.0)
    }

    /// Searches work on costs, which add up, are best when least, and do not underflow.
    pub(crate) fn cost(self, weight: Option<f64>) -> f64 {
        match self {
            Self::Real => weight.map_or(0.0, |weight| -weight.ln()),
            Self::Tropical => weight.unwrap_or(0.0),
        }
    }

    /// [`Self::plus`] on costs.
    pub(crate) fn either(self, a: f64, b: f64) -> f64 {
        let (least, most) = (a.min(b), a.max(b));
        match self {
            Self::Real if most.is_finite() => least - (least - most).exp().ln_1p(),
            _ => least,
        }
    }

    pub(crate) fn exact_weight(self, cost: f64) -> f64 {
        if self == Self::Real { (-cost).exp() } else { cost }
    }

    /// The weight of a cost, rounded to 13 digits to drop the noise of the logarithms.
    pub(crate) fn weight(self, cost: f64) -> f64 {
        let weight = self.exact_weight(cost);
        format!("{weight:.12e}").parse::<f64>().unwrap_or(weight) + 0.0
    }

    /// The weight of a cost to six digits, even where it is beyond a floating-point number.
    pub(crate) fn show(self, cost: f64) -> String {
        if self == Self::Tropical || cost.abs() < 700.0 {
            return show_weight(self.weight(cost));
        }
        let power = -cost / std::f64::consts::LN_10;
        format!("{}e{}", show_weight(10f64.powf(power - power.floor())), power.floor())
    }
}

/// A weight to six digits.
pub(crate) fn show_weight(weight: f64) -> String {
    let rounded = format!("{weight:.5e}").parse().unwrap_or(weight);
    if rounded == 0.0 || (1e-4..1e9).contains(&f64::abs(rounded)) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    }
}
