//! A first solution. Every mode works alone and the band has no end, so one exists unless the
//! amplifiers lack the power.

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
    let psds = tolerant_psds(problem, &robust);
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

/// PSDs that leave each channel room for some interference, and cause little.
fn tolerant_psds(problem: &Problem, picks: &[u8]) -> Vec<f64> {
    let modes: Vec<Mode> = (0..problem.len())
        .map(|channel| *problem.mode(channel, picks))
        .collect();
    let least_psds: Vec<f64> = modes.iter().map(Mode::least_psd).collect();
    let mut factors = vec![TOLERANT_PSD; problem.len()];
    for limit in &problem.power_limits {
        let affordable = 1.0 / limit.usage(&modes, &least_psds);
        limit
            .channels
            .iter()
            .for_each(|&channel| factors[channel] = factors[channel].min(affordable));
    }
    let psd = |channel: usize| {
        let mode = &modes[channel];
        let best = mode.noise.best_psd(problem.rules.max_psd);
        let tolerant = best.min(factors[channel] * mode.least_psd());
        problem.pinned_psd(channel).unwrap_or(tolerant)
    };
    (0..problem.len()).map(psd).collect()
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
    let psds = coupling.local_psds(budget)?;
    let xci = coupling.interference(&psds, budget)?;
    let pick = |(channel, modes): (usize, &Vec<Mode>)| {
        let line_noise = coupling.modes[channel]
            .noise
            .at(psds[channel])
            .with_xci(xci[channel])
            .line();
        let works = |mode: &Mode| mode.inverse_margin_with(line_noise) <= 1.0;
        modes
            .iter()
            .rposition(works)
            .map_or(robust[channel], |pick| pick as u8)
    };
    Ok(problem.modes.iter().enumerate().map(pick).collect())
}
