//! The routes open to each carrier.

use std::collections::btree_map::{BTreeMap, Entry};

use super::session::{Proof, Session};
use super::split::Split;
use crate::budget::{Budget, Spend};
use crate::physics::{Carrier, Network, Route};
use crate::routing::RouteTree;
use crate::scenario::Demand;

/// How many of the shortest routes a search chooses from.
const ROUTES: usize = 8;
/// The share of the budget for finding them, which only a huge network uses up.
const ALTERNATIVES_SHARE: f64 = 0.1;

/// A carrier with its candidate routes.
#[derive(Clone)]
pub(super) struct Request {
    pub carrier: Carrier,
    /// At least one. The first is the one to take without a search.
    pub routes: Vec<Route>,
}

impl Request {
    pub fn demand<'a>(&self, network: &Network<'a>) -> &'a Demand {
        &network.scenario.demands[self.carrier.demand]
    }

    /// A request for each carrier of `split`, with the same routes.
    pub fn split(&self, split: Split) -> impl Iterator<Item = Self> {
        split.carriers().map(|carrier| Self {
            carrier,
            routes: self.routes.clone(),
        })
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
    // Demands without a route leave the others' status alone, unless there are no others.
    let proof = Proof::when(routes.iter().all(Option::is_none));
    let mut requests = Vec::new();
    for (index, (demand, route)) in demands.iter().zip(routes).enumerate() {
        match route {
            Some(route) => requests.push(Request {
                carrier: Carrier::whole(index, demand.gbps),
                routes: vec![route],
            }),
            None => session.block(
                index,
                format!("no route from {} to {}", demand.from, demand.to),
                proof,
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
    for (target, indices) in unpinned_by_target(
        network,
        requests.iter().map(|request| request.demand(network)),
    ) {
        let tree = RouteTree::shortest_to(network, target, budget)?;
        let mut by_source = BTreeMap::new();
        for index in indices {
            let request = &mut requests[index];
            let (source, _) = network.ends(request.demand(network));
            let alternatives = match by_source.entry(source) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(tree.alternatives(source, ROUTES, budget)?),
            };
            for route in alternatives {
                if !request.routes.contains(route) {
                    request.routes.push(route.clone());
                }
            }
        }
    }
    Ok(())
}

/// Like [`add_alternatives`], as far as a share of the budget goes.
pub(super) fn widen_choice(
    network: &Network,
    requests: &mut [Request],
    budget: &mut Budget,
) -> Spend {
    budget.attempt(ALTERNATIVES_SHARE, |budget| {
        add_alternatives(network, requests, budget)
    })
}
