//! The flexible method on the allocation search, which judges every move by the SNRs.

use super::Flexible;
use crate::allocation::Placed;
use crate::budget::{Budget, Spend};
use crate::method::constrained::{self, Allocator, Refinement};
use crate::method::floor::{self, Floor};
use crate::method::reach::ReachTable;
use crate::method::session::Session;
use crate::method::{Planner, request, variant};
use crate::physics::{Carrier, FiberId, Lightpath, Mode};
use crate::solver::{self, Rules, SearchOptions};

/// The share for the allocation search, of what the master leaves. The rest solves its best layout to the gap.
const ALLOCATION_SHARE: f64 = 0.7;
/// With more demands, it is too slow to come down from the first plan, and starts from layouts that
/// take the share below.
const MOST_DEMANDS_FROM_FIRST_PLAN: usize = 400;
const LAYOUTS_SHARE: f64 = 0.3;

/// In a hard band they start from the reach table's plan instead, which has this share beside the budget.
const SEED_SHARE: f64 = 0.3;

/// A whole search for a scenario without constraints, but for the floor and the plain orderings.
pub(in crate::method) fn allocate(session: &Session, budget: &mut Budget) -> Spend {
    let mut requests = request::on_first_routes(session, budget)?;
    let mut flexible = Flexible::admit(session, &mut requests, budget)?;
    if requests.is_empty() {
        return Ok(());
    }
    flexible.first_plan(session, &requests, budget)?;
    if flexible.solution.is_none() {
        return Ok(());
    }
    let served = floor::served(&requests, |_| false);
    let guide = Floor::default().rough_guide(session, &served, budget)?;
    if requests.len() > MOST_DEMANDS_FROM_FIRST_PLAN {
        let mut requests = requests.clone();
        request::widen_choice(session.network, &mut requests, guide.as_ref(), budget)?;
        guide
            .iter()
            .for_each(|guide| session.note_congestion(guide.congestion.clone()));
        budget.attempt(LAYOUTS_SHARE, |budget| {
            flexible.search_layouts(session, &requests, budget)
        })?;
    }
    budget.attempt(ALLOCATION_SHARE, |budget| {
        constrained::narrow(session, &flexible, &mut requests, guide, budget)
    })?;

    flexible.adopt_incumbent(session, budget)?;
    flexible.settle(session, &requests, budget)
}

impl Flexible {
    pub(super) fn adopt_incumbent(&mut self, session: &Session, budget: &mut Budget) -> Spend {
        let Some(incumbent) = session.incumbent() else {
            return Ok(());
        };
        let (problem, _) = super::problem(session, &incumbent.layout, budget)?;
        let (assignments, shift_ghz) = (&incumbent.assignments, session.unused_guard_ghz() / 2.0);
        let modes: Vec<Mode> = assignments
            .iter()
            .map(|assignment| assignment.mode)
            .collect();
        let centers: Vec<f64> = assignments
            .iter()
            .map(|assignment| assignment.center_ghz + shift_ghz)
            .collect();
        let psds = assignments
            .iter()
            .map(|assignment| assignment.psd_uw_ghz)
            .collect();
        self.solution = solver::adopt(&problem, &modes, &centers, psds, budget)?;
        self.layout = incumbent.layout;
        Ok(())
    }
}

impl Allocator for Flexible {
    fn modes(&self, session: &Session, carrier: Carrier, route: &[FiberId]) -> Vec<Mode> {
        Mode::workable(session.network, carrier, route, session.grid)
    }

    /// A first fit gives early demands dense modes, whose SNR then keeps later ones out, and a large
    /// network has too little budget to undo that. The reach table's modes leave room for a full band.
    fn seed(&self, session: &Session, budget: &mut Budget) -> Spend {
        let scenario = session.network.scenario;
        let new = scenario.demands.iter().filter(|demand| !demand.is_lit());
        if !scenario.limits.enforce_band || new.count() <= MOST_DEMANDS_FROM_FIRST_PLAN {
            return Ok(());
        }
        let found =
            variant::allocated_aside::<ReachTable>(session, SEED_SHARE, SEED_SHARE, budget)?;
        let Some(found) = found else {
            return Ok(());
        };
        // The two methods have one grid, and so one ceiling.
        found
            .plan
            .carried_ceiling_gbps
            .into_iter()
            .for_each(|gbps| session.note_ceiling(gbps));
        session.adopt(found, budget).map(drop)
    }

    fn refine(
        &self,
        session: &Session,
        placed: &mut Vec<Placed>,
        gap: f64,
        budget: &mut Budget,
    ) -> Spend {
        let mut refinement = Refinement::new(session, placed, budget)?;
        let modes =
            |lightpath: &Lightpath| self.modes(session, lightpath.carrier, &lightpath.route);
        let problem =
            refinement.problem(Rules::new(session.network, session.grid), &modes, budget)?;
        let Some(start) = refinement.start(&problem, budget)? else {
            return Ok(());
        };
        let options = SearchOptions {
            start: Some(&start),
            gap,
            cutoff: f64::INFINITY,
            seed: session.network.scenario.seed,
        };
        solver::search(&problem, options, &mut refinement, budget)
    }
}
