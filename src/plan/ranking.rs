//! Which of two plans is the better.

use super::Plan;
use crate::scenario::Scenario;

impl Plan {
    /// Strictly better than `other`, a plan by the same method for the same scenario: fewer failing
    /// channels, then more traffic, then a lower objective.
    #[doc(hidden)]
    pub fn is_better_than(&self, other: &Plan, _scenario: &Scenario) -> bool {
        let rank = |plan: &Plan| {
            (
                plan.failing_channels,
                -plan.carried_gbps.unwrap_or(0.0),
                plan.objective.unwrap_or(f64::INFINITY),
            )
        };
        rank(self) < rank(other)
    }
}
