//! Bounds that spare a solve the search of a rival.

use super::bound::{self, with_lit_gbps};
use super::order_problem::{OrderProblem, Surroundings};
use super::prepare::{ChoiceTable, Policy, Prepared, list};
use super::rivals::Rival;
use crate::allocation::Choices;
use crate::budget::{Budget, Spend};
use crate::math::{exp, min, min_by};
use crate::physics::{Carrier, GridKind, Network, Route};
use crate::plan::{Method, Plan};
use crate::solver;
use crate::sort::Sort;

/// How often the bound tries other weights.
const WEIGHT_ROUNDS: usize = 150;

/// Whether a bound shows that the search of `rival` cannot beat `plan`, which is `own`'s.
pub(super) fn is_ruled_out(
    own: &Prepared,
    rival: Rival,
    plan: &Plan,
    budget: &mut Budget,
) -> Spend<bool> {
    let scenario = rival.scenario(own.network.scenario);
    let Ok(network) = Network::new(&scenario) else {
        return Ok(true);
    };
    let prepared = Prepared::new(&network, rival.options(own.options), budget)?;
    let admitted_gbps = with_lit_gbps(&prepared, &prepared.served());
    let carried_gbps = plan.carried_gbps.unwrap_or(0.0);
    if prepared.first.demands.is_empty() || admitted_gbps * (1.0 + 1e-9) < carried_gbps {
        return Ok(true);
    }
    let carries_no_more = admitted_gbps <= carried_gbps * (1.0 + 1e-9);
    if prepared.is_free() {
        return Ok(
            overloads(&prepared, &list(&prepared, budget)?, plan, budget)?
                || carries_no_more && has_higher_floor(&prepared, plan, budget)?,
        );
    }
    // A set order keeps the first routes.
    Ok(overloads(&prepared, &prepared.first, plan, budget)?
        || carries_no_more && order_cannot_beat(&prepared, plan, budget)?)
}

/// Whether no plan for all the demands of `rival` is narrower than `plan`.
fn has_higher_floor(rival: &Prepared, plan: &Plan, budget: &mut Budget) -> Spend<bool> {
    let guard_ghz = 2.0 * rival.constraints.shift_ghz();
    let width_ghz = plan.spectrum_ghz + spare_ghz(rival, plan) - guard_ghz;
    let floors = bound::floor(rival, &rival.served(), width_ghz, budget)?
        .bounds
        .floors;
    Ok(floors
        .iter()
        .any(|it| it.width_ghz >= width_ghz * (1.0 - 1e-6)))
}

/// Whether the demands of `rival`, unless they are split, must stack up too high in its order.
fn order_cannot_beat(rival: &Prepared, plan: &Plan, budget: &mut Budget) -> Spend<bool> {
    let scenario = rival.network.scenario;
    let packing = rival.first_fit(&rival.first.demands, budget)?;
    if scenario.limits.max_carriers > 1 {
        return Ok(false);
    } else if !matches!(rival.policy, Policy::Flexible) {
        // Each has one width, so nothing is lower than a first fit.
        let spare_ghz = spare_ghz(rival, plan) - rival.constraints.shift_ghz();
        return Ok(packing.top_ghz() > (plan.spectrum_ghz + spare_ghz) * (1.0 + 1e-5));
    }
    // Leaving obstacles out only lowers the bound.
    let order = OrderProblem::new(rival, &packing, rival.policy, Surroundings::Ignored, budget)?;
    let objective = plan.objective.filter(|_| scenario.weights.spectrum > 0.0);
    objective.map_or(Ok(false), |objective| {
        solver::cannot_beat(&order.problem, objective, budget)
    })
}

/// How much higher than `plan` is wide the held ranges of `rival` may reach, for a plan as narrow.
fn spare_ghz(rival: &Prepared, plan: &Plan) -> f64 {
    let guard_ghz = rival.network.scenario.limits.guard_ghz;
    match rival.constraints.grid {
        // The top slot may have room to spare, which the flexible grid does not count.
        GridKind::Fixed { spacing_ghz } if plan.method != Method::Fixed => {
            (spacing_ghz + guard_ghz) / 2.0
        }
        _ => 2.0 * rival.constraints.shift_ghz(),
    }
}

/// One demand as the bound sees it: each route that it may take, with the least that it holds there.
struct LeastLoads<'a> {
    gbps: f64,
    routes: Vec<(&'a Route, f64)>,
}

