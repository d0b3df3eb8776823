//! What the tree and the dives of one problem share.

use super::bound::LoneBound;
use super::branching::History;
use super::problem::Problem;
use super::relaxation::{Domain, Goal, Point, Relaxation, Relaxed};
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::max;

pub(super) struct Search<'a> {
    pub problem: &'a Problem,
    pub relaxation: Relaxation<'a>,
    pub history: History,
    slots: Option<Slots>,
}

/// The cost of one slot, and the range of all the objective's other terms together.
#[derive(Clone, Copy)]
struct Slots {
    cost: f64,
    rest: (f64, f64),
}

impl Slots {
    fn new(problem: &Problem) -> Option<Self> {
        let (terms, lone) = (&problem.terms, LoneBound::new(problem));
        let dearest = problem.channels.iter().map(|channel| {
            max(channel
                .choices
                .iter()
                .map(|choice| terms.own_cost(choice, terms.max_psd, 1.0)))
        });
        let rest = (
            terms.weights.worst_margin * lone.worst_strain + lone.own_cost,
            terms.weights.worst_margin + dearest.sum::<f64>(),
        );
        (terms.slot_ghz > 0.0 && terms.free_ghz == 0.0).then_some(Self {
            cost: terms.spectrum_cost(terms.slot_ghz),
            rest,
        })
    }
}

impl<'a> Search<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self {
            problem,
            relaxation: Relaxation::new(problem),
            history: History::new(problem),
            slots: Slots::new(problem),
        }
    }

    /// The best carriers and PSDs for fixed formats, if they can cost less than `best_cost`.
    pub fn settle(
        &mut self,
        picks: &[u8],
        start: &Point,
        best_cost: f64,
        budget: &mut Budget,
    ) -> Spend<(Relaxed, Option<Solution>)> {
        let domain: Domain = picks.iter().map(|pick| 1 << pick).collect();
        let goal = Goal {
            ceiling: best_cost,
            cutoff: best_cost * (1.0 - 1e-9),
            tolerance: 1e-8 * best_cost,
            haste: 0.0,
        };
        let relaxed = self.relaxation.solve(&domain, start, goal, budget)?;
        let solution = if relaxed.bound < goal.cutoff {
            self.relaxation.solution(picks, budget)?
        } else {
            None
        };
        Ok((relaxed, solution))
    }

    /// Raises a bound by the fact that the width is a whole number of slots.
    pub fn rounded(&self, bound: f64) -> f64 {
        let Some(Slots {
            cost,
            rest: (least, most),
        }) = self.slots
        else {
            return bound;
        };
        bound.max(((bound - most) / cost - 1e-9).ceil() * cost + least)
    }

    /// The lowest bound that [`Self::rounded`] takes to `cutoff`.
    pub fn before_rounding(&self, cutoff: f64) -> f64 {
        let Some(Slots {
            cost,
            rest: (least, most),
        }) = self.slots
        else {
            return cutoff;
        };
        cutoff.min((((cutoff - least) / cost).ceil() - 1.0 + 1e-8) * cost + most)
    }

    /// Removes the choices whose surcharge takes the last certificate to the cutoff. Returns the
    /// lowest bound of the plans removed.
    pub fn rule_out(&self, domain: &mut [u32], cutoff: f64) -> f64 {
        let mut lowest = f64::INFINITY;
        for (channel, bits) in domain.iter_mut().enumerate() {
            for (pick, surcharge) in self.relaxation.surcharges(channel).iter().enumerate() {
                let bound = self.rounded(self.relaxation.certificate.bound + surcharge);
                if *bits >> pick & 1 == 1 && bound >= cutoff && !bits.is_power_of_two() {
                    *bits &= !(1 << pick);
                    lowest = lowest.min(bound);
                }
            }
        }
        lowest
    }
}

/// The picks, if the domain leaves no choice.
pub(super) fn only_picks(domain: &[u32]) -> Option<Vec<u8>> {
    domain
        .iter()
        .map(|bits| bits.is_power_of_two().then(|| bits.trailing_zeros() as u8))
        .collect()
}
