//! General graph formats, whose nodes and edges carry attributes under customary names.

mod gml;
mod graphml;
mod node_link;

pub(super) use gml::{is_gml, read as read_gml};
pub(super) use graphml::read as read_graphml;
pub(super) use node_link::{is_node_link, read as read_node_link};

use super::heading::{Heading, WEIGHT, Word};
use super::notes::Notes;
use super::number::{Amount, Measure};
use super::parts::{Edge, Graph, Site};
use super::tree::Tree;
use super::{Coordinates, Meaning};
use crate::error::{Error, quote, short};
use crate::scenario::Spans;

const LABELS: &[&str] = &["name", "label"];
const LONGITUDES: &[&str] = &["longitude", "lon", "lng", "long"];
const LATITUDES: &[&str] = &["latitude", "lat"];
const FROM: &[&str] = &["source", "from", "src"];
const TO: &[&str] = &["target", "to", "dst", "destination"];
const STRUCTURE: &[&str] = &["id", "key", "directed"];
/// How many different attributes of links are looked at.
const MOST_ATTRIBUTES: usize = 200;

/// A graph as its format's reader finds it.
struct Attributed<'a> {
    about: &'a Tree,
    directed: bool,
    nodes: Vec<&'a Tree>,
    edges: Vec<&'a Tree>,
    /// Names the node, and the edge, with an index.
    node_place: &'a dyn Fn(usize) -> String,
    edge_place: &'a dyn Fn(usize) -> String,
}

impl Attributed<'_> {
    fn into_graph(self, notes: &mut Notes) -> Result<Graph, Error> {
        let mut graph = Graph::default();
        self.describe(&mut graph, notes);
        self.add_nodes(&mut graph, notes)?;
        self.add_edges(&mut graph, notes)?;
        Ok(graph)
    }

    fn describe(&self, graph: &mut Graph, notes: &mut Notes) {
        let about = self.about;
        graph.base.name = ["name", "label", "network"]
            .iter()
            .find_map(|key| about.text(key))
            .unwrap_or_default();
        if about
            .text("creator")
            .is_some_and(|creator| creator.contains("Topology Zoo"))
        {
            graph.base.source =
                "The Internet Topology Zoo, University of Adelaide (CC BY 4.0)".to_owned();
        }
        if about
            .text("layer")
            .is_some_and(|layer| layer.eq_ignore_ascii_case("IP"))
        {
            notes.assumed(
                None,
                "each link is a fibre pair, although the file maps the IP layer",
            );
        }
    }

    fn add_nodes(&self, graph: &mut Graph, notes: &mut Notes) -> Result<(), Error> {
        // One kind of position serves the whole graph, so that pixels never mix with degrees.
        let any_has = |keys: &[&str]| self.nodes.iter().any(|node| node.first_key(keys).is_some());
        graph.coordinates = if any_has(LATITUDES) {
            Some(Coordinates::Degrees)
        } else {
            (!any_has(&["pos"])).then_some(Coordinates::Plane)
        };
        for (index, node) in self.nodes.iter().enumerate() {
            let place = (self.node_place)(index);
            let label = LABELS.iter().find_map(|key| node.text(key));
            let id = node.text("id").or(label.clone()).or(node.as_text());
            let id = id.map_or_else(|| node.needed_text("id", &place), Ok)?;
            let mut site = Site {
                label,
                position: position(node, graph.coordinates, &place)?,
                ..Site::new(id)
            };
            site.aliases
                .extend(node.text("label").filter(|_| node.has("name")));
            if node
                .text("internal")
                .is_some_and(|internal| internal == "0")
                || node.is_true("hyperedge")
            {
                let name = site.label.as_ref().unwrap_or(&site.id);
                notes
                    .assumed(None, "external nodes and junctions are nodes like the rest")
                    .about(quote(name));
            }
            graph.add_site(&place, site)?;
        }
        Ok(())
    }

    fn add_edges(&self, graph: &mut Graph, notes: &mut Notes) -> Result<(), Error> {
        let attributes = self.attributes();
        let best = |meaning| {
            let meant = attributes
                .iter()
                .filter(|(_, heading)| heading.meaning == Some(meaning));
            // A graph's attributes are many and of any kind, so only a plain name counts.
            let plain = meant.filter(|(_, heading)| {
                !heading.has_strange_unit()
                    && (heading.km().is_some() || !heading.has(Word::Unknown))
            });
            plain.min_by_key(|(_, heading)| heading.rank)
        };
        let [length, span_length, spans] =
            [Meaning::Length, Meaning::SpanLength, Meaning::Spans].map(best);
        let length =
            length.filter(|(_, heading)| heading.rank != WEIGHT || span_length.or(spans).is_none());
        for (index, found) in self.edges.iter().enumerate() {
            let place = (self.edge_place)(index);
            let end = |keys: &[&'static str]| {
                found.needed_text(found.first_key(keys).unwrap_or(keys[0]), &place)
            };
            let ends = graph.ends(&place, [&end(FROM)?, &end(TO)?])?;
            let amount = |attribute: Option<&(&str, Heading)>| {
                attribute.map_or(Ok(None), |(key, heading)| {
                    amount(found, key, heading.km(), &place)
                })
            };
            let count = spans.map_or(Ok(None), |(key, _)| span_count(found, key, &place))?;
            let mut edge = Edge {
                length: amount(length)?,
                span_length: amount(span_length)?,
                ..Edge::new(place.clone(), ends)
            };
            edge.link.spans = count.map(Spans::Count);
            edge.link.one_way = if found.has("directed") {
                found.is_true("directed")
            } else {
                self.directed
            };
            graph.add_edge(edge)?;
        }

        let used = [
            ("length", "length_km", length),
            ("span length", "span_km", span_length),
            ("count of spans", "spans", spans),
        ];
        for (words, our_key, attribute) in used {
            if let Some((key, _)) = attribute {
                notes.read(format!("a link's {words} is its {}", quote(key)));
                graph.headings.push((our_key, quote(key)));
            }
        }
        let is_used = |key: &str| {
            used.iter()
                .any(|(.., attribute)| attribute.is_some_and(|(own, _)| *own == key))
        };
        for (key, _) in attributes.iter().filter(|(key, _)| !is_used(key)) {
            notes.ignored("attributes of links").about(quote(key));
        }
        graph.has_weights = length.is_some_and(|(_, heading)| heading.rank == WEIGHT);
        Ok(())
    }

    /// What links state besides their ends, each with what its name says.
    fn attributes(&self) -> Vec<(&str, Heading)> {
        let mut attributes: Vec<(&str, Heading)> = Vec::new();
        for (key, value) in self.edges.iter().flat_map(|edge| edge.entries()) {
            let taken = attributes.iter().map(|(key, _)| key);
            let is_new = !taken
                .chain([FROM, TO, STRUCTURE].into_iter().flatten())
                .any(|own| own.eq_ignore_ascii_case(key));
            if is_new && *value != Tree::Null && attributes.len() < MOST_ATTRIBUTES {
                // SNetS calls a link's length its size.
                let mut heading = Heading::new(if key == "size" { "weight" } else { key });
                heading.meaning.take_if(|_| !value.items().is_empty());
                attributes.push((key, heading));
            }
        }
        attributes
    }
}