/// Whether the fibres' loads show that no choice from the `table` of `rival` beats `plan`.
///
/// Give each fibre any weight. A plan's weighted mean load is no more than its width, and each demand
/// adds at least its lightest route. So a width carries no more traffic than a fractional knapsack
/// does. The weights of fibres that the knapsack overloads grow, until it falls short or the tries end.
fn overloads(
    rival: &Prepared,
    table: &ChoiceTable,
    plan: &Plan,
    budget: &mut Budget,
) -> Spend<bool> {
    let mut demands = Vec::new();
    for choices in &table.demands {
        demands.push(least_loads(rival, choices, budget)?);
    }
    let constraints = &rival.constraints;
    // A set order is quickly searched, and gets its chance at equal width too.
    let share = if rival.is_free() || rival.options.method != plan.method {
        1.0 - 1e-5
    } else {
        1.0 + 1e-5
    };
    let narrower_ghz = constraints
        .grid
        .round_down((plan.spectrum_ghz + spare_ghz(rival, plan)) * share);
    let new_gbps = plan.carried_gbps.unwrap_or(0.0) - with_lit_gbps(rival, &[]);
    let band_top_ghz = constraints.obstacles.band_top_ghz.min(1e15);
    Ok(cannot_carry(
        rival,
        &demands,
        new_gbps * (1.0 + 1e-9),
        band_top_ghz,
        budget,
    )? && cannot_carry(
        rival,
        &demands,
        new_gbps * (1.0 - 1e-10),
        narrower_ghz,
        budget,
    )?)
}

fn cannot_carry(
    rival: &Prepared,
    demands: &[LeastLoads],
    gbps: f64,
    top_ghz: f64,
    budget: &mut Budget,
) -> Spend<bool> {
    let network = rival.network;
    let room_ghz = |id| top_ghz - rival.constraints.obstacles.taken_ghz(id, top_ghz);
    let mut weights = network.per_fiber(1.0);
    for round in 0..WEIGHT_ROUNDS {
        let lightest = |demand: &LeastLoads<'_>| {
            let cost = |(route, ghz): &(&Route, f64)| {
                ghz * route.iter().map(|&id| weights[id]).sum::<f64>()
            };
            let costs = demand.routes.iter().map(cost).enumerate();
            min_by(costs, |(_, cost)| *cost).unwrap_or((0, f64::INFINITY))
        };
        let mut items: Vec<_> = demands
            .iter()
            .map(|demand| (demand, lightest(demand)))
            .collect();
        items.order_by(|(a, (_, a_cost)), (b, (_, b_cost))| {
            (a_cost / a.gbps).total_cmp(&(b_cost / b.gbps))
        });
        budget.spend(
            demands
                .iter()
                .map(|it| 100 + 15 * it.routes.len())
                .sum::<usize>()
                + 30 * weights.len(),
        )?;

        let mut left: f64 = network.fibers().map(|id| weights[id] * room_ghz(id)).sum();
        let (mut missing_gbps, mut loads_ghz) = (gbps, network.per_fiber(0.0));
        for (demand, (place, cost)) in items {
            let share = (missing_gbps / demand.gbps).min(1.0);
            if share > 0.0
                && let Some((route, ghz)) = demand.routes.get(place)
            {
                (missing_gbps, left) = (missing_gbps - share * demand.gbps, left - share * cost);
                route.iter().for_each(|&id| loads_ghz[id] += share * ghz);
            }
        }
        if left < 0.0 || missing_gbps > 1e-12 * gbps {
            return Ok(true);
        }
        let step = 1.0 / (1.0 + round as f64).sqrt();
        for id in network.fibers() {
            let excess = (loads_ghz[id] - room_ghz(id)) / top_ghz.max(1e-9);
            weights[id] *= exp(step * excess.min(1.0));
        }
    }
    Ok(false)
}

/// On each route, no carrier of any split holds less for each Gb/s.
fn least_loads<'a>(
    rival: &Prepared,
    choices: &'a Choices,
    budget: &mut Budget,
) -> Spend<LeastLoads<'a>> {
    let carriers = rival.carriers(choices.demand);
    let is_protected = rival.network.scenario.demands[choices.demand]
        .protection
        .is_some();
    let gbps = choices.gbps * if is_protected { 2.0 } else { 1.0 };
    let mut routes: Vec<(&Route, f64)> = Vec::new();
    for member in choices.configurations.iter().flat_map(|it| &it.members) {
        let route = &member.lightpath.route;
        if routes.iter().all(|(known, _)| *known != route) {
            budget.spend(1500 * carriers.len())?;
            let ghz_per_gbps = |&carrier: &Carrier| {
                let modes = rival.policy.modes(rival.network, carrier, route);
                min(modes.iter().map(|mode| mode.occupied_ghz)) / carrier.gbps
            };
            routes.push((route, gbps * min(carriers.iter().map(ghz_per_gbps))));
        }
    }
    Ok(LeastLoads {
        gbps: choices.gbps,
        routes,
    })
}
