//! The interference kernel of eq. 4: noise over signal, per unit of μ and of the source's squared PSD.
//!
//! It assumes rectangular spectra, and that noise from different spans adds incoherently.

use crate::math::{asinh, ln};

/// A channel's interference with itself, on a fibre with `kappa` in GHz⁻².
pub(super) fn sci_factor(kappa: f64, symbol_rate_gbd: f64) -> f64 {
    asinh(kappa * symbol_rate_gbd * symbol_rate_gbd)
}

/// The interference from a source whose carrier is `distance_ghz` away: ln((d + b/2) / (d − b/2)).
pub(crate) fn xci_factor(symbol_rate_gbd: f64, distance_ghz: f64) -> f64 {
    let near_edge_ghz = distance_ghz - symbol_rate_gbd / 2.0;
    // Eq. 4 diverges once the source covers the carrier. Such a plan is faulty anyway, but
    // someone who is dragging a channel still needs a finite SNR.
    ln(1.0 + symbol_rate_gbd / near_edge_ghz.max(1e-12 * symbol_rate_gbd))
}

/// [`xci_factor`] summed over neighbours that fill `band_ghz` on both sides of a channel. Over
/// touching neighbours the logarithms telescope.
pub(crate) fn full_band_xci_factor(symbol_rate_gbd: f64, band_ghz: f64) -> f64 {
    2.0 * ln((band_ghz / symbol_rate_gbd).max(1.0))
}

/// [`xci_factor`] for inner loops, as 2·artanh(r) with r = b / 2d below 1. Most neighbours are far,
/// and there a short series is exact to 13 digits and faster than a logarithm.
#[inline]
pub(crate) fn xci_factor_of_ratio(ratio: f64) -> f64 {
    if ratio > 0.2 {
        return ln((1.0 + ratio) / (1.0 - ratio));
    }
    let r2 = ratio * ratio;
    let r4 = r2 * r2;
    let low = (2.0 + r2 * (2.0 / 3.0)) + r4 * (2.0 / 5.0 + r2 * (2.0 / 7.0));
    let high = (2.0 / 9.0 + r2 * (2.0 / 11.0)) + r4 * (2.0 / 13.0 + r2 * (2.0 / 15.0));
    ratio * (low + r4 * r4 * (high + r4 * r4 * (2.0 / 17.0)))
}

/// The interference from one source, with its derivatives in ln r.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Xci {
    pub value: f64,
    pub first: f64,
    pub second: f64,
}

impl Xci {
    /// `strength` is μ times the source's squared PSD.
    #[inline]
    pub fn new(strength: f64, ratio: f64) -> Self {
        let artanh_derivative = 1.0 / (1.0 - ratio * ratio);
        let first = 2.0 * strength * ratio * artanh_derivative;
        Self {
            value: strength * xci_factor_of_ratio(ratio),
            first,
            second: first * (2.0 * artanh_derivative - 1.0),
        }
    }

    #[inline]
    pub fn times(self, factor: f64) -> Self {
        Self {
            value: factor * self.value,
            first: factor * self.first,
            second: factor * self.second,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATIOS: [f64; 7] = [1e-4, 0.05, 0.199, 0.201, 0.5, 0.8, 0.95];

    #[test]
    fn both_forms_are_twice_the_inverse_hyperbolic_tangent() {
        for ratio in RATIOS {
            let expected = 2.0 * ratio.atanh();
            assert!((xci_factor_of_ratio(ratio) / expected - 1.0).abs() < 1e-13);
            assert!((xci_factor(30.0, 15.0 / ratio) / expected - 1.0).abs() < 1e-11);
        }
    }

    #[test]
    fn derivatives_match_finite_differences() {
        const STEP: f64 = 1e-6;
        for ratio in RATIOS {
            let [below, at, above] =
                [-STEP, 0.0, STEP].map(|step| Xci::new(3.0, ratio * step.exp()));
            assert!(((above.value - below.value) / (2.0 * STEP) / at.first - 1.0).abs() < 1e-7);
            assert!(((above.first - below.first) / (2.0 * STEP) / at.second - 1.0).abs() < 1e-7);
        }
    }

    #[test]
    fn a_full_band_is_the_sum_over_its_channels() {
        let one_side: f64 = (1..=10)
            .map(|place| xci_factor(30.0, 30.0 * f64::from(place)))
            .sum();
        assert!((full_band_xci_factor(30.0, 21.0 * 30.0) - 2.0 * one_side).abs() < 1e-12);
    }
}
