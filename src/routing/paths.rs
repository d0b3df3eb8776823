//! Shortest routes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::budget::{Budget, Spend};
use crate::physics::{FiberId, Network, Route};

/// Of two routes of equal length, the one with fewer links is shorter.
const HOP_KM: f64 = 1e-6;

pub(crate) struct Paths<'a> {
    network: &'a Network<'a>,
    incoming: Vec<Vec<FiberId>>,
}

/// The cheapest way from every node to one target.
pub(crate) struct Tree {
    /// Infinite where there is none.
    pub cost: Vec<f64>,
    next: Vec<Option<FiberId>>,
}

impl<'a> Paths<'a> {
    pub fn new(network: &'a Network<'a>) -> Self {
        let mut incoming = vec![Vec::new(); network.outgoing.len()];
        network
            .outgoing
            .iter()
            .flatten()
            .for_each(|&id| incoming[network.head(id)].push(id));
        Self { network, incoming }
    }

    /// Dijkstra's algorithm, backwards from `target`. Costs are from 0 up.
    pub fn tree(
        &self,
        target: usize,
        cost_of: impl Fn(FiberId) -> f64,
        budget: &mut Budget,
    ) -> Spend<Tree> {
        budget.spend(60 * self.incoming.len() + 10 * self.network.fiber_count())?;
        let mut tree = Tree {
            cost: vec![f64::INFINITY; self.incoming.len()],
            next: vec![None; self.incoming.len()],
        };
        tree.cost[target] = 0.0;
        // Floats from 0 up sort as their bits do.
        let mut queue = BinaryHeap::from([Reverse((0, target))]);
        while let Some(Reverse((bits, node))) = queue.pop() {
            if bits != tree.cost[node].to_bits() {
                continue;
            }
            for &id in &self.incoming[node] {
                let (tail, cost) = (self.network.tail(id), tree.cost[node] + cost_of(id));
                if cost < tree.cost[tail] {
                    (tree.cost[tail], tree.next[tail]) = (cost, Some(id));
                    queue.push(Reverse((cost.to_bits(), tail)));
                }
            }
        }
        Ok(tree)
    }

    fn length(&self, id: FiberId) -> f64 {
        self.network.fiber(id).length_km + HOP_KM
    }

    pub fn shortest_tree(&self, target: usize, budget: &mut Budget) -> Spend<Tree> {
        self.tree(target, |id| self.length(id), budget)
    }

    /// The tree's route from `source`, if the target can be reached.
    pub fn follow(&self, tree: &Tree, source: usize) -> Option<Route> {
        let first = tree.next[source]?;
        Some(std::iter::successors(Some(first), |&id| tree.next[self.network.head(id)]).collect())
    }

    /// Up to `count` loopless routes from `source` to the target of a [`Self::shortest_tree`],
    /// shortest first. An A* search over partial routes, which gives up where dead ends abound.
    pub fn alternatives(
        &self,
        tree: &Tree,
        source: usize,
        count: usize,
        budget: &mut Budget,
    ) -> Spend<Vec<Route>> {
        const MOST_STEPS: usize = 2_000;
        // Each partial route is its last fibre, the partial route before that, and its length.
        let mut partials: Vec<(FiberId, Option<usize>, f64)> = Vec::new();
        let (mut queue, mut routes) = (BinaryHeap::from([(Reverse(0), None)]), Vec::new());
        while let Some((_, last)) = queue
            .pop()
            .filter(|_| routes.len() < count && partials.len() < MOST_STEPS)
        {
            let backwards = std::iter::successors(last, |&index: &usize| partials[index].1);
            let mut route: Route = backwards.map(|index| partials[index].0).collect();
            let (node, length) = last.map_or((source, 0.0), |index| {
                (self.network.head(partials[index].0), partials[index].2)
            });
            budget.spend(100 + (40 + 2 * route.len()) * self.network.outgoing[node].len())?;
            if tree.cost[node] == 0.0 {
                route.reverse();
                routes.push(route);
                continue;
            }
            for &id in &self.network.outgoing[node] {
                let (head, length) = (self.network.head(id), length + self.length(id));
                if tree.cost[head].is_finite()
                    && route
                        .iter()
                        .all(|&earlier| self.network.tail(earlier) != head)
                {
                    queue.push((
                        Reverse((length + tree.cost[head]).to_bits()),
                        Some(partials.len()),
                    ));
                    partials.push((id, last, length));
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
        let (paths, budget) = (Paths::new(&network), &mut Budget::unlimited());
        let tree = paths.shortest_tree(3, budget).unwrap();
        let routes = paths.alternatives(&tree, 0, 10, budget).unwrap();
        let lengths: Vec<f64> = routes
            .iter()
            .map(|route| network.length_km(route))
            .collect();
        assert_eq!(lengths, [210.0, 280.0, 290.0, 320.0, 510.0, 590.0]);
        assert_eq!(paths.follow(&tree, 0).as_ref(), routes.first());
    }
}
