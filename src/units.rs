//! Decibels. Inside the crate a bare number is a linear ratio, and only [`Db`] converts.

use std::ops::{Add, Neg, Sub};

/// A ratio of powers, in decibels.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Db(pub f64);

impl Db {
    pub fn from_ratio(ratio: f64) -> Self {
        Self(10.0 * libm::log10(ratio))
    }

    pub fn ratio(self) -> f64 {
        libm::exp10(self.0 / 10.0)
    }

    /// The natural logarithm of the ratio.
    pub fn ln_ratio(self) -> f64 {
        self.0 * std::f64::consts::LN_10 / 10.0
    }
}

impl Add for Db {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Sub for Db {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Neg for Db {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}
