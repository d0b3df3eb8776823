//! Solves eq. 8 for given routes and order, and bounds its optimum. `docs/solver.md` has the method.

mod bound;
mod branching;
mod dive;
mod first;
mod fixed;
mod greedy;
mod packing;
mod part;
mod power;
mod problem;
mod relaxation;
mod search;
mod slots;
mod solution;
mod tree;
mod whole;

use crate::budget::{Budget, Spend};
pub(crate) use bound::LoneBound;
pub(crate) use fixed::balance_margins;
pub(crate) use problem::{Choice, Problem, Terms};
pub(crate) use solution::Solution;
pub(crate) use whole::search;

/// The relaxation is solved to a tenth of this, so no smaller gap can be proved.
pub(crate) const LEAST_GAP: f64 = 1e-7;

/// Hears of a search's results as they come.
pub(crate) trait Listener {
    fn solution(&mut self, problem: &Problem, solution: &Solution, budget: &mut Budget) -> Spend;
    fn bound(&mut self, bound: f64, budget: &mut Budget) -> Spend;
}

/// Reports a valid solution, at once and without regard to its cost.
pub(crate) fn begin(problem: &Problem, listener: &mut dyn Listener, budget: &mut Budget) -> Spend {
    match first::first(problem, budget)? {
        Some(first) => listener.solution(problem, &first, budget),
        None => Ok(()),
    }
}

/// Where a search starts, and when it has done enough.
pub(crate) struct Brief<'a> {
    pub start: Option<&'a Solution>,
    pub gap: f64,
    /// The cost of a plan from elsewhere. A search that proves it cannot beat it gives up.
    pub rival_cost: f64,
    pub seed: u64,
}
