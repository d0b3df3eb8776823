//! PSDs for fixed modes and carriers.
//!
//! The least PSDs that keep every inverse margin under a limit are where fixed-point power control
//! from zero ends, if it ends: each channel in turn takes just the PSD that the others leave it needing.

use super::problem::Problem;
use crate::budget::{Budget, Spend};
use crate::math::max;
use crate::physics::Mode;
use crate::physics::kernel::xci_factor_of_ratio;

/// Power control gives up after this many sweeps over the root of its tolerance. Near the lowest
/// possible limit, its steps shrink like those past a saddle point.
const SWEEPS_AT_UNIT_TOLERANCE: f64 = 3.0;
/// Each step of a bisection is solved to this share of the interval, or to the tolerance below.
const STEP_TOLERANCE_SHARE: f64 = 1.0 / 16.0;
const LOOSEST_STEP_TOLERANCE: f64 = 0.01;

/// Keeps rounding error from pushing a total power over its limit.
const POWER_CLEARANCE: f64 = 1e-12;

/// Eq. 6 with everything but the PSDs multiplied out.
pub(super) struct Coupling<'a> {
    problem: &'a Problem,
    pub modes: Vec<Mode>,
    /// For each pair: the noise that the neighbour causes, per square of its PSD.
    xci: Vec<f64>,
}

/// How power control ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum PowerControl {
    Converged,
    /// Proved: no PSDs meet the limit less its tolerance.
    Infeasible,
    Undecided,
}

impl<'a> Coupling<'a> {
    pub fn new(
        problem: &'a Problem,
        picks: &[u8],
        centers: &[f64],
        budget: &mut Budget,
    ) -> Spend<Self> {
        let modes: Vec<Mode> = (0..problem.len())
            .map(|channel| *problem.mode(channel, picks))
            .collect();
        let half_rates: Vec<f64> = modes
            .iter()
            .map(|mode| mode.symbol_rate_gbd / 2.0)
            .collect();
        let factor = |source: usize, distance_ghz: f64| {
            xci_factor_of_ratio(half_rates[source] / distance_ghz)
        };
        Self::with(problem, modes, centers, factor, budget)
    }

    /// `factor` gives the kernel for a source channel at a distance.
    pub fn with(
        problem: &'a Problem,
        modes: Vec<Mode>,
        centers: &[f64],
        factor: impl Fn(usize, f64) -> f64,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let mut xci = Vec::with_capacity(problem.neighbour.len());
        for (victim, center) in centers.iter().enumerate() {
            let from =
                |(source, mu): (usize, f64)| mu * factor(source, (centers[source] - center).abs());
            xci.extend(problem.neighbours(victim).map(from));
            budget.spend(20 + 4 * problem.pairs(victim).len())?;
        }
        Ok(Self {
            problem,
            modes,
            xci,
        })
    }

    /// Cross-channel interference, from the squares of the PSDs.
    fn xci_on(&self, victim: usize, squares: &[f64]) -> f64 {
        let pairs = self.problem.pairs(victim);
        let (factors, last_factors) = self.xci[pairs.clone()].as_chunks::<4>();
        let (sources, last_sources) = self.problem.neighbour[pairs].as_chunks::<4>();
        // Four sums run side by side, where one would wait for each addition.
        let mut sums = [0.0; 4];
        for (factors, sources) in factors.iter().zip(sources) {
            (0..4).for_each(|k| sums[k] += factors[k] * squares[usize::from(sources[k])]);
        }
        let last = last_factors
            .iter()
            .zip(last_sources)
            .map(|(factor, &source)| factor * squares[usize::from(source)]);
        (sums[0] + sums[1]) + (sums[2] + sums[3]) + last.sum::<f64>()
    }

    fn sweep_work(&self) -> usize {
        self.xci.len() * 2 / 3 + 15 * self.modes.len() + 10 * self.problem.power_limits.len()
    }

    /// Each channel's cross-channel interference.
    pub fn interference(&self, psds: &[f64], budget: &mut Budget) -> Spend<Vec<f64>> {
        budget.spend(self.sweep_work())?;
        let squares: Vec<f64> = psds.iter().map(|psd| psd * psd).collect();
        Ok((0..psds.len())
            .map(|victim| self.xci_on(victim, &squares))
            .collect())
    }

