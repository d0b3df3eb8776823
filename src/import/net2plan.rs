//! Net2Plan's `.n2p` designs: nodes, and layers of one-way links and demands.

use roxmltree::Node;

use super::notes::Notes;
use super::number::{Amount, Measure, unit_key};
use super::parts::{Edge, Flow, Flows, Graph, Part, Site, check_name};
use super::text::{clean, squash};
use super::tree::Tree;
use super::xml::all;
use crate::error::{Error, quote};

// The second name of each is that of the files of Net2Plan's first versions.
const DEMAND: [&str; 2] = ["demand", "demandEntry"];
const LENGTH: [&str; 2] = ["lengthInKm", "linkLengthInKm"];
const TRAFFIC: [&str; 2] = ["offeredTraffic", "offeredTrafficInErlangs"];

pub(super) fn is_design(root: Node) -> bool {
    root.has_tag_name("network")
        && all(root, "node").any(|node| node.has_attribute("xCoord") || node.parent() == Some(root))
}

pub(super) fn read(root: Node, notes: &mut Notes) -> Result<Vec<Part>, Error> {
    let mut layers: Vec<Node> = root
        .children()
        .filter(|child| child.has_tag_name("layer"))
        .collect();
    if layers.is_empty() {
        layers.push(root);
    }
    // The fibres are the links of the optical layer, or else of the first that has any.
    layers.sort_by_cached_key(|&layer| {
        let name = squash(layer.attribute("name").unwrap_or_default());
        let is_optical = ["wdm", "optical", "physical", "fiber", "fibre"]
            .iter()
            .any(|word| name.contains(word));
        (all(layer, "link").next().is_none(), !is_optical)
    });
    let mut graph = nodes(root, notes)?;
    graph.base.name = text(root, "name").unwrap_or_default();
    add_links(&mut graph, layers[0], notes)?;

    // The optical layer's demands are its lightpaths. Without any, the traffic above it stands in.
    let (mut flows, mut carrying) = (Flows::by_id(), layers[0]);
    for &layer in &layers {
        let found = demands(layer, &graph, notes)?;
        if found.count > 0 {
            (flows, carrying) = (found, layer);
            break;
        }
    }
    let name = |layer: Node| quote(layer.attribute("name").unwrap_or_default());
    for &layer in &layers[1..] {
        let what = if layer == carrying {
            "all but the demands of the layer"
        } else {
            "layers above the fibres"
        };
        notes.ignored(what).about(name(layer));
    }
    if ["route", "multicastDemand", "srg"]
        .iter()
        .any(|tag| all(root, tag).next().is_some())
    {
        notes.ignored("the design's routes, multicast demands and shared-risk groups");
    }

    // A design without links is a traffic matrix, whose nodes go by their order.
    if graph.edges.is_empty() && flows.count > 0 {
        flows.numbered_nodes = Some(graph.sites.len());
        for end in flows.list.iter_mut().flat_map(|flow| &mut flow.ends) {
            *end = graph.find(end).unwrap_or_default().to_string();
        }
        return Ok(vec![Part::Flows(flows)]);
    }
    Ok([Part::Graph(graph)]
        .into_iter()
        .chain(flows.into_part())
        .collect())
}

fn nodes(root: Node, notes: &mut Notes) -> Result<Graph, Error> {
    let mut graph = Graph::default();
    for (index, node) in all(root, "node").enumerate() {
        let (place, label) = (format!("node number {}", index + 1), text(node, "name"));
        if is_virtual(node) {
            notes.ignored("the virtual nodes of anycast traffic");
            continue;
        }
        let position = number(node, &["xCoord"], &place)?.zip(number(node, &["yCoord"], &place)?);
        let site = Site {
            label,
            position: position.map(<[f64; 2]>::from),
            ..Site::new(text(node, "id").unwrap_or_else(|| index.to_string()))
        };
        graph.add_site(&place, site)?;
    }
    Ok(graph)
}

fn is_virtual(node: Node) -> bool {
    let mut tags = node.children().filter_map(|tag| tag.attribute("value"));
    tags.any(|tag| tag.starts_with("TAGNODE_INDICATIONVIRTUAL"))
}

fn add_links(graph: &mut Graph, layer: Node, notes: &mut Notes) -> Result<(), Error> {
    for (index, link) in all(layer, "link").enumerate() {
        let place = format!("link number {}", index + 1);
        let [from, to] = ends(link, ["originNodeId", "destinationNodeId"], &place)?;
        let length = number(link, &LENGTH, &place)?.map(|value| Amount {
            value,
            unit: Some(1.0),
        });
        let ends = graph.ends(&place, [&from, &to])?;
        let mut edge = Edge {
            length,
            ..Edge::new(place, ends)
        };
        edge.link.one_way = true;
        graph.add_edge(edge)?;
        notes.ignored("the capacities of links");
        if link.attribute("isUp") == Some("false") {
            notes
                .assumed(None, "links that are marked as down are up")
                .about(format!("number {}", index + 1));
        }
    }
    graph.headings.push(("length_km", quote(LENGTH[0])));
    Ok(())
}

fn demands(layer: Node, graph: &Graph, notes: &mut Notes) -> Result<Flows, Error> {
    let unit_name = text(layer, "demandTrafficUnitsName");
    let unit = unit_name
        .as_ref()
        .and_then(|name| Measure::Rate.of(&unit_key(name)));
    let mut flows = Flows::by_id();
    let elements = layer
        .descendants()
        .filter(|element| DEMAND.contains(&element.tag_name().name()));
    for (index, demand) in elements.enumerate() {
        let place = format!("demand number {}", index + 1);
        let ends = ends(demand, ["ingressNodeId", "egressNodeId"], &place)?;
        let missing = || Error::new(&place, format!("it has no {}; add one", TRAFFIC[0]));
        let value = number(demand, &TRAFFIC, &place)?.ok_or_else(missing)?;
        if ends.iter().any(|end| graph.find(end).is_none()) {
            notes
                .ignored("demands that end at no real node")
                .about(place);
            continue;
        }
        let name = text(demand, "name").unwrap_or_default();
        flows.add(Flow {
            name,
            ..Flow::new(place, ends, Amount { value, unit })
        });
    }
    if let Some(name) = unit_name.filter(|_| unit.is_none() && flows.count > 0) {
        notes.unknown_unit_of_traffic(&name);
    }
    Ok(flows)
}

fn text(element: Node, attribute: &str) -> Option<String> {
    element
        .attribute(attribute)
        .map(clean)
        .filter(|text| !text.is_empty())
}

fn ends(element: Node, attributes: [&str; 2], place: &str) -> Result<[String; 2], Error> {
    let end = |attribute| {
        let id = text(element, attribute)
            .ok_or_else(|| Error::new(place, format!("it has no {attribute}; add one")))?;
        check_name(&id, place).map(|()| id)
    };
    Ok([end(attributes[0])?, end(attributes[1])?])
}

/// The number in the first of `attributes` that the element has.
fn number(element: Node, attributes: &[&str], place: &str) -> Result<Option<f64>, Error> {
    let found = attributes
        .iter()
        .find_map(|&name| Some((name, element.attribute(name)?)));
    found.map_or(Ok(None), |(name, text)| {
        Tree::Text(text.to_owned()).as_number(name, place)
    })
}
