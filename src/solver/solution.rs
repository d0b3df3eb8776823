//! Valid solutions, and how to make one from modes and rough carriers.

use super::MOST_DENSE_CHANNELS;
use super::objective::Totals;
use super::packing::{Packing, top_edge};
use super::power::{Coupling, PowerControl};
use super::problem::Problem;
use super::slots::{NEAREST, onto_slots};
use crate::budget::{Budget, Spend};
use crate::math::max;
use crate::physics::Range;

/// Keeps rounding error from pushing an inverse margin over 1.
pub(super) const SAFE_INVERSE_MARGIN: f64 = 1.0 - 1e-10;

/// The tolerance of quick searches for PSDs: 0.004 dB, or 0.04 dB where each sweep is dear.
fn tolerance(problem: &Problem) -> f64 {
    if problem.len() > MOST_DENSE_CHANNELS {
        1e-2
    } else {
        1e-3
    }
}

/// A point that meets every constraint of a [`Problem`].
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    pub picks: Vec<u8>,
    pub centers: Vec<f64>,
    pub psds: Vec<f64>,
    pub totals: Totals,
}

impl Solution {
    pub fn cost(&self, problem: &Problem) -> f64 {
        problem.rules.objective.cost(self.totals)
    }

    /// The solution at exactly this point, if it is valid.
    pub(super) fn at(
        problem: &Problem,
        picks: &[u8],
        centers: &[f64],
        psds: Vec<f64>,
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        let coupling = Coupling::new(problem, picks, centers, budget)?;
        Self::with(problem, &coupling, picks, centers, psds, budget)
    }

    /// Like [`Self::at`], with the point's coupling at hand.
    fn with(
        problem: &Problem,
        coupling: &Coupling,
        picks: &[u8],
        centers: &[f64],
        psds: Vec<f64>,
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        let inverse_margins = coupling.inverse_margins(&psds, budget)?;
        let has_snr = inverse_margins
            .iter()
            .all(|&inverse_margin| inverse_margin <= 1.0);
        let keeps_windows = problem.windows.iter().enumerate().all(|(i, window)| {
            window.holds(Range::around(centers[i], coupling.modes[i].occupied_ghz))
        });
        let keeps_psds = coupling.keeps_pins(&psds) && coupling.is_within_power_limits(&psds);
        if !(has_snr && keeps_windows && keeps_psds) {
            return Ok(None);
        }
        let cost = |i: usize| {
            problem
                .rules
                .objective
                .channel_cost(&coupling.modes[i], psds[i], inverse_margins[i])
        };
        let totals = Totals {
            top_ghz: top_edge(&problem.widths(picks), centers),
            worst_inverse_margin: max(inverse_margins.iter().copied()),
            channel_costs: (0..problem.len()).map(cost).sum(),
        };
        Ok(Some(Self {
            picks: picks.to_vec(),
            centers: centers.to_vec(),
            psds,
            totals,
        }))
    }

    /// What `members` have of this solution, as one of the problem `restricted` to them.
    pub(super) fn restrict(
        &self,
        restricted: &Problem,
        members: &[usize],
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        let picks: Vec<u8> = members.iter().map(|&channel| self.picks[channel]).collect();
        let centers: Vec<f64> = members
            .iter()
            .map(|&channel| self.centers[channel])
            .collect();
        let psds = members.iter().map(|&channel| self.psds[channel]).collect();
        Self::at(restricted, &picks, &centers, psds, budget)
    }

    /// The solution with these modes in the least width that they fit.
    pub(super) fn packed(
        problem: &Problem,
        picks: &[u8],
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        Self::spread(problem, picks, 0.0, budget)
    }

    /// The solution with these modes spread evenly up to `top_ghz`, or packed if they need more.
    pub(super) fn spread(
        problem: &Problem,
        picks: &[u8],
        top_ghz: f64,
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        let widths = problem.widths(picks);
        let packing = Packing::new(problem, &widths);
        if packing.overflows(&widths) {
            return Ok(None);
        }
        let mut centers = packing.spread(&widths, top_ghz.max(packing.top_ghz));
        if let Some(slot_ghz) = problem.rules.grid.slot_ghz() {
            centers = onto_slots(problem, &widths, &centers, slot_ghz, NEAREST);
        }
        Self::with_least_power(problem, picks, &centers, budget)
    }

    /// The solution with these modes and carriers and the least power, if a quick search finds one.
    pub(super) fn with_least_power(
        problem: &Problem,
        picks: &[u8],
        centers: &[f64],
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        let coupling = Coupling::new(problem, picks, centers, budget)?;
        let mut psds = vec![0.0; problem.len()];
        if coupling.control_power(&mut psds, 1.0, tolerance(problem), budget)?
            != PowerControl::Converged
        {
            return Ok(None);
        }
        Self::with(problem, &coupling, picks, centers, psds, budget)
    }

    /// The solution with each channel in the cheapest mode that works in the spectrum it holds.
    pub(super) fn with_cheaper_modes(&self, problem: &Problem, budget: &mut Budget) -> Spend<Self> {
        let mut best = self.clone();
        for (channel, modes) in problem.modes.iter().enumerate() {
            for (pick, mode) in modes.iter().enumerate() {
                let present = problem.mode(channel, &best.picks);
                if mode.cost >= present.cost || mode.occupied_ghz > present.occupied_ghz {
                    continue;
                }
                let (mut picks, mut centers) = (best.picks.clone(), best.centers.clone());
                picks[channel] = pick as u8;
                // Its bottom edge stays, so that it stays on its slots.
                centers[channel] -= (present.occupied_ghz - mode.occupied_ghz) / 2.0;
                let cheaper = Self::with_least_power(problem, &picks, &centers, budget)?;
                best = cheaper
                    .filter(|cheaper| cheaper.cost(problem) < best.cost(problem))
                    .unwrap_or(best);
            }
        }
        Ok(best)
    }

    /// Tunes the PSDs alone for the objective. The result is no worse.
    pub(super) fn with_better_margins(
        &self,
        problem: &Problem,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let coupling = Coupling::new(problem, &self.picks, &self.centers, budget)?;
        let mut candidates: Vec<Vec<f64>> = Vec::new();
        coupling.balance(&self.psds, tolerance(problem), budget, |psds, _| {
            if candidates.last().is_none_or(|last| last != psds) {
                candidates.push(psds.to_vec());
            }
        })?;
        let mut best = self.clone();
        for psds in candidates {
            let tuned = Self::with(problem, &coupling, &self.picks, &self.centers, psds, budget)?;
            best = tuned
                .filter(|tuned| tuned.cost(problem) < best.cost(problem))
                .unwrap_or(best);
        }
        Ok(best)
    }
}
