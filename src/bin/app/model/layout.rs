//! Where nodes lie in a drawing, whether the scenario places all, some or none of them.

use std::collections::{HashMap, VecDeque};
use std::f64::consts::TAU;

use gridless::Scenario;
use gridless::chart::Point;
use gridless::scenario::Node;

/// The length of a link when no node has a position.
const UNIT: f64 = 100.0;
/// The pairs of nodes that a layout may visit, which keeps the largest network to a blink.
const WORK: usize = 3_000_000;

/// The part of a scenario that its layout depends on.
#[derive(Clone, Debug, PartialEq)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// The two ends of each link, as indices into `nodes`.
    pub ends: Vec<(usize, usize)>,
}

impl Graph {
    pub fn new(scenario: &Scenario) -> Self {
        let index: HashMap<_, _> = scenario
            .nodes
            .iter()
            .enumerate()
            .map(|(index, node)| (&node.name, index))
            .collect();
        let ends = scenario
            .links
            .iter()
            .filter_map(|link| Some((*index.get(&link.from)?, *index.get(&link.to)?)));
        Self {
            ends: ends.collect(),
            nodes: scenario.nodes.clone(),
        }
    }

    /// In the units of the nodes' own `x` and `y`, where they have them.
    pub fn positions(&self) -> Vec<Point> {
        let given = self.given();
        let known: Vec<Point> = given.iter().flatten().copied().collect();
        if known.len() == given.len() {
            return known;
        }
        let mut neighbours = vec![Vec::new(); given.len()];
        for &(a, b) in &self.ends {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        let (low, high) = bounds(&known);
        let unit = Some(distance(low, high) / (given.len() as f64).sqrt())
            .filter(|unit| *unit > 0.0)
            .unwrap_or(UNIT);
        let count = given.len() as f64;
        let middle = ((low.0 + high.0) / 2.0, (low.1 + high.1) / 2.0);
        let is_chain = known.is_empty()
            && self.ends.len() + 1 == given.len()
            && neighbours.iter().all(|n| n.len() <= 2);
        let mut positions = vec![middle; given.len()];
        for (rank, node) in tour(&neighbours).into_iter().enumerate() {
            let angle = TAU * rank as f64 / count;
            let radius = unit * (count / TAU).max(0.5);
            let on_circle = (
                middle.0 + radius * angle.sin(),
                middle.1 - radius * angle.cos(),
            );
            positions[node] = given[node].unwrap_or(if is_chain {
                (unit * rank as f64, 0.0)
            } else {
                on_circle
            });
        }
        if !known.is_empty() || neighbours.iter().any(|list| list.len() > 2) {
            relax(&mut positions, &given, &neighbours, unit);
        }
        positions
    }

    /// Points in a plane or on the globe, whichever more nodes have.
    fn given(&self) -> Vec<Option<Point>> {
        let latitudes = || {
            self.nodes
                .iter()
                .filter_map(|node| node.longitude.and(node.latitude))
        };
        let squeeze = (latitudes().sum::<f64>() / latitudes().count().max(1) as f64)
            .to_radians()
            .cos()
            .max(0.2);
        let plane: Vec<_> = self.nodes.iter().map(|node| node.x.zip(node.y)).collect();
        let globe = self
            .nodes
            .iter()
            .map(|node| Some((node.longitude? * squeeze, -node.latitude?)));
        let given = if plane.iter().flatten().count() >= latitudes().count() {
            plane
        } else {
            globe.collect()
        };
        // Some files put every node at 0, 0.
        let is_heap = given.len() > 1 && given.iter().all(|point| *point == given[0]);
        if is_heap {
            vec![None; given.len()]
        } else {
            given
        }
    }
}

/// The corners of the box around `points`.
pub fn bounds(points: &[Point]) -> (Point, Point) {
    let first = points.first().copied().unwrap_or_default();
    let grow = |(low, high): (Point, Point), &(x, y): &Point| {
        ((low.0.min(x), low.1.min(y)), (high.0.max(x), high.1.max(y)))
    };
    points.iter().fold((first, first), grow)
}

pub fn distance(a: Point, b: Point) -> f64 {
    ((a.0 - b.0).powi(2) + (a.1 - b.1).powi(2)).sqrt()
}

/// The nodes depth first, from an end if there is one, so that chains and rings come out in order.
fn tour(neighbours: &[Vec<usize>]) -> Vec<usize> {
    let mut order = Vec::new();
    let mut seen = vec![false; neighbours.len()];
    let mut stack: Vec<usize> = (0..neighbours.len()).rev().collect();
    stack.extend(neighbours.iter().position(|list| list.len() == 1));
    while let Some(node) = stack.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            order.push(node);
            stack.extend(neighbours[node].iter().rev());
        }
    }
    order
}

