//! Moves gridless carriers onto slots.

use super::packing::separate;
use super::problem::Problem;

/// The threshold that rounds to the nearest slot boundary.
pub(super) const NEAREST: f64 = 0.5;

/// Rounds every bottom edge to a slot boundary, up from `threshold` of a slot. Widths are whole
/// slots, so channels that did not overlap still do not.
pub(super) fn onto_slots(
    problem: &Problem,
    widths: &[f64],
    centers: &[f64],
    slot_ghz: f64,
    threshold: f64,
) -> Vec<f64> {
    let round = |(center, width): (&f64, &f64)| {
        let first_slot = ((center - width / 2.0) / slot_ghz + 1.0 - threshold).floor();
        first_slot * slot_ghz + width / 2.0
    };
    let mut rounded: Vec<f64> = centers.iter().zip(widths).map(round).collect();
    for (channel, window) in problem.windows.iter().enumerate() {
        if window.psd.is_some() {
            rounded[channel] = window.range.center_ghz();
        }
    }
    // Two edges right at the threshold may have been rounded different ways.
    separate(problem, widths, 0.0, &mut rounded);
    rounded
}
