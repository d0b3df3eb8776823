//! A network in pixels: its nodes, their labels, the curve of each link, and what lies at a point.

use std::collections::HashMap;

use gridless::chart::{Point, text_width};

use super::layout::{Graph, bounds, distance};

const MARGIN: Point = (24.0, 24.0);
const LABEL_PX: f64 = 11.0;
const LABEL_CHARS: usize = 16;
/// How far apart parallel links bow.
const BOW: f64 = 26.0;

/// A way to show positions in a box of pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub size: Point,
    center: Point,
    scale: f64,
}

impl Camera {
    /// Shows all `positions` in `share` of a box of `width`, and of a height within `heights`.
    pub fn fitting(positions: &[Point], width: f64, heights: (f64, f64), share: f64) -> Self {
        let (low, high) = bounds(positions);
        let room = (
            (width - 2.0 * MARGIN.0).max(1.0) * share,
            (heights.1 - 2.0 * MARGIN.1) * share,
        );
        let scale = Some((room.0 / (high.0 - low.0)).min(room.1 / (high.1 - low.1)))
            .filter(|scale| scale.is_finite());
        let scale = scale.unwrap_or(1.0);
        let height = (scale * (high.1 - low.1) + 2.0 * MARGIN.1).max(heights.0);
        Self {
            size: (width, height),
            center: ((low.0 + high.0) / 2.0, (low.1 + high.1) / 2.0),
            scale,
        }
    }

    pub fn pixel(&self, (x, y): Point) -> Point {
        (
            self.size.0 / 2.0 + (x - self.center.0) * self.scale,
            self.size.1 / 2.0 + (y - self.center.1) * self.scale,
        )
    }

    /// The position at a pixel, or at the nearest one where a node is wholly in view.
    pub fn position(&self, (x, y): Point) -> Point {
        let offset =
            |pixel: f64, size: f64| (pixel.min(size - 18.0).max(18.0) - size / 2.0) / self.scale;
        (
            self.center.0 + offset(x, self.size.0),
            self.center.1 + offset(y, self.size.1),
        )
    }

    pub fn shows(&self, positions: &[Point]) -> bool {
        let inside =
            |(x, y): Point| (0.0..=self.size.0).contains(&x) && (0.0..=self.size.1).contains(&y);
        positions
            .iter()
            .all(|&position| inside(self.pixel(position)))
    }
}

/// A quadratic curve from a link's `from` to its `to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve(pub Point, pub Point, pub Point);

impl Curve {
    pub fn at(&self, t: f64) -> Point {
        let mix =
            |a: f64, b: f64, c: f64| (1.0 - t).powi(2) * a + 2.0 * t * (1.0 - t) * b + t * t * c;
        (
            mix(self.0.0, self.1.0, self.2.0),
            mix(self.0.1, self.1.1, self.2.1),
        )
    }

    pub fn length(&self) -> f64 {
        distance(self.0, self.2)
    }

    /// Clockwise from rightwards, at the middle.
    pub fn degrees(&self) -> f64 {
        (self.2.1 - self.0.1)
            .atan2(self.2.0 - self.0.0)
            .to_degrees()
    }

