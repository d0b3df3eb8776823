//! A first solution. One always exists, since every mode works alone and the band has no end.

use super::packing::Packing;
use super::power::Coupling;
use super::problem::Problem;
use super::slots::{NEAREST, onto_slots};
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::min_by;
use crate::physics::Mode;

/// The widths to try for the most robust modes, over their packed width. Each try is one power control.
const STRETCHES: [f64; 4] = [1.0, 1.5, 2.0, 4.0];
/// At this multiple of its least PSD, a channel tolerates the most interference for what it causes.
const TOLERANT_PSD: f64 = 1.5;

pub(super) fn first(problem: &Problem, budget: &mut Budget) -> Spend<Option<Solution>> {
    let max_psd = problem.rules.max_psd;
    let most_robust = |modes: &Vec<Mode>| {
        min_by(0..modes.len(), |&pick| {
            modes[pick].least_inverse_margin(max_psd)
        })
        .unwrap_or(0) as u8
    };
    let robust: Vec<u8> = problem.modes.iter().map(most_robust).collect();
    let widths = problem.widths(&robust);
    let packing = Packing::new(problem, &widths);
    let packed = packing.spread(&widths, packing.top_ghz);

    let likely = likely_picks(problem, &robust, &packed, budget)?;
    if let Some(solution) = Solution::packed(problem, &likely, budget)? {
        return Ok(Some(solution));
    }
    for stretch in STRETCHES {
        if let Some(solution) =
            Solution::spread(problem, &robust, stretch * packing.top_ghz, budget)?
        {
            return Ok(Some(solution));
        }
    }

    // Interference falls at least as fast as distance grows.
    let tolerant_psd = |channel: usize| {
        let mode = problem.mode(channel, &robust);
        mode.noise
            .best_psd(max_psd)
            .min(TOLERANT_PSD * mode.least_psd())
    };
    let psds = (0..problem.len()).map(tolerant_psd).collect();
    match (
        Solution::stretched(problem, &robust, &packed, psds, budget)?,
        problem.rules.grid.slot_ghz(),
    ) {
        (Some(far), Some(slot_ghz)) => {
            // Rounding shortens no distance by more than a slot, and every distance is at least that.
            let doubled: Vec<f64> = far.centers.iter().map(|center| 2.0 * center).collect();
            let centers = onto_slots(problem, &widths, &doubled, slot_ghz, NEAREST);
            Solution::at(problem, &robust, &centers, far.psds, budget)
        }
        (far, _) => Ok(far),
    }
}

/// The narrowest modes that the SNRs of the packed `robust` ones allow. A packed band causes much
/// the same interference whatever its modes.
fn likely_picks(
    problem: &Problem,
    robust: &[u8],
    packed: &[f64],
    budget: &mut Budget,
) -> Spend<Vec<u8>> {
    let coupling = Coupling::new(problem, robust, packed, budget)?;
    let inverse_margins = coupling.inverse_margins(&coupling.local_psds(budget)?, budget)?;
    let pick = |(channel, modes): (usize, &Vec<Mode>)| {
        let snr = problem.mode(channel, robust).required_snr / inverse_margins[channel];
        modes
            .iter()
            .rposition(|mode| mode.required_snr <= snr)
            .map_or(robust[channel], |pick| pick as u8)
    };
    Ok(problem.modes.iter().enumerate().map(pick).collect())
}
