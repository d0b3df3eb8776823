//! The bound that ignores cross-channel interference. It is weak, but costs nothing at any size.

use super::packing::Packing;
use super::problem::{Channel, Choice, Problem, Terms};
use crate::math::{max, min};

/// What each term of eq. 8 is at least.
#[derive(Clone, Copy)]
pub(crate) struct LoneBound {
    top_ghz: f64,
    pub worst_strain: f64,
    pub own_cost: f64,
}

impl LoneBound {
    pub fn new(problem: &Problem) -> Self {
        let least = |value: &dyn Fn(&Channel, &Choice) -> f64| -> Vec<f64> {
            problem
                .channels
                .iter()
                .map(|channel| min(channel.choices.iter().map(|choice| value(channel, choice))))
                .collect()
        };
        let own_cost = |channel: &Channel, choice: &Choice| {
            problem.terms.own_cost(choice, problem.least_psd(channel, choice), problem.lone_strain(channel, choice))
        };
        Self {
            top_ghz: Packing::new(problem, &least(&|_, choice| choice.width_ghz)).top_ghz,
            worst_strain: max(least(&|channel, choice| problem.lone_strain(channel, choice))).max(0.0),
            own_cost: least(&own_cost).iter().sum(),
        }
    }

    pub fn cost(&self, terms: &Terms) -> f64 {
        terms.spectrum_cost(self.top_ghz) + terms.weights.worst_margin * self.worst_strain + self.own_cost
    }
}
