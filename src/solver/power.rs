//! PSDs for fixed formats and carriers.
//!
//! A channel's *strain* is its needed SNR over its SNR: the t of eq. 8. The least PSDs that keep
//! every strain under a limit are where a monotone iteration from zero ends, if it ends.

use super::problem::{Channel, Choice, Problem, xci_of_ratio};
use crate::budget::{Budget, Spend};
use crate::math::max;
use crate::physics::gn::best_psd;

/// Eq. 6 with everything but the PSDs multiplied out.
pub(super) struct Coupling<'a> {
    problem: &'a Problem,
    pub need: Vec<f64>,
    pub sci: Vec<f64>,
    /// For each pair: the noise over signal that the neighbour causes, per square of its PSD.
    xci: Vec<f64>,
}

/// How a search for the least PSDs ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Fits,
    /// Proved: no PSDs meet the limit less its tolerance.
    Impossible,
    Undecided,
}

impl<'a> Coupling<'a> {
    pub fn new(
        problem: &'a Problem,
        picks: &[u8],
        centers: &[f64],
        budget: &mut Budget,
    ) -> Spend<Self> {
        let choices: Vec<Choice> = (0..problem.len())
            .map(|channel| *problem.choice(channel, picks))
            .collect();
        let halves: Vec<f64> = choices
            .iter()
            .map(|choice| choice.bandwidth_ghz / 2.0)
            .collect();
        let (need, sci) = choices
            .iter()
            .map(|choice| (choice.need, choice.sci))
            .unzip();
        Self::with(
            problem,
            need,
            sci,
            centers,
            |source, distance| xci_of_ratio(halves[source] / distance),
            budget,
        )
    }

    /// `factor` gives the logarithm of eq. 4 for a source channel at a distance.
    pub fn with(
        problem: &'a Problem,
        need: Vec<f64>,
        sci: Vec<f64>,
        centers: &[f64],
        factor: impl Fn(usize, f64) -> f64,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let mut xci = Vec::with_capacity(problem.neighbour.len());
        for (victim, center) in centers.iter().enumerate() {
            xci.extend(
                problem
                    .neighbours(victim)
                    .map(|(source, mu)| mu * factor(source, (centers[source] - center).abs())),
            );
            budget.spend(20 + 4 * problem.pairs(victim).len())?;
        }
        Ok(Self {
            problem,
            need,
            sci,
            xci,
        })
    }

    /// Cross-channel interference over signal, from the squares of the PSDs.
    fn xci_on(&self, victim: usize, squares: &[f64]) -> f64 {
        let pairs = self.problem.pairs(victim);
        let (factors, last_factors) = self.xci[pairs.clone()].as_chunks::<4>();
        let (sources, last_sources) = self.problem.neighbour[pairs].as_chunks::<4>();
        // Four sums run side by side, where one would wait for each addition.
        let mut sums = [0.0; 4];
        for (factors, sources) in factors.iter().zip(sources) {
            (0..4)
                .for_each(|lane| sums[lane] += factors[lane] * squares[usize::from(sources[lane])]);
        }
        let last: f64 = last_factors
            .iter()
            .zip(last_sources)
            .map(|(factor, &source)| factor * squares[usize::from(source)])
            .sum();
        (sums[0] + sums[1]) + (sums[2] + sums[3]) + last
    }

    fn sweep_work(&self) -> usize {
        self.xci.len() * 2 / 3 + 15 * self.need.len()
    }

    /// Each channel's cross-channel interference over its signal.
    pub fn interference(&self, psds: &[f64], budget: &mut Budget) -> Spend<Vec<f64>> {
        budget.spend(self.sweep_work())?;
        let squares: Vec<f64> = psds.iter().map(|psd| psd * psd).collect();
        Ok((0..psds.len())
            .map(|victim| self.xci_on(victim, &squares))
            .collect())
    }

    /// A channel's noise over signal, without cross-channel interference.
    pub fn own_noise(&self, channel: usize, psd: f64) -> f64 {
        self.problem.channels[channel].ase_uw_ghz / psd
            + self.sci[channel] * psd * psd
            + self.problem.terms.transceiver_noise
    }

    pub fn strains(&self, psds: &[f64], budget: &mut Budget) -> Spend<Vec<f64>> {
        let strain = |(channel, xci): (usize, f64)| {
            self.need[channel] * (self.own_noise(channel, psds[channel]) + xci)
        };
        Ok(self
            .interference(psds, budget)?
            .into_iter()
            .enumerate()
            .map(strain)
            .collect())
    }

