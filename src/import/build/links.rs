//! Edges into links: a length for each, and the two directions of a fibre pair joined.

use std::collections::HashMap;

use super::at_origin;
use super::nodes::{FEW_NODES, is_off_earth};
use crate::error::{Error, Place, quote};
use crate::import::notes::{Notes, counted};
use crate::import::number::rounded;
use crate::import::parts::{Edge, Graph};
use crate::import::{Coordinates, NoteKind, Options, Setting};
use crate::scenario::{Link, Node, Scenario, Spans, limit};

/// What a link between two nodes at one place is given.
const SHORTEST_KM: f64 = 1.0;
const EARTH_RADIUS_KM: f64 = 6371.0;

pub(super) fn set(
    scenario: &mut Scenario,
    graph: &Graph,
    coordinates: Coordinates,
    options: &Options,
    notes: &mut Notes,
) -> Result<(), Error> {
    let (loops, edges): (Vec<&Edge>, Vec<&Edge>) = graph
        .edges
        .iter()
        .partition(|edge| edge.ends[0] == edge.ends[1]);
    for edge in loops {
        notes
            .ignored("links from a node to itself")
            .about(quote(&scenario.nodes[edge.ends[0]].name));
    }
    if edges.is_empty() {
        return Err(Error::new(
            Place::File,
            "it holds no link between two nodes; add some",
        ));
    }
    let distrusts_lengths =
        coordinates == Coordinates::Plane && were_measured_as_degrees(graph, &edges);
    if distrusts_lengths {
        let message =
            "the stated lengths, which were computed as if the points of a drawing were degrees";
        notes.add(
            NoteKind::Ignored,
            Some(Setting::Coordinates),
            message.to_owned(),
        );
    }
    let lists_directions = lists_both_directions(&edges);
    if lists_directions {
        notes.assumed(
            None,
            "each link is listed once for each direction, since all are listed both ways",
        );
    }

    let mut links = Vec::new();
    for edge in &edges {
        let ends = edge.ends.map(|end| &scenario.nodes[end]);
        let (from, to) = (ends[0].name.clone(), ends[1].name.clone());
        let mut link = Link {
            from,
            to,
            one_way: edge.link.one_way || lists_directions,
            ..edge.link.clone()
        };
        link.length_km = match edge.length.filter(|_| !distrusts_lengths) {
            Some(length) => Some(rounded(
                length.value * length.unit.unwrap_or_else(|| unit_km(options, notes)),
                12,
            )),
            None if link.spans.is_some() => None,
            None => Some(estimate_km(&link, ends, options, notes)),
        };
        if link.length_km == Some(0.0) {
            notes
                .assumed(
                    None,
                    format!("links of no length are {SHORTEST_KM} km long"),
                )
                .about(title(&link));
            link.length_km = Some(SHORTEST_KM);
        }
        links.push(link);
    }
    let (origins, links): (Vec<usize>, Vec<Link>) =
        join_directions(links, &edges).into_iter().unzip();
    if links.len() > limit::LINKS {
        return Err(Error::over_limit(Place::File, limit::LINKS, "links"));
    }
    scenario.links = links;
    scenario.validate().map_err(|error| {
        at_origin(error, "links", |index| {
            Some(edges[origins[index]].place.clone())
        })
    })?;
    note_shape(
        scenario,
        &origins
            .iter()
            .map(|&origin| edges[origin].ends)
            .collect::<Vec<_>>(),
        notes,
    );
    Ok(())
}

fn unit_km(options: &Options, notes: &mut Notes) -> f64 {
    let unit = options
        .km_per_unit
        .map_or_else(|| "km".to_owned(), |km| format!("units of {km} km"));
    notes.assumed(
        Setting::KmPerUnit,
        format!("lengths that state no unit are in {unit}"),
    );
    options.km_per_unit.unwrap_or(1.0)
}

fn estimate_km(link: &Link, ends: [&Node; 2], options: &Options, notes: &mut Notes) -> f64 {
    let on_earth = ends.map(|node| node.longitude.zip(node.latitude).map(<[f64; 2]>::from));
    let in_plane = ends.map(|node| node.x.zip(node.y));
    let factor = options.length_factor;
    let straight_km = match (on_earth, in_plane, options.km_per_unit) {
        ([Some(from), Some(to)], ..) => {
            let message = format!(
                "a link without a length is {factor} times the great-circle distance of its ends"
            );
            notes.assumed(Setting::LengthFactor, message);
            great_circle_km(from, to)
        }
        (_, [Some(from), Some(to)], Some(unit_km)) => {
            notes.assumed(
                Setting::KmPerUnit,
                format!("a unit of the drawing is {unit_km} km"),
            );
            notes.assumed(
                Setting::LengthFactor,
                format!("a link without a length is {factor} times the straight line"),
            );
            libm::hypot(from.0 - to.0, from.1 - to.1) * unit_km
        }
        _ => {
            if in_plane.iter().all(Option::is_some) {
                notes.assumed(
                    Setting::KmPerUnit,
                    "the drawing has no scale, so it gives no lengths",
                );
            }
            let message = format!(
                "links with no length and no way to tell one are {} km long",
                options.default_length_km
            );
            notes
                .assumed(Setting::DefaultLengthKm, message)
                .about(title(link));
            return options.default_length_km;
        }
    };
    (straight_km * factor * 100.0).round() / 100.0
}

