//! Carries more of the demands that the leader leaves out.

use super::workspace::Workspace;
use crate::allocation::AllocationSearch;
use crate::budget::{Budget, Spend};
use crate::method::bound::with_lit_gbps;
use crate::method::powers::{fill, load};
use crate::method::prove::traffic_top_ghz;

const ROUNDS: usize = 2;
/// The factor on the task's persistence, since a round has no steps that would each get those tries.
const PERSISTENCE: f64 = 3.0;
/// Without a hard band, demands are traded in this multiple of the width, so that modes can get sturdier.
const ROOM_WITHOUT_BAND: f64 = 2.0;
/// The shares of what a round has left for the annealer, and then for the solver. The rest fills up.
const ANNEALING_SHARE: f64 = 0.7;
const SOLVER_SHARE: f64 = 0.7;

impl Workspace<'_> {
    /// The first round trades demands freely if `trades`, and the others force one in at a time.
    ///
    /// The solver may fit an allocation into less spectrum than the annealer needed for it. So each
    /// round searches in a band that is wider by what the solver saved in the last.
    pub fn raise_traffic(&mut self, trades: bool, budget: &mut Budget) -> Spend {
        let (prepared, table) = (self.prepared, self.table);
        let ceiling_gbps = self.pool.bounds().ceiling_gbps.unwrap_or(f64::INFINITY);
        let enough_gbps = ceiling_gbps - with_lit_gbps(prepared, &[]);
        let mut aim_ghz = traffic_top_ghz(prepared, self.height_ghz());
        if !prepared.network.scenario.limits.enforce_band
            && trades
            && !self.candidate().0.is_empty()
        {
            aim_ghz = aim_ghz.min(
                prepared
                    .constraints
                    .grid
                    .round_up(ROOM_WITHOUT_BAND * self.height_ghz()),
            );
        }
        let (mut start, mut top_ghz) = (self.candidate(), aim_ghz);
        for round in 0..ROUNDS {
            if self.pool.carries_most() {
                break;
            }
            budget.attempt(1.0 / (ROUNDS - round) as f64, |budget| {
                let mut allocation = load(prepared, table, &start, top_ghz, budget)?;
                allocation.fill(&table.demands, budget)?;
                let (mut best, persistence) =
                    (allocation.candidate(), self.persistence * PERSISTENCE);
                let search = AllocationSearch::new(allocation, &table.demands, &mut self.random);
                budget.attempt(ANNEALING_SHARE, |budget| match trades && round == 0 {
                    true => search.trade(enough_gbps, persistence, &mut best, budget),
                    false => search.squeeze_in(enough_gbps, persistence, &mut best, budget),
                })?;
                self.pool.offer(
                    best.below(aim_ghz - prepared.constraints.shift_ghz()),
                    0.0,
                    budget,
                )?;

                start = budget.portion(SOLVER_SHARE, |budget| self.refined(best, budget))??;
                let height_ghz = start.top_ghz() + prepared.constraints.shift_ghz();
                let wider_ghz = top_ghz * aim_ghz / height_ghz.max(aim_ghz / 2.0);
                top_ghz = prepared.constraints.grid.round_down(wider_ghz).max(aim_ghz);
                fill(&mut self.pool, table, &start, aim_ghz, budget).map(drop)
            })?;
        }
        Ok(())
    }
}
