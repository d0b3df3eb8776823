//! The transmission-reach method of Fig. 8a: one PSD for all, and for each channel the narrowest
//! format that would work in a full band.

use super::constrained::Allocator;
use super::layout::{Layout, LayoutSearch};
use super::ranking::Ranking;
use super::request::Request;
use super::session::{Assignment, Proof, Session};
use super::split::{self, Estimate, most_carriers};
use super::{Planner, admission};
use crate::budget::{Budget, Spend};
use crate::math::{max, min, min_by};
use crate::physics::{Carrier, FiberId, Lightpath, Mode, Route, RouteNoise, power_mw};
use crate::scenario::{Ordering, Scenario};
use crate::units::Db;

/// A table that gives a plan wider than its band is made again for this multiple of that width,
/// since its wider formats will widen the plan a little more.
const BAND_HEADROOM: f64 = 1.05;
/// One whose PSD overloads an amplifier is made again for this share of what that allows, for the
/// same reason.
const POWER_HEADROOM: f64 = 0.98;
/// The share of the budget for the search for a layout: what one round of the fixed grid gets.
const LAYOUT_SHARE: f64 = 0.4;

pub(super) struct ReachTable {
    band_ghz: f64,
    psd_uw_ghz: f64,
}

struct Packed {
    assignments: Vec<Assignment>,
    top_ghz: f64,
    /// The highest total power in any fibre, over its limit.
    power_usage: f64,
}

impl Planner for ReachTable {
    fn ranking(_: &Scenario) -> Ranking {
        Ranking::default()
    }

    fn admit(session: &Session, requests: &mut Vec<Request>, budget: &mut Budget) -> Spend<Self> {
        admission::block_impossible(session, requests, budget)?;
        let table = Self::new(session, requests, budget)?;
        table.block_beyond_reach(session, requests, budget)?;
        Ok(table)
    }

    fn first_plan(
        &mut self,
        session: &Session,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend {
        let layout = self
            .layout_search(session, requests, budget)?
            .arrange(budget)?;
        self.offer(session, &layout, budget)
    }

    fn improve(self, session: &Session, requests: &mut [Request], budget: &mut Budget) -> Spend {
        if session.network.scenario.ordering != Ordering::Optimize {
            return Ok(());
        }
        let anneal = |budget: &mut Budget| {
            self.layout_search(session, requests, budget)?
                .optimize(0, budget)
        };
        let layout = budget.portion(LAYOUT_SHARE, anneal)??;
        self.offer(session, &layout, budget)
    }
}

impl Allocator for ReachTable {
    fn modes(&self, session: &Session, carrier: Carrier, route: &[FiberId]) -> Vec<Mode> {
        let alone = |loaded: Mode| {
            Mode::new(
                session.network,
                loaded.format,
                carrier.gbps,
                route,
                session.grid,
            )
        };
        self.look_up(session, carrier, route)
            .map(alone)
            .into_iter()
            .collect()
    }

    fn common_psd(&self) -> Option<f64> {
        Some(self.psd_uw_ghz)
    }
}

impl ReachTable {
    /// A plan wider than the band has more neighbours than a full band, so the table is made for
    /// whichever is wider, and for a PSD that the amplifiers allow.
    fn new(session: &Session, requests: &[Request], budget: &mut Budget) -> Spend<Self> {
        let mut band_ghz = session.network.scenario.limits.band_ghz;
        let mut max_psd = session.network.max_psd();
        loop {
            let table = Self::for_band(session, requests, band_ghz, max_psd, budget)?;
            let mut served = requests.to_vec();
            served.retain(|request| {
                table.inverse_margin_on(session, request.carrier, request.first_route()) <= 1.0
            });
            let layout = table
                .layout_search(session, &served, budget)?
                .arrange(budget)?;
            let mut packed = table.pack(session, &layout);
            if packed.top_ghz > band_ghz && session.network.scenario.limits.enforce_band {
                packed.power_usage *= band_ghz / packed.top_ghz;
                packed.top_ghz = band_ghz;
            }
            if packed.top_ghz > band_ghz {
                band_ghz = BAND_HEADROOM * packed.top_ghz;
            } else if packed.power_usage > 1.0 {
                max_psd = POWER_HEADROOM * table.psd_uw_ghz / packed.power_usage;
            } else {
                return Ok(table);
            }
        }
    }

    /// The table whose PSD gives the least noise over all requests.
    fn for_band(
        session: &Session,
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
            budget.spend(3000 + 600 * request.first_route().len())?;
            let on_carriers = |count| {
                loaded_modes(
                    session,
                    request.carrier.part(count),
                    request.first_route(),
                    band_ghz,
                )
            };
            let mut nearest = [1, most_carriers(session.network)]
                .into_iter()
                .filter_map(|count| min_by(on_carriers(count), rank));
            if let Some(mode) = nearest.next() {
                total.ase_uw_ghz += mode.noise.ase_uw_ghz;
                total.nonlinear += mode.noise.nonlinear;
            }
        }
        Ok(Self {
            band_ghz,
            psd_uw_ghz: total.best_psd(max_psd),
        })
    }

