//! GNPy's service JSON: requests between transceivers.

use crate::error::Error;
use crate::import::notes::Notes;
use crate::import::number::Amount;
use crate::import::parts::{Flow, Flows};
use crate::import::tree::Tree;

pub(super) fn read(file: &Tree, notes: &mut Notes) -> Result<Flows, Error> {
    let mut flows = Flows::by_id();
    for (index, request) in file.get("path-request").items().iter().enumerate() {
        let place = format!("path-request[{index}]");
        let ends = [
            request.needed_text("source", &place)?,
            request.needed_text("destination", &place)?,
        ];
        let bandwidth = request.get("path-constraints").get("te-bandwidth");
        let rate = Amount {
            value: bandwidth.needed_number("path_bandwidth", &place)?,
            unit: Some(1e-9),
        };
        flows.add(Flow {
            name: request.text("request-id").unwrap_or_default(),
            via: hops(request, &place, notes)?,
            both_ways: request.is_true("bidirectional"),
            ..Flow::new(place, ends, rate)
        });
        notes.ignored(
            "the transceiver modes, spacings, powers and slots of requests, which the plan chooses",
        );
    }
    if !file.get("synchronization").items().is_empty() {
        notes.ignored("that some requests must take disjoint routes");
    }
    Ok(flows)
}

fn hops(request: &Tree, place: &str, notes: &mut Notes) -> Result<Vec<String>, Error> {
    let mut hops = Vec::new();
    for hop in request
        .get("explicit-route-objects")
        .get("route-object-include-exclude")
        .items()
    {
        if hop
            .text("explicit-route-usage")
            .is_some_and(|usage| usage.contains("exclude"))
        {
            notes
                .ignored("the nodes that a route must avoid")
                .about(place);
        } else if let Some(node) = hop.get("num-unnum-hop").text("node-id") {
            hops.push((hop.number("index", place)?.unwrap_or(0.0), node));
        }
    }
    hops.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(hops.into_iter().map(|(_, node)| node).collect())
}
