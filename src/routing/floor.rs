//! A floor on the width that holds for any routing and order.
//!
//! Give each fibre a dual, with duals that sum to 1. The fullest fibre holds at least the mean of all
//! loads under those weights, and each lightpath adds at least its width times its cheapest route to
//! that mean. This is the dual of the multi-commodity flow LP. The floor is recomputed from the duals
//! by shortest paths, so it does not rest on the LP solver's accuracy.

use std::collections::BTreeMap;

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::RouteTree;
use crate::budget::{Budget, Spend};
use crate::lp;
use crate::math::{exp, max};
use crate::physics::{FiberId, Network, PerFiber};

/// The LP has a row for each target and fibre, and cannot be interrupted.
const MOST_LP_ROWS: usize = 1_000;
/// Rounds of multiplicative weights, which bring a large network within a few percent of the LP.
const ROUNDS: usize = 300;
/// The step of round k is this over √(this + k): bold at first, and shrinking so that it converges.
const STEP_SCALE: f64 = 4.0;

/// The least spectrum that a demand takes, however it is split.
pub(crate) struct Load {
    pub demand: usize,
    pub total_ghz: f64,
    pub widest_carrier_ghz: f64,
}

struct Flows<'a> {
    network: &'a Network<'a>,
    /// The load of the lightpaths with pinned routes.
    pinned_ghz: PerFiber<f64>,
    /// For each target, the other lightpaths that end there.
    free: BTreeMap<usize, Vec<Flow>>,
}

struct Flow {
    source: usize,
    width_ghz: f64,
}

/// Raises `floor_ghz` toward the least load of the fullest fibre, for demands that each have a
/// route. It is valid whenever the budget ends.
pub(crate) fn floor(
    network: &Network,
    loads: &[Load],
    floor_ghz: &mut f64,
    budget: &mut Budget,
) -> Spend {
    let flows = Flows::new(network, loads);
    let widest_ghz = max(loads.iter().map(|load| load.widest_carrier_ghz));
    *floor_ghz = max(flows.pinned_ghz.iter().copied()).max(widest_ghz);
    if flows.free.is_empty() {
        return Ok(());
    }
    if flows.lp_rows() <= MOST_LP_ROWS
        && let Some(duals) = flows.best_duals(budget)?
    {
        let loads = flows.cheapest_loads(&duals, budget)?;
        *floor_ghz = floor_ghz.max(weighted_mean(&loads, &duals));
        return Ok(());
    }
    // Multiplicative weights: a fibre's dual grows with the load that cheapest routes put on it.
    let mut duals = network.per_fiber(1.0);
    for round in 0..ROUNDS {
        let loads = flows.cheapest_loads(&duals, budget)?;
        let mean_ghz = weighted_mean(&loads, &duals);
        *floor_ghz = floor_ghz.max(mean_ghz);
        let highest_ghz = max(loads.iter().copied());
        let step = STEP_SCALE / (STEP_SCALE + round as f64).sqrt();
        for (dual, load_ghz) in duals.iter_mut().zip(loads.iter()) {
            *dual *= exp(step * (load_ghz - mean_ghz) / highest_ghz);
        }
    }
    Ok(())
}

fn weighted_mean(loads: &[f64], duals: &[f64]) -> f64 {
    let sum: f64 = loads
        .iter()
        .zip(duals)
        .map(|(load, dual)| load * dual)
        .sum();
    sum / duals.iter().sum::<f64>().max(f64::MIN_POSITIVE)
}

impl<'a> Flows<'a> {
    fn new(network: &'a Network<'a>, loads: &[Load]) -> Self {
        let mut flows = Self {
            network,
            pinned_ghz: network.per_fiber(0.0),
            free: BTreeMap::new(),
        };
        for &Load {
            demand,
            total_ghz: width_ghz,
            ..
        } in loads
        {
            let demand = &network.scenario.demands[demand];
            let is_only_way = |&id: &FiberId| network.pinned_hop(demand, id).count() == 1;
            match network
                .pinned_route(demand)
                .filter(|route| route.iter().all(is_only_way))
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
                        .push(Flow { source, width_ghz });
                }
            }
        }
        flows
    }

    fn lp_rows(&self) -> usize {
        self.free.len() * self.network.fiber_count()
    }

    /// The fibres' loads when each free lightpath takes its cheapest route under `duals`.
    fn cheapest_loads(&self, duals: &PerFiber<f64>, budget: &mut Budget) -> Spend<PerFiber<f64>> {
        let mut loads = self.pinned_ghz.clone();
        for (&target, flows) in &self.free {
            let tree = RouteTree::cheapest_to(self.network, target, |id| duals[id], budget)?;
            for flow in flows {
                for id in tree.route(flow.source).into_iter().flatten() {
                    loads[id] += flow.width_ghz;
                }
            }
            budget.spend(100 * flows.len())?;
        }
        Ok(loads)
    }

    /// The duals that give the highest floor, by an LP over them and each node's distance to each target.
    fn best_duals(&self, budget: &mut Budget) -> Spend<Option<PerFiber<f64>>> {
        let network = self.network;
        let scale = max(self.free.values().flatten().map(|flow| flow.width_ghz));
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let duals = self
            .pinned_ghz
            .map(|load| problem.add_var(load / scale, (0.0, 1.0)));
        problem.add_constraint(duals.iter().map(|&dual| (dual, 1.0)), ComparisonOp::Le, 1.0);
        for (&target, flows) in &self.free {
            let mut sent = vec![0.0; network.node_count()];
            for flow in flows {
                sent[flow.source] += flow.width_ghz / scale;
            }
            let distance = |(node, &sent): (usize, &f64)| {
                let most = if node == target { 0.0 } else { 1.0 };
                problem.add_var(sent, (0.0, most))
            };
            let distances: Vec<_> = sent.iter().enumerate().map(distance).collect();
            for &id in network.outgoing.iter().flatten() {
                let (tail, head) = (distances[network.tail(id)], distances[network.head(id)]);
                problem.add_constraint(
                    [(tail, 1.0), (head, -1.0), (duals[id], -1.0)],
                    ComparisonOp::Le,
                    0.0,
                );
            }
        }
        let work = 20_000 + 40 * self.lp_rows() * self.lp_rows();
        let solution = lp::solve(&problem, &duals, work, budget)?;
        Ok(solution.map(|values| {
            let mut duals = network.per_fiber(0.0);
            duals
                .iter_mut()
                .zip(values)
                .for_each(|(dual, value)| *dual = value);
            duals
        }))
    }
}
