//! Shortest routes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::budget::{Budget, Spend};
use crate::physics::{FiberId, Network, Route};
use crate::sort::Sort;

/// Of two routes of equal length, the one with fewer links is shorter.
const HOP_KM: f64 = 1e-6;
/// The search for alternatives gives up after so many partial routes, where dead ends abound.
const MOST_PARTIAL_ROUTES: usize = 2_000;

/// So many more routes than asked for are compared, since the last may tie with them.
const MOST_TIES: usize = 16;

/// The cheapest route between one node, the root, and every other.
pub(crate) struct RouteTree<'a> {
    network: &'a Network<'a>,
    direction: Direction,
    /// For each node; infinite where there is no route.
    pub cost: Vec<f64>,
    /// The fibre at each node that lies toward the root.
    rootward: Vec<Option<FiberId>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    FromRoot,
    ToRoot,
}

/// The start of a route, as its last fibre and the partial route before that.
struct Partial {
    last: FiberId,
    before: Option<usize>,
    cost: f64,
}

pub(crate) fn length_km(network: &Network, id: FiberId) -> f64 {
    network.fiber(id).length_km + HOP_KM
}

/// Up to `count` loopless routes between two nodes, the shortest first. Of equally long ones, that with
/// fewer links comes first, and then that whose links come first in the scenario.
pub(crate) fn shortest_routes(
    network: &Network,
    (source, target): (usize, usize),
    count: usize,
    budget: &mut Budget,
) -> Spend<Vec<Route>> {
    let (tree, cost_of) = (RouteTree::shortest_to(network, target, budget)?, |id| {
        length_km(network, id)
    });
    let mut routes = tree.alternatives(source, count + MOST_TIES, cost_of, budget)?;
    if routes.is_empty() {
        routes.extend(tree.route(source));
    }
    // In whole millimetres, so that the order of a sum decides nothing.
    let key = |route: &Route| ((1e6 * network.length_km(route)).round() as u64, route.len());
    routes.order_by(|a, b| key(a).cmp(&key(b)).then_with(|| a.cmp(b)));
    routes.truncate(count);
    Ok(routes)
}

impl<'a> RouteTree<'a> {
    /// The cheapest routes to `target`. Costs are from 0 up.
    pub fn cheapest_to(
        network: &'a Network<'a>,
        target: usize,
        cost_of: impl Fn(FiberId) -> f64,
        budget: &mut Budget,
    ) -> Spend<Self> {
        budget.spend(60 * network.node_count() + 10 * network.fiber_count())?;
        Ok(Self::dijkstra(network, target, Direction::ToRoot, cost_of))
    }

    pub fn shortest_to(
        network: &'a Network<'a>,
        target: usize,
        budget: &mut Budget,
    ) -> Spend<Self> {
        Self::cheapest_to(network, target, |id| length_km(network, id), budget)
    }

    pub fn shortest_from(network: &'a Network<'a>, source: usize) -> Self {
        Self::dijkstra(network, source, Direction::FromRoot, |id| {
            length_km(network, id)
        })
    }

    fn dijkstra(
        network: &'a Network<'a>,
        root: usize,
        direction: Direction,
        cost_of: impl Fn(FiberId) -> f64,
    ) -> Self {
        let mut cost = vec![f64::INFINITY; network.node_count()];
        let mut rootward = vec![None; network.node_count()];
        cost[root] = 0.0;
        // Floats from 0 up sort as their bits do.
        let mut queue = BinaryHeap::from([Reverse((0, root))]);
        while let Some(Reverse((bits, node))) = queue.pop() {
            if bits != cost[node].to_bits() {
                continue;
            }
            let fibers = match direction {
                Direction::FromRoot => &network.outgoing[node],
                Direction::ToRoot => &network.incoming[node],
            };
            for &id in fibers {
                let next = match direction {
                    Direction::FromRoot => network.head(id),
                    Direction::ToRoot => network.tail(id),
                };
                let through = cost[node] + cost_of(id);
                if through < cost[next] {
                    cost[next] = through;
                    rootward[next] = Some(id);
                    queue.push(Reverse((through.to_bits(), next)));
                }
            }
        }
        Self {
            network,
            direction,
            cost,
            rootward,
        }
    }

