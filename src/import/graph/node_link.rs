//! The node-link JSON of networkx, with the traffic that topohub adds to it.

use super::Attributed;
use crate::error::{Error, quote};
use crate::import::notes::Notes;
use crate::import::number::Amount;
use crate::import::parts::{Flow, Flows, Part, check_name};
use crate::import::text::clean;
use crate::import::tree::Tree;

/// A scenario has `nodes` and `links` too, but its links have no `source`.
pub(in crate::import) fn is_node_link(file: &Tree) -> bool {
    let has_own_key = file
        .first_key(&["edges", "directed", "multigraph"])
        .is_some()
        && !file.has("demands");
    file.has("nodes")
        && (has_own_key
            || file
                .get("links")
                .items()
                .first()
                .is_some_and(|link| link.has("source")))
}

pub(in crate::import) fn read(file: &Tree, notes: &mut Notes) -> Result<Vec<Part>, Error> {
    let edges = file.first_key(&["edges", "links"]).unwrap_or("edges");
    let found = Attributed {
        about: file.get("graph"),
        directed: file.is_true("directed"),
        nodes: file.get("nodes").items().iter().collect(),
        edges: file.get(edges).items().iter().collect(),
        node_place: &|index| format!("nodes[{index}]"),
        edge_place: &|index| format!("{edges}[{index}]"),
    };
    let graph = found.into_graph(notes)?;
    let demands = file.get("graph").get("demands");
    if file.has("demands") || matches!(demands, Tree::List(list) if !list.is_empty()) {
        notes.ignored("demands that are not in the form graph.demands[source][target]");
    }
    let mut flows = flows(demands)?;
    // The order of an object's keys means nothing.
    flows
        .list
        .sort_by_cached_key(|flow| flow.ends.each_ref().map(|end| graph.find(end)));
    Ok([Part::Graph(graph)]
        .into_iter()
        .chain(flows.into_part())
        .collect())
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