fn span_count(edge: &Tree, key: &str, place: &str) -> Result<Option<u32>, Error> {
    match edge.number(key, place)? {
        Some(count) if f64::from(count as u32) != count => Err(Error::new(
            place,
            format!(
                "{} is {}; enter a whole number of spans",
                quote(key),
                short(count)
            ),
        )),
        count => Ok(count.map(|count| count as u32)),
    }
}

fn position(
    node: &Tree,
    coordinates: Option<Coordinates>,
    place: &str,
) -> Result<Option<[f64; 2]>, Error> {
    let first = |tree: &Tree, keys: &[&str]| {
        tree.first_key(keys)
            .map_or(Ok(None), |key| tree.number(key, place))
    };
    let (x, y) = match (coordinates, node.get("pos").items()) {
        (Some(Coordinates::Degrees), _) => (first(node, LONGITUDES)?, first(node, LATITUDES)?),
        (None, [x, y, ..]) => (x.as_number("pos", place)?, y.as_number("pos", place)?),
        (None, _) => (None, None),
        (Some(Coordinates::Plane), _) => {
            let drawn = if node.has("graphics") {
                node.get("graphics")
            } else {
                node
            };
            (first(drawn, &["x"])?, first(drawn, &["y"])?)
        }
    };
    Ok(x.zip(y).map(<[f64; 2]>::from))
}

fn amount(
    edge: &Tree,
    key: &str,
    key_unit: Option<f64>,
    place: &str,
) -> Result<Option<Amount>, Error> {
    let Some((value, unit)) = edge.get(key).as_quantity(key, place)? else {
        return Ok(None);
    };
    match Measure::Length.of(&unit) {
        None if !unit.is_empty() => Err(edge.get(key).no_number(key, place)),
        own_unit => Ok(Some(Amount {
            value,
            unit: own_unit.or(key_unit),
        })),
    }
}

fn ordinal(thing: &'static str) -> impl Fn(usize) -> String {
    move |index| format!("{thing} number {}", index + 1)
}
