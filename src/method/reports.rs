//! What a change to the scenario would gain, found by plain searches after the solve.

use super::crew::Crew;
use super::options::Options;
use super::order_problem::Surroundings;
use super::pipeline::search;
use super::pool::Pool;
use super::powers::{Depth, refined};
use super::prepare::Prepared;
use super::rivals::USUAL_CARRIERS;
use super::shares;
use crate::budget::{Budget, Spend};
use crate::math::{max, min};
use crate::physics::{GridKind, Network};
use crate::plan::{IfSplit, Method};

/// No higher limit on carriers is tried.
const MOST_TRIAL_CARRIERS: usize = 8;

/// With slots, the width of the flexible plan's routes and order without them.
pub(super) fn gridless_ghz(pool: &Pool, budget: &mut Budget) -> Spend<Option<f64>> {
    let Prepared {
        network,
        options,
        constraints,
        ..
    } = pool.prepared;
    let has_slots = options.method == Method::Flexible && constraints.grid != GridKind::Gridless;
    let mut scenario = network.scenario.clone();
    scenario.grid.slot_ghz = 0.0;
    let slotted = pool
        .incumbent
        .as_ref()
        .filter(|it| has_slots && !it.candidate.0.is_empty());
    let (Some(slotted), Ok(network)) = (slotted, Network::new(&scenario)) else {
        return Ok(None);
    };
    let gridless = Prepared::new(&network, *options, budget)?;
    // The plan with slots is a gridless plan too.
    let start = gridless.regridded(&slotted.candidate);
    let depth = Depth::ToGap {
        gap: options.gap,
        cutoff: f64::INFINITY,
        seed: scenario.seed,
    };
    let solved = budget.within(gridless.allowance(shares::REPORT), |budget| {
        refined(&gridless, &start, Surroundings::Kept, depth, budget)
    })?;
    let mut own = Pool::new(&gridless, None);
    own.offer(solved.ok().flatten().unwrap_or(start), 0.0, budget)?;
    // Where nothing holds it in place, so is that plan without the empty ends of its outer slots.
    let edges = |side: f64| {
        let channels = slotted.candidate.0.iter();
        channels.map(move |it| it.center_ghz + side * it.member.mode.width_ghz / 2.0)
    };
    let can_move = network.lit.is_empty() && scenario.limits.reserved.is_empty();
    let trimmed_ghz = can_move.then(|| max(edges(1.0)) - min(edges(-1.0)));
    let solved_ghz = own
        .incumbent
        .filter(|it| it.plan.blocked.len() == slotted.plan.blocked.len());
    let widths_ghz = [solved_ghz.map(|it| it.plan.spectrum_ghz), trimmed_ghz];
    Ok(widths_ghz.into_iter().flatten().reduce(f64::min))
}

/// Where the fixed grid fails or needs empty slots, the first limit on carriers that does better.
pub(super) async fn if_split(
    pool: &Pool<'_>,
    crew: &Crew<'_>,
    budget: &mut Budget<'_>,
) -> Spend<Option<IfSplit>> {
    let prepared = pool.prepared;
    let own = prepared.network.scenario;
    let working = pool
        .incumbent
        .as_ref()
        .filter(|it| it.plan.blocked.is_empty());
    let could_gain = match working {
        Some(working) => {
            prepared.shows_shortfall() && !prepared.is_compact(&working.candidate, budget)?
        }
        // In service, demands that work alone lack room, which more carriers would only take more of.
        None => prepared.shows_shortfall() || prepared.first.demands.len() < prepared.routed.len(),
    };
    if prepared.options.method != Method::Fixed || !could_gain {
        return Ok(None);
    }
    let options = Options {
        effort: Some(shares::REPORT * prepared.options.effort.unwrap_or(1.0)),
        ..prepared.options
    };
    for max_carriers in USUAL_CARRIERS
        .into_iter()
        .filter(|&count| count > own.limits.max_carriers && count <= MOST_TRIAL_CARRIERS)
    {
        let mut scenario = own.clone();
        scenario.limits.max_carriers = max_carriers;
        let Ok(network) = Network::new(&scenario) else {
            break;
        };
        let trial = Prepared::new(&network, options, budget)?;
        if trial.first.demands.len() < own.demands.iter().filter(|it| !it.is_lit()).count() {
            continue;
        }
        let mut pool = Pool::new(&trial, None);
        search(&mut pool, crew, budget).await?;
        let Some(found) = pool.incumbent.filter(|it| it.plan.blocked.is_empty()) else {
            continue;
        };
        let spectrum_ghz = found.plan.spectrum_ghz;
        if working.is_none_or(|it| spectrum_ghz < it.plan.spectrum_ghz) {
            return Ok(Some(IfSplit {
                max_carriers,
                spectrum_ghz,
            }));
        }
    }
    Ok(None)
}
