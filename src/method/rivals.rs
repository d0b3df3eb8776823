//! The other problems whose plans are valid too: with fewer carriers, in a plain order, by another method,
//! or without reserved ranges that play no part. A solve must not be worse than any of them, so it
//! searches each that a bound does not rule out.

use serde::{Deserialize, Serialize};

use super::options::Options;
use super::pool::Pool;
use crate::plan::Method;
use crate::scenario::{Ordering, Reserved, ReservedRange, Scenario};

/// The limits on carriers that are tried beside the scenario's own.
pub(super) const USUAL_CARRIERS: [usize; 7] = [1, 2, 3, 4, 8, 16, 32];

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
        let has_width = scenario.weights.spectrum > 0.0;

        // At the floor, only a plain order may still gain, by its margins.
        let may_gain = !is_at_floor;
        let mut all = vec![own];
        if is_free {
            let plain = [Ordering::Grouped, Ordering::Given];
            vary(&mut all, plain, |it, ordering| it.ordering = ordering);
        }
        if may_gain {
            let fewer = USUAL_CARRIERS
                .into_iter()
                .filter(|&it| it < own.max_carriers);
            vary(&mut all, fewer, |it, count| it.max_carriers = count);
        }
        if may_gain && has_idle_ranges(pool) {
            vary(&mut all, [false], |it, keeps| it.keeps_reserved = keeps);
        }
        if may_gain && is_free && has_width && method == Method::Flexible {
            let baselines = [Method::Reach, Method::Fixed];
            vary(&mut all, baselines, |it, method| it.method = method);
        }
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

/// Adds a copy of each of `all` for each of the `values`, so that a rival's own rivals are there too.
fn vary<T: Copy>(
    all: &mut Vec<Rival>,
    values: impl IntoIterator<Item = T>,
    set: impl Fn(&mut Rival, T),
) {
    let so_far = all.clone();
    for value in values {
        for mut rival in so_far.iter().copied() {
            set(&mut rival, value);
            all.push(rival);
        }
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
