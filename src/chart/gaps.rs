//! The spectrum that is free on some fibres, as new channels count it: in whole slots, and with a
//! guard band above each channel.

use super::fibers::{self, FiberId};
use crate::physics::{GridKind, Range};
use crate::plan::Channel;
use crate::sort::Sort;
use crate::{Plan, Scenario};

/// Narrower gaps are rounding error.
const LEAST_GAP_GHZ: f64 = 1e-6;

/// The width of a slot on the grid of `plan`, if it has slots.
pub fn slot_ghz(scenario: &Scenario, plan: &Plan) -> Option<f64> {
    plan.method.grid(scenario).slot_ghz()
}

/// From the bottom up, the ranges that `plan` and the reserved ranges leave free on all of `route`. The
/// last has no top unless the band is hard.
pub fn free_ranges(scenario: &Scenario, plan: &Plan, route: &[FiberId]) -> Vec<(f64, f64)> {
    let (grid, limits) = (plan.method.grid(scenario), &scenario.limits);
    let passes = |channel: &&Channel| {
        fibers::of_channel(scenario, channel).any(|fiber| route.contains(&fiber))
    };
    let of_channel = |channel: &Channel| match channel.slot.zip(grid.slot_ghz()) {
        Some((slot, slot_ghz)) => Range::new(
            slot as f64 * slot_ghz,
            slot as f64 * slot_ghz + channel.occupied_ghz,
        ),
        None => GridKind::Gridless.held(
            Range::around(channel.center_ghz, channel.occupied_ghz),
            limits.guard_ghz,
        ),
    };
    let reserved = limits
        .reserved
        .iter()
        .filter(|range| route.iter().any(|fiber| range.is_on(fiber / 2)));
    let reserved = reserved.map(|range| grid.held_by_reserved(range, limits.guard_ghz));
    let mut held: Vec<Range> = plan
        .channels
        .iter()
        .filter(passes)
        .map(of_channel)
        .chain(reserved)
        .collect();
    held.order_by(|a, b| a.low_ghz.total_cmp(&b.low_ghz));
    let top_ghz = match limits.enforce_band {
        true => grid.round_down(limits.band_ghz) + grid.unused_guard_ghz(limits.guard_ghz),
        false => f64::INFINITY,
    };
    let (mut free, mut low_ghz) = (Vec::new(), 0.0);
    for range in held.into_iter().chain([Range::new(top_ghz, top_ghz)]) {
        let high_ghz = range.low_ghz.min(top_ghz);
        free.extend((high_ghz > low_ghz + LEAST_GAP_GHZ).then_some((low_ghz, high_ghz)));
        low_ghz = range.high_ghz.max(low_ghz);
    }
    free
}
