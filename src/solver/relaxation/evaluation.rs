//! The nonlinear terms of the convex form at a point, and their gradient.

use super::formulation::{
    Features, Formulation, LOG_PSD, LOG_REQUIRED_SNR, LOG_SCI, LOG_SYMBOL_RATE, Point, add_scaled,
};
use crate::math::{exp, ln};
use crate::physics::kernel::Xci;
use crate::physics::{LineNoise, RouteNoise, power_mw};
use crate::solver::domain::PickSet;

/// One channel at a point.
#[derive(Clone, Copy, Default)]
pub(super) struct ChannelState {
    pub features: Features,
    /// Without cross-channel interference.
    pub noise: LineNoise,
    /// ∂h/∂x, where x is its line noise. Without droop, that is its SNR.
    pub per_line_noise: f64,
    /// h.
    pub log_inverse_margin: f64,
    /// b·G.
    pub power_mw: f64,
    /// The channel's terms in the objective.
    pub transceiver_cost: f64,
    pub power_cost: f64,
    pub margin_cost: f64,
    half_rate_gbd: f64,
    psd_squared: f64,
}

impl ChannelState {
    /// The gradient of h in the channel's own features.
    pub fn own_gradient(&self) -> Features {
        [
            self.noise.log_psd_derivative() * self.per_line_noise,
            0.0,
            1.0,
            self.noise.sci * self.per_line_noise,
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

impl Pair {
    /// The second derivative of its interference in the distance.
    pub fn distance_hessian(&self) -> f64 {
        (self.xci.first + self.xci.second) * self.inverse_distance * self.inverse_distance
    }
}

#[derive(Clone, Copy)]
pub(super) struct TotalPower {
    pub mw: f64,
    /// r: the log of that over its limit.
    pub log_usage: f64,
}

#[derive(Default)]
pub(super) struct Evaluation {
    pub channels: Vec<ChannelState>,
    /// w: each channel's combined width.
    pub widths: Vec<f64>,
    /// In the problem's order of pairs, with each channel as the source.
    pub pairs: Vec<Pair>,
    /// For each limit on total power.
    pub total_powers: Vec<TotalPower>,
    /// x: each channel's line noise.
    pub line_noises: Vec<f64>,
}

impl Evaluation {
    /// Sets the features and widths from the point's log PSDs and weights.
    pub fn combine(&mut self, form: &Formulation, domain: &[PickSet], point: &Point) {
        self.channels.resize(form.len(), ChannelState::default());
        self.widths.resize(form.len(), 0.0);
        for channel in 0..form.len() {
            let mut features = [point.log_psds[channel], 0.0, 0.0, 0.0];
            let (mut width_ghz, mut cost) = (0.0, 0.0);
            for index in form.allowed(channel, domain) {
                let (weight, column) = (point.weights[index], &form.columns[index]);
                features = add_scaled(features, weight, &column.features);
                width_ghz += weight * column.width_ghz;
                cost += weight * column.cost;
            }
            self.channels[channel].features = features;
            self.channels[channel].transceiver_cost = cost;
            self.widths[channel] = width_ghz;
        }
    }

    /// Evaluates eqs. 1 to 6 for the combined features, with channels at `centers`.
    pub fn evaluate(&mut self, form: &Formulation, centers: &[f64]) {
        let problem = form.problem;
        let weights = &problem.rules.objective.weights;
        self.line_noises.clear();
        for (state, noise) in self.channels.iter_mut().zip(&form.noises) {
            let psd = exp(state.features[LOG_PSD]);
            let symbol_rate_gbd = exp(state.features[LOG_SYMBOL_RATE]);
            let has_sci = noise.nonlinear > 0.0;
            let nonlinear = if has_sci {
                exp(state.features[LOG_SCI])
            } else {
                0.0
            };
            state.noise = RouteNoise {
                nonlinear,
                ..*noise
            }
            .at(psd);
            state.power_mw = power_mw(psd, symbol_rate_gbd);
            state.power_cost = weights.power * state.power_mw;
            state.psd_squared = psd * psd;
            state.half_rate_gbd = symbol_rate_gbd / 2.0;
            self.line_noises.push(state.noise.line());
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
                self.line_noises[victim] += xci.value;
            }
        }
        self.total_powers.clear();
        for limit in &form.power_limits {
            let mw: f64 = limit
                .channels
                .iter()
                .map(|&channel| self.channels[channel].power_mw)
                .sum();
            self.total_powers.push(TotalPower {
                mw,
                log_usage: ln(mw / limit.max_mw),
            });
        }
        for ((state, &line_noise), noise) in self
            .channels
            .iter_mut()
            .zip(&self.line_noises)
            .zip(&form.noises)
        {
            let total = noise.total_with(line_noise);
            state.per_line_noise = noise.total_derivative(line_noise, total) / total;
            state.log_inverse_margin = state.features[LOG_REQUIRED_SNR] + ln(total);
            state.margin_cost = weights.total_margin * exp(state.log_inverse_margin);
        }
    }

    /// The values of the first rows, which should be at most 0: each h − τ, and then each r.
    pub fn nonlinear_rows(&self, point: &Point) -> impl Iterator<Item = f64> + use<'_> {
        let log_worst = point.log_worst;
        let of_snr = self
            .channels
            .iter()
            .map(move |state| state.log_inverse_margin - log_worst);
        of_snr.chain(self.total_powers.iter().map(|total| total.log_usage))
    }

    /// The terms of the objective that are sums over channels.
    pub fn channel_costs(&self) -> f64 {
        self.channels
            .iter()
            .map(|state| state.power_cost + state.margin_cost + state.transceiver_cost)
            .sum()
    }

    /// The interference from `source` on each victim.
    pub fn pairs_of<'a>(
        &'a self,
        form: &'a Formulation,
        source: usize,
    ) -> impl Iterator<Item = (&'a Pair, usize)> {
        self.pairs[form.problem.pairs(source)]
            .iter()
            .zip(form.problem.others(source))
    }
}

