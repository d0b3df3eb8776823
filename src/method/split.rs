//! Splits demands over carriers.

use super::request::Request;
use crate::budget::{Budget, Spend};
use crate::physics::{Carrier, FiberId, Mode, Network, RATE_TOLERANCE};
use crate::scenario::limit;

/// Widths closer than this count as equal.
pub(super) const SAME_GHZ: f64 = 1e-6;

/// What a method expects one carrier, or several together, to take.
#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    /// It should only work with empty spectrum around it.
    pub lacks_snr: bool,
    pub width_ghz: f64,
    pub cost: f64,
    pub inverse_margin: f64,
}

impl Estimate {
    pub fn of(mode: &Mode, inverse_margin: f64) -> Self {
        Self {
            lacks_snr: false,
            width_ghz: mode.occupied_ghz,
            cost: mode.cost,
            inverse_margin,
        }
    }

    /// With `count` more carriers like `other`.
    fn with(self, other: Self, count: usize) -> Self {
        Self {
            lacks_snr: self.lacks_snr || other.lacks_snr,
            width_ghz: self.width_ghz + count as f64 * other.width_ghz,
            cost: self.cost + count as f64 * other.cost,
            inverse_margin: self.inverse_margin.max(other.inverse_margin),
        }
    }
}

/// Equal carriers, and one more for what they leave.
#[derive(Clone, Copy)]
pub(super) struct Split {
    whole: Carrier,
    equal_gbps: f64,
    equal_count: usize,
}

impl Split {
    pub fn evenly(whole: Carrier, count: usize) -> Self {
        Self {
            whole,
            equal_gbps: whole.part(count).gbps,
            equal_count: count,
        }
    }

    fn remainder(self) -> Option<Carrier> {
        let gbps = self.whole.gbps - self.equal_count as f64 * self.equal_gbps;
        (gbps > RATE_TOLERANCE * self.whole.gbps).then_some(Carrier {
            number: self.equal_count,
            gbps,
            ..self.whole
        })
    }

    pub fn count(self) -> usize {
        self.equal_count + usize::from(self.remainder().is_some())
    }

    pub fn carriers(self) -> impl Iterator<Item = Carrier> {
        let equal = move |number| Carrier {
            number,
            gbps: self.equal_gbps,
            ..self.whole
        };
        (0..self.equal_count).map(equal).chain(self.remainder())
    }

    /// A request for each carrier, with the routes of `whole`.
    pub fn requests(self, whole: &Request) -> impl Iterator<Item = Request> {
        self.carriers().map(|carrier| Request {
            carrier,
            ..whole.clone()
        })
    }

    fn estimate(self, estimate: impl Fn(Carrier) -> Option<Estimate>) -> Option<Estimate> {
        let equal = estimate(Carrier {
            gbps: self.equal_gbps,
            ..self.whole
        })?;
        let total = Estimate::default().with(equal, self.equal_count);
        self.remainder().map_or(Some(total), |remainder| {
            Some(total.with(estimate(remainder)?, 1))
        })
    }
}

/// The most carriers that any demand may have: the scenario's limit, as far as the limit on
/// channels in a plan leaves room.
pub(super) fn most_carriers(network: &Network) -> usize {
    let scenario = network.scenario;
    scenario
        .limits
        .max_carriers
        .min(limit::CHANNELS / network.lightpath_count.max(1))
}

/// The splits of `whole` that are worth a try: equal parts, and each mode filled as often as it fits.
pub(super) fn candidates(network: &Network, whole: Carrier) -> Vec<Split> {
    let most = most_carriers(network);
    let even = (1..=most).map(|count| Split::evenly(whole, count));
    let filled = network.formats_of(whole).filter_map(|format| {
        let equal_gbps = network.transceiver(format)?.gbps;
        let equal_count = (whole.gbps / equal_gbps).floor().min(most as f64) as usize;
        Some(Split {
            whole,
            equal_gbps,
            equal_count,
        })
        .filter(|split| equal_count > 0 && split.count() <= most)
    });
    let mut splits: Vec<Split> = even.collect();
    for split in filled {
        if splits.iter().all(|known| {
            (known.equal_gbps, known.equal_count) != (split.equal_gbps, split.equal_count)
        }) {
            splits.push(split);
        }
    }
    splits
}

/// The split of `whole` that is expected to work in the least spectrum, and then with the cheapest
/// and the fewest transceivers.
fn best(
    network: &Network,
    whole: Carrier,
    estimate: impl Fn(Carrier) -> Option<Estimate>,
) -> Option<Split> {
    let mut best: Option<(Split, Estimate)> = None;
    for split in candidates(network, whole) {
        let Some(total) = split.estimate(&estimate) else {
            continue;
        };
        let beats = |(old, old_total): &(Split, Estimate)| {
            if total.lacks_snr != old_total.lacks_snr
                || (total.width_ghz - old_total.width_ghz).abs() > SAME_GHZ
            {
                return (total.lacks_snr, total.width_ghz)
                    < (old_total.lacks_snr, old_total.width_ghz);
            }
            (total.cost, split.count(), total.inverse_margin)
                < (old_total.cost, old.count(), old_total.inverse_margin)
        };
        if best.as_ref().is_none_or(beats) {
            best = Some((split, total));
        }
    }
    best.map(|(split, _)| split)
}

/// A request for each carrier of the best split of each of `requests` on its first route. One for
/// which `estimate` allows no split is left out.
pub(super) fn into_carriers(
    network: &Network,
    requests: &[Request],
    estimate: impl Fn(Carrier, &[FiberId]) -> Option<Estimate>,
    budget: &mut Budget,
) -> Spend<Vec<Request>> {
    let most = most_carriers(network);
    if most == 1 {
        return Ok(requests.to_vec());
    }
    let mut carriers = Vec::new();
    for request in requests {
        let route = request.first_route();
        budget.spend((most + network.format_names.len()) * (1500 + 300 * route.len()))?;
        let split = best(network, request.carrier, |carrier| estimate(carrier, route));
        carriers.extend(split.into_iter().flat_map(|split| split.requests(request)));
    }
    Ok(carriers)
}
