//! The pricing problem: the least that a demand costs under some duals, over every route.
//!
//! A lightpath's cost is the highest over its weight q of a sum along its route, less τq². For a
//! fixed q, shortest paths bound the sum, and the least noise bounds τ. An A* search over simple
//! routes with those bounds either finds the cheapest, or stops with a bound that covers the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::class::{Class, Column, Group, Path, Restriction, Shape};
use super::duals::{Duals, Footprint, Price};
use crate::budget::{Budget, Spend};
use crate::math::{max, min_by};
use crate::physics::{FiberId, GridKind, Network, PerFiber, Route, RouteSums};
use crate::routing::{Disjoint, RouteTree};

/// The search for one shape gives up after so many partial routes, or fewer where work is short.
pub(super) const MOST_LABELS: usize = 1500;
/// It stops once no route can be cheaper by more than this share. Many routes tie, or nearly.
const TOLERANCE: f64 = 2e-4;
/// The weights for its bounds, relative to that of the best route known. A route through quieter
/// fibres has a lower one.
const WEIGHT_FACTORS: [f64; 3] = [1.0, 0.6, 0.0];

pub(super) struct Pricer<'a> {
    pub network: &'a Network<'a>,
    pub grid: GridKind,
    /// In a band, the widest carrier that each fibre has a gap for.
    pub widest_gaps_ghz: Option<PerFiber<f64>>,
    pub most_labels: usize,
    /// For the target of the last class priced.
    least_sums: Option<LeastSums>,
}

/// From each node to one target.
struct LeastSums {
    target: usize,
    by_node: Vec<Sums>,
}

/// What decides a mode's figures, along part of a route.
#[derive(Clone, Copy, Default)]
struct Sums {
    ase_uw_ghz: f64,
    mu: f64,
    dispersion_ps_nm: f64,
    links: f64,
}

impl Sums {
    fn of_fiber(network: &Network, id: FiberId) -> Self {
        let fiber = network.fiber(id);
        Self {
            ase_uw_ghz: fiber.ase_uw_ghz,
            mu: fiber.mu,
            dispersion_ps_nm: fiber.dispersion_ps_nm,
            links: 1.0,
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            ase_uw_ghz: self.ase_uw_ghz + other.ase_uw_ghz,
            mu: self.mu + other.mu,
            dispersion_ps_nm: self.dispersion_ps_nm + other.dispersion_ps_nm,
            links: self.links + other.links,
        }
    }
}

pub(super) struct Priced {
    /// No way to carry a demand of the group costs less.
    pub bound: f64,
    /// The cheapest found.
    pub column: Option<Column>,
}

/// What is known of one shape.
#[derive(Clone)]
struct Cheapest {
    bound: f64,
    found: Option<(Price, Path)>,
}

impl Cheapest {
    fn cost(&self) -> f64 {
        self.found
            .as_ref()
            .map_or(f64::INFINITY, |(price, _)| price.total())
    }

    fn consider(&mut self, duals: &Duals, path: Path) {
        let price = Price::new(duals, &path.route, path.footprint);
        if price.total() < self.cost() {
            self.found = Some((price, path));
        }
    }
}

impl<'a> Pricer<'a> {
    pub fn new(network: &'a Network<'a>, grid: GridKind) -> Self {
        Self {
            network,
            grid,
            widest_gaps_ghz: None,
            most_labels: MOST_LABELS,
            least_sums: None,
        }
    }

    /// Tells the fibres that may have a gap for a shape.
    pub fn has_gap_for(&self, shape: &Shape) -> impl Fn(FiberId) -> bool {
        let gaps = self
            .widest_gaps_ghz
            .as_ref()
            .map(|gaps_ghz| (gaps_ghz, shape.least_occupied_ghz(self.network, self.grid)));
        // The verifier forgives an overlap of rounding error.
        move |id| gaps.is_none_or(|(gaps_ghz, width_ghz)| width_ghz <= gaps_ghz[id] + 1e-5)
    }

