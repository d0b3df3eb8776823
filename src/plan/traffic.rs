//! The routes open to each demand, and the demands that have none that works.

use std::collections::btree_map::{BTreeMap, Entry};

use super::session::Session;
use crate::budget::{Budget, Spend};
use crate::error::quote;
use crate::math::{min, min_by, to_db};
use crate::physics::{FiberId, Network, Route};
use crate::routing::Paths;
use crate::scenario::Ordering;
use crate::solver::Choice;

/// How many of the shortest routes a search chooses from.
const ROUTES: usize = 8;
/// A format with less to spare than this would need its neighbours infinitely far away.
const MOST_LONE_STRAIN: f64 = 1.0 - 1e-9;

/// A demand that can be served.
#[derive(Clone)]
pub(super) struct Request {
    pub demand: usize,
    /// At least one. The first is the one to take without a search.
    pub routes: Vec<Route>,
}

/// The formats in which `demand` would work alone on `route`.
pub(super) fn workable(network: &Network, demand: usize, route: &[FiberId]) -> Vec<Choice> {
    let mut choices = Choice::all(network, demand, route, network.scenario.grid.slot_ghz);
    let ase_uw_ghz = network.ase_uw_ghz(route);
    choices.retain(|choice| lone_strain(network, choice, ase_uw_ghz) < MOST_LONE_STRAIN);
    choices
}

fn lone_strain(network: &Network, choice: &Choice, ase_uw_ghz: f64) -> f64 {
    choice.lone_strain(
        ase_uw_ghz,
        network.transceiver_noise,
        network.scenario.limits.max_psd_uw_ghz,
    )
}

/// Calls `visit` with each target and the indices of its `demands` that pin no route.
fn by_target(
    network: &Network,
    demands: impl Iterator<Item = usize>,
    mut visit: impl FnMut(usize, &[usize]) -> Spend,
) -> Spend {
    let mut targets: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, demand) in demands
        .map(|demand| &network.scenario.demands[demand])
        .enumerate()
    {
        if demand.route.is_none() && demand.links.is_none() {
            targets
                .entry(network.ends(demand).1)
                .or_default()
                .push(index);
        }
    }
    targets
        .iter()
        .try_for_each(|(&target, indices)| visit(target, indices))
}

/// Each demand on its pinned or shortest route. Blocks those without one.
pub(super) fn route(session: &Session, budget: &mut Budget) -> Spend<Vec<Request>> {
    let (network, demands) = (session.network, &session.network.scenario.demands);
    let paths = Paths::new(network);
    let mut routes: Vec<Option<Route>> = demands
        .iter()
        .map(|demand| network.pinned_route(demand))
        .collect();
    by_target(network, 0..demands.len(), |target, indices| {
        let tree = paths.shortest_tree(target, budget)?;
        indices.iter().for_each(|&demand| {
            routes[demand] = paths.follow(&tree, network.ends(&demands[demand]).0)
        });
        Ok(())
    })?;
    // Demands without a route leave the others' status alone, unless there are no others.
    let is_impossible = routes.iter().all(Option::is_none);
    let request = |(demand, route): (usize, Option<Route>)| {
        if route.is_none() {
            session.block(
                demand,
                format!(
                    "no route from {} to {}",
                    demands[demand].from, demands[demand].to
                ),
                is_impossible,
            );
        }
        Some(Request {
            demand,
            routes: vec![route?],
        })
    };
    Ok(routes.into_iter().enumerate().filter_map(request).collect())
}

/// Adds the next shortest routes to the requests that may take them.
pub(super) fn add_alternatives(
    network: &Network,
    requests: &mut [Request],
    budget: &mut Budget,
) -> Spend {
    let paths = Paths::new(network);
    let demands: Vec<usize> = requests.iter().map(|request| request.demand).collect();
    by_target(network, demands.into_iter(), |target, indices| {
        let tree = paths.shortest_tree(target, budget)?;
        let mut found = BTreeMap::new();
        for &index in indices {
            let Request { demand, routes } = &mut requests[index];
            let source = network.ends(&network.scenario.demands[*demand]).0;
            let known = match found.entry(source) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(paths.alternatives(&tree, source, ROUTES, budget)?)
                }
            };
            let more: Vec<Route> = known
                .iter()
                .filter(|route| !routes.contains(route))
                .cloned()
                .collect();
            routes.extend(more);
        }
        Ok(())
    })
}

