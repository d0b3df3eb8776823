//! Prices a configuration by what it takes from other demands.

use std::rc::Rc;

use crate::allocation::{Choices, Configuration, Member};
use crate::physics::{FiberId, Mode, Network};
use crate::routing::Guide;

/// Beside the master's price, spectrum costs this share on any fibre, so that none is wasted.
pub(super) const AREA_SHARE: f64 = 0.1;
/// Of configurations that are otherwise equal, the one with fewer or cheaper transceivers wins.
const TRANSCEIVER_SURCHARGE: f64 = 1e-3;

/// What a configuration is expected to take from others, in Gb/s.
pub(super) struct Pricing {
    /// The width that channels are expected to have neighbours in.
    band_ghz: f64,
    gbps_per_area: f64,
    pub guide: Option<Guide>,
    gbps_per_price: f64,
}

impl Pricing {
    /// In no particular unit.
    pub fn by_area(band_ghz: f64) -> Self {
        Self {
            band_ghz,
            gbps_per_area: 1.0,
            guide: None,
            gbps_per_price: 0.0,
        }
    }

    /// Where the guide sets no scale, an average one of `demands` costs its own rate.
    pub fn new(
        network: &Network,
        guide: Option<Guide>,
        band_ghz: f64,
        demands: &[Choices],
    ) -> Self {
        let by_area = Self::by_area(band_ghz);
        let gbps_per = |amount: &dyn Fn(&Member) -> f64| {
            let members = demands
                .iter()
                .flat_map(|choices| &choices.configurations[0].members);
            let total: f64 = members.map(|member| amount(member)).sum();
            demands.iter().map(|choices| choices.gbps).sum::<f64>() / total.max(1e-100)
        };
        let gbps_per_area = gbps_per(&|member| by_area.area(network, member));
        let Some(guide) = guide else {
            return Self {
                gbps_per_area,
                ..by_area
            };
        };
        let price =
            |member: &Member| guide.price(&member.lightpath.route, &member.mode, network.max_psd());
        Self {
            band_ghz,
            gbps_per_area: AREA_SHARE * gbps_per_area,
            gbps_per_price: guide
                .blocking_price
                .map_or_else(|| gbps_per(&price), f64::recip),
            guide: Some(guide),
        }
    }

    pub fn inverse_margin(&self, network: &Network, route: &[FiberId], mode: &Mode) -> f64 {
        mode.in_full_band(network, route, self.band_ghz)
            .least_inverse_margin(network.max_psd())
    }

    /// The spectrum that it holds on all its fibres, and more for its power, which grows with its
    /// inverse margin and disturbs others by its square.
    fn area(
        &self,
        network: &Network,
        Member {
            lightpath, mode, ..
        }: &Member,
    ) -> f64 {
        let inverse_margin = self
            .inverse_margin(network, &lightpath.route, mode)
            .min(1e3);
        let square = inverse_margin * inverse_margin;
        let interference = if self.guide.is_some() {
            1.0
        } else {
            (1.0 + square / 4.0) * square.max(1.0)
        };
        mode.occupied_ghz * lightpath.route.len() as f64 * interference
    }

    pub fn configuration(&self, network: &Network, members: Vec<Rc<Member>>) -> Rc<Configuration> {
        let cost = |member: &Rc<Member>| {
            let price = self.guide.as_ref().map_or(0.0, |guide| {
                guide.price(&member.lightpath.route, &member.mode, network.max_psd())
            });
            self.gbps_per_area * self.area(network, member) + self.gbps_per_price * price
        };
        let transceivers: f64 = members
            .iter()
            .map(|member| 1.0 + member.mode.cost / (1.0 + member.mode.cost))
            .sum();
        let cost =
            members.iter().map(cost).sum::<f64>() * (1.0 + TRANSCEIVER_SURCHARGE * transceivers);
        Rc::new(Configuration { members, cost })
    }
}