/// Stress majorisation: moves each free node so that distances in the drawing follow hop counts.
fn relax(positions: &mut [Point], given: &[Option<Point>], neighbours: &[Vec<usize>], unit: f64) {
    let free: Vec<usize> = (0..given.len())
        .filter(|&node| given[node].is_none())
        .collect();
    let hops: Vec<Vec<u16>> = free
        .iter()
        .map(|&node| hops_from(node, neighbours))
        .collect();
    for _ in 0..(WORK / (free.len() * given.len())).clamp(1, 200) {
        for (&node, hops) in free.iter().zip(&hops) {
            let here = positions[node];
            let mut sum = (0.0, 0.0);
            let mut total = 0.0;
            for (&there, hops) in positions.iter().zip(hops).filter(|(_, hops)| **hops > 0) {
                let hops = f64::from(*hops);
                let weight = 1.0 / (hops * hops);
                let stretch = unit * hops / distance(here, there).max(1e-9 * unit);
                sum.0 += weight * (there.0 + stretch * (here.0 - there.0));
                sum.1 += weight * (there.1 + stretch * (here.1 - there.1));
                total += weight;
            }
            positions[node] = (sum.0 / total, sum.1 / total);
        }
    }
}

/// Nodes out of reach count as just beyond the farthest in reach.
fn hops_from(start: usize, neighbours: &[Vec<usize>]) -> Vec<u16> {
    let mut hops = vec![None; neighbours.len()];
    let mut farthest = 0;
    let mut queue = VecDeque::from([(start, 0)]);
    hops[start] = Some(0);
    while let Some((node, count)) = queue.pop_front() {
        farthest = count;
        for &next in &neighbours[node] {
            hops[next].get_or_insert_with(|| {
                queue.push_back((next, count + 1));
                count + 1
            });
        }
    }
    hops.into_iter()
        .map(|count| count.unwrap_or(farthest.max(1) + 1))
        .collect()
}

#[cfg(test)]
mod tests {
    use gridless::scenario::Link;
    use gridless::scenario::generate::{chain, ring};

    use super::*;

    #[test]
    fn a_chain_is_a_row_and_a_ring_is_regular() {
        assert_eq!(
            Graph::new(&chain(3, 1)).positions(),
            [(0.0, 0.0), (100.0, 0.0), (200.0, 0.0)]
        );
        let graph = Graph::new(&ring(7, 1));
        let at = graph.positions();
        assert!(
            graph
                .ends
                .iter()
                .all(|&(a, b)| (distance(at[a], at[b]) - distance(at[0], at[1])).abs() < 1e-9)
        );
    }

    #[test]
    fn north_is_up_and_a_node_without_a_position_lies_between_its_neighbours() {
        let mut scenario = chain(3, 1);
        scenario.nodes[0].latitude = Some(60.0);
        scenario.nodes[0].longitude = Some(10.0);
        scenario.nodes[2].latitude = Some(50.0);
        scenario.nodes[2].longitude = Some(10.0);
        let at = Graph::new(&scenario).positions();
        assert!(at[0].1 < at[1].1 && at[1].1 < at[2].1, "{at:?}");
    }

    #[test]
    fn nodes_of_a_mesh_keep_apart_even_if_the_file_heaps_them() {
        let mut scenario = ring(12, 1);
        scenario
            .links
            .extend([Link::with_spans("A", "G", 1), Link::with_spans("C", "J", 1)]);
        scenario.nodes.push(Node::new("Island"));
        scenario
            .nodes
            .iter_mut()
            .for_each(|node| (node.x, node.y) = (Some(0.0), Some(0.0)));
        let at = Graph::new(&scenario).positions();
        assert!(
            (0..13).all(|a| (0..a).all(|b| distance(at[a], at[b]) > 0.3 * UNIT)),
            "{at:?}"
        );
    }
}
