//! A floor on the width that holds for any routing and order.
//!
//! Put a price on each fibre, with prices that sum to 1. The fullest fibre holds at least the priced
//! mean of all loads, and each demand adds at least its width times its cheapest route to that mean.
//! This is the dual of the multi-commodity flow LP. The floor is recomputed from the prices by
//! shortest paths, so it does not rest on the LP solver's accuracy.

use std::collections::BTreeMap;

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::paths::Paths;
use crate::budget::{Budget, Spend};
use crate::lp;
use crate::math::{exp, max};
use crate::physics::Network;

/// The LP has a row for each target and fibre, and cannot be interrupted.
const MOST_LP_ROWS: usize = 1_000;
const PRICE_ROUNDS: usize = 300;

struct Flows<'a> {
    network: &'a Network<'a>,
    paths: Paths<'a>,
    /// The load of the demands with pinned routes.
    pinned_ghz: Vec<f64>,
    /// For each target, the sources and widths of the other demands.
    free: BTreeMap<usize, Vec<(usize, f64)>>,
}

/// Raises `floor_ghz` toward the least load of the fullest fibre, for demands of given widths that
/// each have a route. It is valid whenever the budget ends.
pub(crate) fn floor(
    network: &Network,
    widths: &[(usize, f64)],
    floor_ghz: &mut f64,
    budget: &mut Budget,
) -> Spend {
    let pinned_ghz = vec![0.0; network.fiber_count()];
    let mut flows = Flows {
        network,
        paths: Paths::new(network),
        pinned_ghz,
        free: BTreeMap::new(),
    };
    for &(demand, width_ghz) in widths {
        let demand = &network.scenario.demands[demand];
        // A route of node names leaves the choice between parallel links open.
        let is_only_way = |&id: &usize| {
            network.outgoing[network.tail(id)]
                .iter()
                .filter(|&&other| network.head(other) == network.head(id))
                .count()
                == 1
        };
        match network
            .pinned_route(demand)
            .filter(|route| demand.links.is_some() || route.iter().all(is_only_way))
        {
            Some(route) => route
                .iter()
                .for_each(|&id| flows.pinned_ghz[id] += width_ghz),
            None => {
                let (source, target) = network.ends(demand);
                flows
                    .free
                    .entry(target)
                    .or_default()
                    .push((source, width_ghz));
            }
        }
    }
    *floor_ghz = max(flows
        .pinned_ghz
        .iter()
        .copied()
        .chain(widths.iter().map(|&(_, width_ghz)| width_ghz)));
    if flows.free.is_empty() {
        return Ok(());
    }
    if flows.free.len() * network.fiber_count() <= MOST_LP_ROWS
        && let Some(prices) = flows.best_prices(budget)?
    {
        *floor_ghz = floor_ghz.max(flows.at_prices(&prices, budget)?.0);
        return Ok(());
    }
    // Multiplicative weights: a fibre's price grows with the load that cheapest routes put on it.
    let mut prices = vec![1.0; network.fiber_count()];
    for round in 0..PRICE_ROUNDS {
        let (mean_ghz, loads) = flows.at_prices(&prices, budget)?;
        *floor_ghz = floor_ghz.max(mean_ghz);
        let (highest, rate) = (
            max(loads.iter().copied()),
            4.0 / (4.0 + round as f64).sqrt(),
        );
        prices
            .iter_mut()
            .zip(loads)
            .for_each(|(price, load)| *price *= exp(rate * (load - mean_ghz) / highest));
    }
    Ok(())
}

impl Flows<'_> {
    /// The least priced mean load, and the loads that give it.
    fn at_prices(&self, prices: &[f64], budget: &mut Budget) -> Spend<(f64, Vec<f64>)> {
        let mut loads = self.pinned_ghz.clone();
        for (&target, sources) in &self.free {
            let tree = self.paths.tree(target, |id| prices[id], budget)?;
            for &(source, width_ghz) in sources {
                self.paths
                    .follow(&tree, source)
                    .into_iter()
                    .flatten()
                    .for_each(|id| loads[id] += width_ghz);
            }
            budget.spend(100 * sources.len())?;
        }
        let priced: f64 = loads
            .iter()
            .zip(prices)
            .map(|(load, price)| load * price)
            .sum();
        Ok((
            priced / prices.iter().sum::<f64>().max(f64::MIN_POSITIVE),
            loads,
        ))
    }

    /// The prices that give the highest floor, by an LP over them and each node's distance to each target.
    fn best_prices(&self, budget: &mut Budget) -> Spend<Option<Vec<f64>>> {
        let network = self.network;
        let scale = max(self
            .free
            .values()
            .flatten()
            .map(|&(_, width_ghz)| width_ghz));
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let prices: Vec<_> = self
            .pinned_ghz
            .iter()
            .map(|load| problem.add_var(load / scale, (0.0, 1.0)))
            .collect();
        problem.add_constraint(
            prices.iter().map(|&price| (price, 1.0)),
            ComparisonOp::Le,
            1.0,
        );
        for (&target, sources) in &self.free {
            let mut sent = vec![0.0; network.outgoing.len()];
            sources
                .iter()
                .for_each(|&(source, width_ghz)| sent[source] += width_ghz / scale);
            let distance = |(node, &sent): (usize, &f64)| {
                problem.add_var(sent, (0.0, if node == target { 0.0 } else { 1.0 }))
            };
            let distances: Vec<_> = sent.iter().enumerate().map(distance).collect();
            for &id in network.outgoing.iter().flatten() {
                let row = [
                    (distances[network.tail(id)], 1.0),
                    (distances[network.head(id)], -1.0),
                    (prices[id], -1.0),
                ];
                problem.add_constraint(row, ComparisonOp::Le, 0.0);
            }
        }
        let rows = self.free.len() * network.fiber_count();
        lp::solve(&problem, &prices, 20_000 + 40 * rows * rows, budget)
    }
}