/// Blocks the requests that would lack SNR even alone, after a try on quieter routes where allowed.
pub(super) fn block_impossible(
    session: &Session,
    requests: &mut Vec<Request>,
    budget: &mut Budget,
) -> Spend {
    let (network, scenario) = (session.network, session.network.scenario);
    for mut request in std::mem::take(requests) {
        let demand = request.demand;
        let works = |route: &Route| !workable(network, demand, route).is_empty();
        budget.spend(2000 + 300 * request.routes[0].len())?;
        if works(&request.routes[0]) {
            requests.push(request);
            continue;
        }
        let mut is_proved = true;
        if scenario.ordering == Ordering::Optimize {
            add_alternatives(network, std::slice::from_mut(&mut request), budget)?;
            let ideal = Ideal::new(network, &request, budget)?;
            request.routes.extend(ideal.quietest);
            is_proved = ideal.choices.is_empty();
        }
        if let Some(route) = request.routes.iter().find(|route| works(route)) {
            requests.push(Request {
                demand,
                routes: vec![route.clone()],
            });
        } else {
            session.block(demand, shortfall(network, &request), is_proved);
        }
    }
    Ok(())
}

fn shortfall(network: &Network, request: &Request) -> String {
    let (scenario, demand) = (network.scenario, &network.scenario.demands[request.demand]);
    let on_route = |route: &Route| {
        let choices = Choice::all(network, request.demand, route, 0.0).into_iter();
        choices
            .map(|choice| {
                (
                    lone_strain(network, &choice, network.ase_uw_ghz(route)),
                    choice.format,
                )
            })
            .collect::<Vec<_>>()
    };
    let (strain, format) = min_by(request.routes.iter().flat_map(on_route), |(strain, _)| {
        *strain
    })
    .unwrap_or_default();
    format!(
        "{} to {} lacks {:.2} dB of SNR, even alone at its best power in {}; shorten its route or spans, or allow a more robust format",
        demand.from,
        demand.to,
        to_db(strain).max(0.01),
        quote(&scenario.formats[format].name)
    )
}

/// What a request could do at best, on any route it may take.
pub(super) struct Ideal {
    /// The formats that are not ruled out by the least amplifier noise and the least SCI of any route.
    pub choices: Vec<Choice>,
    /// The route with the least amplifier noise, if the request is free to take it.
    quietest: Option<Route>,
}

impl Ideal {
    pub fn new(network: &Network, request: &Request, budget: &mut Budget) -> Spend<Self> {
        let (demand, route) = (
            &network.scenario.demands[request.demand],
            &request.routes[0],
        );
        let (source, target) = network.ends(demand);
        let is_free = demand.route.is_none() && demand.links.is_none();
        let paths = is_free.then(|| Paths::new(network));
        // A route of node names leaves the choice between parallel links open.
        let twins = |&id: &FiberId| {
            let is_twin = move |&other: &FiberId| {
                other == id || demand.links.is_none() && network.head(other) == network.head(id)
            };
            network.outgoing[network.tail(id)]
                .iter()
                .copied()
                .filter(is_twin)
        };
        let mut least = |cost: &dyn Fn(FiberId) -> f64| match &paths {
            Some(paths) => paths
                .tree(target, cost, budget)
                .map(|tree| (tree.cost[source], paths.follow(&tree, source))),
            None => Ok((route.iter().map(|id| min(twins(id).map(cost))).sum(), None)),
        };

        let (ase_uw_ghz, quietest) = least(&|id| network.fiber(id).ase_uw_ghz)?;
        let mut choices = Vec::new();
        for mut choice in Choice::all(
            network,
            request.demand,
            route,
            network.scenario.grid.slot_ghz,
        ) {
            let works =
                |choice: &Choice| lone_strain(network, choice, ase_uw_ghz) < MOST_LONE_STRAIN;
            if !works(&choice) && works(&Choice { sci: 0.0, ..choice }) {
                choice.sci = least(&|id| network.sci(&[id], choice.bandwidth_ghz))?.0;
            }
            choices.extend(works(&choice).then_some(choice));
        }
        Ok(Self { choices, quietest })
    }
}
