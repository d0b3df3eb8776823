//! The routes open to each carrier.

use std::collections::btree_map::{BTreeMap, Entry};

use super::session::{Proof, Session};
use crate::budget::{Budget, Spend};
use crate::physics::{Carrier, FiberId, Network, Route};
use crate::routing::{Guide, GuidedRoute, RouteTree, length_km};
use crate::scenario::Demand;

/// How many of the cheapest routes a search chooses from, beside those of the master.
const ROUTES: usize = 8;
/// A fibre of mean length costs this much beside its congestion, which is 1 at most. That keeps
/// routes short where nothing is congested.
const LENGTH_COST: f64 = 0.15;
/// The share of the budget for finding them, which only a huge network uses up.
const ALTERNATIVES_SHARE: f64 = 0.1;

/// A carrier with its candidate routes.
#[derive(Clone)]
pub(super) struct Request {
    pub carrier: Carrier,
    /// At least one. The first is the one to take without a search.
    pub routes: Vec<Route>,
    /// The master's, from the one that it gives this demand on, each with the width that it has there.
    pub guided: Vec<GuidedRoute>,
}

impl Request {
    pub fn new(carrier: Carrier, route: Route) -> Self {
        Self {
            carrier,
            routes: vec![route],
            guided: Vec::new(),
        }
    }

    pub fn add_route(&mut self, route: &Route) {
        if !self.routes.contains(route) {
            self.routes.push(route.clone());
        }
    }

    pub fn demand<'a>(&self, network: &Network<'a>) -> &'a Demand {
        &network.scenario.demands[self.carrier.demand]
    }

    pub fn first_route(&self) -> &Route {
        &self.routes[0]
    }
}

/// For each target, the positions among `demands` of those that end there and pin no route.
fn unpinned_by_target<'a>(
    network: &Network,
    demands: impl Iterator<Item = &'a Demand>,
) -> BTreeMap<usize, Vec<usize>> {
    let mut targets: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, demand) in demands
        .enumerate()
        .filter(|(_, demand)| !demand.pins_route())
    {
        let (_, target) = network.ends(demand);
        targets.entry(target).or_default().push(index);
    }
    targets
}

/// A request for each demand, on its pinned or shortest route. Blocks the demands without one.
pub(super) fn on_first_routes(session: &Session, budget: &mut Budget) -> Spend<Vec<Request>> {
    let (network, demands) = (session.network, &session.network.scenario.demands);
    let mut routes: Vec<Option<Route>> = demands
        .iter()
        .map(|demand| network.pinned_route(demand))
        .collect();
    for (target, indices) in unpinned_by_target(network, demands.iter()) {
        let tree = RouteTree::shortest_to(network, target, budget)?;
        for index in indices {
            let (source, _) = network.ends(&demands[index]);
            routes[index] = tree.route(source);
        }
    }
    let mut requests = Vec::new();
    for (index, (demand, route)) in demands.iter().zip(routes).enumerate() {
        match route {
            Some(route) => requests.push(Request::new(Carrier::whole(index, demand.gbps), route)),
            None => session.block(
                index,
                format!("no route from {} to {}", demand.from, demand.to),
                Proof::Impossible,
            ),
        }
    }
    Ok(requests)
}

/// Adds the next shortest routes to the requests that may take them.
pub(super) fn add_alternatives(
    network: &Network,
    requests: &mut [Request],
    budget: &mut Budget,
) -> Spend {
    add_cheapest(network, requests, |id| length_km(network, id), budget)
}

fn add_cheapest(
    network: &Network,
    requests: &mut [Request],
    cost_of: impl Fn(FiberId) -> f64,
    budget: &mut Budget,
) -> Spend {
    for (target, indices) in unpinned_by_target(
        network,
        requests.iter().map(|request| request.demand(network)),
    ) {
        let tree = RouteTree::cheapest_to(network, target, &cost_of, budget)?;
        let mut by_source = BTreeMap::new();
        for index in indices {
            let request = &mut requests[index];
            let (source, _) = network.ends(request.demand(network));
            let alternatives = match by_source.entry(source) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(tree.alternatives(source, ROUTES, &cost_of, budget)?)
                }
            };
            alternatives
                .iter()
                .for_each(|route| request.add_route(route));
        }
    }
    Ok(())
}

/// Adds the master's routes, and the next cheapest under its congestion. Without it, the next shortest.
pub(super) fn widen_choice(
    network: &Network,
    requests: &mut [Request],
    guide: Option<&Guide>,
    budget: &mut Budget,
) -> Spend {
    let Some(guide) = guide else {
        return budget.attempt(ALTERNATIVES_SHARE, |budget| {
            add_alternatives(network, requests, budget)
        });
    };
    for request in requests.iter_mut() {
        let guided = &guide.routes[request.carrier.demand];
        guided
            .iter()
            .for_each(|guided| request.add_route(&guided.route));
        request.guided.clone_from(guided);
    }
    let mean_km = network
        .fibers()
        .map(|id| length_km(network, id))
        .sum::<f64>()
        / network.fibers().count() as f64;
    let cost = |id: FiberId| guide.congestion[id] + LENGTH_COST * length_km(network, id) / mean_km;
    budget.attempt(ALTERNATIVES_SHARE, |budget| {
        add_cheapest(network, requests, cost, budget)
    })
}
