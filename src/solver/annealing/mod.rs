//! A heuristic for many channels: simulated annealing of the modes under a ceiling on the width.
//!
//! Duals put a price on interference, so a change of mode is judged without a solve. The prices
//! start as the root relaxation's, and each round corrects them by the modes that it ends with.

mod packed;
mod prices;
mod response;
mod state;
#[cfg(test)]
mod tests;

use std::ops::Range;

use rand::RngExt;
use rand_pcg::Pcg64;

use super::MOST_DENSE_CHANNELS;
use super::node_solver::NodeSolver;
use super::packing::Packing;
use super::problem::Problem;
use super::relaxation::{Point, Relaxation};
use super::solution::Solution;
use crate::budget::{Budget, Spend};
use crate::math::{ln, min_by};
use packed::Packed;
use prices::Prices;
use state::State;

/// A ceiling lies this far under the incumbent's width, as a share of the way to the root's.
const BELOW_INCUMBENT: Range<f64> = 0.02..0.4;
/// Half of them are within this share of the incumbent's packed width instead. Some widths suit the
/// modes far better than their neighbours do, and guard bands may make up the rest.
const AROUND_PACKED: f64 = 0.08;
/// The prices are averaged over so many rounds, so that rounds do not swing between two plans.
const MEMORY_ROUNDS: usize = 10;
/// Guard bands are found to this share of the cost. Polishing does the rest.
const GUARD_TOLERANCE: f64 = 1e-5;

pub(super) struct Annealer {
    prices: Prices,
    /// The modes that the last round ended with.
    picks: Vec<u8>,
    /// The root relaxation's width.
    root_ghz: f64,
    rounds: usize,
    /// The last solution with guard bands, with its duals.
    last_guarded: Option<Point>,
}

impl Annealer {
    /// Starts from the last solve of `root`.
    pub fn new(problem: &Problem, root: &Relaxation, budget: &mut Budget) -> Spend<Self> {
        let heaviest = |channel: usize| {
            let weights = root.weights(channel);
            min_by(0..weights.len(), |&pick| -weights[pick]).unwrap_or(0) as u8
        };
        Ok(Self {
            prices: Prices::new(problem, root, budget)?,
            picks: (0..problem.len()).map(heaviest).collect(),
            root_ghz: root.top_ghz(),
            rounds: 0,
            last_guarded: None,
        })
    }

    /// Anneals once, and learns from the result. Returns it if it may beat the incumbent.
    pub fn round(
        &mut self,
        solver: &mut NodeSolver,
        incumbent: &Solution,
        random: &mut Pcg64,
        budget: &mut Budget,
    ) -> Spend<Option<Solution>> {
        let problem = solver.problem;
        let ceiling_ghz = self.next_ceiling_ghz(problem, incumbent, random);
        let mut state = State::new(problem, &self.prices, &self.picks, budget)?;
        state.anneal(ceiling_ghz, random, budget)?;
        let packed = Packed::new(problem, &state.picks, state.psds(), budget)?;
        self.picks = state.picks;
        self.rounds += 1;

        let channels = packed.channels(&self.prices.noise_duals, budget)?;
        let weight = 1.0 / (self.rounds + 2).min(MEMORY_ROUNDS) as f64;
        self.prices.learn(problem, &channels, weight, budget)?;

        // Guard bands seldom make up for a lack of SNR more cheaply than other modes would.
        let lack_cost = self.prices.noise_cost * ln(packed.worst_inverse_margin).max(0.0);
        let guards_ghz = lack_cost / problem.rules.objective.weights.spectrum;
        if packed.top_ghz + guards_ghz >= incumbent.totals.top_ghz || self.picks == incumbent.picks
        {
            Ok(None)
        } else if packed.worst_inverse_margin <= 1.0 || problem.len() > MOST_DENSE_CHANNELS {
            Solution::near(problem, &self.picks, &packed.centers, packed.psds, budget)
        } else {
            self.with_guard_bands(solver, &packed, incumbent.cost(problem), budget)
        }
    }

    fn next_ceiling_ghz(&self, problem: &Problem, incumbent: &Solution, random: &mut Pcg64) -> f64 {
        let top_ghz = incumbent.totals.top_ghz;
        let gap_ghz = (top_ghz - self.root_ghz).max(0.0);
        if self.rounds == 0 {
            top_ghz - gap_ghz * BELOW_INCUMBENT.end
        } else if random.random() {
            top_ghz - gap_ghz * random.random_range(BELOW_INCUMBENT)
        } else {
            let packed_ghz = Packing::new(problem, &problem.widths(&incumbent.picks)).top_ghz;
            let around_ghz =
                packed_ghz + gap_ghz * random.random_range(-AROUND_PACKED..AROUND_PACKED);
            around_ghz.min(top_ghz - gap_ghz * BELOW_INCUMBENT.start)
        }
    }

    /// The last round's modes with the guard bands that they need. That takes as long as several
    /// rounds, so an estimate comes first.
    fn with_guard_bands(
        &mut self,
        solver: &mut NodeSolver,
        packed: &Packed,
        upper_bound: f64,
        budget: &mut Budget,
    ) -> Spend<Option<Solution>> {
        let picks = &self.picks;
        let start = match &self.last_guarded {
            None => solver
                .relaxation
                .point_with(picks, &packed.centers, &packed.psds),
            Some(warm) if solver.leaf_may_gain(picks, warm, upper_bound, budget)? => {
                solver.relaxation.point.clone()
            }
            Some(_) => return Ok(None),
        };
        let leaf = solver.solve_leaf(picks, &start, upper_bound, GUARD_TOLERANCE, budget)?;
        if leaf.solution.is_some() {
            self.last_guarded = Some(solver.relaxation.point.clone());
        }
        Ok(leaf.solution)
    }
}
