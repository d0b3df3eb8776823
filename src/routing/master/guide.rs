//! What the master hands to the search for an order.

use super::Master;
use super::class::Path;
use super::duals::{Duals, Footprint, Price};
use super::soft_cost::soften;
use crate::budget::{Budget, Spend};
use crate::math::{max, min_by};
use crate::physics::{FiberId, Mode, PerFiber, Route};
use crate::sort::Sort;

/// The guide comes from the duals of this sharpness. Sharper ones hang on the LP's ties.
pub(super) const SQUARINGS: u32 = 6;
/// A route with less of its class's traffic is not handed over.
const LEAST_SHARE: f64 = 0.01;

pub(crate) struct Guide {
    /// For each demand of the scenario, the routes that the master uses. The first is the demand's
    /// own, when each class's shares are rounded to its demands.
    pub routes: Vec<Vec<GuidedRoute>>,
    /// What it costs to use each fibre, from 0 to 1.
    pub congestion: PerFiber<f64>,
    duals: Duals,
    /// In a hard band: the price at which a Gb/s is just worth carrying.
    pub blocking_price: Option<f64>,
}

impl Guide {
    /// What a lightpath takes from all others, in spectrum and by interference.
    pub fn price(&self, route: &[FiberId], mode: &Mode, max_psd: f64) -> f64 {
        let tolerance = mode.tolerable_xci(max_psd).max(f64::MIN_POSITIVE) / mode.symbol_rate_gbd;
        let footprint = Footprint {
            occupied_ghz: mode.occupied_ghz,
            tolerance,
        };
        Price::new(&self.duals, route, footprint).total()
    }
}

#[derive(Clone)]
pub(crate) struct GuidedRoute {
    pub route: Route,
    /// The mean over the modes that the master uses there, for one carrier.
    pub occupied_ghz: f64,
    share: f64,
}

impl Master<'_> {
    /// Nothing if the budget ended before the first ascent.
    pub fn guide(&self, budget: &mut Budget) -> Spend<Option<Guide>> {
        let network = self.supply.network;
        let Some(duals) = &self.guide_duals else {
            return Ok(None);
        };
        let mut routes = vec![Vec::new(); network.scenario.demands.len()];
        let mut congestion = network.per_fiber(0.0);
        for id in network.fibers() {
            congestion[id] = duals[id].capacity
                + self
                    .supply
                    .interference_earnings(id, duals[id], self.known_ghz)
                    .by_width;
        }
        let dearest = max(congestion.iter().copied());
        congestion.iter_mut().for_each(|cost| *cost /= dearest);

        for (class, columns) in self.classes.iter().zip(&self.columns) {
            budget.spend(300 * columns.len() + 200 * class.demands.len())?;
            let mut shares: Vec<f64> = columns.iter().map(|column| column.cost(duals)).collect();
            soften(&mut shares, SQUARINGS);
            let mut used: Vec<GuidedRoute> = Vec::new();
            for (column, share) in columns.iter().zip(shares) {
                let carriers: usize = column.paths.iter().map(|path| path.count).sum();
                for path in &column.paths {
                    add_share(&mut used, path, share * path.count as f64 / carriers as f64);
                }
            }
            used.retain(|route| route.share >= LEAST_SHARE);
            used.order_by(|a, b| b.share.total_cmp(&a.share));

            // Each demand takes the route that is furthest behind its share.
            let mut owed: Vec<f64> = used
                .iter()
                .map(|route| route.share * class.demands.len() as f64)
                .collect();
            for &demand in &class.demands {
                routes[demand].clone_from(&used);
                if let Some(own) = min_by(0..owed.len(), |&index| -owed[index]) {
                    owed[own] -= 1.0;
                    routes[demand].swap(0, own);
                }
            }
        }
        Ok(Some(Guide {
            routes,
            congestion,
            duals: duals.clone(),
            blocking_price: self.band.map(|band| band.blocking_price),
        }))
    }
}

fn add_share(used: &mut Vec<GuidedRoute>, path: &Path, share: f64) {
    let occupied_ghz = path.footprint.occupied_ghz;
    match used.iter_mut().find(|known| known.route == path.route) {
        _ if share == 0.0 => {}
        Some(known) => {
            known.share += share;
            known.occupied_ghz += (occupied_ghz - known.occupied_ghz) * share / known.share;
        }
        None => used.push(GuidedRoute {
            route: path.route.clone(),
            occupied_ghz,
            share,
        }),
    }
}
