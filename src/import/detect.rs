//! Tells a file's format by its content, and hands it to that format's reader.

use super::notes::{Notes, counted};
use super::parts::Part;
use super::reading::Reading;
use super::tree::Tree;
use super::{File, Setting, gnpy, graph, net2plan, sndlib, table, text, workbook, xml};
use crate::error::{Error, Place, quote};
use crate::{Scenario, json};

/// A format's name, and what a file of it holds.
type Found = (&'static str, Vec<Part>);

/// What the files hold, each part with its file's name.
pub(super) fn read_all<'a>(
    files: &[&'a File],
    reading: &mut Reading<'a>,
) -> Result<Vec<(&'a str, Part)>, Error> {
    let mut parts = Vec::new();
    for file in files {
        reading.file = &file.name;
        let found = read(file, reading).map_err(|error| error.in_file(&file.name))?;
        parts.extend(found.into_iter().map(|part| (file.name.as_str(), part)));
    }
    Ok(parts)
}

fn read(file: &File, reading: &mut Reading) -> Result<Vec<Part>, Error> {
    json::check_size(file.bytes.len())?;
    let (format, parts) = match workbook::sheets(&file.bytes)? {
        Some(sheets) => match gnpy::read_workbook(&sheets, reading)? {
            Some(parts) => ("a GNPy workbook", parts),
            None => ("a workbook", table::read_sheets(&sheets, reading)?),
        },
        None => {
            let (text, is_guess) =
                text::decode_as(&file.bytes, reading.options.encoding.as_deref())?;
            if is_guess {
                reading
                    .notes
                    .assumed(
                        Setting::Encoding,
                        "text that is not Unicode is in Windows-1252",
                    )
                    .about(&file.name);
            }
            read_text(&text, reading)?
        }
    };
    if parts.is_empty() {
        reading.notes.ignored(format!(
            "{} is {format}, with nothing that Gridless uses",
            file.name
        ));
    } else {
        let contents: Vec<String> = parts.iter().map(describe).collect();
        reading.notes.file(format!(
            "{} is {format}, with {}",
            file.name,
            contents.join("; ")
        ));
    }
    Ok(parts)
}

fn read_text(text: &str, reading: &mut Reading) -> Result<Found, Error> {
    let notes = &mut reading.notes;
    let start = text.trim();
    let is_link = !start.contains('\n') && (start.contains("#v") || start.contains("#preset="));
    if start.is_empty() {
        Err(Error::new(Place::File, "it is empty; export it again"))
    } else if is_json(start) {
        read_json(text, reading)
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
        Ok(("a table", table::read_text(text, reading)?))
    }
}

/// An object or a list of objects, also behind comments, so that the error can name them.
fn is_json(text: &str) -> bool {
    let is_comment = |line: &&str| line.is_empty() || line.starts_with(['/', '#', '*']);
    let lines = text.lines().map(str::trim).skip_while(is_comment);
    let mut start = lines.flat_map(str::chars).filter(|c| !c.is_whitespace());
    text.starts_with("/*")
        || matches!(
            (start.next(), start.next()),
            (Some('{'), _) | (Some('['), Some('{'))
        )
}

fn read_json(text: &str, reading: &mut Reading) -> Result<Found, Error> {
    let tree = Tree::from_json(text)?;
    if let Tree::List(objects) = &tree {
        let message = "its objects are no links or demands; give each the keys from, to, and length_km or gbps";
        let parts = table::read_objects(objects, "item", reading)?;
        Ok((
            "a JSON list",
            parts.ok_or_else(|| Error::new(Place::File, message))?,
        ))
    } else if graph::is_node_link(&tree) {
        Ok(("a node-link graph", graph::read_node_link(&tree, reading)?))
    } else if let Some(parts) = gnpy::read_json(&tree, &mut reading.notes)? {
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
        _ if net2plan::is_design(root) => Ok(("a Net2Plan design", net2plan::read(root, notes)?)),
        other => {
            let message = format!(
                "this XML starts with {}; Gridless reads GraphML, SNDlib networks and Net2Plan designs",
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
            plant.outline().sites.len(),
            plant.outline().edges.len(),
            "one-way link",
        ),
        Part::Equipment(library) => gnpy::describe_equipment(library),
        Part::Places(places) => counted(places.sites.len(), "node position"),
        Part::Flows(flows) if flows.stray.is_some() => "a matrix".to_owned(),
        Part::Flows(flows) => counted(flows.count, "demand"),
    }
}
