//! The pairs of routes that a protected demand may take.

use super::refusals::{Proof, Refusals};
use super::request::Request;
use crate::budget::{Budget, Spend};
use crate::error::quote;
use crate::physics::{FiberId, Network, Route};
use crate::routing::{Bottleneck, Disjoint, length_km};
use crate::scenario::Protection;

fn search<'a>(network: &'a Network<'a>, request: &Request) -> Option<Disjoint<'a>> {
    let demand = request.demand(network);
    let (source, target) = network.ends(demand);
    Some(Disjoint {
        network,
        source,
        target,
        protection: demand.protection?,
    })
}

/// The routes that `request` may take, each with its backup if it is protected. The shortest pair
/// comes first, and with `costs`, a pair for each of them and for each of the request's routes.
pub(super) fn routes(
    network: &Network,
    request: &Request,
    costs: &[&dyn Fn(FiberId) -> f64],
    budget: &mut Budget,
) -> Spend<Vec<Vec<Route>>> {
    let Some(search) = search(network, request) else {
        return Ok(request
            .routes
            .iter()
            .map(|route| vec![route.clone()])
            .collect());
    };
    let is_pinned = request.demand(network).pins_route();
    let by_length: &dyn Fn(FiberId) -> f64 = &|id| length_km(network, id);
    let mut pairs: Vec<Vec<Route>> = Vec::new();
    for cost_of in [&by_length].into_iter().chain(costs) {
        let mut found = Vec::new();
        if !is_pinned {
            found.extend(search.cheapest_pair(cost_of, budget)?);
        }
        for working in request
            .routes
            .iter()
            .filter(|_| is_pinned || !costs.is_empty())
        {
            let backup = search.cheapest_backup(working, cost_of, budget)?;
            found.extend(backup.map(|backup| [working.clone(), backup]));
        }
        for mut pair in found {
            if !is_pinned && network.length_km(&pair[1]) < network.length_km(&pair[0]) {
                pair.reverse();
            }
            if pairs.iter().all(|known| *known != pair) {
                pairs.push(pair.into());
            }
        }
    }
    Ok(pairs)
}

/// Adds the cheapest two routes that share no link, over which a split demand can be spread.
pub(super) fn add_disjoint_routes(
    network: &Network,
    request: &mut Request,
    cost_of: &dyn Fn(FiberId) -> f64,
    budget: &mut Budget,
) -> Spend {
    let demand = request.demand(network);
    if !demand.pins_route() {
        let (source, target) = network.ends(demand);
        let search = Disjoint {
            network,
            source,
            target,
            protection: Protection::Link,
        };
        for route in search.cheapest_pair(cost_of, budget)?.iter().flatten() {
            request.add_route(route);
        }
    }
    Ok(())
}

/// Blocks the protected requests that have no pair of routes, and names what every route needs.
pub(super) fn block_unprotectable(
    network: &Network,
    requests: &mut Vec<Request>,
    refusals: &mut Refusals,
    budget: &mut Budget,
) -> Spend {
    for request in std::mem::take(requests) {
        let search = search(network, &request);
        let (Some(search), true) = (search, routes(network, &request, &[], budget)?.is_empty())
        else {
            requests.push(request);
            continue;
        };
        let demand = request.demand(network);
        let name = |node: usize| quote(&network.scenario.nodes[node].name);
        let has_any_pair = search.cheapest_pair(&|_| 1.0, budget)?.is_some();
        let cause = match search
            .bottleneck(request.first_route(), budget)?
            .filter(|_| !has_any_pair)
        {
            Some(Bottleneck::Link(id)) => format!(
                "every route needs the link between {} and {}; add a link around it",
                name(network.tail(id)),
                name(network.head(id))
            ),
            Some(Bottleneck::Node(node)) => {
                format!(
                    r#"every route passes the node {}; add a link around it, or protect by "link""#,
                    name(node)
                )
            }
            None => {
                "every other route meets its pinned one; unpin it, and both are chosen together"
                    .to_owned()
            }
        };
        let reason = format!(
            "{} to {} cannot be protected: {cause}",
            demand.from, demand.to
        );
        // A route of node names may have other parallel links than those tried.
        let has_twin = |&id: &FiberId| network.pinned_hop(demand, id).count() > 1;
        let is_only_route = || demand.pins_route() && !request.first_route().iter().any(has_twin);
        refusals.block(
            request.carrier.demand,
            reason,
            Proof::when(!has_any_pair || is_only_route()),
        );
    }
    Ok(())
}
