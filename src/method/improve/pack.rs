//! Starts afresh: chooses configurations and packs them by their widths alone, which is quick at any size.

use rand::RngExt;

use super::workspace::Workspace;
use crate::allocation::{Allocation, AllocationSearch, Candidate, Checks, Choices, Loads};
use crate::budget::{Budget, Spend};
use crate::method::powers::{Depth, light, load};
use crate::method::prepare::Policy;
use crate::method::prove::{has_limit, highest_ghz};

/// The shares of what is left for even loads, for the annealer, and for giving each channel its SNR.
const BALANCE_SHARE: f64 = 0.15;
const ANNEALING_SHARE: f64 = 0.3;
const SNR_SHARE: f64 = 0.8;
/// The proposals for each demand: enough to try each of its configurations some ten times.
const SWEEPS: usize = 200;
/// A first fit takes long routes first, each counted with up to so many more fibres at random.
const ORDER_NOISE: f64 = 10.0;
/// The channels that lack SNR are first sought a place in this multiple of the packing's width, and at
/// most in the next.
const ROOM_FOR_SNR: (f64, f64) = (1.01, 1.5);

impl Workspace<'_> {
    /// Packs all demands as low as it can, in modes that suit this much `crowding`. No plan is under `floor_ghz`.
    pub fn pack(&mut self, crowding: f64, floor_ghz: f64, budget: &mut Budget) -> Spend {
        let (demands, taken) = self.balanced(crowding, budget)?;
        let mut allocation =
            Allocation::new(&self.prepared.constraints, Checks::Spectrum, f64::INFINITY);
        allocation.fit_all(
            &demands,
            &taken,
            || ORDER_NOISE * self.random.random::<f64>(),
            budget,
        )?;
        let (mut packing, persistence) =
            (allocation.candidate(), self.persistence_above(floor_ghz));
        let search = AllocationSearch::new(allocation, &demands, &mut self.random);
        budget.attempt(ANNEALING_SHARE, |budget| {
            search.lower_top(floor_ghz, persistence, &mut packing, budget)
        })?;
        // The other methods' modes are as wide whatever their SNR, so their packings mostly work.
        if matches!(self.prepared.policy, Policy::Flexible)
            && let Ok(Some(placed)) =
                budget.portion(SNR_SHARE, |budget| self.with_snr(&packing, budget))?
        {
            return self.pool.offer(placed, 0.0, budget).map(drop);
        }
        self.light(&packing, budget)
    }

    /// Packs as much traffic as it can below `top_ghz`.
    pub fn pack_band(&mut self, crowding: f64, top_ghz: f64, budget: &mut Budget) -> Spend {
        let (demands, _) = self.balanced(crowding, budget)?;
        let mut allocation = Allocation::new(&self.prepared.constraints, Checks::Spectrum, top_ghz);
        allocation.fill(&demands, budget)?;
        let (mut packing, persistence) = (allocation.candidate(), self.persistence);
        let search = AllocationSearch::new(allocation, &demands, &mut self.random);
        budget.attempt(ANNEALING_SHARE, |budget| {
            search.trade(f64::INFINITY, persistence, &mut packing, budget)
        })?;
        self.light(&packing, budget)
    }

    fn balanced(
        &mut self,
        crowding: f64,
        budget: &mut Budget,
    ) -> Spend<(Vec<Choices>, Vec<usize>)> {
        let demands = &self.table.demands;
        let mut loads = Loads::new(&self.prepared.constraints, demands, crowding);
        budget.attempt(BALANCE_SHARE, |budget| {
            loads.balance(demands, SWEEPS, &mut self.random, budget)
        })?;
        self.table.by_route(self.prepared.network, &loads, budget)
    }

    /// As much of `packing` as has its SNR, with the other demands placed anew, if all can be.
    fn with_snr(&mut self, packing: &Candidate, budget: &mut Budget) -> Spend<Option<Candidate>> {
        let constraints = &self.prepared.constraints;
        let height_ghz = packing.top_ghz() + constraints.shift_ghz();
        let top_ghz = constraints.grid.round_up(ROOM_FOR_SNR.0 * height_ghz);
        let allocation = load(self.prepared, self.table, packing, top_ghz, budget)?;
        let search = AllocationSearch::new(allocation, &self.table.demands, &mut self.random);
        let mut limit_ghz = ROOM_FOR_SNR.1 * height_ghz;
        if has_limit(self.prepared) {
            limit_ghz = limit_ghz.min(highest_ghz(self.prepared, packing.top_ghz()));
        }
        search.place_all(limit_ghz, budget)
    }

    /// A packing gets its first powers even if the task's work has run out.
    fn light(&mut self, packing: &Candidate, budget: &mut Budget) -> Spend {
        let depth = self.trial_depth();
        _ = budget.portion(1.0, |budget| {
            light(&mut self.pool, self.table, packing, depth, budget)
        })?;
        if self.pool.leader().is_some() {
            return Ok(());
        }
        budget
            .regardless(|budget| light(&mut self.pool, self.table, packing, Depth::AnyPlan, budget))
    }
}
