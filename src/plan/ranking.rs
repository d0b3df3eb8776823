//! Which of two plans is the better. The planner and the page have no other comparison.

use super::{Method, Plan};
use crate::scenario::Scenario;

/// Widths that differ by less than this share count as equal where transceivers break the tie.
const SAME_WIDTH: f64 = 1e-6;
/// Sums of rates that differ by less than this share are equal but for rounding.
const SAME_TRAFFIC: f64 = 1e-12;
/// Without a weight on spectrum, a plan up to this multiple of the band counts as inside it.
const BAND_TOLERANCE: f64 = 1.001;

impl Plan {
    /// Of two plans of one method for `scenario`, the better has fewer channels that fail, then more
    /// traffic, then the lower objective. Of equally wide ones, it has the cheaper transceivers.
    #[doc(hidden)]
    pub fn is_better_than(&self, other: &Self, scenario: &Scenario) -> bool {
        if self.failing_channels != other.failing_channels {
            return self.failing_channels < other.failing_channels;
        }
        let [gbps, other_gbps] = [self, other].map(|plan| plan.carried_gbps.unwrap_or(0.0));
        if (gbps - other_gbps).abs() > SAME_TRAFFIC * other_gbps {
            return gbps > other_gbps;
        }
        // Width comes first where the objective leaves it out.
        let free_ghz = match self.method {
            Method::Fixed => 0.0,
            _ if scenario.weights.spectrum == 0.0 => BAND_TOLERANCE * scenario.limits.band_ghz,
            _ => f64::INFINITY,
        };
        let [ghz, other_ghz] = [self, other].map(|plan| plan.spectrum_ghz.max(free_ghz));
        if ghz != other_ghz {
            return ghz < other_ghz;
        }
        // The objective knows the cost of modes, but not their number.
        let is_as_wide =
            (self.spectrum_ghz - other.spectrum_ghz).abs() <= SAME_WIDTH * other.spectrum_ghz;
        if is_as_wide && self.transceiver_count != other.transceiver_count {
            return (self.transceiver_cost, self.transceiver_count)
                < (other.transceiver_cost, other.transceiver_count);
        }
        self.objective.unwrap_or(f64::INFINITY) < other.objective.unwrap_or(f64::INFINITY)
    }
}
