//! SNDlib's XML.

use roxmltree::Node;

use super::Instance;
use crate::error::Error;
use crate::import::Coordinates;
use crate::import::notes::Notes;
use crate::import::parts::Part;
use crate::import::text::{clean, squash};
use crate::import::xml::{all, child, child_text};

pub(in crate::import) fn read(root: Node, notes: &mut Notes) -> Result<Vec<Part>, Error> {
    let mut instance = Instance::new();
    instance.unit = child(root, "meta").and_then(|meta| child_text(meta, "unit"));
    let kind = all(root, "nodes")
        .find_map(|nodes| nodes.attribute("coordinatesType"))
        .map(squash);
    instance.graph.coordinates = kind.map(|kind| {
        if kind == "geographical" {
            Coordinates::Degrees
        } else {
            Coordinates::Plane
        }
    });
    instance.has_paths = all(root, "admissiblePath")
        .chain(all(root, "maxPathLength"))
        .next()
        .is_some();

    for (place, node) in numbered(root, "node") {
        let id = id(node).ok_or_else(|| Error::new(&place, "it has no id; add one"))?;
        let position = child(node, "coordinates")
            .map(|position| both(position, ["x", "y"], &place))
            .transpose()?;
        instance.add_node(
            &place,
            id,
            position.as_ref().map(|[x, y]| [x.as_str(), y.as_str()]),
        )?;
    }
    for (place, link) in numbered(root, "link") {
        let ends = both(link, ["source", "target"], &place)?;
        instance.add_link(place, ends)?;
    }
    for (place, demand) in numbered(root, "demand") {
        let (ends, value) = (
            both(demand, ["source", "target"], &place)?,
            needed(demand, "demandValue", &place)?,
        );
        instance.add_demand(place, id(demand).unwrap_or_default(), ends, &value)?;
    }
    Ok(instance.into_parts(notes))
}

fn numbered<'a, 'input>(
    root: Node<'a, 'input>,
    name: &'a str,
) -> impl Iterator<Item = (String, Node<'a, 'input>)> {
    all(root, name)
        .zip(1..)
        .map(move |(element, number): (_, usize)| (format!("{name} number {number}"), element))
}

fn id(element: Node) -> Option<String> {
    element
        .attribute("id")
        .map(clean)
        .filter(|id| !id.is_empty())
}

fn needed(element: Node, name: &str, place: &str) -> Result<String, Error> {
    child_text(element, name)
        .ok_or_else(|| Error::new(place, format!("it has no <{name}>; add one")))
}

fn both(element: Node, names: [&str; 2], place: &str) -> Result<[String; 2], Error> {
    Ok([
        needed(element, names[0], place)?,
        needed(element, names[1], place)?,
    ])
}
