//! Drops the modes that another of their channel dominates.

use super::rules::Rules;
use crate::math::min;
use crate::physics::Mode;
use crate::physics::kernel::xci_factor;
use crate::sort::Sort;

/// With droop, a wider signal is only shown to dominate up to this inverse margin: 3 dB short.
pub(super) const DROOP_DOMINANCE_LIMIT: f64 = 2.0;

/// Leaves each channel's modes sorted from the widest to the narrowest, and equal widths by required SNR.
pub(super) fn drop_dominated(channels: &mut [Vec<Mode>], rules: &Rules) {
    let dominance = Dominance {
        narrowest_ghz: min(channels.iter().flatten().map(|mode| mode.occupied_ghz)),
        power_counts: rules.objective.weights.power > 0.0 || rules.limits_power,
        has_free_psds: rules.common_psd.is_none(),
        cost_counts: rules.objective.weights.transceiver_cost > 0.0,
    };
    for modes in channels {
        for mode in std::mem::take(modes) {
            if !modes.iter().any(|kept| dominance.holds(kept, &mode)) {
                modes.retain(|kept| !dominance.holds(&mode, kept));
                modes.push(mode);
            }
        }
        modes.order_by(|a, b| {
            b.occupied_ghz
                .total_cmp(&a.occupied_ghz)
                .then(a.required_snr.total_cmp(&b.required_snr))
        });
    }
}

struct Dominance {
    /// No neighbour holds less.
    narrowest_ghz: f64,
    power_counts: bool,
    cost_counts: bool,
    has_free_psds: bool,
}

impl Dominance {
    /// Any plan with `other` stays valid, and gets no worse, with `mode` in its place.
    fn holds(&self, mode: &Mode, other: &Mode) -> bool {
        let back_to_back = |mode: &Mode| mode.inverse_margin_with(0.0);
        let is_worse_somehow = mode.occupied_ghz > other.occupied_ghz
            || mode.required_snr > other.required_snr
            || back_to_back(mode) > back_to_back(other)
            || self.cost_counts && mode.cost > other.cost;
        if is_worse_somehow {
            return false;
        } else if mode.symbol_rate_gbd <= other.symbol_rate_gbd {
            return true;
        } else if !self.has_free_psds {
            return false;
        }
        // A wider signal must make up for it by lowering its PSD in step with the noise it tolerates.
        // Its interference compares worst at the nearest neighbour.
        let ratio = if mode.noise.droop_steps.is_some() {
            let tolerable = |mode: &Mode| mode.tolerable_line_noise(DROOP_DOMINANCE_LIMIT);
            tolerable(other).max(0.0) / tolerable(mode)
        } else {
            mode.required_snr / other.required_snr
        };
        let nearest_ghz = (other.occupied_ghz + self.narrowest_ghz) / 2.0;
        let xci = |mode: &Mode| xci_factor(mode.symbol_rate_gbd, nearest_ghz);
        let disturbs_less = ratio * ratio * xci(mode) <= xci(other);
        let has_less_sci = ratio * ratio * ratio * mode.noise.nonlinear <= other.noise.nonlinear;
        let has_less_power = ratio * mode.symbol_rate_gbd <= other.symbol_rate_gbd;
        disturbs_less && has_less_sci && (has_less_power || !self.power_counts)
    }
}
