//! What one plan saves against another for the same traffic.

use crate::Plan;
use crate::plan::{Channel, Stop};

/// Shares of the baseline's width. Either may be negative.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Saving {
    /// Against the baseline's plan.
    pub found: f64,
    /// Against the floor of its grid, and so against every valid plan there.
    pub at_least: Option<f64>,
}

impl Saving {
    /// Nothing unless both searches ran to their end, and both plans work and carry the same traffic.
    pub fn new(plan: &Plan, baseline: &Plan) -> Option<Self> {
        let counts = |it: &Plan| {
            it.stop != Stop::Request && it.failing_channels == 0 && !it.channels.is_empty()
        };
        let [blocked, others] =
            [plan, baseline].map(|it| it.blocked.iter().map(|blocked| blocked.demand));
        let [gbps, other_gbps] = [plan, baseline].map(|it| it.carried_gbps.unwrap_or(0.0));
        let is_same_traffic = blocked.eq(others) && (gbps - other_gbps).abs() <= 1e-9 * gbps;
        let against = |ghz: f64| 1.0 - plan.spectrum_ghz / ghz;
        (counts(plan) && counts(baseline) && is_same_traffic).then(|| Self {
            found: against(baseline.spectrum_ghz),
            at_least: baseline
                .any_routing_floor_ghz
                .filter(|&ghz| ghz > 0.0)
                .map(against),
        })
    }
}

/// For each channel of `fixed`, what its traffic holds in `flexible`, which is for the same demands.
/// Nothing for a lit channel, or for traffic that `flexible` does not carry.
pub fn needed_ghz(fixed: &Plan, flexible: &Plan) -> Vec<Option<f64>> {
    let needed = |channel: &Channel| {
        let first = flexible
            .channels
            .partition_point(|it| it.demand < channel.demand);
        let own = flexible.channels[first..]
            .iter()
            .take_while(|it| it.demand == channel.demand);
        let (ghz, gbps) = own
            .filter(|it| it.role == channel.role)
            .fold((0.0, 0.0), |(ghz, gbps), it| {
                (ghz + it.occupied_ghz, gbps + it.gbps)
            });
        (gbps > 0.0 && !channel.lit).then(|| ghz * channel.gbps / gbps)
    };
    fixed.channels.iter().map(needed).collect()
}
