//! The nonlinear terms of the convex form at a point, and their slopes.

use super::form::{Features, Form, LOG_BANDWIDTH, LOG_NEED, LOG_PSD, LOG_SCI, Point, add_scaled};
use crate::math::{exp, ln};
use crate::solver::problem::xci_of_ratio;

/// One channel at a point. Noises are over the signal.
#[derive(Clone, Copy, Default)]
pub(super) struct State {
    pub features: Features,
    pub ase: f64,
    pub sci: f64,
    /// One over all the noise.
    pub snr: f64,
    pub log_strain: f64,
    /// The channel's terms in the objective.
    pub power_cost: f64,
    pub strain_cost: f64,
    half_bandwidth_ghz: f64,
    psd_squared: f64,
}

impl State {
    /// The slopes of the log strain along the channel's own features.
    pub fn own_slopes(&self) -> Features {
        [
            (2.0 * self.sci - self.ase) * self.snr,
            0.0,
            1.0,
            self.sci * self.snr,
        ]
    }
}

/// The interference from a channel on one neighbour, with its first and second derivatives in
/// ln(bandwidth / distance).
#[derive(Clone, Copy, Default)]
pub(super) struct Pair {
    pub xci: [f64; 3],
    /// One over the source's carrier less the neighbour's.
    pub nearness: f64,
}

/// The slopes of a sum of terms along one channel's variables.
#[derive(Clone, Copy, Default)]
pub(super) struct Slopes {
    pub features: Features,
    pub center: f64,
}

#[derive(Default)]
pub(super) struct Tangent {
    pub states: Vec<State>,
    pub widths: Vec<f64>,
    /// In the problem's order of pairs, with each channel as the source.
    pub pairs: Vec<Pair>,
    noise: Vec<f64>,
}

impl Tangent {
    /// Sets the features and widths from the point's log PSDs and mixes.
    pub fn mix(&mut self, form: &Form, domain: &[u32], point: &Point) {
        self.states.resize(form.len(), State::default());
        self.widths.resize(form.len(), 0.0);
        for channel in 0..form.len() {
            let (mut features, mut width_ghz) = ([point.log_psds[channel], 0.0, 0.0, 0.0], 0.0);
            for index in form.allowed(channel, domain) {
                let (share, ingredient) =
                    (point.slacks[form.share(index)], &form.ingredients[index]);
                features = add_scaled(features, share, &ingredient.features);
                width_ghz += share * ingredient.width_ghz;
            }
            (self.states[channel].features, self.widths[channel]) = (features, width_ghz);
        }
    }

    /// Evaluates eqs. 1 to 6 for the mixed features, with channels at `centers`.
    pub fn evaluate(&mut self, form: &Form, centers: &[f64]) {
        let (problem, terms) = (form.problem, &form.problem.terms);
        self.noise.clear();
        for (state, channel) in self.states.iter_mut().zip(&problem.channels) {
            let (psd, bandwidth_ghz) = (
                exp(state.features[LOG_PSD]),
                exp(state.features[LOG_BANDWIDTH]),
            );
            (state.psd_squared, state.half_bandwidth_ghz) = (psd * psd, bandwidth_ghz / 2.0);
            state.ase = channel.ase_uw_ghz / psd;
            state.sci = if channel.choices[0].sci > 0.0 {
                exp(state.features[LOG_SCI]) * psd * psd
            } else {
                0.0
            };
            state.power_cost = terms.weights.power * 1e-3 * psd * bandwidth_ghz;
            self.noise
                .push(state.ase + state.sci + terms.transceiver_noise);
        }
        self.pairs.resize(problem.neighbour.len(), Pair::default());
        for (source, state) in self.states.iter().enumerate() {
            for (pair, (victim, mu)) in self.pairs[problem.pairs(source)]
                .iter_mut()
                .zip(problem.neighbours(source))
            {
                let nearness = 1.0 / (centers[source] - centers[victim]);
                let (ratio, strength) = (
                    state.half_bandwidth_ghz * nearness.abs(),
                    mu * state.psd_squared,
                );
                let steepness = 1.0 / (1.0 - ratio * ratio);
                let slope = 2.0 * strength * ratio * steepness;
                *pair = Pair {
                    xci: [
                        strength * xci_of_ratio(ratio),
                        slope,
                        slope * (2.0 * steepness - 1.0),
                    ],
                    nearness,
                };
                self.noise[victim] += pair.xci[0];
            }
        }
        for (state, noise) in self.states.iter_mut().zip(&self.noise) {
            state.snr = 1.0 / noise;
            state.log_strain = state.features[LOG_NEED] + ln(*noise);
            state.strain_cost = terms.weights.total_margin * exp(state.log_strain);
        }
    }

    /// The terms of the objective that are sums over channels.
    pub fn own_cost(&self) -> f64 {
        self.states
            .iter()
            .map(|state| state.power_cost + state.strain_cost)
            .sum()
    }

    /// The slopes of [`Self::own_cost`] plus each log strain times its price.
    pub fn slopes(&mut self, form: &Form, prices: &[f64], slopes: &mut Vec<Slopes>) {
        slopes.clear();
        for ((state, price), noise_price) in self.states.iter().zip(prices).zip(&mut self.noise) {
            let (weight, power) = (price + state.strain_cost, state.power_cost);
            *noise_price = weight * state.snr;
            slopes.push(Slopes {
                features: add_scaled([power, power, 0.0, 0.0], weight, &state.own_slopes()),
                center: 0.0,
            });
        }
        for source in 0..form.len() {
            let (mut level, mut slope, mut push) = (0.0, 0.0, 0.0);
            for (pair, victim) in self.pairs_of(form, source) {
                let weighted = self.noise[victim] * pair.xci[1];
                level += self.noise[victim] * pair.xci[0];
                slope += weighted;
                push += weighted * pair.nearness;
                slopes[victim].center += weighted * pair.nearness;
            }
            slopes[source].features[LOG_PSD] += 2.0 * level;
            slopes[source].features[LOG_BANDWIDTH] += slope;
            slopes[source].center -= push;
        }
    }

    /// What a unit of each channel's noise costs, as of the last call of [`Self::slopes`].
    pub fn noise_prices(&self) -> &[f64] {
        &self.noise
    }

    /// The interference from `source` on each neighbour.
    pub fn pairs_of<'a>(
        &'a self,
        form: &'a Form,
        source: usize,
    ) -> impl Iterator<Item = (&'a Pair, usize)> {
        let pairs = form.problem.pairs(source);
        self.pairs[pairs.clone()].iter().zip(
            form.problem.neighbour[pairs]
                .iter()
                .map(|&victim| usize::from(victim)),
        )
    }
}
