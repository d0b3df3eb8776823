//! Moves gridless carriers onto slots.

use super::packing::{Packing, separate, top_edge};
use super::problem::Problem;
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::{min_by, steps_to_cover};

/// The threshold that rounds to the nearest slot boundary.
pub(super) const NEAREST: f64 = 0.5;
/// Each threshold gives the spare slots to other neighbours.
const THRESHOLDS: [f64; 3] = [NEAREST, 0.25, 0.75];
/// Other PSDs may save a slot that the point reaches into by less than this share of its width.
const RECOVERABLE: f64 = 2e-3;
/// The extra slots to try. The steps grow, since a plan that needs many is unlikely to be the best.
const EXTRA_SLOTS: [f64; 7] = [0.0, 1.0, 2.0, 3.0, 5.0, 8.0, 13.0];

/// Rounds the carriers of a nearly valid point to slots, and adds slots until there are valid PSDs.
pub(super) fn slotted(
    problem: &Problem,
    picks: &[u8],
    centers: &[f64],
    psds: &[f64],
    slot_ghz: f64,
    budget: &mut Budget,
) -> Spend<Option<Solution>> {
    let widths = problem.widths(picks);
    let packing = Packing::new(problem, &widths);
    let rough_top_ghz = top_edge(&widths, centers);
    let least_slots = steps_to_cover(
        (rough_top_ghz * (1.0 - RECOVERABLE)).max(packing.top_ghz),
        slot_ghz,
    );
    for extra_slots in EXTRA_SLOTS {
        let top_ghz = (least_slots + extra_slots) * slot_ghz;
        let growth = (top_ghz / rough_top_ghz).max(1.0);
        let mut grown: Vec<f64> = centers.iter().map(|center| center * growth).collect();
        packing.clamp(&widths, top_ghz, &mut grown);
        for threshold in THRESHOLDS {
            let rounded = onto_slots(problem, &widths, &grown, slot_ghz, threshold);
            if let Some(least) = Solution::with_least_power(problem, picks, &rounded, budget)? {
                // Where margins have weight, the point's own PSDs are nearly the best.
                let own = Solution::at(problem, picks, &rounded, psds.to_vec(), budget)?;
                return Ok(min_by(own.into_iter().chain([least]), |solution| {
                    solution.cost(problem)
                }));
            }
        }
    }
    Ok(None)
}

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
