//! The exact interference efficiency of eq. 2.

use std::f64::consts::PI;

use crate::math::ln;

/// Eq. 2 on the scale of the logarithm in eq. 4, that is ξ·F²/π with ξ = 8κ (eq. 3).
/// A channel's interference with itself is half of this at distance 0 (eq. 1).
pub(super) fn efficiency(kappa: f64, victim_ghz: f64, source_ghz: f64, distance_ghz: f64) -> f64 {
    let scale = 8.0 * kappa * victim_ghz / 2.0;
    let edge = |offset_ghz: f64| inverse_tangent_integral(scale * (offset_ghz + source_ghz / 2.0));
    2.0 / PI * (edge(distance_ghz) + edge(-distance_ghz))
}

/// Im Li₂(ix) = x − x³/3² + x⁵/5² − …
fn inverse_tangent_integral(x: f64) -> f64 {
    if x.abs() > 1.0 {
        return inverse_tangent_integral(1.0 / x) + x.signum() * PI / 2.0 * ln(x.abs());
    }
    // Near 1 the series crawls. Averaging neighbouring partial sums again and again (Euler's
    // transformation) gains at least a bit each time.
    const TERMS: usize = 32;
    let (mut sums, mut sum, mut power) = ([0.0; TERMS], 0.0, x);
    for (k, partial) in sums.iter_mut().enumerate() {
        let odd = (2 * k + 1) as f64;
        sum += power / (odd * odd);
        power *= -x * x;
        *partial = sum;
    }
    for last in (TERMS / 3 + 1..TERMS).rev() {
        for k in TERMS / 3..last {
            sums[k] = (sums[k] + sums[k + 1]) / 2.0;
        }
    }
    sums[TERMS / 3]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::kernel::{sci_factor, xci_factor};

    const KAPPA: f64 = 2.074_966e-3;
    /// From the scale of the logarithm to F² in Hz².
    const TO_HZ2: f64 = PI / (8.0 * KAPPA) * 1e18;

    #[test]
    fn the_integral_at_one_is_catalans_constant() {
        assert!((inverse_tangent_integral(1.0) - 0.915_965_594_177_219).abs() < 1e-13);
    }

    #[test]
    fn both_forms_match_mpmath() {
        for (victim, source, distance, exact, approximate) in [
            (25.0, 25.0, 0.0, 4.522_015e20, 4.074_793e20),
            (25.0, 25.0, 25.0, 1.776_511e20, 2.079_186e20),
            (25.0, 25.0, 50.0, 9.050_512e19, 9.667_665e19),
            (10.0, 10.0, 10.0, 8.343_652e19, 2.079_186e20),
            (100.0, 25.0, 62.5, 7.576_894e19, 7.673_657e19),
        ] {
            let eq4 = if distance == 0.0 {
                2.0 * sci_factor(KAPPA, victim)
            } else {
                xci_factor(source, distance)
            };
            assert!(
                (efficiency(KAPPA, victim, source, distance) * TO_HZ2 / exact - 1.0).abs() < 2e-6
            );
            assert!((eq4 * TO_HZ2 / approximate - 1.0).abs() < 2e-6);
        }
    }
}
