//! Which of two plans is the better.

use crate::plan::Plan;

/// Widths that differ by less than this share count as equal where transceivers break the tie.
const SAME_WIDTH: f64 = 1e-6;
/// Sums of rates that differ by less than this share are equal but for rounding.
const SAME_TRAFFIC: f64 = 1e-12;

/// How a method compares and describes its plans. By default, the lower objective is better.
#[derive(Clone, Copy, Default)]
pub(super) struct Ranking {
    /// Of two plans, one that is wider than this and than the other loses, whatever its objective.
    pub width_counts_above_ghz: Option<f64>,
    /// Until there is a valid plan, the one with the fewest channels that lack SNR is kept, and this
    /// says so in words.
    /// The method's objective must then be the worst inverse margin.
    pub shortfall: Option<fn(&Plan) -> String>,
    /// A warning that every plan carries.
    pub caveat: Option<&'static str>,
}

impl Ranking {
    pub fn is_better(&self, new: &Plan, old: &Plan) -> bool {
        if new.failing_channels != old.failing_channels {
            return new.failing_channels < old.failing_channels;
        }
        let [new_gbps, old_gbps] = [new, old].map(|plan| plan.carried_gbps.unwrap_or(0.0));
        if new.failing_channels == 0 && (new_gbps - old_gbps).abs() > SAME_TRAFFIC * old_gbps {
            return new_gbps > old_gbps;
        }
        let counted_ghz = |plan: &Plan| {
            self.width_counts_above_ghz
                .map_or(0.0, |free_ghz| plan.spectrum_ghz.max(free_ghz))
        };
        if counted_ghz(new) != counted_ghz(old) {
            return counted_ghz(new) < counted_ghz(old);
        }
        // The objective knows the cost of modes, but not their number.
        let is_as_wide =
            (new.spectrum_ghz - old.spectrum_ghz).abs() <= SAME_WIDTH * old.spectrum_ghz;
        if is_as_wide && new.transceiver_count != old.transceiver_count {
            return (new.transceiver_cost, new.transceiver_count)
                < (old.transceiver_cost, old.transceiver_count);
        }
        new.objective < old.objective
    }
}
