//! What the tree and the dives of one problem share: its relaxation, and what follows from that.

use super::bound::LoneBound;
use super::domain::{PickSet, fixed_to};
use super::problem::Problem;
use super::pseudocosts::Pseudocosts;
use super::relaxation::{Point, Relaxation, Termination};
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::max;
use crate::physics::Mode;

/// With all modes fixed, the relaxation is the problem itself, and is solved to this share of the cost.
pub(super) const LEAF_TOLERANCE: f64 = 1e-8;
/// A leaf must be able to gain this share, which is above rounding error.
const LEAF_LEAST_GAIN: f64 = 1e-9;
/// A leaf's cost is estimated to this share, or to the share below of its distance from the incumbent's.
const ESTIMATE_TOLERANCE: f64 = 2e-4;
const ESTIMATE_IN_DISTANCES: f64 = 0.5;

pub(super) struct NodeSolver<'a> {
    pub problem: &'a Problem,
    pub relaxation: Relaxation<'a>,
    pub pseudocosts: Pseudocosts,
    rounding: Option<SlotRounding>,
}

pub(super) struct Leaf {
    pub bound: f64,
    pub solution: Option<Solution>,
}

/// The cost of one slot, and the range of all the objective's other terms together.
#[derive(Clone, Copy)]
struct SlotRounding {
    slot_cost: f64,
    least_rest: f64,
    most_rest: f64,
}

impl SlotRounding {
    fn new(problem: &Problem) -> Option<Self> {
        let (objective, max_psd) = (&problem.rules.objective, problem.rules.max_psd);
        let slot_ghz = problem
            .rules
            .grid
            .slot_ghz()
            .filter(|_| objective.free_ghz == 0.0)?;
        let LoneBound(least) = LoneBound::new(problem);
        let dearest = |modes: &Vec<Mode>| {
            max(modes
                .iter()
                .map(|mode| objective.channel_cost(mode, max_psd, 1.0)))
        };
        Some(Self {
            slot_cost: objective.weights.spectrum * slot_ghz,
            least_rest: objective.weights.worst_margin * least.worst_inverse_margin
                + least.channel_costs,
            most_rest: objective.weights.worst_margin
                + problem.modes.iter().map(dearest).sum::<f64>(),
        })
    }
}

impl<'a> NodeSolver<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            relaxation: Relaxation::new(problem),
            pseudocosts: Pseudocosts::new(problem),
            rounding: SlotRounding::new(problem),
        }
    }

    /// The best carriers and PSDs for fixed modes, to the share `tolerance` of their cost, if that can
    /// be less than `upper_bound`.
    pub fn solve_leaf(
        &mut self,
        picks: &[u8],
        start: &Point,
        upper_bound: f64,
        tolerance: f64,
        budget: &mut Budget,
    ) -> Spend<Leaf> {
        let cutoff = upper_bound * (1.0 - LEAF_LEAST_GAIN);
        let termination = Termination::new(upper_bound, cutoff, tolerance * upper_bound);
        let bound = self
            .relaxation
            .solve(&fixed_to(picks), start, termination, budget)?
            .bound;
        let solution = if bound < cutoff {
            self.relaxation.solution(picks, budget)?
        } else {
            None
        };
        Ok(Leaf { bound, solution })
    }

    /// Whether [`Self::solve_leaf`] is likely to beat `upper_bound`. From a `start` with duals, lagged
    /// steps tell that in about a tenth of its time.
    pub fn leaf_may_gain(
        &mut self,
        picks: &[u8],
        start: &Point,
        upper_bound: f64,
        budget: &mut Budget,
    ) -> Spend<bool> {
        let termination = Termination {
            distance_tolerance: ESTIMATE_IN_DISTANCES,
            may_stall: true,
            ..Termination::new(upper_bound, upper_bound, ESTIMATE_TOLERANCE * upper_bound)
        };
        let relaxed = self
            .relaxation
            .solve(&fixed_to(picks), start, termination, budget)?;
        Ok(relaxed.bound.max(relaxed.value) < upper_bound)
    }

    /// Raises a bound by the fact that the width is a whole number of slots.
    pub fn rounded(&self, bound: f64) -> f64 {
        let Some(SlotRounding {
            slot_cost,
            least_rest,
            most_rest,
        }) = self.rounding
        else {
            return bound;
        };
        let least_slots = ((bound - most_rest) / slot_cost - 1e-9).ceil();
        bound.max(least_slots * slot_cost + least_rest)
    }

    /// The lowest bound that [`Self::rounded`] takes to `cutoff`.
    pub fn before_rounding(&self, cutoff: f64) -> f64 {
        let Some(SlotRounding {
            slot_cost,
            least_rest,
            most_rest,
        }) = self.rounding
        else {
            return cutoff;
        };
        let enough_slots = ((cutoff - least_rest) / slot_cost).ceil();
        cutoff.min((enough_slots - 1.0 + 1e-8) * slot_cost + most_rest)
    }

    /// Removes the modes whose reduced cost takes the last certificate to the cutoff. Returns the
    /// lowest bound of the plans removed.
    pub fn fix_by_reduced_cost(&self, domain: &mut [PickSet], cutoff: f64) -> f64 {
        let mut lowest = f64::INFINITY;
        for (channel, picks) in domain.iter_mut().enumerate() {
            for (pick, reduced_cost) in self.relaxation.reduced_costs(channel).iter().enumerate() {
                let bound = self.rounded(self.relaxation.certificate.bound + reduced_cost);
                if picks.contains(pick) && bound >= cutoff && !picks.is_fixed() {
                    picks.remove(pick);
                    lowest = lowest.min(bound);
                }
            }
        }
        lowest
    }
}