    /// One carrier of a shape on `route`, if it works there.
    pub fn path(&self, class: &Class, shape: usize, route: Route) -> Option<Path> {
        let sums = self
            .network
            .route_sums(&route, class.shapes[shape].noisy_rate_gbd(self.network));
        let footprint = class.shapes[shape].footprint(self.network, self.grid, sums)?;
        let fits = route
            .iter()
            .copied()
            .all(self.has_gap_for(&class.shapes[shape]));
        fits.then_some(Path {
            shape,
            route,
            footprint,
            count: 1,
        })
    }

    /// Prices a demand of `group`, starting from the `known` columns of its class.
    pub fn price(
        &mut self,
        class: &Class,
        group: &Group,
        known: &[Column],
        duals: &Duals,
        budget: &mut Budget,
    ) -> Spend<Priced> {
        self.prepare(class.target, budget)?;
        let mut widths_ghz = vec![f64::INFINITY; class.shapes.len()];
        let mut shapes = vec![
            Cheapest {
                bound: f64::INFINITY,
                found: None
            };
            class.shapes.len()
        ];
        for path in known
            .iter()
            .filter(|column| group.restriction.allows(column))
            .flat_map(|column| &column.paths)
        {
            budget.spend(60 + 15 * path.route.len())?;
            shapes[path.shape].consider(
                duals,
                Path {
                    count: 1,
                    ..path.clone()
                },
            );
        }
        let costs: Vec<f64> = shapes.iter().map(Cheapest::cost).collect();
        let (mut cutoff, _) = class.cheapest_cover(&costs);
        for shape in (0..shapes.len()).filter(|&shape| group.restriction.allows_shape(shape)) {
            let search = RouteSearch {
                pricer: self,
                class,
                shape,
                restriction: &group.restriction,
                duals,
            };
            search.run(&mut shapes[shape], cutoff, budget)?;
            if class.protection.is_some()
                && let Some(footprint) = search.best_case()(Sums::default(), class.source)
            {
                widths_ghz[shape] = footprint.occupied_ghz;
            }
            if class.most_carriers == 1 {
                cutoff = cutoff.min(shapes[shape].cost());
            }
        }

        budget.spend(3 * class.cover_work())?;
        let bounds: Vec<f64> = shapes.iter().map(|shape| shape.bound).collect();
        let paths = shapes
            .into_iter()
            .map(|shape| Some(shape.found?.1))
            .collect();
        let mut bound = class.cheapest_cover(&bounds).0;
        if let Some(protection) = class.protection {
            // Each route costs that much, and at least its capacity. The dearer has half the pair's.
            let Class { source, target, .. } = *class;
            let pair = Disjoint {
                network: self.network,
                source,
                target,
                protection,
            };
            let capacity = class.cheapest_cover(&widths_ghz).0
                * pair.least_cost(&|id| duals[id].capacity, budget)?;
            bound = max([
                2.0 * bound,
                bound + capacity / 2.0,
                capacity * (1.0 - 1e-12),
            ]);
        }
        Ok(Priced {
            bound,
            column: class.cheapest_column(paths, duals),
        })
    }

    fn prepare(&mut self, target: usize, budget: &mut Budget) -> Spend {
        if self
            .least_sums
            .as_ref()
            .is_some_and(|least| least.target == target)
        {
            return Ok(());
        }
        let network = self.network;
        let mut least = |of: fn(Sums) -> f64| {
            RouteTree::cheapest_to(
                network,
                target,
                |id| of(Sums::of_fiber(network, id)),
                budget,
            )
        };
        let ase = least(|sums| sums.ase_uw_ghz)?.cost;
        let mu = least(|sums| sums.mu)?.cost;
        let dispersion = least(|sums| sums.dispersion_ps_nm)?.cost;
        let links = least(|sums| sums.links)?.cost;
        let at = |node: usize| Sums {
            ase_uw_ghz: ase[node],
            mu: mu[node],
            dispersion_ps_nm: dispersion[node],
            links: links[node],
        };
        self.least_sums = Some(LeastSums {
            target,
            by_node: (0..network.node_count()).map(at).collect(),
        });
        Ok(())
    }
}

