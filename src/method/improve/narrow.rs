//! Lowers the leader's top, with moves that keep every SNR.

use super::workspace::Workspace;
use crate::allocation::AllocationSearch;
use crate::budget::{Budget, Spend};
use crate::method::powers;

/// The annealer's share of a round. The solver has the rest.
const ANNEALING_SHARE: f64 = 0.85;
/// A smaller share of the width is not worth another round.
const LEAST_GAIN: f64 = 1e-3;

impl Workspace<'_> {
    /// The annealer and the solver take turns for as long as either gains.
    pub fn narrow(&mut self, budget: &mut Budget) -> Spend {
        loop {
            let (mut best, before_ghz, floor_ghz) =
                (self.candidate(), self.height_ghz(), self.floor_ghz());
            if best.0.is_empty() || self.pool.is_at_floor() {
                return Ok(());
            }
            let allocation = powers::load(self.prepared, self.table, &best, before_ghz, budget)?;
            let persistence = self.persistence_above(floor_ghz);
            let search = AllocationSearch::new(allocation, &self.table.demands, &mut self.random);
            budget.attempt(ANNEALING_SHARE, |budget| {
                search.lower_top(floor_ghz, persistence, &mut best, budget)
            })?;
            let best = self.refined(best, budget)?;
            self.pool.offer(best, 0.0, budget)?;
            if self.height_ghz() >= before_ghz * (1.0 - LEAST_GAIN) {
                return Ok(());
            }
        }
    }
}
