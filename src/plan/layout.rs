//! Turns requests into routes and an order, the same way for every method.

use std::collections::HashMap;

use rand::SeedableRng;
use rand_pcg::Pcg64;

use super::traffic::Request;
use crate::budget::{Budget, Spend};
use crate::physics::{FiberId, Network};
use crate::routing::{self, Item, Lane, Path, Place};

/// Routes and an order.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Layout {
    /// From the bottom of the band up.
    pub paths: Vec<Path>,
    /// The cell at which each path starts. On the fixed grid a cell is a slot.
    pub bottoms: Vec<usize>,
}

/// The requests, with the width that each is expected to need on each of its routes.
pub(super) struct Sketch<'a> {
    network: &'a Network<'a>,
    demands: Vec<usize>,
    items: Vec<Item>,
}

impl<'a> Sketch<'a> {
    /// `width_ghz` gives a demand's width on a route, or nothing if the route is no use. The first
    /// route of each request must have one. With `pins`, demands keep their pinned slots.
    pub fn new(
        network: &'a Network<'a>,
        requests: &[Request],
        pins: bool,
        width_ghz: impl Fn(usize, &[FiberId]) -> Option<f64>,
        budget: &mut Budget,
    ) -> Spend<Self> {
        let mut widths: Vec<Vec<Option<f64>>> = Vec::new();
        for Request { demand, routes } in requests {
            budget.spend(routes.iter().map(|route| 1000 + 200 * route.len()).sum())?;
            widths.push(
                routes
                    .iter()
                    .map(|route| width_ghz(*demand, route))
                    .collect(),
            );
        }
        let cell_ghz = cell_ghz(
            &widths
                .iter()
                .flatten()
                .flatten()
                .copied()
                .collect::<Vec<_>>(),
        );
        let mut groups = HashMap::new();
        let item = |(request, widths): (&Request, Vec<Option<f64>>)| {
            let demand = &network.scenario.demands[request.demand];
            let lane = |(route, width_ghz): (&Vec<FiberId>, Option<f64>)| {
                Some(Lane {
                    route: route.clone(),
                    cells: ((width_ghz? / cell_ghz).round() as usize).max(1),
                })
            };
            let next_group = groups.len();
            let group = *groups.entry(network.ends(demand)).or_insert(next_group);
            Item {
                lanes: request.routes.iter().zip(widths).filter_map(lane).collect(),
                group,
                pinned: demand.slot.filter(|_| pins),
            }
        };
        let items = requests.iter().zip(widths).map(item).collect();
        Ok(Self {
            network,
            demands: requests.iter().map(|request| request.demand).collect(),
            items,
        })
    }

    /// The layout on the first routes, in the scenario's ordering or by first fit.
    pub fn arrange(&self, budget: &mut Budget) -> Spend<Layout> {
        let places = routing::arrange(
            &self.items,
            self.network.fiber_count(),
            self.network.scenario.ordering,
            budget,
        )?;
        Ok(self.layout(&places))
    }

    /// The best layout that the annealer finds in its `round`-th try.
    pub fn optimize(&self, round: u64, budget: &mut Budget) -> Spend<Layout> {
        let mut random = Pcg64::seed_from_u64(self.network.scenario.seed.wrapping_add(round << 32));
        let places =
            routing::optimize(&self.items, self.network.fiber_count(), &mut random, budget)?;
        Ok(self.layout(&places))
    }

    fn layout(&self, places: &[Place]) -> Layout {
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_by_key(|&item| places[item].bottom);
        let path = |&item: &usize| Path {
            demand: self.demands[item],
            route: self.items[item].lanes[places[item].lane].route.clone(),
        };
        Layout {
            paths: order.iter().map(path).collect(),
            bottoms: order.iter().map(|&item| places[item].bottom).collect(),
        }
    }
}

/// The coarsest cell that measures every width exactly, or else one that does so roughly.
fn cell_ghz(widths_ghz: &[f64]) -> f64 {
    let finest_ghz = widths_ghz.iter().sum::<f64>() / widths_ghz.len() as f64 / 12.0;
    let narrowest_ghz = crate::math::min(widths_ghz.iter().copied());
    let is_exact = |cell_ghz: &f64| {
        widths_ghz
            .iter()
            .all(|width_ghz| (width_ghz / cell_ghz - (width_ghz / cell_ghz).round()).abs() < 1e-6)
    };
    (1..)
        .map(|parts| narrowest_ghz / f64::from(parts))
        .take_while(|&cell_ghz| cell_ghz >= finest_ghz)
        .find(is_exact)
        .unwrap_or(finest_ghz)
}