    fn distance(&self, point: Point) -> f64 {
        let steps = (self.length() / 4.0).clamp(8.0, 200.0) as u32;
        (0..=steps)
            .map(|step| distance(self.at(f64::from(step) / f64::from(steps)), point))
            .fold(f64::MAX, f64::min)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Node(usize),
    Link(usize),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sketch {
    pub nodes: Vec<Point>,
    pub radius: f64,
    /// Each node's text and its middle, unless it would cover another's.
    pub labels: Vec<Option<(String, Point)>>,
    pub links: Vec<Curve>,
}

impl Sketch {
    pub fn new(graph: &Graph, positions: &[Point], camera: &Camera) -> Self {
        let nodes: Vec<Point> = positions
            .iter()
            .map(|&position| camera.pixel(position))
            .collect();
        let links = curves(&graph.ends, &nodes);
        // Nodes leave most of the links between them in view.
        let mut lengths: Vec<f64> = links.iter().map(Curve::length).collect();
        lengths.sort_by(f64::total_cmp);
        let roomy = lengths
            .get(lengths.len() / 4)
            .map_or(f64::MAX, |short| short / 4.0);
        let roomy =
            roomy.min((camera.size.0 * camera.size.1 / nodes.len().max(1) as f64).sqrt() / 5.0);
        let names_fit_inside = roomy >= 11.0
            && graph
                .nodes
                .iter()
                .all(|node| node.name.chars().count() <= 2);
        let radius = if names_fit_inside {
            roomy.min(15.0)
        } else {
            (0.7 * roomy).clamp(2.5, 7.0)
        };
        let labels = if names_fit_inside {
            graph
                .nodes
                .iter()
                .zip(&nodes)
                .map(|(node, &at)| Some((node.name.clone(), at)))
                .collect()
        } else {
            labels_beside(graph, &nodes, radius, camera.size.0)
        };
        Self {
            links,
            nodes,
            radius,
            labels,
        }
    }

    /// The nearest node within `reach` of `point`, or else the nearest link.
    pub fn part_at(&self, point: Point, reach: f64) -> Option<Part> {
        let node = nearest(
            self.nodes.iter().map(|&node| distance(node, point)),
            self.radius.max(reach) + 2.0,
        );
        let link = || nearest(self.links.iter().map(|curve| curve.distance(point)), reach);
        node.map(Part::Node).or_else(|| link().map(Part::Link))
    }
}

fn nearest(distances: impl Iterator<Item = f64>, reach: f64) -> Option<usize> {
    distances
        .enumerate()
        .filter(|(_, distance)| *distance <= reach)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|hit| hit.0)
}

fn curves(ends: &[(usize, usize)], nodes: &[Point]) -> Vec<Curve> {
    let mut parallel: HashMap<(usize, usize), (f64, f64)> = HashMap::new();
    ends.iter()
        .for_each(|&(a, b)| parallel.entry((a.min(b), a.max(b))).or_default().0 += 1.0);
    let curve = |&(a, b): &(usize, usize)| {
        let (count, drawn) = parallel.entry((a.min(b), a.max(b))).or_default();
        let bow = BOW * (*drawn - (*count - 1.0) / 2.0) * if a < b { 1.0 } else { -1.0 };
        *drawn += 1.0;
        let (from, to) = (nodes[a], nodes[b]);
        let side = bow / distance(from, to).max(2.0 * BOW);
        Curve(
            from,
            (
                (from.0 + to.0) / 2.0 - side * (to.1 - from.1),
                (from.1 + to.1) / 2.0 + side * (to.0 - from.0),
            ),
            to,
        )
    };
    ends.iter().map(curve).collect()
}

/// Tries below, above, right and left of each node, for a place clear of nodes and earlier labels.
fn labels_beside(
    graph: &Graph,
    nodes: &[Point],
    radius: f64,
    width: f64,
) -> Vec<Option<(String, Point)>> {
    // Each a middle, and half a width and height.
    let mut taken: Vec<(Point, Point)> =
        nodes.iter().map(|&node| (node, (radius, radius))).collect();
    let label = |(node, &(x, y)): (&gridless::scenario::Node, &Point)| {
        let mut text: String = node.name.chars().take(LABEL_CHARS).collect();
        text.extend((text.len() < node.name.len()).then_some('…'));
        let half = (text_width(&text, LABEL_PX) / 2.0, LABEL_PX / 2.0);
        let across = radius + half.0 + 3.0;
        let down = radius + half.1 + 3.0;
        let is_clear = |(x, y): &Point| {
            taken.iter().all(|(at, other)| {
                (at.0 - x).abs() > half.0 + other.0 || (at.1 - y).abs() > half.1 + other.1
            })
        };
        let places = [
            (x, y + down),
            (x, y - down),
            (x + across, y),
            (x - across, y),
        ];
        let place = places
            .into_iter()
            .map(|(x, y)| (x.min(width - half.0).max(half.0), y))
            .find(is_clear)?;
        taken.push((place, half));
        Some((text, place))
    };
    graph.nodes.iter().zip(nodes).map(label).collect()
}

#[cfg(test)]
mod tests {
    use gridless::scenario::Link;
    use gridless::scenario::generate::chain;

    use super::*;

    #[test]
    fn parallel_links_can_each_be_picked_and_nodes_come_first() {
        let mut scenario = chain(2, 1);
        scenario.links.push(Link::with_spans("B", "A", 1));
        let graph = Graph::new(&scenario);
        let positions = [(0.0, 0.0), (1.0, 0.0)];
        let sketch = Sketch::new(
            &graph,
            &positions,
            &Camera::fitting(&positions, 400.0, (100.0, 300.0), 1.0),
        );
        assert_eq!(sketch.nodes, [(24.0, 50.0), (376.0, 50.0)]);
        let parts = [(200.0, 43.0), (200.0, 57.0), (30.0, 50.0), (200.0, 90.0)]
            .map(|at| sketch.part_at(at, 8.0));
        assert_eq!(
            parts,
            [
                Some(Part::Link(0)),
                Some(Part::Link(1)),
                Some(Part::Node(0)),
                None
            ]
        );
    }

    #[test]
    fn a_pixel_maps_back_to_its_position_even_with_no_extent() {
        for positions in [&[][..], &[(5.0, 5.0)], &[(-3.0, 1.0), (4.0, 9.0)]] {
            let camera = Camera::fitting(positions, 400.0, (300.0, 300.0), 0.7);
            assert!(
                camera.shows(positions)
                    && distance(camera.pixel(camera.position((90.0, 70.0))), (90.0, 70.0)) < 1e-9
            );
        }
    }
}