    fn inverse_margin(&self, loaded: &Mode) -> f64 {
        loaded.inverse_margin(self.psd_uw_ghz, 0.0)
    }

    /// The most efficient mode whose reach covers the route.
    fn look_up(&self, session: &Session, carrier: Carrier, route: &[FiberId]) -> Option<Mode> {
        let modes = loaded_modes(session, carrier, route, self.band_ghz)
            .filter(|mode| self.inverse_margin(mode) <= 1.0);
        modes.min_by(|a, b| {
            a.width_ghz
                .total_cmp(&b.width_ghz)
                .then(a.cost.total_cmp(&b.cost))
        })
    }

    /// The least inverse margin of a whole demand on `route`, split as far as it may be.
    fn inverse_margin_on(&self, session: &Session, whole: Carrier, route: &[FiberId]) -> f64 {
        let part = whole.part(most_carriers(session.network));
        let modes =
            [whole, part].map(|carrier| loaded_modes(session, carrier, route, self.band_ghz));
        min(modes
            .into_iter()
            .flatten()
            .map(|mode| self.inverse_margin(&mode)))
    }

    /// Blocks the requests that no mode reaches, after a try on quieter routes where allowed. That
    /// proves nothing about other methods.
    fn block_beyond_reach(
        &self,
        session: &Session,
        requests: &mut Vec<Request>,
        budget: &mut Budget,
    ) -> Spend {
        let network = session.network;
        for mut request in std::mem::take(requests) {
            let whole = request.carrier;
            let inverse_margin = |route: &Route| self.inverse_margin_on(session, whole, route);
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
            let demand = request.demand(network);
            let reason = format!(
                "{} to {} is beyond the reach of every format, by {:.2} dB in a full band; try the flexible method{}",
                demand.from,
                demand.to,
                lack_db.max(0.01),
                admission::other_routes_hint(
                    network,
                    &request,
                    |route| inverse_margin(route) <= 1.0,
                    budget
                )?
            );
            session.block(whole.demand, reason, Proof::None);
        }
        Ok(())
    }

    fn layout_search<'a>(
        &self,
        session: &Session<'a>,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend<LayoutSearch<'a>> {
        let estimate = |carrier: Carrier, route: &[FiberId]| {
            self.look_up(session, carrier, route)
                .map(|mode| Estimate::of(&mode, self.inverse_margin(&mode)))
        };
        let carriers = split::into_carriers(session.network, requests, estimate, budget)?;
        let width_ghz =
            |carrier: Carrier, route: &[FiberId]| Some(estimate(carrier, route)?.width_ghz);
        LayoutSearch::by_widths(session, &carriers, width_ghz, budget)
    }

    /// Puts each channel as low as the layout's order allows.
    fn pack(&self, session: &Session, layout: &Layout) -> Packed {
        let mut power_usages = session.network.per_fiber(0.0);
        let mut heights = session.network.per_fiber(-session.unused_guard_ghz() / 2.0);
        let place = |Lightpath { carrier, route }: &Lightpath| {
            let mode = self.look_up(session, *carrier, route)?;
            let low_ghz = max(route.iter().map(|&id| heights[id]));
            for &id in route {
                heights[id] = low_ghz + mode.occupied_ghz;
                power_usages[id] += power_mw(self.psd_uw_ghz, mode.symbol_rate_gbd)
                    / session.network.fiber(id).max_power_mw;
            }
            Some(Assignment {
                mode,
                center_ghz: low_ghz + mode.occupied_ghz / 2.0,
                psd_uw_ghz: self.psd_uw_ghz,
            })
        };
        let assignments = layout.lightpaths.iter().filter_map(place).collect();
        Packed {
            assignments,
            top_ghz: max(heights.iter().copied()),
            power_usage: max(power_usages.iter().copied()),
        }
    }

    fn offer(&self, session: &Session, layout: &Layout, budget: &mut Budget) -> Spend {
        let bound = session.lone_bound(layout, 0.0, budget)?;
        let assignments = self.pack(session, layout).assignments;
        session.offer(layout, assignments, bound, budget).map(drop)
    }
}

/// The modes of a carrier in the middle of a full band.
fn loaded_modes(
    session: &Session,
    carrier: Carrier,
    route: &[FiberId],
    band_ghz: f64,
) -> impl Iterator<Item = Mode> {
    let modes = Mode::all(session.network, carrier, route, session.grid).into_iter();
    modes.map(move |mode| mode.in_full_band(session.network, route, band_ghz))
}
