//! Passes the solver's results on to the session.

use super::Method;
use super::session::{Session, Setting};
use crate::budget::{Budget, Spend};
use crate::routing::Path;
use crate::solver::{Listener, Problem, Solution};

/// Listens to a search on one list of paths.
pub(super) struct Relay<'a, 's> {
    session: &'a Session<'s>,
    paths: &'a [Path],
    bound: f64,
    /// The solver's bounds are for the scenario's objective.
    trusts_bounds: bool,
    /// The last solution that became the session's best plan.
    pub kept: Option<Solution>,
}

impl<'a, 's> Relay<'a, 's> {
    /// `bound` is known to hold already.
    pub fn new(session: &'a Session<'s>, paths: &'a [Path], bound: f64) -> Self {
        let trusts_bounds = session.options.method == Method::Fixed
            || session.network.scenario.weights.spectrum > 0.0;
        Self {
            session,
            paths,
            bound,
            trusts_bounds,
            kept: None,
        }
    }
}

impl Listener for Relay<'_, '_> {
    fn solution(&mut self, problem: &Problem, solution: &Solution, budget: &mut Budget) -> Spend {
        if self
            .kept
            .as_ref()
            .is_some_and(|kept| kept.psds == solution.psds && kept.centers == solution.centers)
        {
            return Ok(());
        }
        // Without slots, the lowest channel needs no guard band below it.
        let shift_ghz = if problem.terms.slot_ghz > 0.0 {
            0.0
        } else {
            self.session.network.scenario.limits.guard_ghz / 2.0
        };
        let setting = |channel: usize| Setting {
            format: problem.choice(channel, &solution.picks).format,
            center_ghz: solution.centers[channel] - shift_ghz,
            psd_uw_ghz: solution.psds[channel],
        };
        if self
            .session
            .offer(self.paths, setting, self.bound, budget)?
        {
            self.kept = Some(solution.clone());
        }
        Ok(())
    }

    fn bound(&mut self, bound: f64, budget: &mut Budget) -> Spend {
        if !self.trusts_bounds {
            return Ok(());
        }
        self.bound = bound;
        self.session.raise_bound(self.paths, bound, budget)
    }
}
