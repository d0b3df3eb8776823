//! A first solution. One always exists, since every choice works alone and the band has no end.

use super::packing::Packing;
use super::power::Coupling;
use super::problem::{Channel, Problem};
use super::slots::onto_slots;
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::min_by;
use crate::physics::gn::best_psd;

pub(super) fn first(problem: &Problem, budget: &mut Budget) -> Spend<Option<Solution>> {
    let most_robust = |channel: &Channel| {
        let strain = |&pick: &usize| problem.lone_strain(channel, &channel.choices[pick]);
        min_by(0..channel.choices.len(), strain).unwrap_or(0) as u8
    };
    let robust: Vec<u8> = problem.channels.iter().map(most_robust).collect();
    let widths = problem.widths(&robust);
    let packing = Packing::new(problem, &widths);
    let packed = packing.spread(&widths, packing.top_ghz);

    if let Some(solution) = Solution::spread(
        problem,
        &likely_picks(problem, &robust, &packed, budget)?,
        0.0,
        budget,
    )? {
        return Ok(Some(solution));
    }
    for stretch in [1.0, 1.5, 2.0, 4.0] {
        if let Some(solution) =
            Solution::spread(problem, &robust, stretch * packing.top_ghz, budget)?
        {
            return Ok(Some(solution));
        }
    }
    // Interference falls at least as fast as distance grows.
    let far = Solution::stretched(
        problem,
        &robust,
        &packed,
        lone_psds(problem, &robust),
        budget,
    )?;
    let Some(far) = far.as_ref().filter(|_| problem.terms.slot_ghz > 0.0) else {
        return Ok(far);
    };
    // Rounding shortens no distance by more than a slot, and every distance is at least that.
    let doubled: Vec<f64> = far.centers.iter().map(|center| 2.0 * center).collect();
    Solution::at(
        problem,
        &robust,
        &onto_slots(problem, &widths, &doubled, 0.5),
        far.psds.clone(),
        budget,
    )
}

/// The narrowest formats that the SNRs of the packed `robust` ones allow. A packed band causes much
/// the same interference whatever its formats.
fn likely_picks(
    problem: &Problem,
    robust: &[u8],
    packed: &[f64],
    budget: &mut Budget,
) -> Spend<Vec<u8>> {
    let coupling = Coupling::new(problem, robust, packed, budget)?;
    let strains = coupling.strains(&coupling.local_psds(budget)?, budget)?;
    let pick = |(index, channel): (usize, &Channel)| {
        let snr = coupling.need[index] / strains[index];
        channel
            .choices
            .iter()
            .rposition(|choice| choice.need <= snr)
            .map_or(robust[index], |pick| pick as u8)
    };
    Ok(problem.channels.iter().enumerate().map(pick).collect())
}

/// PSDs that leave each channel room for some interference, and cause little.
fn lone_psds(problem: &Problem, picks: &[u8]) -> Vec<f64> {
    let psd = |(index, channel): (usize, &Channel)| {
        let choice = problem.choice(index, picks);
        best_psd(channel.ase_uw_ghz, choice.sci, problem.terms.max_psd)
            .min(1.5 * problem.least_psd(channel, choice))
    };
    problem.channels.iter().enumerate().map(psd).collect()
}
