//! What readers find in files, before anything is assumed.

use std::collections::HashMap;

use super::notes::Notes;
use super::number::Amount;
use super::tree::Tree;
use super::{Coordinates, Options};
use crate::error::{Error, Place, quote, suggest};
use crate::scenario::{Link, Scenario, limit};

pub(super) enum Part {
    Scenario(Box<Scenario>),
    Graph(Graph),
    Plant(Box<dyn Unequipped>),
    Equipment(Tree),
    /// Nodes with positions, for another file's links.
    Places(Graph),
    Flows(Flows),
}

/// A network that becomes a graph of spans once the equipment is known.
pub(super) trait Unequipped {
    /// Its sites and links, without spans.
    fn outline(&self) -> &Graph;

    /// `equipment` pairs each file's name with its content.
    fn into_graph(
        self: Box<Self>,
        name: &str,
        equipment: &[(&str, Tree)],
        options: &Options,
        notes: &mut Notes,
    ) -> Result<Graph, Error>;
}

#[derive(Default)]
pub(super) struct Graph {
    /// The name, source and settings that the file states.
    pub base: Box<Scenario>,
    /// What the file says that its positions are.
    pub coordinates: Option<Coordinates>,
    pub sites: Vec<Site>,
    pub edges: Vec<Edge>,
    /// The cities that the file names along its links, where there is no node.
    pub amplifier_sites: Vec<String>,
    /// The lengths that state no unit may be costs, or all 1.
    pub has_weights: bool,
    /// The file gives its nodes no names, so they are numbered from 0.
    pub is_numbered: bool,
    /// What the file calls a link's keys, for errors.
    pub headings: Vec<(&'static str, String)>,
    ids: HashMap<String, usize>,
}

#[derive(Default)]
pub(super) struct Site {
    /// What the file's own links and traffic call it.
    pub id: String,
    pub label: Option<String>,
    /// Further identifiers, such as those of its transceivers.
    pub aliases: Vec<String>,
    /// Longitude and latitude, or x and y.
    pub position: Option<[f64; 2]>,
    pub add_drop_osnr_db: Option<f64>,
}

#[derive(Clone)]
pub(super) struct Edge {
    pub place: String,
    pub ends: [usize; 2],
    pub length: Option<Amount>,
    pub span_length: Option<Amount>,
    pub loss: Option<Loss>,
    /// Whatever else the file states. Its ends and length are filled in later.
    pub link: Link,
}

/// In dB.
#[derive(Clone, Copy)]
pub(super) enum Loss {
    OfLink(f64),
    OfSpan(f64),
}

impl Part {
    pub fn is_network(&self) -> bool {
        matches!(self, Self::Scenario(_) | Self::Graph(_) | Self::Plant(_))
    }
}

impl Graph {
    pub fn number_from(&mut self, first: usize) {
        self.ids.clear();
        for (index, site) in self.sites.iter_mut().enumerate() {
            site.id = (first + index).to_string();
            self.ids.insert(site.id.clone(), index);
        }
    }

    pub fn find(&self, id: &str) -> Option<usize> {
        self.ids.get(id).copied()
    }

    pub fn add_site(&mut self, place: impl Into<Place> + Copy, site: Site) -> Result<usize, Error> {
        let index = self.sites.len();
        if index == limit::NODES {
            return Err(Error::over_limit(place, limit::NODES, "nodes"));
        }
        for name in site.label.iter().chain([&site.id]) {
            check_name(name, place)?;
        }
        if self.ids.insert(site.id.clone(), index).is_some() {
            return Err(Error::new(
                place,
                format!(
                    "an earlier node is also {}; rename one of them",
                    quote(&site.id)
                ),
            ));
        }
        self.sites.push(site);
        Ok(index)
    }

    /// The sites with these identifiers.
    pub fn ends(&self, place: &str, ids: [&str; 2]) -> Result<[usize; 2], Error> {
        let end = |id| {
            self.find(id).ok_or_else(|| {
                unknown_node(place, id, self.sites.iter().map(|site| site.id.as_str()))
            })
        };
        Ok([end(ids[0])?, end(ids[1])?])
    }