struct RouteSearch<'a, 'n> {
    pricer: &'a Pricer<'n>,
    class: &'a Class,
    shape: usize,
    restriction: &'a Restriction,
    duals: &'a Duals,
}

/// A simple route from the source to `node`.
struct Label {
    node: usize,
    /// Its last fibre, and the label before that.
    last: Option<(FiberId, usize)>,
    sums: Sums,
    /// For each of the bounds' weights.
    costs: [f64; WEIGHT_FACTORS.len()],
}

impl RouteSearch<'_, '_> {
    /// Improves `cheapest`, and sets its bound. Routes that cost `cutoff` or more are of no use.
    fn run(&self, cheapest: &mut Cheapest, cutoff: f64, budget: &mut Budget) -> Spend {
        let network = self.pricer.network;
        let best_case = self.best_case();
        let Some(footprint) = best_case(Sums::default(), self.class.source) else {
            return Ok(());
        };
        let is_open = self.open_fibers();
        let fiber_cost = |id: FiberId, weight: f64| {
            let fiber = &self.duals[id];
            if is_open(id) {
                fiber.interference_cost(weight) + footprint.occupied_ghz * fiber.capacity
            } else {
                f64::INFINITY
            }
        };
        let enough = |cheapest: &Cheapest| cheapest.cost().min(cutoff) * (1.0 - TOLERANCE);

        // A tree for each weight, whose own route is a first try.
        let mut trees: Vec<(f64, RouteTree)> = Vec::new();
        let first_weight = cheapest
            .found
            .as_ref()
            .map_or_else(|| self.guess_weight(footprint), |(price, _)| price.weight);
        cheapest.bound = 0.0;
        for weight in WEIGHT_FACTORS.map(|factor| factor * first_weight) {
            let tree = RouteTree::cheapest_to(
                network,
                self.class.target,
                |id| fiber_cost(id, weight),
                budget,
            )?;
            cheapest.bound = cheapest
                .bound
                .max(tree.cost[self.class.source] - weight * weight * footprint.tolerance);
            if cheapest.bound < enough(cheapest) {
                self.try_route(tree.route(self.class.source), cheapest, budget)?;
            }
            if cheapest.bound >= enough(cheapest) {
                return Ok(());
            }
            trees.push((weight, tree));
        }

        let mut labels = vec![Label {
            node: self.class.source,
            last: None,
            sums: Sums::default(),
            costs: Default::default(),
        }];
        // Floats from 0 up sort as their bits do. Of equal bounds, the latest label comes first.
        let mut queue = BinaryHeap::from([(Reverse(cheapest.bound.to_bits()), 0)]);
        // The lowest bound of the routes that were dropped for their cost.
        let mut dropped = f64::INFINITY;
        while let Some((Reverse(bits), index)) = queue.pop() {
            let bound = f64::from_bits(bits);
            if bound >= enough(cheapest) || labels.len() > self.pricer.most_labels {
                dropped = dropped.min(bound);
                break;
            }
            let route = route_of(&labels, index);
            let Label {
                node, sums, costs, ..
            } = labels[index];
            if node == self.class.target {
                self.try_route(Some(route), cheapest, budget)?;
                continue;
            }
            budget.spend(100 + (130 + 3 * route.len()) * network.outgoing[node].len())?;
            for &id in network.outgoing[node].iter().filter(|&&id| is_open(id)) {
                let (head, sums) = (network.head(id), sums.plus(Sums::of_fiber(network, id)));
                let is_new = route.iter().all(|&earlier| network.tail(earlier) != head);
                let Some(Footprint { tolerance, .. }) =
                    is_new.then(|| best_case(sums, head)).flatten()
                else {
                    continue;
                };
                let costs = std::array::from_fn(|k| costs[k] + fiber_cost(id, trees[k].0));
                let with_weight = |((weight, tree), cost): (&(f64, RouteTree), f64)| {
                    cost + tree.cost[head] - weight * weight * tolerance
                };
                let child_bound = max(trees.iter().zip(costs).map(with_weight)).max(bound);
                if child_bound < enough(cheapest) {
                    queue.push((Reverse(child_bound.to_bits()), labels.len()));
                    labels.push(Label {
                        node: head,
                        last: Some((id, index)),
                        sums,
                        costs,
                    });
                } else {
                    dropped = dropped.min(child_bound);
                }
            }
        }
        cheapest.bound = dropped.min(cheapest.cost());
        Ok(())
    }

