//! Runs the master for a solve: for its floor, and for the routes that it finds.

use super::layout::Layout;
use super::request::Request;
use super::session::Session;
use crate::budget::{Budget, Spend};
use crate::physics::Lightpath;
use crate::routing::{Guide, Master, Served};

/// The shares of the whole budget for the root, where it also guides a search and where it does not.
const GUIDING_ROOT_SHARE: f64 = 0.2;
const ROOT_SHARE: f64 = 0.08;
/// For pricing the last duals of a root that was cut short.
const PRICING_SHARE: f64 = 0.1;
/// And for branching, which pays on small networks and there needs little.
const BRANCHING_SHARE: f64 = 0.01;
/// On so few demands a search mostly reaches its gap, and the floor should not keep it waiting.
const MOST_DEMANDS_TO_FOLLOW: usize = 250;

#[derive(Default)]
pub(super) struct Floor<'a> {
    master: Option<Master<'a>>,
    /// The root's budget ran out.
    is_cut_short: bool,
}

impl<'a> Floor<'a> {
    /// The share of the budget that a search must leave for [`Self::finish`].
    pub fn reserve(&self) -> f64 {
        BRANCHING_SHARE
            + if self.master.is_none() {
                ROOT_SHARE
            } else {
                0.0
            }
    }

    /// Solves the root before a search that will use up its budget, which then gets what the root leaves.
    pub fn begin(
        &mut self,
        session: &Session<'a>,
        served: &[Served],
        budget: &mut Budget,
    ) -> Spend {
        if served.len() <= MOST_DEMANDS_TO_FOLLOW {
            return Ok(());
        }
        self.solve_root(session, served, ROOT_SHARE, budget)
    }

    /// Solves the root, and returns what it says of routes.
    pub fn guide(
        &mut self,
        session: &Session<'a>,
        served: &[Served],
        budget: &mut Budget,
    ) -> Spend<Option<Guide>> {
        let guide = self.rough_guide(session, served, budget)?;
        if let Some(master) = self.master.as_mut().filter(|_| self.is_cut_short) {
            budget.attempt(budget.share_of_rest(PRICING_SHARE), |budget| {
                master.price_root(budget)
            })?;
            session.note_floor(master.floor_ghz());
        }
        Ok(guide)
    }

    /// The same for a search that needs no sharp floor.
    pub fn rough_guide(
        &mut self,
        session: &Session<'a>,
        served: &[Served],
        budget: &mut Budget,
    ) -> Spend<Option<Guide>> {
        self.solve_root(session, served, GUIDING_ROOT_SHARE, budget)?;
        self.master
            .as_ref()
            .map_or(Ok(None), |master| master.guide(budget))
    }

    /// Solves the root if that is still to do, and branches until the incumbent is within the gap.
    pub fn finish(
        &mut self,
        session: &Session<'a>,
        served: &[Served],
        budget: &mut Budget,
    ) -> Spend {
        if self.master.is_none() {
            self.solve_root(session, served, ROOT_SHARE, budget)?;
        }
        let (Some(master), Some(best)) = (&mut self.master, session.incumbent()) else {
            return Ok(());
        };
        let enough_ghz = best.plan.spectrum_ghz * (1.0 - session.options.gap);
        let ended = budget.attempt(budget.share_of_rest(BRANCHING_SHARE), |budget| {
            master.branch(enough_ghz, budget)
        });
        session.note_floor(master.floor_ghz());
        ended
    }

    fn solve_root(
        &mut self,
        session: &Session<'a>,
        served: &[Served],
        share: f64,
        budget: &mut Budget,
    ) -> Spend {
        let network = session.network;
        let known_ghz = session
            .incumbent()
            .map_or(network.scenario.limits.band_ghz, |best| {
                best.plan.spectrum_ghz
            });
        let ended = budget.portion(budget.share_of_rest(share), |budget| {
            let master = Master::new(network, session.grid, served, known_ghz, budget)?;
            self.master.insert(master).solve_root(budget)
        });
        if let Some(master) = &self.master {
            session.note_floor(master.floor_ghz());
        }
        self.is_cut_short = ended?.is_err();
        Ok(())
    }
}

/// The demands of `requests`, as the master takes them.
pub(super) fn served(requests: &[Request], is_hopeless: impl Fn(&Request) -> bool) -> Vec<Served> {
    let served = |request: &Request| Served {
        demand: request.carrier.demand,
        route: request.first_route().clone(),
        is_hopeless: is_hopeless(request),
    };
    requests.iter().map(served).collect()
}

/// The same for the lightpaths of `layout`.
pub(super) fn served_in(layout: &Layout) -> Vec<Served> {
    let served = |lightpath: &Lightpath| Served {
        demand: lightpath.carrier.demand,
        route: lightpath.route.clone(),
        is_hopeless: false,
    };
    layout.lightpaths.iter().map(served).collect()
}

#[cfg(test)]
mod tests;
