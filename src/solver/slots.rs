//! Moves gridless carriers onto slots.

use super::packing::{Packing, separate, top_edge};
use super::problem::Problem;
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::{min_by, steps_to_cover};

/// Rounds the carriers of a nearly valid point to slots, and adds slots until there are valid PSDs.
pub(super) fn slotted(
    problem: &Problem,
    picks: &[u8],
    centers: &[f64],
    psds: &[f64],
    budget: &mut Budget,
) -> Spend<Option<Solution>> {
    let (slot_ghz, widths) = (problem.terms.slot_ghz, problem.widths(picks));
    let (packing, rough_top_ghz) = (Packing::new(problem, &widths), top_edge(&widths, centers));
    // Other PSDs may save a slot that the point only just reaches into.
    let least_slots = steps_to_cover(
        (rough_top_ghz * (1.0 - 2e-3)).max(packing.top_ghz),
        slot_ghz,
    );
    for extra_slots in [0.0, 1.0, 2.0, 3.0, 5.0, 8.0, 13.0] {
        let top_ghz = (least_slots + extra_slots) * slot_ghz;
        let mut grown: Vec<f64> = centers
            .iter()
            .map(|center| center * (top_ghz / rough_top_ghz).max(1.0))
            .collect();
        packing.clamp(&widths, top_ghz, &mut grown);
        for threshold in [0.5, 0.25, 0.75] {
            let rounded = onto_slots(problem, &widths, &grown, threshold);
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
    threshold: f64,
) -> Vec<f64> {
    let slot_ghz = problem.terms.slot_ghz;
    let round = |(center, width): (&f64, &f64)| {
        ((center - width / 2.0) / slot_ghz + 1.0 - threshold).floor() * slot_ghz + width / 2.0
    };
    let mut rounded: Vec<f64> = centers.iter().zip(widths).map(round).collect();
    // Two edges right at the threshold may have been rounded different ways.
    separate(problem, widths, 0.0, &mut rounded);
    rounded
}