    /// Gives the best footprint of any route that reaches a node with some sums.
    fn best_case(&self) -> impl Fn(Sums, usize) -> Option<Footprint> {
        let (network, shape) = (self.pricer.network, &self.class.shapes[self.shape]);
        let symbol_rate_gbd = shape.noisy_rate_gbd(network);
        let sci_per_mu = network.least_sci_per_mu(symbol_rate_gbd);
        let add_drop =
            network.add_drop_noise([self.class.source, self.class.target], symbol_rate_gbd);
        move |so_far: Sums, node: usize| {
            let least = so_far.plus(self.pricer.least_sums.as_ref()?.by_node[node]);
            // The whole route adds the same terms in another order.
            let [ase_uw_ghz, mu, dispersion_ps_nm] =
                [least.ase_uw_ghz, least.mu, least.dispersion_ps_nm].map(|sum| sum * (1.0 - 1e-12));
            let sums = RouteSums {
                ase_uw_ghz,
                sci: sci_per_mu * mu,
                dispersion_ps_nm,
                links: least.links,
                add_drop,
            };
            ase_uw_ghz
                .is_finite()
                .then(|| shape.footprint(network, self.pricer.grid, sums))?
        }
    }

    /// Tells the fibres that neither the restriction, a pinned route nor a lack of gaps rules out.
    fn open_fibers(&self) -> impl Fn(FiberId) -> bool {
        let network = self.pricer.network;
        let demand = &network.scenario.demands[self.class.demands[0]];
        let with_twins = |route: Route| {
            route
                .into_iter()
                .flat_map(|id| network.pinned_hop(demand, id))
                .collect::<Vec<_>>()
        };
        let pinned = network.pinned_route(demand).map(with_twins);
        let has_gap = self.pricer.has_gap_for(&self.class.shapes[self.shape]);
        move |id| {
            !self.restriction.barred_fibers.contains(&id)
                && has_gap(id)
                && pinned.as_ref().is_none_or(|pinned| pinned.contains(&id))
        }
    }

    /// The weight on the route that follows the least amplifier noise.
    fn guess_weight(&self, footprint: Footprint) -> f64 {
        let network = self.pricer.network;
        let Some(least) = &self.pricer.least_sums else {
            return 0.0;
        };
        let onward = |node: usize| {
            let through = |&id: &FiberId| {
                network.fiber(id).ase_uw_ghz + least.by_node[network.head(id)].ase_uw_ghz
            };
            min_by(network.outgoing[node].iter().copied(), through)
                .filter(|_| node != self.class.target)
        };
        let fibers =
            std::iter::successors(onward(self.class.source), |&id| onward(network.head(id)));
        let route: Route = fibers.take(network.node_count()).collect();
        Price::new(self.duals, &route, footprint).weight
    }

    fn try_route(
        &self,
        route: Option<Route>,
        cheapest: &mut Cheapest,
        budget: &mut Budget,
    ) -> Spend {
        let Some(route) = route else { return Ok(()) };
        budget.spend(200 + 60 * route.len())?;
        if let Some(path) = self.pricer.path(self.class, self.shape, route) {
            cheapest.consider(self.duals, path);
        }
        Ok(())
    }
}

fn route_of(labels: &[Label], index: usize) -> Route {
    let backwards = std::iter::successors(labels[index].last, |&(_, before)| labels[before].last);
    let mut route: Route = backwards.map(|(id, _)| id).collect();
    route.reverse();
    route
}