    pub fn inverse_margins(&self, psds: &[f64], budget: &mut Budget) -> Spend<Vec<f64>> {
        let xci = self.interference(psds, budget)?;
        Ok((0..psds.len())
            .map(|channel| self.modes[channel].inverse_margin(psds[channel], xci[channel]))
            .collect())
    }

    /// The channels whose PSDs are set, with those.
    fn pins(&self) -> impl Iterator<Item = (usize, f64)> {
        (0..self.modes.len())
            .filter_map(|channel| Some((channel, self.problem.pinned_psd(channel)?)))
    }

    /// Whether each of them has its own in `psds`.
    pub fn keeps_pins(&self, psds: &[f64]) -> bool {
        self.pins().all(|(channel, psd)| psds[channel] == psd)
    }

    pub fn max_psd(&self) -> f64 {
        self.problem.rules.max_psd
    }

    pub fn is_within_power_limits(&self, psds: &[f64]) -> bool {
        self.problem
            .power_limits
            .iter()
            .all(|limit| limit.usage(&self.modes, psds) <= 1.0)
    }

    /// Lowers the PSDs on each fibre with too much power, all by the same factor.
    pub fn keep_power_limits(&self, psds: &mut [f64]) {
        for limit in &self.problem.power_limits {
            let usage = limit.usage(&self.modes, psds) * (1.0 + POWER_CLEARANCE);
            if usage > 1.0 {
                let free = limit
                    .channels
                    .iter()
                    .filter(|&&channel| self.problem.pinned_psd(channel).is_none());
                free.for_each(|&channel| psds[channel] /= usage);
            }
        }
    }

    /// Raises `psds` to the least that keep every inverse margin within `limit`, to a relative
    /// `tolerance`. They must start at or below those: from zero, or from the result for a higher limit.
    pub fn control_power(
        &self,
        psds: &mut [f64],
        limit: f64,
        tolerance: f64,
        budget: &mut Budget,
    ) -> Spend<PowerControl> {
        self.control_some(psds, |_| true, limit, tolerance, budget)
    }

    /// Like [`Self::control_power`] for the channels that are `controlled`. The others keep their PSDs.
    pub fn control_some(
        &self,
        psds: &mut [f64],
        controlled: impl Fn(usize) -> bool,
        limit: f64,
        tolerance: f64,
        budget: &mut Budget,
    ) -> Spend<PowerControl> {
        let tolerable = |mode: &Mode| mode.tolerable_line_noise(limit * (1.0 - tolerance));
        let mut tolerable: Vec<f64> = self.modes.iter().map(tolerable).collect();
        for (channel, psd) in self.pins() {
            psds[channel] = psd;
            tolerable[channel] = self.modes[channel].tolerable_line_noise(limit);
        }
        let mut squares: Vec<f64> = psds.iter().map(|psd| psd * psd).collect();
        for _ in 0..(SWEEPS_AT_UNIT_TOLERANCE / tolerance.sqrt()) as usize {
            budget.spend(self.sweep_work())?;
            let mut growth: f64 = 0.0;
            for (channel, (psd, Mode { noise, .. })) in psds.iter_mut().zip(&self.modes).enumerate()
            {
                if !controlled(channel) {
                    continue;
                }
                let interference =
                    noise.nonlinear * squares[channel] + self.xci_on(channel, &squares);
                let room = tolerable[channel] - interference;
                let pinned = self.problem.pinned_psd(channel);
                if room * pinned.unwrap_or(self.max_psd()) < noise.ase_uw_ghz {
                    return Ok(PowerControl::Infeasible);
                } else if pinned.is_some() {
                    continue;
                }
                let needed = noise.ase_uw_ghz / room;
                growth = growth.max(1.0 - *psd / needed);
                *psd = needed;
                squares[channel] = needed * needed;
            }
            if !self.is_within_power_limits(psds) {
                return Ok(PowerControl::Infeasible);
            }
            // No inverse margin has grown by more than the square of this since its channel was set.
            if growth <= tolerance / 2.0 {
                return Ok(PowerControl::Converged);
            }
        }
        Ok(PowerControl::Undecided)
    }

