//! Solves eq. 8 for given lightpaths and order, and bounds its optimum. `docs/solver.md` has the method.
//!
//! The solver's *channels* are the lightpaths, numbered from the bottom of the band up. A channel's
//! *pick* is the index of one of its modes.

mod annealing;
mod bound;
mod component;
mod decomposition;
mod dive;
mod domain;
mod first;
mod forecast;
mod greedy;
mod margins;
mod narrowing;
mod node_solver;
mod objective;
mod packing;
mod power;
mod power_limit;
mod presolve;
mod problem;
mod pseudocosts;
mod relaxation;
mod repair;
mod rules;
mod schedule;
mod slots;
mod solution;
#[cfg(test)]
mod tests;
mod tree;
mod triage;
mod window;

use crate::budget::{Budget, Spend};
use crate::physics::Mode;
pub(crate) use bound::{LoneBound, cannot_beat, checked_bound};
pub(crate) use decomposition::search;
pub(crate) use margins::balance_margins;
pub(crate) use objective::Objective;
pub(crate) use problem::Problem;
pub(crate) use rules::Rules;
pub(crate) use solution::Solution;
pub(crate) use window::Window;

/// The relaxation is solved to a tenth of this, so no smaller gap can be proved.
pub(crate) const LEAST_GAP: f64 = 1e-7;

/// A dense Newton step on more channels than this takes too long to be of use.
const MOST_DENSE_CHANNELS: usize = 400;
/// The relaxation keeps 32 bytes for each pair that interferes, and takes at most so many.
const MOST_RELAXED_PAIRS: usize = 4_000_000;

/// Hears of a search's results as they come.
pub(crate) trait Callback {
    fn solution(&mut self, problem: &Problem, solution: &Solution, budget: &mut Budget) -> Spend;
    fn bound(&mut self, bound: f64, budget: &mut Budget) -> Spend;
}

/// Where a search starts, and when it has done enough.
pub(crate) struct SearchOptions<'a> {
    pub start: Option<&'a Solution>,
    pub gap: f64,
    /// The search gives up once it proves that no solution costs less.
    pub cutoff: f64,
    pub seed: u64,
}

/// Reports a valid solution, at once and without regard to its cost.
pub(crate) fn begin(problem: &Problem, callback: &mut dyn Callback, budget: &mut Budget) -> Spend {
    match first::first(problem, budget)? {
        Some(first) => callback.solution(problem, &first, budget),
        None => Ok(()),
    }
}

/// The solution with these modes, or ones that dominate them, at these carriers and if possible PSDs.
pub(crate) fn adopt(
    problem: &Problem,
    modes: &[Mode],
    centers: &[f64],
    psds: Vec<f64>,
    budget: &mut Budget,
) -> Spend<Option<Solution>> {
    let picks = problem.picks_for(modes);
    // A narrower mode keeps the bottom edge, so that it stays on its slots.
    let center = |channel: usize| {
        centers[channel]
            - (modes[channel].occupied_ghz - problem.mode(channel, &picks).occupied_ghz) / 2.0
    };
    let centers: Vec<f64> = (0..problem.len()).map(center).collect();
    match Solution::at(problem, &picks, &centers, psds, budget)? {
        None => Solution::with_least_power(problem, &picks, &centers, budget),
        solution => Ok(solution),
    }
}
