//! The node-link JSON of networkx and of Flex Net Sim, with the traffic that topohub adds to it.

use super::Attributed;
use crate::error::{Error, quote};
use crate::import::number::Amount;
use crate::import::parts::{Flow, Flows, Part, check_name};
use crate::import::reading::Reading;
use crate::import::table;
use crate::import::text::clean;
use crate::import::tree::Tree;

const KEYS: [&str; 8] = [
    "directed",
    "multigraph",
    "graph",
    "nodes",
    "edges",
    "links",
    "demands",
    "name",
];

/// A scenario has `nodes` and `links` too, but its nodes have no `id` and its links no `source`.
pub(in crate::import) fn is_node_link(file: &Tree) -> bool {
    let first_has = |list: &str, keys: &[&str]| {
        file.get(list)
            .items()
            .first()
            .is_some_and(|item| item.first_key(keys).is_some())
    };
    let has_own_key = file
        .first_key(&["edges", "directed", "multigraph"])
        .is_some()
        || first_has("links", &["source", "src"]);
    // Otherwise it is a scenario with a misnamed key, which its own reader will point out.
    let is_foreign = !file.has("demands") || first_has("nodes", &["id"]);
    file.has("nodes") && has_own_key && is_foreign
}

pub(in crate::import) fn read(file: &Tree, reading: &mut Reading) -> Result<Vec<Part>, Error> {
    let edges = file.first_key(&["edges", "links"]).unwrap_or("edges");
    let found = Attributed {
        about: if file.has("graph") {
            file.get("graph")
        } else {
            file
        },
        directed: file.is_true("directed"),
        nodes: file.get("nodes").items().iter().collect(),
        edges: file.get(edges).items().iter().collect(),
        node_place: &|index| format!("nodes[{index}]"),
        edge_place: &|index| format!("{edges}[{index}]"),
    };
    let graph = found.into_graph(&mut reading.notes)?;
    for (key, _) in file
        .entries()
        .iter()
        .filter(|(key, _)| !KEYS.iter().any(|own| own.eq_ignore_ascii_case(key)))
    {
        reading.notes.ignored("keys of the graph").about(quote(key));
    }

    let owner = if file.has("demands") {
        file
    } else {
        file.get("graph")
    };
    let mut traffic = Vec::new();
    match owner.get("demands") {
        Tree::List(list) if list.is_empty() => {}
        Tree::List(list) => match table::read_objects(list, "demand number", reading)? {
            Some(parts) if !parts.iter().any(Part::is_network) => traffic = parts,
            _ => drop(
                reading
                    .notes
                    .ignored("demands that lack the keys from, to and gbps"),
            ),
        },
        matrix => {
            let mut flows = flows(matrix)?;
            // The order of an object's keys means nothing.
            flows
                .list
                .sort_by_cached_key(|flow| flow.ends.each_ref().map(|end| graph.find(end)));
            traffic.extend(flows.into_part());
        }
    }
    for part in &mut traffic {
        if let Part::Flows(flows) = part {
            flows.by_id = true;
        }
    }
    Ok([Part::Graph(graph)].into_iter().chain(traffic).collect())
}

fn flows(demands: &Tree) -> Result<Flows, Error> {
    let mut flows = Flows::by_id();
    for (from, row) in demands.entries() {
        let place = format!("graph.demands[{}]", quote(from));
        check_name(from, &place)?;
        for (to, value) in row.entries() {
            if let Some(value) = value.as_number(to, &place)? {
                flows.add(Flow::new(
                    place.clone(),
                    [clean(from), clean(to)],
                    Amount { value, unit: None },
                ));
            }
        }
    }
    Ok(flows)
}
