//! The routes open to each carrier.

use std::collections::btree_map::{BTreeMap, Entry};

use super::refusals::{Proof, Refusals};
use crate::allocation::Configuration;
use crate::budget::{Budget, Spend};
use crate::math::min_by;
use crate::physics::{Carrier, FiberId, Network, PerFiber, Route};
use crate::routing::{RouteTree, length_km, shortest_routes};
use crate::scenario::{Demand, Ordering};

/// How many routes a request tries if its shortest will not do.
const ROUTES: usize = 8;

/// A whole demand with its candidate routes.
#[derive(Clone)]
pub(super) struct Request {
    pub carrier: Carrier,
    /// At least one. The first is the one to take without a search.
    pub routes: Vec<Route>,
    /// The most carriers that it may be split into.
    pub most_carriers: usize,
}

impl Request {
    fn new(network: &Network, carrier: Carrier, route: Route) -> Self {
        Self {
            carrier,
            routes: vec![route],
            most_carriers: network.scenario.limits.max_carriers,
        }
    }

    /// Returns whether it is new.
    pub fn add_route(&mut self, route: &Route) -> bool {
        let is_new = !self.routes.contains(route);
        self.routes.extend(is_new.then(|| route.clone()));
        is_new
    }

    pub fn add_working_routes(&mut self, configuration: &Configuration) {
        let lightpaths = configuration.members.iter().map(|member| &member.lightpath);
        for lightpath in lightpaths.filter(|it| !it.carrier.is_backup) {
            self.add_route(&lightpath.route);
        }
    }

    /// For a pinned route: that route over the cheapest of the parallel links that it leaves open.
    pub fn cheapest_pinned(
        &self,
        network: &Network,
        cost_of: impl Fn(FiberId) -> f64,
    ) -> Option<Route> {
        let demand = self.demand(network);
        let cheapest =
            |&id: &FiberId| min_by(network.pinned_hop(demand, id), |&id| cost_of(id)).unwrap_or(id);
        (demand.pins_route()).then(|| self.first_route().iter().map(cheapest).collect())
    }

    /// Drops the routes that are not `usable`, unless none is.
    pub fn prefer(&mut self, usable: impl Fn(&Route) -> bool) {
        if self.routes.len() > 1 && self.routes.iter().any(&usable) {
            self.routes.retain(usable);
        }
    }

    /// The same with only `route`.
    pub fn on(&self, route: Route) -> Self {
        Self {
            routes: vec![route],
            ..*self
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
pub(super) fn unpinned_by_target<'a>(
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

/// A request for each demand that is not lit, on its pinned or shortest route. Blocks the demands without one.
pub(super) fn on_first_routes(
    network: &Network,
    refusals: &mut Refusals,
    budget: &mut Budget,
) -> Spend<Vec<Request>> {
    let demands = &network.scenario.demands;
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
            _ if demand.is_lit() => {}
            Some(route) => requests.push(Request::new(
                network,
                Carrier::whole(index, demand.gbps),
                route,
            )),
            None => refusals.block(
                index,
                format!("no route from {} to {}", demand.from, demand.to),
                Proof::Impossible,
            ),
        }
    }
    if network.scenario.ordering == Ordering::FirstFit {
        take_candidates(network, &mut requests, budget)?;
    }
    Ok(requests)
}

/// Gives each request that pins no route the shortest ones that first fit compares.
fn take_candidates(network: &Network, requests: &mut [Request], budget: &mut Budget) -> Spend {
    let (count, mut by_ends) = (network.scenario.limits.candidate_routes, BTreeMap::new());
    for request in requests
        .iter_mut()
        .filter(|it| !it.demand(network).pins_route())
    {
        let ends = network.ends(request.demand(network));
        request.routes.clone_from(match by_ends.entry(ends) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(shortest_routes(network, ends, count, budget)?),
        });
    }
    Ok(())
}

/// Adds the next shortest routes to the requests that may take them.
pub(super) fn add_alternatives(
    network: &Network,
    requests: &mut [Request],
    budget: &mut Budget,
) -> Spend {
    add_cheapest(
        network,
        requests,
        ROUTES,
        |id| length_km(network, id),
        budget,
    )
}

/// Adds the `count` cheapest routes to the requests that may take them.
pub(super) fn add_cheapest(
    network: &Network,
    requests: &mut [Request],
    count: usize,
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
                    new.insert(tree.alternatives(source, count, &cost_of, budget)?)
                }
            };
            alternatives
                .iter()
                .for_each(|route| _ = request.add_route(route));
        }
    }
    Ok(())
}

/// What a fibre costs a route, where its `congestion` is from 0 to 1, and one of mean length costs
/// `length_cost` more.
pub(super) fn congested_cost<'a>(
    network: &'a Network,
    congestion: &'a PerFiber<f64>,
    length_cost: f64,
) -> impl Fn(FiberId) -> f64 + 'a {
    let total_km: f64 = network.fibers().map(|id| length_km(network, id)).sum();
    let mean_km = total_km / network.fibers().count() as f64;
    move |id| congestion[id] + length_cost * length_km(network, id) / mean_km
}
