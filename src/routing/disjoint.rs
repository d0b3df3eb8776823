//! Pairs of routes that no single cut takes both of.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::RouteTree;
use crate::budget::{Budget, Spend};
use crate::physics::{FiberId, Network, Route};
use crate::scenario::Protection;

/// A search for disjoint routes between two nodes.
pub(crate) struct Disjoint<'a> {
    pub network: &'a Network<'a>,
    pub source: usize,
    pub target: usize,
    pub protection: Protection,
}

/// What every route passes.
pub(crate) enum Bottleneck {
    Link(FiberId),
    Node(usize),
}

/// Two units of flow at the least cost.
struct Flow {
    cost: f64,
    fibers: Vec<FiberId>,
}

impl Disjoint<'_> {
    /// The pair of least total cost, the cheaper route first. Costs are above 0.
    pub fn cheapest_pair(
        &self,
        cost_of: &dyn Fn(FiberId) -> f64,
        budget: &mut Budget,
    ) -> Spend<Option<[Route; 2]>> {
        let Some(Flow { mut fibers, .. }) = self.flow(cost_of, budget)? else {
            return Ok(None);
        };
        let mut pair = [Route::new(), Route::new()];
        for route in &mut pair {
            let mut here = self.source;
            while let Some(index) = fibers.iter().position(|&id| self.network.tail(id) == here) {
                route.push(fibers.remove(index));
                here = self.network.head(route[route.len() - 1]);
            }
        }
        let cost = |route: &Route| route.iter().map(|&id| cost_of(id)).sum::<f64>();
        if cost(&pair[1]) < cost(&pair[0]) {
            pair.reverse();
        }
        Ok(Some(pair))
    }

    /// The least total cost of a pair, for costs from 0 up. Infinite if there is none.
    pub(super) fn least_cost(
        &self,
        cost_of: &dyn Fn(FiberId) -> f64,
        budget: &mut Budget,
    ) -> Spend<f64> {
        Ok(self
            .flow(cost_of, budget)?
            .map_or(f64::INFINITY, |flow| flow.cost))
    }

    /// The cheapest route that makes a pair with `working`.
    pub fn cheapest_backup(
        &self,
        working: &[FiberId],
        cost_of: &dyn Fn(FiberId) -> f64,
        budget: &mut Budget,
    ) -> Spend<Option<Route>> {
        let network = self.network;
        let clashes = |id: FiberId, own: FiberId| {
            let meets = network.head(own) == network.head(id) && network.head(id) != self.target;
            own.link() == id.link() || meets && self.protection == Protection::Node
        };
        budget.spend(2 * working.len() * network.fiber_count())?;
        self.cheapest_without(
            &|id| working.iter().any(|&own| clashes(id, own)),
            cost_of,
            budget,
        )
    }

    /// Why there is no pair, given one `route`. By Menger's theorem there is such a link or node.
    pub fn bottleneck(&self, route: &[FiberId], budget: &mut Budget) -> Spend<Option<Bottleneck>> {
        let network = self.network;
        for &own in route {
            if self
                .cheapest_without(&|id| id.link() == own.link(), &|_| 1.0, budget)?
                .is_none()
            {
                return Ok(Some(Bottleneck::Link(own)));
            }
        }
        for node in route.iter().skip(1).map(|&own| network.tail(own)) {
            if self
                .cheapest_without(&|id| network.head(id) == node, &|_| 1.0, budget)?
                .is_none()
            {
                return Ok(Some(Bottleneck::Node(node)));
            }
        }
        Ok(None)
    }

    fn cheapest_without(
        &self,
        is_barred: &dyn Fn(FiberId) -> bool,
        cost_of: &dyn Fn(FiberId) -> f64,
        budget: &mut Budget,
    ) -> Spend<Option<Route>> {
        let cost = |id| {
            if is_barred(id) {
                f64::INFINITY
            } else {
                cost_of(id)
            }
        };
        Ok(RouteTree::cheapest_to(self.network, self.target, cost, budget)?.route(self.source))
    }

    /// Suurballe's method: the cheapest route, and then the cheapest second one that may run
    /// backwards along it. Where it does, the two cancel. So the first cannot trap the second.
    fn flow(&self, cost_of: &dyn Fn(FiberId) -> f64, budget: &mut Budget) -> Spend<Option<Flow>> {
        let network = self.network;
        let tree = RouteTree::cheapest_to(network, self.target, cost_of, budget)?;
        let Some(first) = tree.route(self.source) else {
            return Ok(None);
        };
        budget.spend(100 * network.node_count() + 15 * network.fiber_count())?;
        let mut first_into = vec![None; network.node_count()];
        first
            .iter()
            .for_each(|&id| first_into[network.head(id)] = Some(id));
        let is_on_first = |id: FiberId| first_into[network.head(id)] == Some(id);

        // A state is twice a node, plus 1 if the route must leave it backwards.
        let mut reached = vec![f64::INFINITY; 2 * network.node_count()];
        let mut steps: Vec<Option<(FiberId, usize)>> = vec![None; reached.len()];
        reached[2 * self.source] = 0.0;
        // Floats from 0 up sort as their bits do.
        let mut queue = BinaryHeap::from([Reverse((0, 2 * self.source))]);
        while let Some(Reverse((bits, state))) = queue.pop() {
            if bits != reached[state].to_bits() {
                continue;
            }
            let node = state / 2;
            let backward = first_into[node].map(|id| (id, 2 * network.tail(id), 0.0));
            let is_open =
                |&&id: &&FiberId| state % 2 == 0 && !is_on_first(id) && !is_on_first(id.reversed());
            let forward = network.outgoing[node].iter().filter(is_open).map(|&id| {
                let head = network.head(id);
                let is_taken = self.protection == Protection::Node
                    && head != self.target
                    && first_into[head].is_some();
                let reduced_cost = cost_of(id) + tree.cost[head] - tree.cost[node];
                (id, 2 * head + usize::from(is_taken), reduced_cost.max(0.0))
            });
            for (id, next, cost) in forward.chain(backward) {
                if reached[state] + cost < reached[next] {
                    reached[next] = reached[state] + cost;
                    steps[next] = Some((id, state));
                    queue.push(Reverse((reached[next].to_bits(), next)));
                }
            }
        }

        let last = steps[2 * self.target];
        let mut fibers = first.clone();
        for (id, _) in std::iter::successors(last, |&(_, before)| steps[before]) {
            if is_on_first(id) {
                fibers.retain(|&other| other != id);
            } else {
                fibers.push(id);
            }
        }
        let cost = 2.0 * tree.cost[self.source] + reached[2 * self.target];
        Ok(last.map(|_| Flow { cost, fibers }))
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;
    use crate::routing::length_km;
    use crate::scenario::{Link, generate};

    #[test]
    fn the_pair_is_the_cheapest_of_all_disjoint_ones() {
        let (mut pairs, mut bottlenecks) = (0, 0);
        for seed in 0..300 {
            let mut random = Pcg64::seed_from_u64(seed);
            let mut scenario = generate::chain(7, 3);
            for chord in generate::random_traffic(&scenario.nodes, 5, &[1.0], seed) {
                let link =
                    Link::with_length(chord.from, chord.to, random.random_range(50.0..2000.0));
                scenario.links.push(Link {
                    one_way: random.random_bool(0.2),
                    ..link
                });
            }
            let (network, budget) = (&Network::new(&scenario).unwrap(), &mut Budget::unlimited());
            let km = |id| length_km(network, id);
            let tree = RouteTree::shortest_to(network, 5, budget).unwrap();
            let routes = tree.alternatives(1, 1000, km, budget).unwrap();
            for protection in [Protection::Link, Protection::Node] {
                let is_pair = |a: &Route, b: &Route| {
                    let shares_link = a.iter().any(|x| b.iter().any(|y| x.link() == y.link()));
                    let shares_node = a[1..]
                        .iter()
                        .any(|&x| b[1..].iter().any(|&y| network.tail(x) == network.tail(y)));
                    !(shares_link || shares_node && protection == Protection::Node)
                };
                let mut least_km = f64::INFINITY;
                for a in &routes {
                    for b in routes.iter().filter(|b| is_pair(a, b)) {
                        least_km = least_km.min(network.length_km(a) + network.length_km(b));
                    }
                }
                let search = Disjoint {
                    network,
                    source: 1,
                    target: 5,
                    protection,
                };
                if let Some([a, b]) = search.cheapest_pair(&km, budget).unwrap() {
                    assert!(
                        routes.contains(&a) && routes.contains(&b) && is_pair(&a, &b),
                        "seed {seed}"
                    );
                    assert!(
                        (network.length_km(&a) + network.length_km(&b) - least_km).abs() < 1e-3,
                        "seed {seed}"
                    );
                    assert!((search.least_cost(&km, budget).unwrap() - least_km).abs() < 1e-3);
                    pairs += 1;
                    continue;
                }
                assert_eq!(least_km, f64::INFINITY, "seed {seed}");
                let bottleneck = search.bottleneck(&routes[0], budget).unwrap().unwrap();
                let passes = |&id: &FiberId| match bottleneck {
                    Bottleneck::Link(own) => own.link() == id.link(),
                    Bottleneck::Node(node) => network.head(id) == node,
                };
                assert!(
                    routes.iter().all(|route| route.iter().any(passes)),
                    "seed {seed}"
                );
                bottlenecks += 1;
            }
        }
        assert!(
            pairs > 100 && bottlenecks > 100,
            "{pairs} and {bottlenecks}"
        );
    }
}