    /// Raises `psds` to the least that keep every strain within `limit`, to a relative `tolerance`.
    /// They must start at or below those: from zero, or from the result for a higher limit.
    pub fn raise(
        &self,
        psds: &mut [f64],
        limit: f64,
        tolerance: f64,
        budget: &mut Budget,
    ) -> Spend<Verdict> {
        let terms = &self.problem.terms;
        let mut squares: Vec<f64> = psds.iter().map(|psd| psd * psd).collect();
        // Near the lowest possible limit, the steps shrink like those past a saddle point.
        for _ in 0..(3.0 / tolerance.sqrt()) as usize {
            budget.spend(self.sweep_work())?;
            let mut growth: f64 = 0.0;
            for (channel, psd) in psds.iter_mut().enumerate() {
                let others = terms.transceiver_noise
                    + self.sci[channel] * squares[channel]
                    + self.xci_on(channel, &squares);
                let room = limit * (1.0 - tolerance) / self.need[channel] - others;
                let ase_uw_ghz = self.problem.channels[channel].ase_uw_ghz;
                if room * terms.max_psd < ase_uw_ghz {
                    return Ok(Verdict::Impossible);
                }
                let raised = ase_uw_ghz / room;
                growth = growth.max(1.0 - *psd / raised);
                (*psd, squares[channel]) = (raised, raised * raised);
            }
            // No strain has grown by more than the square of this since its channel was set.
            if growth <= tolerance / 2.0 {
                return Ok(Verdict::Fits);
            }
        }
        Ok(Verdict::Undecided)
    }

    /// Each channel's best PSD if its neighbours had the same one.
    pub fn local_psds(&self, budget: &mut Budget) -> Spend<Vec<f64>> {
        let xci = self.interference(&vec![1.0; self.need.len()], budget)?;
        let best = |(i, channel): (usize, &Channel)| {
            best_psd(
                channel.ase_uw_ghz,
                self.sci[i] + xci[i],
                self.problem.terms.max_psd,
            )
        };
        Ok(self.problem.channels.iter().enumerate().map(best).collect())
    }

    /// Lowers the worst strain by bisection, from `psds` on, to a relative `tolerance`.
    /// `found` hears of each improvement: the PSDs, and a strain that no PSDs can beat.
    pub fn balance(
        &self,
        psds: &[f64],
        tolerance: f64,
        budget: &mut Budget,
        mut found: impl FnMut(&[f64], f64),
    ) -> Spend {
        let lone = |(i, channel): (usize, &Channel)| {
            self.need[i]
                * self.own_noise(
                    i,
                    best_psd(channel.ase_uw_ghz, self.sci[i], self.problem.terms.max_psd),
                )
        };
        let mut proved = max(self.problem.channels.iter().enumerate().map(lone));
        let (mut low, mut high) = (proved, max(self.strains(psds, budget)?));
        let (mut best, mut start) = (psds.to_vec(), vec![0.0; psds.len()]);
        found(&best, proved);
        while high > low * (1.0 + tolerance) {
            let (limit, mut trial) = ((low * high).sqrt(), start.clone());
            let step_tolerance = ((high / low - 1.0) / 16.0).min(0.01);
            match self.raise(&mut trial, limit, step_tolerance, budget)? {
                Verdict::Fits => (high, best, start) = (limit, trial.clone(), trial),
                Verdict::Impossible => {
                    (low, proved) = (limit, proved.max(limit * (1.0 - step_tolerance)))
                }
                Verdict::Undecided => low = limit,
            }
            found(&best, proved);
        }
        Ok(())
    }

    /// What a channel's squared PSD costs the others, who must raise theirs in turn: the adjoint of
    /// [`Self::raise`] for the sum of all log PSDs, to `depth` knock-on effects.
    pub fn harm(&self, psds: &[f64], depth: usize, budget: &mut Budget) -> Spend<Vec<f64>> {
        let mut harm = vec![0.0; psds.len()];
        for _ in 0..depth {
            budget.spend(2 * self.sweep_work())?;
            let mut next = vec![0.0; psds.len()];
            for (victim, (psd, channel)) in psds.iter().zip(&self.problem.channels).enumerate() {
                let weight = (1.0 + 2.0 * harm[victim] * psd * psd) * psd / channel.ase_uw_ghz;
                next[victim] += weight * self.sci[victim];
                for pair in self.problem.pairs(victim) {
                    next[usize::from(self.problem.neighbour[pair])] += weight * self.xci[pair];
                }
            }
            harm = next;
        }
        Ok(harm)
    }
}
