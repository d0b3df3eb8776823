//! The nonlinear terms of the convex form at a point, and their gradient.

use super::formulation::{
    Features, Formulation, LOG_PSD, LOG_REQUIRED_SNR, LOG_SCI, LOG_SYMBOL_RATE, Point, add_scaled,
};
use crate::math::{exp, ln};
use crate::physics::kernel::Xci;
use crate::physics::{Noise, RouteNoise, power_mw};
use crate::solver::domain::PickSet;

/// One channel at a point.
#[derive(Clone, Copy, Default)]
pub(super) struct ChannelState {
    pub features: Features,
    /// Without cross-channel interference.
    pub noise: Noise,
    /// 1/N.
    pub snr: f64,
    /// h.
    pub log_inverse_margin: f64,
    /// The channel's terms in the objective.
    pub power_cost: f64,
    pub margin_cost: f64,
    half_rate_gbd: f64,
    psd_squared: f64,
}

impl ChannelState {
    /// The gradient of h in the channel's own features.
    pub fn own_gradient(&self) -> Features {
        [
            self.noise.log_psd_derivative() * self.snr,
            0.0,
            1.0,
            self.noise.sci * self.snr,
        ]
    }
}

/// The interference from a source on one victim.
#[derive(Clone, Copy, Default)]
pub(super) struct Pair {
    /// Its derivatives are in ln(symbol rate / distance).
    pub xci: Xci,
    /// One over the source's carrier less the victim's.
    pub inverse_distance: f64,
}

#[derive(Default)]
pub(super) struct Evaluation {
    pub channels: Vec<ChannelState>,
    /// w: each channel's combined width.
    pub widths: Vec<f64>,
    /// In the problem's order of pairs, with each channel as the source.
    pub pairs: Vec<Pair>,
    /// N: all the noise on each channel.
    noise_sums: Vec<f64>,
}

impl Evaluation {
    /// Sets the features and widths from the point's log PSDs and weights.
    pub fn combine(&mut self, form: &Formulation, domain: &[PickSet], point: &Point) {
        self.channels.resize(form.len(), ChannelState::default());
        self.widths.resize(form.len(), 0.0);
        for channel in 0..form.len() {
            let mut features = [point.log_psds[channel], 0.0, 0.0, 0.0];
            let mut width_ghz = 0.0;
            for index in form.allowed(channel, domain) {
                let (weight, column) = (point.weights[index], &form.columns[index]);
                features = add_scaled(features, weight, &column.features);
                width_ghz += weight * column.width_ghz;
            }
            self.channels[channel].features = features;
            self.widths[channel] = width_ghz;
        }
    }

    /// Evaluates eqs. 1 to 6 for the combined features, with channels at `centers`.
    pub fn evaluate(&mut self, form: &Formulation, centers: &[f64]) {
        let problem = form.problem;
        let weights = &problem.rules.objective.weights;
        self.noise_sums.clear();
        for (state, modes) in self.channels.iter_mut().zip(&problem.modes) {
            let psd = exp(state.features[LOG_PSD]);
            let symbol_rate_gbd = exp(state.features[LOG_SYMBOL_RATE]);
            let has_sci = modes[0].noise.nonlinear > 0.0;
            let nonlinear = if has_sci {
                exp(state.features[LOG_SCI])
            } else {
                0.0
            };
            state.noise = RouteNoise {
                nonlinear,
                ..modes[0].noise
            }
            .at(psd);
            state.power_cost = weights.power * power_mw(psd, symbol_rate_gbd);
            state.psd_squared = psd * psd;
            state.half_rate_gbd = symbol_rate_gbd / 2.0;
            self.noise_sums.push(state.noise.total());
        }
        self.pairs.resize(problem.neighbour.len(), Pair::default());
        for (source, state) in self.channels.iter().enumerate() {
            for (pair, (victim, mu)) in self.pairs[problem.pairs(source)]
                .iter_mut()
                .zip(problem.neighbours(source))
            {
                let inverse_distance = 1.0 / (centers[source] - centers[victim]);
                let xci = Xci::new(
                    mu * state.psd_squared,
                    state.half_rate_gbd * inverse_distance.abs(),
                );
                *pair = Pair {
                    xci,
                    inverse_distance,
                };
                self.noise_sums[victim] += xci.value;
            }
        }
        for (state, &total) in self.channels.iter_mut().zip(&self.noise_sums) {
            state.snr = 1.0 / total;
            state.log_inverse_margin = state.features[LOG_REQUIRED_SNR] + ln(total);
            state.margin_cost = weights.total_margin * exp(state.log_inverse_margin);
        }
    }

    /// The terms of the objective that are sums over channels.
    pub fn channel_costs(&self) -> f64 {
        self.channels
            .iter()
            .map(|state| state.power_cost + state.margin_cost)
            .sum()
    }

    /// The interference from `source` on each victim.
    pub fn pairs_of<'a>(
        &'a self,
        form: &'a Formulation,
        source: usize,
    ) -> impl Iterator<Item = (&'a Pair, usize)> {
        let pairs = form.problem.pairs(source);
        let victims = form.problem.neighbour[pairs.clone()]
            .iter()
            .map(|&victim| usize::from(victim));
        self.pairs[pairs].iter().zip(victims)
    }
}

/// A gradient in one channel's variables.
#[derive(Clone, Copy, Default)]
pub(super) struct ChannelGradient {
    pub features: Features,
    pub center: f64,
}

/// The gradient of the Lagrangian's nonlinear part: the channels' costs, plus each h times its dual.
#[derive(Default)]
pub(super) struct Gradient {
    pub channels: Vec<ChannelGradient>,
    /// ν: its derivative in each channel's noise.
    pub noise_duals: Vec<f64>,
}

impl Gradient {
    pub fn update(&mut self, form: &Formulation, evaluation: &Evaluation, snr_duals: &[f64]) {
        self.channels.clear();
        self.noise_duals.clear();
        for (state, dual) in evaluation.channels.iter().zip(snr_duals) {
            let per_log_margin = dual + state.margin_cost;
            let of_power = [state.power_cost, state.power_cost, 0.0, 0.0];
            let features = add_scaled(of_power, per_log_margin, &state.own_gradient());
            self.channels.push(ChannelGradient {
                features,
                center: 0.0,
            });
            self.noise_duals.push(per_log_margin * state.snr);
        }
        for source in 0..form.len() {
            let (mut value, mut first, mut by_distance) = (0.0, 0.0, 0.0);
            for (pair, victim) in evaluation.pairs_of(form, source) {
                let xci = pair.xci.times(self.noise_duals[victim]);
                value += xci.value;
                first += xci.first;
                by_distance += xci.first * pair.inverse_distance;
                self.channels[victim].center += xci.first * pair.inverse_distance;
            }
            let own = &mut self.channels[source];
            own.features[LOG_PSD] += 2.0 * value;
            own.features[LOG_SYMBOL_RATE] += first;
            own.center -= by_distance;
        }
    }
}

/// A point with all that is known there.
#[derive(Clone, Copy)]
pub(super) struct Iterate<'a> {
    pub form: &'a Formulation<'a>,
    pub domain: &'a [PickSet],
    pub point: &'a Point,
    pub evaluation: &'a Evaluation,
    /// For the point's duals.
    pub gradient: &'a Gradient,
}
