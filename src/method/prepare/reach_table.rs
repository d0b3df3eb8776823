//! The transmission-reach method of Fig. 8a: one PSD for all, and for each channel the narrowest
//! format that would work in a full band.

use super::admission;
use super::refusals::{Proof, Refusals};
use super::request::Request;
use crate::budget::{Budget, Spend};
use crate::math::{min, min_by};
use crate::physics::{Carrier, FiberId, GridKind, Mode, Network, Route, RouteNoise};
use crate::scenario::Ordering;
use crate::units::Db;

#[derive(Clone, Copy)]
pub(in crate::method) struct ReachTable {
    pub band_ghz: f64,
    pub psd_uw_ghz: f64,
}

impl ReachTable {
    /// The table whose PSD, up to `max_psd`, gives the least noise over all requests.
    pub(super) fn new(
        network: &Network,
        requests: &[Request],
        band_ghz: f64,
        max_psd: f64,
        budget: &mut Budget,
    ) -> Spend<Self> {
        // The narrowest mode that reaches at its own best PSD, or else the one that comes nearest.
        let rank = |mode: &Mode| match mode.least_inverse_margin(max_psd) {
            ..=1.0 => -1.0 / mode.occupied_ghz,
            inverse_margin => inverse_margin,
        };
        let mut total = RouteNoise::default();
        for request in requests {
            let route = request.first_route();
            budget.spend(3000 + 600 * route.len())?;
            let nearest = |count| {
                let modes = loaded_modes(network, request.carrier.part(count), route, band_ghz);
                min_by(modes, rank)
            };
            if let Some(mode) = nearest(1).or_else(|| nearest(request.most_carriers)) {
                total.ase_uw_ghz += mode.noise.ase_uw_ghz;
                total.nonlinear += mode.noise.nonlinear;
            }
        }
        Ok(Self {
            band_ghz,
            psd_uw_ghz: total.best_psd(max_psd),
        })
    }

    /// Up to 1 for a mode in a full band that is within reach.
    pub fn inverse_margin(&self, loaded: &Mode) -> f64 {
        loaded.inverse_margin(self.psd_uw_ghz, 0.0)
    }

    /// The most efficient mode whose reach covers the route.
    pub(super) fn look_up(
        &self,
        network: &Network,
        carrier: Carrier,
        route: &[FiberId],
    ) -> Option<Mode> {
        let modes = loaded_modes(network, carrier, route, self.band_ghz)
            .filter(|mode| self.inverse_margin(mode) <= 1.0);
        let Mode { format, .. } = modes
            .min_by(|a, b| (a.width_ghz.total_cmp(&b.width_ghz)).then(a.cost.total_cmp(&b.cost)))?;
        let grid = GridKind::flexible(network.scenario);
        Some(Mode::new(network, format, carrier.gbps, route, grid))
    }

    /// Blocks the requests that no mode reaches, after a try on quieter routes where allowed. That
    /// proves nothing about other methods.
    pub(super) fn block_beyond_reach(
        &self,
        network: &Network,
        requests: &mut Vec<Request>,
        refusals: &mut Refusals,
        budget: &mut Budget,
    ) -> Spend {
        for mut request in std::mem::take(requests) {
            let smallest = request.carrier.part(request.most_carriers);
            let carriers = [request.carrier, smallest];
            let inverse_margin = |route: &Route| {
                let loaded = |&carrier| loaded_modes(network, carrier, route, self.band_ghz);
                min((carriers.iter().flat_map(loaded)).map(|mode| self.inverse_margin(&mode)))
            };
            request.prefer(|route| inverse_margin(route) <= 1.0);
            if network.scenario.ordering == Ordering::Optimize
                && inverse_margin(request.first_route()) > 1.0
            {
                admission::add_quieter_routes(network, &mut request, budget)?;
                request.routes = min_by(request.routes, inverse_margin).into_iter().collect();
            }
            let Db(lack_db) = Db::from_ratio(inverse_margin(request.first_route()));
            if lack_db <= 0.0 {
                requests.push(request);
                continue;
            }
            let works = |route: &Route| inverse_margin(route) <= 1.0;
            let demand = request.demand(network);
            let reason = format!(
                "{} to {} is beyond the reach of every format, by {:.2} dB in a full band; try the flexible method{}",
                demand.from,
                demand.to,
                lack_db.max(0.01),
                admission::other_routes_hint(network, &request, works, budget)?
            );
            refusals.block(smallest.demand, reason, Proof::None);
        }
        Ok(())
    }
}

/// The modes of a carrier in the middle of a full band.
fn loaded_modes(
    network: &Network,
    carrier: Carrier,
    route: &[FiberId],
    band_ghz: f64,
) -> impl Iterator<Item = Mode> {
    let modes = Mode::all(
        network,
        carrier,
        route,
        GridKind::flexible(network.scenario),
    );
    (modes.into_iter()).map(move |mode| mode.in_full_band(network, route, band_ghz))
}
