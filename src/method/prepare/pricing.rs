//! Prices a configuration by what it takes from other demands.

use std::sync::Arc;

use crate::allocation::{Choices, Configuration, FiberPrices, Member};
use crate::physics::{FiberId, Mode, Network};
use crate::routing::Guide;

/// Beside a source's price, spectrum costs this share on any fibre, so that none is wasted.
const AREA_SHARE: f64 = 0.1;
/// Of configurations that are otherwise equal, the one with fewer or cheaper transceivers wins.
const TRANSCEIVER_SURCHARGE: f64 = 1e-3;

/// Where the price of each fibre comes from.
pub(in crate::method) enum PriceSource {
    /// All cost the same.
    Area,
    Loads(FiberPrices),
    Master(Guide),
}

/// What a configuration is expected to take from others, in Gb/s.
pub(in crate::method) struct Pricing {
    /// The width that channels are expected to have neighbours in.
    pub width_ghz: f64,
    source: PriceSource,
    gbps_per_area: f64,
    gbps_per_price: f64,
}

impl Pricing {
    /// Where the source sets no scale, an average one of `demands` costs its own rate.
    pub fn new(
        network: &Network,
        width_ghz: f64,
        source: PriceSource,
        demands: &[Choices],
    ) -> Self {
        let mut pricing = Self {
            width_ghz,
            source,
            gbps_per_area: 1.0,
            gbps_per_price: 0.0,
        };
        let gbps_per = |amount: &dyn Fn(&Member) -> f64| {
            let members = demands.iter().flat_map(|it| &it.configurations[0].members);
            let total: f64 = members.map(|member| amount(member)).sum();
            demands.iter().map(|it| it.gbps).sum::<f64>().max(1e-100) / total.max(1e-100)
        };
        let per_area = gbps_per(&|member| pricing.area(network, member));
        let per_price = gbps_per(&|member| pricing.price(network, member));
        (pricing.gbps_per_area, pricing.gbps_per_price) = match &pricing.source {
            PriceSource::Area => (per_area, 0.0),
            PriceSource::Loads(_) => (AREA_SHARE * per_area, per_price),
            PriceSource::Master(guide) => (AREA_SHARE * per_area, guide.blocking_price.recip()),
        };
        pricing
    }

    /// That of `mode` in a full band of the expected width, at its best PSD.
    pub(super) fn inverse_margin(&self, network: &Network, route: &[FiberId], mode: &Mode) -> f64 {
        mode.in_full_band(network, route, self.width_ghz)
            .least_inverse_margin(network.max_psd())
    }

    /// The spectrum that it holds on all its fibres. Where no source prices interference, it counts
    /// more for its power, which grows with its inverse margin and disturbs others by its square.
    fn area(&self, network: &Network, member: &Member) -> f64 {
        let (route, mode) = (&member.lightpath.route, &member.mode);
        let area = mode.occupied_ghz * route.len() as f64;
        let PriceSource::Area = self.source else {
            return area;
        };
        let inverse_margin = self.inverse_margin(network, route, mode).min(1e3);
        let square = inverse_margin * inverse_margin;
        area * (1.0 + square / 4.0) * square.max(1.0)
    }

    fn price(&self, network: &Network, member: &Member) -> f64 {
        match &self.source {
            PriceSource::Area => 0.0,
            PriceSource::Loads(prices) => prices.cost(member),
            PriceSource::Master(guide) => {
                guide.price(&member.lightpath.route, &member.mode, network.max_psd())
            }
        }
    }

    /// `members` at their cost.
    pub fn configuration(
        &self,
        network: &Network,
        members: Vec<Arc<Member>>,
    ) -> Arc<Configuration> {
        let (mut cost, mut transceivers) = (0.0, 0.0);
        for equal in members.chunk_by(Arc::ptr_eq) {
            let (member, count) = (&equal[0], equal.len() as f64);
            cost += count * self.gbps_per_area * self.area(network, member);
            cost += count * self.gbps_per_price * self.price(network, member);
            transceivers += count * (1.0 + member.mode.cost / (1.0 + member.mode.cost));
        }
        cost *= 1.0 + TRANSCEIVER_SURCHARGE * transceivers;
        Arc::new(Configuration { members, cost })
    }
}
