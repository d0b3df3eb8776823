//! Finds the routes that relieve the fullest fibres, by column generation on the loads alone.
//!
//! Each round gives every demand its cheapest route under the fibres' present congestion, and then
//! evens out the loads over the routes that are known.

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::choices::Lister;
use super::request::{self, Request};
use crate::allocation::{Choices, Constraints, FiberPrices, Loads};
use crate::budget::{Budget, Spend};
use crate::routing::RouteTree;

/// The routes that demands take in the last two thirds of these are kept.
const ROUNDS: usize = 20;
/// What a channel is expected to meet, over what it would in the middle of an evenly filled band.
const CROWDING: f64 = 0.85;
/// A new route comes with so many of its cheapest configurations.
const MODES_PER_ROUTE: usize = 3;
/// The sweeps over all demands in each round.
const SWEEPS: usize = 10;
/// What a fibre of mean length costs beside its congestion, in each round in turn. A long detour may
/// be out of reach, or need a wider mode.
const LENGTH_COSTS: [f64; 4] = [0.1, 0.01, 0.3, 0.03];

/// Adds routes to the `requests`, of which `first` has the choices so far, until the running portion ends.
/// Returns the mean prices of the later rounds.
pub(super) fn add_detours(
    constraints: &Constraints,
    lister: &Lister,
    requests: &mut [Request],
    first: &[Choices],
    budget: &mut Budget,
) -> Spend<FiberPrices> {
    let network = constraints.network;
    let mut demands = first.to_vec();
    let mut loads = Loads::new(constraints, &demands, CROWDING);
    let mut mean = loads.prices.clone();
    let mut tried = requests.to_vec();
    let random = &mut Pcg64::seed_from_u64(network.scenario.seed);
    let all = requests.iter().map(|request| request.demand(network));
    let targets = request::unpinned_by_target(network, all);
    budget.attempt(1.0, |budget| {
        for (round, length_cost) in LENGTH_COSTS.into_iter().cycle().take(ROUNDS).enumerate() {
            let congestion = loads.prices.congestion();
            let cost = request::congested_cost(network, &congestion, length_cost);
            let mut routes: Vec<_> = tried
                .iter()
                .map(|it| it.cheapest_pinned(network, &cost))
                .collect();
            for (&target, places) in &targets {
                let tree = RouteTree::cheapest_to(network, target, &cost, budget)?;
                for &place in places {
                    routes[place] = tree.route(network.ends(tried[place].demand(network)).0);
                }
            }
            for ((request, choices), route) in tried.iter_mut().zip(&mut demands).zip(routes) {
                budget.spend(300)?;
                if let Some(route) = route.filter(|route| request.add_route(route)) {
                    let listed = lister.choices(&request.on(route), &[], budget)?;
                    let configurations = listed.into_iter().flat_map(|it| it.configurations);
                    choices
                        .configurations
                        .extend(configurations.take(MODES_PER_ROUTE));
                }
            }
            loads.balance(&demands, SWEEPS, random, budget)?;
            // Later rounds count for more.
            mean.move_toward(&loads.prices, 2.0 / (round + 2) as f64);
            if 3 * round >= ROUNDS {
                for ((request, choices), &taken) in
                    requests.iter_mut().zip(&demands).zip(&loads.taken)
                {
                    request.add_working_routes(&choices.configurations[taken]);
                }
            }
        }
        Ok(())
    })?;
    for ((request, choices), &taken) in requests.iter_mut().zip(&demands).zip(&loads.taken) {
        request.add_working_routes(&choices.configurations[taken]);
    }
    Ok(mean)
}
