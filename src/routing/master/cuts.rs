//! Rounds duals to a cut. Where a cut is the bottleneck, that finds it long before the ascent has
//! brought all other duals to 0.

use super::Master;
use super::class::Column;
use super::duals::Duals;
use crate::budget::{Budget, Spend};
use crate::math::min;
use crate::routing::RouteTree;
use crate::sort::Sort;

pub(super) struct Cut {
    /// 1 for capacity on the fibres that cross it, and else 0.
    pub duals: Duals,
    /// Their mean load, in the narrowest known columns.
    pub load_ghz: f64,
}

impl Master<'_> {
    /// The fullest cut around the nodes nearest to any target, by the capacity duals as lengths.
    pub(super) fn fullest_cut(&self, duals: &Duals, budget: &mut Budget) -> Spend<Option<Cut>> {
        let network = self.supply.network;
        let occupied_ghz = |column: &Column| {
            column
                .paths
                .iter()
                .map(|path| path.count as f64 * path.footprint.occupied_ghz)
                .sum::<f64>()
        };
        let least_ghz: Vec<f64> = self
            .columns
            .iter()
            .map(|known| min(known.iter().map(occupied_ghz)))
            .collect();
        let mut best: Option<Cut> = None;
        for classes in self.classes.chunk_by(|a, b| a.target == b.target) {
            let tree = RouteTree::cheapest_to(
                network,
                classes[0].target,
                |id| duals[id].capacity,
                budget,
            )?;
            budget.spend(
                40 * network.node_count() + 5 * (self.classes.len() + network.fiber_count()),
            )?;
            let mut nodes: Vec<usize> = (0..network.node_count()).collect();
            nodes.order_by(|&a, &b| tree.cost[a].total_cmp(&tree.cost[b]));
            let mut ranks = vec![0; nodes.len()];
            nodes
                .iter()
                .enumerate()
                .for_each(|(rank, &node)| ranks[node] = rank);

            // How the traffic and the fibres that lead inward change as each node joins the inside.
            let mut changes = vec![[0.0; 2]; nodes.len()];
            let mut add = |from: usize, to: usize, kind: usize, amount: f64| {
                if ranks[to] < ranks[from] {
                    changes[ranks[to]][kind] += amount;
                    changes[ranks[from]][kind] -= amount;
                }
            };
            for (class, width_ghz) in self
                .classes
                .iter()
                .zip(&least_ghz)
                .filter(|(_, width_ghz)| width_ghz.is_finite())
            {
                add(
                    class.source,
                    class.target,
                    0,
                    class.demands.len() as f64 * width_ghz,
                );
            }
            network
                .fibers()
                .for_each(|id| add(network.tail(id), network.head(id), 1, 1.0));

            let (mut traffic_ghz, mut fibers) = (0.0, 0.0);
            for (last_inside, [more_ghz, more_fibers]) in changes.into_iter().enumerate() {
                traffic_ghz += more_ghz;
                fibers += more_fibers;
                if fibers > 0.0
                    && best
                        .as_ref()
                        .is_none_or(|best| traffic_ghz / fibers > best.load_ghz)
                {
                    budget.spend(5 * network.fiber_count())?;
                    let mut duals: Duals = network.per_fiber(Default::default());
                    let crosses = |&id: &_| {
                        ranks[network.head(id)] <= last_inside
                            && ranks[network.tail(id)] > last_inside
                    };
                    network
                        .fibers()
                        .filter(crosses)
                        .for_each(|id| duals[id].capacity = 1.0);
                    best = Some(Cut {
                        duals,
                        load_ghz: traffic_ghz / fibers,
                    });
                }
            }
        }
        Ok(best)
    }
}
