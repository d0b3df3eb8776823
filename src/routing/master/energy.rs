//! The least that weights on one fibre can interfere, wherever they lie.
//!
//! Let K(d) be 1/d from δ on, and its tangent 2/δ − d/δ² below. For weights of sum P within a range
//! V, the sum of K over all ordered pairs, each weight with itself too, is at least 2P²·g(V/δ)/V.

use crate::math::ln_1p;

/// The tests prove [`least_energy`] up to this ratio. The true least only grows beyond it.
const MOST_RATIO: f64 = 8192.0;

/// g and its derivative. Cauchy–Schwarz on sliding windows gives ln(1 + N). The rest is a smooth
/// curve under what the tests prove.
pub(super) fn least_energy(ratio: f64) -> (f64, f64) {
    let n = ratio.min(MOST_RATIO);
    let gain = 0.37 * n * n / ((n + 0.5) * (n + 6.5));
    let gain_derivative =
        0.37 * n * (7.0 * n + 6.5) / ((n + 0.5) * (n + 0.5) * (n + 6.5) * (n + 6.5));
    let derivative = if ratio < MOST_RATIO {
        1.0 / (1.0 + n) + gain_derivative
    } else {
        0.0
    };
    (ln_1p(n) + gain, derivative)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A lower bound on g, for V = 1. K is convex and falls, so the weights of least energy have at
    /// most that energy as their potential anywhere. Any other weights of sum 1 therefore have at
    /// most that energy as their lowest potential.
    fn proved(n: f64) -> f64 {
        const CELLS: usize = 48;
        let kernel = |d: f64| {
            if d < 1.0 / n {
                2.0 * n - d * n * n
            } else {
                1.0 / d
            }
        };
        let integral = |d: f64| {
            let steps = d.abs() * n;
            d.signum()
                * if steps < 1.0 {
                    2.0 * steps - steps * steps / 2.0
                } else {
                    1.5 + steps.ln()
                }
        };
        // Even weight in cells that shrink toward the ends, and a point at each end, all mirrored.
        let place = |share: f64| share.powi(3) / 2.0;
        let edges: Vec<f64> = (0..=CELLS)
            .map(|cell| place(cell as f64 / CELLS as f64))
            .collect();
        let potential = |weights: &[f64], x: f64| {
            let of_cell = |cell: &[f64], x: f64| {
                (integral(x - cell[0]) - integral(x - cell[1])) / (cell[1] - cell[0])
            };
            let cells = edges
                .windows(2)
                .map(|cell| of_cell(cell, x) + of_cell(cell, 1.0 - x));
            let all = cells.chain([kernel(x) + kernel(1.0 - x)]);
            all.zip(weights)
                .map(|(potential, weight)| potential * weight / 2.0)
                .sum::<f64>()
        };
        let middles: Vec<f64> = edges
            .windows(2)
            .map(|cell| (cell[0] + cell[1]) / 2.0)
            .chain([0.0])
            .collect();
        let mut weights: Vec<f64> = edges
            .windows(2)
            .map(|cell| cell[1] - cell[0])
            .chain([0.1 / n])
            .collect();
        for _ in 0..200 {
            weights = middles
                .iter()
                .zip(&weights)
                .map(|(&x, weight)| weight / potential(&weights, x))
                .collect();
            let total: f64 = weights.iter().sum();
            weights.iter_mut().for_each(|weight| *weight /= total);
        }
        let potentials =
            (0..=2000).map(|step| potential(&weights, place(f64::from(step) / 2000.0)));
        potentials.fold(f64::INFINITY, f64::min) / 2.0
    }

    #[test]
    fn the_curve_lies_under_the_least_energy() {
        // Up to 1, the two ends take half each.
        for n in (1..=1000).map(|step| f64::from(step) / 1000.0) {
            assert!(least_energy(n).0 <= n * (1.0 - n / 4.0), "{n}");
        }
        // The least energy is concave in N, so it lies above the chords between proved values.
        let ratios: Vec<f64> = (0..=52)
            .map(|step| 2f64.powf(f64::from(step) / 4.0))
            .collect();
        let bounds: Vec<f64> = ratios.iter().map(|&n| proved(n)).collect();
        assert_eq!(ratios[52], MOST_RATIO);
        for (ratios, bounds) in ratios.windows(2).zip(bounds.windows(2)) {
            for along in (0..=10).map(|step| f64::from(step) / 10.0) {
                let n = ratios[0] + along * (ratios[1] - ratios[0]);
                let spare = bounds[0] + along * (bounds[1] - bounds[0]) - least_energy(n).0;
                assert!((0.005..0.1).contains(&spare), "{n}: {spare}");
            }
        }
    }

    #[test]
    fn the_derivative_matches_finite_differences() {
        for n in [0.01, 0.7, 12.0, 900.0] {
            let difference =
                (least_energy(n * 1.000_001).0 - least_energy(n * 0.999_999).0) / (2e-6 * n);
            assert!((difference / least_energy(n).1 - 1.0).abs() < 1e-7);
        }
    }
}