    /// The route between `node` and the root, if there is one and they differ.
    pub fn route(&self, node: usize) -> Option<Route> {
        let nearer_root = |id: FiberId| match self.direction {
            Direction::FromRoot => self.network.tail(id),
            Direction::ToRoot => self.network.head(id),
        };
        let first = self.rootward[node]?;
        let mut route: Route =
            std::iter::successors(Some(first), |&id| self.rootward[nearer_root(id)]).collect();
        if self.direction == Direction::FromRoot {
            route.reverse();
        }
        Some(route)
    }

    /// Up to `count` loopless routes from `source` to the root of a [`Self::cheapest_to`] tree with
    /// the same costs, which are above 0, cheapest first: an A* search over partial routes.
    pub fn alternatives(
        &self,
        source: usize,
        count: usize,
        cost_of: impl Fn(FiberId) -> f64,
        budget: &mut Budget,
    ) -> Spend<Vec<Route>> {
        let network = self.network;
        let mut partials: Vec<Partial> = Vec::new();
        let mut queue = BinaryHeap::from([(Reverse(0), None)]);
        let mut routes = Vec::new();
        while routes.len() < count
            && partials.len() < MOST_PARTIAL_ROUTES
            && let Some((_, end)) = queue.pop()
        {
            let backwards = std::iter::successors(end, |&index: &usize| partials[index].before);
            let mut route: Route = backwards.map(|index| partials[index].last).collect();
            let node = end.map_or(source, |index| network.head(partials[index].last));
            let so_far = end.map_or(0.0, |index| partials[index].cost);
            budget.spend(100 + (40 + 2 * route.len()) * network.outgoing[node].len())?;
            if self.cost[node] == 0.0 {
                route.reverse();
                routes.push(route);
                continue;
            }
            for &id in &network.outgoing[node] {
                let head = network.head(id);
                let is_new = route.iter().all(|&earlier| network.tail(earlier) != head);
                if self.cost[head].is_finite() && is_new {
                    let cost = so_far + cost_of(id);
                    let estimate = cost + self.cost[head];
                    queue.push((Reverse(estimate.to_bits()), Some(partials.len())));
                    partials.push(Partial {
                        last: id,
                        before: end,
                        cost,
                    });
                }
            }
        }
        Ok(routes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scenario::{Link, generate};

    #[test]
    fn alternatives_are_all_loopless_routes_by_length() {
        let mut scenario = generate::chain(4, 1);
        let links = [
            ("A", "B", 100.0),
            ("B", "D", 110.0),
            ("A", "C", 150.0),
            ("C", "D", 170.0),
            ("B", "C", 20.0),
            ("A", "B", 400.0),
        ];
        scenario.links = links
            .map(|(from, to, km)| Link::with_length(from, to, km))
            .into();
        scenario.links.push(Link {
            one_way: true,
            ..Link::with_length("D", "A", 1.0)
        });
        let network = Network::new(&scenario).unwrap();
        let budget = &mut Budget::unlimited();
        let tree = RouteTree::shortest_to(&network, 3, budget).unwrap();
        let routes = tree
            .alternatives(0, 10, |id| length_km(&network, id), budget)
            .unwrap();
        let lengths: Vec<f64> = routes
            .iter()
            .map(|route| network.length_km(route))
            .collect();
        assert_eq!(lengths, [210.0, 280.0, 290.0, 320.0, 510.0, 590.0]);
        assert_eq!(tree.route(0).as_ref(), routes.first());
        assert_eq!(
            RouteTree::shortest_from(&network, 0).route(3).as_ref(),
            routes.first()
        );
    }
}
