//! Splits demands over carriers.

use super::request::Request;
use crate::physics::{Carrier, Network, RATE_TOLERANCE};

/// Up to so many equal carriers, every count is tried. From there on the count doubles.
const EVERY_COUNT: usize = 8;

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
        (gbps > RATE_TOLERANCE * self.whole.gbps).then_some(Carrier { gbps, ..self.whole })
    }

    pub fn count(self) -> usize {
        self.equal_count + usize::from(self.remainder().is_some())
    }

    pub fn carriers(self) -> impl Iterator<Item = Carrier> {
        let equal = Carrier {
            gbps: self.equal_gbps,
            ..self.whole
        };
        std::iter::repeat_n(equal, self.equal_count).chain(self.remainder())
    }
}

/// The splits of `request` that are worth a try: equal parts, and each mode filled as often as it fits.
pub(super) fn worth_trying(network: &Network, request: &Request) -> Vec<Split> {
    let (whole, most) = (request.carrier, request.most_carriers);
    let is_tried =
        |count: &usize| *count <= EVERY_COUNT || count.is_power_of_two() || *count == most;
    let even = (1..=most)
        .filter(is_tried)
        .map(|count| Split::evenly(whole, count));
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
