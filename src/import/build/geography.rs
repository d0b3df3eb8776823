//! Distances between sites, and places for those that have none.

use std::collections::VecDeque;

use crate::import::Coordinates;
use crate::import::parts::Graph;
use crate::scenario::Node;

const EARTH_RADIUS_KM: f64 = 6371.0;
/// Enough for a chain of twenty junctions to settle. Any placing keeps routes at least straight.
const SMOOTHINGS: usize = 500;

pub(super) fn on_earth(node: &Node) -> Option<[f64; 2]> {
    node.longitude.zip(node.latitude).map(<[f64; 2]>::from)
}

/// The haversine formula, between longitudes and latitudes in degrees.
pub(super) fn great_circle_km(from: [f64; 2], to: [f64; 2]) -> f64 {
    let ([from_east, from_north], [to_east, to_north]) =
        (from.map(f64::to_radians), to.map(f64::to_radians));
    let haversine = |angle: f64| libm::sin(angle / 2.0) * libm::sin(angle / 2.0);
    let narrowing = libm::cos(from_north) * libm::cos(to_north);
    let of_arc = haversine(to_north - from_north) + narrowing * haversine(to_east - from_east);
    2.0 * EARTH_RADIUS_KM * libm::asin(of_arc.clamp(0.0, 1.0).sqrt())
}

/// Each node's position, with those that lack one placed amid their neighbours. A route through
/// them is then no shorter than the straight line between its ends.
pub(super) fn with_junctions(
    nodes: &[Node],
    graph: &Graph,
    coordinates: Coordinates,
) -> Vec<Option<[f64; 2]>> {
    let stated = |node: &Node| on_earth(node).or(node.x.zip(node.y).map(<[f64; 2]>::from));
    let stated: Vec<Option<[f64; 2]>> = nodes.iter().map(stated).collect();
    let mut neighbours = vec![Vec::new(); nodes.len()];
    for [from, to] in graph.edges.iter().map(|edge| edge.ends) {
        neighbours[from].push(to);
        neighbours[to].push(from);
    }

    // Each junction starts at its nearest site, and then moves to the mean of its neighbours.
    let in_space = |position: &Option<_>| position.map(|position| to_space(position, coordinates));
    let mut points: Vec<Option<[f64; 3]>> = stated.iter().map(in_space).collect();
    let mut queue: VecDeque<usize> = (0..nodes.len())
        .filter(|&node| points[node].is_some())
        .collect();
    let mut junctions = Vec::new();
    while let Some(node) = queue.pop_front() {
        for &next in &neighbours[node] {
            if points[next].is_none() {
                points[next] = points[node];
                junctions.push(next);
                queue.push_back(next);
            }
        }
    }
    for _ in 0..SMOOTHINGS {
        for &junction in &junctions {
            let around = || neighbours[junction].iter().filter_map(|&node| points[node]);
            let count = neighbours[junction].len() as f64;
            let mean = [0, 1, 2].map(|axis| around().map(|point| point[axis]).sum::<f64>() / count);
            points[junction] = Some(mean);
        }
    }
    let placed = |(stated, point): (Option<_>, Option<_>)| {
        stated.or(point.map(|point| from_space(point, coordinates)))
    };
    stated.into_iter().zip(points).map(placed).collect()
}

/// In space a mean is right across the date line and near the poles too.
fn to_space([x, y]: [f64; 2], coordinates: Coordinates) -> [f64; 3] {
    let (east, north) = (x.to_radians(), y.to_radians());
    match coordinates {
        Coordinates::Plane => [x, y, 0.0],
        Coordinates::Degrees => [
            libm::cos(north) * libm::cos(east),
            libm::cos(north) * libm::sin(east),
            libm::sin(north),
        ],
    }
}

fn from_space([x, y, z]: [f64; 3], coordinates: Coordinates) -> [f64; 2] {
    match coordinates {
        Coordinates::Plane => [x, y],
        Coordinates::Degrees => {
            [libm::atan2(y, x), libm::atan2(z, libm::hypot(x, y))].map(f64::to_degrees)
        }
    }
}