/// A gradient in one channel's variables.
#[derive(Clone, Copy, Default)]
pub(super) struct ChannelGradient {
    pub features: Features,
    pub center: f64,
}

/// The gradient of the Lagrangian's nonlinear part: the channels' costs, plus each h and r times
/// its dual. It leaves out the transceivers' costs, which are linear in the weights.
#[derive(Default)]
pub(super) struct Gradient {
    pub channels: Vec<ChannelGradient>,
    /// ν: its derivative in each channel's line noise.
    pub noise_duals: Vec<f64>,
    /// π: its derivative in the log of each channel's power.
    pub power_duals: Vec<f64>,
    /// The interference that each channel causes, weighted by ν.
    pub caused: Vec<Xci>,
}

impl Gradient {
    pub fn update(&mut self, form: &Formulation, evaluation: &Evaluation, duals: &[f64]) {
        self.power_duals.clear();
        self.power_duals
            .extend(evaluation.channels.iter().map(|state| state.power_cost));
        for ((limit, total), dual) in form
            .power_limits
            .iter()
            .zip(&evaluation.total_powers)
            .zip(&duals[form.power_rows()])
        {
            for &channel in &limit.channels {
                self.power_duals[channel] +=
                    dual * evaluation.channels[channel].power_mw / total.mw;
            }
        }

        self.channels.clear();
        self.noise_duals.clear();
        for ((state, dual), &power_dual) in evaluation
            .channels
            .iter()
            .zip(&duals[form.snr_rows()])
            .zip(&self.power_duals)
        {
            let per_log_margin = dual + state.margin_cost;
            let of_power = [power_dual, power_dual, 0.0, 0.0];
            let features = add_scaled(of_power, per_log_margin, &state.own_gradient());
            self.channels.push(ChannelGradient {
                features,
                center: 0.0,
            });
            self.noise_duals.push(per_log_margin * state.per_line_noise);
        }
        self.caused.clear();
        for source in 0..form.len() {
            let (mut caused, mut by_distance) = (Xci::default(), 0.0);
            for (pair, victim) in evaluation.pairs_of(form, source) {
                let xci = pair.xci.times(self.noise_duals[victim]);
                caused.value += xci.value;
                caused.first += xci.first;
                caused.second += xci.second;
                by_distance += xci.first * pair.inverse_distance;
                self.channels[victim].center += xci.first * pair.inverse_distance;
            }
            let own = &mut self.channels[source];
            own.features[LOG_PSD] += 2.0 * caused.value;
            own.features[LOG_SYMBOL_RATE] += caused.first;
            own.center -= by_distance;
            self.caused.push(caused);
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