    pub fn add_edge(&mut self, edge: Edge) -> Result<(), Error> {
        // A file may list each direction by itself.
        if self.edges.len() == 2 * limit::LINKS {
            return Err(Error::over_limit(edge.place, limit::LINKS, "links"));
        }
        self.edges.push(edge);
        Ok(())
    }
}

impl Site {
    pub fn new(id: impl Into<String>) -> Self {
        Self {
            id: id.into(),
            ..Self::default()
        }
    }
}

impl Edge {
    pub fn new(place: String, ends: [usize; 2]) -> Self {
        Self {
            place,
            ends,
            length: None,
            span_length: None,
            loss: None,
            link: Link::default(),
        }
    }
}

pub(super) fn check_name(name: &str, place: impl Into<Place>) -> Result<(), Error> {
    if name.chars().nth(limit::NAME_CHARS).is_some() {
        let message = format!(
            "the name {} is over {} characters long; shorten it",
            quote(name),
            limit::NAME_CHARS
        );
        return Err(Error::new(place, message));
    }
    Ok(())
}

pub(super) fn unknown_node<'a>(
    place: &str,
    name: &str,
    known: impl Iterator<Item = &'a str>,
) -> Error {
    Error::new(
        place,
        format!("no node named {}; {}", quote(name), suggest(name, known)),
    )
}

/// The traffic in one file.
#[derive(Default)]
pub(super) struct Flows {
    /// Ends are sites' identifiers first, and their names only failing that.
    pub by_id: bool,
    /// One past the limit at most. Too many are no error yet, as generated traffic may replace them.
    pub list: Vec<Flow>,
    pub count: usize,
    pub zeros: usize,
    pub is_matrix: bool,
    /// The matrix says that its rows are the destinations.
    pub is_transposed: bool,
    /// Ends are the places from 0 of nodes in the network, which must have so many.
    pub numbered_nodes: Option<usize>,
    /// Rates are in GHz, to be multiplied by the efficiency of each flow's format.
    pub rates_are_bandwidths: bool,
    pub stray: Option<Stray>,
    /// What the copies of rows take. Past the limit on a file, the list is cut short.
    pub copied_bytes: usize,
}

/// A matrix among a workbook's sheets, which is traffic only if it names a node.
pub(super) struct Stray {
    pub sheet: String,
    pub labels: Vec<String>,
    /// What is wrong with it as traffic.
    pub error: Option<Error>,
}

#[derive(Clone)]
pub(super) struct Flow {
    pub place: String,
    pub name: String,
    pub ends: [String; 2],
    pub rate: Amount,
    /// Nodes that the route must pass, with or without its ends.
    pub via: Vec<String>,
    pub both_ways: bool,
    /// The format of a channel that was planned before.
    pub format: Option<String>,
}

impl Flows {
    pub fn by_id() -> Self {
        Self {
            by_id: true,
            ..Self::default()
        }
    }

    pub fn add(&mut self, flow: Flow) {
        self.add_copies(flow, 1);
    }

    pub fn add_copies(&mut self, mut flow: Flow, count: usize) {
        if flow.rate.value == 0.0 || count == 0 {
            self.zeros += 1;
            return;
        }
        self.count = self.count.saturating_add(count);
        // Short enough to take a copy's number and a carrier's.
        flow.name = flow.name.chars().take(limit::NAME_CHARS - 40).collect();
        // A route's copies would otherwise fill the memory before their nodes are counted.
        let size = flow
            .ends
            .iter()
            .chain(&flow.via)
            .map(|name| name.len() + 32)
            .sum::<usize>();
        for copy in 1..=count.min(limit::DEMANDS + 1 - self.list.len()) {
            self.copied_bytes += if copy > 1 { size } else { 0 };
            if self.copied_bytes > limit::FILE_BYTES {
                return;
            }
            let mut flow = flow.clone();
            if count > 1 && !flow.name.is_empty() {
                flow.name += &format!(" #{copy}");
            }
            self.list.push(flow);
        }
    }

    /// The traffic as a part, if the file has any.
    pub fn into_part(self) -> Option<Part> {
        (self.count + self.zeros > 0).then_some(Part::Flows(self))
    }
}

impl Flow {
    pub fn new(place: String, ends: [String; 2], rate: Amount) -> Self {
        Self {
            place,
            name: String::new(),
            ends,
            rate,
            via: Vec::new(),
            both_ways: false,
            format: None,
        }
    }
}
