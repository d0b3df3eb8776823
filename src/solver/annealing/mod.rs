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
use super::window::TOLERANCE_GHZ;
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
/// Guard bands make up for a lack of SNR at this multiple of what other modes would cost, or more.
const GUARD_COST: f64 = 1.25;
/// They are found to this share of the cost. Polishing does the rest.
const GUARD_TOLERANCE: f64 = 1e-5;

pub(super) struct Annealer {
    prices: Prices,
    /// The modes that the last round ended with.
    picks: Vec<u8>,
    /// The root relaxation's width.
    root_ghz: f64,
    rounds: usize,
    /// The packed width and worst inverse margin of the modes that guard bands were sought for.
    guarded: Vec<(f64, f64)>,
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
            guarded: Vec::new(),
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

        let lack_cost = self.prices.noise_cost * ln(packed.worst_inverse_margin).max(0.0);
        let guards_ghz = GUARD_COST * lack_cost / problem.rules.objective.weights.spectrum;
        if packed.top_ghz + guards_ghz >= incumbent.totals.top_ghz {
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
    /// rounds, so it is skipped where earlier modes were as narrow and as near their SNR.
    fn with_guard_bands(
        &mut self,
        solver: &mut NodeSolver,
        packed: &Packed,
        upper_bound: f64,
        budget: &mut Budget,
    ) -> Spend<Option<Solution>> {
        let is_no_worse = |&(top_ghz, worst): &(f64, f64)| {
            top_ghz <= packed.top_ghz + TOLERANCE_GHZ && worst <= packed.worst_inverse_margin
        };
        if self.guarded.iter().any(is_no_worse) {
            return Ok(None);
        }
        self.guarded
            .push((packed.top_ghz, packed.worst_inverse_margin));
        let cold;
        let start = match &self.last_guarded {
            Some(warm) => warm,
            None => {
                cold = solver
                    .relaxation
                    .point_with(&self.picks, &packed.centers, &packed.psds);
                &cold
            }
        };
        let leaf = solver.solve_leaf(&self.picks, start, upper_bound, GUARD_TOLERANCE, budget)?;
        if leaf.solution.is_some() {
            self.last_guarded = Some(solver.relaxation.point.clone());
        }
        Ok(leaf.solution)
    }
}
