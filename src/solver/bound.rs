//! Bounds that need no search. They are weak, but affordable at any size.

use super::packing::Packing;
use super::problem::{Channel, Choice, Problem, Terms};
use super::relaxation::{Goal, Relaxation};
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::{max, min};

/// How many channels [`critical_bound`] keeps.
const CRITICAL_CHANNELS: usize = 300;

/// The relaxation of just the channels that the width hangs on most. Leaving out the others only
/// removes interference and constraints, so it bounds the whole.
pub(super) fn critical_bound(
    problem: &Problem,
    best: &Solution,
    budget: &mut Budget,
) -> Spend<f64> {
    // A good solution widens channels wherever there is room, which makes all of them look critical.
    let blend = |(channel, width_ghz): (&Channel, f64)| {
        3.0 * min(channel.choices.iter().map(|choice| choice.width_ghz)) + width_ghz
    };
    let widths: Vec<f64> = problem
        .channels
        .iter()
        .zip(problem.widths(&best.picks))
        .map(blend)
        .collect();
    let packing = Packing::new(problem, &widths);
    let chain_ghz =
        |channel: usize| packing.below_ghz[channel] + widths[channel] + packing.above_ghz[channel];
    let mut members: Vec<usize> = (0..problem.len()).collect();
    members.sort_by(|&a, &b| chain_ghz(b).total_cmp(&chain_ghz(a)));
    members.truncate(CRITICAL_CHANNELS);
    members.sort_unstable();

    let critical = problem.restrict(&members, budget)?;
    let Some(start) = best.restrict(&critical, &members, budget)? else {
        return Ok(0.0);
    };
    let (mut relaxation, cost) = (Relaxation::new(&critical), best.cost(problem));
    let goal = Goal {
        ceiling: cost,
        cutoff: cost,
        tolerance: 3e-3 * cost,
        haste: 0.0,
    };
    Ok(relaxation
        .solve(
            &critical.whole_domain(),
            &relaxation.point_at(&start),
            goal,
            budget,
        )?
        .bound)
}

/// What each term of eq. 8 is at least, without cross-channel interference.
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
            problem.terms.own_cost(
                choice,
                problem.least_psd(channel, choice),
                problem.lone_strain(channel, choice),
            )
        };
        Self {
            top_ghz: Packing::new(problem, &least(&|_, choice| choice.width_ghz)).top_ghz,
            worst_strain: max(least(&|channel, choice| {
                problem.lone_strain(channel, choice)
            }))
            .max(0.0),
            own_cost: least(&own_cost).iter().sum(),
        }
    }

    pub fn cost(&self, terms: &Terms) -> f64 {
        terms.spectrum_cost(self.top_ghz)
            + terms.weights.worst_margin * self.worst_strain
            + self.own_cost
    }
}
