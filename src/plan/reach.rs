//! The transmission-reach method of Fig. 8a: one PSD for all, and for each channel the narrowest
//! format that would work in a full band.

use super::formulate::{lone_bound, problem};
use super::layout::{Layout, Sketch};
use super::loaded::Loaded;
use super::session::{Session, Setting};
use super::traffic::{Request, add_alternatives};
use crate::budget::{Budget, Spend};
use crate::math::{max, min, min_by, to_db};
use crate::physics::gn::best_psd;
use crate::physics::{FiberId, Network};
use crate::routing::Path;
use crate::scenario::Ordering;
use crate::solver::Choice;

/// The reach table.
pub(super) struct Table<'a> {
    network: &'a Network<'a>,
    band_ghz: f64,
    psd_uw_ghz: f64,
}

impl<'a> Table<'a> {
    /// The table whose PSD gives the least noise over all requests. A plan wider than the band has
    /// more neighbours than a full band, so the table is made for whichever is wider.
    pub fn new(network: &'a Network<'a>, requests: &[Request], budget: &mut Budget) -> Spend<Self> {
        let mut table =
            Self::for_band(network, requests, network.scenario.limits.band_ghz, budget)?;
        loop {
            let mut served = requests.to_vec();
            served.retain(|request| table.choice(request.demand, &request.routes[0]).is_some());
            let top_ghz = table
                .pack(&table.sketch(&served, budget)?.arrange(budget)?)
                .1;
            if top_ghz <= table.band_ghz {
                return Ok(table);
            }
            table = Self::for_band(network, requests, 1.05 * top_ghz, budget)?;
        }
    }

    fn for_band(
        network: &'a Network<'a>,
        requests: &[Request],
        band_ghz: f64,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let mut table = Self {
            network,
            band_ghz,
            psd_uw_ghz: 0.0,
        };
        let (mut ase_uw_ghz, mut nonlinear) = (0.0, 0.0);
        for Request { demand, routes } in requests {
            budget.spend(3000 + 600 * routes[0].len())?;
            // The narrowest format that reaches at its own best PSD, or else the one that comes nearest.
            let rank = |(choice, loaded): &(Choice, Loaded)| {
                if loaded.least_strain() <= 1.0 {
                    -1.0 / choice.width_ghz
                } else {
                    loaded.least_strain()
                }
            };
            if let Some((_, loaded)) = min_by(table.options(*demand, &routes[0]), rank) {
                ase_uw_ghz += loaded.ase_uw_ghz;
                nonlinear += loaded.nonlinear;
            }
        }
        table.psd_uw_ghz = best_psd(
            ase_uw_ghz,
            nonlinear,
            network.scenario.limits.max_psd_uw_ghz,
        );
        Ok(table)
    }

    fn options(&self, demand: usize, route: &[FiberId]) -> impl Iterator<Item = (Choice, Loaded)> {
        let choices = Choice::all(
            self.network,
            demand,
            route,
            self.network.scenario.grid.slot_ghz,
        );
        choices.into_iter().map(move |choice| {
            (
                choice,
                Loaded::new(self.network, route, &choice, self.band_ghz),
            )
        })
    }

    /// The most efficient format whose reach covers the route.
    fn choice(&self, demand: usize, route: &[FiberId]) -> Option<Choice> {
        let reaching = self
            .options(demand, route)
            .filter(|(_, loaded)| loaded.strain(self.psd_uw_ghz) <= 1.0);
        min_by(reaching.map(|(choice, _)| choice), |choice| {
            choice.bandwidth_ghz
        })
    }

    /// Blocks the requests that no format reaches. That proves nothing about other methods.
    pub fn block_too_long(&self, session: &Session, requests: &mut Vec<Request>) {
        requests.retain(|Request { demand, routes }| {
            let strain = min(self.options(*demand, &routes[0]).map(|(_, loaded)| loaded.strain(self.psd_uw_ghz)));
            if strain > 1.0 {
                let (ends, lack_db) = (&self.network.scenario.demands[*demand], to_db(strain).max(0.01));
                let reason = format!("{} to {} is beyond the reach of every format, by {lack_db:.2} dB in a full band; try the flexible method", ends.from, ends.to);
                session.block(*demand, reason, false);
            }
            strain <= 1.0
        });
    }

    fn sketch(&self, requests: &[Request], budget: &mut Budget) -> Spend<Sketch<'a>> {
        Sketch::new(
            self.network,
            requests,
            false,
            |demand, route| Some(self.choice(demand, route)?.width_ghz),
            budget,
        )
    }

    /// Puts each channel as low as the layout's order allows. Returns them and their top.
    fn pack(&self, layout: &Layout) -> (Vec<Setting>, f64) {
        let scenario = self.network.scenario;
        let bottom_ghz = if scenario.grid.slot_ghz > 0.0 {
            0.0
        } else {
            -scenario.limits.guard_ghz / 2.0
        };
        let mut heights = vec![bottom_ghz; self.network.fiber_count()];
        let place = |path: &Path| {
            let Choice {
                format, width_ghz, ..
            } = self.choice(path.demand, &path.route)?;
            let low_ghz = max(path.route.iter().map(|&id| heights[id]));
            path.route
                .iter()
                .for_each(|&id| heights[id] = low_ghz + width_ghz);
            Some(Setting {
                format,
                center_ghz: low_ghz + width_ghz / 2.0,
                psd_uw_ghz: self.psd_uw_ghz,
            })
        };
        let settings = layout.paths.iter().filter_map(place).collect();
        (settings, max(heights))
    }

    pub fn plan(
        &self,
        session: &Session,
        requests: &mut [Request],
        after_first: impl FnOnce(&mut Budget) -> Spend,
        budget: &mut Budget,
    ) -> Spend {
        let offer = |layout: Layout, budget: &mut Budget| {
            let (settings, bound) = (
                self.pack(&layout).0,
                lone_bound(self.network, &problem(self.network, &layout.paths, budget)?),
            );
            session
                .offer(&layout.paths, |channel| settings[channel], bound, budget)
                .map(drop)
        };
        offer(self.sketch(requests, budget)?.arrange(budget)?, budget)?;
        after_first(budget)?;
        if self.network.scenario.ordering == Ordering::Optimize {
            let _ = budget.portion(0.1, |budget| {
                add_alternatives(self.network, requests, budget)
            })?;
            let layout = budget.portion(0.4, |budget| {
                self.sketch(requests, budget)?.optimize(0, budget)
            })??;
            offer(layout, budget)?;
        }
        Ok(())
    }
}