/// The haversine formula, between longitudes and latitudes in degrees.
fn great_circle_km(from: [f64; 2], to: [f64; 2]) -> f64 {
    let ([from_east, from_north], [to_east, to_north]) =
        (from.map(f64::to_radians), to.map(f64::to_radians));
    let haversine = |angle: f64| libm::sin(angle / 2.0) * libm::sin(angle / 2.0);
    let narrowing = libm::cos(from_north) * libm::cos(to_north);
    let of_arc = haversine(to_north - from_north) + narrowing * haversine(to_east - from_east);
    2.0 * EARTH_RADIUS_KM * libm::asin(of_arc.clamp(0.0, 1.0).sqrt())
}

/// topohub measures SNDlib's drawings as if they were maps, which gives links of 18,000 km.
fn were_measured_as_degrees(graph: &Graph, edges: &[&Edge]) -> bool {
    let is_surely_drawn = graph.sites.len() > FEW_NODES
        || graph
            .sites
            .iter()
            .any(|site| site.position.is_some_and(is_off_earth));
    let is_great_circle =
        |edge: &&Edge| match (edge.ends.map(|end| graph.sites[end].position), edge.length) {
            ([Some(from), Some(to)], Some(length)) => {
                length.unit.is_none()
                    && (great_circle_km(from, to) - length.value).abs() <= 0.005 * length.value
            }
            _ => false,
        };
    is_surely_drawn && edges.iter().all(is_great_circle)
}

/// The file calls its links two-way, yet lists each as often one way as the other.
fn lists_both_directions(edges: &[&Edge]) -> bool {
    let mut excess = HashMap::new();
    for Edge {
        ends: [from, to], ..
    } in edges
    {
        *excess.entry([from.min(to), from.max(to)]).or_insert(0) += if from < to { 1 } else { -1 };
    }
    edges.iter().all(|edge| !edge.link.one_way) && excess.values().all(|&excess| excess == 0)
}

/// Makes one link of each two one-way links that mirror each other. Each comes with the index of its edge.
fn join_directions(links: Vec<Link>, edges: &[&Edge]) -> Vec<(usize, Link)> {
    // Noise adds up in any order, so the spans need only be the same ones.
    let make = |link: &Link| {
        let mut spans = match &link.spans {
            Some(Spans::List(spans)) => spans.iter().map(|span| format!("{span:?}")).collect(),
            other => vec![format!("{other:?}")],
        };
        spans.sort_unstable();
        (spans, format!("{:?}", (link.length_km, link.fiber)))
    };
    let mut joined: Vec<(usize, Link)> = Vec::new();
    let mut unmatched = HashMap::<_, Vec<usize>>::new();
    for (index, link) in links.into_iter().enumerate() {
        if link.one_way {
            let ([from, to], make) = (edges[index].ends, make(&link));
            if let Some(mirror) = unmatched
                .get_mut(&([to, from], make.clone()))
                .and_then(Vec::pop)
            {
                joined[mirror].1.one_way = false;
                continue;
            }
            unmatched
                .entry(([from, to], make))
                .or_default()
                .push(joined.len());
        }
        joined.push((index, link));
    }
    joined
}

/// Tells of what a reader may not expect of the network. `ends` are those of each link.
fn note_shape(scenario: &Scenario, ends: &[[usize; 2]], notes: &mut Notes) {
    let mut fibers = HashMap::new();
    for (link, &[from, to]) in scenario.links.iter().zip(ends) {
        for way in [[from, to], [to, from]]
            .into_iter()
            .take(if link.one_way { 1 } else { 2 })
        {
            *fibers.entry(way).or_insert(0) += 1;
        }
    }
    for (link, &[from, to]) in scenario.links.iter().zip(ends) {
        if fibers[&[from, to]] > 1 {
            notes
                .assumed(None, "links that repeat are parallel fibres")
                .about(title(link));
        } else if !fibers.contains_key(&[to, from]) {
            notes
                .read("some links lead one way only")
                .about(title(link));
        }
        if link.spans.is_none() {
            let (fiber, loss) = (&scenario.fiber, scenario.fiber.attenuation_db_km);
            notes.assumed(
                Setting::SpanKm,
                format!(
                    "amplifiers cut links into equal spans of at most {} km",
                    fiber.span_km
                ),
            );
            notes.assumed(
                None,
                format!("fibre that states no other is standard single-mode, losing {loss} dB/km"),
            );
        }
    }

    // Each node takes the lowest index in its part of the network.
    let mut part: Vec<usize> = (0..scenario.nodes.len()).collect();
    for ends in ends {
        let [one, other] = ends.map(|end| part[end]);
        if one != other {
            part.iter_mut()
                .filter(|own| **own == one.max(other))
                .for_each(|own| *own = one.min(other));
        }
    }
    let firsts: Vec<&Node> = scenario
        .nodes
        .iter()
        .enumerate()
        .filter(|(node, _)| part[*node] == *node)
        .map(|it| it.1)
        .collect();
    for node in firsts.iter().filter(|_| firsts.len() > 1) {
        notes
            .read(format!(
                "the network has {} with no link between them, around",
                counted(firsts.len(), "part")
            ))
            .about(quote(&node.name));
    }
}

pub(super) fn has_unstated_amplifiers(scenario: &Scenario) -> bool {
    scenario.links.iter().any(|link| match &link.spans {
        Some(Spans::List(spans)) => spans.iter().any(|span| span.noise_figure_db.is_none()),
        _ => true,
    })
}

fn title(link: &Link) -> String {
    format!("{} – {}", link.from, link.to)
}
