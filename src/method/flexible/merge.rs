//! Saves transceivers. Splits are chosen for a full band, and many demands lie on emptier fibres.

use super::Flexible;
use crate::budget::{Budget, Spend};
use crate::math::min_by;
use crate::method::callback::SessionCallback;
use crate::method::constrained;
use crate::method::layout::Layout;
use crate::method::request::Request;
use crate::method::session::{Incumbent, Session};
use crate::method::split::Split;
use crate::physics::{Carrier, Lightpath, Mode};
use crate::solver::{self, Callback};

/// The allocation search's share of the budget. The rest takes its plan over.
const SEARCH_SHARE: f64 = 0.9;

impl Flexible {
    /// Lets the allocation search move demands to places where they need fewer carriers.
    pub(super) fn resplit(
        &mut self,
        session: &Session,
        requests: &[Request],
        budget: &mut Budget,
    ) -> Spend {
        let Some(solution) = &self.solution else {
            return Ok(());
        };
        let width_ghz = solution.totals.top_ghz;
        budget.attempt(SEARCH_SHARE, |budget| {
            constrained::save_transceivers(session, self, requests.to_vec(), width_ghz, budget)
        })?;
        if session
            .incumbent()
            .is_some_and(|best| best.layout != self.layout)
        {
            self.adopt_incumbent(session, budget)?;
        }
        Ok(())
    }

    /// Gives each split demand one carrier fewer, for as long as the plan gets no wider.
    pub(super) fn merge_carriers(&mut self, session: &Session, budget: &mut Budget) -> Spend {
        for demand in 0..session.network.scenario.demands.len() {
            while self.merge_one(session, demand, budget)? {}
        }
        Ok(())
    }

    /// Returns whether that gave a new incumbent.
    fn merge_one(&mut self, session: &Session, demand: usize, budget: &mut Budget) -> Spend<bool> {
        let own = |lightpath: &&Lightpath| lightpath.carrier.demand == demand;
        budget.spend(self.layout.lightpaths.len())?;
        if self.layout.lightpaths.iter().filter(own).count() < 2 {
            return Ok(false);
        }
        let (Some(incumbent), Some(solution)) = (session.incumbent(), &self.solution) else {
            return Ok(false);
        };
        let Some((layout, modes)) = with_one_fewer(session, &incumbent, demand) else {
            return Ok(false);
        };
        let (problem, bound) = super::problem(session, &layout, budget)?;
        let Some(merged) = solver::fit(&problem, &modes, solution.totals.top_ghz, budget)? else {
            return Ok(false);
        };
        let mut callback = SessionCallback::new(session, &layout, bound);
        callback.solution(&problem, &merged, budget)?;
        let Some(accepted) = callback.accepted else {
            return Ok(false);
        };
        *self = Self {
            layout,
            solution: Some(accepted),
        };
        Ok(true)
    }
}

/// The incumbent's layout and modes, with `demand` split evenly over all but the longest of its
/// lightpaths, in their narrowest modes. Nothing if one has no mode that works.
fn with_one_fewer(
    session: &Session,
    incumbent: &Incumbent,
    demand: usize,
) -> Option<(Layout, Vec<Mode>)> {
    let network = session.network;
    let mut lightpaths = incumbent.layout.lightpaths.clone();
    let mut modes: Vec<Mode> = incumbent
        .assignments
        .iter()
        .map(|assignment| assignment.mode)
        .collect();
    let own = |lightpaths: &[Lightpath]| -> Vec<usize> {
        (0..lightpaths.len())
            .filter(|&index| lightpaths[index].carrier.demand == demand)
            .collect()
    };
    let longest = min_by(own(&lightpaths), |&index| {
        -network.length_km(&lightpaths[index].route)
    })?;
    lightpaths.remove(longest);
    modes.remove(longest);

    let kept = own(&lightpaths);
    let whole = Carrier::whole(demand, network.scenario.demands[demand].gbps);
    for (&index, carrier) in kept.iter().zip(Split::evenly(whole, kept.len()).carriers()) {
        let workable = Mode::workable(network, carrier, &lightpaths[index].route, session.grid);
        let narrowest = workable.iter().min_by(|a, b| {
            a.occupied_ghz
                .total_cmp(&b.occupied_ghz)
                .then(a.required_snr.total_cmp(&b.required_snr))
        })?;
        lightpaths[index].carrier = carrier;
        modes[index] = *narrowest;
    }
    Some((Layout::ordered(lightpaths), modes))
}
