//! The demands' total cost under some duals, each by a smooth stand-in for its cheapest column.

use std::ops::Range;

use super::class::{Column, Group};
use super::duals::{Duals, FiberDuals, Footprint, Price};
use crate::math::{exp, ln, min};
use crate::physics::FiberId;

/// A column with less of its demand than this adds nothing to the gradient.
const LEAST_SHARE: f64 = 1e-6;

/// A group, and the known columns that it may take: at least one.
pub(super) struct Choice<'a> {
    pub group: &'a Group,
    pub columns: Vec<&'a Column>,
    /// What it costs to leave out one of its demands; infinite without a band.
    pub blocking_cost: f64,
}

/// Replaces each cost by its column's share of the demand. Returns their soft minimum, and the
/// least of them.
pub(super) fn soften(costs: &mut [f64], squarings: u32) -> (f64, f64) {
    let least = min(costs.iter().copied()).max(f64::MIN_POSITIVE);
    let mut total = 0.0;
    for cost in costs.iter_mut() {
        let closeness = least / cost.max(least);
        // Squaring on into subnormal numbers would be slow.
        *cost = (0..squarings).fold(closeness, |power, _| {
            if power > LEAST_SHARE {
                power * power
            } else {
                0.0
            }
        });
        total += *cost;
    }
    costs.iter_mut().for_each(|share| *share /= total);
    let softening = if total > 1.0 {
        exp(-ln(total) / f64::from(1 << squarings))
    } else {
        1.0
    };
    (least * softening, least)
}

/// A copy of some choices in a few flat lists. An ascent reads them again and again, and on a large
/// network the columns themselves lie scattered beyond the processor's cache.
#[derive(Default)]
pub(super) struct SoftCost {
    groups: Vec<FlatGroup>,
    paths: Vec<FlatPath>,
    fibers: Vec<FiberId>,
}

struct FlatGroup {
    count: f64,
    blocking_cost: f64,
    columns: usize,
    paths: Range<usize>,
}

struct FlatPath {
    /// Among its group's.
    column: usize,
    count: f64,
    footprint: Footprint,
    fibers: Range<usize>,
}

impl SoftCost {
    pub fn new(choices: &[Choice]) -> Self {
        let mut flat = Self::default();
        for choice in choices {
            let first_path = flat.paths.len();
            for (column, Column { paths }) in choice.columns.iter().enumerate() {
                for path in paths {
                    let first_fiber = flat.fibers.len();
                    flat.fibers.extend(&path.route);
                    flat.paths.push(FlatPath {
                        column,
                        count: path.count as f64,
                        footprint: path.footprint,
                        fibers: first_fiber..flat.fibers.len(),
                    });
                }
            }
            flat.groups.push(FlatGroup {
                count: choice.group.count as f64,
                blocking_cost: choice.blocking_cost,
                columns: choice.columns.len(),
                paths: first_path..flat.paths.len(),
            });
        }
        flat
    }

    /// The cost, and its gradient.
    pub fn evaluate(&self, duals: &Duals, squarings: u32, gradient: &mut Duals) -> f64 {
        gradient
            .iter_mut()
            .for_each(|fiber| *fiber = FiberDuals::default());
        let route = |path: &FlatPath| &self.fibers[path.fibers.clone()];
        let (mut weights, mut costs, mut shares) = (Vec::new(), Vec::new(), Vec::new());
        let mut total = 0.0;
        for group in &self.groups {
            let paths = &self.paths[group.paths.clone()];
            weights.clear();
            costs.clear();
            costs.resize(group.columns, 0.0);
            for path in paths {
                let price = Price::new(duals, route(path), path.footprint);
                costs[path.column] += path.count * price.total();
                weights.push(price.weight);
            }
            shares.clone_from(&costs);
            shares.extend(
                group
                    .blocking_cost
                    .is_finite()
                    .then_some(group.blocking_cost),
            );
            let (soft, least) = soften(&mut shares, squarings);
            total += group.count * soft;

            for (path, &weight) in paths
                .iter()
                .zip(&weights)
                .filter(|(path, _)| shares[path.column] > LEAST_SHARE)
            {
                let by_cost =
                    group.count * shares[path.column] * soft / costs[path.column].max(least);
                let factor = by_cost * path.count;
                for &id in route(path) {
                    let counted = duals[id].counted(weight);
                    gradient[id].capacity += factor * path.footprint.occupied_ghz;
                    gradient[id].linear += factor * 2.0 * counted;
                    gradient[id].quadratic -= factor * counted * counted;
                }
            }
        }
        total
    }
}
