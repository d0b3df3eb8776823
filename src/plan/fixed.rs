//! The fixed grid: one slot for each channel, as few slots as can be found, and the best worst margin.

use std::collections::HashMap;

use super::formulate::terms;
use super::layout::{Layout, Sketch};
use super::loaded::Loaded;
use super::relay::Relay;
use super::session::Session;
use super::traffic::{Request, add_alternatives};
use crate::budget::{Budget, Spend};
use crate::math::{max, min};
use crate::physics::{FiberId, Network};
use crate::routing::Path;
use crate::scenario::Ordering;
use crate::solver::{self, Choice, Problem};

/// The formats in which `demand` fits one slot.
fn fitting(network: &Network, demand: usize, route: &[FiberId]) -> Vec<Choice> {
    let spacing_ghz = network.scenario.grid.fixed_spacing_ghz;
    let mut choices = Choice::all(network, demand, route, spacing_ghz);
    choices.retain(|choice| choice.width_ghz <= spacing_ghz);
    choices
}

/// Blocks the requests that fit no slot, or whose pinned slot is taken.
pub(super) fn block_unfit(
    session: &Session,
    requests: &mut Vec<Request>,
    budget: &mut Budget,
) -> Spend {
    let (network, scenario) = (session.network, session.network.scenario);
    let mut holders: HashMap<(FiberId, usize), usize> = HashMap::new();
    for mut request in std::mem::take(requests) {
        let (index, demand) = (request.demand, &scenario.demands[request.demand]);
        budget.spend(1000 + 300 * request.routes[0].len())?;
        if fitting(network, index, &request.routes[0]).is_empty() {
            let needed_ghz = min(Choice::all(network, index, &[], 0.0)
                .iter()
                .map(|choice| choice.width_ghz));
            let (gbps, spacing_ghz) = (demand.gbps, scenario.grid.fixed_spacing_ghz);
            let reason = format!(
                "{gbps} Gb/s needs {needed_ghz:.1} GHz and a slot has {spacing_ghz}; split the demand or widen the spacing"
            );
            session.block(index, reason, true);
            continue;
        }
        if let Some(slot) = demand.slot {
            let holder = |route: &Vec<FiberId>| {
                route
                    .iter()
                    .find_map(|&id| holders.get(&(id, slot)).copied())
            };
            if let Some(other) = holder(&request.routes[0]) {
                let can_reroute = scenario.ordering == Ordering::Optimize;
                if can_reroute {
                    add_alternatives(network, std::slice::from_mut(&mut request), budget)?;
                }
                request.routes.retain(|route| holder(route).is_none());
                request.routes.truncate(1);
                if request.routes.is_empty() {
                    let reason = format!(
                        "demand {other} holds slot {slot} on a fibre of its route; pin another slot"
                    );
                    session.block(index, reason, !can_reroute);
                    continue;
                }
            }
            holders.extend(request.routes[0].iter().map(|&id| ((id, slot), index)));
        }
        requests.push(request);
    }
    Ok(())
}

pub(super) fn plan(
    session: &Session,
    requests: &mut [Request],
    after_first: impl FnOnce(&mut Budget) -> Spend,
    budget: &mut Budget,
) -> Spend {
    let network = session.network;
    let first = Sketch::new(network, requests, true, |_, _| Some(1.0), budget)?.arrange(budget)?;
    let searches = network.scenario.ordering == Ordering::Optimize;
    let mut ended = budget.portion(if searches { 0.2 } else { 0.9 }, |budget| {
        solve(session, &first, budget)
    })?;
    after_first(budget)?;
    let Some((plan, _)) = session.best().filter(|_| searches) else {
        return ended;
    };

    let _ = budget.portion(0.1, |budget| add_alternatives(network, requests, budget))?;
    let strain = |demand: usize, route: &[FiberId]| {
        // Channels narrower than their slots interfere less than a full band would.
        let loaded =
            |choice: &Choice| Loaded::new(network, route, choice, plan.spectrum_ghz).least_strain();
        min(fitting(network, demand, route).iter().map(loaded))
    };
    // The estimate is scaled by what the first plan achieved. A detour is allowed if it should work,
    // or is no worse than the worst route that is needed anyway; if the plan then fails, fewer are.
    let worst = max(requests
        .iter()
        .map(|request| strain(request.demand, &request.routes[0])));
    let mut allowed = worst / plan.objective.unwrap_or(1.0).min(1.0);
    let firsts: HashMap<usize, &[FiberId]> = requests
        .iter()
        .map(|request| (request.demand, request.routes[0].as_slice()))
        .collect();
    let mut tried = vec![first];
    for round in 0..3 {
        let width = |demand: usize, route: &[FiberId]| {
            (firsts[&demand] == route || strain(demand, route) <= allowed).then_some(1.0)
        };
        let anneal = |budget: &mut Budget| {
            Sketch::new(network, requests, true, width, budget)?.optimize(round, budget)
        };
        let layout = budget.portion(0.4, anneal)??;
        if tried.contains(&layout) {
            break;
        }
        ended = budget.portion(0.5, |budget| solve(session, &layout, budget))?;
        if session
            .best()
            .is_some_and(|(plan, paths)| paths == layout.paths && plan.objective <= Some(1.0))
        {
            break;
        }
        tried.push(layout);
        allowed = allowed.min(worst * 1.25) / 1.25;
    }
    ended
}

fn solve(session: &Session, Layout { paths, bottoms }: &Layout, budget: &mut Budget) -> Spend {
    let network = session.network;
    let spacing_ghz = network.scenario.grid.fixed_spacing_ghz;
    let mut terms = terms(network, spacing_ghz);
    terms.weights.power = 0.0;
    let problem = Problem::new(
        network,
        paths,
        terms,
        |path: &Path| fitting(network, path.demand, &path.route),
        budget,
    )?;
    let centers: Vec<f64> = bottoms
        .iter()
        .map(|&slot| (slot as f64 + 0.5) * spacing_ghz)
        .collect();
    solver::balance_margins(
        &problem,
        &centers,
        session.options.gap,
        &mut Relay::new(session, paths, 0.0),
        budget,
    )
}
