//! Column generation at the root, stabilised like a proximal bundle method.
//!
//! Duals fitted to few columns put all their weight where those have no way round. So each ascent
//! is held near the last good duals, and only replaces them if it is still better once the routes
//! that it makes cheap are in. Those come from one tree for each target, which is far quicker than
//! pricing, and need not be the cheapest.

use super::ascent::Effort;
use super::class::{Column, Path};
use super::duals::{Duals, Price};
use super::{Master, MasterNode};
use crate::budget::{Budget, Spend};
use crate::math::{min, min_by};
use crate::routing::RouteTree;

/// The stand-in's squarings in each stage. It starts soft, so that the duals follow the broad shape
/// of the traffic while columns are few, and ends within a few thousandths.
const STAGES: [u32; 5] = [3, 5, 6, 8, 10];
/// A stage ends after so many rounds, or once a step gains less than this over its exponent.
const MOST_ROUNDS: usize = 14;
const LEAST_GAIN: f64 = 0.03;
const ITERATIONS: usize = 15;
/// The first weight on the distance from the last good duals, and the factors on it after a step
/// that is taken and one that is not.
const FIRST_PROXIMITY: f64 = 2.0;
const AFTER_SERIOUS_STEP: f64 = 0.4;
const AFTER_NULL_STEP: f64 = 2.5;
/// A target's tree is for the mean weight per GHz of its demands, times each of these in turn.
const WEIGHT_VARIETY: [f64; 3] = [1.0, 0.6, 1.6];
/// A column that costs this multiple of its class's cheapest is not worth keeping.
const USELESS_COST: f64 = 1.5;

/// A class keeps at most so many columns, the cheapest. Where routes tie there is no end of them.
const MOST_COLUMNS: usize = 16;

impl Master<'_> {
    pub(super) fn generate_columns(&mut self, root: &mut MasterNode, budget: &mut Budget) -> Spend {
        self.price_node(root, budget)?;
        let mut proximity = FIRST_PROXIMITY;
        for squarings in STAGES {
            for round in 0..MOST_ROUNDS {
                let effort = Effort {
                    squarings,
                    most_iterations: ITERATIONS,
                    proximity,
                };
                let Some(choices) = self.choices(&root.groups, &root.duals, budget)? else {
                    return Ok(());
                };
                let aim_ghz = self.ascent().aim_ghz(&root.duals, &choices, budget)?;
                let mut trial = root.duals.clone();
                self.ascent()
                    .improve(&mut trial, &choices, aim_ghz, effort, budget)?;
                self.add_cheap_routes(
                    &trial,
                    &root.duals,
                    WEIGHT_VARIETY[round % WEIGHT_VARIETY.len()],
                    budget,
                )?;

                let mut value = |duals: &Duals| match self.choices(&root.groups, duals, budget)? {
                    Some(choices) => self
                        .ascent()
                        .value(duals, &choices, aim_ghz, squarings, budget),
                    None => Ok(f64::NAN),
                };
                let gain = value(&root.duals)? - value(&trial)?;
                if gain > 0.0 {
                    root.duals = trial;
                    if squarings <= super::guide::SQUARINGS {
                        self.guide_duals = Some(root.duals.clone());
                    }
                    proximity *= AFTER_SERIOUS_STEP;
                } else {
                    proximity *= AFTER_NULL_STEP;
                }
                if gain.abs() < LEAST_GAIN / f64::from(1 << squarings) {
                    break;
                }
            }
            self.price_node(root, budget)?;
            if let Some(cut) = self
                .fullest_cut(&root.duals, budget)?
                .filter(|cut| cut.load_ghz > root.floor_ghz)
            {
                root.floor_ghz = root
                    .floor_ghz
                    .max(self.evaluate(&root.groups, &cut.duals, budget)?.floor_ghz);
            }
            self.guide_duals.get_or_insert_with(|| root.duals.clone());
        }
        Ok(())
    }

    /// Adds columns on each class's route in its target's tree for `duals`, and drops those that are
    /// dear both there and at the `center`.
    fn add_cheap_routes(
        &mut self,
        duals: &Duals,
        center: &Duals,
        weight_factor: f64,
        budget: &mut Budget,
    ) -> Spend {
        let network = self.supply.network;
        let mut all_columns = self.columns.iter_mut();
        for classes in self.classes.chunk_by(|a, b| a.target == b.target) {
            let mut columns: Vec<&mut Vec<Column>> =
                all_columns.by_ref().take(classes.len()).collect();
            budget.spend(100 * columns.iter().map(|known| known.len()).sum::<usize>())?;
            for known in columns
                .iter_mut()
                .filter(|known| known.len() > MOST_COLUMNS)
            {
                // Costs from 0 up sort as their bits do.
                known.sort_by_cached_key(|column| {
                    (column.cost(duals) + column.cost(center)).to_bits()
                });
                known.truncate(MOST_COLUMNS);
            }
            let cheapest = columns
                .iter()
                .map(|known| min_by(known.iter(), |column| column.cost(duals)).cloned());
            let cheapest: Vec<Option<Column>> = cheapest.collect();
            let (mut weight, mut occupied_ghz) = (0.0, 0.0);
            for path in cheapest.iter().flatten().map(|column| &column.paths[0]) {
                weight += weight_factor * Price::new(duals, &path.route, path.footprint).weight
                    / classes.len() as f64;
                occupied_ghz += path.footprint.occupied_ghz / classes.len() as f64;
            }
            let cost = |id| duals[id].interference_cost(weight) + occupied_ghz * duals[id].capacity;
            let tree = RouteTree::cheapest_to(network, classes[0].target, cost, budget)?;

            for ((class, known), cheapest) in classes.iter().zip(columns).zip(cheapest) {
                let is_free = !network.scenario.demands[class.demands[0]].pins_route();
                let route = if is_free {
                    tree.route(class.source)
                } else {
                    None
                };
                let Some(route) = route.or_else(|| Some(cheapest.as_ref()?.paths[0].route.clone()))
                else {
                    continue;
                };
                budget.spend(class.shapes.len() * (200 + 60 * route.len()) + class.cover_work())?;
                let paths = (0..class.shapes.len())
                    .map(|shape| self.pricer.path(class, shape, route.clone()));
                let found = class.columns_of(paths.collect::<Vec<Option<Path>>>(), duals);
                let least = min(cheapest
                    .iter()
                    .chain(&found)
                    .map(|column| column.cost(duals)));
                for column in found {
                    if column.cost(duals) <= USELESS_COST * least
                        && !known.iter().any(|old| old.is_like(&column))
                    {
                        known.push(column);
                    }
                }
            }
        }
        Ok(())
    }
}
