//! Elementary functions from `libm`, which gives the same bits on every platform. The standard
//! library's call the system's, and a last-digit difference can steer a search to another plan.

pub(crate) use libm::{asinh, cbrt, exp, expm1 as exp_m1, log as ln, log1p as ln_1p};

/// The largest of `values`, or minus infinity when there are none.
pub(crate) fn max(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, f64::max)
}

/// The smallest of `values`, or infinity when there are none.
pub(crate) fn min(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::INFINITY, f64::min)
}

/// The first of `items` with the smallest `key`.
pub(crate) fn min_by<T>(
    items: impl IntoIterator<Item = T>,
    mut key: impl FnMut(&T) -> f64,
) -> Option<T> {
    items
        .into_iter()
        .map(|item| (key(&item), item))
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, item)| item)
}

/// Whether `draw` is below e^(−x), for x from 0 up: Metropolis's test. Most moves fail it by far, and
/// the start of the series shows that sooner than `exp`.
pub(crate) fn is_below_decay(draw: f64, x: f64) -> bool {
    draw * (1.0 + x * (1.0 + x * (0.5 + x * (1.0 / 6.0)))) < 1.0 && draw < exp(-x)
}

/// How many whole `step`s it takes to cover `length`, forgiving rounding error.
pub(crate) fn steps_to_cover(length: f64, step: f64) -> f64 {
    (length / step - 1e-9).ceil().max(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_never_changes_metropoliss_answer() {
        for x in (0..400).map(|step| f64::from(step) / 20.0) {
            let decay = (-x).exp();
            assert!(is_below_decay(0.999 * decay, x), "{x}");
            assert!(!is_below_decay(1.001 * decay, x), "{x}");
        }
    }
}
