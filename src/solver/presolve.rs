//! Drops the modes that another of their channel dominates.

use crate::math::min;
use crate::physics::Mode;
use crate::physics::kernel::xci_factor;
use crate::scenario::Weights;

/// Leaves each channel's modes sorted from the widest to the narrowest, and equal widths by required SNR.
pub(super) fn drop_dominated(channels: &mut [Vec<Mode>], weights: &Weights) {
    let dominance = Dominance {
        narrowest_ghz: min(channels.iter().flatten().map(|mode| mode.occupied_ghz)),
        power_counts: weights.power > 0.0,
    };
    for modes in channels {
        for mode in std::mem::take(modes) {
            if !modes.iter().any(|kept| dominance.holds(kept, &mode)) {
                modes.retain(|kept| !dominance.holds(&mode, kept));
                modes.push(mode);
            }
        }
        modes.sort_by(|a, b| {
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
}

impl Dominance {
    /// Any plan with `other` stays valid, and gets no worse, with `mode` in its place.
    fn holds(&self, mode: &Mode, other: &Mode) -> bool {
        if mode.occupied_ghz > other.occupied_ghz || mode.required_snr > other.required_snr {
            return false;
        } else if mode.symbol_rate_gbd <= other.symbol_rate_gbd {
            return true;
        }
        // A wider signal must make up for it by lowering its PSD in step with its required SNR. Its
        // interference compares worst at the nearest neighbour.
        let ratio = mode.required_snr / other.required_snr;
        let nearest_ghz = (other.occupied_ghz + self.narrowest_ghz) / 2.0;
        let xci = |mode: &Mode| xci_factor(mode.symbol_rate_gbd, nearest_ghz);
        let disturbs_less = ratio * ratio * xci(mode) <= xci(other);
        let has_less_sci = ratio * ratio * ratio * mode.noise.nonlinear <= other.noise.nonlinear;
        let has_less_power = ratio * mode.symbol_rate_gbd <= other.symbol_rate_gbd;
        disturbs_less && has_less_sci && (has_less_power || !self.power_counts)
    }
}
