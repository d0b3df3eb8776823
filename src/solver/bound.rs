//! Bounds that need no search. They are weak, but affordable at any size.

use super::MOST_DENSE_CHANNELS;
use super::first::first;
use super::objective::{Objective, Totals};
use super::packing::Packing;
use super::problem::{Problem, useful_modes};
use super::relaxation::{Relaxation, Termination};
use super::rules::Rules;
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::{max, min};
use crate::physics::{Lightpath, Mode, Network, Range};
use crate::sort::Sort;

/// How many channels [`critical_bound`] keeps: as many as one relaxation solves in about a second.
const CRITICAL_CHANNELS: usize = 1000;
/// How much a channel's narrowest mode counts against its present one in finding those. A good
/// solution widens channels wherever there is room, which makes all of them look critical.
const NARROWEST_WEIGHT: f64 = 3.0;
/// Its relaxation is solved to this share of the cost, since the gap is far wider anyway.
const CRITICAL_TOLERANCE: f64 = 3e-3;
/// How far rounding error may take a true bound above the cost of a solution.
const ROUNDING: f64 = 1e-9;

/// `bound`, less any rounding error that took it above the `cost` of a solution that it covers.
/// A bound that is further above is false: that fails every test, and for a user it proves nothing.
pub(crate) fn checked_bound(bound: f64, cost: f64) -> f64 {
    let is_true = bound <= cost * (1.0 + ROUNDING);
    debug_assert!(is_true, "the bound {bound} is above a solution of {cost}");
    if is_true { bound.min(cost) } else { 0.0 }
}

/// The relaxation of just the channels that the width hangs on most. Leaving out the others only
/// removes interference and constraints, so it bounds the whole.
pub(super) fn critical_bound(
    problem: &Problem,
    incumbent: &Solution,
    budget: &mut Budget,
) -> Spend<f64> {
    let blend = |(modes, width_ghz): (&Vec<Mode>, f64)| {
        NARROWEST_WEIGHT * min(modes.iter().map(|mode| mode.occupied_ghz)) + width_ghz
    };
    let widths: Vec<f64> = problem
        .modes
        .iter()
        .zip(problem.widths(&incumbent.picks))
        .map(blend)
        .collect();
    let packing = Packing::new(problem, &widths);
    let chain_ghz =
        |channel: usize| packing.below_ghz[channel] + widths[channel] + packing.above_ghz[channel];
    let mut members: Vec<usize> = (0..problem.len()).collect();
    members.order_by(|&a, &b| chain_ghz(b).total_cmp(&chain_ghz(a)));
    members.truncate(CRITICAL_CHANNELS);
    members.sort_unstable();

    let critical = problem.restrict(&members, budget)?;
    let Some(start) = incumbent.restrict(&critical, &members, budget)? else {
        return Ok(0.0);
    };
    let cost = incumbent.cost(problem);
    let termination = Termination::new(cost, cost, CRITICAL_TOLERANCE * cost);
    let mut relaxation = Relaxation::new(&critical);
    let start = relaxation.point_at(&start);
    Ok(relaxation
        .solve(&critical.whole_domain(), &start, termination, budget)?
        .bound)
}

/// Whether a bound without branching shows that no solution costs less than `cost`.
pub(crate) fn cannot_beat(problem: &Problem, cost: f64, budget: &mut Budget) -> Spend<bool> {
    if LoneBound::new(problem).cost(&problem.rules.objective) >= cost {
        return Ok(true);
    } else if problem.len() > MOST_DENSE_CHANNELS {
        return Ok(false);
    }
    let Some(start) = first(problem, budget)? else {
        return Ok(false);
    };
    let mut relaxation = Relaxation::new(problem);
    let (start, termination) = (
        relaxation.point_at(&start),
        Termination::new(cost, cost, CRITICAL_TOLERANCE * cost),
    );
    Ok(relaxation
        .solve(&problem.whole_domain(), &start, termination, budget)?
        .bound
        >= cost)
}

/// What each term of eq. 8 is at least, without cross-channel interference.
#[derive(Clone, Copy)]
pub(crate) struct LoneBound(pub(super) Totals);

impl LoneBound {
    pub fn new(problem: &Problem) -> Self {
        let widths: Vec<f64> = problem
            .modes
            .iter()
            .map(|modes| narrowest_ghz(modes))
            .collect();
        Self::with_top(
            &problem.modes,
            &problem.rules,
            Packing::new(problem, &widths).top_ghz,
        )
    }

    /// The bound for `lightpaths` in their order, without the table of their pairs that a
    /// [`Problem`] takes. `modes_of` gives each at least one mode. `windows` may be empty.
    pub fn of_lightpaths(
        network: &Network,
        lightpaths: &[Lightpath],
        windows: &[Range],
        rules: &Rules,
        modes_of: impl Fn(&Lightpath) -> Vec<Mode>,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let modes = useful_modes(lightpaths, rules, modes_of, budget)?;
        let mut heights = network.per_fiber(0.0);
        for (index, (Lightpath { route, .. }, modes)) in lightpaths.iter().zip(&modes).enumerate() {
            let low_ghz = windows.get(index).map_or(0.0, |window| window.low_ghz);
            let top_ghz =
                max(route.iter().map(|&id| heights[id])).max(low_ghz) + narrowest_ghz(modes);
            route.iter().for_each(|&id| heights[id] = top_ghz);
        }
        Ok(Self::with_top(&modes, rules, max(heights.iter().copied())))
    }

    fn with_top(channels: &[Vec<Mode>], rules: &Rules, top_ghz: f64) -> Self {
        let inverse_margin = |mode: &Mode| mode.least_inverse_margin(rules.max_psd);
        let cost = |mode: &Mode| {
            rules
                .objective
                .channel_cost(mode, mode.least_psd(), inverse_margin(mode))
        };
        Self(Totals {
            top_ghz,
            worst_inverse_margin: max(channels
                .iter()
                .map(|modes| min(modes.iter().map(inverse_margin))))
            .max(0.0),
            channel_costs: channels
                .iter()
                .map(|modes| min(modes.iter().map(cost)))
                .sum(),
        })
    }

    /// The bound on `objective`, whose weights on single channels must be those of the rules.
    pub fn cost(&self, objective: &Objective) -> f64 {
        objective.cost(self.0)
    }
}

fn narrowest_ghz(modes: &[Mode]) -> f64 {
    min(modes.iter().map(|mode| mode.occupied_ghz))
}
