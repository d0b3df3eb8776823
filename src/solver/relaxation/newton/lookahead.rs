//! What the predictor's step would change through the entries that a lagged matrix leaves out.
//!
//! The corrector takes that into its right-hand side. Interference then acts half a step late and
//! not a whole one, which keeps the PSDs and the SNR duals from chasing each other.

use super::Newton;
use crate::solver::relaxation::evaluation::{ChannelGradient, Iterate};
use crate::solver::relaxation::formulation::{LOG_PSD, LOG_SYMBOL_RATE, Point};

#[derive(Clone, Copy, Default)]
pub(super) struct Lookahead {
    /// Jᵀ Δy.
    pub gradient: ChannelGradient,
    /// J Δx.
    pub log_inverse_margin: f64,
}

impl Newton {
    /// Sets each channel's [`Lookahead`] from `step`, until the next factorisation.
    pub fn look_ahead(&mut self, at: Iterate, step: &Point) {
        let Iterate {
            form,
            domain,
            evaluation,
            ..
        } = at;
        let per_line_noise = |channel: usize| evaluation.channels[channel].per_line_noise;
        let noise_dual_steps: Vec<f64> = (0..form.len())
            .map(|channel| step.duals[form.snr_row(channel)] * per_line_noise(channel))
            .collect();
        let ahead = &mut self.lookaheads;
        for source in 0..form.len() {
            let rate_step: f64 = form
                .free(source, domain)
                .map(|column| step.weights[column] * form.columns[column].features[LOG_SYMBOL_RATE])
                .sum();
            let (square_step, center_step) = (2.0 * step.log_psds[source], step.centers[source]);
            let (mut by_square, mut by_rate, mut by_distance) = (0.0, 0.0, 0.0);
            for (pair, victim) in evaluation.pairs_of(form, source) {
                let weighted = pair.xci.times(noise_dual_steps[victim]);
                let push = weighted.first * pair.inverse_distance;
                by_square += weighted.value;
                by_rate += weighted.first;
                by_distance += push;
                let ratio_step =
                    rate_step - (center_step - step.centers[victim]) * pair.inverse_distance;
                ahead[victim].gradient.center += push;
                ahead[victim].log_inverse_margin +=
                    pair.xci.value * square_step + pair.xci.first * ratio_step;
            }
            let own = &mut ahead[source].gradient;
            own.features[LOG_PSD] = 2.0 * by_square;
            own.features[LOG_SYMBOL_RATE] = by_rate;
            own.center -= by_distance;
        }
        for (channel, ahead) in ahead.iter_mut().enumerate() {
            ahead.log_inverse_margin *= per_line_noise(channel);
        }
    }
}
