//! Valid solutions, and how to make one from formats and rough carriers.

use super::packing::{Packing, top_edge};
use super::part::MOST_RELAXED_CHANNELS;
use super::power::{Coupling, Verdict};
use super::problem::Problem;
use super::slots::{onto_slots, slotted};
use crate::budget::{Budget, Spend};
use crate::math::{max, min};

/// Keeps rounding error from pushing a strain over 1.
const SAFE_STRAIN: f64 = 1.0 - 1e-10;

/// The tolerance of quick searches for PSDs: 0.004 dB, or 0.04 dB where each sweep is dear.
fn tolerance(problem: &Problem) -> f64 {
    if problem.len() > MOST_RELAXED_CHANNELS {
        1e-2
    } else {
        1e-3
    }
}

/// A point that meets every constraint of a [`Problem`].
#[derive(Clone, Debug)]
pub(crate) struct Solution {
    /// For each channel, the index of its choice.
    pub picks: Vec<u8>,
    pub centers: Vec<f64>,
    pub psds: Vec<f64>,
    pub top_ghz: f64,
    pub worst_strain: f64,
    /// The terms of eq. 8 that are sums over channels.
    pub own_cost: f64,
}

impl Solution {
    pub fn cost(&self, problem: &Problem) -> f64 {
        problem.terms.spectrum_cost(self.top_ghz)
            + problem.terms.weights.worst_margin * self.worst_strain
            + self.own_cost
    }

    /// The solution at exactly this point, if every channel has its SNR there.
    pub(super) fn at(
        problem: &Problem,
        picks: &[u8],
        centers: &[f64],
        psds: Vec<f64>,
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        Self::with(
            problem,
            &Coupling::new(problem, picks, centers, budget)?,
            picks,
            centers,
            psds,
            budget,
        )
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
        let strains = coupling.strains(&psds, budget)?;
        let own_cost = (0..problem.len())
            .map(|i| {
                problem
                    .terms
                    .own_cost(problem.choice(i, picks), psds[i], strains[i])
            })
            .sum();
        let (top_ghz, worst_strain) = (
            top_edge(&problem.widths(picks), centers),
            max(strains.iter().copied()),
        );
        let is_valid = strains.iter().all(|&strain| strain <= 1.0);
        Ok(is_valid.then(|| Self {
            picks: picks.to_vec(),
            centers: centers.to_vec(),
            psds,
            top_ghz,
            worst_strain,
            own_cost,
        }))
    }

    /// What `members` have of this solution, as one of their own `part` of the problem.
    pub(super) fn restrict(
        &self,
        part: &Problem,
        members: &[usize],
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        let picks: Vec<u8> = members.iter().map(|&channel| self.picks[channel]).collect();
        let (centers, psds): (Vec<f64>, _) = members
            .iter()
            .map(|&channel| (self.centers[channel], self.psds[channel]))
            .unzip();
        Self::at(part, &picks, &centers, psds, budget)
    }

    /// The solution with these formats spread evenly up to `top_ghz`, or packed if they need more.
    pub(super) fn spread(
        problem: &Problem,
        picks: &[u8],
        top_ghz: f64,
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        let widths = problem.widths(picks);
        let packing = Packing::new(problem, &widths);
        let mut centers = packing.spread(&widths, top_ghz.max(packing.top_ghz));
        if problem.terms.slot_ghz > 0.0 {
            centers = onto_slots(problem, &widths, &centers, 0.5);
        }
        Self::with_least_power(problem, picks, &centers, budget)
    }

    /// The solution with these formats and carriers and the least power, if a quick search finds one.
    pub(super) fn with_least_power(
        problem: &Problem,
        picks: &[u8],
        centers: &[f64],
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        let coupling = Coupling::new(problem, picks, centers, budget)?;
        let mut psds = vec![0.0; problem.len()];
        if coupling.raise(&mut psds, 1.0, tolerance(problem), budget)? != Verdict::Fits {
            return Ok(None);
        }
        Self::with(problem, &coupling, picks, centers, psds, budget)
    }

    /// A solution with these formats, near a point that is nearly valid but may be off the slots.
    pub(super) fn near(
        problem: &Problem,
        picks: &[u8],
        centers: &[f64],
        psds: Vec<f64>,
        budget: &mut Budget,
    ) -> Spend<Option<Self>> {
        if problem.terms.slot_ghz > 0.0 {
            return slotted(problem, picks, centers, &psds, budget);
        }
        // An interior point leaves slivers between channels that should touch.
        let widths = problem.widths(picks);
        let packing = Packing::new(problem, &widths);
        if top_edge(&widths, centers) < packing.top_ghz * (1.0 + 1e-4) {
            let mut packed = centers.to_vec();
            packing.clamp(&widths, packing.top_ghz, &mut packed);
            if let Some(solution) = Self::at(problem, picks, &packed, psds.clone(), budget)? {
                return Ok(Some(solution));
            }
        }
        Self::stretched(problem, picks, centers, psds, budget)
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
        let room = |channel: usize, psd: f64| {
            SAFE_STRAIN / coupling.need[channel] - coupling.own_noise(channel, psd)
        };
        // Where there is little interference, a little power mends far more than distance does.
        for (channel, xci) in coupling
            .interference(&psds, budget)?
            .into_iter()
            .enumerate()
        {
            let (psd, lack) = (psds[channel], xci - room(channel, psds[channel]));
            let gain = problem.channels[channel].ase_uw_ghz / psd
                - 2.0 * coupling.sci[channel] * psd * psd;
            if lack > 0.0 && gain > 4.0 * xci.max(lack) {
                psds[channel] = (psd * (1.0 + 1.5 * lack / gain)).min(problem.terms.max_psd);
            }
        }
        let mut stretch: f64 = 1.0;
        for (channel, xci) in coupling
            .interference(&psds, budget)?
            .into_iter()
            .enumerate()
        {
            if room(channel, psds[channel]) <= 0.0 {
                return Ok(None);
            }
            stretch = stretch.max(xci / room(channel, psds[channel]));
        }
        let bottom = min(centers
            .iter()
            .zip(problem.widths(picks))
            .map(|(center, width)| stretch * center - width / 2.0));
        let centers: Vec<f64> = centers
            .iter()
            .map(|center| stretch * center - bottom)
            .collect();
        drop(coupling);
        Self::at(problem, picks, &centers, psds, budget)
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
