//! A heuristic that rounds the relaxation.

use std::rc::Rc;

use rand::RngExt;
use rand_pcg::Pcg64;

use super::packing::Packing;
use super::relaxation::Goal;
use super::search::{Search, only_picks};
use super::solution::Solution;
use super::tree::Node;
use crate::budget::{Budget, Spend};
use crate::math::min_by;

/// A solution must be this much better to be worth a heuristic's time.
const LEAST_GAIN: f64 = 1e-4;

/// Fixes formats a batch at a time, solving the relaxation again after each so that the open
/// channels make up for the rounding. Gives up once it cannot beat `best_cost`.
pub(super) fn dive(
    search: &mut Search,
    from: &Node,
    best_cost: f64,
    random: &mut Pcg64,
    budget: &mut Budget,
) -> Spend<Option<Solution>> {
    let (mut domain, mut start) = (from.domain.clone(), Rc::clone(&from.start));
    let cutoff = best_cost * (1.0 - LEAST_GAIN);
    let goal = Goal {
        ceiling: best_cost,
        cutoff: search.before_rounding(cutoff),
        tolerance: 1e-3 * best_cost,
        haste: 0.0,
    };
    loop {
        if let Some(picks) = only_picks(&domain) {
            return Ok(search.settle(&picks, &start, best_cost, budget)?.1);
        }
        if search
            .relaxation
            .solve(&domain, &start, goal, budget)?
            .bound
            >= goal.cutoff
        {
            return Ok(None);
        }
        start = Rc::new(search.relaxation.point.clone());
        search.rule_out(&mut domain, cutoff);
        fix_some(search, &mut domain, random, budget)?;
    }
}

/// Fixes a quarter of the open channels. Those that matter most and are most decided go first,
/// while many others can still adapt.
fn fix_some(search: &Search, domain: &mut [u32], random: &mut Pcg64, budget: &mut Budget) -> Spend {
    let (problem, relaxation) = (search.problem, &search.relaxation);
    let shares = |channel: usize, bits: u32| {
        relaxation
            .shares(channel)
            .iter()
            .copied()
            .enumerate()
            .filter(move |(pick, _)| bits >> pick & 1 == 1)
    };
    let mut open = Vec::new();
    for (channel, &bits) in domain
        .iter()
        .enumerate()
        .filter(|(_, bits)| !bits.is_power_of_two())
    {
        let most = shares(channel, bits).fold(0.0, |most, (_, share)| share.max(most));
        open.push((
            relaxation.need_price(channel) * most * most * random.random_range(1.0..1.5),
            channel,
            most,
        ));
    }
    open.sort_by(|a, b| b.0.total_cmp(&a.0));
    open.truncate(open.len().div_ceil(4));

    // Each pick takes about the room that the earlier ones have left, so rounding errors cancel along chains.
    let mut widths = relaxation.widths().to_vec();
    let top_ghz = Packing::new(problem, &widths).top_ghz;
    for (_, channel, most) in open {
        budget.spend(100 + 5 * problem.order.len())?;
        let (packing, choices) = (
            Packing::new(problem, &widths),
            &problem.channels[channel].choices,
        );
        let room_ghz = top_ghz - packing.below_ghz[channel] - packing.above_ghz[channel];
        let likely = shares(channel, domain[channel])
            .filter(|&(_, share)| share >= 0.2 * most)
            .map(|(pick, _)| pick);
        let pick = min_by(likely, |&pick| (choices[pick].width_ghz - room_ghz).abs())
            .unwrap_or(domain[channel].ilog2() as usize);
        (domain[channel], widths[channel]) = (1 << pick, choices[pick].width_ghz);
    }
    Ok(())
}
