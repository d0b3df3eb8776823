//! The other problems whose plans are valid too: without splits, in a plain order, by another method,
//! or without reserved ranges that play no part. A solve must not be worse than any of them, so it
//! searches each that a bound does not rule out.

use serde::{Deserialize, Serialize};

use super::options::Options;
use super::pool::Pool;
use crate::plan::Method;
use crate::scenario::{Ordering, Reserved, ReservedRange, Scenario};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Rival {
    pub method: Method,
    max_carriers: usize,
    ordering: Ordering,
    keeps_reserved: bool,
}

impl Rival {
    /// Those of the solve whose own search has filled `pool`.
    pub fn all(pool: &Pool) -> Vec<Self> {
        let (scenario, method) = (pool.prepared.network.scenario, pool.prepared.options.method);
        // First fit's plan is what its rule gives, even where another would be better.
        if pool.prepared.is_first_fit() {
            return Vec::new();
        }
        let own = Self {
            method,
            max_carriers: scenario.limits.max_carriers,
            ordering: scenario.ordering,
            keeps_reserved: true,
        };
        let width_ghz = pool.leader().map_or(0.0, |leader| leader.plan.spectrum_ghz);
        let is_at_floor = pool.is_complete() && pool.floor_ghz() >= width_ghz * (1.0 - 1e-9);
        let is_free = pool.prepared.is_free();
        let mut all = vec![own];
        let mut vary = |applies: bool, changes: &[fn(Self) -> Self]| {
            let so_far = if applies { all.clone() } else { Vec::new() };
            all.extend(
                changes
                    .iter()
                    .flat_map(|&change| so_far.iter().copied().map(change)),
            );
        };
        // At the floor, only a plain order may still gain, by its margins.
        vary(
            is_free,
            &[
                |it| Self {
                    ordering: Ordering::Grouped,
                    ..it
                },
                |it| Self {
                    ordering: Ordering::Given,
                    ..it
                },
            ],
        );
        vary(
            !is_at_floor && own.max_carriers > 1,
            &[|it| Self {
                max_carriers: 1,
                ..it
            }],
        );
        vary(
            !is_at_floor && has_idle_ranges(pool),
            &[|it| Self {
                keeps_reserved: false,
                ..it
            }],
        );
        vary(
            !is_at_floor
                && is_free
                && method == Method::Flexible
                && scenario.weights.spectrum > 0.0,
            &[
                |it| Self {
                    method: Method::Reach,
                    ..it
                },
                |it| Self {
                    method: Method::Fixed,
                    ..it
                },
            ],
        );
        all.split_off(1)
    }

    pub fn options(&self, own: Options) -> Options {
        Options {
            method: self.method,
            ..own
        }
    }

    pub fn scenario(&self, own: &Scenario) -> Scenario {
        let mut scenario = own.clone();
        (scenario.limits.max_carriers, scenario.ordering) = (self.max_carriers, self.ordering);
        if !self.keeps_reserved {
            scenario.limits.reserved = Reserved::default();
        }
        scenario
    }
}

/// Whether there are reserved ranges, and each lies above the leader or on a link that it does not use.
fn has_idle_ranges(pool: &Pool) -> bool {
    let reserved = &pool.prepared.network.scenario.limits.reserved;
    let Some(plan) = pool.leader().map(|leader| &leader.plan) else {
        return false;
    };
    let is_idle = |range: &ReservedRange| {
        let mut links = plan.channels.iter().flat_map(|channel| &channel.links);
        range.low_ghz >= plan.spectrum_ghz || !links.any(|&link| range.is_on(link))
    };
    !reserved.is_empty() && reserved.iter().all(is_idle)
}
