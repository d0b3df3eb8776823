//! A heuristic that rounds the relaxation.

use std::rc::Rc;

use rand::RngExt;
use rand_pcg::Pcg64;

use super::domain::{PickSet, only_picks, open_channels};
use super::node_solver::{LEAF_TOLERANCE, NodeSolver};
use super::packing::Packing;
use super::relaxation::Termination;
use super::solution::Solution;
use super::tree::Node;
use crate::budget::{Budget, Spend};
use crate::math::min_by;
use crate::sort::Sort;

/// A solution must be this much better to be worth a heuristic's time.
const LEAST_GAIN: f64 = 1e-4;
/// Each relaxation is solved to this share of the cost, since only its rounding is used.
const TOLERANCE: f64 = 1e-3;
/// One in so many open channels is fixed at a time, so a dive takes few solves at any size.
const BATCHES: usize = 4;
/// Priorities are scaled at random by up to this, so that dives from one node differ.
const PRIORITY_SPREAD: f64 = 1.5;
/// A mode with less than this share of its channel's largest weight is not rounded to.
const LEAST_RELATIVE_WEIGHT: f64 = 0.2;

/// Fixes modes a batch at a time, solving the relaxation again after each so that the open
/// channels make up for the rounding. Gives up once it cannot beat `upper_bound`.
pub(super) fn dive(
    solver: &mut NodeSolver,
    from: &Node,
    upper_bound: f64,
    random: &mut Pcg64,
    budget: &mut Budget,
) -> Spend<Option<Solution>> {
    let mut domain = from.domain.clone();
    let mut start = Rc::clone(&from.start);
    let cutoff = upper_bound * (1.0 - LEAST_GAIN);
    let termination = Termination::new(
        upper_bound,
        solver.before_rounding(cutoff),
        TOLERANCE * upper_bound,
    );
    loop {
        if let Some(picks) = only_picks(&domain) {
            return Ok(solver
                .solve_leaf(&picks, &start, upper_bound, LEAF_TOLERANCE, budget)?
                .solution);
        }
        if solver
            .relaxation
            .solve(&domain, &start, termination, budget)?
            .bound
            >= termination.cutoff
        {
            return Ok(None);
        }
        start = Rc::new(solver.relaxation.point.clone());
        solver.fix_by_reduced_cost(&mut domain, cutoff);
        fix_batch(solver, &mut domain, random, budget)?;
    }
}

struct OpenChannel {
    channel: usize,
    largest_weight: f64,
    priority: f64,
}

/// The channels that matter most and are most decided go first, while many others can still adapt.
fn fix_batch(
    solver: &NodeSolver,
    domain: &mut [PickSet],
    random: &mut Pcg64,
    budget: &mut Budget,
) -> Spend {
    let (problem, relaxation) = (solver.problem, &solver.relaxation);
    let open_channel = |(channel, picks): (usize, PickSet)| {
        let weights = relaxation.weights(channel);
        let largest_weight = picks.iter().map(|pick| weights[pick]).fold(0.0, f64::max);
        let importance = relaxation.snr_dual(channel) * largest_weight * largest_weight;
        OpenChannel {
            channel,
            largest_weight,
            priority: importance * random.random_range(1.0..PRIORITY_SPREAD),
        }
    };
    let mut batch: Vec<OpenChannel> = open_channels(domain).map(open_channel).collect();
    batch.order_by(|a, b| b.priority.total_cmp(&a.priority));
    batch.truncate(batch.len().div_ceil(BATCHES));

    // Each pick takes about the room that the earlier ones have left, so rounding errors cancel along chains.
    let mut widths = relaxation.widths().to_vec();
    let top_ghz = Packing::new(problem, &widths).top_ghz;
    for OpenChannel {
        channel,
        largest_weight,
        ..
    } in batch
    {
        budget.spend(100 + 5 * problem.order.len())?;
        let packing = Packing::new(problem, &widths);
        let room_ghz =
            top_ghz - packing.below_ghz[channel] - packing.clearance_ghz(channel, top_ghz);
        let (modes, weights) = (&problem.modes[channel], relaxation.weights(channel));
        let likely = domain[channel]
            .iter()
            .filter(|&pick| weights[pick] >= LEAST_RELATIVE_WEIGHT * largest_weight);
        let pick = min_by(likely, |&pick| (modes[pick].occupied_ghz - room_ghz).abs())
            .unwrap_or(domain[channel].narrowest());
        domain[channel] = PickSet::only(pick);
        widths[channel] = modes[pick].occupied_ghz;
    }
    Ok(())
}
