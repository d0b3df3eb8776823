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

/// How many whole `step`s it takes to cover `length`, forgiving rounding error.
pub(crate) fn steps_to_cover(length: f64, step: f64) -> f64 {
    (length / step - 1e-9).ceil().max(1.0)
}
