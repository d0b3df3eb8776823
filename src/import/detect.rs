//! Tells a file's format by its content, and hands it to that format's reader.

use super::notes::{Notes, counted};
use super::parts::Part;
use super::tree::Tree;
use super::{File, Options, Setting, gnpy, graph, sndlib, table, text, workbook, xml};
use crate::error::{Error, Place, quote};
use crate::{Scenario, json};

/// A format's name, and what a file of it holds.
type Found = (&'static str, Vec<Part>);

pub(super) fn read(file: &File, options: &Options, notes: &mut Notes) -> Result<Vec<Part>, Error> {
    json::check_size(file.bytes.len())?;
    let (format, parts) = match workbook::sheets(&file.bytes)? {
        Some(sheets) => match gnpy::read_workbook(&sheets, options, notes)? {
            Some(parts) => ("a GNPy workbook", parts),
            None => ("a workbook", table::read_sheets(&sheets, options, notes)?),
        },
        None => {
            let (text, is_guess) = text::decode_as(&file.bytes, options.encoding.as_deref())?;
            if is_guess {
                notes
                    .assumed(
                        Setting::Encoding,
                        "text that is not Unicode is in Windows-1252",
                    )
                    .about(&file.name);
            }
            read_text(&text, options, notes)?
        }
    };
    if parts.is_empty() {
        notes.ignored(format!(
            "{} is {format}, with nothing that Gridless uses",
            file.name
        ));
    } else {
        let contents: Vec<String> = parts.iter().map(describe).collect();
        notes.file(format!(
            "{} is {format}, with {}",
            file.name,
            contents.join("; ")
        ));
    }
    Ok(parts)
}

fn read_text(text: &str, options: &Options, notes: &mut Notes) -> Result<Found, Error> {
    let start = text.trim();
    let is_link = !start.contains('\n') && (start.contains("#v") || start.contains("#preset="));
    if start.is_empty() {
        Err(Error::new(Place::File, "it is empty; export it again"))
    } else if start.starts_with(['{', '/']) {
        read_json(text, notes)
    } else if start.starts_with('<') {
        read_xml(text, notes)
    } else if is_link {
        Ok((
            "a Gridless link",
            vec![Part::Scenario(Scenario::from_link(start)?.into())],
        ))
    } else if sndlib::is_native(text) {
        Ok(("an SNDlib file", sndlib::read_native(text, notes)?))
    } else if graph::is_gml(text) {
        Ok(("a GML graph", graph::read_gml(text, notes)?))
    } else {
        Ok(("a table", table::read_text(text, options, notes)?))
    }
}

fn read_json(text: &str, notes: &mut Notes) -> Result<Found, Error> {
    let tree = Tree::from_json(text)?;
    if graph::is_node_link(&tree) {
        Ok(("a node-link graph", graph::read_node_link(&tree, notes)?))
    } else if let Some(parts) = gnpy::read_json(&tree, notes)? {
        Ok(("a GNPy file", parts))
    } else if tree.has("channels") {
        Err(Error::new(
            Place::File,
            "it is a plan; import the scenario that it was made for",
        ))
    } else if tree.first_key(&["nodes", "links", "demands"]).is_some() {
        Ok((
            "a Gridless scenario",
            vec![Part::Scenario(Scenario::from_json(text)?.into())],
        ))
    } else {
        let wanted =
            r#""nodes" (Gridless, networkx), or "elements", "path-request" or "Edfa" (GNPy)"#;
        Err(Error::new(
            Place::File,
            format!("this JSON is in no format that Gridless reads; it needs the key {wanted}"),
        ))
    }
}

fn read_xml(text: &str, notes: &mut Notes) -> Result<Found, Error> {
    let document = xml::parse(text)?;
    let root = document.root_element();
    match root.tag_name().name() {
        "graphml" => Ok(("a GraphML graph", graph::read_graphml(root, notes)?)),
        "network"
            if xml::child(root, "networkStructure")
                .or(xml::child(root, "demands"))
                .is_some() =>
        {
            Ok(("an SNDlib file", sndlib::read_xml(root, notes)?))
        }
        other => {
            let message = format!(
                "this XML starts with {}; Gridless reads GraphML and SNDlib networks",
                quote(other)
            );
            Err(Error::new(Place::File, message))
        }
    }
}

fn describe(part: &Part) -> String {
    let network =
        |nodes, links, link| format!("{} and {}", counted(nodes, "node"), counted(links, link));
    match part {
        Part::Scenario(scenario) => {
            let demands = counted(scenario.demands.len(), "demand");
            format!(
                "{}; {demands}",
                network(scenario.nodes.len(), scenario.links.len(), "link")
            )
        }
        Part::Graph(graph) => network(graph.sites.len(), graph.edges.len(), "link"),
        Part::Plant(plant) => network(
            plant.graph.sites.len(),
            plant.graph.edges.len(),
            "one-way link",
        ),
        Part::Equipment(library) => gnpy::describe_equipment(library),
        Part::Places(places) => counted(places.sites.len(), "node position"),
        Part::Flows(flows) => counted(flows.count, "demand"),
    }
}
