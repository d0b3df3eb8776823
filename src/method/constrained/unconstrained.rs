//! A limit that the plan would keep anyway should not change it.

use super::rounds::Rounds;
use crate::budget::{Budget, Spend};
use crate::math::min;
use crate::method::floor;
use crate::method::session::Incumbent;

/// No search has been seen to take a first plan below this share of its width.
const LEAST_WIDTH_SHARE: f64 = 0.4;

/// Plans as if there were no band and no reserved range.
pub(super) type Solve<'a> = dyn Fn(&mut Budget) -> Spend<Option<Incumbent>> + 'a;

/// Where the plan without constraints could be valid, finds it. Returns whether it is, and has
/// become the session's. Else the session gets as much of it as is valid.
pub(super) fn try_plain(rounds: &mut Rounds, plain: &Solve, budget: &mut Budget) -> Spend<bool> {
    let (session, scenario) = (rounds.session, rounds.session.network.scenario);
    let is_plain = scenario
        .demands
        .iter()
        .all(|demand| !demand.is_lit() && demand.protection.is_none());
    let lowest_reserved_ghz = min(scenario.limits.reserved.iter().map(|range| range.low_ghz));
    let admitted_gbps: f64 = rounds.demands.iter().map(|choices| choices.gbps).sum();
    let could_fit = session.ceiling_gbps() >= admitted_gbps * (1.0 - 1e-9)
        && lowest_reserved_ghz > LEAST_WIDTH_SHARE * rounds.height_ghz();
    if !is_plain || !could_fit || rounds.demands.is_empty() {
        return Ok(false);
    }
    let Some(found) = plain(budget)? else {
        return Ok(false);
    };
    let placed = rounds.placed_in(&found);
    let (served, plan) = (floor::served_in(&found.layout), &found.plan);
    let (floor_ghz, gridless_ghz, stop) =
        (plan.any_routing_floor_ghz, plan.gridless_ghz, plan.stop);
    if !(session.adopt(found, budget)? && rounds.carries_all()) {
        let admitted: Vec<_> = placed
            .into_iter()
            .filter(|placed| rounds.choices_of(placed.configuration.demand()).is_some())
            .collect();
        rounds.fill_from(&admitted, budget)?;
        return Ok(false);
    }
    session.limit_floor_to(&served);
    if let Some(floor_ghz) = floor_ghz {
        session.note_floor(floor_ghz);
    }
    session.annotate(|own| (own.gridless_ghz, own.stop) = (gridless_ghz, stop));
    Ok(true)
}
