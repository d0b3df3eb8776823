//! Makes a valid solution of a point that is nearly one.

use super::packing::{Packing, top_edge};
use super::power::Coupling;
use super::problem::Problem;
use super::slots::{NEAREST, onto_slots};
use super::solution::{SAFE_INVERSE_MARGIN, Solution};
use crate::budget::{Budget, Spend};
use crate::math::{min, min_by, steps_to_cover};
use crate::physics::Mode;

/// An interior point this close to the packed width only has slivers between channels that should touch.
const SLIVERS: f64 = 1e-4;
/// A lack of SNR is mended by power where that acts this many times as strongly as the interference
/// it causes in turn. The step is then lengthened by the factor below, for the curvature.
const POWER_ADVANTAGE: f64 = 4.0;
const POWER_OVERSHOOT: f64 = 1.5;
/// Each threshold gives the spare slots to other neighbours.
const THRESHOLDS: [f64; 3] = [NEAREST, 0.25, 0.75];
/// Other PSDs may save a slot that the point reaches into by less than this share of its width.
const RECOVERABLE: f64 = 2e-3;
/// The extra slots to try. The steps grow, since a plan that needs many is unlikely to be the best.
const EXTRA_SLOTS: [f64; 7] = [0.0, 1.0, 2.0, 3.0, 5.0, 8.0, 13.0];

impl Solution {
    /// A solution with these modes, near a point that is nearly valid but may be off the slots.
    pub(super) fn near(
        problem: &Problem,
        picks: &[u8],
        centers: &[f64],
        psds: Vec<f64>,
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        if let Some(slot_ghz) = problem.rules.grid.slot_ghz() {
            return slotted(problem, picks, centers, &psds, slot_ghz, budget);
        }
        let widths = problem.widths(picks);
        let packing = Packing::new(problem, &widths);
        if !problem.windows.is_empty() {
            // Nothing can be stretched between windows. The relaxation has left a little SNR instead.
            let mut inside = centers.to_vec();
            packing.clamp(
                &widths,
                top_edge(&widths, centers).max(packing.top_ghz),
                &mut inside,
            );
            return match Self::at(problem, picks, &inside, psds, budget)? {
                None => Self::with_least_power(problem, picks, &inside, budget),
                solution => Ok(solution),
            };
        }
        if top_edge(&widths, centers) < packing.top_ghz * (1.0 + SLIVERS) {
            let mut packed = centers.to_vec();
            packing.clamp(&widths, packing.top_ghz, &mut packed);
            if let Some(solution) = Self::at(problem, picks, &packed, psds.clone(), budget)? {
                return Ok(Some(solution));
            }
        }
        let stretched = Self::stretched(problem, picks, centers, psds, budget)?;
        if stretched.is_none() && !problem.power_limits.is_empty() {
            return Self::with_least_power(problem, picks, centers, budget);
        }
        Ok(stretched)
    }

    /// Moves all carriers apart by the factor that makes up for any lack of SNR. Ignores slots.
    pub(super) fn stretched(
        problem: &Problem,
        picks: &[u8],
        centers: &[f64],
        mut psds: Vec<f64>,
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        let coupling = Coupling::new(problem, picks, centers, budget)?;
        let room_for_xci = |mode: &Mode, psd: f64| {
            mode.tolerable_line_noise(SAFE_INVERSE_MARGIN) - mode.noise.at(psd).line()
        };

        // Where there is little interference, a little power mends far more than distance does.
        for (channel, xci) in coupling
            .interference(&psds, budget)?
            .into_iter()
            .enumerate()
        {
            let (mode, psd) = (&coupling.modes[channel], psds[channel]);
            let lack = xci - room_for_xci(mode, psd);
            let relief = -mode.noise.at(psd).log_psd_derivative();
            if lack > 0.0
                && problem.pinned_psd(channel).is_none()
                && relief > POWER_ADVANTAGE * xci.max(lack)
            {
                psds[channel] =
                    (psd * (1.0 + POWER_OVERSHOOT * lack / relief)).min(problem.rules.max_psd);
            }
        }
        coupling.keep_power_limits(&mut psds);
        let mut stretch: f64 = 1.0;
        for (channel, xci) in coupling
            .interference(&psds, budget)?
            .into_iter()
            .enumerate()
        {
            let room = room_for_xci(&coupling.modes[channel], psds[channel]);
            if room <= 0.0 {
                return Ok(None);
            }
            stretch = stretch.max(xci / room);
        }
        drop(coupling);
        let bottoms = centers
            .iter()
            .zip(problem.widths(picks))
            .map(|(center, width)| stretch * center - width / 2.0);
        let bottom = min(bottoms);
        let centers: Vec<f64> = centers
            .iter()
            .map(|center| stretch * center - bottom)
            .collect();
        Self::at(problem, picks, &centers, psds, budget)
    }
}

/// Rounds the carriers of a nearly valid point to slots, and adds slots until there are valid PSDs.
fn slotted(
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
