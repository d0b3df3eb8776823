//! Passes the solver's results on to the session.

use super::layout::Layout;
use super::session::{Assignment, Session};
use crate::budget::{Budget, Spend};
use crate::solver::{Callback, Problem, Solution};

/// Listens to a search on one layout.
pub(super) struct SessionCallback<'a, 's> {
    session: &'a Session<'s>,
    layout: &'a Layout,
    bound: f64,
    /// The solver's objective is the scenario's, so its bounds hold for the plan.
    takes_bounds: bool,
    /// The last solution that became the session's incumbent.
    pub accepted: Option<Solution>,
}

impl<'a, 's> SessionCallback<'a, 's> {
    /// `bound` is known to hold already.
    pub fn new(session: &'a Session<'s>, layout: &'a Layout, bound: f64) -> Self {
        Self {
            session,
            layout,
            bound,
            takes_bounds: true,
            accepted: None,
        }
    }

    /// For a search on another objective than the scenario's.
    pub fn ignore_bounds(&mut self) {
        self.takes_bounds = false;
    }
}

impl Callback for SessionCallback<'_, '_> {
    fn solution(&mut self, problem: &Problem, solution: &Solution, budget: &mut Budget) -> Spend {
        let is_same = |accepted: &Solution| {
            accepted.psds == solution.psds && accepted.centers == solution.centers
        };
        if self.accepted.as_ref().is_some_and(is_same) {
            return Ok(());
        }
        let shift_ghz = self.session.unused_guard_ghz() / 2.0;
        let assignment = |channel: usize| Assignment {
            mode: *problem.mode(channel, &solution.picks),
            center_ghz: solution.centers[channel] - shift_ghz,
            psd_uw_ghz: solution.psds[channel],
        };
        let assignments = (0..problem.len()).map(assignment).collect();
        if self
            .session
            .offer(self.layout, assignments, self.bound, budget)?
        {
            self.accepted = Some(solution.clone());
        }
        Ok(())
    }

    fn bound(&mut self, bound: f64, budget: &mut Budget) -> Spend {
        if !self.takes_bounds {
            return Ok(());
        }
        self.bound = bound;
        self.session.raise_bound(self.layout, bound, budget)
    }
}
