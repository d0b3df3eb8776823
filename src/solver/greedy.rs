//! A heuristic that takes time in proportion to the number of interfering pairs.
//!
//! From the widest formats on, it narrows the channels that the plan's width hangs on, cheapest in
//! interference first, and then bisects that sequence for the last step that is still valid. Each
//! round prices interference from the round before.

use super::packing::{Packing, criticality};
use super::power::Coupling;
use super::problem::{Choice, Problem};
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::{max, min};

pub(super) struct Greedy {
    /// The cross-channel interference over signal that each channel should expect.
    xci: Vec<f64>,
    /// What each channel's bandwidth times squared PSD costs the others.
    price: Vec<f64>,
    rounds: usize,
}

impl Greedy {
    pub fn new(problem: &Problem) -> Self {
        Self { xci: vec![0.0; problem.len()], price: vec![0.0; problem.len()], rounds: 0 }
    }

    /// Learns from the solution of the `last` round, and makes another.
    pub fn round(&mut self, problem: &Problem, last: &Solution, budget: &mut Budget) -> Spend<Solution> {
        self.learn(problem, last, budget)?;
        let steps = self.narrowing_steps(problem, budget)?;
        let picks_after = |count: usize| {
            let mut picks = vec![0; problem.len()];
            steps[..count].iter().for_each(|&channel| picks[channel] += 1);
            picks
        };
        let (mut best, mut valid, mut invalid) = (None, 0, steps.len() + 1);
        while valid < invalid {
            let count = (valid + invalid) / 2;
            match Solution::spread(problem, &picks_after(count), 0.0, budget)? {
                Some(solution) => (best, valid) = (Some(solution), count + 1),
                None => invalid = count,
            }
        }
        let mut best = best.unwrap_or_else(|| last.clone());
        // The first step that fails may still pay with some guard band.
        if invalid <= steps.len() {
            let picks = picks_after(invalid);
            let (mut low_ghz, mut high_ghz) = (Packing::new(problem, &problem.widths(&picks)).top_ghz, best.top_ghz);
            while high_ghz > low_ghz * 1.005 {
                let top_ghz = (low_ghz * high_ghz).sqrt();
                match Solution::spread(problem, &picks, top_ghz, budget)? {
                    Some(solution) => (best, high_ghz) = (solution, top_ghz),
                    None => low_ghz = top_ghz,
                }
            }
        }
        Ok(best)
    }

    fn learn(&mut self, problem: &Problem, last: &Solution, budget: &mut Budget) -> Spend {
        let coupling = Coupling::new(problem, &last.picks, &last.centers, budget)?;
        let xci = coupling.interference(&last.psds, budget)?;
        let harm = coupling.harm(&last.psds, 8, budget)?;
        let total: f64 = harm.iter().zip(&last.psds).map(|(harm, psd)| harm * psd * psd).sum();
        // The first solution is far from the limit, so the second replaces what it taught.
        let weight = 1.0 / self.rounds.clamp(1, 4) as f64;
        self.rounds += 1;
        for channel in 0..problem.len() {
            let price = harm[channel] / total.max(1e-300) / problem.choice(channel, &last.picks).bandwidth_ghz;
            self.xci[channel] += weight * (xci[channel] - self.xci[channel]);
            self.price[channel] += weight * (price - self.price[channel]);
        }
        Ok(())
    }

    /// The channels to narrow by one format, in turn.
    fn narrowing_steps(&self, problem: &Problem, budget: &mut Budget) -> Spend<Vec<usize>> {
        let mut picks = vec![0; problem.len()];
        let mut widths = problem.widths(&picks);
        let mut gains: Vec<f64> = (0..problem.len()).map(|channel| self.gain(problem, channel, 0)).collect();
        let (mut steps, batch) = (Vec::new(), problem.len().div_ceil(64));
        loop {
            budget.spend(40 * problem.order.len() + 40 * problem.len())?;
            let softness_ghz = widths.iter().sum::<f64>() / widths.len() as f64 / 8.0;
            let critical = criticality(problem, &widths, softness_ghz);
            let mut scored: Vec<(f64, usize)> =
                (0..problem.len()).map(|channel| (gains[channel] * critical[channel], channel)).collect();
            scored.retain(|&(score, channel)| score > 0.0 && critical[channel] > 1e-3);
            if scored.is_empty() {
                return Ok(steps);
            }
            scored.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            for &(_, channel) in scored.iter().take(batch).filter(|(score, _)| *score > scored[0].0 / 4.0) {
                picks[channel] += 1;
                widths[channel] = problem.choice(channel, &picks).width_ghz;
                gains[channel] = self.gain(problem, channel, picks[channel].into());
                steps.push(channel);
            }
        }
    }

    /// The width saved by the step from `pick`, per interference added; 0 if there is no step.
    fn gain(&self, problem: &Problem, channel: usize, pick: usize) -> f64 {
        let [wide, narrow, ..] = &problem.channels[channel].choices[pick..] else { return 0.0 };
        let added = self.cost(problem, channel, narrow) - self.cost(problem, channel, wide);
        (wide.width_ghz - narrow.width_ghz + 1e-3 * wide.width_ghz) / added.max(1e-100)
    }

    fn cost(&self, problem: &Problem, channel: usize, choice: &Choice) -> f64 {
        let others = choice.need * (self.xci[channel] + problem.terms.transceiver_noise);
        let least_psd = choice.need * problem.channels[channel].ase_uw_ghz;
        let (mut psd, mut taken) = (0.0, 0.0);
        for _ in 0..6 {
            taken = others + choice.need * choice.sci * psd * psd;
            psd = least_psd / (1.0 - taken).max(0.2);
        }
        // Where the expected interference leaves no room, the cost goes on rising steeply.
        let excess = min([1e6, max([1.0, taken / 0.8, psd / problem.terms.max_psd])]);
        self.price[channel] * choice.bandwidth_ghz * (psd * excess * excess).powi(2)
    }
}
