//! The transmission-reach method of Fig. 8a: one PSD for all, and for each channel the narrowest
//! format that would work in a full band.

use super::layout::{Layout, LayoutSearch};
use super::request::{Request, widen_choice};
use super::session::{Assignment, Proof, Ranking, Session};
use super::{Planner, admission};
use crate::budget::{Budget, Spend};
use crate::math::{max, min, min_by};
use crate::physics::{Carrier, FiberId, Lightpath, Mode, RouteNoise};
use crate::scenario::{Ordering, Scenario};
use crate::solver::{LoneBound, Objective, Rules};
use crate::units::Db;

/// A table that gives a plan wider than its band is made again for this multiple of that width,
/// since its wider formats will widen the plan a little more.
const BAND_HEADROOM: f64 = 1.05;
/// The share of the budget for the search for a layout: what one round of the fixed grid gets.
const LAYOUT_SHARE: f64 = 0.4;

pub(super) struct ReachTable {
    band_ghz: f64,
    psd_uw_ghz: f64,
}

impl Planner for ReachTable {
    fn ranking(_: &Scenario) -> Ranking {
        Ranking::default()
    }

    fn admit(session: &Session, requests: &mut Vec<Request>, budget: &mut Budget) -> Spend<Self> {
        admission::block_impossible(session, requests, budget)?;
        let table = Self::new(session, requests, budget)?;
        table.block_beyond_reach(session, requests);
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

    fn least_width_ghz(session: &Session, request: &Request, budget: &mut Budget) -> Spend<f64> {
        admission::least_width_ghz(session, request, budget)
    }

    fn improve(self, session: &Session, requests: &mut [Request], budget: &mut Budget) -> Spend {
        if session.network.scenario.ordering != Ordering::Optimize {
            return Ok(());
        }
        widen_choice(session.network, requests, budget)?;
        let anneal = |budget: &mut Budget| {
            self.layout_search(session, requests, budget)?
                .optimize(0, budget)
        };
        let layout = budget.portion(LAYOUT_SHARE, anneal)??;
        self.offer(session, &layout, budget)
    }
}

impl ReachTable {
    /// A plan wider than the band has more neighbours than a full band, so the table is made for
    /// whichever is wider.
    fn new(session: &Session, requests: &[Request], budget: &mut Budget) -> Spend<Self> {
        let mut band_ghz = session.network.scenario.limits.band_ghz;
        loop {
            let table = Self::for_band(session, requests, band_ghz, budget)?;
            let mut served = requests.to_vec();
            served.retain(|request| {
                table
                    .look_up(session, request.carrier, request.first_route())
                    .is_some()
            });
            let layout = table
                .layout_search(session, &served, budget)?
                .arrange(budget)?;
            let (_, top_ghz) = table.pack(session, &layout);
            if top_ghz <= band_ghz {
                return Ok(table);
            }
            band_ghz = BAND_HEADROOM * top_ghz;
        }
    }

    /// The table whose PSD gives the least noise over all requests.
    fn for_band(
        session: &Session,
        requests: &[Request],
        band_ghz: f64,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let max_psd = session.network.max_psd();
        // The narrowest mode that reaches at its own best PSD, or else the one that comes nearest.
        let rank = |mode: &Mode| match mode.least_inverse_margin(max_psd) {
            ..=1.0 => -1.0 / mode.occupied_ghz,
            inverse_margin => inverse_margin,
        };
        let mut total = RouteNoise::default();
        for request in requests {
            budget.spend(3000 + 600 * request.first_route().len())?;
            if let Some(mode) = min_by(
                loaded_modes(session, request.carrier, request.first_route(), band_ghz),
                rank,
            ) {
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
        let modes = loaded_modes(session, carrier, route, self.band_ghz);
        min_by(
            modes.filter(|mode| self.inverse_margin(mode) <= 1.0),
            |mode| mode.symbol_rate_gbd,
        )
    }

    /// That proves nothing about other methods.
    fn block_beyond_reach(&self, session: &Session, requests: &mut Vec<Request>) {
        requests.retain(|request| {
            let modes = loaded_modes(session, request.carrier, request.first_route(), self.band_ghz);
            let inverse_margin = min(modes.map(|mode| self.inverse_margin(&mode)));
            if inverse_margin > 1.0 {
                let demand = request.demand(session.network);
                let reason = format!(
                    "{} to {} is beyond the reach of every format, by {:.2} dB in a full band; try the flexible method",
                    demand.from,
                    demand.to,
                    Db::from_ratio(inverse_margin).0.max(0.01)
                );
                session.block(request.carrier.demand, reason, Proof::None);
            }
            inverse_margin <= 1.0
        });
    }

    fn layout_search<'a>(
        &self,
        session: &Session<'a>,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend<LayoutSearch<'a>> {
        let width_ghz = |carrier: Carrier, route: &[FiberId]| {
            Some(self.look_up(session, carrier, route)?.occupied_ghz)
        };
        LayoutSearch::by_widths(session.network, requests, width_ghz, budget)
    }

    /// Puts each channel as low as the layout's order allows. Returns them and their top.
    fn pack(&self, session: &Session, layout: &Layout) -> (Vec<Assignment>, f64) {
        let mut heights = session.network.per_fiber(-session.unused_guard_ghz() / 2.0);
        let place = |Lightpath { carrier, route }: &Lightpath| {
            let mode = self.look_up(session, *carrier, route)?;
            let low_ghz = max(route.iter().map(|&id| heights[id]));
            route
                .iter()
                .for_each(|&id| heights[id] = low_ghz + mode.occupied_ghz);
            Some(Assignment {
                mode,
                center_ghz: low_ghz + mode.occupied_ghz / 2.0,
                psd_uw_ghz: self.psd_uw_ghz,
            })
        };
        let assignments = layout.lightpaths.iter().filter_map(place).collect();
        (assignments, max(heights.iter().copied()))
    }

    fn offer(&self, session: &Session, layout: &Layout, budget: &mut Budget) -> Spend {
        let (network, grid) = (session.network, session.grid);
        let modes = |lightpath: &Lightpath| {
            Mode::workable(network, lightpath.carrier, &lightpath.route, grid)
        };
        let lone = LoneBound::of_lightpaths(
            network,
            &layout.lightpaths,
            &Rules::new(network, grid),
            modes,
            budget,
        )?;
        let bound = lone.cost(&Objective::stated(network.scenario, grid));
        let (assignments, _) = self.pack(session, layout);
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
