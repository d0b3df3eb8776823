//! Runs microlp within a budget. Every LP here is posed so that its variables are multipliers, and
//! the caller recomputes the bound from them: an LP that goes wrong can cost time, never truth.

use std::time::Duration;

use microlp::{Problem, SolveOptions, SolveOutcome, Variable};

use crate::budget::{Budget, Spend};

/// The values of `wanted` at the optimum, raised to 0 where rounding left them below it, or nothing
/// if microlp fails or runs out of time. `work` is the caller's estimate.
pub(crate) fn solve(
    problem: &Problem,
    wanted: &[Variable],
    work: usize,
    budget: &mut Budget,
) -> Spend<Option<Vec<f64>>> {
    if cfg!(feature = "without-lp") {
        return Ok(None);
    }
    budget.spend(work)?;
    let mut options = SolveOptions::default();
    options.time_limit = Duration::try_from_secs_f64(budget.seconds_to_deadline()).ok();
    let Ok(SolveOutcome::Solution(solution)) = problem.solve_with(options) else {
        return Ok(None);
    };
    let values: Vec<f64> = wanted
        .iter()
        .map(|&variable| solution.var_value(variable).max(0.0))
        .collect();
    Ok(values
        .iter()
        .all(|value| value.is_finite())
        .then_some(values))
}
