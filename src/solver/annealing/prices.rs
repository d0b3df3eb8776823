//! What interference and width should cost, in the objective's units.

use crate::budget::{Budget, Spend};
use crate::physics::kernel::xci_factor_of_ratio;
use crate::solver::problem::Problem;
use crate::solver::relaxation::{ChannelPoint, Relaxation};

pub(super) struct Prices {
    /// For each pair: the XCI per unit of the source's strength, taken as the same both ways.
    kernel: Vec<f64>,
    /// Each channel's strength as a source: b·G².
    pub strengths: Vec<f64>,
    /// ν: the cost of a unit of each channel's line noise.
    pub noise_duals: Vec<f64>,
    /// The cost of a GHz of each channel's width, at the root.
    pub width_duals: Vec<f64>,
    /// The usual cost of the width between two modes, among the channels that the top hangs on.
    pub step_cost: f64,
    /// The cost of all line noise at the root, and so of a unit of log SNR on every channel.
    pub noise_cost: f64,
}

impl Prices {
    /// From the last solve of `root`.
    pub fn new(problem: &Problem, root: &Relaxation, budget: &mut Budget) -> Spend<Self> {
        let channels = root.channels();
        let width_duals: Vec<f64> = (0..problem.len())
            .map(|channel| root.width_dual(channel))
            .collect();
        let step_cost = |channel: usize| {
            let (modes, weights) = (&problem.modes[channel], root.weights(channel));
            let steps = modes.windows(2).zip(weights.windows(2));
            let step_ghz = steps.map(|(modes, weights)| {
                (modes[0].occupied_ghz - modes[1].occupied_ghz) * (weights[0] + weights[1]) / 2.0
            });
            width_duals[channel] * step_ghz.sum::<f64>()
        };
        let weighted_costs =
            (0..problem.len()).map(|channel| width_duals[channel] * step_cost(channel));
        let mut prices = Self {
            kernel: vec![0.0; problem.neighbour.len()],
            strengths: vec![0.0; problem.len()],
            noise_duals: vec![0.0; problem.len()],
            step_cost: weighted_costs.sum::<f64>() / width_duals.iter().sum::<f64>(),
            width_duals,
            noise_cost: noise_cost(&channels),
        };
        prices.learn(problem, &channels, 1.0, budget)?;
        Ok(prices)
    }

    /// Moves the share `weight` of the way to `channels`, of whose duals only the proportions count.
    pub fn learn(
        &mut self,
        problem: &Problem,
        channels: &[ChannelPoint],
        weight: f64,
        budget: &mut Budget,
    ) -> Spend {
        budget.spend(8 * self.kernel.len() + 20 * problem.len())?;
        let scale = self.noise_cost / noise_cost(channels);
        if !scale.is_finite() {
            return Ok(());
        }
        let approach = |mean: &mut f64, value: f64| *mean += weight * (value - *mean);
        for (index, own) in channels.iter().enumerate() {
            approach(
                &mut self.strengths[index],
                own.symbol_rate_gbd * own.psd * own.psd,
            );
            approach(&mut self.noise_duals[index], scale * own.noise_dual);
            for (kernel, (other, mu)) in self.kernel[problem.pairs(index)]
                .iter_mut()
                .zip(problem.neighbours(index))
            {
                let other = &channels[other];
                let rate_gbd = (own.symbol_rate_gbd + other.symbol_rate_gbd) / 2.0;
                let ratio = rate_gbd / 2.0 / (own.center_ghz - other.center_ghz).abs();
                approach(kernel, mu * xci_factor_of_ratio(ratio) / rate_gbd);
            }
        }
        Ok(())
    }

    /// A channel's neighbours, each with their kernel.
    pub fn neighbours<'a>(
        &'a self,
        problem: &'a Problem,
        channel: usize,
    ) -> impl Iterator<Item = (usize, f64)> {
        let kernels = self.kernel[problem.pairs(channel)].iter().copied();
        problem.others(channel).zip(kernels)
    }
}

fn noise_cost(channels: &[ChannelPoint]) -> f64 {
    channels
        .iter()
        .map(|channel| channel.noise_dual * channel.line_noise)
        .sum()
}
