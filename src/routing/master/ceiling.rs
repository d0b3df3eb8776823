//! The most traffic that fits a hard band.
//!
//! Under any duals, the demands that a plan carries cost no more than the fibres earn. The most
//! traffic of that cost is a knapsack, whose fractional optimum is a ceiling.

use super::Master;
use super::class::{Class, Path};
use crate::budget::{Budget, Spend};
use crate::sort::Sort;

/// A hard band, and what is known of it.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub width_ghz: f64,
    /// What it costs to block a Gb/s. It only sets the scale of the duals.
    pub blocking_price: f64,
    pub offered_gbps: f64,
    pub ceiling_gbps: f64,
}

/// The best that a budget buys.
pub(super) struct Knapsack {
    pub gbps: f64,
    /// The cost per Gb/s of the last demand in it.
    pub marginal_price: f64,
}

impl Knapsack {
    /// `costs` has the least cost of one demand of each class.
    pub fn new(classes: &[Class], costs: &[f64], earnings: f64) -> Self {
        let mut order: Vec<usize> = (0..classes.len())
            .filter(|&index| costs[index] != f64::INFINITY)
            .collect();
        let price = |index: usize| costs[index] / classes[index].gbps;
        order.order_by(|&a, &b| price(a).total_cmp(&price(b)));
        // Rounding error must not decide.
        let mut left = earnings * (1.0 + 1e-10);
        let mut knapsack = Self {
            gbps: 0.0,
            marginal_price: 0.0,
        };
        for index in order {
            // `min` passes over the NaN of a demand that costs nothing.
            let count = (classes[index].demands.len() as f64).min(left / costs[index]);
            knapsack.gbps += count * classes[index].gbps;
            left = (left - count * costs[index]).max(0.0);
            if count > 0.0 {
                knapsack.marginal_price = price(index);
            }
        }
        knapsack
    }
}

impl Band {
    /// The cost of blocking everything: the unit in which the ascent and the LP count.
    pub fn total_cost(self) -> f64 {
        self.blocking_price * self.offered_gbps
    }
}

impl Master<'_> {
    /// Makes [`Self::solve_root`] lower the ceiling for a band of `width_ghz`, and not raise the floor.
    pub fn aim_at_band(&mut self, width_ghz: f64, budget: &mut Budget) -> Spend {
        self.keep_to_gaps();
        let root = self.root.clone();
        let costs = self.evaluate(&root.groups, &root.duals, budget)?.costs;
        let knapsack = Knapsack::new(
            &self.classes,
            &costs,
            self.supply.earnings(&root.duals, width_ghz),
        );
        let offered_gbps = self
            .classes
            .iter()
            .map(|class| class.demands.len() as f64 * class.gbps)
            .sum();
        self.band = Some(Band {
            width_ghz,
            blocking_price: knapsack.marginal_price.max(1e-9),
            offered_gbps,
            ceiling_gbps: offered_gbps.min(knapsack.gbps),
        });
        Ok(())
    }

    /// Bars each shape from the fibres where no free range is wide enough for it.
    fn keep_to_gaps(&mut self) {
        let (network, obstacles) = (self.supply.network, &self.supply.obstacles);
        let mut gaps_ghz = network.per_fiber(0.0);
        for id in network.fibers() {
            gaps_ghz[id] = obstacles.widest_gap_ghz(id);
        }
        self.pricer.widest_gaps_ghz = Some(gaps_ghz);
        for (class, columns) in self.classes.iter().zip(&mut self.columns) {
            let fits = |path: &Path| {
                path.route
                    .iter()
                    .copied()
                    .all(self.pricer.has_gap_for(&class.shapes[path.shape]))
            };
            columns.retain(|column| column.paths.iter().all(fits));
        }
    }

    /// No valid plan within the band carries more of the master's demands. It holds whenever the budget ends.
    pub fn ceiling_gbps(&self) -> Option<f64> {
        let ceiling_gbps = self.band?.ceiling_gbps;
        // Demands are carried whole, so the traffic is a multiple of what divides all rates.
        let divisor = self
            .classes
            .iter()
            .fold(0.0, |divisor, class| common_divisor(divisor, class.gbps));
        Some(ceiling_gbps.min(divisor * (ceiling_gbps / divisor * (1.0 + 1e-12)).floor()))
    }
}

/// Euclid's algorithm. The remainder of two floats is exact.
fn common_divisor(a: f64, b: f64) -> f64 {
    if b == 0.0 {
        a
    } else {
        common_divisor(b, a % b)
    }
}
