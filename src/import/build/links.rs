//! Edges into links: a length for each, and the two directions of a fibre pair joined.

use std::collections::HashMap;

use super::lengths::Lengths;
use super::naming::{at_origin, title};
use super::reverses;
use crate::error::{Error, Place, quote};
use crate::import::notes::{Notes, counted};
use crate::import::parts::{Edge, Graph};
use crate::import::{Coordinates, Options, Setting};
use crate::scenario::{Link, Node, Scenario, Spans, limit};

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
    let lengths = Lengths::new(scenario, graph, &edges, coordinates, options, notes);
    let mut links = Vec::new();
    for edge in &edges {
        let [from, to] = edge.ends.map(|end| scenario.nodes[end].name.clone());
        let mut link = Link {
            from,
            to,
            ..edge.link.clone()
        };
        lengths.set(&mut link, edge, notes)?;
        links.push(link);
    }
    reverses::settle(&mut links, &edges, options, notes);
    let (origins, links): (Vec<usize>, Vec<Link>) =
        join_directions(links, &edges).into_iter().unzip();
    if links.len() > limit::LINKS {
        return Err(Error::over_limit(Place::File, limit::LINKS, "links"));
    }
    scenario.links = links;
    scenario.validate().map_err(|error| {
        at_origin(error, "links", graph, |index| {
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

/// Makes one link of each two one-way links that mirror each other. Each comes with the index of its edge.
fn join_directions(links: Vec<Link>, edges: &[&Edge]) -> Vec<(usize, Link)> {
    // Noise adds up in any order, so the spans need only be the same ones.
    let make = |link: &Link| {
        let mut spans = match &link.spans {
            Some(Spans::List(spans)) => spans.iter().map(|span| format!("{span:?}")).collect(),
            other => vec![format!("{other:?}")],
        };
        spans.sort_unstable();
        (
            spans,
            format!("{:?}", (link.length_km, link.fiber, link.roadm)),
        )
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
