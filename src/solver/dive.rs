//! Heuristics that round the relaxation.

use std::rc::Rc;

use rand::RngExt;
use rand_pcg::Pcg64;

use super::relaxation::Goal;
use super::solution::Solution;
use super::tree::{Node, Search, only_picks};
use crate::budget::{Budget, Spend};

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
    let goal = Goal { ceiling: best_cost, cutoff: best_cost * (1.0 - 1e-5), tolerance: 1e-3 * best_cost, haste: 0.0 };
    loop {
        if let Some(picks) = only_picks(&domain) {
            return Ok(search.settle(&picks, &start, best_cost, budget)?.1);
        }
        let relaxed = search.relaxation.solve(&domain, &start, goal, budget)?;
        if relaxed.bound >= goal.cutoff {
            return Ok(None);
        }
        start = Rc::new(search.relaxation.point.clone());
        search.rule_out(&mut domain, goal.cutoff);

        // The channels that matter most go first, while many others can still adapt.
        let mut open = Vec::new();
        for (channel, &bits) in domain.iter().enumerate().filter(|(_, bits)| !bits.is_power_of_two()) {
            let (pick, share) = search.favourite(channel, bits);
            let weight = search.relaxation.need_price(channel).powf(1.0) * share.powf(2.0);
            open.push((weight * random.random_range(1.0..1.5), channel, pick));
        }
        open.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, channel, pick) in &open[..open.len().div_ceil(4)] {
            domain[channel] = 1 << pick;
        }
    }
}