    /// Each channel's best PSD if its neighbours had the same one, as far as the amplifiers allow.
    pub fn local_psds(&self, budget: &mut Budget) -> Spend<Vec<f64>> {
        let xci = self.interference(&vec![1.0; self.modes.len()], budget)?;
        let best = |(mode, xci): (&Mode, f64)| {
            mode.noise
                .with_more_interference(xci)
                .best_psd(self.max_psd())
        };
        let mut psds: Vec<f64> = self.modes.iter().zip(xci).map(best).collect();
        self.pins().for_each(|(channel, psd)| psds[channel] = psd);
        self.keep_power_limits(&mut psds);
        Ok(psds)
    }

    /// Lowers the worst inverse margin by bisection, to a relative `tolerance`, from `psds` that
    /// keep the power limits.
    /// `found` hears of each improvement: the PSDs, and a bound that no PSDs can beat.
    pub fn balance(
        &self,
        psds: &[f64],
        tolerance: f64,
        budget: &mut Budget,
        mut found: impl FnMut(&[f64], f64),
    ) -> Spend {
        let mut bound = max(self
            .modes
            .iter()
            .map(|mode| mode.least_inverse_margin(self.max_psd())));
        let (mut low, mut high) = (bound, max(self.inverse_margins(psds, budget)?));
        let mut best = psds.to_vec();
        let mut start = vec![0.0; psds.len()];
        found(&best, bound);
        while high > low * (1.0 + tolerance) {
            let limit = (low * high).sqrt();
            let step_tolerance =
                ((high / low - 1.0) * STEP_TOLERANCE_SHARE).min(LOOSEST_STEP_TOLERANCE);
            let mut trial = start.clone();
            match self.control_power(&mut trial, limit, step_tolerance, budget)? {
                PowerControl::Converged => {
                    high = limit;
                    best.clone_from(&trial);
                    start = trial;
                }
                PowerControl::Infeasible => {
                    low = limit * (1.0 - step_tolerance);
                    bound = bound.max(low);
                }
                PowerControl::Undecided => low = limit,
            }
            found(&best, bound);
        }
        Ok(())
    }

    /// What a unit of each channel's squared PSD costs, where a unit of each one's noise costs its dual.
    fn square_prices(
        &self,
        noise_duals: impl Iterator<Item = f64>,
        budget: &mut Budget,
    ) -> Spend<Vec<f64>> {
        budget.spend(2 * self.sweep_work())?;
        let mut prices = vec![0.0; self.modes.len()];
        for (victim, dual) in noise_duals.enumerate() {
            prices[victim] += dual * self.modes[victim].noise.nonlinear;
            let xcis = &self.xci[self.problem.pairs(victim)];
            for (xci, source) in xcis.iter().zip(self.problem.others(victim)) {
                prices[source] += dual * xci;
            }
        }
        Ok(prices)
    }

    /// Takes `start` by `depth` knock-on effects toward the duals of the best worst margin, up to a
    /// factor: a channel answers noise with power, which the others have as noise in turn.
    pub fn noise_duals(
        &self,
        psds: &[f64],
        start: &[f64],
        depth: usize,
        budget: &mut Budget,
    ) -> Spend<Vec<f64>> {
        let mut duals = start.to_vec();
        for _ in 0..depth {
            let prices = self.square_prices(duals.into_iter(), budget)?;
            let dual = |i: usize| {
                2.0 * prices[i] * psds[i] * psds[i] * psds[i] / self.modes[i].noise.ase_uw_ghz
            };
            duals = (0..psds.len()).map(dual).collect();
        }
        Ok(duals)
    }

    /// The sensitivity of the sum of all log PSDs to each channel's squared PSD, as the others must
    /// raise theirs in turn: the adjoint of [`Self::control_power`], to `depth` knock-on effects.
    pub fn sensitivities(
        &self,
        psds: &[f64],
        depth: usize,
        budget: &mut Budget,
    ) -> Spend<Vec<f64>> {
        let mut sensitivities = vec![0.0; psds.len()];
        for _ in 0..depth {
            let per_noise = |i: usize| {
                (1.0 + 2.0 * sensitivities[i] * psds[i] * psds[i]) * psds[i]
                    / self.modes[i].noise.ase_uw_ghz
            };
            sensitivities = self.square_prices((0..psds.len()).map(per_noise), budget)?;
        }
        Ok(sensitivities)
    }
}
