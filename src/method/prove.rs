//! The solver on one candidate's routes and order: its best modes, carriers and PSDs, and their bound.

use std::sync::Arc;

use super::order_problem::{OrderProblem, Surroundings, lone_bound};
use super::pool::Pool;
use super::prepare::{Policy, Prepared};
use super::verified::Verified;
use crate::allocation::Candidate;
use crate::budget::{Budget, Spend};
use crate::solver::{self, Callback, Problem, SearchOptions, Solution};

/// Beside lit channels, a search may go this many times as high as they do, whatever the band.
const ROOM_OVER_LIT: f64 = 2.0;

/// Whether [`highest_ghz`] holds for every plan. Without lit channels, the flexible method moves
/// channels as far apart as they need.
pub(super) fn has_limit(prepared: &Prepared) -> bool {
    !matches!(prepared.policy, Policy::Flexible) || !prepared.network.lit.is_empty()
}

/// How high a search may take a plan whose channels need `needed_ghz` side by side. Distance mends
/// any lack of SNR, which is of no use far outside the band, even a soft one.
pub(super) fn highest_ghz(prepared: &Prepared, needed_ghz: f64) -> f64 {
    let constraints = &prepared.constraints;
    let band_ghz = prepared.network.scenario.limits.band_ghz + 2.0 * constraints.shift_ghz();
    let wanted_ghz = band_ghz.max(ROOM_OVER_LIT * constraints.obstacles.lit_top_ghz);
    (constraints.grid.round_down(wanted_ghz)).max(needed_ghz + constraints.shift_ghz())
}

/// The top of the band for demands that are added to a plan of `width_ghz`.
pub(super) fn traffic_top_ghz(prepared: &Prepared, width_ghz: f64) -> f64 {
    match prepared.constraints.obstacles.band_top_ghz {
        f64::INFINITY => highest_ghz(prepared, width_ghz + prepared.constraints.shift_ghz()),
        band_top_ghz => band_top_ghz,
    }
}

/// Whether `verified` is within the gap of its own bound, or no search could tell.
pub(super) fn is_proved(prepared: &Prepared, verified: &Verified) -> bool {
    let enough = verified.plan.objective.unwrap_or(0.0) * (1.0 - prepared.options.gap);
    verified.candidate.0.is_empty() || verified.bound >= enough
}

/// Improves `candidate` on its routes and order until it is within the gap of its bound, and offers
/// each step. On the fixed grid it keeps its slots too, and `policy` may allow modes that fail.
/// `bound` is known to hold already.
pub(super) fn prove(
    pool: &mut Pool,
    candidate: &Arc<Candidate>,
    bound: f64,
    policy: Policy,
    budget: &mut Budget,
) -> Spend {
    let prepared = pool.prepared;
    if candidate.0.is_empty() {
        return Ok(());
    }
    let bound = bound.max(budget.regardless(|budget| lone_bound(prepared, candidate, budget))?);
    pool.raise_bound(candidate, bound)?;
    if matches!(policy, Policy::Reach(_)) {
        return Ok(());
    }
    let order = budget.regardless(|budget| {
        OrderProblem::new(prepared, candidate, policy, Surroundings::Kept, budget)
    })?;
    let (scenario, gap) = (prepared.network.scenario, prepared.options.gap);
    let is_flexible = matches!(policy, Policy::Flexible);
    let mut offers = Offers {
        pool,
        order: &order,
        offered: vec![Arc::clone(candidate)],
        last: None,
        bound,
        // Without a weight on spectrum, the solver searches on another objective than the plan's.
        // With a common PSD, its bounds hold only for the one that it was given.
        takes_bounds: (!is_flexible || scenario.weights.spectrum > 0.0)
            && !scenario.limits.common_psd,
    };
    if !is_flexible {
        return solver::balance_margins(&order.problem, &order.centers(), gap, &mut offers, budget);
    }
    let start = order.start(budget)?;
    let options = SearchOptions {
        start: start.as_ref(),
        gap,
        cutoff: f64::INFINITY,
        seed: scenario.seed,
    };
    solver::search(&order.problem, options, &mut offers, budget)
}

/// Passes the solver's results for one order on to the pool.
struct Offers<'o, 'p> {
    pool: &'o mut Pool<'p>,
    order: &'o OrderProblem,
    /// Those with this order that the pool keeps.
    offered: Vec<Arc<Candidate>>,
    last: Option<Solution>,
    bound: f64,
    takes_bounds: bool,
}

impl Callback for Offers<'_, '_> {
    fn solution(&mut self, _: &Problem, solution: &Solution, budget: &mut Budget) -> Spend {
        let is_same =
            |last: &Solution| last.psds == solution.psds && last.centers == solution.centers;
        if self
            .last
            .replace(solution.clone())
            .as_ref()
            .is_some_and(is_same)
        {
            return Ok(());
        }
        let verified = self
            .pool
            .offer(self.order.candidate(solution), self.bound, budget)?;
        self.offered.push(verified.candidate);
        self.offered.retain(|candidate| self.pool.holds(candidate));
        Ok(())
    }

    fn bound(&mut self, bound: f64, _: &mut Budget) -> Spend {
        if self.takes_bounds && bound > self.bound {
            self.bound = bound;
            for candidate in &self.offered {
                self.pool.raise_bound(candidate, bound)?;
            }
        }
        Ok(())
    }
}
